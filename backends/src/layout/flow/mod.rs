//! The blocks of a document as lines of a given width, ready to be dealt onto pages.

mod blocks;
mod breaking;
mod containers;
mod display;
mod galley;
mod headings;
mod hyphenation;
mod pieces;
mod placement;

use std::cell::{Cell, RefCell};

use bumpalo::Bump;
use mathc_ir::document::Panel;
use mathc_ir::{
    Align, CellPosition, Code, Diagnostic, Diagnostics, Kind, List, Node, Shape, Span, Tree,
};

use self::breaking::Setting;
pub(crate) use self::display::separate_lines;
pub use self::galley::Galley;
pub(crate) use self::galley::{Duty, Line, height_of};
use self::pieces::Pieces;
use super::Frame;
use super::context::{Context, Engine};
use super::list::layout_list;
use crate::document::{ContentsEntry, Piece};
use crate::em::Em;
use crate::font::Glyphs;
use crate::marks::alignment;

/// The least height and depth of a line of text.
const STRUT: (Em, Em) = (Em(0.92), Em(0.36));
/// What is too large is scaled down. Below this, that is an error.
const LEAST_SCALE: f64 = 0.6;
/// A panel beside another is not indented to less than this.
const LEAST_COLUMN: Em = Em(6.0);

/// The font, and the room on a page.
#[derive(Clone, Copy)]
pub(crate) struct Stage<'a> {
    pub glyphs: &'a dyn Glyphs,
    pub arena: &'a Bump,
    pub diagnostics: &'a RefCell<Diagnostics>,
    pub points_per_em: f64,
    pub width: Em,
    pub height: Em,
}

impl<'a> Stage<'a> {
    fn context(self, shape: Shape) -> Context<'a> {
        let mut engine = Engine::new(self.glyphs, self.arena, self.diagnostics);
        (engine.points_per_em, engine.breaks_lines) = (self.points_per_em, true);
        Context::new(self.arena.alloc(engine), shape)
    }

    /// The lines of the block `tree`, those that list its headings in the contents, and any other pieces.
    pub fn pieces(self, tree: Tree<'a>) -> Vec<Piece<Galley>> {
        let mut flow = Flow::new(self.width, self.height);
        flow.blocks(self.context(Shape::Block), tree.nodes);

        // The lines are cut from the end, so that the places of the earlier cuts hold.
        let (mut pieces, mut space_after) = (Vec::new(), flow.space);
        for (at, piece) in flow.interruptions.into_iter().rev() {
            let lines = flow.lines.split_off(at.min(flow.lines.len()));
            pieces.extend([
                Piece::Content(Galley {
                    lines,
                    space_after: std::mem::take(&mut space_after),
                }),
                piece,
            ]);
        }
        pieces.push(Piece::Content(Galley {
            lines: flow.lines,
            space_after,
        }));
        pieces.extend(
            flow.headings
                .into_iter()
                .rev()
                .map(Box::new)
                .map(Piece::Heading),
        );
        pieces.reverse();
        pieces
    }

    /// A formula at its natural size.
    pub fn formula(self, tree: Tree<'a>) -> Frame<'a> {
        layout_list(self.context(tree.shape), tree.nodes)
    }

    pub fn number(self, number: usize) -> Frame<'a> {
        let text = Kind::Text(self.arena.alloc_str(&number.to_string()));
        layout_list(
            self.context(Shape::Block),
            self.arena.alloc([Node::new(text, Span::default())]),
        )
    }
}

/// The content of a cell that is `width` wide, with the line that `position` names on the baseline.
pub(super) fn layout_cell<'a>(
    cx: Context<'a>,
    lists: &[List<'a>],
    width: Em,
    position: CellPosition,
) -> Frame<'a> {
    let (mut pieces, mut inner) = (Pieces::new(cx), cx);
    lists.iter().for_each(|list| pieces.list(&mut inner, list));
    let align = lists
        .iter()
        .rev()
        .find_map(|list| alignment(list))
        .unwrap_or(Align::Left);
    let (mut canvas, mut y) = (cx.canvas(), None);
    for line in breaking::break_lines(cx, &pieces.finish(), Setting::aligned(width, Some(align))) {
        let frame = line.frame.at_least(Em(0.84), Em(0.36));
        let baseline = y.map_or(Em::ZERO, |y| y - frame.height);
        canvas.put(Em::ZERO, baseline, frame).width = canvas.width.max(frame.width);
        y = Some(baseline - frame.depth);
    }
    let frame = canvas.finish();

    let below_first_line = (frame.depth - Em(0.36)).max(Em::ZERO);
    let rise = match position {
        CellPosition::Top => Em::ZERO,
        CellPosition::Middle => below_first_line / 2.0,
        CellPosition::Bottom => below_first_line,
    };
    let raised = cx.canvas().append_raised(rise, frame).finish();
    raised.with_width(frame.width.max(width))
}

/// A `panel` within a cell or a box, where the line that it takes a part of is that of LaTeX's standard classes.
pub(super) fn layout_panel<'a>(cx: Context<'a>, panel: &Panel<'a>) -> Frame<'a> {
    const USUAL_LINE: Em = Em(34.5);

    let width = USUAL_LINE * panel.share;
    layout_cell(cx.text(false), &[panel.body], width, panel.level)
}

/// Lines in the making.
struct Flow<'a> {
    lines: Vec<Line>,
    /// One entry for each line that starts a heading.
    headings: Vec<ContentsEntry<Galley>>,
    /// The pieces that are no lines, each with how many lines come before it.
    interruptions: Vec<(usize, Piece<Galley>)>,
    /// How many lines come before the latest float.
    float_start: Option<usize>,
    /// The space that the next line must have above it.
    space: Em,
    left: Em,
    width: Em,
    page_width: Em,
    page_height: Em,
    /// The alignment of a paragraph that asks for none. Without one it is justified.
    usual_align: Option<Align>,
    /// Whether these are the lines of a panel that is to stand beside another.
    is_column: bool,
    /// Whether anything has been scaled down or cut to fit.
    has_shrunk: Cell<bool>,
    /// The head of a theorem or an item, which runs into the next paragraph.
    head: Option<Pieces<'a>>,
}

impl<'a> Flow<'a> {
    fn new(width: Em, page_height: Em) -> Self {
        Self {
            lines: Vec::new(),
            headings: Vec::new(),
            space: Em::ZERO,
            left: Em::ZERO,
            width,
            interruptions: Vec::new(),
            float_start: None,
            page_width: width,
            page_height,
            usual_align: None,
            is_column: false,
            has_shrunk: Cell::new(false),
            head: None,
        }
    }

    fn skip(&mut self, space: Em) {
        self.space = self.space.max(space);
    }

    /// Keeps a page from ending with the last line.
    fn keep_with_next(&mut self) {
        if let Some(line) = self.lines.last_mut() {
            line.keeps_next = true;
        }
    }

    /// Runs `fill` within narrower margins. Deep nesting stops indenting before the room runs out.
    fn indented(&mut self, [left, right]: [Em; 2], fill: impl FnOnce(&mut Self)) {
        let outer = (self.left, self.width);
        // The left edge of a column tells nothing of how deep it is indented.
        let least_width = if self.is_column {
            LEAST_COLUMN
        } else {
            self.left
        };
        if self.width - left - right > least_width {
            (self.left, self.width) = (self.left + left, self.width - left - right);
        }
        fill(self);
        (self.left, self.width) = outer;
    }

    /// The scale at which something of this size fits. Tells the user if that is not 1.
    fn scale_for(&self, cx: Context<'a>, width: Em, height: Em, span: Span) -> f64 {
        let scale = (self.width.0 / width.0.max(1e-9))
            .min(self.page_height.0 / height.0.max(1e-9))
            .min(1.0);
        let percent = (scale * 100.0).floor();
        let diagnostic = if scale < LEAST_SCALE {
            Diagnostic::error(
                Code::Overflow,
                span,
                format!("this fits the page only at {percent}% of its size"),
            )
            .note("break it up, or use larger paper or smaller type")
        } else {
            Diagnostic::warning(
                Code::Overflow,
                span,
                format!("this is set at {percent}% of its size, to fit the page"),
            )
        };
        if scale < 0.995 {
            self.has_shrunk.set(true);
            cx.engine.diagnostics.borrow_mut().push(diagnostic);
        }
        scale
    }

    /// Adds `frame` as a line, `x` from the left margin.
    fn push(&mut self, frame: Frame<'a>, x: Em, scale: f64) -> &mut Line {
        let mut line = Line::new(frame, self.left + x, scale);
        line.space_before = std::mem::take(&mut self.space);
        self.lines.push_mut(line)
    }

    /// Breaks `pieces` into lines, after any head.
    fn paragraph(&mut self, cx: Context<'a>, pieces: Pieces<'a>, setting: Setting, span: Span) {
        let pieces = match self.head.take() {
            Some(head) => head.then(pieces),
            None => pieces,
        };
        let lines = breaking::break_lines(cx, &pieces.finish(), setting);
        let count = lines.len();
        for (index, line) in lines.into_iter().enumerate() {
            let frame = line
                .frame
                .at_least(STRUT.0 * cx.scale(), STRUT.1 * cx.scale());
            let scale = self.scale_for(cx, frame.width, frame.extent(), span);
            let notes = self.notes(cx, &line.notes, span);
            let added = self.push(frame, Em::ZERO, scale);
            // A page neither ends with a paragraph's first line, nor starts with its last.
            (added.notes, added.keeps_next) =
                (notes, count > 1 && (index == 0 || index + 2 == count));
        }
    }
}
