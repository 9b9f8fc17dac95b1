//! The passes of mathc: a module each, a tree in and a tree out. Only macros are expanded earlier, on tokens.
//!
//! This crate is a part of `mathc`, which holds the stable API.

pub mod expand;
mod number;
mod sss;
mod unfold;

pub use number::number_equations;
pub use sss::resolve_words;
pub use unfold::unfold_definitions;
