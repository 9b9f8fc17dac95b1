//! A laid-out formula as plain shapes, for backends outside this crate.

use crate::layout::{Frame, Ink, Mark};

/// The box that TeX would give a formula, in em. Ink may reach beyond it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Metrics {
    /// How far it advances the line.
    pub width: f64,
    /// How far it reaches above the baseline.
    pub height: f64,
    /// How far it reaches below the baseline.
    pub depth: f64,
}

/// A formula as shapes, in em. The origin is at the left on the baseline, and y runs upward.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Drawing {
    /// Its box.
    pub metrics: Metrics,
    /// Its glyphs and rules, in the order they are painted.
    pub figures: Vec<Figure>,
}

/// An area to fill by the non-zero rule.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// Its outline.
    pub path: Vec<Segment>,
    /// Its red, green and blue, unless it takes the colour of the text.
    pub color: Option<[u8; 3]>,
}

/// One step of an outline. Points are `[x, y]`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Segment {
    /// Starts a contour.
    Move([f64; 2]),
    /// A straight line.
    Line([f64; 2]),
    /// A cubic Bézier curve: two control points, then the end.
    Curve([f64; 2], [f64; 2], [f64; 2]),
    /// Returns to the start of the contour.
    Close,
}

impl Metrics {
    pub(crate) fn of_frame(frame: &Frame<'_>) -> Self {
        Self { width: frame.width.0, height: frame.height.0, depth: frame.depth.0 }
    }
}

impl Drawing {
    pub(crate) fn of_frame(frame: &Frame<'_>) -> Self {
        let figure = |mark: &Mark<'_>| Figure { path: path_of(mark), color: mark.color.map(|color| color.0) };
        Self { metrics: Metrics::of_frame(frame), figures: frame.marks().iter().map(figure).collect() }
    }
}

pub(crate) fn path_of(mark: &Mark<'_>) -> Vec<Segment> {
    match mark.ink {
        Ink::Glyph(glyph, scale) => {
            let x_scale = if mark.mirrored { -scale } else { scale };
            let place = |[x, y]: [f64; 2]| [mark.x.0 + x * x_scale, mark.y.0 + y * scale];
            let placed = glyph.outline.segments.iter().map(|segment| match *segment {
                Segment::Move(to) => Segment::Move(place(to)),
                Segment::Line(to) => Segment::Line(place(to)),
                Segment::Curve(first, second, to) => Segment::Curve(place(first), place(second), place(to)),
                Segment::Close => Segment::Close,
            });
            placed.collect()
        }
        Ink::Rule { .. } => {
            let bounds = mark.bounds();
            let [left, right, bottom, top] = [bounds.left.0, bounds.right.0, bounds.bottom.0, bounds.top.0];
            polygon([[left, bottom], [right, bottom], [right, top], [left, top]])
        }
        Ink::Line { dx, dy, thickness } => {
            let half = thickness.0 / 2.0 / dx.0.hypot(dy.0).max(f64::MIN_POSITIVE);
            let corner = |(along, across): (f64, f64)| {
                [
                    mark.x.0 + dx.0 * along - dy.0 * half * across,
                    mark.y.0 + dy.0 * along + dx.0 * half * across,
                ]
            };
            polygon([(0.0, -1.0), (1.0, -1.0), (1.0, 1.0), (0.0, 1.0)].map(corner))
        }
    }
}

fn polygon([first, rest @ ..]: [[f64; 2]; 4]) -> Vec<Segment> {
    [Segment::Move(first)].into_iter().chain(rest.map(Segment::Line)).chain([Segment::Close]).collect()
}
