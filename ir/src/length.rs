//! Lengths as the user writes them.

/// A length, such as `2.5pt` or `3mu`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    /// The number of units.
    pub amount: f64,
    /// The unit.
    pub unit: Unit,
}

/// What a [`Length`] is relative to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// The size of the surrounding text.
    Em,
    /// The height of an x in the surrounding text.
    Ex,
    /// An eighteenth of the current math size.
    Mu,
    /// TeX's point, 1/72.27 inch.
    Point,
}

/// TeX's units, as multiples of ours.
const UNITS: &[(&str, f64, Unit)] = &[
    ("em", 1.0, Unit::Em),
    ("ex", 1.0, Unit::Ex),
    ("mu", 1.0, Unit::Mu),
    ("pt", 1.0, Unit::Point),
    ("pc", 12.0, Unit::Point),
    ("in", 72.27, Unit::Point),
    ("bp", 72.27 / 72.0, Unit::Point),
    ("px", 72.27 / 72.0, Unit::Point),
    ("cm", 72.27 / 2.54, Unit::Point),
    ("mm", 72.27 / 25.4, Unit::Point),
    ("dd", 1238.0 / 1157.0, Unit::Point),
    ("cc", 14856.0 / 1157.0, Unit::Point),
    ("sp", 1.0 / 65536.0, Unit::Point),
];

impl Length {
    /// No length.
    pub const ZERO: Self = Self::points(0.0);

    /// The size of the text that absolute lengths are measured against: LaTeX's default.
    pub const POINTS_PER_EM: f64 = 10.0;

    /// The height of an x in the text font.
    pub const EX_PER_EM: f64 = 0.431;

    /// TeX's `\maxdimen`.
    const MAX_AMOUNT: f64 = 16384.0;

    /// A length in em.
    pub const fn em(amount: f64) -> Self {
        Self {
            amount,
            unit: Unit::Em,
        }
    }

    /// A length in math units.
    pub const fn mu(amount: f64) -> Self {
        Self {
            amount,
            unit: Unit::Mu,
        }
    }

    /// A length in points.
    pub const fn points(amount: f64) -> Self {
        Self {
            amount,
            unit: Unit::Point,
        }
    }

    /// `amount` of the TeX unit called `name`, if there is one and TeX could hold the result.
    pub fn with_unit(amount: f64, name: &str) -> Option<Self> {
        let &(_, factor, unit) = UNITS
            .iter()
            .find(|(known, ..)| known.eq_ignore_ascii_case(name))?;
        Self {
            amount: factor,
            unit,
        }
        .times(amount)
    }

    /// This length in em, in text of the usual size.
    pub fn in_em(self) -> f64 {
        self.amount
            * match self.unit {
                Unit::Em => 1.0,
                Unit::Ex => Self::EX_PER_EM,
                Unit::Mu => 1.0 / 18.0,
                Unit::Point => 1.0 / Self::POINTS_PER_EM,
            }
    }

    /// A multiple of this length, if TeX could hold it.
    pub fn times(self, factor: f64) -> Option<Self> {
        let amount = self.amount * factor;
        (amount.abs() < Self::MAX_AMOUNT).then_some(Self { amount, ..self })
    }
}
