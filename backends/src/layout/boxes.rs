//! Commands that move a box, or change the room it takes.

use mathc_ir::command::{Meaning, Mode};
use mathc_ir::{Align, Call};

use super::Frame;
use super::context::Context;
use super::list::layout_list;
use crate::em::Em;

pub(super) fn layout_box<'a>(cx: Context<'a>, call: &Call<'a>) -> Frame<'a> {
    let inner = if call.command.signature.mode == Mode::Text {
        cx.text(false)
    } else {
        cx.in_style(cx.style)
    };
    let body = layout_list(inner, call.argument(0));
    let length = |index| {
        call.literal(index)
            .length()
            .map(|length| cx.true_length(length))
    };
    let aligned = |width, align| {
        cx.canvas()
            .put(body.offset_in(width, align), Em::ZERO, body)
            .skip(width)
            .finish()
    };
    let raised = |rise, frame| cx.canvas().append_raised(rise, frame).finish();
    let keep = |kept: bool, length: Em| if kept { length } else { Em::ZERO };
    match call.command.meaning {
        Meaning::Phantom { width, height } => Frame::empty(
            keep(width, body.width),
            keep(height, body.height),
            keep(height, body.depth),
        ),
        Meaning::Smash => {
            let sides = call.literal(0).name().unwrap_or("tb");
            body.with_extent(
                keep(!sides.contains('t'), body.height),
                keep(!sides.contains('b'), body.depth),
            )
        }
        Meaning::Lap(align) => aligned(Em::ZERO, align),
        Meaning::FixedWidth => {
            let align = call
                .literal(1)
                .name()
                .and_then(|name| Align::from_letter(name.chars().next()?));
            aligned(
                length(0).unwrap_or(body.width),
                align.unwrap_or(Align::Center),
            )
        }
        Meaning::Raise(factor) => raised(length(0).unwrap_or_default() * factor, body),
        Meaning::Centered => raised(body.rise_to(cx.constants().axis_height), body),
        Meaning::Hanging => {
            let top = layout_list(cx, call.argument(1)).height;
            raised(top - body.height, body).with_extent(Em::ZERO, Em::ZERO)
        }
        Meaning::Reflected => body.mirrored(cx.arena()),
        Meaning::Turned => {
            let degrees = call.literal(0).integer().unwrap_or(0);
            let turned = body.turned(f64::from(degrees).to_radians(), cx.arena());
            raised(turned.rise_to((body.height - body.depth) / 2.0), turned)
        }
        Meaning::Rule => {
            let [rise, width, height] = [0, 1, 2].map(|index| length(index).unwrap_or_default());
            raised(rise, Frame::rule(width, height, cx.color))
        }
        _ => body,
    }
}
