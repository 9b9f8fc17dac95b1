//! A glyph as pen strokes, and the ways to change one.

use std::sync::Arc;

use crate::Segment;
use crate::em::Em;
use crate::font::{Axis, Glyph, Outline};

/// Hershey's grid.
pub(super) const UNITS_PER_EM: f64 = 32.0;
pub(super) const AXIS: f64 = 8.0;
pub(super) const X_HEIGHT: f64 = 14.0;
/// How far Hershey's italic leans, for each unit of height.
const SLANT: f64 = 0.29;

type Point = [f64; 2];

/// In units of the grid. x counts from the middle, and y up from the baseline.
#[derive(Clone, Default)]
pub(super) struct StrokeGlyph {
    pub width: f64,
    pub strokes: Vec<Vec<Point>>,
}

impl StrokeGlyph {
    pub fn map(mut self, change: impl Fn(Point) -> Point) -> Self {
        self.strokes
            .iter_mut()
            .flatten()
            .for_each(|point| *point = change(*point));
        self
    }

    pub fn moved(self, dx: f64, dy: f64) -> Self {
        self.map(|[x, y]| [x + dx, y + dy])
    }

    /// Scaled about the point of its middle at the height `center`.
    pub fn scaled(self, [across, up]: Point, center: f64) -> Self {
        Self {
            width: self.width * across.abs(),
            ..self.map(|[x, y]| [x * across, (y - center) * up + center])
        }
    }

    pub fn slanted(self) -> Self {
        self.map(|[x, y]| [x + (y - X_HEIGHT / 2.0) * SLANT, y])
    }

    pub fn with(mut self, other: Self) -> Self {
        self.strokes.extend(other.strokes);
        self
    }

    pub fn before(self, next: Self) -> Self {
        let (own, other) = (self.width, next.width);
        Self {
            width: own + other,
            ..self
                .moved(-other / 2.0, 0.0)
                .with(next.moved(own / 2.0, 0.0))
        }
    }

    /// Drawn twice, side by side.
    pub fn thickened(self) -> Self {
        self.clone().moved(-0.4, 0.0).with(self.moved(0.4, 0.0))
    }

    pub fn dotless(mut self) -> Self {
        self.strokes
            .retain(|stroke| stroke.iter().any(|point| point[1] <= X_HEIGHT + 1.0));
        self
    }

    /// The least and the greatest coordinate along `axis`.
    pub fn range(&self, axis: Axis) -> Point {
        let all = || {
            self.strokes
                .iter()
                .flatten()
                .map(|point| point[axis as usize])
        };
        [
            all().reduce(f64::min).unwrap_or(0.0),
            all().reduce(f64::max).unwrap_or(0.0),
        ]
    }

    /// Cut across `axis` at each of `cuts`, and pulled apart by `extra` in all.
    pub fn pulled(self, axis: Axis, cuts: &[f64], extra: f64) -> Self {
        let width = self.width + if axis == Axis::Horizontal { extra } else { 0.0 };
        let pull = |mut point: Point| {
            let passed = cuts
                .iter()
                .filter(|&&cut| point[axis as usize] > cut)
                .count();
            point[axis as usize] += extra * (passed as f64 / cuts.len() as f64 - 0.5);
            point
        };
        Self {
            width,
            ..self.map(pull)
        }
    }

    /// The strokes in em, from the left.
    pub fn in_em(&self) -> impl Iterator<Item = impl ExactSizeIterator<Item = Point>> {
        let place = |&[x, y]: &Point| [(x + self.width / 2.0) / UNITS_PER_EM, y / UNITS_PER_EM];
        self.strokes
            .iter()
            .map(move |stroke| stroke.iter().map(place))
    }

    pub fn into_glyph(self, is_math: bool, is_slanted: bool) -> Glyph {
        let segment = |(index, to)| {
            if index == 0 {
                Segment::Move(to)
            } else {
                Segment::Line(to)
            }
        };
        let outline = Outline::of_strokes(
            self.in_em()
                .flat_map(|stroke| stroke.enumerate().map(segment))
                .collect(),
        );
        let (width, height) = (Em(self.width / UNITS_PER_EM), outline.ink.top.max(Em::ZERO));
        let lean = (height - Em(X_HEIGHT / 2.0 / UNITS_PER_EM)) * SLANT;
        Glyph {
            math_index: is_math.then_some(0),
            width,
            height,
            depth: (-outline.ink.bottom).max(Em::ZERO),
            italics_correction: if is_slanted {
                (outline.ink.right + Em(0.04) - width).max(Em::ZERO)
            } else {
                Em::ZERO
            },
            top_accent_attachment: is_slanted.then_some(width / 2.0 + lean),
            has_corner_kerns: false,
            outline: Arc::new(outline),
        }
    }
}
