//! Hides the type of a [`DocumentBackend`] and of its content, so that the driver treats all alike.

use std::any::Any;
use std::sync::Arc;

use mathc_ir::document::Filling;
use mathc_ir::{Code, Diagnostic, Diagnostics, Span, Tree};

use super::{
    Assembly, Capabilities, DocumentBackend, DocumentInfo, File, Finished, Listing, Piece,
};
use crate::{Font, Input, RenderContext};

/// Any [`DocumentBackend`].
#[derive(Clone)]
pub struct Renderer(Arc<dyn AnyBackend>);

/// A rendered block.
pub struct Part {
    /// Blocks that differ only in their numbers share these.
    pieces: Arc<dyn AnyPieces>,
    fillings: Box<[Filling]>,
}

impl Renderer {
    /// Wraps `backend`.
    pub fn new(backend: impl DocumentBackend) -> Self {
        Self(Arc::new(backend))
    }

    /// As [`DocumentBackend::capabilities`].
    pub fn capabilities(&self) -> Capabilities {
        self.0.capabilities()
    }

    /// As [`DocumentBackend::check`].
    ///
    /// # Errors
    ///
    /// If the backend's options contradict each other.
    pub fn check(&self) -> Result<(), Box<Diagnostic>> {
        self.0.check()
    }

    /// Renders the block `tree`.
    pub fn render(
        &self,
        tree: Tree<'_>,
        context: RenderContext<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Part {
        let input = Input::new(tree, context);
        let pieces = self.0.render(&input);
        diagnostics.extend(input.diagnostics.into_inner());
        Part {
            pieces,
            fillings: Box::default(),
        }
    }

    /// Makes the files of `document` from the `parts` that this has rendered.
    pub fn finish<'p>(
        &self,
        parts: impl IntoIterator<Item = &'p Part>,
        document: &DocumentInfo<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Finished {
        let parts: Vec<_> = parts.into_iter().collect();
        self.0.finish(&parts, document, diagnostics)
    }

    /// As [`DocumentBackend::site_files`].
    pub fn site_files<'f>(
        &self,
        index: &str,
        documents: &[Listing],
        font: &'f Font,
    ) -> Vec<File<'f>> {
        self.0.site_files(index, documents, font)
    }
}

impl Part {
    /// This draft, with what its placeholders stand for.
    pub fn filled(&self, fillings: Vec<Filling>) -> Self {
        Self {
            pieces: Arc::clone(&self.pieces),
            fillings: fillings.into(),
        }
    }
}

impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        self.fillings == other.fillings
            && (Arc::ptr_eq(&self.pieces, &other.pieces) || self.pieces.equals(&*other.pieces))
    }
}

/// The pieces of a block, whatever their content is.
trait AnyPieces: Any + Send + Sync {
    fn equals(&self, other: &dyn AnyPieces) -> bool;
}

impl<T: PartialEq + Send + Sync + 'static> AnyPieces for Box<[Piece<T>]> {
    fn equals(&self, other: &dyn AnyPieces) -> bool {
        downcast(other) == Some(&self[..])
    }
}

fn downcast<T: 'static>(pieces: &dyn AnyPieces) -> Option<&[Piece<T>]> {
    let pieces = (pieces as &dyn Any).downcast_ref::<Box<[Piece<T>]>>()?;
    Some(pieces)
}

/// [`DocumentBackend`] without its associated type, which a trait object cannot leave open.
trait AnyBackend: Send + Sync {
    fn capabilities(&self) -> Capabilities;
    fn check(&self) -> Result<(), Box<Diagnostic>>;
    fn render(&self, block: &Input<'_>) -> Arc<dyn AnyPieces>;
    fn finish(&self, parts: &[&Part], info: &DocumentInfo<'_>, found: &mut Diagnostics)
    -> Finished;
    fn site_files<'f>(&self, index: &str, documents: &[Listing], font: &'f Font) -> Vec<File<'f>>;
}

impl<B: DocumentBackend> AnyBackend for B {
    fn capabilities(&self) -> Capabilities {
        DocumentBackend::capabilities(self)
    }

    fn check(&self) -> Result<(), Box<Diagnostic>> {
        DocumentBackend::check(self)
    }

    fn render(&self, block: &Input<'_>) -> Arc<dyn AnyPieces> {
        Arc::new(DocumentBackend::render(self, block).into_boxed_slice())
    }

    fn finish(
        &self,
        parts: &[&Part],
        info: &DocumentInfo<'_>,
        found: &mut Diagnostics,
    ) -> Finished {
        let blocks = parts.iter().filter_map(|part| {
            let pieces = downcast::<B::Content>(&*part.pieces);
            if pieces.is_none() {
                let message = "a block was rendered for another format, and is left out";
                found.push(Diagnostic::error(
                    Code::Unsupported,
                    Span::default(),
                    message,
                ));
            }
            Some((pieces?, &part.fillings[..]))
        });
        let assembly = Assembly::new(blocks);
        DocumentBackend::finish(self, &assembly, info, found)
    }

    fn site_files<'f>(&self, index: &str, documents: &[Listing], font: &'f Font) -> Vec<File<'f>> {
        DocumentBackend::site_files(self, index, documents, font)
    }
}
