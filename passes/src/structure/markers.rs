//! Reads the positional arguments of marker commands into the types of a document.

use bumpalo::Bump;
use mathc_ir::command::{Command, Container, Role};
use mathc_ir::document::{
    Block, FloatKind, Footnote, Heading, Image, IndexEntry, IndexLevel, Inline, TheoremStyle,
    TitleBlock,
};
use mathc_ir::{Call, Kind, List, Node};

/// The level and the rank of a heading that gives none: those of an article's section.
const SECTION: u32 = 2;
/// An entry of the index has a term and at most two subterms.
const INDEX_LEVELS: usize = 3;

/// `node` as a block or an inline part, if it is the marker of one. What it holds is left as it is.
#[inline] // Every node is asked, and few are markers.
pub(crate) fn typed<'a>(node: Node<'a>, arena: &'a Bump) -> Option<Node<'a>> {
    typed_marker(node.role()?, node, arena)
}

fn typed_marker<'a>(role: Role, node: Node<'a>, arena: &'a Bump) -> Option<Node<'a>> {
    let call = node.call()?;
    let block = |block: Block<'a>| Some(block.into_node(node.span, arena));
    let inline = |inline: Inline<'a>| Some(inline.into_node(node.span, arena));

    match role {
        Role::Container(kind) => block(container(kind, &call, call.argument(0), &[])),
        Role::Item => block(item(call.argument(0))),
        Role::Heading => block(Block::Heading(Heading {
            level: call.literal(0).integer().unwrap_or(SECTION),
            rank: call.literal(1).integer().unwrap_or(SECTION),
            numbering: call.argument(0),
            body: call.argument(1),
            anchor: None,
            page: None,
        })),
        Role::Title => block(Block::Title(TitleBlock {
            title: call.argument(0),
            authors: arena.alloc_slice_copy(&authors(call.argument(1))),
            date: call.argument(2),
        })),
        Role::Caption => block(Block::Caption {
            label: call.argument(0),
            body: call.argument(1),
        }),
        Role::Code => block(Block::Code(source(call.argument(0), arena))),
        Role::Picture => block(Block::Picture {
            source: source(call.argument(0), arena),
        }),
        Role::Contents => block(Block::Contents),
        Role::Index => block(Block::Index),

        Role::Footnote => inline(Inline::Footnote(Footnote {
            mark: call.argument(0),
            body: call.argument(1),
            anchor: None,
        })),
        Role::IndexEntry => inline(Inline::IndexEntry(index_entry(&call, arena))),
        Role::Image => inline(Inline::Image(Image {
            options: call.name(0),
            name: call.name(1),
            path: None,
        })),

        Role::Break
        | Role::Align(_)
        | Role::Counter
        | Role::Target
        | Role::LabelLink
        | Role::Citation
        | Role::BibliographyItem
        | Role::Table(_)
        | Role::Declaration(_) => None,
    }
}

/// The container that `marker` opens.
pub(super) fn container<'a>(
    kind: Container,
    marker: &Call<'a>,
    head: List<'a>,
    body: List<'a>,
) -> Block<'a> {
    match kind {
        Container::Division => Block::Division { head, body },
        Container::Quotation => Block::Quotation { head, body },
        Container::Abstract => Block::Abstract { head, body },
        Container::Theorem => Block::Theorem {
            style: TheoremStyle::named(marker.name(0)),
            head,
            body,
        },
        Container::Proof => Block::Proof { head, body },
        Container::Float => Block::Float {
            kind: FloatKind::named(marker.name(0)),
            head,
            body,
        },
        Container::List(kind) => Block::List { kind, head, body },
        Container::Bibliography => Block::Bibliography { head, body },
        Container::Slide => Block::Slide { title: head, body },
    }
}

/// An item that has no content yet.
fn item(label: List<'_>) -> Block<'_> {
    let cited = label
        .iter()
        .find(|node| node.role() == Some(Role::BibliographyItem));
    match cited.and_then(Node::call) {
        Some(cited) => Block::BibliographyEntry {
            key: cited.name(0),
            label,
            body: &[],
        },
        None => Block::Item { label, body: &[] },
    }
}

/// `list` cut at each `\mathc@and`.
pub(crate) fn authors(list: List<'_>) -> Vec<List<'_>> {
    if list.is_empty() {
        return Vec::new();
    }
    list.split(|node| node.kind == Kind::Command(Command::AND))
        .collect()
}

/// The text of a verbatim argument.
fn source<'a>(list: List<'a>, arena: &'a Bump) -> &'a str {
    let text_of = |node: &Node<'a>| match node.kind {
        Kind::Text(text) | Kind::Verbatim(text) | Kind::Error(text) => text,
        Kind::Command(command) => command.name,
        _ => "",
    };
    match list {
        [only] => text_of(only),
        _ => arena.alloc_str(&list.iter().map(text_of).collect::<String>()),
    }
}

fn index_entry<'a>(call: &Call<'a>, arena: &'a Bump) -> IndexEntry<'a> {
    let keys = call.name(0).split('!').take(INDEX_LEVELS);
    let levels: Vec<_> = keys
        .enumerate()
        .map(|(index, key)| IndexLevel {
            key,
            text: call.argument(index),
        })
        .collect();

    IndexEntry {
        levels: arena.alloc_slice_copy(&levels),
        see: call.argument(INDEX_LEVELS),
        anchor: None,
        section: "",
    }
}
