//! The parts of a document, as types.
//!
//! A front end marks structure with the commands of [`Role`](crate::command::Role). The structure
//! pass turns those into [`Block`]s and [`Inline`]s, and the numbering pass gives them their anchors
//! and the targets of their links. So a backend matches on these types, and never counts arguments.

mod block;
mod inline;
mod metadata;
mod target;

pub use self::block::{Block, FloatKind, Heading, ListKind, TheoremStyle, TitleBlock};
pub use self::inline::{Footnote, Image, IndexEntry, IndexLevel, Inline, Link, anchor_in};
pub use self::metadata::{Author, Field, Metadata};
pub use self::target::{Anchor, Deferred, Filling, Placeholder, SharedTarget, Target};
