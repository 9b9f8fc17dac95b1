//! Outlines as SVG path data.

use crate::Segment;
use crate::markup::{Markup, UNITS_PER_EM};

/// The `d` attribute for an outline, with y downward. Relative steps keep it short.
pub(super) fn path_data(segments: &[Segment]) -> String {
    let mut path = Markup::with_capacity(segments.len() * 16);
    let (mut at, mut start) = ([0.0; 2], [0.0; 2]);
    let mut previous_letter = "";
    for segment in segments {
        let (letter, points) = match segment {
            Segment::Move(to) => ("m", vec![to]),
            Segment::Line(to) => ("l", vec![to]),
            Segment::Curve(first, second, to) => ("c", vec![first, second, to]),
            Segment::Close => ("z", vec![]),
        };
        let mut separate = letter == previous_letter && letter != "m";
        if !separate {
            path.raw(letter);
        }
        let from = at;
        for [x, y] in points {
            // Rounding each point before subtracting keeps errors from adding up.
            at = [*x, -y].map(|em| (em * UNITS_PER_EM * 10.0).round() / 10.0);
            for step in [at[0] - from[0], at[1] - from[1]] {
                if std::mem::replace(&mut separate, true) && step > -0.05 {
                    path.raw(" ");
                }
                path.fixed(step, 10);
            }
        }
        match segment {
            Segment::Move(_) => start = at,
            Segment::Close => at = start,
            _ => {}
        }
        previous_letter = letter;
    }
    path.finish()
}
