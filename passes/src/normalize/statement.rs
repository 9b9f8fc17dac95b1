//! Carries out one statement of a script.

use std::collections::HashMap;
use std::sync::Arc;

use bumpalo::Bump;
use mathc_ir::script::{Action, Name, Statement};
use mathc_ir::{Code, Diagnostic, Diagnostics, Form, Kind, List, Node, Span};

use super::integer::Integer;
use super::limits::{Bounded, Budget, Excess, Limits};
use super::patterns::{self, Rule};
use super::polynomial::Polynomial;
use super::written::general;

/// How far an `eval` may be from the value that it asserts, as a share of that.
const TOLERANCE: f64 = 1e-12;
/// How many terms of a difference a failed assertion shows.
const SHOWN_TERMS: usize = 12;
/// How many bytes of output count as one term.
const BYTES_PER_TERM: u64 = 32;

/// What a label stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// An expression.
    Expression(Arc<Polynomial>),
    /// A rule.
    Rule(Arc<Rule>),
}

/// A part of a printed line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Text(String),
    Number(String),
    Expression(Arc<Polynomial>),
}

/// A line that a script prints.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Printed {
    pub(super) items: Vec<Item>,
    uses_exponents: bool,
}

impl Printed {
    /// As plain text, with its line end.
    pub fn text(&self) -> String {
        let mut line = String::new();
        for (index, item) in self.items.iter().enumerate() {
            line.extend((index > 0).then_some(' '));
            match item {
                Item::Text(text) | Item::Number(text) => line += text,
                Item::Expression(polynomial) => {
                    polynomial.write(&mut line, self.uses_exponents, usize::MAX)
                }
            }
        }
        line + "\n"
    }
}

/// What a statement does.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    /// The labels that it assigns, and where they stand.
    pub labels: Vec<(String, Span, Value)>,
    /// What it prints.
    pub printed: Option<Printed>,
}

/// The labels that `statement` refers to.
pub fn references<'a>(statement: &Statement<'a>) -> Vec<Name<'a>> {
    fn collect<'a>(list: List<'a>, names: &mut Vec<Name<'a>>) {
        for node in list {
            match node.kind {
                Kind::Word(word) => names.extend(word.text.strip_prefix('$').map(|text| Name {
                    text,
                    span: node.span,
                })),
                _ => node.for_each_list(|inner| collect(inner, names)),
            }
        }
    }
    let mut names = Vec::from_iter(if let Action::Apply(rule, _) = statement.action {
        Some(rule_name(rule))
    } else {
        None
    });
    statement
        .action
        .expressions()
        .into_iter()
        .for_each(|list| collect(list, &mut names));
    names
}

fn rule_name(name: Name<'_>) -> Name<'_> {
    Name {
        text: name.text.strip_prefix('$').unwrap_or(name.text),
        ..name
    }
}

/// Carries out `statement`, given the `values` of its references. It does nothing if it has an error.
pub fn execute<'a>(
    statement: &Statement<'a>,
    values: &HashMap<&str, Value>,
    limits: Limits,
    arena: &'a Bump,
    diagnostics: &mut Diagnostics,
) -> Outcome {
    let mut machine = Machine {
        values,
        budget: Budget::new(limits),
        span: statement.span,
        arena,
        warning: None,
    };
    let outcome = machine
        .run(statement)
        .map_err(|fault| diagnostics.push(*fault));
    diagnostics.extend(machine.warning);
    outcome.unwrap_or_default()
}

type Checked<T> = Result<T, Box<Diagnostic>>;

struct Machine<'v, 'a> {
    values: &'v HashMap<&'v str, Value>,
    budget: Budget,
    span: Span,
    arena: &'a Bump,
    warning: Option<Diagnostic>,
}

fn span_of(list: List<'_>) -> Span {
    list.iter()
        .map(|node| node.span)
        .reduce(Span::to)
        .unwrap_or_default()
}

impl<'a> Machine<'_, 'a> {
    fn bounded<T>(
        &mut self,
        span: Span,
        calculate: impl FnOnce(&mut Budget) -> Bounded<T>,
    ) -> Checked<T> {
        calculate(&mut self.budget).map_err(|excess| self.budget.refusal(excess, span).into())
    }

    fn run(&mut self, statement: &Statement<'a>) -> Checked<Outcome> {
        let labelled = |value| Outcome {
            labels: Vec::from_iter(
                statement
                    .label
                    .map(|label| (label.text.to_owned(), label.span, value)),
            ),
            printed: None,
        };
        let number = |text| Outcome {
            printed: Some(Printed {
                items: vec![Item::Number(text)],
                uses_exponents: false,
            }),
            ..Outcome::default()
        };
        Ok(match statement.action {
            Action::Assign(list) => labelled(Value::Expression(self.expression(list)?)),
            Action::Define(replacements) => labelled(Value::Rule(self.rule(replacements)?)),
            Action::Apply(name, old) => {
                let Value::Rule(rule) = self.value(rule_name(name))? else {
                    return Err(Diagnostic::error(
                        Code::WrongKind,
                        name.span,
                        format!("`{}` is an expression, not a rule", name.text),
                    )
                    .note("a rule is made with `define`")
                    .into());
                };
                labelled(self.applied(&rule, old)?)
            }
            Action::Replace([pattern, new, old]) => {
                let rule = self.rule(&[(pattern, new)])?;
                labelled(self.applied(&rule, old)?)
            }
            Action::Group(whole, groups) => {
                if let Some([_, (name, _)]) = groups
                    .array_windows()
                    .find(|[(_, pattern), _]| pattern.is_empty())
                {
                    let error = Diagnostic::error(
                        Code::InvalidStatement,
                        name.span,
                        "`other` has taken every term before this group",
                    );
                    return Err(error.note("put `other` last").into());
                }
                let whole = self.expression(whole)?;
                let patterns: Vec<_> = groups
                    .iter()
                    .map(|&(_, pattern)| self.pattern(pattern, true))
                    .collect::<Checked<_>>()?;
                let parts = self.bounded(self.span, |budget| {
                    patterns::group(&whole, &patterns, budget)
                })?;
                let full_name = |inner: &str| {
                    statement
                        .label
                        .map_or(inner.to_owned(), |outer| format!("{}.{inner}", outer.text))
                };
                let labels = groups.iter().zip(parts).map(|((name, _), part)| {
                    (
                        full_name(name.text),
                        name.span,
                        Value::Expression(Arc::new(part)),
                    )
                });
                Outcome {
                    labels: labels.collect(),
                    printed: None,
                }
            }
            Action::Assert(sides) => self.assert(sides).map(|()| Outcome::default())?,
            Action::Evaluate(list, values, expected) => self
                .evaluate(list, values, expected)?
                .map(general)
                .map_or_else(Outcome::default, number),
            Action::Count(list) => number(self.expression(list)?.count().to_string()),
            Action::Print {
                items,
                uses_exponents,
            } => {
                let items = items
                    .iter()
                    .map(|item| self.item(item, uses_exponents))
                    .collect::<Checked<_>>()?;
                Outcome {
                    printed: Some(Printed {
                        items,
                        uses_exponents,
                    }),
                    ..Outcome::default()
                }
            }
            Action::Include(_) | Action::Error => Outcome::default(),
        })
    }

    fn item(&mut self, list: List<'a>, uses_exponents: bool) -> Checked<Item> {
        match *list {
            [
                Node {
                    kind: Kind::Verbatim(text),
                    ..
                },
            ] => Ok(Item::Text(text.to_owned())),
            // As a factor, it would be printed in quotes.
            [
                Node {
                    kind: Kind::Word(word),
                    ..
                },
            ] if mathc_ir::script::RESERVED.contains(&word.text) => {
                Ok(Item::Text(word.text.to_owned()))
            }
            _ => {
                let polynomial = self.expression(list)?;
                self.bounded(span_of(list), |budget| {
                    budget.check_terms(polynomial.written_length(uses_exponents) / BYTES_PER_TERM)
                })?;
                Ok(Item::Expression(polynomial))
            }
        }
    }

    fn value(&self, name: Name<'_>) -> Checked<Value> {
        self.values
            .get(name.text)
            .cloned()
            .ok_or_else(|| unknown_label(name).into())
    }

    fn expression(&mut self, list: List<'a>) -> Checked<Arc<Polynomial>> {
        let mut faults = Diagnostics::default();
        let bound = crate::bind_chains(list, self.arena, &mut faults);
        faults
            .into_iter()
            .next()
            .map_or_else(|| self.normalize(bound), |fault| Err(fault.into()))
    }

    /// The normal form of a bound expression.
    fn normalize(&mut self, list: List<'a>) -> Checked<Arc<Polynomial>> {
        let Some(&Node { kind, span }) = list.first() else {
            return Ok(Arc::new(Polynomial::constant(Integer::ONE)));
        };
        let text = match kind {
            Kind::Group(inner) => return self.normalize(inner),
            Kind::Word(word) if let Some(text) = word.text.strip_prefix('$') => {
                let Value::Expression(polynomial) = self.value(Name { text, span })? else {
                    return Err(Diagnostic::error(
                        Code::WrongKind,
                        span,
                        format!("`${text}` is a rule, not an expression"),
                    )
                    .note(format!("use it as in `[label] apply ${text} to …;`"))
                    .into());
                };
                return Ok(polynomial);
            }
            Kind::Chain(chain) => {
                let (mut parts, mut held) = (Vec::with_capacity(chain.links.len()), 0);
                let is_product = chain
                    .links
                    .last()
                    .and_then(|link| link.operator)
                    .is_some_and(|operator| operator.form == Form::Product);
                for link in chain.links {
                    let part = self.normalize(link.operand)?;
                    held += if Arc::strong_count(&part) == 1 {
                        part.weight()
                    } else {
                        0
                    };
                    parts.push((
                        link.operator
                            .is_some_and(|operator| operator.form == Form::Difference),
                        part,
                    ));
                    // Large parts are not all kept until the end.
                    if held > self.budget.limits.terms {
                        (parts, held) = (vec![(false, self.combine(parts, is_product, span)?)], 0);
                    }
                }
                return self.combine(parts, is_product, span);
            }
            Kind::Word(word) => word.text,
            Kind::Text(text) => text,
            _ => "",
        };
        self.bounded(span, |budget| atom(text, budget))
            .map(Arc::new)
    }

    fn combine(
        &mut self,
        parts: Vec<(bool, Arc<Polynomial>)>,
        is_product: bool,
        span: Span,
    ) -> Checked<Arc<Polynomial>> {
        let combine = |budget: &mut Budget| match is_product {
            true => Polynomial::product(
                &parts.into_iter().map(|(_, part)| part).collect::<Vec<_>>(),
                budget,
            ),
            false => Polynomial::sum(&parts, budget),
        };
        self.bounded(span, combine).map(Arc::new)
    }

    /// One term. That of a group may have a coefficient.
    fn pattern(&mut self, list: List<'a>, is_for_group: bool) -> Checked<Arc<Polynomial>> {
        let pattern = self.expression(list)?;
        if pattern.count() == 1
            && (is_for_group
                || pattern.terms().all(|(coefficient, powers)| {
                    *coefficient == Integer::ONE && !powers.is_empty()
                }))
        {
            return Ok(pattern);
        }
        Err(
            Diagnostic::error(Code::InvalidStatement, span_of(list), "this is no pattern")
                .note("a pattern is a factor, or a product of factors")
                .into(),
        )
    }

    fn rule(&mut self, replacements: &[(List<'a>, List<'a>)]) -> Checked<Arc<Rule>> {
        let all = replacements
            .iter()
            .map(|&(pattern, new)| Ok((self.pattern(pattern, false)?, self.expression(new)?)));
        Ok(Arc::new(Rule(all.collect::<Checked<_>>()?)))
    }

    fn applied(&mut self, rule: &Rule, old: List<'a>) -> Checked<Value> {
        let old = self.expression(old)?;
        Ok(Value::Expression(Arc::new(
            self.bounded(self.span, |budget| rule.apply(&old, budget))?,
        )))
    }

    fn assert(&mut self, [left, right]: [List<'a>; 2]) -> Checked<()> {
        let sides = [
            (false, self.expression(left)?),
            (true, self.expression(right)?),
        ];
        let difference = self.bounded(self.span, |budget| Polynomial::sum(&sides, budget))?;
        if difference.count() == 0 {
            return Ok(());
        }
        let mut message = "the assertion fails: the left side minus the right is ".to_owned();
        difference.write(&mut message, true, SHOWN_TERMS);
        Err(Diagnostic::error(
            Code::FailedAssertion,
            span_of(left).to(span_of(right)),
            message,
        )
        .into())
    }

    /// The value of `list`, unless it is only to be compared with `expected`.
    fn evaluate(
        &mut self,
        list: List<'a>,
        assignments: &[(Name<'a>, Name<'a>)],
        expected: Option<Name<'a>>,
    ) -> Checked<Option<f64>> {
        let (polynomial, mut values) = (self.expression(list)?, HashMap::new());
        for &(factor, value) in assignments {
            values.insert(factor.text, number(value, &values)?);
        }
        let looks_calculated = |name: &&str| {
            !values.contains_key(name)
                && (name
                    .split_once('^')
                    .is_some_and(|(base, _)| values.contains_key(base))
                    || (name.contains('.') && name.parse::<f64>().is_ok()))
        };
        self.warning = polynomial
            .space
            .factors
            .iter()
            .map(|factor| &*factor.0)
            .find(looks_calculated)
            .map(|name| {
                Diagnostic::warning(
                    Code::SuspectWord,
                    span_of(list),
                    format!("`{name}` is one factor, and has no value of its own here"),
                )
                .note(format!(
                    "give it one, as in `with {name} = …;`; or write a power as a product"
                ))
            });
        let of_factor: Vec<f64> = polynomial
            .space
            .factors
            .iter()
            .map(|factor| *values.get(&*factor.0).or(values.get("")).unwrap_or(&1.0))
            .collect();
        let terms = polynomial.terms().map(|(coefficient, powers)| {
            powers
                .into_iter()
                .fold(coefficient.to_f64(), |product, (factor, exponent)| {
                    product * of_factor[factor as usize].powf(exponent.into())
                })
        });
        let (sum, largest) = terms.fold((0.0, 0.0), |(sum, largest), term: f64| {
            (sum + term, term.abs().max(largest))
        });
        let Some(name) = expected else {
            return Ok(Some(sum));
        };
        let expected = number(name, &values)?;
        // No error is small beside zero, so there the terms give the scale.
        if sum.is_finite()
            && (sum - expected).abs()
                <= TOLERANCE
                    * if expected == 0.0 {
                        largest
                    } else {
                        expected.abs()
                    }
        {
            return Ok(None);
        }
        Err(Diagnostic::error(
            Code::FailedAssertion,
            name.span,
            format!(
                "the assertion fails: the value is {sum}, which is off by {}",
                general(sum - expected)
            ),
        )
        .into())
    }
}

/// The error for a reference to a label that has no value.
pub fn unknown_label(name: Name<'_>) -> Diagnostic {
    Diagnostic::error(
        Code::UndefinedLabel,
        name.span,
        format!("nothing has the label `{}`", name.text),
    )
}

/// An integer, or else a factor.
pub(super) fn atom(text: &str, budget: &Budget) -> Bounded<Polynomial> {
    if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(Polynomial::factor(text));
    }
    (text.len() as u64 <= budget.limits.digits)
        .then(|| Integer::parse(text))
        .flatten()
        .map(Polynomial::constant)
        .ok_or(Excess::Digits)
}

fn number(name: Name<'_>, values: &HashMap<&str, f64>) -> Checked<f64> {
    let (sign, text) = name
        .text
        .strip_prefix(['-', '−'])
        .map_or((1.0, name.text), |text| (-1.0, text));
    let literal = || {
        text.parse()
            .ok()
            .filter(|_| !text.starts_with(char::is_alphabetic))
    };
    let value = literal().or_else(|| values.get(text).copied().filter(|_| !text.is_empty()));
    let error = || {
        Diagnostic::error(
            Code::InvalidStatement,
            name.span,
            format!(
                "`{}` is no number, nor a factor that has a value yet",
                name.text
            ),
        )
    };
    value
        .map(|value| sign * value)
        .ok_or_else(|| error().into())
}
