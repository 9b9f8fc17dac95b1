//! Gives a document's flat text its shape: paragraphs, items and what holds them.
//!
//! In TeX a group may span paragraphs. Here each paragraph gets its own copy of the group, and of
//! the switches in force, so that no backend meets a block within a line.

pub(crate) mod markers;

use bumpalo::Bump;
use mathc_ir::command::{Container, Meaning, Role};
use mathc_ir::document::{Block, Footnote, Inline, ListKind, TitleBlock};
use mathc_ir::{Call, Kind, List, Node, Rewrite, Row, Table};

/// The blocks that `list` makes. What shows nothing may stand between them.
pub fn shape_blocks<'a>(list: List<'a>, arena: &'a Bump) -> List<'a> {
    Shaper { arena }.blocks(list, &[])
}

/// `list` with all its markers typed, where no blocks can stand.
fn typed_throughout<'a>(list: List<'a>, arena: &'a Bump) -> List<'a> {
    Shaper { arena }.list(list)
}

/// Later switches override earlier ones, so only the last few matter.
const MAX_SWITCHES: usize = 12;

/// A stretch of flat text.
enum Flow<'a> {
    /// What may become a paragraph.
    Run(Vec<Node<'a>>),
    Block(Node<'a>),
    /// The end of a paragraph.
    Break,
}

fn is_switch(node: &Node<'_>) -> bool {
    node.call().is_some_and(|call| match call.command.meaning {
        Meaning::TextSwitch(_)
        | Meaning::ColorSwitch
        | Meaning::Size(_)
        | Meaning::Setting
        | Meaning::Document(Role::Align(_) | Role::Language { .. }) => true,
        Meaning::Defined(_) => !call.body.is_empty() && call.body.iter().all(is_switch),
        _ => false,
    })
}

/// Whether `node` shows anything but space.
pub(crate) fn is_visible(node: &Node<'_>) -> bool {
    use Meaning::*;
    match (node.kind, node.meaning()) {
        (Kind::Text(text), _) => !text.trim_ascii().is_empty(),
        (Kind::Group(list), _) => list.iter().any(is_visible),
        (_, Some(Invisible | Label | DefineColor | NewRow | WordSpace | Space(_) | Skip)) => false,
        (
            _,
            Some(Document(Role::Declaration(_) | Role::Target | Role::NoSquare | Role::Table(_))),
        ) => false,
        (Kind::Inline(Inline::IndexEntry(_) | Inline::Anchor(_)), _) => false,
        (Kind::Call(call), Some(Text { .. })) => call.argument(0).iter().any(is_visible),
        _ => !is_switch(node),
    }
}

/// Whether `node`, which shows nothing, must stay for the numbering pass, as a label must.
fn concerns_numbering(node: &Node<'_>) -> bool {
    !is_switch(node) && !matches!(node.kind, Kind::Text(_))
}

/// Whether `node` keeps the panels before and after it from standing side by side.
fn ends_row(node: &Node<'_>) -> bool {
    is_visible(node) || node.meaning() == Some(&Meaning::NewRow)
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
            Some(
                Meaning::Text { .. }
                | Meaning::Color
                | Meaning::Framed
                | Meaning::FixedWidth
                | Meaning::Turned,
            ),
        ) => Some(call.argument(0)),
        _ => None,
    }
}

/// Whether `node` is a block, or the marker of one.
fn is_block(node: &Node<'_>) -> bool {
    node.block().is_some() || node.role().is_some_and(Role::is_block)
}

fn is_item(node: &Node<'_>) -> bool {
    node.block().is_some_and(Block::is_item)
}

fn has_blocks(list: List<'_>) -> bool {
    list.iter()
        .any(|node| is_block(node) || is_display(node) || wrapped(node).is_some_and(has_blocks))
}

struct Shaper<'a> {
    arena: &'a Bump,
}

impl<'a> Shaper<'a> {
    /// The blocks of anything but a list. Items that stand outside a list get one of their own.
    fn blocks(&mut self, list: List<'a>, switches: &[Node<'a>]) -> List<'a> {
        let blocks = self.blocks_and_items(list, switches);
        let Some(first) = blocks.iter().position(is_item) else {
            return blocks;
        };

        let (before, items) = blocks.split_at(first);
        let list = Block::List {
            kind: ListKind::Bullets,
            head: &[],
            body: items,
        };
        let list = list.into_node(items[0].span, self.arena);
        self.arena.alloc_slice_copy(&[before, &[list]].concat())
    }

    /// The blocks of `list`, with those after each `\item` put into it.
    fn blocks_and_items(&mut self, list: List<'a>, switches: &[Node<'a>]) -> List<'a> {
        let blocks = self.paragraphs(list, switches);
        let first = blocks.iter().position(is_item).unwrap_or(blocks.len());
        let (before, rest) = blocks.split_at(first);

        let mut shaped = before.to_vec();
        for item_and_body in rest.chunk_by(|_, next| !is_item(next)) {
            if let [marker, content @ ..] = item_and_body
                && let Some(mut item) = marker.block().copied()
                && let Block::Item { body, .. }
                | Block::Step { body, .. }
                | Block::BibliographyEntry { body, .. } = &mut item
            {
                *body = self.arena.alloc_slice_copy(content);
                shaped.push(item.into_node(marker.span, self.arena));
            }
        }
        self.arena.alloc_slice_copy(&shaped)
    }

    /// `list` with each run of visible text as a paragraph.
    fn paragraphs(&mut self, list: List<'a>, switches: &[Node<'a>]) -> Vec<Node<'a>> {
        let mut blocks = Vec::new();
        // The panels since the last paragraph ended, with the labels between them.
        let mut row = Vec::new();

        for flow in self.flows(list, switches, 0) {
            match flow {
                Flow::Block(node) if matches!(node.block(), Some(Block::Panel(_))) => {
                    row.push(node);
                    continue;
                }
                Flow::Run(run) if !row.is_empty() && !run.iter().any(ends_row) => {
                    row.extend(run.into_iter().filter(concerns_numbering));
                    continue;
                }
                _ => blocks.extend(self.row(std::mem::take(&mut row))),
            }

            match flow {
                Flow::Break => {}
                Flow::Block(node) => blocks.push(node),
                Flow::Run(run) if run.iter().any(is_visible) => {
                    let span = run[0].span.to(run[run.len() - 1].span);
                    let paragraph = Block::Paragraph(self.arena.alloc_slice_copy(&run));
                    blocks.push(paragraph.into_node(span, self.arena));
                }
                Flow::Run(run) => blocks.extend(run.into_iter().filter(concerns_numbering)),
            }
        }
        blocks.extend(self.row(row));
        blocks
    }

    /// The row of `panels`, if there are any.
    fn row(&self, panels: Vec<Node<'a>>) -> Option<Node<'a>> {
        let span = panels.first()?.span;
        Some(Block::Row(self.arena.alloc_slice_copy(&panels)).into_node(span, self.arena))
    }

    /// `list` as runs and blocks, within the switches `outer`.
    ///
    /// Each run starts with the switches in force, but for the first `inherited` of them: a run
    /// that is put back into its group has those before the group already.
    fn flows(&mut self, list: List<'a>, outer: &[Node<'a>], mut inherited: usize) -> Vec<Flow<'a>> {
        let mut flows = Vec::new();
        let mut switches = outer.to_vec();
        for &node in list {
            let own = &switches[inherited..];
            if let Some(container) = self.container(node, &switches) {
                flows.push(Flow::Block(container));
            } else if let Some(inner) = wrapped(&node).filter(|inner| has_blocks(inner)) {
                for flow in self.flows(inner, &switches, switches.len()) {
                    match flow {
                        Flow::Run(run) => extend_run(&mut flows, own, self.rewrapped(&run, node)),
                        Flow::Block(block) => {
                            flows.push(Flow::Block(markers::framed(block, node, self.arena)))
                        }
                        Flow::Break => flows.push(Flow::Break),
                    }
                }
            } else if is_display(&node) {
                flows.push(Flow::Block(self.display(node, &switches)));
            } else if node.role() == Some(Role::Break) {
                flows.push(Flow::Break);
            } else if is_block(&node) {
                flows.push(Flow::Block(self.node(node)));
            } else {
                extend_run(&mut flows, own, self.node(node));
            }

            if is_switch(&node) {
                switches.push(node);
                if switches.len() > MAX_SWITCHES {
                    switches.remove(0);
                    inherited = inherited.saturating_sub(1);
                }
            }
        }
        flows
    }

    /// The container that `node` is, if it is a group that starts with the marker of one.
    fn container(&mut self, node: Node<'a>, switches: &[Node<'a>]) -> Option<Node<'a>> {
        let Kind::Group(content) = node.kind else {
            return None;
        };
        // The colours that a marker names are defined just before it.
        let defines_color = |node: &&Node<'a>| node.meaning() == Some(&Meaning::DefineColor);
        let (marker, body) =
            content[content.iter().take_while(defines_color).count()..].split_first()?;
        let (Role::Container(kind), call) = (marker.role()?, marker.call()?) else {
            return None;
        };

        let head = self.list(call.argument(0));
        let (body, has_own_end) = match body {
            [before @ .., last] if last.role() == Some(Role::NoSquare) => (before, true),
            _ => (body, false),
        };
        let body = match kind {
            Container::List(_) | Container::Bibliography | Container::Steps => {
                self.blocks_and_items(body, switches)
            }
            // As in LaTeX, the alignment of the text around a panel does not reach into it.
            Container::Panel => {
                let is_kept = |switch: &Node<'a>| !matches!(switch.role(), Some(Role::Align(_)));
                self.blocks(
                    body,
                    &switches.iter().copied().filter(is_kept).collect::<Vec<_>>(),
                )
            }
            _ => self.blocks(body, switches),
        };

        let mut block = markers::container(kind, &call, head, body);
        if let Block::Proof { needs_square, .. } = &mut block {
            *needs_square = !has_own_end;
        }
        Some(block.into_node(node.span, self.arena))
    }

    /// The block of the displayed `formula`, with those `switches` that affect mathematics.
    fn display(&self, formula: Node<'a>, switches: &[Node<'a>]) -> Node<'a> {
        let affects_formulas = |switch: &&Node<'a>| {
            matches!(
                switch.meaning(),
                Some(Meaning::Setting | Meaning::ColorSwitch)
            )
        };
        let mut nodes: Vec<_> = switches.iter().filter(affects_formulas).copied().collect();
        nodes.push(formula);
        Block::Display(self.arena.alloc_slice_copy(&nodes)).into_node(formula.span, self.arena)
    }

    /// A run from within `wrapper`, in a copy of it.
    fn rewrapped(&self, run: &[Node<'a>], wrapper: Node<'a>) -> Node<'a> {
        let run: List<'a> = self.arena.alloc_slice_copy(run);
        let kind = match wrapper.call() {
            Some(call) => Kind::Call(self.arena.alloc(Call {
                arguments: self.arena.alloc([run]),
                ..call
            })),
            None => Kind::Group(run),
        };
        Node::new(kind, wrapper.span)
    }

    fn cell(&mut self, list: List<'a>) -> List<'a> {
        if !has_blocks(list) {
            return self.list(list);
        }

        // The rules above a row stay outside the paragraphs of its first cell.
        let is_above = |node: &&Node<'_>| {
            matches!(
                node.meaning(),
                Some(
                    Meaning::HorizontalRule { .. }
                        | Meaning::DefineColor
                        | Meaning::Document(Role::Table(_))
                )
            )
        };
        let (above, content) = list.split_at(list.iter().take_while(is_above).count());
        let blocks = self.blocks(content, &[]);
        self.arena.alloc_slice_copy(&[above, blocks].concat())
    }
}

/// Adds `node` to the run at the end of `flows`, or starts one with `switches`.
fn extend_run<'a>(flows: &mut Vec<Flow<'a>>, switches: &[Node<'a>], node: Node<'a>) {
    match flows.last_mut() {
        Some(Flow::Run(run)) => run.push(node),
        _ => flows.push(Flow::Run([switches, &[node]].concat())),
    }
}

/// Types the markers within a line, and finds the footnotes and cells, which hold blocks of their own.
impl<'a> Rewrite<'a> for Shaper<'a> {
    fn arena(&self) -> &'a Bump {
        self.arena
    }

    fn node(&mut self, node: Node<'a>) -> Node<'a> {
        let arena = self.arena;
        let node = markers::typed(node, arena).unwrap_or(node);
        match node.kind {
            Kind::Inline(Inline::Footnote(note)) => {
                let body = self.blocks(note.body, &[]);
                Inline::Footnote(Footnote { body, ..*note }).into_node(node.span, arena)
            }
            Kind::Table(table) if table.environment.is_text => {
                let row = |row: &Row<'a>| Row {
                    cells: arena
                        .alloc_slice_fill_iter(row.cells.iter().map(|cell| self.cell(cell))),
                    ..*row
                };
                let rows = arena.alloc_slice_fill_iter(table.rows.iter().map(row));
                Node::new(
                    Kind::Table(arena.alloc(Table { rows, ..*table })),
                    node.span,
                )
            }
            // Its fields have been seen to.
            Kind::Block(Block::Title(block)) => {
                let [title, date] = [block.title, block.date].map(|list| self.list(list));
                Block::Title(arena.alloc(TitleBlock {
                    title,
                    date,
                    ..**block
                }))
                .into_node(node.span, arena)
            }
            // Few formulas hold a marker. The numbering pass has to search them anyway, so it types those.
            Kind::Math(_) | Kind::Table(_) => node,
            _ => self.children(node),
        }
    }
}
