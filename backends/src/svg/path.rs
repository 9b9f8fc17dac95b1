//! Outlines as SVG path data.

use crate::Segment;
use crate::font::Outline;
use crate::layout::{Ink, Mark};
use crate::markup::{Markup, UNITS_PER_EM};

/// A glyph as SVG. It is kept, since most glyphs are drawn many times.
#[derive(Debug)]
pub(crate) struct GlyphPath {
    pub path: String,
    pub digest: u64,
    /// What a page of HTML calls it.
    pub id: String,
}

pub(super) fn path_of(glyph: &Outline) -> &GlyphPath {
    glyph.svg.get_or_init(|| {
        let path = path_data(&glyph.segments);
        let digest = xxhash_rust::xxh3::xxh3_64(path.as_bytes());
        GlyphPath {
            path,
            digest,
            id: format!("glyph.{:x}", digest >> 16),
        }
    })
}

/// Writes the `d` attribute for the paths among `marks`, in whole units.
pub(super) fn write_strokes(svg: &mut Markup, marks: &[Mark<'_>]) {
    for mark in marks {
        let Ink::Path { points, .. } = mark.ink else {
            continue;
        };
        let mut at = [0; 2];
        for (index, &point) in points.iter().enumerate() {
            let [x, y] = mark.place(point);
            let to = [x, -y].map(|em| (em * UNITS_PER_EM).round() as i64);
            let [dx, dy] = [0, 1].map(|axis| to[axis].saturating_sub(at[axis]));
            svg.raw(["M", "l", if dx < 0 { "" } else { " " }][index.min(2)])
                .integer(dx)
                .raw(if dy < 0 { "" } else { " " })
                .integer(dy);
            at = to;
        }
    }
}

/// The `d` attribute for an outline, with y downward. Relative steps keep it short.
fn path_data(segments: &[Segment]) -> String {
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
