//! The cells of a table, which are counted against its columns.

use mathc_ir::command::{Meaning, Mode, Role};
use mathc_ir::{Call, Kind};

use super::Adapter;
use crate::tex::errors;
use crate::tex::terminal::Terminal;

impl<'a> Adapter<'_, '_, 'a> {
    pub(super) fn tab(&mut self) -> Terminal<'a> {
        if self.is_in_foreign_brackets() {
            return self.leaf(Kind::Error(self.source()));
        }
        let group = &mut self.nesting.group;
        if !matches!(group.mode, Mode::Rows(_)) || (group.opener.is_none() && group.columns == 1) {
            return self.misplaced(r"it separates cells, directly within `aligned`, `matrix` or the like; for the sign, write `\&`");
        }
        if group.cells == group.columns {
            self.reader
                .report(errors::extra_cell(self.span, group.columns, group.span));
        }
        group.cells += 1;
        self.separator(Terminal::Tab)
    }

    pub(super) fn spanning_cell(&mut self, call: Call<'a>, mode: Mode) -> Terminal<'a> {
        let at_cell_start = self.is_at_row_start() || matches!(self.previous, Some(Terminal::Tab));
        let group = &mut self.nesting.group;
        if !at_cell_start || !matches!(group.mode, Mode::Rows(_)) {
            return self.misplaced("it belongs at the very start of a cell");
        }
        group.cells += call.columns_spanned().unwrap_or(1) - 1;
        if group.cells > group.columns {
            self.reader
                .report(errors::extra_cell(self.span, group.columns, group.span));
        }
        // Its own column stands in for the table's.
        let mode = match group.mode {
            Mode::Rows(environment)
                if environment.is_text && call.command.meaning == Meaning::MultiColumn =>
            {
                if environment.is_text_column(call.values, 0) {
                    Mode::Text
                } else {
                    Mode::Math
                }
            }
            _ => mode,
        };
        self.head(call, mode)
    }

    pub(super) fn is_at_row_start(&self) -> bool {
        match self.previous {
            Some(Terminal::Leaf(node)) => match node.meaning() {
                // A marker comes after the definitions of the colours that it names.
                Some(Meaning::HorizontalRule { .. } | Meaning::DefineColor) => true,
                Some(Meaning::Document(Role::Table(role))) => role.stands_between_rows(),
                _ => false,
            },
            previous => matches!(
                previous,
                None | Some(Terminal::Begin(_) | Terminal::OpenRows(_) | Terminal::NewRow(_))
            ),
        }
    }
}
