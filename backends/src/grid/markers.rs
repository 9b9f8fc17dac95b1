//! The markers within cells, which colour, align, widen and divide them.

use mathc_ir::command::{Meaning, Role, TableRole};
use mathc_ir::document::Block;
use mathc_ir::{Align, Call, CellPosition, Color, ColumnWidth, Kind, List, Node};

use super::{Cell, Divider, Halves};
use crate::marks::alignment;

/// Applies the markers in the `cells` of a row, which may have a `fill`. Only in text are they sought at any depth.
pub(super) fn apply(cells: &mut [Cell<'_>], mut fill: Option<Color>, is_text: bool) {
    for cell in cells {
        if cell.width.is_some() {
            align_paragraphs(cell);
        }

        let (mut own_fill, mut column_fill) = (None, None);
        for list in cell.content {
            for_each_marker(list, is_text, &mut |role, call| match role {
                TableRole::CellColor => own_fill = call.literal(0).color(),
                TableRole::ColumnColor => column_fill = call.literal(0).color(),
                TableRole::RowColor => fill = fill.or(call.literal(0).color()),
                _ => shape(cell, role, call),
            });
        }
        cell.fill = own_fill.or(fill).or(column_fill);
    }
}

fn for_each_marker<'a>(list: List<'a>, is_deep: bool, visit: &mut dyn FnMut(TableRole, &Call<'a>)) {
    for node in list {
        match (node.kind, node.role()) {
            (_, Some(Role::Table(role))) if let Some(call) = node.call() => visit(role, &call),
            // These have markers of their own.
            (Kind::Table(_) | Kind::Inline(_), _) => {}
            (Kind::Group(inner), _) => for_each_marker(inner, is_deep, visit),
            _ if is_deep => node.for_each_list(|inner| for_each_marker(inner, is_deep, visit)),
            _ => {}
        }
    }
}

fn shape<'a>(cell: &mut Cell<'a>, role: TableRole, marker: &Call<'a>) {
    let letter = |index| marker.name(index).chars().next();
    match role {
        TableRole::RowSpan => {
            // A fraction only moves the text a little.
            cell.wanted_rows = marker
                .name(0)
                .parse()
                .map_or(1, |count: f64| count.round() as isize);
            cell.position = letter(1).and_then(CellPosition::from_letter);
        }
        TableRole::ColumnSpan => {
            cell.wanted_columns = marker
                .literal(0)
                .integer()
                .map_or(1, |count| count as usize)
        }
        TableRole::CellWidth if let Some(width) = marker.literal(0).length() => {
            cell.width = Some(ColumnWidth::Fixed(width));
        }
        TableRole::CellAlign => {
            cell.align = letter(0).and_then(Align::from_letter).unwrap_or(cell.align)
        }
        TableRole::DecimalPoint if cell.halves.is_none() => {
            divide(cell, role, Divider::DecimalPoint)
        }
        TableRole::Diagonal if cell.halves.is_none() => divide(
            cell,
            role,
            Divider::Diagonal {
                rises: marker.name(0) == "up",
            },
        ),
        _ => {}
    }
}

/// Aligns a cell of paragraphs as its `\centering` or the like says.
fn align_paragraphs(cell: &mut Cell<'_>) {
    let of = |list: List<'_>| {
        let first_paragraph = list.iter().find_map(|node| match node.block()? {
            Block::Paragraph(body) => Some(*body),
            _ => None,
        });
        alignment(first_paragraph.unwrap_or(list))
    };
    cell.align = cell
        .lists()
        .into_iter()
        .rev()
        .find_map(of)
        .unwrap_or(cell.align);
}

/// Divides `cell` at the marker that has this `role`, if nothing but groups is around that.
fn divide(cell: &mut Cell<'_>, role: TableRole, divider: Divider) {
    let [first, second] = cell.content;
    if let Some(mut lists) = halves(first, role) {
        // The second half is set by itself, so it needs the switches of the first.
        let switches = lists[0]
            .iter()
            .copied()
            .flatten()
            .filter(|node| is_switch(node));
        let switches: Vec<_> = switches.map(std::slice::from_ref).collect();
        lists[1].splice(..0, switches);
        lists[1].push(second);
        cell.halves = Some(Box::new(Halves { divider, lists }));
    }
}

fn halves<'a>(list: List<'a>, role: TableRole) -> Option<[Vec<List<'a>>; 2]> {
    list.iter().enumerate().find_map(|(index, node)| {
        let [mut before, mut after] = match node.kind {
            Kind::Group(inner) => halves(inner, role)?,
            _ if node.role() == Some(Role::Table(role)) => Default::default(),
            _ => return None,
        };
        before.insert(0, &list[..index]);
        after.push(&list[index + 1..]);
        Some([before, after])
    })
}

/// Whether `node` changes the looks of what follows it.
pub(super) fn is_switch(node: &Node<'_>) -> bool {
    node.call().is_some_and(|call| match call.command.meaning {
        Meaning::TextSwitch(_)
        | Meaning::FontSwitch(_)
        | Meaning::ColorSwitch
        | Meaning::Size(_)
        | Meaning::Style(_) => true,
        Meaning::Defined(_) => !call.body.is_empty() && call.body.iter().all(is_switch),
        _ => false,
    })
}
