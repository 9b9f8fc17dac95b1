//! `mi`, `mn`, `mo` and `mtext`.

use mathc_ir::command::Style;
use mathc_ir::{Alphabet, Class, Family, MathFont, Symbol, TextFont};
use unicode_normalization::UnicodeNormalization;

use super::Writer;
use super::item::{Item, Run};
use super::row::holds_space;
use super::state::State;

/// The space that a browser puts round `character` between two operands, in mu, where that is certain.
fn dictionary_spaces(character: char) -> Option<[u8; 2]> {
    match character {
        '(' | ')' | '[' | ']' | '{' | '}' | '⟨' | '⟩' | '⌊' | '⌋' | '⌈' | '⌉' => Some([0, 0]),
        ',' => Some([0, 3]),
        '+' | '−' | '±' | '∓' | '∪' | '∩' | '∧' | '∨' | '⊕' => Some([4, 4]),
        '=' | '<' | '>' | '≤' | '≥' | '≠' | '≈' | '≡' | '≅' | '∼' | '∈' | '∉' | '⊂' | '⊃' | '⊆' | '⊇' => {
            Some([5, 5])
        }
        '→' | '←' | '↦' | '⇒' | '⇔' | '⟶' | '⟼' => Some([5, 5]),
        _ => None,
    }
}

fn alphabet_for(state: State<'_>, character: char) -> Alphabet {
    let alphabet = state.math_font.alphabet_for(character);
    if state.bold { alphabet.emboldened(character) } else { alphabet }
}

impl Writer<'_> {
    pub(super) fn sign(&mut self, item: &Item<'_>, character: char, is_infix: bool) {
        let state = item.state;

        if character.is_ascii_alphabetic() && item.class == Class::Ordinary && state.is_plain() {
            self.out.raw("<mi>").character(character).raw("</mi>");
            return;
        }
        let is_identifier = matches!(item.class, Class::Ordinary | Class::Inner)
            && !character.is_ascii_punctuation()
            && Symbol::typed(character).class == Class::Ordinary
            && Symbol::typed(character).delimiter().is_none();
        let styled = if is_identifier || state.bold {
            alphabet_for(state, character).apply(character)
        } else {
            character
        };
        let is_thickened = state.overstruck || (state.bold && styled == character);
        let thickening = if is_thickened { r#" style="font-weight:bold""# } else { "" };
        if is_identifier {
            // A browser slants a lone letter by itself, and `normal` is the one variant that it knows.
            let slanted = Alphabet::Italic.apply(character);
            let variant =
                if styled == character && slanted != character { r#" mathvariant="normal""# } else { "" };
            let shown = if styled == slanted { character } else { styled };
            self.out.raw("<mi").raw(variant).raw(thickening).raw(">").character(shown).raw("</mi>");
            return;
        }

        self.out.raw("<mo").raw(thickening);
        let spaces = if holds_space(item) { item.spaces } else { [0; 2] };
        let usual = dictionary_spaces(character).filter(|usual| is_infix || usual[0] != 4);
        if usual != Some(spaces) {
            for (name, mu) in [(r#" lspace=""#, spaces[0]), (r#" rspace=""#, spaces[1])] {
                self.out
                    .raw(name)
                    .raw(["0", "", "", "0.1667em", "0.2222em", "0.2778em"][usize::from(mu)])
                    .raw("\"");
            }
        }
        let is_delimiter = Symbol::typed(character).delimiter().is_some() && !matches!(character, '<' | '>');
        if is_delimiter || (state.is_base && matches!(character, '=' | '←'..='⇿' | '⟵'..='⟿')) {
            self.out.raw(r#" stretchy="false""#);
        }
        if item.class == Class::Operator && state.style != Style::Display && item.limits.apply_in(state.style)
        {
            self.out.raw(r#" movablelimits="false""#);
        }
        self.out.raw(">").character(character).raw("</mo>");
    }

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
            return self.text(state.text_font, state.bold || state.overstruck, text);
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
        self.out.raw("<").raw(name).raw(if is_upright_letter { r#" mathvariant="normal""# } else { "" });
        self.out.raw(if state.overstruck { r#" style="font-weight:bold">"# } else { ">" });
        text.chars()
            .for_each(|character| _ = self.out.character(alphabet_for(state, character).apply(character)));
        self.out.raw("</").raw(name).raw(">");
    }

    fn text(&mut self, font: TextFont, is_thickened: bool, text: &str) {
        self.out.raw("<mtext");
        let properties = [
            (font.bold || is_thickened, "font-weight:bold;"),
            (font.italic, "font-style:italic;"),
            (font.small_caps, "font-variant:small-caps;"),
            (font.family == Family::Sans, "font-family:sans-serif;"),
            (font.family == Family::Mono, "font-family:monospace,monospace;"),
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
        // A browser trims ordinary spaces at the ends of a token.
        let mut write =
            |character| _ = self.out.character(if character == ' ' { '\u{a0}' } else { character });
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
        self.out.raw("</mtext>");
    }
}
