//! Arrays, matrices and the lines of a display.

use mathc_ir::command::{Meaning, RowSpacing};
use mathc_ir::{List, Literal, Row, Span, Table};

use super::atom::{Atom, Item};
use super::context::Context;
use super::frame::Canvas;
use super::list::{items_of, layout_list, pack, push_list};
use super::table_columns::{DOUBLE_RULE_SEPARATION, Piece, Template, templates, width_of};
use super::{Frame, fence};
use crate::em::Em;

/// The least height and depth of a line: 70% and 30% of LaTeX's 12 pt between baselines.
const STRUT: (Em, Em) = (Em::points(8.4), Em::points(3.6));
const RULE_THICKNESS: Em = Em::points(0.4);

/// A row, measured.
struct Line<'a> {
    /// For each rule above it, whether it is dashed.
    rules: Vec<bool>,
    /// Empty for the rules below the last row.
    cells: Vec<Frame<'a>>,
    height: Em,
    depth: Em,
    /// Extra space below it.
    skip: Em,
}

pub(super) fn layout_table<'a>(cx: Context<'a>, table: &Table<'a>, span: Span) -> Atom<'a> {
    let environment = table.environment;
    let inner = cx.formula(environment.style);
    if let (true, [Row { cells: [only], .. }]) = (environment.is_display, table.rows) {
        return Atom::ordinary(cx, layout_list(inner, only));
    }
    let count = table.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let templates = templates(inner, table, count);
    let lines: Vec<_> =
        table.rows.iter().map(|row| measure(inner, row, &templates, environment.spacing)).collect();
    let (grid, baselines) = arrange(inner, &lines, &templates, environment.spacing);

    let rise = match table.values.first().map(|value| value.literal) {
        Some(Literal::Name("t")) => -baselines.0,
        Some(Literal::Name("b")) => -baselines.1,
        _ => grid.rise_to(cx.constants().axis_height),
    };
    let margin = if environment.spacing == RowSpacing::Small { cx.mu(3.0) } else { Em::ZERO };
    let atom = Atom::ordinary(cx, cx.canvas().skip(margin).append_raised(rise, grid).skip(margin).finish());
    environment
        .delimiters
        .map_or(atom, |delimiters| fence::enclose(cx, delimiters, &mut [Item::Atom(atom)], span))
}

/// The rules that a row starts with, and the rest of its first cell.
fn split_rules(cell: List<'_>) -> (Vec<bool>, List<'_>) {
    let dashes = cell.iter().map_while(|node| match node.meaning() {
        Some(&Meaning::HorizontalRule { dashed }) => Some(dashed),
        _ => None,
    });
    let rules: Vec<_> = dashes.collect();
    let rest = &cell[rules.len()..];
    (rules, rest)
}

fn measure<'a>(cx: Context<'a>, row: &Row<'a>, templates: &[Template<'a>], spacing: RowSpacing) -> Line<'a> {
    let (rules, first) = split_rules(row.cells.first().copied().unwrap_or_default());
    let mut line = Line { rules, cells: Vec::new(), height: Em::ZERO, depth: Em::ZERO, skip: Em::ZERO };
    if row.end.is_none() && row.cells.len() == 1 && first.is_empty() {
        return line;
    }
    for (cell, template) in [first].iter().chain(row.cells.iter().skip(1)).zip(templates) {
        let mut items = items_of(cx, &[]);
        items.extend(template.continues.then(|| Item::Atom(Atom::ordinary(cx, Frame::default()))));
        push_list(&mut { cx }, cell, &mut items);
        line.cells.push(pack(cx, &mut items));
    }

    let stretch = match spacing {
        RowSpacing::Array(stretch) => stretch,
        RowSpacing::Display => 1.0,
        RowSpacing::Small | RowSpacing::Stack => 0.0,
    };
    (line.height, line.depth) = (STRUT.0 * stretch, STRUT.1 * stretch);
    line.skip = row.end.and_then(|end| end.literal(1).length()).map_or(Em::ZERO, |length| cx.length(length));
    // In an array, `\\[2pt]` deepens the strut, so a row that is deep already may not change.
    if matches!(spacing, RowSpacing::Array(_)) && line.skip > Em::ZERO {
        line.depth += std::mem::take(&mut line.skip);
    }
    let pieces = templates[..line.cells.len()]
        .iter()
        .flat_map(|template| template.before.iter().chain(&template.after));
    let inserts = pieces.filter_map(|piece| if let Piece::Frame(frame) = piece { Some(frame) } else { None });
    for frame in line.cells.iter().chain(inserts) {
        (line.height, line.depth) = (line.height.max(frame.height), line.depth.max(frame.depth));
    }
    line
}

/// The gap between a row of `depth` and the next, of `height`: TeX's interline glue.
fn interline_gap(cx: Context<'_>, spacing: RowSpacing, depth: Em, height: Em) -> Em {
    let c = cx.constants();
    let (baseline_skip, line_skip_limit, line_skip) = match spacing {
        RowSpacing::Array(_) => return Em::ZERO,
        RowSpacing::Display => (Em::points(15.0), Em::points(3.0), Em::points(4.0)),
        RowSpacing::Small => (Em::points(6.0), Em::points(1.5), Em::points(1.5)),
        RowSpacing::Stack => {
            (c.stack_top_shift_up + c.stack_bottom_shift_down, c.stack_gap_min, c.stack_gap_min)
        }
    };
    let gap = baseline_skip - depth - height;
    // Two struts leave exactly the limit, which rounding must not turn into a miss.
    if gap + Em(1e-9) >= line_skip_limit { gap } else { line_skip }
}

/// The table hanging from the baseline, and the heights of its first and last baselines.
fn arrange<'a>(
    cx: Context<'a>,
    lines: &[Line<'a>],
    templates: &[Template<'a>],
    spacing: RowSpacing,
) -> (Frame<'a>, (Em, Em)) {
    let mut widths = vec![Em::ZERO; templates.len()];
    for line in lines {
        for ((width, cell), template) in widths.iter_mut().zip(&line.cells).zip(templates) {
            *width = width.max(width_of(&template.before) + cell.width + width_of(&template.after));
        }
    }
    let total: Em = widths.iter().copied().sum();

    let mut canvas = cx.canvas();
    let (mut y, mut previous_depth, mut baselines) = (Em::ZERO, None, None);
    for line in lines {
        for (index, &dashed) in line.rules.iter().enumerate() {
            y -= if index == 0 { RULE_THICKNESS } else { DOUBLE_RULE_SEPARATION };
            canvas.put(Em::ZERO, y, rule(cx, total, RULE_THICKNESS, dashed));
        }
        if line.cells.is_empty() {
            continue;
        }
        y -= previous_depth
            .replace(line.depth)
            .map_or(Em::ZERO, |depth| interline_gap(cx, spacing, depth, line.height));
        y -= line.height;
        baselines = Some((baselines.map_or(y, |(first, _)| first), y));
        canvas.put(Em::ZERO, y, draw_line(cx, line, templates, &widths));
        y -= line.depth + line.skip;
    }
    (canvas.skip(total).finish().with_extent(Em::ZERO, -y), baselines.unwrap_or_default())
}

fn draw_line<'a>(cx: Context<'a>, line: &Line<'a>, templates: &[Template<'a>], widths: &[Em]) -> Frame<'a> {
    let draw_pieces = |canvas: &mut Canvas<'a>, pieces: &[Piece<'a>]| {
        for piece in pieces {
            match *piece {
                Piece::Frame(frame) => canvas.append(frame),
                Piece::Rule { dashed } => {
                    let upright = rule(cx, RULE_THICKNESS, line.height + line.depth, dashed);
                    canvas.put(canvas.width - RULE_THICKNESS / 2.0, -line.depth, upright)
                }
            };
        }
    };
    let mut canvas = cx.canvas();
    for ((&cell, template), &width) in line.cells.iter().zip(templates).zip(widths) {
        let room = width - width_of(&template.before) - width_of(&template.after);
        draw_pieces(&mut canvas, &template.before);
        canvas.put(canvas.width + cell.offset_in(room, template.align), Em::ZERO, cell).skip(room);
        draw_pieces(&mut canvas, &template.after);
    }
    canvas.finish()
}

/// A level or upright rule, solid or dashed.
fn rule<'a>(cx: Context<'a>, width: Em, height: Em, dashed: bool) -> Frame<'a> {
    const PERIOD: Em = Em::points(6.0);
    const MAX_DASHES: f64 = 1000.0;
    if !dashed {
        return Frame::rule(width, height, cx.color);
    }
    let length = width.max(height);
    let count = (length.0 / PERIOD.0).round().clamp(1.0, MAX_DASHES);
    let dash = length / count / 2.0;
    let mut canvas = cx.canvas();
    for start in (0..count as u32).map(|index| dash * (f64::from(index) * 2.0 + 0.5)) {
        match width > height {
            true => canvas.put(start, Em::ZERO, Frame::rule(dash, height, cx.color)),
            false => canvas.put(Em::ZERO, start, Frame::rule(width, dash, cx.color)),
        };
    }
    canvas.finish()
}
