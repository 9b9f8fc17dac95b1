//! A BibTeX database as it was written.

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
