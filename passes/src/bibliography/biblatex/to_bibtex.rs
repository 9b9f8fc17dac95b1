//! biblatex's types and fields, as the nearest of BibTeX's.

use crate::bibliography::abbreviations::{MONTHS, STANDARD};
use crate::bibliography::entry::{Entry, Field};
use crate::bibliography::links::unescaped;
use crate::bibliography::template::Words;

pub(in crate::bibliography) fn translate(entry: &mut Entry<'_>, is_short: bool, words: &Words<'_>) {
    let thesis = entry[Field::Type].to_ascii_lowercase();
    let kind = match entry.kind.as_str() {
        "thesis" if thesis.starts_with("ma") => "mastersthesis",
        "thesis" => "phdthesis",
        "report" => "techreport",
        "mvbook" | "collection" | "mvcollection" | "reference" | "mvreference" => "book",
        "inreference" | "suppcollection" | "bookinbook" => "incollection",
        "inbook" if entry.has(Field::BookTitle) && !entry.has(Field::Crossref) => "incollection",
        "mvproceedings" => "proceedings",
        "online" | "electronic" | "www" | "software" | "dataset" => "online",
        other => other,
    };
    entry.kind = kind.to_owned();
    if matches!(&*thesis, "phdthesis" | "mathesis" | "techreport") {
        entry.set(Field::Type, "");
    }

    let renamed = [
        (Field::Journal, Field::JournalTitle),
        (Field::Address, Field::Location),
        (Field::School, Field::Institution),
        (Field::Number, Field::Issue),
        (Field::Pages, Field::Eid),
    ];
    for (field, newer) in renamed {
        entry.provide(field, entry[newer].to_owned());
    }

    let (year, month) = date(&entry[Field::Date], is_short);
    entry.provide(Field::Year, year);
    entry.provide(Field::Month, month);
    if let Some(ordinal) = words.ordinal(&entry[Field::Edition]) {
        entry.set(Field::Edition, ordinal);
    }
    if entry.kind == "online" && entry.has(Field::Url) {
        entry.provide(
            Field::HowPublished,
            format!(r"\url{{{}}}", unescaped(&entry[Field::Url])),
        );
    }

    // The title of a work in several volumes goes before that of the volume.
    join(entry, Field::Title, ": ", Field::Subtitle);
    join(entry, Field::BookTitle, ": ", Field::BookSubtitle);
    if entry.has(Field::MainTitle) {
        let volume = if entry.has(Field::BookTitle) {
            Field::BookTitle
        } else {
            Field::Title
        };
        join(entry, Field::MainTitle, ": ", volume);
        entry.set(volume, entry[Field::MainTitle].to_owned());
    }

    if entry.has(Field::PubState) {
        let state = words.get(&entry[Field::PubState]);
        let (first, rest) = state.split_at(state.ceil_char_boundary(1));
        entry.set(Field::PubState, first.to_uppercase() + rest);
    }
    if entry.has(Field::Eid) && !entry[Field::Pages].starts_with(&entry[Field::Eid]) {
        join(entry, Field::Note, ". ", Field::Eid);
    }
    join(entry, Field::Note, ". ", Field::Addendum);
    join(entry, Field::Note, ". ", Field::PubState);
}

/// Adds the field `more` to `field`, with `separator` between them.
fn join(entry: &mut Entry<'_>, field: Field, separator: &str, more: Field) {
    match (&entry[field], &entry[more]) {
        (_, "") => {}
        ("", more) => entry.set(field, more.to_owned()),
        (own, more) => {
            let own = if separator == ". " {
                own.trim_end_matches('.')
            } else {
                own
            };
            entry.set(field, [own, separator, more].concat());
        }
    }
}

/// The year and the month of `2020-03-14`, `2019/2021` or free text.
fn date(text: &str, is_short: bool) -> (String, String) {
    let is_year = |year: &str| year.len() == 4 && year.bytes().all(|byte| byte.is_ascii_digit());
    let years: Vec<_> = text
        .split('/')
        .map(|date| date.split('-').next().unwrap_or_default())
        .collect();
    if !is_year(years[0]) {
        return (text.to_owned(), String::new());
    }
    let month = text
        .split(['-', '/'])
        .nth(1)
        .and_then(|month| MONTHS.get(month.parse::<usize>().ok()?.checked_sub(1)?));
    match years[..] {
        [first, last] if first != last => (format!("{first}--{last}"), String::new()),
        _ => (
            years[0].to_owned(),
            month
                .map_or("", |month| STANDARD[month][usize::from(is_short)])
                .to_owned(),
        ),
    }
}
