//! The formats that mathc writes, and the layout that the pictorial ones share.
//!
//! This crate is a part of `mathc`, which holds the stable API.

mod backend;
pub mod bibtex;
mod curve;
pub mod document;
mod dots;
mod drawing;
mod element;
mod em;
mod font;
mod grid;
mod html;
mod layout;
mod ligature;
mod marks;
mod markup;
mod mathml;
pub mod paged;
mod spacing;
mod speech;
mod svg;
mod tex;
mod text;

pub use backend::{Backend, Emitted, Input, RenderContext};
pub use drawing::{Drawing, Figure, Metrics, Segment};
pub use element::{Dump, Element};
pub use font::{FONT_LICENSES, Font, FontError};
pub use html::Html;
#[cfg(feature = "highlight")]
pub use html::grammar_licenses;
pub use mathml::MathMl;
pub use paged::{Device, Distance, Paper, Travel};
pub use svg::{FontSize, InvalidStyle, Svg, TextColor};
pub use tex::Tex;
pub use text::Text;
