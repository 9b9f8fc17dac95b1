//! Writes documents through a [`Backend`], which gives a text for each block.

use std::sync::Arc;

use mathc_ir::document::{self, Block};
use mathc_ir::{Diagnostics, Kind, List, Node, Span, Tree};

use super::{
    Assembly, Capabilities, DocumentBackend, DocumentInfo, Finished, IndexEntry, PageItem, Piece,
};
use crate::marks::list_entries;
use crate::{Backend, Input};

/// The document backend whose one file is the texts that a [`Backend`] writes for the blocks.
pub struct Concatenated(pub Arc<dyn Backend>);

impl Concatenated {
    /// Writes `nodes`, which are from `block`.
    fn write_part<'a>(&self, block: &Input<'a>, nodes: List<'a>) -> String {
        let part = Input::new(
            Tree {
                nodes,
                ..block.tree
            },
            block.context,
        );
        let text = self.0.write(&part);
        block
            .diagnostics
            .borrow_mut()
            .extend(part.diagnostics.into_inner());
        text
    }

    fn write_line<'a>(&self, block: &Input<'a>, entry: &document::IndexEntry<'a>) -> String {
        let (arena, span) = (block.context.arena, Span::default());
        let label = entry.levels.first().map_or(&[][..], |level| level.text);
        let line = [Kind::Group(label), Kind::Text(" "), Kind::Group(entry.text)]
            .map(|kind| Node::new(kind, span));
        self.write_part(
            block,
            arena.alloc([Block::Paragraph(arena.alloc(line)).into_node(span, arena)]),
        )
    }
}

/// The names of the lists that `node` shows, at any depth.
fn gathered_in<'a>(node: &Node<'a>) -> Vec<&'a str> {
    match node.block() {
        Some(Block::Gathered(names)) => vec![names],
        Some(block) => {
            let mut names = Vec::new();
            block.for_each_list(|list| names.extend(list.iter().flat_map(gathered_in)));
            names
        }
        None => Vec::new(),
    }
}

impl DocumentBackend for Concatenated {
    type Content = String;

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            writes_documents: self.0.writes_documents(),
            ..Capabilities::default()
        }
    }

    fn render(&self, block: &Input<'_>) -> Vec<Piece<String>> {
        let mut pieces = Vec::new();
        for nodes in block
            .tree
            .nodes
            .split_inclusive(|node| !gathered_in(node).is_empty())
        {
            pieces.push(Piece::Content(self.write_part(block, nodes)));
            let lists = nodes.last().map(gathered_in).into_iter().flatten();
            pieces.extend(lists.map(|names| Piece::Gathered(names.into())));
        }
        if pieces.is_empty() {
            pieces.push(Piece::Content(self.0.write(block)));
        }

        // Each entry of a gathered list is written as a paragraph: its label, and then its text.
        for entry in list_entries(block.tree.nodes) {
            let line = self.write_line(block, entry);
            let listed = IndexEntry::new(
                &document::IndexEntry {
                    text: &[],
                    ..*entry
                },
                |_| line.clone(),
            );
            pieces.extend(listed.map(Box::new).map(Piece::IndexEntry));
        }
        pieces
    }

    fn finish(
        &self,
        assembly: &Assembly<'_, String>,
        document: &DocumentInfo<'_>,
        _: &mut Diagnostics,
    ) -> Finished {
        let mut text = String::new();
        for item in assembly.pages.iter().flat_map(|page| &page.body) {
            match item {
                PageItem::Content(filled) => text += filled.content,
                PageItem::Gathered(names) => {
                    let entries = assembly
                        .gathered(names)
                        .into_iter()
                        .map(|index| assembly.index_entries[index].entry);
                    text.extend(
                        entries
                            .flat_map(|entry| &entry.levels)
                            .map(|(_, line)| line.as_str()),
                    );
                }
                PageItem::Contents { .. } | PageItem::Index | PageItem::Entry(_) => {}
            }
        }

        // The last block has no other to stand apart from.
        if text.ends_with("\n\n") {
            text.pop();
        }
        Finished {
            files: vec![document.file("", text)],
            travel: None,
        }
    }
}
