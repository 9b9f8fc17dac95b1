//! The one walk that both lists a block's events and fills in their answers, so that the two agree.

use bumpalo::Bump;
use mathc_ir::command::{Declaration, Meaning, Numbering, QED_SIGN, Role};
use mathc_ir::document::{Block, Field, Footnote, Heading, Image, IndexEntry, Inline};
use mathc_ir::{Call, Code, Diagnostic, Diagnostics, Kind, List, Node, Rewrite, Site, Span};

use super::answer::Reply;
use super::copies::{with_listed_text, with_number, without_marks};
use super::event::{Answer, Citation, Event, Item, LocatedEvent, WorkPart};
use super::plain;
use crate::front_matter;
use crate::structure::markers;

/// Whether the formula `list` has anything to tell the numbering, or to ask of it.
pub(super) fn concerns_numbers(list: List<'_>) -> bool {
    list.iter().filter(|node| !node.is_leaf()).any(|node| {
        let mut found = match node.kind {
            Kind::Table(table) => table.environment.numbering != Numbering::None,
            Kind::Call(call) => {
                matches!(
                    call.command.meaning,
                    Meaning::Tag | Meaning::Label | Meaning::Reference(_) | Meaning::Document(_)
                ) || call.command.name == QED_SIGN
            }
            Kind::Block(_) | Kind::Inline(_) => true,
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
    /// The answers to the events that are still to come.
    answers: Option<&'w [Answer]>,
    /// How many equations a lone formula has numbered. In a document, each comes with its number.
    pub equations: usize,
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
        Self {
            arena,
            diagnostics,
            events: Vec::new(),
            answers,
            equations: 0,
            in_display: false,
            in_heading: false,
        }
    }

    /// Tells of `event`, and gives its answer. That is empty while the events are only listed.
    pub fn ask(&mut self, event: Event, span: Span) -> Reply<'w, 'a> {
        let answer = match &mut self.answers {
            Some(answers) => answers.split_off_first(),
            None => {
                let site = Site::Here;
                self.events.push(LocatedEvent { event, site, span });
                None
            }
        };
        Reply {
            parts: answer.map_or(&[], Vec::as_slice),
            span,
            arena: self.arena,
        }
    }

    /// Calls `walk` within a group, after which labels refer to what they did before.
    pub fn enclosed<T>(&mut self, span: Span, walk: impl FnOnce(&mut Self) -> T) -> T {
        self.ask(Event::Enter, span);
        let result = walk(self);
        self.ask(Event::Leave, span);
        result
    }

    /// `node` with what it holds filled in, as a part of a heading or not.
    fn children_in_heading(&mut self, node: Node<'a>, in_heading: bool) -> Node<'a> {
        let outer = std::mem::replace(&mut self.in_heading, in_heading);
        let node = self.children(node);
        self.in_heading = outer;
        node
    }

    fn block(&mut self, node: Node<'a>, block: &Block<'a>) -> Node<'a> {
        let span = node.span;
        match *block {
            Block::Heading(heading) => {
                let (level, title) = (heading.level, plain::text(heading.body));
                let reply = self.ask(Event::Heading { level, title }, span);
                let heading = Block::Heading(Heading {
                    anchor: reply.anchor(),
                    page: reply.page(),
                    ..heading
                });
                self.children_in_heading(heading.into_node(span, self.arena), true)
            }
            Block::Title(block) => {
                self.ask(Event::Title(plain::text(block.title)), span);
                self.children_in_heading(node, false)
            }
            Block::Abstract { body, .. } => {
                self.ask(Event::Abstract(plain::prose(body)), span);
                self.enclosed(span, |this| this.children(node))
            }
            Block::Theorem { .. }
            | Block::Proof { .. }
            | Block::List { .. }
            | Block::Bibliography { .. }
            | Block::Quotation { .. }
            | Block::Division { .. }
            | Block::Frame(_)
            | Block::Panel(_)
            | Block::Steps(_)
            | Block::Float { .. }
            | Block::Slide { .. } => self.enclosed(span, |this| this.children(node)),
            Block::Paragraph(_)
            | Block::Display(_)
            | Block::Item { .. }
            | Block::Step { .. }
            | Block::Row(_)
            | Block::Code(_)
            | Block::Contents { .. }
            | Block::BibliographyEntry { .. } => self.children(node),
            Block::Caption { label, body } => {
                let label = self.list(label);
                self.ask(
                    Event::Declare(
                        Declaration::LabelTitle,
                        Default::default(),
                        plain::pattern(body),
                    ),
                    span,
                );
                let body = self.list(body);
                let label = with_listed_text(label, body, self.arena);
                Block::Caption { label, body }.into_node(span, self.arena)
            }
            Block::Gathered(lists) => {
                self.ask(Event::Gathered(lists.to_owned()), span);
                node
            }
            Block::Picture { .. } | Block::Index => node,
        }
    }

    fn inline(&mut self, node: Node<'a>, inline: &Inline<'a>) -> Node<'a> {
        let span = node.span;
        match *inline {
            Inline::Footnote(note) => {
                let event = Event::Footnote {
                    mark: plain::mark(note.mark),
                    shows_mark: note.shows_mark,
                };
                let anchor = self.ask(event, span).anchor();
                let note =
                    Inline::Footnote(Footnote { anchor, ..note }).into_node(span, self.arena);

                // A note is no part of the heading or the display that has its mark.
                let in_display = std::mem::take(&mut self.in_display);
                let note = self.enclosed(span, |this| this.children_in_heading(note, false));
                self.in_display = in_display;
                note
            }
            Inline::IndexEntry(entry) => {
                let event = entry
                    .list
                    .map_or(Event::IndexEntry, |list| Event::ListEntry(list.to_owned()));
                let reply = self.ask(event, span);
                let section = reply.text().unwrap_or(entry.section);
                let text = match entry.list {
                    Some(_) => without_marks(entry.text, self.arena),
                    None => with_number(entry.text, section, self.arena),
                };
                let entry = Inline::IndexEntry(IndexEntry {
                    anchor: reply.anchor(),
                    section,
                    text,
                    ..entry
                });
                self.children_in_heading(entry.into_node(span, self.arena), false)
            }
            Inline::Image(image) => {
                let event = Event::Image {
                    name: image.name.to_owned(),
                    needs_size: image.needs_natural_size(),
                };
                let reply = self.ask(event, span);
                let image = Image {
                    path: reply.text(),
                    natural_size: reply.size(),
                    ..image
                };
                Inline::Image(image).into_node(span, self.arena)
            }
            Inline::Anchor(_) | Inline::Link(_) | Inline::Placeholder(_) => self.children(node),
        }
    }

    fn call(&mut self, node: Node<'a>, call: &Call<'a>) -> Node<'a> {
        let span = node.span;
        let call = match (self.event(call, span), call.command.meaning) {
            // These show their arguments, which may have events of their own.
            (
                Some(event),
                Meaning::Document(
                    Role::Citation | Role::BibliographyItem | Role::LabelLink | Role::NoteMark,
                ),
            ) => {
                let arguments = self.lists(call.arguments);
                Call {
                    arguments,
                    body: self.ask(event, span).nodes(arguments),
                    ..*call
                }
            }
            (Some(event), _) => Call {
                body: self.ask(event, span).nodes(&[]),
                ..*call
            },
            // What is drawn is the definition, so its arguments are filled in there.
            (None, Meaning::Defined(_) | Meaning::Barred(..)) => Call {
                body: self.list(call.body),
                ..*call
            },
            (None, Meaning::Document(Role::Declaration(_))) => return node,
            (None, _) => return self.children(node),
        };
        Node::new(Kind::Call(self.arena.alloc(call)), span)
    }

    /// The event of `call`, if it has one.
    fn event(&mut self, call: &Call<'a>, span: Span) -> Option<Event> {
        let name = |index| call.name(index).to_owned();
        let text = |index| plain::text(call.argument(index));
        Some(match call.command.meaning {
            Meaning::Label if !self.in_display => Event::Label(name(0)),
            Meaning::Reference(style) => {
                // Its values are a star, a label, and for a range a second label.
                let labels = format!("{},{}", call.name(1), call.name(2));
                Event::Reference(style, labels.trim_end_matches(',').to_owned())
            }
            Meaning::Document(Role::Declaration(declaration)) => {
                return self.declaration(declaration, call, span);
            }
            Meaning::Document(Role::Counter) => Event::Show(vec![plain::counter(call)]),
            Meaning::Document(Role::Target) => {
                // The labels after it refer to it, and not to the number of a line.
                self.in_display = false;
                Event::Target {
                    kind: name(0),
                    text: plain::pattern(call.argument(0)),
                    in_heading: self.in_heading,
                }
            }
            Meaning::Document(Role::BibliographyItem) => Event::Item(Box::new(Item {
                key: name(0),
                style: name(1),
                scope: name(2),
                label: text(0),
                authors: text(1),
                year: text(2),
            })),
            Meaning::Document(Role::LabelLink) => Event::LabelLink(name(0)),
            Meaning::Document(Role::NoteMark) => Event::NoteMark(plain::mark(call.argument(0))),
            Meaning::Document(Role::CleverReference) => Event::CleverReference {
                form: name(0),
                names: name(1),
            },
            Meaning::Document(Role::Citation) => Event::Citation(Box::new(Citation {
                form: name(0),
                keys: name(1),
                style: name(2),
                scope: name(3),
                has_argument: [0, 1, 2, 3].map(|index| !call.argument(index).is_empty()),
                note: text(1),
            })),
            _ => return None,
        })
    }

    fn declaration(&mut self, which: Declaration, call: &Call<'a>, span: Span) -> Option<Event> {
        let argument = call.argument(0);
        match which {
            // The display that it is in sees to it.
            Declaration::EquationNumber | Declaration::TagForm => None,
            Declaration::Enter => Some(Event::Enter),
            Declaration::Leave => Some(Event::Leave),
            Declaration::Work => Some(Event::Work(Box::new(WorkPart {
                scope: call.name(0).to_owned(),
                key: call.name(1).to_owned(),
                part: call.name(2).to_owned(),
                text: plain::text(argument),
            }))),
            Declaration::Field => {
                if Field::named(call.name(0)).is_none() {
                    let message = format!("the metadata has no field `{}`", call.name(0));
                    let warning = Diagnostic::warning(Code::InvalidArgument, span, message);
                    self.diagnostics.push(warning);
                    return None;
                }
                let marker = self
                    .arena
                    .alloc([Node::new(Kind::Call(self.arena.alloc(*call)), span)]);
                for entry in front_matter::entries(marker, self.arena) {
                    for plain in front_matter::plain_entries(&entry) {
                        self.ask(Event::Field(Box::new(plain)), span);
                    }
                }
                None
            }
            _ => {
                let values = [0, 1].map(|index| call.name(index).to_owned());
                Some(Event::Declare(which, values, plain::pattern(argument)))
            }
        }
    }
}

impl<'a> Rewrite<'a> for Walker<'_, 'a> {
    fn arena(&self) -> &'a Bump {
        self.arena
    }

    fn node(&mut self, node: Node<'a>) -> Node<'a> {
        if let Kind::Text(_) | Kind::Character(_) = node.kind {
            return node;
        }

        // The structure pass leaves the markers within formulas and definitions.
        let node = markers::typed(node, self.arena).unwrap_or(node);
        match node.kind {
            Kind::Math(_) | Kind::Table(_) if !concerns_numbers(&[node]) => node,
            Kind::Table(table) if table.environment.is_display => {
                self.enclosed(node.span, |this| this.display(node))
            }
            Kind::Block(block) => self.block(node, block),
            Kind::Inline(inline) => self.inline(node, inline),
            Kind::Call(call) => self.call(node, call),
            _ => self.children(node),
        }
    }
}
