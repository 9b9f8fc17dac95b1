//! The title block, headings, and their entries in the contents.

use mathc_ir::document::{Heading, TitleBlock};
use mathc_ir::{Align, FontChange, Kind, List, Node, Span};

use super::blocks::{BLOCK_SPACE, INDENT, PARAGRAPH_SPACE, in_font};
use super::breaking::Setting;
use super::pieces::{Piece, Pieces};
use super::{Duty, Flow, Galley};
use crate::document::ContentsEntry;
use crate::em::Em;
use crate::layout::context::Context;
use crate::layout::list::layout_list;

/// The room that an entry of the contents leaves for the number of its page.
const PAGE_NUMBER_ROOM: Em = Em(3.0);
/// A chapter, and what is above it, starts a page.
const CHAPTER: u32 = 1;
const SECTION: u32 = 2;
/// The contents go down to subsections.
const SUBSECTION: u32 = 3;

/// The size of the type of a heading.
fn size_at(level: u32) -> f64 {
    match level {
        ..=CHAPTER => 1.6,
        SECTION => 1.3,
        SUBSECTION => 1.12,
        _ => 1.0,
    }
}

fn heading_font(cx: Context<'_>, level: u32) -> Context<'_> {
    in_font(cx.zoomed(size_at(level)), FontChange::Bold(true))
}

impl<'a> Flow<'a> {
    pub(super) fn title_block(&mut self, cx: Context<'a>, block: &TitleBlock<'a>, span: Span) {
        let mut centred = |list, size| {
            let cx = cx.zoomed(size);
            self.text(cx, Pieces::of(cx, list), Some(Align::Center), span);
            self.skip(BLOCK_SPACE);
        };
        centred(block.title, 1.7);
        for authors in block.author_units(cx.arena()) {
            centred(authors, 1.15);
        }
        centred(block.date, 1.0);
    }

    pub(super) fn heading(&mut self, cx: Context<'a>, heading: &Heading<'a>, span: Span) {
        let listed = self.contents_lines(cx, heading, span);

        let (size, start) = (size_at(heading.level), self.lines.len());
        self.skip(Em(1.2 * size));
        self.numbered_title(heading_font(cx, heading.level), heading, span);
        self.skip(PARAGRAPH_SPACE * size);
        for line in &mut self.lines[start..] {
            line.keeps_next = true;
        }

        if let Some(first) = self.lines.get_mut(start) {
            let starts_page = heading.level <= CHAPTER;
            first.duty = Duty::Heading { starts_page };
            self.headings.push(ContentsEntry::new(heading, listed));
        }
    }

    /// The lines of `heading` in the contents, if it is high enough to have any.
    fn contents_lines(&self, cx: Context<'a>, heading: &Heading<'a>, span: Span) -> Galley {
        let mut flow = Self::new(self.width, self.page_height);
        if heading.level <= SUBSECTION {
            let indent = INDENT * f64::from(heading.rank.saturating_sub(2));
            flow.indented([indent, PAGE_NUMBER_ROOM], |flow| {
                flow.numbered_title(cx, heading, span);
            });
        }

        // A footnote is set only where the heading stands.
        for line in &mut flow.lines {
            line.notes.clear();
        }
        Galley {
            lines: flow.lines,
            space_after: Em::ZERO,
        }
    }

    /// Sets the title of `heading`, hanging from its number.
    fn numbered_title(&mut self, cx: Context<'a>, heading: &Heading<'a>, span: Span) {
        let number = layout_list(cx, heading.numbering);
        let hang = if number.width > Em::ZERO {
            number.width + cx.mu(14.0)
        } else {
            Em::ZERO
        };

        let mut pieces = Pieces::new(cx);
        pieces.push(Piece::Box(number.with_width(hang)));
        let setting = Setting {
            hang: hang.min(self.width / 3.0),
            ..Setting::aligned(self.width, Some(Align::Left))
        };
        self.paragraph(cx, pieces.then(Pieces::of(cx, heading.body)), setting, span);
    }

    pub(super) fn slide_title(&mut self, cx: Context<'a>, title: List<'a>, span: Span) {
        if !title.is_empty() {
            self.unlisted_heading(cx, title, span);
            self.keep_with_next();
        }
    }

    /// Sets the heading of the contents. Their lines are added when all headings are known.
    pub(super) fn contents(&mut self, cx: Context<'a>, span: Span) {
        let title = cx.arena().alloc([Node::new(Kind::Text("Contents"), span)]);
        self.unlisted_heading(cx, title, span);
        if let Some(line) = self.lines.last_mut() {
            line.duty = Duty::Contents;
        }
    }

    fn unlisted_heading(&mut self, cx: Context<'a>, title: List<'a>, span: Span) {
        let cx = heading_font(cx, SECTION);
        self.skip(BLOCK_SPACE);
        self.text(cx, Pieces::of(cx, title), Some(Align::Left), span);
    }
}
