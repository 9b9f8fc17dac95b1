//! Errors and warnings: where they are, and how they are shown.

pub(crate) mod diagnostic;
pub(crate) mod report;
pub(crate) mod source_map;
