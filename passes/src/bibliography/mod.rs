//! From databases to a list of references, in the manner of BibTeX's four standard styles.

mod abbreviations;
mod biblatex;
pub mod bst;
mod entry;
mod layout;
mod lines;
mod links;
mod order;
mod select;
mod sentences;
pub mod text;
mod values;

use mathc_ir::database::{Record, Reference, References};
use mathc_ir::{Code, Diagnostic, Diagnostics, Span};
use rayon::prelude::*;

use self::entry::Entry;
use self::text::Rules;

/// Fewer are not worth another thread.
const ENTRIES_PER_TASK: usize = 256;

/// An entry that this many others refer to is listed even if it is not cited.
pub const MIN_CROSSREFS: usize = 2;

/// Which entry a part of a `.bbl` file is made from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// Where the part starts.
    pub offset: usize,
    /// The name of the entry's database.
    pub file: String,
    /// Where its key is there.
    pub span: Span,
}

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
        let has_any = |parts: &[&str]| {
            parts
                .iter()
                .any(|part| name.to_ascii_lowercase().contains(part))
        };
        match () {
            () if has_any(&["alpha"]) => Self::Alpha,
            () if has_any(&["unsrt", "ieee", "nature", "apsrev", "vancouver", "-num"]) => {
                Self::Unsrt
            }
            () if has_any(&["abbrv", "siam", "acm", "apa", "splncs", "spmpsci"]) => Self::Abbrv,
            () => Self::Plain,
        }
    }
}

/// What list is wanted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Request {
    /// Its style.
    pub style: Style,
    /// Whose string functions it uses. The pedantic ones also know nothing of biblatex.
    pub rules: Rules,
    /// The keys in the order of citation, where `*` stands for all.
    pub keys: Vec<String>,
    /// Whether it is for a `.bbl` file, which has no links and no short form for running text.
    pub is_bare: bool,
    /// Whether entries are cited by author and year, so that those with the same need letters.
    pub is_by_author: bool,
}

/// A database, and what diagnostics call it.
#[derive(Clone, Copy)]
pub struct Database<'a> {
    /// The name of its file.
    pub name: &'a str,
    /// Its content.
    pub records: &'a [Record<'a>],
}

/// Whether any style reads the field called `name`.
pub fn reads_field(name: &str) -> bool {
    entry::Field::named(name).is_some()
}

/// The list for `request`. Keys that no database has are left out, for the caller to report.
pub fn format(
    databases: &[Database<'_>],
    request: &Request,
    diagnostics: &mut Diagnostics,
) -> References {
    let (entries, preamble) = select::select(databases, request, diagnostics);
    entries
        .iter()
        .for_each(|entry| layout::check_fields(entry, databases[entry.database].name, diagnostics));
    let item = |entry: Entry<'_>| {
        let (rank, label) = order::rank(&entry, request);
        let (key, origin) = (entry.key.to_owned(), (entry.database, entry.span));
        let mut item = Reference {
            key,
            origin,
            label,
            blocks: layout::blocks(&entry, request),
            ..Reference::default()
        };
        if !request.is_bare {
            (item.author_and_year, item.links) = (
                order::author_and_year(&entry, request.rules),
                links::links(&entry),
            );
        }
        (rank, item)
    };
    let ranked = entries
        .into_par_iter()
        .with_min_len(ENTRIES_PER_TASK)
        .map(item)
        .collect();
    let mut list = References {
        items: order::order(ranked, request.rules),
        ..References::default()
    };
    if list
        .items
        .iter()
        .filter_map(|item| item.label.as_ref())
        .any(|label| label.contains(order::ET_AL))
    {
        list.preamble
            .push(r"\newcommand{\etalchar}[1]{$^{#1}$}".to_owned());
    }
    if request.is_by_author {
        order::tell_years_apart(&mut list.items);
    }
    list.preamble
        .extend((!preamble.is_empty()).then_some(preamble));
    let mut widest = 0;
    for (index, Reference { label, .. }) in list.items.iter().enumerate() {
        let shown = label.clone().unwrap_or_else(|| (index + 1).to_string());
        // Among labels of one width, BibTeX takes the last of `alpha` and the first number.
        let width = text::width(shown.as_bytes());
        if width > widest || (width == widest && label.is_some()) {
            (widest, list.widest_label) = (width, shown);
        }
    }
    if request.rules == Rules::Improved
        && list
            .items
            .iter()
            .flat_map(|item| &item.blocks)
            .any(|block| block.contains(r"\url{"))
    {
        list.preamble
            .push(r"\providecommand{\url}[1]{\texttt{\detokenize{#1}}}".to_owned());
    }
    list
}

/// A warning for each key of `request` that `list` lacks.
pub fn missing_keys(request: &Request, list: &References) -> Vec<Diagnostic> {
    let is_listed = |key: &str| {
        let mut items = list.items.iter();
        key == "*" || items.any(|item| item.key.eq_ignore_ascii_case(key))
    };
    let warning = |key| {
        let message = format!("the database has no entry `{key}`");
        Diagnostic::warning(Code::UndefinedCitation, Span::default(), message)
    };

    let missing = request.keys.iter().filter(|key| !is_listed(key));
    missing.map(warning).collect()
}
