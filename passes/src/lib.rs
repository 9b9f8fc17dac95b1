//! The passes of mathc: a module each, a tree in and a tree out.
//!
//! This crate is a part of `mathc`, which holds the stable API.

mod number;
mod sss;
mod unfold;

pub use number::number_equations;
pub use sss::resolve_words;
pub use unfold::unfold_definitions;
