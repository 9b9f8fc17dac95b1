//! Web pages: of one formula, or of a document.
//!
//! Each block of a document becomes [`Template`]s by itself, so that an edit rewrites only its own.
//! Pages are then joined from the templates.

mod address;
mod assets;
mod block;
mod code;
mod formula;
mod front_matter;
#[cfg(feature = "highlight")]
mod highlight;
mod image;
mod inline;
mod marks;
mod navigation;
mod page;
mod placement;
mod tabular;
mod template;
mod writer;

use std::sync::Arc;

use mathc_ir::Diagnostics;

pub(crate) use self::address::open_link;
use self::address::page_suffix;
#[cfg(feature = "highlight")]
pub use self::highlight::grammar_licenses;
pub(crate) use self::image::write_image;
use self::page::PageWriter;
use self::template::Template;
use self::writer::Writer;
use crate::document::{
    Assembly, Capabilities, DocumentBackend, DocumentInfo, File, Finished, Listing, Piece,
};
use crate::markup::Markup;
use crate::mathml::{self, Host};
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
        let math = math.finish();
        let title: String = speech::describe(input.tree.nodes)
            .chars()
            .take(80)
            .collect();
        let style = self.own_style(input.context.font, &math, false);

        let mut page = Markup::default();
        self.write_head(&mut page, &title, None, &style);
        page.raw("<body>\n")
            .raw(open)
            .raw(&math)
            .raw(close)
            .raw("\n</body>\n</html>");
        page.finish()
    }
}

impl DocumentBackend for Html {
    type Content = Template;

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            writes_documents: true,
            is_paged: false,
            // A formula that is drawn needs the width of its numbers.
            drafts: !self.draws_math,
            links_images: true,
        }
    }

    fn render(&self, block: &Input<'_>) -> Vec<Piece<Template>> {
        let mut writer = Writer::new(self, block);
        writer.blocks(block.tree.nodes);
        writer.finish()
    }

    fn finish(
        &self,
        assembly: &Assembly<'_, Template>,
        document: &DocumentInfo<'_>,
        _: &mut Diagnostics,
    ) -> Finished {
        let files = assembly.pages.iter().enumerate().map(|(index, page)| {
            let html = PageWriter::new(self, assembly, document, (index, page)).write();
            document.file(&page_suffix(page.name), html)
        });
        Finished {
            files: files.collect(),
            travel: None,
        }
    }

    fn site_files<'f>(&self, index: &str, documents: &[Listing], font: &'f Font) -> Vec<File<'f>> {
        // Fragments go into pages of the user's own.
        if self.fragment {
            return Vec::new();
        }
        let mut files = self.assets(font);
        files.push(File {
            path: format!("{index}.html"),
            bytes: self.index_page(index, documents).into_bytes().into(),
        });
        files
    }
}
