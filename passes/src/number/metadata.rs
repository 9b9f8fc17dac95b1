//! Assembles a document's metadata from its fields, in the order that they are given.

use mathc_ir::document::{Author, Field, Metadata};

#[derive(Default)]
pub(super) struct MetadataBuilder {
    metadata: Metadata,
    /// Where the authors of the latest `author` field start.
    latest_authors: usize,
    /// Whether a field has given the title, which then overrides that of a title block.
    has_title_field: bool,
}

/// `text` with single spaces between its words, unless it has no words.
fn tidy(text: &str) -> Option<String> {
    let words: Vec<_> = text.split_whitespace().collect();
    (!words.is_empty()).then(|| words.join(" "))
}

impl MetadataBuilder {
    /// Adds a field. `texts` are the stretches of its argument between each `\mathc@and` and the next.
    pub fn field(&mut self, field: Field, texts: &[String]) {
        let whole = || tidy(&texts.join(" "));
        let each = texts.iter().filter_map(|text| tidy(text));
        match field {
            Field::Title => {
                self.metadata.title = whole();
                self.has_title_field = true;
            }
            Field::Author => self.add_authors(each.collect()),
            Field::Affiliation => self.attach(each.collect(), |author| &mut author.affiliations),
            Field::Address => self.attach(each.collect(), |author| &mut author.addresses),
            Field::Email => self.attach(each.collect(), |author| &mut author.emails),
            Field::Note => self.attach(each.collect(), |author| &mut author.notes),
            Field::Keywords => {
                let keywords = texts.iter().flat_map(|text| text.split([',', ';']));
                self.metadata.keywords.extend(keywords.filter_map(tidy));
            }
            Field::Date => self.metadata.date = whole(),
            Field::Language => self.metadata.language = whole(),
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

    pub fn finish(self) -> Metadata {
        self.metadata
    }

    fn add_authors(&mut self, names: Vec<String>) {
        if names.is_empty() {
            return;
        }
        self.latest_authors = self.metadata.authors.len();
        self.metadata
            .authors
            .extend(names.into_iter().map(|name| Author {
                name,
                ..Author::default()
            }));
    }

    /// Adds `texts` to a list of each of the latest authors.
    fn attach(&mut self, texts: Vec<String>, list: fn(&mut Author) -> &mut Vec<String>) {
        // No field is dropped, even if it comes before any name.
        if self.metadata.authors.is_empty() && !texts.is_empty() {
            self.metadata.authors.push(Author::default());
        }
        for author in &mut self.metadata.authors[self.latest_authors..] {
            list(author).extend_from_slice(&texts);
        }
    }
}
