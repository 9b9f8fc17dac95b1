//! MathML Core.
//!
//! Core drops most of MathML 3's presentation attributes, and Chromium has only Core. So alphabets
//! are Unicode characters, and alignment, rules and enclosures are CSS. A browser's operator
//! dictionary differs from TeX's classes, so spacing is written out wherever the two may disagree.

mod accent;
mod boxes;
mod construct;
mod item;
mod row;
mod state;
mod table;
mod token;

use bumpalo::Bump;
use mathc_ir::Shape;

use self::state::State;
use crate::markup::Markup;
use crate::{Backend, Input};

/// The MathML backend.
#[derive(Clone, Copy, Debug, Default)]
pub struct MathMl;

impl Backend for MathMl {
    fn write(&self, input: &Input<'_>) -> String {
        write_math(input, false)
    }
}

/// The formula as a `math` element. With `breakable`, an inline formula is several, since a
/// browser breaks lines only between them.
pub(crate) fn write_math(input: &Input<'_>, breakable: bool) -> String {
    const OPEN: &str = r#"<math xmlns="http://www.w3.org/1998/Math/MathML""#;
    let mut writer =
        Writer { out: Markup::with_capacity(128 + 48 * input.tree.nodes.len()), arena: input.arena };
    let (state, is_display) = (State::new(input.tree.shape), input.tree.shape == Shape::Display);
    let mut items = item::items_of(state, &[input.tree.nodes], input.arena);
    row::space(&mut items);
    let pieces = if breakable && !is_display { row::lines(&items) } else { vec![&items[..]] };
    for (index, piece) in pieces.into_iter().enumerate() {
        writer.out.raw(if index > 0 { "<wbr>" } else { "" }).raw(OPEN).raw(if is_display {
            r#" display="block">"#
        } else {
            ">"
        });
        writer.items(state, piece);
        writer.out.raw("</math>");
    }
    writer.out.finish()
}

struct Writer<'a> {
    out: Markup,
    arena: &'a Bump,
}

impl Writer<'_> {
    /// Writes an element. `start` is its name and any attributes.
    fn element(&mut self, start: &str, content: impl FnOnce(&mut Self)) {
        self.out.raw("<").raw(start).raw(">");
        content(self);
        self.out.raw("</").raw(start.split_once(' ').map_or(start, |(name, _)| name)).raw(">");
    }
}
