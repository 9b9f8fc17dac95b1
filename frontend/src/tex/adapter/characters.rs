//! Characters that make one terminal together: accents, primes, Unicode's scripts, and runs of text.

use bumpalo::collections::Vec;
use mathc_ir::command::{Command, Mode};
use mathc_ir::{Call, Kind, Node, Token, TokenKind};
use unicode_normalization::char::compose;

use super::Adapter;
use crate::tex::terminal::Terminal;
use crate::tex::unicode::{self, Level};

/// The most combining marks that one character takes as accents.
const MAX_MARKS: usize = 4;

impl<'a> Adapter<'_, '_, 'a> {
    /// A character of a formula, with any combining marks after it.
    pub(super) fn character(&mut self, character: char, mode: Mode) -> Terminal<'a> {
        if let Some(count) = unicode::primes(character) {
            return self.primes(count, mode);
        }
        if let Some((level, _)) = unicode::script_character(character) {
            return self.unicode_script(level);
        }
        let mut kind = Kind::Character(character);
        for _ in 0..MAX_MARKS {
            let Some(TokenKind::Character(mark @ '\u{300}'..)) = self.cursor.peek() else {
                break;
            };
            kind = match (kind, unicode::command_for_mark(mark)) {
                (Kind::Character(base), _) if let Some(composed) = compose(base, mark) => {
                    Kind::Character(composed)
                }
                (_, Some(command)) => {
                    let arguments = self
                        .reader
                        .arena
                        .alloc([self.reader.single(Node::new(kind, self.span))]);
                    Kind::Call(self.reader.arena.alloc(Call {
                        arguments,
                        ..Call::new(command)
                    }))
                }
                _ => break,
            };
            self.extend();
        }
        // These two are more often pasted than chosen, and pdfTeX reads neither in a formula.
        self.leaf(match kind {
            Kind::Character('−') => Kind::Character('-'),
            Kind::Character('×') => Command::in_math(r"\times").map_or(kind, Kind::Command),
            _ => kind,
        })
    }

    /// A run of characters such as `⁻¹`, as a script.
    fn unicode_script(&mut self, level: Level) -> Terminal<'a> {
        let mut nodes = Vec::new_in(self.reader.arena);
        self.cursor = self.start;
        while let Some(&Token {
            kind: TokenKind::Character(character),
            span,
        }) = self.cursor.0.first()
            && let Some((_, plain)) =
                unicode::script_character(character).filter(|&(other, _)| other == level)
        {
            nodes.push(Node::new(Kind::Character(plain), span));
            self.extend();
        }
        self.queued = Some(self.node(Kind::Group(nodes.into_bump_slice())));
        self.separator(if level == Level::Super {
            Terminal::Superscript
        } else {
            Terminal::Subscript
        })
    }

    fn primes(&mut self, mut count: u32, mode: Mode) -> Terminal<'a> {
        loop {
            self.cursor.skip_spaces();
            if self.cursor.eat(TokenKind::Superscript).is_some() {
                return self.script(Terminal::PrimesAndSuperscript(count as usize), mode);
            }
            match self.cursor.peek() {
                Some(TokenKind::Character(next)) if let Some(more) = unicode::primes(next) => {
                    count = count.saturating_add(more)
                }
                Some(TokenKind::Character(next))
                    if let Some((Level::Super, _)) = unicode::script_character(next) =>
                {
                    self.start = self.cursor;
                    self.unicode_script(Level::Super);
                    return Terminal::PrimesAndSuperscript(count as usize);
                }
                _ => return self.separator(Terminal::Primes(count as usize)),
            }
            self.extend();
        }
    }

    /// A run of text; or just its first character, if that is an argument.
    pub(super) fn text(&mut self) -> Terminal<'a> {
        while let (None, Some(kind)) = (self.nesting.awaited(), self.cursor.peek())
            && (matches!(kind, TokenKind::Space | TokenKind::Verbatim(_))
                || matches!(kind, TokenKind::Character(c) if !c.is_control()))
        {
            self.extend();
        }
        let ends_cell = matches!(self.nesting.group.mode, Mode::Rows(_))
            && matches!(
                self.cursor.peek(),
                Some(
                    TokenKind::Tab
                        | TokenKind::EndGroup
                        | TokenKind::Command(r"\\" | r"\cr" | r"\end")
                )
            );
        self.leaf(Kind::Text(if ends_cell {
            self.source().trim_end()
        } else {
            self.source()
        }))
    }
}
