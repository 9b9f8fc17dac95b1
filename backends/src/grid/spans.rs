//! Cells that span rows, or the cells beside them.
//!
//! In LaTeX such a cell only reaches over its neighbours, which may have text of their own. Here it takes their place,
//! so it stops at the first that is not blank.

use std::ops::Range;
use std::rc::Rc;

use mathc_ir::command::{Meaning, Role};
use mathc_ir::{Kind, List};

use super::markers::is_switch;
use super::{Cell, Line};

/// Gives each of the `cells` of a row the columns that it has asked for, as far as they are blank.
pub(super) fn join_columns(cells: &mut Vec<Cell<'_>>) {
    cells.dedup_by(|next, cell| {
        let joins = cell.columns.len() < cell.wanted_columns && next.is_blank();
        if joins {
            cell.columns.end = next.columns.end;
            Rc::make_mut(&mut cell.template).after = next.template.after.clone();
        }
        joins
    });
}

/// Gives each cell the rows that it has asked for, as far as they are free.
pub(super) fn join_rows(lines: &mut [Line<'_>]) {
    for index in 0..lines.len() {
        for place in 0..lines[index].cells.len() {
            if !(-1..=1).contains(&lines[index].cells[place].wanted_rows) {
                join(lines, index, place);
            }
        }
    }
}

/// Joins the cell at `place` in the line at `index` with those below it or above it.
fn join(lines: &mut [Line<'_>], index: usize, place: usize) {
    let cell = &mut lines[index].cells[place];
    let (wanted, columns) = (
        std::mem::replace(&mut cell.wanted_rows, 1),
        cell.columns.clone(),
    );
    let others = wanted.unsigned_abs() - 1;
    let is_free = |line: &&Line<'_>| is_free(line, &columns);
    let rows = if wanted > 0 {
        index
            ..index
                + 1
                + lines[index + 1..]
                    .iter()
                    .take(others)
                    .take_while(is_free)
                    .count()
    } else {
        index
            - lines[..index]
                .iter()
                .rev()
                .take(others)
                .take_while(is_free)
                .count()..index + 1
    };

    let places: Vec<_> = lines[rows.clone()]
        .iter_mut()
        .map(|line| merge(line, &columns))
        .collect();
    if rows.start < index {
        let (above, below) = lines.split_at_mut(index);
        std::mem::swap(
            &mut above[rows.start].cells[places[0]],
            &mut below[0].cells[place],
        );
    }
    let fill = lines[rows.start].cells[places[0]].fill;
    for (row, place) in rows.clone().zip(places) {
        let cell = &mut lines[row].cells[place];
        cell.rows = if row == rows.start { rows.len() } else { 0 };
        cell.fill = fill;
    }
}

/// Whether `line` is a row that has nothing in `columns`, and no cell that reaches out of them.
fn is_free(line: &Line<'_>, columns: &Range<usize>) -> bool {
    let is_outside =
        |cell: &Cell<'_>| cell.columns.end <= columns.start || cell.columns.start >= columns.end;
    let is_within =
        |cell: &Cell<'_>| cell.columns.start >= columns.start && cell.columns.end <= columns.end;
    !line.cells.is_empty()
        && line
            .cells
            .iter()
            .all(|cell| is_outside(cell) || (is_within(cell) && cell.rows == 1 && cell.is_blank()))
}

/// Makes one cell of those that `line` has or lacks in `columns`, and gives its place.
fn merge(line: &mut Line<'_>, columns: &Range<usize>) -> usize {
    line.fill_up(columns.end);

    line.cells
        .retain(|cell| !(columns.start + 1..columns.end).contains(&cell.columns.start));
    let place = line
        .cells
        .partition_point(|cell| cell.columns.start < columns.start);
    line.cells[place].columns = columns.clone();
    place
}

impl Cell<'_> {
    /// Whether it shows nothing.
    pub fn is_blank(&self) -> bool {
        !self.is_dotted && self.content.into_iter().all(is_blank)
    }
}

fn is_blank(list: List<'_>) -> bool {
    use Meaning::*;
    list.iter().all(|node| match (node.kind, node.call()) {
        (Kind::Text(text), _) => text.trim().is_empty(),
        (Kind::Group(inner), _) => is_blank(inner),
        (Kind::Math(math), _) => is_blank(math.body),
        (_, Some(call)) => match call.command.meaning {
            Text { .. } | Color | EnsureMath => is_blank(call.argument(0)),
            Invisible
            | WordSpace
            | Space(_)
            | Skip
            | DefineColor
            | Document(Role::Table(_) | Role::Align(_)) => true,
            // A strut
            Rule => call
                .literal(1)
                .length()
                .is_none_or(|width| width.amount == 0.0),
            Defined(_) => is_blank(call.body),
            _ => is_switch(node),
        },
        _ => false,
    })
}
