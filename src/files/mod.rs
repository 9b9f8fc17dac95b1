//! Files: how they are found, read and decoded.

pub(crate) mod disk;
pub(crate) mod encoding;
pub(crate) mod includes;
pub(crate) mod source;
