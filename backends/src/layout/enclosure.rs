//! Frames, and lines through or round a subformula.

use mathc_ir::command::{Enclosure, Side};
use mathc_ir::{Align, Call, List, Span};

use super::context::Context;
use super::list::layout_list;
use super::{Frame, line, text};
use crate::em::Em;

/// `\fboxrule` and `\fboxsep`.
const RULE: Em = Em::points(0.4);
const PADDING: Em = Em::points(3.0);

/// `\fbox`, `\colorbox` and `\fcolorbox`.
pub(super) fn layout_framed<'a>(cx: Context<'a>, call: &Call<'a>) -> Frame<'a> {
    let body = layout_list(cx.text(false), call.argument(0));
    let has_border = call.values.len() != 1;
    let margin = if has_border { RULE + PADDING } else { PADDING };
    let (width, height, bottom) = (
        body.width + margin * 2.0,
        body.extent() + margin * 2.0,
        -body.depth - margin,
    );
    let mut canvas = cx.canvas();
    if let Some(fill) = call.literals().last().and_then(|literal| literal.color()) {
        canvas.put(Em::ZERO, bottom, Frame::rule(width, height, Some(fill)));
    }
    if has_border {
        let border = Context {
            color: call.literal(0).color().or(cx.color),
            ..cx
        };
        canvas.put(Em::ZERO, bottom, line::outline(border, width, height, RULE));
    }
    canvas.put(margin, Em::ZERO, body).skip(width).finish()
}

pub(super) fn layout_enclosure<'a>(
    cx: Context<'a>,
    enclosure: Enclosure,
    list: List<'a>,
    is_text: bool,
    span: Span,
) -> Frame<'a> {
    let cx = if is_text { cx.text(true) } else { cx };
    let body = layout_list(cx, list);
    let gap = cx.mu(3.0);
    let stroke =
        |dx: Em, dy: Em| Frame::path(cx.arena().alloc([[0.0; 2], [dx.0, dy.0]]), RULE, cx.color);
    let rule = |width, height| Frame::rule(width, height, cx.color);
    let mut canvas = cx.canvas();
    match enclosure {
        Enclosure::Cancel { up, down } => {
            // As in the cancel package, the lines overshoot by a point, and cross even a thin letter at a slant.
            let (width, height) = (
                body.width + Em::points(2.0),
                body.extent().max(Em::points(4.0)) + Em::points(2.0),
            );
            let (left, middle) = (-Em::points(1.0), (body.height - body.depth) / 2.0);
            canvas.append(body);
            for rise in [up.then_some(height), down.then_some(-height)]
                .into_iter()
                .flatten()
            {
                canvas.put(left, middle - rise / 2.0, stroke(width, rise));
            }
        }
        Enclosure::Strike => {
            _ = canvas.append(body).put(
                Em::ZERO,
                cx.constants().axis_height - RULE,
                rule(body.width, RULE),
            )
        }
        Enclosure::Phase => {
            let (bottom, height) = (-body.depth - gap, body.extent() + gap * 2.0);
            let slant = height / 2.0;
            canvas.put(Em::ZERO, bottom, stroke(slant, height)).put(
                Em::ZERO,
                bottom - RULE / 2.0,
                rule(slant + body.width + gap, RULE),
            );
            canvas
                .put(Em::ZERO, bottom + height, Frame::default())
                .skip(slant)
                .append(body)
                .skip(gap);
        }
        Enclosure::Annuity => {
            let top = body.height + gap;
            canvas.skip(gap / 3.0).append(body).skip(gap / 2.0);
            canvas
                .put(Em::ZERO, top, rule(canvas.width, RULE))
                .append_raised(-body.depth, rule(RULE, top + RULE + body.depth))
                .skip(gap / 3.0);
        }
        Enclosure::Circle => {
            let circle = text::layout_letter(cx, '◯', span).frame;
            canvas.append(circle).put(
                body.offset_in(circle.width, Align::Center),
                body.rise_to((circle.height - circle.depth) / 2.0),
                body,
            );
        }
        Enclosure::Segment(side) => {
            let middle = if side == Side::Over {
                body.height + gap * 1.5
            } else {
                -body.depth - gap * 1.5
            };
            let tick = rule(RULE, gap * 1.5);
            canvas
                .append(body)
                .put(Em::ZERO, middle - RULE / 2.0, rule(body.width, RULE));
            canvas.put(Em::ZERO, middle - tick.height / 2.0, tick).put(
                body.width - RULE,
                middle - tick.height / 2.0,
                tick,
            );
        }
    }
    canvas.finish()
}
