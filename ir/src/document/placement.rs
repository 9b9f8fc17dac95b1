//! Blocks that have a frame, or take only a part of the line.

use crate::{CellPosition, Color, List};

/// Blocks with rules around them, or a colour behind them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame<'a> {
    /// Where it has rules.
    pub sides: Sides,
    /// Their colour, unless it is that of the text.
    pub rule: Option<Color>,
    /// The colour behind it, unless it is that of the page.
    pub fill: Option<Color>,
    /// Its title, which may be empty.
    pub title: List<'a>,
    /// Its content.
    pub body: List<'a>,
}

/// The sides of a [`Frame`] that have a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sides {
    /// All four.
    All,
    /// The left.
    Left,
    /// The top and the bottom.
    Horizontal,
    /// None.
    None,
}

/// Blocks that take a part of the line's width.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Panel<'a> {
    /// Which part of it is level with its neighbours.
    pub level: CellPosition,
    /// How much of the line it takes, from 0 to 1. With 0 it is as wide as its content.
    pub share: f64,
    /// Its content.
    pub body: List<'a>,
}

/// Where a float stands that text flows around.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wrap {
    /// Whether it is at the left margin, and not at the right.
    pub is_left: bool,
    /// How much of the line it takes, from 0 to 1. With 0 it is as wide as its content.
    pub share: f64,
}
