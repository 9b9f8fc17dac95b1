//! The meaning of arguments that are data.

use bumpalo::collections::Vec;
use mathc_ir::command::{Command, Meaning, Slot};
use mathc_ir::{Code, Color, Diagnostic, Literal, Span, Symbol, Token, TokenKind, Value, spell};

use super::cursor::{Cursor, Extent, span_of};
use super::reader::Reader;
use super::{columns, dimension, errors};
use crate::suggest::closest;

/// Reads a value for each of `slots`, which belong to `owner`, and extends `span` over them.
pub(super) fn read_values<'a>(
    reader: &Reader<'a>,
    cursor: &mut Cursor<'_, 'a>,
    slots: &[Slot],
    owner: &str,
    span: &mut Span,
) -> &'a [Value<'a>] {
    let owner_span = *span;
    let mut values = Vec::with_capacity_in(slots.len(), reader.arena);
    for &slot in slots {
        let Some(extent) = cursor.slot(slot) else {
            if let Some(expected) = expectation(slot) {
                let message = format!("`{owner}` needs {expected}");
                reader.report(Diagnostic::error(
                    Code::MissingArgument,
                    owner_span,
                    message,
                ));
            }
            values.push(Value::ABSENT);
            continue;
        };
        let whole = span_of(extent.whole).unwrap_or(owner_span);
        *span = span.to(whole);
        let literal = interpret(reader, slot, extent, whole).unwrap_or_else(|diagnostic| {
            reader.report(*diagnostic);
            Literal::Absent
        });
        values.push(Value {
            spelling: spell(extent.whole, reader.arena),
            literal,
        });
    }
    values.into_bump_slice()
}

/// What a mandatory slot asks for.
fn expectation(slot: Slot) -> Option<&'static str> {
    match slot {
        Slot::Star | Slot::OptionalName | Slot::OptionalLength | Slot::Position => None,
        Slot::Name => Some("a name in braces"),
        Slot::Integer | Slot::Number => Some("a number"),
        Slot::Verbatim => Some("text between two equal signs, such as `|text|`, or in braces"),
        Slot::Length | Slot::Dimension => Some("a length, such as `1em`"),
        Slot::Color | Slot::ModelAndColor => Some("a colour"),
        Slot::Delimiter => Some("a delimiter, such as `(`, or `.` for none"),
        Slot::Columns => Some("a column specification, such as `{lcr}`"),
    }
}

fn interpret<'a>(
    reader: &Reader<'a>,
    slot: Slot,
    extent: Extent<'_, 'a>,
    whole: Span,
) -> Result<Literal<'a>, Box<Diagnostic>> {
    if let (true, Some(opener)) = (extent.is_unclosed, extent.whole.first()) {
        let closer = if opener.kind == TokenKind::BeginGroup {
            "}"
        } else {
            "]"
        };
        return Err(
            errors::unclosed(&opener.kind.to_string(), closer, opener.span, whole.after()).into(),
        );
    }
    let text = spell(extent.inside, reader.arena).trim();
    let invalid = |what: &str| {
        let span = span_of(extent.inside).unwrap_or(whole);
        Diagnostic::error(
            Code::InvalidArgument,
            span,
            format!("`{text}` is not {what}"),
        )
    };
    let literal = match slot {
        Slot::Star => Ok(Literal::Star),
        Slot::Name | Slot::OptionalName | Slot::Position => Ok(Literal::Name(text)),
        Slot::Integer | Slot::Length | Slot::Delimiter if text.is_empty() => Ok(Literal::Absent),
        Slot::Integer => text
            .parse()
            .map(Literal::Integer)
            .map_err(|_| invalid("a whole number")),
        Slot::Length | Slot::OptionalLength | Slot::Dimension => {
            let mut cursor = Cursor(extent.inside);
            let length = dimension::read_sum(&mut cursor);
            length
                .filter(|_| cursor.peek().is_none())
                .map(Literal::Length)
                .ok_or_else(|| {
                    invalid("a length").note(
                        "write a number below 16384 and a unit, such as `1.5em`, `3pt` or `2mu`",
                    )
                })
        }
        Slot::Number => dimension::read_integer(&mut Cursor(extent.inside))
            // These are the dashes of the encoding T1, which the databases of the APS write as `\char21`.
            .map(|code| match code {
                21 => u32::from('–'),
                22 => u32::from('—'),
                _ => code,
            })
            .filter(|&code| char::from_u32(code).is_some_and(|character| !character.is_control()))
            .map(Literal::Integer)
            .ok_or_else(|| invalid("the code of a character")),
        Slot::Verbatim => match extent.inside {
            [
                Token {
                    kind: TokenKind::Verbatim(text),
                    ..
                },
            ] => {
                let mut inside = text.strip_prefix('*').unwrap_or(text).chars();
                let _delimiters = (inside.next(), inside.next_back());
                Ok(Literal::Name(inside.as_str()))
            }
            _ if extent.whole.len() > extent.inside.len() => Ok(Literal::Name(text)),
            _ => Err(Diagnostic::error(
                Code::Unclosed,
                whole,
                format!("`{text}` is not closed on its line"),
            )),
        },
        Slot::Color | Slot::ModelAndColor => match model(extent, reader) {
            Some(model) if !matches!(model, "named" | "") => color_in_model(model, text)
                .map(Literal::Color)
                .ok_or_else(|| {
                    invalid(&format!("a colour in the model `{model}`"))
                        .note("the models are `rgb`, `RGB`, `HTML`, `gray`, `Gray`, `cmy`, `cmyk`, `hsb`, `Hsb`, `tHsb`, `HSB` and `wave`")
                }),
            _ => Color::mixed(text, |name| reader.color(name))
                .map(Literal::Color)
                .ok_or_else(|| invalid("a known colour").suggest(closest(text, Color::names()))),
        },
        Slot::Delimiter => delimiter(extent.inside)
            .map(Literal::Delimiter)
            .ok_or_else(|| {
                invalid("a delimiter")
                    .note(r"use a bracket such as `(`, `\{`, `|` or `\langle`, or `.` for none")
            }),
        Slot::Columns => {
            return columns::read_columns(reader, extent.inside, whole).map(Literal::Columns);
        }
    };
    literal.map_err(Box::new)
}

/// The delimiter that `tokens` name, where `Some(None)` is the invisible one.
fn delimiter(tokens: &[Token<'_>]) -> Option<Option<char>> {
    let mut kinds = tokens
        .iter()
        .map(|token| token.kind)
        .filter(|&kind| kind != TokenKind::Space);
    let symbol = match (kinds.next()?, kinds.next()) {
        (TokenKind::Character('.'), None) => return Some(None),
        (TokenKind::Character(character), None) => Symbol::typed(character),
        (TokenKind::Command(name), None) => match Command::in_math(name)?.meaning {
            Meaning::Symbol(symbol) => symbol,
            _ => return None,
        },
        _ => return None,
    };
    symbol.delimiter().map(Some)
}

/// A colour in one of xcolor's models, or in the model `css`, which has the names that `dvipsnames` hides.
fn color_in_model(model: &str, text: &str) -> Option<Color> {
    if model != "css" {
        return Color::in_model(model, text);
    }
    let [red, green, blue, _] = csscolorparser::parse(text).ok()?.to_rgba8();
    Some(Color([red, green, blue]))
}

/// The name of the model that comes before a colour.
fn model<'a>(extent: Extent<'_, 'a>, reader: &Reader<'a>) -> Option<&'a str> {
    let end = extent
        .whole
        .iter()
        .position(|token| matches!(token.kind, TokenKind::Character(']') | TokenKind::EndGroup));
    let model = extent
        .whole
        .get(1..end.filter(|&end| end + 1 < extent.whole.len())?)?;
    Some(spell(model, reader.arena).trim())
}
