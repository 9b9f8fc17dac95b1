//! Numbers the lines of displays from 1, and resolves references to them.

use std::collections::HashMap;

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::command::{Columns, Environment, Meaning, Numbering};
use mathc_ir::{Call, Code, Diagnostic, Diagnostics, Kind, List, Node, Rewrite, Row, Span, Table};

/// The formula `list`, with a tag on each row that has a number, and with the text of each reference.
pub fn number_equations<'a>(list: List<'a>, arena: &'a Bump, diagnostics: &mut Diagnostics) -> List<'a> {
    if !concerns_numbers(list) {
        return list;
    }
    let mut numberer = Numberer { arena, diagnostics, count: 0, labels: HashMap::new() };
    let list = numberer.list(as_display(list, arena));
    Resolver { arena, diagnostics: numberer.diagnostics, labels: numberer.labels }.list(list)
}

fn concerns_numbers(list: List<'_>) -> bool {
    list.iter().any(|node| {
        let mut found = match node.kind {
            Kind::Table(table) => table.environment.numbering != Numbering::None,
            Kind::Call(call) => matches!(call.command.meaning, Meaning::Tag | Meaning::Reference { .. }),
            _ => false,
        };
        node.for_each_list(|inner| found = found || concerns_numbers(inner));
        found
    })
}

/// `list` as the one line of a display, if it has a `\tag` and is no display already.
fn as_display<'a>(list: List<'a>, arena: &'a Bump) -> List<'a> {
    let mut marks = Marks::default();
    marks.collect(list);
    let (Some(_), Some(span)) = (marks.tags.first(), list.iter().map(|node| node.span).reduce(Span::to))
    else {
        return list;
    };
    let rows = arena.alloc([Row { cells: arena.alloc([list]), end: None, tag: None }]);
    let table = arena.alloc(Table { name: None, environment: &Environment::LINES, values: &[], rows });
    arena.alloc([Node::new(Kind::Table(table), span)])
}

/// What a line says about its number.
#[derive(Default)]
struct Marks<'a> {
    tags: std::vec::Vec<(Call<'a>, Span)>,
    labels: std::vec::Vec<(&'a str, Span)>,
    is_unnumbered: bool,
}

impl<'a> Marks<'a> {
    fn collect(&mut self, list: List<'a>) {
        for node in list {
            match (node.call(), node.meaning()) {
                (Some(call), Some(Meaning::Tag)) => self.tags.push((call, node.span)),
                (Some(call), Some(Meaning::Label)) => {
                    self.labels.extend(call.literal(0).name().map(|name| (name, node.span)))
                }
                (_, Some(Meaning::NoTag)) => self.is_unnumbered = true,
                _ if matches!(node.kind, Kind::Table(table) if table.environment.is_display) => {}
                _ => node.for_each_list(|inner| self.collect(inner)),
            }
        }
    }
}

/// For each label, where it stands and the text of its number.
type Labels<'a> = HashMap<&'a str, (Span, List<'a>)>;

struct Numberer<'d, 'a> {
    arena: &'a Bump,
    diagnostics: &'d mut Diagnostics,
    count: usize,
    labels: Labels<'a>,
}

impl<'a> Rewrite<'a> for Numberer<'_, 'a> {
    fn arena(&self) -> &'a Bump {
        self.arena
    }

    fn node(&mut self, node: Node<'a>) -> Node<'a> {
        let node = self.children(node);
        let Kind::Table(
            table @ Table { environment: Environment { is_display: true, numbering, columns, .. }, .. },
        ) = node.kind
        else {
            return node;
        };
        let rows = self.arena.alloc_slice_copy(table.rows);
        // After a final `\\` there is no row to number.
        let filled = rows.len() - usize::from(matches!(rows, [_, .., Row { cells: [[]], .. }]));
        let is_one_equation = *numbering == Numbering::Once || *columns == Columns::Staggered;
        for equation in rows[..filled].chunks_mut(if is_one_equation { filled.max(1) } else { 1 }) {
            let mut marks = Marks::default();
            equation.iter().flat_map(|row| row.cells).for_each(|cell| marks.collect(cell));
            if let Some(last) = equation.last_mut() {
                last.tag = self.tag(&marks, *numbering != Numbering::None, node.span);
            }
        }
        Node::new(Kind::Table(self.arena.alloc(Table { rows, ..*table })), node.span)
    }
}

impl<'a> Numberer<'_, 'a> {
    /// The tag of an equation. Records its labels.
    fn tag(&mut self, marks: &Marks<'a>, is_numbered: bool, span: Span) -> Option<List<'a>> {
        if let [(_, first), (_, second), ..] = marks.tags[..] {
            self.diagnostics.push(
                Diagnostic::error(Code::Misplaced, second, "this equation has two tags")
                    .related(first, "the first"),
            );
        }
        let (number, is_bare) = match marks.tags.first() {
            Some((call, _)) => (call.argument(0), call.is_starred()),
            None if is_numbered && !marks.is_unnumbered => {
                self.count += 1;
                let digits = bumpalo::format!(in self.arena, "{}", self.count).into_bump_str();
                (&self.arena.alloc([Node::new(Kind::Text(digits), span)])[..], false)
            }
            None => return None,
        };
        for &(name, at) in &marks.labels {
            if let Some((first, _)) = self.labels.insert(name, (at, number)) {
                let warning =
                    Diagnostic::warning(Code::RepeatedLabel, at, format!("the label `{name}` is used twice"));
                self.diagnostics.push(warning.related(first, "first used here"));
            }
        }
        Some(if is_bare { number } else { parenthesize(number, span, self.arena) })
    }
}

fn parenthesize<'a>(list: List<'a>, span: Span, arena: &'a Bump) -> List<'a> {
    let [open, close] = ["(", ")"].map(|text| Node::new(Kind::Text(text), span));
    Vec::from_iter_in([open].into_iter().chain(list.iter().copied()).chain([close]), arena).into_bump_slice()
}

struct Resolver<'d, 'a> {
    arena: &'a Bump,
    diagnostics: &'d mut Diagnostics,
    labels: Labels<'a>,
}

impl<'a> Rewrite<'a> for Resolver<'_, 'a> {
    fn arena(&self) -> &'a Bump {
        self.arena
    }

    fn node(&mut self, node: Node<'a>) -> Node<'a> {
        let (Some(call), Some(&Meaning::Reference { parenthesized })) = (node.call(), node.meaning()) else {
            return self.children(node);
        };
        let name = call.literal(0).name().unwrap_or_default();
        let number = self.labels.get(name).map(|&(_, number)| number).unwrap_or_else(|| {
            let warning = Diagnostic::warning(
                Code::UndefinedLabel,
                node.span,
                format!("no equation has the label `{name}`"),
            );
            self.diagnostics.push(warning.label("shown as `??`"));
            self.arena.alloc([Node::new(Kind::Text("??"), node.span)])
        });
        let body = if parenthesized { parenthesize(number, node.span, self.arena) } else { number };
        Node::new(Kind::Call(self.arena.alloc(Call { body, ..call })), node.span)
    }
}
