//! The result of layout: boxes with ink at fixed places.

use std::sync::Arc;

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::{Align, Color};

use crate::curve::{Point, turned};
use crate::em::{Em, Rect};
use crate::font::{Glyph, Outline};

/// One of TeX's boxes. Its origin is at the left, on the baseline, and y runs upward.
///
/// The three sizes are the room it takes. Its ink may reach beyond them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Frame<'a> {
    pub width: Em,
    pub height: Em,
    pub depth: Em,
    content: Content<'a>,
}

#[derive(Clone, Copy, Default)]
enum Content<'a> {
    #[default]
    Nothing,
    Ink(Ink<'a>, Option<Color>),
    Frames(&'a [(Em, Em, Frame<'a>)]),
    /// A frame flipped left to right, within its width.
    Mirrored(&'a Frame<'a>),
    Marks(&'a [Mark<'a>]),
}

/// Something drawn.
#[derive(Clone, Copy)]
pub(crate) enum Ink<'a> {
    /// A glyph, at a multiple of the formula's font size.
    Glyph(&'a Arc<Outline>, f64),
    /// A filled rectangle, to the right of its origin and above it.
    Rule { width: Em, height: Em },
    /// A stroke through these points.
    Path { points: &'a [Point], thickness: Em },
}

/// Ink at its place in the whole formula.
#[derive(Clone, Copy)]
pub(crate) struct Mark<'a> {
    pub x: Em,
    pub y: Em,
    pub ink: Ink<'a>,
    pub color: Option<Color>,
    /// Whether a glyph or a path is flipped about its origin, left to right.
    pub mirrored: bool,
    /// By how many radians it is then turned.
    pub angle: f32,
}

impl Mark<'_> {
    pub fn bounds(&self) -> Rect {
        let (ink, scale) = match self.ink {
            Ink::Glyph(outline, scale) => (outline.ink, scale),
            Ink::Path { points, thickness } => (
                Rect::around(points.iter().copied()).grown(thickness / 2.0),
                1.0,
            ),
            Ink::Rule { width, height } => (
                Rect {
                    right: width,
                    top: height,
                    ..Rect::default()
                },
                1.0,
            ),
        };
        if self.angle != 0.0 {
            let corners = [ink.left.0, ink.right.0]
                .into_iter()
                .flat_map(|x| [[x, ink.bottom.0], [x, ink.top.0]]);
            return Rect::around(corners.map(|corner| self.place(corner)));
        }
        let ink = if self.mirrored {
            Rect {
                left: -ink.right,
                right: -ink.left,
                ..ink
            }
        } else {
            ink
        };
        ink.placed(scale, self.x, self.y)
    }

    /// Where a point of its glyph or path comes to lie.
    pub fn place(&self, [x, y]: Point) -> Point {
        let scale = if let Ink::Glyph(_, scale) = self.ink {
            scale
        } else {
            1.0
        };
        let [x, y] = turned([if self.mirrored { -x } else { x }, y], self.angle.into());
        [self.x.0 + x * scale, self.y.0 + y * scale]
    }
}

impl<'a> Frame<'a> {
    /// Room with nothing in it.
    pub fn empty(width: Em, height: Em, depth: Em) -> Self {
        Self {
            width,
            height,
            depth,
            content: Content::Nothing,
        }
    }

    pub fn space(width: Em) -> Self {
        Self::empty(width, Em::ZERO, Em::ZERO)
    }

    pub fn glyph(glyph: &'a Glyph, scale: f64, color: Option<Color>) -> Self {
        let content = Content::Ink(Ink::Glyph(&glyph.outline, scale), color);
        Self {
            width: glyph.width * scale,
            height: glyph.height * scale,
            depth: glyph.depth * scale,
            content,
        }
    }

    /// A rectangle that stands on the baseline.
    pub fn rule(width: Em, height: Em, color: Option<Color>) -> Self {
        let is_visible = width > Em::ZERO && height > Em::ZERO;
        let content = if is_visible {
            Content::Ink(Ink::Rule { width, height }, color)
        } else {
            Content::Nothing
        };
        Self {
            width,
            height,
            depth: Em::ZERO,
            content,
        }
    }

    /// A stroke that takes no room.
    pub fn path(points: &'a [Point], thickness: Em, color: Option<Color>) -> Self {
        Self {
            content: Content::Ink(Ink::Path { points, thickness }, color),
            ..Self::default()
        }
    }

    pub fn mirrored(self, arena: &'a Bump) -> Self {
        Self {
            content: Content::Mirrored(arena.alloc(self)),
            ..self
        }
    }

    /// This frame turned about its middle by `angle` radians, in a box that holds its corners.
    pub fn turned(self, angle: f64, arena: &'a Bump) -> Self {
        if angle.abs() < 1e-6 {
            return self;
        }
        let (middle, (sin, cos)) = (
            [self.width.0 / 2.0, (self.height - self.depth).0 / 2.0],
            angle.sin_cos(),
        );
        let (width, extent) = (
            self.width * cos.abs() + self.extent() * sin.abs(),
            self.width * sin.abs() + self.extent() * cos.abs(),
        );
        let turn = |mut mark: Mark<'a>| {
            if let Ink::Rule {
                width: Em(width),
                height: Em(height),
            } = mark.ink
            {
                let points = if width > height {
                    [[0.0, height / 2.0], [width, height / 2.0]]
                } else {
                    [[width / 2.0, 0.0], [width / 2.0, height]]
                };
                mark.ink = Ink::Path {
                    points: arena.alloc(points),
                    thickness: Em(width.min(height)),
                };
            }
            let [x, y] = turned([mark.x.0 - middle[0], mark.y.0 - middle[1]], angle);
            Mark {
                x: Em(x) + width / 2.0,
                y: Em(y),
                angle: mark.angle + angle as f32,
                ..mark
            }
        };
        Self {
            width,
            height: extent / 2.0,
            depth: extent / 2.0,
            content: Content::Marks(
                arena.alloc_slice_fill_iter(self.marks().into_iter().map(turn)),
            ),
        }
    }

    /// The height and the depth together.
    pub fn extent(&self) -> Em {
        self.height + self.depth
    }

    pub fn with_width(self, width: Em) -> Self {
        Self { width, ..self }
    }

    /// This frame with its height and depth set, whatever it holds.
    pub fn with_extent(self, height: Em, depth: Em) -> Self {
        Self {
            height,
            depth,
            ..self
        }
    }

    /// This frame, at least as high and as deep as given.
    pub fn at_least(self, height: Em, depth: Em) -> Self {
        self.with_extent(self.height.max(height), self.depth.max(depth))
    }

    /// How far to raise this frame so that its middle is on `axis`.
    pub fn rise_to(&self, axis: Em) -> Em {
        axis - (self.height - self.depth) / 2.0
    }

    /// Where this frame starts when it is aligned in `width`.
    pub fn offset_in(&self, width: Em, align: Align) -> Em {
        match align {
            Align::Left => Em::ZERO,
            Align::Center => (width - self.width) / 2.0,
            Align::Right => width - self.width,
        }
    }

    /// A rectangle that holds both this box and `marks`, which are its ink.
    pub fn bounds(&self, marks: &[Mark<'_>]) -> Rect {
        let own = Rect {
            left: Em::ZERO,
            right: self.width.max(Em::ZERO),
            bottom: -self.depth,
            top: self.height,
        };
        marks
            .iter()
            .fold(own, |bounds, mark| bounds.union(mark.bounds()))
    }

    /// All the ink, in the order it is painted.
    pub fn marks(&self) -> std::vec::Vec<Mark<'a>> {
        let mut marks = std::vec::Vec::with_capacity(32);
        self.push_marks(Em::ZERO, Em::ZERO, &mut marks);
        marks
    }

    fn push_marks(&self, x: Em, y: Em, marks: &mut std::vec::Vec<Mark<'a>>) {
        match self.content {
            Content::Nothing => {}
            Content::Ink(ink, color) => marks.push(Mark {
                x,
                y,
                ink,
                color,
                mirrored: false,
                angle: 0.0,
            }),
            Content::Marks(own) => marks.extend(own.iter().map(|mark| Mark {
                x: mark.x + x,
                y: mark.y + y,
                ..*mark
            })),
            Content::Mirrored(frame) => {
                let start = marks.len();
                frame.push_marks(Em::ZERO, y, marks);
                for mark in &mut marks[start..] {
                    mark.x = x + frame.width - mark.x;
                    match &mut mark.ink {
                        Ink::Glyph(..) | Ink::Path { .. } => {
                            (mark.mirrored, mark.angle) = (!mark.mirrored, -mark.angle)
                        }
                        Ink::Rule { width, .. } => mark.x -= *width,
                    }
                }
            }
            Content::Frames(frames) => frames
                .iter()
                .for_each(|(dx, dy, frame)| frame.push_marks(x + *dx, y + *dy, marks)),
        }
    }
}

/// A frame in the making. It grows up and down to hold what is put on it.
pub(super) struct Canvas<'a> {
    /// Where the next frame is appended, and so the width so far.
    pub width: Em,
    height: Em,
    depth: Em,
    frames: Vec<'a, (Em, Em, Frame<'a>)>,
}

impl<'a> Canvas<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        Self {
            width: Em::ZERO,
            height: Em::ZERO,
            depth: Em::ZERO,
            frames: Vec::new_in(arena),
        }
    }

    /// Makes room for `count` frames, since an arena cannot reuse what a growing list leaves behind.
    pub fn reserve(&mut self, count: usize) {
        self.frames.reserve_exact(count);
    }

    /// Puts `frame` with its origin at `x`, `y`. The width stays as it is.
    pub fn put(&mut self, x: Em, y: Em, frame: Frame<'a>) -> &mut Self {
        self.height = self.height.max(frame.height + y);
        self.depth = self.depth.max(frame.depth - y);
        if !matches!(frame.content, Content::Nothing) {
            self.frames.push((x, y, frame));
        }
        self
    }

    /// Appends `frame`, raised by `y`.
    pub fn append_raised(&mut self, y: Em, frame: Frame<'a>) -> &mut Self {
        self.put(self.width, y, frame).skip(frame.width)
    }

    pub fn append(&mut self, frame: Frame<'a>) -> &mut Self {
        self.append_raised(Em::ZERO, frame)
    }

    pub fn skip(&mut self, width: Em) -> &mut Self {
        self.width += width;
        self
    }

    pub fn finish(&mut self) -> Frame<'a> {
        let arena = self.frames.bump();
        let content = match self.frames[..] {
            [] => Content::Nothing,
            [(Em::ZERO, Em::ZERO, only)] => only.content,
            _ => Content::Frames(
                std::mem::replace(&mut self.frames, Vec::new_in(arena)).into_bump_slice(),
            ),
        };
        Frame {
            width: self.width,
            height: self.height,
            depth: self.depth,
            content,
        }
    }
}
