//! The keywords in force: the defaults, under the user's changes.

use std::borrow::Cow;
use std::collections::BTreeMap;

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::{Diagnostics, Kind, Letters, Node, Span, Token, TokenKind};

use super::defaults::{PREFIXES, WORDS};
use crate::tex::cursor::Cursor;
use crate::tex::lexer::lex_template;
use crate::tex::reader::{Reader, Root};

/// The longest name a keyword may have.
pub(super) const MAX_NAME: usize = 32;

/// What a word stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Keyword {
    pub role: Role,
    /// Its TeX, in which `#1` to `#9` are the parts of a bracket word.
    pub template: Cow<'static, str>,
    /// The words between its parts, with spaces between them.
    pub separators: Cow<'static, str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    BuiltIn,
    /// A built-in that may also take a font prefix, or be a base or a script in SSS.
    Letter,
    Bracket,
    Range,
    Matrix,
    Padded,
}

impl Keyword {
    pub fn separators(&self) -> impl Iterator<Item = &str> {
        self.separators.split_whitespace()
    }

    /// Whether its template puts the part at `index` where TeX takes text or data, as `words` does.
    pub fn takes_text(&self, index: usize) -> bool {
        let tokens: std::vec::Vec<_> = lex_template(&self.template, Span::default()).collect();
        let mut cursor = Cursor(&tokens);
        while let Some(token) = cursor.advance() {
            let start = cursor;
            if let TokenKind::Command(name) = token.kind {
                cursor.skip_literal_arguments(name);
            }
            let is_part = |token: &Token<'_>| matches!(token.kind, TokenKind::Parameter(i) if usize::from(i) == index);
            if cursor.since(start).iter().any(is_part) {
                return true;
            }
        }
        false
    }
}

/// VerTeX's keywords and font prefixes. The default is those of `vertex2tex` 0.3.4.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Keywords {
    /// The user's changes, where `None` removes a default.
    pub(super) words: BTreeMap<String, Option<Keyword>>,
    pub(super) prefixes: BTreeMap<String, Option<String>>,
}

/// The name of a letter at the start of a word.
pub(super) struct LetterName<'a> {
    pub length: usize,
    prefix: Option<&'a str>,
    letter: &'a str,
}

impl Keywords {
    pub(super) fn word(&self, name: &str) -> Option<&Keyword> {
        self.words
            .get(name)
            .map_or_else(|| WORDS.get(name), Option::as_ref)
    }

    /// The template of the font prefix `name`.
    pub(super) fn prefix(&self, name: &str) -> Option<&str> {
        self.prefixes
            .get(name)
            .map_or_else(|| PREFIXES.get(name).copied(), Option::as_deref)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        let names = WORDS
            .keys()
            .copied()
            .chain(self.words.keys().map(String::as_str));
        names.filter(|name| self.word(name).is_some())
    }

    /// The longest name of a letter, with or without a font prefix, that `text` starts with.
    pub(super) fn letter_name<'a>(&'a self, text: &'a str) -> Option<LetterName<'a>> {
        let prefixed = starts(text).filter_map(|name| {
            let prefix = Some(self.prefix(name)?);
            let letter = self.plain_letter_name(&text[name.len()..])?;
            Some(LetterName {
                length: name.len() + letter.length,
                prefix,
                ..letter
            })
        });
        prefixed
            .chain(self.plain_letter_name(text))
            .max_by_key(|name| name.length)
    }

    fn plain_letter_name<'a>(&'a self, text: &'a str) -> Option<LetterName<'a>> {
        starts(text).rev().find_map(|name| {
            let letter = match self.word(name) {
                Some(Keyword {
                    role: Role::Letter,
                    template,
                    ..
                }) => template,
                _ if name.len() == 1 && name.as_bytes()[0].is_ascii_alphabetic() => name,
                _ => return None,
            };
            Some(LetterName {
                length: name.len(),
                prefix: None,
                letter,
            })
        })
    }
}

/// The starts of `text` that could be a name, shortest first.
fn starts(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    let longest = text
        .bytes()
        .take(MAX_NAME)
        .take_while(u8::is_ascii_alphanumeric)
        .count();
    (1..=longest).map(|length| &text[..length])
}

impl Letters for Keywords {
    fn first_letter<'a>(
        &'a self,
        text: &'a str,
        span: Span,
        arena: &'a Bump,
        diagnostics: &mut Diagnostics,
    ) -> Option<(usize, Node<'a>)> {
        let LetterName {
            length,
            prefix,
            letter,
        } = self.letter_name(text)?;
        let span = span.part(0..length);
        let mut tokens = Vec::new_in(arena);
        for token in lex_template(prefix.unwrap_or("#1"), span) {
            match token.kind {
                TokenKind::Parameter(_) => tokens.extend(lex_template(letter, span)),
                _ => tokens.push(token),
            }
        }
        let node = match Reader::run(arena, diagnostics, |reader| {
            reader.parse(&tokens, Root::MATH)
        }) {
            [only] => *only,
            several => Node::new(Kind::Group(several), span),
        };
        Some((length, node))
    }
}
