//! The languages that mathc reads. Each is a lexer and a grammar that lowers into the IR.
//!
//! Parsing never fails: it returns a tree, with error nodes where it must, and diagnostics.
//!
//! This crate is a part of `mathc`, which holds the stable API.

pub mod bibtex;
pub mod bst;
pub mod mc1967;
mod suggest;
pub mod symachin;
pub mod tex;
pub mod vertex;

pub use suggest::closest;
