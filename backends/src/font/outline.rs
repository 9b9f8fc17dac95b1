//! The shape of a glyph.

use std::sync::OnceLock;

use ttf_parser::{Face, GlyphId, OutlineBuilder};

use crate::Segment;
use crate::em::{Em, Rect};

#[derive(Debug)]
pub(crate) struct Outline {
    /// Whether the segments are centre lines, and not the edge of an area.
    pub is_strokes: bool,
    /// In em, with y upward.
    pub segments: Vec<Segment>,
    /// A rectangle that holds all the ink.
    pub ink: Rect,
    /// What the SVG backend has made of it.
    pub svg: OnceLock<crate::svg::GlyphPath>,
}

impl Outline {
    pub(super) fn read(face: &Face<'_>, id: GlyphId) -> Self {
        let mut pen = Pen {
            units_per_em: face.units_per_em().into(),
            at: [0.0; 2],
            segments: Vec::new(),
        };
        let ink = face
            .outline_glyph(id, &mut pen)
            .map_or_else(Rect::default, |bounds| {
                let [left, right, bottom, top] =
                    [bounds.x_min, bounds.x_max, bounds.y_min, bounds.y_max]
                        .map(|units| Em(f64::from(units) / pen.units_per_em));
                Rect {
                    left,
                    right,
                    bottom,
                    top,
                }
            });
        Self {
            is_strokes: false,
            segments: pen.segments,
            ink,
            svg: OnceLock::new(),
        }
    }

    pub(super) fn of_strokes(segments: Vec<Segment>) -> Self {
        let points = segments.iter().filter_map(|segment| {
            if let Segment::Move(to) | Segment::Line(to) = *segment {
                Some(to)
            } else {
                None
            }
        });
        Self {
            is_strokes: true,
            ink: Rect::around(points),
            segments,
            svg: OnceLock::new(),
        }
    }
}

impl PartialEq for Outline {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.segments == other.segments
    }
}

struct Pen {
    units_per_em: f64,
    at: [f64; 2],
    segments: Vec<Segment>,
}

impl Pen {
    fn point(&mut self, x: f32, y: f32) -> [f64; 2] {
        self.at = [x, y].map(|units| f64::from(units) / self.units_per_em);
        self.at
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        let to = self.point(x, y);
        self.segments.push(Segment::Move(to));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let to = self.point(x, y);
        self.segments.push(Segment::Line(to));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let (from, control, to) = (self.at, self.point(x1, y1), self.point(x, y));
        let [_, first, second, _] = crate::curve::quadratic(from, control, to);
        self.segments.push(Segment::Curve(first, second, to));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let curve = Segment::Curve(self.point(x1, y1), self.point(x2, y2), self.point(x, y));
        self.segments.push(curve);
    }

    fn close(&mut self) {
        self.segments.push(Segment::Close);
    }
}
