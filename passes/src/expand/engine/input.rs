//! Where tokens come from: a stack of texts, and the tokens that were put back in front of each.

use mathc_ir::{Categories, Span, Token};
use rustc_hash::{FxHashMap, FxHashSet};

use super::tokens::nesting;
use super::{Lexer, Tokens};

/// A text being read, or a list of tokens that is read by itself.
struct Level<'a> {
    lexer: Option<Lexer<'a>>,
    /// How many pending tokens come after this level.
    floor: usize,
    /// Where the spans of this text start, and where its last token ended.
    base: usize,
    end: usize,
    /// The span of all its tokens, if diagnostics cannot point into this text.
    stand_in: Option<Span>,
    /// Whether reading goes on in the level below when this ends, as after `\scantokens`.
    is_transparent: bool,
    /// The ends of verbatim text that the rest of it is known to lack.
    absent: FxHashSet<String>,
}

impl<'a> Level<'a> {
    fn new(lexer: Option<Lexer<'a>>, floor: usize, base: usize) -> Self {
        Self {
            lexer,
            floor,
            base,
            end: base,
            stand_in: None,
            is_transparent: false,
            absent: FxHashSet::default(),
        }
    }
}

pub(in crate::expand) struct Input<'a> {
    /// The tokens to be read before any text, next one last.
    pending: Vec<Token<'a>>,
    level: Level<'a>,
    outer: Vec<Level<'a>>,
    /// The place among the pending tokens of one that is behind a `\noexpand`.
    unexpanded_at: usize,
    /// Whether the last token was behind a `\noexpand`.
    pub was_unexpanded: bool,
    /// Whether a definition is being read, in which `\url` and `\verb` are tokens like any other.
    pub in_definition: bool,
    /// The tokens read since recording started.
    pub record: Option<Tokens<'a>>,
    /// For each token that has comments or blanks before it, where they start, if the client wants to know.
    pub gaps: Option<FxHashMap<usize, usize>>,
}

const NOWHERE: usize = usize::MAX;

impl<'a> Input<'a> {
    pub(super) fn new(lexer: Lexer<'a>) -> Self {
        Self {
            pending: Vec::with_capacity(128),
            level: Level::new(Some(lexer), 0, 0),
            outer: Vec::new(),
            unexpanded_at: NOWHERE,
            was_unexpanded: false,
            in_definition: false,
            record: None,
            gaps: None,
        }
    }

    /// The next token of the innermost level. As in TeX, no argument reaches past the end of a file.
    #[inline(always)]
    pub fn next(&mut self, categories: &Categories) -> Option<Token<'a>> {
        let token = if self.has_pending() {
            let token = self.pending.pop()?;
            self.was_unexpanded = self.pending.len() == self.unexpanded_at;
            if self.was_unexpanded {
                self.unexpanded_at = NOWHERE;
            }
            token
        } else {
            self.lex(categories)?
        };
        if let Some(record) = &mut self.record {
            record.push(token);
        }
        Some(token)
    }

    #[inline(never)]
    fn lex(&mut self, categories: &Categories) -> Option<Token<'a>> {
        self.was_unexpanded = false;
        loop {
            match self.level.lexer.as_mut()?.token(categories) {
                Some(token) => return Some(self.lexed(token)),
                None if self.level.is_transparent => self.close(),
                None => return None,
            };
            if self.has_pending() {
                return self.pending.pop();
            }
        }
    }

    /// Notes that the lexer has made `token`.
    #[inline]
    fn lexed(&mut self, token: Token<'a>) -> Token<'a> {
        let gap = std::mem::replace(&mut self.level.end, token.span.end());
        if let Some(span) = self.level.stand_in {
            return Token { span, ..token };
        }
        if let Some(gaps) = &mut self.gaps
            && gap < token.span.start()
        {
            gaps.insert(token.span.start(), gap);
        }
        token
    }

    /// The lexer, if the next token is to come from it and keeps its own span.
    #[inline]
    fn next_lexer(&mut self) -> Option<&mut Lexer<'a>> {
        if self.has_pending() || self.level.stand_in.is_some() {
            return None;
        }
        self.level.lexer.as_mut()
    }

    /// A run of plain text as one token, if the lexer is next and has one.
    #[inline]
    pub fn run(&mut self, categories: &Categories) -> Option<Token<'a>> {
        self.next_lexer()?.run(categories)
    }

    /// Moves the characters, spaces and script marks that the lexer has next to `output`.
    #[inline]
    pub fn pass_characters(&mut self, categories: &Categories, output: &mut Tokens<'a>) {
        if self.record.is_none()
            && self.gaps.is_none()
            && let Some(lexer) = self.next_lexer()
        {
            lexer.characters(categories, output);
        }
    }

    /// Moves the rest of a group whose `{` has been read to `output`, if all of it is pending. Gives its `}`.
    #[inline]
    pub(super) fn pending_group(&mut self, output: &mut Tokens<'a>) -> Option<Token<'a>> {
        if self.record.is_some() || self.unexpanded_at != NOWHERE {
            return None;
        }
        let mut depth = 0;
        let is_end = |token: &Token<'_>| {
            depth += nesting(token.kind);
            depth < 0
        };
        let end = self.level.floor + self.pending[self.level.floor..].iter().rposition(is_end)?;

        output.extend(self.pending.drain(end + 1..).rev());
        self.pending.pop()
    }

    /// Undoes the reading of `token`.
    #[inline]
    pub fn unread(&mut self, token: Token<'a>) {
        if let Some(record) = &mut self.record {
            record.pop();
        }
        self.pending.push(token);
    }

    /// Makes `tokens` the next to be read.
    #[inline]
    pub fn push(&mut self, tokens: &[Token<'a>]) {
        self.pending.extend(tokens.iter().rev());
    }

    #[inline]
    pub fn push_one(&mut self, token: Token<'a>) {
        self.pending.push(token);
    }

    /// Makes `token` the next to be read, and keeps it from being expanded then.
    pub(super) fn push_unexpanded(&mut self, token: Token<'a>) {
        self.unexpanded_at = self.pending.len();
        self.pending.push(token);
    }

    #[inline]
    pub fn has_pending(&self) -> bool {
        self.pending.len() > self.level.floor
    }

    #[inline]
    pub(super) fn pending_count(&self) -> usize {
        self.pending.len()
    }

    /// The tokens that wait in front of the innermost text, next one last.
    pub(super) fn pending(&self) -> &[Token<'a>] {
        &self.pending[self.level.floor..]
    }

    pub fn pending_mut(&mut self) -> &mut [Token<'a>] {
        &mut self.pending[self.level.floor..]
    }

    /// Drops the tokens that wait in front of the innermost text.
    pub fn drop_pending(&mut self) {
        self.pending.truncate(self.level.floor);
        if self.unexpanded_at >= self.level.floor {
            self.unexpanded_at = NOWHERE;
        }
    }

    /// Where the last token that was read from the innermost text ends.
    #[inline]
    pub fn position(&self) -> usize {
        self.level.end
    }

    /// The text that the lexer has not read. Any pending tokens come before it.
    #[inline]
    pub fn rest(&self) -> &'a str {
        self.level.lexer.as_ref().map_or("", |lexer| lexer.rest())
    }

    /// Whether that text comes next, and is all plain TeX.
    pub fn is_plain_text_next(&mut self) -> bool {
        self.next_lexer().is_some_and(|lexer| lexer.is_plain_tex())
    }

    /// The first `length` bytes of [`Input::rest`] as one token.
    pub fn verbatim(&mut self, length: usize) -> Option<Token<'a>> {
        let token = self.level.lexer.as_mut()?.verbatim(length);
        let token = self.lexed(token);
        if let Some(record) = &mut self.record {
            record.push(token);
        }
        Some(token)
    }

    /// How far it is in [`Input::rest`] to `end`, if that is to be found.
    pub fn distance_to(&mut self, end: &str) -> Option<usize> {
        if self.level.absent.contains(end) {
            return None;
        }
        let distance = memchr::memmem::find(self.rest().as_bytes(), end.as_bytes());
        if distance.is_none() {
            self.level.absent.insert(end.to_owned());
        }
        distance
    }

    /// Ends the innermost text with its current line.
    pub fn stop_after_line(&mut self) {
        let levels = [&mut self.level]
            .into_iter()
            .chain(self.outer.iter_mut().rev());
        if let Some(lexer) = levels.filter_map(|level| level.lexer.as_mut()).next() {
            lexer.stop_after_line();
        }
    }

    /// What the lexer has passed over since its last token.
    pub fn last_gap(&self) -> Span {
        let offset = self.level.lexer.as_ref().map_or(0, |lexer| lexer.offset());
        Span::new(self.level.end, self.level.base + offset)
    }

    /// How many levels there are above the text that was given.
    pub fn depth(&self) -> usize {
        self.outer.len()
    }

    fn open(&mut self, level: Level<'a>) {
        self.outer.push(std::mem::replace(&mut self.level, level));
    }

    /// Starts on a file. If it has a `stand_in`, all its tokens get that span.
    pub(super) fn open_file(&mut self, lexer: Lexer<'a>, base: usize, stand_in: Option<Span>) {
        self.open(Level {
            stand_in,
            ..Level::new(Some(lexer), self.pending.len(), base)
        });
    }

    /// Starts on a text whose end nothing notices, and whose tokens all get `span`.
    pub fn open_transparent(&mut self, lexer: Lexer<'a>, span: Span) {
        self.open(Level {
            stand_in: Some(span),
            is_transparent: true,
            ..Level::new(Some(lexer), self.pending.len(), 0)
        });
    }

    /// Makes `tokens` all the input there is, until the levels are closed back to the depth that this gives.
    pub fn isolate(&mut self, tokens: &[Token<'a>]) -> usize {
        let depth = self.depth();
        let end = self.level.end;
        self.open(Level {
            end,
            ..Level::new(None, self.pending.len(), 0)
        });
        self.push(tokens);
        depth
    }

    /// Drops the innermost levels, with what is left of them, until `depth` remain above the first.
    pub fn close_to(&mut self, depth: usize) {
        while self.depth() > depth {
            self.close();
        }
    }

    pub(super) fn close(&mut self) {
        self.drop_pending();
        if let Some(outer) = self.outer.pop() {
            self.level = outer;
        }
    }
}
