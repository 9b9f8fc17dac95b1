//! The public library: the compiler, its options and its output.

pub mod bibtex;
pub(crate) mod compiler;
pub(crate) mod options;
pub(crate) mod output;
pub(crate) mod registry;
