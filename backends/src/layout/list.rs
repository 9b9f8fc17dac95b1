//! Lists: from nodes to items, and from items to a frame.

use bumpalo::collections::Vec;
use mathc_ir::command::{Meaning, Style};
use mathc_ir::document::{Block, Inline};
use mathc_ir::{Class, Kind, List, Node, Scripts, Span};

use super::atom::{Atom, Item, Items, Nucleus};
use super::context::Context;
use super::{Frame, construct, diagram, fence, flow, scripts, symbol, table, text};
use crate::backend::unfillable;
use crate::em::Em;
use crate::spacing;

pub(super) fn layout_list<'a>(cx: Context<'a>, list: List<'a>) -> Frame<'a> {
    pack(cx, &mut items_of(cx, list))
}

/// `list` in braces: an ordinary atom. As in TeX, braces round one plain character or accent do nothing.
pub(super) fn layout_group<'a>(cx: Context<'a>, list: List<'a>) -> Atom<'a> {
    group_of(cx, &mut items_of(cx, list))
}

pub(super) fn group_of<'a>(cx: Context<'a>, items: &mut [Item<'a>]) -> Atom<'a> {
    match *items {
        [Item::Atom(only)] if only.class == Class::Ordinary && !only.has_scripts() => {
            // Scripts after the group are in the font and colour outside it.
            Atom { cx, ..only }
        }
        _ => Atom::ordinary(cx, pack(cx, items)),
    }
}

pub(super) fn items_of<'a>(mut cx: Context<'a>, list: List<'a>) -> Items<'a> {
    let mut items = Vec::with_capacity_in(list.len(), cx.arena());
    push_list(&mut cx, list, &mut items);
    items
}

/// Appends the items of `list`. A switch such as `\rm` changes `cx`.
pub(super) fn push_list<'a>(cx: &mut Context<'a>, list: List<'a>, items: &mut Items<'a>) {
    for (index, node) in list.iter().enumerate() {
        push_node(cx, node, list.get(index + 1), items);
    }
}

fn push_node<'a>(
    cx: &mut Context<'a>,
    node: &Node<'a>,
    next: Option<&Node<'a>>,
    items: &mut Items<'a>,
) {
    if let Some(symbol) = node.symbol() {
        return items.push(Item::Atom(symbol::layout_symbol(*cx, symbol, node.span)));
    }
    if let Some(call) = node.call() {
        return construct::push_call(cx, &call, node.span, next, items);
    }
    let atom = match node.kind {
        Kind::Scripts(scripts) => return push_scripts(cx, scripts, items),
        Kind::Text(text) | Kind::Verbatim(text) => {
            return text::push_text(*cx, text, node.span, items);
        }
        Kind::Group(list) => layout_group(*cx, list),
        Kind::Fenced(fenced) => fence::layout_fenced(*cx, fenced, node.span),
        Kind::Table(table) => table::layout_table(*cx, table, node.span),
        Kind::Diagram(diagram) => Atom::ordinary(*cx, diagram::layout_diagram(*cx, diagram)),
        Kind::Math(math) => Atom::ordinary(*cx, layout_list(cx.formula(Style::Text), math.body)),
        Kind::Error(source) => Atom::ordinary(*cx, text::layout_verbatim(*cx, source, node.span)),
        Kind::Inline(inline) => return push_inline(cx, inline, node.span, items),
        Kind::Block(&Block::Panel(panel)) if panel.share > 0.0 => {
            Atom::ordinary(*cx, flow::layout_panel(*cx, &panel))
        }
        // Where no block can stand, its content does.
        Kind::Block(block) => {
            for list in block.inline_content(node.span, cx.arena()) {
                push_list(&mut { *cx }, list, items);
            }
            return;
        }
        Kind::Character(_)
        | Kind::Command(_)
        | Kind::Call(_)
        | Kind::Blank
        | Kind::Word(_)
        | Kind::Chain(_)
        | Kind::Parameter(_) => return,
    };
    items.push(Item::Atom(atom));
}

fn push_inline<'a>(cx: &mut Context<'a>, inline: &Inline<'a>, span: Span, items: &mut Items<'a>) {
    match inline {
        Inline::Link(link) => push_list(cx, link.body, items),
        Inline::Placeholder(_) => cx.report(unfillable(span)),
        Inline::Image(image) => {
            let name = text::layout_verbatim(*cx, &text::missing_image(*cx, image, span), span);
            items.push(Item::Atom(Atom::ordinary(*cx, name)));
        }
        // The document puts these beside the box that holds them.
        Inline::Anchor(_) | Inline::Footnote(_) | Inline::IndexEntry(_) => {}
    }
}

/// Gives scripts to the last atom, which may have come out of a definition, or else to an empty one.
fn push_scripts<'a>(cx: &mut Context<'a>, scripts: &Scripts<'a>, items: &mut Items<'a>) {
    if let Some(base) = &scripts.base {
        push_node(cx, base, None, items);
    }
    let has_room = |atom: &Atom<'_>| {
        atom.sub.and(scripts.sub).is_none() && atom.sup.and(scripts.sup).is_none()
    };
    if !items.last().and_then(Item::atom).is_some_and(has_room) {
        items.push(Item::Atom(Atom::ordinary(*cx, Frame::default())));
    }
    let Some(Item::Atom(atom)) = items.last_mut() else {
        return;
    };
    atom.cx = *cx;
    atom.sub = atom.sub.or(scripts.sub.map(|script| script.list));
    atom.sup = atom.sup.or(scripts.sup.map(|script| script.list));
    atom.primes += scripts.primes;
    if let (Class::Operator, Some(Meaning::Limits(limits))) =
        (atom.class, scripts.limits.map(|command| command.meaning))
    {
        atom.limits = limits;
    }
}

/// Sets `items` side by side.
pub(super) fn pack<'a>(cx: Context<'a>, items: &mut [Item<'a>]) -> Frame<'a> {
    if cx.in_text {
        return text::pack_text(cx, items);
    }
    complete_atoms(items);
    join(cx, items)
}

/// Makes each atom's frame final: with its scripts, or else with its italics correction.
pub(super) fn complete_atoms(items: &mut [Item<'_>]) {
    spacing::demote_binaries(items.iter_mut().filter_map(|item| match item {
        Item::Atom(atom) => Some(Some(&mut atom.class)),
        Item::Middle(..) => Some(None),
        Item::Space(_) => None,
    }));
    for index in 0..items.len() {
        let [Item::Atom(atom), rest @ ..] = &mut items[index..] else {
            continue;
        };
        if atom.has_scripts() {
            atom.frame = scripts::layout_scripts(atom);
        } else {
            atom.frame.width += italics_correction(atom, rest.first());
        }
    }
}

/// The room that a character without scripts gets before `next`: for its slant, or else the font's kern.
fn italics_correction(atom: &Atom<'_>, next: Option<&Item<'_>>) -> Em {
    let next_character = next
        .and_then(Item::atom)
        .filter(|next| atom.class == Class::Ordinary && next.class != Class::Inner);
    let next_is_math = next_character.and_then(|next| match next.nucleus {
        Nucleus::Character(glyph) => Some(glyph.math_index.is_some()),
        Nucleus::Operator { .. } => Some(true),
        _ => None,
    });
    if let (Some(left), Some(right)) = (atom.glyph(), next_character.and_then(Atom::glyph))
        && left.italics_correction == Em::ZERO
    {
        return atom.cx.glyphs().math_kern([left, right]) * atom.cx.scale();
    }
    let corrected = match atom.nucleus {
        // A math character is corrected only before another; a letter of a text font, only at the end of its word.
        Nucleus::Character(glyph) if glyph.math_index.is_some() => {
            Some(glyph).filter(|_| next_is_math == Some(true))
        }
        Nucleus::Character(glyph) => Some(glyph).filter(|_| next_is_math != Some(false)),
        Nucleus::Accented { base, .. } => {
            base.filter(|glyph| glyph.math_index.is_some() && next.is_some())
        }
        _ => None,
    };
    corrected.map_or(Em::ZERO, |glyph| glyph.italics_correction * atom.cx.scale())
}

/// Joins completed atoms, with the space that their classes call for.
pub(super) fn join<'a>(cx: Context<'a>, items: &[Item<'a>]) -> Frame<'a> {
    let mut canvas = cx.canvas();
    canvas.reserve(items.len());
    let mut previous = None;
    for item in items {
        match item {
            Item::Atom(atom) => {
                if let Some(previous) = previous.replace(atom.class) {
                    canvas
                        .skip(atom.cx.mu(
                            spacing::space_between(previous, atom.class, atom.cx.style).into(),
                        ));
                }
                canvas.append(atom.frame);
            }
            Item::Space(width) => canvas.width += *width,
            Item::Middle(..) => {}
        }
    }
    canvas.finish()
}
