//! Tables. Chromium ignores `columnalign`, `columnspacing` and `rowlines`, so each cell has CSS.

use std::fmt::Write;

use mathc_ir::command::{Columns, RowSpacing, Style};
use mathc_ir::{Align, Class, Color, List, Row, Table};

use super::item::{Content, Item, items_of};
use super::state::State;
use super::{Writer, row};
use crate::grid::{Above, Cell, Grid, Line, Piece, Settings, is_light};

impl<'a> Writer<'a> {
    pub(super) fn table(&mut self, outer: State<'a>, table: &Table<'a>) {
        let environment = table.environment;
        let mut state = outer.formula(environment.style);
        if let (
            true,
            [
                Row {
                    cells: [only],
                    tag: None,
                    ..
                },
            ],
        ) = (environment.is_display, table.rows)
        {
            return self.row_after(outer, state, only);
        }
        if let RowSpacing::Array(Some(stretch)) = environment.spacing {
            state.settings = self.arena.alloc(Settings {
                stretch,
                ..*state.settings
            });
        }
        let grid = Grid::new(table, *state.settings);
        // A table starts in text style, whatever is round it.
        let is_wide = state.has_links && table.rows.iter().any(|row| row.tag.is_some());
        let width = if is_wide { r#" class="numbered""# } else { "" };
        let start = format!(
            "mtable{}{width}",
            state.attributes(State {
                style: outer.style.max(Style::Text),
                ..outer
            })
        );
        let body = |writer: &mut Self| {
            writer.element(&start, |writer| {
                for index in 0..grid.lines.len() {
                    writer.line(state, table, &grid, index, is_wide);
                }
            });
        };
        match environment.delimiters {
            Some(delimiters) => self.fenced(delimiters, body),
            None => body(self),
        }
    }

    /// Writes the line at `index`. A wide table has a filler on each side.
    fn line(
        &mut self,
        state: State<'a>,
        table: &Table<'a>,
        grid: &Grid<'a>,
        index: usize,
        is_wide: bool,
    ) {
        let (line, below) = (&grid.lines[index], grid.below(index));
        for above in &line.above {
            if let Above::Text(text) = above {
                let start = format!(
                    r#"mtd columnspan="{}" style="{};padding:0.3em 0""#,
                    grid.columns + 2 * usize::from(is_wide),
                    alignment(Align::Left)
                );
                self.element("mtr", |writer| {
                    writer.element(&start, |writer| writer.children(state.text(), text))
                });
            }
        }
        if line.cells.is_empty() {
            return;
        }
        let filler = if is_wide {
            r#"<mtd class="fill"></mtd>"#
        } else {
            ""
        };
        self.element("mtr", |writer| {
            writer.out.raw(filler);
            for cell in line.cells.iter().filter(|cell| !cell.is_covered()) {
                let mut css = cell_style(state, table, grid, line, cell);
                horizontal_rule(&mut css, "top", &line.above, cell.columns.start);
                horizontal_rule(
                    &mut css,
                    "bottom",
                    grid.below(index + cell.rows - 1),
                    cell.columns.start,
                );
                writer.cell(state, table.environment.spacing, cell, &css);
            }
            let filled = line.cells.last().map_or(0, |cell| cell.columns.end);
            if line.tag.is_some() || !line.above.is_empty() || !below.is_empty() {
                for column in filled..grid.columns {
                    let mut css = "padding:0".to_owned();
                    horizontal_rule(&mut css, "top", &line.above, column);
                    horizontal_rule(&mut css, "bottom", below, column);
                    writer.element(&format!(r#"mtd style="{css}""#), |_| {});
                }
            }
            if let Some(tag) = line.tag {
                writer.out.raw(filler);
                let start = format!(
                    r#"mtd style="{};padding:0 0 0 2em""#,
                    alignment(Align::Right)
                );
                writer.element(&start, |writer| writer.children(state.text(), tag));
            }
        });
    }

    fn cell(&mut self, state: State<'a>, spacing: RowSpacing, cell: &Cell<'a>, css: &str) {
        let template = &cell.template;
        let mut span = if cell.columns.len() > 1 {
            format!(r#" columnspan="{}""#, cell.columns.len())
        } else {
            String::new()
        };
        if cell.rows > 1 {
            let _ = write!(span, r#" rowspan="{}""#, cell.rows);
        }
        let inserts = |pieces: &[Piece<'a>]| -> Vec<List<'a>> {
            pieces.iter().filter_map(Piece::insert).collect()
        };
        self.element(&format!(r#"mtd{span} style="{css}""#), |writer| {
            let stretch = match spacing {
                RowSpacing::Array(_) => state.settings.stretch,
                RowSpacing::Display => 1.0,
                RowSpacing::Small | RowSpacing::Stack => 0.0,
            };
            if cell.columns.start == 0 && stretch > 0.0 {
                writer
                    .out
                    .raw(r#"<mspace height=""#)
                    .decimal(0.84 * stretch)
                    .raw(r#"em" depth=""#)
                    .decimal(0.36 * stretch)
                    .raw(r#"em"></mspace>"#);
            }
            inserts(&template.before)
                .into_iter()
                .for_each(|list| writer.row(state, list));
            let mut items = items_of(
                if template.is_text {
                    state.text()
                } else {
                    state
                },
                &cell.lists(),
                writer.arena,
            );
            if template.continues {
                items.insert(0, Item::new(state, Class::Ordinary, Content::Empty));
            }
            if cell.is_dotted {
                items.extend(
                    (0..cell.columns.len())
                        .map(|_| Item::new(state, Class::Inner, Content::Sign('…'))),
                );
            }
            row::space(&mut items);
            writer.items(state, &items);
            inserts(&template.after)
                .into_iter()
                .for_each(|list| writer.row(state, list));
        });
    }
}

/// Only the prefixed values align the block that Chromium and Safari make of a cell's content.
fn alignment(align: Align) -> &'static str {
    match align {
        Align::Left => "text-align:left;text-align:-webkit-left",
        Align::Center => "text-align:center;text-align:-webkit-center",
        Align::Right => "text-align:right;text-align:-webkit-right",
    }
}

fn cell_style(
    state: State<'_>,
    table: &Table<'_>,
    grid: &Grid<'_>,
    line: &Line<'_>,
    cell: &Cell<'_>,
) -> String {
    let sides = [&cell.template.before, &cell.template.after];
    let [mut left, mut right] = sides.map(|pieces| {
        // Space next to a rule is the gap of a double rule, which the border itself draws.
        let widths = pieces.iter().map(|piece| {
            if let Piece::Space(width) = piece {
                state.em(*width)
            } else {
                0.0
            }
        });
        widths.fold(0.0, f64::max)
    });
    match (table.environment.columns, cell.align) {
        (Columns::Staggered, Align::Left) => right += 2.0,
        (Columns::Staggered, Align::Right) => left += 2.0,
        _ => {}
    }
    if let Some([whole, fraction]) = cell.decimal_widths() {
        let [most_whole, most_fraction] = grid.decimal_widths(cell.columns.start);
        (left, right) = (left + most_whole - whole, right + most_fraction - fraction);
    }
    let gap = match table.environment.spacing {
        RowSpacing::Array(_) => 0.0,
        RowSpacing::Display => 0.15,
        RowSpacing::Small | RowSpacing::Stack => 0.1,
    };
    let bottom = (gap + state.em(line.skip)).max(0.0);
    let mut css = format!(
        "{};padding:{gap}em {right:.2}em {bottom:.2}em {left:.2}em",
        alignment(cell.align)
    );
    for (side, pieces) in ["left", "right"].into_iter().zip(sides) {
        border(
            &mut css,
            side,
            pieces.iter().filter_map(|piece| {
                if let Piece::Rule { dashed } = piece {
                    Some(*dashed)
                } else {
                    None
                }
            }),
        );
    }
    if let Some(width) = cell.fixed_width() {
        let _ = write!(css, ";min-width:{:.2}em", state.em(width));
    }
    if cell.rows > 1 {
        css += ";vertical-align:middle";
    }
    if let Some(fill) = cell.fill.filter(|&fill| fill != Color::WHITE) {
        let ink = if is_light(fill) { "#000" } else { "#fff" };
        let _ = write!(css, ";background:{fill};color:{ink}");
    }
    css
}

fn horizontal_rule(css: &mut String, side: &str, rules: &[Above<'_>], column: usize) {
    let crossing = rules.iter().filter_map(|above| match above {
        Above::Rule(rule) if rule.crosses(column) => Some(rule.is_dashed),
        _ => None,
    });
    border(css, side, crossing);
}

/// Adds the border for some rules, each of which is dashed or not.
fn border(css: &mut String, side: &str, mut rules: impl Iterator<Item = bool>) {
    let line = match (rules.next(), rules.next()) {
        (None, _) => return,
        (Some(false), None) => "0.05em solid",
        (Some(true), None) => "0.05em dashed",
        (Some(_), Some(_)) => "0.2em double",
    };
    // Writing to a string cannot fail.
    let _ = write!(css, ";border-{side}:{line}");
}
