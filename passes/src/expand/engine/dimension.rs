//! Dimensions and glue, read with TeX's integer arithmetic, so that they agree to the last scaled point.

use mathc_ir::{Code, Diagnostic, Token, TokenKind};

use super::number::Start;
use super::value::Flex;
use super::{Engine, Glue, Outcome, Quantity, missing};

/// Scaled points in a point.
pub(in crate::expand) const POINT: i32 = 1 << 16;
/// `\maxdimen`
pub(super) const MAX_DIMENSION: i32 = (1 << 30) - 1;

/// The units that a length may have.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::expand) enum Units {
    Points,
    Mu,
}

/// Each unit as a fraction of a point.
const UNITS: [(&str, i64, i64); 9] = [
    ("pt", 1, 1),
    ("in", 7227, 100),
    ("pc", 12, 1),
    ("cm", 7227, 254),
    ("mm", 7227, 2540),
    ("bp", 7227, 7200),
    ("dd", 1238, 1157),
    ("cc", 14856, 1157),
    ("px", 7227, 7200),
];

/// A number as it was written: its whole part, and its fraction in 65,536ths.
#[derive(Clone, Copy)]
struct Decimal {
    whole: i64,
    fraction: i64,
}

/// `length` times a `factor` that is in 65,536ths. Like TeX, it drops what is less than a scaled point.
pub(in crate::expand) fn scale(length: i32, factor: i32) -> Option<i32> {
    (i64::from(length) * i64::from(factor) / i64::from(POINT))
        .try_into()
        .ok()
}

impl<'a> Engine<'a> {
    /// A length, in scaled points.
    pub fn dimension(&mut self, owner: Token<'a>) -> Outcome<i32> {
        self.length(owner, Units::Points)
    }

    pub fn length(&mut self, owner: Token<'a>, units: Units) -> Outcome<i32> {
        let start = self.signs(owner)?;
        let quantity = self.quantity(start.token, start.meaning)?;
        Ok(self
            .flex_from(owner, &start, quantity, units, false)?
            .amount)
    }

    pub fn glue(&mut self, owner: Token<'a>, units: Units) -> Outcome<Glue> {
        let start = self.signs(owner)?;
        let width = match self.quantity(start.token, start.meaning)? {
            Some(Quantity::Glue(glue) | Quantity::MuGlue(glue)) if start.is_negative => {
                return super::checked(owner, glue.map(i32::checked_neg));
            }
            Some(Quantity::Glue(glue) | Quantity::MuGlue(glue)) => return Ok(glue),
            quantity => {
                self.flex_from(owner, &start, quantity, units, false)?
                    .amount
            }
        };

        let mut glue = Glue::rigid(width);
        for (keyword, part) in [("plus", &mut glue.stretch), ("minus", &mut glue.shrink)] {
            if self.keyword(keyword)? {
                let start = self.signs(owner)?;
                let quantity = self.quantity(start.token, start.meaning)?;
                *part = self.flex_from(owner, &start, quantity, units, true)?;
            }
        }
        Ok(glue)
    }

    /// The length that begins with `start`, whose token has this `quantity` if it is a register or the like.
    fn flex_from(
        &mut self,
        owner: Token<'a>,
        start: &Start<'a>,
        quantity: Option<Quantity<'a>>,
        units: Units,
        may_be_infinite: bool,
    ) -> Outcome<Flex> {
        let (amount, order) = match quantity {
            Some(Quantity::Integer(whole)) => {
                let number = Decimal {
                    whole: i64::from(whole).abs(),
                    fraction: 0,
                };
                let (amount, order) = self.unit(owner, number, units, may_be_infinite)?;
                (amount * i64::from(whole.signum()), order)
            }
            Some(length) => (length.as_integer().into(), 0),
            None => match self.decimal(owner, start)? {
                Some(number) => self.unit(owner, number, units, may_be_infinite)?,
                None => (0, 0),
            },
        };

        if amount.abs() > MAX_DIMENSION.into() {
            let error = Diagnostic::error(
                Code::InvalidArgument,
                owner.span,
                "this length is too large",
            );
            self.recover(error.note("TeX's lengths must stay below 16384 pt"))?;
        }
        let amount = amount.clamp((-MAX_DIMENSION).into(), MAX_DIMENSION.into()) as i32;
        Ok(Flex {
            amount: if start.is_negative { -amount } else { amount },
            order,
        })
    }

    /// The number that begins with `start`, if one does.
    fn decimal(&mut self, owner: Token<'a>, start: &Start<'a>) -> Outcome<Option<Decimal>> {
        let mut whole = 0;
        let mut next = Some(start.token);
        match start.token.kind {
            TokenKind::Character('0'..='9' | '.' | ',') => {}
            TokenKind::Character('`' | '\'' | '"') => {
                let whole = self
                    .unsigned_integer(owner, start.token, start.meaning)?
                    .into();
                return Ok(Some(Decimal { whole, fraction: 0 }));
            }
            _ => return self.missing_number(owner, start.token).map(|()| None),
        }

        while let Some(TokenKind::Character(digit @ '0'..='9')) = next.map(|token| token.kind) {
            whole = (whole * 10 + i64::from(digit as u8 - b'0')).min(i32::MAX.into());
            next = self.next_in_constant()?.map(|(token, _)| token);
        }

        // Digits after the 17th cannot change the result.
        let mut digits = Vec::new();
        if let Some(TokenKind::Character('.' | ',')) = next.map(|token| token.kind) {
            loop {
                next = self.next_in_constant()?.map(|(token, _)| token);
                match next.map(|token| token.kind) {
                    Some(TokenKind::Character(digit @ '0'..='9')) if digits.len() < 17 => {
                        digits.push(digit as u8 - b'0')
                    }
                    Some(TokenKind::Character('0'..='9')) => {}
                    _ => break,
                }
            }
        }
        if let Some(token) = next {
            self.input.unread(token);
        }

        let doubled = digits
            .iter()
            .rev()
            .fold(0, |sum, &digit| (sum + i64::from(digit) * (2 << 16)) / 10);
        Ok(Some(Decimal {
            whole,
            fraction: (doubled + 1) / 2,
        }))
    }

    /// Reads the unit of `number`. Gives the length in scaled points, and its order of infinity.
    fn unit(
        &mut self,
        owner: Token<'a>,
        number: Decimal,
        units: Units,
        may_be_infinite: bool,
    ) -> Outcome<(i64, u8)> {
        let point = i64::from(POINT);
        let times = |length: i32| {
            number.whole * i64::from(length) + i64::from(length) * number.fraction / point
        };

        if may_be_infinite && self.keyword("fil")? {
            let mut order = 1;
            while self.keyword("l")? {
                order = 3.min(order + 1);
            }
            self.optional_space()?;
            return Ok((times(POINT), order));
        }

        if let Some((token, meaning)) = self.next_unit_token()? {
            match self.quantity(token, meaning)? {
                Some(register) => return Ok((times(register.as_integer()), 0)),
                None => self.input.unread(token),
            }
        }

        let length = match units {
            Units::Mu if self.keyword("mu")? => Some(times(POINT)),
            _ if self.keyword("em")? => Some(times(self.integer_variable("fontdimen6")?)),
            _ if self.keyword("ex")? => Some(times(self.integer_variable("fontdimen5")?)),
            _ => self.absolute_unit(number)?,
        };
        match length {
            Some(_) => self.optional_space()?,
            None => self.recover(missing(owner, "needs a length, such as `2pt`"))?,
        }
        Ok((length.unwrap_or(times(POINT)), 0))
    }

    /// The next token after any spaces, which may be a register that serves as a unit.
    fn next_unit_token(&mut self) -> Outcome<Option<(Token<'a>, super::Meaning<'a>)>> {
        self.skip_expanded_spaces()?;
        self.next_in_constant()
    }

    fn absolute_unit(&mut self, number: Decimal) -> Outcome<Option<i64>> {
        let point = i64::from(POINT);
        self.keyword("true")?;
        for (name, numerator, denominator) in UNITS {
            if self.keyword(name)? {
                let scaled = number.whole * numerator;
                let fraction =
                    (numerator * number.fraction + point * (scaled % denominator)) / denominator;
                return Ok(Some(scaled / denominator * point + fraction));
            }
        }
        Ok(self.keyword("sp")?.then_some(number.whole))
    }
}
