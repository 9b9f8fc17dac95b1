//! The title block: the title, the authors, and where they work.

use bumpalo::Bump;

use crate::command::{Command, Meaning};
use crate::{Kind, List, Node, Span};

/// The title, authors and date as they are shown. [`Metadata`](super::Metadata) has them as data.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TitleBlock<'a> {
    /// The title.
    pub title: List<'a>,
    /// What stands below it.
    pub subtitle: List<'a>,
    /// Each author, with the marks of their affiliations and notes. One may have further lines as typed.
    pub authors: &'a [Credit<'a>],
    /// Whether a class has collected the authors, who are then separated by commas and not by space.
    pub lists_authors: bool,
    /// Each institution, with its mark.
    pub affiliations: &'a [Credit<'a>],
    /// The authors' addresses on the net, and then each note with its mark.
    pub notes: &'a [Credit<'a>],
    /// The date.
    pub date: List<'a>,
}

/// A name, an institution or a note.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Credit<'a> {
    /// What it says.
    pub text: List<'a>,
    /// What is raised after a name or before anything else, such as `1,2`. It may be empty.
    pub marks: &'a str,
    /// Whether it is a name that starts with its own comma or space, as it was typed.
    pub continues: bool,
}

impl<'a> TitleBlock<'a> {
    /// This block with each of its lists replaced by what `map` makes of it, in reading order.
    pub(super) fn map_lists(
        self,
        arena: &'a Bump,
        map: &mut dyn FnMut(List<'a>) -> List<'a>,
    ) -> Self {
        let (title, subtitle) = (map(self.title), map(self.subtitle));
        let [authors, affiliations, notes] = self.credits().map(|credits| {
            let mapped = credits.iter().map(|credit| Credit {
                text: map(credit.text),
                ..*credit
            });
            &*arena.alloc_slice_fill_iter(mapped)
        });
        Self {
            title,
            subtitle,
            authors,
            affiliations,
            notes,
            date: map(self.date),
            ..self
        }
    }

    /// Calls `visit` with each of its lists, in reading order.
    pub(super) fn for_each_list(&self, visit: &mut dyn FnMut(List<'a>)) {
        visit(self.title);
        visit(self.subtitle);
        for credit in self.credits().into_iter().flatten() {
            visit(credit.text);
        }
        visit(self.date);
    }

    fn credits(&self) -> [&'a [Credit<'a>]; 3] {
        [self.authors, self.affiliations, self.notes]
    }

    /// The authors, in the units that are set apart from each other.
    ///
    /// Bare names share one line. If any author has several lines, each is a unit of their own, or
    /// else the next name would continue the last line of the one before. Lines after the last name
    /// of a list are about all of it.
    pub fn author_units(&self) -> impl Iterator<Item = &'a [Credit<'a>]> + use<'a> {
        let others = match self.authors {
            [others @ .., _] if self.lists_authors => others,
            all => all,
        };
        let stand_apart = others.iter().any(|author| has_line_break(author.text));
        self.authors
            .chunk_by(move |_, next| next.continues || !stand_apart)
    }

    /// What stands between `author` and the one before in their unit, if anything.
    pub fn separator_before(&self, author: &Credit<'a>) -> Option<Node<'a>> {
        let kind = match (author.continues, self.lists_authors) {
            (true, _) => return None,
            (false, true) => Kind::Text(", "),
            (false, false) => Kind::Command(Command::AND),
        };
        let span = author
            .text
            .first()
            .map_or(Span::default(), |node| node.span);
        Some(Node::new(kind, span))
    }
}

fn has_line_break(list: List<'_>) -> bool {
    list.iter().any(|node| match node.kind {
        // The lines of a footnote, a formula or a table are its own.
        Kind::Inline(_) | Kind::Math(_) | Kind::Table(_) => false,
        _ => {
            let mut found = matches!(node.meaning(), Some(Meaning::NewRow));
            node.for_each_list(|inner| found = found || has_line_break(inner));
            found
        }
    })
}
