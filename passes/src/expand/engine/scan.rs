//! Reading tokens and arguments, without expanding them.

use mathc_ir::{Code, Diagnostic, Token, TokenKind, spell, verbatim};

use super::tokens::{made, nesting, same_kinds, without_braces};
use super::{Engine, Meaning, Origin, Outcome, Stop, Tokens, missing};

impl<'a> Engine<'a> {
    #[inline(always)]
    pub fn next(&mut self) -> Option<Token<'a>> {
        self.input.next(&self.scope.categories)
    }

    #[inline]
    pub fn peek(&mut self) -> Option<Token<'a>> {
        let token = self.next()?;
        self.input.unread(token);
        Some(token)
    }

    /// Reads the next token if it is `kind`.
    #[inline]
    pub fn eat(&mut self, kind: TokenKind<'_>) -> Option<Token<'a>> {
        let token = self.next()?;
        if token.kind == kind {
            return Some(token);
        }
        self.input.unread(token);
        None
    }

    /// Like [`Engine::eat`], past any spaces. They stay if `kind` does not follow.
    pub fn eat_after_spaces(&mut self, kind: TokenKind<'_>) -> Option<Token<'a>> {
        let spaces: Tokens<'a> = std::iter::from_fn(|| self.eat(TokenKind::Space)).collect();
        let found = self.eat(kind);
        if found.is_none() {
            for &space in spaces.iter().rev() {
                self.input.unread(space);
            }
        }
        found
    }

    /// Reads a `*`, and tells whether there was one.
    pub fn eat_star(&mut self) -> bool {
        self.eat_after_spaces(TokenKind::Character('*')).is_some()
    }

    #[inline]
    pub fn skip_spaces(&mut self) {
        while self.eat(TokenKind::Space).is_some() {}
    }

    /// The next token, which `owner` needs.
    #[inline]
    pub fn needed(&mut self, owner: Token<'a>) -> Outcome<Token<'a>> {
        match self.next() {
            Some(token) => Ok(token),
            None => {
                self.note_end_of_input();
                Err(missing(owner, "is missing an argument").into())
            }
        }
    }

    /// Notes that a command has met the end of the innermost text. If that is the block's, more text may help.
    pub fn note_end_of_input(&mut self) {
        self.ran_out |= self.input.depth() == 0;
    }

    /// One token, or what is in one pair of braces.
    pub fn argument(&mut self, owner: Token<'a>) -> Outcome<Tokens<'a>> {
        let mut tokens = Vec::new();
        self.push_argument(owner, &mut tokens)?;
        Ok(tokens)
    }

    /// Appends such an argument to `output`.
    #[inline]
    pub(super) fn push_argument(&mut self, owner: Token<'a>, output: &mut Tokens<'a>) -> Outcome {
        let token = loop {
            let token = self.needed(owner)?;
            if token.kind != TokenKind::Space {
                break token;
            }
        };
        match nesting(token.kind) {
            0 => output.push(token),
            1 => _ = self.push_rest_of_group(token, output)?,
            _ => {
                self.input.unread(token);
                let error = missing(owner, "is missing an argument");
                return Err(error.related(token.span, "the group ends first").into());
            }
        }
        Ok(())
    }

    /// What is between `opener`, which has been read, and its `}`.
    pub fn rest_of_group(&mut self, opener: Token<'a>) -> Outcome<Tokens<'a>> {
        let mut tokens = Vec::new();
        self.push_rest_of_group(opener, &mut tokens)?;
        Ok(tokens)
    }

    /// Appends that to `output`, and gives the `}`.
    pub fn push_rest_of_group(
        &mut self,
        opener: Token<'a>,
        output: &mut Tokens<'a>,
    ) -> Outcome<Token<'a>> {
        if let Some(closer) = self.input.pending_group(output) {
            return Ok(closer);
        }
        output.reserve(24);

        let (start, mut depth) = (output.len(), 0);
        loop {
            self.input.pass_characters(&self.scope.categories, output);
            let is_from_lexer = !self.input.has_pending();
            let Some(token) = self.next() else {
                // What follows is still read, so that one brace does not cost the rest.
                self.give_back(&output[start..])?;
                return Err(self.unclosed_brace(opener));
            };

            depth += nesting(token.kind);
            if depth < 0 {
                return Ok(token);
            }
            output.push(token);
            if is_from_lexer {
                output.extend(self.early_verbatim_argument(token));
            }
        }
    }

    /// Makes `tokens`, which are the last that were read, the next again. A record of what is read no longer has them.
    fn give_back(&mut self, tokens: &[Token<'a>]) -> Outcome {
        if let Some(record) = &mut self.input.record {
            record.truncate(record.len().saturating_sub(tokens.len()));
        }
        self.insert(tokens)
    }

    /// The fault that the input has ended before the `}` of `opener`.
    pub(super) fn unclosed_brace(&mut self, opener: Token<'a>) -> Stop {
        self.note_end_of_input();
        let error = Diagnostic::error(Code::Unclosed, opener.span, "`{` is never closed");
        error.label("opened here").into()
    }

    /// The verbatim argument of `token`, which has just been lexed within the argument of another command.
    ///
    /// LaTeX could not read `\footnote{\url{a%20b}}`, but there is no doubt what is meant.
    #[inline]
    fn early_verbatim_argument(&mut self, token: Token<'a>) -> Option<Token<'a>> {
        let TokenKind::Command(name) = token.kind else {
            return None;
        };
        if self.input.in_definition || verbatim::content_after(name).is_none() {
            return None;
        }
        if matches!(self.scope.unwatched_meaning(name), Meaning::Macro(own) if own.origin != Origin::Library)
        {
            return None;
        }

        let rest = self.input.rest();
        let (_, length) = verbatim::argument_after(name, rest)?;
        // The argument may yet become the body of a macro.
        let has_parameter = rest.as_bytes()[..length]
            .windows(2)
            .any(|pair| matches!(pair, [b'#', b'1'..=b'9']));
        if has_parameter {
            None
        } else {
            self.input.verbatim(length)
        }
    }

    /// The tokens up to `delimiter` outside braces, which is read too. Braces around the whole are dropped.
    pub fn delimited(&mut self, owner: Token<'a>, delimiter: &[Token<'a>]) -> Outcome<Tokens<'a>> {
        let mut tokens = Vec::new();
        self.push_delimited(owner, delimiter, &mut tokens)?;
        Ok(tokens)
    }

    /// Appends such an argument to `output`.
    pub(super) fn push_delimited(
        &mut self,
        owner: Token<'a>,
        delimiter: &[Token<'a>],
        output: &mut Tokens<'a>,
    ) -> Outcome {
        let start = output.len();
        while let Ok(token) = self.needed(owner) {
            output.push(token);

            let read = &output[start..];
            if let Some(length) = read.len().checked_sub(delimiter.len())
                && same_kinds(&read[length..], delimiter)
            {
                let has_braces = without_braces(&read[..length]).len() < length;
                output.truncate(start + length - usize::from(has_braces));
                if has_braces {
                    output.remove(start);
                }
                return Ok(());
            }

            match nesting(token.kind) {
                0 => {}
                1 => {
                    let closer = self.push_rest_of_group(token, output)?;
                    output.push(closer);
                }
                _ => break,
            }
        }

        self.give_back(&output[start..])?;
        let lack = format!(
            "needs `{}` after its argument",
            spell(delimiter, self.arena)
        );
        Err(missing(owner, &lack).into())
    }

    /// An argument in square brackets, if one follows.
    pub fn optional(&mut self, owner: Token<'a>) -> Outcome<Option<Tokens<'a>>> {
        match self.eat_after_spaces(TokenKind::Character('[')) {
            Some(opener) => self.rest_of_option(owner, opener).map(Some),
            None => Ok(None),
        }
    }

    /// What is between `opener`, which has been read, and the next `]`.
    pub fn rest_of_option(&mut self, owner: Token<'a>, opener: Token<'a>) -> Outcome<Tokens<'a>> {
        self.delimited(owner, &[made(opener, TokenKind::Character(']'))])
    }

    /// What `read` gives, and `start` with the tokens that it has read after that.
    pub fn recorded<T>(
        &mut self,
        start: Tokens<'a>,
        read: impl FnOnce(&mut Self) -> T,
    ) -> (T, Tokens<'a>) {
        let outer = self.input.record.replace(start);
        let result = read(self);
        let record = std::mem::replace(&mut self.input.record, outer);
        (result, record.unwrap_or_default())
    }

    /// What `read` gives. The tokens stay unread.
    pub fn looking_ahead<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let (result, record) = self.recorded(Vec::new(), read);
        self.input.push(&record);
        result
    }

    /// Calls `read` with `tokens` as all the input there is. What it leaves of them is dropped.
    pub fn within<T>(
        &mut self,
        tokens: &[Token<'a>],
        read: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        let record = self.input.record.take();
        let depth = self.input.isolate(tokens);
        let result = self.nested(read);
        self.input.close_to(depth);
        self.input.record = record;
        result
    }

    /// All the tokens that are left of the innermost text.
    pub fn remaining(&mut self) -> Tokens<'a> {
        std::iter::from_fn(|| self.next()).collect()
    }
}
