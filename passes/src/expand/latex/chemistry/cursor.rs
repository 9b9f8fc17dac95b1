//! Looking at the tokens of a chemical formula as at characters.

use mathc_ir::{Token, TokenKind};

use crate::expand::engine::tokens::{items, without_braces};

/// The tokens that are still to be read.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'t, 'a>(pub &'t [Token<'a>]);

impl<'t, 'a> Cursor<'t, 'a> {
    /// The character of the token at `index`. That of any command is a backslash.
    pub fn sign(self, index: usize) -> Option<char> {
        Some(match self.0.get(index)?.kind {
            // A language may have made a sign active.
            TokenKind::Command(name)
                if let Ok(sign @ ('<' | '>' | '=' | '^' | '_' | '-')) = name.parse() =>
            {
                sign
            }
            kind => kind.usual().character().map_or('\\', |(sign, _)| sign),
        })
    }

    pub fn starts_with(self, text: &str) -> bool {
        text.chars()
            .enumerate()
            .all(|(index, sign)| self.sign(index) == Some(sign))
    }

    /// Reads `text` if it is next.
    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.starts_with(text);
        if is_next {
            self.take(text.chars().count());
        }
        is_next
    }

    /// Reads `text` if it is next, and a word ends with it.
    pub fn eat_word(&mut self, text: &str) -> bool {
        matches!(self.sign(text.len()), None | Some(' ')) && self.eat(text)
    }

    pub fn take(&mut self, count: usize) -> &'t [Token<'a>] {
        let (taken, rest) = self.0.split_at(count.min(self.0.len()));
        self.0 = rest;
        taken
    }

    /// One token, or a group with its braces.
    pub fn item(&mut self) -> &'t [Token<'a>] {
        self.take(items(self.0).next().map_or(0, <[_]>::len))
    }

    /// One token, or a group without its braces.
    pub fn argument(&mut self) -> &'t [Token<'a>] {
        self.eat(" ");
        without_braces(self.item())
    }

    pub fn has_two_groups(mut self) -> bool {
        (0..2).all(|_| self.sign(0) == Some('{') && !self.item().is_empty())
    }

    /// The tokens that are next and `belong` together.
    pub fn run(&mut self, belong: impl Fn(char) -> bool) -> &'t [Token<'a>] {
        self.take(
            (0..)
                .take_while(|&index| self.sign(index).is_some_and(&belong))
                .count(),
        )
    }

    pub fn digits(&mut self) -> &'t [Token<'a>] {
        self.run(|sign| sign.is_ascii_digit())
    }

    /// Digits, with any decimal part.
    pub fn number(&mut self) -> &'t [Token<'a>] {
        let mut ahead = *self;
        let has_integer = !ahead.digits().is_empty();
        if has_integer
            && matches!(
                (ahead.sign(0), ahead.sign(1)),
                (Some('.' | ','), Some('0'..='9'))
            )
        {
            ahead.take(1);
            ahead.digits();
        }
        self.take(self.0.len() - ahead.0.len())
    }

    /// The tokens up to the `closer` of what has just been opened, and whether there is one. It is read too.
    pub fn until(&mut self, closer: char) -> (&'t [Token<'a>], bool) {
        let (start, mut depth) = (self.0, 0_usize);
        while let Some(sign) = self.sign(0) {
            let inside = &start[..start.len() - self.0.len()];
            self.item();
            match sign {
                _ if sign == closer && depth == 0 => return (inside, true),
                '[' if closer == ']' => depth += 1,
                _ if sign == closer => depth -= 1,
                _ => {}
            }
        }
        (start, false)
    }
}
