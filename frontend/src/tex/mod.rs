//! TeX and LaTeX.
//!
//! The [`Lexer`] makes tokens, the adapter gives each the terminal for its shape, and the grammar
//! builds the tree with the help of a `Reader`.

mod adapter;
pub mod blocks;
mod columns;
pub(crate) mod cursor;
mod diagram;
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
use mathc_ir::{Diagnostics, List, Token};

pub use self::lexer::Lexer;
use self::reader::{Reader, Root};

/// The tokens of a formula. One pair of math delimiters round the whole is dropped.
pub fn formula_tokens<'a>(source: &'a str, arena: &'a Bump) -> &'a [Token<'a>] {
    lexer::lex(source, document::without_delimiters(source), arena)
}

/// A lexer for the same tokens, for a formula that may change how it is read.
pub fn formula_lexer<'a>(source: &'a str, arena: &'a Bump) -> Lexer<'a> {
    Lexer::for_formula(source, document::without_delimiters(source)).for_macros(arena)
}

/// The text, formulas and marks of structure that the `tokens` of a block of a document make.
pub fn parse_block<'a>(
    tokens: &[Token<'a>],
    arena: &'a Bump,
    diagnostics: &mut Diagnostics,
) -> List<'a> {
    Reader::run(arena, diagnostics, |reader| {
        reader.parse(tokens, Root::TEXT)
    })
}

/// The formula that `tokens` make, and whether it may have something to unfold or to number. Few have.
pub fn parse_formula<'a>(
    tokens: &[Token<'a>],
    arena: &'a Bump,
    diagnostics: &mut Diagnostics,
) -> (List<'a>, bool) {
    Reader::run(arena, diagnostics, |reader| {
        (
            reader.parse(tokens, Root::FORMULA),
            reader.needs_passes.get(),
        )
    })
}
