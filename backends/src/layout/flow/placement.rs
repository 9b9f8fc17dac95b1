//! Frames, panels that stand side by side, and the lines of algorithms.

use mathc_ir::document::{self, Block, Panel, Sides};
use mathc_ir::{Align, CellPosition, Color, List, Span};

use super::blocks::{BLOCK_SPACE, INDENT};
use super::containers::Looks;
use super::pieces::{Piece, Pieces};
use super::{Flow, Line, height_of};
use crate::em::Em;
use crate::layout::Frame;
use crate::layout::context::Context;

const RULE: Em = Em(0.04);
/// The space between the rules of a frame and its text.
const PADDING: Em = Em(0.6);
/// How far each level of an algorithm is indented.
const LEVEL: Em = Em(1.3);
/// Panels fit beside each other even if their shares add up to a little more than the line.
const FULL_LINE: f64 = 1.02;

/// The share of the line that `panel` takes. One that is as wide as its content is taken for one of two.
fn share_of(panel: &Panel<'_>) -> f64 {
    if panel.share > 0.0 { panel.share } else { 0.48 }
}

impl<'a> Flow<'a> {
    /// Sets a frame. A pen cannot fill it, so one that has only a colour gets rules.
    pub(super) fn frame(&mut self, cx: Context<'a>, frame: &document::Frame<'a>, span: Span) {
        let sides = match (frame.sides, frame.fill) {
            (Sides::None, Some(_)) => Sides::All,
            (sides, _) => sides,
        };
        let cx = Context {
            lacks_fill: cx.lacks_fill || frame.fill.is_some(),
            ..cx
        };
        let has_level_rules = matches!(sides, Sides::All | Sides::Horizontal);

        self.skip(BLOCK_SPACE);
        if has_level_rules {
            self.level_rule(frame.rule).keeps_next = true;
        }
        let start = self.lines.len();
        self.indented([PADDING; 2], |flow| {
            flow.container(cx, Looks::Plain, frame.title, frame.body, span)
        });
        if has_level_rules {
            self.keep_with_next();
            self.level_rule(frame.rule);
        }

        // Each line has its own stretch of the upright rules, so that a page may end anywhere.
        let edges = match sides {
            Sides::All => &[self.left, self.left + self.width - RULE][..],
            Sides::Left => &[self.left],
            Sides::Horizontal | Sides::None => &[],
        };
        for line in &mut self.lines[start..] {
            line.height += std::mem::take(&mut line.space_before);
            for &x in edges {
                let rule = Line::new(Frame::rule(RULE, line.extent(), frame.rule), x, 1.0);
                line.absorb(rule, -line.depth);
            }
        }
        self.skip(BLOCK_SPACE);
    }

    fn level_rule(&mut self, color: Option<Color>) -> &mut Line {
        self.push(Frame::rule(self.width, RULE, color), Em::ZERO, 1.0)
    }

    /// Sets the panels among `nodes`, as many side by side as fit.
    pub(super) fn row(&mut self, cx: Context<'a>, nodes: List<'a>) {
        let mut beside = Vec::<&Panel<'a>>::new();
        for node in nodes {
            let Some(Block::Panel(panel)) = node.block() else {
                continue;
            };
            if beside.iter().map(|panel| share_of(panel)).sum::<f64>() + share_of(panel) > FULL_LINE
            {
                self.side_by_side(cx, &std::mem::take(&mut beside));
            }
            beside.push(panel);
        }
        self.side_by_side(cx, &beside);
    }

    fn side_by_side(&mut self, cx: Context<'a>, panels: &[&Panel<'a>]) {
        self.skip(BLOCK_SPACE);
        match self.columns(cx, panels) {
            Some(columns) => self.add_columns(panels, columns),
            None => panels.iter().for_each(|panel| self.blocks(cx, panel.body)),
        }
        self.skip(BLOCK_SPACE);
    }

    /// The lines of each of `panels`, unless they are better set one below another, at the full width.
    fn columns(&self, cx: Context<'a>, panels: &[&Panel<'a>]) -> Option<Vec<Self>> {
        // Panels within panels would be tried a number of times that doubles with each level.
        if panels.len() < 2 || self.is_column {
            return None;
        }
        let total: f64 = panels.iter().map(|panel| share_of(panel)).sum();
        let gap = (self.width * (1.0 - total) / (panels.len() - 1) as f64).max(PADDING);
        let room = self.width - gap * (panels.len() - 1) as f64;

        let known_faults = cx.engine.diagnostics.borrow().clone();
        let (mut columns, mut left) = (Vec::new(), self.left);
        for panel in panels {
            let width = room * (share_of(panel) / total.max(1e-9));
            let mut column = Self {
                left,
                width,
                is_column: true,
                ..Self::new(self.page_width, self.page_height)
            };
            column.blocks(cx, panel.body);
            left += width + gap;
            columns.push(column);
        }

        let fits = |column: &Self| {
            column.headings.is_empty()
                && !column.has_shrunk.get()
                && height_of(&column.lines) <= self.page_height / 2.0
        };
        if columns.iter().all(fits) {
            return Some(columns);
        }
        cx.engine.diagnostics.replace(known_faults);
        None
    }

    /// Adds one line that has all the lines of `columns`.
    fn add_columns(&mut self, panels: &[&Panel<'a>], columns: Vec<Self>) {
        let height = columns
            .iter()
            .map(|column| height_of(&column.lines))
            .fold(Em::ZERO, Em::max);
        let mut joined = Line::new(Frame::empty(Em::ZERO, height, Em::ZERO), Em::ZERO, 1.0);
        joined.space_before = std::mem::take(&mut self.space);

        for (panel, column) in panels.iter().zip(columns) {
            let spare = height - height_of(&column.lines);
            let mut y = match panel.level {
                CellPosition::Top => height,
                CellPosition::Middle => height - spare / 2.0,
                CellPosition::Bottom => height - spare,
            };
            for line in column.lines {
                let baseline = y - line.space_before - line.height;
                y = baseline - line.depth;
                joined.absorb(line, baseline);
            }
            let at = self.lines.len();
            self.interruptions.extend(
                column
                    .interruptions
                    .into_iter()
                    .map(|(_, piece)| (at, piece)),
            );
        }
        self.lines.push(joined);
    }

    pub(super) fn steps(&mut self, cx: Context<'a>, body: List<'a>) {
        self.indented([INDENT, Em::ZERO], |flow| flow.blocks(cx, body));
        self.skip(BLOCK_SPACE);
    }

    /// Sets a line of an algorithm, whose `number` hangs in the margin.
    pub(super) fn step(
        &mut self,
        cx: Context<'a>,
        depth: u32,
        number: List<'a>,
        body: List<'a>,
        span: Span,
    ) {
        let margin = self.left;
        self.indented([LEVEL * f64::from(depth), Em::ZERO], |flow| {
            let small = cx.zoomed(0.8);
            let width = Pieces::of(small, number).width();
            let overhang = (flow.left - margin + PADDING + width).min(flow.left);

            let mut head = Pieces::new(cx);
            head.push(Piece::Box(Frame::space(-overhang)));
            let mut head = head.then(Pieces::of(small, number));
            head.push(Piece::Box(Frame::space((overhang - width).max(Em::ZERO))));
            flow.head = Some(head);

            let outer = flow.usual_align.replace(Align::Left);
            flow.blocks(cx, body);
            flow.lone_head(cx, span);
            flow.usual_align = outer;
        });
        self.space = Em::ZERO;
    }
}
