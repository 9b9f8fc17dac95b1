//! TeX's tokens: what macros, VerTeX keywords and the math grammar work on.

use std::fmt;

use bumpalo::Bump;
use bumpalo::collections::String;

use crate::{Category, Span};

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
    /// A character with no special meaning: a letter if it is one of ASCII, and else an "other" character.
    Character(char),
    /// A character in a category that no other kind stands for, such as `@` as a letter.
    /// Only macros see these; the grammar gets the usual kind in their place.
    Recategorized(char, Category),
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

    /// The token that `character` is in `category`.
    #[inline]
    pub fn of(character: char, category: Category) -> Self {
        match (category, character) {
            (Category::Letter, 'a'..='z' | 'A'..='Z') => Self::Character(character),
            (Category::Other, _) if !character.is_ascii_alphabetic() => Self::Character(character),
            (Category::Space, ' ') => Self::Space,
            (Category::BeginGroup, '{') => Self::BeginGroup,
            (Category::EndGroup, '}') => Self::EndGroup,
            (Category::MathShift, '$') => Self::MathShift,
            (Category::Tab, '&') => Self::Tab,
            (Category::Superscript, '^') => Self::Superscript,
            (Category::Subscript, '_') => Self::Subscript,
            (Category::Parameter, '#') => Self::Hash,
            (Category::Active, _) if let Some(name) = control_symbol(character) => {
                Self::Command(&name[1..])
            }
            (Category::Active, _) => Self::Character(character),
            _ => Self::Recategorized(character, category),
        }
    }

    /// The character and its category, unless this is a command or stands for a longer text.
    #[inline]
    pub fn character(self) -> Option<(char, Category)> {
        Some(match self {
            Self::Character(letter @ ('a'..='z' | 'A'..='Z')) => (letter, Category::Letter),
            Self::Character(other) => (other, Category::Other),
            Self::Recategorized(character, category) => (character, category),
            Self::Space => (' ', Category::Space),
            Self::BeginGroup => ('{', Category::BeginGroup),
            Self::EndGroup => ('}', Category::EndGroup),
            Self::MathShift => ('$', Category::MathShift),
            Self::Tab => ('&', Category::Tab),
            Self::Superscript => ('^', Category::Superscript),
            Self::Subscript => ('_', Category::Subscript),
            Self::Hash => ('#', Category::Parameter),
            Self::Command(_) | Self::Verbatim(_) | Self::Parameter(_) | Self::Word(_) => {
                return None;
            }
        })
    }

    /// The usual token with the same effect: `{` for any character that opens a group, and so on.
    #[inline]
    pub fn usual(self) -> Self {
        let Self::Recategorized(character, category) = self else {
            return self;
        };
        match category {
            Category::BeginGroup => Self::BeginGroup,
            Category::EndGroup => Self::EndGroup,
            Category::MathShift => Self::MathShift,
            Category::Tab => Self::Tab,
            Category::Superscript => Self::Superscript,
            Category::Subscript => Self::Subscript,
            Category::Parameter => Self::Hash,
            Category::Space => Self::Space,
            _ => Self::Character(character),
        }
    }

    /// Whether a letter written directly after this token would become a part of it.
    pub fn is_control_word(self) -> bool {
        matches!(self, Self::Command(name) if name.ends_with(|c: char| c.is_ascii_alphabetic()))
    }
}

impl fmt::Display for TokenKind<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Command(text) | Self::Word(text) | Self::Verbatim(text) => f.write_str(text),
            Self::Character(character) | Self::Recategorized(character, _) => {
                write!(f, "{character}")
            }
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

/// A backslash and `character`, if that is ASCII.
pub fn control_symbol(character: char) -> Option<&'static str> {
    static PAIRS: [[u8; 2]; 128] = {
        let mut pairs = [[b'\\'; 2]; 128];
        let mut code = 0;
        while code < pairs.len() {
            pairs[code][1] = code as u8;
            code += 1;
        }
        pairs
    };
    str::from_utf8(PAIRS.get(character as usize)?).ok()
}

/// `tokens` as TeX.
pub fn spell<'a>(tokens: &[Token<'_>], arena: &'a Bump) -> &'a str {
    use std::fmt::Write;
    // Most are names and keys, with a byte for each token.
    let byte = |token: &Token<'_>| match token.kind {
        TokenKind::Character(character @ ..='~')
        | TokenKind::Recategorized(character @ ..='~', _) => character as u8,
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
