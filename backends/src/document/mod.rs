//! The trait for formats that hold documents, and what they share.
//!
//! A backend renders each block by itself, to a few [`Piece`]s, so that an edit renders only its own
//! block again. The pieces of all blocks make an [`Assembly`]: pages with their notes, the contents and
//! the index. The backend finishes that into files.

mod adapter;
mod assembly;
mod index;
mod piece;
mod renderer;
mod site;

use std::borrow::Cow;

use mathc_ir::document::Metadata;
use mathc_ir::{Diagnostic, Diagnostics};

pub use self::adapter::Concatenated;
pub use self::assembly::{Assembly, ContentsGroup, Filled, Listed, Page, PageItem};
pub use self::index::{IndexPlace, IndexReference, IndexTerm};
pub use self::piece::{ContentsEntry, IndexEntry, Piece};
pub use self::renderer::{Part, Renderer};
pub use self::site::{Listing, Site};
use crate::{Font, Input, Travel};

/// An output format for documents. [`Renderer::new`] makes one ready for the driver.
pub trait DocumentBackend: Send + Sync + 'static {
    /// Rendered text in the backend's own form, such as markup or lines of glyphs.
    type Content: PartialEq + Send + Sync + 'static;

    /// What the driver may ask of it.
    fn capabilities(&self) -> Capabilities;

    /// Checks its options, before anything is rendered.
    ///
    /// # Errors
    ///
    /// If they contradict each other.
    fn check(&self) -> Result<(), Box<Diagnostic>> {
        Ok(())
    }

    /// Renders one block. The result must not depend on any other.
    fn render(&self, block: &Input<'_>) -> Vec<Piece<Self::Content>>;

    /// Makes the files of a document from the pieces of all its blocks.
    fn finish(
        &self,
        assembly: &Assembly<'_, Self::Content>,
        document: &DocumentInfo<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Finished;

    /// The files that all `documents` of a site share. Any list of them goes to the stem `index`.
    fn site_files<'f>(
        &self,
        _index: &str,
        _documents: &[Listing],
        _font: &'f Font,
    ) -> Vec<File<'f>> {
        Vec::new()
    }
}

/// What a [`DocumentBackend`] can do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Capabilities {
    /// Whether it takes any document. If not, it is given only the lines that a script prints.
    pub writes_documents: bool,
    /// Whether it sets lines on paper. It then breaks long formulas itself, and a document that is
    /// only a formula is written as that formula.
    pub is_paged: bool,
    /// Whether it can render a block with placeholders for its numbers, and fill them as it finishes.
    ///
    /// That saves reading most blocks twice. A draft that draws a diagnostic is thrown away, and its
    /// block is rendered again with the real numbers.
    pub drafts: bool,
    /// Whether its files refer to those of images, which a build must then copy into the site.
    pub links_images: bool,
}

/// What a backend knows of a document besides its blocks.
#[derive(Clone, Copy)]
pub struct DocumentInfo<'d> {
    /// What it says about itself.
    pub metadata: &'d Metadata,
    /// Its title, or else the name of its file.
    pub title: &'d str,
    /// Where it stands in a site. Without one, its output must stand alone.
    pub site: Option<&'d Site>,
    /// The math font.
    pub font: &'d Font,
}

impl DocumentInfo<'_> {
    /// A file of this document, whose name has `suffix` between the stem and the extension.
    pub fn file(&self, suffix: &str, bytes: impl Into<Vec<u8>>) -> File<'static> {
        let path = match self.site {
            Some(site) => format!("{}{suffix}.{}", site.stem, site.extension),
            None => String::new(),
        };
        let bytes = Cow::Owned(bytes.into());
        File { path, bytes }
    }
}

/// A file of the output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File<'f> {
    /// Its path from the top of the site. Without a site it is empty, and the caller names the file.
    pub path: String,
    /// What it holds.
    pub bytes: Cow<'f, [u8]>,
}

/// The output of a document.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Finished {
    /// Its files, in reading order.
    pub files: Vec<File<'static>>,
    /// How far the pen moves, if it is a plot.
    pub travel: Option<Travel>,
}
