//! Tables of text.

use mathc_ir::command::Role;
use mathc_ir::{Align, Shape, Table};

use super::writer::Writer;
use crate::grid::{Above, Cell, Grid, Piece, Settings};

impl<'a> Writer<'_, 'a> {
    pub fn tabular(&mut self, table: &Table<'a>) {
        let grid = Grid::new(table, Settings::USUAL);
        self.out.raw("<div class=\"table\"><table>\n");
        for (index, line) in grid
            .lines
            .iter()
            .enumerate()
            .filter(|(_, line)| !line.cells.is_empty())
        {
            let below = grid
                .lines
                .get(index + 1)
                .filter(|next| next.cells.is_empty())
                .map_or(&[][..], |next| &next.above);
            self.out.raw("<tr>");
            line.cells
                .iter()
                .for_each(|cell| self.cell(cell, [&line.above, below]));
            let filled = line.cells.last().map_or(0, |cell| cell.columns.end);
            (filled..grid.columns).for_each(|column| {
                _ = self
                    .out
                    .raw(r#"<td class=""#)
                    .raw(&rules([&line.above, below], column))
                    .raw(r#""></td>"#)
            });
            self.out.raw("</tr>\n");
        }
        self.out.raw("</table></div>");
    }

    fn cell(&mut self, cell: &Cell<'a>, above_and_below: [&[Above<'a>]; 2]) {
        let template = &cell.template;
        let has_rule = |pieces: &[Piece<'_>]| {
            pieces
                .iter()
                .any(|piece| matches!(piece, Piece::Rule { .. }))
        };
        let align = template.prefix.iter().find_map(|node| {
            if let Role::Align(align) = node.role()? {
                Some(align)
            } else {
                None
            }
        });
        self.out
            .raw(r#"<td class=""#)
            .raw(match align.unwrap_or(cell.align) {
                Align::Left => "left",
                Align::Center => "center",
                Align::Right => "right",
            });
        self.out.raw(&rules(above_and_below, cell.columns.start));
        self.out
            .raw(if has_rule(&template.before) {
                " rule-left"
            } else {
                ""
            })
            .raw(if has_rule(&template.after) {
                " rule-right"
            } else {
                ""
            });
        if template.min_width.amount > 0.0 {
            self.out
                .raw(r#"" style="width:"#)
                .fixed(template.min_width.in_em(), 10)
                .raw("em");
        }
        if cell.columns.len() > 1 {
            self.out.raw(r#"" colspan=""#).integer(cell.columns.len());
        }
        self.out.raw(r#"">"#);
        let inserts = |writer: &mut Self, pieces: &[Piece<'a>]| {
            for piece in pieces {
                if let Piece::Insert(list) = piece {
                    writer.inline(list);
                }
            }
        };
        inserts(self, &template.before);
        self.scoped(|writer| {
            for list in cell.lists().into_iter().filter(|list| !list.is_empty()) {
                if !template.is_text {
                    writer.formula(list, Shape::Inline);
                } else if list.iter().any(|node| node.block().is_some()) {
                    writer.blocks(list);
                } else {
                    writer.nodes(list);
                }
            }
        });
        inserts(self, &template.after);
        self.out.raw("</td>");
    }
}

/// The classes for the rules that cross `column`.
fn rules(above_and_below: [&[Above<'_>]; 2], column: usize) -> String {
    let crosses = |above: &Above<'_>| matches!(above, Above::Rule { columns, .. } if columns.as_ref().is_none_or(|columns| columns.contains(&column)));
    above_and_below
        .into_iter()
        .zip([" rule-top", " rule-bottom"])
        .filter(|(rules, _)| rules.iter().any(crosses))
        .map(|(_, class)| class)
        .collect()
}
