//! Accents, horizontal braces and `\not`: rule 12 of appendix G.

use mathc_ir::command::{Accent, Limits, Side};
use mathc_ir::{Class, List, Span, Symbol};
use unicode_normalization::char::compose;

use super::atom::{Atom, Item, Nucleus};
use super::context::Context;
use super::list::{items_of, layout_group, pack, push_list};
use super::symbol::{glyph_frame, layout_symbol, missing_glyph, note_outline};
use super::{Frame, stretch};
use crate::em::Em;
use crate::font::{Axis, Glyph};

pub(super) fn layout_accent<'a>(
    cx: Context<'a>,
    accent: Accent,
    base: List<'a>,
    span: Span,
) -> Atom<'a> {
    let base = layout_group(cx.cramped(), base);
    let attachment = match base.nucleus {
        Nucleus::Character(glyph) => glyph.top_accent_attachment.map(|x| x * cx.scale()),
        // Stacked accents all line up on the innermost base.
        Nucleus::Accented { attachment, .. } => attachment,
        _ => None,
    };
    let frame = attach(cx, accent, base.frame, attachment, span);
    Atom {
        nucleus: Nucleus::Accented {
            base: base.glyph(),
            attachment,
        },
        ..Atom::ordinary(cx, frame)
    }
}

pub(super) fn layout_brace<'a>(
    cx: Context<'a>,
    mark: char,
    side: Side,
    base: List<'a>,
    span: Span,
) -> Atom<'a> {
    // unicode-math starts the base with an empty atom.
    let mut items = items_of(cx, &[]);
    items.push(Item::Atom(Atom::ordinary(cx, Frame::default())));
    push_list(&mut cx.cramped(), base, &mut items);
    let frame = attach(
        cx,
        Accent {
            mark,
            side,
            wide: true,
        },
        pack(cx, &mut items),
        None,
        span,
    );
    Atom {
        limits: Limits::Always,
        ..Atom::new(cx, Class::Operator, frame)
    }
}

/// `base` with `accent`, which is centred at `attachment` or else in the middle.
fn attach<'a>(
    cx: Context<'a>,
    accent: Accent,
    base: Frame<'a>,
    attachment: Option<Em>,
    span: Span,
) -> Frame<'a> {
    let (mark, center) = mark_for(cx, accent, base.width, span);
    let y = match accent.side {
        Side::Over => (base.height - cx.constants().accent_base_height).max(Em::ZERO) + mark.depth,
        Side::Under => -base.depth - mark.height,
    };
    cx.canvas()
        .append(base)
        .put(attachment.unwrap_or(base.width / 2.0) - center, y, mark)
        .finish()
}

/// The form of `accent` for a base of `width`, and where its centre is.
fn mark_for<'a>(cx: Context<'a>, accent: Accent, width: Em, span: Span) -> (Frame<'a>, Em) {
    let centered = |frame: Frame<'a>| (frame, frame.width / 2.0);
    let Some(mut glyph) = cx.glyphs().math_glyph(accent.mark, cx.size()) else {
        return centered(missing_glyph(cx, accent.mark, span));
    };
    if accent.wide
        && let Some(drawn) = stretch::draw_to_size(cx, accent.mark, Axis::Horizontal, width)
    {
        return centered(drawn);
    }
    note_outline(cx, glyph, accent.mark, span);
    if accent.wide && glyph.width * cx.scale() < width {
        // The widest variant that is no wider than the base; past the last, the assembly.
        let construction = cx.glyphs().construction(accent.mark, Axis::Horizontal);
        let fitting = construction
            .variants
            .iter()
            .take_while(|variant| variant.width * cx.scale() <= width)
            .count();
        if fitting == construction.variants.len()
            && let Some(assembly) = stretch::assemble(cx, &construction, Axis::Horizontal, width)
        {
            return centered(assembly);
        }
        glyph = construction.variants[..fitting]
            .last()
            .copied()
            .unwrap_or(glyph);
    }
    (glyph_frame(cx, glyph), center_of(glyph) * cx.scale())
}

/// The middle of a mark, whose ink may lie wholly left of its origin.
pub(super) fn center_of(mark: &Glyph) -> Em {
    mark.top_accent_attachment
        .unwrap_or((mark.outline.ink.left + mark.outline.ink.right) / 2.0)
}

/// `\not`: Unicode's negated symbol if there is one, or else a slash over the symbol.
pub(super) fn layout_negation<'a>(cx: Context<'a>, base: List<'a>, span: Span) -> Atom<'a> {
    const SLASH: char = '\u{338}';
    let symbol = if let [only] = base {
        only.symbol()
    } else {
        None
    };
    if let Some(character) = symbol.and_then(|symbol| compose(symbol.character, SLASH))
        && cx.glyphs().math_glyph(character, cx.size()).is_some()
    {
        return layout_symbol(
            cx,
            Symbol {
                character,
                class: Class::Relation,
            },
            span,
        );
    }
    let mut items = items_of(cx, base);
    // unicode-math loses the class here. A negated relation is still a relation, so it is kept.
    let class = match items[..] {
        [
            Item::Atom(Atom {
                class: Class::Relation,
                ..
            }),
        ] => Class::Relation,
        _ => Class::Ordinary,
    };
    let base = pack(cx, &mut items);
    let (slash, center) = mark_for(
        cx,
        Accent {
            mark: SLASH,
            side: Side::Over,
            wide: false,
        },
        base.width,
        span,
    );
    let y = slash.rise_to((base.height - base.depth) / 2.0);
    let y = if class == Class::Relation {
        Em::ZERO
    } else {
        y
    };
    Atom::new(
        cx,
        class,
        cx.canvas()
            .append(base)
            .put(base.width / 2.0 - center, y, slash)
            .finish(),
    )
}
