//! Traversals, so that a pass names only the nodes it cares about.

use bumpalo::Bump;
use bumpalo::collections::Vec;

use crate::diagram::{Diagram, Label};
use crate::{Call, Fenced, Kind, List, Math, Node, Row, Script, Scripts, Table};

/// How deep nodes may nest. Front ends enforce it, so later stages can recurse freely.
pub const MAX_DEPTH: usize = 200;

impl<'a> Node<'a> {
    /// Whether this is one of the usual nodes that hold nothing, which a search can pass over at once.
    #[inline]
    pub fn is_leaf(&self) -> bool {
        matches!(
            self.kind,
            Kind::Character(_) | Kind::Command(_) | Kind::Text(_)
        )
    }

    /// Whether this node, or one that the user wrote inside it at any depth, passes `test`.
    pub fn contains(&self, test: fn(&Node<'a>) -> bool) -> bool {
        let mut found = test(self);
        self.for_each_list(|list| found = found || list.iter().any(|node| node.contains(test)));
        found
    }

    /// Calls `visit` with each list that the user wrote directly inside this node.
    pub fn for_each_list(&self, mut visit: impl FnMut(List<'a>)) {
        match self.kind {
            Kind::Group(list)
            | Kind::Fenced(&Fenced { body: list, .. })
            | Kind::Math(&Math { body: list, .. }) => visit(list),
            Kind::Call(call) => call
                .optional
                .iter()
                .chain(call.arguments)
                .copied()
                .for_each(visit),
            Kind::Scripts(scripts) => {
                visit(scripts.base.as_slice());
                scripts
                    .sub
                    .iter()
                    .chain(&scripts.sup)
                    .for_each(|script| visit(script.list));
            }
            Kind::Diagram(diagram) => {
                let labels = diagram
                    .arrows
                    .iter()
                    .flat_map(|arrow| arrow.labels)
                    .map(|label| label.list);
                diagram
                    .rows
                    .iter()
                    .copied()
                    .flatten()
                    .copied()
                    .chain(labels)
                    .for_each(visit);
            }
            // Through a trait object, these add little code to the many walks of formulas.
            Kind::Block(block) => block.for_each_list(&mut visit as &mut dyn FnMut(_)),
            Kind::Inline(inline) => inline.for_each_list(&mut visit as &mut dyn FnMut(_)),
            Kind::Chain(chain) => chain.links.iter().for_each(|link| visit(link.operand)),
            Kind::Table(table) => table
                .rows
                .iter()
                .flat_map(|row| row.cells)
                .copied()
                .for_each(visit),
            _ => {}
        }
    }
}

/// A pass that replaces nodes.
pub trait Rewrite<'a> {
    /// Where new nodes go.
    fn arena(&self) -> &'a Bump;

    /// What `node` becomes. Call [`Rewrite::children`] to go deeper.
    fn node(&mut self, node: Node<'a>) -> Node<'a>;

    /// What `list` becomes.
    fn list(&mut self, list: List<'a>) -> List<'a> {
        let mut nodes = Vec::with_capacity_in(list.len(), self.arena());
        for &node in list {
            nodes.push(self.node(node));
        }
        nodes.into_bump_slice()
    }

    /// What each of `lists` becomes.
    fn lists(&mut self, lists: &[List<'a>]) -> &'a [List<'a>] {
        self.arena()
            .alloc_slice_fill_iter(lists.iter().map(|list| self.list(list)))
    }

    /// `node` with everything the user wrote inside it rewritten.
    fn children(&mut self, node: Node<'a>) -> Node<'a> {
        let arena = self.arena();
        let kind = match node.kind {
            Kind::Group(list) => Kind::Group(self.list(list)),
            Kind::Fenced(fenced) => Kind::Fenced(arena.alloc(Fenced {
                body: self.list(fenced.body),
                ..*fenced
            })),
            Kind::Math(math) => Kind::Math(arena.alloc(Math {
                body: self.list(math.body),
                ..*math
            })),
            Kind::Call(call) => Kind::Call(arena.alloc(Call {
                optional: call.optional.map(|list| self.list(list)),
                arguments: self.lists(call.arguments),
                ..*call
            })),
            Kind::Scripts(scripts) => {
                let base = scripts.base.map(|base| self.node(base));
                let [sub, sup] = [scripts.sub, scripts.sup].map(|script| {
                    script.map(|script| Script {
                        list: self.list(script.list),
                        ..script
                    })
                });
                Kind::Scripts(arena.alloc(Scripts {
                    base,
                    sub,
                    sup,
                    ..*scripts
                }))
            }
            Kind::Table(table) => {
                let rows = table.rows.iter().map(|row| Row {
                    cells: self.lists(row.cells),
                    ..*row
                });
                let rows = arena.alloc_slice_fill_iter(rows);
                Kind::Table(arena.alloc(Table { rows, ..*table }))
            }
            Kind::Diagram(diagram) => {
                let rows =
                    arena.alloc_slice_fill_iter(diagram.rows.iter().map(|row| self.lists(row)));
                let arrows = arena.alloc_slice_copy(diagram.arrows);
                for arrow in arrows.iter_mut() {
                    arrow.labels =
                        arena.alloc_slice_fill_iter(arrow.labels.iter().map(|label| Label {
                            list: self.list(label.list),
                            ..*label
                        }));
                }
                Kind::Diagram(arena.alloc(Diagram {
                    rows,
                    arrows,
                    ..*diagram
                }))
            }
            Kind::Block(block) => {
                Kind::Block(arena.alloc(block.map_lists(arena, |list| self.list(list))))
            }
            Kind::Inline(inline) => {
                Kind::Inline(arena.alloc(inline.map_lists(arena, |list| self.list(list))))
            }
            leaf => leaf,
        };
        Node { kind, ..node }
    }
}
