//! What makes each citation unique: initials, more names, and letters after years and labels.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Person, Work, first_year};
use super::options::{Options, Uniqueness};
use crate::bibliography::entry::Field;
use crate::bibliography::labels::suffix;
use crate::bibliography::text::{Rules, unicode};

/// Shows as many initials, given names and people as it takes to tell all authors apart.
pub(super) fn disambiguate(works: &mut [Work<'_>], options: &Options<'_>) {
    // Each of the two depends on the other: only names that are shown can clash.
    for _ in 0..2 {
        if options.unique_names != Uniqueness::None {
            tell_names_apart(works, options);
        }
        if options.unique_lists {
            tell_lists_apart(works);
        }
    }
}

fn tell_names_apart(works: &mut [Work<'_>], options: &Options<'_>) {
    // Everyone whom each short form of a name could mean.
    let mut meanings = FxHashMap::<String, FxHashSet<String>>::default();
    // Biber counts all the names of a list that ends with "and others", and not only those that are shown.
    let counted = works.iter().flat_map(|work| match work.people.has_others {
        true => &work.people.names,
        false => work.cited_people(options).0,
    });
    for person in counted {
        for level in [Uniqueness::None, Uniqueness::ByInitials] {
            let whole = person.identity(Uniqueness::ByGivenNames);
            meanings
                .entry(person.identity(level))
                .or_default()
                .insert(whole);
        }
    }

    for person in works.iter_mut().flat_map(|work| &mut work.people.names) {
        let is_clear = |level| {
            meanings
                .get(&person.identity(level))
                .is_none_or(|all| all.len() == 1)
        };
        let needed = [Uniqueness::None, Uniqueness::ByInitials]
            .into_iter()
            .find(|&level| is_clear(level));
        let needed = needed.unwrap_or(Uniqueness::ByGivenNames);
        person.uniqueness = if needed <= options.unique_names {
            needed
        } else {
            Uniqueness::None
        };
    }
}

fn as_shown(person: &Person) -> String {
    person.identity(person.uniqueness)
}

fn tell_lists_apart(works: &mut [Work<'_>]) {
    let list = |work: &Work<'_>| work.people.names.iter().map(as_shown).collect::<Vec<_>>();
    let mut lists: Vec<_> = works.iter().map(list).collect();
    lists.sort_unstable();

    // In sorted order, the lists that start most like one are its neighbours.
    for work in works {
        let own = list(work);
        let start = lists.partition_point(|other| *other < own);
        let end = lists.partition_point(|other| *other <= own);
        let neighbours = [start.checked_sub(1), Some(end)]
            .into_iter()
            .flatten()
            .filter_map(|at| lists.get(at));

        let needed = neighbours.map(|other| {
            // "et al." tells it from a list that ends there. Biber makes do with that if it saves names, and one work has the list.
            let shared = own
                .iter()
                .zip(other)
                .take_while(|(own, other)| own == other)
                .count();
            shared + usize::from(shared < other.len() || end - start > 1 || shared + 1 == own.len())
        });
        work.unique_count = needed.max().unwrap_or(0);
    }
}

/// The label of `work` in an alphabetic style, such as `Knu84` or `MWH99`.
pub(super) fn alphabetic(work: &Work<'_>, options: &Options<'_>) -> String {
    if let Some(given) = work.entry.first_of(&[Field::LabelAlpha, Field::Shorthand]) {
        return given.to_owned();
    }

    let all = &work.people.names;
    let shown = &all[..options.alpha_names.shown(all.len(), 0)];
    let start = |text: &str, count| {
        text.chars()
            .filter(|next| next.is_alphanumeric() || *next == ' ')
            .take(count)
            .collect::<String>()
    };
    let mut label = work.entry[Field::Label].to_owned();
    if label.is_empty() {
        for person in shown {
            let particles = person.prefix.split(' ').filter(|_| person.uses_prefix);
            label.extend(particles.map(|word| start(word, 1)));
            label += &start(&person.family, if shown.len() == 1 { 3 } else { 1 });
        }
        if work.people.has_others || shown.len() < all.len() {
            label.push('+');
        }
    }

    let year = unicode(
        work.entry
            .first_of(&[Field::Year])
            .unwrap_or(first_year(&work.entry[Field::Date])),
    );
    let last_two = year.char_indices().rev().take(2).last();
    label + &year[last_two.map_or(0, |(at, _)| at)..]
}

/// For each of `groups`, a letter if another is the same.
fn letters<G: Eq + Hash>(groups: &[Option<G>]) -> Vec<String> {
    let mut counts = FxHashMap::<&G, (usize, usize)>::default();
    for group in groups.iter().flatten() {
        counts.entry(group).or_default().0 += 1;
    }

    let letter = |group: &Option<G>| match group.as_ref().and_then(|group| counts.get_mut(group)) {
        Some((2.., given)) => {
            *given += 1;
            suffix(*given - 1, Rules::Improved)
        }
        _ => String::new(),
    };
    groups.iter().map(letter).collect()
}

/// Gives letters to those of the sorted `works` that have the same label, or the same authors and year.
pub(super) fn give_letters(works: &mut [Work<'_>], options: &Options<'_>) {
    let label = |work: &Work<'_>| Some(work.alphabetic.clone()).filter(|label| !label.is_empty());
    let authors_and_year = |work: &Work<'_>| {
        let (people, has_more) = work.cited_people(options);
        let names: Vec<_> = people.iter().map(as_shown).collect();
        let year = work.label_date().map(|date| first_year(date).to_owned());
        (!names.is_empty()).then_some((names, has_more, year))
    };

    let of_labels = letters(&works.iter().map(label).collect::<Vec<_>>());
    let of_dates = letters(&works.iter().map(authors_and_year).collect::<Vec<_>>());
    for ((work, of_label), of_date) in works.iter_mut().zip(of_labels).zip(of_dates) {
        (work.alphabetic_letter, work.date_letter) = (of_label, of_date);
    }
}

/// Takes the letters that a `.bbl` file gives as numbers.
pub(super) fn take_letters(work: &mut Work<'_>) {
    let letter = |field| match work.entry[field].parse::<usize>() {
        Ok(number @ 1..) => suffix(number - 1, Rules::Improved),
        _ => String::new(),
    };
    (work.alphabetic_letter, work.date_letter) =
        (letter(Field::ExtraAlpha), letter(Field::ExtraDate));
}
