//! The trait that every output format implements for formulas, and what it is given.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;
use mathc_ir::{Code, Diagnostic, Diagnostics, Shape, Span, Tree};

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
    pub(crate) context: RenderContext<'a>,
    pub(crate) metrics: Cell<Option<Metrics>>,
    pub(crate) diagnostics: RefCell<Diagnostics>,
    pub(crate) sheets: RefCell<Sheets>,
}

/// What a backend needs besides the tree.
#[derive(Clone, Copy)]
pub struct RenderContext<'a> {
    /// The math font.
    pub font: &'a Font,
    /// Holds what layout needs meanwhile.
    pub arena: &'a Bump,
    /// What the user typed to bring about a span of the tree, unless that is in another file.
    pub source_span: &'a dyn Fn(Span) -> Option<Span>,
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
    /// Runs `backend` on `tree`.
    pub fn new(backend: &dyn Backend, tree: Tree<'_>, context: RenderContext<'_>) -> Self {
        let input = Input::new(tree, context);
        let text = backend.write(&input);
        Self {
            text,
            metrics: input.metrics.get(),
            sheets: input.sheets.into_inner(),
            diagnostics: input.diagnostics.into_inner(),
        }
    }
}

impl<'a> Input<'a> {
    pub(crate) fn new(tree: Tree<'a>, context: RenderContext<'a>) -> Self {
        Self {
            tree,
            context,
            metrics: Cell::default(),
            diagnostics: RefCell::default(),
            sheets: RefCell::default(),
        }
    }

    pub(crate) fn report(&self, diagnostic: Diagnostic) {
        self.diagnostics.borrow_mut().push(diagnostic);
    }

    /// Whether this is a formula in display style.
    pub fn is_display(&self) -> bool {
        self.tree.shape == Shape::Display
    }

    /// The structure of the input, as `mathc --emit` prints it.
    pub fn tree(&self) -> Element {
        crate::element::of_tree(self.tree, self.context)
    }

    /// The input laid out, as shapes to fill.
    pub fn drawing(&self) -> Drawing {
        Drawing::of_frame(&self.frame())
    }

    pub(crate) fn inline_svg(&self) -> InlineSvg<'_> {
        InlineSvg {
            font: self.context.font,
            arena: self.context.arena,
            diagnostics: &self.diagnostics,
            glyphs: None,
        }
    }

    /// The input laid out.
    pub(crate) fn frame(&self) -> Frame<'_> {
        let frame = layout::layout_tree(
            self.tree,
            self.context.font.as_dyn(),
            self.context.arena,
            &self.diagnostics,
        );
        self.metrics.set(Some(Metrics::of_frame(&frame)));
        frame
    }
}

/// Says that a placeholder stands where its text would have to be typeset.
///
/// A draft with a diagnostic is thrown away and rendered again with its numbers, so no user sees this.
pub(crate) fn unfillable(span: Span) -> Diagnostic {
    let message = "a number is needed here before it is known";
    Diagnostic::warning(Code::Unsupported, span, message)
}
