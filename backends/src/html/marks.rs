//! Anchors, links, footnotes, entries of the index and images.

use mathc_ir::document::{self, Anchor, Footnote, Inline, Link, anchor_in};
use mathc_ir::{Call, Code, Diagnostic, Span};

use super::Template;
use super::address::open_link;
use super::image::write_image;
use super::writer::Writer;
use crate::document::{IndexEntry, Piece};
use crate::markup::Gap;

impl<'a> Writer<'_, 'a> {
    pub fn mark(&mut self, inline: &Inline<'a>) {
        match inline {
            Inline::Anchor(_) | Inline::Footnote(_) | Inline::IndexEntry(_) if self.is_inert => {}
            Inline::Anchor(anchor) => self.anchor(*anchor),
            Inline::Link(link) => self.link(link),
            Inline::Placeholder(placeholder) => _ = self.out.gap(Gap::Placeholder(*placeholder)),
            Inline::Footnote(note) => self.footnote(note),
            Inline::IndexEntry(entry) => self.index_entry(entry),
            Inline::Image(image) => write_image(&mut self.out, image),
        }
    }

    fn anchor(&mut self, anchor: Anchor<'a>) {
        if self.taken_anchor != Some(anchor) {
            self.out
                .raw(r#"<span id=""#)
                .anchor(anchor)
                .raw(r#""></span>"#);
        }
    }

    fn link(&mut self, link: &Link<'a>) {
        if self.is_inert {
            return self.inline(link.body);
        }
        self.out.raw(r#"<a href=""#).target(link.target);
        self.is_inert = true;
        self.element(r#"">"#, link.body, "</a>");
        self.is_inert = false;
    }

    /// Writes a `\url` or `\href`.
    pub fn external_link(&mut self, call: &Call<'a>, span: Span) {
        let address = call.name(0);
        let was_inert = std::mem::replace(&mut self.is_inert, true);
        let is_link = !was_inert && open_link(&mut self.out, address);
        if !is_link && !was_inert {
            let warning = Diagnostic::warning(Code::UnsafeLink, span, "this address is not linked")
                .note("a link may be relative, or start with http, https, ftp or mailto");
            self.input.report(warning);
        }

        match call.arguments {
            [text, ..] => self.inline(text),
            [] => {
                _ = self
                    .out
                    .raw("<code>")
                    .text(&address.replace('\\', ""))
                    .raw("</code>")
            }
        }

        if is_link {
            self.out.raw("</a>");
        }
        self.is_inert = was_inert;
    }

    fn footnote(&mut self, note: &Footnote<'a>) {
        let anchor = note.anchor.unwrap_or(Anchor::Known("note"));
        let mark = self.copy(|writer| writer.inline(note.mark));

        let item = self.apart(|writer| {
            writer.out.raw(r#"<li id=""#).anchor(anchor);
            writer
                .out
                .raw(r##""><a class="head" role="doc-backlink" href="#"##);
            writer.out.anchor(anchor).raw(r#"-mark">"#);
            writer.out.append(&mark).raw("</a>");
            // A label within the note names an anchor in its mark, which the copy lacks.
            if let Some(labelled) = anchor_in(note.mark) {
                writer.anchor(labelled);
            }
            writer.blocks(note.body);
            writer.out.raw("</li>\n");
        });
        self.pieces.push(Piece::Note(Template::new(item)));

        // Its mark is nearby, so the link from the note may as well lead here.
        if !note.shows_mark {
            self.out
                .raw(r#"<span id=""#)
                .anchor(anchor)
                .raw(r#"-mark"></span>"#);
            return;
        }
        self.out
            .raw(r#"<sup><a role="doc-noteref" id=""#)
            .anchor(anchor);
        self.out
            .raw(r##"-mark" href="#"##)
            .anchor(anchor)
            .raw(r#"">"#);
        self.out.append(&mark).raw("</a></sup>");
    }

    fn index_entry(&mut self, entry: &document::IndexEntry<'a>) {
        let render = |text| Template::new(self.copy(|writer| writer.inline(text)));
        if let (Some(listed), Some(anchor)) = (IndexEntry::new(entry, render), entry.anchor) {
            self.pieces.push(Piece::IndexEntry(Box::new(listed)));
            self.anchor(anchor);
        }
    }
}
