//! `\newcommand` and the other definitions of LaTeX and its packages.

use mathc_ir::command::{Command, Meaning as Effect};
use mathc_ir::{Class, Symbol, Token, TokenKind, spell};

use crate::expand::engine::tokens::{braced, command as named, letters, made, sole_name, trim};
use crate::expand::engine::{
    Assignments, Engine, NO_VALUE, Novelty, Outcome, Prefixes, Tokens, Traits, invalid,
    mark_parameters, specifiers,
};

type Definition<'a> = Outcome<Assignments<'a>>;

/// How a macro reads its arguments.
struct Head<'a> {
    parameters: Tokens<'a>,
    count: usize,
    traits: Traits,
}

/// Reads the body of `name`, and gives the definition.
fn with_body<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    name: &'a str,
    head: &Head<'a>,
    novelty: Novelty,
) -> Definition<'a> {
    let body = engine.argument(token)?;
    let body = engine.body(name, body, head.count)?;
    let meaning = engine.new_macro(token, &head.parameters, &body, head.traits)?;
    Ok(Assignments {
        novelty,
        ..Assignments::new(name, meaning, Prefixes::NONE)
    })
}

/// Reads `[2][default]`, or less.
fn counted_head<'a>(engine: &mut Engine<'a>, token: Token<'a>, is_long: bool) -> Outcome<Head<'a>> {
    let given = engine.optional(token)?.unwrap_or_default();
    let count = match engine.expand_to_text(&given)? {
        "" => 0,
        text => match text.parse::<u8>() {
            Ok(count @ 0..=9) => count,
            _ => {
                return Err(invalid(
                    trim(&given)[0].span,
                    "the number of arguments must be from 0 to 9",
                )
                .into());
            }
        },
    };

    let (parameters, traits) = match engine.optional(token)? {
        Some(default) if count > 0 => {
            let mandatory = letters(token, &"m".repeat(usize::from(count) - 1));
            (
                [letters(token, "L"), braced(token, &default), mandatory].concat(),
                Traits::SPECIFIED,
            )
        }
        _ => {
            let parameters = (0..count).map(|index| made(token, TokenKind::Parameter(index)));
            (
                parameters.collect(),
                Traits {
                    is_long,
                    ..Traits::PLAIN
                },
            )
        }
    };
    Ok(Head {
        parameters,
        count: count.into(),
        traits,
    })
}

/// Reads `{s O{n} m}`.
fn specified_head<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome<Head<'a>> {
    let unknown = |token: Token<'a>| {
        invalid(
            token.span,
            format!("`{}` specifies no argument", token.kind),
        )
        .note("the usual ones are `m`, `o`, `O{default}` and `s`")
    };
    let mut parameters = engine.argument(token)?;
    mark_parameters(&mut parameters, 9).map_err(unknown)?;

    let mut count = 0;
    for specifier in specifiers(&parameters) {
        count += specifier.map_err(unknown)?.count();
    }
    Ok(Head {
        parameters,
        count,
        traits: Traits::SPECIFIED,
    })
}

pub(super) fn command<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    novelty: Novelty,
) -> Definition<'a> {
    let is_long = !engine.eat_star();
    let name = engine.defined_name(token)?;
    let head = counted_head(engine, token, is_long)?;
    with_body(engine, token, name, &head, novelty)
}

pub(super) fn robust_command<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    novelty: Novelty,
) -> Definition<'a> {
    let is_long = !engine.eat_star();
    let name = engine.defined_name(token)?;
    let mut head = counted_head(engine, token, is_long)?;
    head.traits.is_protected = true;
    with_body(engine, token, name, &head, novelty)
}

pub(super) fn document_command<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    novelty: Novelty,
) -> Definition<'a> {
    let name = engine.defined_name(token)?;
    let head = specified_head(engine, token)?;
    with_body(engine, token, name, &head, novelty)
}

pub(super) fn expandable_command<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    novelty: Novelty,
) -> Definition<'a> {
    let name = engine.defined_name(token)?;
    let mut head = specified_head(engine, token)?;
    head.traits.is_protected = false;
    with_body(engine, token, name, &head, novelty)
}

pub(super) fn environment<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    novelty: Novelty,
) -> Definition<'a> {
    let is_long = !engine.eat_star();
    let name = engine.name_argument(token)?;
    let head = counted_head(engine, token, is_long)?;
    with_end(engine, token, name, &head, 0, novelty)
}

pub(super) fn document_environment<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    novelty: Novelty,
) -> Definition<'a> {
    let name = engine.name_argument(token)?;
    let head = specified_head(engine, token)?;
    with_end(engine, token, name, &head, head.count, novelty)
}

/// Reads the code of the environment `name`. That of its end may use `end_count` of its arguments.
fn with_end<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    name: &str,
    head: &Head<'a>,
    end_count: usize,
    novelty: Novelty,
) -> Definition<'a> {
    let (start_name, end_name) = (engine.joined(["\\", name]), engine.joined([r"\end", name]));
    let mut definition = with_body(engine, token, start_name, head, novelty)?;

    let end = engine.argument(token)?;
    let end = engine.body(end_name, end, end_count)?;
    definition
        .companions
        .push((end_name, engine.new_macro(token, &[], &end, Traits::PLAIN)?));
    Ok(definition)
}

/// `\NewCommandCopy`
pub(super) fn copy<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Definition<'a> {
    let (name, source) = (engine.defined_name(token)?, engine.defined_name(token)?);
    Ok(Assignments::new(
        name,
        engine.scope.meaning(source),
        Prefixes::NONE,
    ))
}

/// `\newif\ifdraft`, which also defines `\drafttrue` and `\draftfalse`.
pub(super) fn conditional<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Definition<'a> {
    let name = engine.defined_name(token)?;
    let stem = name.get(r"\if".len()..).unwrap_or("");
    let mut definition = Assignments::new(name, engine.scope.meaning(r"\iffalse"), Prefixes::NONE);

    for (value, constant) in [("true", r"\iftrue"), ("false", r"\iffalse")] {
        let body = [r"\let", name, constant].map(|name| named(token, name));
        let setter = engine.new_macro(token, &[], &body, Traits::PLAIN)?;
        definition
            .companions
            .push((engine.joined(["\\", stem, value]), setter));
    }
    Ok(definition)
}

/// `\DeclareMathOperator`
pub(super) fn operator<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Definition<'a> {
    let star = if engine.eat_star() { "*" } else { "" };
    let (name, text) = (engine.defined_name(token)?, engine.argument(token)?);

    let body = [
        vec![named(token, r"\operatorname")],
        letters(token, star),
        braced(token, &text),
    ]
    .concat();
    let meaning = engine.new_macro(token, &[], &body, Traits::SPECIFIED)?;
    Ok(Assignments {
        novelty: Novelty::New,
        ..Assignments::new(name, meaning, Prefixes::NONE)
    })
}

/// `\DeclarePairedDelimiter`
pub(super) fn paired_delimiter<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Definition<'a> {
    let name = engine.defined_name(token)?;
    let (left, right) = (engine.argument(token)?, engine.argument(token)?);

    let mut body = vec![named(token, r"\mathc@paired")];
    for index in 0..3 {
        body.extend(braced(token, &[made(token, TokenKind::Parameter(index))]));
    }
    body.extend([braced(token, &left), braced(token, &right)].concat());

    let meaning = engine.new_macro(token, &letters(token, "som"), &body, Traits::SPECIFIED)?;
    Ok(Assignments {
        novelty: Novelty::New,
        ..Assignments::new(name, meaning, Prefixes::NONE)
    })
}

/// The use of such a pair, spaced as mathtools spaces it: `{star}{size}{content}{left}{right}`.
pub(super) fn use_paired_delimiter<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let (star, size) = (engine.argument(token)?, engine.argument(token)?);
    let (content, left, right) = (
        engine.argument(token)?,
        engine.argument(token)?,
        engine.argument(token)?,
    );

    let token = engine.inner_token(token);
    let around = |before: &'a str, after: &'a str| {
        [
            &[named(token, before)],
            &left[..],
            &content,
            &[named(token, after)],
            &right,
        ]
        .concat()
    };
    let tokens = match spell(trim(&size), engine.arena) {
        _ if sole_name(&star) == Some(r"\BooleanTrue") => {
            let [open, close] = [r"\mathopen", r"\mathclose"].map(|name| vec![named(token, name)]);
            [
                open,
                braced(token, &[]),
                close,
                braced(token, &around(r"\left", r"\right")),
            ]
            .concat()
        }
        NO_VALUE | "" if has_class(&left, Class::Open) && has_class(&right, Class::Close) => {
            [&left[..], &content, &right].concat()
        }
        NO_VALUE | "" => around(r"\mathopen", r"\mathclose"),
        size => around(engine.joined([size, "l"]), engine.joined([size, "r"])),
    };
    engine.insert(&tokens)
}

/// Whether `tokens` are one symbol of this `class`.
fn has_class(tokens: &[Token<'_>], class: Class) -> bool {
    match *trim(tokens) {
        [
            Token {
                kind: TokenKind::Character(character),
                ..
            },
        ] => Symbol::typed(character).class == class,
        [
            Token {
                kind: TokenKind::Command(name),
                ..
            },
        ] => {
            matches!(Command::in_math(name), Some(Command { meaning: Effect::Symbol(symbol), .. }) if symbol.class == class)
        }
        _ => false,
    }
}
