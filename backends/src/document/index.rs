//! Sorts the entries of the index, and merges those of one term.

use mathc_ir::document::Target;

use super::assembly::Listed;
use super::piece::IndexEntry;

/// A term of the index, or a subterm.
pub struct IndexTerm<'p, T> {
    /// What it shows.
    pub text: &'p T,
    /// What follows it, without repeats.
    pub references: Vec<IndexReference<'p, T>>,
    /// The terms below it.
    pub subterms: Vec<IndexTerm<'p, T>>,
}

/// What a term of the index refers to.
pub enum IndexReference<'p, T> {
    /// Its first place within a section.
    Place {
        /// The number of the section. It may be empty.
        section: &'p str,
        /// The place.
        target: Target<&'p str>,
    },
    /// Another term, as in "see group".
    See(&'p T),
}

type Entry<'a, 'p, T> = &'a Listed<'p, IndexEntry<T>>;

pub(super) fn terms<'p, T: PartialEq>(
    entries: &[Listed<'p, IndexEntry<T>>],
) -> Vec<IndexTerm<'p, T>> {
    // Case matters only between keys that are otherwise the same. The sort is stable, so the
    // places of one term stay in reading order.
    let mut sorted: Vec<_> = entries.iter().collect();
    sorted.sort_by_cached_key(|listed| {
        let keys = listed.entry.levels.iter().map(|(key, _)| key);
        keys.map(|key| (key.to_lowercase(), key))
            .collect::<Vec<_>>()
    });
    terms_at(&sorted, 0)
}

/// The terms of the sorted `entries`, which agree in the levels before `depth`.
fn terms_at<'p, T: PartialEq>(entries: &[Entry<'_, 'p, T>], depth: usize) -> Vec<IndexTerm<'p, T>> {
    let level = |listed: Entry<'_, 'p, T>| listed.entry.levels.get(depth);
    let key = |listed: Entry<'_, 'p, T>| level(listed).map(|(key, _)| key);

    let term = |alike: &[Entry<'_, 'p, T>]| {
        let (_, text) = level(alike.first()?)?;
        // An entry sorts before its subentries.
        let own = alike.partition_point(|listed| listed.entry.levels.len() == depth + 1);
        Some(IndexTerm {
            text,
            references: references(&alike[..own]),
            subterms: terms_at(&alike[own..], depth + 1),
        })
    };
    entries
        .chunk_by(|first, second| key(first) == key(second))
        .filter_map(term)
        .collect()
}

fn references<'p, T: PartialEq>(entries: &[Entry<'_, 'p, T>]) -> Vec<IndexReference<'p, T>> {
    let mut distinct = entries.to_vec();
    distinct.dedup_by_key(|listed| (&listed.entry.section, &listed.entry.see));

    let reference = |&Listed { page, entry }: Entry<'_, 'p, T>| match &entry.see {
        Some(other) => IndexReference::See(other),
        None => IndexReference::Place {
            section: &entry.section,
            target: Target {
                document: None,
                page,
                anchor: &entry.anchor,
            },
        },
    };
    distinct.into_iter().map(reference).collect()
}
