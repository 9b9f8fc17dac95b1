//! Joins fragments into pages.

use super::navigation::{self, Listed};
use super::{Fragment, Heading, Html, Part};
use crate::Font;
use crate::markup::Markup;
use crate::svg::PageGlyphs;

/// The address and the title of another page.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    /// Its address, from the page that links to it.
    pub address: String,
    /// Its title, as text.
    pub title: String,
}

/// Where a document stands in a site.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Site {
    /// The address of its first page from its own folder, without `.html`.
    pub stem: String,
    /// The way from its folder to the top of the site, such as `../`.
    pub root: String,
    /// The document before it.
    pub previous: Option<Link>,
    /// The list of all documents.
    pub up: Option<Link>,
    /// The document after it.
    pub next: Option<Link>,
}

impl Site {
    /// What follows a document's stem in the name of the file of `page`.
    pub fn suffix(page: Option<&str>) -> String {
        page.map_or_else(|| ".html".to_owned(), |page| format!("--{page}.html"))
    }

    fn address(&self, page: Option<&str>) -> String {
        format!(
            "{}{}",
            self.stem,
            mathc_ir::escape_address(&Self::suffix(page))
        )
    }
}

/// A page of a document.
pub struct Page {
    /// Its name, unless it is the first.
    pub name: Option<String>,
    /// Its text.
    pub html: String,
}

/// The parts of one page.
#[derive(Default)]
struct Sheet<'f> {
    name: Option<&'f str>,
    parts: Vec<&'f Part>,
    glyphs: Vec<&'f PageGlyphs>,
}

impl<'f> Sheet<'f> {
    fn headings(&self) -> impl Iterator<Item = &'f Heading> {
        self.parts.iter().filter_map(|part| {
            if let Part::Heading(heading) = part {
                Some(heading)
            } else {
                None
            }
        })
    }
}

const REFERENCES: &str = r#"<ul class="references">"#;

impl Html {
    /// The pages of the document `title`. Without a `site`, each carries its own style and fonts.
    pub fn pages(
        &self,
        fragments: &[&Fragment],
        title: &str,
        site: Option<&Site>,
        font: &Font,
    ) -> Vec<Page> {
        let mut sheets = vec![Sheet::default()];
        for fragment in fragments {
            for part in &fragment.parts {
                if let Part::Page(name) = part {
                    sheets.push(Sheet {
                        name: Some(name),
                        ..Sheet::default()
                    });
                }
                if let Some(sheet) = sheets.last_mut() {
                    sheet.parts.push(part);
                    sheet
                        .glyphs
                        .extend(Some(&fragment.glyphs).filter(|glyphs| !glyphs.is_empty()));
                }
            }
        }
        let book = Book {
            html: self,
            sheets: &sheets,
            title,
            site,
            font,
            fragments,
        };
        (0..sheets.len())
            .map(|index| Page {
                name: sheets[index].name.map(str::to_owned),
                html: book.page(index),
            })
            .collect()
    }

    /// The page that lists the documents of a site.
    pub fn index_page(&self, documents: &[Link]) -> String {
        let mut page = Markup::default();
        self.write_head(&mut page, "Contents", &self.linked_style(""));
        page.raw("<body>\n<main>\n<h1>Contents</h1>\n<nav class=\"contents\"><ul>\n");
        for Link { address, title } in documents {
            page.raw(r#"<li><a href=""#)
                .text(address)
                .raw(r#"">"#)
                .text(title)
                .raw("</a></li>\n");
        }
        page.raw("</ul></nav>\n</main>\n</body>\n</html>\n");
        page.finish()
    }
}

struct Book<'f> {
    html: &'f Html,
    sheets: &'f [Sheet<'f>],
    fragments: &'f [&'f Fragment],
    title: &'f str,
    site: Option<&'f Site>,
    font: &'f Font,
}

impl Book<'_> {
    /// The parts that `pick` takes from all pages, each with the address of its page from the page `from`.
    fn listed<'p, T>(
        &'p self,
        from: usize,
        pick: impl Fn(&'p Part) -> Option<T>,
    ) -> Vec<Listed<T>> {
        let mut all = Vec::new();
        for (index, sheet) in self.sheets.iter().enumerate() {
            let page: std::rc::Rc<str> = self
                .site
                .filter(|_| index != from)
                .map(|site| site.address(sheet.name))
                .unwrap_or_default()
                .into();
            all.extend(
                sheet
                    .parts
                    .iter()
                    .filter_map(|&part| Some((page.clone(), pick(part)?))),
            );
        }
        all
    }

    fn contents(&self, out: &mut Markup, from: usize) {
        navigation::write_contents(
            out,
            &self.listed(from, |part| {
                if let Part::Heading(heading) = part {
                    Some(heading)
                } else {
                    None
                }
            }),
        );
    }

    fn link_to(&self, index: Option<usize>) -> Option<Link> {
        let sheet = self.sheets.get(index?)?;
        let title = sheet
            .headings()
            .next()
            .filter(|_| sheet.name.is_some())
            .map_or(self.title, |heading| &heading.text);
        Some(Link {
            address: self.site?.address(sheet.name),
            title: title.to_owned(),
        })
    }

    fn body(&self, out: &mut Markup, index: usize) {
        let sheet = &self.sheets[index];
        // The contents and the index show formulas from every page.
        let quotes_all = !self.html.fragment
            || sheet
                .parts
                .iter()
                .any(|part| matches!(part, Part::Contents | Part::Index));
        let all = self.fragments.iter().filter(|fragment| {
            quotes_all
                && fragment
                    .parts
                    .iter()
                    .any(|part| matches!(part, Part::Heading(_) | Part::IndexEntry(_)))
        });
        crate::svg::write_glyphs(
            out,
            sheet
                .glyphs
                .iter()
                .copied()
                .chain(all.map(|fragment| &fragment.glyphs)),
        );
        // As in LaTeX, these are written only once.
        let (mut lacks_contents, mut lacks_index, mut follows_references) = (true, true, false);
        for part in &sheet.parts {
            match part {
                // Each entry of a bibliography is a block of its own, and they make one list.
                Part::Html(stencil) => {
                    let is_reference = stencil.html.starts_with(REFERENCES);
                    let continues_list =
                        is_reference && follows_references && out.remove_suffix("</ul>\n");
                    stencil.write(out, if continues_list { REFERENCES.len() } else { 0 });
                    follows_references = is_reference;
                }
                Part::Contents if std::mem::take(&mut lacks_contents) => {
                    self.contents(out.raw("<h2>Contents</h2>\n"), index)
                }
                Part::Index if std::mem::take(&mut lacks_index) => navigation::write_index(
                    out,
                    self.listed(index, |part| {
                        if let Part::IndexEntry(entry) = part {
                            Some(entry)
                        } else {
                            None
                        }
                    }),
                ),
                _ => {}
            }
        }
        if index == 0 && self.sheets.len() > 1 && !sheet.parts.contains(&&Part::Contents) {
            self.contents(out.raw("<h2>Contents</h2>\n"), index);
        }
        let mut notes = sheet
            .parts
            .iter()
            .filter_map(|part| {
                if let Part::Note(note) = part {
                    Some(note)
                } else {
                    None
                }
            })
            .peekable();
        if notes.peek().is_some() {
            notes
                .fold(
                    out.raw("<ul class=\"notes\" role=\"doc-endnotes\">\n"),
                    |out, note| note.write(out, 0),
                )
                .raw("</ul>\n");
        }
    }

    fn page(&self, index: usize) -> String {
        let sheet = &self.sheets[index];
        let size: usize = sheet
            .parts
            .iter()
            .map(|part| {
                if let Part::Html(stencil) = part {
                    stencil.html.len() + 40 * stencil.fillings.len()
                } else {
                    500
                }
            })
            .sum();
        let mut page = Markup::with_capacity(size + 4096);
        if self.html.fragment {
            self.body(&mut page, index);
            return page.finish();
        }
        let own_title = self
            .link_to(Some(index))
            .map_or(self.title.to_owned(), |link| link.title);
        let style = self.site.map_or_else(
            || self.html.own_style(self.font, "<math", true),
            |site| self.html.linked_style(&site.root),
        );
        self.html.write_head(&mut page, &own_title, &style);
        let links = self.site.map(|site| {
            let previous = self.link_to(index.checked_sub(1)).or(site.previous.clone());
            [
                previous,
                self.link_to(Some(0).filter(|_| index > 0))
                    .or(site.up.clone()),
                self.link_to(Some(index + 1)).or(site.next.clone()),
            ]
        });
        navigation::write_links(page.raw("<body>\n"), links.as_ref());
        let has_contents =
            sheet.parts.contains(&&Part::Contents) || (index == 0 && self.sheets.len() > 1);
        if !has_contents
            && self
                .sheets
                .iter()
                .flat_map(Sheet::headings)
                .nth(2)
                .is_some()
        {
            self.contents(page.raw("<details><summary>Contents</summary>\n"), index);
            page.raw("</details>\n");
        }
        self.body(page.raw("<main>\n"), index);
        navigation::write_links(page.raw("</main>\n"), links.as_ref());
        page.raw("</body>\n</html>\n");
        page.finish()
    }
}
