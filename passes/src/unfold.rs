//! Puts the arguments of commands like `\pmod` into their definitions.
//!
//! The call stays as the user wrote it, for TeX output. Its body is what is drawn.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::{Call, Kind, List, Node, Rewrite};

/// `list` with no [`Kind::Parameter`] left in the body of any call.
pub fn unfold_definitions<'a>(list: List<'a>, arena: &'a Bump) -> List<'a> {
    if has_parameters(list) { Unfold { arena, arguments: &[] }.list(list) } else { list }
}

fn has_parameters(list: List<'_>) -> bool {
    list.iter().any(|node| {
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
        self.arguments.get(usize::from(index)).copied().unwrap_or_default()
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
                let body = Self { arena: self.arena, arguments: call.arguments }.list(call.body);
                Kind::Call(self.arena.alloc(Call { body, ..*call }))
            }
            kind => kind,
        };
        Node { kind, ..node }
    }
}
