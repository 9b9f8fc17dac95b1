//! Arrays, matrices and the lines of a display.

mod drawing;
mod rules;
mod sizes;

use std::ops::Range;

use mathc_ir::command::{Columns, RowSpacing};
use mathc_ir::{Align, Length, List, Literal, Row, Span, Table, TextFont};

use self::drawing::arrange;
use self::sizes::measure;
use super::atom::{Atom, Item};
use super::context::Context;
use super::list::layout_list;
use super::{Frame, fence};
use crate::em::Em;
use crate::grid::{self, Above, Grid, Settings};

/// The least height and depth of a line: 70% and 30% of LaTeX's 12 pt between baselines.
pub(super) const STRUT: (Em, Em) = (Em::points(8.4), Em::points(3.6));
/// With no page to fill, this sets a tag off from its equation, and staggers the lines of a `multline`.
const DISPLAY_GAP: Length = Length::em(2.0);
/// Each part of a table has all its rows, so their number multiplies the work.
const MOST_PARTS: usize = 10;

struct Cell<'g, 'a> {
    source: &'g grid::Cell<'a>,
    frame: Frame<'a>,
    align: Align,
    /// How far it is raised, if it holds the content of a cell that spans rows.
    rise: Em,
    /// What its template puts before it and after it.
    sides: [Vec<Trim<'a>>; 2],
}

/// A [`Piece`], laid out.
#[derive(Clone, Copy)]
enum Trim<'a> {
    Frame(Frame<'a>),
    Rule { dashed: bool },
}

impl<'a> Cell<'_, 'a> {
    fn side_frames(&self) -> impl Iterator<Item = Frame<'a>> {
        self.sides.iter().flatten().filter_map(|trim| {
            if let Trim::Frame(frame) = *trim {
                Some(frame)
            } else {
                None
            }
        })
    }

    fn side_width(&self) -> Em {
        self.side_frames().map(|frame| frame.width).sum()
    }
}

struct Line<'g, 'a> {
    source: &'g grid::Line<'a>,
    cells: Vec<Cell<'g, 'a>>,
    tag: Option<Frame<'a>>,
    height: Em,
    depth: Em,
    skip: Em,
}

pub(super) fn layout_table<'a>(cx: Context<'a>, table: &Table<'a>, span: Span) -> Atom<'a> {
    let environment = table.environment;
    let mut inner = cx.formula(environment.style);
    if let (
        true,
        [
            Row {
                cells: [only], tag, ..
            },
        ],
    ) = (environment.is_display, table.rows)
    {
        let mut canvas = cx.canvas();
        canvas.append(layout_list(inner, only));
        if let Some(tag) = tag {
            canvas
                .skip(cx.length(DISPLAY_GAP))
                .append(layout_tag(cx, tag));
        }
        return Atom::ordinary(cx, canvas.finish());
    }
    if let RowSpacing::Array(Some(stretch)) = environment.spacing {
        inner = inner.with_settings(Settings {
            stretch,
            ..inner.settings()
        });
    }
    let grid = Grid::new(table, inner.settings());
    let (lines, mut edges) = measure(inner, &grid, environment.spacing, span);
    if let (Columns::Staggered, [_, right]) = (environment.columns, &mut edges[..]) {
        *right += cx.length(DISPLAY_GAP);
    }
    let (body, baselines) = arrange(inner, &lines, &edges, environment.spacing);

    let rise = match table.values.first().map(|value| value.literal) {
        Some(Literal::Name("t")) => -baselines.0,
        Some(Literal::Name("b")) => -baselines.1,
        _ => body.rise_to(cx.constants().axis_height),
    };
    let margin = if environment.spacing == RowSpacing::Small {
        cx.mu(3.0)
    } else {
        Em::ZERO
    };
    let atom = Atom::ordinary(
        cx,
        cx.canvas()
            .skip(margin)
            .append_raised(rise, body)
            .skip(margin)
            .finish(),
    );
    environment.delimiters.map_or(atom, |delimiters| {
        fence::enclose(cx, delimiters, &mut [Item::Atom(atom)], span)
    })
}

pub(super) fn layout_tag<'a>(cx: Context<'a>, tag: List<'a>) -> Frame<'a> {
    layout_list(
        Context {
            text_font: TextFont::ROMAN,
            ..cx.text(false)
        },
        tag,
    )
}

/// A row of a table that pages may part from the others.
pub(super) struct LooseRow<'a> {
    /// Text that comes before it.
    pub texts: Vec<List<'a>>,
    /// As wide as the whole table.
    pub frame: Frame<'a>,
    pub tag: Option<Frame<'a>>,
}

pub(super) fn layout_rows<'a>(cx: Context<'a>, table: &Table<'a>, span: Span) -> Vec<LooseRow<'a>> {
    let cx = cx.formula(table.environment.style);
    let grid = Grid::new(table, cx.settings());
    loose_rows(cx, grid, table.environment.spacing, span)
}

/// The rows of each part of `table`, when it is cut between its columns into parts no wider than `room`.
/// There are none if that takes too many parts.
pub(super) fn layout_parts<'a>(
    cx: Context<'a>,
    table: &Table<'a>,
    room: Em,
    span: Span,
) -> Option<Vec<Vec<LooseRow<'a>>>> {
    let (cx, spacing) = (
        cx.formula(table.environment.style),
        table.environment.spacing,
    );
    let grid = Grid::new(table, cx.settings());
    let (_, edges) = measure(cx, &grid, spacing, span);

    let mut parts: Vec<Range<usize>> = Vec::new();
    for column in 0..grid.columns {
        match parts.last_mut() {
            Some(part) if edges[column + 1] - edges[part.start] <= room => part.end += 1,
            _ => parts.push(column..column + 1),
        }
    }

    let rows = |columns| loose_rows(cx, grid.part(columns), spacing, span);
    (parts.len() <= MOST_PARTS).then(|| parts.iter().map(rows).collect())
}

fn loose_rows<'a>(
    cx: Context<'a>,
    mut grid: Grid<'a>,
    spacing: RowSpacing,
    span: Span,
) -> Vec<LooseRow<'a>> {
    let take_texts = |line: &mut grid::Line<'a>| {
        let texts = line
            .above
            .extract_if(.., |above| matches!(above, Above::Text(_)));
        texts
            .filter_map(|above| {
                if let Above::Text(list) = above {
                    Some(list)
                } else {
                    None
                }
            })
            .collect()
    };
    let texts: Vec<_> = grid.lines.iter_mut().map(take_texts).collect();
    let (mut lines, edges) = measure(cx, &grid, spacing, span);
    let row = |(line, texts): (&mut Line<'_, 'a>, _)| {
        let tag = line.tag.take();
        let (frame, (baseline, _)) = arrange(cx, std::slice::from_ref(line), &edges, spacing);
        LooseRow {
            texts,
            frame: cx.canvas().append_raised(-baseline, frame).finish(),
            tag,
        }
    };
    lines.iter_mut().zip(texts).map(row).collect()
}
