//! Commutative diagrams: a grid of formulas, and arrows between its cells.

use crate::command::Style;
use crate::{Color, Length, List, Span};

/// A diagram, in whatever syntax it was written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Diagram<'a> {
    /// All of it, as TeX.
    pub source: &'a str,
    /// The formulas. Rows may differ in length.
    pub rows: &'a [&'a [List<'a>]],
    /// The arrows. One that ends on another comes after that.
    pub arrows: &'a [Arrow<'a>],
    /// How the cells are set.
    pub grid: Grid<'a>,
}

/// The looks of the cells. Each pair is for columns and then for rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid<'a> {
    /// The space between cells.
    pub gaps: [Length; 2],
    /// More space after single columns and rows.
    pub extra_gaps: [&'a [(usize, Length)]; 2],
    /// The frames round cells.
    pub borders: &'a [Border],
    /// The room round the formula of a cell, which arrows keep out of.
    pub margins: [Length; 2],
    /// How much room each column or row takes.
    pub sizing: [Sizing; 2],
    /// By how many degrees the rows are turned, counterclockwise. The formulas stay upright.
    pub rotation: f64,
    /// The style of the cells.
    pub style: Style,
    /// Whether it is centred on the axis. If not, its first row is on the baseline.
    pub is_centered: bool,
}

/// A frame round one cell, or round a block of them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Border {
    /// Two opposite corners of the block.
    pub corners: [Cell; 2],
    /// How far it stands outside the margins of the cells.
    pub margin: Length,
    /// Its shape.
    pub shape: Shape,
    /// How many lines it has: 1 or 2.
    pub lines: u8,
    /// What those are like.
    pub pattern: Pattern,
}

impl Border {
    /// A plain rectangle round `cell`.
    pub fn around(cell: Cell) -> Self {
        Self {
            corners: [cell; 2],
            margin: Length::ZERO,
            shape: Shape::Rectangle,
            lines: 1,
            pattern: Pattern::Solid,
        }
    }
}

/// The shape of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// With sharp corners.
    Rectangle,
    /// With rounded corners.
    Rounded,
    /// A circle, or an oval round what is wide.
    Round,
}

/// How much room a column or row takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sizing {
    /// That of its largest cell.
    Own,
    /// That of the largest cell of all.
    Uniform,
    /// None, so that the gap is from centre to centre.
    None,
}

/// A column and a row, from 0.
pub type Cell = [i32; 2];

/// Where an arrow starts or ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    /// At a cell.
    Cell(Cell),
    /// At a label of an earlier arrow: the index of the arrow, and of the label.
    Label(usize, usize),
}

/// The very point at which an arrow starts or ends. Each pair is to the right and then upward.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Anchor {
    /// From -1 at one edge of the cell to 1 at the other.
    pub side: [f64; 2],
    /// How far from there it is.
    pub shift: [Length; 2],
}

impl Anchor {
    /// The middle of a cell.
    pub const CENTER: Self = Self {
        side: [0.0; 2],
        shift: [Length::ZERO; 2],
    };
}

/// An arrow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arrow<'a> {
    /// Its start and its end.
    pub ends: [End; 2],
    /// Where it meets them, if not wherever it crosses their edges.
    pub anchors: [Option<Anchor>; 2],
    /// How it gets from one to the other.
    pub way: Way<'a>,
    /// How far it is moved to its left.
    pub shift: Length,
    /// How much is cut off its start and its end.
    pub shortening: [Length; 2],
    /// The shares of its length at which it starts and ends.
    pub stretch: [f64; 2],
    /// How many lines its shaft has: 0 to 3.
    pub lines: u8,
    /// What those are like.
    pub pattern: Pattern,
    /// Its tail and its head.
    pub tips: [Tip; 2],
    /// Its labels.
    pub labels: &'a [Label<'a>],
    /// Its colour, and that of its labels.
    pub color: Option<Color>,
    /// Whether earlier arrows leave a gap for it.
    pub crosses_over: bool,
    /// Where it was typed.
    pub span: Span,
}

impl Arrow<'_> {
    /// A plain arrow that leads from `cell` to itself.
    pub fn at(cell: Cell, span: Span) -> Self {
        Self {
            ends: [End::Cell(cell); 2],
            anchors: [None; 2],
            way: Way::Straight,
            shift: Length::ZERO,
            shortening: [Length::ZERO; 2],
            stretch: [0.0, 1.0],
            lines: 1,
            pattern: Pattern::Solid,
            tips: [Tip::None, Tip::Head],
            labels: &[],
            color: None,
            crosses_over: false,
            span,
        }
    }
}

/// The course of an arrow. Angles are in degrees, counterclockwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way<'a> {
    /// A straight line.
    Straight,
    /// A curve whose middle is this far to the left.
    Bowed(Length),
    /// A curve that leaves at this angle to the straight line, with this looseness.
    Bent(f64, f64),
    /// A curve that meets its two ends from these directions.
    Directed {
        /// Seen from each end.
        angles: [f64; 2],
        /// How far it is pulled that way, as a multiple of the usual.
        looseness: f64,
        /// And at least how far.
        reach: Length,
    },
    /// Straight lines that pass under these cells.
    Through(&'a [Cell]),
    /// Lines in these directions, each of which then turns toward its cell.
    Turning(&'a [(f64, Cell)]),
    /// A short way across the middle of the straight line, toward its right: a 2-cell. It is moved this far to the left.
    Across(Length),
}

/// What the shaft of an arrow is like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// Unbroken.
    Solid,
    /// Of dashes.
    Dashed,
    /// Of dots.
    Dotted,
    /// A wave.
    Wavy,
}

/// What an arrow ends with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tip {
    /// Nothing.
    None,
    /// A head that points outward.
    Head,
    /// Two of them.
    TwoHeads,
    /// A head that points inward.
    Fork,
    /// A stroke across.
    Bar,
    /// A small circle.
    Ring,
    /// A hook on this side.
    Hook(Flank),
    /// Half a head, on this side.
    Harpoon(Flank),
}

/// A side of an arrow, as seen along it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flank {
    /// Above an arrow that points right.
    Left,
    /// Below it.
    Right,
}

/// A formula at an arrow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label<'a> {
    /// The formula. An empty one that breaks the shaft is a hole.
    pub list: List<'a>,
    /// Where it stands, across the arrow.
    pub placement: Placement,
    /// Where it stands, along the arrow.
    pub position: Position,
    /// How far it is moved from there, to the right and upward.
    pub shift: [Length; 2],
    /// Whether it is as large as the cells, and not as scripts.
    pub is_large: bool,
    /// Whether it is turned with the arrow.
    pub is_sloped: bool,
    /// By how many degrees it is turned besides.
    pub rotation: f64,
    /// Its colour, if not the arrow's.
    pub color: Option<Color>,
}

impl<'a> Label<'a> {
    /// `list` halfway along an arrow.
    pub fn new(list: List<'a>, placement: Placement) -> Self {
        Self {
            list,
            placement,
            position: Position::Shaft(0.5, Length::ZERO),
            shift: [Length::ZERO; 2],
            is_large: false,
            is_sloped: false,
            rotation: 0.0,
            color: None,
        }
    }
}

/// Where a label stands, across its arrow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// At one side.
    Beside(Flank),
    /// In a gap of the shaft.
    Within,
    /// On the shaft.
    Upon,
}

/// Where a label stands, along its arrow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Position {
    /// At this share of the shaft, and then this much further.
    Shaft(f64, Length),
    /// At this share of the way between the centres of the ends.
    Centers(f64),
    /// Where the line through two cells crosses.
    Crossing([Cell; 2]),
}

impl<'a> Diagram<'a> {
    /// The formula at `end`.
    pub fn formula_at(&self, end: End) -> List<'a> {
        let found = match end {
            End::Cell([column, row]) => self
                .rows
                .get(row as usize)
                .and_then(|row| row.get(column as usize))
                .copied(),
            End::Label(arrow, label) => self
                .arrows
                .get(arrow)
                .and_then(|arrow| Some(arrow.labels.get(label)?.list)),
        };
        found.unwrap_or_default()
    }
}
