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
mod sign;
mod state;
mod table;
mod token;

use bumpalo::Bump;
use mathc_ir::{Shape, Tree};

use self::state::State;
use crate::markup::Markup;
use crate::svg::InlineSvg;
use crate::{Backend, Input};

/// The MathML backend.
#[derive(Clone, Copy, Debug, Default)]
pub struct MathMl;

impl Backend for MathMl {
    fn write(&self, input: &Input<'_>) -> String {
        let mut out = Markup::with_capacity(1000 + 64 * input.tree.nodes.len().saturating_sub(8));
        write_math(&mut out, input.tree, Host::Xml, &input.inline_svg());
        out.finish()
    }
}

/// What a formula is written into.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Host {
    Xml,
    /// An inline formula is then several `math` elements, since a browser breaks lines only between them.
    Page,
    /// Likewise if it is long. References link, and the numbers of equations stand at the margin.
    Document,
}

/// In a document, a formula of at most this many items stays in one piece.
const MAX_UNBROKEN: usize = 9;

/// MathML has no diagrams, so `inline_svg` draws those.
pub(crate) fn write_math<'a>(
    out: &mut Markup,
    tree: Tree<'a>,
    host: Host,
    inline_svg: &'a InlineSvg<'a>,
) {
    let arena = inline_svg.arena;
    let mut writer = Writer {
        out: std::mem::take(out),
        arena,
        inline_svg,
    };
    let (state, is_display) = (
        State {
            has_links: host == Host::Document,
            ..State::new(tree.shape)
        },
        tree.shape == Shape::Display,
    );
    let mut items = item::items_of(state, &[tree.nodes], arena);
    row::space(&mut items);
    let is_whole =
        is_display || host == Host::Xml || (host == Host::Document && items.len() <= MAX_UNBROKEN);
    let mut write = |before: &str, piece| {
        writer.out.raw(before).raw(if host == Host::Document {
            "<math"
        } else {
            r#"<math xmlns="http://www.w3.org/1998/Math/MathML""#
        });
        writer.out.raw(if is_display {
            r#" display="block">"#
        } else {
            ">"
        });
        writer.items(state, piece);
        writer.out.raw("</math>");
    };
    if is_whole {
        write("", &items);
    } else {
        row::lines(&items)
            .into_iter()
            .enumerate()
            .for_each(|(index, piece)| write(if index > 0 { "<wbr>" } else { "" }, piece));
    }
    *out = writer.out;
}

struct Writer<'a> {
    out: Markup,
    arena: &'a Bump,
    inline_svg: &'a InlineSvg<'a>,
}

impl Writer<'_> {
    /// Writes an element. `start` is its name and any attributes.
    #[inline(always)]
    fn element(&mut self, start: &str, content: impl FnOnce(&mut Self)) {
        self.out.raw("<").raw(start).raw(">");
        content(self);
        self.out
            .raw("</")
            .raw(
                &start[..start
                    .bytes()
                    .position(|byte| byte == b' ')
                    .unwrap_or(start.len())],
            )
            .raw(">");
    }
}
