//! The one trait that every output format implements.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;
use mathc_ir::{Diagnostics, Shape, Tree};

use crate::layout::{self, Frame};
use crate::paged::Sheets;
use crate::svg::InlineSvg;
use crate::{Drawing, Element, Font, Metrics};

/// An output format.
pub trait Backend: Send + Sync {
    /// Writes a formula, or one block of a document.
    fn write(&self, input: &Input<'_>) -> String;

    /// Whether this format can hold a document. If so, its output is that of its blocks, joined.
    fn writes_documents(&self) -> bool {
        false
    }
}

/// What a [`Backend`] is given: a formula or block in which every pass has done its work.
pub struct Input<'a> {
    pub(crate) tree: Tree<'a>,
    pub(crate) font: &'a Font,
    pub(crate) arena: &'a Bump,
    pub(crate) metrics: Cell<Option<Metrics>>,
    pub(crate) diagnostics: RefCell<Diagnostics>,
    pub(crate) sheets: RefCell<Sheets>,
}

/// What came of running a [`Backend`].
#[derive(Clone, Debug, PartialEq)]
pub struct Emitted {
    /// What it wrote.
    pub text: String,
    /// The formula's box, if the backend had it laid out.
    pub metrics: Option<Metrics>,
    /// What else there is, if it is on paper.
    pub sheets: Sheets,
    /// What went wrong.
    pub diagnostics: Diagnostics,
}

impl Emitted {
    /// Runs `backend` on `tree`. `arena` holds what layout needs meanwhile.
    pub fn new(backend: &dyn Backend, tree: Tree<'_>, font: &Font, arena: &Bump) -> Self {
        let input = Input {
            tree,
            font,
            arena,
            metrics: Cell::default(),
            diagnostics: RefCell::default(),
            sheets: RefCell::default(),
        };
        let text = backend.write(&input);
        Self {
            text,
            metrics: input.metrics.get(),
            sheets: input.sheets.into_inner(),
            diagnostics: input.diagnostics.into_inner(),
        }
    }
}

impl Input<'_> {
    /// Whether this is a formula in display style.
    pub fn is_display(&self) -> bool {
        self.tree.shape == Shape::Display
    }

    /// The structure of the input, as `mathc --emit` prints it.
    pub fn tree(&self) -> Element {
        Element::of_tree(self.tree)
    }

    /// The input laid out, as shapes to fill.
    pub fn drawing(&self) -> Drawing {
        Drawing::of_frame(&self.frame())
    }

    pub(crate) fn inline_svg(&self) -> InlineSvg<'_> {
        InlineSvg {
            font: self.font,
            arena: self.arena,
            diagnostics: &self.diagnostics,
            glyphs: None,
        }
    }

    /// The input laid out.
    pub(crate) fn frame(&self) -> Frame<'_> {
        let frame =
            layout::layout_tree(self.tree, self.font.as_dyn(), self.arena, &self.diagnostics);
        self.metrics.set(Some(Metrics::of_frame(&frame)));
        frame
    }
}
