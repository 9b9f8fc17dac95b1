//! Gives a document's flat text its shape: paragraphs, items and what holds them.
//!
//! In TeX a group may span paragraphs. Here each paragraph gets its own copy of the group, and of
//! the switches in force, so that no backend meets a block within a line.

use bumpalo::Bump;
use mathc_ir::command::{Container, Meaning, Role};
use mathc_ir::{Call, Kind, List, Node, Rewrite, Row, Span, Table};

/// The blocks that `list` makes. What shows nothing may stand between them.
pub fn shape_blocks<'a>(list: List<'a>, arena: &'a Bump) -> List<'a> {
    Shaper { arena }.blocks(list, &[], false)
}

/// Later switches override earlier ones, so only the last few matter.
const MAX_SWITCHES: usize = 12;

enum Flow<'a> {
    Run(Vec<Node<'a>>),
    Block(Node<'a>),
}

fn is_switch(node: &Node<'_>) -> bool {
    node.call().is_some_and(|call| match call.command.meaning {
        Meaning::TextSwitch(_)
        | Meaning::ColorSwitch
        | Meaning::Size(_)
        | Meaning::Setting
        | Meaning::Document(Role::Align(_)) => true,
        Meaning::Defined(_) => !call.body.is_empty() && call.body.iter().all(is_switch),
        _ => false,
    })
}

fn is_visible(node: &Node<'_>) -> bool {
    use Meaning::*;
    match (node.kind, node.meaning()) {
        (Kind::Text(text), _) => !text.trim_ascii().is_empty(),
        (Kind::Group(list), _) => list.iter().any(is_visible),
        (_, Some(Invisible | Label | DefineColor | NewRow | WordSpace | Space(_) | Skip)) => false,
        (
            _,
            Some(Document(Role::Declaration(_) | Role::Target | Role::IndexEntry | Role::Anchor)),
        ) => false,
        (Kind::Call(call), Some(Text { .. })) => call.argument(0).iter().any(is_visible),
        _ => !is_switch(node),
    }
}

fn is_display(node: &Node<'_>) -> bool {
    matches!(node.kind, Kind::Table(table) if table.environment.is_display && table.name != Some("math"))
}

/// What a group, or a command that only changes the looks of its argument, holds.
fn wrapped<'a>(node: &Node<'a>) -> Option<List<'a>> {
    match (node.kind, node.meaning()) {
        (Kind::Group(list), _) => Some(list),
        (
            Kind::Call(call),
            Some(Meaning::Text { .. } | Meaning::Color | Meaning::Framed | Meaning::FixedWidth),
        ) => Some(call.argument(0)),
        _ => None,
    }
}

fn has_blocks(list: List<'_>) -> bool {
    list.iter().any(|node| {
        node.role().is_some_and(Role::is_block)
            || is_display(node)
            || wrapped(node).is_some_and(has_blocks)
    })
}

struct Shaper<'a> {
    arena: &'a Bump,
}

impl<'a> Shaper<'a> {
    fn block(&self, call: Call<'a>, arguments: &[List<'a>], span: Span) -> Node<'a> {
        Node::new(
            Kind::Call(self.arena.alloc(Call {
                arguments: self.arena.alloc_slice_copy(arguments),
                ..call
            })),
            span,
        )
    }

    fn blocks(&mut self, list: List<'a>, switches: &[Node<'a>], is_list: bool) -> List<'a> {
        let mut blocks = Vec::new();
        for flow in self.flows(list, switches, true) {
            match flow {
                Flow::Block(node) if node.role() == Some(Role::Break) => {}
                Flow::Block(node) => blocks.push(node),
                Flow::Run(run) if run.iter().any(is_visible) => {
                    let span = run[0].span.to(run[run.len() - 1].span);
                    blocks.push(self.block(
                        Call::new(Role::Paragraph.command()),
                        &[self.arena.alloc_slice_copy(&run)],
                        span,
                    ));
                }
                Flow::Run(run) => blocks.extend(
                    run.into_iter()
                        .filter(|node| !is_switch(node) && !matches!(node.kind, Kind::Text(_))),
                ),
            }
        }
        self.items(&blocks, is_list)
    }

    /// `blocks` with those after each `\item` put into it.
    fn items(&self, blocks: &[Node<'a>], is_list: bool) -> List<'a> {
        let is_item = |node: &Node<'_>| node.role() == Some(Role::Container(Container::Item));
        let (before, rest) =
            blocks.split_at(blocks.iter().position(is_item).unwrap_or(blocks.len()));
        let item = |blocks: &[Node<'a>]| {
            let marker = blocks[0].call()?;
            Some(self.block(
                marker,
                &[
                    marker.argument(0),
                    self.arena.alloc_slice_copy(&blocks[1..]),
                ],
                blocks[0].span,
            ))
        };
        let mut items: Vec<_> = rest
            .chunk_by(|_, next| !is_item(next))
            .filter_map(item)
            .collect();
        if let (false, Some(first)) = (is_list, items.first()) {
            let list = Call::new(Role::Container(Container::Bullets).command());
            items = vec![self.block(
                list,
                &[&[], self.arena.alloc_slice_copy(&items)],
                first.span,
            )];
        }
        self.arena.alloc_slice_copy(&[before, &items].concat())
    }

    /// `list` as runs and blocks. The runs get the `outer` switches only if `repeats_outer`.
    fn flows(&mut self, list: List<'a>, outer: &[Node<'a>], repeats_outer: bool) -> Vec<Flow<'a>> {
        let (mut flows, mut switches) = (Vec::new(), outer.to_vec());
        let mut own_start = if repeats_outer { 0 } else { outer.len() };
        for &node in list {
            let mut add = |flow| match (flow, flows.last_mut()) {
                (Flow::Run(run), Some(Flow::Run(last))) => last.extend(run),
                (Flow::Run(run), _) => {
                    flows.push(Flow::Run([&switches[own_start..], &run].concat()))
                }
                (block, _) => flows.push(block),
            };
            match (node.kind, wrapped(&node).filter(|inner| has_blocks(inner))) {
                (Kind::Group([marker, body @ ..]), _)
                    if let (Some(call), Some(Role::Container(kind))) =
                        (marker.call(), marker.role())
                        && kind != Container::Item =>
                {
                    let is_list = matches!(
                        kind,
                        Container::Bullets
                            | Container::Numbers
                            | Container::Descriptions
                            | Container::Bibliography
                    );
                    let arguments = [
                        self.list(call.argument(0)),
                        self.blocks(body, &switches, is_list),
                    ];
                    add(Flow::Block(self.block(call, &arguments, node.span)));
                }
                (_, Some(inner)) => self
                    .flows(inner, &switches, false)
                    .into_iter()
                    .for_each(|flow| add(self.rewrapped(flow, node))),
                _ if is_display(&node) => {
                    let settings = switches.iter().filter(|switch| {
                        matches!(
                            switch.meaning(),
                            Some(Meaning::Setting | Meaning::ColorSwitch)
                        )
                    });
                    let formula = self
                        .arena
                        .alloc_slice_copy(&settings.copied().chain([node]).collect::<Vec<_>>());
                    add(Flow::Block(self.block(
                        Call::new(Role::Display.command()),
                        &[formula],
                        node.span,
                    )));
                }
                _ if node.role().is_some_and(Role::is_block) => {
                    add(Flow::Block(self.children(node)))
                }
                _ => match flows.last_mut() {
                    Some(Flow::Run(run)) => run.push(self.node(node)),
                    _ => flows.push(Flow::Run(
                        [&switches[own_start..], &[self.node(node)]].concat(),
                    )),
                },
            }
            if is_switch(&node) {
                switches.push(node);
                if switches.len() > MAX_SWITCHES {
                    switches.remove(0);
                    own_start = own_start.saturating_sub(1);
                }
            }
        }
        flows
    }

    /// A run from within `wrapper`, in a copy of it.
    fn rewrapped(&self, flow: Flow<'a>, wrapper: Node<'a>) -> Flow<'a> {
        let Flow::Run(run) = flow else { return flow };
        let run = self.arena.alloc_slice_copy(&run);
        Flow::Run(vec![match wrapper.call() {
            Some(call) => self.block(call, &[run], wrapper.span),
            None => Node::new(Kind::Group(run), wrapper.span),
        }])
    }

    fn blocks_if_any(&mut self, list: List<'a>) -> List<'a> {
        if has_blocks(list) {
            self.blocks(list, &[], false)
        } else {
            self.list(list)
        }
    }
}

/// Finds the footnotes and the cells within a line, which hold blocks of their own.
impl<'a> Rewrite<'a> for Shaper<'a> {
    fn arena(&self) -> &'a Bump {
        self.arena
    }

    fn node(&mut self, node: Node<'a>) -> Node<'a> {
        match node.kind {
            Kind::Call(call) if node.role() == Some(Role::Footnote) => {
                let note = self.blocks(call.argument(1), &[], false);
                self.block(*call, &[call.argument(0), note], node.span)
            }
            Kind::Table(table) if table.environment.is_text => {
                let arena = self.arena;
                let row = |row: &Row<'a>| Row {
                    cells: arena.alloc_slice_fill_iter(
                        row.cells.iter().map(|cell| self.blocks_if_any(cell)),
                    ),
                    ..*row
                };
                let rows = arena.alloc_slice_fill_iter(table.rows.iter().map(row));
                Node::new(
                    Kind::Table(arena.alloc(Table { rows, ..*table })),
                    node.span,
                )
            }
            Kind::Math(_) | Kind::Table(_) => node,
            _ => self.children(node),
        }
    }
}
