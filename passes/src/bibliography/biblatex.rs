//! biblatex's types and fields, as the nearest of BibTeX's.

use super::abbreviations::{MONTHS, STANDARD};
use super::entry::{Entry, Field};
use super::links::unescaped;

pub(super) fn translate(entry: &mut Entry<'_>, is_short: bool) {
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

    let (year, month) = date(&entry[Field::Date], is_short);
    let address = if entry.kind == "online" && entry.has(Field::Url) {
        format!(r"\url{{{}}}", unescaped(&entry[Field::Url]))
    } else {
        String::new()
    };
    let renamed = [
        (Field::Journal, Field::JournalTitle),
        (Field::Address, Field::Location),
        (Field::School, Field::Institution),
        (Field::Number, Field::Issue),
    ];
    let renamed = renamed.map(|(field, newer)| (field, entry[newer].to_owned()));
    for (field, value) in renamed.into_iter().chain([
        (Field::Month, month),
        (Field::Year, year),
        (Field::HowPublished, address),
    ]) {
        if !entry.has(field) && !value.is_empty() {
            entry.set(field, value);
        }
    }
    if entry.has(Field::Subtitle) {
        entry.set(
            Field::Title,
            format!("{}: {}", &entry[Field::Title], &entry[Field::Subtitle]),
        );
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
