//! Commands: their values are read here, and the terminal tells the grammar how many arguments follow.

use bumpalo::collections::{CollectIn, Vec};
use mathc_ir::command::{Command, Meaning, Mode};
use mathc_ir::{Call, Kind, Value};

use super::Adapter;
use crate::tex::lexer::lex_template;
use crate::tex::nesting::Opener;
use crate::tex::reader::Root;
use crate::tex::terminal::Terminal;
use crate::tex::values::read_values;
use crate::tex::{diagram, errors};

impl<'a> Adapter<'_, '_, 'a> {
    pub(super) fn command(&mut self, name: &'a str, mode: Mode) -> Terminal<'a> {
        if let Some(opener @ Opener::Delimited(_, until)) = self.nesting.group.opener
            && name == until
        {
            return self.close(opener, Terminal::Until);
        }
        if self.is_block
            && let Some(terminal) = self.block_command(name, mode)
        {
            return terminal;
        }
        let found = match mode {
            // A cell of text ends as any cell does.
            Mode::Text => Command::in_text(name).or_else(|| {
                Command::in_math(name).filter(|command| {
                    matches!(
                        command.meaning,
                        Meaning::NewRow | Meaning::End | Meaning::HorizontalRule { .. }
                    ) || (self.is_block
                        && matches!(command.meaning, Meaning::Begin | Meaning::MultiColumn))
                })
            }),
            _ => Command::in_math(name),
        };
        let Some(command) = found else {
            if name == r"\)" {
                return self.close(Opener::Parenthesis, Terminal::CloseMath(&r"\)"));
            }
            if self.is_foreign() && Command::in_math(name).or(Command::in_text(name)).is_some() {
                return self.leaf(Kind::Error(name));
            }
            if self.is_block && !self.is_foreign() {
                self.after_foreign = self.cursor.after_arguments().0.len();
                self.foreign_depth = self.nesting.depth();
            }
            if self.is_block && !self.reader.is_new_name(name) {
                return self.leaf(Kind::Error(name));
            }
            let with_advice = self.reader.wants_advice();
            return self.error(errors::unknown_command(
                name,
                self.span,
                mode == Mode::Text,
                with_advice,
            ));
        };
        if let Meaning::Symbol(_) = command.meaning {
            return self.leaf(Kind::Command(command));
        }
        if command.concerns_passes() {
            self.reader.needs_passes.set(true);
        }
        let values = read_values(
            self.reader,
            &mut self.cursor,
            command.signature.slots,
            name,
            &mut self.span,
        );
        let call = Call {
            values,
            ..Call::new(command)
        };
        let first_value = values.first().unwrap_or(&Value::ABSENT);
        let arena = self.reader.arena;
        let in_table = matches!(self.nesting.group.mode, Mode::Rows(_));
        match command.meaning {
            Meaning::Left => self.open(Opener::Left, mode, Terminal::Left(first_value)),
            Meaning::Right => self.close(Opener::Left, Terminal::Right(first_value)),
            Meaning::Middle if self.nesting.group.opener != Some(Opener::Left) => {
                self.misplaced(r"it belongs directly between `\left` and `\right`")
            }
            Meaning::OpenMath => self.open(
                Opener::Parenthesis,
                Mode::Math,
                Terminal::OpenMath(&command.name),
            ),
            Meaning::CloseMath => self.close(Opener::Parenthesis, Terminal::CloseMath(&r"\)")),
            Meaning::Diagram => {
                let diagram = diagram::command(self.reader, name, self.start, &mut self.cursor);
                self.diagram(diagram, mode)
            }
            Meaning::Begin => self.begin(first_value.literal.name(), mode),
            Meaning::End => self.end(first_value.literal.name().unwrap_or_default()),
            Meaning::NewRow if in_table && !self.is_in_foreign_brackets() => {
                self.nesting.group.cells = 1;
                self.separator(Terminal::NewRow(arena.alloc(call)))
            }
            Meaning::NewRow if self.is_block && mode == Mode::Text => self.head(call, mode),
            Meaning::NewRow => {
                self.misplaced(r"a row cannot end inside braces or `\left … \right`")
            }
            Meaning::MultiColumn | Meaning::DotsAcross => self.spanning_cell(call, mode),
            Meaning::DefineColor => {
                if let Some((name, color)) = call.literal(0).name().zip(call.literal(1).color()) {
                    self.reader.define_color(name, color);
                }
                self.head(call, mode)
            }
            Meaning::HorizontalRule { .. } if !in_table || !self.is_at_row_start() => {
                self.misplaced(r"it belongs at the start of a row, directly after `\\`")
            }
            Meaning::Infix(_) => self.separator(Terminal::Infix(arena.alloc(call))),
            Meaning::Limits(_) => self.separator(Terminal::Limits(command)),
            Meaning::Defined(body) | Meaning::Barred(body, _) => {
                let tokens: Vec<_> = lex_template(body, self.span).collect_in(arena);
                let body = self.reader.parse(
                    &tokens,
                    Root {
                        mode,
                        in_document: false,
                    },
                );
                self.head(Call { body, ..call }, mode)
            }
            _ => self.head(call, mode),
        }
    }

    /// The terminal of an ordinary command, which its number of arguments decides.
    pub(super) fn head(&mut self, call: Call<'a>, mode: Mode) -> Terminal<'a> {
        let signature = call.command.signature;
        if signature.arguments == 0 && call.values.is_empty() && call.body.is_empty() {
            return self.leaf(Kind::Command(call.command));
        }
        self.nesting.start_call();
        let argument_mode = if signature.mode == Mode::Same {
            mode
        } else {
            signature.mode
        };
        self.nesting
            .await_arguments(signature.arguments, argument_mode);
        let call = self.reader.arena.alloc(call);
        if let Some(until) = signature.until {
            let opener = Opener::Delimited(call.command.name, until);
            return self.open(opener, argument_mode, Terminal::Delimited(call));
        }
        match signature.arguments {
            0 => self.node(Kind::Call(call)),
            1 => Terminal::Unary(call),
            2 => Terminal::Binary(call),
            3 => Terminal::Ternary(call),
            _ => Terminal::Quaternary(call),
        }
    }
}
