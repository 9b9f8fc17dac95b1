//! Large operators, function names and limits: rule 13 of appendix G.

use mathc_ir::command::{Limits, Side, Style};
use mathc_ir::{Align, Call, Class, List, MathFont, Span, Symbol, TextFont};

use super::atom::{Atom, Item, Items, Nucleus};
use super::context::Context;
use super::list::{items_of, layout_group, layout_list, pack, push_list};
use super::{Frame, symbol};
use crate::em::Em;
use crate::font::{Axis, Glyph};

/// An operator such as `\sum`, whose usual glyph is `glyph`.
pub(super) fn layout_large_operator<'a>(
    cx: Context<'a>,
    symbol: Symbol,
    mut glyph: &'a Glyph,
) -> Atom<'a> {
    if cx.style == Style::Display {
        let min_height = cx.constants().display_operator_min_height;
        let mut variants = cx
            .glyphs()
            .construction(symbol.character, Axis::Vertical)
            .variants
            .into_iter();
        while (glyph.height + glyph.depth) * cx.scale() < min_height
            && let Some(larger) = variants.next()
        {
            glyph = larger;
        }
    }
    let limits = if symbol.is_integral() {
        Limits::Never
    } else {
        Limits::InDisplay
    };
    Atom {
        limits,
        ..on_axis(cx, glyph, symbol::glyph_frame(cx, glyph))
    }
}

fn on_axis<'a>(cx: Context<'a>, glyph: &Glyph, frame: Frame<'a>) -> Atom<'a> {
    let centered = cx
        .canvas()
        .append_raised(frame.rise_to(cx.constants().axis_height), frame)
        .finish();
    let nucleus = Nucleus::Operator {
        italics_correction: glyph.italics_correction * cx.scale(),
    };
    Atom {
        nucleus,
        ..Atom::new(cx, Class::Operator, centered)
    }
}

/// `\mathop`, which centres a single character on the axis.
pub(super) fn layout_operator<'a>(cx: Context<'a>, list: List<'a>) -> Atom<'a> {
    let group = layout_group(cx, list);
    match group.glyph() {
        Some(glyph) => on_axis(cx, glyph, group.frame),
        None => Atom::new(cx, Class::Operator, group.frame),
    }
}

fn within_name<'a>(cx: Context<'a>) -> Context<'a> {
    Context {
        math_font: MathFont::Text(TextFont::ROMAN),
        in_name: true,
        ..cx
    }
}

pub(super) fn layout_function<'a>(
    cx: Context<'a>,
    name: &str,
    limits: Limits,
    span: Span,
) -> Atom<'a> {
    let mut canvas = cx.canvas();
    for letter in name.chars() {
        canvas.append(symbol::layout_symbol(within_name(cx), Symbol::typed(letter), span).frame);
    }
    Atom {
        limits,
        ..Atom::new(cx, Class::Operator, canvas.finish())
    }
}

pub(super) fn layout_operator_name<'a>(
    cx: Context<'a>,
    name: List<'a>,
    with_limits: bool,
) -> Atom<'a> {
    let limits = if with_limits {
        Limits::InDisplay
    } else {
        Limits::Never
    };
    Atom {
        limits,
        ..Atom::new(cx, Class::Operator, layout_list(within_name(cx), name))
    }
}

/// `\overset` and its kin. A base that is a relation or a binary operation stays one.
pub(super) fn layout_stack<'a>(cx: Context<'a>, call: &Call<'a>, sides: &[Side]) -> Atom<'a> {
    let mut base = items_of(cx, call.argument(sides.len()));
    let class = match base.iter().find_map(Item::atom) {
        Some(&Atom {
            class: class @ (Class::Binary | Class::Relation),
            ..
        }) => class,
        _ => Class::Ordinary,
    };
    let label = |side, cx| {
        Some(layout_list(
            cx,
            call.argument(sides.iter().position(|&given| given == side)?),
        ))
    };
    let (over, under) = (
        label(Side::Over, cx.superscript()),
        label(Side::Under, cx.subscript()),
    );
    Atom::new(
        cx,
        class,
        attach_limits(cx, pack(cx, &mut base), Em::ZERO, over, under),
    )
}

/// Centres limits over and under `base`, each moved by half the slant.
pub(super) fn attach_limits<'a>(
    cx: Context<'a>,
    base: Frame<'a>,
    italics_correction: Em,
    over: Option<Frame<'a>>,
    under: Option<Frame<'a>>,
) -> Frame<'a> {
    let c = cx.constants();
    let width = over
        .iter()
        .chain(&under)
        .fold(base.width, |width, limit| width.max(limit.width));
    let mut canvas = cx.canvas();
    canvas.put(base.offset_in(width, Align::Center), Em::ZERO, base);
    if let Some(limit) = over {
        let rise = c
            .upper_limit_baseline_rise_min
            .max(c.upper_limit_gap_min + limit.depth);
        canvas.put(
            limit.offset_in(width, Align::Center) + italics_correction / 2.0,
            base.height + rise,
            limit,
        );
    }
    if let Some(limit) = under {
        let drop = c
            .lower_limit_baseline_drop_min
            .max(c.lower_limit_gap_min + limit.height);
        canvas.put(
            limit.offset_in(width, Align::Center) - italics_correction / 2.0,
            -base.depth - drop,
            limit,
        );
    }
    canvas.skip(width).finish()
}

/// `\sideset`: scripts on both sides of an operator, whose limits stay centred on the operator itself.
pub(super) fn push_side_scripts<'a>(cx: Context<'a>, call: &Call<'a>, outer: &mut Items<'a>) {
    let display = cx.in_style(Style::Display);
    let mut items = items_of(display, call.argument(2));
    let operator = pack(display, &mut items.clone());
    if let Some(Item::Atom(last)) = items.last_mut() {
        last.limits = Limits::Never;
    }
    push_list(&mut { display }, call.argument(1), &mut items);
    let right = pack(display, &mut items);

    let mut items = items_of(display, &[]);
    items.push(Item::Atom(Atom::ordinary(
        display,
        Frame::empty(Em::ZERO, operator.height, operator.depth),
    )));
    push_list(&mut { display }, call.argument(0), &mut items);
    let left = pack(display, &mut items);

    let lopsided = left.width + operator.width - right.width;
    let frame = cx
        .canvas()
        .skip(-lopsided)
        .append(left)
        .append(right)
        .finish();
    outer.extend(
        [
            Atom::ordinary(cx, Frame::space(lopsided)),
            Atom::new(cx, Class::Operator, frame),
        ]
        .map(Item::Atom),
    );
}
