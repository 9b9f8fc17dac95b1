//! Where tokens come from: open files, and the tokens that were put back in front of them.

use mathc_ir::{Categories, Span, Token, TokenKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lexer;

struct Open<'a> {
    lexer: Lexer<'a>,
    /// How many pending tokens come after this file.
    floor: usize,
    /// Where the spans of this file start, and where its last token ended.
    base: usize,
    end: usize,
    /// The ends of verbatim text that the rest of it is known to lack.
    absent: FxHashSet<String>,
}

pub(super) struct Input<'a> {
    /// The tokens to be read before any file, next one last.
    pending: Vec<Token<'a>>,
    file: Open<'a>,
    outer: Vec<Open<'a>>,
    /// Whether the next token is behind a `\noexpand`.
    pub is_next_inert: bool,
    /// Whether the last token was.
    pub was_inert: bool,
    /// Whether a definition is being read, in which `\url` and `\verb` are tokens like any other.
    pub in_definition: bool,
    /// The tokens read since recording started.
    pub record: Option<Vec<Token<'a>>>,
    /// For each token that has comments or blanks before it, where they start. Only rewriting needs to know.
    pub gaps: Option<FxHashMap<usize, usize>>,
}

impl<'a> Input<'a> {
    pub fn new(lexer: Lexer<'a>) -> Self {
        Self {
            pending: Vec::with_capacity(128),
            file: Open {
                lexer,
                floor: 0,
                base: 0,
                end: 0,
                absent: FxHashSet::default(),
            },
            outer: Vec::new(),
            is_next_inert: false,
            was_inert: false,
            in_definition: false,
            record: None,
            gaps: None,
        }
    }

    /// The next token of the innermost file. As in TeX, no argument reaches past the end of a file.
    #[inline(always)]
    pub fn next(&mut self, categories: &Categories) -> Option<Token<'a>> {
        self.was_inert = std::mem::take(&mut self.is_next_inert);
        let token = if self.has_pending() {
            self.pending.pop()?
        } else {
            let token = self.file.lexer.token(categories, !self.in_definition)?;
            let gap = std::mem::replace(&mut self.file.end, token.span.end());
            if let Some(gaps) = self.gaps.as_mut().filter(|_| gap < token.span.start()) {
                gaps.insert(token.span.start(), gap);
            }
            token
        };
        if let Some(record) = &mut self.record {
            record.push(token);
        }
        Some(token)
    }

    /// A run of plain text, if the lexer is next and has one.
    #[inline]
    pub fn run(&mut self, categories: &Categories) -> Option<Token<'a>> {
        if self.has_pending() {
            None
        } else {
            self.file.lexer.run(categories)
        }
    }

    /// The rest of a group whose `{` has been read, if all of it is pending.
    pub fn pending_group(&mut self) -> Option<Vec<Token<'a>>> {
        let mut depth = 0;
        let is_end = |token: &Token<'_>| {
            depth += i32::from(matches!(token.kind, TokenKind::BeginGroup))
                - i32::from(matches!(token.kind, TokenKind::EndGroup));
            depth < 0
        };
        let end = self.file.floor
            + self.pending[self.file.floor..]
                .iter()
                .rposition(is_end)
                .filter(|_| self.record.is_none())?;
        let group = self.pending[end + 1..].iter().rev().copied().collect();
        self.pending.truncate(end);
        Some(group)
    }

    /// Moves the characters, spaces and script marks that the lexer has next to `output`.
    #[inline]
    pub fn pass_characters(&mut self, categories: &Categories, output: &mut Vec<Token<'a>>) {
        if !self.has_pending() {
            self.file.lexer.characters(categories, output);
        }
    }

    /// Moves those that it has next to `output` within an argument, where they need no look.
    #[inline]
    pub fn read_characters(&mut self, categories: &Categories, output: &mut Vec<Token<'a>>) {
        if self.record.is_none() && self.gaps.is_none() && !self.in_definition {
            self.pass_characters(categories, output);
        }
    }

    /// Undoes the reading of `token`.
    pub fn unread(&mut self, token: Token<'a>) {
        self.record.as_mut().map(Vec::pop);
        self.pending.push(token);
        self.is_next_inert = self.was_inert;
    }

    /// Makes `tokens` the next to be read.
    pub fn push(&mut self, tokens: &[Token<'a>]) {
        self.pending.extend(tokens.iter().rev());
        self.is_next_inert &= tokens.is_empty();
    }

    #[inline]
    pub fn push_one(&mut self, token: Token<'a>) {
        self.pending.push(token);
        self.is_next_inert = false;
    }

    pub fn has_pending(&self) -> bool {
        self.pending.len() > self.file.floor
    }

    /// Where the last token that was read from a file ends.
    pub fn position(&self) -> usize {
        self.file.end
    }

    pub fn pending_count(&self) -> usize {
        self.pending.len()
    }

    /// The text up to `end` as one token, if the lexer is what comes next.
    pub fn verbatim_until(&mut self, end: &str) -> Option<Token<'a>> {
        if self.file.absent.contains(end) {
            return None;
        }
        let Some(token) = self.file.lexer.verbatim_until(end) else {
            self.file.absent.insert(end.to_owned());
            return None;
        };
        self.file.end = token.span.end();
        Some(token)
    }

    pub fn rest(&self) -> &'a str {
        self.file.lexer.rest()
    }

    pub fn skip(&mut self, length: usize) {
        self.file.lexer.skip(length);
    }

    pub fn stop_after_line(&mut self) {
        self.file.lexer.stop_after_line();
    }

    /// What the lexer has passed over since its last token.
    pub fn last_gap(&self) -> Span {
        Span::new(self.file.end, self.file.base + self.file.lexer.offset())
    }

    pub fn open(&mut self, lexer: Lexer<'a>, base: usize) {
        let file = Open {
            lexer,
            floor: self.pending.len(),
            base,
            end: base,
            absent: FxHashSet::default(),
        };
        self.outer.push(std::mem::replace(&mut self.file, file));
    }

    /// Goes back to the file that included this one, if any did.
    pub fn close(&mut self) -> bool {
        self.outer.pop().map(|outer| self.file = outer).is_some()
    }
}
