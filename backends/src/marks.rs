//! What a formula or a paragraph holds for the sake of the document around it.

use mathc_ir::command::{Meaning, Role};
use mathc_ir::document::{IndexEntry, Inline};
use mathc_ir::{Align, Kind, List, Node};

/// The anchors, footnotes and entries of the index in `list`, which is set as one box.
pub(crate) fn marks_in(list: List<'_>) -> Vec<&Inline<'_>> {
    let mut marks = Vec::new();
    collect(list, &mut marks);
    marks
}

fn collect<'a>(list: List<'a>, marks: &mut Vec<&'a Inline<'a>>) {
    for node in list {
        match node.kind {
            Kind::Character(_) | Kind::Command(_) => {}
            Kind::Inline(
                mark @ (Inline::Anchor(_) | Inline::Footnote(_) | Inline::IndexEntry(_)),
            ) => {
                marks.push(mark);
            }
            // Its argument is in the tag of its row.
            Kind::Call(call) if matches!(call.command.meaning, Meaning::Tag) => {}
            Kind::Call(call) if !call.body.is_empty() => collect(call.body, marks),
            Kind::Table(table) => {
                for row in table.rows {
                    for inner in row.cells.iter().chain(&row.tag) {
                        collect(inner, marks);
                    }
                }
            }
            _ => node.for_each_list(|inner| collect(inner, marks)),
        }
    }
}

/// The entries in `list` of those gathered lists that are shown.
pub(crate) fn list_entries(list: List<'_>) -> Vec<&IndexEntry<'_>> {
    let mut entries = Vec::new();
    for mark in marks_in(list) {
        match mark {
            Inline::IndexEntry(entry) if entry.list.is_some() && entry.anchor.is_some() => {
                entries.push(entry)
            }
            Inline::Footnote(note) => entries.extend(list_entries(note.body)),
            _ => {}
        }
    }
    entries
}

/// The alignment that the switches in a paragraph give it.
pub(crate) fn alignment(list: List<'_>) -> Option<Align> {
    let of = |node: &Node<'_>| match (node.kind, node.role()) {
        (_, Some(Role::Align(align))) => Some(align),
        (Kind::Group(inner), _) => alignment(inner),
        _ => None,
    };
    list.iter().rev().find_map(of)
}
