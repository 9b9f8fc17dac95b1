//! Text within a formula: ligatures, kerning, accents and the space between words.

use mathc_ir::document::Image;
use mathc_ir::{
    Align, Alphabet, Code, Diagnostic, Family, FontChange, List, MathFont, Span, TextFont,
};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{compose, is_combining_mark};

use super::atom::{Atom, Item, Items, Nucleus};
use super::context::Context;
use super::list::{items_of, layout_group};
use super::symbol::{glyph_frame, missing_glyph, note_outline};
use super::{Frame, accent};
use crate::em::Em;
use crate::font::Glyph;
use crate::ligature::ligature_at;

/// `text` in typewriter type.
pub(super) fn layout_verbatim<'a>(cx: Context<'a>, text: &str, span: Span) -> Frame<'a> {
    let cx = Context {
        text_font: cx.text_font.with(FontChange::Family(Family::Mono)),
        ..cx.text(true)
    };
    let mut items = items_of(cx, &[]);
    push_text(cx, text, span, &mut items);
    pack_text(cx, &items)
}

/// Appends an atom for each letter, ligature and space of `text`.
pub(super) fn push_text<'a>(cx: Context<'a>, text: &str, span: Span, items: &mut Items<'a>) {
    let composed: String;
    let text = if text.is_ascii() {
        text
    } else {
        composed = text.nfc().collect();
        &composed
    };
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let (length, character) =
            ligature_at(rest, cx.text_font, true).unwrap_or((first.len_utf8(), first));
        let start = text.len() - rest.len();
        let span = span.part(start..start + length);
        match items.last_mut() {
            Some(Item::Atom(base)) if is_combining_mark(character) => {
                base.frame = put_mark(cx, character, base.frame, span)
            }
            _ => items.push(Item::Atom(layout_letter(cx, character, span))),
        }
        rest = &rest[length..];
    }
}

fn find_glyph<'a>(cx: Context<'a>, character: char) -> Option<&'a Glyph> {
    let glyphs = cx.glyphs();
    glyphs
        .text_glyph(character, cx.text_font, cx.size())
        .or_else(|| glyphs.math_glyph(character, cx.size()))
}

pub(super) fn layout_letter<'a>(cx: Context<'a>, character: char, span: Span) -> Atom<'a> {
    let frame =
        match find_glyph(cx, character).inspect(|glyph| note_outline(cx, glyph, character, span)) {
            _ if character == ' ' => Frame::space(word_space(cx)),
            Some(glyph) if cx.text_font.family == Family::Mono => {
                let (frame, pitch) = (glyph_frame(cx, glyph), word_space(cx));
                cx.canvas()
                    .put(frame.offset_in(pitch, Align::Center), Em::ZERO, frame)
                    .skip(pitch)
                    .finish()
            }
            Some(glyph) => glyph_frame(cx, glyph),
            None => missing_glyph(cx, character, span),
        };
    Atom {
        nucleus: Nucleus::Letter(character),
        ..Atom::ordinary(cx, frame)
    }
}

pub(super) fn word_space(cx: Context<'_>) -> Em {
    // In Computer Modern a space is as wide as a hyphen, at each size; in typewriter type, as any letter.
    let model = if cx.text_font.family == Family::Mono {
        'x'
    } else {
        '-'
    };
    find_glyph(cx, model).map_or(Em(1.0 / 3.0), |glyph| glyph.width) * cx.scale()
}

/// `\'e` and its kin: the accented letter if the font has it, or else the letter with a mark put on it.
pub(super) fn layout_text_accent<'a>(
    cx: Context<'a>,
    mark: char,
    base: List<'a>,
    span: Span,
) -> Atom<'a> {
    // In a formula the letter is a variable, and so is slanted.
    let cx = if cx.in_text {
        cx
    } else {
        Context {
            text_font: cx.text_font.with(FontChange::Italic(
                cx.math_font == MathFont::Symbols(Alphabet::Normal),
            )),
            ..cx.text(true)
        }
    };
    let base = layout_group(cx, base);
    let composed = match base.nucleus {
        Nucleus::Letter('ı') => compose('i', mark),
        Nucleus::Letter('ȷ') => compose('j', mark),
        Nucleus::Letter(letter) => compose(letter, mark),
        _ => None,
    };
    match composed
        .filter(|&letter| cx.text_font.family == Family::Roman && find_glyph(cx, letter).is_some())
    {
        Some(letter) => layout_letter(cx, letter, span),
        None => Atom::ordinary(cx, put_mark(cx, mark, base.frame, span)),
    }
}

fn put_mark<'a>(cx: Context<'a>, mark: char, base: Frame<'a>, span: Span) -> Frame<'a> {
    let Some(glyph) = find_glyph(cx, mark) else {
        return cx
            .canvas()
            .append(base)
            .append(missing_glyph(cx, mark, span))
            .finish();
    };
    note_outline(cx, glyph, mark, span);
    let is_above = glyph.outline.ink.bottom > Em::ZERO;
    let y = if is_above {
        (base.height - cx.constants().accent_base_height).max(Em::ZERO)
    } else {
        -base.depth
    };
    let width = if base.width == Em::ZERO {
        cx.mu(9.0)
    } else {
        base.width
    };
    let x = width / 2.0 - accent::center_of(glyph) * cx.scale();
    cx.canvas()
        .append(base.with_width(width))
        .put(x, y, glyph_frame(cx, glyph))
        .finish()
}

/// Sets text on one line.
pub(super) fn pack_text<'a>(cx: Context<'a>, items: &[Item<'a>]) -> Frame<'a> {
    let mut canvas = cx.canvas();
    let mut previous: Option<(char, TextFont)> = None;
    let mut sentence = Sentence::Running;
    for item in items {
        let atom = match item {
            Item::Atom(atom) => atom,
            Item::Space(width) => {
                canvas.skip(*width);
                previous = None;
                continue;
            }
            Item::Middle(..) => continue,
        };
        let letter = if let Nucleus::Letter(letter) = atom.nucleus {
            Some((letter, atom.cx.text_font))
        } else {
            None
        };
        match (previous, letter) {
            (_, Some((' ', _))) if sentence == Sentence::Ended => {
                canvas.width += atom.frame.width / 3.0
            }
            (Some((left, font)), Some((right, same)))
                if font == same && left != ' ' && right != ' ' =>
            {
                canvas.width += cx.glyphs().text_kern([left, right], font) * atom.cx.scale();
            }
            _ => {}
        }
        canvas.append(atom.frame);
        sentence = sentence.after(letter.map(|(letter, _)| letter));
        previous = letter;
    }
    canvas.finish()
}

/// What is left of TeX's space factor when spaces do not stretch: a sentence ends with a wider one.
#[derive(Clone, Copy, PartialEq)]
enum Sentence {
    Running,
    /// A full stop after a capital marks an initial.
    AfterCapital,
    Ended,
}

impl Sentence {
    fn after(self, letter: Option<char>) -> Self {
        match letter {
            Some('.' | '?' | '!' | ':') if self != Self::AfterCapital => Self::Ended,
            Some(')' | ']' | '’' | '”') => self,
            Some(letter) if letter.is_uppercase() => Self::AfterCapital,
            _ => Self::Running,
        }
    }
}

/// Warns that `image` cannot be drawn, and gives the text that stands for it.
pub(super) fn missing_image(cx: Context<'_>, image: &Image<'_>, span: Span) -> String {
    let warning = Diagnostic::warning(Code::Unsupported, span, "pages of vectors show no images");
    cx.report(warning.label("its name is shown"));
    format!("[{}]", image.name)
}
