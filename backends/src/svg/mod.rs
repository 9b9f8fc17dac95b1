//! SVG that stands alone: outlines only, in the colour and at the size of the text round it.

mod path;
mod style;

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

use mathc_ir::List;

pub use self::style::{FontSize, InvalidStyle, TextColor};
use crate::em::Rect;
use crate::font::Outline;
use crate::layout::{Frame, Ink, Mark};
use crate::markup::{self, Markup};
use crate::{Backend, Input, Segment, speech};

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
        let mut svg = Markup::with_capacity(400 + 700 * marks.len().min(100));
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

/// Writes the formula `nodes` for a page that defines each glyph once. Adds those that it uses to `glyphs`.
pub(crate) fn write_in_page(
    out: &mut Markup,
    frame: &Frame<'_>,
    nodes: List<'_>,
    glyphs: &mut BTreeMap<String, String>,
) {
    let (marks, view) = visible(frame);
    Svg::default().open(out, view, &speech::describe(nodes));
    for mark in &marks {
        draw(out, mark, |glyph| {
            let id = format!("glyph.{:x}", xxhash_rust::xxh3::xxh3_64(path_of(glyph).as_bytes()) >> 16);
            glyphs.entry(id.clone()).or_insert_with(|| path_of(glyph).to_owned());
            Some(id)
        });
    }
    out.raw("</svg>");
}

/// Defines the glyphs of such a page.
pub(crate) fn write_glyphs<'g>(out: &mut Markup, glyphs: impl Iterator<Item = &'g BTreeMap<String, String>>) {
    let all: BTreeMap<_, _> = glyphs.flatten().collect();
    if !all.is_empty() {
        out.raw(r#"<svg width="0" height="0" style="position:absolute" aria-hidden="true"><defs>"#);
        all.into_iter().for_each(|(id, path)| {
            _ = out.raw(r#"<path id=""#).raw(id).raw(r#"" d=""#).raw(path).raw(r#""/>"#)
        });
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
        let shared = if self.without_ids { SharedGlyphs::default() } else { SharedGlyphs::find(marks) };
        shared.define(svg);
        let id = |glyph: &Outline| {
            shared.indices.get(&std::ptr::from_ref(glyph)).map(|index| format!("{}{index}", shared.prefix))
        };
        marks.iter().for_each(|mark| draw(svg, mark, id));
    }

    fn open(&self, svg: &mut Markup, view: Rect, name: &str) {
        // Rounding goes outward, so that no ink is cut; and viewers reject a picture with no area.
        let [left, bottom] =
            [view.left, view.bottom].map(|edge| (edge.0 * markup::UNITS_PER_EM + 1e-6).floor());
        let [right, top] = [view.right, view.top].map(|edge| (edge.0 * markup::UNITS_PER_EM - 1e-6).ceil());
        let (width, height) = ((right - left).max(1.0), (top - bottom).max(1.0));
        let size = |svg: &mut Markup, units: f64| {
            svg.decimal(units / markup::UNITS_PER_EM * self.font_size.amount).raw(self.font_size.unit);
        };
        size(svg.raw(r#"<svg xmlns="http://www.w3.org/2000/svg" width=""#), width);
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
        svg.raw(r#"" fill="currentColor" role="img" aria-label=""#).text(name).raw(r#"">"#);
    }
}

/// The glyphs that are drawn more than once. Each is defined once and then used by its id.
#[derive(Default)]
struct SharedGlyphs<'a> {
    glyphs: Vec<&'a Outline>,
    indices: HashMap<*const Outline, usize>,
    /// A digest of the whole picture. Two pictures in a page share an id only if they are the same.
    prefix: String,
}

impl<'a> SharedGlyphs<'a> {
    fn find(marks: &[Mark<'a>]) -> Self {
        let mut shared = Self::default();
        let mut seen = std::collections::HashSet::with_capacity(marks.len().min(64));
        let mut digest = DefaultHasher::new();
        for mark in marks {
            (mark.x.0.to_bits(), mark.y.0.to_bits(), mark.color).hash(&mut digest);
            let Ink::Glyph(glyph, _) = mark.ink else { continue };
            let glyph = &**glyph;
            if seen.insert(std::ptr::from_ref(glyph)) {
                path_of(glyph).hash(&mut digest);
            } else {
                let index = *shared.indices.entry(glyph).or_insert(shared.glyphs.len());
                shared.glyphs.extend((index == shared.glyphs.len()).then_some(glyph));
                index.hash(&mut digest);
            }
        }
        Self { prefix: format!("m{:x}-", digest.finish()), ..shared }
    }

    fn define(&self, svg: &mut Markup) {
        if self.glyphs.is_empty() {
            return;
        }
        svg.raw("<defs>");
        for (index, glyph) in self.glyphs.iter().enumerate() {
            svg.raw(r#"<path id=""#)
                .raw(&self.prefix)
                .integer(index)
                .raw(r#"" d=""#)
                .raw(path_of(glyph))
                .raw(r#""/>"#);
        }
        svg.raw("</defs>");
    }
}

fn path_of(glyph: &Outline) -> &str {
    glyph.svg_path.get_or_init(|| path::path_data(&glyph.segments))
}

/// Draws `mark`. A glyph that has an `id` is defined elsewhere.
fn draw(svg: &mut Markup, mark: &Mark<'_>, id: impl FnOnce(&Outline) -> Option<String>) {
    match mark.ink {
        Ink::Glyph(glyph, scale) => {
            match id(glyph) {
                Some(id) => svg.raw(r##"<use href="#"##).raw(&id),
                None => svg.raw(r#"<path d=""#).raw(path_of(glyph)),
            };
            svg.raw(r#"" transform="translate("#).length(mark.x).raw(" ").length(-mark.y);
            if mark.mirrored {
                svg.raw(") scale(").decimal(-scale).raw(" ").decimal(scale);
            } else if scale != 1.0 {
                svg.raw(") scale(").decimal(scale);
            }
            svg.raw(")");
        }
        Ink::Path { points, thickness } => {
            let segment = |(index, &point)| {
                if index == 0 { Segment::Move(mark.place(point)) } else { Segment::Line(mark.place(point)) }
            };
            svg.raw(r#"<path d=""#)
                .raw(&path::path_data(&points.iter().enumerate().map(segment).collect::<Vec<_>>()));
            svg.raw(r#"" fill="none" stroke-linecap="round" stroke-linejoin="round" stroke-width=""#)
                .length(thickness);
            svg.raw(r#"" stroke=""#)
                .raw(&mark.color.map_or("currentColor".to_owned(), |color| color.to_string()))
                .raw(r#""/>"#);
            return;
        }
        Ink::Rule { width, height } => {
            svg.raw(r#"<rect x=""#).length(mark.x).raw(r#"" y=""#).length(-mark.y - height);
            svg.raw(r#"" width=""#).length(width).raw(r#"" height=""#).length(height);
        }
    }
    if let Some(color) = mark.color {
        svg.raw(r#"" fill=""#).raw(&color.to_string());
    }
    svg.raw(r#""/>"#);
}
