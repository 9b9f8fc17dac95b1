//! BibTeX's styles, and its functions on strings.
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

pub use mathc_passes::bibliography::Style;
pub use mathc_passes::bibliography::text::{
    Case, InvalidPattern, Name, Rules, add_period, split_names,
};
