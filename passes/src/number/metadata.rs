//! Assembles a document's metadata from its fields.

use mathc_ir::document::{Author, Field, Metadata};
use unicode_normalization::UnicodeNormalization;

use crate::front_matter::{Entry, tie};

#[derive(Default)]
pub(super) struct MetadataBuilder {
    metadata: Metadata,
    /// The fields that concern authors, in order.
    entries: Vec<Entry<String>>,
    /// Whether a field has given the title, which then overrides that of a title block.
    has_title_field: bool,
}

/// `text` with single spaces between its words and TeX's dashes as signs, unless it has no words.
fn tidy(text: &str) -> Option<String> {
    let words: Vec<_> = text.split_whitespace().collect();
    let text = words.join(" ").replace("---", "—").replace("--", "–");
    (!text.is_empty()).then(|| text.nfc().collect())
}

impl MetadataBuilder {
    pub fn field(&mut self, entry: &Entry<String>) {
        let text = tidy(&entry.text);
        match entry.field {
            Field::Title => {
                self.metadata.title = text;
                self.has_title_field = true;
            }
            Field::Subtitle => self.metadata.subtitle = text,
            Field::Keywords => {
                let keywords = entry
                    .text
                    .split([',', ';', '·', '•'])
                    .map(|word| word.trim().trim_end_matches('.'));
                self.metadata.keywords.extend(keywords.filter_map(tidy));
            }
            Field::Date => self.metadata.date = text,
            Field::Language => self.metadata.language = text,
            Field::ContentsTitle => self.metadata.contents_title = text,
            Field::Author
            | Field::Ties
            | Field::Affiliation
            | Field::Address
            | Field::Email
            | Field::Orcid
            | Field::Url
            | Field::Note
            | Field::Remark => self.entries.push(entry.clone()),
        }
    }

    /// Notes the title that a title block shows.
    pub fn shown_title(&mut self, title: &str) {
        if !self.has_title_field {
            self.metadata.title = tidy(title);
        }
    }

    /// Notes an abstract. A later one is a translation, or that of a chapter.
    pub fn abstract_text(&mut self, text: &str) {
        if self.metadata.abstract_text.is_none() {
            self.metadata.abstract_text = tidy(text);
        }
    }

    pub fn finish(mut self) -> Metadata {
        let mut is_taken = vec![false; self.entries.len()];
        for person in tie(&self.entries) {
            let Some(name) = tidy(&self.entries[person.name].text) else {
                continue;
            };
            is_taken[person.name] = true;

            let mut author = Author {
                name,
                ..Author::default()
            };
            for index in person.fields {
                is_taken[index] = true;
                add_to_author(&mut author, &self.entries[index]);
            }
            self.metadata.authors.push(author);
        }

        // No field is dropped, even if nothing tells whose it is.
        let left = self
            .entries
            .iter()
            .zip(is_taken)
            .filter(|(_, is_taken)| !is_taken);
        self.metadata
            .notes
            .extend(left.filter_map(|(entry, _)| tidy(&entry.text)));
        self.metadata
    }
}

fn add_to_author(author: &mut Author, entry: &Entry<String>) {
    let list = match entry.field {
        Field::Affiliation | Field::Address => &mut author.affiliations,
        Field::Email => &mut author.emails,
        Field::Orcid => &mut author.orcids,
        Field::Url => &mut author.urls,
        _ => &mut author.notes,
    };
    list.extend(tidy(&entry.text).filter(|text| !list.contains(text)));
}
