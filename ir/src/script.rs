//! The statements of an algebra script. Its expressions are chains of words.

use crate::{List, Span};

/// A name, and where it was typed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Name<'a> {
    /// The name, without its brackets or quotes.
    pub text: &'a str,
    /// Where it is.
    pub span: Span,
}

/// One statement.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Statement<'a> {
    /// What its result is called.
    pub label: Option<Name<'a>>,
    /// What it does.
    pub action: Action<'a>,
    /// All of it.
    pub span: Span,
}

/// What a [`Statement`] does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action<'a> {
    /// `:`
    Assign(List<'a>),
    /// `define`, with each pattern and what replaces it.
    Define(&'a [(List<'a>, List<'a>)]),
    /// `apply`, with the reference to a rule and an expression.
    Apply(Name<'a>, List<'a>),
    /// `replace`, with a pattern, what replaces it, and an expression.
    Replace([List<'a>; 3]),
    /// `group`, with each label and its pattern. `other` is an empty pattern.
    Group(List<'a>, &'a [(Name<'a>, List<'a>)]),
    /// `assert`
    Assert([List<'a>; 2]),
    /// `eval`, with each factor and its value, and any value to assert. `other` is an empty name.
    Evaluate(List<'a>, &'a [(Name<'a>, Name<'a>)], Option<Name<'a>>),
    /// `print`, or `printf` if it uses exponents.
    Print {
        /// What to print. An item that is one [`Kind::Verbatim`](crate::Kind::Verbatim) is text.
        items: &'a [List<'a>],
        /// Whether a repeated factor is written as a power.
        uses_exponents: bool,
    },
    /// `printn`
    Count(List<'a>),
    /// `include`
    Include(Name<'a>),
    /// It could not be read. A diagnostic says why.
    Error,
}

impl<'a> Action<'a> {
    /// Its expressions and patterns, in the order they were written.
    pub fn expressions(&self) -> Vec<List<'a>> {
        match *self {
            Self::Assign(only)
            | Self::Apply(_, only)
            | Self::Evaluate(only, ..)
            | Self::Count(only) => {
                vec![only]
            }
            Self::Define(rules) => rules
                .iter()
                .flat_map(|&(pattern, replacement)| [pattern, replacement])
                .collect(),
            Self::Replace(parts) => parts.to_vec(),
            Self::Group(whole, groups) => [whole]
                .into_iter()
                .chain(groups.iter().map(|&(_, pattern)| pattern))
                .collect(),
            Self::Assert(sides) => sides.to_vec(),
            Self::Print { items, .. } => items.to_vec(),
            Self::Include(_) | Self::Error => Vec::new(),
        }
    }
}

/// Whether `character` ends a word of a script, unless that is in quotes.
pub fn ends_word(character: char) -> bool {
    character.is_whitespace() || "\"#+-*=():;−×".contains(character)
}

/// The words that mean something within a statement.
pub const RESERVED: [&str; 7] = ["to", "in", "by", "with", "end", "other", "assert"];
