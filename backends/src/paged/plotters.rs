//! Writes strokes as HP-GL, as Calcomp's calls, and as SVG.

use mathc_ir::Color;

use super::paper::INCH;
use super::route::{Stroke, straighten};
use super::sheet::Sheet;
use super::{Medium, Paged};
use crate::curve::Point;
use crate::markup::Markup;

/// With these, a command stays within 255 bytes, the smallest buffer that plotters have.
const POINTS_PER_COMMAND: usize = 15;
/// The blank paper between two pages on a drum, in inches.
const DRUM_GAP: f64 = 1.0;
/// The width that a preview gives the pen, in em.
const PEN_WIDTH: f64 = 0.045;

/// A file in the making.
pub(super) struct Plot<'p> {
    paged: &'p Paged,
    sheet: Sheet,
    out: Markup,
    pages: usize,
}

/// `stroke` on a grid. One that shrinks to a point is still drawn, from there to there.
fn rounded(stroke: &Stroke, round: impl Fn(Point) -> [i64; 2]) -> Vec<[i64; 2]> {
    let mut points: Stroke = stroke
        .iter()
        .map(|&point| round(point).map(|steps| steps as f64))
        .collect();
    straighten(&mut points);
    points.resize(points.len().max(2), points[0]);
    points
        .into_iter()
        .map(|point| point.map(|steps| steps as i64))
        .collect()
}

impl<'p> Plot<'p> {
    /// Starts a file of `count` pages.
    pub fn new(paged: &'p Paged, sheet: Sheet, count: usize, name: &str) -> Self {
        let mut out = Markup::default();
        match paged.medium {
            Medium::Hpgl => {
                out.raw("IN;\n");
                paged
                    .setup
                    .speed
                    .into_iter()
                    .for_each(|speed| _ = out.raw("VS").integer(speed).raw(";\n"));
                out.raw("PA;\n");
            }
            Medium::Calcomp => {}
            _ => {
                let (width, height) = (sheet.size[0], sheet.size[1] * count as f64);
                out.raw(r#"<svg xmlns="http://www.w3.org/2000/svg" width=""#)
                    .decimal(width)
                    .raw(r#"mm" height=""#)
                    .decimal(height);
                out.raw(r#"mm" viewBox="0 0 "#)
                    .decimal(width)
                    .raw(" ")
                    .decimal(height);
                out.raw(r#"" fill="none" stroke-linecap="round" stroke-linejoin="round" stroke-width=""#)
                    .decimal(paged.em() * PEN_WIDTH);
                out.raw(r#"" role="img" aria-label=""#)
                    .text(name)
                    .raw("\">\n");
            }
        }
        Self {
            paged,
            sheet,
            out,
            pages: 0,
        }
    }

    pub fn add_page(&mut self, layers: &[Vec<Stroke>], colors: &[Color]) {
        match self.paged.medium {
            Medium::Hpgl if self.pages > 0 => _ = self.out.raw("PU;\nSP0;\nPG;\n"),
            Medium::Calcomp if self.pages > 0 => self.call(
                [
                    ((self.sheet.size[0] / INCH + DRUM_GAP) * 100.0).ceil() as i64,
                    0,
                ],
                "-3",
            ),
            _ => {}
        }
        for (pen, strokes) in layers
            .iter()
            .enumerate()
            .filter(|(_, strokes)| !strokes.is_empty())
        {
            match self.paged.medium {
                Medium::Hpgl => self.hpgl(pen, strokes),
                Medium::Calcomp => self.calcomp(strokes),
                _ => self.svg(Some(colors[pen]).filter(|_| pen > 0), strokes),
            }
        }
        self.pages += 1;
    }

    pub fn finish(mut self) -> String {
        self.out.raw(match self.paged.medium {
            Medium::Hpgl => "PU;\nSP0;\n",
            Medium::Calcomp => "0.00 0.00 999\n",
            _ => "</svg>\n",
        });
        self.out.finish()
    }

    fn hpgl(&mut self, pen: usize, strokes: &[Stroke]) {
        self.out.raw("PU;\nSP").integer(pen + 1).raw(";\n");
        for points in strokes
            .iter()
            .map(|stroke| rounded(stroke, |point| self.sheet.on_device(point)))
        {
            let drawn = points[1..]
                .chunks(POINTS_PER_COMMAND)
                .map(|chunk| ("PD", chunk));
            for (command, chunk) in [("PU", &points[..1])].into_iter().chain(drawn) {
                for (index, &[x, y]) in chunk.iter().enumerate() {
                    self.out
                        .raw(if index == 0 { command } else { "," })
                        .integer(x)
                        .raw(",")
                        .integer(y);
                }
                self.out.raw(";\n");
            }
        }
    }

    fn call(&mut self, point: [i64; 2], pen: &str) {
        for steps in point {
            self.out
                .integer(steps / 100)
                .raw(if steps % 100 < 10 { ".0" } else { "." })
                .integer(steps % 100)
                .raw(" ");
        }
        self.out.raw(pen).raw("\n");
    }

    fn calcomp(&mut self, strokes: &[Stroke]) {
        for stroke in strokes {
            let points = rounded(stroke, |point| {
                point.map(|length| (length / INCH * 100.0).round().max(0.0) as i64)
            });
            points
                .into_iter()
                .enumerate()
                .for_each(|(index, point)| self.call(point, if index == 0 { "3" } else { "2" }));
        }
    }

    /// A pen is a group, which plotting programs take as a layer.
    fn svg(&mut self, color: Option<Color>, strokes: &[Stroke]) {
        let usual = self
            .paged
            .svg
            .color
            .as_ref()
            .map_or("black", |color| color.as_str());
        self.out
            .raw(r#"<g stroke=""#)
            .text(&color.map_or(usual.to_owned(), |color| color.to_string()))
            .raw("\">\n");
        let bottom = self.sheet.size[1] * (self.pages + 1) as f64;
        for stroke in strokes {
            for (index, [x, y]) in rounded(stroke, |[x, y]| {
                [x, bottom - y].map(|length| (length * 1000.0).round() as i64)
            })
            .into_iter()
            .enumerate()
            {
                self.out
                    .raw(if index == 0 { r#"<path d="M"# } else { "L" })
                    .fixed(x as f64 / 1000.0, 1000)
                    .raw(" ")
                    .fixed(y as f64 / 1000.0, 1000);
            }
            self.out.raw("\"/>\n");
        }
        self.out.raw("</g>\n");
    }
}
