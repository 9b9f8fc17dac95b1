//! A cell, with all that decides how it is set.

use std::ops::Range;
use std::rc::Rc;

use mathc_ir::command::Meaning;
use mathc_ir::{Align, CellPosition, Color, ColumnWidth, Length, List, Table};

use super::{Settings, Template, template};

#[derive(Clone)]
pub(crate) struct Cell<'a> {
    pub columns: Range<usize>,
    /// How many rows it spans. It is 0 if a cell above spans this one.
    pub rows: usize,
    /// How many rows it has asked for. They are those above it if this is negative.
    pub(super) wanted_rows: isize,
    /// How many columns it has asked for, if the cells in those are typed too.
    pub(super) wanted_columns: usize,
    pub template: Rc<Template<'a>>,
    pub align: Align,
    /// The width of its lines, if it is broken into lines.
    pub width: Option<ColumnWidth>,
    /// Where it stands in its row or rows, if it may have several lines.
    pub position: Option<CellPosition>,
    pub fill: Option<Color>,
    /// The content, in two parts because a `\multicolumn` may be followed by more.
    pub content: [List<'a>; 2],
    /// The same content, if something divides it.
    pub halves: Option<Box<Halves<'a>>>,
    /// Whether it is filled with dots.
    pub is_dotted: bool,
}

/// The content of a cell on either side of what divides it.
#[derive(Clone)]
pub(crate) struct Halves<'a> {
    pub divider: Divider,
    pub lists: [Vec<List<'a>>; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Divider {
    DecimalPoint,
    /// A line from corner to corner.
    Diagonal {
        rises: bool,
    },
}

impl<'a> Cell<'a> {
    /// The cell that `list` makes in a column with the `usual` template.
    pub(super) fn new(
        table: &Table<'a>,
        list: List<'a>,
        usual: &Rc<Template<'a>>,
        columns: Range<usize>,
        settings: Settings,
    ) -> Self {
        let spanning = list
            .first()
            .and_then(|node| node.call())
            .filter(|call| call.columns_spanned().is_some());
        let Some(call) = spanning else {
            return Self::plain(Rc::clone(usual), columns, [list, &[]]);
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
        Self {
            is_dotted: call.command.meaning == Meaning::DotsAcross,
            ..Self::plain(template, columns, [call.argument(0), &list[1..]])
        }
    }

    /// A cell that a short row lacks.
    pub(super) fn missing(column: usize) -> Self {
        Self::plain(Rc::new(Template::missing()), column..column + 1, [&[]; 2])
    }

    fn plain(template: Rc<Template<'a>>, columns: Range<usize>, content: [List<'a>; 2]) -> Self {
        Self {
            columns,
            rows: 1,
            wanted_rows: 1,
            wanted_columns: 1,
            align: template.align,
            width: template.paragraphs.map(|paragraphs| paragraphs.width),
            position: template.paragraphs.map(|paragraphs| paragraphs.position),
            template,
            fill: None,
            content,
            halves: None,
            is_dotted: false,
        }
    }

    /// All that is set in it, in order.
    pub fn lists(&self) -> [List<'a>; 4] {
        [
            self.template.prefix,
            self.content[0],
            self.content[1],
            self.template.suffix,
        ]
    }

    /// Whether a cell above spans it.
    pub fn is_covered(&self) -> bool {
        self.rows == 0
    }

    pub fn fixed_width(&self) -> Option<Length> {
        match self.width {
            Some(ColumnWidth::Fixed(width)) if width.amount > 0.0 => Some(width),
            _ => None,
        }
    }

    /// About how many em wide it is before and after its decimal point, if it is aligned at one.
    pub fn decimal_widths(&self) -> Option<[f64; 2]> {
        let halves = self
            .halves
            .as_ref()
            .filter(|halves| halves.divider == Divider::DecimalPoint)?;
        Some(halves.lists.each_ref().map(|lists| estimated_width(lists)))
    }
}

/// About how many em wide `lists` are on one line. It is closest for numbers.
pub(crate) fn estimated_width(lists: &[List<'_>]) -> f64 {
    let of = |character| match character {
        '.' | ',' => 0.28,
        ' ' => 0.33,
        '(' | ')' | '⁰'..='⁾' | '¹' | '²' | '³' => 0.4,
        '−' | '+' | '<' | '>' | '%' => 0.8,
        '±' | '×' => 1.22,
        _ => 0.5,
    };
    lists
        .iter()
        .map(|list| crate::text::plain(list).chars().map(of).sum::<f64>())
        .sum()
}
