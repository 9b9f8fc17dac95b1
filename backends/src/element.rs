//! The tree in a uniform shape: what `--emit` prints, and what a backend outside this crate reads.

use std::ops::Range;

use mathc_ir::diagram::{Arrow, End};
use mathc_ir::{Kind, List, Node, Shape, Span, Suffix, Tree, Value};
use pretty::{Arena, DocAllocator, DocBuilder};

use crate::{Backend, Input};

/// A node of the tree. The manual's page on the library lists the kinds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Element {
    /// What it is, such as `character`, `command` or `scripts`. Later releases may add kinds.
    pub kind: &'static str,
    /// Its character, name or text. Empty for a kind that has none.
    pub text: String,
    /// The bytes it came from, counted from the start of the formula or block.
    pub span: Range<usize>,
    /// Its parts, in the order they were written.
    pub children: Vec<Element>,
}

impl Element {
    fn new(
        kind: &'static str,
        text: &str,
        span: Span,
        children: impl IntoIterator<Item = Self>,
    ) -> Self {
        Self {
            kind,
            text: text.to_owned(),
            span: span.range(),
            children: children.into_iter().collect(),
        }
    }

    pub(crate) fn of_tree(tree: Tree<'_>) -> Self {
        Self::of_list(
            if tree.shape == Shape::Block {
                "block"
            } else {
                "formula"
            },
            tree.nodes,
            Span::default(),
        )
    }

    /// An element that holds `list`. If that is empty, it lies at `fallback`.
    fn of_list(kind: &'static str, list: List<'_>, fallback: Span) -> Self {
        let span = list
            .iter()
            .map(|node| node.span)
            .reduce(Span::to)
            .unwrap_or(fallback);
        Self::new(kind, "", span, list.iter().map(Self::of_node))
    }

    fn of_node(&Node { kind, span }: &Node<'_>) -> Self {
        let leaf = |kind, text: &str| Self::new(kind, text, span, []);
        let parent = |kind, text: &str, list: List<'_>| {
            Self::new(kind, text, span, list.iter().map(Self::of_node))
        };
        let values = |values: &[Value<'_>]| -> Vec<_> {
            values
                .iter()
                .filter(|value| !value.spelling.is_empty())
                .map(|value| leaf("value", value.spelling))
                .collect()
        };
        match kind {
            Kind::Character(character) => leaf("character", &character.to_string()),
            Kind::Command(command) => leaf("command", command.name),
            Kind::Call(call) => {
                let optional = call
                    .optional
                    .map(|list| Self::of_list("optional", list, span));
                let arguments = call
                    .arguments
                    .iter()
                    .map(|list| Self::of_list("argument", list, span));
                Self::new(
                    "command",
                    call.command.name,
                    span,
                    values(call.values)
                        .into_iter()
                        .chain(optional)
                        .chain(arguments),
                )
            }
            Kind::Group(list) => parent("group", "", list),
            Kind::Scripts(scripts) => {
                let suffixes = scripts.suffixes().map(|suffix| match suffix {
                    Suffix::Limits(command) => leaf("limits", command.name),
                    Suffix::Sub(script) => Self::of_list("sub", script.list, script.mark),
                    Suffix::Sup(script) => Self::of_list("sup", script.list, script.mark),
                    Suffix::Primes(count, script) => Self {
                        text: "'".repeat(count as usize),
                        ..Self::of_list("sup", script.list, script.mark)
                    },
                });
                Self::new(
                    "scripts",
                    "",
                    span,
                    scripts.base.iter().map(Self::of_node).chain(suffixes),
                )
            }
            Kind::Fenced(fenced) => {
                let body = Self::of_list("argument", fenced.body, span);
                Self::new(
                    "fenced",
                    "",
                    span,
                    [
                        leaf("value", fenced.open.spelling),
                        body,
                        leaf("value", fenced.close.spelling),
                    ],
                )
            }
            Kind::Table(table) => {
                let rows = table.rows.iter().map(|row| {
                    let cells = row
                        .cells
                        .iter()
                        .map(|cell| Self::of_list("cell", cell, span));
                    Self::new(
                        "row",
                        "",
                        span,
                        cells.chain(values(row.end.map_or(&[], |end| end.values))),
                    )
                });
                Self::new(
                    "table",
                    table.name.unwrap_or_default(),
                    span,
                    values(table.values).into_iter().chain(rows),
                )
            }
            Kind::Math(math) => parent("math", math.open, math.body),
            Kind::Text(text) => leaf("text", text),
            Kind::Blank => leaf("blank", ""),
            Kind::Verbatim(text) => leaf("verbatim", text),
            Kind::Error(text) => leaf("error", text),
            Kind::Chain(chain) => {
                let parts = chain.links.iter().flat_map(|link| {
                    let operator = link
                        .operator
                        .map(|operator| Self::new("operator", operator.sign, link.span, []));
                    operator
                        .into_iter()
                        .chain([Self::of_list("argument", link.operand, link.span)])
                });
                Self::new("chain", "", span, parts)
            }
            Kind::Diagram(diagram) => {
                let row = |cells: &&[List<'_>]| {
                    Self::new(
                        "row",
                        "",
                        span,
                        cells.iter().map(|cell| Self::of_list("cell", cell, span)),
                    )
                };
                let arrow = |arrow: &Arrow<'_>| {
                    let [from, to] = arrow.ends.map(|end| match end {
                        End::Cell([column, row]) => {
                            format!("{}-{}", i64::from(row) + 1, i64::from(column) + 1)
                        }
                        End::Label(arrow, _) => format!("arrow {}", arrow + 1),
                    });
                    Self::new(
                        "arrow",
                        &format!("{from} to {to}"),
                        arrow.span,
                        arrow
                            .labels
                            .iter()
                            .map(|label| Self::of_list("argument", label.list, arrow.span)),
                    )
                };
                Self::new(
                    "diagram",
                    "",
                    span,
                    diagram
                        .rows
                        .iter()
                        .map(row)
                        .chain(diagram.arrows.iter().map(arrow)),
                )
            }
            Kind::Word(word) => leaf("word", word.text),
            Kind::Parameter(index) => leaf("parameter", &(index + 1).to_string()),
        }
    }

    fn to_doc<'d>(&'d self, docs: &'d Arena<'d>) -> DocBuilder<'d, Arena<'d>> {
        let head = match (self.kind, self.text.as_str()) {
            ("character", text) => return docs.text(format!("'{text}'")),
            ("command", name) if self.children.is_empty() => return docs.text(name),
            ("command", name) => name.to_owned(),
            (kind, "") => kind.to_owned(),
            (kind, text) => {
                format!(
                    "{kind} \"{}\"",
                    text.replace('"', "\\\"")
                        .replace('\n', "\\n")
                        .replace('\r', "\\r")
                )
            }
        };
        let children = docs.concat(
            self.children
                .iter()
                .map(|child| docs.line() + child.to_doc(docs)),
        );
        (docs.text(head) + children.nest(2)).parens().group()
    }
}

/// The backend that prints the tree itself, as nested lists.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dump;

impl Backend for Dump {
    fn write(&self, input: &Input<'_>) -> String {
        let (tree, docs) = (input.tree(), Arena::new());
        let end = if input.tree.shape == Shape::Block {
            "\n"
        } else {
            ""
        };
        format!("{}{end}", tree.to_doc(&docs).pretty(100))
    }

    fn writes_documents(&self) -> bool {
        true
    }
}
