//! Authors and what belongs to them: affiliations, addresses on the net, and notes.
//!
//! Each class has commands of its own for these, and its file turns them into `\mathc@field{kind}{key}{text}`.
//! So all of these give the same two authors:
//!
//! ```tex
//! \author{Ann}\affiliation{Pond}\author{Bob}\affiliation{Hill}          % by their order
//! \author[a]{Ann}\author[b]{Bob}\address[a]{Pond}\address[b]{Hill}      % by keys
//! \author{Ann\inst{1} \and Bob\inst{2}}\institute{Pond \and Hill}        % by fields within fields
//! ```
//!
//! [`entries`] lists the fields in order, and [`ties`] finds whose each is. The result is shown as a [`title`] block.
//! For the metadata, [`names`] also takes apart what an author has laid out by hand.

mod entries;
mod names;
mod ties;
mod title;

pub(crate) use self::entries::{Entry, entries};
pub(crate) use self::names::plain_entries;
pub(crate) use self::ties::tie;
pub(crate) use self::title::title_block;
