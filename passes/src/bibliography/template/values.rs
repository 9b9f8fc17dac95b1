//! The forms in which a template can show a field, and what it can ask about an entry.

use super::Setter;
use super::words::ordinal;
use crate::bibliography::entry::{Entry, Field};
use crate::bibliography::layout::with_dashes;
use crate::bibliography::links;
use crate::bibliography::text::{Case, split_names};

#[cfg(test)]
pub(super) const FORMS: [&str; 9] = [
    "", "lead", "sentence", "lower", "ordinal", "first", "list", "again", "address",
];
#[cfg(test)]
pub(super) const TESTS: [&str; 4] = ["editors", "range", "counted", "master"];

const ORDINALS: [&str; 10] = [
    "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth",
];

/// Whether `entry` has the field called `name`, or else passes the test of that name.
pub(super) fn holds(entry: &Entry<'_>, name: &str) -> bool {
    let pages = &entry[Field::Pages];
    match name {
        "editors" => split_names(&entry[Field::Editor]).len() > 1,
        "range" => pages.contains(['-', '–', ',', '+']),
        // Only numbers get a "p.".
        "counted" => pages.split(['-', '–', ',', '+', ' ']).all(is_numeral),
        "master" => entry.kind == "mastersthesis",
        _ => Field::named(name).is_some_and(|field| entry.has(field)),
    }
}

fn is_numeral(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_digit())
        || text.bytes().all(|byte| b"ivxlcIVXLC".contains(&byte))
}

impl Setter<'_> {
    /// The `field` of `entry` in one of the forms.
    pub fn value(&self, entry: &Entry<'_>, field: Field, form: &str) -> String {
        let text = &entry[field];
        match (form, field) {
            _ if text.is_empty() => String::new(),
            _ if field.has_names() => {
                let is_lead = form == "lead";
                let unique_count = entry[Field::UniqueList].parse().ok().filter(|_| is_lead);
                self.names
                    .people(text, is_lead, unique_count.unwrap_or(0), self.rules)
            }
            ("sentence", _) => entry.sentence_title(self.rules),
            ("lower", _) => self.rules.change_case(text, Case::Lower),
            ("ordinal", _) => {
                let number = (1..)
                    .zip(ORDINALS)
                    .find(|(_, word)| word.eq_ignore_ascii_case(text));
                number.map_or_else(|| text.to_owned(), |(number, _)| ordinal(number))
            }
            ("first", _) => text
                .split(['-', '–'])
                .next()
                .unwrap_or(text)
                .trim()
                .to_owned(),
            ("list", _) => self.names.join(&split_names(text), false),
            // An organization that leads its entry is not named again.
            ("again", _) if !entry.has(Field::Author) && !entry.has(Field::Editor) => String::new(),
            ("address", _) => links::field_as_link(entry, field),
            (_, Field::Pages) => with_dashes(text),
            _ => text.to_owned(),
        }
    }
}
