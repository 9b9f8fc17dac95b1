//! The pages of a document.

use std::cell::RefCell;

use bumpalo::Bump;
use mathc_ir::{Diagnostic, Diagnostics};

use super::Paged;
use super::pages::{Page, paginate};
use super::sheet::Sheet;
use crate::Input;
use crate::document::{Assembly, Capabilities, DocumentBackend, DocumentInfo, Finished, Piece};
use crate::em::Em;
use crate::layout::Frame;
use crate::layout::flow::{Galley, Line, Stage};

impl DocumentBackend for Paged {
    type Content = Galley;

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            writes_documents: true,
            is_paged: true,
            ..Capabilities::default()
        }
    }

    /// The paper must fit the plotter, and have room within its margins.
    fn check(&self) -> Result<(), Box<Diagnostic>> {
        Sheet::new(&self.setup).map(drop)
    }

    fn render(&self, block: &Input<'_>) -> Vec<Piece<Galley>> {
        let sheet = match Sheet::new(&self.setup) {
            Ok(sheet) => sheet,
            Err(fault) => {
                block.report(*fault);
                return Vec::new();
            }
        };
        let context = block.context;
        let stage = self.stage(sheet, context.font, context.arena, &block.diagnostics);
        stage.pieces(block.tree)
    }

    fn finish(
        &self,
        assembly: &Assembly<'_, Galley>,
        document: &DocumentInfo<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Finished {
        let sheet = match Sheet::new(&self.setup) {
            Ok(sheet) => sheet,
            Err(fault) => {
                diagnostics.push(*fault);
                return Finished::default();
            }
        };
        // Only the digits of page numbers are laid out from here on, and every font has those.
        let (arena, ignored) = (Bump::new(), RefCell::default());
        let stage = self.stage(sheet, document.font, &arena, &ignored);

        let pages = paginate(assembly, stage.height);

        let trimmings: Vec<_> = (1..)
            .zip(&pages)
            .map(|(number, page)| {
                self.trimmings(sheet, stage, page, (pages.len() > 1).then_some(number))
            })
            .collect();
        let (first, rest) =
            self.write_pages(sheet, &pages, document.title, &trimmings, diagnostics);

        // Several files are numbered with equally many digits, so that their names sort.
        let count = 1 + rest.later_pages.len();
        let digits = count.to_string().len();
        let file = |(number, text): (usize, String)| match count {
            1 => document.file("", text),
            _ => document.file(&format!("-{number:0digits$}"), text),
        };
        let texts = [first].into_iter().chain(rest.later_pages);
        Finished {
            files: (1..).zip(texts).map(file).collect(),
            travel: rest.travel,
        }
    }
}

impl Paged {
    /// What `page` has besides its lines: the rule above its notes, the page numbers of any
    /// contents on it, and its own `number`. Each comes with its distance from the top.
    fn trimmings(
        &self,
        sheet: Sheet,
        stage: Stage<'_>,
        page: &Page<'_>,
        number: Option<usize>,
    ) -> Vec<(Em, Line)> {
        // `share` is how much of the spare room goes to its left.
        let set_number = |number, share: f64| {
            let frame = stage.number(number);
            Line::new(frame, (stage.width - frame.width) * share, 1.0)
        };

        let mut lines = Vec::new();
        if let Some(y) = page.note_rule {
            let rule = Frame::rule(stage.width / 3.0, Em::points(0.4), None);
            lines.push((y, Line::new(rule, Em::ZERO, 1.0)));
        }
        for &(y, target) in &page.references {
            lines.push((y, set_number(target, 1.0)));
        }
        if let Some(number) = number {
            let foot = Em(sheet.room[1] / self.em() - 0.05);
            lines.push((foot, set_number(number, 0.5)));
        }
        lines
    }
}
