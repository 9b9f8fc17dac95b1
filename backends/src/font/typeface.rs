//! One font file, and its glyphs as they are asked for.

use std::borrow::Cow;
use std::sync::OnceLock;

use ttf_parser::gsub::{SingleSubstitution, SubstitutionSubtable};
use ttf_parser::opentype_layout::{LayoutTable, Lookup};
use ttf_parser::{Face, GlyphId, Tag};

use super::memo::Memo;
use super::{FontError, Glyph, Outline, Size};
use crate::em::Em;

self_cell::self_cell!(
    struct File {
        owner: Cow<'static, [u8]>,
        #[covariant]
        dependent: Face,
    }
);

/// Whether a face's MATH table applies.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Math,
    Text,
}

pub(super) struct Typeface {
    file: File,
    role: Role,
    /// The GSUB lookups that give the designs for scripts.
    script_lookups: Vec<u16>,
    /// The GPOS lookups that kern pairs.
    pub kern_lookups: Vec<u16>,
    glyphs: Vec<OnceLock<Box<Glyph>>>,
    /// The glyph of a character at a size, and the kern of a pair. Finding either in the file takes far longer.
    ids: Memo,
    pub kerns: Memo,
}

impl Typeface {
    pub fn new(data: Cow<'static, [u8]>, role: Role) -> Result<Self, FontError> {
        let file =
            File::try_new(data, |data| Face::parse(data, 0)).map_err(|_| FontError::NotAFont)?;
        let face = file.borrow_dependent();
        let script_lookups = face
            .tables()
            .gsub
            .map(|table| feature_lookups(table, b"ssty"))
            .unwrap_or_default();
        let kern_lookups = face
            .tables()
            .gpos
            .map(|table| feature_lookups(table, b"kern"))
            .unwrap_or_default();
        let glyphs = (0..face.number_of_glyphs())
            .map(|_| OnceLock::new())
            .collect();
        Ok(Self {
            file,
            role,
            script_lookups,
            kern_lookups,
            glyphs,
            ids: Memo::default(),
            kerns: Memo::default(),
        })
    }

    pub fn face(&self) -> &Face<'_> {
        self.file.borrow_dependent()
    }

    pub fn data(&self) -> &[u8] {
        self.file.borrow_owner()
    }

    /// A length in font units.
    pub fn em(&self, units: impl Into<f64>) -> Em {
        Em(units.into() / f64::from(self.face().units_per_em()))
    }

    /// The glyph for `character`, in the design for `size` if there is one.
    pub fn glyph(&self, character: char, size: Size) -> Option<&Glyph> {
        self.glyph_by_id(self.id(character, size)?)
    }

    pub fn id(&self, character: char, size: Size) -> Option<GlyphId> {
        let find = || {
            self.face()
                .glyph_index(character)
                .map(|id| self.script_design(id, size).unwrap_or(id).0)
        };
        self.ids
            .get(u32::from(character) << 2 | size as u32, find)
            .map(GlyphId)
    }

    /// The glyph for `character`, only if it has a design for `size`.
    pub fn script_glyph(&self, character: char, size: Size) -> Option<&Glyph> {
        self.glyph_by_id(
            self.id(character, size)
                .filter(|&id| Some(id) != self.id(character, Size::Text))?,
        )
    }

    pub fn glyph_by_id(&self, id: GlyphId) -> Option<&Glyph> {
        Some(
            self.glyphs
                .get(usize::from(id.0))?
                .get_or_init(|| Box::new(self.load(id))),
        )
    }

    fn script_design(&self, id: GlyphId, size: Size) -> Option<GlyphId> {
        self.substitute(id, &self.script_lookups, (size as u16).checked_sub(1)?)
    }

    pub fn small_capital(&self, character: char) -> Option<&Glyph> {
        let lookups = feature_lookups(self.face().tables().gsub?, b"smcp");
        self.glyph_by_id(self.substitute(self.face().glyph_index(character)?, &lookups, 0)?)
    }

    /// What `lookups` put in the place of `id`. Among alternates, that at `level`.
    fn substitute(&self, id: GlyphId, lookups: &[u16], level: u16) -> Option<GlyphId> {
        let table = self.face().tables().gsub?;
        let lookups = lookups.iter().filter_map(|&index| table.lookups.get(index));
        lookups
            .flat_map(|lookup: Lookup<'_>| lookup.subtables.into_iter())
            .find_map(|subtable: SubstitutionSubtable<'_>| {
                let index = subtable.coverage().get(id)?;
                match subtable {
                    SubstitutionSubtable::Alternate(alternate) => {
                        let designs = alternate.alternate_sets.get(index)?.alternates;
                        designs.get(level).or(designs.last())
                    }
                    SubstitutionSubtable::Single(SingleSubstitution::Format1 { delta, .. }) => {
                        Some(GlyphId(id.0.wrapping_add_signed(delta)))
                    }
                    SubstitutionSubtable::Single(SingleSubstitution::Format2 {
                        substitutes,
                        ..
                    }) => substitutes.get(index),
                    _ => None,
                }
            })
    }

    fn load(&self, id: GlyphId) -> Glyph {
        let face = self.face();
        let outline = Outline::read(face, id);
        let width = self.em(face.glyph_hor_advance(id).unwrap_or(0));
        let info = face
            .tables()
            .math
            .filter(|_| self.role == Role::Math)
            .and_then(|math| math.glyph_info);
        let italics_correction = match info {
            Some(info) => self.em(info
                .italic_corrections
                .and_then(|values| values.get(id))
                .map_or(0, |v| v.value)),
            // A text face has no table, so LuaTeX takes the overhang and half a stem.
            None if face.italic_angle() != 0.0 => {
                (outline.ink.right - width + Em(0.02)).max(Em::ZERO)
            }
            None => Em::ZERO,
        };
        Glyph {
            math_index: (self.role == Role::Math).then_some(id.0),
            width,
            height: outline.ink.top.max(Em::ZERO),
            depth: (-outline.ink.bottom).max(Em::ZERO),
            italics_correction,
            top_accent_attachment: info
                .and_then(|info| info.top_accent_attachments?.get(id))
                .map(|v| self.em(v.value)),
            has_corner_kerns: info
                .is_some_and(|info| info.kern_infos.is_some_and(|kerns| kerns.get(id).is_some())),
            outline: outline.into(),
        }
    }
}

/// The lookups of the feature called `tag`, in any script.
fn feature_lookups(table: LayoutTable<'_>, tag: &[u8; 4]) -> Vec<u16> {
    let features = table
        .features
        .into_iter()
        .filter(|feature| feature.tag == Tag::from_bytes(tag));
    let mut lookups: Vec<_> = features
        .flat_map(|feature| feature.lookup_indices)
        .collect();
    lookups.sort_unstable();
    lookups.dedup();
    lookups
}
