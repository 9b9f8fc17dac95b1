//! Puts the arguments of commands like `\pmod` into their definitions.
//!
//! The call stays as the user wrote it, for TeX output. Its body is what is drawn.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::command::{Bars, Command, Meaning};
use mathc_ir::{Call, Kind, List, Literal, Node, Rewrite, Value};

/// `list` with no [`Kind::Parameter`] left in the body of any call.
pub fn unfold_definitions<'a>(list: List<'a>, arena: &'a Bump) -> List<'a> {
    if has_parameters(list) {
        Unfold {
            arena,
            arguments: &[],
        }
        .list(list)
    } else {
        list
    }
}

fn has_parameters(list: List<'_>) -> bool {
    list.iter().filter(|node| !node.is_leaf()).any(|node| {
        let mut found =
            matches!(node.kind, Kind::Call(call) if !call.body.is_empty() && !call.arguments.is_empty());
        node.for_each_list(|inner| found = found || has_parameters(inner));
        found
    })
}

struct Unfold<'a> {
    arena: &'a Bump,
    /// The arguments of the definition at hand, already unfolded. They are shared, not copied.
    arguments: &'a [List<'a>],
}

impl<'a> Unfold<'a> {
    fn argument(&self, index: u8) -> List<'a> {
        self.arguments
            .get(usize::from(index))
            .copied()
            .unwrap_or_default()
    }
}

impl<'a> Rewrite<'a> for Unfold<'a> {
    fn arena(&self) -> &'a Bump {
        self.arena
    }

    fn list(&mut self, list: List<'a>) -> List<'a> {
        let mut nodes = Vec::with_capacity_in(list.len(), self.arena);
        for &node in list {
            match node.kind {
                Kind::Parameter(index) => nodes.extend_from_slice(self.argument(index)),
                _ => nodes.push(self.node(node)),
            }
        }
        nodes.into_bump_slice()
    }

    fn node(&mut self, node: Node<'a>) -> Node<'a> {
        let kind = match self.children(node).kind {
            Kind::Parameter(index) => Kind::Group(self.argument(index)),
            Kind::Call(call) if !call.body.is_empty() => {
                let arguments = match call.command.meaning {
                    Meaning::Barred(_, bars) => {
                        &self
                            .arena
                            .alloc([separate(call.argument(0), bars, self.arena)])[..]
                    }
                    _ => call.arguments,
                };
                let body = Self {
                    arena: self.arena,
                    arguments,
                }
                .list(call.body);
                Kind::Call(self.arena.alloc(Call { body, ..*call }))
            }
            kind => kind,
        };
        Node { kind, ..node }
    }
}

/// `list` with its `|`, `||` and `\|` as the separators of a bra-ket or a set.
fn separate<'a>(list: List<'a>, bars: Bars, arena: &'a Bump) -> List<'a> {
    let is_bar = |node: &Node<'_>| node.kind == Kind::Character('|');
    let mut nodes = Vec::with_capacity_in(list.len() + 2, arena);
    let mut rest = list;
    while let Some((node, after)) = rest.split_first() {
        rest = after;
        let is_double = is_bar(node) && rest.first().is_some_and(is_bar);
        let (delimiter, relation) = match node.symbol().map(|symbol| symbol.character) {
            _ if is_double => ('‖', r"\parallel"),
            Some('‖') => ('‖', r"\parallel"),
            _ if is_bar(node) => ('|', r"\mid"),
            _ => {
                nodes.push(*node);
                continue;
            }
        };
        rest = &rest[usize::from(is_double)..];
        let command = |name| {
            Command::in_math(name).map(|command| Node::new(Kind::Command(command), node.span))
        };
        let values = &arena.alloc([Value {
            spelling: "|",
            literal: Literal::Delimiter(Some(delimiter)),
        }])[..];
        let middle = Command::in_math(r"\middle").map(|middle| {
            Node::new(
                Kind::Call(arena.alloc(Call {
                    values,
                    ..Call::new(middle)
                })),
                node.span,
            )
        });
        let separator = match bars {
            Bars::All => [command(r"\,"), middle, command(r"\,")],
            Bars::First => [command(r"\;"), middle, command(r"\;")],
            Bars::Relation => [command(relation), None, None],
        };
        nodes.extend(separator.into_iter().flatten());
        if bars != Bars::All {
            break;
        }
    }
    nodes.extend_from_slice(rest);
    nodes.into_bump_slice()
}
