//! The passes of mathc: a module each, a tree in and a tree out. Only macros are expanded earlier, on tokens.
//!
//! This crate is a part of `mathc`, which holds the stable API.

pub mod bibliography;
mod bind;
pub mod expand;
mod front_matter;
mod keys;
pub mod normalize;
pub mod number;
mod sss;
mod structure;
mod unfold;
mod unknown;

pub use bind::bind_chains;
pub use sss::resolve_words;
pub use structure::shape_blocks;
pub use unfold::unfold_definitions;
pub use unknown::UnknownNames;
