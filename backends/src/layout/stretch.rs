//! Glyphs that grow: OpenType's size variants and assemblies.

use mathc_ir::Span;

use super::Frame;
use super::context::Context;
use super::symbol::{glyph_frame, missing_glyph, note_outline};
use crate::em::Em;
use crate::font::{Axis, Construction, Part};

/// More repeats than any page has room for. It bounds the work that a huge length can cause.
const MAX_REPEATS: f64 = 10_000.0;

/// The smallest form of `character` that is at least `extent` tall, or else its largest.
pub(super) fn stretch_vertically<'a>(
    cx: Context<'a>,
    character: char,
    extent: Em,
    span: Span,
) -> Frame<'a> {
    let Some(glyph) = cx.glyphs().math_glyph(character, cx.size()) else {
        return missing_glyph(cx, character, span);
    };
    if let Some(drawn) = draw_to_size(cx, character, Axis::Vertical, extent) {
        return drawn;
    }
    note_outline(cx, glyph, character, span);
    let mut frame = glyph_frame(cx, glyph);
    if frame.extent() >= extent {
        return frame;
    }
    let construction = cx.glyphs().construction(character, Axis::Vertical);
    for variant in &construction.variants {
        frame = glyph_frame(cx, variant);
        if frame.extent() >= extent {
            return frame;
        }
    }
    assemble(cx, &construction, Axis::Vertical, extent).unwrap_or(frame)
}

/// `character` drawn to `size`, if the font is one of strokes.
pub(super) fn draw_to_size<'a>(
    cx: Context<'a>,
    character: char,
    axis: Axis,
    size: Em,
) -> Option<Frame<'a>> {
    let scale = cx.scale();
    let sign = cx.glyphs().stretched(character, axis, size / scale)?;
    let mut canvas = cx.canvas();
    for stroke in sign.strokes {
        let points = cx
            .arena()
            .alloc_slice_fill_iter(stroke.iter().map(|point| point.map(|em| em * scale)));
        canvas.append(Frame::path(points, Em::ZERO, cx.color));
    }
    Some(
        canvas
            .skip(sign.width * scale)
            .finish()
            .with_extent(sign.height * scale, sign.depth * scale),
    )
}

/// The parts of `construction` joined to `size`, or as near above it as their connectors allow.
///
/// A vertical assembly stands on the baseline.
pub(super) fn assemble<'a>(
    cx: Context<'a>,
    construction: &Construction<'a>,
    axis: Axis,
    size: Em,
) -> Option<Frame<'a>> {
    let scale = cx.scale();
    let size = size / scale;
    let min_overlap = construction.min_connector_overlap;
    let longest = |repeats| {
        let parts = repeated(&construction.parts, repeats);
        parts.iter().map(|part| part.full_advance).sum::<Em>()
            - overlaps(&parts).map(|most| most.min(min_overlap)).sum()
    };
    let repeats = if longest(0) >= size {
        0
    } else {
        let growth = longest(2) - longest(1);
        let more = if growth > Em::ZERO {
            ((size - longest(1)).0 / growth.0).ceil()
        } else {
            0.0
        };
        1 + more.clamp(0.0, MAX_REPEATS / construction.parts.len().max(1) as f64) as usize
    };

    // Each joint gives up the same share of its slack.
    let parts = repeated(&construction.parts, repeats);
    let slack: Em = overlaps(&parts)
        .map(|most| most - most.min(min_overlap))
        .sum();
    let shortest = longest(repeats) - slack;
    let share = if slack > Em::ZERO {
        ((size - shortest).0 / slack.0).clamp(0.0, 1.0)
    } else {
        0.0
    };
    let joints = overlaps(&parts)
        .map(|most| most - (most - most.min(min_overlap)) * share)
        .chain([Em::ZERO]);

    let mut canvas = cx.canvas();
    let mut offset = Em::ZERO;
    for (part, overlap) in parts.iter().zip(joints) {
        let frame = glyph_frame(cx, part.glyph);
        match axis {
            Axis::Horizontal => canvas.put(offset, Em::ZERO, frame),
            Axis::Vertical => canvas.put(Em::ZERO, offset + frame.depth, frame),
        };
        offset += (part.full_advance - overlap) * scale;
    }
    let widest = parts
        .iter()
        .map(|part| part.glyph.width * scale)
        .reduce(Em::max)?;
    Some(match axis {
        Axis::Horizontal => canvas.skip(offset).finish(),
        Axis::Vertical => canvas.skip(widest).finish().with_extent(offset, Em::ZERO),
    })
}

fn repeated<'a>(parts: &[Part<'a>], repeats: usize) -> Vec<Part<'a>> {
    parts
        .iter()
        .flat_map(|&part| std::iter::repeat_n(part, if part.is_extender { repeats } else { 1 }))
        .collect()
}

/// The most that each part may overlap the next.
fn overlaps(parts: &[Part<'_>]) -> impl Iterator<Item = Em> {
    parts.windows(2).map(|pair| {
        pair[0]
            .end_connector_length
            .min(pair[1].start_connector_length)
    })
}
