//! Which entries one `\printbibliography` lists.

use super::{Citation, Setup};
use crate::bibliography::entry::{Entry, Field, listed};
use crate::keys::key_values;

/// How deep the parentheses of a filter may be nested.
const MAX_DEPTH: usize = 32;

pub(super) struct Filter<'f> {
    pub setup: &'f Setup,
    pub entry: &'f Entry<'f>,
    /// The citations of the entry.
    pub citations: &'f [&'f Citation],
}

impl Filter<'_> {
    /// Whether the entry passes all the tests among `options`.
    pub fn passes(&self, options: &str) -> bool {
        let is_skipped = key_values(&self.entry[Field::Options])
            .any(|(key, value)| matches!(key, "skipbib" | "dataonly") && value != Some("false"));

        !is_skipped
            && key_values(options).all(|(key, value)| match (key, value) {
                ("filter", Some(name)) => self.passes_filter(name),
                (_, Some(value)) => match key.strip_prefix("not") {
                    Some(test) => self.test(test, value) != Some(true),
                    None => self.test(key, value) != Some(false),
                },
                _ => true,
            })
    }

    /// Whether the entry has `value` for `key`, if that is a test.
    fn test(&self, key: &str, value: &str) -> Option<bool> {
        let entry = self.entry;
        Some(match key {
            "type" => entry.kind.eq_ignore_ascii_case(value),
            "subtype" => &entry[Field::EntrySubtype] == value,
            "keyword" => listed(&entry[Field::Keywords]).any(|own| own == value),
            "segment" => self
                .citations
                .iter()
                .any(|citation| citation.segment == value),
            // The usual way to tell cited works from further reading.
            "category"
                if self
                    .setup
                    .categories
                    .contains(&(value.to_owned(), "*".to_owned())) =>
            {
                self.citations.iter().any(|citation| citation.is_shown)
            }
            "category" => self
                .setup
                .categories
                .contains(&(value.to_owned(), entry.key.to_owned())),
            _ => return None,
        })
    }

    /// Evaluates a `\defbibfilter`, such as `(type=book or type=article) and not keyword=own`.
    fn passes_filter(&self, name: &str) -> bool {
        let Some((_, text)) = self.setup.filters.iter().rfind(|(own, _)| own == name) else {
            return true;
        };
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        let mut depth = 0;
        let words = spaced.split(|next: char| {
            depth += i32::from(next == '{') - i32::from(next == '}');
            next.is_whitespace() && depth == 0
        });
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        self.expression(&mut &words[..], 0)
    }

    /// As in biblatex, `and` and `or` bind equally, from left to right.
    fn expression(&self, words: &mut &[&str], depth: usize) -> bool {
        let mut holds = self.operand(words, depth);
        while let Some(&operator @ ("and" | "or")) = words.split_off_first() {
            let next = self.operand(words, depth);
            holds = if operator == "and" {
                holds && next
            } else {
                holds || next
            };
        }
        holds
    }

    fn operand(&self, words: &mut &[&str], depth: usize) -> bool {
        match words.split_off_first() {
            _ if depth > MAX_DEPTH => true,
            Some(&"not") => !self.operand(words, depth + 1),
            Some(&"(") => self.expression(words, depth + 1),
            Some(test) => key_values(test)
                .all(|(key, value)| self.test(key, value.unwrap_or_default()) != Some(false)),
            None => true,
        }
    }
}
