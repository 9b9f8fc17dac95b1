//! Commutative diagrams: the grid, the labels, and the gaps that arrows leave.

mod border;
mod course;
mod shaft;
mod track;

use std::collections::HashMap;

use mathc_ir::Length;
use mathc_ir::command::Style;
use mathc_ir::diagram::{
    Arrow, Border, Cell, Diagram, End, Flank, Label, Placement, Position, Sizing, Way,
};

use self::course::{Course, Spot};
use self::shaft::Pen;
use self::track::{Track, at_angle, left_of, step};
use super::Frame;
use super::context::Context;
use super::list::layout_list;
use crate::curve::Point;
use crate::em::{Em, Rect};

/// In em: round a label, and on either side of an arrow that crosses over.
const LABEL_MARGIN: f64 = 0.24;
const CLEARANCE: f64 = 0.3;
/// How many earlier arrows one may cross over. It keeps the work linear.
const MAX_CROSSED: usize = 200;
/// How many cells beyond the grid an arrow may reach.
const MAX_BEYOND: i32 = 20;

/// The cells in their places.
struct Board<'a> {
    cx: Context<'a>,
    scale: f64,
    frames: Vec<Vec<Frame<'a>>>,
    /// The middle of each column, and the axis of each row, which is counted downward.
    centers: [Vec<f64>; 2],
    gaps: Point,
    margins: Point,
    /// The direction of the rows.
    along: Point,
    /// The frames that enclose single cells.
    borders: HashMap<Cell, Border>,
}

pub(super) fn layout_diagram<'a>(cx: Context<'a>, diagram: &Diagram<'a>) -> Frame<'a> {
    let inner = cx.formula(diagram.grid.style);
    let labels: Vec<Vec<_>> = diagram
        .arrows
        .iter()
        .map(|arrow| {
            arrow
                .labels
                .iter()
                .map(|label| layout_label(inner, arrow, label))
                .collect()
        })
        .collect();
    let board = Board::new(inner, diagram, &labels);
    let (mut canvas, mut bounds) = (cx.canvas(), Vec::new());
    for (row, frames) in (0..).zip(&board.frames) {
        for (column, &frame) in (0..).zip(frames) {
            let Spot {
                center: [x, y],
                rect,
            } = board.spot([column, row]);
            canvas.put(
                Em(x) - frame.width / 2.0,
                Em(y) - inner.constants().axis_height,
                frame,
            );
            bounds.push(rect);
        }
    }
    let mut routed = Vec::<Routed>::with_capacity(diagram.arrows.len());
    for (arrow, frames) in diagram.arrows.iter().zip(labels) {
        let (own, placed) = board.route(arrow, frames, &routed);
        for (spot, frame) in own
            .labels
            .iter()
            .zip(placed)
            .filter(|(_, frame)| frame.width > Em::ZERO)
        {
            canvas.put(
                Em(spot.center[0]) - frame.width / 2.0,
                Em(spot.center[1]) + frame.rise_to(Em::ZERO),
                frame,
            );
            bounds.push(spot.rect);
        }
        for earlier in
            routed
                .iter_mut()
                .rev()
                .take(if arrow.crosses_over { MAX_CROSSED } else { 0 })
        {
            let places = own
                .track
                .points
                .array_windows()
                .flat_map(|&line| earlier.track.crossings(line, false));
            earlier.gaps.extend(
                places.map(|place| [-1.0, 1.0].map(|side| place + side * CLEARANCE * board.scale)),
            );
        }
        routed.push(own);
    }
    let sign = inner.glyphs().math_glyph('→', inner.size());
    let pen = Pen {
        scale: board.scale,
        barb: sign.map_or(0.2, |sign| {
            (sign.outline.ink.height().0 * 0.42).clamp(0.18, 0.3)
        }) * board.scale,
    };
    let borders = diagram
        .grid
        .borders
        .iter()
        .map(|border| (board.border(border, &pen), None));
    let arrows = diagram.arrows.iter().zip(routed);
    let arrows = arrows
        .map(|(arrow, Routed { track, gaps, .. })| (pen.strokes(arrow, &track, gaps), arrow.color));
    for (strokes, color) in borders.chain(arrows) {
        for stroke in strokes {
            bounds.push(Rect::around(stroke.iter().copied()));
            canvas.append(Frame::path(
                cx.arena().alloc_slice_copy(&stroke),
                inner.constants().fraction_rule_thickness,
                color.or(cx.color),
            ));
        }
    }
    let bounds = bounds.into_iter().reduce(Rect::union).unwrap_or_default();
    let whole = canvas.finish().with_extent(bounds.top, -bounds.bottom);
    let axis = cx.constants().axis_height;
    let rise = if diagram.grid.is_centered {
        whole.rise_to(axis)
    } else {
        axis
    };
    cx.canvas()
        .put(-bounds.left, rise, whole)
        .skip(bounds.width())
        .finish()
}

fn layout_label<'a>(cx: Context<'a>, arrow: &Arrow<'a>, label: &Label<'a>) -> Frame<'a> {
    let cx = Context {
        color: label.color.or(arrow.color).or(cx.color),
        ..cx
    };
    layout_list(
        cx.in_style(if label.is_large {
            Style::Text
        } else {
            Style::Script
        }),
        label.list,
    )
}

/// An arrow in its place.
struct Routed {
    track: Track,
    gaps: Vec<[f64; 2]>,
    labels: Vec<Spot>,
}

impl<'a> Board<'a> {
    fn new(cx: Context<'a>, diagram: &Diagram<'a>, labels: &[Vec<Frame<'a>>]) -> Self {
        let grid = &diagram.grid;
        let frames: Vec<Vec<_>> = diagram
            .rows
            .iter()
            .map(|row| row.iter().map(|cell| layout_list(cx, cell)).collect())
            .collect();
        let counts = [
            frames.iter().map(Vec::len).max().unwrap_or(0).max(1),
            frames.len().max(1),
        ];
        let [gaps, margins] =
            [grid.gaps, grid.margins].map(|pair| pair.map(|length| cx.length(length).0));
        let mut board = Self {
            cx,
            scale: cx.scale(),
            frames,
            centers: Default::default(),
            gaps,
            margins,
            along: at_angle(grid.rotation),
            borders: grid
                .borders
                .iter()
                .filter(|border| border.corners[0] == border.corners[1])
                .map(|border| (border.corners[0], *border))
                .collect(),
        };

        // How far each column and row reaches before and after its centre.
        let mut reaches = counts.map(|count| vec![[0.0_f64; 2]; count]);
        for (row, frames) in board.frames.iter().enumerate() {
            for column in 0..frames.len() {
                let rect = board.rect_of([column as i32, row as i32]);
                for (reach, own) in [
                    (0, column, [-rect.left, rect.right]),
                    (1, row, [rect.top, -rect.bottom]),
                ]
                .map(|(axis, index, own)| ((axis, index), own))
                {
                    let reach = &mut reaches[reach.0][reach.1];
                    *reach = [reach[0].max(own[0].0), reach[1].max(own[1].0)];
                }
            }
        }
        for (axis, reaches) in reaches.iter_mut().enumerate() {
            let largest = reaches.as_flattened().iter().copied().fold(0.0, f64::max);
            match grid.sizing[axis] {
                Sizing::Own => {}
                Sizing::Uniform => reaches.fill([largest; 2]),
                Sizing::None => reaches.fill([0.0; 2]),
            }
            let mut steps: Vec<_> = reaches
                .array_windows()
                .map(|[first, second]| first[1] + gaps[axis] + second[0])
                .collect();
            for &(index, extra) in grid.extra_gaps[axis] {
                steps
                    .get_mut(index)
                    .into_iter()
                    .for_each(|step| *step += cx.length(extra).0);
            }
            if axis == 0 {
                board.make_room_for_labels(diagram, labels, &mut steps);
            }
            board.centers[axis] = running_sums(steps);
        }
        board
    }

    /// Widens the `steps` between columns until each level arrow between neighbours is as long as its labels.
    fn make_room_for_labels(
        &self,
        diagram: &Diagram<'a>,
        labels: &[Vec<Frame<'a>>],
        steps: &mut [f64],
    ) {
        for (arrow, labels) in diagram
            .arrows
            .iter()
            .zip(labels)
            .filter(|(arrow, _)| arrow.way == Way::Straight && arrow.lines > 0)
        {
            if let [End::Cell(from), End::Cell(to)] = arrow.ends
                && (from[0].abs_diff(to[0]), from[1]) == (1, to[1])
                && let Some(step) = usize::try_from(from[0].min(to[0]))
                    .ok()
                    .and_then(|index| steps.get_mut(index))
            {
                let widest = labels.iter().map(|label| label.width.0).fold(0.0, f64::max);
                let cells: f64 = [from, to]
                    .map(|cell| self.rect_of(cell).right.0)
                    .iter()
                    .sum();
                *step = step.max(if widest > 0.0 {
                    cells + widest + 2.0 * CLEARANCE * self.scale
                } else {
                    0.0
                });
            }
        }
    }

    fn length(&self, length: Length) -> f64 {
        self.cx.length(length).0
    }

    fn frame(&self, [column, row]: Cell) -> Frame<'a> {
        self.frames
            .get(row as usize)
            .and_then(|row| row.get(column as usize))
            .copied()
            .unwrap_or_default()
    }

    /// The room that a cell takes, round the middle of its axis.
    fn rect_of(&self, cell: Cell) -> Rect {
        let frame = self.frame(cell);
        let (axis, [across, up]) = (self.cx.constants().axis_height, self.margins.map(Em));
        let (height, depth) = if frame.extent() == Em::ZERO {
            (axis, -axis)
        } else {
            (frame.height.max(axis), frame.depth)
        };
        let half = frame.width.max(Em::ZERO) / 2.0 + across;
        let rect = Rect {
            left: -half,
            right: half,
            top: height - axis + up,
            bottom: -depth - axis - up,
        };
        self.borders.get(&cell).map_or(rect, |own| {
            border::enclosing(own, rect, self.cx.length(own.margin))
        })
    }

    fn spot(&self, cell: Cell) -> Spot {
        let [x, down] = [0, 1].map(|axis| {
            let nearest = cell[axis].clamp(0, self.centers[axis].len() as i32 - 1);
            let beyond = cell[axis]
                .saturating_sub(nearest)
                .clamp(-MAX_BEYOND, MAX_BEYOND);
            self.centers[axis][nearest as usize]
                + f64::from(beyond) * (self.gaps[axis] + self.scale)
        });
        let center = step(step([0.0; 2], self.along, x), left_of(self.along), -down);
        Spot {
            center,
            rect: self.rect_of(cell).placed(1.0, Em(center[0]), Em(center[1])),
        }
    }

    /// Also gives the frames of its labels, turned as they are to be.
    fn route(
        &self,
        arrow: &Arrow<'a>,
        mut frames: Vec<Frame<'a>>,
        earlier: &[Routed],
    ) -> (Routed, Vec<Frame<'a>>) {
        let ends = arrow.ends.map(|end| match end {
            End::Cell(cell) => self.spot(cell),
            End::Label(arrow, label) => earlier
                .get(arrow)
                .and_then(|arrow| arrow.labels.get(label))
                .copied()
                .unwrap_or(self.spot([0; 2])),
        });
        let ends = [0, 1].map(|end| {
            arrow.anchors[end].map_or(ends[end], |anchor| self.anchored(ends[end], anchor))
        });
        let Course {
            track: whole,
            shaft: [start, end],
            obstacles,
        } = self.course(arrow, ends);
        let shaft = whole.part(start, end).beside(self.length(arrow.shift));
        let length = shaft.length();
        let mut cuts = [(0, 1.0), (1, -1.0)].map(|(index, sign)| {
            arrow.stretch[index] * length + sign * self.length(arrow.shortening[index])
        });
        if cuts[1] - cuts[0] < length / 3.0 {
            cuts = [length / 3.0, 2.0 * length / 3.0];
        }
        let track = shaft.part(cuts[0], cuts[1]);
        let mut gaps: Vec<_> = obstacles
            .into_iter()
            .flat_map(|rect| track.within(rect))
            .collect();
        let place_label = |(label, frame): (&Label<'a>, &mut Frame<'a>)| {
            let place = match label.position {
                Position::Shaft(share, slide) => share * length + self.length(slide),
                // The middle between two centres may be within a wide cell.
                Position::Centers(share) => {
                    let room = (frame.width.0 / 2.0 * shaft.at(0.0).1[0].abs())
                        .max(length / 8.0)
                        .min(length / 2.0);
                    (share * whole.length() - start)
                        .max(room)
                        .min(length - room)
                }
                Position::Crossing(cells) => shaft
                    .crossings(cells.map(|cell| self.spot(cell).center), true)
                    .next()
                    .unwrap_or(length / 2.0),
            };
            let (point, ahead) = shaft.at(place);
            let clearance = self.clearance(*frame, left_of(ahead), label.is_sloped)
                + f64::from(arrow.lines.max(1) - 1) * 0.1 * self.scale;
            // What stands beside an arrow stays readable; what stands on it points along it.
            let is_flipped = ahead[0] < -1e-6 && label.placement != Placement::Upon;
            let slope = if label.is_sloped {
                ahead[1].atan2(ahead[0])
                    + if is_flipped {
                        std::f64::consts::PI
                    } else {
                        0.0
                    }
            } else {
                0.0
            };
            *frame = frame.turned(slope + label.rotation.to_radians(), self.cx.arena());
            let center = match label.placement {
                Placement::Beside(side) => step(
                    point,
                    left_of(ahead),
                    if side == Flank::Left {
                        clearance
                    } else {
                        -clearance
                    },
                ),
                Placement::Within | Placement::Upon => point,
            };
            let center = [0, 1].map(|axis| center[axis] + self.length(label.shift[axis]));
            let [across, up] = [frame.width, frame.extent()].map(|side| side / 2.0);
            let margin = if label.list.is_empty() && label.placement == Placement::Within {
                CLEARANCE
            } else {
                LABEL_MARGIN * 0.75
            };
            let rect = Rect {
                left: -across,
                right: across,
                bottom: -up,
                top: up,
            }
            .grown(Em(margin * self.scale))
            .placed(1.0, Em(center[0]), Em(center[1]));
            gaps.extend(if label.placement == Placement::Within {
                track.within(rect)
            } else {
                Vec::new()
            });
            Spot { center, rect }
        };
        let labels = arrow
            .labels
            .iter()
            .zip(&mut frames)
            .map(place_label)
            .collect();
        (
            Routed {
                track,
                gaps,
                labels,
            },
            frames,
        )
    }

    /// How far in `direction` the middle of a label must be from a line.
    fn clearance(&self, frame: Frame<'a>, direction: Point, is_sloped: bool) -> f64 {
        let [across, up] = if is_sloped {
            [0.0, 1.0]
        } else {
            direction.map(f64::abs)
        };
        (frame.width.0 * across + frame.extent().0 * up) / 2.0 + LABEL_MARGIN * self.scale
    }
}

/// Zero, and then the sum after each of `steps`.
fn running_sums(steps: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let add = |sum: &mut f64, step| {
        *sum += step;
        Some(*sum)
    };
    [0.0].into_iter().chain(steps).scan(0.0, add).collect()
}
