//! Single characters: choosing the glyph, and what to draw when there is none.

use mathc_ir::command::Dots;
use mathc_ir::{
    Alphabet, Class, Code, Diagnostic, FontChange, MathFont, Node, Span, Symbol, TextFont,
};

use super::atom::{Atom, Item, Items, Nucleus};
use super::context::Context;
use super::{Frame, line, operator, text};
use crate::em::Em;
use crate::font::Glyph;

pub(super) fn layout_symbol<'a>(cx: Context<'a>, symbol: Symbol, span: Span) -> Atom<'a> {
    if cx.in_text {
        return text::layout_letter(cx, symbol.character, span);
    }
    let Symbol { character, class } = if cx.in_name {
        symbol.within_name()
    } else {
        symbol
    };
    let Some(glyph) = find_glyph(cx, character) else {
        return Atom::new(cx, class, missing_glyph(cx, character, span));
    };
    note_outline(cx, glyph, character, span);
    // A sign has no bold form, so `\boldsymbol` thickens it.
    let cx = Context {
        overstruck: cx.overstruck
            || (cx.bold
                && Alphabet::Bold.apply(character) == character
                && !character.is_alphabetic()),
        ..cx
    };
    if class == Class::Operator {
        return operator::layout_large_operator(cx, symbol, glyph);
    }
    Atom {
        nucleus: Nucleus::Character(glyph),
        ..Atom::new(cx, class, glyph_frame(cx, glyph))
    }
}

fn find_glyph<'a>(cx: Context<'a>, character: char) -> Option<&'a Glyph> {
    let (glyphs, size) = (cx.glyphs(), cx.size());
    if let (MathFont::Text(font), true) = (cx.math_font, is_latin_or_digit(character)) {
        return glyphs.text_glyph(
            character,
            font.with(FontChange::Bold(font.bold || cx.bold)),
            size,
        );
    }
    if cx.math_font == MathFont::Symbols(Alphabet::Normal)
        && !character.is_ascii()
        && is_latin_or_digit(character)
        && !"ıȷð".contains(character)
    {
        let font = TextFont {
            bold: cx.bold,
            italic: true,
            ..TextFont::ROMAN
        };
        return glyphs.text_glyph(character, font, size);
    }
    let alphabet = cx.math_font.alphabet_for(character);
    let alphabet = if cx.bold {
        alphabet.emboldened(character)
    } else {
        alphabet
    };
    glyphs
        .math_glyph(alphabet.apply(character), size)
        .or_else(|| glyphs.math_glyph(character, size))
        .or_else(|| glyphs.text_glyph(character, cx.text_font, size))
}

fn is_latin_or_digit(character: char) -> bool {
    character < '\u{250}' && character.is_alphanumeric()
}

pub(super) fn glyph_frame<'a>(cx: Context<'a>, glyph: &'a Glyph) -> Frame<'a> {
    let frame = Frame::glyph(glyph, cx.scale(), cx.color);
    if !cx.overstruck {
        return frame;
    }
    let step = cx.mu(0.4);
    cx.canvas()
        .put(-step, Em::ZERO, frame)
        .put(step, Em::ZERO, frame)
        .put(Em::ZERO, step, frame)
        .append(frame)
        .finish()
        .with_extent(frame.height, frame.depth)
}

/// Warns if a pen must trace the outline of `glyph`.
pub(super) fn note_outline(cx: Context<'_>, glyph: &Glyph, character: char, span: Span) {
    if cx.engine.is_for_pens && !glyph.outline.is_strokes && !glyph.outline.segments.is_empty() {
        let message = format!(
            "`{character}` (U+{:04X}) has no strokes",
            u32::from(character)
        );
        cx.report(
            Diagnostic::warning(Code::NoStrokes, span, message).label("its outline is traced"),
        );
    }
}

/// Warns that no font has `character`, and gives an empty rectangle to show in its place.
pub(super) fn missing_glyph<'a>(cx: Context<'a>, character: char, span: Span) -> Frame<'a> {
    let message = format!(
        "the font has no `{character}` (U+{:04X})",
        u32::from(character)
    );
    cx.report(
        Diagnostic::warning(Code::MissingGlyph, span, message).label("drawn as an empty rectangle"),
    );
    let em = Em(cx.scale());
    let mut canvas = cx.canvas();
    canvas
        .skip(em * 0.1)
        .append(line::outline(cx, em * 0.45, em * 0.7, em * 0.04))
        .skip(em * 0.1)
        .finish()
}

pub(super) fn push_dots<'a>(
    cx: Context<'a>,
    dots: Dots,
    span: Span,
    next: Option<&Node<'a>>,
    items: &mut Items<'a>,
) {
    let (before, symbol, after) = crate::dots::choose(dots, next);
    let space = |mu: f64| (mu != 0.0).then(|| Item::Space(cx.mu(mu)));
    items.extend(
        space(before)
            .into_iter()
            .chain([Item::Atom(layout_symbol(cx, symbol, span))])
            .chain(space(after)),
    );
}
