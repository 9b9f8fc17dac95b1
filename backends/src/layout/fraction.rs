//! Fractions and binomials: rule 15 of appendix G.

use mathc_ir::command::{Fraction, Meaning, Style};
use mathc_ir::{Align, Call, Span};

use super::Frame;
use super::context::Context;
use super::fence::{self, NULL_DELIMITER_SPACE};
use super::list::{items_of, layout_list, pack, push_list};
use super::table::STRUT;
use crate::em::Em;

/// `\frac`, `\binom` and their kin. amsmath takes their delimiters from the text size.
pub(super) fn layout_fraction<'a>(
    cx: Context<'a>,
    call: &Call<'a>,
    looks: Fraction,
    span: Span,
) -> Frame<'a> {
    let cx = looks.style.map_or(cx, |style| cx.in_style(style));
    let size = delimiter_size(cx);
    let [open, close] = looks.delimiters.map(|delimiter| match delimiter {
        Some(_) => {
            fence::delimiter_with_strut(cx.in_style(Style::Text), delimiter, size, size, span)
        }
        None => Frame::space(NULL_DELIMITER_SPACE),
    });
    cx.canvas()
        .append(open)
        .append(stack(cx, call, looks))
        .append(close)
        .finish()
}

/// `\cfrac`, which has no space on its right, so that the bars of a continued fraction end together.
pub(super) fn layout_continued<'a>(cx: Context<'a>, call: &Call<'a>) -> Frame<'a> {
    cx.canvas()
        .skip(NULL_DELIMITER_SPACE)
        .append(stack(cx.in_style(Style::Display), call, Fraction::PLAIN))
        .finish()
}

/// `\over`, `\choose` and their kin.
pub(super) fn layout_infix<'a>(
    cx: Context<'a>,
    call: &Call<'a>,
    looks: Fraction,
    span: Span,
) -> Frame<'a> {
    let [open, close] = looks
        .delimiters
        .map(|delimiter| fence::delimiter(cx, delimiter, delimiter_size(cx), span));
    cx.canvas()
        .append(open)
        .append(stack(cx, call, looks))
        .append(close)
        .finish()
}

/// OpenType has no constant for this, so LuaTeX uses Computer Modern's.
fn delimiter_size(cx: Context<'_>) -> Em {
    cx.by_style(Em(2.4), Em(1.01)) * cx.scale()
}

fn stack<'a>(cx: Context<'a>, call: &Call<'a>, looks: Fraction) -> Frame<'a> {
    let mut part = Context {
        style: cx.style.fraction(),
        ..cx
    };
    let mut items = items_of(part, &[]);
    push_list(&mut part, call.argument(0), &mut items);
    let numerator = pack(cx, &mut items);
    let (numerator, align) = match call.command.meaning {
        Meaning::ContinuedFraction => {
            let align = call
                .literal(0)
                .name()
                .and_then(|name| Align::from_letter(name.chars().next()?));
            (
                numerator.at_least(STRUT.0, STRUT.1),
                align.unwrap_or(Align::Center),
            )
        }
        _ => (numerator, Align::Center),
    };
    // In `{\rm a \over b}` one group holds both parts, so a font or colour reaches the second.
    let carried = if call.command.signature.arguments == 0 {
        part
    } else {
        cx
    };
    let denominator = layout_list(
        Context {
            style: cx.style.fraction(),
            ..carried.cramped()
        },
        call.argument(1),
    );

    let c = cx.constants();
    let width = numerator.width.max(denominator.width);
    let mut canvas = cx.canvas();
    let (shift_up, shift_down) = if looks.has_bar() {
        let thickness = looks
            .thickness
            .map_or(c.fraction_rule_thickness, |thickness| cx.length(thickness));
        canvas.put(
            Em::ZERO,
            c.axis_height - thickness / 2.0,
            Frame::rule(width, thickness, cx.color),
        );
        shifts_round_bar(cx, &numerator, &denominator, thickness)
    } else {
        shifts_without_bar(cx, &numerator, &denominator)
    };
    canvas.put(numerator.offset_in(width, align), shift_up, numerator);
    canvas.put(
        denominator.offset_in(width, Align::Center),
        -shift_down,
        denominator,
    );
    canvas.skip(width).finish()
}

fn shifts_round_bar(
    cx: Context<'_>,
    numerator: &Frame<'_>,
    denominator: &Frame<'_>,
    thickness: Em,
) -> (Em, Em) {
    let c = cx.constants();
    // A thicker bar keeps its parts further away.
    let weight = if c.fraction_rule_thickness > Em::ZERO {
        thickness.0 / c.fraction_rule_thickness.0
    } else {
        1.0
    };
    let numerator_gap_min = cx.by_style(
        c.fraction_num_display_style_gap_min,
        c.fraction_numerator_gap_min,
    ) * weight;
    let denominator_gap_min = cx.by_style(
        c.fraction_denom_display_style_gap_min,
        c.fraction_denominator_gap_min,
    ) * weight;
    let shift_up = cx.by_style(
        c.fraction_numerator_display_style_shift_up,
        c.fraction_numerator_shift_up,
    );
    let shift_down = cx.by_style(
        c.fraction_denominator_display_style_shift_down,
        c.fraction_denominator_shift_down,
    );
    (
        shift_up.max(c.axis_height + thickness / 2.0 + numerator_gap_min + numerator.depth),
        shift_down.max(-c.axis_height + thickness / 2.0 + denominator_gap_min + denominator.height),
    )
}

fn shifts_without_bar(cx: Context<'_>, top: &Frame<'_>, bottom: &Frame<'_>) -> (Em, Em) {
    let c = cx.constants();
    let shift_up = cx.by_style(c.stack_top_display_style_shift_up, c.stack_top_shift_up);
    let shift_down = cx.by_style(
        c.stack_bottom_display_style_shift_down,
        c.stack_bottom_shift_down,
    );
    let gap = (shift_up - top.depth) - (bottom.height - shift_down);
    let shortfall =
        (cx.by_style(c.stack_display_style_gap_min, c.stack_gap_min) - gap).max(Em::ZERO);
    (shift_up + shortfall / 2.0, shift_down + shortfall / 2.0)
}
