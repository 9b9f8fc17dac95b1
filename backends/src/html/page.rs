//! Writes the pages of a document, and the page that lists the documents of a site.

use super::address::{Addresses, page_address};
use super::block::BIBLIOGRAPHY;
use super::front_matter::meta_tags;
use super::navigation::{self, Neighbours, PageLink};
use super::{Html, Template};
use crate::document::{Assembly, DocumentInfo, Filled, Listing, Page, PageItem, Site};
use crate::markup::Markup;

/// A document with fewer headings gets no table of contents unless it asks for one.
const MIN_HEADINGS_FOR_CONTENTS: usize = 3;

impl Html {
    /// The page at the stem `index` that lists the `documents` of a site.
    pub(super) fn index_page(&self, index: &str, documents: &[Listing]) -> String {
        let mut page = Markup::default();
        self.write_head(&mut page, "Contents", None, &self.linked_style(""));

        page.raw("<body>\n<main>\n<h1>Contents</h1>\n<nav class=\"contents\"><ul>\n");
        for Listing { stem, title } in documents {
            page.raw(r#"<li><a href=""#)
                .text(&page_address(index, stem, None));
            page.raw(r#"">"#).text(title).raw("</a></li>\n");
        }
        page.raw("</ul></nav>\n</main>\n</body>\n</html>\n");
        page.finish()
    }
}

/// Writes one page of a document.
pub(super) struct PageWriter<'p> {
    html: &'p Html,
    assembly: &'p Assembly<'p, Template>,
    document: &'p DocumentInfo<'p>,
    /// The page, and which one it is.
    page: &'p Page<'p, Template>,
    index: usize,
    addresses: Addresses<'p>,
    out: Markup,
}

impl<'p> PageWriter<'p> {
    pub fn new(
        html: &'p Html,
        assembly: &'p Assembly<'p, Template>,
        document: &'p DocumentInfo<'p>,
        (index, page): (usize, &'p Page<'p, Template>),
    ) -> Self {
        // A page may have megabytes, which are not to be copied as it grows.
        let templates = page.content().chain(&page.notes);
        let text: usize = templates.map(|filled| filled.content.size_hint()).sum();
        let lists = 500 * assembly.headings.len();
        Self {
            html,
            assembly,
            document,
            page,
            index,
            addresses: Addresses::new(document.site, page.name),
            out: Markup::with_capacity(text + lists + 4096),
        }
    }

    pub fn write(mut self) -> String {
        if self.html.fragment {
            self.body();
            return self.out.finish();
        }

        self.head();
        self.out.raw("<body>\n");
        let neighbours = self.document.site.map(|site| self.neighbours(site));
        if let Some(neighbours) = &neighbours {
            neighbours.write(&mut self.out);
        }

        if !self.page.has_contents && self.assembly.headings.len() >= MIN_HEADINGS_FOR_CONTENTS {
            let title = self.contents_title();
            self.out
                .raw("<details><summary>")
                .text(title)
                .raw("</summary>\n");
            self.contents();
            self.out.raw("</details>\n");
        }

        self.out.raw("<main>\n");
        self.body();
        self.out.raw("</main>\n");

        if let Some(neighbours) = &neighbours {
            neighbours.write(&mut self.out);
        }
        self.out.raw("</body>\n</html>\n");
        self.out.finish()
    }

    fn head(&mut self) {
        // Without a site, the page carries its own style and fonts.
        let style = match self.document.site {
            Some(site) => self
                .html
                .linked_style(&"../".repeat(site.stem.matches('/').count())),
            None => self.html.own_style(self.document.font, "<math", true),
        };
        let title = self.page.title.unwrap_or(self.document.title);
        let language = self.document.metadata.language.as_deref();
        let tags = if self.index == 0 {
            meta_tags(self.document.metadata)
        } else {
            String::new()
        };
        self.html
            .write_head(&mut self.out, title, language, &(tags + &style));
    }

    /// The pages of this document, or at its ends the documents beside it.
    fn neighbours(&self, site: &'p Site) -> Neighbours<'p> {
        let own_page = |index: usize| {
            let page = self.assembly.pages.get(index)?;
            Some(PageLink {
                address: page_address(&site.stem, &site.stem, page.name),
                title: page.title.unwrap_or(self.document.title),
            })
        };
        let other = |stem: &str, title: &'p str| PageLink {
            address: page_address(&site.stem, stem, None),
            title,
        };
        let listed = |listing: &'p Listing| other(&listing.stem, &listing.title);

        let next = own_page(self.index + 1).or_else(|| site.next.as_ref().map(listed));
        match self.index.checked_sub(1) {
            Some(previous) => Neighbours {
                previous: own_page(previous),
                up: own_page(0),
                next,
            },
            None => Neighbours {
                previous: site.previous.as_ref().map(listed),
                up: site.index.as_ref().map(|stem| other(stem, "All documents")),
                next,
            },
        }
    }

    fn body(&mut self) {
        self.glyphs();

        let bibliography = format!("<{BIBLIOGRAPHY}>");
        let mut follows_bibliography = false;
        for item in &self.page.body {
            match item {
                PageItem::Content(Filled { content, fillings }) => {
                    // Each entry of a bibliography is a block of its own, and they make one list.
                    let is_bibliography = content.starts_with(&bibliography);
                    let continues_list = is_bibliography
                        && follows_bibliography
                        && self.out.remove_suffix("</ul>\n");
                    let start = if continues_list {
                        bibliography.len()
                    } else {
                        0
                    };
                    content.write_from(start, &mut self.out, fillings, &mut self.addresses);
                    follows_bibliography = is_bibliography;
                }
                PageItem::Contents { has_title: false } => self.contents(),
                PageItem::Contents { has_title: true } => {
                    let title = self.contents_title();
                    self.out.raw("<h2>").text(title).raw("</h2>\n");
                    self.contents();
                }
                PageItem::Gathered(names) => {
                    let indexes = self.assembly.gathered(names).into_iter();
                    let entries = indexes.map(|index| &self.assembly.index_entries[index]);
                    navigation::write_gathered(&mut self.out, entries, &mut self.addresses);
                }
                PageItem::Entry(_) => {}
                PageItem::Index => {
                    let terms = self.assembly.index();
                    navigation::write_index(&mut self.out, &terms, &mut self.addresses);
                }
            }
        }

        self.notes();
    }

    /// Defines the glyphs of the formulas that are drawn.
    fn glyphs(&mut self) {
        let own = self.page.content().chain(&self.page.notes);
        let mut templates: Vec<_> = own.map(|filled| filled.content).collect();

        // The contents and the index show formulas from every page.
        if !self.html.fragment
            || self.page.has_contents
            || self.page.has_index
            || self.page.has_list
        {
            let headings = self.assembly.headings.iter();
            templates.extend(headings.map(|listed| &listed.entry.label));
            for listed in &self.assembly.index_entries {
                templates.extend(listed.entry.levels.iter().map(|(_, term)| term));
            }
        }

        let glyphs = templates
            .iter()
            .filter_map(|template| template.glyphs.as_deref());
        crate::svg::write_glyphs(&mut self.out, glyphs);
    }

    fn contents_title(&self) -> &'p str {
        self.document
            .metadata
            .contents_title
            .as_deref()
            .unwrap_or("Contents")
    }

    fn contents(&mut self) {
        let contents = self.assembly.contents();
        navigation::write_contents(&mut self.out, &contents, &mut self.addresses);
    }

    fn notes(&mut self) {
        if self.page.notes.is_empty() {
            return;
        }
        self.out.raw("<ul class=\"notes\" role=\"doc-endnotes\">\n");
        for Filled { content, fillings } in &self.page.notes {
            content.write(&mut self.out, fillings, &mut self.addresses);
        }
        self.out.raw("</ul>\n");
    }
}
