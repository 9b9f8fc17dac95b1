//! A lone formula on paper, or a stack of them.

use mathc_ir::{List, Span, Tree};

use super::Paged;
use super::pages::paginate;
use super::paper::INCH;
use super::sheet::Sheet;
use crate::curve::Point;
use crate::document::{Assembly, Piece};
use crate::em::{Em, Rect};
use crate::layout::Frame;
use crate::layout::flow::{Galley, Line, separate_lines};
use crate::{Backend, FontSize, Input, Metrics, Svg, speech};

const BETWEEN_FORMULAS: Em = Em(1.0);

/// A formula at its natural size.
struct Measured<'a> {
    frame: Frame<'a>,
    /// What holds both its box and its ink.
    bounds: Rect,
    /// The size of that, in millimetres.
    size: Point,
}

impl Backend for Paged {
    fn write(&self, input: &Input<'_>) -> String {
        let sheet = match Sheet::new(&self.setup) {
            Ok(sheet) => sheet,
            Err(fault) => {
                input.report(*fault);
                return String::new();
            }
        };

        // A page may end between formulas that owe each other no alignment.
        let formulas = separate_lines(input.tree.nodes).unwrap_or_else(|| vec![input.tree.nodes]);
        let mut galley = Galley::default();
        for &nodes in &formulas {
            let Measured {
                frame,
                bounds,
                size,
            } = self.measure(sheet, input, nodes);
            if formulas.len() == 1 {
                input.metrics.set(Some(Metrics::of_frame(&frame)));
            }

            if sheet.holds(size) {
                let frame = frame.with_extent(bounds.top, -bounds.bottom);
                let mut line = Line::new(frame, -bounds.left, 1.0);
                line.space_before = BETWEEN_FORMULAS;
                galley.lines.push(line);
            } else {
                self.report_overflow(sheet, input, nodes, size);
            }
        }

        let pieces = [Piece::Content(galley)];
        let assembly = Assembly::new([(&pieces[..], &[][..])].into_iter());
        let pages = paginate(&assembly, Em(sheet.room[1] / self.em()));
        let name = speech::describe(input.tree.nodes);
        let mut diagnostics = input.diagnostics.borrow_mut();
        let (text, sheets) = self.write_pages(sheet, &pages, &name, &[], &mut diagnostics);
        input.sheets.replace(sheets);
        text
    }
}

impl Paged {
    fn measure<'a>(&self, sheet: Sheet, input: &'a Input<'a>, nodes: List<'a>) -> Measured<'a> {
        let context = input.context;
        let stage = self.stage(sheet, context.font, context.arena, &input.diagnostics);
        let frame = stage.formula(Tree {
            nodes,
            ..input.tree
        });

        let bounds = frame.bounds(&frame.marks());
        let size = [bounds.width(), bounds.height()].map(|side| side.0 * self.em());
        Measured {
            frame,
            bounds,
            size,
        }
    }

    /// Says that the formula `nodes` is too large at `size`, and in which type it would fit.
    fn report_overflow(&self, sheet: Sheet, input: &Input<'_>, nodes: List<'_>, size: Point) {
        let scale = (sheet.room[0] / size[0]).min(sheet.room[1] / size[1]);
        let points = (self.em() / INCH * 72.0 * scale * 10.0).floor() / 10.0;

        // A rule keeps its length in smaller type, so that is tried before it is advised.
        let font_size = FontSize {
            amount: points,
            unit: "pt",
        };
        let smaller = Self {
            svg: Svg {
                font_size,
                ..Svg::default()
            },
            ..self.clone()
        };
        let would_fit = points > 0.0 && sheet.holds(smaller.measure(sheet, input, nodes).size);

        let span = nodes.iter().map(|node| node.span).reduce(Span::to);
        let span = span.unwrap_or(Span::new(0, 0));
        input.report(sheet.overflow(&self.setup, size, would_fit.then_some(points), span));
    }
}
