//! Finished lines, which outlive the arena that they were laid out in.

use std::sync::Arc;

use mathc_ir::Color;

use crate::curve::Point;
use crate::em::Em;
use crate::font::Outline;
use crate::layout::{Frame, Ink, Mark};

/// The lines of one block of a document.
#[derive(Debug, Default, PartialEq)]
pub struct Galley {
    pub(crate) lines: Vec<Line>,
    pub(crate) space_after: Em,
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Line {
    /// It is dropped at the top of a page.
    pub space_before: Em,
    pub height: Em,
    pub depth: Em,
    /// Whether a page should not end with it.
    pub keeps_next: bool,
    /// The footnotes that it refers to.
    pub notes: Vec<Line>,
    pub duty: Duty,
    marks: Vec<Kept>,
}

#[derive(Debug, Default, PartialEq)]
pub(crate) enum Duty {
    #[default]
    None,
    /// It starts a heading, whose page the table of contents may show.
    Heading { starts_page: bool },
    /// The table of contents follows it.
    Contents,
}

/// A [`Mark`] that owns its ink.
#[derive(Debug, PartialEq)]
struct Kept {
    x: Em,
    y: Em,
    ink: KeptInk,
    color: Option<Color>,
    mirrored: bool,
    angle: f32,
}

#[derive(Debug, PartialEq)]
enum KeptInk {
    Glyph(Arc<Outline>, f64),
    Rule(Em, Em),
    Path(Box<[Point]>, Em),
}

impl Line {
    /// `frame` at `scale`, starting at `x`.
    pub fn new(frame: Frame<'_>, x: Em, scale: f64) -> Self {
        let keep = |mark: Mark<'_>| {
            let ink = match mark.ink {
                Ink::Glyph(outline, size) => KeptInk::Glyph(Arc::clone(outline), size * scale),
                Ink::Rule { width, height } => KeptInk::Rule(width * scale, height * scale),
                Ink::Path { points, thickness } => KeptInk::Path(
                    points
                        .iter()
                        .map(|point| point.map(|em| em * scale))
                        .collect(),
                    thickness * scale,
                ),
            };
            Kept {
                x: x + mark.x * scale,
                y: mark.y * scale,
                ink,
                color: mark.color,
                mirrored: mark.mirrored,
                angle: mark.angle,
            }
        };
        let mut marks: Vec<_> = frame.marks().into_iter().map(keep).collect();
        marks.shrink_to_fit();
        Self {
            height: frame.height * scale,
            depth: frame.depth * scale,
            marks,
            ..Self::default()
        }
    }

    /// Takes the ink and the notes of `other`, with its baseline at `y`.
    pub fn absorb(&mut self, other: Self, y: Em) {
        self.marks.extend(other.marks.into_iter().map(|kept| Kept {
            y: kept.y + y,
            ..kept
        }));
        self.notes.extend(other.notes);
    }

    pub fn extent(&self) -> Em {
        self.height + self.depth
    }

    /// Its ink, with its origin moved to `x`, `y`.
    pub fn marks(&self, x: Em, y: Em) -> impl Iterator<Item = Mark<'_>> {
        self.marks.iter().map(move |kept| {
            let ink = match &kept.ink {
                KeptInk::Glyph(outline, scale) => Ink::Glyph(outline, *scale),
                &KeptInk::Rule(width, height) => Ink::Rule { width, height },
                KeptInk::Path(points, thickness) => Ink::Path {
                    points,
                    thickness: *thickness,
                },
            };
            Mark {
                x: x + kept.x,
                y: y + kept.y,
                ink,
                color: kept.color,
                mirrored: kept.mirrored,
                angle: kept.angle,
            }
        })
    }
}

/// The room that `lines` take, with the space above each.
pub(crate) fn height_of(lines: &[Line]) -> Em {
    lines
        .iter()
        .map(|line| line.space_before + line.extent())
        .sum()
}
