//! Texts that are shown a second time, in the index or in a list of figures.

use bumpalo::Bump;
use mathc_ir::command::{Meaning, NUMBER_SIGN, Role};
use mathc_ir::document::{IndexEntry, Inline};
use mathc_ir::{Call, Kind, List, Node, Rewrite};

/// Rewrites each node that `replace` gives another for, in the definitions of commands too.
pub(super) struct Replace<'a, F> {
    pub arena: &'a Bump,
    pub replace: F,
}

impl<'a, F: Fn(&Node<'a>) -> Option<Kind<'a>>> Rewrite<'a> for Replace<'a, F> {
    fn arena(&self) -> &'a Bump {
        self.arena
    }

    fn node(&mut self, node: Node<'a>) -> Node<'a> {
        let kind = match ((self.replace)(&node), node.kind) {
            (Some(kind), _) => kind,
            (None, Kind::Call(call)) if !call.body.is_empty() => {
                Kind::Call(self.arena.alloc(Call {
                    body: self.list(call.body),
                    ..*call
                }))
            }
            (None, _) => return self.children(node),
        };
        Node::new(kind, node.span)
    }
}

/// `list` without its labels, anchors, notes and entries, which belong only to the original.
pub(super) fn without_marks<'a>(list: List<'a>, arena: &'a Bump) -> List<'a> {
    let replace = |node: &Node<'a>| {
        let is_mark = matches!(
            node.kind,
            Kind::Inline(Inline::Anchor(_) | Inline::Footnote(_) | Inline::IndexEntry(_))
        ) || matches!(
            node.meaning(),
            Some(
                Meaning::Label
                    | Meaning::Document(Role::Target | Role::NoteMark | Role::Footnote { .. })
            )
        );
        is_mark.then_some(Kind::Group(&[]))
    };
    Replace { arena, replace }.list(list)
}

/// `list` with `number` for each [`NUMBER_SIGN`].
pub(super) fn with_number<'a>(list: List<'a>, number: &str, arena: &'a Bump) -> List<'a> {
    let number = if number.is_empty() { "§" } else { number };
    let replace = |node: &Node<'a>| match node.kind {
        Kind::Text(text) if text.contains(NUMBER_SIGN) => Some(Kind::Text(
            arena.alloc_str(&text.replace(NUMBER_SIGN, number)),
        )),
        _ => None,
    };
    Replace { arena, replace }.list(list)
}

/// The `label` of a caption, in which an entry that is listed but has no text of its own has that of the caption.
pub(super) fn with_listed_text<'a>(
    label: List<'a>,
    caption: List<'a>,
    arena: &'a Bump,
) -> List<'a> {
    let replace = |node: &Node<'a>| match node.kind {
        Kind::Inline(Inline::IndexEntry(
            entry @ IndexEntry {
                list: Some(_),
                anchor: Some(_),
                text: [],
                ..
            },
        )) => {
            let text = without_marks(caption, arena);
            Some(Kind::Inline(
                arena.alloc(Inline::IndexEntry(IndexEntry { text, ..*entry })),
            ))
        }
        _ => None,
    };
    Replace { arena, replace }.list(label)
}
