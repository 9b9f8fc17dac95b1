//! The symbols in the slots of TeX's fonts for formulas, which `\DeclareMathSymbol` and `\mathchar` name by number.

use mathc_ir::Token;

use super::writer::Writer;
use crate::expand::engine::tokens::letters;
use crate::expand::engine::{Engine, Outcome};

/// What stands for a slot whose glyph has no character.
const NONE: char = '_';

// Each has its slots in rows of 32.
const ROMAN: &str = "ΓΔΘΛΞΠΣΥΦΨΩ_____ıȷ`´ˇ˘¯˚¸ßæœøÆŒØ\
                     _!”#$%&’()*+,‐./0123456789:;¡=¿?\
                     @ABCDEFGHIJKLMNOPQRSTUVWXYZ[“]ˆ˙\
                     ‘abcdefghijklmnopqrstuvwxyz–—˝˜¨";
const ITALIC: &str = "𝛤𝛥𝛩𝛬𝛯𝛱𝛴𝛶𝛷𝛹𝛺αβγδϵζηθικλμνξπρστυϕχ\
                      ψωεϑϖϱςφ↼↽⇀⇁⸦⸧▹◃0123456789.,</>⋆\
                      ∂ABCDEFGHIJKLMNOPQRSTUVWXYZ♭♮♯⌣⌢\
                      ℓabcdefghijklmnopqrstuvwxyzıȷ℘__";
const SYMBOLS: &str = "-⋅×∗÷⋄±∓⊕⊖⊗⊘⊙◯∘∙≍≡⊆⊇≤≥⪯⪰∼≈⊂⊃≪≫≺≻\
                       ←→↑↓↔↗↘≃⇐⇒⇑⇓⇔↖↙∝′∞∈∋△▽__∀∃¬∅ℜℑ⊤⊥\
                       ℵABCDEFGHIJKLMNOPQRSTUVWXYZ∪∩⊎∧∨\
                       ⊢⊣⌊⌋⌈⌉{}⟨⟩|‖↕⇕\\≀√⨿∇∫⊔⊓⊑⊒§†‡¶♣♢♡♠";
const LARGE: &str = "()[]⌊⌋⌈⌉{}⟨⟩|‖/\\________________\
                     ________________________________\
                     ______⨆⨆∮∮⨀⨀⨁⨁⨂⨂∑∏∫⋃⋂⨄⋀⋁∑∏∫⋃⋂⨄⋀⋁\
                     ∐∐______________________________";
const AMS_A: &str = "⊡⊞⊠□■⋅◊⧫↻↺⇌⇋⊟⊩⊪⊨↠↞⇇⇉⇈⇊↾⇂↿⇃↣↢⇆⇄↰↱\
                     ⇝↭↫↬≗≿≳⪆⊸∴∵≑≜≾≲⪅⪕⪖⋞⋟≼≦⩽≶‵_≓≒≽≧⩾≷\
                     ⊏⊐⊳⊲⊵⊴★≬▾▸◂⇢⇠▵▴▿≖⋚⋛⪋⪌¥⇛⇚✓⊻⊼⩞∠∡∢∝\
                     ⌣⌢⋐⋑⋓⋒⋏⋎⋋⋌⫅⫆≏≎⋘⋙⌜⌝®Ⓢ⋔∔∽⋍⌞⌟✠∁⊺⊚⊛⊝";
const AMS_B: &str = "≨≩≰≱≮≯⊀⊁≨≩≰≱⪇⪈⋠⋡⋨⋩⋦⋧≰≱⪵⪶⪹⪺⪉⪊≁≇⟋⟍\
                     ⊊⊋⊈⊉⫋⫌⫋⫌⊊⊋⊈⊉∦∤∤∦⊬⊮⊭⊯⋭⋬⋪⋫↚↛⇍⇏⇎↮⋇∅\
                     ∄ABCDEFGHIJKLMNOPQRSTUVWXYZ_____\
                     Ⅎ⅁____℧ð≂ℶℷℸ⋖⋗⋉⋊∣∥∖∼≈≊⪸⪷↶↷ϝϰkℏℏ϶";
const LATEX: &str = "_⊲⊴⊳⊵___________________________\
                     ________________℧⨝□◇______↝↝⊏⊐__";

/// The symbol in a `slot` of the font `family`, with the command for the alphabet of its letters and digits.
///
/// The fonts that LaTeX declares are also known by their names there, such as `letters`.
pub(in crate::expand) fn symbol_at(family: &str, slot: i32) -> Option<(char, &'static str)> {
    let (slots, alphabet) = match family {
        "operators" | "cmr" | "lmr" => (ROMAN, r"\mathrm"),
        "letters" | "cmm" | "lmm" => (ITALIC, r"\mathnormal"),
        "symbols" | "cmsy" | "lmsy" => (SYMBOLS, r"\mathcal"),
        "largesymbols" | "cmex" | "lmex" => (LARGE, r"\mathnormal"),
        "AMSa" | "msa" => (AMS_A, r"\mathnormal"),
        "AMSb" | "msb" => (AMS_B, r"\mathbb"),
        "lasy" => (LATEX, r"\mathnormal"),
        "bbold" | "bbm" | "dsrom" | "dsss" => (ROMAN, r"\mathbb"),
        "rsfs" | "rsfso" | "eus" => (ROMAN, r"\mathscr"),
        "euf" => (ROMAN, r"\mathfrak"),
        _ => return None,
    };
    let character = slots.chars().nth(slot.try_into().ok()?)?;
    (character != NONE).then_some((character, alphabet))
}

/// `\mathc@slot{family}{slot}` expands to that symbol, or to nothing if it is not known.
pub(super) fn expand<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let (family, slot) = (engine.name_argument(token)?, engine.argument(token)?);
    let slot = engine.within(&slot, |engine| engine.integer(token))?;
    let Some((character, alphabet)) = symbol_at(family, slot) else {
        return Ok(());
    };
    let symbol = letters(token, character.encode_utf8(&mut [0; 4]));
    match character.is_alphanumeric() {
        true => engine.insert(&Writer::new(token).call(alphabet, &[&symbol]).take()),
        false => engine.insert(&symbol),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_font_has_all_its_slots() {
        for slots in [ROMAN, ITALIC, SYMBOLS, LARGE, AMS_A, AMS_B] {
            assert_eq!(slots.chars().count(), 128, "{slots}");
        }
    }
}
