//! Single characters: choosing the glyph, and what to draw when there is none.

use mathc_ir::command::{Dots, Meaning};
use mathc_ir::{Class, Code, Diagnostic, FontChange, Kind, MathFont, Node, Span, Symbol};

use super::atom::{Atom, Item, Items, Nucleus};
use super::context::Context;
use super::{Frame, line, operator, text};
use crate::em::Em;
use crate::font::Glyph;

pub(super) fn layout_symbol<'a>(cx: Context<'a>, symbol: Symbol, span: Span) -> Atom<'a> {
    if cx.in_text {
        return text::layout_letter(cx, symbol.character, span);
    }
    let Symbol { character, class } = if cx.in_name { within_name(symbol) } else { symbol };
    let Some(glyph) = find_glyph(cx, character) else {
        return Atom::new(cx, class, missing_glyph(cx, character, span));
    };
    if class == Class::Operator {
        return operator::layout_large_operator(cx, symbol, glyph);
    }
    Atom { nucleus: Nucleus::Character(glyph), ..Atom::new(cx, class, glyph_frame(cx, glyph)) }
}

/// In the name of an operator, signs are spelling.
fn within_name(symbol: Symbol) -> Symbol {
    let character = match symbol.character {
        '−' => '-',
        '∗' => '*',
        '∶' => ':',
        _ => return symbol,
    };
    Symbol { character, class: Class::Ordinary }
}

fn find_glyph<'a>(cx: Context<'a>, character: char) -> Option<&'a Glyph> {
    let (glyphs, size) = (cx.glyphs(), cx.size());
    if let (MathFont::Text(font), true) = (cx.math_font, is_latin_or_digit(character)) {
        return glyphs.text_glyph(character, font.with(FontChange::Bold(font.bold || cx.bold)), size);
    }
    let alphabet = match cx.math_font {
        // As in classic LaTeX, `\mathbf` and its kin reach capital Greek, and leave small Greek slanted.
        MathFont::Text(_) if !character.is_uppercase() => mathc_ir::Alphabet::Normal,
        font => font.alphabet(),
    };
    let alphabet = if cx.bold { alphabet.emboldened(character) } else { alphabet };
    glyphs
        .math_glyph(alphabet.apply(character), size)
        .or_else(|| glyphs.math_glyph(character, size))
        .or_else(|| glyphs.text_glyph(character, cx.text_font, size))
}

fn is_latin_or_digit(character: char) -> bool {
    character.is_alphanumeric() && character < '\u{250}'
}

pub(super) fn glyph_frame<'a>(cx: Context<'a>, glyph: &'a Glyph) -> Frame<'a> {
    Frame::glyph(glyph, cx.scale(), cx.color)
}

/// Warns that no font has `character`, and gives an empty rectangle to show in its place.
pub(super) fn missing_glyph<'a>(cx: Context<'a>, character: char, span: Span) -> Frame<'a> {
    let message = format!("the font has no `{character}` (U+{:04X})", u32::from(character));
    cx.report(Diagnostic::warning(Code::MissingGlyph, span, message).label("drawn as an empty rectangle"));
    let em = Em(cx.scale());
    let mut canvas = cx.canvas();
    canvas.skip(em * 0.1).append(line::outline(cx, em * 0.45, em * 0.7, em * 0.04)).skip(em * 0.1).finish()
}

/// amsmath's dots, which look at what follows them.
pub(super) fn push_dots<'a>(
    cx: Context<'a>,
    dots: Dots,
    span: Span,
    next: Option<&Node<'a>>,
    items: &mut Items<'a>,
) {
    let next = next.and_then(leading_symbol);
    let character = match (dots, next.map(|symbol| symbol.class)) {
        (Dots::Centered, _) | (Dots::Automatic, Some(Class::Binary | Class::Relation | Class::Operator)) => {
            '⋯'
        }
        _ => '…',
    };
    if dots == Dots::Automatic && next.is_some_and(Symbol::is_integral) {
        items.push(Item::Space(cx.mu(-3.0)));
    }
    items.push(Item::Atom(layout_symbol(cx, Symbol { character, class: Class::Inner }, span)));
    if character == '…' && next.is_some_and(|symbol| symbol.class == Class::Close) {
        items.push(Item::Space(cx.mu(3.0)));
    }
}

/// The symbol that `node` starts with, for its class.
fn leading_symbol(node: &Node<'_>) -> Option<Symbol> {
    match (node.kind, node.meaning()) {
        (Kind::Scripts(scripts), _) => leading_symbol(scripts.base.as_ref()?),
        (Kind::Call(call), Some(Meaning::Defined(_))) => call.body.iter().find_map(leading_symbol),
        (Kind::Call(call), Some(Meaning::Not | Meaning::Bold)) => leading_symbol(call.argument(0).first()?),
        (
            _,
            Some(&(Meaning::Class(class @ (Class::Binary | Class::Relation)) | Meaning::Sized(class, _))),
        ) => Some(Symbol { character: ' ', class }),
        _ => node.symbol(),
    }
}
