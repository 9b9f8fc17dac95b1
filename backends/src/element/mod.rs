//! The tree in a uniform shape: what `--emit` prints, and what a backend outside this crate reads.

mod document;
mod tree;

use std::ops::Range;

use mathc_ir::Shape;
use pretty::{Arena, DocAllocator, DocBuilder};

pub(crate) use self::tree::of_tree;
use crate::{Backend, Input};

/// A node of the tree. The manual's page on the library lists the kinds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Element {
    /// What it is, such as `character`, `command` or `scripts`. Later releases may add kinds.
    pub kind: &'static str,
    /// Its character, name or text. Empty for a kind that has none.
    pub text: String,
    /// The bytes it came from, counted from the start of the formula or block. What a macro made
    /// has the bytes of its call.
    pub span: Range<usize>,
    /// Its parts, in the order they were written.
    pub children: Vec<Element>,
}

impl Element {
    fn to_doc<'d>(&'d self, docs: &'d Arena<'d>) -> DocBuilder<'d, Arena<'d>> {
        let head = match (self.kind, self.text.as_str()) {
            ("character", text) => return docs.text(format!("'{text}'")),
            ("command", name) if self.children.is_empty() => return docs.text(name),
            ("command", name) => name.to_owned(),
            (kind, "") => kind.to_owned(),
            (kind, text) => {
                format!(
                    "{kind} \"{}\"",
                    text.replace('"', "\\\"")
                        .replace('\n', "\\n")
                        .replace('\r', "\\r")
                )
            }
        };
        let children = docs.concat(
            self.children
                .iter()
                .map(|child| docs.line() + child.to_doc(docs)),
        );
        (docs.text(head) + children.nest(2)).parens().group()
    }
}

/// The backend that prints the tree itself, as nested lists.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dump;

impl Backend for Dump {
    fn write(&self, input: &Input<'_>) -> String {
        let (tree, docs) = (input.tree(), Arena::new());
        let end = if input.tree.shape == Shape::Block {
            "\n"
        } else {
            ""
        };
        format!("{}{end}", tree.to_doc(&docs).pretty(100))
    }

    fn writes_documents(&self) -> bool {
        true
    }
}
