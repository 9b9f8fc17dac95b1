//! Where VerTeX's words, escapes and entities begin and end.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::{Span, Token, TokenKind};

/// The word that `text` starts with. It starts with a letter and ends with a letter or digit.
pub(super) fn word_at(text: &str) -> Option<&str> {
    let bytes = text.as_bytes();
    bytes.first().filter(|first| first.is_ascii_alphabetic())?;
    let (mut scanned, mut end) = (1, 1);
    loop {
        match &bytes[scanned..] {
            [byte, ..] if byte.is_ascii_alphanumeric() => {
                (scanned, end) = (scanned + 1, scanned + 1)
            }
            [b'+' | b'-' | b',', ..] => scanned += 1,
            _ if text[scanned..].starts_with('−') => scanned += '−'.len_utf8(),
            [b'^', b'^', b'^', ..] => scanned += 3,
            [b'^', b'^', ..] | [b'_', b'_', ..] => scanned += 2,
            _ => return Some(&text[..end]),
        }
    }
}

/// What a `\\` directly before `text` lets through unaltered. Empty if the `\\` stands for itself.
pub(super) fn escaped_at(text: &str, in_table: bool) -> &str {
    // In a table, `\\` more likely ends a row, unless a word follows that could need the escape.
    if in_table {
        return word_at(text)
            .filter(|word| word.len() > 1)
            .unwrap_or_default();
    }
    if text.starts_with(';') {
        return ";";
    }
    &text[..text
        .find(|c: char| c.is_whitespace() || "{}\\;%".contains(c))
        .unwrap_or(text.len())]
}

/// `tokens` with each HTML entity as a single command.
pub(super) fn join_entities<'a>(
    tokens: &'a [Token<'a>],
    source: &'a str,
    arena: &'a Bump,
) -> &'a [Token<'a>] {
    const ENTITIES: [&str; 5] = ["&lt;", "&gt;", "&amp;", "&apos;", "&quot;"];
    let mut joined = Vec::with_capacity_in(tokens.len(), arena);
    let mut index = 0;
    while let Some(&token) = tokens.get(index) {
        let start = token.span.start();
        let entity = ENTITIES
            .into_iter()
            .find(|entity| token.kind == TokenKind::Tab && source[start..].starts_with(entity));
        joined.push(entity.map_or(token, |entity| Token {
            kind: TokenKind::Command(entity),
            span: Span::new(start, start + entity.len()),
        }));
        index += entity.map_or(1, str::len);
    }
    joined.into_bump_slice()
}
