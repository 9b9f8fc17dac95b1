//! A table with its rules, spans and column templates worked out. Layout and MathML both start from this.

mod template;

use std::ops::Range;
use std::rc::Rc;

use mathc_ir::command::{Columns, Meaning};
use mathc_ir::{Align, Call, Length, List, Row, Table};

pub(crate) use self::template::{DOUBLE_RULE_SEPARATION, Piece, Template};

/// The parameters of tables that a formula may set.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Settings {
    /// `\arraystretch`
    pub stretch: f64,
    /// `\arraycolsep`
    pub column_separation: Length,
}

impl Settings {
    pub const USUAL: Self = Self {
        stretch: 1.0,
        column_separation: Length::points(5.0),
    };

    /// These settings after a [`Meaning::Setting`].
    pub fn with(self, call: &Call<'_>) -> Self {
        let number = call
            .literal(1)
            .name()
            .and_then(|text| text.parse().ok())
            .filter(|number| (0.0..100.0).contains(number));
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
}

pub(crate) struct Line<'a> {
    pub above: Vec<Above<'a>>,
    /// Empty in the line that only holds the rules below the last row.
    pub cells: Vec<Cell<'a>>,
    /// The extra space below it.
    pub skip: Length,
    pub tag: Option<List<'a>>,
}

/// What stands between a row and the one above it.
#[derive(Clone)]
pub(crate) enum Above<'a> {
    /// A rule across all columns, or across some.
    Rule {
        dashed: bool,
        columns: Option<Range<usize>>,
    },
    Text(List<'a>),
}

pub(crate) struct Cell<'a> {
    pub columns: Range<usize>,
    pub template: Rc<Template<'a>>,
    pub align: Align,
    /// The content, in two parts because a `\multicolumn` may be followed by more.
    pub content: [List<'a>; 2],
    /// Whether it is filled with dots.
    pub is_dotted: bool,
}

impl<'a> Cell<'a> {
    /// All that is set in it, in order.
    pub fn lists(&self) -> [List<'a>; 4] {
        [
            self.template.prefix,
            self.content[0],
            self.content[1],
            self.template.suffix,
        ]
    }
}

impl<'a> Grid<'a> {
    pub fn new(table: &Table<'a>, settings: Settings) -> Self {
        let rows: Vec<_> = table.rows.iter().map(split_row).collect();
        let span = |cell: &List<'a>| {
            cell.first()
                .and_then(|node| node.call()?.columns_spanned())
                .unwrap_or(1)
        };
        let columns = rows
            .iter()
            .map(|(_, cells)| cells.iter().map(span).sum())
            .max()
            .unwrap_or(0);
        let templates: Vec<_> = template::templates(table, columns, settings.column_separation)
            .into_iter()
            .map(Rc::new)
            .collect();
        let filled = rows.iter().filter(|(_, cells)| !cells.is_empty()).count();

        let lines =
            rows.into_iter()
                .zip(table.rows)
                .enumerate()
                .map(|(index, ((above, lists), row))| {
                    let mut start = 0;
                    let mut cells: Vec<_> = lists
                        .iter()
                        .map(|list| {
                            start += span(list);
                            let columns = start - span(list)..start;
                            cell(table, list, &templates[columns.start], columns, settings)
                        })
                        .collect();
                    if let (Columns::Staggered, [only]) =
                        (table.environment.columns, &mut cells[..])
                    {
                        stagger(only, index, filled);
                    }
                    let skip = row
                        .end
                        .and_then(|end| end.literal(1).length())
                        .unwrap_or(Length::ZERO);
                    Line {
                        above,
                        cells,
                        skip,
                        tag: row.tag,
                    }
                });
        Self {
            lines: lines.collect(),
            columns,
        }
    }
}

/// What opens a row but stands above it, and the row's cells without that.
fn split_row<'a>(row: &Row<'a>) -> (Vec<Above<'a>>, Vec<List<'a>>) {
    let mut cells = row.cells.to_vec();
    let leading = cells
        .first()
        .copied()
        .unwrap_or_default()
        .iter()
        .map_while(|node| {
            let call = node.call()?;
            match call.command.meaning {
                Meaning::HorizontalRule { dashed } => Some(Above::Rule {
                    dashed,
                    columns: call.literal(0).name().and_then(column_range),
                }),
                Meaning::InterText => Some(Above::Text(call.argument(0))),
                _ => None,
            }
        });
    let above: Vec<_> = leading.collect();
    if let Some(first) = cells.first_mut() {
        *first = &first[above.len()..];
    }
    if row.end.is_none() && row.tag.is_none() && matches!(cells[..], [[]]) {
        cells.clear();
    }
    (above, cells)
}

/// The columns that `2-3` names.
fn column_range(text: &str) -> Option<Range<usize>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    Some(first.trim().parse::<usize>().ok()?.saturating_sub(1)..last.trim().parse().ok()?)
}

fn cell<'a>(
    table: &Table<'a>,
    list: List<'a>,
    usual: &Rc<Template<'a>>,
    columns: Range<usize>,
    settings: Settings,
) -> Cell<'a> {
    let spanning = list
        .first()
        .and_then(|node| node.call())
        .filter(|call| call.columns_spanned().is_some());
    let Some(call) = spanning else {
        return Cell {
            columns,
            template: Rc::clone(usual),
            align: usual.align,
            content: [list, &[]],
            is_dotted: false,
        };
    };
    let own = call.literal(1).columns().and_then(|own| {
        template::specified(own, settings.column_separation)
            .into_iter()
            .next()
    });
    let environment = table.environment;
    let is_text = if environment.is_text {
        environment.is_text_column(call.values, 0)
    } else {
        usual.is_text
    };
    let template = own.map_or_else(
        || Rc::clone(usual),
        |own| Rc::new(Template { is_text, ..own }),
    );
    let is_dotted = call.command.meaning == Meaning::DotsAcross;
    Cell {
        columns,
        align: template.align,
        template,
        content: [call.argument(0), &list[1..]],
        is_dotted,
    }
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
