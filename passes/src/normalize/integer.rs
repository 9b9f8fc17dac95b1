//! Coefficients: a machine word, until it is too small.

use std::borrow::Cow;
use std::fmt;

use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;

/// An exact integer. It is `Big` only if it must be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Integer {
    Small(i64),
    Big(Box<BigInt>),
}

impl Default for Integer {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<BigInt> for Integer {
    fn from(value: BigInt) -> Self {
        value
            .to_i64()
            .map_or_else(|| Self::Big(Box::new(value)), Self::Small)
    }
}

impl From<i128> for Integer {
    fn from(value: i128) -> Self {
        i64::try_from(value).map_or_else(|_| Self::Big(Box::new(value.into())), Self::Small)
    }
}

impl Integer {
    pub const ZERO: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);

    pub fn parse(digits: &str) -> Option<Self> {
        digits
            .parse()
            .map(Self::Small)
            .ok()
            .or_else(|| digits.parse::<BigInt>().ok().map(Self::from))
    }

    pub fn big(&self) -> Cow<'_, BigInt> {
        match self {
            Self::Small(value) => Cow::Owned((*value).into()),
            Self::Big(value) => Cow::Borrowed(value),
        }
    }

    pub fn small(&self) -> Option<i64> {
        if let Self::Small(value) = *self {
            Some(value)
        } else {
            None
        }
    }

    pub fn bits(&self) -> u64 {
        match self {
            Self::Small(value) => (u64::BITS - value.unsigned_abs().leading_zeros()).into(),
            Self::Big(value) => value.bits(),
        }
    }

    pub fn is_negative(&self) -> bool {
        self.small()
            .map_or_else(|| self.big().sign() == Sign::Minus, i64::is_negative)
    }

    pub fn to_f64(&self) -> f64 {
        self.big().to_f64().unwrap_or(f64::NAN)
    }

    pub fn add(&mut self, other: &Self) {
        *self = match (std::mem::take(self), other) {
            (Self::Small(left), Self::Small(right)) => {
                (i128::from(left) + i128::from(*right)).into()
            }
            (Self::Big(left), _) => (*left + &*other.big()).into(),
            (Self::Small(left), Self::Big(right)) => (&**right + left).into(),
        };
    }

    pub fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Small(left), Self::Small(right)) => {
                (i128::from(*left) * i128::from(*right)).into()
            }
            (Self::Small(small), Self::Big(big)) | (Self::Big(big), Self::Small(small)) => {
                (&**big * small).into()
            }
            (Self::Big(left), Self::Big(right)) => (&**left * &**right).into(),
        }
    }

    /// The quotient, if `divisor` leaves no remainder.
    pub fn divided(&self, divisor: &Self) -> Option<Self> {
        match divisor {
            Self::Small(0) => None,
            Self::Small(1) => Some(self.clone()),
            _ => (&*self.big() % &*divisor.big() == BigInt::ZERO)
                .then(|| (&*self.big() / &*divisor.big()).into()),
        }
    }
}

/// Without its sign.
impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Small(value) => value.unsigned_abs().fmt(f),
            Self::Big(value) => value.magnitude().fmt(f),
        }
    }
}
