//! Groups TeX's tokens into VerTeX's terminals.
//!
//! `over`, `to`, `in` and `;` separate only within the innermost phrase that has them, so the
//! lexer tracks what is open. It also closes what is still open at a `}` or at the end.

use std::ops::Range;

use mathc_ir::command::{Columns, Mode};
use mathc_ir::{Code, Diagnostic, MAX_DEPTH, Span, Token, TokenKind};

use super::keywords::{Keyword, Keywords, Role};
use super::suspects::suspect_word;
use super::words::{escaped_at, join_entities, word_at};
use crate::tex::cursor::{Cursor, span_of};
use crate::tex::lexer::lex;
use crate::tex::reader::{Reader, Root};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Terminal<'a> {
    /// Tokens that pass through.
    Tokens(&'a [Token<'a>]),
    BuiltIn(&'a str),
    Bracket(&'a Keyword),
    /// The next separator of a bracket word.
    Separator,
    Range(&'a str),
    Over,
    From,
    To,
    Matrix,
    Cols,
    Padded,
    /// A `;` between the items of a matrix or a padded list.
    NextItem,
    /// The end of the innermost phrase, typed or implied.
    End,
}

/// A phrase that has not ended yet.
struct Open<'a> {
    name: &'a str,
    keyword: &'a Keyword,
    span: Span,
    /// The index of the first separator that may still come.
    next: usize,
    /// How many braces were open at its start. Within deeper ones, nothing separates or ends it.
    braces: usize,
}

pub(super) struct Lexer<'r, 'a> {
    source: &'a str,
    keywords: &'a Keywords,
    reader: &'r Reader<'a>,
    cursor: Cursor<'a, 'a>,
    open: Vec<Open<'a>>,
    braces: usize,
    /// How many TeX environments are open.
    tables: usize,
    /// Whether the part that starts here is text.
    at_text: bool,
    /// Where a control symbol such as `\,` ended.
    control_symbol_end: Option<usize>,
    span: Span,
}

impl<'a> Iterator for Lexer<'_, 'a> {
    type Item = (Span, Terminal<'a>, Span);

    fn next(&mut self) -> Option<Self::Item> {
        if self.overflow().is_some() {
            return None;
        }
        let start = self.cursor;
        let terminal = self.terminal()?;
        self.span = span_of(self.cursor.since(start)).unwrap_or(self.span.after());
        Some((self.span, terminal, self.span))
    }
}

impl<'r, 'a> Lexer<'r, 'a> {
    pub fn new(
        source: &'a str,
        body: Range<usize>,
        keywords: &'a Keywords,
        root: Root,
        reader: &'r Reader<'a>,
    ) -> Self {
        let source = &source[..body.end];
        let in_table = matches!(root.mode, Mode::Rows(environment) if !matches!(environment.columns, Columns::Fixed([_], _)));
        Self {
            source,
            keywords,
            reader,
            cursor: Cursor(join_entities(
                lex(source, body, reader.arena),
                source,
                reader.arena,
            )),
            open: Vec::new(),
            braces: 0,
            tables: usize::from(in_table),
            at_text: false,
            control_symbol_end: None,
            span: Span::default(),
        }
    }

    /// Where reading stopped because phrases were nested too deep.
    pub fn overflow(&self) -> Option<Span> {
        self.open.get(MAX_DEPTH).map(|open| open.span)
    }

    fn terminal(&mut self) -> Option<Terminal<'a>> {
        if std::mem::take(&mut self.at_text) {
            return Some(Terminal::Tokens(self.text()));
        }
        let start = self.cursor;
        let role = self.innermost().map(|open| open.keyword.role);
        let Some(token) = self
            .cursor
            .0
            .first()
            .filter(|token| token.kind != TokenKind::EndGroup || role.is_none())
        else {
            return self.open.pop().map(|_| Terminal::End);
        };
        if let (TokenKind::Character(_), Some(word)) =
            (token.kind, word_at(&self.source[token.span.start()..]))
        {
            return Some(self.word(word, token.span.start()));
        }
        self.cursor.advance();
        match (token.kind, role) {
            (TokenKind::Character(';'), Some(Role::Matrix | Role::Padded)) => {
                return Some(Terminal::NextItem);
            }
            (TokenKind::Character(';'), Some(_)) => return self.open.pop().map(|_| Terminal::End),
            (TokenKind::BeginGroup, _) => self.braces += 1,
            (TokenKind::EndGroup, _) => self.braces = self.braces.saturating_sub(1),
            (TokenKind::Command(r"\\"), _) if let Some(escaped) = self.escape(token.span) => {
                return Some(Terminal::Tokens(escaped));
            }
            (TokenKind::Command(name), _) => self.command(name, token),
            _ => {}
        }
        Some(Terminal::Tokens(self.cursor.since(start)))
    }

    /// The phrase that a separator here would belong to.
    fn innermost(&self) -> Option<&Open<'a>> {
        self.open.last().filter(|open| open.braces == self.braces)
    }

    /// Reads the tokens that start before `offset`.
    fn take_until(&mut self, offset: usize) -> &'a [Token<'a>] {
        let count = self
            .cursor
            .0
            .iter()
            .take_while(|token| token.span.start() < offset)
            .count();
        self.cursor.0.split_off(..count).unwrap_or_default()
    }

    fn command(&mut self, name: &str, token: &Token<'a>) {
        match name {
            r"\begin" => self.tables += 1,
            r"\end" => self.tables = self.tables.saturating_sub(1),
            r"\{" | r"\\" | r"\ " => {}
            _ if name.starts_with('\\') && !token.kind.is_control_word() => {
                self.control_symbol_end = Some(token.span.end())
            }
            _ => {}
        }
        // The delimiter of `\left` is left to be read as usual, since it may be a keyword.
        let start = self.cursor;
        self.cursor.skip_literal_arguments(name);
        if let [.., last] = self.cursor.since(start)
            && word_at(&self.source[last.span.start()..])
                .is_some_and(|word| self.keywords.word(word).is_some())
        {
            self.cursor = start;
        }
    }

    fn escape(&mut self, span: Span) -> Option<&'a [Token<'a>]> {
        let escaped = escaped_at(&self.source[span.end()..], self.tables > 0);
        if self.tables > 0 && !escaped.is_empty() {
            let message = format!(
                r"`\\{escaped}` lets `{escaped}` through unaltered, and does not end the row"
            );
            let warning = Diagnostic::warning(Code::SuspectWord, span, message);
            self.reader
                .report(warning.note(format!(r"to end the row, add a space: `\\ {escaped}`")));
        }
        Some(self.take_until(span.end() + escaped.len())).filter(|tokens| !tokens.is_empty())
    }

    fn word(&mut self, word: &'a str, start: usize) -> Terminal<'a> {
        let span = Span::new(start, start + word.len());
        let letters = self.take_until(span.end());
        if self
            .innermost()
            .is_some_and(|open| open.keyword.separators().any(|separator| separator == word))
        {
            return self
                .separator(word, span)
                .unwrap_or(Terminal::Tokens(letters));
        }
        if let Some(keyword) = self.keywords.word(word) {
            return self.keyword(word, keyword, span);
        }
        // In `\,dx` the letters belong to the word that the backslash starts, and stay as they are.
        let is_one_letter = || {
            self.keywords
                .letter_name(word)
                .is_some_and(|name| name.length == word.len())
        };
        if word.len() == 1 || (self.control_symbol_end == Some(start) && !is_one_letter()) {
            return Terminal::Tokens(letters);
        }
        if self.reader.wants_advice()
            && let Some(warning) = suspect_word(word, span, self.keywords)
        {
            self.reader.report(warning);
        }
        Terminal::Tokens(self.reader.arena.alloc([Token {
            kind: TokenKind::Word(word),
            span,
        }]))
    }

    fn keyword(&mut self, name: &'a str, keyword: &'a Keyword, span: Span) -> Terminal<'a> {
        let terminal = match keyword.role {
            Role::BuiltIn | Role::Letter => return Terminal::BuiltIn(&keyword.template),
            Role::Bracket => Terminal::Bracket(keyword),
            Role::Range => Terminal::Range(&keyword.template),
            Role::Matrix => Terminal::Matrix,
            Role::Padded => Terminal::Padded,
        };
        self.at_text = keyword.takes_text(0);
        self.open.push(Open {
            name,
            keyword,
            span,
            next: 0,
            braces: self.braces,
        });
        terminal
    }

    /// The terminal for a separator of the innermost phrase. Reports one that is out of order.
    fn separator(&mut self, word: &str, span: Span) -> Option<Terminal<'a>> {
        let open = self.open.last_mut()?;
        let role = open.keyword.role;
        let skipped = open
            .keyword
            .separators()
            .skip(open.next)
            .position(|separator| separator == word);
        let Some(skipped) = skipped.filter(|&skipped| skipped == 0 || role != Role::Bracket) else {
            let pattern = open
                .keyword
                .separators()
                .fold(open.name.to_owned(), |text, word| text + " … " + word);
            let end = if role == Role::Matrix { "" } else { " … ;" };
            self.reader.report(
                Diagnostic::error(
                    Code::MisplacedWord,
                    span,
                    format!("`{}` does not take `{word}` here", open.name),
                )
                .related(open.span, "in this phrase")
                .note(format!(
                    "the pattern is `{pattern}{end}`; a phrase within it needs its own `;`"
                )),
            );
            return None;
        };
        open.next += skipped + 1;
        self.at_text = open.keyword.takes_text(open.next);
        Some(match (role, open.next) {
            (Role::Range, 1) => Terminal::Over,
            (Role::Range, 2) => Terminal::From,
            (Role::Range, _) => Terminal::To,
            (Role::Matrix, 1) => Terminal::Cols,
            (Role::Matrix | Role::Padded, _) => self.open.pop().map(|_| Terminal::End)?,
            _ => Terminal::Separator,
        })
    }

    /// Reads a part that is text, without the spaces round it.
    fn text(&mut self) -> &'a [Token<'a>] {
        let separator = self
            .open
            .last()
            .and_then(|open| open.keyword.separators().nth(open.next));
        self.cursor.skip_spaces();
        let start = self.cursor;
        let mut text = &[][..];
        while let Some(token) = self.cursor.0.first() {
            let word = word_at(&self.source[token.span.start()..]);
            match (token.kind, word) {
                (TokenKind::Character(';') | TokenKind::EndGroup, _) => break,
                (_, Some(_)) if word == separator => break,
                (_, Some(word)) => drop(self.take_until(token.span.start() + word.len())),
                (TokenKind::Space, _) => {
                    self.cursor.advance();
                    continue;
                }
                _ => drop(self.cursor.argument()),
            }
            text = self.cursor.since(start);
        }
        text
    }
}
