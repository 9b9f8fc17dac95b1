//! Lines over, under and round a subformula: rules 9 and 10 of appendix G, and `\fbox`.

use mathc_ir::List;
use mathc_ir::command::Side;

use super::Frame;
use super::context::Context;
use super::list::layout_list;
use crate::em::Em;

const FRAME_RULE: Em = Em::points(0.4);
const FRAME_PADDING: Em = Em::points(3.0);

pub(super) fn layout_line<'a>(cx: Context<'a>, side: Side, base: List<'a>) -> Frame<'a> {
    let c = cx.constants();
    let base = layout_list(if side == Side::Over { cx.cramped() } else { cx }, base);
    let mut canvas = cx.canvas();
    canvas.append(base);
    match side {
        Side::Over => {
            let y = base.height + c.overbar_vertical_gap;
            canvas.put(Em::ZERO, y, Frame::rule(base.width, c.overbar_rule_thickness, cx.color));
            canvas.finish().at_least(y + c.overbar_rule_thickness + c.overbar_extra_ascender, Em::ZERO)
        }
        Side::Under => {
            let depth = base.depth + c.underbar_vertical_gap + c.underbar_rule_thickness;
            canvas.put(Em::ZERO, -depth, Frame::rule(base.width, c.underbar_rule_thickness, cx.color));
            canvas.finish().at_least(Em::ZERO, depth + c.underbar_extra_descender)
        }
    }
}

pub(super) fn layout_framed<'a>(cx: Context<'a>, text: List<'a>) -> Frame<'a> {
    let body = layout_list(cx.text(false), text);
    let margin = FRAME_RULE + FRAME_PADDING;
    let border = outline(cx, body.width + margin * 2.0, body.extent() + margin * 2.0, FRAME_RULE);
    cx.canvas().append_raised(-body.depth - margin, border).put(margin, Em::ZERO, body).finish()
}

/// The four sides of a rectangle that stands on the baseline.
pub(super) fn outline<'a>(cx: Context<'a>, width: Em, height: Em, thickness: Em) -> Frame<'a> {
    let (level, upright) =
        (Frame::rule(width, thickness, cx.color), Frame::rule(thickness, height, cx.color));
    let mut canvas = cx.canvas();
    canvas.append(level).put(Em::ZERO, height - thickness, level);
    canvas.put(Em::ZERO, Em::ZERO, upright).put(width - thickness, Em::ZERO, upright).finish()
}
