//! Documents that are built together.
//!
//! A stem is the path of a document's output from the top of the site, without an extension.

/// A document, as others name it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listing {
    /// Where it is written.
    pub stem: String,
    /// Its title, as text.
    pub title: String,
}

/// Where a document stands in a site.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    /// Where it is written.
    pub stem: String,
    /// The extension of its files.
    pub extension: &'static str,
    /// The document before it.
    pub previous: Option<Listing>,
    /// The document after it.
    pub next: Option<Listing>,
    /// The stem of the list of all documents, if there are several.
    pub index: Option<String>,
}
