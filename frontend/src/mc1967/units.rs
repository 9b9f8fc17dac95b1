//! Builds the nodes that the grammar's rules call for.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::command::Command;
use mathc_ir::{
    Call, Chain, Fenced, Kind, Link, List, Literal, Node, Operator, Script, Scripts, Span, Value,
};

use super::lexer::TIMES;

/// The names that are upright within a run. Each comes before any that it starts with.
const FUNCTIONS: [&str; 26] = [
    "arcsin", "arccos", "arctan", "arctg", "cosec", "sinh", "cosh", "tanh", "coth", "cotg", "sin",
    "cos", "tan", "cot", "ctg", "sec", "csc", "exp", "log", "lim", "max", "min", "det", "gcd",
    "ln", "tg",
];

/// What stands below and what stands above.
pub(super) type Pair<'a> = [List<'a>; 2];

pub(super) struct Units<'a> {
    pub source: &'a str,
    pub arena: &'a Bump,
}

impl<'a> Units<'a> {
    fn one(&self, kind: Kind<'a>, span: Span) -> List<'a> {
        self.arena.alloc([Node::new(kind, span)])
    }

    fn call(&self, name: &str, argument: List<'a>) -> Kind<'a> {
        let call = |command: &'static Command| {
            let values = self
                .arena
                .alloc_slice_fill_copy(command.signature.slots.len(), Value::ABSENT);
            Kind::Call(self.arena.alloc(Call {
                values,
                arguments: self.arena.alloc([argument]),
                ..Call::new(command)
            }))
        };
        Command::in_math(name).map_or(Kind::Group(argument), call)
    }

    pub fn join(&self, first: List<'a>, second: List<'a>) -> List<'a> {
        self.arena.alloc_slice_copy(&[first, second].concat())
    }

    pub fn chain(&self, links: Vec<'a, Link<'a>>) -> List<'a> {
        let spans = links.iter().flat_map(|link| {
            [link.span]
                .into_iter()
                .chain(link.operand.last().map(|node| node.span))
        });
        match (spans.reduce(Span::to), links.into_bump_slice()) {
            (
                _,
                [
                    Link {
                        operator: None,
                        operand,
                        ..
                    },
                ],
            ) => operand,
            (span, links) => self.one(
                Kind::Chain(self.arena.alloc(Chain { links })),
                span.unwrap_or_default(),
            ),
        }
    }

    pub fn operator(
        &self,
        links: Option<Vec<'a, Link<'a>>>,
        operator: &'static Operator,
        span: Span,
    ) -> Vec<'a, Link<'a>> {
        let mut links = links.unwrap_or_else(|| Vec::new_in(self.arena));
        links.push(Link {
            operator: Some(operator),
            span,
            operand: &[],
        });
        links
    }

    pub fn operand(
        &self,
        links: Option<Vec<'a, Link<'a>>>,
        operand: List<'a>,
    ) -> Vec<'a, Link<'a>> {
        let mut links = links.unwrap_or_else(|| Vec::new_in(self.arena));
        let span = operand
            .first()
            .map(|node| node.span)
            .or(links.last().map(|link| link.span))
            .unwrap_or_default();
        // Empty extra brackets are an operand all the same.
        let operand = if operand.is_empty() {
            self.one(Kind::Group(&[]), span)
        } else {
            operand
        };
        match links.last_mut() {
            Some(last) if last.operand.is_empty() => last.operand = operand,
            last => {
                let operator = last.map(|_| &TIMES);
                links.push(Link {
                    operator,
                    span,
                    operand,
                });
            }
        }
        links
    }

    pub fn run(&self, span: Span) -> List<'a> {
        let (mut nodes, text) = (Vec::new_in(self.arena), &self.source[span.range()]);
        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            let start = text.len() - rest.len();
            let function = FUNCTIONS.into_iter().find(|name| rest.starts_with(name));
            let length = function.map_or(first.len_utf8(), str::len);
            let at = span.part(start..start + length);
            let kind = match function {
                Some(name) => {
                    Command::in_math(&format!("\\{name}"))
                        .filter(|_| !name.contains("tg") && name != "cosec")
                        .map_or_else(
                            || {
                                self.call(
                                    r"\operatorname",
                                    self.arena.alloc_slice_fill_iter(name.bytes().map(|letter| {
                                        Node::new(Kind::Character(letter.into()), at)
                                    })),
                                )
                            },
                            Kind::Command,
                        )
                }
                None => Command::for_character(first).map_or(Kind::Character(first), Kind::Command),
            };
            nodes.extend(
                (first.is_alphanumeric() || ".∞∂'!".contains(first)).then_some(Node::new(kind, at)),
            );
            rest = &rest[length..];
        }
        nodes.into_bump_slice()
    }

    pub fn round(&self, body: List<'a>, span: Span) -> List<'a> {
        let delimiter = |spelling: &'a str| Value {
            spelling,
            literal: Literal::Delimiter(spelling.chars().next()),
        };
        self.one(
            Kind::Fenced(self.arena.alloc(Fenced {
                open: delimiter("("),
                body,
                close: delimiter(")"),
            })),
            span,
        )
    }

    pub fn indexed(&self, base: List<'a>, ([lower, upper], mark): (Pair<'a>, Span)) -> List<'a> {
        let [sub, sup] =
            [lower, upper].map(|list| (!list.is_empty()).then_some(Script { list, mark }));
        let Some((&last, before)) = base.split_last().filter(|_| sub.or(sup).is_some()) else {
            return base;
        };
        self.join(
            before,
            &*self.arena.alloc([Scripts {
                base: Some(last),
                sub,
                sup,
                ..Scripts::default()
            }
            .into_node(last.span.to(mark), self.arena)]),
        )
    }

    pub fn large(&self, name: &str, at: Span, body: List<'a>, limits: Pair<'a>) -> List<'a> {
        let sign =
            Command::in_math(name).map_or(&[][..], |command| self.one(Kind::Command(command), at));
        self.join(self.indexed(sign, (limits, at)), body)
    }

    pub fn root(&self, body: List<'a>, span: Span) -> List<'a> {
        self.one(self.call(r"\sqrt", body), span)
    }
}
