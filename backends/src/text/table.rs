//! Tables as text: a line for each row, with tabs between its cells. A matrix stays on one line.

use mathc_ir::{Node, Table};

use super::Writer;
use crate::grid::{Above, Grid, Line, Piece, Settings};

impl Writer {
    pub(super) fn table(&mut self, table: &Table<'_>) {
        let environment = table.environment;
        let [between_cells, between_rows] = match (environment.is_display, environment.is_text) {
            (true, _) => [" ", "\n"],
            (_, true) => ["\t", "\n"],
            _ => [", ", "; "],
        };
        let grid = Grid::new(table, Settings::USUAL);

        let mut rows = Vec::new();
        for line in &grid.lines {
            for above in &line.above {
                if let Above::Text(text) = above {
                    rows.push(self.part(text));
                }
            }
            let mut row = self.row(line, between_cells, environment.is_text && grid.columns > 1);
            if !environment.is_display && !environment.is_text {
                row = row.trim_start().to_owned();
            }
            if let Some(tag) = line.tag {
                row += &format!("    {}", self.part(tag));
            }
            rows.push(row);
        }
        rows.retain(|row| !row.is_empty());

        // Two tables side by side, or a table and a word, must not run together.
        let space = if environment.is_text { " " } else { "" };
        let [open, close] = environment.delimiters.unwrap_or_default();
        self.push(space);
        self.out.extend(
            open.into_iter()
                .chain(rows.join(between_rows).chars())
                .chain(close),
        );
        self.push(space);
    }

    /// The cells of `line`. If it `is_one_line`, their own lines are joined, so that each stays in its column.
    fn row(&mut self, line: &Line<'_>, between_cells: &str, is_one_line: bool) -> String {
        let (mut row, mut separator) = (String::new(), "");
        for cell in &line.cells {
            let [before, after] = [&cell.template.before, &cell.template.after]
                .map(|pieces| self.part(&inserts(pieces)));
            let mut content = self.part(&cell.lists().concat());
            if is_one_line {
                content = content
                    .split_ascii_whitespace()
                    .collect::<Vec<_>>()
                    .join(" ");
            }

            let continues = cell.template.continues && !separator.is_empty();
            row.extend([
                if continues { " " } else { separator },
                &before,
                &content,
                &after,
            ]);
            separator = if after.is_empty() { between_cells } else { "" };
        }
        row
    }
}

fn inserts<'a>(pieces: &[Piece<'a>]) -> Vec<Node<'a>> {
    pieces
        .iter()
        .filter_map(Piece::insert)
        .flatten()
        .copied()
        .collect()
}
