//! What a block is rendered to.

use mathc_ir::List;
use mathc_ir::document::{self, Deferred, RangeEnd};

use crate::text::plain;

/// A piece of a rendered block. `T` is rendered text, in a backend's own form.
#[derive(Debug, PartialEq)]
pub enum Piece<T> {
    /// A stretch of the running text.
    Content(T),
    /// A note, for the end of the page. A backend that sets notes among its lines has none of these.
    Note(T),
    /// A page of this name starts.
    PageStart(Box<str>),
    /// A heading for the contents. The heading itself is a part of the running text.
    Heading(Box<ContentsEntry<T>>),
    /// A place for the index, or for another gathered list.
    IndexEntry(Box<IndexEntry<T>>),
    /// The place of the table of contents.
    Contents {
        /// Whether it has a heading.
        has_title: bool,
    },
    /// The place of the index.
    Index,
    /// The place of the entries of some lists, whose names are separated by commas.
    Gathered(Box<str>),
}

/// A heading, as the contents list it.
#[derive(Debug, PartialEq)]
pub struct ContentsEntry<T> {
    /// 0 for a part, 1 for a chapter, and so on.
    pub level: u32,
    /// The name of its anchor, if it has one.
    pub anchor: Option<String>,
    /// Its number and title, without links or notes.
    pub label: T,
    /// The same as plain text.
    pub text: String,
}

impl<T> ContentsEntry<T> {
    /// The entry for `heading`, which shows `label`.
    pub fn new(heading: &document::Heading<'_>, label: T) -> Self {
        let text = format!("{} {}", plain(heading.numbering), plain(heading.body));
        Self {
            level: heading.level,
            anchor: heading.anchor.and_then(Deferred::known).map(str::to_owned),
            label,
            text: text.trim().to_owned(),
        }
    }
}

/// A place that the index has, or another gathered list.
#[derive(Debug, PartialEq)]
pub struct IndexEntry<T> {
    /// The name of its list, unless that is the index.
    pub list: Option<String>,
    /// For its term and each subterm, what that sorts by and what it shows.
    pub levels: Vec<(String, T)>,
    /// The other entry that it refers to, if it does not refer to its own place.
    pub see: Option<T>,
    /// In the index how its place is shown, if not plainly. In another list, what follows its label.
    pub text: Option<T>,
    /// Which end of a range of places it is, if any.
    pub range: Option<RangeEnd>,
    /// The number of its section.
    pub section: String,
    /// The name of its anchor.
    pub anchor: String,
}

impl<T> IndexEntry<T> {
    /// Whether it is sorted, as in a glossary. Its list then explains it, and does not lead to it.
    pub fn is_term(&self) -> bool {
        self.levels.first().is_some_and(|(key, _)| !key.is_empty())
    }

    /// `entry` with its texts as `render` gives them, unless the document does not show its list.
    pub fn new<'a>(
        entry: &document::IndexEntry<'a>,
        mut render: impl FnMut(List<'a>) -> T,
    ) -> Option<Self> {
        let anchor = entry.anchor?.known()?.to_owned();
        let levels = entry.levels.iter();
        Some(Self {
            levels: levels
                .map(|level| (level.key.to_owned(), render(level.text)))
                .collect(),
            see: (!entry.see.is_empty()).then(|| render(entry.see)),
            text: (!entry.text.is_empty()).then(|| render(entry.text)),
            list: entry.list.map(str::to_owned),
            range: entry.range,
            section: entry.section.to_owned(),
            anchor,
        })
    }
}
