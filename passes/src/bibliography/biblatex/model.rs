//! An entry in biblatex's data model: its people and its dates.

use super::options::{Options, Uniqueness};
use crate::bibliography::abbreviations::MONTHS;
use crate::bibliography::entry::{Entry, Field};
use crate::bibliography::template::Words;
use crate::bibliography::text::{Rules, as_biber_splits, split_names, unicode};
use crate::keys::value_of;

const MONTH_NAMES: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// Spells out the parts of each name in `entry` that Biber splits in another way than BibTeX.
pub(super) fn split_names_as_biber(entry: &mut Entry<'_>) {
    for (_, list) in entry
        .values
        .iter_mut()
        .filter(|(field, _)| field.has_names())
    {
        let names = split_names(list).into_iter();
        let names: Vec<_> = names
            .map(|name| as_biber_splits(name).unwrap_or_else(|| name.to_owned()))
            .collect();
        *list = names.join(" and ").into();
    }
    entry.members.iter_mut().for_each(split_names_as_biber);
}

/// Gives `entry` biblatex's names for BibTeX's types and fields.
pub(super) fn modernize(entry: &mut Entry<'_>) {
    let (kind, subtype) = match entry.kind.as_str() {
        "conference" => ("inproceedings", ""),
        "electronic" | "www" => ("online", ""),
        "mastersthesis" => ("thesis", "mathesis"),
        "phdthesis" => ("thesis", "phdthesis"),
        "techreport" => ("report", "techreport"),
        other => (other, ""),
    };
    entry.kind = kind.to_owned();
    entry.provide(Field::Type, subtype);

    let renamed = [
        (Field::JournalTitle, Field::Journal),
        (Field::Location, Field::Address),
        (Field::Institution, Field::School),
        (Field::LangId, Field::Hyphenation),
    ];
    for (field, older) in renamed {
        entry.provide(field, entry[older].to_owned());
    }

    // A year and a month become a date.
    let month = entry[Field::Month].to_ascii_lowercase();
    let named = || {
        (1..)
            .zip(MONTHS)
            .find(|(_, name)| month.starts_with(name))
            .map(|(number, _)| number)
    };
    let date = match (&entry[Field::Year], month.parse::<u8>().ok().or_else(named)) {
        (year, Some(month)) if year.parse::<u16>().is_ok() => format!("{year}-{month:02}"),
        (year, _) => year.to_owned(),
    };
    entry.provide(Field::Date, date);
    entry.members.iter_mut().for_each(modernize);
}

/// A year, perhaps with a month and a day.
#[derive(Clone, Copy)]
struct Day<'d> {
    year: &'d str,
    month: Option<usize>,
    day: Option<u8>,
}

impl<'d> Day<'d> {
    fn read(text: &'d str) -> Option<Self> {
        let text = text.split('T').next()?.trim_end_matches(['?', '~', '%']);
        let mut parts = text.split('-');
        let year = parts.next().filter(|year| year.parse::<u16>().is_ok())?;
        let month = match parts.next() {
            Some(month) => Some(
                month
                    .parse()
                    .ok()
                    .filter(|month| (1..=12).contains(month))?,
            ),
            None => None,
        };
        Some(Self {
            year,
            month,
            day: parts.next().and_then(|day| day.parse().ok()),
        })
    }

    /// It in one of the forms of `words.tsv`, in which `D`, `M` and `Y` stand for its parts.
    fn text(self, is_short: bool, letter: &str, words: &Words<'_>) -> String {
        let year = format!("{}{letter}", self.year);
        let Some(month) = self.month else { return year };
        let (form, day, month) = match (self.day, is_short) {
            (Some(day), true) => ("shortdate", format!("{day:02}"), format!("{month:02}")),
            (Some(day), false) => (
                "longdate",
                day.to_string(),
                words.get(MONTH_NAMES[month - 1]).to_owned(),
            ),
            (None, _) => (
                "monthandyear",
                String::new(),
                words.get(MONTH_NAMES[month - 1]).to_owned(),
            ),
        };

        let parts = words.get(form).chars().map(|sign| match sign {
            'D' => day.clone(),
            'M' => month.clone(),
            'Y' => year.clone(),
            other => other.to_string(),
        });
        parts.collect()
    }
}

/// How much of a date is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Length {
    Year,
    Short,
    Long,
}

/// A date or a range such as `2019-03/2021` in words, with `letter` after its last year. Other text stays as it is.
pub(super) fn date_text(date: &str, length: Length, letter: &str, words: &Words<'_>) -> String {
    let read = |text| {
        let day = Day::read(text)?;
        Some(Day {
            month: day.month.filter(|_| length != Length::Year),
            ..day
        })
    };
    let text = |day: Day<'_>, letter| day.text(length == Length::Short, letter, words);

    let (start, end) = date
        .split_once('/')
        .map_or((date, None), |(start, end)| (start, Some(end)));
    match (read(start), end.map(read)) {
        (None, _) => format!("{date}{letter}"),
        (Some(start), None) => text(start, letter),
        (Some(start), Some(Some(end))) if text(start, "") == text(end, "") => text(start, letter),
        (Some(start), Some(Some(end))) => format!("{}--{}", text(start, ""), text(end, letter)),
        (Some(start), Some(None)) => format!("{}--", text(start, letter)),
    }
}

/// The year in which `date` starts, or else all of it.
pub(super) fn first_year(date: &str) -> &str {
    let start = date.split('/').next().and_then(Day::read);
    start.map_or(date, |day| day.year)
}

/// One name of a list.
#[derive(Clone)]
pub(super) struct Person {
    /// It as it is written.
    pub text: String,
    /// Its parts, in Unicode.
    pub family: String,
    pub given: String,
    pub prefix: String,
    pub suffix: String,
    pub initials: String,
    /// Whether the prefix counts as a part of the family name.
    pub uses_prefix: bool,
    /// How much of it a citation needs.
    pub uniqueness: Uniqueness,
}

impl Person {
    fn new(text: &str, uses_prefix: bool) -> Self {
        let name = Rules::Improved.name(text);
        let own = |key| value_of(text, key).filter(|_| text.contains('='));
        Self {
            text: text.to_owned(),
            family: unicode(&name.last()),
            given: unicode(&name.first()),
            prefix: unicode(&name.von()),
            suffix: unicode(&name.jr()),
            initials: unicode(&Rules::Improved.formatted(text, "{f}")),
            uses_prefix: own("useprefix").map_or(uses_prefix, |value| value == "true"),
            uniqueness: match own("un") {
                Some("1") => Uniqueness::ByInitials,
                Some("2") => Uniqueness::ByGivenNames,
                _ => Uniqueness::None,
            },
        }
    }

    /// What a citation shows of it at the level of `uniqueness`, for comparing.
    pub fn identity(&self, uniqueness: Uniqueness) -> String {
        let prefix = if self.uses_prefix { &*self.prefix } else { "" };
        match uniqueness {
            Uniqueness::None => format!("{prefix}|{}", self.family),
            Uniqueness::ByInitials => format!("{prefix}|{}|{}", self.family, self.initials),
            Uniqueness::ByGivenNames => format!("{prefix}|{}|{}", self.family, self.given),
        }
    }

    /// It as TeX in a citation.
    pub fn cited(&self) -> String {
        let pattern = match (self.uniqueness, self.uses_prefix) {
            (Uniqueness::None, false) => "{ll}",
            (Uniqueness::None, true) => "{vv~}{ll}",
            (Uniqueness::ByInitials, _) => "{f.~}{vv~}{ll}{ jj}",
            (Uniqueness::ByGivenNames, _) => "{ff~}{vv~}{ll}{ jj}",
        };
        Rules::Improved.formatted(&self.text, pattern)
    }
}

/// A list of names.
#[derive(Clone, Default)]
pub(super) struct People {
    pub names: Vec<Person>,
    /// Whether it ends with `and others`.
    pub has_others: bool,
}

impl People {
    /// Those of the first of `fields` that `entry` has.
    pub fn of(entry: &Entry<'_>, fields: &[Field], options: &Options<'_>) -> Self {
        let option = |name: &str, usual| {
            value_of(&entry[Field::Options], name).map_or(usual, |value| value == "true")
        };
        let uses_prefix = option("useprefix", options.uses_prefix);
        let is_used = |field: &&Field| match field {
            Field::Author | Field::ShortAuthor => option("useauthor", true),
            Field::Editor | Field::ShortEditor => option("useeditor", true),
            Field::Translator => option("usetranslator", false),
            _ => true,
        };

        let fields: Vec<_> = fields.iter().filter(is_used).copied().collect();
        let mut names = split_names(entry.first_of(&fields).unwrap_or_default());
        let has_others = names.pop_if(|last| *last == "others").is_some();
        names.retain(|name| !name.is_empty());
        Self {
            names: names
                .iter()
                .map(|name| Person::new(name, uses_prefix))
                .collect(),
            has_others,
        }
    }
}

/// An entry, with what is worked out for it from all those of its list.
pub(super) struct Work<'a> {
    pub entry: Entry<'a>,
    /// Those by whom it is cited.
    pub people: People,
    /// How many of them it takes to tell it from works by others.
    pub unique_count: usize,
    /// Its place in the order of citation.
    pub cited_at: usize,
    /// Its label in an alphabetic style, and the letters that follow that and its year.
    pub alphabetic: String,
    pub alphabetic_letter: String,
    pub date_letter: String,
    /// Its number, with any prefix.
    pub number: String,
}

impl<'a> Work<'a> {
    pub fn new(entry: Entry<'a>, cited_at: usize, options: &Options<'_>) -> Self {
        let fields = [
            Field::ShortAuthor,
            Field::Author,
            Field::ShortEditor,
            Field::Editor,
            Field::Translator,
        ];
        Self {
            people: People::of(&entry, &fields, options),
            unique_count: entry[Field::UniqueList].parse().unwrap_or(0),
            entry,
            cited_at,
            alphabetic: String::new(),
            alphabetic_letter: String::new(),
            date_letter: String::new(),
            number: String::new(),
        }
    }

    /// The people that a citation shows, and whether there are more.
    pub fn cited_people(&self, options: &Options<'_>) -> (&[Person], bool) {
        let People { names, has_others } = &self.people;
        let count = options.cite_names.shown(names.len(), self.unique_count);
        (&names[..count], *has_others || count < names.len())
    }

    /// The date by which it is cited.
    pub fn label_date(&self) -> Option<&str> {
        self.entry.first_of(&[
            Field::Date,
            Field::EventDate,
            Field::OrigDate,
            Field::UrlDate,
        ])
    }

    pub fn label_title(&self) -> &str {
        let title = self
            .entry
            .first_of(&[Field::ShortTitle, Field::Title, Field::MainTitle]);
        title.unwrap_or_default()
    }
}
