//! Web pages: of one formula, or of a document.
//!
//! Each block of a document becomes a [`Fragment`] by itself, so that an edit rewrites only its own.
//! Pages are then joined from the fragments.

mod assets;
mod block;
mod formula;
mod holes;
mod inline;
mod navigation;
mod page;
mod tabular;

use std::sync::Arc;

use bumpalo::Bump;
use mathc_ir::{Diagnostics, Tree};

use self::holes::Stencil;
pub use self::page::{Link, Page, Site};
use crate::markup::Markup;
use crate::mathml::{self, Host};
use crate::svg::PageGlyphs;
use crate::{Backend, Font, FontSize, Input, TextColor, speech};

/// The HTML backend.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Html {
    /// The colour of the text. By default it follows the reader's light or dark theme.
    pub color: Option<TextColor>,
    /// The size of the text.
    pub font_size: FontSize,
    /// Whether to write only the content, for a page of the user's own.
    pub fragment: bool,
    /// Whether formulas are SVG, and not MathML.
    pub draws_math: bool,
    /// The user's style sheet, which comes after ours.
    pub css: Arc<str>,
}

impl Backend for Html {
    fn write(&self, input: &Input<'_>) -> String {
        let mut math = Markup::with_capacity(256);
        if self.draws_math {
            math.raw(&crate::Svg::default().write(input));
        } else {
            mathml::write_math(&mut math, input.tree, Host::Page, &input.inline_svg());
        }
        if self.fragment {
            return math.finish();
        }
        let [open, close] = if input.is_display() {
            [r#"<div class="display">"#, "</div>"]
        } else {
            ["<p>", "</p>"]
        };
        let (math, title) = (
            math.finish(),
            speech::describe(input.tree.nodes)
                .chars()
                .take(80)
                .collect::<String>(),
        );
        let mut page = Markup::default();
        self.write_head(&mut page, &title, &self.own_style(input.font, &math, false));
        page.raw("<body>\n")
            .raw(open)
            .raw(&math)
            .raw(close)
            .raw("\n</body>\n</html>");
        page.finish()
    }
}

/// The HTML of one block of a document.
#[derive(Debug, Default, PartialEq)]
pub struct Fragment {
    parts: Vec<Part>,
    /// The outlines that its formulas use.
    glyphs: PageGlyphs,
}

impl Fragment {
    /// This with `fillings` in its holes, if all of them are in its running text and notes.
    pub fn filled(&self, fillings: Vec<String>) -> Option<Self> {
        let fillings = Arc::<[String]>::from(fillings);
        let fill = |stencil: &Stencil| Stencil {
            html: Arc::clone(&stencil.html),
            fillings: Arc::clone(&fillings),
        };
        let parts = self.parts.iter().map(|part| match part {
            Part::Html(html) => Some(Part::Html(fill(html))),
            Part::Note(note) => Some(Part::Note(fill(note))),
            _ => None,
        });
        Some(Self {
            parts: parts.collect::<Option<_>>()?,
            glyphs: self.glyphs.clone(),
        })
    }
}

#[derive(Debug, PartialEq)]
enum Part {
    Html(Stencil),
    /// A page of this name starts.
    Page(String),
    /// A heading follows.
    Heading(Heading),
    Note(Stencil),
    IndexEntry(IndexEntry),
    Contents,
    Index,
}

#[derive(Debug, PartialEq)]
struct Heading {
    level: u32,
    anchor: String,
    /// Its number and title, as HTML without links, and as text.
    html: String,
    text: String,
}

#[derive(Debug, PartialEq)]
struct IndexEntry {
    /// What each level sorts by, and its HTML.
    levels: Vec<(String, String)>,
    /// What it refers to: another entry, or else its section.
    see: String,
    section: String,
    anchor: String,
}

impl Html {
    /// The HTML of the block `tree`.
    pub fn fragment_of(
        &self,
        tree: Tree<'_>,
        font: &Font,
        arena: &Bump,
        diagnostics: &mut Diagnostics,
    ) -> Fragment {
        let mut writer = block::Writer::new(self, font, arena);
        writer.blocks(tree.nodes);
        writer.finish(diagnostics)
    }
}

/// Whether following `address` cannot run a script or open a program.
fn is_safe(address: &str) -> bool {
    let scheme = address
        .find([':', '/', '?', '#'])
        .filter(|&end| address[end..].starts_with(':'))
        .map(|end| &address[..end]);
    scheme.is_none_or(|scheme| {
        ["http", "https", "mailto", "ftp"]
            .iter()
            .any(|safe| scheme.eq_ignore_ascii_case(safe))
    })
}

/// Writes `content` as a link to `address`, if that is safe.
pub(crate) fn write_link(out: &mut Markup, address: &str, content: impl FnOnce(&mut Markup)) {
    let is_link = open_link(out, address);
    content(out);
    out.raw(if is_link { "</a>" } else { "" });
}

/// Opens a link, if `address` is safe.
fn open_link(out: &mut Markup, address: &str) -> bool {
    // TeX's escapes are not a part of an address.
    let address = address.trim().replace('\\', "");
    is_safe(&address)
        && !out
            .raw(r#"<a href=""#)
            .text(&address)
            .raw(r#"">"#)
            .is_empty()
}
