//! Subscripts and superscripts: rule 18 of appendix G.

use mathc_ir::command::Limits;
use mathc_ir::{Class, List, Span, Symbol};

use super::atom::{Atom, Item, Nucleus};
use super::context::Context;
use super::list::{items_of, pack, push_list};
use super::{Frame, operator, symbol};
use crate::em::Em;
use crate::font::{Corner, Glyph};

/// A script, laid out.
#[derive(Clone, Copy)]
struct Script<'a> {
    frame: Frame<'a>,
    /// The character it starts with, and its scale.
    first: Option<(&'a Glyph, f64)>,
}

/// The nucleus of `atom` with its scripts.
pub(super) fn layout_scripts<'a>(atom: &Atom<'a>) -> Frame<'a> {
    let cx = atom.cx;
    let sub = atom.sub.map(|list| layout_script(cx.subscript(), 0, list));
    let sup = atom
        .sup
        .map(|list| layout_script(cx.superscript(), atom.primes, list));
    let (glyph, italics_correction) = match atom.nucleus {
        Nucleus::Character(glyph)
        | Nucleus::Accented {
            base: Some(glyph), ..
        } => (Some(glyph), glyph.italics_correction * cx.scale()),
        Nucleus::Operator { italics_correction } => (None, italics_correction),
        _ => (None, Em::ZERO),
    };
    if atom.limits.apply_in(cx.style) {
        let [under, over] = [sub, sup].map(|script| script.map(|script| script.frame));
        return operator::attach_limits(cx, atom.frame, italics_correction, over, under);
    }

    let (shift_up, shift_down) = shifts(
        cx,
        glyph.is_none().then_some(&atom.frame),
        sup.map(|s| s.frame),
        sub.map(|s| s.frame),
    );
    // An integral sign's width includes its slant, so its subscript moves in; a letter's superscript moves out.
    let (mut sub_kern, mut sup_kern) = match atom.nucleus {
        Nucleus::Operator { .. } if atom.limits == Limits::Never => (-italics_correction, Em::ZERO),
        Nucleus::Operator { .. } if sub.is_none() => (Em::ZERO, Em::ZERO),
        _ => (Em::ZERO, italics_correction),
    };
    if let Some(base) = glyph {
        sub_kern += sub.map_or(Em::ZERO, |sub| cut_in(cx, base, sub, -shift_down, false));
        sup_kern += sup.map_or(Em::ZERO, |sup| cut_in(cx, base, sup, shift_up, true));
    }

    let mut canvas = cx.canvas();
    canvas.append(atom.frame);
    let placed = [
        sub.map(|sub| (sub_kern, -shift_down, sub.frame)),
        sup.map(|sup| (sup_kern, shift_up, sup.frame)),
    ];
    let mut reach = Em(f64::MIN);
    for (kern, shift, frame) in placed.into_iter().flatten() {
        canvas.put(atom.frame.width + kern, shift, frame);
        reach = reach.max(kern + frame.width);
    }
    canvas
        .skip(reach + cx.constants().space_after_script)
        .finish()
}

fn layout_script<'a>(mut cx: Context<'a>, primes: u32, list: List<'a>) -> Script<'a> {
    let start = cx;
    let mut items = items_of(cx, &[]);
    let joined = ['′', '″', '‴', '⁗']
        .get((primes as usize).wrapping_sub(1))
        .copied();
    let (character, count) =
        match joined.filter(|&joined| cx.glyphs().math_glyph(joined, cx.size()).is_some()) {
            Some(joined) => (joined, 1),
            None => ('′', primes),
        };
    for index in 0..count {
        items.extend((index > 0).then(|| Item::Space(cx.mu(-1.5))));
        let prime = Symbol {
            character,
            class: Class::Ordinary,
        };
        items.push(Item::Atom(symbol::layout_symbol(
            cx,
            prime,
            Span::default(),
        )));
    }
    push_list(&mut cx, list, &mut items);
    let first = items
        .iter()
        .find_map(Item::atom)
        .and_then(|atom| match atom.nucleus {
            Nucleus::Character(glyph) | Nucleus::Lined(glyph) => Some((glyph, start.scale())),
            _ => None,
        });
    Script {
        frame: pack(start, &mut items),
        first,
    }
}

/// How far the superscript goes up and the subscript down. `base` is the nucleus, unless it is a character.
fn shifts(
    cx: Context<'_>,
    base: Option<&Frame<'_>>,
    sup: Option<Frame<'_>>,
    sub: Option<Frame<'_>>,
) -> (Em, Em) {
    let c = cx.constants();
    let superscript_shift_up = if cx.cramped {
        c.superscript_shift_up_cramped
    } else {
        c.superscript_shift_up
    };
    let mut shift_up = base
        .map_or(Em::ZERO, |base| {
            base.height - c.superscript_baseline_drop_max
        })
        .max(superscript_shift_up);
    let mut shift_down = base
        .map_or(Em::ZERO, |base| base.depth + c.subscript_baseline_drop_min)
        .max(c.subscript_shift_down);
    if let Some(sup) = sup {
        shift_up = shift_up.max(sup.depth + c.superscript_bottom_min);
    }
    match (sup, sub) {
        (None, Some(sub)) => shift_down = shift_down.max(sub.height - c.subscript_top_max),
        (Some(sup), Some(sub)) => {
            let sup_bottom = shift_up - sup.depth;
            let shortfall = c.sub_superscript_gap_min - (sup_bottom - (sub.height - shift_down));
            if shortfall > Em::ZERO {
                let lift = (c.superscript_bottom_max_with_subscript - sup_bottom).max(Em::ZERO);
                shift_up += lift;
                shift_down += shortfall - lift;
            }
        }
        _ => {}
    }
    (shift_up, shift_down)
}

/// The kern that fits `script`, raised by `shift`, into the corner of `base`: OpenType's MathKernInfo.
fn cut_in(
    cx: Context<'_>,
    base: &Glyph,
    script: Script<'_>,
    shift: Em,
    is_superscript: bool,
) -> Em {
    let Some((first, first_scale)) = script
        .first
        .filter(|(first, _)| first.math_index.and(base.math_index).is_some())
    else {
        return Em::ZERO;
    };
    let scale = cx.scale();
    let (corners, heights) = if is_superscript {
        (
            [Corner::TopRight, Corner::BottomLeft],
            [base.height * scale, shift - first.depth * first_scale],
        )
    } else {
        (
            [Corner::BottomRight, Corner::TopLeft],
            [first.height * first_scale + shift, -base.depth * scale],
        )
    };
    let [one, other] = heights.map(|height| {
        cx.glyphs().corner_kern(base, corners[0], height / scale) * scale
            + cx.glyphs()
                .corner_kern(first, corners[1], height / first_scale)
                * first_scale
    });
    one.min(other)
}
