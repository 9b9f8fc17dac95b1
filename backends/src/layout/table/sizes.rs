//! The sizes of a table's cells, rows and columns.

use mathc_ir::command::RowSpacing;
use mathc_ir::{CellPosition, ColumnWidth, List, Span, Symbol};

use super::rules::room_above;
use super::{Cell, Line, STRUT, Trim, layout_tag};
use crate::em::Em;
use crate::grid::{self, Divider, Grid, Piece, estimated_width};
use crate::layout::atom::{Atom, Item};
use crate::layout::context::Context;
use crate::layout::list::{items_of, layout_list, pack, push_list};
use crate::layout::{Frame, flow, symbol};

/// LaTeX's `\textwidth`, which the columns share if the table has no width.
const USUAL_WIDTH: Em = Em::points(345.0);
/// No column that shares a table's width gets less.
const LEAST_WIDTH: Em = Em(2.0);

/// The lines of `grid`, and the edges of its columns.
pub(super) fn measure<'g, 'a>(
    cx: Context<'a>,
    grid: &'g Grid<'a>,
    spacing: RowSpacing,
    span: Span,
) -> (Vec<Line<'g, 'a>>, Vec<Em>) {
    let strut = match spacing {
        RowSpacing::Array(_) => grid.settings.stretch,
        RowSpacing::Display => 1.0,
        RowSpacing::Small | RowSpacing::Stack => 0.0,
    } * cx.text(false).scale();
    let line = |source: &'g grid::Line<'a>| Line {
        source,
        cells: source
            .cells
            .iter()
            .map(|cell| measure_cell(cx, cell, span))
            .collect(),
        tag: source.tag.map(|tag| layout_tag(cx, tag)),
        height: STRUT.0 * strut,
        depth: STRUT.1 * strut,
        skip: cx.length(source.skip),
    };
    let mut lines: Vec<_> = grid.lines.iter().map(line).collect();

    align_numbers(cx, &mut lines, grid.columns);
    let mut edges = column_edges(&lines, grid.columns);
    share_width(
        cx,
        &mut lines,
        &mut edges,
        grid.width.map(|width| cx.length(width)),
    );
    lines
        .iter_mut()
        .for_each(|line| fit_to_cells(line, spacing));
    place_spanning_cells(cx, &mut lines);
    (lines, edges)
}

/// Whether `cell` cannot be set until the other columns have their widths.
fn awaits_width(cx: Context<'_>, cell: &grid::Cell<'_>) -> bool {
    matches!(
        cell.width,
        Some(ColumnWidth::Shares(_) | ColumnWidth::ByContent)
    ) && cell.template.is_text
        && cell.halves.is_none()
        && cx.engine.breaks_lines
}

fn measure_cell<'g, 'a>(cx: Context<'a>, source: &'g grid::Cell<'a>, span: Span) -> Cell<'g, 'a> {
    let template = &source.template;
    let width = source
        .fixed_width()
        .map_or(Em::ZERO, |width| cx.length(width));
    let frame = match source.halves.as_deref() {
        // It is set along with the other numbers of its column.
        Some(halves) if halves.divider == Divider::DecimalPoint => Frame::default(),
        Some(halves) => {
            let [left, right] = halves
                .lists
                .each_ref()
                .map(|lists| one_line(cx, source, lists, span));
            corners(cx, [left, right], halves.divider)
        }
        None if awaits_width(cx, source) => Frame::default(),
        None if template.is_text && width > Em::ZERO && cx.engine.breaks_lines => {
            paragraphs(cx, source, width)
        }
        None => one_line(cx, source, &source.lists(), span),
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
        frame: widened(cx, frame, source, width),
        align: source.align,
        rise: Em::ZERO,
        sides,
    }
}

/// The context for the content of `cell`, whose fill a pen leaves out.
fn within<'a>(cx: Context<'a>, cell: &grid::Cell<'a>) -> Context<'a> {
    let lacks_fill = match cell.fill {
        Some(_) => cx.engine.is_for_pens,
        None => cx.lacks_fill,
    };
    Context { lacks_fill, ..cx }
}

/// `frame`, aligned as `cell` is in at least `width`.
fn widened<'a>(cx: Context<'a>, frame: Frame<'a>, cell: &grid::Cell<'a>, width: Em) -> Frame<'a> {
    if frame.width >= width {
        return frame;
    }
    cx.canvas()
        .put(frame.offset_in(width, cell.align), Em::ZERO, frame)
        .skip(width)
        .finish()
}

/// `lists`, which belong to `cell`, side by side.
fn one_line<'a>(
    cx: Context<'a>,
    cell: &grid::Cell<'a>,
    lists: &[List<'a>],
    span: Span,
) -> Frame<'a> {
    let cx = within(cx, cell);
    let outer = if cell.template.is_text {
        cx.text(false)
    } else {
        cx
    };
    let mut items = items_of(outer, &[]);
    items.extend(
        cell.template
            .continues
            .then(|| Item::Atom(Atom::ordinary(cx, Frame::default()))),
    );
    items.extend(
        cell.is_dotted
            .then(|| Item::Atom(symbol::layout_symbol(cx, Symbol::typed('.'), span))),
    );

    let mut inner = outer;
    lists
        .iter()
        .for_each(|list| push_list(&mut inner, list, &mut items));
    pack(outer, &mut items)
}

/// The content of `cell` in lines of this `width`, at its position in the row.
fn paragraphs<'a>(cx: Context<'a>, cell: &grid::Cell<'a>, width: Em) -> Frame<'a> {
    let position = cell.position.unwrap_or(CellPosition::Top);
    flow::layout_cell(within(cx, cell).text(false), &cell.lists(), width, position)
}

/// The two halves of a cell, in the corners that its diagonal leaves free.
fn corners<'a>(cx: Context<'a>, [left, right]: [Frame<'a>; 2], divider: Divider) -> Frame<'a> {
    let half_line = (STRUT.0 + STRUT.1) / 2.0;
    let rise = if divider == (Divider::Diagonal { rises: true }) {
        half_line
    } else {
        -half_line
    };
    let [left, right] = [left, right].map(|half| half.at_least(STRUT.0, STRUT.1));
    cx.canvas()
        .append_raised(rise, left)
        .skip(Em(0.5))
        .append_raised(-rise, right)
        .finish()
}

/// Sets the cells that have a decimal point, with as much room on either side of it as the others in their column.
fn align_numbers<'a>(cx: Context<'a>, lines: &mut [Line<'_, 'a>], columns: usize) {
    let mut numbers = Vec::new();
    for cell in lines.iter_mut().flat_map(|line| &mut line.cells) {
        if let Some(halves) = cell
            .source
            .halves
            .as_deref()
            .filter(|halves| halves.divider == Divider::DecimalPoint)
        {
            let frames = halves
                .lists
                .each_ref()
                .map(|lists| one_line(cx, cell.source, lists, Span::default()));
            numbers.push((cell, frames));
        }
    }
    if numbers.is_empty() {
        return;
    }

    let mut widths = vec![[Em::ZERO; 2]; columns];
    for (cell, frames) in &numbers {
        let most = &mut widths[cell.source.columns.start];
        *most = [0, 1].map(|side| most[side].max(frames[side].width));
    }
    for (cell, [whole, decimals]) in numbers {
        let [before, after] = widths[cell.source.columns.start];
        cell.frame = cx
            .canvas()
            .skip(before - whole.width)
            .append(whole)
            .append(decimals.with_width(after))
            .finish();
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

/// Deals what the columns leave of the table's `width` to those that share it, and sets their cells.
fn share_width<'a>(
    cx: Context<'a>,
    lines: &mut [Line<'_, 'a>],
    edges: &mut [Em],
    width: Option<Em>,
) {
    let cells = lines.iter_mut().flat_map(|line| &mut line.cells);
    let waiting: Vec<_> = cells.filter(|cell| awaits_width(cx, cell.source)).collect();
    if waiting.is_empty() {
        return;
    }

    let (mut shares, mut fills_width) = (vec![0.0_f64; edges.len()], false);
    for cell in &waiting {
        let wanted = match cell.source.width {
            Some(ColumnWidth::Shares(shares)) => {
                fills_width = true;
                shares
            }
            _ => estimated_width(&cell.source.lists()) * 1.1 + 1.0,
        };
        let columns = &cell.source.columns;
        shares[columns.end] = shares[columns.end].max(wanted / columns.len() as f64);
    }

    let total: f64 = shares.iter().sum();
    let mut room = width.unwrap_or(USUAL_WIDTH) - edges.last().copied().unwrap_or_default();
    if !fills_width {
        room = room.min(Em(total));
    }
    let mut added = Em::ZERO;
    for (edge, share) in edges.iter_mut().zip(shares) {
        if share > 0.0 {
            added += (room * (share / total)).max(LEAST_WIDTH);
        }
        *edge += added;
    }

    for cell in waiting {
        let columns = &cell.source.columns;
        cell.frame = paragraphs(
            cx,
            cell.source,
            edges[columns.end] - edges[columns.start] - cell.side_width(),
        );
    }
}

/// Makes `line` as high and as deep as its cells, but for those that span rows.
fn fit_to_cells(line: &mut Line<'_, '_>, spacing: RowSpacing) {
    // In an array, `\\[2pt]` deepens the strut, so a row that is deep already may not change.
    if matches!(spacing, RowSpacing::Array(_)) && line.skip > Em::ZERO {
        line.depth += std::mem::take(&mut line.skip);
    }
    let frames = line.cells.iter().flat_map(|cell| {
        cell.side_frames()
            .chain((cell.source.rows == 1).then_some(cell.frame))
    });
    for frame in frames.chain(line.tag) {
        (line.height, line.depth) = (line.height.max(frame.height), line.depth.max(frame.depth));
    }
}

/// Moves the content of each cell that spans rows to the last of them, so that no fill is painted over it.
fn place_spanning_cells<'a>(cx: Context<'a>, lines: &mut [Line<'_, 'a>]) {
    for index in 0..lines.len() {
        for place in 0..lines[index].cells.len() {
            let source = lines[index].cells[place].source;
            if source.rows < 2 {
                continue;
            }
            let frame =
                std::mem::take(&mut lines[index].cells[place].frame).at_least(STRUT.0, STRUT.1);
            let spanned = &mut lines[index..index + source.rows];
            let rows: Em = spanned.iter().map(|line| line.height + line.depth).sum();
            let gaps: Em = spanned
                .windows(2)
                .map(|pair| pair[0].skip + room_above(cx, pair[1].source))
                .sum();

            let last = &mut spanned[source.rows - 1];
            let slack = rows + gaps - frame.extent();
            last.depth += (-slack).max(Em::ZERO);
            let below = slack.max(Em::ZERO)
                * match source.position {
                    Some(CellPosition::Top) => 1.0,
                    Some(CellPosition::Bottom) => 0.0,
                    Some(CellPosition::Middle) | None => 0.5,
                };
            if let Some(covered) = last
                .cells
                .iter_mut()
                .find(|cell| cell.source.columns == source.columns)
            {
                (covered.align, covered.frame) = (source.align, frame);
                covered.rise = below + frame.depth - last.depth;
            }
        }
    }
}
