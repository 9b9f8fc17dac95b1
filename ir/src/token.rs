//! TeX's tokens: what macros, VerTeX keywords and the math grammar work on.

use std::fmt;

use bumpalo::Bump;
use bumpalo::collections::String;

use crate::Span;

/// A token and where it was typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token<'a> {
    /// What it is.
    pub kind: TokenKind<'a>,
    /// Where it was typed. For a token out of a template, where the template was called.
    pub span: Span,
}

/// The kinds of token, after TeX's category codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u64)] // A tag of one byte makes every copy unaligned, and slow.
pub enum TokenKind<'a> {
    /// A command, spelled in full: `\alpha`, `\,`, `~`, or an HTML entity of VerTeX.
    Command(&'a str),
    /// A character with no special meaning.
    Character(char),
    /// A run of white space.
    Space,
    /// `{`
    BeginGroup,
    /// `}`
    EndGroup,
    /// `$`
    MathShift,
    /// `&`
    Tab,
    /// `^`
    Superscript,
    /// `_`
    Subscript,
    /// `#`
    Hash,
    /// Text in which nothing is special: a run of plain words, or the argument of `\verb` with its delimiters.
    Verbatim(&'a str),
    /// `#1` to `#9` in a template, counted from 0.
    Parameter(u8),
    /// A VerTeX word that is no keyword, left for the SSS pass.
    Word(&'a str),
}

impl TokenKind<'_> {
    /// What a blank line is.
    pub const PAR: Self = Self::Command(r"\par");

    /// Whether a letter written directly after this token would become a part of it.
    pub fn is_control_word(self) -> bool {
        matches!(self, Self::Command(name) if name.ends_with(|c: char| c.is_ascii_alphabetic()))
    }
}

impl fmt::Display for TokenKind<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Command(text) | Self::Word(text) | Self::Verbatim(text) => f.write_str(text),
            Self::Character(character) => write!(f, "{character}"),
            Self::Space => f.write_str(" "),
            Self::BeginGroup => f.write_str("{"),
            Self::EndGroup => f.write_str("}"),
            Self::MathShift => f.write_str("$"),
            Self::Tab => f.write_str("&"),
            Self::Superscript => f.write_str("^"),
            Self::Subscript => f.write_str("_"),
            Self::Hash => f.write_str("#"),
            Self::Parameter(index) => write!(f, "#{}", index + 1),
        }
    }
}

/// `tokens` as TeX.
pub fn spell<'a>(tokens: &[Token<'_>], arena: &'a Bump) -> &'a str {
    use std::fmt::Write;
    // Most are names and keys, with a byte for each token.
    let byte = |token: &Token<'_>| match token.kind {
        TokenKind::Character(character @ ..='~') => character as u8,
        TokenKind::Space => b' ',
        TokenKind::BeginGroup => b'{',
        TokenKind::EndGroup => b'}',
        _ => u8::MAX,
    };
    if let Ok(text) = str::from_utf8(arena.alloc_slice_fill_iter(tokens.iter().map(byte))) {
        return text;
    }
    let mut text = String::with_capacity_in(tokens.len(), arena);
    let mut after_word = false;
    for token in tokens {
        if after_word
            && matches!(token.kind, TokenKind::Character('a'..='z' | 'A'..='Z') | TokenKind::Word(_))
        {
            text.push(' ');
        }
        match token.kind {
            TokenKind::Character(character) => text.push(character),
            TokenKind::Space => text.push(' '),
            TokenKind::Verbatim(run) | TokenKind::Command(run) => text.push_str(run),
            // Writing to a string cannot fail.
            kind => _ = write!(text, "{kind}"),
        }
        after_word = token.kind.is_control_word();
    }
    text.into_bump_str()
}
