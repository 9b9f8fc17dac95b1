//! Numbers and lengths, as TeX reads and computes them.

use mathc_ir::{Category, Code, Diagnostic, Length, Token, TokenKind, Unit};

use super::builtin::Builtin;
use super::engine::{Expander, Flow};
use super::reading::missing;
use super::scope::Meaning;

/// Scaled points in a point.
const POINT: f64 = 65536.0;

static CONSTANTS: phf::Map<&str, i32> = phf::phf_map! {
    r"\z@" => 0, r"\@ne" => 1, r"\m@ne" => -1, r"\tw@" => 2, r"\thr@@" => 3, r"\active" => 13,
    r"\@m" => 1000, r"\@M" => 10_000,
};

/// Whether the foreign `name` is a number, or starts one.
pub(super) fn is_numeric(name: &str) -> bool {
    matches!(name, r"\numexpr" | r"\dimexpr") || CONSTANTS.contains_key(name)
}

pub(crate) fn roman(mut number: i32) -> String {
    const PARTS: [(i32, &str); 13] = [
        (1000, "m"),
        (900, "cm"),
        (500, "d"),
        (400, "cd"),
        (100, "c"),
        (90, "xc"),
        (50, "l"),
        (40, "xl"),
        (10, "x"),
        (9, "ix"),
        (5, "v"),
        (4, "iv"),
        (1, "i"),
    ];
    let mut text = String::new();
    for (value, letters) in PARTS {
        text += &letters.repeat(usize::try_from(number / value).unwrap_or(0));
        number %= value;
    }
    text
}

/// A length as `\the` prints it.
pub(super) fn points(scaled: i32) -> String {
    let exact = f64::from(scaled) / POINT;
    let shortest = (1..=5).map(|places| format!("{exact:.places$}"));
    let mut faithful = shortest.filter(|text| {
        text.parse()
            .is_ok_and(|read: f64| (read * POINT).round() == f64::from(scaled))
    });
    faithful.next().unwrap_or_default() + "pt"
}

type Operand<'a> = fn(&mut Expander<'a>, Token<'a>) -> Flow<i32>;

fn checked(owner: Token<'_>, value: Option<i64>) -> Flow<i32> {
    let overflow = || {
        Diagnostic::error(
            Code::Limit,
            owner.span,
            "this number is too large, or is divided by zero",
        )
        .note("TeX's numbers must stay within ±2147483647")
        .into()
    };
    value
        .and_then(|value| value.try_into().ok())
        .ok_or_else(overflow)
}

impl<'a> Expander<'a> {
    /// The next unexpandable token that is no space.
    pub fn next_significant(&mut self, owner: Token<'a>) -> Flow<Token<'a>> {
        loop {
            let token = self.next_expanded(owner)?;
            if token.kind != TokenKind::Space {
                return Ok(token);
            }
        }
    }

    /// Reads the next unexpandable token if `accept` makes something of it.
    fn accept<T>(
        &mut self,
        owner: Token<'a>,
        accept: impl Fn(TokenKind<'a>) -> Option<T>,
    ) -> Flow<Option<T>> {
        while let Ok(token) = self.needed(owner) {
            if !self.expand(token)? {
                let accepted = accept(token.kind);
                if accepted.is_none() {
                    self.input.unread(token);
                }
                return Ok(accepted);
            }
        }
        Ok(None)
    }

    fn accept_one_of(&mut self, owner: Token<'a>, signs: &str) -> Flow<Option<char>> {
        while self
            .accept(owner, |kind| (kind == TokenKind::Space).then_some(()))?
            .is_some()
        {}
        self.accept(owner, |kind| {
            if let TokenKind::Character(sign) = kind {
                signs.contains(sign).then_some(sign)
            } else {
                None
            }
        })
    }

    fn accept_space(&mut self, owner: Token<'a>) -> Flow {
        self.accept(owner, |kind| (kind == TokenKind::Space).then_some(()))
            .map(|_| ())
    }

    fn sign(&mut self, owner: Token<'a>) -> Flow<i32> {
        let mut sign = 1;
        while let Some(found) = self.accept_one_of(owner, "+-")? {
            sign *= if found == '-' { -1 } else { 1 };
        }
        Ok(sign)
    }

    /// The longest run of characters that `belongs`.
    fn run_of(
        &mut self,
        owner: Token<'a>,
        most: usize,
        belongs: impl Fn(char) -> bool,
    ) -> Flow<String> {
        let mut text = String::new();
        let character = |kind| {
            if let TokenKind::Character(found) = kind {
                belongs(found).then_some(found)
            } else {
                None
            }
        };
        while text.len() < most
            && let Some(found) = self.accept(owner, character)?
        {
            text.push(found);
        }
        Ok(text)
    }

    pub fn integer(&mut self, owner: Token<'a>) -> Flow<i32> {
        let sign = self.sign(owner)?;
        let radix = match self.accept_one_of(owner, "`'\"")? {
            Some('`') => {
                let code = self
                    .needed(owner)?
                    .kind
                    .to_string()
                    .chars()
                    .next_back()
                    .map_or(0, |last| last as i32);
                return self.accept_space(owner).map(|()| sign * code);
            }
            Some('"') => 16,
            Some(_) => 8,
            None => 10,
        };
        let digits = self.run_of(owner, 40, |digit| {
            digit.is_digit(radix) && !digit.is_lowercase()
        })?;
        if digits.is_empty() {
            return self.quantity(owner).map(|value| value.saturating_mul(sign));
        }
        self.accept_space(owner)?;
        checked(
            owner,
            i64::from_str_radix(&digits, radix)
                .ok()
                .map(|value| i64::from(sign) * value),
        )
    }

    /// The value of a register, a constant or an expression.
    pub fn quantity(&mut self, owner: Token<'a>) -> Flow<i32> {
        let token = self.next_expanded(owner)?;
        match (token.kind, self.meaning_of(token)) {
            (_, Meaning::Count(value)) => Ok(value),
            (TokenKind::Command(name), Meaning::Foreign) if is_numeric(name) => {
                if let Some(&value) = CONSTANTS.get(name) {
                    return Ok(value);
                }
                let operand = if name == r"\numexpr" {
                    Self::integer
                } else {
                    Self::dimension
                };
                let value = self.nested(|this| this.sum(token, operand))?;
                self.accept(owner, |kind| {
                    (kind == TokenKind::Command(r"\relax")).then_some(())
                })?;
                Ok(value)
            }
            (_, Meaning::Builtin(_, Builtin::Catcode)) => {
                let code = self.nested(|this| this.integer(token))?;
                Ok(self
                    .scope
                    .categories
                    .of(char::from_u32(code.unsigned_abs()).unwrap_or_default())
                    as i32)
            }
            (
                TokenKind::Command(name),
                Meaning::Foreign | Meaning::Builtin(_, Builtin::Document(_)),
            ) if name != r"\relax" => {
                self.guess(())?;
                if name == r"\value"
                    && let (_, register) = self.counter_name(token)?
                    && let Meaning::Count(value) = self.meaning(register)
                {
                    return Ok(value);
                }
                if let r"\wd" | r"\ht" | r"\dp" = name {
                    self.argument(token)?;
                }
                let message =
                    format!("the value of `{name}` is known only to TeX, and is taken as 0");
                if !self.in_preamble() {
                    self.diagnostics.push(Diagnostic::warning(
                        Code::Unsupported,
                        token.span,
                        message,
                    ));
                }
                Ok(0)
            }
            _ => {
                self.guess(())?;
                self.input.unread(token);
                Err(missing(owner, "needs a number")
                    .related(token.span, "this is none")
                    .into())
            }
        }
    }

    /// A length in scaled points.
    pub fn dimension(&mut self, owner: Token<'a>) -> Flow<i32> {
        let sign = f64::from(self.sign(owner)?);
        let digits = self.run_of(owner, 40, |digit| matches!(digit, '0'..='9' | '.' | ','))?;
        let amount = sign * digits.replace(',', ".").parse().unwrap_or(1.0);
        self.accept_one_of(owner, "")?;
        let unit = self.run_of(owner, 2, |letter| letter.is_ascii_alphabetic())?;
        let scaled = match Length::with_unit(amount, &unit) {
            Some(Length { amount, unit }) => {
                self.accept_space(owner)?;
                POINT
                    * amount
                    * match unit {
                        Unit::Point => 1.0,
                        Unit::Ex => self.guess(Length::POINTS_PER_EM * Length::EX_PER_EM)?,
                        Unit::Em | Unit::Mu => self.guess(Length::POINTS_PER_EM)?,
                    }
            }
            None if unit.is_empty() => amount * f64::from(self.quantity(owner)?),
            None => return Err(missing(owner, "needs a length, such as `2pt`").into()),
        };
        checked(owner, Some(scaled.round() as i64))
    }

    /// A sum of products of integers.
    pub fn expression(&mut self, owner: Token<'a>) -> Flow<i32> {
        self.sum(owner, Self::integer)
    }

    fn sum(&mut self, owner: Token<'a>, operand: Operand<'a>) -> Flow<i32> {
        let mut value = self.product(owner, operand)?;
        while let Some(sign) = self.accept_one_of(owner, "+-")? {
            let term = i64::from(self.product(owner, operand)?);
            value = checked(
                owner,
                Some(i64::from(value) + if sign == '+' { term } else { -term }),
            )?;
        }
        Ok(value)
    }

    fn product(&mut self, owner: Token<'a>, operand: Operand<'a>) -> Flow<i32> {
        let mut value = i64::from(self.factor(owner, operand)?);
        while let Some(sign) = self.accept_one_of(owner, "*/")? {
            let other = i64::from(self.factor(owner, Self::integer)?);
            value = if sign == '*' {
                i64::from(checked(owner, Some(value))?) * other
            } else {
                // A quotient is rounded, away from zero at a half.
                let rounded = (value.abs() + other.abs() / 2).checked_div(other.abs());
                checked(
                    owner,
                    rounded.map(|size| size * value.signum() * other.signum()),
                )?
                .into()
            };
        }
        checked(owner, Some(value))
    }

    fn factor(&mut self, owner: Token<'a>, operand: Operand<'a>) -> Flow<i32> {
        if self.accept_one_of(owner, "(")?.is_none() {
            return operand(self, owner);
        }
        let value = self.nested(|this| this.sum(owner, operand))?;
        self.accept_one_of(owner, ")")?
            .map(|_| value)
            .ok_or_else(|| missing(owner, "lacks a `)`").into())
    }

    pub fn assign_count(&mut self, token: Token<'a>, name: &'a str, is_global: bool) -> Flow {
        self.accept_one_of(token, "=")?;
        let value = self.integer(token)?;
        self.scope.assign(name, Meaning::Count(value), is_global);
        Ok(())
    }

    /// `\advance`, `\multiply` or `\divide`. On a register that is not ours, it has no effect.
    pub fn arithmetic(&mut self, token: Token<'a>, sign: char, is_global: bool) -> Flow {
        let register = self.next_significant(token)?;
        if self.accept_one_of(token, "b")?.is_some() {
            self.accept_one_of(token, "y")?;
        }
        let (TokenKind::Command(name), Meaning::Count(value)) =
            (register.kind, self.meaning_of(register))
        else {
            let operand = if sign == '+' && !register.kind.to_string().contains('@') {
                Self::dimension
            } else {
                Self::integer
            };
            return operand(self, token).map(|_| ());
        };
        let (value, other) = (i64::from(value), i64::from(self.integer(token)?));
        let result = match sign {
            '+' => Some(value + other),
            '*' => Some(value * other),
            _ => value.checked_div(other),
        };
        self.scope
            .assign(name, Meaning::Count(checked(token, result)?), is_global);
        Ok(())
    }

    pub fn catcode(&mut self, token: Token<'a>) -> Flow {
        self.input.record = Some(vec![token]);
        let read = self.integer(token).and_then(|character| {
            self.accept_one_of(token, "=")?;
            Ok((character, self.integer(token)?))
        });
        let record = self.input.record.take().unwrap_or_default();
        let (character, code) = read.or_else(|stop| self.guess(()).and(Err(stop)))?;
        let (Some(character), Some(category)) = (
            char::from_u32(character.unsigned_abs()),
            Category::from_code(code as usize),
        ) else {
            return Err(missing(token, "needs a character, and a code from 0 to 15").into());
        };
        self.keep_as_typed(&record);
        self.scope
            .assign_categories(self.scope.categories.with(character, category));
        Ok(())
    }
}
