//! Tables of text.

mod looks;

use mathc_ir::{List, Shape, Table};

use self::looks::{
    Looks, cell_looks, frame_looks, level_rules, row_looks, table_looks, upright_rules,
};
use super::writer::Writer;
use crate::grid::{Cell, Divider, Grid, Halves, Piece, Settings};
use crate::markup::Markup;

impl<'a> Writer<'_, 'a> {
    pub fn tabular(&mut self, table: &Table<'a>) {
        let mut grid = Grid::new(table, Settings::TEXT);
        for line in grid.lines.iter_mut().filter(|line| !line.cells.is_empty()) {
            line.fill_up(grid.columns);
        }

        self.start_tag("div", &frame_looks(table, &grid)).raw(">");
        self.start_tag("table", &table_looks(grid.settings))
            .raw(">\n");
        for (index, line) in grid.lines.iter().enumerate() {
            if !line.cells.is_empty() {
                self.start_tag("tr", &row_looks(&grid, index)).raw(">");
                for cell in line.cells.iter().filter(|cell| !cell.is_covered()) {
                    self.cell(&grid, index, cell);
                }
                self.out.raw("</tr>\n");
            }
        }
        self.out.raw("</table></div>");
    }

    /// Writes the start of an element, but for its `>`.
    fn start_tag(&mut self, name: &str, looks: &Looks) -> &mut Markup {
        self.out.raw("<").raw(name);
        for (attribute, value) in [
            ("class", looks.classes.join(" ")),
            ("style", looks.style.join(";")),
        ] {
            if !value.is_empty() {
                self.out
                    .raw(" ")
                    .raw(attribute)
                    .raw("=\"")
                    .raw(&value)
                    .raw("\"");
            }
        }
        &mut self.out
    }

    /// Writes `cell`, which is in the line at `index`.
    fn cell(&mut self, grid: &Grid<'a>, index: usize, cell: &Cell<'a>) {
        let line = &grid.lines[index];
        let mut looks = cell_looks(line, cell);
        level_rules(&mut looks, grid, index, cell);
        upright_rules(&mut looks, line, cell);

        self.start_tag("td", &looks);
        for (attribute, count) in [
            (" colspan=\"", cell.columns.len()),
            (" rowspan=\"", cell.rows),
        ] {
            if count > 1 {
                self.out.raw(attribute).integer(count).raw("\"");
            }
        }
        self.out.raw(">");

        self.inserts(&cell.template.before);
        match &cell.halves {
            Some(halves) => self.halves(grid, cell, halves),
            None => self.cell_content(cell, &cell.lists()),
        }
        self.inserts(&cell.template.after);
        self.out.raw("</td>");
    }

    fn inserts(&mut self, pieces: &[Piece<'a>]) {
        pieces
            .iter()
            .filter_map(Piece::insert)
            .for_each(|list| self.inline(list));
    }

    fn cell_content(&mut self, cell: &Cell<'a>, lists: &[List<'a>]) {
        self.scoped(|writer| {
            for &list in lists.iter().filter(|list| !list.is_empty()) {
                if !cell.template.is_text {
                    writer.formula(list, Shape::Inline);
                } else if list.iter().any(|node| node.block().is_some()) {
                    writer.blocks(list);
                } else {
                    writer.nodes(list);
                }
            }
        });
    }

    fn halves(&mut self, grid: &Grid<'a>, cell: &Cell<'a>, halves: &Halves<'a>) {
        if halves.divider == Divider::DecimalPoint {
            let sides = ["whole", "decimals"]
                .into_iter()
                .zip(grid.decimal_widths(cell.columns.start));
            for ((class, width), lists) in sides.zip(&halves.lists) {
                // The width is an estimate, and a number may be bold.
                let mut looks = Looks {
                    classes: vec![class],
                    ..Looks::default()
                };
                looks.length("min-width", width * 1.15);
                self.start_tag("span", &looks).raw(">");
                self.cell_content(cell, lists);
                self.out.raw("</span>");
            }
            return;
        }

        self.out.raw(r#"<div class="halves">"#);
        for lists in &halves.lists {
            self.out.raw("<div>");
            self.cell_content(cell, lists);
            self.out.raw("</div> ");
        }
        self.out.raw("</div>");
    }
}
