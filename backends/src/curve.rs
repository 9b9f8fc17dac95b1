//! Bézier curves as polylines.

pub(crate) type Point = [f64; 2];

/// The cubic curve that is the quadratic one from `from` to `to`.
pub(crate) fn quadratic(from: Point, control: Point, to: Point) -> [Point; 4] {
    [
        from,
        between(from, control, 2.0 / 3.0),
        between(to, control, 2.0 / 3.0),
        to,
    ]
}

/// The point at the share `t` of the way.
pub(crate) fn between(from: Point, to: Point, t: f64) -> Point {
    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * t)
}

pub(crate) fn distance(from: Point, to: Point) -> f64 {
    ((to[0] - from[0]).powi(2) + (to[1] - from[1]).powi(2)).sqrt()
}

pub(crate) fn point_at([a, b, c, d]: [Point; 4], t: f64) -> Point {
    let middle = between(b, c, t);
    between(
        between(between(a, b, t), middle, t),
        between(middle, between(c, d, t), t),
        t,
    )
}

/// The ends of `steps` chords along `curve`, without its start.
pub(crate) fn flatten(curve: [Point; 4], steps: u32) -> impl Iterator<Item = Point> {
    (1..=steps).map(move |step| point_at(curve, f64::from(step) / f64::from(steps)))
}

/// `point` turned about the origin by `angle` radians.
pub(crate) fn turned(point @ [x, y]: Point, angle: f64) -> Point {
    if angle == 0.0 {
        point
    } else {
        [
            x * angle.cos() - y * angle.sin(),
            x * angle.sin() + y * angle.cos(),
        ]
    }
}
