//! The classes and styles of a table, its rows and its cells. `tables.css` gives them their meaning.

use mathc_ir::{Align, CellPosition, Color, ColumnWidth, Kind, Length, List, Node, Table};

use crate::grid::{
    Above, Cell, Divider, Grid, Halves, Line, Piece, Rule, Settings, estimated_width, is_light,
};

/// How much longer a line of the page is, in em, than one of LaTeX's.
const PAGE_SCALE: f64 = 1.1;
/// The length of a line of the page in em.
const PAGE_WIDTH: f64 = 38.0;
/// Nothing stands beside a table that is wider than this part of a line.
const MOST_OF_A_LINE: f64 = 0.9;
/// In a narrow window, a column of paragraphs shrinks to this many em before the table scrolls.
const LEAST_WIDTH: f64 = 7.0;
/// The space in em on either side of a rule that keeps its distance.
const RULE_PADDING: f64 = 0.2;
/// From this many points on, a rule is drawn heavy.
const HEAVY_RULE: f64 = 0.7;

/// The classes and the style of an element.
#[derive(Default)]
pub(super) struct Looks {
    pub classes: Vec<&'static str>,
    pub style: Vec<String>,
}

impl Looks {
    pub fn length(&mut self, property: &str, em: f64) {
        self.style
            .push(format!("{property}:{}em", (em * 100.0).round() / 100.0));
    }

    /// Draws `rule` on the `side` of a cell, which has this `class`.
    fn border(&mut self, side: &str, class: &'static str, rule: &Rule) {
        self.classes.push(class);
        let is_heavy = rule
            .thickness
            .is_some_and(|thickness| thickness.in_em() * Length::POINTS_PER_EM >= HEAVY_RULE);
        let line = match rule {
            Rule {
                is_double: true, ..
            } => Some("3px double"),
            Rule {
                is_dashed: true, ..
            } => Some("1px dashed"),
            _ => is_heavy.then_some("2px solid"),
        };
        match (line, rule.color) {
            (Some(line), None) => self.style.push(format!("border-{side}:{line} var(--rule)")),
            (line, Some(color)) => self.style.push(format!(
                "border-{side}:{} {}",
                line.unwrap_or("1px solid"),
                rule_color(color)
            )),
            (None, None) => {}
        }
    }
}

/// The looks of the element around a table, which scrolls if that is too wide.
pub(super) fn frame_looks(table: &Table<'_>, grid: &Grid<'_>) -> Looks {
    let mut looks = Looks {
        classes: vec!["table"],
        ..Looks::default()
    };
    looks.classes.extend(
        table
            .values
            .iter()
            .find_map(|value| match value.literal.name()? {
                "t" => Some("top"),
                "b" => Some("bottom"),
                _ => None,
            }),
    );

    // Columns that are as wide as their content need not fill the width.
    let mut cells = grid.lines.iter().flat_map(|line| &line.cells);
    match grid.width {
        Some(width) if cells.any(|cell| cell.width == Some(ColumnWidth::ByContent)) => {
            looks.style.push(format!(
                "max-width:min(100%,{:.1}em)",
                width.in_em() * PAGE_SCALE
            ))
        }
        Some(width) => {
            looks.classes.push("wide");
            looks.length("width", width.in_em() * PAGE_SCALE);
            if width.in_em() * PAGE_SCALE > MOST_OF_A_LINE * PAGE_WIDTH {
                looks.classes.push("alone");
            }
        }
        None => {}
    }

    let needed = least_width(grid);
    if needed > PAGE_WIDTH {
        looks.classes.push("broad");
        looks.style.push(format!("--needs:{needed:.0}"));
    }
    looks
}

/// About how many em the columns of `grid` need. Cells that span several are left out.
fn least_width(grid: &Grid<'_>) -> f64 {
    let mut widths = vec![0.0_f64; grid.columns];
    for cell in grid
        .lines
        .iter()
        .flat_map(|line| &line.cells)
        .filter(|cell| cell.columns.len() == 1)
    {
        let has_table = |list: &List<'_>| list.iter().any(holds_table);
        let width = match cell.width {
            Some(_) => LEAST_WIDTH.min(cell.fixed_width().map_or(LEAST_WIDTH, Length::in_em)),
            None if cell.content.iter().any(has_table) => 0.0,
            None => estimated_width(&cell.content),
        };
        widths[cell.columns.start] = widths[cell.columns.start].max(width);
    }
    widths
        .iter()
        .map(|width| width + 2.0 * grid.settings.column_separation.in_em())
        .sum()
}

fn holds_table(node: &Node<'_>) -> bool {
    node.contains(|node| matches!(node.kind, Kind::Table(_)))
}

pub(super) fn table_looks(settings: Settings) -> Looks {
    let mut looks = Looks::default();
    if settings.column_separation != Settings::TEXT.column_separation {
        looks.length(
            "--across",
            settings.column_separation.in_em().clamp(0.0, 5.0),
        );
    }
    if settings.stretch != 1.0 {
        looks.length(
            "--down",
            (0.12 + (settings.stretch - 1.0) * 0.5).clamp(0.0, 2.0),
        );
    }
    looks
}

pub(super) fn row_looks(grid: &Grid<'_>, index: usize) -> Looks {
    let line = &grid.lines[index];
    let next = grid
        .lines
        .get(index + 1)
        .map_or(&[][..], |next| &next.above);
    // Space belongs to the row on its own side of a rule.
    let is_rule = |above: &Above<'_>| matches!(above, Above::Rule(_));
    let after_rules = line.above.iter().rposition(is_rule).unwrap_or(0);
    let before_rules = next.iter().position(is_rule).map_or(0, |first| first + 1);
    let room = |between: &[Above<'_>]| -> f64 {
        let of = |above: &Above<'_>| match above {
            Above::Rule(rule) if rule.is_padded => RULE_PADDING,
            Above::Space(length) => length.in_em(),
            _ => 0.0,
        };
        between.iter().map(of).sum()
    };

    let mut looks = Looks::default();
    let spaces = [
        room(&line.above[after_rules..]),
        room(&next[..before_rules]) + line.skip.in_em(),
    ];
    for (property, space) in ["--above", "--below"].into_iter().zip(spaces) {
        if space > 0.0 {
            looks.length(property, space.min(10.0));
        }
    }
    if line.skip.amount >= 0.0 && line.cells.iter().all(Cell::is_blank) {
        looks.classes.push("blank");
    }
    looks
}

pub(super) fn cell_looks(line: &Line<'_>, cell: &Cell<'_>) -> Looks {
    let mut looks = Looks::default();
    looks.classes.push(match cell.align {
        Align::Left => "left",
        Align::Center => "center",
        Align::Right => "right",
    });

    // A cell of one line is level with the cells of paragraphs in its row.
    let of_row = || {
        line.cells
            .iter()
            .find_map(|cell| Some(cell.template.paragraphs?.position))
    };
    looks.classes.extend(match cell.position.or_else(of_row) {
        Some(CellPosition::Top) if cell.rows > 1 => Some("top"),
        Some(CellPosition::Middle) => Some("middle"),
        Some(CellPosition::Bottom) => Some("bottom"),
        _ => None,
    });

    if let Some(width) = cell.width {
        looks.classes.push("lines");
        match width {
            ColumnWidth::Fixed(width) if width.amount > 0.0 => {
                looks.length("width", width.in_em());
                looks.length("min-width", width.in_em().min(LEAST_WIDTH));
            }
            ColumnWidth::Shares(own) if cell.columns.len() == 1 => {
                let shares = |cell: &Cell<'_>| match cell.width {
                    Some(ColumnWidth::Shares(shares)) => shares,
                    _ => 0.0,
                };
                // A row in which cells are joined or missing does not tell how many shares there are.
                if line
                    .cells
                    .iter()
                    .all(|cell| cell.columns.len() == 1 && !cell.is_blank())
                {
                    let total: f64 = line.cells.iter().map(shares).sum();
                    looks
                        .style
                        .push(format!("width:{:.0}%", own / total * 100.0));
                }
            }
            _ => {}
        }
    }

    if let Some(fill) = cell.fill.filter(|&fill| fill != Color::WHITE) {
        looks.classes.push(if is_light(fill) {
            "fill-light"
        } else {
            "fill-dark"
        });
        looks.style.push(format!("--fill:{fill}"));
    }
    if let Some(Halves {
        divider: Divider::Diagonal { rises },
        ..
    }) = cell.halves.as_deref()
    {
        looks
            .classes
            .push(if *rises { "rising" } else { "falling" });
    }
    looks
}

/// The rule among `between` that runs along all of `cell`. Two make a double one.
fn rule_along(between: &[Above<'_>], cell: &Cell<'_>) -> Option<Rule> {
    let crossing = |column| {
        between.iter().filter_map(move |above| match above {
            Above::Rule(rule) if rule.crosses(column) => Some(rule),
            _ => None,
        })
    };
    let mut rules = crossing(cell.columns.start);
    let rule = rules.next().filter(|_| {
        cell.columns
            .clone()
            .all(|column| crossing(column).next().is_some())
    })?;
    Some(Rule {
        is_double: rule.is_double
            || rules.any(|other| other.columns.is_none() == rule.columns.is_none()),
        ..rule.clone()
    })
}

/// Adds the rules above and below `cell`. One between two rows is the lower cell's, unless it runs along only a part of that.
pub(super) fn level_rules(looks: &mut Looks, grid: &Grid<'_>, index: usize, cell: &Cell<'_>) {
    match rule_along(&grid.lines[index].above, cell) {
        Some(Rule {
            columns: Some(columns),
            is_trimmed: [left, right],
            ..
        }) if left || right => {
            looks.classes.push("trimmed");
            looks
                .classes
                .extend((left && columns.start == cell.columns.start).then_some("trim-left"));
            looks
                .classes
                .extend((right && columns.end == cell.columns.end).then_some("trim-right"));
        }
        Some(rule) => looks.border("top", "rule-top", &rule),
        None => {}
    }

    let Some(next) = grid.lines.get(index + cell.rows) else {
        return;
    };
    if let Some(rule) = rule_along(&next.above, cell) {
        let lower = next
            .cells
            .partition_point(|lower| lower.columns.end <= cell.columns.start);
        if next
            .cells
            .get(lower)
            .is_none_or(|lower| rule_along(&next.above, lower).is_none())
        {
            looks.border("bottom", "rule-bottom", &rule);
        }
    }
}

/// Adds the rules on the sides of `cell`, and takes away the space that `@{…}` replaces.
pub(super) fn upright_rules(looks: &mut Looks, line: &Line<'_>, cell: &Cell<'_>) {
    let sides = [
        (&cell.template.before, "left", "rule-left", "flush-left"),
        (&cell.template.after, "right", "rule-right", "flush-right"),
    ];
    for (pieces, side, ruled, flush) in sides {
        let mut dashes = pieces.iter().filter_map(|piece| match piece {
            Piece::Rule { dashed } => Some(*dashed),
            _ => None,
        });
        if let Some(is_dashed) = dashes.next() {
            let rule = Rule {
                is_dashed,
                is_double: dashes.next().is_some(),
                color: line.rule_color,
                ..Rule::default()
            };
            looks.border(side, ruled, &rule);
        }
        if !pieces.iter().any(|piece| matches!(piece, Piece::Space(_))) {
            looks.classes.push(flush);
        }
    }
}

/// A white rule is a gap, whatever the colour of the page.
fn rule_color(color: Color) -> String {
    match color {
        Color::WHITE => "var(--paper)".to_owned(),
        _ => color.to_string(),
    }
}
