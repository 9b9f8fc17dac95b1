//! Operands and operators in a row, as a grammar leaves them.

use crate::{List, Span};

/// A row of a language's table of operators.
#[derive(Debug, PartialEq, Eq)]
pub struct Operator {
    /// How it is written.
    pub sign: &'static str,
    /// How tightly it binds. Operators of one level bind from left to right.
    pub level: u8,
    /// Whether it may stand before the first operand of its level.
    pub may_lead: bool,
    /// What it makes of its operands.
    pub form: Form,
}

/// What an [`Operator`] makes of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// They stand on either side of this character, or of the command of this name.
    Written(&'static str),
    /// They stand side by side.
    Adjacent,
    /// One stands over the other.
    Fraction,
    /// The second is the exponent of the first.
    Power,
    /// They are added. This form and the next two stay a chain, of one level, for the normalization pass.
    Sum,
    /// The second is subtracted.
    Difference,
    /// They are multiplied.
    Product,
}

/// An operand, and the operator before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link<'a> {
    /// Only the first link may lack one.
    pub operator: Option<&'static Operator>,
    /// Where the operator is.
    pub span: Span,
    /// It is empty if another operator, or the end, follows at once.
    pub operand: List<'a>,
}

/// Links in a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chain<'a> {
    /// At least one.
    pub links: &'a [Link<'a>],
}
