//! Sorting, and labels.

use mathc_ir::database::Reference;
use rustc_hash::FxHashMap;

use super::entry::{Entry, Field};
use super::text::{Case, Rules, split_names};
use super::{Request, Style};

pub(super) const ET_AL: &str = r"{\etalchar{+}}";

/// BibTeX compares only this much of a sort key.
const KEY_LENGTH: usize = 500;

pub(super) fn formatted(name: &str, pattern: &str, rules: Rules) -> String {
    rules.name(name).format(pattern).unwrap_or_default()
}

fn sortable(text: &str, rules: Rules) -> String {
    let mut pure = rules.purify(text);
    pure.make_ascii_lowercase();
    if pure.is_ascii() {
        pure
    } else {
        rules.change_case(&pure, Case::Lower)
    }
}

/// Who an entry is by.
enum Origin<'e> {
    People(&'e str),
    Other(&'e str),
}

/// A label prefers the `key` field to an organization, and sorting the other way round.
fn origin<'e>(entry: &'e Entry<'_>, for_label: bool) -> Option<Origin<'e>> {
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

fn sort_key(entry: &Entry<'_>, &Request { style, rules, .. }: &Request) -> String {
    let pattern = if style == Style::Abbrv {
        "{vv{ } }{ll{ }}{  f{ }}{  jj{ }}"
    } else {
        "{vv{ } }{ll{ }}{  ff{ }}{  jj{ }}"
    };
    let who = match origin(entry, false) {
        Some(Origin::People(list)) => {
            let mut names: Vec<_> = split_names(list)
                .into_iter()
                .map(|name| formatted(name, pattern, rules))
                .collect();
            if let Some(last) = names.last_mut().filter(|last| *last == "others") {
                *last = "et al".to_owned();
            }
            sortable(&names.join("   "), rules)
        }
        Some(Origin::Other(text)) => sortable(text, rules),
        None => String::new(),
    };
    let title = ["The ", "An ", "A "]
        .iter()
        .fold(&entry[Field::Title], |title, article| {
            title.strip_prefix(article).unwrap_or(title)
        });
    [
        who,
        sortable(&entry[Field::Year], rules),
        sortable(title, rules),
    ]
    .join("    ")
}

/// The letters of a label of the style `alpha`.
fn letters(entry: &Entry<'_>, rules: Rules) -> String {
    let initials = |name: &&str| formatted(name, "{v{}}{l{}}", rules);
    match origin(entry, true) {
        None => entry.key.chars().take(3).collect(),
        Some(Origin::Other(text)) => rules.text_prefix(text, 3),
        Some(Origin::People(list)) => match &split_names(list)[..] {
            [only] if rules.text_length(&initials(only)) < 2 => {
                rules.text_prefix(&formatted(only, "{ll}", rules), 3)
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
fn suffix(index: usize, rules: Rules) -> String {
    match (u8::try_from(index), rules) {
        (Ok(index @ ..26), _) | (Ok(index @ ..30), Rules::Pedantic) => {
            char::from(b'a' + index).into()
        }
        (_, Rules::Pedantic) => String::new(),
        _ => suffix(index / 26 - 1, rules) + &suffix(index % 26, rules),
    }
}

/// Where an entry belongs in a list.
pub(super) struct Rank {
    key: String,
    /// Entries of one group have the same label, but for a suffix.
    group: String,
}

/// The rank of `entry`, and its label unless it is numbered.
pub(super) fn rank(entry: &Entry<'_>, request: &Request) -> (Rank, Option<String>) {
    let (rules, mut key, mut label, mut group) =
        (request.rules, String::new(), None, String::new());
    if request.style == Style::Alpha {
        let (letters, year) = (letters(entry, rules), rules.purify(&entry[Field::Year]));
        let end = |count: usize| {
            &year[year
                .char_indices()
                .rev()
                .take(count)
                .last()
                .map_or(0, |(at, _)| at)..]
        };
        (label, group) = (
            Some(format!("{letters}{}", end(2))),
            sortable(&format!("{letters}{}", end(4)), rules),
        );
        key = format!("{group}    ");
    }
    if request.style != Style::Unsrt {
        key = if key.is_empty() {
            sort_key(entry, request)
        } else {
            key + &sort_key(entry, request)
        };
        key.truncate(key.floor_char_boundary(KEY_LENGTH));
    }
    (Rank { key, group }, label)
}

/// The references in the order of their ranks, with suffixes to tell their labels apart.
pub(super) fn order(mut ranked: Vec<(Rank, Reference)>, rules: Rules) -> Vec<Reference> {
    let mut sorted: Vec<_> = ranked.iter_mut().collect();
    sorted.sort_by(|first, second| first.0.key.cmp(&second.0.key));
    for alike in sorted
        .chunk_by_mut(|first, second| first.0.group == second.0.group)
        .filter(|alike| alike.len() > 1)
    {
        for (index, label) in alike
            .iter_mut()
            .filter_map(|(_, item)| item.label.as_mut())
            .enumerate()
        {
            *label += &suffix(index, rules);
        }
    }
    sorted
        .into_iter()
        .map(|(_, item)| std::mem::take(item))
        .collect()
}

/// Puts a letter after the year of each of `items` that has the same authors and year as another.
pub(super) fn tell_years_apart(items: &mut [Reference]) {
    let mut groups = FxHashMap::<_, Vec<_>>::default();
    items.iter_mut().for_each(|item| {
        groups
            .entry(item.author_and_year.clone())
            .or_default()
            .push(item)
    });
    for ((_, year), group) in groups
        .into_iter()
        .filter(|((_, year), group)| group.len() > 1 && !year.is_empty())
    {
        for (index, item) in group.into_iter().enumerate() {
            let letter = suffix(index, Rules::Improved);
            if let Some((at, block)) = item
                .blocks
                .iter_mut()
                .rev()
                .find_map(|block| Some((block.rfind(&year)?, block)))
            {
                block.insert_str(at + year.len(), &letter);
            }
            item.author_and_year.1 += &letter;
        }
    }
}

/// The family names of one or two people, or of the first with `et al.`
pub(super) fn family_names(list: &str, rules: Rules) -> String {
    let family = |name| formatted(name, "{vv~}{ll}", rules);
    match split_names(list)[..] {
        [] => String::new(),
        [only] => family(only),
        [first, second] if second != "others" => {
            format!("{} and {}", family(first), family(second))
        }
        [first, ..] => format!("{} et~al.", family(first)),
    }
}

pub(super) fn author_and_year(entry: &Entry<'_>, rules: Rules) -> (String, String) {
    let author = match origin(entry, false) {
        Some(Origin::People(list)) => family_names(list, rules),
        Some(Origin::Other(text)) => text.to_owned(),
        None => entry
            .key
            .chars()
            .filter(|character| character.is_alphanumeric())
            .collect(),
    };
    (author, entry[Field::Year].to_owned())
}
