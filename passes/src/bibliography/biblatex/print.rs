//! The text of an entry in a list, and the parts of it that citations show.

use super::Setup;
use super::model::{Length, Work, date_text};
use super::options::{CitationStyle, Family, Options};
use crate::bibliography::entry::{Entry, Field};
use crate::bibliography::list::{declaration, plain_key};
use crate::bibliography::template::{Layout, Setter, Words};
use crate::bibliography::text::Rules;

/// The types whose titles stand in quotation marks. Those of the others are emphasized.
const QUOTED: [&str; 7] = [
    "article",
    "inbook",
    "incollection",
    "inproceedings",
    "patent",
    "thesis",
    "unpublished",
];

pub(super) struct Printer<'p> {
    setup: &'p Setup,
    options: &'p Options<'p>,
    words: &'p Words<'p>,
    setter: Setter<'p>,
}

impl<'p> Printer<'p> {
    /// A printer in the style of the list, or else, for `\fullcite`, with given names first and no closing period.
    pub fn new(
        setup: &'p Setup,
        options: &'p Options<'p>,
        words: &'p Words<'p>,
        is_for_list: bool,
    ) -> Self {
        let (layout, is_inverted) = match CitationStyle::named(options.bib_style).family {
            _ if options.bib_style.starts_with("ieee") => ("biblatex-ieee", false),
            Family::AuthorYear => ("biblatex-authoryear", is_for_list),
            Family::AuthorTitle => ("biblatex-authortitle", is_for_list),
            Family::Numeric | Family::Alphabetic => ("biblatex", false),
        };
        let mut setter = Setter::new(Layout::named(layout), words, Rules::Improved);
        setter.same_lead = setter.same_lead.filter(|_| options.is_dashed);
        setter.is_within_sentence = !is_for_list;

        let given = if options.has_initials { "f." } else { "ff" };
        let names = &mut setter.names;
        names.pattern = format!("{{{given}~}}{{vv~}}{{ll}}{{ jj}}");
        names.lead.clone_from(&names.pattern);
        names.first_of_lead = match (is_inverted, options.uses_prefix) {
            (false, _) => names.pattern.clone(),
            (true, false) => format!("{{ll}}{{ jj}}{{, {given}}}{{ vv}}"),
            (true, true) => format!("{{vv~}}{{ll}}{{ jj}}{{, {given}}}"),
        };

        let (and, comma, others) = (
            words.get("and"),
            words.get("finalandcomma"),
            words.get("andothers"),
        );
        names.between_two = format!(" {and} ");
        names.before_last = format!("{comma} {and} ");
        names.others = [format!(" {others}"), format!("{comma} {others}")];
        names.most = Some((options.bib_names.most, options.bib_names.least));
        Self {
            setup,
            options,
            words,
            setter,
        }
    }

    /// What stands for `work` in a style that has labels or numbers.
    pub fn label(work: &Work<'_>, family: Family) -> String {
        match (family, &work.entry[Field::Shorthand]) {
            (Family::Alphabetic, _) => format!("{}{}", work.alphabetic, work.alphabetic_letter),
            (Family::Numeric, "") => work.number.clone(),
            (_, shorthand) => shorthand.to_owned(),
        }
    }

    fn label_date(&self, work: &Work<'_>, length: Length, letter: &str) -> String {
        match work.label_date() {
            Some(date) if work.entry.has(Field::Date) => {
                date_text(date, length, letter, self.words)
            }
            Some(date) => date_text(date, Length::Year, letter, self.words),
            None if letter.is_empty() => self.words.get("nodate").to_owned(),
            None => format!("{}({letter})", self.words.get("nodate")),
        }
    }

    /// `entry` with its fields as they are printed.
    fn prepared<'a>(&self, entry: &Entry<'a>) -> Entry<'a> {
        let (mut entry, words) = (entry.clone(), self.words);
        let keeps_address = entry.kind == "online";
        let is_hidden = |field: Field| {
            let is_cleared = |(types, name): &(String, String)| {
                name == field.name() && applies(types, &entry.kind)
            };
            let is_address = matches!(field, Field::Url | Field::UrlDate);
            (self.options.hidden.contains(&field) && !(is_address && keeps_address))
                || self.setup.cleared.iter().any(is_cleared)
        };
        let length = if self.options.shows_only_years || is_hidden(Field::Month) {
            Length::Year
        } else {
            Length::Long
        };
        entry.values.retain(|&(field, _)| !is_hidden(field));

        for (field, length) in [
            (Field::Date, length),
            (Field::EventDate, length),
            (Field::UrlDate, Length::Short),
        ] {
            entry.set(field, date_text(&entry[field], length, "", words));
        }
        if let Some(ordinal) = words.ordinal(&entry[Field::Edition]) {
            entry.set(
                Field::Edition,
                format!("{ordinal}~{}", words.get("edition")),
            );
        }
        if entry.kind == "article" {
            let numbered = words
                .ordinal(&entry[Field::Series])
                .map(|ordinal| format!("{ordinal}~{}", words.get("jourser")));
            entry.set(
                Field::Series,
                numbered.unwrap_or_else(|| words.get(&entry[Field::Series]).to_owned()),
            );
        }

        // These may be the names of fixed words. The language of the document goes without saying.
        let is_usual = |name: &str| {
            [name, &format!("n{name}")].contains(&&*self.setup.language) || name.starts_with("en")
        };
        if is_usual(&entry[Field::Language].to_ascii_lowercase()) {
            entry.set(Field::Language, "");
        }
        for field in [Field::Type, Field::PubState, Field::Language] {
            let word = words.get(&entry[field]);
            let (first, rest) = word.split_at(word.ceil_char_boundary(1));
            entry.set(field, first.to_uppercase() + rest);
        }
        if entry[Field::BookAuthor] == entry[Field::Author] {
            entry.set(Field::BookAuthor, "");
        }
        entry
    }

    /// The whole text of `work`, which comes after `previous`.
    pub fn text(&self, work: &Work<'_>, previous: Option<&Work<'_>>) -> String {
        let length = if self.options.shows_only_years {
            Length::Year
        } else {
            Length::Long
        };
        let entries = match &work.entry.members[..] {
            [] => std::slice::from_ref(&work.entry),
            members => members,
        };

        let mut texts = Vec::new();
        for entry in entries {
            let mut entry = self.prepared(entry);
            let date = match texts[..] {
                [] => self.label_date(work, length, &work.date_letter),
                _ => entry[Field::Date].to_owned(),
            };
            entry.set(Field::LabelDate, date);
            entry.set(Field::UniqueList, work.unique_count.to_string());
            texts.push(
                self.setter.set(
                    &entry,
                    previous
                        .filter(|_| texts.is_empty())
                        .map(|work| &work.entry),
                ),
            );
        }

        let last = texts.pop().unwrap_or_default();
        texts
            .iter()
            .map(|text| format!("{}; ", text.trim_end_matches('.')))
            .collect::<String>()
            + &last
    }

    /// The TeX that tells citations all that they may show of `work`, which is at `rank` in its list.
    pub fn declarations(&self, work: &Work<'_>, rank: usize, is_only_work: bool) -> String {
        let entry = &work.entry;
        let (people, has_more) = work.cited_people(self.options);
        let names: Vec<_> = people.iter().map(|person| person.cited()).collect();

        // With a star, `\citeauthor` names only the first. natbib's names all.
        let starred = match self.options.is_like_natbib {
            true => {
                let all: Vec<_> = work
                    .people
                    .names
                    .iter()
                    .map(|person| person.cited())
                    .collect();
                self.setter.names.join(&all, work.people.has_others)
            }
            false => self
                .setter
                .names
                .join(&names[..names.len().min(1)], has_more || names.len() > 1),
        };

        let title = match work.label_title() {
            title if QUOTED.contains(&&*entry.kind) => ("quoted title", title),
            title => ("title", title),
        };
        let letter = match work.label_date() {
            None if !work.date_letter.is_empty() => format!("({})", work.date_letter),
            _ => work.date_letter.clone(),
        };
        let parts = [
            ("rank", &*rank.to_string()),
            (
                "label",
                &Self::label(work, CitationStyle::named(self.options.cite_style).family),
            ),
            ("authors", &self.setter.names.join(&names, has_more)),
            ("all authors", &starred),
            ("year", &self.label_date(work, Length::Year, "")),
            ("letter", &letter),
            (
                "date",
                &date_text(&entry[Field::Date], Length::Long, "", self.words),
            ),
            ("only work", if is_only_work { "true" } else { "" }),
            title,
        ];

        let mut text: String = parts
            .iter()
            .map(|(part, text)| declaration(entry.key, part, text))
            .collect();
        for alias in entry.aliases() {
            text += &declaration(
                alias,
                "alias",
                &format!(r"\detokenize{{{}}}", plain_key(entry.key)),
            );
        }
        text
    }

    /// One field of `work` as a list would print it, for `\citefield` and similar commands.
    pub fn field(&self, work: &Work<'_>, name: &str) -> String {
        let entry = self.prepared(&work.entry);
        match Field::named(name) {
            Some(field @ (Field::Url | Field::Doi)) => {
                self.setter.value(&work.entry, field, "address")
            }
            Some(Field::Year) => self.label_date(work, Length::Year, ""),
            Some(field) => self.setter.value(&entry, field, ""),
            None => String::new(),
        }
    }
}

/// Whether `conditions`, such as `book` or `!book,!article`, all hold for an entry of the type `kind`.
fn applies(conditions: &str, kind: &str) -> bool {
    conditions
        .split(',')
        .all(|condition| match condition.strip_prefix('!') {
            Some(other) => other != kind,
            None => condition.is_empty() || condition == kind,
        })
}
