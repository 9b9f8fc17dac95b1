//! Where the cells and the rows of a table start and end.

use super::templates::END_OF_CELL;
use super::{Alignment, cell_mode};
use crate::expand::engine::tokens::{braced, command, items, made, name_of, trim};
use crate::expand::engine::{Action, Meaning, Mode, Outcome, Tokens};
use crate::expand::reader::Reader;
use crate::expand::reader::commands::{self, Use};
use crate::expand::reader::frames::Opener;
use mathc_ir::command::{
    Columns as Layout, Command, Meaning as Effect, Numbering, Role, TableRole,
};
use mathc_ir::{Token, TokenKind};

impl<'a> Reader<'a> {
    /// Deals with `token` where no cell has started. Tells whether that is all there is to do with it.
    pub fn act_between_cells(&mut self, token: Token<'a>, meaning: Meaning<'a>) -> Outcome<bool> {
        let stands_between_cells = match meaning {
            // It is an argument of `\intertext`.
            _ if !self.frame.awaited.is_idle() => true,
            Meaning::Character(kind) if kind.usual() == TokenKind::Space => return Ok(true),
            Meaning::Character(kind) => kind.usual() == TokenKind::EndGroup,
            Meaning::Grammar(r"\crcr") if self.is_at_row_start() => return Ok(true),
            Meaning::Grammar(name) => match Command::in_math(name).map(|command| command.meaning) {
                Some(Effect::HorizontalRule { .. } | Effect::InterText) => true,
                Some(Effect::Document(Role::Table(TableRole::EndOfPart))) => {
                    return self.end_part(token).map(|()| true);
                }
                Some(Effect::Document(Role::Table(TableRole::CaptionRow))) => {
                    self.open_cell(token, false);
                    self.start_caption();
                    return Ok(true);
                }
                Some(Effect::Document(Role::Table(role))) => {
                    role.stands_between_rows() && self.is_at_row_start()
                }
                Some(Effect::MultiColumn) => {
                    self.open_cell(token, false);
                    true
                }
                _ => false,
            },
            Meaning::Primitive(found) => match (found.name, found.action) {
                // It is there to have the template read before the test.
                (_, Action::Relax)
                    if self.engine.peek().as_ref().and_then(name_of) == Some(r"\ifmmode") =>
                {
                    false
                }
                (r"\par", _) | (_, Action::Relax | Action::Protect) => return Ok(true),
                (
                    r"\end" | r"\mathc@ended" | r"\noalign" | r"\omit" | r"\input" | r"\@@input"
                    | r"\mathc@killrow",
                    _,
                ) => true,
                (_, Action::Client(number)) => commands::ends_table(number),
                _ => false,
            },
            _ => false,
        };
        if stands_between_cells {
            return Ok(false);
        }

        let before = self.open_cell(token, true);
        if before.is_empty() {
            return Ok(false);
        }
        self.engine.input.push_one(token);
        self.read_template(token, before, true).map(|()| true)
    }

    /// Whether a table is open, and no cell of it.
    #[inline]
    pub fn is_between_cells(&self) -> bool {
        matches!(self.frame.opener, Opener::Table)
    }

    pub(super) fn is_at_row_start(&self) -> bool {
        self.is_between_cells()
            && self
                .alignments
                .last()
                .is_some_and(|table| table.column == 0)
    }

    /// Starts a cell, and gives what is to be read first in it.
    pub(super) fn open_cell(&mut self, token: Token<'a>, has_template: bool) -> Tokens<'a> {
        let Some(table) = self.alignments.last_mut() else {
            return Vec::new();
        };
        table.has_template = has_template;
        let template = table.templates.get(table.column).filter(|_| has_template);

        let mode = match template {
            Some(template) if template.holds_paragraphs => Mode::InternalVertical,
            _ if table.environment.has_text_column && table.column == 1 => {
                Mode::RestrictedHorizontal
            }
            _ => cell_mode(table.environment),
        };
        let before = template
            .map(|template| template.opening(token))
            .unwrap_or_default();
        let starts_row = has_template && table.column == 0;
        table.content_depth = self.outer.len() + 1;
        self.open(Opener::Cell, token.span, Some(mode));
        match starts_row {
            true => self.with_row_hook(token, before),
            false => before,
        }
    }

    /// Whether a `&` here ends a cell.
    ///
    /// Groups that the cell's template has opened do not hide it. Nor does an unmatched `\left`, which the grammar reports.
    pub fn is_directly_in_cell(&self) -> bool {
        let Some(table) = self.alignments.last() else {
            return false;
        };
        let inner = self
            .frames()
            .take_while(|frame| {
                frame.opener == Opener::Fence
                    || (frame.opener == Opener::TextInCell && !table.has_template)
            })
            .count();
        self.depth() - inner == table.content_depth
    }

    /// Ends the cell at hand, if one has started, with what its template puts after it.
    pub(super) fn close_cell(&mut self, token: Token<'a>) -> Outcome {
        if self.is_between_cells() {
            return Ok(());
        }
        if let Some(table) = self.alignments.last_mut() {
            table.content_depth = usize::MAX;
            if table.environment.is_text {
                self.drop_last_space();
            }
        }

        let template = self.alignments.last().and_then(|table| {
            table
                .templates
                .get(table.column)
                .filter(|_| table.has_template)
        });
        if let Some(after) = template
            .map(|template| template.after.clone())
            .filter(|after| !after.is_empty())
        {
            self.drop_last_space();
            self.read_isolated(&after)?;
        }

        if self.frame.opener == Opener::TextInCell {
            self.close(token);
        }
        if let Some(distance) = self.distance_to(|opener| opener == Opener::Cell) {
            self.close_unclosed(distance, Some(token));
            self.close(token);
        }
        Ok(())
    }

    /// `&`
    pub fn next_cell(&mut self, token: Token<'a>) -> Outcome {
        self.close_cell(token)?;
        self.emit(token);
        if let Some(table) = self.alignments.last_mut() {
            table.column += 1;
        }
        Ok(())
    }

    /// Whether `command` ends only a line of the cell at hand.
    ///
    /// `\newline` does in text. So does `\\` after the author's `\centering` or its kin, until `\arraybackslash`; but in the
    /// last column, where LaTeX would lose the row, it is taken to end that.
    fn ends_only_line(&mut self, command: &Command) -> bool {
        let is_before_last_column = self
            .alignments
            .last()
            .is_some_and(|table| table.column + 1 < table.templates.len());
        let aligns = |item: &[Token<'a>]| {
            matches!(
                name_of(&item[0]),
                Some(r"\centering" | r"\raggedright" | r"\raggedleft")
            ) && !self.engine.trail.is_in_library(item[0].span)
        };
        match command.name {
            _ if self.engine.mode.is_math() => false,
            r"\newline" => true,
            r"\\" => {
                is_before_last_column
                    && self.engine.mode != Mode::RestrictedHorizontal
                    && items(self.output.get(self.frame.start..).unwrap_or_default()).any(aligns)
                    && !self.engine.is_nonempty(r"\mathc@backslashendsrow")
            }
            _ => false,
        }
    }

    /// `\\` or `\cr`
    pub fn end_row(&mut self, token: Token<'a>, new_row: &'static Command) -> Outcome {
        if self.ends_only_line(new_row) {
            // The braces keep the grammar from ending the row.
            self.emit(made(token, TokenKind::BeginGroup));
            self.emit_with_values(command(token, new_row.name), new_row)?;
            self.emit(made(token, TokenKind::EndGroup));
            return Ok(());
        }
        self.close_cell(token)?;
        let caption = self.take_caption();
        let Some(&Alignment { environment, .. }) = self.alignments.last() else {
            return Ok(());
        };
        let ends_equation = environment.numbering == Numbering::EachRow;
        if ends_equation {
            self.finish_equation(token)?;
        }

        // amsmath's environments take no option after a space, since a row may well start with a bracket.
        if environment.columns == Layout::Specified && !new_row.signature.slots.is_empty() {
            self.skip_spaces_before_length(token)?;
        }
        self.emit_with_values(command(token, new_row.name), new_row)?;
        if let Some(start) = caption {
            self.output.truncate(start);
        }
        if let Some(table) = self.alignments.last_mut() {
            (table.column, table.row_start) = (0, self.output.len());
            table.row += 1;
        }
        if ends_equation {
            self.start_equation(token)
        } else {
            Ok(())
        }
    }

    /// Passes over spaces if a length in square brackets follows them.
    pub fn skip_spaces_before_length(&mut self, owner: Token<'a>) -> Outcome {
        if self
            .engine
            .peek()
            .is_some_and(|next| next.kind == TokenKind::Space)
            && let Some(opener) = self.engine.eat_after_spaces(TokenKind::Character('['))
        {
            let (option, written) = self
                .engine
                .recorded(vec![opener], |engine| engine.rest_of_option(owner, opener));
            let is_length = match option {
                Ok(option) => {
                    self.engine.input.push(&written);
                    self.is_length(owner, &option)?
                }
                Err(_) => {
                    self.engine.input.push_one(opener);
                    false
                }
            };
            if !is_length {
                self.engine.input.push_one(made(opener, TokenKind::Space));
            }
        }
        Ok(())
    }

    /// `\multicolumn`, whose own column stands in for the table's.
    pub fn multicolumn(&mut self, token: Token<'a>) -> Outcome {
        // Assignments may have started the cell, and then its template has been read in vain.
        if self.glyphs == self.frame.glyphs {
            self.output.truncate(self.output_floor());
        }
        self.emit(token);
        let count = self.engine.argument(token)?;
        let count = self
            .engine
            .within(&count, |engine| engine.integer(token))?
            .max(1);
        self.emit_name(token, &count.to_string());

        let Some(table) = self.alignments.last_mut() else {
            return Ok(());
        };
        table.has_template = false;
        let starts_row = table.column == 0;
        table.column += count as usize - 1;
        let mode = cell_mode(table.environment);

        let template = self
            .emit_columns(token, mode)?
            .into_iter()
            .next()
            .unwrap_or_default();
        let content = self.engine.argument(token)?;
        self.engine.mode = if template.holds_paragraphs && !mode.is_math() {
            Mode::InternalVertical
        } else {
            mode
        };
        let mut cell = [&template.opening(token), trim(&content)].concat();
        if self.collects(&template.before) {
            cell.push(command(token, END_OF_CELL));
        }
        if starts_row {
            cell = self.with_row_hook(token, cell);
        }
        self.engine
            .insert(&braced(token, &[cell, template.after].concat()))
    }

    /// `\omit` starts a cell without its template.
    pub fn omit(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        match self.frame.opener {
            Opener::Table => {
                self.open_cell(token, false);
                // It is the template that makes a cell a formula.
                if self.engine.mode.is_math() {
                    self.open_text_in_cell(token);
                }
            }
            // Xy-pic has one of its own.
            _ if self.engine.mode.is_math() => self.emit(command(token, r"\omit")),
            _ => {}
        }
        Ok(())
    }

    /// `\mathc@killrow` drops the row at hand, as `\kill` does.
    pub fn kill_row(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        if self.is_directly_in_cell() {
            self.close_cell(token)?;
        }
        if let (Opener::Table, Some(table)) = (self.frame.opener, self.alignments.last_mut()) {
            table.column = 0;
            self.output.truncate(table.row_start.max(self.frame.start));
        }
        Ok(())
    }
}
