//! Loops over lists: of items between commas, of keys with values, and of tokens.

use mathc_ir::{Token, TokenKind};

use crate::expand::engine::tokens::{self, braced, command, items, letters, split, without_braces};
use crate::expand::engine::{Engine, NO_VALUE, Outcome, Tokens};

const COMMA: TokenKind<'_> = TokenKind::Character(',');

/// `\@for\x:=a,b\do{…}`
pub(super) fn for_each_item<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    run_loop(engine, token, |engine, list| {
        let list = engine.within(list, |engine| {
            if let Some(first) = engine.next()
                && !engine.expand(first)?
            {
                engine.input.unread(first);
            }
            Ok(engine.remaining())
        })?;
        Ok(if list.is_empty() {
            Vec::new()
        } else {
            split(&list, COMMA)
        })
    })
}

/// `\@tfor\x:=ab\do{…}`
pub(super) fn for_each_token<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    run_loop(engine, token, |_, list| {
        Ok(items(list)
            .filter(|item| item[0].kind != TokenKind::Space)
            .map(<[_]>::to_vec)
            .collect())
    })
}

/// Reads a loop, and repeats its body for each of the `values` of its list.
fn run_loop<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    values: impl FnOnce(&mut Engine<'a>, &[Token<'a>]) -> Outcome<Vec<Tokens<'a>>>,
) -> Outcome {
    let variable = engine.delimited(token, &letters(token, ":="))?;
    let list = engine.delimited(token, &[command(token, r"\do")])?;
    let body = engine.argument(token)?;
    let values = values(engine, &list)?;

    let token = engine.inner_token(token);
    if body
        .iter()
        .any(|token| token.kind == TokenKind::Command(r"\@break@tfor"))
    {
        engine.insert(&[command(token, r"\mathc@endofloop")])?;
    }
    for value in values.iter().rev() {
        let definition = [
            &[command(token, r"\def")],
            tokens::trim(&variable),
            &braced(token, without_braces(value)),
        ]
        .concat();
        engine.insert(&body)?;
        engine.insert(&definition)?;
    }
    Ok(())
}

/// Makes `action`, followed by each of `arguments` in turn, the next to be read.
fn apply<'a>(engine: &mut Engine<'a>, action: &[Token<'a>], arguments: &[Tokens<'a>]) -> Outcome {
    for argument in arguments.iter().rev() {
        engine.insert(argument)?;
        engine.insert(action)?;
    }
    Ok(())
}

/// `\ProcessList{{a}{b}}{\action}`
pub(super) fn process_list<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let (list, action) = (engine.argument(token)?, engine.argument(token)?);
    let items = items(&list).filter(|item| item[0].kind != TokenKind::Space);
    apply(
        engine,
        &action,
        &items.map(<[_]>::to_vec).collect::<Vec<_>>(),
    )
}

/// The items of `list` that are not blank, without the spaces around them.
fn nonblank_items<'a>(list: &[Token<'a>]) -> impl Iterator<Item = Tokens<'a>> {
    let without_paragraphs: Tokens<'a> = items(list)
        .filter(|item| item[0].kind != TokenKind::PAR)
        .flatten()
        .copied()
        .collect();
    let items = split(&without_paragraphs, COMMA).into_iter();
    items
        .map(|item| tokens::trim(&item).to_vec())
        .filter(|item| !item.is_empty())
}

/// `\mathc@commas{\action}{a, b}` gives `\action{a}\action{b}`.
pub(super) fn map_commas<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let (action, list) = (engine.argument(token)?, engine.argument(token)?);
    let arguments: Vec<_> = nonblank_items(&list)
        .map(|item| braced(token, without_braces(&item)))
        .collect();
    apply(engine, &action, &arguments)
}

/// `\mathc@keys{\action}{a = 1, b}` gives `\action{a}{1}\action{b}{-NoValue-}`.
pub(super) fn map_keys<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let (action, list) = (engine.argument(token)?, engine.argument(token)?);
    let no_value = [command(token, NO_VALUE)];

    let key_and_value = |item: Tokens<'a>| {
        let is_key = |part: &&[Token<'a>]| part[0].kind != TokenKind::Character('=');
        let length = items(&item).take_while(is_key).map(<[_]>::len).sum();
        let value = item
            .get(length + 1..)
            .map_or(&no_value[..], |value| without_braces(tokens::trim(value)));
        [
            braced(token, tokens::trim(&item[..length])),
            braced(token, value),
        ]
        .concat()
    };
    apply(
        engine,
        &action,
        &nonblank_items(&list).map(key_and_value).collect::<Vec<_>>(),
    )
}

/// `\mathc@trim{ a }` gives `a`, which `\edef` expands no further.
pub(super) fn trim<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome<Tokens<'a>> {
    Ok(tokens::trim(&engine.general_text(token)?).to_vec())
}
