//! The parts of a document, as types.
//!
//! A front end marks structure with the commands of [`Role`](crate::command::Role). The structure
//! pass turns those into [`Block`]s and [`Inline`]s, and the numbering pass gives them their anchors
//! and the targets of their links. So a backend matches on these types, and never counts arguments.

mod block;
mod code;
mod image;
mod inline;
mod metadata;
mod placement;
mod target;
mod title;

pub use self::block::{Block, FloatKind, Heading, ListKind, TheoremStyle};
pub use self::code::{Code, CodePart, LineNumbers, source_of};
pub use self::image::{Image, Sizing};
pub use self::inline::{Footnote, IndexEntry, IndexLevel, Inline, Link, RangeEnd, anchor_in};
pub use self::metadata::{Author, Field, Metadata};
pub use self::placement::{Frame, Panel, Sides, Wrap};
pub use self::target::{Anchor, Deferred, Filling, Placeholder, SharedTarget, Target};
pub use self::title::{Credit, TitleBlock};
