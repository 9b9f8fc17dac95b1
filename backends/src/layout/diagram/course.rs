//! The line that an arrow follows.

use mathc_ir::diagram::{Anchor, Arrow, Way};

use super::Board;
use super::track::{Track, at_angle, direction, left_of, shares_within, step};
use crate::curve::{Point, between, distance, flatten, quadratic};
use crate::em::Rect;

const CHORDS: u32 = 24;
/// TikZ's: with it, a bend of 45 degrees is nearly an arc of a circle.
const CONTROL_DISTANCE: f64 = 0.3915;
const TURN_RADIUS: f64 = 1.0;
const TWO_CELL_LENGTH: f64 = 1.0;
/// Cells that touch still get this much of an arrow.
const SHORTEST: f64 = 0.4;

/// What an arrow aims at, and keeps out of.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub center: Point,
    pub rect: Rect,
}

impl Spot {
    /// The point of its edge in `direction`.
    fn edge(self, direction: Point) -> Point {
        step(
            self.center,
            direction,
            shares_within(self.center, step(self.center, direction, 1.0), self.rect)
                .map_or(0.0, |shares| shares[1]),
        )
    }
}

pub(super) struct Course {
    /// The whole way.
    pub track: Track,
    /// Where it leaves its start and meets its end.
    pub shaft: [f64; 2],
    /// The cells that it passes under.
    pub obstacles: Vec<Rect>,
}

fn curve(points: [Point; 4]) -> Vec<Point> {
    [points[0]]
        .into_iter()
        .chain(flatten(points, CHORDS))
        .collect()
}

impl Board<'_> {
    /// The point of `spot` that `anchor` names.
    pub(super) fn anchored(&self, spot: Spot, anchor: Anchor) -> Spot {
        let Spot { center, rect } = spot;
        let edges = [[rect.left, rect.right], [rect.bottom, rect.top]];
        let center = [0, 1].map(|axis| {
            let edge = edges[axis][usize::from(anchor.side[axis] > 0.0)].0;
            center[axis]
                + anchor.side[axis].abs() * (edge - center[axis])
                + self.length(anchor.shift[axis])
        });
        Spot {
            center,
            rect: Rect::around(std::iter::once(center)),
        }
    }

    pub(super) fn course(&self, arrow: &Arrow<'_>, [from, to]: [Spot; 2]) -> Course {
        let ahead = direction(from.center, to.center);
        let middle = between(from.center, to.center, 0.5);
        let mut obstacles = Vec::new();
        let from_edges = |angles: [f64; 2], looseness: f64, reach: f64| {
            let [out, into] = angles.map(at_angle);
            let (start, end) = (from.edge(out), to.edge(into));
            let reach = reach.max(distance(start, end) * CONTROL_DISTANCE * looseness);
            curve([start, step(start, out, reach), step(end, into, reach), end])
        };
        let (points, needs_clipping) = match arrow.way {
            Way::Straight => (vec![from.center, to.center], true),
            Way::Bowed(height) => (
                curve(quadratic(
                    from.center,
                    step(middle, left_of(ahead), 2.0 * self.length(height)),
                    to.center,
                )),
                true,
            ),
            Way::Bent(angle, looseness) => {
                let heading = ahead[1].atan2(ahead[0]).to_degrees();
                (
                    from_edges([heading + angle, heading + 180.0 - angle], looseness, 0.0),
                    false,
                )
            }
            Way::Directed {
                angles,
                looseness,
                reach,
            } => (from_edges(angles, looseness, self.length(reach)), false),
            Way::Through(cells) => {
                let spots: Vec<_> = cells.iter().map(|&cell| self.spot(cell)).collect();
                obstacles.extend(spots.iter().map(|spot| spot.rect));
                (
                    [from]
                        .iter()
                        .chain(&spots)
                        .chain([&to])
                        .map(|spot| spot.center)
                        .collect(),
                    true,
                )
            }
            Way::Turning(turns) => (self.turning(turns, from, to), true),
            Way::Across(offset) => {
                let center = step(middle, left_of(ahead), self.length(offset));
                (
                    [0.5, -0.5]
                        .map(|share| {
                            step(center, left_of(ahead), share * TWO_CELL_LENGTH * self.scale)
                        })
                        .to_vec(),
                    false,
                )
            }
        };
        let track = Track::new(points);
        let mut shaft = [0.0, track.length()];
        if needs_clipping {
            shaft = [
                track.within(from.rect).first().map_or(0.0, |own| own[1]),
                track.within(to.rect).last().map_or(shaft[1], |own| own[0]),
            ];
        }
        if shaft[1] - shaft[0] < SHORTEST * self.scale {
            shaft = [-0.5, 0.5]
                .map(|share| (shaft[0] + shaft[1]) / 2.0 + share * SHORTEST * self.scale);
        }
        Course {
            track,
            shaft,
            obstacles,
        }
    }

    /// Each line goes on until its cell is at its side, but far enough to make the turn.
    fn turning(&self, turns: &[(f64, [i32; 2])], from: Spot, to: Spot) -> Vec<Point> {
        let radius = TURN_RADIUS * self.scale;
        let mut corners = vec![from.center];
        for (index, &(angle, cell)) in turns.iter().enumerate() {
            let (at, ahead, target) = (corners[index], at_angle(angle), self.spot(cell).center);
            let least = if index == 0 {
                distance(at, from.edge(ahead)) + radius
            } else {
                2.0 * radius
            };
            corners.push(step(
                at,
                ahead,
                least.max((target[0] - at[0]) * ahead[0] + (target[1] - at[1]) * ahead[1]),
            ));
        }
        corners.push(to.center);
        let rounded = corners
            .array_windows()
            .flat_map(|&[before, corner, after]| {
                let [start, end] = [before, after].map(|other| {
                    step(
                        corner,
                        direction(corner, other),
                        radius.min(distance(corner, other) / 2.0),
                    )
                });
                [start]
                    .into_iter()
                    .chain(flatten(quadratic(start, corner, end), CHORDS / 4))
            });
        [from.center]
            .into_iter()
            .chain(rounded)
            .chain([to.center])
            .collect()
    }
}
