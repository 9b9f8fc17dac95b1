//! Lengths in layout.

use derive_more::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign, Sum};

/// A length, as a multiple of the formula's font size.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    PartialOrd,
    Add,
    AddAssign,
    Sub,
    SubAssign,
    Mul,
    Div,
    Neg,
    Sum,
)]
pub(crate) struct Em(pub f64);

impl Em {
    pub const ZERO: Self = Self(0.0);

    /// One of TeX's fixed lengths, in a document set at 10 pt.
    pub const fn points(points: f64) -> Self {
        Self(points / mathc_ir::Length::POINTS_PER_EM)
    }

    pub fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
}

/// A rectangle, with y upward.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rect {
    pub left: Em,
    pub right: Em,
    pub bottom: Em,
    pub top: Em,
}

impl Rect {
    /// The least rectangle that holds `points`.
    pub fn around(points: impl Iterator<Item = [f64; 2]>) -> Self {
        points
            .map(|[x, y]| Self {
                left: Em(x),
                right: Em(x),
                bottom: Em(y),
                top: Em(y),
            })
            .reduce(Self::union)
            .unwrap_or_default()
    }

    pub fn grown(self, margin: Em) -> Self {
        Self {
            left: self.left - margin,
            right: self.right + margin,
            bottom: self.bottom - margin,
            top: self.top + margin,
        }
    }

    pub fn width(self) -> Em {
        self.right - self.left
    }

    pub fn height(self) -> Em {
        self.top - self.bottom
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            right: self.right.max(other.right),
            bottom: self.bottom.min(other.bottom),
            top: self.top.max(other.top),
        }
    }

    /// This rectangle scaled about the origin, then moved.
    pub fn placed(self, scale: f64, x: Em, y: Em) -> Self {
        Self {
            left: self.left * scale + x,
            right: self.right * scale + x,
            bottom: self.bottom * scale + y,
            top: self.top * scale + y,
        }
    }
}
