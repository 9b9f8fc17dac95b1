//! SVG that stands alone: outlines only, in the colour and at the size of the text round it.

mod path;
mod style;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use bumpalo::Bump;
use mathc_ir::{Color, Diagnostics, Tree};

pub(crate) use self::path::GlyphPath;
use self::path::path_of;
pub use self::style::{FontSize, InvalidStyle, TextColor};
use crate::em::Rect;
use crate::font::Outline;
use crate::layout::{Frame, Ink, Mark};
use crate::markup::{self, Markup};
use crate::{Backend, Font, Input, layout, speech};

/// The SVG backend.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Svg {
    /// The colour of the ink. By default it is inherited.
    pub color: Option<TextColor>,
    /// The size of an em. By default it is inherited.
    pub font_size: FontSize,
    /// Whether to repeat the outline of a repeated glyph, so that the picture has no `id` at all.
    pub without_ids: bool,
}

impl Backend for Svg {
    fn write(&self, input: &Input<'_>) -> String {
        let (marks, view) = visible(&input.frame());
        let mut svg = Markup::with_capacity(600 + 900 * marks.len().min(100));
        self.open(&mut svg, view, &speech::describe(input.tree.nodes));
        self.draw_all(&mut svg, &marks);
        svg.raw("</svg>");
        svg.finish()
    }
}

/// The marks of `frame` that leave ink, and a rectangle that holds both them and its box.
fn visible<'a>(frame: &Frame<'a>) -> (Vec<Mark<'a>>, Rect) {
    let mut marks = frame.marks();
    marks.retain(|mark| !matches!(mark.ink, Ink::Glyph(glyph, _) if glyph.segments.is_empty()));
    let view = frame.bounds(&marks);
    (marks, view)
}

/// The glyphs that the pictures of a page use, by their digests. The page defines each once.
pub(crate) type PageGlyphs = BTreeMap<u64, Arc<Outline>>;

/// Draws formulas within other markup.
pub(crate) struct InlineSvg<'a> {
    pub font: &'a Font,
    pub arena: &'a Bump,
    pub diagnostics: &'a RefCell<Diagnostics>,
    /// Without these, each picture stands alone.
    pub glyphs: Option<&'a RefCell<PageGlyphs>>,
}

impl<'a> InlineSvg<'a> {
    pub fn draw(&self, out: &mut Markup, tree: Tree<'a>) {
        let (marks, view) = visible(&layout::layout_tree(
            tree,
            self.font.as_dyn(),
            self.arena,
            self.diagnostics,
        ));
        let svg = Svg {
            without_ids: true,
            ..Svg::default()
        };
        svg.open(out, view, &speech::describe(tree.nodes));
        match self.glyphs.map(RefCell::borrow_mut) {
            Some(mut glyphs) => draw_marks(out, &marks, |out, glyph| {
                glyphs
                    .entry(path_of(glyph).digest)
                    .or_insert_with(|| Arc::clone(glyph));
                out.raw(r##"<use href="#"##).raw(&path_of(glyph).id);
            }),
            None => svg.draw_all(out, &marks),
        }
        out.raw("</svg>");
    }
}

/// Defines the glyphs of a page.
pub(crate) fn write_glyphs<'g>(out: &mut Markup, glyphs: impl Iterator<Item = &'g PageGlyphs>) {
    let all: BTreeMap<_, _> = glyphs.flatten().collect();
    if !all.is_empty() {
        out.raw(r#"<svg width="0" height="0" style="position:absolute" aria-hidden="true"><defs>"#);
        for shape in all.into_values().map(|glyph| path_of(glyph)) {
            out.raw(r#"<path id=""#)
                .raw(&shape.id)
                .raw(r#"" d=""#)
                .raw(&shape.path)
                .raw(r#""/>"#);
        }
        out.raw("</defs></svg>\n");
    }
}

impl Svg {
    /// Writes a sheet of paper that is `view`, with `marks` on it.
    pub(crate) fn write_sheet(&self, marks: &[Mark<'_>], view: Rect, name: &str) -> String {
        let mut svg = Markup::with_capacity(100 * marks.len());
        self.open(&mut svg, view, name);
        self.draw_all(&mut svg, marks);
        svg.raw("</svg>\n");
        svg.finish()
    }

    fn draw_all(&self, svg: &mut Markup, marks: &[Mark<'_>]) {
        let shared = if self.without_ids {
            SharedGlyphs::default()
        } else {
            SharedGlyphs::find(marks)
        };
        shared.define(svg);
        draw_marks(svg, marks, |svg, glyph| match shared.index_of(glyph) {
            Some(index) => {
                _ = svg
                    .raw(r##"<use href="#"##)
                    .raw(&shared.prefix)
                    .integer(index)
            }
            None => _ = svg.raw(r#"<path d=""#).raw(&path_of(glyph).path),
        });
    }

    fn open(&self, svg: &mut Markup, view: Rect, name: &str) {
        // Rounding goes outward, so that no ink is cut; and viewers reject a picture with no area.
        let [left, bottom] =
            [view.left, view.bottom].map(|edge| (edge.0 * markup::UNITS_PER_EM + 1e-6).floor());
        let [right, top] =
            [view.right, view.top].map(|edge| (edge.0 * markup::UNITS_PER_EM - 1e-6).ceil());
        let (width, height) = ((right - left).max(1.0), (top - bottom).max(1.0));
        let size = |svg: &mut Markup, units: f64| {
            svg.decimal(units / markup::UNITS_PER_EM * self.font_size.amount)
                .raw(self.font_size.unit);
        };
        size(
            svg.raw(r#"<svg xmlns="http://www.w3.org/2000/svg" width=""#),
            width,
        );
        size(svg.raw(r#"" height=""#), height);
        svg.raw(r#"" viewBox=""#)
            .decimal(left)
            .raw(" ")
            .decimal(-top)
            .raw(" ")
            .decimal(width)
            .raw(" ")
            .decimal(height);
        size(svg.raw(r#"" style="vertical-align:"#), bottom);
        if let Some(color) = &self.color {
            svg.raw(r#"" color=""#).text(color.as_str());
        }
        svg.raw(r#"" fill="currentColor" role="img" aria-label=""#)
            .text(name)
            .raw(r#"">"#);
    }
}

/// The glyphs that are drawn more than once. Each is defined once and then used by its id.
#[derive(Default)]
struct SharedGlyphs<'a> {
    /// In the order of their digests.
    shapes: Vec<&'a GlyphPath>,
    /// A digest of the whole picture. Two pictures in a page share an id only if they are the same.
    prefix: String,
}

impl<'a> SharedGlyphs<'a> {
    fn find(marks: &[Mark<'a>]) -> Self {
        let shape = |mark: &Mark<'a>| {
            if let Ink::Glyph(glyph, _) = mark.ink {
                Some(path_of(glyph))
            } else {
                None
            }
        };
        let mut all: Vec<_> = marks.iter().filter_map(shape).collect();
        all.sort_unstable_by_key(|shape| shape.digest);
        let shapes: Vec<_> = all
            .chunk_by(|first, second| first.digest == second.digest)
            .filter_map(|same| same.get(1).copied())
            .collect();
        if shapes.is_empty() {
            return Self::default();
        }
        let facts = |mark: &Mark<'a>| {
            let color = mark.color.map_or(0, |Color([red, green, blue])| {
                u32::from_le_bytes([red, green, blue, 1])
            });
            [
                mark.x.0.to_bits(),
                mark.y.0.to_bits(),
                shape(mark).map_or(0, |shape| shape.digest) ^ u64::from(color),
            ]
            .map(u64::to_le_bytes)
        };
        let digest = xxhash_rust::xxh3::xxh3_64(
            marks
                .iter()
                .map(facts)
                .collect::<Vec<_>>()
                .as_flattened()
                .as_flattened(),
        );
        Self {
            shapes,
            prefix: format!("m{digest:x}-"),
        }
    }

    fn index_of(&self, glyph: &Outline) -> Option<usize> {
        self.shapes
            .binary_search_by_key(&path_of(glyph).digest, |shape| shape.digest)
            .ok()
    }

    fn define(&self, svg: &mut Markup) {
        if self.shapes.is_empty() {
            return;
        }
        svg.raw("<defs>");
        for (index, shape) in self.shapes.iter().enumerate() {
            svg.raw(r#"<path id=""#)
                .raw(&self.prefix)
                .integer(index)
                .raw(r#"" d=""#)
                .raw(&shape.path)
                .raw(r#""/>"#);
        }
        svg.raw("</defs>");
    }
}

/// Draws `marks`. `start_glyph` writes an element up to the last quote of the attribute that gives its shape.
fn draw_marks(
    svg: &mut Markup,
    marks: &[Mark<'_>],
    mut start_glyph: impl FnMut(&mut Markup, &Arc<Outline>),
) {
    let pen = |mark: &Mark<'_>| {
        if let Ink::Path { thickness, .. } = mark.ink {
            Some((thickness, mark.color))
        } else {
            None
        }
    };
    for run in marks.chunk_by(|first, second| pen(first).is_some() && pen(first) == pen(second)) {
        let mark = &run[0];
        match mark.ink {
            Ink::Glyph(glyph, scale) => {
                start_glyph(svg, glyph);
                svg.raw(r#"" transform="translate("#)
                    .length(mark.x)
                    .raw(" ")
                    .length(-mark.y);
                if mark.angle != 0.0 {
                    svg.raw(") rotate(")
                        .fixed(-f64::from(mark.angle).to_degrees(), 100);
                }
                if mark.mirrored {
                    svg.raw(") scale(").decimal(-scale).raw(" ").decimal(scale);
                } else if scale != 1.0 {
                    svg.raw(") scale(").decimal(scale);
                }
                svg.raw(")");
            }
            Ink::Path { thickness, .. } => {
                path::write_strokes(svg.raw(r#"<path d=""#), run);
                svg.raw(r#"" fill="none" stroke-linecap="round" stroke-linejoin="round" stroke-width=""#)
                    .length(thickness);
                svg.raw(if mark.color.is_some() {
                    ""
                } else {
                    r#"" stroke="currentColor"#
                });
            }
            Ink::Rule { width, height } => {
                svg.raw(r#"<rect x=""#)
                    .length(mark.x)
                    .raw(r#"" y=""#)
                    .length(-mark.y - height);
                svg.raw(r#"" width=""#)
                    .length(width)
                    .raw(r#"" height=""#)
                    .length(height);
            }
        }
        if let Some(color) = mark.color {
            svg.raw(if pen(mark).is_some() {
                r#"" stroke=""#
            } else {
                r#"" fill=""#
            })
            .raw(&color.to_string());
        }
        svg.raw(r#""/>"#);
    }
}
