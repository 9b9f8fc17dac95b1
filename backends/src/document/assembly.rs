//! Gathers the pieces of all blocks into pages with their notes, the contents and the index.

use mathc_ir::document::Filling;

use super::index::{self, IndexTerm};
use super::piece::{ContentsEntry, IndexEntry, Piece};

/// A whole document, rendered. `T` is rendered text, in a backend's own form.
pub struct Assembly<'p, T> {
    /// Its pages. There is one unless the document is split at its headings.
    pub pages: Vec<Page<'p, T>>,
    /// All its headings, in order.
    pub headings: Vec<Listed<'p, ContentsEntry<T>>>,
    /// All the places that its index and its other gathered lists have, in order.
    pub index_entries: Vec<Listed<'p, IndexEntry<T>>>,
}

/// A stretch of a document that has a file of its own. It is not a sheet of paper.
pub struct Page<'p, T> {
    /// Its name, unless it is the first.
    pub name: Option<&'p str>,
    /// The text of the heading that it starts with, unless it is the first.
    pub title: Option<&'p str>,
    /// What it shows.
    pub body: Vec<PageItem<'p, T>>,
    /// The notes whose marks are on it.
    pub notes: Vec<Filled<'p, T>>,
    /// Whether the table of contents is on it.
    pub has_contents: bool,
    /// Whether the index is on it.
    pub has_index: bool,
    /// Whether another gathered list is.
    pub has_list: bool,
}

/// A stretch of a [`Page`].
pub enum PageItem<'p, T> {
    /// Running text.
    Content(Filled<'p, T>),
    /// The table of contents: [`Assembly::contents`].
    Contents {
        /// Whether it has a heading.
        has_title: bool,
    },
    /// The index: [`Assembly::index`].
    Index,
    /// The lists with these names: [`Assembly::gathered`].
    Gathered(&'p str),
    /// The place of the entry at this index of [`Assembly::index_entries`]. It shows nothing.
    Entry(usize),
}

/// Rendered text, and what any placeholders in it stand for.
pub struct Filled<'p, T> {
    /// The text.
    pub content: &'p T,
    /// One filling for each placeholder of its block. Empty unless that was a draft.
    pub fillings: &'p [Filling],
}

/// An entry of the contents or the index. A block that has one is never a draft.
pub struct Listed<'p, E> {
    /// The name of its page, unless that is the first.
    pub page: Option<&'p str>,
    /// The entry.
    pub entry: &'p E,
}

/// A heading of the table of contents, and those below it.
pub struct ContentsGroup<'a, 'p, T> {
    /// A part, or a heading of the highest level after that.
    pub heading: &'a Listed<'p, ContentsEntry<T>>,
    /// The headings of the next level.
    pub children: Vec<&'a Listed<'p, ContentsEntry<T>>>,
}

impl<'p, T> Page<'p, T> {
    fn new(name: Option<&'p str>) -> Self {
        Self {
            name,
            title: None,
            body: Vec::new(),
            notes: Vec::new(),
            has_contents: false,
            has_index: false,
            has_list: false,
        }
    }

    /// Its running text, without the contents and the index.
    pub fn content(&self) -> impl Iterator<Item = &Filled<'p, T>> {
        self.body.iter().filter_map(|item| match item {
            PageItem::Content(content) => Some(content),
            _ => None,
        })
    }

    /// As in LaTeX, a second request has no effect.
    fn add_contents(&mut self, has_title: bool) {
        if !self.has_contents {
            self.has_contents = true;
            self.body.push(PageItem::Contents { has_title });
        }
    }

    fn add_index(&mut self) {
        if !self.has_index {
            self.has_index = true;
            self.body.push(PageItem::Index);
        }
    }
}

impl<'p, T> Assembly<'p, T> {
    /// Assembles `blocks`, each with the fillings of its placeholders.
    pub(crate) fn new(blocks: impl Iterator<Item = (&'p [Piece<T>], &'p [Filling])>) -> Self {
        let mut pages = Vec::new();
        let mut headings = Vec::new();
        let mut index_entries = Vec::new();
        let mut page = Page::new(None);

        for (pieces, fillings) in blocks {
            let filled = |content| Filled { content, fillings };
            for piece in pieces {
                match piece {
                    Piece::Content(content) => page.body.push(PageItem::Content(filled(content))),
                    Piece::Note(note) => page.notes.push(filled(note)),
                    Piece::PageStart(name) => {
                        pages.push(std::mem::replace(&mut page, Page::new(Some(name))));
                    }
                    Piece::Heading(entry) => {
                        if page.name.is_some() {
                            page.title.get_or_insert(&entry.text);
                        }
                        headings.push(Listed {
                            page: page.name,
                            entry: &**entry,
                        });
                    }
                    Piece::IndexEntry(entry) => {
                        if entry.list.is_some() {
                            page.body.push(PageItem::Entry(index_entries.len()));
                        }
                        index_entries.push(Listed {
                            page: page.name,
                            entry: &**entry,
                        });
                    }
                    Piece::Gathered(names) => {
                        page.has_list = true;
                        page.body.push(PageItem::Gathered(names));
                    }
                    &Piece::Contents { has_title } => page.add_contents(has_title),
                    Piece::Index => page.add_index(),
                }
            }
        }
        pages.push(page);

        // The first page must lead to the others.
        if let [first, _, ..] = &mut pages[..] {
            first.add_contents(true);
        }
        Self {
            pages,
            headings,
            index_entries,
        }
    }

    /// The running text of all pages.
    pub fn content(&self) -> impl Iterator<Item = &'p T> {
        let all = self.pages.iter().flat_map(Page::content);
        all.map(|filled| filled.content)
    }

    /// The table of contents: any parts, and the two highest levels of the other headings.
    pub fn contents(&self) -> Vec<ContentsGroup<'_, 'p, T>> {
        let levels = self.headings.iter().map(|listed| listed.entry.level);
        let top = levels.filter(|&level| level > 0).min().unwrap_or(0);

        let mut groups = Vec::<ContentsGroup<'_, 'p, T>>::new();
        for heading in &self.headings {
            match groups.last_mut() {
                _ if heading.entry.level > top.saturating_add(1) => {}
                Some(group) if heading.entry.level > top => group.children.push(heading),
                _ => groups.push(ContentsGroup {
                    heading,
                    children: Vec::new(),
                }),
            }
        }
        groups
    }

    /// The entries of the lists with these `names`, by their indexes in [`Self::index_entries`].
    ///
    /// Those that have keys are sorted by them, and only the first with each key is given.
    pub fn gathered(&self, names: &str) -> Vec<usize> {
        let entry = |index: usize| self.index_entries[index].entry;
        let key = |index: usize| entry(index).levels.first().map_or("", |(key, _)| key);
        let is_wanted = |&index: &usize| {
            names
                .split(',')
                .any(|name| entry(index).list.as_deref() == Some(name.trim()))
        };

        let mut indexes: Vec<_> = (0..self.index_entries.len()).filter(is_wanted).collect();
        indexes.sort_by_cached_key(|&index| (key(index).to_lowercase(), key(index)));
        indexes.dedup_by(|later, earlier| !key(*later).is_empty() && key(*later) == key(*earlier));
        indexes
    }

    /// The index, sorted.
    pub fn index(&self) -> Vec<IndexTerm<'p, T>>
    where
        T: PartialEq,
    {
        index::terms(&self.index_entries)
    }
}
