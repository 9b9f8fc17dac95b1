//! Reads a formula as a polynomial, in which whatever is no sum, product or power is a factor.

use std::fmt::Write;
use std::sync::Arc;

use bumpalo::Bump;
use mathc_ir::command::Meaning;
use mathc_ir::{Class, Diagnostics, Kind, List, MAX_DEPTH, Math, Node, Rewrite, Scripts, Span};
use rustc_hash::FxHashMap;

use super::limits::{Bounded, Budget, Excess, Limits};
use super::polynomial::Polynomial;
use super::statement::atom;
use super::typeset::{Bond, Looks, Typesetter};
use super::units::{
    bare, character, class, forbids_moving, is_application, is_digit, is_space, is_times,
    is_within_number, separates, sign, units,
};

/// How many terms of a polynomial take the memory of one that is typeset.
pub const TERMS_PER_TYPESET_TERM: u64 = 40;

/// `list` with each side of its equations multiplied out and collected. If it `is_text`, the same for its formulas.
pub fn normalize<'a>(
    list: List<'a>,
    is_text: bool,
    limits: Limits,
    arena: &'a Bump,
    diagnostics: &mut Diagnostics,
) -> List<'a> {
    let mut normalizer = Normalizer {
        arena,
        diagnostics,
        budget: Budget::new(limits),
        looks: FxHashMap::default(),
        depth: 0,
    };
    if is_text {
        normalizer.list(list)
    } else {
        normalizer.formula(list)
    }
}

struct Normalizer<'d, 'a> {
    arena: &'a Bump,
    diagnostics: &'d mut Diagnostics,
    budget: Budget,
    /// How each factor was first written.
    looks: FxHashMap<String, Looks<'a>>,
    depth: usize,
}

impl<'a> Rewrite<'a> for Normalizer<'_, 'a> {
    fn arena(&self) -> &'a Bump {
        self.arena
    }

    fn node(&mut self, node: Node<'a>) -> Node<'a> {
        match node.kind {
            Kind::Math(math) => Node {
                kind: Kind::Math(self.arena.alloc(Math {
                    body: self.formula(math.body),
                    ..*math
                })),
                ..node
            },
            Kind::Table(table) if !table.environment.is_text => {
                self.formula(self.arena.alloc([node]))[0]
            }
            _ => self.children(node),
        }
    }
}

/// `node` without its exponent, and that, if it is a whole number.
fn without_exponent<'a>(node: Node<'a>, arena: &'a Bump) -> Option<(Node<'a>, String)> {
    let Kind::Scripts(
        scripts @ &Scripts {
            base: Some(base),
            sup: Some(sup),
            primes: 0,
            ..
        },
    ) = node.kind
    else {
        return None;
    };
    let digit = |node: &Node<'_>| {
        node.symbol()
            .map(|symbol| symbol.character)
            .filter(char::is_ascii_digit)
    };
    let digits = sup
        .list
        .iter()
        .map(digit)
        .collect::<Option<String>>()
        .filter(|digits| !digits.is_empty())?;
    Some((
        if scripts.sub.is_some() {
            Scripts {
                sup: None,
                ..*scripts
            }
            .into_node(node.span, arena)
        } else {
            base
        },
        digits,
    ))
}

/// Writes what tells `list` from any other, however it is spelled.
fn write_key(key: &mut String, list: List<'_>) {
    for node in list {
        // Writing to a string cannot fail.
        _ = match (node.kind, node.symbol(), node.call()) {
            (_, Some(symbol), _) => write!(key, "{}", symbol.character),
            (.., Some(call)) => write!(key, "{}{:?}", call.command.name, call.values),
            (Kind::Text(text) | Kind::Error(text), ..) => write!(key, "{text:?}"),
            (Kind::Fenced(fenced), ..) => {
                write!(key, "{}{}", fenced.open.spelling, fenced.close.spelling)
            }
            (Kind::Table(table), ..) => write!(key, "{:?}{}", table.name, table.rows.len()),
            (
                Kind::Scripts(&Scripts {
                    base,
                    sub,
                    sup,
                    primes,
                    ..
                }),
                ..,
            ) => {
                write_key(key, base.as_slice());
                if let Some(sup) = sup {
                    *key += &format!("^{primes}(");
                    write_key(key, sup.list);
                    key.push(')');
                }
                if let Some(sub) = sub {
                    key.push('_');
                    write_key(key, sub.list);
                    key.extend((list.len() > 1).then_some(';'));
                }
                continue;
            }
            _ => Ok(()),
        };
        node.for_each_list(|inner| {
            key.push('{');
            write_key(key, inner);
            key.push('}');
        });
    }
}

impl<'a> Normalizer<'_, 'a> {
    fn formula(&mut self, list: List<'a>) -> List<'a> {
        if let [
            node @ Node {
                kind: Kind::Table(table),
                ..
            },
        ] = *list
        {
            let rows = self.arena.alloc_slice_copy(table.rows);
            for row in rows.iter_mut().filter(|_| !table.environment.is_text) {
                row.cells = self
                    .arena
                    .alloc_slice_fill_iter(row.cells.iter().map(|cell| self.formula(cell)));
            }
            return self.arena.alloc([Node {
                kind: Kind::Table(self.arena.alloc(mathc_ir::Table { rows, ..*table })),
                ..node
            }]);
        }
        // A full stop ends the sentence, and no number.
        let (list, stop) =
            list.split_at(list.len() - usize::from(list.last().and_then(character) == Some('.')));
        let mut nodes = Vec::new();
        let Some(units) = units(list) else {
            return self.arena.alloc_slice_copy(&[list, stop].concat());
        };
        let breaks: Vec<_> = (0..units.len())
            .map(|at| separates(units[at]) && !is_within_number(&units, at))
            .collect();
        let mut rest = &units[..];
        for run in breaks.chunk_by(|first, second| !first && !second) {
            let side = rest.split_off(..run.len()).unwrap_or_default();
            let span = side
                .concat()
                .iter()
                .map(|node| node.span)
                .reduce(Span::to)
                .unwrap_or_default();
            let typeset = |polynomial: Option<Arc<Polynomial>>, budget: &Budget| {
                budget
                    .check_terms(
                        polynomial.as_ref().map_or(0, |found| found.weight())
                            * TERMS_PER_TYPESET_TERM,
                    )
                    .map(|()| polynomial)
            };
            match self
                .sum(side)
                .and_then(|polynomial| typeset(polynomial, &self.budget))
            {
                Ok(Some(polynomial)) => {
                    let looks: Vec<_> = polynomial
                        .space
                        .factors
                        .iter()
                        .map(|factor| self.looks[&*factor.0])
                        .collect();
                    let terms = Typesetter {
                        arena: self.arena,
                        span,
                    }
                    .terms(&polynomial, &looks)
                    .concat();
                    // A leading plus may continue the line above.
                    nodes.extend(
                        side[0]
                            .iter()
                            .filter(|_| sign(side[0]) == Some(false) && sign(&terms[..1]).is_none())
                            .chain(&terms),
                    );
                }
                other => {
                    self.diagnostics
                        .extend(other.err().map(|excess| self.budget.refusal(excess, span)));
                    nodes.extend(side.concat());
                }
            }
        }
        self.arena.alloc_slice_copy(&[&nodes, stop].concat())
    }

    /// The polynomial that `units` make, unless they must stay as they are.
    fn sum(&mut self, units: &[List<'a>]) -> Bounded<Option<Arc<Polynomial>>> {
        let is_unfinished = units
            .iter()
            .rfind(|unit| !is_space(unit))
            .is_none_or(|last| sign(last).is_some() || is_times(last));
        // A product that is continued from the line above binds to more than is here.
        if is_unfinished
            || units
                .iter()
                .find(|unit| !is_space(unit))
                .is_some_and(|first| is_times(first))
            || (0..units.len()).any(|at| is_within_number(units, at))
            || self.depth == MAX_DEPTH
            || units
                .iter()
                .any(|unit| separates(unit) || forbids_moving(unit))
        {
            return Ok(None);
        }
        let (mut parts, mut rest) = (Vec::new(), units);
        while !rest.is_empty() {
            // A sign after `\cdot` belongs to the same term.
            let ends = |&at: &usize| {
                sign(rest[at]).is_some()
                    && sign(rest[at - 1]).is_none()
                    && !is_times(rest[at - 1])
                    && character(&rest[at - 1][0]) != Some('/')
            };
            let (term, later) = rest.split_at((1..rest.len()).find(ends).unwrap_or(rest.len()));
            let signs = term.iter().take_while(|unit| sign(unit).is_some()).count();
            let product = if term
                .iter()
                .any(|unit| matches!(unit, [node] if character(node) == Some('/')))
            {
                (
                    &term[..signs],
                    self.opaque(&term[signs..].concat(), Bond::Loose),
                )
            } else {
                let (mut factors, mut rest) = (Vec::new(), term);
                while let Some(first) = rest.first() {
                    let length = if is_space(first) || is_times(first) || sign(first).is_some() {
                        1
                    } else {
                        self.factor(rest, &mut factors)?
                    };
                    rest = &rest[length..];
                }
                (
                    term,
                    Arc::new(Polynomial::product(&factors, &mut self.budget)?),
                )
            };
            parts.push((
                product
                    .0
                    .iter()
                    .filter(|unit| sign(unit) == Some(true))
                    .count()
                    % 2
                    == 1,
                product.1,
            ));
            rest = later;
        }
        Ok(Some(Arc::new(Polynomial::sum(&parts, &mut self.budget)?)))
    }

    fn opaque(&mut self, nodes: &[Node<'a>], bond: Bond) -> Arc<Polynomial> {
        // The first character puts letters first, and what has no clear end last.
        let mut key = char::from(b'A' + bond as u8).to_string();
        write_key(&mut key, nodes);
        let factor = Polynomial::factor(&key);
        self.looks.entry(key).or_insert_with(|| Looks {
            nodes: self.arena.alloc_slice_copy(nodes),
            bond,
        });
        Arc::new(factor)
    }

    /// Adds the factor that `units` start with, and tells how many of them it takes.
    fn factor(&mut self, units: &[List<'a>], factors: &mut Vec<Arc<Polynomial>>) -> Bounded<usize> {
        let is_operator = |unit: List<'_>| matches!(unit, [node] if class(node) == Class::Operator);
        let is_bracketed =
            |unit: &List<'_>| unit.len() > 1 || matches!(bare(&unit[0]).kind, Kind::Fenced(_));
        let run = |goes_on: &dyn Fn(usize) -> bool| {
            1 + (1..units.len()).take_while(|&at| goes_on(at)).count()
        };
        let (length, bond) = match units[0] {
            [sign] if is_operator(units[0]) && character(sign).is_some() => {
                (units.len(), Some(Bond::OpenEnded))
            }
            first if is_operator(first) && units.get(1).is_some_and(is_bracketed) => {
                (2, Some(Bond::Closed))
            }
            first if is_operator(first) => (
                run(&|at| at == 1 || !(is_operator(units[at]) || is_times(units[at]))),
                Some(Bond::OpenEnded),
            ),
            _ if is_application(units) => (2, Some(Bond::Closed)),
            first if is_digit(first) => (
                run(&|at| is_digit(units[at]) && units[at - 1][0].symbol().is_some()),
                None,
            ),
            _ => (1, None),
        };
        let marks = units[length..]
            .iter()
            .take_while(|unit| matches!(unit, [node] if character(node) == Some('!')))
            .count();
        let mut nodes = units[..length + marks].concat();
        if let Some(bond) = bond.or((marks > 0).then_some(if is_digit(units[0]) {
            Bond::Loose
        } else {
            Bond::Closed
        })) {
            factors.push(self.opaque(&nodes, bond));
            return Ok(length + marks);
        }
        let exponent = nodes.last_mut().and_then(|last| {
            let (base, digits) = without_exponent(*last, self.arena)?;
            *last = base;
            Some(digits)
        });
        let base = self.base(&nodes, is_digit(units[0]))?;
        factors.push(match exponent {
            Some(digits) => {
                Arc::new(base.power(digits.parse().or(Err(Excess::Exponent))?, &mut self.budget)?)
            }
            None => base,
        });
        Ok(length)
    }

    /// A number, a sum in brackets, or else a factor.
    fn base(&mut self, nodes: &[Node<'a>], is_number: bool) -> Bounded<Arc<Polynomial>> {
        let is_pair = |open, close| {
            matches!(
                (open, close),
                (Some('('), Some(')')) | (Some('['), Some(']'))
            )
        };
        let digits = nodes
            .iter()
            .map(|node| {
                node.symbol()
                    .map(|symbol| symbol.character)
                    .filter(char::is_ascii_digit)
            })
            .collect::<Option<String>>();
        let inner: Option<List<'a>> = match *nodes {
            _ if let Some(digits) = digits => return atom(&digits, &self.budget).map(Arc::new),
            [
                Node {
                    kind: Kind::Group(inner),
                    ..
                },
            ] => Some(inner),
            [
                Node {
                    kind: Kind::Fenced(fenced),
                    ..
                },
            ] => is_pair(
                fenced.open.literal.delimiter(),
                fenced.close.literal.delimiter(),
            )
            .then_some(fenced.body),
            [open, ref inner @ .., close]
                if is_pair(character(&open), character(&close)) && bare(&close) == close =>
            {
                Some(self.arena.alloc_slice_copy(inner))
            }
            _ => None,
        };
        self.depth += 1;
        let sum = inner.and_then(units).map(|units| self.sum(&units));
        self.depth -= 1;
        let bond = match nodes {
            _ if is_number => Bond::Loose,
            [
                Node {
                    kind: Kind::Scripts(Scripts { sup: Some(_), .. }),
                    ..
                },
            ]
            | [
                ..,
                Node {
                    kind: Kind::Scripts(Scripts { sup: Some(_), .. }),
                    ..
                },
            ] => Bond::Closed,
            [only]
                if matches!(
                    only.meaning(),
                    Some(Meaning::Fraction(_) | Meaning::Infix(_))
                ) =>
            {
                Bond::Closed
            }
            _ => Bond::Letter,
        };
        Ok(sum
            .transpose()?
            .flatten()
            .unwrap_or_else(|| self.opaque(nodes, bond)))
    }
}
