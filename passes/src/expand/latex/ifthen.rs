//! The tests of `\ifthenelse`, with those that xifthen adds.

use mathc_ir::{Token, TokenKind, spell};

use super::questions::{Question, answer};
use crate::expand::engine::{Action, Engine, Outcome, RegisterKind, missing};

/// Tests joined by `\AND` and `\OR`, from left to right.
pub(super) fn formula<'a>(engine: &mut Engine<'a>, owner: Token<'a>) -> Outcome<bool> {
    let mut holds = proposition(engine, owner)?;
    loop {
        engine.skip_spaces();
        match engine.next().map(|token| token.kind) {
            Some(TokenKind::Command(r"\AND" | r"\and")) => holds &= proposition(engine, owner)?,
            Some(TokenKind::Command(r"\OR" | r"\or")) => holds |= proposition(engine, owner)?,
            _ => return Ok(holds),
        }
    }
}

/// Reads an argument, and gives what it expands to.
fn text<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome<&'a str> {
    let argument = engine.argument(token)?;
    Ok(spell(&engine.expand_fully(&argument)?, engine.arena))
}

fn proposition<'a>(engine: &mut Engine<'a>, owner: Token<'a>) -> Outcome<bool> {
    engine.skip_spaces();
    let token = engine.needed(owner)?;
    match token.kind {
        TokenKind::Command(r"\NOT" | r"\not") => {
            Ok(!engine.nested(|engine| proposition(engine, owner))?)
        }
        TokenKind::Command(r"\(") => engine.nested(|engine| formula(engine, owner)),
        TokenKind::Command(r"\equal") => Ok(text(engine, token)? == text(engine, token)?),
        TokenKind::Command(r"\isempty") => answer(engine, token, Question::Blank),
        TokenKind::Command(r"\isundefined") => answer(engine, token, Question::Undefined),
        TokenKind::Command(r"\isnamedefined") => {
            Ok(!answer(engine, token, Question::UndefinedName)?)
        }
        TokenKind::Command(r"\isin") => {
            let part = text(engine, token)?;
            Ok(text(engine, token)?.contains(part))
        }
        TokenKind::Command(r"\boolean") => boolean(engine, token),
        TokenKind::Command(r"\isodd") => {
            let number = engine.argument(token)?;
            engine.within(&number, |engine| Ok(engine.integer(token)? % 2 != 0))
        }
        TokenKind::Command(r"\lengthtest") => {
            let comparison = engine.argument(token)?;
            engine.within(&comparison, |engine| {
                engine.comparison(token, Engine::dimension)
            })
        }
        TokenKind::Command(r"\cnttest") => calculated(engine, token, RegisterKind::Count),
        TokenKind::Command(r"\dimtest") => calculated(engine, token, RegisterKind::Dimen),
        // A macro may stand for a test.
        _ if engine.expand(token)? => engine.nested(|engine| proposition(engine, owner)),
        _ => {
            engine.input.unread(token);
            compare_integers(engine, owner)
        }
    }
}

fn compare_integers<'a>(engine: &mut Engine<'a>, owner: Token<'a>) -> Outcome<bool> {
    // The word after the second number must not be expanded in search of more digits.
    let mut comparison = Vec::new();
    while let Some(token) = engine.next() {
        if let TokenKind::Command(r"\AND" | r"\and" | r"\OR" | r"\or" | r"\)") = token.kind {
            engine.input.unread(token);
            break;
        }
        comparison.push(token);
    }
    engine.within(&comparison, |engine| {
        engine.comparison(owner, Engine::integer)
    })
}

fn boolean<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome<bool> {
    let name = text(engine, token)?;
    match engine.scope.meaning(engine.joined([r"\if", name])).action() {
        Some(&Action::If(test)) => engine.holds(token, test),
        _ => {
            let mut warning = missing(
                token,
                &format!("names `{name}`, which is not defined and is taken as false"),
            );
            warning.severity = mathc_ir::Severity::Warning;
            engine
                .recover(warning.note(r"make it with `\newboolean`"))
                .map(|()| false)
        }
    }
}

/// `{left}{relation}{right}`, with calc's expressions.
fn calculated<'a>(engine: &mut Engine<'a>, token: Token<'a>, kind: RegisterKind) -> Outcome<bool> {
    let (left, relation, right) = (
        engine.argument(token)?,
        text(engine, token)?,
        engine.argument(token)?,
    );
    let left = super::evaluate(engine, token, &left, kind)?.width;
    let right = super::evaluate(engine, token, &right, kind)?.width;
    Ok(relation.contains(match left.cmp(&right) {
        std::cmp::Ordering::Less => '<',
        std::cmp::Ordering::Equal => '=',
        std::cmp::Ordering::Greater => '>',
    }))
}
