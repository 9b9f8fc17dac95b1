//! Converts the nodes of formulas and text to elements.

use mathc_ir::command::Meaning;
use mathc_ir::diagram::{Arrow, Diagram, End};
use mathc_ir::{Call, Kind, List, Node, Row, Scripts, Shape, Span, Suffix, Tree, Value};

use super::{Element, document};
use crate::RenderContext;

pub(crate) fn of_tree(tree: Tree<'_>, context: RenderContext<'_>) -> Element {
    let root = Builder {
        source_span: context.source_span,
        span: Span::default(),
    };
    let kind = match tree.shape {
        Shape::Block => "block",
        Shape::Display | Shape::Inline => "formula",
    };
    root.list(kind, tree.nodes)
}

/// Builds the elements of one node.
#[derive(Clone, Copy)]
pub(super) struct Builder<'s> {
    source_span: &'s dyn Fn(Span) -> Option<Span>,
    /// Where the node lies in the source.
    span: Span,
}

impl Builder<'_> {
    /// The builder for what is at `span`. What comes from another file lies where its parent does.
    fn at(self, span: Span) -> Self {
        let span = (self.source_span)(span).unwrap_or(self.span);
        Self { span, ..self }
    }

    pub fn leaf(self, kind: &'static str, text: &str) -> Element {
        self.parent(kind, text, [])
    }

    pub fn parent(
        self,
        kind: &'static str,
        text: &str,
        children: impl IntoIterator<Item = Element>,
    ) -> Element {
        // A node that a macro started has the span of that call, though it may hold much that follows.
        let children: Vec<_> = children.into_iter().collect();
        let span = children.iter().fold(self.span.range(), |span, child| {
            span.start.min(child.span.start)..span.end.max(child.span.end)
        });
        Element {
            kind,
            text: text.to_owned(),
            span,
            children,
        }
    }

    /// An element that holds `list`, and lies just where that does.
    pub fn list(self, kind: &'static str, list: List<'_>) -> Element {
        let start = list.first().map_or(self, |first| self.at(first.span));
        start.parent(kind, "", self.nodes(list))
    }

    pub fn nodes(self, list: List<'_>) -> Vec<Element> {
        list.iter()
            .map(|node| self.at(node.span).node(node))
            .collect()
    }

    /// What the numbering pass found something to show, if anything.
    pub fn resolved(self, content: Vec<Element>) -> Option<Element> {
        (!content.is_empty()).then(|| self.parent("resolved", "", content))
    }

    pub fn values(self, values: &[Value<'_>]) -> Vec<Element> {
        let given = values.iter().filter(|value| !value.spelling.is_empty());
        given
            .map(|value| self.leaf("value", value.spelling))
            .collect()
    }

    fn node(self, node: &Node<'_>) -> Element {
        match node.kind {
            Kind::Character(character) => self.leaf("character", &character.to_string()),
            Kind::Command(command) => self.leaf("command", document::public_name(command.name)),
            Kind::Call(call) => self.call(call),
            Kind::Group(list) => self.parent("group", "", self.nodes(list)),
            Kind::Scripts(scripts) => self.scripts(scripts),
            Kind::Fenced(fenced) => {
                let open = self.leaf("value", fenced.open.spelling);
                let close = self.leaf("value", fenced.close.spelling);
                self.parent(
                    "fenced",
                    "",
                    [open, self.list("argument", fenced.body), close],
                )
            }
            Kind::Table(table) => {
                let mut children = self.values(table.values);
                children.extend(table.rows.iter().map(|row| self.row(row)));
                self.parent("table", table.name.unwrap_or(""), children)
            }
            Kind::Diagram(diagram) => self.diagram(diagram),
            Kind::Math(math) => self.parent("math", math.open, self.nodes(math.body)),
            Kind::Block(block) => self.block(block),
            Kind::Inline(inline) => self.inline(inline),
            Kind::Text(text) => self.leaf("text", text),
            Kind::Blank => self.leaf("blank", ""),
            Kind::Verbatim(text) => self.leaf("verbatim", text),
            Kind::Error(text) => self.leaf("error", text),
            Kind::Chain(chain) => {
                let mut children = Vec::new();
                for link in chain.links {
                    let here = self.at(link.span);
                    children.extend(link.operator.map(|it| here.leaf("operator", it.sign)));
                    children.push(here.list("argument", link.operand));
                }
                self.parent("chain", "", children)
            }
            Kind::Word(word) => self.leaf("word", word.text),
            Kind::Parameter(index) => self.leaf("parameter", &(index + 1).to_string()),
        }
    }

    fn call(self, call: &Call<'_>) -> Element {
        let (name, mut children) = self.command_head(call);
        children.extend(call.optional.map(|list| self.list("optional", list)));
        children.extend(
            call.arguments
                .iter()
                .map(|list| self.list("argument", list)),
        );
        if is_resolved(call) {
            children.extend(self.resolved(self.nodes(call.body)));
        }
        self.parent("command", name, children)
    }

    fn scripts(self, scripts: &Scripts<'_>) -> Element {
        let mut children = self.nodes(scripts.base.as_slice());
        children.extend(scripts.suffixes().map(|suffix| match suffix {
            Suffix::Limits(command) => self.leaf("limits", command.name),
            Suffix::Sub(script) => self.at(script.mark).list("sub", script.list),
            Suffix::Sup(script) => self.at(script.mark).list("sup", script.list),
            Suffix::Primes(count, script) => Element {
                text: "'".repeat(count as usize),
                ..self.at(script.mark).list("sup", script.list)
            },
        }));
        self.parent("scripts", "", children)
    }

    fn cells(self, cells: &[List<'_>]) -> Vec<Element> {
        cells.iter().map(|cell| self.list("cell", cell)).collect()
    }

    fn row(self, row: &Row<'_>) -> Element {
        let mut children = self.cells(row.cells);
        if let Some(end) = row.end {
            children.extend(self.values(end.values));
        }
        children.extend(row.tag.and_then(|tag| self.resolved(self.nodes(tag))));
        self.parent("row", "", children)
    }

    fn diagram(self, diagram: &Diagram<'_>) -> Element {
        let row = |cells: &&[List<'_>]| self.parent("row", "", self.cells(cells));
        let arrows = diagram.arrows.iter().map(|it| self.at(it.span).arrow(it));
        self.parent("diagram", "", diagram.rows.iter().map(row).chain(arrows))
    }

    fn arrow(self, arrow: &Arrow<'_>) -> Element {
        let [from, to] = arrow.ends.map(|end| match end {
            End::Cell([column, row]) => format!("{}-{}", i64::from(row) + 1, i64::from(column) + 1),
            End::Label(arrow, _) => format!("arrow {}", arrow + 1),
        });
        let labels = arrow
            .labels
            .iter()
            .map(|label| self.list("argument", label.list));
        self.parent("arrow", &format!("{from} to {to}"), labels)
    }
}

/// Whether the body of `call` holds an answer of the numbering pass.
fn is_resolved(call: &Call<'_>) -> bool {
    match call.command.meaning {
        Meaning::Reference(_) | Meaning::Label | Meaning::Document(_) => !call.body.is_empty(),
        // A reference in the argument of `\textsuperscript` is resolved only within its definition.
        _ => holds_resolved(call.body),
    }
}

fn holds_resolved(list: List<'_>) -> bool {
    list.iter().any(|node| match node.kind {
        Kind::Call(call) if !call.body.is_empty() => is_resolved(call),
        _ => {
            let mut found = false;
            node.for_each_list(|inner| found = found || holds_resolved(inner));
            found
        }
    })
}
