//! The one walk that both lists a block's events and fills in their answers, so that the two agree.

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use mathc_ir::command::{Command, Container, Declaration, Meaning, Numbering, Role};
use mathc_ir::{Call, Diagnostics, Kind, List, Literal, Node, Rewrite, Site, Span, Value};

use super::event::{Answer, Event, LocatedEvent, Part, Pattern, Piece};
use super::plain;

pub(super) fn concerns_numbers(list: List<'_>) -> bool {
    list.iter().filter(|node| !node.is_leaf()).any(|node| {
        let mut found = match node.kind {
            Kind::Table(table) => table.environment.numbering != Numbering::None,
            Kind::Call(call) => matches!(
                call.command.meaning,
                Meaning::Tag | Meaning::Label | Meaning::Reference(_) | Meaning::Document(_)
            ),
            _ => false,
        };
        node.for_each_list(|inner| found = found || concerns_numbers(inner));
        found
    })
}

pub(super) struct Walker<'w, 'a> {
    pub arena: &'a Bump,
    pub diagnostics: &'w mut Diagnostics,
    /// The events so far, if there are no answers yet.
    pub events: Vec<LocatedEvent>,
    answers: Option<&'w [Answer]>,
    pub equation_number: Pattern,
    /// Within a display, whose lines see to their labels.
    pub in_display: bool,
    in_heading: bool,
}

impl<'w, 'a> Walker<'w, 'a> {
    pub fn new(
        answers: Option<&'w [Answer]>,
        arena: &'a Bump,
        diagnostics: &'w mut Diagnostics,
    ) -> Self {
        let equation_number = vec![Piece::Counter {
            style: "arabic".into(),
            name: "equation".into(),
        }];
        Self {
            arena,
            diagnostics,
            events: Vec::new(),
            answers,
            equation_number,
            in_display: false,
            in_heading: false,
        }
    }

    pub fn run(&mut self, list: List<'a>) -> List<'a> {
        self.list(list)
    }

    /// Tells of `event`, and gives its answer as nodes.
    pub fn ask(&mut self, event: Event, span: Span, arguments: &[List<'a>]) -> List<'a> {
        let Some(answers) = &mut self.answers else {
            self.events.push(LocatedEvent {
                event,
                site: Site::Here,
                span,
            });
            return &[];
        };
        let (answer, arena) = (
            answers.split_off_first().map_or(&[][..], Vec::as_slice),
            self.arena,
        );
        let text = |text: &str| Node::new(Kind::Text(arena.alloc_str(text)), span);
        let call = |command: &'static Command, name: &str, arguments| {
            let name = arena.alloc_str(name);
            let values = &arena.alloc([Value {
                spelling: name,
                literal: Literal::Name(name),
            }])[..];
            Node::new(
                Kind::Call(arena.alloc(Call {
                    values,
                    arguments,
                    ..Call::new(command)
                })),
                span,
            )
        };
        let argument = |index: usize| arguments.get(index).copied().unwrap_or_default();
        let mut nodes = ArenaVec::new_in(arena);
        for part in answer {
            match part {
                Part::Text(shown) => nodes.push(text(shown)),
                Part::Argument(index) => nodes.extend_from_slice(argument(*index)),
                Part::Anchor(name) => nodes.push(call(Role::Anchor.command(), name, &[])),
                Part::Page(name) => nodes.push(call(Role::Page.command(), name, &[])),
                Part::Link(shown, address) => {
                    let shown = shown
                        .as_deref()
                        .map_or(argument(0), |shown| arena.alloc([text(shown)]));
                    nodes.extend(
                        Command::in_text(r"\href")
                            .map(|link| call(link, address, arena.alloc([shown]))),
                    );
                }
            }
        }
        nodes.into_bump_slice()
    }

    /// Calls `walk` within a group.
    pub fn enclosed<T>(&mut self, span: Span, walk: impl FnOnce(&mut Self) -> T) -> T {
        self.ask(Event::Enter, span, &[]);
        let result = walk(self);
        self.ask(Event::Leave, span, &[]);
        result
    }

    /// The event of a call whose arguments have no events before it.
    fn event(&mut self, call: &Call<'a>) -> Option<Event> {
        let name = |index| call.literal(index).name().unwrap_or_default().to_owned();
        let text = |index| plain::text(call.argument(index));
        Some(match call.command.meaning {
            Meaning::Label if !self.in_display => Event::Label(name(0)),
            Meaning::Reference(style) => Event::Reference(
                style,
                [name(1), name(2)]
                    .join(",")
                    .trim_end_matches(',')
                    .to_owned(),
            ),
            Meaning::Document(role) => match role {
                Role::Declaration(Declaration::EquationNumber) => {
                    self.equation_number = plain::pattern(call.argument(0));
                    return None;
                }
                Role::Declaration(Declaration::Enter) => Event::Enter,
                Role::Declaration(Declaration::Leave) => Event::Leave,
                Role::Declaration(declaration) => Event::Declare(
                    declaration,
                    [name(0), name(1)],
                    plain::pattern(call.argument(0)),
                ),
                Role::Counter => Event::Show(vec![Piece::Counter {
                    style: name(0),
                    name: name(1),
                }]),
                Role::Target => Event::Target {
                    kind: name(0),
                    text: plain::pattern(call.argument(0)),
                    in_heading: self.in_heading,
                },
                Role::Heading => Event::Heading {
                    level: call.literal(0).integer().unwrap_or(0),
                    title: text(1),
                },
                Role::Title => Event::Title(text(0)),
                Role::Footnote => Event::Anchor("note"),
                Role::IndexEntry => Event::IndexEntry,
                Role::Image => Event::Image(name(1)),
                Role::BibliographyItem => Event::Item {
                    key: name(0),
                    label: text(0),
                    author: text(1),
                    year: text(2),
                },
                Role::LabelLink => Event::LabelLink(name(0)),
                Role::Citation => Event::Citation {
                    form: name(0),
                    keys: name(1),
                    has_notes: [0, 1].map(|index| !call.argument(index).is_empty()),
                },
                _ => return None,
            },
            _ => return None,
        })
    }

    fn call(&mut self, node: Node<'a>, call: &Call<'a>) -> Node<'a> {
        let (role, span) = (node.role(), node.span);
        let walked = |this: &mut Self| this.children(node).call().unwrap_or(*call);
        let Some(event) = self.event(call) else {
            return match role {
                Some(Role::Declaration(_)) => node,
                Some(Role::Container(kind)) if kind != Container::Item => {
                    self.enclosed(span, |this| this.children(node))
                }
                // What is drawn is the definition, so its arguments are filled in there.
                _ if matches!(
                    call.command.meaning,
                    Meaning::Defined(_) | Meaning::Barred(..)
                ) =>
                {
                    Node::new(
                        Kind::Call(self.arena.alloc(Call {
                            body: self.list(call.body),
                            ..*call
                        })),
                        span,
                    )
                }
                _ => self.children(node),
            };
        };
        let call = match role {
            Some(Role::Citation | Role::LabelLink) => {
                let call = walked(self);
                Call {
                    body: self.ask(event, span, call.arguments),
                    ..call
                }
            }
            Some(Role::Heading | Role::Title | Role::IndexEntry) => {
                let body = self.ask(event, span, &[]);
                let outer = std::mem::replace(&mut self.in_heading, role == Some(Role::Heading));
                let call = walked(self);
                self.in_heading = outer;
                Call { body, ..call }
            }
            Some(Role::Footnote) => {
                let outer = [&mut self.in_heading, &mut self.in_display].map(std::mem::take);
                let call = Call {
                    body: self.ask(event, span, &[]),
                    ..self.enclosed(span, walked)
                };
                [self.in_heading, self.in_display] = outer;
                call
            }
            _ => Call {
                body: self.ask(event, span, &[]),
                ..*call
            },
        };
        Node::new(Kind::Call(self.arena.alloc(call)), span)
    }
}

impl<'a> Rewrite<'a> for Walker<'_, 'a> {
    fn arena(&self) -> &'a Bump {
        self.arena
    }

    fn node(&mut self, node: Node<'a>) -> Node<'a> {
        match node.kind {
            Kind::Math(_) | Kind::Table(_) if !concerns_numbers(&[node]) => node,
            Kind::Table(table) if table.environment.is_display => {
                self.enclosed(node.span, |this| this.display(node))
            }
            Kind::Call(call) => self.call(node, call),
            _ => self.children(node),
        }
    }
}
