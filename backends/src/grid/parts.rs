//! Some of a table's columns, as a table of their own.

use std::ops::Range;

use super::{Above, Cell, Grid, Line, Rule, decimal_widths};

impl Grid<'_> {
    /// The table that has only these `columns`. A cell or rule that reaches out of them is cut short.
    pub fn part(&self, columns: &Range<usize>) -> Self {
        let lines: Vec<_> = self.lines.iter().map(|line| line.part(columns)).collect();
        Self {
            decimal_widths: decimal_widths(&lines, columns.len()),
            lines,
            columns: columns.len(),
            settings: self.settings,
            width: self.width,
        }
    }
}

impl<'a> Line<'a> {
    fn part(&self, columns: &Range<usize>) -> Self {
        let above = self.above.iter().filter_map(|above| match above {
            Above::Rule(rule) if let Some(crossed) = &rule.columns => Some(Above::Rule(Rule {
                columns: Some(within(crossed, columns)?),
                ..rule.clone()
            })),
            _ => Some(above.clone()),
        });

        let cut = |cell: &Cell<'a>| {
            Some(Cell {
                columns: within(&cell.columns, columns)?,
                ..cell.clone()
            })
        };
        let mut cells: Vec<_> = self.cells.iter().filter_map(cut).collect();
        // A row that ends early keeps its place, so that the rows of all parts match.
        if cells.is_empty() && !self.cells.is_empty() {
            cells.push(Cell::missing(0));
        }

        Self {
            above: above.collect(),
            cells,
            ..*self
        }
    }
}

/// Those of `columns` that lie in `part`, counted from its start.
fn within(columns: &Range<usize>, part: &Range<usize>) -> Option<Range<usize>> {
    let (start, end) = (columns.start.max(part.start), columns.end.min(part.end));
    (start < end).then(|| start - part.start..end - part.start)
}
