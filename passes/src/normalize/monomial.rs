//! Products of factors: packed into one integer if they fit, or else listed.
//!
//! Both forms are ordered alike, by the exponent of the first factor, then of the second, and so on.
//! Multiplying keeps that order.

use std::cmp::Reverse;
use std::hash::Hash;

/// A factor, as its place in a polynomial's table, and its exponent.
pub(super) type Power = (u32, u32);

/// Where each exponent lies in a packed monomial.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Layout {
    /// For each factor, its shift and its mask. Empty if they need more than 128 bits.
    fields: Vec<(u32, u32)>,
    pub bits: u64,
}

impl Layout {
    /// With room for these exponents.
    pub fn new(degrees: &[u32]) -> Self {
        let width = |degree: u32| u32::BITS - degree.max(1).leading_zeros();
        let bits: u64 = degrees.iter().map(|&degree| u64::from(width(degree))).sum();
        let mut shift = bits as u32;
        let field = |&degree| {
            shift -= width(degree);
            (shift, u32::MAX >> (u32::BITS - width(degree)))
        };
        Self {
            fields: if bits <= u128::BITS.into() {
                degrees.iter().map(field).collect()
            } else {
                Vec::new()
            },
            bits,
        }
    }

    pub fn is_packed(&self) -> bool {
        self.bits <= u128::BITS.into()
    }
}

pub(super) trait Monomial: Clone + Ord + Hash + Default + Send + Sync {
    /// `powers` are in the order of their factors, and none has the exponent 0.
    fn new(powers: impl Iterator<Item = Power>, layout: &Layout) -> Self;

    fn powers(&self, layout: &Layout) -> impl Iterator<Item = Power>;

    /// The layout has room for the result.
    fn times(&self, other: &Self) -> Self;

    /// About how many machine words it takes besides its own.
    fn extra_words(&self) -> u64 {
        0
    }
}

macro_rules! packed {
    ($($integer:ty),*) => {$(
        impl Monomial for $integer {
            fn new(powers: impl Iterator<Item = Power>, layout: &Layout) -> Self {
                powers.fold(0, |packed, (factor, exponent)| packed | Self::from(exponent) << layout.fields[factor as usize].0)
            }

            fn powers(&self, layout: &Layout) -> impl Iterator<Item = Power> {
                (0..).zip(&layout.fields).map(|(factor, &(shift, mask))| (factor, (*self >> shift) as u32 & mask)).filter(|power| power.1 > 0)
            }

            #[inline]
            fn times(&self, other: &Self) -> Self {
                self + other
            }
        }
    )*};
}

packed!(u64, u128);

/// The general form.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Listed(Vec<(Reverse<u32>, u32)>);

impl Monomial for Listed {
    fn new(powers: impl Iterator<Item = Power>, _: &Layout) -> Self {
        Self(
            powers
                .map(|(factor, exponent)| (Reverse(factor), exponent))
                .collect(),
        )
    }

    fn powers(&self, _: &Layout) -> impl Iterator<Item = Power> {
        self.0
            .iter()
            .map(|&(Reverse(factor), exponent)| (factor, exponent))
    }

    fn times(&self, other: &Self) -> Self {
        let mut powers = [&self.0[..], &other.0].concat();
        powers.sort_by_key(|power| power.0.0);
        powers.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        Self(powers)
    }

    fn extra_words(&self) -> u64 {
        4 + self.0.len() as u64
    }
}
