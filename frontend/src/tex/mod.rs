//! TeX and LaTeX.
//!
//! The [`lexer`] makes tokens, the adapter gives each the terminal for its shape, and the grammar
//! builds the tree with the help of a [`Reader`].

mod adapter;
mod columns;
pub(crate) mod cursor;
mod dimension;
pub mod document;
pub(crate) mod errors;
pub(crate) mod lexer;
mod nesting;
pub(crate) mod reader;
mod terminal;
mod unicode;
mod values;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/tex/grammar.rs"
);

use bumpalo::Bump;
use mathc_ir::{Diagnostics, List};

use reader::{Reader, Root};

/// Reads a formula. One pair of math delimiters round the whole is accepted.
pub fn parse_formula<'a>(source: &'a str, arena: &'a Bump, diagnostics: &mut Diagnostics) -> List<'a> {
    let tokens = lexer::lex(source, document::without_delimiters(source), arena);
    Reader::run(arena, diagnostics, |reader| reader.parse(tokens, Root::FORMULA))
}
