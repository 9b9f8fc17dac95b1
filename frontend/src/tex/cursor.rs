//! A position in a list of tokens, and how far each kind of argument reaches from it.

use mathc_ir::command::{Command, Environment, Meaning, Mode, Slot};
use mathc_ir::{Span, Token, TokenKind};

use super::dimension;

/// The tokens not yet read.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'t, 'a>(pub &'t [Token<'a>]);

/// The tokens of one argument.
#[derive(Clone, Copy)]
pub(crate) struct Extent<'t, 'a> {
    /// All of it, with its braces or brackets.
    pub whole: &'t [Token<'a>],
    /// What is between them.
    pub inside: &'t [Token<'a>],
    /// Whether the input ended before its closing brace or bracket.
    pub is_unclosed: bool,
}

impl<'t, 'a> Cursor<'t, 'a> {
    pub fn peek(&self) -> Option<TokenKind<'a>> {
        self.0.first().map(|token| token.kind)
    }

    pub fn advance(&mut self) -> Option<Token<'a>> {
        self.0.split_off_first().copied()
    }

    /// Reads the next token if it is `kind`.
    #[inline]
    pub fn eat(&mut self, kind: TokenKind<'_>) -> Option<Token<'a>> {
        if self.peek() == Some(kind) {
            self.advance()
        } else {
            None
        }
    }

    pub fn skip_spaces(&mut self) {
        while let [
            Token {
                kind: TokenKind::Space,
                ..
            },
            rest @ ..,
        ] = self.0
        {
            self.0 = rest;
        }
    }

    /// The tokens read since `earlier`.
    pub fn since(&self, earlier: Self) -> &'t [Token<'a>] {
        &earlier.0[..earlier.0.len() - self.0.len()]
    }

    /// Reads a group in braces, or else one token.
    pub fn argument(&mut self) -> Option<Extent<'t, 'a>> {
        self.skip_spaces();
        match self.peek()? {
            TokenKind::BeginGroup => Some(self.delimited(TokenKind::EndGroup)),
            TokenKind::EndGroup => None,
            _ => Some(self.bare(1)),
        }
    }

    /// Reads the argument of `slot`, if it is there.
    pub fn slot(&mut self, slot: Slot) -> Option<Extent<'t, 'a>> {
        use TokenKind::Character;
        let kind = |index: usize| self.0.get(index).map(|token| token.kind);
        match slot {
            Slot::Star => (kind(0) == Some(Character('*'))).then(|| self.bare(1)),
            Slot::Position
                if !matches!(
                    [kind(1), kind(2)],
                    [Some(Character('t' | 'c' | 'b')), Some(Character(']'))]
                ) =>
            {
                None
            }
            Slot::Position | Slot::OptionalName | Slot::OptionalLength => {
                (kind(0) == Some(Character('['))).then(|| self.delimited(Character(']')))
            }
            Slot::Dimension if kind(0) != Some(TokenKind::BeginGroup) => {
                let mut ahead = *self;
                dimension::read_glue(&mut ahead);
                Some(self.bare(ahead.since(*self).len())).filter(|extent| !extent.whole.is_empty())
            }
            Slot::Number => {
                let mut ahead = *self;
                dimension::read_integer(&mut ahead);
                Some(self.bare(ahead.since(*self).len())).filter(|extent| !extent.whole.is_empty())
            }
            Slot::Color | Slot::ModelAndColor => {
                let start = *self;
                self.slot(if slot == Slot::Color {
                    Slot::OptionalName
                } else {
                    Slot::Name
                });
                let color = self.argument()?;
                Some(Extent {
                    whole: self.since(start),
                    ..color
                })
            }
            _ => self.argument(),
        }
    }

    /// The cursor after all that stands next in braces, brackets or parentheses, as far as that is closed nearby.
    pub fn after_arguments(mut self) -> Self {
        const MAX_LENGTH: usize = 2000;

        self.eat(TokenKind::Character('*'));
        loop {
            let closer = match self.peek() {
                Some(TokenKind::BeginGroup) => TokenKind::EndGroup,
                Some(TokenKind::Character('[')) => TokenKind::Character(']'),
                Some(TokenKind::Character('(')) => TokenKind::Character(')'),
                _ => return self,
            };
            let argument = Cursor(&self.0[..self.0.len().min(MAX_LENGTH)]).delimited(closer);
            if argument.is_unclosed {
                return self;
            }
            self.0 = &self.0[argument.whole.len()..];
        }
    }

    /// Reads those arguments of the command `name` that are data, text or a name.
    pub fn skip_literal_arguments(&mut self, name: &str) {
        let Some(command) = Command::in_math(name) else {
            return;
        };
        for &slot in command.signature.slots {
            let extent = self.slot(slot);
            if let (Meaning::Begin, Some(extent)) = (command.meaning, extent) {
                let name: String = extent
                    .inside
                    .iter()
                    .map(|token| token.kind.to_string())
                    .collect();
                for &slot in
                    Environment::named(&name).map_or(&[][..], |environment| environment.slots)
                {
                    self.slot(slot);
                }
            }
        }
        if matches!(command.signature.mode, Mode::Text | Mode::Name) {
            self.argument();
        }
    }

    fn bare(&mut self, count: usize) -> Extent<'t, 'a> {
        let whole = self.0.split_off(..count).unwrap_or_default();
        Extent {
            whole,
            inside: whole,
            is_unclosed: false,
        }
    }

    /// Reads from an opening token to the first `closer` outside braces.
    fn delimited(&mut self, closer: TokenKind<'_>) -> Extent<'t, 'a> {
        let mut depth = 0_usize;
        let end = self.0[1..].iter().position(|token| {
            let is_end = depth == 0 && token.kind == closer;
            match token.kind {
                TokenKind::BeginGroup => depth += 1,
                TokenKind::EndGroup => depth = depth.saturating_sub(1),
                _ => {}
            }
            is_end
        });
        let whole = self.bare(end.map_or(self.0.len(), |end| end + 2)).whole;
        Extent {
            whole,
            inside: &whole[1..=end.unwrap_or(whole.len() - 1)],
            is_unclosed: end.is_none(),
        }
    }
}

/// The span of all `tokens`.
pub(crate) fn span_of(tokens: &[Token<'_>]) -> Option<Span> {
    Some(tokens.first()?.span.to(tokens.last()?.span))
}
