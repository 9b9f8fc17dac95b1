//! Lines over and under a subformula, which are rules 9 and 10 of appendix G, and plain rules.

use mathc_ir::List;
use mathc_ir::command::Side;

use super::Frame;
use super::atom::{Atom, Nucleus};
use super::context::Context;
use super::list::layout_group;
use crate::em::Em;

pub(super) fn layout_line<'a>(cx: Context<'a>, side: Side, base: List<'a>) -> Atom<'a> {
    let c = cx.constants();
    let group = layout_group(if side == Side::Over { cx.cramped() } else { cx }, base);
    let base = group.frame;
    let mut canvas = cx.canvas();
    canvas.append(base);
    let frame = match side {
        Side::Over => {
            let y = base.height + c.overbar_vertical_gap;
            canvas.put(
                Em::ZERO,
                y,
                Frame::rule(base.width, c.overbar_rule_thickness, cx.color),
            );
            canvas.finish().at_least(
                y + c.overbar_rule_thickness + c.overbar_extra_ascender,
                Em::ZERO,
            )
        }
        Side::Under => {
            let depth = base.depth + c.underbar_vertical_gap + c.underbar_rule_thickness;
            canvas.put(
                Em::ZERO,
                -depth,
                Frame::rule(base.width, c.underbar_rule_thickness, cx.color),
            );
            canvas
                .finish()
                .at_least(Em::ZERO, depth + c.underbar_extra_descender)
        }
    };
    Atom {
        nucleus: group.glyph().map_or(Nucleus::Box, Nucleus::Lined),
        ..Atom::ordinary(cx, frame)
    }
}

/// The four sides of a rectangle that stands on the baseline.
pub(super) fn outline<'a>(cx: Context<'a>, width: Em, height: Em, thickness: Em) -> Frame<'a> {
    let (level, upright) = (
        Frame::rule(width, thickness, cx.color),
        Frame::rule(thickness, height, cx.color),
    );
    let mut canvas = cx.canvas();
    canvas
        .append(level)
        .put(Em::ZERO, height - thickness, level);
    canvas
        .put(Em::ZERO, Em::ZERO, upright)
        .put(width - thickness, Em::ZERO, upright)
        .finish()
}

/// A level or upright rule, solid or dashed.
pub(super) fn rule<'a>(cx: Context<'a>, width: Em, height: Em, dashed: bool) -> Frame<'a> {
    const PERIOD: Em = Em::points(6.0);
    const MAX_DASHES: f64 = 1000.0;
    if !dashed {
        return Frame::rule(width, height, cx.color);
    }
    let length = width.max(height);
    let count = (length.0 / PERIOD.0).round().clamp(1.0, MAX_DASHES);
    let dash = length / count / 2.0;
    let mut canvas = cx.canvas();
    for start in (0..count as u32).map(|index| dash * (f64::from(index) * 2.0 + 0.5)) {
        if width > height {
            canvas.put(start, Em::ZERO, Frame::rule(dash, height, cx.color));
        } else {
            canvas.put(Em::ZERO, start, Frame::rule(width, dash, cx.color));
        }
    }
    canvas.finish()
}
