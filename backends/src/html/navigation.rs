//! The table of contents, the index, other gathered lists, and the links between pages.

use mathc_ir::document::Target;

use super::Template;
use super::address::Addresses;
use crate::document::{
    ContentsEntry, ContentsGroup, IndexEntry, IndexPlace, IndexReference, IndexTerm, Listed,
};
use crate::markup::Markup;

/// A link to another page.
pub(super) struct PageLink<'p> {
    pub address: String,
    pub title: &'p str,
}

/// The pages around one.
pub(super) struct Neighbours<'p> {
    pub previous: Option<PageLink<'p>>,
    pub up: Option<PageLink<'p>>,
    pub next: Option<PageLink<'p>>,
}

impl Neighbours<'_> {
    pub fn write(&self, out: &mut Markup) {
        let links = [
            (&self.previous, "prev", "← "),
            (&self.up, "up", ""),
            (&self.next, "next", "→ "),
        ];
        if links.iter().all(|(link, ..)| link.is_none()) {
            return;
        }

        out.raw(r#"<nav class="pages">"#);
        for (link, relation, sign) in links {
            let Some(link) = link else {
                // The others keep their places.
                out.raw("<span></span>");
                continue;
            };
            out.raw(r#"<a rel=""#).raw(relation);
            out.raw(r#"" href=""#).text(&link.address).raw(r#"">"#);
            out.raw(sign).text(link.title).raw("</a>");
        }
        out.raw("</nav>\n");
    }
}

fn open_link<'p>(out: &mut Markup, target: Target<&'p str>, addresses: &mut Addresses<'p>) {
    addresses.write_target(out.raw(r#"<a href=""#), target);
    out.raw(r#"">"#);
}

pub(super) fn write_contents<'p>(
    out: &mut Markup,
    contents: &[ContentsGroup<'_, 'p, Template>],
    addresses: &mut Addresses<'p>,
) {
    out.raw("<nav class=\"contents\"><ul>\n");
    for group in contents {
        write_heading(out.raw("<li>"), group.heading, addresses);
        if !group.children.is_empty() {
            out.raw("<ul>\n");
            for child in &group.children {
                write_heading(out.raw("<li>"), child, addresses);
                out.raw("</li>\n");
            }
            out.raw("</ul>");
        }
        out.raw("</li>\n");
    }
    out.raw("</ul></nav>\n");
}

fn write_heading<'p>(
    out: &mut Markup,
    &Listed { page, entry }: &Listed<'p, ContentsEntry<Template>>,
    addresses: &mut Addresses<'p>,
) {
    let target = Target {
        document: None,
        page,
        // An empty fragment is the top of the page.
        anchor: entry.anchor.as_deref().unwrap_or(""),
    };
    open_link(out, target, addresses);

    let is_part = entry.level == 0;
    let [open, close] = if is_part { ["<b>", "</b>"] } else { ["", ""] };
    entry.label.write(out.raw(open), &[], addresses);
    out.raw(close).raw("</a>");
}

pub(super) fn write_index<'p>(
    out: &mut Markup,
    terms: &[IndexTerm<'p, Template>],
    addresses: &mut Addresses<'p>,
) {
    write_terms(out.raw("<nav class=\"index\">"), terms, addresses);
    out.raw("</nav>\n");
}

fn write_terms<'p>(
    out: &mut Markup,
    terms: &[IndexTerm<'p, Template>],
    addresses: &mut Addresses<'p>,
) {
    out.raw("<ul>\n");
    for term in terms {
        term.text.write(out.raw("<li>"), &[], addresses);

        for reference in &term.references {
            out.raw(", ");
            match reference {
                IndexReference::See(other) => other.write(out, &[], addresses),
                IndexReference::Place(place) => write_place(out, place, addresses),
                IndexReference::Range([first, last]) => {
                    write_place(out, first, addresses);
                    write_place(out.raw("–"), last, addresses);
                }
            }
        }

        if !term.subterms.is_empty() {
            write_terms(out, &term.subterms, addresses);
        }
        out.raw("</li>\n");
    }
    out.raw("</ul>");
}

fn write_place<'p>(
    out: &mut Markup,
    place: &IndexPlace<'p, Template>,
    addresses: &mut Addresses<'p>,
) {
    open_link(out, place.target, addresses);
    match (place.text, place.section) {
        (Some(text), _) => text.write(out, &[], addresses),
        (None, "") => _ = out.text("§"),
        (None, section) => _ = out.text(section),
    }
    out.raw("</a>");
}

/// Writes a list of figures, a glossary or the like. Unless an entry is a term, it links to its place.
pub(super) fn write_gathered<'a, 'p: 'a>(
    out: &mut Markup,
    entries: impl Iterator<Item = &'a Listed<'p, IndexEntry<Template>>>,
    addresses: &mut Addresses<'p>,
) {
    out.raw("<ul class=\"gathered\">\n");
    for &Listed { page, entry } in entries {
        let label = entry
            .levels
            .first()
            .map(|(_, label)| label)
            .filter(|label| label.size_hint() > 0);
        if entry.is_term() {
            label.inspect(|label| label.write(out.raw("<li><b>"), &[], addresses));
            out.raw(if label.is_some() { "</b> " } else { "<li>" });
            entry
                .text
                .iter()
                .for_each(|text| text.write(out, &[], addresses));
            out.raw("</li>\n");
            continue;
        }

        let mut parts = label.into_iter().chain(&entry.text);

        open_link(
            out.raw("<li>"),
            Target {
                document: None,
                page,
                anchor: &entry.anchor,
            },
            addresses,
        );
        if let Some(linked) = parts.next() {
            linked.write(out, &[], addresses);
        }
        out.raw("</a>");
        if let Some(text) = parts.next() {
            text.write(out.raw(" "), &[], addresses);
        }
        out.raw("</li>\n");
    }
    out.raw("</ul>\n");
}
