//! TikZ's styles, as far as `tikzcd` uses them: `name/.style={options}` makes `name` stand for those options.

use mathc_ir::{Token, TokenKind, spell};

use super::writer::Writer;
use crate::expand::engine::tokens::{braced, items, made, same_kinds, split, trim, without_braces};
use crate::expand::engine::{Engine, Meaning, Outcome, Tokens};

/// What is put before the name of a style to make that of the macro with its options, and with its default value.
const STYLE: &str = r"\mathc@tikz@style@";
const DEFAULT: &str = r"\mathc@tikz@default@";
/// The macro that holds the options with which every diagram starts.
const FOR_ALL: &str = r"\mathc@tikz@diagram";
const DIAGRAM_PATH: &str = "commutative diagrams/";
/// The styles that the grammar draws by itself, but that authors copy into their preambles in terms of TikZ's paths.
const DRAWN: [&str; 6] = [
    "curve",
    "between",
    "no body",
    "squiggly",
    "crossing over",
    "description",
];
const COMMA: TokenKind<'_> = TokenKind::Character(',');

/// `\mathc@tikzset{options}` keeps the styles among them, and the options of commutative diagrams.
pub(super) fn set<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let options = engine.argument(token)?;
    let (mut for_all, mut is_for_diagrams) = (Writer::new(token), false);
    for option in split(&options, COMMA) {
        let (path, value) = key_and_value(engine, &option);
        let concerns_diagrams = is_for_diagrams || path.contains(DIAGRAM_PATH);
        let key = without_path(path);
        if path.ends_with("/.cd") {
            is_for_diagrams = path.contains(DIAGRAM_PATH);
        } else if !define(engine, token, key, value) && concerns_diagrams && !key.is_empty() {
            for_all.text(key);
            if let Some(value) = value {
                for_all.text("=").group(value);
            }
            for_all.text(",");
        }
    }
    if !for_all.tokens.is_empty() {
        let all = [engine.body_of(token, FOR_ALL), for_all.tokens].concat();
        engine.store(FOR_ALL, &all, false);
    }
    Ok(())
}

/// `\mathc@tikzstyled\command{options}` gives `\command{options}`, with what each style stands for in its place.
pub(super) fn apply<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let (command, options) = (engine.argument(token)?, engine.argument(token)?);
    let options = resolved(engine, token, &options, &[])?;
    engine.insert(&[command, braced(token, &options)].concat())
}

fn key_and_value<'t, 'a>(
    engine: &Engine<'a>,
    option: &'t [Token<'a>],
) -> (&'a str, Option<&'t [Token<'a>]>) {
    let key = items(option).take_while(|item| item[0].kind != TokenKind::Character('='));
    let length = key.map(<[_]>::len).sum();
    let key = spell(&option[..length], engine.arena)
        .trim_start()
        .trim_start_matches(r"\par");
    (
        key.trim(),
        option
            .get(length + 1..)
            .map(|value| without_braces(trim(value))),
    )
}

fn without_path(key: &str) -> &str {
    key.trim_start_matches("/tikz/")
        .trim_start_matches(DIAGRAM_PATH)
}

/// Defines a style if `key` asks for that, and tells whether it does. Those for `every` thing are the grammar's.
fn define<'a>(
    engine: &mut Engine<'a>,
    maker: Token<'a>,
    key: &str,
    value: Option<&[Token<'a>]>,
) -> bool {
    let (Some((name, handler)), Some(value)) = (key.split_once("/."), value) else {
        return false;
    };
    if name.starts_with("every ") || name.starts_with("column ") || name.starts_with("row ") {
        return false;
    }

    if handler == "style" && DRAWN.contains(&name) {
        return true;
    }

    let (style, mut body) = (engine.joined([STYLE, name]), Writer::new(maker));
    match (handler, engine.scope.meaning(style)) {
        ("default", _) => {
            engine.store(engine.joined([DEFAULT, name]), value, false);
            return true;
        }
        ("style", _) => &mut body,
        ("append style", Meaning::Macro(_)) => body.append(&engine.body_of(maker, style)).text(","),
        ("append style", _) => body.text(name).text(","),
        _ => return false,
    };
    engine.store(style, &body.append(value).take(), false);
    true
}

/// `options` without styles, but for those that are `open` already.
fn resolved<'a>(
    engine: &mut Engine<'a>,
    maker: Token<'a>,
    options: &[Token<'a>],
    open: &[&str],
) -> Outcome<Tokens<'a>> {
    engine.charge(options.len())?;
    let mut parts = Vec::new();
    for option in split(options, COMMA) {
        let (key, value) = key_and_value(engine, &option);
        let (key, is_quote) = (without_path(key), |item: &[Token<'_>]| {
            item[0].kind == TokenKind::Character('"')
        });
        let style = engine.joined([STYLE, key]);

        if items(&option).any(is_quote) {
            parts.push(label(engine, maker, &option, open)?);
        } else if matches!(engine.scope.meaning(style), Meaning::Macro(_)) && !open.contains(&key) {
            let default = engine.body_of(maker, engine.joined([DEFAULT, key]));
            let body = engine.body_of(maker, style);
            let body = substituted(engine, &body, value.unwrap_or(&default))?;
            let open = [open, &[key]].concat();
            parts.push(engine.nested(|engine| resolved(engine, maker, &body, &open))?);
        } else if !define(engine, maker, key, value) {
            parts.push(option);
        }
    }
    Ok(parts.join(&made(maker, COMMA)))
}

/// A label such as `"f"'{options}`, with its own options resolved.
fn label<'a>(
    engine: &mut Engine<'a>,
    maker: Token<'a>,
    typed: &[Token<'a>],
    open: &[&str],
) -> Outcome<Tokens<'a>> {
    let items: Vec<_> = items(typed).collect();
    let is_mark = |item: &&[Token<'_>], marks: &str| matches!(item[0].kind, TokenKind::Character(sign) if marks.contains(sign));
    let mut end = items
        .iter()
        .rposition(|item| is_mark(item, "\""))
        .map_or(0, |last| last + 1);
    end += items[end..]
        .iter()
        .take_while(|item| is_mark(item, "'"))
        .count();

    let own = items[end..].concat();
    let own = without_braces(trim(&own));
    let new = engine.nested(|engine| resolved(engine, maker, own, open))?;
    Ok(match same_kinds(own, &new) {
        true => typed.to_vec(),
        false => [items[..end].concat(), braced(maker, &new)].concat(),
    })
}

/// `body` with `value` for each `#1`.
fn substituted<'a>(
    engine: &mut Engine<'a>,
    body: &[Token<'a>],
    value: &[Token<'a>],
) -> Outcome<Tokens<'a>> {
    let mut tokens: Tokens<'a> = Vec::new();
    for &token in body {
        let follows_hash = tokens
            .last()
            .is_some_and(|last| last.kind == TokenKind::Hash);
        if follows_hash && token.kind == TokenKind::Character('1') {
            while tokens.pop_if(|last| last.kind == TokenKind::Hash).is_some() {}
            tokens.extend(value);
            engine.check_size(tokens.len())?;
        } else {
            tokens.push(token);
        }
    }
    Ok(tokens)
}
