//! Everything that goes on paper: plots, and pages of SVG.
//!
//! Each block of a document becomes a galley of lines by itself. Those are dealt onto pages, and
//! each page is written as outlines or as strokes.

mod document;
mod formula;
mod pages;
mod paper;
mod pen;
mod plotters;
mod route;
mod sheet;

use std::cell::RefCell;

use bumpalo::Bump;
use mathc_ir::{Code, Diagnostic, Diagnostics, Span};

use self::pages::Page;
use self::paper::INCH;
pub use self::paper::{Device, Distance, Paper};
use self::pen::Pens;
pub use self::pen::Travel;
use self::plotters::Plot;
use self::sheet::Sheet;
use crate::em::{Em, Rect};
use crate::font::Strokes;
use crate::layout::Mark;
use crate::layout::flow::{Line, Stage};
use crate::{Font, FontSize, Svg};

/// The room at the foot of a document's page for its number.
const FOOT: Em = Em(2.2);

/// What the [`Paged`] backend writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    /// SVG of filled outlines.
    Outlines,
    /// SVG of strokes.
    Strokes,
    /// HP-GL.
    Hpgl,
    /// The calls of Calcomp's PLOT routine.
    Calcomp,
}

/// The paper and the plotter.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setup {
    /// A4, unless it is given.
    pub paper: Option<Paper>,
    /// Whether its long side is level.
    pub is_landscape: bool,
    /// What stays blank on each side.
    pub margin: Option<Distance>,
    /// The plotter.
    pub device: Device,
    /// The speed of the pen, in centimetres a second.
    pub speed: Option<u16>,
    /// Whether each page is a file.
    pub separates_pages: bool,
}

/// What there is on paper besides the first file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sheets {
    /// The other files.
    pub later_pages: Vec<String>,
    /// How far the pen moves, if there is one.
    pub travel: Option<Travel>,
}

/// The backend for paper.
#[derive(Clone, Debug, PartialEq)]
pub struct Paged {
    /// What it writes.
    pub medium: Medium,
    /// The size and colour of the type.
    pub svg: Svg,
    /// The paper and the plotter.
    pub setup: Setup,
}

impl Paged {
    /// The size of the type, in millimetres.
    fn em(&self) -> f64 {
        self.svg.font_size.in_millimetres()
    }

    fn stage<'a>(
        &self,
        sheet: Sheet,
        font: &'a Font,
        arena: &'a Bump,
        diagnostics: &'a RefCell<Diagnostics>,
    ) -> Stage<'a> {
        let [width, height] = sheet.room.map(|side| Em(side / self.em()));
        let glyphs = if self.medium == Medium::Outlines {
            font.as_dyn()
        } else {
            &Strokes
        };
        Stage {
            glyphs,
            arena,
            diagnostics,
            points_per_em: self.em() / INCH * 72.27,
            width,
            height: (height - FOOT).max(height / 2.0),
        }
    }

    /// Writes `pages`, each with any `trimmings` of its own.
    fn write_pages(
        &self,
        sheet: Sheet,
        pages: &[Page<'_>],
        name: &str,
        trimmings: &[Vec<(Em, Line)>],
        diagnostics: &mut Diagnostics,
    ) -> (String, Sheets) {
        let em = self.em();
        let (left, top) = (
            Em(sheet.corner[0] / em),
            Em((sheet.corner[1] + sheet.room[1]) / em),
        );
        let marks = |index: usize, drop: Em| -> Vec<Mark<'_>> {
            let more = trimmings
                .get(index)
                .into_iter()
                .flatten()
                .map(|(y, line)| (*y, line));
            pages[index]
                .lines
                .iter()
                .copied()
                .chain(more)
                .flat_map(|(y, line)| line.marks(left, top - y - drop))
                .collect()
        };

        let (mut pens, mut travel) = (Pens::new(self.setup.device.pens()), Travel::default());
        let count = if self.setup.separates_pages {
            1
        } else {
            pages.len()
        };

        // Each file has `count` pages. Those of outlines are one below another in one picture.
        let mut files = (0..pages.len()).step_by(count).map(|first| {
            if self.medium == Medium::Outlines {
                let [right, height] = sheet.size.map(|side| Em(side / em));
                let all: Vec<_> = (0..count)
                    .flat_map(|later| marks(first + later, height * later as f64))
                    .collect();
                let view = Rect {
                    left: Em::ZERO,
                    right,
                    top: height,
                    bottom: height - height * count as f64,
                };
                return Svg {
                    font_size: FontSize {
                        amount: em,
                        unit: "mm",
                    },
                    ..self.svg.clone()
                }
                .write_sheet(&all, view, name);
            }

            let mut plot = Plot::new(self, sheet, count, name);
            for index in first..first + count {
                let layers = pen::plot(
                    &marks(index, Em::ZERO),
                    em,
                    [0.0, sheet.size[1]],
                    &mut pens,
                    &mut travel,
                );
                plot.add_page(&layers, &pens.colors);
            }
            plot.finish()
        });
        let (text, later_pages) = (files.next().unwrap_or_default(), files.collect());

        if pens.has_run_out && self.medium != Medium::Calcomp {
            let message = format!(
                "there are more colours than the {} pens of the plotter",
                pens.colors.len()
            );
            diagnostics.push(
                Diagnostic::warning(Code::TooManyColors, Span::default(), message)
                    .note("each of the others is drawn in the nearest"),
            );
        }
        (
            text,
            Sheets {
                later_pages,
                travel: (self.medium != Medium::Outlines).then_some(travel),
            },
        )
    }
}
