//! The looks of headings, lists, theorems and the other blocks.

use mathc_ir::command::{Container, Role};
use mathc_ir::{
    Align, Call, Class, Code, Diagnostic, FontChange, Kind, List, Node, Span, Symbol, Table,
    TextFont,
};

use super::breaking::Setting;
use super::pieces::{Gap, Piece, Pieces};
use super::{Duty, Flow, Line, STRUT};
use crate::asides::alignment;
use crate::em::Em;
use crate::layout::context::Context;
use crate::layout::list::layout_list;
use crate::layout::{Frame, symbol};

const PARAGRAPH_SPACE: Em = Em(0.45);
const BLOCK_SPACE: Em = Em(0.8);
const INDENT: Em = Em(2.2);
const LABEL_GAP: Em = Em(0.5);
const NOTE_SIZE: f64 = 0.85;
/// The room that an entry of the contents leaves for the number of its page.
const PAGE_NUMBER_ROOM: Em = Em(3.0);
/// The levels of headings: a chapter and what is above it start a page, and the contents go down to subsections.
const CHAPTER: u32 = 1;
const LAST_LISTED: u32 = 3;

fn in_font(cx: Context<'_>, change: FontChange) -> Context<'_> {
    Context {
        text_font: cx.text_font.with(change),
        ..cx
    }
}

/// The table that `list` is, apart from what shows nothing.
fn sole_table<'a>(list: List<'a>) -> Option<&'a Table<'a>> {
    let mut shown = list.iter().filter(|node| match node.kind {
        Kind::Text(text) => !text.trim().is_empty(),
        _ => !matches!(node.role(), Some(Role::Align(_))),
    });
    match (shown.next()?.kind, shown.next()) {
        (Kind::Table(table), None) if table.environment.is_text => Some(table),
        (Kind::Group(inner), None) => sole_table(inner),
        _ => None,
    }
}

impl<'a> Flow<'a> {
    pub(super) fn blocks(&mut self, cx: Context<'a>, list: List<'a>) {
        let role_of = |node: &Node<'_>| node.role().filter(|role| role.is_block());
        for run in list.chunk_by(|first, second| role_of(first).or(role_of(second)).is_none()) {
            match run[0].call().zip(role_of(&run[0])) {
                Some((call, role)) => self.block(cx, &call, role, run[0].span),
                // Between blocks nothing shows, but a footnote within a formula is bare text.
                None if Pieces::of(cx, run).has_ink() => {
                    self.text(cx, Pieces::of(cx, run), None, run[0].span)
                }
                None => {}
            }
        }
    }

    fn text(&mut self, cx: Context<'a>, pieces: Pieces<'a>, align: Option<Align>, span: Span) {
        self.paragraph(cx, pieces, Setting::aligned(self.width, align), span);
        self.skip(PARAGRAPH_SPACE);
    }

    /// Gives a head that no paragraph has taken one of its own.
    fn lone_head(&mut self, cx: Context<'a>, span: Span) {
        if self.head.is_some() {
            self.text(cx, Pieces::new(cx), None, span);
            self.lines
                .last_mut()
                .into_iter()
                .for_each(|line| line.keeps_next = true);
        }
    }

    fn block(&mut self, cx: Context<'a>, call: &Call<'a>, role: Role, span: Span) {
        let [first, second] = [0, 1].map(|index| call.argument(index));
        let table = sole_table(first).filter(|_| role == Role::Paragraph);
        if role != Role::Paragraph || table.is_some() {
            self.lone_head(cx, span);
        }
        match role {
            Role::Paragraph if let Some(table) = table => {
                self.rows(cx, table, alignment(first).unwrap_or(Align::Left), span);
                self.add_notes(cx, first, span);
                self.skip(BLOCK_SPACE);
            }
            Role::Paragraph => self.text(cx, Pieces::of(cx, first), alignment(first), span),
            Role::Display => self.display(cx, first, span),
            Role::Container(container) => self.container(cx, call, container, span),
            Role::Heading => self.heading(cx, call, span),
            Role::Title => {
                for (&part, size) in call.arguments.iter().zip([1.7, 1.15, 1.0]) {
                    self.text(
                        cx.zoomed(size),
                        Pieces::of(cx.zoomed(size), part),
                        Some(Align::Center),
                        span,
                    );
                    self.skip(BLOCK_SPACE);
                }
            }
            Role::Caption => {
                let mut label = Pieces::of(cx, first);
                label.space(cx, true);
                self.text(
                    cx,
                    label.then(Pieces::of(cx, second)),
                    Some(Align::Center),
                    span,
                );
            }
            Role::Source => self.source(cx, first, span),
            Role::Contents => {
                let title = cx.arena().alloc([Node::new(Kind::Text("Contents"), span)]);
                let bold = in_font(cx.zoomed(1.3), FontChange::Bold(true));
                self.skip(BLOCK_SPACE);
                self.text(bold, Pieces::of(bold, title), Some(Align::Left), span);
                self.lines
                    .last_mut()
                    .into_iter()
                    .for_each(|line| line.duty = Duty::Contents);
            }
            Role::Index => cx.report(
                Diagnostic::warning(Code::Unsupported, span, "pages of vectors have no index")
                    .note("HTML has one"),
            ),
            _ => {}
        }
    }

    fn source(&mut self, cx: Context<'a>, list: List<'a>, span: Span) {
        let source: String = list
            .iter()
            .filter_map(|node| {
                if let Kind::Text(text) = node.kind {
                    Some(text)
                } else {
                    None
                }
            })
            .collect();
        let mut pieces = Pieces::new(cx);
        for line in source.lines() {
            pieces.push(Piece::Box(Frame::default()));
            pieces.verbatim(cx, &line.replace('\t', "    "), span);
            pieces.push(Piece::Gap(Gap::FORCED));
        }
        self.text(cx, pieces, Some(Align::Left), span);
    }

    fn heading(&mut self, cx: Context<'a>, call: &Call<'a>, span: Span) {
        let [level, rank] = [0, 1].map(|index| call.literal(index).integer().unwrap_or(2));
        let set = |flow: &mut Self, cx: Context<'a>| {
            let number = layout_list(cx, call.argument(0));
            let hang = if number.width > Em::ZERO {
                number.width + cx.mu(14.0)
            } else {
                Em::ZERO
            };
            let mut pieces = Pieces::new(cx);
            pieces.push(Piece::Box(number.with_width(hang)));
            let setting = Setting {
                hang: hang.min(flow.width / 3.0),
                ..Setting::aligned(flow.width, Some(Align::Left))
            };
            flow.paragraph(
                cx,
                pieces.then(Pieces::of(cx, call.argument(1))),
                setting,
                span,
            );
        };
        let mut listed = Self::new(self.width, self.page_height);
        if level <= LAST_LISTED {
            listed.indented(
                [INDENT * f64::from(rank.saturating_sub(2)), PAGE_NUMBER_ROOM],
                |flow| set(flow, cx),
            );
            listed.lines.iter_mut().for_each(|line| line.notes.clear());
        }
        let size = if level <= CHAPTER {
            1.6
        } else {
            [1.3, 1.12].get(level as usize - 2).copied().unwrap_or(1.0)
        };
        let start = self.lines.len();
        self.skip(Em(1.2 * size));
        set(self, in_font(cx.zoomed(size), FontChange::Bold(true)));
        self.skip(PARAGRAPH_SPACE * size);
        self.lines[start..]
            .iter_mut()
            .for_each(|line| line.keeps_next = true);
        if let Some(first) = self.lines.get_mut(start) {
            first.duty = Duty::Heading {
                entry: listed.lines,
                starts_page: level <= CHAPTER,
            };
        }
    }

    fn container(&mut self, cx: Context<'a>, call: &Call<'a>, container: Container, span: Span) {
        let (head, body) = (call.argument(0), call.argument(1));
        let upright = Context {
            text_font: TextFont::ROMAN,
            ..cx
        };
        let (bold, italic) = (
            in_font(upright, FontChange::Bold(true)),
            in_font(upright, FontChange::Italic(true)),
        );
        let (head_cx, body_cx, margins) = match (container, call.literal(0).name()) {
            (Container::Theorem, Some("plain")) => (bold, italic, [Em::ZERO; 2]),
            (Container::Theorem, Some("remark")) | (Container::Proof, _) => {
                (italic, upright, [Em::ZERO; 2])
            }
            (Container::Quote | Container::Abstract, _) => (bold, cx, [INDENT; 2]),
            (
                Container::Bullets
                | Container::Numbers
                | Container::Descriptions
                | Container::Bibliography
                | Container::Item,
                _,
            ) => {
                return self.indented([INDENT, Em::ZERO], |flow| {
                    flow.items(cx, body, container, span)
                });
            }
            _ => (bold, cx, [Em::ZERO; 2]),
        };
        self.skip(BLOCK_SPACE);
        self.indented(margins, |flow| {
            if !head.is_empty() {
                let mut pieces = Pieces::of(head_cx, head);
                pieces.push(Piece::Gap(Gap {
                    width: LABEL_GAP,
                    penalty: Some(0.0),
                    ..Gap::default()
                }));
                flow.head = Some(pieces);
            }
            if container == Container::Proof {
                flow.proof(body_cx, body, span)
            } else {
                flow.blocks(body_cx, body)
            }
            flow.lone_head(cx, span);
        });
        self.skip(BLOCK_SPACE);
    }

    fn proof(&mut self, cx: Context<'a>, body: List<'a>, span: Span) {
        let last = body
            .split_last()
            .filter(|(last, _)| last.role() == Some(Role::Paragraph));
        self.blocks(cx, last.map_or(body, |(_, before)| before));
        let mut pieces = Pieces::of(
            cx,
            last.and_then(|(last, _)| last.call())
                .map_or(&[], |call| call.argument(0)),
        );
        let square = symbol::layout_symbol(
            Context {
                in_text: false,
                ..cx
            },
            Symbol {
                character: '□',
                class: Class::Ordinary,
            },
            span,
        );
        pieces.space(cx, true);
        [Piece::Fill, Piece::Box(square.frame)]
            .into_iter()
            .for_each(|piece| pieces.push(piece));
        self.text(cx, pieces, None, span);
    }

    fn items(&mut self, cx: Context<'a>, body: List<'a>, list: Container, span: Span) {
        for node in body {
            let Some(item) = node
                .call()
                .filter(|_| node.role() == Some(Role::Container(Container::Item)))
            else {
                self.blocks(cx, std::slice::from_ref(node));
                continue;
            };
            let is_term = list == Container::Descriptions;
            let label_cx = Context {
                text_font: TextFont {
                    bold: is_term,
                    ..TextFont::ROMAN
                },
                ..cx
            };
            let bullet = cx.arena().alloc([Node::new(Kind::Text("•"), span)]);
            let label = if item.argument(0).is_empty() && list == Container::Bullets {
                bullet
            } else {
                item.argument(0)
            };
            let width = Pieces::of(label_cx, label).width() + LABEL_GAP;
            // A short label ends at the margin, and a long one starts where the text outside the list does.
            let start = if is_term || list == Container::Bibliography {
                INDENT
            } else {
                width.min(INDENT)
            }
            .min(self.left);
            let mut head = Pieces::new(cx);
            head.push(Piece::Box(Frame::space(-start)));
            let mut head = head.then(Pieces::of(label_cx, label));
            head.push(Piece::Box(Frame::space(
                LABEL_GAP + (start - width).max(Em::ZERO),
            )));
            self.head = Some(head);
            self.blocks(cx, item.argument(1));
            self.lone_head(cx, node.span);
        }
    }

    /// The lines of the footnotes `notes`, across the whole page.
    pub(super) fn notes(&self, cx: Context<'a>, notes: &[Call<'a>], span: Span) -> Vec<Line> {
        let mut flow = Self::new(self.left + self.width, self.page_height);
        for note in notes {
            let cx = Context {
                text_font: TextFont::ROMAN,
                ..cx.zoomed(NOTE_SIZE).text(false)
            };
            let mut head = Pieces::new(cx);
            head.note_mark(cx, note.argument(0));
            head.push(Piece::Box(Frame::empty(cx.mu(3.0), STRUT.0, Em::ZERO)));
            flow.head = Some(head);
            flow.blocks(cx, note.argument(1));
            flow.lone_head(cx, span);
        }
        // The notes of a note follow it.
        let inner: Vec<_> = flow
            .lines
            .iter_mut()
            .flat_map(|line| std::mem::take(&mut line.notes))
            .collect();
        flow.lines.into_iter().chain(inner).collect()
    }
}
