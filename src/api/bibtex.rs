//! BibTeX's styles, its databases as data, and its functions on strings.
//!
//! | BibTeX | Here |
//! |---|---|
//! | `add.period$` | [`add_period`] |
//! | `change.case$` | [`Rules::change_case`] |
//! | `purify$` | [`Rules::purify`] |
//! | `text.length$`, `text.prefix$` | [`Rules::text_length`], [`Rules::text_prefix`] |
//! | `num.names$` | [`split_names`] |
//! | `format.name$` | [`Rules::name`], then [`Name::format`] |
//!
//! ```
//! use mathc::bibtex::{Case, Rules, split_names};
//!
//! let rules = Rules::default();
//! assert_eq!(rules.change_case("On {H}opf Maps: A Survey", Case::Title), "On {H}opf maps: A survey");
//!
//! let names = split_names("Jean-Pierre Serre and van der Waerden, B. L.");
//! assert_eq!(rules.name(names[0]).format("{f.~}{vv~}{ll}")?, "J.-P. Serre");
//! assert_eq!(rules.name(names[1]).von(), "van der");
//! # Ok::<(), mathc::bibtex::InvalidPattern>(())
//! ```

use std::collections::BTreeMap;

pub use mathc_passes::bibliography::Style;
pub use mathc_passes::bibliography::text::{
    Case, InvalidPattern, Name, Rules, add_period, split_names,
};
use serde::Serialize;

use crate::Diagnostic;

/// A database as data, from [`Compiler::entries`](crate::Compiler::entries). It serializes as `--to json` prints it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Database {
    /// Its entries, in the order in which they are written or cited.
    pub entries: Vec<Entry>,
    /// What is wrong with it. A faulty entry is left out.
    #[serde(skip)]
    pub diagnostics: Vec<Diagnostic>,
}

/// An entry, with its abbreviations put in and with the fields that it inherits.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// What cites it.
    pub key: String,
    /// Its type, in lower case.
    #[serde(rename = "type")]
    pub kind: String,
    /// The people of each field that lists some, such as `author`. The last may have the family name `others`.
    pub names: BTreeMap<String, Vec<Person>>,
    /// All its fields as Unicode text, by their names in lower case.
    pub fields: BTreeMap<String, String>,
    /// The TeX of each field for which that is not the same.
    pub tex: BTreeMap<String, String>,
}

/// A name in its four parts, as Unicode text. A part that it lacks is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Person {
    /// The given names.
    pub given: String,
    /// A particle, such as `van der`.
    pub particle: String,
    /// The family name, or the whole name of an organization.
    pub family: String,
    /// A suffix, such as `Jr.`
    pub suffix: String,
}
