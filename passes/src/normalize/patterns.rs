//! Replacing factors, and grouping terms by them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::integer::Integer;
use super::limits::{Bounded, Budget, Excess};
use super::monomial::{Monomial, Power};
use super::polynomial::{Polynomial, Space, in_space};
use super::terms::{self, Term};

/// How many replacements two terms may have in common.
const MAX_DEPTH: usize = 1000;

/// Replacements that are made at once. Each pattern is one term.
#[derive(Debug, PartialEq, Eq)]
pub struct Rule(pub(super) Vec<(Arc<Polynomial>, Arc<Polynomial>)>);

/// The coefficient of the one term `pattern`, and its powers in `space`, if they are all there.
fn locate<'p>(pattern: &'p Polynomial, space: &Space) -> Option<(&'p Integer, Vec<Power>)> {
    let (coefficient, powers) = pattern.terms().next()?;
    let moved = powers.into_iter().map(|(factor, exponent)| {
        Some((
            space.place(&pattern.space.factors[factor as usize])?,
            exponent,
        ))
    });
    Some((coefficient, moved.collect::<Option<_>>()?))
}

/// Divides `pattern` out of `powers` as often as it goes, up to `most` times, and tells how often that is.
fn divide(powers: &mut [Power], pattern: &[Power], most: u32) -> u32 {
    let find =
        |powers: &[Power], factor| powers.binary_search_by_key(&factor, |power| power.0).ok();
    let times = pattern
        .iter()
        .map(|&(factor, exponent)| find(powers, factor).map_or(0, |at| powers[at].1 / exponent))
        .fold(most, u32::min);
    for &(factor, exponent) in pattern {
        find(powers, factor)
            .into_iter()
            .for_each(|at| powers[at].1 -= times * exponent);
    }
    times
}

/// A term, as the replacements that it undergoes with how often each, and what is left of it.
type Marked<M> = (Vec<Power>, Term<M>);

impl Rule {
    pub(super) fn apply(&self, old: &Polynomial, budget: &mut Budget) -> Bounded<Polynomial> {
        let found: Vec<_> = self
            .0
            .iter()
            .filter_map(|(pattern, new)| Some((locate(pattern, &old.space)?.1, &**new)))
            .collect();
        let mut by_first_factor = FxHashMap::<u32, Vec<u32>>::default();
        (0..).zip(&found).for_each(|(index, (pattern, _))| {
            by_first_factor.entry(pattern[0].0).or_default().push(index)
        });
        let growth = found.iter().flat_map(|(pattern, new)| {
            let times = u64::from(old.space.degrees[pattern[0].0 as usize]);
            new.space
                .entries()
                .map(move |(factor, degree)| (factor, degree * times))
        });
        let space = Space::new(old.space.entries().chain(growth), u64::saturating_add)?;
        let places: Vec<_> = old
            .space
            .factors
            .iter()
            .filter_map(|factor| space.place(factor))
            .collect();
        in_space!(space, M => {
            let mut marked = Vec::with_capacity(old.count());
            for (coefficient, mut powers) in old.terms() {
                let mut marks: Vec<Power> = powers.iter().filter_map(|power| by_first_factor.get(&power.0)).flatten().map(|&index| (index, 0)).collect();
                budget.spend(10 * marks.len() as u64)?;
                marks.sort_unstable();
                marks.iter_mut().for_each(|mark| mark.1 = divide(&mut powers, &found[mark.0 as usize].0, u32::MAX));
                marks.retain(|mark| mark.1 > 0);
                let rest = powers.into_iter().filter(|power| power.1 > 0).map(|(factor, exponent)| (places[factor as usize], exponent));
                marked.push((marks, (M::new(rest, &space.layout), coefficient.clone())));
            }
            marked.sort_by(|first, second| second.0.cmp(&first.0));
            let replacements: Vec<_> = found.iter().map(|(_, new)| new.terms_in::<M>(&space)).collect();
            Ok(Polynomial::new(&space, substitute(&marked, 0, &replacements, budget)?))
        })
    }
}

/// The sum of `marked` with the replacements from the one at `depth` on, by Horner's scheme. They agree in all before it.
fn substitute<M: Monomial>(
    marked: &[Marked<M>],
    depth: usize,
    replacements: &[Vec<Term<M>>],
    budget: &mut Budget,
) -> Bounded<Vec<Term<M>>> {
    let times = |terms: Vec<Term<M>>, (index, exponent): Power, budget: &mut Budget| {
        terms::multiply(
            &terms,
            &terms::power(&replacements[index as usize], exponent, budget)?,
            budget,
        )
    };
    if let [(marks, only)] = marked {
        return marks[depth..]
            .iter()
            .try_fold(vec![only.clone()], |terms, &mark| {
                times(terms, mark, budget)
            });
    }
    if depth == MAX_DEPTH {
        return Err(Excess::Depth);
    }
    let (mark_of, mut sum) = (
        |term: &Marked<M>| term.0.get(depth).copied(),
        (Vec::new(), 0),
    );
    for same_rule in marked.chunk_by(|first, second| {
        mark_of(first).map(|mark| mark.0) == mark_of(second).map(|mark| mark.0)
    }) {
        let Some((index, mut owed)) = mark_of(&same_rule[0]) else {
            terms::pile(
                &mut sum,
                same_rule.iter().map(|term| term.1.clone()).collect(),
                budget,
            )?;
            continue;
        };
        let mut partial = Vec::new();
        for same_power in same_rule.chunk_by(|first, second| mark_of(first) == mark_of(second)) {
            let exponent = mark_of(&same_power[0]).map_or(0, |mark| mark.1);
            partial = times(
                partial,
                (index, std::mem::replace(&mut owed, exponent) - exponent),
                budget,
            )?;
            partial.extend(substitute(same_power, depth + 1, replacements, budget)?);
            partial = terms::collect(partial, budget)?;
        }
        terms::pile(&mut sum, times(partial, (index, owed), budget)?, budget)?;
    }
    terms::collect(sum.0, budget)
}

/// For each pattern, the terms of `whole` that it is the first to divide, with it divided out once.
pub(super) fn group(
    whole: &Polynomial,
    patterns: &[Arc<Polynomial>],
    budget: &mut Budget,
) -> Bounded<Vec<Polynomial>> {
    budget
        .spend(4 * (whole.weight() + whole.space.factors.len() as u64) * patterns.len() as u64)?;
    let (space, located): (_, Vec<_>) = (
        &whole.space,
        patterns
            .iter()
            .map(|pattern| locate(pattern, &whole.space))
            .collect(),
    );
    in_space!(space, M => {
        let mut groups = vec![Vec::<Term<M>>::new(); patterns.len()];
        for (coefficient, mut powers) in whole.terms() {
            for (terms, (divisor, pattern)) in groups.iter_mut().zip(&located).filter_map(|(terms, pattern)| Some((terms, pattern.as_ref()?))) {
                if let Some(quotient) = coefficient.divided(divisor) && divide(&mut powers, pattern, 1) == 1 {
                    terms.push((M::new(powers.into_iter().filter(|power| power.1 > 0), &space.layout), quotient));
                    break;
                }
            }
        }
        Ok(groups.into_iter().map(|terms| Polynomial::new(space, terms)).collect())
    })
}
