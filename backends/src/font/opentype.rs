//! Glyphs from an OpenType MATH font, with New Computer Modern for text.

use std::borrow::Cow;

use mathc_ir::{Family, TextFont};
use ttf_parser::GlyphId;

use super::typeface::{Role, Typeface};
use super::{
    Axis, Constants, Construction, Corner, FontError, Glyph, Glyphs, Part, Size, embedded, kerning,
};
use crate::em::Em;

pub(super) struct OpenType {
    math: Typeface,
    constants: [Constants; 3],
}

impl OpenType {
    pub fn new(data: Cow<'static, [u8]>) -> Result<Self, FontError> {
        let math = Typeface::new(data, Role::Math)?;
        let face = math.face();
        let tables = face.tables();
        if tables.cmap.is_none()
            || tables.hmtx.is_none()
            || (tables.cff.is_none() && tables.glyf.is_none())
        {
            return Err(FontError::NotAFont);
        }
        let table = tables
            .math
            .and_then(|math| math.constants)
            .ok_or(FontError::NoMathTable)?;
        let scale = |percent: i16, default| {
            if (1..=100).contains(&percent) {
                f64::from(percent) / 100.0
            } else {
                default
            }
        };
        let constants = [
            1.0,
            scale(table.script_percent_scale_down(), 0.7),
            scale(table.script_script_percent_scale_down(), 0.5),
        ]
        .map(|scale| Constants::read(&table, face.units_per_em().into(), scale));
        Ok(Self { math, constants })
    }

    pub fn data(&self) -> &[u8] {
        self.math.data()
    }

    fn read_construction(&self, character: char, axis: Axis) -> Option<Construction<'_>> {
        let face = self.math.face();
        let table = face.tables().math?.variants?;
        let constructions = match axis {
            Axis::Horizontal => table.horizontal_constructions,
            Axis::Vertical => table.vertical_constructions,
        };
        let id = face.glyph_index(character)?;
        let construction = constructions.get(id)?;
        let variants = construction
            .variants
            .into_iter()
            .map(|variant| variant.variant_glyph);
        let parts = construction
            .assembly
            .into_iter()
            .flat_map(|assembly| assembly.parts)
            .filter_map(|part| {
                Some(Part {
                    glyph: self.math.glyph_by_id(part.glyph_id)?,
                    start_connector_length: self.math.em(part.start_connector_length),
                    end_connector_length: self.math.em(part.end_connector_length),
                    full_advance: self.math.em(part.full_advance),
                    is_extender: part.part_flags.extender(),
                })
            });
        Some(Construction {
            variants: variants
                .filter(|&variant| variant != id)
                .filter_map(|id| self.math.glyph_by_id(id))
                .collect(),
            parts: parts.collect(),
            min_connector_overlap: self.math.em(table.min_connector_overlap),
        })
    }

    fn read_corner_kern(&self, glyph: &Glyph, corner: Corner, height: Em) -> Option<Em> {
        let info = self
            .math
            .face()
            .tables()
            .math?
            .glyph_info?
            .kern_infos?
            .get(GlyphId(glyph.math_index?))?;
        let steps = match corner {
            Corner::TopLeft => info.top_left,
            Corner::TopRight => info.top_right,
            Corner::BottomLeft => info.bottom_left,
            Corner::BottomRight => info.bottom_right,
        }?;
        let is_above = |&step: &u16| {
            steps
                .height(step)
                .is_some_and(|top| self.math.em(top.value) > height)
        };
        let step = (0..steps.count()).find(is_above).unwrap_or(steps.count());
        Some(self.math.em(steps.kern(step)?.value))
    }
}

impl Glyphs for OpenType {
    fn constants(&self, size: Size) -> &Constants {
        &self.constants[size as usize]
    }

    fn math_glyph(&self, character: char, size: Size) -> Option<&Glyph> {
        self.math.glyph(character, size)
    }

    fn text_glyph(&self, character: char, font: TextFont, size: Size) -> Option<&Glyph> {
        let styled = font.alphabet().apply(character);
        let special = match font {
            TextFont {
                family: Family::Roman,
                small_caps: true,
                ..
            } => embedded::text(font.bold, font.italic).small_capital(character),
            TextFont {
                family: Family::Roman,
                italic: false,
                ..
            } if size != Size::Text && (styled != character || !font.bold) => {
                embedded::math_as_text().script_glyph(styled, size)
            }
            TextFont {
                family: Family::Sans | Family::Mono,
                ..
            } if styled != character => embedded::math_as_text().glyph(styled, size),
            _ => None,
        };
        special
            .or_else(|| embedded::text(font.bold, font.italic).glyph(character, Size::Text))
            .or_else(|| embedded::text(false, false).glyph(character, Size::Text))
    }

    fn text_kern(&self, pair: [char; 2], font: TextFont) -> Em {
        let typeface = embedded::text(font.bold, font.italic);
        match pair.map(|letter| typeface.id(letter, Size::Text)) {
            [Some(left), Some(right)] if font.family == Family::Roman && !font.small_caps => {
                kerning::pair_kern(typeface, [left, right]).unwrap_or_default()
            }
            _ => Em::ZERO,
        }
    }

    fn math_kern(&self, pair: [&Glyph; 2]) -> Em {
        let [Some(left), Some(right)] = pair.map(|glyph| glyph.math_index.map(GlyphId)) else {
            return Em::ZERO;
        };
        kerning::pair_kern(&self.math, [left, right]).unwrap_or_default()
    }

    fn construction(&self, character: char, axis: Axis) -> Construction<'_> {
        self.read_construction(character, axis).unwrap_or_default()
    }

    fn corner_kern(&self, glyph: &Glyph, corner: Corner, height: Em) -> Em {
        if !glyph.has_corner_kerns {
            return Em::ZERO;
        }
        self.read_corner_kern(glyph, corner, height)
            .unwrap_or_default()
    }
}
