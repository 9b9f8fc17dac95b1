//! What only a document's own text has: displays, diagrams outside formulas, and environments that are not known.

use mathc_ir::command::{Environment, Mode};
use mathc_ir::{Kind, Math, Node, Table, TokenKind};

use super::Adapter;
use crate::tex::cursor::span_of;
use crate::tex::errors;
use crate::tex::nesting::Opener;
use crate::tex::terminal::Terminal;

const DOLLARS: Opener<'_> = Opener::Display("$$", "$$");
const BRACKETS: Opener<'_> = Opener::Display(r"\[", r"\]");

impl<'a> Adapter<'_, '_, 'a> {
    /// Reads a second dollar sign, if the two open or close a display.
    pub(super) fn double_dollar(&mut self, mode: Mode) -> Option<Opener<'a>> {
        let counts =
            self.is_block && (mode == Mode::Text || self.nesting.group.opener == Some(DOLLARS));
        (counts && self.cursor.peek() == Some(TokenKind::MathShift)).then(|| {
            self.extend();
            DOLLARS
        })
    }

    pub(super) fn display(&mut self, opener: Opener<'a>, opens: bool) -> Terminal<'a> {
        if !opens {
            return self.close(opener, Terminal::End);
        }
        let table = Table {
            name: None,
            environment: &Environment::LINES,
            values: &[],
            rows: &[],
        };
        self.open(
            opener,
            Mode::Rows(table.environment),
            Terminal::Begin(self.reader.arena.alloc(table)),
        )
    }

    pub(super) fn block_command(&mut self, name: &str, mode: Mode) -> Option<Terminal<'a>> {
        match name {
            r"\[" if mode == Mode::Text => Some(self.display(BRACKETS, true)),
            r"\]" => Some(self.display(BRACKETS, false)),
            _ => None,
        }
    }

    /// The terminal of a diagram that has been read. In text, it is a formula by itself.
    pub(super) fn diagram(&mut self, kind: Kind<'a>, mode: Mode) -> Terminal<'a> {
        self.span = span_of(self.cursor.since(self.start)).unwrap_or(self.span);
        let math = || Math {
            open: "",
            body: self.reader.single(Node::new(kind, self.span)),
            close: "",
        };
        self.leaf(if mode != Mode::Text || matches!(kind, Kind::Group(_)) {
            kind
        } else {
            Kind::Math(self.reader.arena.alloc(math()))
        })
    }

    /// Whether this may be an argument of something unknown, which has rules of its own.
    pub(super) fn is_foreign(&self) -> bool {
        self.nesting.group.is_foreign || self.cursor.0.len() >= self.after_foreign
    }

    /// Whether this may be such an argument in brackets or parentheses, which make no group.
    pub(super) fn is_in_foreign_brackets(&self) -> bool {
        self.cursor.0.len() >= self.after_foreign && self.nesting.depth() == self.foreign_depth
    }

    /// An unknown environment is a group that shows its `\begin` and its `\end`.
    pub(super) fn begin_foreign(&mut self, name: &'a str) -> Terminal<'a> {
        if self.reader.is_new_name(name) {
            self.reader
                .report(errors::unknown_environment(name, self.span));
        }
        self.queued = Some(self.node(Kind::Error(self.source())));
        let terminal = self.open(Opener::Foreign(name), Mode::Text, Terminal::OpenBrace);
        self.nesting.group.is_foreign = true;
        terminal
    }

    pub(super) fn end_foreign(&mut self, opener: Opener<'a>) -> Terminal<'a> {
        self.queued = Some(self.close(opener, Terminal::CloseBrace));
        self.node(Kind::Error(self.source()))
    }
}
