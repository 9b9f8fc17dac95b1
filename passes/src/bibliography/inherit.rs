//! What an entry takes from others: by `crossref`, by `xdata`, and as a `@set`.

use mathc_ir::{Code, Diagnostic};
use rustc_hash::{FxHashMap, FxHashSet};

use super::entry::Entry;
use super::entry::Field::{self, *};
use super::select::Manner;
use super::text::Rules;
use super::values::{MAX_TOTAL, in_file};

/// How many generations are followed. This also ends a cycle.
const MAX_DEPTH: usize = 5;

/// The fields that belong to one entry alone.
const OWN: [Field; 5] = [Crossref, XData, Ids, EntrySet, Shorthand];
/// Those that Biber keeps from a child too.
const PARENTS_OWN: [Field; 7] = [
    Label,
    Options,
    Presort,
    SortKey,
    ShortTitle,
    SortTitle,
    EntrySubtype,
];

/// The entries that one names, by their indexes.
pub(super) struct Lineage {
    pub parent: Option<usize>,
    pub data: Vec<usize>,
    pub members: Vec<usize>,
}

pub(super) struct Inheritance<'a, 'i> {
    /// The entries that are needed, as they are written.
    pub entries: Vec<Option<Entry<'a>>>,
    pub lineages: &'i FxHashMap<usize, Lineage>,
    pub manner: Manner,
    /// How much text has been copied.
    pub copied: usize,
    pub diagnostics: &'i mut Vec<Diagnostic>,
}

impl<'a> Inheritance<'a, '_> {
    /// The entries at the indexes `listed`, with all that they inherit. Each keeps its `crossref` only if that is listed too.
    pub fn complete(mut self, listed: &[usize]) -> Vec<Entry<'a>> {
        let lineages = self.lineages;
        let named = lineages.values();
        let named: FxHashSet<_> = named
            .flat_map(|lineage| {
                lineage
                    .parent
                    .iter()
                    .chain(&lineage.data)
                    .chain(&lineage.members)
            })
            .collect();
        let is_listed: FxHashSet<_> = listed.iter().collect();

        let mut completed = Vec::with_capacity(listed.len());
        for index in listed {
            // Most entries are needed once, and so need no copy.
            let entry = match named.contains(index) {
                true => self.entries[*index].clone(),
                false => self.entries[*index].take(),
            };
            let Some(mut entry) = entry else { continue };
            self.inherit(&mut entry, *index, 0);

            if entry.has(Crossref) {
                let parent = lineages[index]
                    .parent
                    .filter(|parent| is_listed.contains(parent));
                let parent = parent.and_then(|parent| self.entries[parent].as_ref());
                entry.set(Crossref, parent.map_or("", |parent| parent.key));
            }
            completed.push(entry);
        }
        completed
    }

    /// A copy of the entry at `index`, with what it inherits, for its `heir`.
    fn ancestor(&mut self, index: usize, depth: usize, heir: &Entry<'a>) -> Option<Entry<'a>> {
        if self.copied > MAX_TOTAL {
            let error = Diagnostic::error(Code::Limit, heir.span, "entries inherit too much text");
            let error = error.note("shorten the fields of the entry that they refer to");
            self.diagnostics.push(in_file(error, heir.file));
            return None;
        }

        let mut entry = self.entries[index].clone()?;
        let others = entry
            .others
            .iter()
            .map(|(name, value)| name.len() + value.len());
        let sizes = entry
            .values
            .iter()
            .map(|(_, value)| value.len())
            .chain(others);
        self.copied += size_of::<Entry<'_>>() + sizes.sum::<usize>();
        if depth < MAX_DEPTH
            && !matches!(
                self.manner,
                Manner::Bibtex {
                    rules: Rules::Pedantic,
                    ..
                }
            )
        {
            self.inherit(&mut entry, index, depth + 1);
        }
        Some(entry)
    }

    fn inherit(&mut self, entry: &mut Entry<'a>, index: usize, depth: usize) {
        let Lineage {
            parent,
            data,
            members,
        } = &self.lineages[&index];
        for &index in data {
            match self.ancestor(index, depth, entry) {
                Some(data) => take_fields(entry, &data, Some),
                None => return,
            }
        }

        for &index in members {
            match self.ancestor(index, depth, entry) {
                Some(member) => entry.members.push(member),
                None => return,
            }
        }
        if let Some(first) = entry.members.first().cloned() {
            take_fields(entry, &first, Some);
        }

        let Some(parent) = parent.and_then(|parent| self.ancestor(parent, depth, entry)) else {
            return;
        };
        match self.manner {
            Manner::Biber => {
                if parent.kind.ends_with("book") && entry.kind != "book" {
                    entry.provide(BookAuthor, parent[Author].to_owned());
                }
                let titles = titles_from(&parent.kind, &entry.kind);
                take_fields(entry, &parent, |field| match field {
                    Title => Some(titles[0]),
                    Subtitle => Some(titles[1]),
                    TitleAddon => Some(titles[2]),
                    _ => Some(field).filter(|field| !PARENTS_OWN.contains(field)),
                });
            }
            Manner::Bibtex { rules, .. } => {
                take_fields(entry, &parent, Some);
                if rules == Rules::Improved {
                    entry.provide(BookTitle, parent[Title].to_owned());
                }
            }
        }
    }
}

/// Gives `entry` each field of `other` that it does not have, even empty, under the name that `rename` gives.
fn take_fields<'a>(
    entry: &mut Entry<'a>,
    other: &Entry<'a>,
    rename: impl Fn(Field) -> Option<Field>,
) {
    for (field, value) in other
        .values
        .iter()
        .filter(|(field, _)| !OWN.contains(field))
    {
        if let Some(field) = rename(*field)
            && entry.values.iter().all(|(own, _)| *own != field)
        {
            entry.values.push((field, value.clone()));
        }
    }

    let own: FxHashSet<_> = entry.others.iter().map(|(name, _)| name.clone()).collect();
    entry.others.extend(
        other
            .others
            .iter()
            .filter(|(name, _)| !own.contains(name))
            .cloned(),
    );
}

/// What Biber makes of the title, the subtitle and the addon of a `parent` of one type in a `child` of another.
fn titles_from(parent: &str, child: &str) -> [Field; 3] {
    match parent {
        _ if parent == child => [Title, Subtitle, TitleAddon],
        _ if parent.starts_with("mv") => [MainTitle, MainSubtitle, MainTitleAddon],
        "periodical" => [JournalTitle, JournalSubtitle, TitleAddon],
        "book" | "collection" | "reference" | "proceedings" => {
            [BookTitle, BookSubtitle, BookTitleAddon]
        }
        _ => [Title, Subtitle, TitleAddon],
    }
}
