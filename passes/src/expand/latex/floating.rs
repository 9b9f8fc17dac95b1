//! `\fpeval`: arithmetic on decimal numbers, with the usual functions.

use mathc_ir::{Code, Diagnostic, Token, TokenKind};

use crate::expand::engine::tokens::name_of;
use crate::expand::engine::{Engine, Meaning, Outcome, POINT, RegisterKind, points};

/// How many digits of a result are shown. LaTeX has one more, which binary arithmetic cannot give.
const DIGITS: usize = 15;
const MAX_DEPTH: usize = 100;

/// `\fpeval{expression}`
pub(super) fn evaluate<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let expression = engine.argument(token)?;
    let text = engine.within(&expression, |engine| spelled(engine, token))?;

    let mut parser = Parser {
        rest: &text,
        depth: 0,
    };
    match parser
        .sum()
        .filter(|value| value.is_finite() && parser.rest.is_empty())
    {
        Some(value) => engine.insert_text(token, &shown(value)),
        None => {
            let error = Diagnostic::error(
                Code::InvalidArgument,
                token.span,
                format!("`{text}` has no value"),
            );
            Err(error.note("mathc has + - * / ^, parentheses, units, and functions such as `sqrt` and `round`").into())
        }
    }
}

/// All the input there is without its spaces, and with each register as its value.
fn spelled<'a>(engine: &mut Engine<'a>, owner: Token<'a>) -> Outcome<String> {
    let mut text = String::new();
    while let Some((token, meaning)) = engine.next_expanded()? {
        match meaning {
            _ if token.kind == TokenKind::Space || meaning.is_relax() => {}
            _ if name_of(&token).is_none() => text += &token.kind.to_string(),
            Meaning::Register(RegisterKind::Dimen | RegisterKind::Skip, _) => {
                engine.input.unread(token);
                text += &format!("({})", points(engine.dimension(owner)?));
            }
            _ => {
                engine.input.unread(token);
                text += &format!("({})", engine.integer(owner)?);
            }
        }
        engine.check_size(text.len())?;
        engine.charge(0)?;
    }
    Ok(text)
}

fn shown(value: f64) -> String {
    let rounded: f64 = format!("{value:.*e}", DIGITS - 1).parse().unwrap_or(value);
    // Adding zero turns -0 into 0.
    (rounded + 0.0).to_string()
}

struct Parser<'t> {
    rest: &'t str,
    depth: usize,
}

impl<'t> Parser<'t> {
    fn eat(&mut self, sign: &str) -> bool {
        self.rest
            .strip_prefix(sign)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn take_while(&mut self, is_part: fn(char) -> bool) -> &'t str {
        let length = self
            .rest
            .find(|sign| !is_part(sign))
            .unwrap_or(self.rest.len());
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    fn sum(&mut self) -> Option<f64> {
        let mut sum = self.product()?;
        while self.rest.starts_with(['+', '-']) {
            sum += self.product()?;
        }
        Some(sum)
    }

    fn product(&mut self) -> Option<f64> {
        let mut product = self.signed()?;
        loop {
            if self.eat("*") {
                product *= self.signed()?;
            } else if self.eat("/") {
                product /= self.signed()?;
            } else {
                return Some(product);
            }
        }
    }

    /// Signs, and then powers that stand side by side, as in `2pi` or `3cm`.
    fn signed(&mut self) -> Option<f64> {
        let minuses = self
            .take_while(|sign| matches!(sign, '+' | '-'))
            .matches('-')
            .count();
        let mut product = self.power()?;
        while self
            .rest
            .starts_with(|next: char| next == '(' || next.is_ascii_alphabetic())
        {
            product *= self.power()?;
        }
        Some(if minuses % 2 == 1 { -product } else { product })
    }

    fn power(&mut self) -> Option<f64> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return None;
        }

        let mut value = self.atom()?;
        if self.eat("^") || self.eat("**") {
            let sign = if self.eat("-") { -1.0 } else { 1.0 };
            value = value.powf(sign * self.power()?);
        }
        self.depth -= 1;
        Some(value)
    }

    fn atom(&mut self) -> Option<f64> {
        let name = self.take_while(|sign| sign.is_ascii_alphabetic());
        match name {
            "" if !self.rest.starts_with('(') => self.number(),
            "pi" => Some(std::f64::consts::PI),
            "deg" => Some(1.0_f64.to_radians()),
            _ if !self.rest.starts_with('(') => points_in(name),
            _ => function(name, &self.arguments()?),
        }
    }

    fn number(&mut self) -> Option<f64> {
        let mantissa: f64 = self
            .take_while(|sign| sign.is_ascii_digit() || sign == '.')
            .parse()
            .ok()?;
        let exponent = self
            .rest
            .strip_prefix('e')
            .map(|rest| rest.trim_start_matches(['-', '+']));
        if !exponent.is_some_and(|digits| digits.starts_with(|first: char| first.is_ascii_digit()))
        {
            return Some(mantissa);
        }

        let sign = if self.take_while(|sign| !sign.is_ascii_digit()).contains('-') {
            -1
        } else {
            1
        };
        let exponent: i32 = self.take_while(|sign| sign.is_ascii_digit()).parse().ok()?;
        Some(mantissa * 10.0_f64.powi(sign * exponent))
    }

    fn arguments(&mut self) -> Option<Vec<f64>> {
        let mut arguments = Vec::new();
        while self.eat(if arguments.is_empty() { "(" } else { "," }) {
            arguments.push(self.sum()?);
        }
        self.eat(")").then_some(arguments)
    }
}

/// How many points make this `unit`.
fn points_in(unit: &str) -> Option<f64> {
    Some(match unit {
        "pt" => 1.0,
        "pc" => 12.0,
        "em" => 10.0,
        "in" => 72.27,
        "bp" => 72.27 / 72.0,
        "cm" => 72.27 / 2.54,
        "mm" => 72.27 / 25.4,
        "sp" => 1.0 / f64::from(POINT),
        _ => return None,
    })
}

/// The function `name` of `arguments`. Parentheses by themselves are a function without a name.
fn function(name: &str, arguments: &[f64]) -> Option<f64> {
    let to_places = |round: fn(f64) -> f64| {
        let scale = 10.0_f64.powf(arguments.get(1).copied().unwrap_or(0.0));
        round(arguments[0] * scale) / scale
    };
    Some(match (name, arguments) {
        ("", &[x]) => x,
        ("abs", &[x]) => x.abs(),
        ("sqrt", &[x]) => x.sqrt(),
        ("exp", &[x]) => x.exp(),
        ("ln", &[x]) => x.ln(),
        ("sin", &[x]) => x.sin(),
        ("cos", &[x]) => x.cos(),
        ("tan", &[x]) => x.tan(),
        ("sind", &[x]) => x.to_radians().sin(),
        ("cosd", &[x]) => x.to_radians().cos(),
        ("tand", &[x]) => x.to_radians().tan(),
        ("asin", &[x]) => x.asin(),
        ("acos", &[x]) => x.acos(),
        ("atan", &[x]) => x.atan(),
        ("atan", &[y, x]) => y.atan2(x),
        ("round", [_] | [_, _]) => to_places(f64::round_ties_even),
        ("floor", [_] | [_, _]) => to_places(f64::floor),
        ("ceil", [_] | [_, _]) => to_places(f64::ceil),
        ("trunc", [_] | [_, _]) => to_places(f64::trunc),
        ("max", _) => arguments.iter().copied().reduce(f64::max)?,
        ("min", _) => arguments.iter().copied().reduce(f64::min)?,
        _ => return None,
    })
}
