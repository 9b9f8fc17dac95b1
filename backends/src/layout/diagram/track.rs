//! A line through the plane, whose places are known by their distance from its start.

use crate::curve::{Point, between, distance};
use crate::em::Rect;

pub(super) fn step(from: Point, direction: Point, length: f64) -> Point {
    [
        from[0] + direction[0] * length,
        from[1] + direction[1] * length,
    ]
}

/// `direction` turned a quarter to the left.
pub(super) fn left_of([x, y]: Point) -> Point {
    [-y, x]
}

pub(super) fn direction(from: Point, to: Point) -> Point {
    let length = distance(from, to);
    if length > 1e-9 {
        [(to[0] - from[0]) / length, (to[1] - from[1]) / length]
    } else {
        [1.0, 0.0]
    }
}

pub(super) fn at_angle(degrees: f64) -> Point {
    [degrees.to_radians().cos(), degrees.to_radians().sin()]
}

/// The shares of the line through `from` and `to` between which it is in `rect`.
pub(super) fn shares_within(from: Point, to: Point, rect: Rect) -> Option<[f64; 2]> {
    let mut shares = [f64::NEG_INFINITY, f64::INFINITY];
    for (axis, [low, high]) in [[rect.left.0, rect.right.0], [rect.bottom.0, rect.top.0]]
        .into_iter()
        .enumerate()
    {
        let [first, second] = [low, high].map(|edge| (edge - from[axis]) / (to[axis] - from[axis]));
        if (to[axis] - from[axis]).abs() > 1e-12 {
            shares = [
                shares[0].max(first.min(second)),
                shares[1].min(first.max(second)),
            ];
        } else if !(low..=high).contains(&from[axis]) {
            return None;
        }
    }
    (shares[0] <= shares[1]).then_some(shares)
}

#[derive(Clone)]
pub(super) struct Track {
    /// At least two.
    pub points: Vec<Point>,
    /// The place of each.
    places: Vec<f64>,
}

impl Track {
    pub fn new(mut points: Vec<Point>) -> Self {
        points.resize(
            points.len().max(2),
            points.first().copied().unwrap_or_default(),
        );
        Self {
            places: super::running_sums(
                points.array_windows().map(|&[from, to]| distance(from, to)),
            ),
            points,
        }
    }

    pub fn length(&self) -> f64 {
        self.places[self.places.len() - 1]
    }

    /// The point at `place`, and the direction there. Beyond its ends, it goes straight on.
    pub fn at(&self, place: f64) -> (Point, Point) {
        let index = self
            .places
            .partition_point(|&own| own <= place)
            .clamp(1, self.points.len() - 1)
            - 1;
        let direction = direction(self.points[index], self.points[index + 1]);
        (
            step(self.points[index], direction, place - self.places[index]),
            direction,
        )
    }

    pub fn part(&self, from: f64, to: f64) -> Self {
        let inner = self.places.partition_point(|&place| place <= from + 1e-6)
            ..self.places.partition_point(|&place| place < to - 1e-6);
        let inner = self.points.get(inner).unwrap_or_default().iter().copied();
        Self::new(
            [self.at(from).0]
                .into_iter()
                .chain(inner)
                .chain([self.at(to).0])
                .collect(),
        )
    }

    /// Moved to its left by `offset`.
    pub fn beside(&self, offset: f64) -> Self {
        let last = self.points.len() - 1;
        let moved = |index: usize| {
            step(
                self.points[index],
                left_of(direction(
                    self.points[index.max(1) - 1],
                    self.points[last.min(index + 1)],
                )),
                offset,
            )
        };
        Self::new((0..=last).map(moved).collect())
    }

    /// The stretches of it that are in `rect`.
    pub fn within(&self, rect: Rect) -> Vec<[f64; 2]> {
        let mut stretches = Vec::<[f64; 2]>::new();
        for (&[from, to], &[start, end]) in
            self.points.array_windows().zip(self.places.array_windows())
        {
            let Some(shares) =
                shares_within(from, to, rect).filter(|shares| shares[0] <= 1.0 && shares[1] >= 0.0)
            else {
                continue;
            };
            let [enters, leaves] =
                shares.map(|share| start + (end - start) * share.clamp(0.0, 1.0));
            match stretches.last_mut() {
                Some(last) if enters <= last[1] + 1e-9 => last[1] = leaves,
                _ => stretches.push([enters, leaves]),
            }
        }
        stretches
    }

    /// The places at which it crosses the line from `from` to `to`, or if that `is_endless`, through them.
    pub fn crossings(&self, [from, to]: [Point; 2], is_endless: bool) -> impl Iterator<Item = f64> {
        let side = move |point: Point| {
            (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0])
        };
        self.points
            .array_windows()
            .zip(self.places.array_windows())
            .filter_map(move |(&[first, second], &[start, end])| {
                let share = side(first) / (side(first) - side(second));
                let point = between(first, second, share);
                let is_on_line = is_endless
                    || distance(from, point).max(distance(point, to)) <= distance(from, to);
                ((0.0..=1.0).contains(&share) && is_on_line)
                    .then_some(start + (end - start) * share)
            })
    }
}
