//! Frames round the cells of a diagram.

use mathc_ir::diagram::{Arrow, Border, Shape, Tip};

use super::Board;
use super::shaft::Pen;
use super::track::{Track, at_angle};
use crate::curve::Point;
use crate::em::{Em, Rect};

/// In em.
const CORNER_RADIUS: f64 = 0.4;
const CHORDS_OF_CORNER: u32 = 10;

/// The room that `border` takes round `content`. An oval that is nearly a circle is made one.
pub(super) fn enclosing(border: &Border, content: Rect, margin: Em) -> Rect {
    let rect = content.grown(margin);
    let (width, height) = (rect.width(), rect.height());
    if border.shape != Shape::Round || width > height * 2.0 {
        return rect;
    }
    let [across, up] = [width, height].map(|side| (width.max(height) - side) / 2.0);
    Rect {
        left: rect.left - across,
        right: rect.right + across,
        bottom: rect.bottom - up,
        top: rect.top + up,
    }
}

impl Board<'_> {
    /// The lines of `border`.
    pub(super) fn border(&self, border: &Border, pen: &Pen) -> Vec<Vec<Point>> {
        let [first, last] = border.corners.map(|cell| self.spot(cell).rect);
        // The spot of a single cell has room for its frame already.
        let rect = match border.corners[0] == border.corners[1] {
            true => first,
            false => enclosing(border, first.union(last), self.cx.length(border.margin)),
        };
        let most = rect.width().0.min(rect.height().0) / 2.0;
        let radius = match border.shape {
            Shape::Rectangle => 0.0,
            Shape::Rounded => most.min(CORNER_RADIUS * self.scale),
            Shape::Round => most,
        };

        let line = Arrow {
            pattern: border.pattern,
            tips: [Tip::None; 2],
            ..Arrow::at([0; 2], Default::default())
        };
        let gaps = (0..border.lines).map(|index| f64::from(index) * 0.2 * self.scale);
        let outlines = gaps.map(|gap| outline(rect.grown(Em(-gap)), (radius - gap).max(0.0)));
        outlines
            .flat_map(|points| pen.strokes(&line, &Track::new(points), Vec::new()))
            .collect()
    }
}

/// The way round `rect`, with corners of this `radius`.
fn outline(rect: Rect, radius: f64) -> Vec<Point> {
    let inner = rect.grown(Em(-radius));
    let centers = [
        [inner.right, inner.top],
        [inner.left, inner.top],
        [inner.left, inner.bottom],
        [inner.right, inner.bottom],
    ];
    let chords = if radius > 0.0 { CHORDS_OF_CORNER } else { 0 };
    let mut points = Vec::new();
    for (quarter, [x, y]) in (0..).zip(centers) {
        for step in 0..=chords {
            let [across, up] = at_angle(
                90.0 * (f64::from(quarter) + f64::from(step) / f64::from(CHORDS_OF_CORNER)),
            );
            points.push([x.0 + radius * across, y.0 + radius * up]);
        }
    }
    points.push(points[0]);
    points
}
