//! What a document has within a line, besides text and formulas.

use bumpalo::Bump;

use super::{Anchor, Deferred, Image, Placeholder, Target};
use crate::command::Role;
use crate::{Kind, List, Node, Span};

/// A part of a document that stands within a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inline<'a> {
    /// A place that links can reach. It shows nothing.
    Anchor(Anchor<'a>),
    /// A link to such a place.
    Link(Link<'a>),
    /// In a draft, a text that is not known yet, such as the number of a theorem.
    Placeholder(Placeholder),
    /// A footnote, at the place of its mark.
    Footnote(Footnote<'a>),
    /// A place that the index or another gathered list has. It shows nothing.
    IndexEntry(IndexEntry<'a>),
    /// An image from a file.
    Image(Image<'a>),
}

/// A link within a document, or to another one of the same project.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link<'a> {
    /// Where it leads.
    pub target: Deferred<Target<&'a str>>,
    /// What it shows.
    pub body: List<'a>,
}

/// A footnote.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Footnote<'a> {
    /// Its number or sign.
    pub mark: List<'a>,
    /// Whether that is shown here too. If not, `\footnotemark` shows it elsewhere.
    pub shows_mark: bool,
    /// Its blocks. The note of a formula is bare text.
    pub body: List<'a>,
    /// The anchor of the note, once it is numbered.
    pub anchor: Option<Anchor<'a>>,
}

/// A place that the index has, or another list that is gathered from the whole document.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct IndexEntry<'a> {
    /// The name of its list, such as `lof` for figures, unless that is the index.
    pub list: Option<&'a str>,
    /// The term and up to two subterms. There is at least one level.
    pub levels: &'a [IndexLevel<'a>],
    /// What the index shows in place of a link, such as "see group". Usually empty.
    pub see: List<'a>,
    /// What follows its term: in the index how its place is shown, and in another list a caption or the like.
    pub text: List<'a>,
    /// Which end of a range of places it is, if any.
    pub range: Option<RangeEnd>,
    /// Its anchor, once it is numbered, unless the document does not show its list.
    pub anchor: Option<Anchor<'a>>,
    /// The number of the section that it is in, once it is numbered.
    pub section: &'a str,
}

/// An end of a range of places in the index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RangeEnd {
    /// Its start.
    First,
    /// Its end.
    Last,
}

/// A term or subterm of an [`IndexEntry`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct IndexLevel<'a> {
    /// What it sorts by.
    pub key: &'a str,
    /// What it shows.
    pub text: List<'a>,
}

impl<'a> Inline<'a> {
    /// This with each of its lists replaced by what `map` makes of it, in reading order.
    pub fn map_lists(mut self, arena: &'a Bump, mut map: impl FnMut(List<'a>) -> List<'a>) -> Self {
        match &mut self {
            Self::Link(link) => link.body = map(link.body),
            Self::Footnote(note) => {
                note.mark = map(note.mark);
                note.body = map(note.body);
            }
            Self::IndexEntry(entry) => {
                let levels = entry.levels.iter().map(|level| IndexLevel {
                    text: map(level.text),
                    ..*level
                });
                entry.levels = arena.alloc_slice_fill_iter(levels);
                entry.see = map(entry.see);
                entry.text = map(entry.text);
            }
            Self::Anchor(_) | Self::Placeholder(_) | Self::Image(_) => {}
        }
        self
    }

    /// Calls `visit` with each of its lists, in reading order.
    pub fn for_each_list(&self, mut visit: impl FnMut(List<'a>)) {
        match self {
            Self::Link(link) => visit(link.body),
            Self::Footnote(note) => {
                visit(note.mark);
                visit(note.body);
            }
            Self::IndexEntry(entry) => {
                entry.levels.iter().for_each(|level| visit(level.text));
                visit(entry.see);
                visit(entry.text);
            }
            Self::Anchor(_) | Self::Placeholder(_) | Self::Image(_) => {}
        }
    }

    /// This as a node at `span`.
    pub fn into_node(self, span: Span, arena: &'a Bump) -> Node<'a> {
        Node::new(Kind::Inline(arena.alloc(self)), span)
    }
}

/// The anchor of the thing whose head, label or mark is `list`.
pub fn anchor_in<'a>(list: List<'a>) -> Option<Anchor<'a>> {
    list.iter().find_map(|node| match (node.kind, node.role()) {
        (Kind::Inline(Inline::Anchor(anchor)), _) => Some(*anchor),
        (Kind::Call(call), Some(Role::Target | Role::BibliographyItem)) => anchor_in(call.body),
        _ => None,
    })
}
