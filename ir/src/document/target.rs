//! Where links lead, and what stands in for that until it is known.

use std::sync::Arc;

/// A place in a document. Each backend has its own way to write it, such as a URL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target<S> {
    /// For another document, the path of its output from the top of the site, without an extension.
    pub document: Option<S>,
    /// The name of the page, unless that is the first or the document is not split.
    pub page: Option<S>,
    /// The name of the anchor, which is unique in its document.
    pub anchor: S,
}

/// A [`Target`] that outlives any tree.
pub type SharedTarget = Arc<Target<Box<str>>>;

impl<S> Target<S> {
    /// The same target, with each name as `convert` keeps it.
    pub fn map<'s, T>(&'s self, mut convert: impl FnMut(&'s S) -> T) -> Target<T> {
        Target {
            document: self.document.as_ref().map(&mut convert),
            page: self.page.as_ref().map(&mut convert),
            anchor: convert(&self.anchor),
        }
    }
}

impl Target<&str> {
    /// A copy that owns its names.
    pub fn to_shared(&self) -> SharedTarget {
        Arc::new(self.map(|&name| name.into()))
    }
}

/// Stands in a draft for something that depends on other blocks.
///
/// A block is drafted when it is first read, before the document is numbered. A backend notes where
/// each placeholder falls in its output, and later writes the [`Filling`] with this index there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Placeholder(pub u32);

/// What a [`Placeholder`] turns out to stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Filling {
    /// A text, or the name of an anchor.
    Text(Box<str>),
    /// The target of a link.
    Target(SharedTarget),
}

/// A value, or in a draft a placeholder for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Deferred<T> {
    /// The value.
    Known(T),
    /// What stands for it.
    Pending(Placeholder),
}

impl<T> Deferred<T> {
    /// What `convert` makes of the value, or the same placeholder.
    pub fn map<'s, U>(&'s self, convert: impl FnOnce(&'s T) -> U) -> Deferred<U> {
        match self {
            Self::Known(value) => Deferred::Known(convert(value)),
            Self::Pending(placeholder) => Deferred::Pending(*placeholder),
        }
    }

    /// The value, unless this is a draft's.
    pub fn known(self) -> Option<T> {
        match self {
            Self::Known(value) => Some(value),
            Self::Pending(_) => None,
        }
    }
}

/// The name of a place that links can reach.
pub type Anchor<'a> = Deferred<&'a str>;
