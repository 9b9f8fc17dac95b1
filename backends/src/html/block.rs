//! Paragraphs, headings, lists and the other blocks.

use mathc_ir::document::{Anchor, Block, Heading, ListKind, TheoremStyle, anchor_in};
use mathc_ir::{Align, Kind, List, Node};

use super::Template;
use super::writer::Writer;
use crate::document::{ContentsEntry, Piece};
use crate::marks::alignment;

/// The name and attributes of the element of a bibliography.
pub(super) const BIBLIOGRAPHY: &str = r#"ul class="references""#;

impl<'a> Writer<'_, 'a> {
    pub fn blocks(&mut self, list: List<'a>) {
        for node in list {
            match node.block() {
                Some(block) => self.block(block),
                None => self.inline(std::slice::from_ref(node)),
            }
        }
    }

    fn block(&mut self, block: &Block<'a>) {
        if !matches!(block, Block::Paragraph(_)) {
            self.lone_head();
        }
        match *block {
            Block::Paragraph(body) => self.paragraph(body),
            Block::Display(formula) => self.display(formula),
            Block::Heading(heading) => self.heading(&heading),
            Block::Title(block) => self.title_block(block),

            Block::Theorem { style, head, body } => {
                let start = match style {
                    TheoremStyle::Plain => r#"div class="theorem plain""#,
                    TheoremStyle::Remark => r#"div class="theorem remark""#,
                    TheoremStyle::Definition | TheoremStyle::Other(_) => r#"div class="theorem""#,
                };
                self.container(start, head, body);
            }
            Block::Proof {
                head,
                body,
                needs_square,
            } => {
                let start = if needs_square {
                    r#"div class="proof""#
                } else {
                    r#"div class="proof ended""#
                };
                self.container(start, head, body);
            }
            Block::Quotation { head, body } => self.container("blockquote", head, body),
            Block::Division { head, body } => self.container("div", head, body),
            Block::Float {
                kind,
                wrap,
                head,
                body,
            } => self.float(kind, wrap, head, body),
            Block::Frame(frame) => self.frame(&frame),
            Block::Row(panels) => self.container(r#"div class="row""#, &[], panels),
            Block::Panel(panel) => self.panel(&panel),
            Block::Steps(body) => self.steps(body),
            Block::Step {
                depth,
                has_rules,
                number,
                body,
            } => self.step(depth, has_rules, number, body),
            Block::Abstract { head, body } => {
                self.open_container(r#"section class="abstract""#, head);
                self.lone_head();
                self.close_container("section", body);
            }
            Block::Slide { title, body } => {
                self.open_element(r#"section class="slide""#, anchor_in(title));
                if !title.is_empty() {
                    self.element("<h2>", title, "</h2>\n");
                }
                self.close_container("section", body);
            }

            Block::List { kind, head, body } => {
                let start = match kind {
                    ListKind::Bullets => "ul",
                    ListKind::Numbers => "ol",
                    ListKind::Descriptions => r#"ul class="terms""#,
                };
                self.list(start, head, body);
            }
            Block::Bibliography { head, body } => self.list(BIBLIOGRAPHY, head, body),
            Block::Item { label: [], body } => self.container("li", &[], body),
            Block::Item { label, body } | Block::BibliographyEntry { label, body, .. } => {
                self.container(r#"li class="labelled""#, label, body);
            }

            Block::Caption { label, body } => {
                self.open_element("figcaption", anchor_in(label));
                self.element(r#"<span class="head">"#, label, "</span> ");
                self.element("", body, "</figcaption>\n");
            }
            Block::Code(code) => self.code(&code),
            Block::Picture { source } => {
                self.out.raw(r#"<pre class="unknown"><code>"#).text(source);
                self.out.raw("</code></pre>\n");
            }
            Block::Contents { title } => self.interrupt(Piece::Contents {
                has_title: !title.is_empty(),
            }),
            Block::Gathered(names) => self.interrupt(Piece::Gathered(names.into())),
            Block::Index => self.interrupt(Piece::Index),
        }
    }

    /// Opens an element with `anchor` as its id. `start` is its name and any other attributes.
    pub fn open_element(&mut self, start: &str, anchor: Option<Anchor<'a>>) {
        self.out.raw("<").raw(start);
        if let Some(anchor) = anchor {
            self.out.raw(r#" id=""#).anchor(anchor).raw("\"");
            self.taken_anchor = Some(anchor);
        }
        self.out.raw(">");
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

    fn paragraph(&mut self, list: List<'a>) {
        // A table may not stand in a `p`.
        let name = if has_table(list) { "div" } else { "p" };
        self.out.raw("<").raw(name).raw(match alignment(list) {
            Some(Align::Center) => r#" class="center">"#,
            Some(Align::Right) => r#" class="right">"#,
            Some(Align::Left) => r#" class="left">"#,
            None => ">",
        });

        self.write_head();
        self.inline(list);
        self.out.raw("</").raw(name).raw(">\n");
    }

    fn heading(&mut self, heading: &Heading<'a>) {
        let write_label = |writer: &mut Self| {
            if !heading.numbering.is_empty() {
                writer.element(r#"<span class="number">"#, heading.numbering, "</span> ");
            }
            writer.inline(heading.body);
        };

        let entry = ContentsEntry::new(heading, Template::new(self.copy(write_label)));
        if let Some(page) = heading.page {
            self.interrupt(Piece::PageStart(page.into()));
        }
        self.pieces.push(Piece::Heading(Box::new(entry)));

        let name = format!("h{}", heading.rank.clamp(2, 6));
        let class = if heading.level == 0 {
            r#" class="part""#
        } else {
            ""
        };
        self.open_element(&format!("{name}{class}"), heading.anchor);
        write_label(self);
        self.out.raw("</").raw(&name).raw(">\n");
    }

    fn list(&mut self, start: &str, head: List<'a>, body: List<'a>) {
        // Only items may stand in a list.
        let is_item = |node: &Node<'_>| node.block().is_some_and(Block::is_item);
        let (before, items) = body.split_at(body.iter().position(is_item).unwrap_or(body.len()));
        self.blocks(before);
        self.container(start, head, items);
    }

    /// `start` is the name and any attributes of its element.
    pub fn container(&mut self, start: &str, head: List<'a>, body: List<'a>) {
        self.open_container(start, head);
        let name = start.split_once(' ').map_or(start, |(name, _)| name);
        self.close_container(name, body);
    }

    fn open_container(&mut self, start: &str, head: List<'a>) {
        self.open_element(start, anchor_in(head));
        self.head = Some(head).filter(|head| !head.is_empty());
    }

    /// Writes `body`, and closes the element `name`.
    pub fn close_container(&mut self, name: &str, body: List<'a>) {
        self.blocks(body);
        self.lone_head();
        self.out.raw("</").raw(name).raw(">\n");
    }
}

pub(super) fn has_table(list: List<'_>) -> bool {
    list.iter().any(|node| match node.kind {
        Kind::Table(table) => table.environment.is_text,
        Kind::Group(inner) => has_table(inner),
        Kind::Call(call) => call.arguments.iter().any(|argument| has_table(argument)),
        _ => false,
    })
}
