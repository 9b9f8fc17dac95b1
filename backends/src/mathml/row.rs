//! Rows: TeX's spacing between items, and their scripts.

use mathc_ir::command::Meaning;
use mathc_ir::{Class, Kind, Length, List, Node};

use super::Writer;
use super::item::{Content, Item, items_of};
use super::state::State;
use crate::spacing;

/// Whether `item` is written as an `mo`, which holds the space round it in attributes.
pub(super) fn holds_space(item: &Item<'_>) -> bool {
    matches!(item.content, Content::Sign(_))
        & matches!(
            item.class,
            Class::Binary | Class::Relation | Class::Punctuation | Class::Operator
        )
}

/// How much of the gap between two items, spaced as of these classes, goes to each.
#[inline]
fn shares(left: &Item<'_>, right: &Item<'_>, [first, second]: [Class; 2]) -> [u8; 2] {
    let gap = spacing::space_between(first, second, right.state.style);
    let goes_right = holds_space(right) & (!holds_space(left) | (left.class == Class::Punctuation));
    [gap * u8::from(!goes_right), gap * u8::from(goes_right)]
}

/// Gives each gap that TeX leaves to one of the items beside it.
pub(super) fn space(items: &mut [Item<'_>]) {
    // These tests are written without `&&`, since their outcome cannot be predicted.
    let (has_binaries, is_simple) =
        items
            .iter()
            .fold((false, true), |(has_binaries, is_simple), item| {
                let is_atom = !matches!(item.content, Content::Space(_) | Content::Middle(_));
                (
                    has_binaries | (item.class == Class::Binary),
                    is_simple & is_atom & !item.state.in_text,
                )
            });
    if has_binaries {
        spacing::demote_binaries(items.iter_mut().filter_map(|item| match item.content {
            Content::Space(_) => None,
            Content::Middle(_) => Some(None),
            _ => Some(Some(&mut item.class)),
        }));
    }
    if is_simple {
        for index in 1..items.len() {
            let [left, right] = [&items[index - 1], &items[index]];
            [items[index - 1].spaces[1], items[index].spaces[0]] =
                shares(left, right, [left.class, right.class]);
        }
        return;
    }
    let mut previous: Option<&mut Item<'_>> = None;
    for item in items
        .iter_mut()
        .filter(|item| !matches!(item.content, Content::Space(_)))
    {
        if let Some(left) = previous.filter(|left| !left.state.in_text || !item.state.in_text) {
            let class = |item: &Item<'_>, middle| {
                if matches!(item.content, Content::Middle(_)) {
                    middle
                } else {
                    item.class
                }
            };
            [left.spaces[1], item.spaces[0]] = shares(
                left,
                item,
                [class(left, Class::Open), class(item, Class::Close)],
            );
        }
        previous = Some(item);
    }
}

/// `items` cut where TeX may break a line: after a binary operation or the last of a run of relations.
pub(super) fn lines<'i, 'a>(items: &'i [Item<'a>]) -> Vec<&'i [Item<'a>]> {
    let stays_together = |left: &Item<'_>, right: &Item<'_>| {
        !matches!(left.class, Class::Binary | Class::Relation) || right.class == Class::Relation
    };
    if items.is_empty() {
        vec![items]
    } else {
        items.chunk_by(stays_together).collect()
    }
}

impl<'a> Writer<'a> {
    /// Writes `list` as exactly one element.
    pub(super) fn row(&mut self, state: State<'a>, list: List<'a>) {
        self.row_after(state, state, list);
    }

    /// Writes `list` as one element in `state`, where the browser would be in `outer`.
    pub(super) fn row_after(&mut self, outer: State<'a>, state: State<'a>, list: List<'a>) {
        // Most scripts are one letter or digit.
        if let [
            Node {
                kind: Kind::Character(character),
                ..
            },
        ] = *list
            && character.is_ascii_alphanumeric()
            && state.is_plain()
            && state.looks_like(outer)
        {
            let [open, close] = if character.is_ascii_digit() {
                ["<mn>", "</mn>"]
            } else {
                ["<mi>", "</mi>"]
            };
            self.out.raw(open).character(character).raw(close);
            return;
        }
        let mut items = items_of(state, &[list], self.arena);
        space(&mut items);
        match &items[..] {
            [_] => self.items(outer, &items),
            _ => self.element("mrow", |writer| writer.items(outer, &items)),
        }
    }

    /// Writes `list` as any number of elements.
    pub(super) fn children(&mut self, state: State<'a>, list: List<'a>) {
        let mut items = items_of(state, &[list], self.arena);
        space(&mut items);
        self.items(state, &items);
    }

    pub(super) fn items(&mut self, outer: State<'a>, items: &[Item<'a>]) {
        // Between empty groups, as in `{}={}`, a sign would make the whole row an operator, whose space a cell drops.
        if let [first, sign, rest @ ..] = items
            && is_empty_group(first)
            && holds_space(sign)
            && !rest.is_empty()
            && rest.iter().all(is_empty_group)
        {
            self.out.raw("<mi></mi>");
        }
        for (index, item) in items.iter().enumerate() {
            let is_infix = (index > 0) & (index + 1 < items.len());
            let [before, after] = item.spaces.map(|mu| mu * u8::from(!holds_space(item)));
            // Most items are a sign and no more.
            if let Content::Sign(character) = item.content
                && !item.has_scripts() & (before | after == 0)
                && item.outer.looks_like(outer)
                && item.state.looks_like(outer)
            {
                self.sign(item, character, is_infix);
                continue;
            }
            if before > 0 {
                self.space(item.state, Length::mu(before.into()));
            }
            self.styled(outer, item.outer, |writer| writer.scripted(item, is_infix));
            if is_function(item) && index + 1 < items.len() {
                self.out.raw("<mo>\u{2061}</mo>");
            }
            if after > 0 {
                self.space(item.state, Length::mu(after.into()));
            }
        }
    }

    /// Writes `content` in `state`, where the browser would be in `outer`.
    #[inline]
    pub(super) fn styled(
        &mut self,
        outer: State<'a>,
        state: State<'a>,
        content: impl FnOnce(&mut Self),
    ) {
        if state.looks_like(outer) {
            content(self);
        } else {
            self.element(&format!("mstyle{}", state.attributes(outer)), content);
        }
    }

    pub(super) fn space(&mut self, state: State<'a>, width: Length) {
        let em = state.em(width);
        if em > 0.0 {
            self.out
                .raw(r#"<mspace width=""#)
                .decimal(em)
                .raw(r#"em"></mspace>"#);
        } else if em < 0.0 {
            self.out
                .raw(r#"<mspace style="margin-left:"#)
                .decimal(em)
                .raw(r#"em"></mspace>"#);
        }
    }

    fn scripted(&mut self, item: &Item<'a>, is_infix: bool) {
        let name = match (item.sub, item.sup, item.limits.apply_in(item.state.style)) {
            (None, None, _) => {
                return self.styled(item.outer, item.state, |writer| {
                    writer.nucleus(item, is_infix)
                });
            }
            (Some(_), None, false) => "msub",
            (None, Some(_), false) => "msup",
            (Some(_), Some(_), false) => "msubsup",
            (Some(_), None, true) => "munder",
            (None, Some(_), true) => "mover",
            (Some(_), Some(_), true) => "munderover",
        };
        self.element(name, |writer| {
            writer.styled(item.outer, item.state, |writer| {
                writer.nucleus(item, is_infix)
            });
            item.sub
                .into_iter()
                .for_each(|sub| writer.row(item.outer.script(), sub));
            item.sup
                .into_iter()
                .for_each(|sup| writer.superscript(item.outer.script(), item.primes, sup));
        });
    }

    pub(super) fn superscript(&mut self, state: State<'a>, primes: u32, list: List<'a>) {
        match (primes, list) {
            (0, _) => self.row(state, list),
            (_, []) => self.primes(primes, true),
            _ => self.element("mrow", |writer| {
                writer.primes(primes, false);
                writer.children(state, list);
            }),
        }
    }

    pub(super) fn nucleus(&mut self, item: &Item<'a>, is_infix: bool) {
        match &item.content {
            Content::Empty => self.element("mrow", |_| {}),
            Content::Sign(character) => self.sign(item, *character, is_infix),
            Content::Run(run, text) => self.run(item.state, *run, text),
            Content::Draft(draft) => self.draft(item.state, draft),
            Content::Space(width) => self.space(item.state, *width),
            Content::Middle(delimiter) => self.delimiter(*delimiter, "infix"),
            Content::Node(node) => self.node(item.state, node),
        }
    }
}

fn is_empty_group(item: &Item<'_>) -> bool {
    matches!(
        item.content,
        Content::Empty
            | Content::Node(Node {
                kind: Kind::Group([]),
                ..
            })
    ) && !item.has_scripts()
}

fn is_function(item: &Item<'_>) -> bool {
    matches!(item.content, Content::Node(node) if matches!(node.meaning(), Some(Meaning::Function(_) | Meaning::OperatorName)))
}
