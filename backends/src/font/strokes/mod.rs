//! The stroke font: centre lines for a pen. A character without them keeps its outline.

mod alphabets;
mod glyph;
mod hershey;
mod signs;

use std::collections::HashMap;
use std::sync::{LazyLock, PoisonError, RwLock};

use mathc_ir::{Symbol, TextFont};

use self::glyph::{AXIS, UNITS_PER_EM};
use super::{Axis, Constants, Construction, Corner, Glyph, Glyphs, Size, Stretched, embedded};
use crate::em::Em;

pub(crate) struct Strokes;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Use {
    Math,
    /// An operator in display style.
    Large,
    Text(TextFont),
}

/// The glyph is made once and kept for good. There are only so many characters that have strokes.
fn glyph(character: char, purpose: Use) -> Option<&'static Glyph> {
    type Made = HashMap<(char, Use), Option<&'static Glyph>>;
    static MADE: LazyLock<RwLock<Made>> = LazyLock::new(RwLock::default);
    if let Some(&known) = MADE
        .read()
        .unwrap_or_else(PoisonError::into_inner)
        .get(&(character, purpose))
    {
        return known;
    }
    let mut made = MADE.write().unwrap_or_else(PoisonError::into_inner);
    *made
        .entry((character, purpose))
        .or_insert_with(|| Some(Box::leak(Box::new(make(character, purpose)?))))
}

fn make(character: char, purpose: Use) -> Option<Glyph> {
    if let Use::Text(font) = purpose {
        return Some(alphabets::text(character, font)?.into_glyph(false, font.italic));
    }
    let is_integral = Symbol::typed(character).is_integral();
    let factors = match purpose {
        Use::Large if is_integral => [1.6, 2.0],
        Use::Large => [1.4; 2],
        _ => [1.0; 2],
    };
    let is_slanted = alphabets::is_slanted(alphabets::unstyled(character).0);
    let glyph = alphabets::math(character)?
        .scaled(factors, AXIS)
        .into_glyph(true, is_slanted);
    // This is how far the lower limit moves in, under the sign.
    Some(if is_integral {
        Glyph {
            italics_correction: Em(0.25 * factors[0]),
            ..glyph
        }
    } else {
        glyph
    })
}

impl Glyphs for Strokes {
    // The signs are drawn to the axis and the x-height of the outline font, so its constants serve.
    fn constants(&self, size: Size) -> &Constants {
        embedded::math().constants(size)
    }

    fn math_glyph(&self, character: char, size: Size) -> Option<&Glyph> {
        glyph(character, Use::Math).or_else(|| embedded::math().math_glyph(character, size))
    }

    fn text_glyph(&self, character: char, font: TextFont, size: Size) -> Option<&Glyph> {
        glyph(character, Use::Text(font))
            .or_else(|| embedded::math().text_glyph(character, font, size))
    }

    fn text_kern(&self, _: [char; 2], _: TextFont) -> Em {
        Em::ZERO
    }

    fn math_kern(&self, _: [&Glyph; 2]) -> Em {
        Em::ZERO
    }

    fn construction(&self, character: char, axis: Axis) -> Construction<'_> {
        match glyph(character, Use::Large) {
            Some(large) => Construction {
                variants: vec![large],
                ..Construction::default()
            },
            None => embedded::math().construction(character, axis),
        }
    }

    fn corner_kern(&self, _: &Glyph, _: Corner, _: Em) -> Em {
        Em::ZERO
    }

    fn stretched(&self, character: char, axis: Axis, size: Em) -> Option<Stretched> {
        glyph(character, Use::Math)?;
        let shape = alphabets::math(character)?;
        let [low, high] = shape.range(axis);
        let natural = if axis == Axis::Horizontal {
            shape.width.max(high - low)
        } else {
            high - low
        };
        let extra = (size.0 * UNITS_PER_EM - natural).max(0.0);
        let factor = 1.0 + extra / natural.max(1.0);
        // What is curved or slanted throughout is scaled, and grows a little the other way too.
        let across = 1.0 + factor.ln().min(2.0) * 0.45;
        let mut shape =
            match (character, axis) {
                ('{' | '}', Axis::Vertical) => shape.pulled(axis, &[0.0, 2.0 * AXIS], extra),
                ('⏞' | '⏟', Axis::Horizontal) => shape.pulled(axis, &[-6.0, 6.0], extra),
                ('√', Axis::Vertical) => shape
                    .scaled([across.sqrt(), factor.min(2.0)], AXIS)
                    .pulled(axis, &[2.0 * AXIS], (extra - natural).max(0.0)),
                (_, Axis::Vertical) if "()⟮⟯⟨⟩⟪⟫".contains(character) => {
                    shape.scaled([across, factor], AXIS)
                }
                ('/' | '\\', Axis::Vertical) => shape.scaled([factor; 2], AXIS),
                (_, Axis::Vertical) => shape.pulled(axis, &[AXIS], extra),
                ('\u{302}' | '\u{303}' | '\u{306}' | '\u{30c}' | '\u{330}' | '⏜' | '⏝', _) => {
                    let [bottom, top] = shape.range(Axis::Vertical);
                    shape.scaled([factor, across], if bottom > 0.0 { bottom } else { top })
                }
                _ => shape.pulled(axis, &[0.0], extra),
            };
        if axis == Axis::Horizontal {
            shape.width = natural + extra;
        }
        let [bottom, top] = shape.range(Axis::Vertical).map(|y| Em(y / UNITS_PER_EM));
        // The tip of a radical meets the middle of its rule.
        let rise = if character == '√' {
            self.constants(Size::Text).radical_rule_thickness / 2.0
        } else {
            Em::ZERO
        };
        Some(Stretched {
            strokes: shape.in_em().map(Iterator::collect).collect(),
            width: Em(shape.width / UNITS_PER_EM),
            height: top.max(Em::ZERO) + rise,
            depth: (-bottom).max(Em::ZERO),
        })
    }

    fn is_for_pens(&self) -> bool {
        true
    }
}
