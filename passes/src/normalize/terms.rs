//! Sums and products of lists of terms. A list is in descending order, with no monomial twice and no coefficient 0.

use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigInt;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::integer::Integer;
use super::limits::{Bounded, Budget};
use super::monomial::Monomial;

pub(super) type Term<M> = (M, Integer);

/// With no more terms than this on one side, sorting beats hashing.
const FEW: usize = 4;
/// About how many products go into one slice of a result, so that its table stays in the cache.
const PRODUCTS_PER_SLICE: usize = 1 << 15;
/// The words of an ordinary term, and the steps that sorting and storing one costs.
const WORDS_PER_TERM: u64 = 4;
const STEPS_PER_TERM: u64 = 8;

/// How many ordinary terms take as much memory as `terms`.
pub(super) fn weight<M: Monomial>(terms: &[Term<M>]) -> u64 {
    let extra = |(monomial, coefficient): &Term<M>| {
        monomial.extra_words()
            + coefficient
                .small()
                .map_or(8 + coefficient.bits() / 64, |_| 0)
    };
    terms.len() as u64 + terms.iter().map(extra).sum::<u64>() / WORDS_PER_TERM
}

/// Puts any terms in order, and adds up those that are alike.
pub(super) fn collect<M: Monomial>(
    mut terms: Vec<Term<M>>,
    budget: &mut Budget,
) -> Bounded<Vec<Term<M>>> {
    budget.spend(weight(&terms) * STEPS_PER_TERM)?;
    // This sort merges the runs that are in order already.
    terms.sort_by(|first, second| second.0.cmp(&first.0));
    terms.dedup_by(|next, kept| {
        let is_same = next.0 == kept.0;
        if is_same {
            kept.1.add(&next.1);
        }
        is_same
    });
    terms.retain(|term| term.1 != Integer::ZERO);
    budget.check_terms(weight(&terms)).map(|()| terms)
}

/// Adds `more` to `sum`, which is put in order only when it has grown large.
pub(super) fn pile<M: Monomial>(
    sum: &mut (Vec<Term<M>>, u64),
    more: Vec<Term<M>>,
    budget: &mut Budget,
) -> Bounded<()> {
    sum.1 += weight(&more);
    sum.0.extend(more);
    if sum.1 > budget.limits.terms {
        *sum = (collect(std::mem::take(&mut sum.0), budget)?, 0);
    }
    Ok(())
}

pub(super) fn multiply<M: Monomial>(
    left: &[Term<M>],
    right: &[Term<M>],
    budget: &mut Budget,
) -> Bounded<Vec<Term<M>>> {
    let (short, long) = if left.len() <= right.len() {
        (left, right)
    } else {
        (right, left)
    };
    if short.is_empty() {
        return Ok(Vec::new());
    }
    let bits = [short, long].map(|terms| terms.iter().map(|term| term.1.bits()).max().unwrap_or(0));
    budget.check_bits(bits[0] + bits[1])?;
    let is_small =
        bits[0].max(bits[1]) < 64 && bits[0] + bits[1] + u64::from(short.len().ilog2()) < 126;
    let words = [short, long].map(|terms| {
        terms.iter().map(|term| term.0.extra_words()).sum::<u64>() / terms.len() as u64
    });
    let cost = if is_small {
        1
    } else {
        32 + (bits[0] / 64 + 1) * (bits[1] / 64 + 1) / 4
    } + 2 * (words[0] + words[1]);
    budget.spend(((short.len() * long.len()) as u64).saturating_mul(cost))?;
    let growth = (words[0]
        + words[1]
        + if bits[0] + bits[1] < 64 {
            0
        } else {
            8 + (bits[0] + bits[1]) / 64
        })
        / WORDS_PER_TERM;
    if short.len() <= FEW
        && budget
            .check_terms((short.len() * long.len()) as u64 * (1 + growth))
            .is_ok()
    {
        let products = short
            .iter()
            .flat_map(|a| long.iter().map(move |b| (a.0.times(&b.0), a.1.times(&b.1))));
        return collect(products.collect(), budget);
    }
    if is_small {
        sliced(
            short,
            long,
            budget,
            1 + growth,
            |term| term.small().unwrap_or(0),
            |sum: &mut i128, &a, &b| *sum += i128::from(a) * i128::from(b),
        )
    } else {
        sliced(
            short,
            long,
            budget,
            1 + growth,
            |term| term.big().into_owned(),
            |sum: &mut BigInt, a, b| *sum += a * b,
        )
    }
}

/// The monomials at which to cut the product into slices of about equal work, in descending order.
fn cuts<M: Monomial>(short: &[Term<M>], long: &[Term<M>], term_weight: u64) -> Vec<M> {
    const SAMPLES_PER_SLICE: usize = 16;
    // Each slice searches for each short term, so it must have several products for each.
    let count =
        (short.len() * long.len() * term_weight as usize / PRODUCTS_PER_SLICE).min(long.len() / 16);
    let mut random = fastrand::Rng::with_seed(0);
    let mut sample = || {
        short[random.usize(..short.len())]
            .0
            .times(&long[random.usize(..long.len())].0)
    };
    let mut samples: Vec<_> = (0..count * SAMPLES_PER_SLICE).map(|_| sample()).collect();
    samples.sort_unstable_by(|first, second| second.cmp(first));
    let mut cuts: Vec<_> = samples
        .into_iter()
        .step_by(SAMPLES_PER_SLICE)
        .skip(1)
        .collect();
    cuts.dedup();
    cuts
}

/// The product, one range of monomials at a time. Since multiplying keeps the order, each short term
/// reaches a range through one stretch of the long ones, and the ranges need no merging.
fn sliced<M: Monomial, C: Sync, S: Default + Into<Integer>>(
    short: &[Term<M>],
    long: &[Term<M>],
    budget: &Budget,
    term_weight: u64,
    convert: impl Fn(&Integer) -> C,
    add_product: impl Fn(&mut S, &C, &C) + Sync,
) -> Bounded<Vec<Term<M>>> {
    let cuts = cuts(short, long, term_weight);
    let [short, long] = [short, long].map(|terms| {
        terms
            .iter()
            .map(|term| (term.0.clone(), convert(&term.1)))
            .collect::<Vec<_>>()
    });
    let made = AtomicU64::new(0);
    let slice = |sums: &mut FxHashMap<M, S>, index: usize| {
        budget.check_terms(made.load(Ordering::Relaxed))?;
        let (mut start, mut end) = (long.len(), long.len());
        for (monomial, coefficient) in &short {
            // The stretch only moves toward the start, and mostly not far.
            let boundary = |cut: &M, mut from: usize| {
                let (is_before, mut step) = (|term: &(M, C)| monomial.times(&term.0) > *cut, 1);
                while from >= step && !is_before(&long[from - step]) {
                    (from, step) = (from - step, step * 2);
                }
                from.saturating_sub(step)
                    + long[from.saturating_sub(step)..from].partition_point(is_before)
            };
            start = index
                .checked_sub(1)
                .map_or(0, |before| boundary(&cuts[before], start));
            end = cuts.get(index).map_or(end, |cut| boundary(cut, end));
            for term in &long[start..end] {
                add_product(
                    sums.entry(monomial.times(&term.0)).or_default(),
                    coefficient,
                    &term.1,
                );
            }
            // Terms may yet cancel, so the slice has some room past the limit.
            budget.check_terms(sums.len() as u64 * term_weight / 2)?;
        }
        let mut terms: Vec<Term<M>> = sums
            .drain()
            .map(|(monomial, sum)| (monomial, sum.into()))
            .filter(|term| term.1 != Integer::ZERO)
            .collect();
        terms.sort_unstable_by(|first, second| second.0.cmp(&first.0));
        budget
            .check_terms(made.fetch_add(weight(&terms), Ordering::Relaxed) + weight(&terms))
            .map(|()| terms)
    };
    if cuts.is_empty() {
        return slice(&mut FxHashMap::default(), 0);
    }
    let slices: Vec<_> = (0..=cuts.len())
        .into_par_iter()
        .map_init(FxHashMap::default, slice)
        .collect::<Bounded<_>>()?;
    let mut product = Vec::with_capacity(slices.iter().map(Vec::len).sum());
    slices.into_iter().for_each(|slice| product.extend(slice));
    Ok(product)
}

pub(super) fn power<M: Monomial>(
    base: &[Term<M>],
    exponent: u32,
    budget: &mut Budget,
) -> Bounded<Vec<Term<M>>> {
    let mut result = vec![(M::default(), Integer::ONE)];
    if base.len() > 1 {
        // Squaring would multiply two long lists, which costs more than many short steps.
        return (0..exponent as usize)
            .rev()
            .try_fold(result, |result, left| {
                budget.spend_on_one_of(left, |budget| multiply(&result, base, budget))
            });
    }
    for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
        result = multiply(&result, &result, budget)?;
        if exponent >> bit & 1 == 1 {
            result = multiply(&result, base, budget)?;
        }
    }
    Ok(result)
}
