//! Sorts the entries of the index, and merges those of one term.

use mathc_ir::document::{RangeEnd, Target};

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
    Place(IndexPlace<'p, T>),
    /// The places at which it starts and ends.
    Range([IndexPlace<'p, T>; 2]),
    /// Another term, as in "see group".
    See(&'p T),
}

/// A place that the index refers to.
pub struct IndexPlace<'p, T> {
    /// The number of its section. It may be empty.
    pub section: &'p str,
    /// What is shown for it, if not that number as it is.
    pub text: Option<&'p T>,
    /// Where it is.
    pub target: Target<&'p str>,
}

type Entry<'a, 'p, T> = &'a Listed<'p, IndexEntry<T>>;

pub(super) fn terms<'p, T: PartialEq>(
    entries: &[Listed<'p, IndexEntry<T>>],
) -> Vec<IndexTerm<'p, T>> {
    // Case matters only between keys that are otherwise the same. The sort is stable, so the
    // places of one term stay in reading order.
    let mut sorted: Vec<_> = entries
        .iter()
        .filter(|listed| listed.entry.list.is_none())
        .collect();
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
    let (mut references, mut others) = (Vec::new(), Vec::new());
    // The start of the range at hand, which takes in all places up to its end.
    let mut start = None;

    for &listed in entries {
        match (&listed.entry.see, listed.entry.range, start) {
            (Some(other), ..) if !others.contains(&other) => others.push(other),
            (Some(_), ..) => {}
            (None, Some(RangeEnd::First), None) => start = Some(listed),
            (None, Some(RangeEnd::Last), Some(first)) => {
                start = None;
                add_places(&mut references, first, listed);
            }
            (None, _, Some(_)) => {}
            (None, _, None) => add_places(&mut references, listed, listed),
        }
    }
    if let Some(first) = start {
        add_places(&mut references, first, first);
    }

    references.extend(others.into_iter().map(IndexReference::See));
    references
}

/// Adds the places from `first` to `last`, unless the last of `references` shows them already.
fn add_places<'p, T: PartialEq>(
    references: &mut Vec<IndexReference<'p, T>>,
    first: Entry<'_, 'p, T>,
    last: Entry<'_, 'p, T>,
) {
    let [first, last] = [first, last].map(|&Listed { page, entry }| IndexPlace {
        section: &entry.section,
        text: entry.text.as_ref(),
        target: Target {
            document: None,
            page,
            anchor: entry.anchor.as_str(),
        },
    });

    match references.last() {
        _ if first.section != last.section => references.push(IndexReference::Range([first, last])),
        Some(IndexReference::Place(before) | IndexReference::Range([_, before]))
            if (before.section, before.text) == (first.section, first.text) => {}
        _ => references.push(IndexReference::Place(first)),
    }
}
