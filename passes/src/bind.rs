//! Precedence binding: gives flat chains their shape, by the levels and forms of their operators.

use bumpalo::Bump;
use mathc_ir::command::Command;
use mathc_ir::{
    Call, Chain, Class, Code, Diagnostic, Diagnostics, Form, Kind, Link, List, MAX_DEPTH, Node,
    Rewrite, Script, Scripts, Span,
};

/// `list` with each raw chain bound.
pub fn bind_chains<'a>(list: List<'a>, arena: &'a Bump, diagnostics: &mut Diagnostics) -> List<'a> {
    Binder {
        arena,
        diagnostics,
        stacked: 0,
    }
    .list(list)
}

struct Binder<'d, 'a> {
    arena: &'a Bump,
    diagnostics: &'d mut Diagnostics,
    /// How many fractions and powers lie within each other in what was bound last.
    stacked: usize,
}

impl<'a> Rewrite<'a> for Binder<'_, 'a> {
    fn arena(&self) -> &'a Bump {
        self.arena
    }

    fn node(&mut self, node: Node<'a>) -> Node<'a> {
        self.children(node)
    }

    fn list(&mut self, list: List<'a>) -> List<'a> {
        let mut nodes = Vec::with_capacity(list.len());
        for &node in list {
            match node.kind {
                Kind::Chain(chain) => nodes.extend(self.bind(chain.links, 0)),
                _ => nodes.push(self.node(node)),
            }
        }
        self.arena.alloc_slice_copy(&nodes)
    }
}

fn span_of(nodes: &[Node<'_>], fallback: Span) -> Span {
    nodes
        .first()
        .into_iter()
        .chain(nodes.last())
        .fold(fallback, |span, node| span.to(node.span))
}

/// Whether `right` would be misread directly after `left`: as more of its number, or as a term of its own.
fn would_fuse(left: &[Node<'_>], right: &[Node<'_>]) -> bool {
    let ends_in_digit = matches!(
        left.last(),
        Some(Node {
            kind: Kind::Character('0'..='9'),
            ..
        })
    );
    let Some(first) = right.first().filter(|_| !left.is_empty()) else {
        return false;
    };
    match first.kind {
        Kind::Character('0'..='9' | '.') => ends_in_digit,
        Kind::Character('+' | '-') => true,
        Kind::Scripts(scripts) => would_fuse(left, scripts.base.as_slice()),
        Kind::Group(inner) => would_fuse(left, inner),
        // A mixed number.
        Kind::Call(call) if ends_in_digit && call.command.name == r"\frac" => call
            .arguments
            .iter()
            .copied()
            .flatten()
            .all(|node| matches!(node.kind, Kind::Character('0'..='9'))),
        _ => false,
    }
}

fn written<'a>(sign: &str, span: Span) -> Option<Node<'a>> {
    Some(Node::new(
        Command::in_math(sign)
            .map(Kind::Command)
            .or(sign.chars().next().map(Kind::Character))?,
        span,
    ))
}

impl<'a> Binder<'_, 'a> {
    /// Binds `links`. Operators below `level` have been dealt with, so only the first link can have one.
    fn bind(&mut self, links: &[Link<'a>], level: u8) -> Vec<Node<'a>> {
        let levels = links
            .iter()
            .filter_map(|link| link.operator)
            .map(|operator| operator.level);
        let Some(level) = levels.filter(|&own| own >= level).min() else {
            return links
                .iter()
                .flat_map(|link| self.list(link.operand))
                .copied()
                .collect();
        };
        let splits = |link: &Link<'a>| {
            link.operator
                .is_some_and(|operator| operator.level == level)
        };
        let outer = std::mem::take(&mut self.stacked);
        let mut parts = Vec::new();
        for part in links.chunk_by(|_, next| !splits(next)) {
            let operand = self.bind(part, level + 1);
            // What stands before a leading operator is nothing, and no operand.
            if splits(&part[0]) || !operand.is_empty() {
                parts.push(Link {
                    operator: part[0].operator.filter(|_| splits(&part[0])),
                    span: part[0].span,
                    operand: self.arena.alloc_slice_copy(&operand),
                });
            }
        }
        self.check_operands(&parts);
        let is_arithmetic = |link: &Link<'_>| {
            link.operator.is_some_and(|operator| {
                matches!(operator.form, Form::Sum | Form::Difference | Form::Product)
            })
        };
        let bound = match &parts[..] {
            [first, .., last] | [first @ last] if is_arithmetic(last) => {
                let chain = self.arena.alloc(Chain {
                    links: self.arena.alloc_slice_copy(&parts),
                });
                vec![Node::new(
                    Kind::Chain(chain),
                    span_of(last.operand, span_of(first.operand, last.span)),
                )]
            }
            _ => parts
                .into_iter()
                .fold(Vec::new(), |left, link| self.apply(left, link)),
        };
        self.stacked = self.stacked.max(outer);
        bound
    }

    fn check_operands(&mut self, parts: &[Link<'a>]) {
        for (index, link) in parts.iter().enumerate() {
            let Some(operator) = link.operator else {
                continue;
            };
            let side = match link.operand {
                [] => "after",
                _ if index == 0 && !operator.may_lead => "before",
                _ => continue,
            };
            let error = Diagnostic::error(
                Code::MissingArgument,
                link.span,
                format!("`{}` needs something {side} it", operator.sign),
            );
            let is_inner = link.operand.is_empty() && !operator.may_lead;
            self.diagnostics.push(if is_inner {
                error.note("if that starts with a sign, put it in brackets")
            } else {
                error
            });
        }
    }

    fn apply(
        &mut self,
        mut left: Vec<Node<'a>>,
        Link {
            operator,
            span,
            operand,
        }: Link<'a>,
    ) -> Vec<Node<'a>> {
        let form = operator.map(|operator| operator.form);
        if matches!(form, Some(Form::Fraction | Form::Power)) {
            self.stacked += 1;
            if self.stacked == MAX_DEPTH {
                self.diagnostics.push(Diagnostic::error(
                    Code::Limit,
                    span,
                    format!("this is nested more than {MAX_DEPTH} levels deep"),
                ));
            }
        }
        match form.filter(|_| self.stacked < MAX_DEPTH) {
            Some(Form::Written(sign)) => left.extend(written(sign, span)),
            Some(Form::Adjacent) if would_fuse(&left, operand) => {
                left.extend(written(r"\cdot", span))
            }
            Some(Form::Fraction) if let Some(command) = Command::in_math(r"\frac") => {
                let arguments = self
                    .arena
                    .alloc([self.arena.alloc_slice_copy(&left), operand]);
                return vec![Node::new(
                    Kind::Call(self.arena.alloc(Call {
                        arguments,
                        ..Call::new(command)
                    })),
                    span_of(operand, span_of(&left, span)),
                )];
            }
            Some(Form::Power) => {
                let base = self.base(&mut left, span);
                let scripts = Scripts {
                    base,
                    sup: Some(Script {
                        list: operand,
                        mark: span,
                    }),
                    ..Scripts::default()
                };
                left.push(
                    scripts.into_node(span_of(operand, span_of(base.as_slice(), span)), self.arena),
                );
                return left;
            }
            _ => {}
        }
        left.extend(operand);
        left
    }

    /// Takes from `left` what an exponent is attached to. If that has scripts, the exponent stands beyond them.
    fn base(&self, left: &mut Vec<Node<'a>>, span: Span) -> Option<Node<'a>> {
        let is_sign = |node: &Node<'_>| {
            node.symbol()
                .is_some_and(|symbol| symbol.class != Class::Ordinary)
        };
        let start = if left.iter().any(is_sign) {
            0
        } else {
            left.len().checked_sub(1)?
        };
        Some(match &left.split_off(start)[..] {
            &[only] if !matches!(only.kind, Kind::Scripts(_)) => only,
            nodes => Node::new(
                Kind::Group(self.arena.alloc_slice_copy(nodes)),
                span_of(nodes, span),
            ),
        })
    }
}
