//! Subscripts, superscripts and primes, and TeX's rules for combining them.

use bumpalo::Bump;

use crate::command::Command;
use crate::{Code, Diagnostic, Diagnostics, Kind, List, Node, Span};

/// A base and what is attached to it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Scripts<'a> {
    /// The base. Scripts at the start of a list have none.
    pub base: Option<Node<'a>>,
    /// `\limits` or its kin.
    pub limits: Option<&'static Command>,
    /// The subscript.
    pub sub: Option<Script<'a>>,
    /// The superscript, which follows the primes. Primes alone leave it empty.
    pub sup: Option<Script<'a>>,
    /// The number of `'`.
    pub primes: u32,
    /// Whether the superscript was written before the subscript.
    pub sup_first: bool,
}

/// One script.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Script<'a> {
    /// Its content.
    pub list: List<'a>,
    /// Where it was opened.
    pub mark: Span,
}

/// Something written after a base.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Suffix<'a> {
    /// `_`
    Sub(Script<'a>),
    /// `^`
    Sup(Script<'a>),
    /// A run of `'`, and the superscript that directly follows it.
    Primes(u32, Script<'a>),
    /// `\limits` or its kin.
    Limits(&'static Command),
}

impl<'a> Scripts<'a> {
    const MAX_REPAIRS: usize = 16;

    /// The scripts that are alone in the braces of the base.
    fn grouped(&self) -> Option<Self> {
        if let Kind::Group(
            &[
                Node {
                    kind: Kind::Scripts(inner),
                    ..
                },
            ],
        ) = self.base?.kind
        {
            Some(*inner)
        } else {
            None
        }
    }

    /// The scripts of `node`, so that more can be attached; or `node` as a base with none.
    pub fn of(node: Node<'a>) -> Self {
        match node.kind {
            Kind::Scripts(scripts) => *scripts,
            _ => Self {
                base: Some(node),
                ..Self::default()
            },
        }
    }

    /// Attaches `suffix`. If its place is taken, reports that and starts again on a group of all so far.
    pub fn attach(&mut self, suffix: Suffix<'a>, arena: &'a Bump, diagnostics: &mut Diagnostics) {
        let (earlier, script, name) = match suffix {
            Suffix::Limits(command) => return self.limits = Some(command),
            Suffix::Sub(script) => (self.sub, script, "subscript"),
            Suffix::Sup(script) | Suffix::Primes(_, script) => (self.sup, script, "superscript"),
        };
        if let Some(earlier) = earlier {
            if !matches!(
                earlier.list,
                [Node {
                    kind: Kind::Error(""),
                    ..
                }]
            ) {
                diagnostics.push(
                    Diagnostic::error(Code::DoubleScript, script.mark, format!("double {name}"))
                        .label(format!("a second {name}"))
                        .related(earlier.mark, "the first")
                        .note("use braces to say which belongs to which, as in `{x^a}^b` or `x^{a^b}`"),
                );
            }
            let span = self
                .base
                .map_or(earlier.mark, |base| base.span.to(earlier.mark));
            // Each repair nests the tree deeper, so a long run of them is shown as its last.
            let is_deep = std::iter::successors(Some(*self), Self::grouped)
                .nth(Self::MAX_REPAIRS)
                .is_some();
            let inner = arena.alloc_slice_copy(&[if is_deep {
                Self {
                    base: None,
                    ..*self
                }
            } else {
                *self
            }
            .into_node(span, arena)]);
            *self = Self::of(Node::new(Kind::Group(inner), span));
        }
        match suffix {
            Suffix::Sub(_) => (self.sub, self.sup_first) = (Some(script), self.sup.is_some()),
            Suffix::Primes(count, _) => (self.sup, self.primes) = (Some(script), count),
            _ => self.sup = Some(script),
        }
    }

    /// What is attached, in the order it was written.
    pub fn suffixes(&self) -> impl Iterator<Item = Suffix<'a>> + use<'a> {
        let sub = self.sub.map(Suffix::Sub);
        let sup = self.sup.map(|script| match self.primes {
            0 => Suffix::Sup(script),
            count => Suffix::Primes(count, script),
        });
        let [first, second] = if self.sup_first {
            [sup, sub]
        } else {
            [sub, sup]
        };
        [self.limits.map(Suffix::Limits), first, second]
            .into_iter()
            .flatten()
    }

    /// Moves these scripts into the arena.
    pub fn into_node(self, span: Span, arena: &'a Bump) -> Node<'a> {
        Node::new(Kind::Scripts(arena.alloc(self)), span)
    }
}
