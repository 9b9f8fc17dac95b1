//! Arguments that are data and not mathematics: lengths, colours, delimiters, names.

use crate::{Color, Length, List};

/// An argument read by one of a command's [`Slot`](crate::command::Slot)s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Value<'a> {
    /// The argument in TeX, with its braces or brackets. Empty if it was left out.
    pub spelling: &'a str,
    /// What it means.
    pub literal: Literal<'a>,
}

impl Value<'_> {
    /// An optional argument that was left out.
    pub const ABSENT: Self = Self {
        spelling: "",
        literal: Literal::Absent,
    };
}

/// The meaning of a [`Value`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Literal<'a> {
    /// Left out, empty, or unreadable and reported.
    Absent,
    /// The `*` of a starred form.
    Star,
    /// A label, a position such as `t`, or the like.
    Name(&'a str),
    /// A count.
    Integer(u32),
    /// A length.
    Length(Length),
    /// A colour.
    Color(Color),
    /// A delimiter, or `None` for TeX's `.`.
    Delimiter(Option<char>),
    /// An array's column specification.
    Columns(&'a [Column<'a>]),
}

impl<'a> Literal<'a> {
    /// The name, if this is one.
    pub fn name(self) -> Option<&'a str> {
        if let Self::Name(name) = self {
            Some(name)
        } else {
            None
        }
    }

    /// The count, if this is one.
    pub fn integer(self) -> Option<u32> {
        if let Self::Integer(integer) = self {
            Some(integer)
        } else {
            None
        }
    }

    /// The length, if this is one.
    pub fn length(self) -> Option<Length> {
        if let Self::Length(length) = self {
            Some(length)
        } else {
            None
        }
    }

    /// The colour, if this is one.
    pub fn color(self) -> Option<Color> {
        if let Self::Color(color) = self {
            Some(color)
        } else {
            None
        }
    }

    /// The delimiter, if this is a visible one.
    pub fn delimiter(self) -> Option<char> {
        if let Self::Delimiter(delimiter) = self {
            delimiter
        } else {
            None
        }
    }

    /// The column specification, if this is one.
    pub fn columns(self) -> Option<&'a [Column<'a>]> {
        if let Self::Columns(columns) = self {
            Some(columns)
        } else {
            None
        }
    }
}

/// One item of a column specification.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Column<'a> {
    /// `l`, `c` or `r`: a column of cells.
    Cells(Align),
    /// `p{…}`, `m{…}`, `b{…}` or `X`: a column of text that is broken into lines.
    Paragraphs(Paragraphs),
    /// `|`, or the dashed `:`.
    Rule {
        /// Whether it is dashed.
        dashed: bool,
    },
    /// `@{…}`: material that replaces the space between two columns.
    Insert(List<'a>),
    /// `!{…}`: material that stands between two columns as a rule would.
    Between(List<'a>),
    /// `>{…}`: material that starts each cell of the next column.
    Prefix(List<'a>),
    /// `>{$}`: the next column holds formulas.
    Formulas,
    /// `<{…}`: material that ends each cell of the column before.
    Suffix(List<'a>),
}

impl Column<'_> {
    /// Whether this is a column, and not something between or within columns.
    pub fn holds_cells(&self) -> bool {
        matches!(self, Self::Cells(_) | Self::Paragraphs(_))
    }
}

/// How the cells of a column of paragraphs are set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paragraphs {
    /// The length of their lines.
    pub width: ColumnWidth,
    /// Which of their lines is level with the rest of the row.
    pub position: CellPosition,
}

/// The width of a column of paragraphs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ColumnWidth {
    /// `{3cm}`
    Fixed(Length),
    /// `{2*}`: this many shares of what the other columns leave of the table's width.
    Shares(f64),
    /// `{auto}`: a part of the same, by how much text the column has.
    ByContent,
}

/// The vertical alignment of a cell, or of a panel among its neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellPosition {
    /// By the first line.
    Top,
    /// By the middle.
    Middle,
    /// By the last line.
    Bottom,
}

impl CellPosition {
    /// The position that a column's `p`, `m` or `b`, or a box's `t`, `c` or `b`, stands for.
    pub fn from_letter(letter: char) -> Option<Self> {
        match letter {
            'p' | 't' => Some(Self::Top),
            'm' | 'c' => Some(Self::Middle),
            'b' => Some(Self::Bottom),
            _ => None,
        }
    }
}

/// Horizontal alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    /// Flush left.
    Left,
    /// Centred.
    Center,
    /// Flush right.
    Right,
}

impl Align {
    /// The alignment that TeX's `l`, `c` or `r` stands for.
    pub fn from_letter(letter: char) -> Option<Self> {
        match letter {
            'l' => Some(Self::Left),
            'c' => Some(Self::Center),
            'r' => Some(Self::Right),
            _ => None,
        }
    }
}
