//! A laid-out formula as plain shapes, for backends outside this crate.

use crate::curve::{Point, distance};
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
        Self {
            width: frame.width.0,
            height: frame.height.0,
            depth: frame.depth.0,
        }
    }
}

impl Drawing {
    pub(crate) fn of_frame(frame: &Frame<'_>) -> Self {
        let figure = |mark: &Mark<'_>| Figure {
            path: path_of(mark),
            color: mark.color.map(|color| color.0),
        };
        Self {
            metrics: Metrics::of_frame(frame),
            figures: frame.marks().iter().map(figure).collect(),
        }
    }
}

fn path_of(mark: &Mark<'_>) -> Vec<Segment> {
    match mark.ink {
        Ink::Glyph(outline, _) => {
            let place = |point| mark.place(point);
            let placed = outline.segments.iter().map(|segment| match *segment {
                Segment::Move(to) => Segment::Move(place(to)),
                Segment::Line(to) => Segment::Line(place(to)),
                Segment::Curve(first, second, to) => {
                    Segment::Curve(place(first), place(second), place(to))
                }
                Segment::Close => Segment::Close,
            });
            placed.collect()
        }
        Ink::Rule { .. } => {
            let bounds = mark.bounds();
            let [left, right, bottom, top] =
                [bounds.left.0, bounds.right.0, bounds.bottom.0, bounds.top.0];
            polygon([[left, bottom], [right, bottom], [right, top], [left, top]])
        }
        Ink::Path { points, thickness } => {
            let band = |&ends: &[Point; 2]| {
                let [from, to] = ends.map(|end| mark.place(end));
                let half = thickness.0 / 2.0 / distance(from, to).max(f64::MIN_POSITIVE);
                let (dx, dy) = ((to[1] - from[1]) * half, (from[0] - to[0]) * half);
                polygon(
                    [(from, 1.0), (to, 1.0), (to, -1.0), (from, -1.0)]
                        .map(|([x, y], side)| [x + dx * side, y + dy * side]),
                )
            };
            points.array_windows().flat_map(band).collect()
        }
    }
}

fn polygon([first, rest @ ..]: [[f64; 2]; 4]) -> Vec<Segment> {
    [Segment::Move(first)]
        .into_iter()
        .chain(rest.map(Segment::Line))
        .chain([Segment::Close])
        .collect()
}
