//! A short way through the adapter for letters, signs, scripts and their braces.

use mathc_ir::command::{Command, Meaning, Mode};
use mathc_ir::{Kind, MAX_DEPTH, Token, TokenKind};

use super::Adapter;
use crate::tex::cursor::Cursor;
use crate::tex::nesting::Opener;
use crate::tex::terminal::Terminal;

/// A bit for each ASCII character from `first` to `last`.
const fn mask(first: u8, last: u8) -> u128 {
    (2 << last) - (1 << first)
}

fn is_no_mark(token: &Token<'_>) -> bool {
    (if let TokenKind::Character(character) = token.kind {
        character
    } else {
        ' '
    }) < '\u{300}'
}

impl<'a> Adapter<'_, '_, 'a> {
    /// The next terminal, if it is one of those that make up most of a formula and need little care.
    #[inline]
    pub(super) fn everyday(&mut self) -> Option<Terminal<'a>> {
        if self.queued.is_some()
            || self.held.is_some()
            || !matches!(self.nesting.mode(), Mode::Math)
            || self.nesting.depth() > MAX_DEPTH
        {
            return None;
        }
        // Neither a space nor the kind of a character can be predicted, so both are passed without a branch.
        const PLAIN: u128 =
            mask(b'(', b'Z') | mask(b'a', b'z') | mask(b'|', b'|') | mask(b'!', b'!');
        let mut ahead =
            Cursor(&self.cursor.0[usize::from(matches!(self.cursor.peek()?, TokenKind::Space))..]);
        let token = ahead.advance()?;
        let span = std::mem::replace(&mut self.span, token.span);
        let terminal = match token.kind {
            TokenKind::Character(character @ ..='~')
                if PLAIN >> u32::from(character) & 1 == 1
                    && ahead.0.first().is_none_or(is_no_mark) =>
            {
                self.leaf(Kind::Character(character))
            }
            TokenKind::Command(name)
                if let Some(
                    command @ Command {
                        meaning: Meaning::Symbol(_),
                        ..
                    },
                ) = Command::in_math(name) =>
            {
                self.leaf(Kind::Command(command))
            }
            TokenKind::Subscript if self.nesting.awaited().is_none() => {
                self.script(Terminal::Subscript, Mode::Math)
            }
            TokenKind::Superscript if self.nesting.awaited().is_none() => {
                self.script(Terminal::Superscript, Mode::Math)
            }
            TokenKind::BeginGroup if matches!(self.nesting.awaited(), Some(Mode::Math)) => {
                self.open(Opener::Brace, Mode::Math, Terminal::OpenBrace)
            }
            TokenKind::EndGroup
                if matches!(self.nesting.group.opener, Some(Opener::Brace))
                    && self.nesting.awaited().is_none()
                    && !self.nesting.group.is_foreign =>
            {
                self.nesting.close();
                Terminal::CloseBrace
            }
            _ => {
                self.span = span;
                return None;
            }
        };
        (self.cursor, self.previous, self.follows_foreign) = (ahead, Some(terminal), false);
        Some(terminal)
    }
}
