//! What a list holds for the sake of the document round it.

use mathc_ir::command::{Meaning, Role};
use mathc_ir::{Align, Kind, List, Node};

/// Finds the anchors, footnotes and entries of the index in a formula.
pub(crate) fn collect_marks<'a>(list: List<'a>, marks: &mut Vec<(&'a mathc_ir::Call<'a>, Role)>) {
    for node in list {
        match node.kind {
            Kind::Character(_) | Kind::Command(_) => {}
            Kind::Call(call) => match call.command.meaning {
                Meaning::Document(role @ (Role::Anchor | Role::Footnote | Role::IndexEntry)) => {
                    marks.push((call, role))
                }
                Meaning::Tag => {}
                _ if !call.body.is_empty() => collect_marks(call.body, marks),
                _ => node.for_each_list(|inner| collect_marks(inner, marks)),
            },
            Kind::Table(table) => {
                table
                    .rows
                    .iter()
                    .flat_map(|row| row.cells.iter().chain(&row.tag))
                    .for_each(|inner| collect_marks(inner, marks));
            }
            _ => node.for_each_list(|inner| collect_marks(inner, marks)),
        }
    }
}

/// The alignment that the switches at the start of a paragraph give it.
pub(crate) fn alignment(list: List<'_>) -> Option<Align> {
    let of = |node: &Node<'_>| match (node.kind, node.role()) {
        (_, Some(Role::Align(align))) => Some(align),
        (Kind::Group(inner), _) => alignment(inner),
        _ => None,
    };
    list.iter().rev().find_map(of)
}
