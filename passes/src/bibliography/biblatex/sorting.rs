//! biblatex's orders. The name of each lists what it compares: `nyt` is name, year and title.

use super::model::{People, Work, first_year};
use super::options::{Backend, Options};
use crate::bibliography::entry::Field;
use crate::bibliography::order::sortable;
use crate::bibliography::text::{Rules, collation_key, unicode};

/// One thing that is compared.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Number(i64),
    Text(Vec<u32>),
}

pub(super) const ORDERS: [&str; 9] = [
    "nty", "nyt", "nyvt", "anyt", "anyvt", "ynt", "ydnt", "none", "debug",
];

/// What a backend puts into the key of a list of names, so that one name is compared after the other.
struct Separators {
    between_parts: &'static str,
    between_names: &'static str,
    /// It stands for those who are left out, and sorts after any name.
    others: &'static str,
}

fn separators(backend: Backend) -> Separators {
    let (between_parts, between_names, others) = match backend {
        Backend::Biber => ("  ", "  ", "\u{10fffd}"),
        Backend::Bibtex => ("  ", "   ", "zzzz"),
        Backend::Bibtex8 => ("2", "1", "zzzz"),
    };
    Separators {
        between_parts,
        between_names,
        others,
    }
}

fn text(text: &str, options: &Options<'_>) -> Key {
    let key = match options.backend {
        Backend::Biber => return Key::Text(collation_key(&unicode(text))),
        Backend::Bibtex => sortable(text, Rules::Improved),
        // This key keeps its capitals, which sort first, and ends with a digit, which sorts after a space.
        Backend::Bibtex8 => {
            let plain = |character: char| {
                let small = sortable(character.encode_utf8(&mut [0; 4]), Rules::Improved);
                if character.is_uppercase() {
                    small.to_ascii_uppercase()
                } else {
                    small
                }
            };
            Rules::Improved
                .purify(text)
                .chars()
                .map(plain)
                .collect::<String>()
                + "0"
        }
    };
    Key::Text(key.bytes().map(u32::from).collect())
}

/// `name` without a start such as "al-", which Biber passes over.
fn filed(name: &str) -> &str {
    match name.split_once('-') {
        Some((start, rest)) if start.chars().count() == 2 && !rest.is_empty() => rest,
        _ => name,
    }
}

fn names(work: &Work<'_>, options: &Options<'_>) -> Option<String> {
    let People { names, has_others } = People::of(
        &work.entry,
        &[
            Field::SortName,
            Field::Author,
            Field::Editor,
            Field::Translator,
        ],
        options,
    );
    let count = options.sort_names.shown(names.len(), work.unique_count);

    let (is_for_biber, separators) = (
        options.backend == Backend::Biber,
        separators(options.backend),
    );
    let mut keys = Vec::new();
    for person in &names[..count] {
        let (before, after) = if person.uses_prefix {
            (&*person.prefix, "")
        } else {
            ("", &*person.prefix)
        };

        if is_for_biber {
            let family = format!("{before} {}", filed(&person.family));
            let parts = [family.trim(), filed(&person.given), &person.suffix, after];
            keys.push(parts.join(separators.between_parts));
        } else {
            let parts = [before, &person.family, &person.given, after, &person.suffix];
            let parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
            keys.push(parts.join(separators.between_parts));
        }
    }

    if count < names.len() || (has_others && !is_for_biber) {
        keys.push(separators.others.to_owned());
    }
    (count > 0).then(|| keys.join(separators.between_names))
}

fn keys(work: &Work<'_>, order: &str, options: &Options<'_>) -> Vec<Key> {
    let entry = &work.entry;
    let text = |value: &str| text(value, options);
    let title = entry
        .first_of(&[Field::SortTitle, Field::Title])
        .unwrap_or_default();
    let year = entry
        .first_of(&[Field::SortYear, Field::Date])
        .map(first_year);
    let year = year.and_then(|year| year.parse().ok());

    let names_of_key: &[_] = if options.backend != Backend::Biber {
        &[Field::SortKey]
    } else {
        &[Field::SortKey, Field::Key]
    };
    let sort_key = entry.first_of(names_of_key);

    let mut keys = vec![text(entry.first_of(&[Field::Presort]).unwrap_or("mm"))];
    for (index, letter) in order.char_indices() {
        // A sort key stands for all but the label.
        if let Some(sort_key) = sort_key.filter(|_| letter != 'a') {
            keys.push(text(sort_key));
            break;
        }
        keys.push(match letter {
            'a' => text(&work.alphabetic),
            'n' => text(names(work, options).as_deref().unwrap_or(title)),
            'y' if order[index..].starts_with("yd") => Key::Number(-year.unwrap_or(9999)),
            // After the names, BibTeX puts a work without a year first.
            'y' if index > 0 && options.backend != Backend::Biber => Key::Number(year.unwrap_or(0)),
            'y' => Key::Number(year.unwrap_or(2_000_000_000)),
            'v' => Key::Number(entry[Field::Volume].parse().unwrap_or(0)),
            't' => text(title),
            _ => continue,
        });
    }
    keys.push(Key::Number(entry[Field::Volume].parse().unwrap_or(0)));
    keys
}

/// Sorts `works`. Those that compare as equal stay in the order of citation.
pub(super) fn sort<'a, W: std::borrow::Borrow<Work<'a>>>(
    works: &mut [W],
    order: &str,
    options: &Options<'_>,
) {
    works.sort_by_cached_key(|work| {
        let work = work.borrow();
        let keys = match order {
            "none" => Vec::new(),
            "debug" => vec![text(work.entry.key, options)],
            _ if ORDERS.contains(&order) => keys(work, order, options),
            _ => keys(work, "nty", options),
        };
        (keys, work.cited_at)
    });
}
