//! Files: how they are found, read and decoded.
//!
//! A document names a file. [`access`] turns that name into the paths that it may mean, the
//! [`provider`] has the bytes at a path, and [`encoding`] makes a [`source`] of them. The [`graph`]
//! records which file needs which.

pub(crate) mod access;
pub(crate) mod encoding;
pub(crate) mod graph;
pub(crate) mod image;
pub(crate) mod includes;
pub(crate) mod paths;
pub(crate) mod provider;
pub(crate) mod source;
pub(crate) mod texmf;
