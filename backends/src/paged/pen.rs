//! Ink as the strokes of pens.

use mathc_ir::Color;

use super::route::{self, Stroke};
use crate::Segment;
use crate::curve::{self, Point, distance};
use crate::em::Em;
use crate::layout::{Ink, Mark};

/// A rule that is thicker than this is an area, and its edge is drawn.
const THICKEST_LINE: Em = Em(0.15);
const CHORDS_PER_CURVE: u32 = 5;

/// How far the pen moves, in millimetres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Travel {
    /// While it draws.
    pub pen_down: f64,
    /// From the end of each stroke to the start of the next on its page.
    pub pen_up: f64,
    /// How often it is lowered.
    pub strokes: usize,
}

/// The colour of each pen. The first is for what has none.
pub(super) struct Pens {
    pub colors: Vec<Color>,
    limit: usize,
    pub has_run_out: bool,
}

impl Pens {
    pub fn new(limit: usize) -> Self {
        Self {
            colors: vec![Color::BLACK],
            limit,
            has_run_out: false,
        }
    }

    /// The pen of `color`, or when all are taken, that of the nearest colour.
    fn index(&mut self, color: Option<Color>) -> usize {
        let color = color.unwrap_or(self.colors[0]);
        if !self.colors.contains(&color) {
            self.has_run_out |= self.colors.len() == self.limit;
            self.colors.extend((!self.has_run_out).then_some(color));
        }
        let difference = |other: Color| {
            (0..3)
                .map(|part| u32::from(color.0[part].abs_diff(other.0[part])).pow(2))
                .sum::<u32>()
        };
        (0..self.colors.len())
            .min_by_key(|&index| difference(self.colors[index]))
            .unwrap_or(0)
    }
}

/// For each pen, its strokes in the order to draw them. `marks` are in em, each of which is `em` millimetres.
pub(super) fn plot(
    marks: &[Mark<'_>],
    em: f64,
    start: Point,
    pens: &mut Pens,
    travel: &mut Travel,
) -> Vec<Vec<Stroke>> {
    let mut layers: Vec<Vec<Stroke>> = Vec::new();
    for mark in marks {
        let pen = pens.index(mark.color);
        layers.resize_with(layers.len().max(pen + 1), Vec::new);
        layers[pen].extend(
            strokes_of(mark)
                .into_iter()
                .filter(|stroke| !stroke.is_empty()),
        );
    }
    let mut at = None;
    for layer in &mut layers {
        layer
            .iter_mut()
            .flatten()
            .for_each(|point| *point = point.map(|length| length * em));
        *layer = route::plan(std::mem::take(layer), at.unwrap_or(start));
        for stroke in layer {
            travel.pen_down += stroke
                .array_windows()
                .map(|&[from, to]| distance(from, to))
                .sum::<f64>();
            travel.pen_up += at
                .replace(stroke[stroke.len() - 1])
                .map_or(0.0, |from| distance(from, stroke[0]));
            travel.strokes += 1;
        }
    }
    layers
}

fn strokes_of(mark: &Mark<'_>) -> Vec<Stroke> {
    let mut strokes: Vec<Stroke> = match mark.ink {
        Ink::Path { points, .. } => vec![points.to_vec()],
        Ink::Rule {
            width: Em(width),
            height: Em(height),
        } => vec![match width.min(height) {
            thickness if thickness > THICKEST_LINE.0 => {
                vec![
                    [0.0, 0.0],
                    [width, 0.0],
                    [width, height],
                    [0.0, height],
                    [0.0, 0.0],
                ]
            }
            _ if width >= height => vec![[0.0, height / 2.0], [width, height / 2.0]],
            _ => vec![[width / 2.0, 0.0], [width / 2.0, height]],
        }],
        Ink::Glyph(outline, _) => {
            let contours = outline
                .segments
                .chunk_by(|_, next| !matches!(next, Segment::Move(_)));
            contours
                .map(|contour| {
                    contour
                        .iter()
                        .fold(Vec::with_capacity(contour.len()), trace)
                })
                .collect()
        }
    };
    strokes
        .iter_mut()
        .flatten()
        .for_each(|point| *point = mark.place(*point));
    strokes
}

fn trace(mut stroke: Stroke, segment: &Segment) -> Stroke {
    match *segment {
        Segment::Move(to) | Segment::Line(to) => stroke.push(to),
        Segment::Curve(first, second, to) => stroke.extend(curve::flatten(
            [stroke.last().copied().unwrap_or(to), first, second, to],
            CHORDS_PER_CURVE,
        )),
        Segment::Close => stroke.extend(stroke.first().copied()),
    }
    stroke
}
