//! Puts the rows of a table, and what stands between them, in their places.

use mathc_ir::Align;
use mathc_ir::command::RowSpacing;

use super::rules::{self, RuleStack};
use super::{Cell, DISPLAY_GAP, Line, STRUT, Trim};
use crate::em::Em;
use crate::grid::{Above, Divider, Halves};
use crate::layout::context::Context;
use crate::layout::frame::Canvas;
use crate::layout::list::layout_list;
use crate::layout::{Frame, line};

/// The gap between a row of `depth` and the next, of `height`: TeX's interline glue.
fn interline_gap(cx: Context<'_>, spacing: RowSpacing, depth: Em, height: Em) -> Em {
    let c = cx.constants();
    let (baseline_skip, line_skip_limit, line_skip) = match spacing {
        RowSpacing::Array(_) => return Em::ZERO,
        RowSpacing::Display => (Em::points(15.0), Em::points(3.0), Em::points(4.0)),
        RowSpacing::Small => (Em::points(6.0), Em::points(1.5), Em::points(1.5)),
        RowSpacing::Stack => (
            c.stack_top_shift_up + c.stack_bottom_shift_down,
            c.stack_gap_min,
            c.stack_gap_min,
        ),
    };
    let gap = baseline_skip - depth - height;
    // Two struts leave exactly the limit, which rounding must not turn into a miss.
    if gap + Em(1e-9) >= line_skip_limit {
        gap
    } else {
        line_skip
    }
}

/// The table hanging from the baseline, and the heights of its first and last baselines.
pub(super) fn arrange<'a>(
    cx: Context<'a>,
    lines: &[Line<'_, 'a>],
    edges: &[Em],
    spacing: RowSpacing,
) -> (Frame<'a>, (Em, Em)) {
    let edge = |index: usize| {
        edges
            .get(index)
            .or(edges.last())
            .copied()
            .unwrap_or_default()
    };
    let widest_tag = lines
        .iter()
        .filter_map(|line| Some(line.tag?.width))
        .reduce(Em::max);
    let tags_end =
        edge(usize::MAX) + widest_tag.map_or(Em::ZERO, |width| cx.length(DISPLAY_GAP) + width);

    let mut canvas = cx.canvas();
    canvas.skip(tags_end);
    let (mut y, mut previous_depth, mut baselines) = (Em::ZERO, None, None);
    let mut next_baseline = |y: Em, height: Em, depth: Em| {
        y - height
            - previous_depth
                .replace(depth)
                .map_or(Em::ZERO, |above| interline_gap(cx, spacing, above, height))
    };
    for line in lines {
        let mut stack = RuleStack::default();
        for above in &line.source.above {
            match *above {
                Above::Rule(ref rule) => {
                    let bottom = stack.place(cx, rule, &mut y);
                    let columns = rule.columns.clone().unwrap_or(0..usize::MAX);
                    canvas.put(
                        Em::ZERO,
                        bottom,
                        rules::draw(cx, rule, [columns.start, columns.end].map(edge)),
                    );
                }
                Above::Space(length) => y -= cx.length(length),
                Above::Text(list) => {
                    let text = layout_list(cx.text(false), list).at_least(STRUT.0, STRUT.1);
                    y = next_baseline(y, text.height, text.depth);
                    canvas.put(Em::ZERO, y, text);
                    canvas.width = canvas.width.max(text.width);
                    y -= text.depth;
                }
            }
        }
        if !line.cells.is_empty() {
            y = next_baseline(y, line.height, line.depth);
            baselines = Some((baselines.map_or(y, |(first, _)| first), y));
            canvas.put(Em::ZERO, y, draw_line(cx, line, edges));
            line.tag
                .into_iter()
                .for_each(|tag| _ = canvas.put(tags_end - tag.width, y, tag));
            y -= line.depth + line.skip;
        }
    }
    (
        canvas.finish().with_extent(Em::ZERO, -y),
        baselines.unwrap_or_default(),
    )
}

fn draw_line<'a>(cx: Context<'a>, line: &Line<'_, 'a>, edges: &[Em]) -> Frame<'a> {
    let ruled = Context {
        color: line.source.rule_color.or(cx.color),
        ..cx
    };
    let draw_side = |canvas: &mut Canvas<'a>, side: &[Trim<'a>]| {
        for piece in side {
            match *piece {
                Trim::Frame(frame) => canvas.append(frame),
                Trim::Rule { dashed } => {
                    let upright =
                        line::rule(ruled, rules::THICKNESS, line.height + line.depth, dashed);
                    canvas.put(canvas.width - rules::THICKNESS / 2.0, -line.depth, upright)
                }
            };
        }
    };
    let mut canvas = cx.canvas();
    line.cells
        .iter()
        .for_each(|cell| draw_background(ruled, &mut canvas, line, cell, edges));
    for cell in &line.cells {
        let room =
            edges[cell.source.columns.end] - edges[cell.source.columns.start] - cell.side_width();
        let (frame, align) = if cell.source.is_dotted {
            (leaders(cx, cell.frame, room), Align::Center)
        } else {
            (cell.frame, cell.align)
        };
        draw_side(&mut canvas, &cell.sides[0]);
        canvas
            .put(
                canvas.width + frame.offset_in(room, align),
                cell.rise,
                frame,
            )
            .skip(room);
        draw_side(&mut canvas, &cell.sides[1]);
    }
    canvas.finish()
}

/// Draws the fill and the diagonal of `cell`, if it has them. A pen would only blot out the text with a fill.
fn draw_background<'a>(
    cx: Context<'a>,
    canvas: &mut Canvas<'a>,
    line: &Line<'_, 'a>,
    cell: &Cell<'_, 'a>,
    edges: &[Em],
) {
    let (left, extent) = (edges[cell.source.columns.start], line.height + line.depth);
    let width = edges[cell.source.columns.end] - left;
    if cell.source.fill.is_some() && !cx.engine.is_for_pens {
        canvas.put(
            left,
            -line.depth,
            Frame::rule(width, extent, cell.source.fill),
        );
    }
    if let Some(&Halves {
        divider: Divider::Diagonal { rises },
        ..
    }) = cell.source.halves.as_deref()
    {
        let [start, end] = if rises {
            [0.0, extent.0]
        } else {
            [extent.0, 0.0]
        };
        let points = cx.arena().alloc([[0.0, start], [width.0, end]]);
        canvas.put(
            left,
            -line.depth,
            Frame::path(points, rules::THICKNESS, cx.color),
        );
    }
}

/// As many of `dot` as fit in `width`.
fn leaders<'a>(cx: Context<'a>, dot: Frame<'a>, width: Em) -> Frame<'a> {
    const MAX_DOTS: f64 = 1000.0;
    let gap = cx.mu(3.0);
    let count = ((width + gap).0 / (dot.width + gap).0).clamp(1.0, MAX_DOTS) as usize;
    let mut canvas = cx.canvas();
    (0..count).for_each(|_| _ = canvas.append(dot).skip(gap));
    canvas.skip(-gap).finish()
}
