//! Paragraphs, headings, lists and the other blocks.

use std::cell::RefCell;

use bumpalo::Bump;
use mathc_ir::command::{Container, Meaning, Role};
use mathc_ir::{Align, Call, Diagnostics, Kind, List, Node};

use super::{Fragment, Heading, Html, Part, Stencil};
use crate::Font;
use crate::asides::alignment;
use crate::markup::Markup;
use crate::svg::PageGlyphs;

pub(super) struct Writer<'a> {
    pub html: &'a Html,
    pub font: &'a Font,
    pub arena: &'a Bump,
    pub out: Markup,
    pub fragment: Fragment,
    pub diagnostics: RefCell<Diagnostics>,
    pub glyphs: RefCell<PageGlyphs>,
    /// The inline elements that switches have opened.
    pub open: Vec<&'static str>,
    pub is_mono: bool,
    /// Within a link, or a copy of some text, where there may be no links, anchors or notes.
    pub is_inert: bool,
    /// An anchor that an element round it has taken as its id.
    pub taken_anchor: &'a str,
    /// The head of a theorem or a proof, which runs into its first paragraph.
    head: Option<List<'a>>,
}

/// The name of the first call with `role` among the answers in `list`.
pub(super) fn answer<'a>(list: List<'a>, role: Role) -> Option<&'a str> {
    list.iter()
        .find_map(|node| match (node.call(), node.role()) {
            (Some(call), Some(found)) if found == role => call.literal(0).name(),
            (Some(call), Some(Role::Target | Role::BibliographyItem)) => answer(call.body, role),
            _ => None,
        })
}

impl<'a> Writer<'a> {
    pub fn new(html: &'a Html, font: &'a Font, arena: &'a Bump) -> Self {
        Self {
            html,
            font,
            arena,
            out: Markup::with_capacity(4096),
            fragment: Fragment::default(),
            diagnostics: RefCell::default(),
            glyphs: RefCell::default(),
            open: Vec::new(),
            is_mono: false,
            is_inert: false,
            taken_anchor: "",
            head: None,
        }
    }

    pub fn finish(mut self, diagnostics: &mut Diagnostics) -> Fragment {
        self.flush();
        diagnostics.extend(self.diagnostics.into_inner());
        self.fragment.parts.shrink_to_fit();
        Fragment {
            glyphs: self.glyphs.into_inner(),
            ..self.fragment
        }
    }

    fn flush(&mut self) {
        if !self.out.is_empty() {
            self.fragment.parts.push(Part::Html(Stencil::new(
                &std::mem::take(&mut self.out).finish(),
            )));
        }
    }

    /// What `write` writes, apart from the flow of the text.
    pub fn apart(&mut self, is_inert: bool, write: impl FnOnce(&mut Self)) -> String {
        let outer = (
            std::mem::take(&mut self.out),
            std::mem::take(&mut self.open),
            self.head.take(),
            self.is_mono,
            self.is_inert,
        );
        (self.is_mono, self.is_inert) = (false, is_inert);
        write(self);
        let html = std::mem::take(&mut self.out).finish();
        (self.out, self.open, self.head, self.is_mono, self.is_inert) = outer;
        html
    }

    /// Opens an element, with the anchor among `answers` as its id.
    fn open_element(&mut self, start: &str, answers: List<'a>) {
        self.out.raw("<").raw(start);
        if let Some(anchor) = answer(answers, Role::Anchor) {
            self.out.raw(r#" id=""#).text(anchor).raw("\"");
            self.taken_anchor = anchor;
        }
        self.out.raw(">");
    }

    pub fn element(&mut self, open: &str, list: List<'a>, close: &str) {
        self.out.raw(open);
        self.inline(list);
        self.out.raw(close);
    }

    pub fn blocks(&mut self, list: List<'a>) {
        for node in list {
            match (node.call(), node.role()) {
                (Some(call), Some(role)) if role.is_block() => self.block(&call, role),
                _ => self.inline(std::slice::from_ref(node)),
            }
        }
    }

    fn write_head(&mut self) {
        if let Some(head) = self.head.take() {
            self.element(r#"<span class="head">"#, head, "</span> ");
        }
    }

    /// Gives a head that no paragraph has taken one of its own.
    fn lone_head(&mut self) {
        if self.head.is_some() {
            self.out.raw("<p>");
            self.write_head();
            self.out.raw("</p>\n");
        }
    }

    pub fn block(&mut self, call: &Call<'a>, role: Role) {
        if role != Role::Paragraph {
            self.lone_head();
        }
        let [first, second] = [0, 1].map(|index| call.argument(index));
        match role {
            Role::Paragraph => self.paragraph(first),
            Role::Display => self.display(first),
            Role::Container(container) => self.container(call, container),
            Role::Heading => self.heading(call),
            Role::Title => {
                self.out.raw("<header class=\"title\">\n");
                let parts = [
                    ("<h1>", "</h1>\n"),
                    (r#"<p class="authors">"#, "</p>\n"),
                    (r#"<p class="date">"#, "</p>\n"),
                ];
                for ((open, close), part) in parts
                    .into_iter()
                    .zip(call.arguments)
                    .filter(|(_, part)| !part.is_empty())
                {
                    self.element(open, part, close);
                }
                self.out.raw("</header>\n");
            }
            Role::Caption => {
                self.open_element("figcaption", first);
                self.element(r#"<span class="head">"#, first, "</span> ");
                self.element("", second, "</figcaption>\n");
            }
            Role::Source => {
                self.out.raw(if call.literal(0).name() == Some("code") {
                    "<pre><code>"
                } else {
                    r#"<pre class="unknown"><code>"#
                });
                first.iter().for_each(|node| {
                    _ = self.out.text(if let Kind::Text(text) = node.kind {
                        text
                    } else {
                        ""
                    })
                });
                self.out.raw("</code></pre>\n");
            }
            Role::Contents | Role::Index => {
                self.flush();
                self.fragment.parts.push(if role == Role::Index {
                    Part::Index
                } else {
                    Part::Contents
                });
            }
            _ => _ = self.out.raw(" "),
        }
    }

    fn paragraph(&mut self, list: List<'a>) {
        fn has_table(list: List<'_>) -> bool {
            list.iter().any(|node| match (node.kind, node.meaning()) {
                (Kind::Table(table), _) => table.environment.is_text,
                (Kind::Group(inner), _) => has_table(inner),
                (
                    Kind::Call(call),
                    Some(Meaning::Text { .. } | Meaning::Framed | Meaning::FixedWidth),
                ) => has_table(call.argument(0)),
                _ => false,
            })
        }
        // A table may not stand in a `p`.
        let name = if has_table(list) { "div" } else { "p" };
        self.out.raw("<").raw(name).raw(match alignment(list) {
            Some(Align::Center) => r#" class="center">"#,
            Some(Align::Right) => r#" class="right">"#,
            _ => ">",
        });
        self.write_head();
        self.inline(list);
        self.out.raw("</").raw(name).raw(">\n");
    }

    fn heading(&mut self, call: &Call<'a>) {
        let [level, rank] = [0, 1].map(|index| call.literal(index).integer().unwrap_or(2));
        let write = |writer: &mut Self| {
            if !call.argument(0).is_empty() {
                writer.element(r#"<span class="number">"#, call.argument(0), "</span> ");
            }
            writer.inline(call.argument(1));
        };
        let html = self.apart(true, write);
        let text = format!(
            "{} {}",
            crate::text::plain(call.argument(0)),
            crate::text::plain(call.argument(1))
        )
        .trim()
        .to_owned();
        let anchor = answer(call.body, Role::Anchor)
            .unwrap_or_default()
            .to_owned();
        if let Some(page) = answer(call.body, Role::Page) {
            self.flush();
            self.fragment.parts.push(Part::Page(page.to_owned()));
        }
        self.fragment.parts.push(Part::Heading(Heading {
            level,
            anchor,
            html,
            text,
        }));
        let name = format!("h{}", rank.clamp(2, 6));
        self.open_element(
            &if level == 0 {
                format!(r#"{name} class="part""#)
            } else {
                name.clone()
            },
            call.body,
        );
        write(self);
        self.out.raw("</").raw(&name).raw(">\n");
    }

    fn container(&mut self, call: &Call<'a>, container: Container) {
        let (head, body) = (call.argument(0), call.argument(1));
        let start = match container {
            Container::Plain => "div",
            Container::Quote => "blockquote",
            Container::Abstract => r#"section class="abstract""#,
            Container::Theorem => match call.literal(0).name() {
                Some("plain") => r#"div class="theorem plain""#,
                Some("remark") => r#"div class="theorem remark""#,
                _ => r#"div class="theorem""#,
            },
            Container::Proof => r#"div class="proof""#,
            Container::Float => "figure",
            Container::Bullets => "ul",
            Container::Numbers => "ol",
            Container::Descriptions => r#"ul class="terms""#,
            Container::Bibliography => r#"ul class="references""#,
            Container::Item if head.is_empty() => "li",
            Container::Item => r#"li class="labelled""#,
        };
        let name = start.split(' ').next().unwrap_or(start);
        // Only items may stand in a list.
        let is_item = |node: &Node<'_>| node.role() == Some(Role::Container(Container::Item));
        let (before, body) = body.split_at(if matches!(name, "ul" | "ol") {
            body.iter().position(is_item).unwrap_or(body.len())
        } else {
            0
        });
        self.blocks(before);
        self.open_element(start, head);
        self.head = Some(head).filter(|head| !head.is_empty());
        if container == Container::Abstract {
            self.lone_head();
        }
        self.blocks(body);
        self.lone_head();
        self.out.raw("</").raw(name).raw(">\n");
    }
}
