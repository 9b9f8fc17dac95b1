//! The templates of a table's columns: how a cell is aligned, and what stands on either side of it.

use mathc_ir::command::{Columns, Slot};
use mathc_ir::{Align, Column, Length, List, Paragraphs, Table};

/// The space between two rules side by side.
pub(crate) const DOUBLE_RULE_SEPARATION: Length = Length::points(2.0);

#[derive(Clone, Copy)]
pub(crate) enum Piece<'a> {
    Space(Length),
    /// A vertical rule, which takes no room.
    Rule {
        dashed: bool,
    },
    Insert(List<'a>),
}

impl<'a> Piece<'a> {
    /// The material of `@{…}` or `!{…}`, if it is that.
    pub fn insert(&self) -> Option<List<'a>> {
        match *self {
            Self::Insert(list) => Some(list),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Template<'a> {
    pub before: Vec<Piece<'a>>,
    pub after: Vec<Piece<'a>>,
    pub align: Align,
    /// What is read at the start and at the end of each cell.
    pub prefix: List<'a>,
    pub suffix: List<'a>,
    /// Whether the cell continues the one before it, so that a leading `=` is spaced on both sides.
    pub continues: bool,
    pub is_text: bool,
    /// How its cells are broken into lines, if they are.
    pub paragraphs: Option<Paragraphs>,
}

impl Template<'_> {
    /// The template of a cell that a short row lacks.
    pub(super) fn missing() -> Self {
        Self {
            is_text: true,
            ..Self::new(Align::Left, None, None)
        }
    }

    fn new(align: Align, before: Option<Length>, after: Option<Length>) -> Self {
        let [before, after] =
            [before, after].map(|space| space.map(Piece::Space).into_iter().collect());
        Self {
            before,
            after,
            align,
            prefix: &[],
            suffix: &[],
            continues: false,
            is_text: false,
            paragraphs: None,
        }
    }
}

/// A template for each of `count` columns. `separation` is `\arraycolsep`.
pub(super) fn templates<'a>(
    table: &Table<'a>,
    count: usize,
    separation: Length,
) -> Vec<Template<'a>> {
    let literals = || table.values.iter().map(|value| value.literal);
    let chosen = literals().find_map(|literal| Align::from_letter(literal.name()?.chars().next()?));
    let unless_first = |index: usize, gap| (index > 0).then_some(gap);
    let mut templates: Vec<_> = match table.environment.columns {
        Columns::Specified => specified(
            literals()
                .find_map(|literal| literal.columns())
                .unwrap_or_default(),
            separation,
        ),
        Columns::Uniform(align, gap) => {
            let gap = gap.or(separation.times(2.0)).unwrap_or(separation);
            (0..count)
                .map(|index| Template::new(chosen.unwrap_or(align), unless_first(index, gap), None))
                .collect()
        }
        Columns::Staggered => vec![Template {
            continues: true,
            ..Template::new(Align::Center, None, None)
        }],
        // Only `subarray` chooses the alignment of a single column; the others' value is a position.
        Columns::Fixed([only], _) if table.environment.slots != [Slot::Position] => {
            vec![Template::new(chosen.unwrap_or(*only), None, None)]
        }
        Columns::Fixed(aligns, gap) => {
            let gap_after = |index| unless_first(aligns.len() - 1 - index, gap);
            aligns
                .iter()
                .enumerate()
                .map(|(index, &align)| Template::new(align, None, gap_after(index)))
                .collect()
        }
        Columns::Pairs(gap) => (0..count)
            .map(|index| match index % 2 {
                0 => Template::new(Align::Right, unless_first(index, gap), None),
                _ => Template {
                    continues: true,
                    ..Template::new(Align::Left, None, None)
                },
            })
            .collect(),
    };
    templates.resize(
        count,
        Template::new(Align::Center, Some(separation), Some(separation)),
    );
    for (index, template) in templates
        .iter_mut()
        .enumerate()
        .filter(|_| table.environment.has_text_column || table.environment.is_text)
    {
        template.is_text = table.environment.is_text_column(table.values, index);
    }
    templates
}

/// The templates that a column specification describes. What stands between two columns belongs to the first.
pub(super) fn specified<'a>(columns: &[Column<'a>], separation: Length) -> Vec<Template<'a>> {
    let mut templates: Vec<Template<'a>> = Vec::new();
    let (mut leading, mut prefix) = (Vec::new(), &[][..]);
    let mut previous: Option<&Column<'a>> = None;
    for column in columns.iter().map(Some).chain([None]) {
        match (column, templates.last_mut()) {
            (Some(Column::Prefix(list)), _) => prefix = list,
            (Some(Column::Suffix(list)), Some(last)) => last.suffix = list,
            _ => {}
        }
        if let Some(Column::Prefix(_) | Column::Suffix(_) | Column::Formulas) = column {
            continue;
        }
        let between = templates
            .last_mut()
            .map_or(&mut leading, |template| &mut template.after);
        match (previous, column) {
            (_, Some(Column::Insert(_))) => {}
            (Some(previous), _) if previous.holds_cells() => between.push(Piece::Space(separation)),
            (Some(Column::Rule { .. }), Some(Column::Rule { .. })) => {
                between.push(Piece::Space(DOUBLE_RULE_SEPARATION))
            }
            _ => {}
        }
        let template = match column {
            Some(&Column::Cells(align)) => Some(Template::new(align, None, None)),
            Some(&Column::Paragraphs(paragraphs)) => Some(Template {
                is_text: true,
                paragraphs: Some(paragraphs),
                ..Template::new(Align::Left, None, None)
            }),
            Some(&Column::Rule { dashed }) => {
                between.push(Piece::Rule { dashed });
                None
            }
            Some(Column::Insert(list) | Column::Between(list)) => {
                between.push(Piece::Insert(list));
                None
            }
            _ => None,
        };
        if let Some(template) = template {
            let mut before = std::mem::take(&mut leading);
            before.extend(
                (!matches!(previous, Some(Column::Insert(_)))).then_some(Piece::Space(separation)),
            );
            templates.push(Template {
                before,
                prefix: std::mem::take(&mut prefix),
                ..template
            });
        }
        previous = column;
    }
    templates
}
