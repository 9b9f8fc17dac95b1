//! Roots: rule 11 of appendix G.

use mathc_ir::command::Style;
use mathc_ir::{List, Span};

use super::context::Context;
use super::list::layout_list;
use super::{Frame, stretch};
use crate::em::Em;

pub(super) fn layout_radical<'a>(
    cx: Context<'a>,
    radicand: List<'a>,
    degree: Option<List<'a>>,
    span: Span,
) -> Frame<'a> {
    let c = cx.constants();
    let radicand = layout_list(cx.cramped(), radicand);
    let thickness = c.radical_rule_thickness;
    let gap_min = cx.by_style(c.radical_display_style_vertical_gap, c.radical_vertical_gap);
    let needed = radicand.extent() + gap_min + thickness;
    let sign = stretch::stretch_vertically(cx, '√', needed, span);
    // A sign that is taller than needed shares the excess between top and bottom.
    let gap = gap_min + (sign.extent() - needed).max(Em::ZERO) / 2.0;
    let top = radicand.height + gap + thickness;

    let mut canvas = cx.canvas();
    let degree = degree.map(|list| layout_list(cx.in_style(Style::ScriptScript), list));
    if let Some(degree) = degree.filter(|degree| degree.width != Em::ZERO) {
        let rise = top - sign.extent() * (1.0 - c.radical_degree_bottom_raise);
        canvas
            .skip(c.radical_kern_before_degree)
            .append_raised(rise, degree);
        canvas.width = (canvas.width + c.radical_kern_after_degree).max(Em::ZERO);
    }
    canvas.append_raised(top - sign.height, sign);
    canvas.put(
        canvas.width,
        top - thickness,
        Frame::rule(radicand.width, thickness, cx.color),
    );
    canvas
        .append(radicand)
        .finish()
        .at_least(top + c.radical_extra_ascender, Em::ZERO)
}
