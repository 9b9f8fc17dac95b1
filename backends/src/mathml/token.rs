//! Numbers, names, text and delimiters that grow.

use mathc_ir::{Alphabet, Family, MathFont, TextFont};
use unicode_normalization::UnicodeNormalization;

use super::Writer;
use super::item::{Drafted, Run};
use super::state::State;
use crate::markup::Gap;

/// The space that a browser puts round `character` between two operands, in mu, where that is certain.
pub(super) fn dictionary_spaces(character: char) -> Option<[u8; 2]> {
    match character {
        '(' | ')' | '[' | ']' | '{' | '}' | '⟨' | '⟩' | '⌊' | '⌋' | '⌈' | '⌉' => {
            Some([0, 0])
        }
        ',' => Some([0, 3]),
        '+' | '−' | '±' | '∓' | '∪' | '∩' | '∧' | '∨' | '⊕' => Some([4, 4]),
        '=' | '<' | '>' | '≤' | '≥' | '≠' | '≈' | '≡' | '≅' | '∼' | '∈' | '∉' | '⊂' | '⊃' | '⊆'
        | '⊇' => Some([5, 5]),
        '→' | '←' | '↦' | '⇒' | '⇔' | '⟶' | '⟼' => Some([5, 5]),
        _ => None,
    }
}

#[inline]
pub(super) fn alphabet_for(state: State<'_>, character: char) -> Alphabet {
    let alphabet = state.math_font.alphabet_for(character);
    if state.bold {
        alphabet.emboldened(character)
    } else {
        alphabet
    }
}

impl Writer<'_> {
    /// A delimiter that grows with its row.
    pub(super) fn delimiter(&mut self, delimiter: Option<char>, form: &str) {
        let Some(character) = delimiter else {
            self.out.raw(r#"<mspace width="0.12em"></mspace>"#);
            return;
        };
        self.out.raw("<mo");
        if dictionary_spaces(character) != Some([0, 0]) {
            self.out
                .raw(r#" form=""#)
                .raw(form)
                .raw(r#"" lspace="0" rspace="0" stretchy="true" symmetric="true""#);
        }
        self.out.raw(">").character(character).raw("</mo>");
    }

    pub(super) fn run(&mut self, state: State<'_>, run: Run, text: &str) {
        if run == Run::Text {
            self.open_text(state);
            self.characters(text);
            self.out.raw("</mtext>");
            return;
        }
        let is_upright_letter = run == Run::Name
            && state.math_font == MathFont::Text(TextFont::ROMAN)
            && !state.bold
            && text.chars().count() == 1;
        let name = if run == Run::Number { "mn" } else { "mi" };
        if run == Run::Number && state.is_plain() {
            self.out.raw("<mn>").raw(text).raw("</mn>");
            return;
        }
        self.out.raw("<").raw(name).raw(if is_upright_letter {
            r#" mathvariant="normal""#
        } else {
            ""
        });
        self.out.raw(if state.overstruck {
            r#" style="font-weight:bold">"#
        } else {
            ">"
        });
        text.chars().for_each(|character| {
            _ = self
                .out
                .character(alphabet_for(state, character).apply(character))
        });
        self.out.raw("</").raw(name).raw(">");
    }

    pub(super) fn draft(&mut self, state: State<'_>, draft: &[Drafted]) {
        self.open_text(state);
        let mut text = String::new();
        for drafted in draft {
            match *drafted {
                Drafted::Character(character) => text.push(character),
                Drafted::Placeholder(placeholder) => {
                    self.characters(&std::mem::take(&mut text));
                    self.out.gap(Gap::Placeholder(placeholder));
                }
            }
        }
        self.characters(&text);
        self.out.raw("</mtext>");
    }

    fn open_text(&mut self, state: State<'_>) {
        let font = state.text_font;
        self.out.raw("<mtext");
        let properties = [
            (
                font.bold || state.bold || state.overstruck,
                "font-weight:bold;",
            ),
            (font.italic, "font-style:italic;"),
            (font.small_caps, "font-variant:small-caps;"),
            (font.family == Family::Sans, "font-family:sans-serif;"),
            (
                font.family == Family::Mono,
                "font-family:monospace,monospace;",
            ),
        ];
        if properties.iter().any(|&(applies, _)| applies) {
            self.out.raw(r#" style=""#);
            properties
                .iter()
                .filter(|(applies, _)| *applies)
                .for_each(|(_, property)| _ = self.out.raw(property));
            self.out.raw("\"");
        }
        self.out.raw(">");
    }

    fn characters(&mut self, text: &str) {
        // A browser trims ordinary spaces at the ends of a token.
        let mut write = |character| {
            _ = self.out.character(if character == ' ' {
                '\u{a0}'
            } else {
                character
            })
        };
        if text.is_ascii() {
            text.chars().for_each(&mut write);
        } else {
            // `\'\i` is an i with an accent in place of its dot.
            text.replace("ı\u{300}", "ì")
                .replace("ı\u{301}", "í")
                .replace("ı\u{302}", "î")
                .replace("ı\u{308}", "ï")
                .nfc()
                .for_each(&mut write);
        }
    }
}
