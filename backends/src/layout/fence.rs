//! Delimiters that grow: rule 19 of appendix G, and `\big`.

use bumpalo::collections::Vec;
use mathc_ir::command::Style;
use mathc_ir::{Class, Fenced, Span};

use super::atom::{Atom, Item};
use super::context::Context;
use super::list::{complete_atoms, items_of, join};
use super::{Frame, stretch};
use crate::em::Em;

/// The width of the invisible delimiter.
pub(super) const NULL_DELIMITER_SPACE: Em = Em::points(1.2);

/// A delimiter covers at least this share of its subformula,
const DELIMITER_FACTOR: f64 = 0.901;
/// and falls short of it by no more than this.
const DELIMITER_SHORTFALL: Em = Em::points(5.0);

pub(super) fn layout_fenced<'a>(cx: Context<'a>, fenced: &Fenced<'a>, span: Span) -> Atom<'a> {
    let delimiters = [fenced.open, fenced.close].map(|value| value.literal.delimiter());
    enclose(cx, delimiters, &mut items_of(cx, fenced.body), span)
}

/// `body` between two delimiters that are as tall as it is.
pub(super) fn enclose<'a>(
    cx: Context<'a>,
    [open, close]: [Option<char>; 2],
    body: &mut [Item<'a>],
    span: Span,
) -> Atom<'a> {
    complete_atoms(body);
    let axis = cx.constants().axis_height;
    let frames = body.iter().filter_map(Item::atom).map(|atom| atom.frame);
    let reach = frames.fold(axis, |reach, frame| {
        reach.max(frame.height - axis).max(frame.depth + axis)
    });
    let size = size_to_cover(reach * 2.0);
    let fence = |class, character, span, cx| {
        Item::Atom(Atom::new(cx, class, delimiter(cx, character, size, span)))
    };

    let mut items = Vec::with_capacity_in(body.len() + 2, cx.arena());
    items.push(fence(Class::Open, open, span, cx));
    for &item in &*body {
        match item {
            // `\middle` closes what is before it and opens what is after it.
            Item::Middle(character, span, inner) => items.extend([
                fence(
                    Class::Close,
                    character,
                    span,
                    Context {
                        color: inner.color,
                        ..cx
                    },
                ),
                Item::Atom(Atom::new(cx, Class::Open, Frame::default())),
            ]),
            _ => items.push(item),
        }
    }
    items.push(fence(Class::Close, close, span, cx));
    Atom::new(cx, Class::Inner, join(cx, &items))
}

fn size_to_cover(extent: Em) -> Em {
    (extent * DELIMITER_FACTOR).max(extent - DELIMITER_SHORTFALL)
}

/// A delimiter at least `size` tall, centred on the axis.
pub(super) fn delimiter<'a>(
    cx: Context<'a>,
    character: Option<char>,
    size: Em,
    span: Span,
) -> Frame<'a> {
    let Some(character) = character else {
        return Frame::space(NULL_DELIMITER_SPACE);
    };
    let frame = stretch::stretch_vertically(cx, character, size, span);
    cx.canvas()
        .append_raised(frame.rise_to(cx.constants().axis_height), frame)
        .finish()
}

/// A delimiter at least `size` tall, which takes at least the room of a centred `strut`.
pub(super) fn delimiter_with_strut<'a>(
    cx: Context<'a>,
    character: Option<char>,
    size: Em,
    strut: Em,
    span: Span,
) -> Frame<'a> {
    let axis = cx.constants().axis_height;
    let frame = if character.is_some() {
        delimiter(cx, character, size, span)
    } else {
        Frame::default()
    };
    frame.at_least(axis + strut / 2.0, strut / 2.0 - axis)
}

/// `\big` and its kin, which cover a multiple of 1.2 parentheses, in any style.
pub(super) fn layout_sized<'a>(
    cx: Context<'a>,
    character: Option<char>,
    multiple: f64,
    span: Span,
) -> Frame<'a> {
    let cx = cx.in_style(Style::Text);
    let parenthesis = cx
        .glyphs()
        .math_glyph('(', cx.size())
        .map_or(Em(1.0), |glyph| glyph.height + glyph.depth);
    let strut = parenthesis * cx.scale() * 1.2 * multiple;
    delimiter_with_strut(cx, character, size_to_cover(strut), strut, span)
}
