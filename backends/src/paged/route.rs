//! Joins strokes, and orders them so that the pen spends little time in the air.

use crate::curve::{Point, distance};

/// At least one point, in millimetres.
pub(super) type Stroke = Vec<Point>;

/// Ends that are this near count as touching. It is far less than the width of any pen.
const TOUCHING: f64 = 0.051;
/// How many strokes ahead to look for a stretch that is better drawn backward.
const WINDOW: usize = 60;
const ROUNDS: usize = 3;
/// How many ends to look at in one cell. It keeps a heap of strokes on one spot from taking quadratic time.
const MAX_IN_CELL: usize = 100;

pub(super) fn plan(strokes: Vec<Stroke>, start: Point) -> Vec<Stroke> {
    let mut strokes = nearest_first(joined(strokes), start);
    untangle(&mut strokes);
    strokes.iter_mut().for_each(straighten);
    strokes
}

/// The strokes that are not yet taken, by where they end.
struct Pool {
    strokes: Vec<Stroke>,
    left: usize,
    corner: Point,
    cell_size: f64,
    shape: [usize; 2],
    /// Each end, with its stroke and whether it is the last point.
    cells: Vec<Vec<(Point, usize, bool)>>,
}

impl Pool {
    fn new(strokes: Vec<Stroke>) -> Self {
        let ends = || {
            strokes.iter().enumerate().flat_map(|(index, stroke)| {
                [
                    (stroke[0], index, false),
                    (stroke[stroke.len() - 1], index, true),
                ]
            })
        };
        let bounds = crate::em::Rect::around(ends().map(|end| end.0));
        let (size, count) = (
            [bounds.width().0, bounds.height().0],
            strokes.len().max(1) as f64,
        );
        let cell_size = (size[0] * size[1] / count)
            .sqrt()
            .max(size[0].max(size[1]) / count)
            .max(TOUCHING);
        let shape = size.map(|side| (side / cell_size) as usize + 1);
        let mut pool = Self {
            strokes: Vec::new(),
            left: strokes.len(),
            corner: [bounds.left.0, bounds.bottom.0],
            cell_size,
            shape,
            cells: vec![Vec::new(); shape[0] * shape[1]],
        };
        for end in ends() {
            let [column, row] = pool.cell_of(end.0);
            pool.cells[row * shape[0] + column].push(end);
        }
        Self { strokes, ..pool }
    }

    fn cell_of(&self, point: Point) -> [usize; 2] {
        [0, 1].map(|axis| {
            (((point[axis] - self.corner[axis]) / self.cell_size) as usize)
                .min(self.shape[axis] - 1)
        })
    }

    fn take(&mut self, index: usize) -> Option<Stroke> {
        let stroke =
            Some(std::mem::take(&mut self.strokes[index])).filter(|stroke| !stroke.is_empty())?;
        self.left -= 1;
        Some(stroke)
    }

    /// Takes the stroke with the end nearest to `point`, turned to start there.
    fn take_nearest(&mut self, point: Point, within: f64) -> Option<Stroke> {
        let ([column, row], [columns, rows]) = (self.cell_of(point), self.shape);
        let mut best = (within, None);
        for ring in 0..if self.left == 0 { 0 } else { columns.max(rows) } {
            if (ring as f64 - 1.0) * self.cell_size > best.0 {
                break;
            }
            for y in row.saturating_sub(ring)..rows.min(row + ring + 1) {
                let sides = [
                    column.checked_sub(ring),
                    Some(column + ring).filter(|&x| x < columns),
                ];
                let whole = column.saturating_sub(ring)..columns.min(column + ring + 1);
                let (whole, sides) = if y.abs_diff(row) == ring {
                    (whole, [None; 2])
                } else {
                    (0..0, sides)
                };
                for x in whole.chain(sides.into_iter().flatten()) {
                    let cell = &mut self.cells[y * columns + x];
                    for place in (cell.len().saturating_sub(MAX_IN_CELL)..cell.len()).rev() {
                        let (end, index, is_last) = cell[place];
                        if self.strokes[index].is_empty() {
                            cell.swap_remove(place);
                        } else if distance(point, end) <= best.0 {
                            best = (distance(point, end), Some((index, is_last)));
                        }
                    }
                }
            }
        }
        let (index, is_last) = best.1?;
        let mut stroke = self.take(index)?;
        if is_last {
            stroke.reverse();
        }
        Some(stroke)
    }
}

fn joined(strokes: Vec<Stroke>) -> Vec<Stroke> {
    let (count, mut pool) = (strokes.len(), Pool::new(strokes));
    let chain = |index| {
        let mut chain = pool.take(index)?;
        for _ in ["end", "start"] {
            while let Some(next) = pool.take_nearest(chain[chain.len() - 1], TOUCHING) {
                chain.extend(next);
            }
            chain.reverse();
        }
        Some(chain)
    };
    (0..count).filter_map(chain).collect()
}

fn nearest_first(strokes: Vec<Stroke>, mut at: Point) -> Vec<Stroke> {
    let (mut pool, mut ordered) = (Pool::new(strokes), Vec::new());
    // A search of a crowded cell may meet only ends that are taken, but it clears them.
    while pool.left > 0 {
        let stroke = pool.take_nearest(at, f64::INFINITY);
        at = stroke
            .as_ref()
            .map_or(at, |stroke| stroke[stroke.len() - 1]);
        ordered.extend(stroke);
    }
    ordered
}

/// Reverses each stretch of strokes for which that shortens the way: the 2-opt heuristic.
fn untangle(strokes: &mut [Stroke]) {
    let mut ends: Vec<_> = strokes
        .iter()
        .map(|stroke| [stroke[0], stroke[stroke.len() - 1]])
        .collect();
    for first in std::iter::repeat_n(1..strokes.len(), ROUNDS).flatten() {
        for last in first..strokes.len().min(first + WINDOW) {
            let (before, start, end) = (ends[first - 1][1], ends[first][0], ends[last][1]);
            let onward = |from| {
                ends.get(last + 1)
                    .map_or(0.0, |next| distance(from, next[0]))
            };
            if distance(before, end) + onward(start) + 1e-9 < distance(before, start) + onward(end)
            {
                ends[first..=last].reverse();
                ends[first..=last]
                    .iter_mut()
                    .for_each(|pair| pair.reverse());
                strokes[first..=last].reverse();
                strokes[first..=last]
                    .iter_mut()
                    .for_each(|stroke| stroke.reverse());
            }
        }
    }
}

/// Drops each point that lies on the way from the one before it to the one after it.
pub(super) fn straighten(stroke: &mut Stroke) {
    let mut kept: Stroke = Vec::with_capacity(stroke.len());
    for &point in &*stroke {
        if let [.., before, middle] = kept[..]
            && distance(before, middle) + distance(middle, point) < distance(before, point) + 1e-9
        {
            kept.pop();
        }
        kept.push(point);
    }
    *stroke = kept;
}

#[cfg(test)]
mod tests {
    use super::*;

    fn level(from: f64, to: f64) -> Stroke {
        vec![[from, 0.0], [to, 0.0]]
    }

    #[test]
    fn the_nearest_stroke_comes_next() {
        let planned = plan(
            vec![level(0.0, 10.0), level(200.0, 210.0), level(30.0, 20.0)],
            [0.0; 2],
        );
        assert_eq!(
            planned,
            [level(0.0, 10.0), level(20.0, 30.0), level(200.0, 210.0)]
        );
    }

    #[test]
    fn strokes_that_continue_each_other_become_one_line() {
        assert_eq!(
            plan(
                vec![level(10.0, 20.0), level(10.0, 0.0), level(20.0, 25.0)],
                [0.0; 2]
            ),
            [level(0.0, 25.0)]
        );
    }
}
