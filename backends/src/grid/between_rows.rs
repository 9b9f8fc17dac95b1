//! What opens a row but stands above it: rules, space, text, and the markers that concern them.

use std::ops::Range;

use mathc_ir::command::{Meaning, Role, TableRole};
use mathc_ir::{Call, Color, Length, List, Row};

use super::{Settings, stretch_in};

/// What stands between a row and the one above it.
#[derive(Clone)]
pub(crate) enum Above<'a> {
    Rule(Rule),
    Space(Length),
    Text(List<'a>),
}

/// A level rule.
#[derive(Clone, Default)]
pub(crate) struct Rule {
    /// The columns that it crosses, unless it crosses all.
    pub columns: Option<Range<usize>>,
    pub is_dashed: bool,
    pub is_double: bool,
    /// Whether it keeps some distance from the rows, as those of booktabs do.
    pub is_padded: bool,
    /// Whether it stops short at the left, and at the right.
    pub is_trimmed: [bool; 2],
    pub thickness: Option<Length>,
    pub color: Option<Color>,
}

impl Rule {
    pub fn crosses(&self, column: usize) -> bool {
        self.columns
            .as_ref()
            .is_none_or(|columns| columns.contains(&column))
    }

    /// The rule that a [`TableRole::RuleLooks`] describes.
    fn described(marker: &Call<'_>) -> Self {
        let has = |word| marker.name(0).contains(word);
        Self {
            is_dashed: has("dashed"),
            is_double: has("double"),
            is_padded: has("padded"),
            is_trimmed: [has("left"), has("right")],
            thickness: marker.literal(1).length(),
            ..Self::default()
        }
    }
}

/// A row, with its cells apart from what stands above it.
#[derive(Default)]
pub(super) struct SplitRow<'a> {
    pub above: Vec<Above<'a>>,
    pub cells: Vec<List<'a>>,
    pub fill: Option<Color>,
    pub rule_color: Option<Color>,
}

/// What the markers above earlier rows have set.
pub(super) struct BetweenRows {
    pub settings: Settings,
    rule_color: Option<Color>,
    next_rule: Rule,
}

impl BetweenRows {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            rule_color: None,
            next_rule: Rule::default(),
        }
    }

    pub fn split<'a>(&mut self, row: &Row<'a>) -> SplitRow<'a> {
        let mut split = SplitRow::default();
        let mut first = row.cells.first().copied().unwrap_or_default();
        while let [node, rest @ ..] = first
            && node.call().is_some_and(|call| self.take(&call, &mut split))
        {
            first = rest;
        }

        if row.end.is_some() || row.tag.is_some() || !first.is_empty() || row.cells.len() > 1 {
            split.cells = row.cells.to_vec();
            if let Some(whole) = split.cells.first_mut() {
                *whole = first;
            }
        }
        split.rule_color = self.rule_color;
        split
    }

    /// Takes note of `call` if it stands above `row`, and tells whether it does.
    fn take<'a>(&mut self, call: &Call<'a>, row: &mut SplitRow<'a>) -> bool {
        match call.command.meaning {
            Meaning::HorizontalRule { dashed } => {
                let rule = std::mem::take(&mut self.next_rule);
                row.above.push(Above::Rule(Rule {
                    columns: call.literal(0).name().and_then(column_range),
                    is_dashed: dashed || rule.is_dashed,
                    color: self.rule_color,
                    ..rule
                }));
            }
            Meaning::InterText => row.above.push(Above::Text(call.argument(0))),
            Meaning::Document(Role::Table(role)) if role.stands_between_rows() => {
                self.take_marker(role, call, row)
            }
            Meaning::DefineColor => {}
            _ => return false,
        }
        true
    }

    fn take_marker(&mut self, role: TableRole, call: &Call<'_>, row: &mut SplitRow<'_>) {
        let value = call.literal(0);
        match role {
            TableRole::Spacing => {
                self.settings = Settings {
                    column_separation: value.length().unwrap_or(self.settings.column_separation),
                    stretch: stretch_in(call.name(1)).unwrap_or(self.settings.stretch),
                }
            }
            TableRole::Space => row.above.extend(value.length().map(Above::Space)),
            TableRole::RuleLooks => self.next_rule = Rule::described(call),
            TableRole::RuleColor => {
                self.rule_color = value.color().filter(|&color| color != Color::BLACK)
            }
            TableRole::RowColor => row.fill = value.color(),
            _ => {}
        }
    }
}

/// The columns that `2-3` names.
fn column_range(text: &str) -> Option<Range<usize>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    Some(first.trim().parse::<usize>().ok()?.saturating_sub(1)..last.trim().parse().ok()?)
}
