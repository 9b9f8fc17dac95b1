//! Sparse polynomials in normal form.

use std::cmp::Ordering;
use std::sync::Arc;

use super::integer::Integer;
use super::limits::{Bounded, Budget, Excess};
use super::monomial::{Layout, Listed, Monomial, Power};
use super::terms::{self, Term};

/// The name of a factor. Names are in alphabetical order, but `x2` comes before `x10`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Factor(pub Arc<str>);

impl Factor {
    /// Its name without the digits at its end, and those.
    pub fn split(&self) -> (&str, &str) {
        self.0.split_at(
            self.0
                .trim_end_matches(|last: char| last.is_ascii_digit())
                .len(),
        )
    }
}

impl Ord for Factor {
    fn cmp(&self, other: &Self) -> Ordering {
        let ((stem, digits), (other_stem, other_digits)) = (self.split(), other.split());
        (stem, digits.len(), digits).cmp(&(other_stem, other_digits.len(), other_digits))
    }
}

impl PartialOrd for Factor {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A table of factors, in order, with room for an exponent of each. Terms name a factor by its place in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Space {
    pub factors: Vec<Factor>,
    pub degrees: Vec<u32>,
    pub layout: Layout,
}

/// Evaluates `$body` with `$M` as the smallest kind of monomial that holds `$space`.
macro_rules! in_space {
    ($space:expr, $M:ident => $body:expr) => {
        match $space.layout.bits {
            0..=64 => {
                type $M = u64;
                $body
            }
            65..=128 => {
                type $M = u128;
                $body
            }
            _ => {
                type $M = super::monomial::Listed;
                $body
            }
        }
    };
}
pub(super) use in_space;

impl Space {
    /// The space of these factors. The degrees of one that comes more than once are merged by `merge`.
    pub fn new<'f>(
        degrees: impl Iterator<Item = (&'f Factor, u64)>,
        merge: fn(u64, u64) -> u64,
    ) -> Bounded<Self> {
        let mut all: Vec<_> = degrees.collect();
        all.sort_by(|first, second| first.0.cmp(second.0));
        all.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 = merge(kept.1, next.1);
            }
            is_same
        });
        let degrees: Vec<_> = all
            .iter()
            .map(|&(_, degree)| u32::try_from(degree).or(Err(Excess::Exponent)))
            .collect::<Bounded<_>>()?;
        Ok(Self {
            factors: all.into_iter().map(|(factor, _)| factor.clone()).collect(),
            layout: Layout::new(&degrees),
            degrees,
        })
    }

    pub fn entries(&self) -> impl Iterator<Item = (&Factor, u64)> {
        self.factors
            .iter()
            .zip(self.degrees.iter().map(|&degree| degree.into()))
    }

    pub fn place(&self, factor: &Factor) -> Option<u32> {
        self.factors
            .binary_search(factor)
            .ok()
            .map(|place| place as u32)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Terms {
    Packed(Vec<Term<u128>>),
    Listed(Vec<Term<Listed>>),
}

/// A sum of terms with integer coefficients. Equal polynomials are alike in every field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    /// Only the factors that occur, with their highest exponents.
    pub(super) space: Space,
    terms: Terms,
}

impl Polynomial {
    pub(super) fn constant(value: Integer) -> Self {
        Self {
            space: Space::default(),
            terms: Terms::Packed(Vec::from_iter(
                (value != Integer::ZERO).then_some((0, value)),
            )),
        }
    }

    pub(super) fn factor(name: &str) -> Self {
        let space = Space {
            factors: vec![Factor(name.into())],
            degrees: vec![1],
            layout: Layout::new(&[1]),
        };
        Self {
            space,
            terms: Terms::Packed(vec![(1, Integer::ONE)]),
        }
    }

    /// The polynomial of `terms`, which are in order.
    pub(super) fn new<M: Monomial>(wide: &Space, terms: Vec<Term<M>>) -> Self {
        let mut degrees = vec![0; wide.factors.len()];
        for (factor, exponent) in terms.iter().flat_map(|term| term.0.powers(&wide.layout)) {
            degrees[factor as usize] = exponent.max(degrees[factor as usize]);
        }
        let places: Vec<u32> = degrees
            .iter()
            .scan(0, |next, &degree| {
                Some(std::mem::replace(next, *next + u32::from(degree > 0)))
            })
            .collect();
        let factors = wide
            .factors
            .iter()
            .zip(&degrees)
            .filter(|&(_, &degree)| degree > 0)
            .map(|(factor, _)| factor.clone())
            .collect();
        degrees.retain(|&degree| degree > 0);
        let layout = Layout::new(&degrees);
        let terms = if layout.is_packed() {
            Terms::Packed(
                terms
                    .into_iter()
                    .map(|(monomial, value)| {
                        (moved(&monomial, &wide.layout, &places, &layout), value)
                    })
                    .collect(),
            )
        } else {
            Terms::Listed(
                terms
                    .into_iter()
                    .map(|(monomial, value)| {
                        (moved(&monomial, &wide.layout, &places, &layout), value)
                    })
                    .collect(),
            )
        };
        Self {
            space: Space {
                factors,
                degrees,
                layout,
            },
            terms,
        }
    }

    /// Its terms in a space that holds its own.
    pub(super) fn terms_in<M: Monomial>(&self, wide: &Space) -> Vec<Term<M>> {
        let (places, own): (Vec<_>, _) = (
            self.space
                .factors
                .iter()
                .filter_map(|factor| wide.place(factor))
                .collect(),
            &self.space.layout,
        );
        match &self.terms {
            Terms::Packed(terms) => terms
                .iter()
                .map(|(monomial, value)| {
                    (moved(monomial, own, &places, &wide.layout), value.clone())
                })
                .collect(),
            Terms::Listed(terms) => terms
                .iter()
                .map(|(monomial, value)| {
                    (moved(monomial, own, &places, &wide.layout), value.clone())
                })
                .collect(),
        }
    }

    /// The number of its terms.
    pub fn count(&self) -> usize {
        match &self.terms {
            Terms::Packed(terms) => terms.len(),
            Terms::Listed(terms) => terms.len(),
        }
    }

    /// How many terms it counts as against the limits.
    pub fn weight(&self) -> u64 {
        match &self.terms {
            Terms::Packed(terms) => terms::weight(terms),
            Terms::Listed(terms) => terms::weight(terms),
        }
    }

    /// Each term, as its coefficient and its powers.
    pub(super) fn terms(&self) -> impl Iterator<Item = (&Integer, Vec<Power>)> {
        (0..self.count()).map(|index| match &self.terms {
            Terms::Packed(terms) => (
                &terms[index].1,
                terms[index].0.powers(&self.space.layout).collect(),
            ),
            Terms::Listed(terms) => (
                &terms[index].1,
                terms[index].0.powers(&self.space.layout).collect(),
            ),
        })
    }

    /// The sum of `parts`, of which those marked are subtracted.
    pub(super) fn sum(parts: &[(bool, Arc<Self>)], budget: &mut Budget) -> Bounded<Self> {
        let space = Space::new(
            parts.iter().flat_map(|(_, part)| part.space.entries()),
            u64::max,
        )?;
        in_space!(space, M => {
            let mut sum = (Vec::new(), 0);
            for (is_subtracted, part) in parts {
                let mut terms = part.terms_in::<M>(&space);
                terms.iter_mut().filter(|_| *is_subtracted).for_each(|term| term.1 = term.1.times(&Integer::Small(-1)));
                terms::pile(&mut sum, terms, budget)?;
            }
            Ok(Self::new(&space, terms::collect(sum.0, budget)?))
        })
    }

    pub(super) fn product(parts: &[Arc<Self>], budget: &mut Budget) -> Bounded<Self> {
        let space = Space::new(
            parts.iter().flat_map(|part| part.space.entries()),
            u64::saturating_add,
        )?;
        in_space!(space, M => {
            let lists = parts.iter().map(|part| part.terms_in::<M>(&space));
            // Single terms are multiplied in pairs, so that a long row of them stays linear.
            let mut singles: std::collections::VecDeque<_> = parts.iter().filter(|part| part.count() <= 1).map(|part| part.terms_in::<M>(&space)).collect();
            while singles.len() > 1 && let Some((first, second)) = singles.pop_front().zip(singles.pop_front()) {
                singles.push_back(terms::multiply(&first, &second, budget)?);
            }
            let mut lists = singles.into_iter().chain(lists.filter(|terms| terms.len() > 1)).collect::<Vec<_>>().into_iter();
            let first = lists.next().unwrap_or_else(|| vec![(M::default(), Integer::ONE)]);
            let (steps, mut product) = (lists.len(), first);
            for (next, left) in lists.zip((0..steps).rev()) {
                product = budget.spend_on_one_of(left * 2 / next.len(), |budget| terms::multiply(&product, &next, budget))?;
            }
            Ok(Self::new(&space, product))
        })
    }

    pub(super) fn power(&self, exponent: u32, budget: &mut Budget) -> Bounded<Self> {
        let space = Space::new(
            self.space
                .entries()
                .map(|(factor, degree)| (factor, degree * u64::from(exponent.max(1)))),
            u64::max,
        )?;
        in_space!(space, M => Ok(Self::new(&space, terms::power(&self.terms_in::<M>(&space), exponent, budget)?)))
    }
}

/// `monomial` in another layout, where its factors have these `places`.
fn moved<From: Monomial, To: Monomial>(
    monomial: &From,
    from: &Layout,
    places: &[u32],
    to: &Layout,
) -> To {
    To::new(
        monomial
            .powers(from)
            .map(|(factor, exponent)| (places[factor as usize], exponent)),
        to,
    )
}
