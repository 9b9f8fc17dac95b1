//! The title block, headings, and the entries of the contents and of other lists.

use mathc_ir::document::{self as ir, Credit, Heading, TitleBlock};
use mathc_ir::{Align, FontChange, Kind, List, Node, Span};

use super::blocks::{BLOCK_SPACE, INDENT, PARAGRAPH_SPACE, in_font};
use super::breaking::Setting;
use super::pieces::{Piece, Pieces};
use super::{Duty, Flow, Galley};
use crate::document::{self, ContentsEntry, IndexEntry};
use crate::em::Em;
use crate::layout::context::Context;
use crate::layout::list::layout_list;
use crate::marks::list_entries;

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

fn raise_marks<'a>(pieces: &mut Pieces<'a>, cx: Context<'a>, credit: &Credit<'a>, span: Span) {
    if !credit.marks.is_empty() {
        pieces.note_mark(
            cx,
            cx.arena()
                .alloc([Node::new(Kind::Text(credit.marks), span)]),
        );
    }
}

impl<'a> Flow<'a> {
    pub(super) fn title_block(&mut self, cx: Context<'a>, block: &TitleBlock<'a>, span: Span) {
        self.centred(cx.zoomed(1.7), block.title, span);
        self.centred(cx.zoomed(1.3), block.subtitle, span);

        for authors in block.author_units() {
            let cx = cx.zoomed(1.15);
            let mut pieces = Pieces::new(cx);
            for (index, author) in authors.iter().enumerate() {
                let separator = block.separator_before(author).filter(|_| index > 0);
                pieces.list(
                    &mut { cx },
                    cx.arena().alloc_slice_copy(separator.as_slice()),
                );
                pieces.list(&mut { cx }, author.text);
                raise_marks(&mut pieces, cx, author, span);
            }
            self.text(cx, pieces, Some(Align::Center), span);
            self.skip(BLOCK_SPACE);
        }

        for credit in block.affiliations.iter().chain(block.notes) {
            let cx = cx.zoomed(0.9);
            let mut pieces = Pieces::new(cx);
            raise_marks(&mut pieces, cx, credit, span);
            pieces.list(&mut { cx }, credit.text);
            self.paragraph(
                cx,
                pieces,
                Setting::aligned(self.width, Some(Align::Center)),
                span,
            );
        }
        self.skip(BLOCK_SPACE);
        self.centred(cx, block.date, span);
    }

    fn centred(&mut self, cx: Context<'a>, list: List<'a>, span: Span) {
        self.text(cx, Pieces::of(cx, list), Some(Align::Center), span);
        self.skip(BLOCK_SPACE);
    }

    /// Notes the entries of gathered lists in `nodes`, which are about to be set, but not those of blocks within them.
    pub(super) fn list_entries_of(&mut self, cx: Context<'a>, nodes: List<'a>) {
        let mut entries = Vec::<&ir::IndexEntry<'a>>::new();
        for node in nodes {
            match node.block() {
                Some(block) => block.for_each_list(|list| {
                    if list.iter().all(|node| node.block().is_none()) {
                        entries.extend(list_entries(list));
                    }
                }),
                None => entries.extend(list_entries(std::slice::from_ref(node))),
            }
        }

        for entry in entries {
            let label = entry.levels.first().map_or(&[][..], |level| level.text);
            let mut lines = Some(self.listed_lines(cx, Em::ZERO, label, entry.text, nodes[0].span));
            let listed = IndexEntry::new(
                &ir::IndexEntry {
                    text: &[],
                    ..*entry
                },
                |_| lines.take().unwrap_or_default(),
            );
            let at = self.lines.len();
            self.interruptions
                .extend(listed.map(|listed| (at, document::Piece::IndexEntry(Box::new(listed)))));
        }
    }

    pub(super) fn heading(&mut self, cx: Context<'a>, heading: &Heading<'a>, span: Span) {
        let listed = self.contents_lines(cx, heading, span);

        let (size, start) = (size_at(heading.level), self.lines.len());
        self.skip(Em(1.2 * size));
        self.numbered_title(
            heading_font(cx, heading.level),
            heading.numbering,
            heading.body,
            span,
        );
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
        if heading.level > SUBSECTION {
            return Galley::default();
        }
        let indent = INDENT * f64::from(heading.rank.saturating_sub(2));
        self.listed_lines(cx, indent, heading.numbering, heading.body, span)
    }

    /// The lines of a `title` with its `number` in a list, which leave room for the number of a page.
    fn listed_lines(
        &self,
        cx: Context<'a>,
        indent: Em,
        number: List<'a>,
        title: List<'a>,
        span: Span,
    ) -> Galley {
        let mut flow = Self::new(self.page_width, self.page_height);
        flow.indented([indent, PAGE_NUMBER_ROOM], |flow| {
            flow.numbered_title(cx, number, title, span)
        });

        // A footnote is set only where the heading stands.
        for line in &mut flow.lines {
            line.notes.clear();
        }
        Galley {
            lines: flow.lines,
            space_after: Em::ZERO,
        }
    }

    /// Sets a `title`, hanging from its `number`.
    fn numbered_title(&mut self, cx: Context<'a>, number: List<'a>, title: List<'a>, span: Span) {
        let number = layout_list(cx, number);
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
        self.paragraph(cx, pieces.then(Pieces::of(cx, title)), setting, span);
    }

    pub(super) fn slide_title(&mut self, cx: Context<'a>, title: List<'a>, span: Span) {
        if !title.is_empty() {
            self.unlisted_heading(cx, title, span);
            self.keep_with_next();
        }
    }

    /// Sets the heading of the contents. Their lines are added when all headings are known.
    pub(super) fn contents(&mut self, cx: Context<'a>, title: List<'a>, span: Span) {
        // Even without a heading they need a line to follow.
        let blank = cx.arena().alloc([Node::new(Kind::Text("\u{a0}"), span)]);
        self.unlisted_heading(cx, if title.is_empty() { blank } else { title }, span);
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
