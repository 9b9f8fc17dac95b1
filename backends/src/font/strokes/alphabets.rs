//! Finds or composes the strokes of any character.

use mathc_ir::{Alphabet, Family, TextFont};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::glyph::{StrokeGlyph, X_HEIGHT};
use super::hershey::{self, Face};
use super::signs::sign;
use crate::font::Axis;

const STYLED: [Alphabet; 13] = {
    use Alphabet::*;
    [
        Italic,
        Bold,
        BoldItalic,
        Script,
        BoldScript,
        Fraktur,
        BoldFraktur,
        DoubleStruck,
        Sans,
        SansBold,
        SansItalic,
        SansBoldItalic,
        Mono,
    ]
};
/// The width of every character in typewriter type.
const PITCH: f64 = 18.0;
const SMALL_CAPITAL: f64 = 0.78;

/// The alphabet that `character` belongs to, and its plain form.
pub(super) fn unstyled(character: char) -> (Alphabet, char) {
    let plain = || ('0'..='z').chain('Α'..='ω').chain("∇∂ϵϑϰϕϱϖıȷ".chars());
    let find = |alphabet: Alphabet| {
        Some((
            alphabet,
            plain().find(|&plain| plain != character && alphabet.apply(plain) == character)?,
        ))
    };
    let may_be_styled = matches!(character, '\u{2100}'..'\u{2150}' | '\u{1d400}'..);
    STYLED
        .into_iter()
        .filter(|_| may_be_styled)
        .find_map(find)
        .unwrap_or((Alphabet::Upright, character))
}

pub(super) fn math(character: char) -> Option<StrokeGlyph> {
    let (alphabet, plain) = unstyled(character);
    styled(plain, alphabet)
}

pub(super) fn text(character: char, font: TextFont) -> Option<StrokeGlyph> {
    match character
        .to_uppercase()
        .next()
        .filter(|&capital| font.small_caps && capital != character && character != 'ß')
    {
        Some(capital) => Some(styled(capital, font.alphabet())?.scaled([SMALL_CAPITAL; 2], 0.0)),
        None if font.family == Family::Mono => styled(character, Alphabet::Mono),
        None => styled(character, font.alphabet()),
    }
}

fn styled(character: char, alphabet: Alphabet) -> Option<StrokeGlyph> {
    if let Some(dotted) = "ıȷ"
        .chars()
        .zip("ij".chars())
        .find(|pair| pair.0 == character)
    {
        return styled(dotted.1, alphabet).map(StrokeGlyph::dotless);
    }
    latin(character, alphabet)
        .or_else(|| faceless(character, alphabet))
        .or_else(|| composed(character, alphabet))
}

fn latin(character: char, alphabet: Alphabet) -> Option<StrokeGlyph> {
    use Alphabet::*;
    let face = match alphabet {
        Normal | Upright => Face::Roman,
        Italic => Face::Italic,
        Bold | BoldNormal => Face::Bold,
        BoldItalic => Face::BoldItalic,
        Script | BoldScript => Face::Script,
        Fraktur | BoldFraktur => Face::Fraktur,
        DoubleStruck | Sans | SansItalic | Mono => Face::Sans,
        SansBold | SansBoldItalic => Face::SansBold,
    };
    let shape = face.shape(character)?;
    Some(match alphabet {
        BoldScript | BoldFraktur => shape.thickened(),
        SansItalic | SansBoldItalic => shape.slanted(),
        DoubleStruck => double_struck(shape),
        Mono => StrokeGlyph {
            width: PITCH,
            ..shape
                .clone()
                .scaled([(PITCH / shape.width).min(1.0), 1.0], 0.0)
        },
        _ => shape,
    })
}

/// What has one design for all faces: Greek, and signs.
fn faceless(character: char, alphabet: Alphabet) -> Option<StrokeGlyph> {
    let mut shape = hershey::greek(character).or_else(|| sign(character))?;
    let leans_already = matches!(character, 'α'..='ϵ' | '∂' | 'ℓ' | 'ℏ' | '℘');
    if is_slanted(alphabet)
        && !leans_already
        && (character.is_alphabetic() || ",;’‘”“".contains(character))
    {
        shape = shape.slanted();
    }
    let is_bold = matches!(
        alphabet,
        Alphabet::Bold | Alphabet::BoldItalic | Alphabet::SansBold | Alphabet::SansBoldItalic
    );
    Some(if is_bold { shape.thickened() } else { shape })
}

pub(super) fn is_slanted(alphabet: Alphabet) -> bool {
    use Alphabet::*;
    matches!(
        alphabet,
        Italic | BoldItalic | Script | BoldScript | SansItalic | SansBoldItalic
    )
}

/// A letter with accents, a negated relation, or a ligature, from its parts.
fn composed(character: char, alphabet: Alphabet) -> Option<StrokeGlyph> {
    let is_ligature = matches!(character, 'ﬀ'..='ﬄ' | 'Ĳ' | 'ĳ' | 'µ');
    let parts: Vec<_> = if is_ligature {
        [character].into_iter().nfkd().collect()
    } else {
        [character].into_iter().nfd().collect()
    };
    let (&first, rest) = parts
        .split_first()
        .filter(|(first, _)| **first != character)?;
    rest.iter()
        .try_fold(styled(first, alphabet)?, |base, &part| {
            if !is_combining_mark(part) {
                return Some(base.before(styled(part, alphabet)?));
            }
            let mark = sign(part)?;
            if mark.range(Axis::Vertical)[0] < X_HEIGHT {
                return Some(base.with(mark));
            }
            let base = if matches!(first, 'i' | 'j') && rest.len() == 1 {
                base.dotless()
            } else {
                base
            };
            let mark = mark.moved(0.0, (base.range(Axis::Vertical)[1] - X_HEIGHT).max(0.0));
            Some(base.with(if is_slanted(alphabet) {
                mark.slanted()
            } else {
                mark
            }))
        })
}

/// As on a blackboard: the first tall stroke is drawn twice, or a bowl gets a chord.
fn double_struck(shape: StrokeGlyph) -> StrokeGlyph {
    const GAP: f64 = 3.0;
    let ([left, _], [bottom, top]) = (shape.range(Axis::Horizontal), shape.range(Axis::Vertical));
    let edges = || {
        shape
            .strokes
            .iter()
            .flat_map(|stroke| stroke.array_windows::<2>())
    };
    let stem = edges().find(|[from, to]| (from[1] - to[1]).abs() > (top - bottom) * 0.45);
    let extra = match stem {
        Some(&[from, to]) => {
            let side = if from[0] + to[0] > 2.0 || from[0] != to[0] {
                GAP
            } else {
                -GAP
            };
            vec![from, [from[0] + side, from[1]], [to[0] + side, to[1]], to]
        }
        None => {
            let x = left + GAP + 0.5;
            let crossings = edges().filter(|[from, to]| (from[0] < x) != (to[0] < x));
            let mut heights: Vec<_> = crossings
                .map(|[from, to]| from[1] + (to[1] - from[1]) * (x - from[0]) / (to[0] - from[0]))
                .collect();
            heights.sort_by(|a, b| b.total_cmp(a));
            heights.iter().take(2).map(|&y| [x, y]).collect()
        }
    };
    StrokeGlyph {
        width: shape.width + GAP,
        ..shape.with(StrokeGlyph {
            width: 0.0,
            strokes: vec![extra],
        })
    }
}
