//! `\pu`: a number with a unit, such as `1.2e3 kJ mol-1`.

use mathc_ir::{Token, TokenKind};

use super::cursor::Cursor;
use super::{Writer, with_tight_commas};
use crate::expand::engine::tokens::trim;
use crate::expand::engine::{Engine, Outcome, Tokens};

/// `\mathc@measure{number and unit}`
pub(in crate::expand::latex) fn measure<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let typed = engine.argument(token)?;
    let maker = engine.inner_token(token);
    let (mut cursor, mut writer) = (Cursor(trim(&typed)), Writer::new(maker));

    writer.append(&number(maker, &mut cursor));
    let rest = trim(cursor.0);
    if !writer.tokens.is_empty() && !rest.is_empty() {
        writer.command(r"\,");
    }

    let (mut ahead, mut length) = (Cursor(rest), 0);
    while !ahead.0.is_empty() && !ahead.eat("//") {
        length += ahead.item().len();
    }
    let above = unit(maker, &rest[..length]);
    match ahead.0 {
        [] => writer.append(&above),
        below => writer.call(r"\frac", &[&above, &unit(maker, below)]),
    };
    engine.insert_call(maker, r"\ensuremath", &[&writer.tokens])
}

/// Reads any number with its uncertainty and exponent. `e` gives a dot before the power of ten, and `E` a cross.
fn number<'a>(maker: Token<'a>, cursor: &mut Cursor<'_, 'a>) -> Tokens<'a> {
    let mut writer = Writer::new(maker);
    writer.append(cursor.run(|sign| "+-".contains(sign)));
    writer.append(&with_tight_commas(maker, cursor.number()));
    loop {
        let mut ahead = *cursor;
        ahead.eat(" ");
        if ahead.eat("+-") {
            ahead.eat(" ");
            writer
                .command(r"\pm")
                .append(&with_tight_commas(maker, ahead.number()));
        } else if ahead.sign(0) == Some('(')
            && ahead.sign(1).is_some_and(|sign| sign.is_ascii_digit())
        {
            writer.append(ahead.run(|sign| "(0123456789.)".contains(sign)));
        } else {
            break;
        }
        *cursor = ahead;
    }

    let mut ahead = *cursor;
    let product = if ahead.starts_with("E") {
        r"\times"
    } else {
        r"\cdot"
    };
    if ahead.eat("e") || ahead.eat("E") {
        let (sign, digits) = (ahead.run(|sign| "+-".contains(sign)), ahead.number());
        if !digits.is_empty() {
            if !writer.tokens.is_empty() {
                writer.command(product);
            }
            writer.text("10").superscript(&[sign, digits].concat());
            *cursor = ahead;
        }
    }
    writer.tokens
}

fn unit<'a>(maker: Token<'a>, typed: &[Token<'a>]) -> Tokens<'a> {
    let (mut cursor, mut writer) = (Cursor(trim(typed)), Writer::new(maker));
    while let Some(sign) = cursor.sign(0) {
        match sign {
            _ if cursor.eat("^o") => writer.text("°"),
            _ if cursor.eat(" / ") => writer.text("/"),
            _ if [" * ", " . ", "*", "."]
                .into_iter()
                .any(|dot| cursor.eat(dot)) =>
            {
                writer.command(r"\mathc@chem@addition")
            }
            _ if cursor.eat(" ") => writer.command(r"\,"),
            '^' | '_' if cursor.sign(1) == Some('{') => {
                writer.append(cursor.item()).append(cursor.item())
            }
            '^' | '-' | '0'..='9' => {
                cursor.eat("^");
                let power = cursor.run(|sign| sign == '-' || sign.is_ascii_digit());
                writer.superscript(if power.is_empty() {
                    cursor.item()
                } else {
                    power
                })
            }
            '$' => {
                cursor.item();
                writer.call(r"\mathnormal", &[cursor.until('$').0])
            }
            '\\' if cursor.0[0].kind == TokenKind::Command(r"\mu") => {
                writer.call(r"\symup", &[cursor.item()])
            }
            _ => writer.append(cursor.item()),
        };
    }
    Writer::new(maker)
        .call(r"\mathrm", &[&writer.tokens])
        .take()
}
