//! Warnings for words that are valid SSS, but more likely a slip.

use mathc_ir::{Code, Diagnostic, Span};

use super::keywords::Keywords;
use crate::suggest::closest_within;

/// A warning if `word`, which is no keyword, looks like a stray separator or a misspelled keyword.
pub(super) fn suspect_word(word: &str, span: Span, keywords: &Keywords) -> Option<Diagnostic> {
    // Short words, and a named letter with one index, are what SSS is for.
    let base = keywords.letter_name(word)?.length;
    let is_plain = word.bytes().all(|byte| byte.is_ascii_alphabetic())
        && !word.contains("vv")
        && !word.contains("uu");
    if word.len() < 4 || word.len() <= base + 1 || !is_plain {
        return None;
    }
    let (base, subscript) = word.split_at(base);
    let warning = |problem: &str| {
        Diagnostic::warning(Code::SuspectWord, span, format!("`{word}` {problem}"))
            .label(format!("read as `{base}` with the subscript `{subscript}`"))
    };
    let separates = |name: &&str| {
        keywords
            .word(name)
            .is_some_and(|keyword| keyword.separators().any(|s| s == word))
    };
    if let Some(owner) = keywords.names().filter(separates).min() {
        return Some(warning("separates nothing here").note(format!(
            "it belongs within a phrase such as `{owner}`; has a `;` closed that too early?"
        )));
    }
    closest_within(word, 1, keywords.names())
        .map(|keyword| warning("is not a keyword").suggest(Some(keyword)))
}
