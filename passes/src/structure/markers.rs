//! Reads the positional arguments of marker commands into the types of a document.

use bumpalo::Bump;
use mathc_ir::command::{Container, Meaning, Role};
use mathc_ir::document::{
    Block, Code, FloatKind, Footnote, Frame, Heading, Image, IndexEntry, IndexLevel, Inline,
    LineNumbers, Panel, RangeEnd, Sides, Sizing, TheoremStyle, Wrap, source_of,
};
use mathc_ir::{Call, CellPosition, Color, List, Node};

use crate::front_matter::title_block;

/// The level and the rank of a heading that gives none: those of an article's section.
const SECTION: u32 = 2;
/// A line of an algorithm is indented by at most this many levels.
const MAX_STEP_DEPTH: u32 = 16;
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
        Role::Step => block(Block::Step {
            depth: call.literal(0).integer().unwrap_or(0).min(MAX_STEP_DEPTH),
            has_rules: call.literal(1).integer() == Some(1),
            number: call.argument(0),
            body: &[],
        }),
        Role::Title => {
            // A footnote within a field is a part of the title block.
            let fields = super::typed_throughout(call.argument(1), arena);
            let title = title_block(call.argument(0), fields, call.argument(2), arena);
            block(Block::Title(arena.alloc(title)))
        }
        Role::Caption => block(Block::Caption {
            label: call.argument(0),
            body: call.argument(1),
        }),
        Role::Code => block(Block::Code(code(&call))),
        Role::Picture => block(Block::Picture {
            source: arena.alloc_str(
                &call
                    .argument(0)
                    .iter()
                    .filter_map(source_of)
                    .collect::<String>(),
            ),
        }),
        Role::Contents => block(Block::Contents {
            title: call.argument(0),
        }),
        Role::Index if call.values.is_empty() => block(Block::Index),
        Role::Index => block(Block::Gathered(call.name(0))),

        Role::Footnote { shows_mark } => inline(Inline::Footnote(Footnote {
            mark: call.argument(0),
            shows_mark,
            body: call.argument(1),
            anchor: None,
        })),
        Role::IndexEntry => inline(Inline::IndexEntry(index_entry(&call, arena))),
        Role::ListEntry => inline(Inline::IndexEntry(list_entry(&call, arena))),
        Role::Image => inline(Inline::Image(image(&call, arena))),

        Role::Break
        | Role::Align(_)
        | Role::NoSquare
        | Role::Language { .. }
        | Role::NoteMark
        | Role::CleverReference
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
        Container::Proof => Block::Proof {
            head,
            body,
            needs_square: true,
        },
        Container::Frame => Block::Frame(frame(marker, head, body)),
        Container::Panel => Block::Panel(Panel {
            level: match marker.name(0) {
                "t" => CellPosition::Top,
                "b" => CellPosition::Bottom,
                _ => CellPosition::Middle,
            },
            share: share(marker.name(1)),
            body,
        }),
        Container::Steps => Block::Steps(body),
        Container::Float | Container::WrappedFloat => Block::Float {
            kind: FloatKind::named(marker.name(0)),
            wrap: (kind == Container::WrappedFloat).then(|| Wrap {
                is_left: marker.name(1) == "l",
                share: share(marker.name(2)),
            }),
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

/// A share of the line's width, from 0 to 1.
fn share(text: &str) -> f64 {
    let number = text
        .trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite());
    number.map_or(1.0, |number| number.clamp(0.0, 1.0))
}

/// Black rules and a white fill stand for the colours of the text and the page, which the backends choose.
fn frame<'a>(marker: &Call<'a>, title: List<'a>, body: List<'a>) -> Frame<'a> {
    Frame {
        sides: match marker.name(0) {
            "left" => Sides::Left,
            "horizontal" => Sides::Horizontal,
            "none" => Sides::None,
            _ => Sides::All,
        },
        rule: marker
            .literal(1)
            .color()
            .filter(|&color| color != Color::BLACK),
        fill: marker
            .literal(2)
            .color()
            .filter(|&color| color != Color::WHITE),
        title,
        body,
    }
}

/// `block` with the frame of `wrapper`, if that is `\fbox` or its kin round a panel.
pub(super) fn framed<'a>(block: Node<'a>, wrapper: Node<'a>, arena: &'a Bump) -> Node<'a> {
    let (Some(&Block::Panel(panel)), Some(call), Some(Meaning::Framed)) =
        (block.block(), wrapper.call(), wrapper.meaning())
    else {
        return block;
    };

    // `\fbox` has no colour, `\colorbox` that of the fill, and `\fcolorbox` that of the rule before it.
    let color = |index| call.literal(index).color();
    let (sides, rule, fill) = match call.values.len() {
        0 => (Sides::All, None, None),
        1 => (Sides::None, None, color(0)),
        _ => (Sides::All, color(0), color(1)),
    };
    let frame = Block::Frame(Frame {
        sides,
        rule: rule.filter(|&color| color != Color::BLACK),
        fill: fill.filter(|&color| color != Color::WHITE),
        title: &[],
        body: panel.body,
    });
    let body = arena.alloc([frame.into_node(wrapper.span, arena)]);
    Block::Panel(Panel { body, ..panel }).into_node(block.span, arena)
}

fn code<'a>(marker: &Call<'a>) -> Code<'a> {
    let number = |index| marker.name(index).trim().parse().ok();
    Code {
        language: marker.name(0),
        numbers: number(1)
            .zip(number(2))
            .map(|(first, step)| LineNumbers { first, step }),
        body: marker.argument(0),
    }
}

fn image<'a>(marker: &Call<'a>, arena: &'a Bump) -> Image<'a> {
    let sizing: Vec<_> = marker
        .name(2)
        .split(',')
        .filter_map(Sizing::parse)
        .collect();
    Image {
        options: marker.name(0),
        name: marker.name(1),
        sizing: arena.alloc_slice_copy(&sizing),
        path: None,
        natural_size: None,
    }
}

fn list_entry<'a>(marker: &Call<'a>, arena: &'a Bump) -> IndexEntry<'a> {
    let label = IndexLevel {
        key: marker.name(1),
        text: marker.argument(0),
    };
    IndexEntry {
        list: Some(marker.name(0)),
        levels: arena.alloc([label]),
        see: &[],
        text: marker.argument(1),
        range: None,
        anchor: None,
        section: "",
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

    let [see, text] = match call.name(1) {
        "see" => [call.argument(INDEX_LEVELS), &[]],
        _ => [&[], call.argument(INDEX_LEVELS)],
    };
    IndexEntry {
        list: None,
        levels: arena.alloc_slice_copy(&levels),
        see,
        text,
        range: match call.name(1) {
            "(" => Some(RangeEnd::First),
            ")" => Some(RangeEnd::Last),
            _ => None,
        },
        anchor: None,
        section: "",
    }
}
