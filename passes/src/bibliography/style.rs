//! BibTeX's four standard styles, which mathc has exactly.

use super::catalog::{Design, Labels};
use super::order::Order;

/// A style of bibliography.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// Sorted by author, and numbered.
    #[default]
    Plain,
    /// In the order of citation, and numbered.
    Unsrt,
    /// With labels such as `Knu84`, and sorted by them.
    Alpha,
    /// Like `Plain`, with initials and short names of months and journals.
    Abbrv,
}

impl Style {
    /// All of them.
    pub const ALL: &[Self] = &[Self::Plain, Self::Unsrt, Self::Alpha, Self::Abbrv];

    /// Its name in `\bibliographystyle`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Unsrt => "unsrt",
            Self::Alpha => "alpha",
            Self::Abbrv => "abbrv",
        }
    }

    /// The style called `name`, or else the one most like it.
    pub fn nearest(name: &str) -> Self {
        let design = Design::nearest(name, false);
        match (design.labels, design.order) {
            (Labels::Alpha, _) => Self::Alpha,
            (_, Order::Cited) => Self::Unsrt,
            _ if design.has_initials() => Self::Abbrv,
            _ => Self::Plain,
        }
    }
}
