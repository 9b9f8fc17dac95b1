//! Arrays, matrices and the lines of a display.

use std::ops::Range;

use mathc_ir::command::{Columns, RowSpacing};
use mathc_ir::{Align, Length, List, Literal, Row, Span, Symbol, Table, TextFont};

use super::atom::{Atom, Item};
use super::context::Context;
use super::frame::Canvas;
use super::list::{items_of, layout_list, pack, push_list};
use super::{Frame, fence, flow, line, symbol};
use crate::em::Em;
use crate::grid::{self, Above, DOUBLE_RULE_SEPARATION, Grid, Piece, Settings};

/// The least height and depth of a line: 70% and 30% of LaTeX's 12 pt between baselines.
pub(super) const STRUT: (Em, Em) = (Em::points(8.4), Em::points(3.6));
const RULE_THICKNESS: Em = Em::points(0.4);
/// With no page to fill, this sets a tag off from its equation, and staggers the lines of a `multline`.
const DISPLAY_GAP: Length = Length::em(2.0);

struct Cell<'g, 'a> {
    source: &'g grid::Cell<'a>,
    frame: Frame<'a>,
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
    above: &'g [Above<'a>],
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
    let lines: Vec<_> = grid
        .lines
        .iter()
        .map(|line| measure(inner, line, environment.spacing, span))
        .collect();
    let mut edges = column_edges(&lines, grid.columns);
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
    let (cx, spacing) = (
        cx.formula(table.environment.style),
        table.environment.spacing,
    );
    let mut grid = Grid::new(table, cx.settings());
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
    let mut lines: Vec<_> = grid
        .lines
        .iter()
        .map(|line| measure(cx, line, spacing, span))
        .collect();
    let edges = column_edges(&lines, grid.columns);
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

fn measure_cell<'g, 'a>(cx: Context<'a>, source: &'g grid::Cell<'a>, span: Span) -> Cell<'g, 'a> {
    let template = &source.template;
    let outer = if template.is_text { cx.text(false) } else { cx };
    let mut items = items_of(outer, &[]);
    items.extend(
        template
            .continues
            .then(|| Item::Atom(Atom::ordinary(cx, Frame::default()))),
    );
    items.extend(
        source
            .is_dotted
            .then(|| Item::Atom(symbol::layout_symbol(cx, Symbol::typed('.'), span))),
    );
    let mut inner = outer;
    let frame = if template.is_text && template.min_width.amount > 0.0 && cx.engine.breaks_lines {
        flow::layout_cell(outer, &source.lists(), cx.length(template.min_width))
    } else {
        source
            .lists()
            .into_iter()
            .for_each(|list| push_list(&mut inner, list, &mut items));
        pack(outer, &mut items)
    };
    let measure_piece = |piece: &Piece<'a>| match *piece {
        Piece::Space(width) => Trim::Frame(Frame::space(cx.length(width))),
        Piece::Insert(list) => Trim::Frame(layout_list(cx, list)),
        Piece::Rule { dashed } => Trim::Rule { dashed },
    };
    let sides = [&template.before, &template.after]
        .map(|pieces| pieces.iter().map(measure_piece).collect());
    Cell {
        source,
        frame: frame.with_width(frame.width.max(cx.length(template.min_width))),
        sides,
    }
}

fn measure<'g, 'a>(
    cx: Context<'a>,
    source: &'g grid::Line<'a>,
    spacing: RowSpacing,
    span: Span,
) -> Line<'g, 'a> {
    let cells: Vec<_> = source
        .cells
        .iter()
        .map(|cell| measure_cell(cx, cell, span))
        .collect();
    let tag = source.tag.map(|tag| layout_tag(cx, tag));
    let stretch = match spacing {
        RowSpacing::Array(_) => cx.settings().stretch,
        RowSpacing::Display => 1.0,
        RowSpacing::Small | RowSpacing::Stack => 0.0,
    } * cx.text(false).scale();
    let (mut height, mut depth, mut skip) =
        (STRUT.0 * stretch, STRUT.1 * stretch, cx.length(source.skip));
    // In an array, `\\[2pt]` deepens the strut, so a row that is deep already may not change.
    if matches!(spacing, RowSpacing::Array(_)) && skip > Em::ZERO {
        depth += std::mem::take(&mut skip);
    }
    for frame in cells
        .iter()
        .flat_map(|cell| cell.side_frames().chain([cell.frame]))
        .chain(tag)
    {
        (height, depth) = (height.max(frame.height), depth.max(frame.depth));
    }
    Line {
        above: &source.above,
        cells,
        tag,
        height,
        depth,
        skip,
    }
}

/// Where each column starts, and where the last ends. As in TeX, a wide span widens its last column.
fn column_edges(lines: &[Line<'_, '_>], columns: usize) -> Vec<Em> {
    let mut cells: Vec<_> = lines.iter().flat_map(|line| &line.cells).collect();
    cells.sort_by_key(|cell| cell.source.columns.end);
    let mut cells = cells.into_iter().peekable();
    let mut edges = vec![Em::ZERO];
    for end in 1..=columns {
        let mut edge = edges[end - 1];
        while let Some(cell) = cells.next_if(|cell| cell.source.columns.end == end) {
            let width = if cell.source.is_dotted {
                Em::ZERO
            } else {
                cell.frame.width
            };
            edge = edge.max(edges[cell.source.columns.start] + width + cell.side_width());
        }
        edges.push(edge);
    }
    edges
}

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
fn arrange<'a>(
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
        let mut has_rule = false;
        for above in line.above {
            match *above {
                Above::Rule {
                    dashed,
                    columns: Some(Range { start, end }),
                } => {
                    canvas.put(
                        edge(start),
                        y - RULE_THICKNESS,
                        line::rule(cx, edge(end) - edge(start), RULE_THICKNESS, dashed),
                    );
                }
                Above::Rule {
                    dashed,
                    columns: None,
                } => {
                    y -= if std::mem::replace(&mut has_rule, true) {
                        cx.length(DOUBLE_RULE_SEPARATION)
                    } else {
                        RULE_THICKNESS
                    };
                    canvas.put(
                        Em::ZERO,
                        y,
                        line::rule(cx, edge(usize::MAX), RULE_THICKNESS, dashed),
                    );
                }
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
    let draw_side = |canvas: &mut Canvas<'a>, side: &[Trim<'a>]| {
        for piece in side {
            match *piece {
                Trim::Frame(frame) => canvas.append(frame),
                Trim::Rule { dashed } => {
                    let upright = line::rule(cx, RULE_THICKNESS, line.height + line.depth, dashed);
                    canvas.put(canvas.width - RULE_THICKNESS / 2.0, -line.depth, upright)
                }
            };
        }
    };
    let mut canvas = cx.canvas();
    for cell in &line.cells {
        let room =
            edges[cell.source.columns.end] - edges[cell.source.columns.start] - cell.side_width();
        let (frame, align) = if cell.source.is_dotted {
            (leaders(cx, cell.frame, room), Align::Center)
        } else {
            (cell.frame, cell.source.align)
        };
        draw_side(&mut canvas, &cell.sides[0]);
        canvas
            .put(canvas.width + frame.offset_in(room, align), Em::ZERO, frame)
            .skip(room);
        draw_side(&mut canvas, &cell.sides[1]);
    }
    canvas.finish()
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
