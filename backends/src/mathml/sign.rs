//! The `mi` or `mo` of one character.

use std::cell::RefCell;

use mathc_ir::command::Style;
use mathc_ir::{Alphabet, Class, Symbol};

use super::Writer;
use super::item::Item;
use super::row::holds_space;
use super::token::{alphabet_for, dictionary_spaces};
use crate::markup::Markup;

/// All that decides the element of a character.
#[derive(Clone, Copy)]
struct Sign {
    character: char,
    alphabet: Alphabet,
    spaces: [u8; 2],
    is_operand: bool,
    is_infix: bool,
    is_bold: bool,
    is_overstruck: bool,
    is_base: bool,
    /// Whether it has limits, in a style where a browser would move them aside.
    holds_limits: bool,
}

const SLOT_BITS: u32 = 10;

thread_local! {
    /// Recent elements, by their keys. Looking one up is faster than the many tests that make it.
    static RECENT: RefCell<Vec<(u64, String)>> = RefCell::new(vec![(0, String::new()); 1 << SLOT_BITS]);
}

impl Writer<'_> {
    pub(super) fn sign(&mut self, item: &Item<'_>, character: char, is_infix: bool) {
        let state = item.state;
        let sign = Sign {
            character,
            alphabet: alphabet_for(state, character),
            spaces: item.spaces.map(|mu| mu * u8::from(holds_space(item))),
            is_operand: matches!(item.class, Class::Ordinary | Class::Inner),
            is_infix,
            is_bold: state.bold,
            is_overstruck: state.overstruck,
            is_base: state.is_base,
            holds_limits: item.class == Class::Operator
                && state.style != Style::Display
                && item.limits.apply_in(state.style),
        };
        let key = sign.key();
        RECENT.with_borrow_mut(|recent| {
            let slot = &mut recent
                [(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - SLOT_BITS)) as usize];
            if slot.0 != key {
                *slot = (key, sign.element());
            }
            self.out.raw(&slot.1);
        });
    }
}

impl Sign {
    /// A number that no other has, and that is not 0.
    #[inline]
    fn key(self) -> u64 {
        let Self {
            character,
            alphabet,
            spaces: [before, after],
            is_operand,
            is_infix,
            is_bold,
            is_overstruck,
            is_base,
            holds_limits,
        } = self;
        let flags = [
            is_operand,
            is_infix,
            is_bold,
            is_overstruck,
            is_base,
            holds_limits,
        ]
        .into_iter()
        .fold(1, |flags, flag| flags << 1 | u8::from(flag));
        u64::from(character) << 32
            | u64::from(u32::from_le_bytes([alphabet as u8, before, after, flags]))
    }

    #[cold]
    fn element(self) -> String {
        let (character, symbol, mut out) = (
            self.character,
            Symbol::typed(self.character),
            Markup::default(),
        );
        let is_identifier = self.is_operand
            && !character.is_ascii_punctuation()
            && symbol.class == Class::Ordinary
            && symbol.delimiter().is_none();
        let styled = if is_identifier || self.is_bold {
            self.alphabet.apply(character)
        } else {
            character
        };
        let is_thickened = self.is_overstruck || (self.is_bold && styled == character);
        let thickening = if is_thickened {
            r#" style="font-weight:bold""#
        } else {
            ""
        };
        if is_identifier {
            // A browser slants a lone letter by itself, and `normal` is the one variant that it knows.
            let slanted = Alphabet::Italic.apply(character);
            let variant = if styled == character && slanted != character {
                r#" mathvariant="normal""#
            } else {
                ""
            };
            let shown = if styled == slanted { character } else { styled };
            out.raw("<mi")
                .raw(variant)
                .raw(thickening)
                .raw(">")
                .character(shown)
                .raw("</mi>");
            return out.finish();
        }

        out.raw("<mo").raw(thickening);
        if dictionary_spaces(character).filter(|usual| self.is_infix || usual[0] != 4)
            != Some(self.spaces)
        {
            for (name, mu) in [r#" lspace=""#, r#" rspace=""#]
                .into_iter()
                .zip(self.spaces)
            {
                out.raw(name)
                    .raw(["0", "", "", "0.1667em", "0.2222em", "0.2778em"][usize::from(mu)])
                    .raw("\"");
            }
        }
        let is_delimiter = symbol.delimiter().is_some() && !matches!(character, '<' | '>');
        if is_delimiter || (self.is_base && matches!(character, '=' | '←'..='⇿' | '⟵'..='⟿'))
        {
            out.raw(r#" stretchy="false""#);
        }
        if self.holds_limits {
            out.raw(r#" movablelimits="false""#);
        }
        out.raw(">").character(character).raw("</mo>");
        out.finish()
    }
}
