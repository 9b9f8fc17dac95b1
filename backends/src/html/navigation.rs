//! The table of contents, the index, and the links between pages.

use std::rc::Rc;

use mathc_ir::escape_address;

use super::{Heading, IndexEntry, Link};
use crate::markup::Markup;

/// Something, and the address of its page.
pub(super) type Listed<T> = (Rc<str>, T);

fn open_link<'o>(out: &'o mut Markup, page: &str, anchor: &str) -> &'o mut Markup {
    out.raw(r#"<a href=""#)
        .text(page)
        .raw("#")
        .raw(&escape_address(anchor))
        .raw(r#"">"#)
}

/// Writes links to the previous page, the one above, and the next.
pub(super) fn write_links(out: &mut Markup, links: Option<&[Option<Link>; 3]>) {
    let Some(links) = links.filter(|links| links.iter().any(Option::is_some)) else {
        return;
    };
    out.raw(r#"<nav class="pages">"#);
    for (link, [relation, sign]) in links
        .iter()
        .zip([["prev", "← "], ["up", ""], ["next", "→ "]])
    {
        match link {
            Some(link) => out
                .raw(r#"<a rel=""#)
                .raw(relation)
                .raw(r#"" href=""#)
                .text(&link.address)
                .raw(r#"">"#)
                .raw(sign)
                .text(&link.title)
                .raw("</a>"),
            None => out.raw("<span></span>"),
        };
    }
    out.raw("</nav>\n");
}

/// Lists the two highest levels of `headings`, and any parts.
pub(super) fn write_contents(out: &mut Markup, headings: &[Listed<&Heading>]) {
    let top = headings
        .iter()
        .map(|(_, heading)| heading.level)
        .filter(|&level| level > 0)
        .min()
        .unwrap_or(0);
    let listed: Vec<_> = headings
        .iter()
        .filter(|(_, heading)| heading.level <= top + 1)
        .collect();
    out.raw("<nav class=\"contents\"><ul>\n");
    for group in listed.chunk_by(|_, (_, next)| next.level > top) {
        for (index, (page, heading)) in group.iter().enumerate() {
            let [bold, end] = if heading.level == 0 {
                ["<b>", "</b>"]
            } else {
                ["", ""]
            };
            open_link(
                out.raw(if index == 1 { "<ul>\n<li>" } else { "<li>" }),
                page,
                &heading.anchor,
            )
            .raw(bold)
            .raw(&heading.html)
            .raw(end)
            .raw("</a>");
            out.raw(if index > 0 { "</li>\n" } else { "" });
        }
        out.raw(if group.len() > 1 {
            "</ul></li>\n"
        } else {
            "</li>\n"
        });
    }
    out.raw("</ul></nav>\n");
}

pub(super) fn write_index(out: &mut Markup, mut entries: Vec<Listed<&IndexEntry>>) {
    entries.sort_by_cached_key(|(_, entry)| {
        entry
            .levels
            .iter()
            .map(|(key, _)| (key.to_lowercase(), key.clone()))
            .collect::<Vec<_>>()
    });
    write_level(out.raw("<nav class=\"index\">"), &entries, 0);
    out.raw("</nav>\n");
}

/// Lists `entries`, which agree in the levels before `depth`.
fn write_level(out: &mut Markup, entries: &[Listed<&IndexEntry>], depth: usize) {
    out.raw("<ul>\n");
    for alike in
        entries.chunk_by(|(_, first), (_, second)| first.levels[depth].0 == second.levels[depth].0)
    {
        out.raw("<li>").raw(&alike[0].1.levels[depth].1);
        let (own, deeper) =
            alike.split_at(alike.partition_point(|(_, entry)| entry.levels.len() == depth + 1));
        for same in own.chunk_by(|(_, first), (_, second)| {
            (&first.section, &first.see) == (&second.section, &second.see)
        }) {
            let (page, entry) = &same[0];
            match (entry.see.as_str(), entry.section.as_str()) {
                ("", "") => open_link(out.raw(", "), page, &entry.anchor).raw("§</a>"),
                ("", section) => open_link(out.raw(", "), page, &entry.anchor)
                    .text(section)
                    .raw("</a>"),
                (see, _) => out.raw(", ").raw(see),
            };
        }
        if !deeper.is_empty() {
            write_level(out, deeper, depth + 1);
        }
        out.raw("</li>\n");
    }
    out.raw("</ul>");
}
