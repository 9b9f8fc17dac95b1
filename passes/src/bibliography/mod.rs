//! From databases to a list of references.
//!
//! | Module | Job |
//! |---|---|
//! | `bst` | Runs a `.bst` file. |
//! | `builtin` | Makes a list in one of the styles of the `catalog`, for a document that brings none. |
//! | `biblatex` | Does the work of Biber and of biblatex's styles. |
//! | `text` | BibTeX's functions on strings, which all three use. |
//!
//! Each gives TeX, since fields are TeX, and may use the document's macros.

mod abbreviations;
pub mod biblatex;
pub mod bst;
mod builtin;
mod catalog;
pub mod data;
mod entry;
mod inherit;
mod items;
mod labels;
mod layout;
mod lines;
mod links;
mod list;
mod order;
pub mod requests;
mod select;
mod sentences;
mod style;
mod template;
pub mod text;
mod values;

use mathc_ir::database::Record;

pub use self::builtin::format;
pub use self::catalog::Design;
pub use self::items::{braced_words, cited_in};
pub use self::list::{Generated, Origin, References};
pub use self::style::Style;

/// An entry that this many others refer to is listed even if it is not cited.
pub const MIN_CROSSREFS: usize = 2;

/// A database, and what diagnostics call it.
#[derive(Clone, Copy)]
pub struct Database<'a> {
    /// The name of its file.
    pub name: &'a str,
    /// Its content.
    pub records: &'a [Record<'a>],
}

/// Whether any built-in style reads the field called `name`.
pub fn reads_field(name: &str) -> bool {
    entry::Field::named(name).is_some()
}
