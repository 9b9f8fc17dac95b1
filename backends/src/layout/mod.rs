//! Sets a formula as TeX does: appendix G of the TeXbook, on the constants of OpenType MATH.
//!
//! Where the two leave room, the rules are LuaTeX's, and commands follow their definitions in
//! LaTeX, amsmath and unicode-math. Each construct has a file.

mod accent;
mod arrow;
mod atom;
mod boxes;
mod construct;
mod context;
mod diagram;
mod enclosure;
mod fence;
pub(crate) mod flow;
mod fraction;
mod frame;
mod line;
mod list;
mod operator;
mod radical;
mod scripts;
mod stretch;
mod symbol;
mod table;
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
    let engine = arena.alloc(Engine::new(glyphs, arena, diagnostics));
    list::layout_list(Context::new(engine, tree.shape), tree.nodes)
}
