//! What can be cited: the entries of a document's bibliographies, and what is known of each.

use rustc_hash::FxHashMap;

use crate::number::event::{Item, WorkPart};
use crate::number::numbering::Found;

#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::number) struct Work {
    /// Its number, or a label such as `Knu84`.
    pub label: String,
    /// Its authors as they are usually cited, and as a command with a star cites them.
    pub authors: String,
    pub all_authors: String,
    pub year: String,
    /// What tells it from others with the same authors and year.
    pub letter: String,
    pub title: String,
    pub has_quoted_title: bool,
    pub date: String,
    /// Its place in the order of its list.
    pub rank: usize,
    /// Whether its label gives its authors and year, as natbib needs it to.
    pub has_author_year_label: bool,
    /// Whether nothing else by its authors is cited.
    pub is_only_work: bool,
    /// The key that it is another name for.
    alias_of: Option<String>,
    /// Where it is listed, if it is.
    pub place: Option<Found>,
}

impl Work {
    /// What stands for the unknown `key`.
    pub fn unknown(key: &str) -> Self {
        Self {
            label: format!("{key}?"),
            authors: format!("{key}?"),
            rank: usize::MAX,
            ..Self::default()
        }
    }
}

/// The works of a document. A *scope* is a part of it with a bibliography of its own, and is empty for the whole.
#[derive(Debug, Default, PartialEq)]
pub(in crate::number) struct Works {
    all: Vec<Work>,
    /// The index of each, by its scope and key.
    exact: FxHashMap<(String, String), usize>,
    /// And by its key in lower case alone, since BibTeX ignores case, and a part may cite from the list of the whole.
    loose: FxHashMap<String, usize>,
    /// The style and the fixed words of biblatex, if the document's lists are of its making.
    pub biblatex: FxHashMap<String, String>,
}

impl Works {
    fn entry(&mut self, scope: &str, key: &str) -> (usize, &mut Work) {
        let next = self.all.len();
        let index = *self
            .exact
            .entry((scope.to_owned(), key.to_owned()))
            .or_insert(next);
        if index == next {
            self.all.push(Work {
                rank: next,
                ..Work::default()
            });
            self.loose.insert(key.to_ascii_lowercase(), index);
        }
        (index, &mut self.all[index])
    }

    /// Notes an entry of a list, and gives the index of its work.
    pub fn add_item(&mut self, item: &Item) -> usize {
        let (index, work) = self.entry(&item.scope, &item.key);
        if !item.label.is_empty() {
            work.label.clone_from(&item.label);
        }
        if !item.authors.is_empty() {
            let (year, letter) = split_year(&item.year);
            (work.year, work.letter) = (year.to_owned(), letter.to_owned());
            work.authors.clone_from(&item.authors);
            work.has_author_year_label = true;
        }
        index
    }

    pub fn add_part(
        &mut self,
        WorkPart {
            scope,
            key,
            part,
            text,
        }: &WorkPart,
    ) {
        let text = text.clone();
        if key.is_empty() {
            self.biblatex.insert(part.clone(), text);
            return;
        }

        let (_, work) = self.entry(scope, key);
        match part.as_str() {
            "label" => work.label = text,
            "authors" => work.authors = text,
            "all authors" => work.all_authors = text,
            "year" => {
                let (year, letter) = split_year(&text);
                (work.year, work.letter) = (year.to_owned(), letter.to_owned());
            }
            "letter" => work.letter = text,
            "title" | "quoted title" => {
                (work.title, work.has_quoted_title) = (text, part != "title")
            }
            "date" => work.date = text,
            "rank" => work.rank = text.parse().unwrap_or(work.rank),
            "by author" => work.has_author_year_label = true,
            "only work" => work.is_only_work = true,
            "alias" => work.alias_of = Some(text),
            _ => {}
        }
    }

    pub fn set_place(&mut self, index: usize, place: Found) {
        self.all[index].place = Some(place);
    }

    /// The work that `key` cites within `scope`, and its index.
    pub fn find(&self, scope: &str, key: &str) -> Option<(usize, &Work)> {
        let index = |key: &str| {
            let exact = |scope: &str| self.exact.get(&(scope.to_owned(), key.to_owned()));
            exact(scope)
                .or_else(|| exact(""))
                .or_else(|| self.loose.get(&key.to_ascii_lowercase()))
                .copied()
        };

        let own = index(key)?;
        let meant = self.all[own].alias_of.as_deref().map_or(Some(own), index)?;
        Some((meant, &self.all[meant]))
    }
}

/// `2010` and `a` for `2010a`.
fn split_year(date: &str) -> (&str, &str) {
    match date.split_at_checked(4) {
        Some((year, letter))
            if year.bytes().all(|byte| byte.is_ascii_digit())
                && letter.bytes().all(|byte| byte.is_ascii_lowercase()) =>
        {
            (year, letter)
        }
        _ => (date, ""),
    }
}
