//! Sends each block to its layout, and sets paragraphs, captions, code and footnotes.

use mathc_ir::command::Role;
use mathc_ir::document::{Block, Footnote, ListKind, TheoremStyle};
use mathc_ir::{Align, Code, Diagnostic, FontChange, Kind, List, Node, Span, Table, TextFont};

use super::breaking::Setting;
use super::containers::{Labels, Looks};
use super::pieces::{Gap, Piece, Pieces};
use super::{Flow, Line, STRUT};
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
        let is_break = |node: &Node<'_>| node.role() == Some(Role::Break);
        let is_text = |node: &Node<'_>| node.block().is_none() && !is_break(node);
        for run in list.chunk_by(|first, second| is_text(first) && is_text(second)) {
            let first = &run[0];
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
        self.paragraph(cx, pieces, Setting::aligned(self.width, align), span);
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
            Block::Paragraph(body) if let Some(table) = sole_table(body) => {
                self.rows(cx, table, alignment(body).unwrap_or(Align::Left), span);
                self.add_notes(cx, body, span);
                self.skip(BLOCK_SPACE);
            }
            Block::Paragraph(body) => self.text(cx, Pieces::of(cx, body), alignment(body), span),
            Block::Display(formula) => self.display(cx, formula, span),
            Block::Heading(heading) => self.heading(cx, &heading, span),
            Block::Title(block) => self.title_block(cx, &block, span),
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
            Block::Proof { head, body } => self.container(cx, Looks::Proof, head, body, span),
            Block::Quotation { head, body } | Block::Abstract { head, body } => {
                self.container(cx, Looks::Narrow, head, body, span);
            }
            Block::Division { head, body } | Block::Float { head, body, .. } => {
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
                let mut label = Pieces::of(cx, label);
                label.space(cx, true);
                let pieces = label.then(Pieces::of(cx, body));
                self.text(cx, pieces, Some(Align::Center), span);
            }
            Block::Code(text) | Block::Picture { source: text } => self.code(cx, text, span),
            Block::Contents => self.contents(cx, span),
            Block::Index => cx.report(
                Diagnostic::warning(Code::Unsupported, span, "pages of vectors have no index")
                    .note("HTML has one"),
            ),
        }
    }

    fn code(&mut self, cx: Context<'a>, text: &str, span: Span) {
        let mut pieces = Pieces::new(cx);
        for line in text.lines() {
            // An empty box keeps a blank line from being dropped.
            pieces.push(Piece::Box(Frame::default()));
            pieces.verbatim(cx, &line.replace('\t', "    "), span);
            pieces.push(Piece::Gap(Gap::FORCED));
        }
        self.text(cx, pieces, Some(Align::Left), span);
    }

    /// The lines of the footnotes `notes`, across the whole page.
    pub(super) fn notes(&self, cx: Context<'a>, notes: &[&Footnote<'a>], span: Span) -> Vec<Line> {
        let mut flow = Self::new(self.left + self.width, self.page_height);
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
