//! The strokes of an arrow: its lines, its tail and its head.

use mathc_ir::diagram::{Arrow, Flank, Pattern, Tip};

use super::track::{Track, direction, left_of, step};
use crate::curve::{Point, flatten, quadratic};

/// In em: between the lines of a double arrow, and from one dash, dot or crest to the next.
const LINE_GAP: f64 = 0.2;
const DASH_PERIOD: f64 = 0.6;
const DOT_PERIOD: f64 = 0.2;
const WAVELENGTH: f64 = 0.55;
const AMPLITUDE: f64 = 0.09;
/// It bounds the work that a huge length can cause.
const MAX_REPEATS: f64 = 500.0;

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub scale: f64,
    /// How far a barb of the font's own arrow reaches from the shaft.
    pub barb: f64,
}

impl Pen {
    /// The strokes of `arrow` along `track`, but for the `gaps` in it.
    pub fn strokes(
        self,
        arrow: &Arrow<'_>,
        track: &Track,
        mut gaps: Vec<[f64; 2]>,
    ) -> Vec<Vec<Point>> {
        let (mut strokes, length) = (Vec::new(), track.length());
        let spread = f64::from(arrow.lines.max(1) - 1) * LINE_GAP * self.scale / 2.0;
        let pen = Self {
            barb: self.barb + spread * 0.8,
            ..self
        };
        let reach = pen.barb.min(length);
        for (tip, [end, inner], side) in [
            (arrow.tips[0], [0.0, reach], -1.0),
            (arrow.tips[1], [length, length - reach], 1.0),
        ] {
            let (origin, outward) = (
                track.at(end).0,
                direction(track.at(inner).0, track.at(end).0),
            );
            let place = |[along, across]: Point| {
                step(
                    step(origin, outward, along),
                    left_of(outward),
                    across * side,
                )
            };
            strokes.extend(
                pen.tip(tip)
                    .into_iter()
                    .map(|stroke| stroke.into_iter().map(place).collect()),
            );
        }
        gaps.sort_by(|first, second| first[0].total_cmp(&second[0]));
        for line in 0..arrow.lines {
            let offset = f64::from(line) * LINE_GAP * self.scale - spread;
            let (mut start, end) = (
                pen.inset(arrow.tips[0], offset),
                length - pen.inset(arrow.tips[1], offset),
            );
            for [from, to] in gaps.iter().copied().chain([[end; 2]]) {
                if from.min(end) > start {
                    self.line(
                        arrow.pattern,
                        &track.part(start, from.min(end)).beside(offset),
                        &mut strokes,
                    );
                }
                start = start.max(to);
            }
        }
        strokes
    }

    /// That of a hook or a ring.
    fn radius(self) -> f64 {
        self.barb * 0.65
    }

    /// A barb from the point at `along`, to `side`, and backward or forward.
    fn half_head(self, along: f64, side: f64, way: f64) -> impl DoubleEndedIterator<Item = Point> {
        let at =
            |back: f64, across: f64| [along - back * way * self.barb, across * side * self.barb];
        [at(0.0, 0.0)].into_iter().chain(
            flatten(quadratic(at(0.0, 0.0), at(0.72, 0.16), at(0.92, 1.0)), 4).collect::<Vec<_>>(),
        )
    }

    /// Its end is at the origin, and x points outward.
    fn tip(self, tip: Tip) -> Vec<Vec<Point>> {
        let head = |along, way| {
            self.half_head(along, 1.0, way)
                .rev()
                .chain(self.half_head(along, -1.0, way).skip(1))
                .collect()
        };
        let sign = |side| if side == Flank::Left { 1.0 } else { -1.0 };
        let radius = self.radius();
        let arc = |center: Point, [from, to]: [i32; 2], side: f64| {
            let angles = (from..=to).map(|sixth| f64::from(sixth) * std::f64::consts::FRAC_PI_6);
            angles
                .map(|angle| {
                    [
                        center[0] + radius * angle.cos(),
                        (center[1] + radius * angle.sin()) * side,
                    ]
                })
                .collect()
        };
        match tip {
            Tip::None => Vec::new(),
            Tip::Head => vec![head(0.0, 1.0)],
            Tip::TwoHeads => vec![head(0.0, 1.0), head(-0.75 * self.barb, 1.0)],
            Tip::Fork => vec![head(-self.inset(tip, 0.0), -1.0)],
            Tip::Bar => vec![vec![[0.0, -0.75 * self.barb], [0.0, 0.75 * self.barb]]],
            Tip::Ring => vec![arc([-radius, 0.0], [0, 12], 1.0)],
            Tip::Hook(side) => vec![
                [
                    arc([-radius, radius], [-3, 3], sign(side)),
                    vec![[-1.5 * radius, 2.0 * radius * sign(side)]],
                ]
                .concat(),
            ],
            Tip::Harpoon(side) => vec![self.half_head(0.0, sign(side), 1.0).collect()],
        }
    }

    /// How far before the end a line stops, which runs `offset` from the middle.
    fn inset(self, tip: Tip, offset: f64) -> f64 {
        let along_barb = self.barb * 0.92 * (offset.abs() / self.barb).sqrt().min(1.0);
        match tip {
            Tip::None | Tip::Bar => 0.0,
            Tip::Head | Tip::Harpoon(_) => along_barb,
            Tip::TwoHeads => along_barb + if offset == 0.0 { 0.0 } else { 0.75 * self.barb },
            Tip::Fork => 0.92 * self.barb - along_barb,
            Tip::Ring => 2.0 * self.radius(),
            Tip::Hook(_) => self.radius(),
        }
    }

    fn line(self, pattern: Pattern, track: &Track, strokes: &mut Vec<Vec<Point>>) {
        let length = track.length();
        let count = |period: f64| {
            (length / (period * self.scale))
                .round()
                .clamp(1.0, MAX_REPEATS)
        };
        match pattern {
            Pattern::Solid => strokes.push(track.points.clone()),
            Pattern::Dashed | Pattern::Dotted => {
                // It starts and ends with ink.
                let (count, share) = if pattern == Pattern::Dashed {
                    (count(DASH_PERIOD), 0.55)
                } else {
                    (count(DOT_PERIOD), 0.1)
                };
                let period = length / (count + share);
                strokes.extend(
                    (0..=count as u32)
                        .map(f64::from)
                        .map(|index| track.part(index * period, (index + share) * period).points),
                );
            }
            Pattern::Wavy => {
                const STEPS: u32 = 8;
                let (calm, waves) = (
                    (self.barb * 1.3).min(length / 2.0),
                    (count(WAVELENGTH) - 1.0).max(1.0),
                );
                let crest = |index: u32| {
                    let turns = f64::from(index) / f64::from(STEPS);
                    let (point, ahead) = track.at((length - calm) * turns / waves);
                    step(
                        point,
                        left_of(ahead),
                        AMPLITUDE * self.scale * (turns * std::f64::consts::TAU).sin(),
                    )
                };
                strokes.push(
                    (0..=waves as u32 * STEPS)
                        .map(crest)
                        .chain([track.at(length).0])
                        .collect(),
                );
            }
        }
    }
}
