//! Copies the numbering's answers into the tree.

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::command::Command;
use mathc_ir::document::{Anchor, Deferred, Inline, Link};
use mathc_ir::{Call, Kind, List, Node, Span};

use super::event::Part;

/// The answer to the event at `span`, on its way into `arena`.
pub(super) struct Reply<'w, 'a> {
    pub parts: &'w [Part],
    pub span: Span,
    pub arena: &'a Bump,
}

impl<'a> Reply<'_, 'a> {
    /// The anchor that the event was given.
    pub fn anchor(&self) -> Option<Anchor<'a>> {
        self.parts.iter().find_map(|part| match part {
            Part::Anchor(name) => Some(name.map(|name| self.copy(name))),
            _ => None,
        })
    }

    /// The name of the page that starts with the event.
    pub fn page(&self) -> Option<&'a str> {
        self.parts.iter().find_map(|part| match part {
            Part::Page(name) => Some(self.copy(name)),
            _ => None,
        })
    }

    /// The size of the image, in points.
    pub fn size(&self) -> Option<[f64; 2]> {
        self.parts.iter().find_map(|part| match part {
            Part::Size(size) => Some(size.map(|length| f64::from(length) / 1000.0)),
            _ => None,
        })
    }

    /// The first text of the answer.
    pub fn text(&self) -> Option<&'a str> {
        self.parts.iter().find_map(|part| match part {
            Part::Text(text) => Some(self.copy(text)),
            _ => None,
        })
    }

    /// All of it as nodes. `arguments` are those of the command that asked.
    pub fn nodes(&self, arguments: &[List<'a>]) -> List<'a> {
        let argument = |index: usize| arguments.get(index).copied().unwrap_or(&[]);
        let mut nodes = Vec::with_capacity_in(self.parts.len(), self.arena);
        for part in self.parts {
            match part {
                Part::Text(text) => nodes.push(self.text_node(text)),
                Part::Placeholder(it) => nodes.push(self.inline(Inline::Placeholder(*it))),
                Part::Argument(index) => nodes.extend_from_slice(argument(*index)),
                Part::Anchor(name) => {
                    nodes.push(self.inline(Inline::Anchor(name.map(|name| self.copy(name)))));
                }
                Part::Link { text, target } => {
                    let body = match text {
                        Some(Deferred::Known(text)) => self.arena.alloc([self.text_node(text)]),
                        Some(Deferred::Pending(it)) => {
                            self.arena.alloc([self.inline(Inline::Placeholder(*it))])
                        }
                        None => argument(0),
                    };
                    let target = target.map(|target| target.map(|name| self.copy(name)));
                    nodes.push(self.inline(Inline::Link(Link { target, body })));
                }
                Part::Emphasis(inner) => {
                    let parts = std::slice::from_ref(&**inner);
                    nodes.extend(self.emphasized(Reply { parts, ..*self }.nodes(arguments)));
                }
                // Only a heading starts a page, and only an image has a size. They have fields for those.
                Part::Page(_) | Part::Size(_) => {}
            }
        }
        nodes.into_bump_slice()
    }

    fn emphasized(&self, body: List<'a>) -> Option<Node<'a>> {
        let call = Call {
            command: Command::in_text(r"\emph")?,
            values: &[],
            optional: None,
            arguments: self.arena.alloc([body]),
            body: &[],
        };
        Some(Node::new(Kind::Call(self.arena.alloc(call)), self.span))
    }

    fn copy(&self, text: &str) -> &'a str {
        self.arena.alloc_str(text)
    }

    fn text_node(&self, text: &str) -> Node<'a> {
        Node::new(Kind::Text(self.copy(text)), self.span)
    }

    fn inline(&self, inline: Inline<'a>) -> Node<'a> {
        inline.into_node(self.span, self.arena)
    }
}
