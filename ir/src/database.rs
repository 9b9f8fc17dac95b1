//! A BibTeX database as it was written, and a list of references as a style sets it.

use crate::Span;

/// One thing at the top level of a `.bib` file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Record<'a> {
    /// `@article{…}` or the like.
    Entry(Entry<'a>),
    /// `@string{…}`
    Abbreviation(Field<'a>),
    /// `@preamble{…}`
    Preamble(&'a [Piece<'a>]),
    /// Text between records, a `@comment`, or a record that could not be read.
    Text(&'a str),
}

/// An entry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry<'a> {
    /// Its type, in any letter case.
    pub kind: &'a str,
    /// What cites it.
    pub key: &'a str,
    /// Where its key is.
    pub span: Span,
    /// Its fields, in order.
    pub fields: &'a [Field<'a>],
    /// The `%` comments within it.
    pub comments: &'a [(Span, &'a str)],
    /// Whether it stands after a `%` or within a `@comment`, where only BibTeX itself looks.
    pub is_hidden: bool,
}

/// `name = value`
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Field<'a> {
    /// Its name, in any letter case.
    pub name: &'a str,
    /// Where its name is.
    pub span: Span,
    /// What is joined with `#`.
    pub value: &'a [Piece<'a>],
}

/// A part of a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Piece<'a> {
    /// What stands in braces or quotes.
    Text(&'a str),
    /// Bare digits.
    Number(&'a str),
    /// The name of an abbreviation.
    Name(&'a str, Span),
}

/// A list of references. Its texts are TeX, as the fields that they come from are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct References {
    /// The definitions that the entries need.
    pub preamble: Vec<String>,
    /// The entries, in order.
    pub items: Vec<Reference>,
    /// The label that takes the most room.
    pub widest_label: String,
}

/// One entry in a list of references.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reference {
    /// What cites it.
    pub key: String,
    /// Which database it is from, and where its key is there.
    pub origin: (usize, Span),
    /// Its label, unless it is numbered.
    pub label: Option<String>,
    /// Its authors, its title, and the rest, each ended as a sentence.
    pub blocks: Vec<String>,
    /// How running text names its authors, and its year.
    pub author_and_year: (String, String),
    /// The text and the address of each of its links.
    pub links: Vec<(String, String)>,
}
