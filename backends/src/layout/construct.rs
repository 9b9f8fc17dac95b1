//! Sends each command to the layout for its meaning.

use mathc_ir::command::{Meaning, Mode, Style};
use mathc_ir::{Call, Class, MathFont, Node, Span, Symbol};

use super::atom::{Atom, Item, Items};
use super::context::Context;
use super::list::{layout_group, layout_list, push_list};
use super::{
    accent, arrow, boxes, enclosure, fence, fraction, line, operator, radical, symbol, text,
};
use crate::em::Em;

/// Appends the items of `call`, which stands at `span`, before `next`.
pub(super) fn push_call<'a>(
    cx: &mut Context<'a>,
    call: &Call<'a>,
    span: Span,
    next: Option<&Node<'a>>,
    items: &mut Items<'a>,
) {
    let argument = call.argument(0);
    match call.command.meaning {
        // What changes the rest of the group.
        Meaning::FontSwitch(font) => cx.math_font = font,
        Meaning::TextSwitch(change) => cx.text_font = cx.text_font.with(change),
        Meaning::ColorSwitch => *cx = cx.colored(call.literal(0).color()),
        Meaning::Size(factor) => *cx = cx.zoomed(factor),
        Meaning::Setting => *cx = cx.with_settings(cx.settings().with(call)),
        Meaning::Style(style) => {
            *cx = cx.in_style(style);
            items.push(Item::Space(Em::ZERO));
        }

        // What leaves its atoms in the list, with their own classes.
        Meaning::Defined(_) | Meaning::Barred(..) => push_list(cx, call.body, items),
        Meaning::Rows | Meaning::Diagram | Meaning::Shove(_) | Meaning::MultiColumn => {
            push_list(cx, argument, items)
        }
        Meaning::Link if !call.arguments.is_empty() => push_list(cx, argument, items),
        Meaning::TextOrMath => push_list(cx, call.argument(usize::from(!cx.in_text)), items),
        Meaning::Overstruck => push_list(
            &mut Context {
                overstruck: true,
                ..*cx
            },
            argument,
            items,
        ),
        Meaning::Choice => {
            items.push(Item::Space(Em::ZERO));
            push_list(&mut { *cx }, call.argument(cx.style as usize), items);
        }
        Meaning::Font(math_font @ MathFont::Symbols(_)) => {
            push_list(&mut Context { math_font, ..*cx }, argument, items)
        }
        Meaning::Bold => push_list(&mut Context { bold: true, ..*cx }, argument, items),
        Meaning::Color => push_list(&mut cx.colored(call.literal(0).color()), argument, items),
        Meaning::EnsureMath if !cx.in_text => push_list(cx, argument, items),
        Meaning::Text { change, .. } if cx.in_text => {
            push_list(
                &mut Context {
                    text_font: cx.text_font.with(change),
                    ..*cx
                },
                argument,
                items,
            );
        }
        Meaning::SideScripts => operator::push_side_scripts(*cx, call, items),
        Meaning::Dots(dots) => symbol::push_dots(*cx, dots, span, next, items),

        // What only takes room.
        Meaning::Space(width) => items.push(Item::Space(cx.length(width))),
        Meaning::WordSpace => items.push(Item::Space(text::word_space(cx.text(false)))),
        Meaning::Skip => items.push(Item::Space(
            call.literals()
                .find_map(|value| value.length())
                .map_or(Em::ZERO, |width| cx.true_length(width)),
        )),
        Meaning::Middle => items.push(Item::Middle(call.literal(0).delimiter(), span, *cx)),

        _ => items.extend(layout_atom(*cx, call, span).map(Item::Atom)),
    }
}

/// The one atom that `call` makes, if it draws anything.
fn layout_atom<'a>(cx: Context<'a>, call: &Call<'a>, span: Span) -> Option<Atom<'a>> {
    let argument = call.argument(0);
    let ordinary = |frame| Atom::ordinary(cx, frame);
    Some(match call.command.meaning {
        Meaning::Function(limits) => {
            operator::layout_function(cx, &call.command.name[1..], limits, span)
        }
        Meaning::OperatorName => operator::layout_operator_name(cx, argument, call.is_starred()),
        Meaning::Class(Class::Operator) => operator::layout_operator(cx, argument),
        Meaning::Class(class) => Atom {
            class,
            ..layout_group(cx, argument)
        },
        Meaning::Stack(sides) => operator::layout_stack(cx, call, sides),
        Meaning::Fraction(looks) => ordinary(fraction::layout_fraction(
            cx,
            call,
            looks.with_values(call),
            span,
        )),
        Meaning::Infix(looks) => Atom::new(
            cx,
            Class::Inner,
            fraction::layout_infix(cx, call, looks.with_values(call), span),
        ),
        Meaning::Radical => ordinary(radical::layout_radical(cx, argument, call.optional, span)),
        Meaning::Accent(accent) => accent::layout_accent(cx, accent, argument, span),
        Meaning::Brace(character, side) => {
            accent::layout_brace(cx, character, side, argument, span)
        }
        Meaning::Not => accent::layout_negation(cx, argument, span),
        Meaning::Line(side) => line::layout_line(cx, side, argument),
        Meaning::Framed => ordinary(enclosure::layout_framed(cx, call)),
        Meaning::Arrow {
            character,
            padding,
            offset,
        } => arrow::layout_arrow(cx, call, character, padding, offset, span),
        Meaning::Sized(class, size) => Atom::new(
            cx,
            class,
            fence::layout_sized(cx, call.literal(0).delimiter(), size, span),
        ),
        Meaning::Font(math_font) => Atom {
            cx,
            ..layout_group(Context { math_font, ..cx }, argument)
        },
        Meaning::EnsureMath => ordinary(layout_list(cx.formula(Style::Text), argument)),
        Meaning::Text { change, scales } => ordinary(layout_list(
            Context {
                text_font: cx.text_font.with(change),
                ..cx.text(scales)
            },
            argument,
        )),
        Meaning::TextAccent(mark) => text::layout_text_accent(cx, mark, argument, span),
        Meaning::Phantom { .. }
        | Meaning::Smash
        | Meaning::Lap(_)
        | Meaning::FixedWidth
        | Meaning::Raise(_)
        | Meaning::Centered
        | Meaning::Hanging
        | Meaning::Reflected
        | Meaning::Turned
        | Meaning::Rule => ordinary(boxes::layout_box(cx, call)),
        Meaning::Cramped => layout_group(cx.cramped(), argument),
        Meaning::Enclose(enclosure) => ordinary(enclosure::layout_enclosure(
            cx,
            enclosure,
            argument,
            call.command.signature.mode == Mode::Text,
            span,
        )),
        Meaning::Stretched(character, side) => {
            ordinary(arrow::layout_stretched(cx, character, side, argument, span))
        }

        Meaning::ContinuedFraction => ordinary(fraction::layout_continued(cx, call)),
        Meaning::Character => symbol::layout_symbol(
            cx,
            Symbol::typed(char::from_u32(call.literal(0).integer()?)?),
            span,
        ),
        Meaning::Verbatim => ordinary(text::layout_verbatim(cx, call.literal(0).name()?, span)),
        Meaning::Link if call.arguments.is_empty() => {
            ordinary(text::layout_verbatim(cx, call.literal(0).name()?, span))
        }
        meaning if meaning.is_resolved_to_text() => ordinary(layout_list(cx.text(true), call.body)),
        // Away from the start of a row, it can only be text where it stands.
        Meaning::InterText => ordinary(layout_list(cx.text(true), argument)),
        _ => return None,
    })
}
