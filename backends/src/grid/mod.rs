//! A table with its rules, spans and column templates worked out. Layout and MathML both start from this.

mod between_rows;
mod cell;
mod markers;
mod parts;
mod spans;
mod template;

use std::rc::Rc;

use mathc_ir::command::{Columns, Meaning, RowSpacing};
use mathc_ir::{Align, Call, Color, Length, List, Table};

use self::between_rows::BetweenRows;
pub(crate) use self::between_rows::{Above, Rule};
pub(crate) use self::cell::{Cell, Divider, Halves, estimated_width};
pub(crate) use self::template::{DOUBLE_RULE_SEPARATION, Piece, Template};

/// The parameters of tables that a formula may set.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Settings {
    /// `\arraystretch`
    pub stretch: f64,
    /// `\arraycolsep`, or in text `\tabcolsep`.
    pub column_separation: Length,
}

impl Settings {
    pub const USUAL: Self = Self {
        stretch: 1.0,
        column_separation: Length::points(5.0),
    };

    /// Those of a table of text, unless it has its own.
    pub const TEXT: Self = Self {
        stretch: 1.0,
        column_separation: Length::points(6.0),
    };

    /// These settings after a [`Meaning::Setting`].
    pub fn with(self, call: &Call<'_>) -> Self {
        let number = stretch_in(call.name(1));
        match (call.literal(0).name(), number, call.literal(1).length()) {
            (Some(r"\arraystretch"), Some(stretch), _) => Self { stretch, ..self },
            (Some(r"\arraycolsep"), _, Some(column_separation)) => Self {
                column_separation,
                ..self
            },
            _ => self,
        }
    }
}

pub(crate) struct Grid<'a> {
    pub lines: Vec<Line<'a>>,
    pub columns: usize,
    /// The settings around it, or its own.
    pub settings: Settings,
    /// The width that it has been given.
    pub width: Option<Length>,
    /// For each column with numbers, the most that stands before and after a decimal point.
    decimal_widths: Vec<[f64; 2]>,
}

pub(crate) struct Line<'a> {
    pub above: Vec<Above<'a>>,
    /// Empty in the line that only holds the rules below the last row.
    pub cells: Vec<Cell<'a>>,
    /// The extra space below it.
    pub skip: Length,
    pub tag: Option<List<'a>>,
    /// The colour of its vertical rules.
    pub rule_color: Option<Color>,
}

impl Line<'_> {
    /// Adds empty cells, if it ends before it has this many `columns`.
    pub fn fill_up(&mut self, columns: usize) {
        let filled = self.cells.last().map_or(0, |cell| cell.columns.end);
        self.cells.extend((filled..columns).map(Cell::missing));
    }
}

impl<'a> Grid<'a> {
    pub fn new(table: &Table<'a>, settings: Settings) -> Self {
        let is_text = table.environment.is_text;
        let mut between = BetweenRows::new(if is_text { Settings::TEXT } else { settings });
        let rows: Vec<_> = table.rows.iter().map(|row| between.split(row)).collect();
        let settings = between.settings;

        let span = |cell: &List<'a>| {
            cell.first()
                .and_then(|node| node.call()?.columns_spanned())
                .unwrap_or(1)
        };
        let columns = rows
            .iter()
            .map(|row| row.cells.iter().map(span).sum())
            .max()
            .unwrap_or(0);
        let templates: Vec<_> = template::templates(table, columns, settings.column_separation)
            .into_iter()
            .map(Rc::new)
            .collect();
        let filled = rows.iter().filter(|row| !row.cells.is_empty()).count();

        let lines = rows.into_iter().zip(table.rows).enumerate();
        let lines = lines.map(|(index, (split, row))| {
            let mut start = 0;
            let cells = split.cells.iter().map(|list| {
                start += span(list);
                let columns = start - span(list)..start;
                Cell::new(table, list, &templates[columns.start], columns, settings)
            });
            let mut cells: Vec<_> = cells.collect();
            if let (Columns::Staggered, [only]) = (table.environment.columns, &mut cells[..]) {
                stagger(only, index, filled);
            }
            if matches!(table.environment.spacing, RowSpacing::Array(_)) {
                markers::apply(&mut cells, split.fill, is_text);
                spans::join_columns(&mut cells);
            }
            let skip = row.end.and_then(|end| end.literal(1).length());
            Line {
                above: split.above,
                cells,
                skip: skip.unwrap_or(Length::ZERO),
                tag: row.tag,
                rule_color: split.rule_color,
            }
        });
        let mut lines: Vec<_> = lines.collect();

        spans::join_rows(&mut lines);
        Self {
            decimal_widths: decimal_widths(&lines, columns),
            lines,
            columns,
            settings,
            width: width_of(table),
        }
    }

    /// What closes the table, if the line at `index` is its last row.
    pub fn below(&self, index: usize) -> &[Above<'a>] {
        let closing = self
            .lines
            .get(index + 1)
            .filter(|next| next.cells.is_empty());
        closing.map_or(&[], |next| &next.above)
    }

    /// About how many em the numbers of `column` need before and after their decimal points.
    pub fn decimal_widths(&self, column: usize) -> [f64; 2] {
        self.decimal_widths.get(column).copied().unwrap_or_default()
    }
}

/// The value of `\arraystretch` that `text` gives.
fn stretch_in(text: &str) -> Option<f64> {
    text.parse()
        .ok()
        .filter(|number| (0.0..100.0).contains(number))
}

/// Whether black reads better on `fill` than white does.
pub(crate) fn is_light(fill: Color) -> bool {
    fill.luma() > 0.45
}

/// The width of a `tabular*` or the like, which the reader has put in points.
fn width_of(table: &Table<'_>) -> Option<Length> {
    let value = table.values.first().filter(|_| table.environment.is_text)?;
    let points = value.literal.name()?.strip_suffix("pt")?.parse().ok()?;
    Length::with_unit(points, "pt").filter(|width| width.amount > 0.0)
}

fn decimal_widths(lines: &[Line<'_>], columns: usize) -> Vec<[f64; 2]> {
    let mut widths: Vec<[f64; 2]> = Vec::new();
    for cell in lines.iter().flat_map(|line| &line.cells) {
        if let Some(own) = cell.decimal_widths() {
            widths.resize(columns, [0.0; 2]);
            let most = &mut widths[cell.columns.start];
            *most = [0, 1].map(|side| most[side].max(own[side]));
        }
    }
    widths
}

/// Aligns the cell of line `index` of a `multline` that has `count`.
fn stagger(cell: &mut Cell<'_>, index: usize, count: usize) {
    cell.align = match cell.content[0].first().and_then(|node| node.meaning()) {
        Some(&Meaning::Shove(align)) => align,
        _ if count == 1 => Align::Center,
        _ if index == 0 => Align::Left,
        _ if index + 1 == count => Align::Right,
        _ => Align::Center,
    };
}
