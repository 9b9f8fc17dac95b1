//! Groups and environments, which are balanced here, since only the adapter knows what is open.
//!
//! A closer that closes nothing becomes an error node, and one that is missing is reported and supplied.

use mathc_ir::command::{Environment, Mode};
use mathc_ir::{Kind, Literal, Node, Table, Value};

use super::Adapter;
use crate::tex::nesting::{Group, Opener};
use crate::tex::terminal::Terminal;
use crate::tex::values::read_values;
use crate::tex::{diagram, errors};

impl<'a> Adapter<'_, '_, 'a> {
    #[inline]
    pub(super) fn open(
        &mut self,
        opener: Opener<'a>,
        mode: Mode,
        terminal: Terminal<'a>,
    ) -> Terminal<'a> {
        let values = if let Terminal::Begin(table) = terminal {
            table.values
        } else {
            &[]
        };
        self.nesting.start_atom();
        self.nesting
            .open(Group::new(Some(opener), self.span, mode, values));
        terminal
    }

    pub(super) fn open_brace(&mut self, mode: Mode) -> Terminal<'a> {
        let is_foreign = matches!(
            self.previous,
            Some(Terminal::Leaf(Node {
                kind: Kind::Error(_),
                ..
            }))
        ) || self.follows_foreign;
        let terminal = match (self.nesting.awaited(), self.previous) {
            (Some(rows @ Mode::Rows(environment)), _) => {
                self.open(Opener::Brace, rows, Terminal::OpenRows(Some(environment)))
            }
            // An unknown command may well take rows, and one error for it is enough.
            (
                None,
                Some(Terminal::Leaf(Node {
                    kind: Kind::Error(_),
                    ..
                })),
            ) if mode != Mode::Text => self.open(
                Opener::Brace,
                Mode::Rows(&Environment::MATRIX),
                Terminal::OpenRows(None),
            ),
            _ => self.open(Opener::Brace, mode, Terminal::OpenBrace),
        };
        self.nesting.group.is_foreign |= is_foreign && self.is_block;
        terminal
    }

    pub(super) fn begin(&mut self, name: Option<&'a str>, mode: Mode) -> Terminal<'a> {
        let in_block = self.is_block && mode == Mode::Text;
        if let Some(diagram) = name.and_then(|name| {
            diagram::environment(self.reader, name, in_block, self.start, &mut self.cursor)
        }) {
            return self.diagram(diagram, mode);
        }
        if let Some(name) =
            name.filter(|&name| mode == Mode::Text && Environment::named(name).is_none())
        {
            return self.begin_foreign(name);
        }
        let environment = name.and_then(Environment::named).unwrap_or_else(|| {
            name.into_iter().for_each(|name| {
                self.reader
                    .report(errors::unknown_environment(name, self.span))
            });
            &Environment::MATRIX
        });
        let name = name.unwrap_or_default();
        let owner = bumpalo::format!(in self.reader.arena, "\\begin{{{}}}", name);
        self.reader.in_tabular.set(environment.is_text);
        let values = read_values(
            self.reader,
            &mut self.cursor,
            environment.slots,
            &owner,
            &mut self.span,
        );
        let table = self.reader.arena.alloc(Table {
            name: Some(name),
            environment,
            values,
            rows: &[],
        });
        self.open(
            Opener::Begin(name),
            Mode::Rows(environment),
            Terminal::Begin(table),
        )
    }

    pub(super) fn end(&mut self, name: &'a str) -> Terminal<'a> {
        match self.nesting.group.opener {
            Some(opener @ Opener::Foreign(open)) if open == name => self.end_foreign(opener),
            // One of the two names is misspelled: that is one fault, not two.
            Some(opener @ Opener::Begin(_)) if !self.nesting.is_open(Opener::Begin(name)) => {
                let [begin, end] = opener.spellings();
                self.reader.report(errors::mismatched(
                    &begin,
                    &end,
                    self.source(),
                    self.nesting.group.span,
                    self.span,
                ));
                self.close(opener, Terminal::End)
            }
            _ => self.close(Opener::Begin(name), Terminal::End),
        }
    }

    pub(super) fn close(&mut self, opener: Opener<'_>, terminal: Terminal<'a>) -> Terminal<'a> {
        if self.nesting.group.opener == Some(opener) {
            self.nesting.close();
            return terminal;
        }
        if self.nesting.is_open(opener)
            && let Some(closer) = self.supply_closer()
        {
            self.cursor = self.start;
            return closer;
        }
        let [opener, closer] = opener.spellings();
        self.error(errors::unmatched(&closer, &opener, self.span))
    }

    /// Reports the innermost group as unclosed, and closes it.
    pub(super) fn supply_closer(&mut self) -> Option<Terminal<'a>> {
        let Group { opener, span, .. } = self.nesting.group;
        let [open, close] = opener?.spellings();
        self.reader
            .report(errors::unclosed(&open, &close, span, self.span));
        self.nesting.close();
        Some(match opener? {
            Opener::Brace | Opener::Foreign(_) => Terminal::CloseBrace,
            Opener::Bracket => Terminal::CloseBracket,
            Opener::Left => Terminal::Right(&Value {
                spelling: ".",
                literal: Literal::Delimiter(None),
            }),
            Opener::Begin(_) | Opener::Display(..) => Terminal::End,
            Opener::Dollar => Terminal::CloseMath(&"$"),
            Opener::Delimited(..) => Terminal::Until,
            Opener::Parenthesis => Terminal::CloseMath(&r"\)"),
        })
    }
}
