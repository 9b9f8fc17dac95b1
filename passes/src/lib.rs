//! The passes of mathc: a module each, a tree in and a tree out.
//!
//! This crate is a part of `mathc`, which holds the stable API.

mod sss;
mod unfold;

pub use sss::resolve_words;
pub use unfold::unfold_definitions;
