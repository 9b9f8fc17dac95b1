//! What stands for an entry in the text: a label such as `Knu84`, or its authors and year.

use super::entry::{Entry, Field};
use super::order::sortable;
use super::text::{Rules, split_names};

pub(super) const ET_AL: &str = r"{\etalchar{+}}";

/// Who an entry is by.
pub(super) enum Origin<'e> {
    People(&'e str),
    Other(&'e str),
}

/// A label prefers the `key` field to an organization, and sorting the other way round.
pub(super) fn origin<'e>(entry: &'e Entry<'_>, for_label: bool) -> Option<Origin<'e>> {
    use Field::*;
    let (people, has_organization): (&[_], _) = match entry.kind.as_str() {
        "book" | "inbook" => (&[Author, Editor], false),
        "proceedings" => (&[Editor], true),
        "manual" => (&[Author], true),
        _ => (&[Author], false),
    };
    let organization = Some(&entry[Organization])
        .filter(|_| has_organization)
        .map(|name| name.strip_prefix("The ").unwrap_or(name));
    let others = if for_label {
        [Some(&entry[Key]), organization]
    } else {
        [organization, Some(&entry[Key])]
    };
    let people = people
        .iter()
        .find(|&&field| entry.has(field))
        .map(|&field| Origin::People(&entry[field]));
    people.or_else(|| {
        others
            .into_iter()
            .flatten()
            .find(|text| !text.is_empty())
            .map(Origin::Other)
    })
}

/// The letters of a label of the style `alpha`.
fn letters(entry: &Entry<'_>, rules: Rules) -> String {
    let initials = |name: &&str| rules.formatted(name, "{v{}}{l{}}");
    match origin(entry, true) {
        None => entry.key.chars().take(3).collect(),
        Some(Origin::Other(text)) => rules.text_prefix(text, 3),
        Some(Origin::People(list)) => match &split_names(list)[..] {
            [only] if rules.text_length(&initials(only)) < 2 => {
                rules.text_prefix(&rules.formatted(only, "{ll}"), 3)
            }
            names @ [_, _, _, _, _, ..] => {
                names[..3].iter().map(initials).collect::<String>() + ET_AL
            }
            [names @ .., "others"] if !names.is_empty() => {
                names.iter().map(initials).collect::<String>() + ET_AL
            }
            names => names.iter().map(initials).collect(),
        },
    }
}

/// The letter that tells apart the entry at `index` among those with one label.
pub(super) fn suffix(index: usize, rules: Rules) -> String {
    match (u8::try_from(index), rules) {
        (Ok(index @ ..26), _) | (Ok(index @ ..30), Rules::Pedantic) => {
            char::from(b'a' + index).into()
        }
        (_, Rules::Pedantic) => String::new(),
        _ => suffix(index / 26 - 1, rules) + &suffix(index % 26, rules),
    }
}

/// The label of `entry` in the style `alpha`, and the form of it that is sorted by, which has the whole year.
pub(super) fn alphabetic(entry: &Entry<'_>, rules: Rules) -> (String, String) {
    let (letters, year) = (letters(entry, rules), rules.purify(&entry[Field::Year]));
    let with_end = |count: usize| {
        let start = year.char_indices().rev().take(count).last();
        format!("{letters}{}", &year[start.map_or(0, |(at, _)| at)..])
    };
    (with_end(2), sortable(&with_end(4), rules))
}

/// The family names of one or two people, with `and` between them, or that of the first with `et al.`
pub(super) fn family_names(list: &str, and: &str, rules: Rules) -> String {
    let family = |name| rules.formatted(name, "{vv~}{ll}");
    match split_names(list)[..] {
        [] => String::new(),
        [only] => family(only),
        [first, second] if second != "others" => {
            format!("{} {and} {}", family(first), family(second))
        }
        [first, ..] => format!("{} et~al.", family(first)),
    }
}

/// How running text names the authors of `entry`.
pub(super) fn cited_names(entry: &Entry<'_>, and: &str, rules: Rules) -> String {
    match origin(entry, true) {
        Some(Origin::People(list)) => family_names(list, and, rules),
        Some(Origin::Other(text)) => text.to_owned(),
        None => entry
            .key
            .chars()
            .filter(|next| next.is_alphanumeric())
            .take(3)
            .collect(),
    }
}

/// The same with no name left out, if there are more than two, and at most `most`.
pub(super) fn all_names(entry: &Entry<'_>, and: &str, most: usize, rules: Rules) -> Option<String> {
    let Origin::People(list) = origin(entry, true)? else {
        return None;
    };
    let names = Some(split_names(list))
        .filter(|names| names.len() <= most)?
        .into_iter();
    let families: Vec<_> = names
        .map(|name| rules.formatted(name, "{vv~}{ll}"))
        .collect();

    match &families[..] {
        [] | [_] | [_, _] => None,
        [first @ .., last] if last == "others" => Some(format!("{}, et~al.", first.join(", "))),
        [first @ .., last] => Some(format!("{}, {and} {last}", first.join(", "))),
    }
}
