//! The formats that mathc writes, and the layout that the pictorial ones share.
//!
//! This crate is a part of `mathc`, which holds the stable API.

mod backend;
mod dots;
mod drawing;
mod element;
mod em;
mod font;
mod grid;
mod html;
mod layout;
mod ligature;
mod markup;
mod mathml;
mod spacing;
mod speech;
mod svg;
mod tex;

pub use backend::{Backend, Emitted, Input};
pub use drawing::{Drawing, Figure, Metrics, Segment};
pub use element::{Dump, Element};
pub use font::{FONT_LICENSES, Font, FontError};
pub use html::Html;
pub use mathml::MathMl;
pub use svg::{FontSize, InvalidStyle, Svg, TextColor};
pub use tex::Tex;
