//! What layout needs from a font.

mod constants;
mod embedded;
mod kerning;
mod memo;
mod opentype;
mod outline;
mod strokes;
mod typeface;

use std::sync::Arc;

use mathc_ir::TextFont;

pub(crate) use self::constants::Constants;
pub use self::embedded::FONT_LICENSES;
pub(crate) use self::embedded::{math_data, text_data};
use self::opentype::OpenType;
pub(crate) use self::outline::Outline;
pub(crate) use self::strokes::Strokes;
use crate::curve::Point;
use crate::em::Em;

/// A math font. The default is New Computer Modern Math, which is built in.
///
/// Cloning is cheap, and clones share their cache of glyphs.
#[derive(Clone, Default)]
pub struct Font(Option<Arc<OpenType>>);

/// Why a file cannot serve as a math font.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FontError {
    /// It is no font at all, or is damaged.
    #[error("this is not an OpenType font, or it is damaged")]
    NotAFont,
    /// It is a font for text.
    #[error(
        "this font has no MATH table; use a math font such as Latin Modern Math or STIX Two Math"
    )]
    NoMathTable,
}

impl Font {
    /// Reads an OpenType font that has a MATH table.
    pub fn from_bytes(data: Vec<u8>) -> Result<Self, FontError> {
        OpenType::new(data.into()).map(|font| Self(Some(Arc::new(font))))
    }

    /// The font file.
    pub(crate) fn data(&self) -> &[u8] {
        self.0.as_deref().unwrap_or_else(|| embedded::math()).data()
    }

    pub(crate) fn as_dyn(&self) -> &dyn Glyphs {
        self.0.as_deref().unwrap_or_else(|| embedded::math())
    }
}

impl PartialEq for Font {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

impl std::fmt::Debug for Font {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Font")
            .field("built_in", &self.0.is_none())
            .finish()
    }
}

/// A source of glyphs and of the rules for setting them. Glyphs are measured at a size of 1 em.
pub(crate) trait Glyphs: Sync {
    /// The constants of math layout, scaled to `size`.
    fn constants(&self, size: Size) -> &Constants;

    /// The math glyph for `character`, in the design meant for `size`.
    fn math_glyph(&self, character: char, size: Size) -> Option<&Glyph>;

    /// The text glyph for `character`, in the design meant for `size`.
    fn text_glyph(&self, character: char, font: TextFont, size: Size) -> Option<&Glyph>;

    /// The kern between two letters of text.
    fn text_kern(&self, pair: [char; 2], font: TextFont) -> Em;

    /// The kern between two math glyphs.
    fn math_kern(&self, pair: [&Glyph; 2]) -> Em;

    /// The larger forms of the math glyph for `character`.
    fn construction(&self, character: char, axis: Axis) -> Construction<'_>;

    /// How far a script may move toward or away from a `corner` of a math glyph, at `height`.
    fn corner_kern(&self, glyph: &Glyph, corner: Corner, height: Em) -> Em;

    /// `character` drawn to exactly `size`, if this font can do that.
    fn stretched(&self, _character: char, _axis: Axis, _size: Em) -> Option<Stretched> {
        None
    }

    /// Whether its glyphs are meant to be strokes, so that an outline among them is a makeshift.
    fn is_for_pens(&self) -> bool {
        false
    }
}

/// A sign that is drawn to measure.
pub(crate) struct Stretched {
    pub strokes: Vec<Vec<Point>>,
    pub width: Em,
    pub height: Em,
    pub depth: Em,
}

/// The three sizes of type in a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Size {
    Text,
    Script,
    ScriptScript,
}

impl Size {
    pub const ALL: [Self; 3] = [Self::Text, Self::Script, Self::ScriptScript];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Horizontal,
    Vertical,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Corner {
    TopLeft,
    TopRight,
    BottomLeft,
    BottomRight,
}

#[derive(Debug)]
pub(crate) struct Glyph {
    /// Its index in the math font. A glyph of a text face has none.
    pub math_index: Option<u16>,
    pub width: Em,
    /// Never negative, as in TeX. Nor is the depth.
    pub height: Em,
    pub depth: Em,
    pub italics_correction: Em,
    /// Where an accent is centred.
    pub top_accent_attachment: Option<Em>,
    pub has_corner_kerns: bool,
    pub outline: Arc<Outline>,
}

/// How a glyph grows: through ready-made variants, and then by an assembly of parts.
#[derive(Default)]
pub(crate) struct Construction<'f> {
    /// From small to large.
    pub variants: Vec<&'f Glyph>,
    /// From the bottom or from the left. Empty if there is no assembly.
    pub parts: Vec<Part<'f>>,
    pub min_connector_overlap: Em,
}

#[derive(Clone, Copy)]
pub(crate) struct Part<'f> {
    pub glyph: &'f Glyph,
    pub start_connector_length: Em,
    pub end_connector_length: Em,
    pub full_advance: Em,
    pub is_extender: bool,
}
