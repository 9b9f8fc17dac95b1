//! The numbers and tags of the lines of a display.

use bumpalo::Bump;
use mathc_ir::command::{Columns, Declaration, Environment, Meaning, Numbering, QED_SIGN, Role};
use mathc_ir::document::Inline;
use mathc_ir::{Call, Code, Diagnostic, Kind, List, Node, Rewrite, Row, Span, Table};

use super::copies::Replace;
use super::event::{Event, Piece};
use super::plain;
use super::walk::Walker;

/// What the marker `\mathc@equationnumber` means.
const NUMBER: Meaning = Meaning::Document(Role::Declaration(Declaration::EquationNumber));

const TAG_FORM: Meaning = Meaning::Document(Role::Declaration(Declaration::TagForm));

/// `list` as the one line of a display, if it has a `\tag` and is no display already.
pub(super) fn as_display<'a>(list: List<'a>, arena: &'a Bump) -> List<'a> {
    let mut marks = Marks::default();
    marks.collect(list);
    let (Some(_), Some(span)) = (
        marks.tags.first(),
        list.iter().map(|node| node.span).reduce(Span::to),
    ) else {
        return list;
    };
    let rows = arena.alloc([Row {
        cells: arena.alloc([list]),
        end: None,
        tag: None,
    }]);
    let table = arena.alloc(Table {
        name: None,
        environment: &Environment::LINES,
        values: &[],
        rows,
    });
    arena.alloc([Node::new(Kind::Table(table), span)])
}

fn is_qed_sign(node: &Node<'_>) -> bool {
    matches!(node.kind, Kind::Call(call) if call.command.name == QED_SIGN)
}

/// What a line says about its number.
#[derive(Default)]
struct Marks<'a> {
    tags: Vec<(Call<'a>, Span)>,
    labels: Vec<(&'a str, Span)>,
    /// The number that a document gives it.
    number: Option<List<'a>>,
    is_unnumbered: bool,
    /// What stands around its number, if not parentheses.
    brackets: Option<[List<'a>; 2]>,
    qed_sign: Option<Node<'a>>,
    /// Whether it has stepped a counter by itself, to which its later labels then refer.
    has_own_target: bool,
}

impl<'a> Marks<'a> {
    fn collect(&mut self, list: List<'a>) {
        for node in list {
            match (node.kind, node.call(), node.meaning()) {
                (.., Some(Meaning::Document(Role::Target))) => self.has_own_target = true,
                (.., Some(Meaning::Label)) if self.has_own_target => {}
                (_, Some(call), Some(Meaning::Tag)) => self.tags.push((call, node.span)),
                (_, Some(call), Some(Meaning::Label)) => self
                    .labels
                    .extend(call.literal(0).name().map(|name| (name, node.span))),
                (_, Some(call), Some(&NUMBER)) => self.number = Some(call.argument(0)),
                _ if is_qed_sign(node) => self.qed_sign = Some(*node),
                (_, Some(call), Some(&TAG_FORM)) => {
                    self.brackets = Some([call.argument(0), call.argument(1)])
                }
                (.., Some(Meaning::NoTag)) => self.is_unnumbered = true,
                // These have lines of their own.
                (Kind::Inline(Inline::Footnote(_)), ..) => {}
                (Kind::Table(table), ..) if table.environment.is_display => {}
                _ => node.for_each_list(|inner| self.collect(inner)),
            }
        }
    }
}

impl<'a> Walker<'_, 'a> {
    pub(super) fn display(&mut self, node: Node<'a>) -> Node<'a> {
        let Kind::Table(table) = node.kind else {
            return node;
        };
        let Environment {
            numbering, columns, ..
        } = *table.environment;
        let rows = self.arena.alloc_slice_copy(table.rows);
        let is_one_equation = numbering == Numbering::Once || columns == Columns::Staggered;
        let rows_per_equation = if is_one_equation {
            rows.len().max(1)
        } else {
            1
        };
        let outer = std::mem::replace(&mut self.in_display, true);

        // As in amsmath, the label of a line without a number goes to the next that has one.
        let mut labels = Vec::new();
        for equation in rows.chunks_mut(rows_per_equation) {
            let mut marks = Marks::default();
            self.in_display = true;
            for row in equation.iter_mut() {
                row.cells = self.lists(row.cells);
                row.cells.iter().for_each(|cell| marks.collect(cell));
                row.cells = self.without_number(row.cells);
                if marks.qed_sign.is_some() {
                    row.cells = self.without_qed_sign(row.cells);
                }
            }
            labels.append(&mut marks.labels);
            if let Some(last) = equation.last_mut() {
                last.tag = self.tag(&marks, numbering != Numbering::None, node.span);
                last.tag = last
                    .tag
                    .map(|tag| self.with_labels(tag, std::mem::take(&mut labels)));

                // The sign that ends a proof stands at the margin, after any number.
                if let Some(sign) = marks.qed_sign {
                    last.tag = Some(
                        self.arena
                            .alloc_slice_copy(&[last.tag.unwrap_or(&[]), &[sign]].concat()),
                    );
                }
            }
        }

        // Labels that no number follows stay at the end of the last line.
        if !labels.is_empty()
            && let Some(row) = rows.last_mut()
            && let [before @ .., last] = row.cells
        {
            if numbering != Numbering::None {
                self.ask(Event::Unnumbered, node.span);
            }
            let last = self.with_labels(last, labels);
            row.cells = self.arena.alloc_slice_copy(&[before, &[last]].concat());
        }

        self.in_display = outer;
        Node::new(
            Kind::Table(self.arena.alloc(Table { rows, ..*table })),
            node.span,
        )
    }

    /// `cells` without the marker of a number at their end.
    fn without_number(&self, cells: &'a [List<'a>]) -> &'a [List<'a>] {
        match cells {
            [before @ .., [content @ .., last]] if last.meaning() == Some(&NUMBER) => {
                self.arena.alloc_slice_copy(&[before, &[content]].concat())
            }
            _ => cells,
        }
    }

    fn without_qed_sign(&self, cells: &[List<'a>]) -> &'a [List<'a>] {
        let replace = |node: &Node<'a>| is_qed_sign(node).then_some(Kind::Group(&[]));
        Replace {
            arena: self.arena,
            replace,
        }
        .lists(cells)
    }

    /// `list` with the anchors of `labels` after it.
    fn with_labels(&mut self, list: List<'a>, labels: Vec<(&str, Span)>) -> List<'a> {
        let anchors: Vec<_> = labels
            .into_iter()
            .flat_map(|(name, span)| self.ask(Event::Label(name.to_owned()), span).nodes(&[]))
            .copied()
            .collect();
        self.arena.alloc_slice_copy(&[list, &anchors].concat())
    }

    /// The tag of an equation, if it has one.
    fn tag(&mut self, marks: &Marks<'a>, is_numbered: bool, span: Span) -> Option<List<'a>> {
        if let [(_, first), (_, second), ..] = marks.tags[..] {
            self.diagnostics.push(
                Diagnostic::error(Code::Misplaced, second, "this equation has two tags")
                    .related(first, "the first"),
            );
        }
        let (number, text, is_bare) = match marks.tags.first() {
            Some((call, _)) => (
                call.argument(0),
                plain::pattern(call.argument(0)),
                call.is_starred(),
            ),
            None if is_numbered && !marks.is_unnumbered => {
                let text = match marks.number {
                    Some(number) => plain::pattern(number),
                    None => {
                        self.equations += 1;
                        vec![Piece::Text(self.equations.to_string())]
                    }
                };
                let number = self
                    .ask(Event::EquationNumber(text.clone()), span)
                    .nodes(&[]);
                (number, text, number.is_empty())
            }
            None => return None,
        };

        let target = Event::Target {
            kind: "equation".into(),
            text,
            in_heading: false,
        };
        let anchor = self.ask(target, span).nodes(&[]);

        let parentheses =
            ["(", ")"].map(|text| &self.arena.alloc([Node::new(Kind::Text(text), span)])[..]);
        let [open, close] = if is_bare {
            [&[][..]; 2]
        } else {
            marks.brackets.unwrap_or(parentheses)
        };
        Some(
            self.arena
                .alloc_slice_copy(&[open, number, close, anchor].concat()),
        )
    }
}
