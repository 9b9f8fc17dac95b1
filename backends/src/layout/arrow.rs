//! Arrows that stretch to their labels: `\xrightarrow` and its kin.

use mathc_ir::command::{Side, Style};
use mathc_ir::{Align, Call, Class, List, Span};

use super::atom::Atom;
use super::context::Context;
use super::list::layout_list;
use super::symbol::{glyph_frame, missing_glyph, note_outline};
use super::{Frame, operator, stretch};
use crate::em::Em;
use crate::font::Axis;

pub(super) fn layout_arrow<'a>(
    cx: Context<'a>,
    call: &Call<'a>,
    character: char,
    padding: [u8; 2],
    offset: [u8; 2],
    span: Span,
) -> Atom<'a> {
    let label = |cx: Context<'a>, list: List<'a>| (!list.is_empty()).then(|| layout_list(cx, list));
    let (over, under) = (
        label(cx.superscript(), call.argument(0)),
        label(cx.subscript(), call.optional.unwrap_or_default()),
    );

    // amsmath measures the labels in script style and draws the arrow at text size, whatever the style.
    let script = cx.in_style(Style::Script);
    let widest = over
        .iter()
        .chain(&under)
        .fold(Em::ZERO, |width, label| width.max(label.width));
    let width = widest * (script.scale() / cx.superscript().scale())
        + script.mu((padding[0] + padding[1]).into());
    let arrow = arrow_of_width(cx.in_style(Style::Display), character, width, span);

    let [before, after] = offset.map(|mu| cx.superscript().mu(mu.into()));
    let [over, under] = [over, under]
        .map(|label| Some(cx.canvas().skip(before).append(label?).skip(after).finish()));
    Atom::new(
        cx,
        Class::Relation,
        operator::attach_limits(cx, arrow, Em::ZERO, over, under),
    )
}

/// An arrow that takes exactly `width`, unless its usual glyph is wider.
fn arrow_of_width<'a>(cx: Context<'a>, character: char, width: Em, span: Span) -> Frame<'a> {
    let Some(glyph) = cx.glyphs().math_glyph(character, cx.size()) else {
        return missing_glyph(cx, character, span);
    };
    if let Some(drawn) = stretch::draw_to_size(cx, character, Axis::Horizontal, width) {
        return drawn;
    }
    note_outline(cx, glyph, character, span);
    let usual = glyph_frame(cx, glyph);
    if width <= usual.width {
        return usual;
    }
    let construction = cx.glyphs().construction(character, Axis::Horizontal);
    let variants = construction
        .variants
        .iter()
        .map(|variant| glyph_frame(cx, variant));
    let forms = variants.chain(stretch::assemble(
        cx,
        &construction,
        Axis::Horizontal,
        width,
    ));
    let misfit = |frame: &Frame<'_>| (frame.width - width).0.abs();
    let best = forms.fold(usual, |best, form| {
        if misfit(&form) < misfit(&best) {
            form
        } else {
            best
        }
    });
    let mut canvas = cx.canvas();
    canvas
        .put(best.offset_in(width, Align::Center), Em::ZERO, best)
        .skip(width);
    canvas.finish().with_extent(usual.height, usual.depth)
}

/// A sign stretched along `base`, for one that the font has no accent for.
pub(super) fn layout_stretched<'a>(
    cx: Context<'a>,
    character: char,
    side: Side,
    base: List<'a>,
    span: Span,
) -> Frame<'a> {
    let base = layout_list(cx.cramped(), base);
    let sign = arrow_of_width(cx.superscript(), character, base.width, span);
    let gap = cx.constants().overbar_rule_thickness * 2.0;
    let y = if side == Side::Over {
        base.height + gap + sign.depth
    } else {
        -base.depth - gap - sign.height
    };
    cx.canvas()
        .append(base)
        .put(sign.offset_in(base.width, Align::Center), y, sign)
        .finish()
}
