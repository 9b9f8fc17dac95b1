//! Sets a formula as TeX does: appendix G of the TeXbook, on the constants of OpenType MATH.
//!
//! Where the two leave room, the rules are LuaTeX's, and commands follow their definitions in
//! LaTeX, amsmath and unicode-math. Each construct has a file.

mod accent;
mod arrow;
mod atom;
mod construct;
mod context;
mod fence;
mod fraction;
mod frame;
mod line;
mod list;
mod operator;
mod radical;
mod scripts;
mod spacing;
mod stretch;
mod symbol;
mod table;
mod table_columns;
mod text;

use std::cell::RefCell;

use bumpalo::Bump;
use mathc_ir::{Diagnostics, Tree};

use self::context::{Context, Engine};
pub(crate) use self::frame::{Frame, Ink, Mark};
use crate::font::Glyphs;

pub(crate) fn layout_tree<'a>(
    tree: Tree<'a>,
    glyphs: &'a dyn Glyphs,
    arena: &'a Bump,
    diagnostics: &'a RefCell<Diagnostics>,
) -> Frame<'a> {
    let engine = arena.alloc(Engine { glyphs, arena, diagnostics });
    list::layout_list(Context::new(engine, tree.shape), tree.nodes)
}
