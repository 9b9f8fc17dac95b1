//! ε-TeX's `\numexpr`, `\dimexpr`, `\glueexpr` and `\muexpr`.
//!
//! All four are computed as glue, of which an integer or a dimension is only the width.

use mathc_ir::{Token, TokenKind};

use super::dimension::MAX_DIMENSION;
use super::value::Flex;
use super::{Engine, Glue, Outcome, Quantity, RegisterKind, Units, checked, missing};

/// `value` times `numerator` over `denominator`, rounded away from zero at a half.
fn rounded(value: i32, numerator: i32, denominator: i32) -> Option<i32> {
    let (product, denominator) = (
        i64::from(value) * i64::from(numerator),
        i64::from(denominator),
    );
    let size = (product.abs() + denominator.abs() / 2).checked_div(denominator.abs())?;
    (size * product.signum() * denominator.signum())
        .try_into()
        .ok()
}

/// What is added to `sum` to subtract `term`. As in ε-TeX, stretch or shrink of a higher order keeps its sign.
fn negated(term: Glue, sum: Glue) -> Option<Glue> {
    let mut negated = term.map(i32::checked_neg)?;
    let outweighs =
        |term: Flex, sum: Flex| term.order > 0 && (sum.amount == 0 || term.order > sum.order);
    if outweighs(term.stretch, sum.stretch) {
        negated.stretch = term.stretch;
    }
    if outweighs(term.shrink, sum.shrink) {
        negated.shrink = term.shrink;
    }
    Some(negated)
}

impl<'a> Engine<'a> {
    /// Reads an expression of this `kind`, and the `\relax` that may end it.
    pub fn expression(&mut self, owner: Token<'a>, kind: RegisterKind) -> Outcome<Quantity<'a>> {
        let value = self.nested(|engine| engine.sum(owner, kind))?;
        if let Some((token, meaning)) = self.next_in_constant()?
            && !meaning.is_relax()
        {
            self.input.unread(token);
        }
        Ok(Quantity::of_kind(kind, value))
    }

    /// Reads one of these `signs`, if it comes next.
    pub fn operator(&mut self, signs: &str) -> Outcome<Option<char>> {
        self.skip_expanded_spaces()?;
        let Some(token) = self.next() else {
            return Ok(None);
        };
        match token.kind {
            TokenKind::Character(sign) if signs.contains(sign) => Ok(Some(sign)),
            _ => {
                self.input.unread(token);
                Ok(None)
            }
        }
    }

    fn sum(&mut self, owner: Token<'a>, kind: RegisterKind) -> Outcome<Glue> {
        let mut sum = self.product(owner, kind)?;
        while let Some(sign) = self.operator("+-")? {
            let term = self.product(owner, kind)?;
            let is_difference = sign == '-';
            let term = checked(
                owner,
                if is_difference {
                    negated(term, sum)
                } else {
                    Some(term)
                },
            )?;
            checked(owner, sum.width.checked_add(term.width))?;
            sum = in_range(owner, kind, Some(sum.plus(term)))?;
        }
        Ok(sum)
    }

    fn product(&mut self, owner: Token<'a>, kind: RegisterKind) -> Outcome<Glue> {
        let mut product = self.factor(owner, kind)?;
        while let Some(sign) = self.operator("*/")? {
            let operand = self.factor(owner, RegisterKind::Count)?.width;
            // A product that is divided at once may be too large by itself.
            let (numerator, denominator) = match sign {
                '/' => (1, operand),
                _ if self.operator("/")?.is_some() => {
                    (operand, self.factor(owner, RegisterKind::Count)?.width)
                }
                _ => (operand, 1),
            };
            product = in_range(
                owner,
                kind,
                product.map(|part| rounded(part, numerator, denominator)),
            )?;
        }
        Ok(product)
    }

    fn factor(&mut self, owner: Token<'a>, kind: RegisterKind) -> Outcome<Glue> {
        if self.operator("(")?.is_none() {
            return self.value_of_kind(owner, kind);
        }
        let value = self.nested(|engine| engine.sum(owner, kind))?;
        if self.operator(")")?.is_none() {
            self.recover(missing(owner, "lacks a `)`"))?;
        }
        Ok(value)
    }

    /// Reads a number, a length or glue, as a register of this `kind` takes it.
    pub fn value_of_kind(&mut self, owner: Token<'a>, kind: RegisterKind) -> Outcome<Glue> {
        match kind {
            RegisterKind::Count | RegisterKind::Toks => self.integer(owner).map(Glue::rigid),
            RegisterKind::Dimen => self.dimension(owner).map(Glue::rigid),
            RegisterKind::Skip => self.glue(owner, Units::Points),
            RegisterKind::MuSkip => self.glue(owner, Units::Mu),
        }
    }
}

/// `value`, if a register of this `kind` can hold it.
pub(super) fn in_range(owner: Token<'_>, kind: RegisterKind, value: Option<Glue>) -> Outcome<Glue> {
    let most = if kind == RegisterKind::Count {
        i32::MAX
    } else {
        MAX_DIMENSION
    };
    let check = |part: i32| (-most..=most).contains(&part).then_some(part);
    checked(owner, value.and_then(|value| value.map(check)))
}
