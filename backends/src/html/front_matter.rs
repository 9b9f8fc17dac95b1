//! The title block, and the tags that tell the same to programs.

use mathc_ir::document::{Credit, Metadata, TitleBlock};

use super::writer::Writer;
use crate::markup::Markup;

impl<'a> Writer<'_, 'a> {
    pub fn title_block(&mut self, block: &TitleBlock<'a>) {
        self.out.raw("<header class=\"title\">\n");
        if !block.title.is_empty() {
            self.element("<h1>", block.title, "</h1>\n");
        }
        if !block.subtitle.is_empty() {
            self.element(r#"<p class="subtitle">"#, block.subtitle, "</p>\n");
        }

        let units: Vec<_> = block.author_units().collect();
        let [open, close] = if units.len() > 1 {
            ["<div class=\"people\">\n", "</div>\n"]
        } else {
            ["", ""]
        };
        self.out.raw(open);
        for authors in units {
            self.authors(block, authors);
        }
        self.out.raw(close);

        self.credits("affiliations", block.affiliations);
        self.credits("about", block.notes);
        if !block.date.is_empty() {
            self.element(r#"<p class="date">"#, block.date, "</p>\n");
        }
        self.out.raw("</header>\n");
    }

    fn authors(&mut self, block: &TitleBlock<'a>, authors: &[Credit<'a>]) {
        // A table may not stand in a `p`.
        let has_table = authors
            .iter()
            .any(|author| super::block::has_table(author.text));
        let name = if has_table { "div" } else { "p" };
        self.out.raw("<").raw(name).raw(r#" class="authors">"#);

        for (index, author) in authors.iter().enumerate() {
            if let Some(separator) = block.separator_before(author).filter(|_| index > 0) {
                self.inline(self.input.context.arena.alloc([separator]));
            }
            self.inline(author.text);
            self.raised(author.marks);
        }
        self.out.raw("</").raw(name).raw(">\n");
    }

    fn credits(&mut self, class: &str, credits: &[Credit<'a>]) {
        if credits.is_empty() {
            return;
        }
        self.out.raw(r#"<ul class=""#).raw(class).raw("\">\n");
        for credit in credits {
            self.out.raw("<li>");
            self.raised(credit.marks);
            self.element("", credit.text, "</li>\n");
        }
        self.out.raw("</ul>\n");
    }

    fn raised(&mut self, marks: &str) {
        if !marks.is_empty() {
            self.out.raw("<sup>").text(marks).raw("</sup>");
        }
    }
}

/// The `meta` elements for `metadata`: those of HTML itself, and those that indexes of papers read.
pub(super) fn meta_tags(metadata: &Metadata) -> String {
    let mut out = Markup::default();
    let mut tag = |name: &str, content: &str| {
        out.raw(r#"<meta name=""#).raw(name).raw(r#"" content=""#);
        out.text(content).raw("\">\n");
    };

    for author in &metadata.authors {
        tag("author", &author.name);
    }
    if let Some(text) = &metadata.abstract_text {
        tag("description", text);
    }
    if !metadata.keywords.is_empty() {
        tag("keywords", &metadata.keywords.join(", "));
    }
    if let Some(date) = &metadata.date {
        tag("date", date);
    }

    match (&metadata.title, &metadata.subtitle) {
        _ if metadata.authors.is_empty() => {}
        (Some(title), Some(subtitle)) => tag("citation_title", &format!("{title}: {subtitle}")),
        (Some(title), None) => tag("citation_title", title),
        (None, _) => {}
    }
    // Each of the later tags belongs to the author before it.
    for author in &metadata.authors {
        tag("citation_author", &author.name);
        let fields = [
            ("citation_author_institution", &author.affiliations),
            ("citation_author_email", &author.emails),
            ("citation_author_orcid", &author.orcids),
        ];
        for (name, values) in fields {
            values.iter().for_each(|value| tag(name, value));
        }
    }
    out.finish()
}
