//! Sends each block to its layout, and sets paragraphs, captions, code and footnotes.

use mathc_ir::command::{Meaning, Role};
use mathc_ir::document::{Block, Code as Listing, CodePart, Footnote, ListKind, TheoremStyle};
use mathc_ir::{Align, Code, Diagnostic, FontChange, Kind, List, Node, Span, Table, TextFont};

use super::breaking::Setting;
use super::containers::{Labels, Looks};
use super::pieces::{Gap, Piece, Pieces};
use super::{Flow, Line, STRUT};
use crate::document;
use crate::em::Em;
use crate::layout::Frame;
use crate::layout::context::Context;
use crate::marks::alignment;

pub(super) const PARAGRAPH_SPACE: Em = Em(0.45);
pub(super) const BLOCK_SPACE: Em = Em(0.8);
pub(super) const INDENT: Em = Em(2.2);
const NOTE_SIZE: f64 = 0.85;

pub(super) fn in_font(cx: Context<'_>, change: FontChange) -> Context<'_> {
    Context {
        text_font: cx.text_font.with(change),
        ..cx
    }
}

/// The table that `list` is, apart from what shows nothing, and the switches before it.
fn sole_table<'a>(list: List<'a>) -> Option<(&'a Table<'a>, Vec<Node<'a>>)> {
    let is_shown = |node: &Node<'_>| match (node.kind, node.meaning()) {
        (Kind::Text(text), _) => !text.trim().is_empty(),
        (_, Some(Meaning::Document(role))) => !matches!(
            role,
            Role::Align(_) | Role::Language { .. } | Role::Target | Role::Declaration(_)
        ),
        (_, Some(meaning)) => !matches!(
            meaning,
            Meaning::Label
                | Meaning::Size(_)
                | Meaning::Setting
                | Meaning::TextSwitch(_)
                | Meaning::Invisible
        ),
        _ => true,
    };
    let (before, rest) = list.split_at(list.iter().position(is_shown)?);
    if rest[1..].iter().any(is_shown) {
        return None;
    }
    match rest[0].kind {
        Kind::Table(table) if table.environment.is_text => Some((table, before.to_vec())),
        Kind::Group(inner) => {
            sole_table(inner).map(|(table, more)| (table, [before, &more].concat()))
        }
        _ => None,
    }
}

impl<'a> Flow<'a> {
    pub(super) fn blocks(&mut self, cx: Context<'a>, list: List<'a>) {
        let is_break = |node: &Node<'_>| node.role() == Some(Role::Break);
        let is_text = |node: &Node<'_>| node.block().is_none() && !is_break(node);
        for run in list.chunk_by(|first, second| is_text(first) && is_text(second)) {
            let first = &run[0];
            self.list_entries_of(cx, run);
            if let Some(block) = first.block() {
                self.block(cx, block, first.span);
            } else if Pieces::of(cx, run).has_ink() {
                // Between blocks nothing shows, but a footnote within a formula is bare text.
                self.text(cx, Pieces::of(cx, run), None, first.span);
            }
        }
    }

    /// Sets `pieces` as a paragraph.
    pub(super) fn text(
        &mut self,
        cx: Context<'a>,
        pieces: Pieces<'a>,
        align: Option<Align>,
        span: Span,
    ) {
        self.paragraph(
            cx,
            pieces,
            Setting::aligned(self.width, align.or(self.usual_align)),
            span,
        );
        self.skip(PARAGRAPH_SPACE);
    }

    /// Gives a head that no paragraph has taken one of its own.
    pub(super) fn lone_head(&mut self, cx: Context<'a>, span: Span) {
        if self.head.is_some() {
            self.text(cx, Pieces::new(cx), None, span);
            self.keep_with_next();
        }
    }

    fn block(&mut self, cx: Context<'a>, block: &Block<'a>, span: Span) {
        // A head runs only into text.
        if !matches!(block, Block::Paragraph(body) if sole_table(body).is_none()) {
            self.lone_head(cx, span);
        }
        match *block {
            // A table that stands alone may be cut between its rows.
            Block::Paragraph(body) if let Some((table, switches)) = sole_table(body) => {
                let mut cx = cx;
                let switches = cx.arena().alloc_slice_copy(&switches);
                Pieces::new(cx).list(&mut cx, switches);
                self.rows(cx, table, alignment(body).unwrap_or(Align::Left), span);
                self.add_notes(cx, body, span);
                self.skip(BLOCK_SPACE);
            }
            Block::Paragraph(body) => self.text(cx, Pieces::of(cx, body), alignment(body), span),
            Block::Display(formula) => self.display(cx, formula, span),
            Block::Heading(heading) => self.heading(cx, &heading, span),
            Block::Title(block) => self.title_block(cx, block, span),
            Block::Slide { title, body } => {
                self.slide_title(cx, title, span);
                self.container(cx, Looks::Plain, &[], body, span);
            }

            Block::Theorem { style, head, body } => {
                let looks = match style {
                    TheoremStyle::Plain => Looks::Theorem,
                    TheoremStyle::Remark => Looks::Remark,
                    TheoremStyle::Definition | TheoremStyle::Other(_) => Looks::Plain,
                };
                self.container(cx, looks, head, body, span);
            }
            Block::Proof {
                head,
                body,
                needs_square,
            } => {
                let looks = if needs_square {
                    Looks::Proof
                } else {
                    Looks::Remark
                };
                self.container(cx, looks, head, body, span);
            }
            Block::Frame(frame) => self.frame(cx, &frame, span),
            Block::Row(panels) => self.row(cx, panels),
            Block::Panel(panel) => self.blocks(cx, panel.body),
            Block::Steps(body) => self.steps(cx, body),
            Block::Step {
                depth,
                number,
                body,
                ..
            } => self.step(cx, depth, number, body, span),
            Block::Quotation { head, body } | Block::Abstract { head, body } => {
                self.container(cx, Looks::Narrow, head, body, span);
            }
            Block::Division { head, body } => self.container(cx, Looks::Plain, head, body, span),
            Block::Float { head, body, .. } => {
                self.float_start = Some(self.lines.len());
                self.container(cx, Looks::Plain, head, body, span);
            }

            Block::List { kind, head, body } => {
                let labels = match kind {
                    ListKind::Bullets => Labels::Bullets,
                    ListKind::Numbers => Labels::Numbers,
                    ListKind::Descriptions => Labels::Terms,
                };
                self.list(cx, labels, head, body, span);
            }
            Block::Bibliography { head, body } => self.list(cx, Labels::Keys, head, body, span),
            // Only the footnote of a formula has items outside a list.
            Block::Item { label, body } | Block::BibliographyEntry { label, body, .. } => {
                self.container(cx, Looks::Plain, label, body, span);
            }

            Block::Caption { label, body } => {
                let is_above = self.float_start == Some(self.lines.len());
                let mut label = Pieces::of(cx, label);
                label.space(cx, true);
                let pieces = label.then(Pieces::of(cx, body));
                self.text(cx, pieces, Some(Align::Center), span);
                if is_above {
                    self.keep_with_next();
                }
            }
            Block::Code(code) => self.code(cx, &code, span),
            Block::Picture { source } => {
                let body = cx.arena().alloc([Node::new(Kind::Text(source), span)]);
                self.code(
                    cx,
                    &Listing {
                        language: "",
                        numbers: None,
                        body,
                    },
                    span,
                );
            }
            Block::Contents { title } => self.contents(cx, title, span),
            Block::Gathered(names) => self
                .interruptions
                .push((self.lines.len(), document::Piece::Gathered(names.into()))),
            Block::Index => cx.report(
                Diagnostic::warning(Code::Unsupported, span, "pages of vectors have no index")
                    .note("HTML has one"),
            ),
        }
    }

    fn code(&mut self, cx: Context<'a>, code: &Listing<'a>, span: Span) {
        let lines = code.lines();
        let digits = (0..lines.len())
            .filter_map(|index| code.number_at(index))
            .next_back()
            .map(|last| last.to_string().len());

        let mut pieces = Pieces::new(cx);
        for (index, line) in lines.iter().enumerate() {
            // An empty box keeps a blank line from being dropped.
            pieces.push(Piece::Box(Frame::default()));
            if let Some(digits) = digits {
                let number = code
                    .number_at(index)
                    .map_or(String::new(), |number| number.to_string());
                pieces.verbatim(cx, &format!("{number:>digits$}  "), span);
            }
            for part in line {
                match *part {
                    CodePart::Source(text) => {
                        pieces.verbatim(cx, &text.replace('\t', "    "), span)
                    }
                    CodePart::Typeset(list) => pieces.list(&mut { cx }, list),
                }
            }
            pieces.push(Piece::Gap(Gap::FORCED));
        }
        self.text(cx, pieces, Some(Align::Left), span);
    }

    /// The lines of the footnotes `notes`, across the whole page.
    pub(super) fn notes(&self, cx: Context<'a>, notes: &[&Footnote<'a>], span: Span) -> Vec<Line> {
        let mut flow = Self::new(self.page_width, self.page_height);
        for note in notes {
            let cx = Context {
                text_font: TextFont::ROMAN,
                ..cx.zoomed(NOTE_SIZE).text(false)
            };
            let mut head = Pieces::new(cx);
            head.note_mark(cx, note.mark);
            head.push(Piece::Box(Frame::empty(cx.mu(3.0), STRUT.0, Em::ZERO)));

            flow.head = Some(head);
            flow.blocks(cx, note.body);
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
