//! The templates of a table's columns: how a cell is aligned, and what stands on either side of it.

use mathc_ir::command::Columns;
use mathc_ir::{Align, Column, Table};

use super::Frame;
use super::context::Context;
use super::list::layout_list;
use crate::em::Em;

/// The space on each side of an array's cell.
const COLUMN_SEPARATION: Em = Em::points(5.0);
/// The space between two rules side by side.
pub(super) const DOUBLE_RULE_SEPARATION: Em = Em::points(2.0);

#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Frame(Frame<'a>),
    /// A vertical rule, which takes no room.
    Rule {
        dashed: bool,
    },
}

#[derive(Clone)]
pub(super) struct Template<'a> {
    pub before: Vec<Piece<'a>>,
    pub align: Align,
    /// Whether the cell continues the one before it, so that a leading `=` is spaced on both sides.
    pub continues: bool,
    pub after: Vec<Piece<'a>>,
}

impl Template<'_> {
    fn new(align: Align, before: Em, after: Em) -> Self {
        Self { before: vec![space(before)], align, continues: false, after: vec![space(after)] }
    }
}

fn space(width: Em) -> Piece<'static> {
    Piece::Frame(Frame::space(width))
}

pub(super) fn width_of(pieces: &[Piece<'_>]) -> Em {
    pieces.iter().map(|piece| if let Piece::Frame(frame) = piece { frame.width } else { Em::ZERO }).sum()
}

/// A template for each of `count` columns.
pub(super) fn templates<'a>(cx: Context<'a>, table: &Table<'a>, count: usize) -> Vec<Template<'a>> {
    let literals = || table.values.iter().map(|value| value.literal);
    let chosen = literals().find_map(|literal| Align::from_letter(literal.name()?.chars().next()?));
    let gap_before = |index: usize, gap| if index == 0 { Em::ZERO } else { cx.length(gap) };
    let mut templates: Vec<_> = match table.environment.columns {
        Columns::Specified => {
            specified(cx, literals().find_map(|literal| literal.columns()).unwrap_or_default())
        }
        Columns::Uniform(align, gap) => (0..count)
            .map(|index| Template::new(chosen.unwrap_or(align), gap_before(index, gap), Em::ZERO))
            .collect(),
        Columns::Fixed([only], _) => vec![Template::new(chosen.unwrap_or(*only), Em::ZERO, Em::ZERO)],
        Columns::Fixed(aligns, gap) => {
            let gap_after = |index| gap_before(aligns.len() - 1 - index, gap);
            aligns
                .iter()
                .enumerate()
                .map(|(index, &align)| Template::new(align, Em::ZERO, gap_after(index)))
                .collect()
        }
        Columns::Pairs(gap) => (0..count)
            .map(|index| match index % 2 {
                0 => Template::new(Align::Right, gap_before(index, gap), Em::ZERO),
                _ => Template { continues: true, ..Template::new(Align::Left, Em::ZERO, Em::ZERO) },
            })
            .collect(),
    };
    templates.resize(count, Template::new(Align::Center, COLUMN_SEPARATION, COLUMN_SEPARATION));
    templates
}

/// The templates that a column specification describes. What stands between two columns belongs to the first.
pub(super) fn specified<'a>(cx: Context<'a>, columns: &[Column<'a>]) -> Vec<Template<'a>> {
    let mut templates: Vec<Template<'a>> = Vec::new();
    let mut leading = Vec::new();
    let mut previous = None;
    for column in columns.iter().map(Some).chain([None]) {
        let between = templates.last_mut().map_or(&mut leading, |template| &mut template.after);
        match (previous, column) {
            (_, Some(Column::Insert(_))) => {}
            (Some(&Column::Cells(_)), _) => between.push(space(COLUMN_SEPARATION)),
            (Some(&Column::Rule { .. }), Some(Column::Rule { .. })) => {
                between.push(space(DOUBLE_RULE_SEPARATION))
            }
            _ => {}
        }
        match column {
            Some(&Column::Rule { dashed }) => between.push(Piece::Rule { dashed }),
            Some(Column::Insert(list)) => between.push(Piece::Frame(layout_list(cx, list))),
            Some(&Column::Cells(align)) => {
                let mut before = std::mem::take(&mut leading);
                before
                    .extend((!matches!(previous, Some(Column::Insert(_)))).then(|| space(COLUMN_SEPARATION)));
                templates.push(Template { before, align, continues: false, after: Vec::new() });
            }
            None => {}
        }
        previous = column;
    }
    templates
}
