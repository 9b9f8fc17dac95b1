//! The expressions of the calc package, which `\setlength` and `\setcounter` always accept.
//!
//! Unlike ε-TeX's, they drop the remainder of a division.

use mathc_ir::{Code, Diagnostic, Token, TokenKind, spell};

use crate::expand::engine::tokens::{letters, name_of, nesting};
use crate::expand::engine::{
    Engine, Glue, Meaning, Outcome, POINT, Prefixes, RegisterKind, Variable, checked, missing,
    scale,
};

/// The size that `\widthof` and `\heightof` take a character to have.
const CHARACTER_WIDTH: i32 = 5 * POINT;
const CHARACTER_HEIGHT: i32 = 7 * POINT;

/// The value of the expression `tokens`, for a register of this `kind`.
pub(in crate::expand) fn evaluate<'a>(
    engine: &mut Engine<'a>,
    owner: Token<'a>,
    tokens: &[Token<'a>],
    kind: RegisterKind,
) -> Outcome<Glue> {
    engine.within(tokens, |engine| {
        let value = sum(engine, owner, kind)?;
        while let Some((token, meaning)) = engine.next_expanded()? {
            if !meaning.is_relax() && !meaning.acts_as(TokenKind::Space) {
                let message = format!(
                    "`{}` is no part of a number or a length, and is left out",
                    token.kind
                );
                engine.recover(Diagnostic::warning(
                    Code::InvalidArgument,
                    token.span,
                    message,
                ))?;
                break;
            }
        }
        Ok(value)
    })
}

fn sum<'a>(engine: &mut Engine<'a>, owner: Token<'a>, kind: RegisterKind) -> Outcome<Glue> {
    let mut sum = product(engine, owner, kind)?;
    while let Some(sign) = engine.operator("+-")? {
        let term = product(engine, owner, kind)?;
        sum = sum.plus(checked(
            owner,
            if sign == '-' {
                term.map(i32::checked_neg)
            } else {
                Some(term)
            },
        )?);
    }
    Ok(sum)
}

fn product<'a>(engine: &mut Engine<'a>, owner: Token<'a>, kind: RegisterKind) -> Outcome<Glue> {
    let mut product = factor(engine, owner, kind)?;
    while let Some(sign) = engine.operator("*/")? {
        let result = match (sign, real_factor(engine, owner)?) {
            ('*', Some(real)) => scale(product.width, real).map(Glue::rigid),
            (_, Some(real)) => ratio(POINT, real)
                .and_then(|inverse| scale(product.width, inverse))
                .map(Glue::rigid),
            (_, None) => {
                let operand = factor(engine, owner, RegisterKind::Count)?.width;
                product.map(|part| {
                    if sign == '*' {
                        part.checked_mul(operand)
                    } else {
                        part.checked_div(operand)
                    }
                })
            }
        };
        product = checked(owner, result)?;
    }
    Ok(product)
}

/// `numerator` over `denominator`, in 65,536ths.
fn ratio(numerator: i32, denominator: i32) -> Option<i32> {
    (i64::from(numerator) * i64::from(POINT))
        .checked_div(denominator.into())?
        .try_into()
        .ok()
}

/// Reads `\real{1.5}` or `\ratio{1pt}{2pt}`, if that comes next, and gives it in 65,536ths.
fn real_factor<'a>(engine: &mut Engine<'a>, owner: Token<'a>) -> Outcome<Option<i32>> {
    engine.skip_spaces();
    if let Some(real) = engine.eat(TokenKind::Command(r"\real")) {
        let length = [engine.argument(real)?, letters(real, "pt")].concat();
        return engine
            .within(&length, |engine| engine.dimension(owner))
            .map(Some);
    }
    if let Some(token) = engine.eat(TokenKind::Command(r"\ratio")) {
        let [numerator, denominator] = two_values(engine, token, RegisterKind::Dimen)?;
        return checked(owner, ratio(numerator.width, denominator.width)).map(Some);
    }
    Ok(None)
}

fn two_values<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    kind: RegisterKind,
) -> Outcome<[Glue; 2]> {
    let (first, second) = (engine.argument(token)?, engine.argument(token)?);
    Ok([
        evaluate(engine, token, &first, kind)?,
        evaluate(engine, token, &second, kind)?,
    ])
}

fn factor<'a>(engine: &mut Engine<'a>, owner: Token<'a>, kind: RegisterKind) -> Outcome<Glue> {
    let (token, _) = engine.next_nonblank(owner)?;
    match (token.kind, name_of(&token)) {
        (TokenKind::Character('('), _) => {
            let value = engine.nested(|engine| sum(engine, owner, kind))?;
            if engine.operator(")")?.is_none() {
                engine.recover(missing(owner, "lacks a `)`"))?;
            }
            Ok(value)
        }
        (brace, _) if nesting(brace) > 0 => {
            let inside = engine.rest_of_group(token)?;
            evaluate(engine, owner, &inside, kind)
        }
        (_, Some(name @ (r"\maxof" | r"\minof"))) => {
            let [first, second] = two_values(engine, token, kind)?;
            Ok(if (first.width >= second.width) == (name == r"\maxof") {
                first
            } else {
                second
            })
        }
        (_, Some(r"\widthof")) => {
            let text = engine.argument(token)?;
            let count = spell(&text, engine.arena).chars().count().min(1000);
            Ok(Glue::rigid(count as i32 * CHARACTER_WIDTH))
        }
        (_, Some(r"\heightof" | r"\totalheightof")) => engine
            .argument(token)
            .map(|_| Glue::rigid(CHARACTER_HEIGHT)),
        (_, Some(r"\depthof")) => engine.argument(token).map(|_| Glue::default()),
        _ => {
            engine.input.unread(token);
            // A dimension may be set to glue, of which it takes the width.
            engine.value_of_kind(
                owner,
                if kind == RegisterKind::Dimen {
                    RegisterKind::Skip
                } else {
                    kind
                },
            )
        }
    }
}

/// Reads `{register}{expression}`.
fn variable_and_value<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
) -> Outcome<(Variable<'a>, Glue)> {
    let (register, expression) = (engine.argument(token)?, engine.argument(token)?);
    let variable = engine.within(&register, |engine| {
        let (first, meaning) = engine.next_nonblank(token)?;
        match engine.variable(first, meaning)? {
            Some(variable) => Ok(variable),
            None if matches!(meaning, Meaning::Undefined) => engine.invent_register(first),
            None => {
                let mut fault =
                    missing(token, "needs a register").related(first.span, "this is none");
                fault.severity = mathc_ir::Severity::Warning;
                Err(fault.into())
            }
        }
    })?;

    let value = engine.leniently(|engine| evaluate(engine, token, &expression, variable.kind()))?;
    Ok((variable, value))
}

/// `\mathc@set{register}{expression}`
pub(super) fn set<'a>(engine: &mut Engine<'a>, token: Token<'a>, prefixes: Prefixes) -> Outcome {
    let (variable, value) = variable_and_value(engine, token)?;
    engine.set(token, variable, value, prefixes.is_global)
}

/// `\mathc@add{register}{expression}`
pub(super) fn add<'a>(engine: &mut Engine<'a>, token: Token<'a>, prefixes: Prefixes) -> Outcome {
    let (variable, value) = variable_and_value(engine, token)?;
    engine.add_to(token, variable, value, prefixes.is_global)
}
