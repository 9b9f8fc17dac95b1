//! Reading tokens and arguments, as they are or with macros expanded.

use mathc_ir::command::{self, Command};
use mathc_ir::{Code, Diagnostic, Token, TokenKind, spell};

use super::builtin::Builtin;
use super::engine::{Expander, Flow};
use super::scope::Meaning;

pub(super) type Tokens<'a> = Vec<Token<'a>>;

/// A token that no input has, which marks the end of a list being expanded.
const END: TokenKind<'_> = TokenKind::Command("end of the list");

impl<'a> Expander<'a> {
    #[inline(always)]
    pub fn next(&mut self) -> Option<Token<'a>> {
        self.input.next(&self.scope.categories)
    }

    pub fn peek(&mut self) -> Option<Token<'a>> {
        self.next().inspect(|&token| self.input.unread(token))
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

    /// Like [`Self::eat`], past any spaces. They stay if `kind` does not follow.
    pub fn eat_after_spaces(&mut self, kind: TokenKind<'_>) -> Option<Token<'a>> {
        let spaces: Tokens<'a> = std::iter::from_fn(|| self.eat(TokenKind::Space)).collect();
        let found = self.eat(kind);
        if found.is_none() {
            spaces
                .into_iter()
                .rev()
                .for_each(|space| self.input.unread(space));
        }
        found
    }

    pub fn skip_spaces(&mut self) {
        while self.eat(TokenKind::Space).is_some() {}
    }

    /// The next token, which `owner` needs.
    #[inline]
    pub fn needed(&mut self, owner: Token<'a>) -> Flow<Token<'a>> {
        match self.next() {
            Some(token) if !matches!(token.kind, END) => Ok(token),
            other => {
                match (other, &mut self.typesetter) {
                    (Some(end), _) => self.input.unread(end),
                    (None, Some(typesetter)) => typesetter.ran_out |= self.included.is_empty(),
                    (None, None) => {}
                }
                Err(missing(owner, "is missing an argument").into())
            }
        }
    }

    /// One token, or what is in one pair of braces.
    pub fn argument(&mut self, owner: Token<'a>) -> Flow<Tokens<'a>> {
        self.skip_spaces();
        let token = self.needed(owner)?;
        match token.kind {
            TokenKind::BeginGroup => self.rest_of_group(token),
            TokenKind::EndGroup => {
                self.input.unread(token);
                Err(missing(owner, "is missing an argument")
                    .related(token.span, "the group ends first")
                    .into())
            }
            _ => Ok(vec![token]),
        }
    }

    /// What is between `opener`, which has been read, and its `}`.
    pub fn rest_of_group(&mut self, opener: Token<'a>) -> Flow<Tokens<'a>> {
        if self.lists == 0
            && let Some(group) = self.input.pending_group()
        {
            return Ok(group);
        }
        let (mut tokens, mut depth) = (Vec::with_capacity(32), 0_usize);
        loop {
            self.input
                .read_characters(&self.scope.categories, &mut tokens);
            let Ok(token) = self.needed(opener) else {
                // What follows is still read, so that one brace does not cost the rest.
                self.charge(tokens.len())?;
                self.input.push(&tokens);
                return Err(
                    Diagnostic::error(Code::Unclosed, opener.span, "`{` is never closed")
                        .label("opened here")
                        .into(),
                );
            };
            match token.kind {
                TokenKind::BeginGroup => depth += 1,
                TokenKind::EndGroup if depth == 0 => return Ok(tokens),
                TokenKind::EndGroup => depth -= 1,
                _ => {}
            }
            tokens.push(token);
        }
    }

    /// The tokens up to `delimiter` outside braces, which is read too. Braces round the whole are dropped.
    pub fn delimited(&mut self, owner: Token<'a>, delimiter: &[Token<'a>]) -> Flow<Tokens<'a>> {
        let (mut tokens, mut depth) = (Vec::new(), 0_usize);
        while let Ok(token) = self.needed(owner) {
            tokens.push(token);
            let start = tokens.len().saturating_sub(delimiter.len());
            if depth == 0 && super::scope::same_kinds(&tokens[start..], delimiter) {
                tokens.truncate(start);
                return Ok(without_braces(&tokens).to_vec());
            }
            match token.kind {
                TokenKind::BeginGroup => depth += 1,
                TokenKind::EndGroup if depth == 0 => break,
                TokenKind::EndGroup => depth -= 1,
                _ => {}
            }
        }
        self.charge(tokens.len())?;
        self.input.push(&tokens);
        Err(missing(
            owner,
            &format!(
                "needs `{}` after its argument",
                spell(delimiter, self.arena)
            ),
        )
        .into())
    }

    /// What `read` gives, and `start` with the tokens that it has read after that.
    pub fn recorded<T>(
        &mut self,
        start: Tokens<'a>,
        read: impl FnOnce(&mut Self) -> T,
    ) -> (T, Tokens<'a>) {
        self.input.record = Some(start);
        let result = read(self);
        (result, self.input.record.take().unwrap_or_default())
    }

    /// What `read` gives. The tokens stay unread.
    pub fn looking_ahead<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let (result, record) = self.recorded(Vec::new(), read);
        self.input.push(&record);
        result
    }

    /// An argument in square brackets, if one follows.
    pub fn optional(&mut self, owner: Token<'a>) -> Flow<Option<Tokens<'a>>> {
        let Some(opener) = self.eat_after_spaces(TokenKind::Character('[')) else {
            return Ok(None);
        };
        self.delimited(
            owner,
            &[Token {
                kind: TokenKind::Character(']'),
                ..opener
            }],
        )
        .map(Some)
    }

    pub fn is_expandable(&mut self, token: Token<'a>) -> bool {
        match self.meaning_of(token) {
            Meaning::Macro(_) => true,
            Meaning::Builtin(_, builtin) => builtin.is_expandable(),
            _ => false,
        }
    }

    /// Expands `token` by one step, if it can be expanded.
    pub fn expand(&mut self, token: Token<'a>) -> Flow<bool> {
        let TokenKind::Command(name) = token.kind else {
            return Ok(false);
        };
        if self.input.was_inert || token.kind == END {
            return Ok(false);
        }
        match self.meaning(name) {
            Meaning::Macro(called) => self.call(token, called)?,
            Meaning::Builtin(_, builtin) if builtin.is_expandable() => {
                self.nested(|this| this.expand_builtin(token, builtin))?;
            }
            Meaning::Foreign if self.is_unknown_conditional(name) => {
                self.unknown_conditional(token)?
            }
            Meaning::Kept(_) => return self.guess(false),
            Meaning::Foreign | Meaning::Alias(TokenKind::Command(_))
                if !self.is_timeless(token) =>
            {
                return self.guess(false);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Whether the foreign `token` means the same whenever it is expanded.
    fn is_timeless(&mut self, token: Token<'a>) -> bool {
        let name = match (self.meaning_of(token), token.kind) {
            (Meaning::Alias(TokenKind::Command(name)), _) | (_, TokenKind::Command(name)) => name,
            _ => return true,
        };
        let known = Command::in_math(name).or_else(|| Command::in_text(name));
        known.is_some_and(|command| !matches!(command.meaning, command::Meaning::Reference(_)))
            || super::number::is_numeric(name)
            || matches!(
                name,
                r"\endcsname"
                    | r"\par"
                    | r"\BooleanTrue"
                    | r"\BooleanFalse"
                    | super::arguments::NO_VALUE
            )
    }

    /// The next token that cannot be expanded, which `owner` needs.
    pub fn next_expanded(&mut self, owner: Token<'a>) -> Flow<Token<'a>> {
        loop {
            let token = self.needed(owner)?;
            if !self.expand(token)? {
                return Ok(token);
            }
        }
    }

    /// Calls `read` with `tokens` as all the input there is. What it leaves of them is dropped.
    pub fn within<T>(
        &mut self,
        tokens: &[Token<'a>],
        read: impl FnOnce(&mut Self) -> Flow<T>,
    ) -> Flow<T> {
        let record = self.input.record.take();
        self.input.push(&[Token {
            kind: END,
            span: mathc_ir::Span::default(),
        }]);
        self.input.push(tokens);
        self.lists += 1;
        let result = self.nested(read);
        self.lists -= 1;
        while self.next().is_some_and(|token| token.kind != END) {}
        self.input.record = record;
        result
    }

    /// `tokens` expanded as by `\edef`.
    pub fn expand_fully(&mut self, tokens: &[Token<'a>]) -> Flow<Tokens<'a>> {
        self.within(tokens, |this| {
            let mut expanded = Vec::with_capacity(32);
            while let Some(token) = this
                .peek()
                .filter(|token| token.kind != END)
                .and_then(|_| this.next())
            {
                let is_inert = this.input.was_inert;
                match this.meaning_of(token) {
                    Meaning::Builtin(_, Builtin::Unexpanded) if !is_inert => {
                        expanded.extend(this.general_text(token)?)
                    }
                    Meaning::Macro(called) if called.traits.is_protected => expanded.push(token),
                    Meaning::Foreign if token.kind == TokenKind::Command(r"\protect") => {
                        expanded.extend([token, this.needed(token)?]);
                    }
                    _ if this.expand(token)? => {}
                    _ => expanded.push(token),
                }
                this.check_size(expanded.len())?;
            }
            Ok(expanded)
        })
    }

    /// `tokens` expanded and spelled, as the name of a file or an environment is.
    pub fn expand_to_text(&mut self, tokens: &[Token<'a>]) -> Flow<&'a str> {
        if tokens
            .iter()
            .any(|token| matches!(token.kind, TokenKind::Command(_)))
        {
            Ok(spell(&self.expand_fully(tokens)?, self.arena).trim())
        } else {
            Ok(spell(tokens, self.arena).trim())
        }
    }

    /// A group, whose `{` may come out of a macro.
    pub fn general_text(&mut self, owner: Token<'a>) -> Flow<Tokens<'a>> {
        loop {
            let token = self.next_expanded(owner)?;
            match token.kind {
                TokenKind::Space | TokenKind::Command(r"\relax") => {}
                TokenKind::BeginGroup => return self.rest_of_group(token),
                _ => {
                    self.input.unread(token);
                    return Err(missing(owner, "needs an argument in braces").into());
                }
            }
        }
    }
}

pub(super) fn missing(owner: Token<'_>, lack: &str) -> Diagnostic {
    Diagnostic::error(
        Code::MissingArgument,
        owner.span,
        format!("`{}` {lack}", owner.kind),
    )
}

/// `tokens` without one pair of braces round the whole.
pub(super) fn without_braces<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    match tokens {
        [
            Token {
                kind: TokenKind::BeginGroup,
                ..
            },
            inside @ ..,
            _,
        ] if items(tokens).count() == 1 => inside,
        _ => tokens,
    }
}

pub(super) fn trim<'t, 'a>(mut tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    while let [
        Token {
            kind: TokenKind::Space,
            ..
        },
        rest @ ..,
    ]
    | [
        rest @ ..,
        Token {
            kind: TokenKind::Space,
            ..
        },
    ] = tokens
    {
        tokens = rest;
    }
    tokens
}

/// Each token of `tokens`, where a group counts as one.
pub(super) fn items<'t, 'a>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = &'t [Token<'a>]> {
    let mut depth = 0_usize;
    tokens.split_inclusive(move |token| {
        match token.kind {
            TokenKind::BeginGroup => depth += 1,
            TokenKind::EndGroup => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
    })
}

/// The parts of `tokens` between each `separator` outside braces.
pub(super) fn split<'a>(tokens: &[Token<'a>], separator: TokenKind<'_>) -> Vec<Tokens<'a>> {
    let items: Vec<_> = items(tokens).collect();
    items
        .split(|item| item[0].kind == separator)
        .map(<[_]>::concat)
        .collect()
}
