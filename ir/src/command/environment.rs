//! The environments of formulas, and `tabular`. All of them are tables.

use super::{Slot, Style};
use crate::{Align, Column, Length, Value};

/// How a table is read and set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Environment {
    /// The values that follow `\begin{name}`.
    pub slots: &'static [Slot],
    /// Its columns.
    pub columns: Columns,
    /// The style of its cells.
    pub style: Style,
    /// The distance between its rows.
    pub spacing: RowSpacing,
    /// The delimiters round it, if it has any.
    pub delimiters: Option<[Option<char>; 2]>,
    /// Whether it is a displayed formula by itself, like `align`, and not a part of one.
    pub is_display: bool,
    /// Which of its rows get a number.
    pub numbering: Numbering,
    /// Whether its second column is text.
    pub has_text_column: bool,
    /// Whether all its columns are, as in `tabular`.
    pub is_text: bool,
}

/// Which rows of a display get a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbering {
    /// Only those with a `\tag`.
    None,
    /// The last.
    Once,
    /// Each.
    EachRow,
}

/// The columns of a table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Columns {
    /// As the column specification among its values says.
    Specified,
    /// Any number, aligned alike unless a value says otherwise, with this gap or an array's.
    Uniform(Align, Option<Length>),
    /// These and no more, with this gap.
    Fixed(&'static [Align], Length),
    /// Right-aligned and left-aligned columns that touch, with this gap between the pairs.
    Pairs(Length),
    /// One, in which the first row is flush left, the last flush right, and the others centred.
    Staggered,
}

/// How far apart rows stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RowSpacing {
    /// Rows touch, and each is at least `\arraystretch` lines tall. The environment may set that.
    Array(Option<f64>),
    /// Like the lines of a display.
    Display,
    /// Tight, for a matrix within a line of text.
    Small,
    /// Like the lines of a limit.
    Stack,
}

impl Environment {
    /// A formula of several lines, with no environment round it.
    pub const LINES: Self = Self::display(Columns::Fixed(&[Align::Center], Length::ZERO));

    /// The lines of a limit: `\substack`.
    pub const STACK: Self = Self {
        columns: Columns::Fixed(&[Align::Center], Length::ZERO),
        style: Style::Script,
        spacing: RowSpacing::Stack,
        ..Self::MATRIX
    };

    /// `matrix`, which also stands in for an environment that is not known.
    pub const MATRIX: Self = Self {
        slots: &[],
        columns: Columns::Uniform(Align::Center, None),
        style: Style::Text,
        spacing: RowSpacing::Array(None),
        delimiters: None,
        is_display: false,
        numbering: Numbering::None,
        has_text_column: false,
        is_text: false,
    };

    /// `cases`
    pub const CASES: Self = Self {
        columns: Columns::Fixed(&[Align::Left, Align::Left], Length::em(1.0)),
        spacing: RowSpacing::Array(Some(1.2)),
        delimiters: Some([Some('{'), None]),
        ..Self::MATRIX
    };

    /// `cases*`, and plain TeX's `\cases`.
    pub const TEXT_CASES: Self = Self {
        has_text_column: true,
        ..Self::CASES
    };

    /// `aligned`
    pub const ALIGNED: Self = Self::inner(Columns::Pairs(Length::em(1.0)), &[Slot::Position]);

    /// `gathered`
    pub const GATHERED: Self = Self::inner(Self::LINES.columns, &[Slot::Position]);

    /// mathtools' `matrix*`, whose value aligns the cells.
    const ALIGNED_MATRIX: Self = Self {
        slots: &[Slot::OptionalName],
        ..Self::MATRIX
    };

    const SMALL_MATRIX: Self = Self {
        columns: Columns::Uniform(Align::Center, Some(Length::em(0.2777))),
        style: Style::Script,
        spacing: RowSpacing::Small,
        ..Self::MATRIX
    };

    const ALIGNED_SMALL_MATRIX: Self = Self {
        slots: &[Slot::OptionalName],
        ..Self::SMALL_MATRIX
    };

    const RIGHT_CASES: Self = Self {
        delimiters: Some([None, Some('}')]),
        ..Self::CASES
    };

    const MULTLINE: Self = Self::display(Columns::Staggered);

    const ARRAY: Self = Self {
        slots: &[Slot::Position, Slot::Columns],
        columns: Columns::Specified,
        ..Self::MATRIX
    };

    const TABULAR: Self = Self {
        is_text: true,
        ..Self::ARRAY
    };

    const ALIGN: Self = Self::display(Columns::Pairs(Length::em(2.0)));

    const ALIGN_AT: Self = Self {
        slots: &[Slot::Integer],
        ..Self::display(Columns::Pairs(Length::ZERO))
    };

    const SPREAD_ALIGN_AT: Self = Self {
        slots: &[Slot::Integer],
        ..Self::ALIGN
    };

    const EQNARRAY: Self = Self::display(Columns::Fixed(
        &[Align::Right, Align::Center, Align::Left],
        Length::em(1.0),
    ));

    /// A display whose columns are given as those of an array are. The library builds on it.
    const DISPLAY_ARRAY: Self = Self {
        slots: &[Slot::Columns],
        ..Self::display(Columns::Specified)
    };

    /// The environment called `name`.
    pub fn named(name: &str) -> Option<&'static Self> {
        ENVIRONMENTS.get(name)
    }

    /// The names of all environments.
    pub fn names() -> impl Iterator<Item = &'static str> {
        ENVIRONMENTS.keys().copied()
    }

    const fn display(columns: Columns) -> Self {
        Self {
            columns,
            style: Style::Display,
            spacing: RowSpacing::Display,
            is_display: true,
            ..Self::MATRIX
        }
    }

    /// The form of a display that stands within a formula: `aligned` for `align`.
    const fn inner(columns: Columns, slots: &'static [Slot]) -> Self {
        Self {
            slots,
            is_display: false,
            ..Self::display(columns)
        }
    }

    const fn numbered(self, numbering: Numbering) -> Self {
        Self { numbering, ..self }
    }

    const fn in_display_style(self) -> Self {
        Self {
            style: Style::Display,
            ..self
        }
    }

    /// Whether the cells of `column` are text, given the environment's `values`.
    pub fn is_text_column(&self, values: &[Value<'_>], column: usize) -> bool {
        let specification = values
            .iter()
            .find_map(|value| value.literal.columns())
            .unwrap_or_default();
        let specified = specification
            .split_inclusive(Column::holds_cells)
            .nth(column)
            .unwrap_or_default();
        (self.has_text_column && column == 1)
            || matches!(specified.last(), Some(Column::Paragraphs(_)))
            || (self.is_text && !specified.contains(&Column::Formulas))
    }

    /// This environment between two delimiters.
    pub const fn fenced(self, open: char, close: char) -> Self {
        Self {
            delimiters: Some([Some(open), Some(close)]),
            ..self
        }
    }
}

static ENVIRONMENTS: phf::Map<&str, Environment> = phf::phf_map! {
    "array" => Environment::ARRAY,
    "tabular" | "longtable" => Environment::TABULAR,
    "tabular*" | "tabularx" => Environment { slots: &[Slot::Name, Slot::Position, Slot::Columns], ..Environment::TABULAR },
    "matrix" => Environment::MATRIX,
    "pmatrix" => Environment::MATRIX.fenced('(', ')'),
    "bmatrix" => Environment::MATRIX.fenced('[', ']'),
    "Bmatrix" => Environment::MATRIX.fenced('{', '}'),
    "vmatrix" => Environment::MATRIX.fenced('|', '|'),
    "Vmatrix" => Environment::MATRIX.fenced('‖', '‖'),
    "matrix*" => Environment::ALIGNED_MATRIX,
    "smallmatrix" => Environment::SMALL_MATRIX,
    "pmatrix*" => Environment::ALIGNED_MATRIX.fenced('(', ')'),
    "psmallmatrix" => Environment::SMALL_MATRIX.fenced('(', ')'),
    "bmatrix*" => Environment::ALIGNED_MATRIX.fenced('[', ']'),
    "bsmallmatrix" => Environment::SMALL_MATRIX.fenced('[', ']'),
    "Bmatrix*" => Environment::ALIGNED_MATRIX.fenced('{', '}'),
    "Bsmallmatrix" => Environment::SMALL_MATRIX.fenced('{', '}'),
    "vmatrix*" => Environment::ALIGNED_MATRIX.fenced('|', '|'),
    "vsmallmatrix" => Environment::SMALL_MATRIX.fenced('|', '|'),
    "Vmatrix*" => Environment::ALIGNED_MATRIX.fenced('‖', '‖'),
    "Vsmallmatrix" => Environment::SMALL_MATRIX.fenced('‖', '‖'),
    "smallmatrix*" => Environment::ALIGNED_SMALL_MATRIX,
    "psmallmatrix*" => Environment::ALIGNED_SMALL_MATRIX.fenced('(', ')'),
    "bsmallmatrix*" => Environment::ALIGNED_SMALL_MATRIX.fenced('[', ']'),
    "Bsmallmatrix*" => Environment::ALIGNED_SMALL_MATRIX.fenced('{', '}'),
    "vsmallmatrix*" => Environment::ALIGNED_SMALL_MATRIX.fenced('|', '|'),
    "Vsmallmatrix*" => Environment::ALIGNED_SMALL_MATRIX.fenced('‖', '‖'),
    "darray" => Environment::ARRAY.in_display_style(),
    "subarray" => Environment { slots: &[Slot::Name], ..Environment::STACK },
    "cases" => Environment::CASES,
    "cases*" => Environment::TEXT_CASES,
    "dcases" => Environment::CASES.in_display_style(),
    "dcases*" => Environment::TEXT_CASES.in_display_style(),
    "rcases" => Environment::RIGHT_CASES,
    "rcases*" => Environment { has_text_column: true, ..Environment::RIGHT_CASES },
    "drcases" => Environment::RIGHT_CASES.in_display_style(),
    "drcases*" => Environment { has_text_column: true, ..Environment::RIGHT_CASES.in_display_style() },
    "aligned" => Environment::ALIGNED,
    "alignedat" => Environment::inner(Columns::Pairs(Length::ZERO), &[Slot::Position, Slot::Integer]),
    "gathered" => Environment::GATHERED,
    "lgathered" => Environment::inner(Columns::Fixed(&[Align::Left], Length::ZERO), &[Slot::Position]),
    "rgathered" => Environment::inner(Columns::Fixed(&[Align::Right], Length::ZERO), &[Slot::Position]),
    "multlined" => Environment::inner(Columns::Staggered, &[Slot::Position]),
    "split" => Environment::inner(Columns::Pairs(Length::ZERO), &[]),
    "math" => Environment { style: Style::Text, ..Environment::LINES },
    "equation" => Environment::LINES.numbered(Numbering::Once),
    "equation*" | "displaymath" | "gather*" => Environment::LINES,
    "gather" => Environment::LINES.numbered(Numbering::EachRow),
    "multline" => Environment::MULTLINE.numbered(Numbering::Once),
    "multline*" => Environment::MULTLINE,
    "align" | "flalign" => Environment::ALIGN.numbered(Numbering::EachRow),
    "align*" | "flalign*" => Environment::ALIGN,
    "alignat" => Environment::ALIGN_AT.numbered(Numbering::EachRow),
    "alignat*" => Environment::ALIGN_AT,
    "xalignat" => Environment::SPREAD_ALIGN_AT.numbered(Numbering::EachRow),
    "xalignat*" | "xxalignat" => Environment::SPREAD_ALIGN_AT,
    "eqnarray" => Environment::EQNARRAY.numbered(Numbering::EachRow),
    "eqnarray*" => Environment::EQNARRAY,
    "mathc@displayarray" => Environment::DISPLAY_ARRAY.numbered(Numbering::EachRow),
};

/// The environments in which nothing is read as TeX.
pub const VERBATIM_ENVIRONMENTS: &[&str] = &[
    "verbatim",
    "verbatim*",
    "Verbatim",
    "lstlisting",
    "minted",
    "comment",
    "filecontents",
    "filecontents*",
];
