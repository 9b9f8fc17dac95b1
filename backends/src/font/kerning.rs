//! Pair kerning, from the GPOS table of a face.

use ttf_parser::GlyphId;
use ttf_parser::gpos::{PairAdjustment, PositioningSubtable};

use super::typeface::Typeface;
use crate::em::Em;

/// The kern between two glyphs, or `None` if the face has none for them.
pub(super) fn pair_kern(typeface: &Typeface, [left, right]: [GlyphId; 2]) -> Option<Em> {
    let find = || read_kern(typeface, left, right).map(i16::cast_unsigned);
    typeface
        .kerns
        .get(u32::from(left.0) << 16 | u32::from(right.0), find)
        .map(|units| typeface.em(units.cast_signed()))
}

fn read_kern(typeface: &Typeface, left: GlyphId, right: GlyphId) -> Option<i16> {
    let table = typeface.face().tables().gpos?;
    let lookups = typeface
        .kern_lookups
        .iter()
        .filter_map(|&index| table.lookups.get(index));
    lookups
        .flat_map(|lookup| lookup.subtables.into_iter())
        .find_map(|subtable| match subtable {
            PositioningSubtable::Pair(adjustment) => advance_change(adjustment, left, right),
            _ => None,
        })
}

fn advance_change(adjustment: PairAdjustment<'_>, left: GlyphId, right: GlyphId) -> Option<i16> {
    let index = adjustment.coverage().get(left)?;
    let (first, _) = match adjustment {
        PairAdjustment::Format1 { sets, .. } => sets.get(index)?.get(right)?,
        PairAdjustment::Format2 {
            classes, matrix, ..
        } => matrix.get((classes.0.get(left), classes.1.get(right)))?,
    };
    Some(first.x_advance).filter(|&units| units != 0)
}
