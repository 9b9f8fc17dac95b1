//! The environments of formulas. All of them are tables.

use super::{Slot, Style};
use crate::{Align, Length};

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
}

/// The columns of a table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Columns {
    /// As the column specification among its values says.
    Specified,
    /// Any number, aligned alike unless a value says otherwise, with this gap.
    Uniform(Align, Length),
    /// These and no more, with this gap.
    Fixed(&'static [Align], Length),
    /// Right-aligned and left-aligned columns that touch, with this gap between the pairs.
    Pairs(Length),
}

/// How far apart rows stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RowSpacing {
    /// Rows touch, and each is at least this many lines tall.
    Array(f64),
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
        columns: Columns::Uniform(Align::Center, Length::em(1.0)),
        style: Style::Text,
        spacing: RowSpacing::Array(1.0),
        delimiters: None,
        is_display: false,
    };

    /// `cases`
    pub const CASES: Self = Self {
        columns: Columns::Fixed(&[Align::Left, Align::Left], Length::em(1.0)),
        spacing: RowSpacing::Array(1.2),
        delimiters: Some([Some('{'), None]),
        ..Self::MATRIX
    };

    const ARRAY: Self =
        Self { slots: &[Slot::Position, Slot::Columns], columns: Columns::Specified, ..Self::MATRIX };

    const ALIGN: Self = Self::display(Columns::Pairs(Length::em(2.0)));

    const ALIGN_AT: Self = Self { slots: &[Slot::Integer], ..Self::display(Columns::Pairs(Length::ZERO)) };

    const EQNARRAY: Self =
        Self::display(Columns::Fixed(&[Align::Right, Align::Center, Align::Left], Length::em(1.0)));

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
        Self { slots, is_display: false, ..Self::display(columns) }
    }

    /// This environment between two delimiters.
    pub const fn fenced(self, open: char, close: char) -> Self {
        Self { delimiters: Some([Some(open), Some(close)]), ..self }
    }
}

static ENVIRONMENTS: phf::Map<&str, Environment> = phf::phf_map! {
    "array" => Environment::ARRAY,
    "matrix" => Environment::MATRIX,
    "pmatrix" => Environment::MATRIX.fenced('(', ')'),
    "bmatrix" => Environment::MATRIX.fenced('[', ']'),
    "Bmatrix" => Environment::MATRIX.fenced('{', '}'),
    "vmatrix" => Environment::MATRIX.fenced('|', '|'),
    "Vmatrix" => Environment::MATRIX.fenced('‖', '‖'),
    "smallmatrix" => Environment {
        columns: Columns::Uniform(Align::Center, Length::em(0.2777)),
        style: Style::Script,
        spacing: RowSpacing::Small,
        ..Environment::MATRIX
    },
    "subarray" => Environment { slots: &[Slot::Name], ..Environment::STACK },
    "cases" => Environment::CASES,
    "aligned" => Environment::inner(Columns::Pairs(Length::em(1.0)), &[Slot::Position]),
    "alignedat" => Environment::inner(Columns::Pairs(Length::ZERO), &[Slot::Position, Slot::Integer]),
    "gathered" => Environment::inner(Environment::LINES.columns, &[Slot::Position]),
    "split" => Environment::inner(Columns::Pairs(Length::ZERO), &[]),
    "math" => Environment { style: Style::Text, ..Environment::LINES },
    "equation" | "equation*" | "displaymath" => Environment::LINES,
    "gather" | "gather*" | "multline" | "multline*" => Environment::LINES,
    "align" | "align*" | "flalign" | "flalign*" => Environment::ALIGN,
    "alignat" | "alignat*" => Environment::ALIGN_AT,
    "eqnarray" | "eqnarray*" => Environment::EQNARRAY,
};
