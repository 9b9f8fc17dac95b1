//! The state of writing one block.

use std::cell::RefCell;
use std::sync::Arc;

use mathc_ir::List;
use mathc_ir::document::Anchor;

use super::{Html, Template};
use crate::Input;
use crate::document::Piece;
use crate::markup::Markup;
use crate::svg::PageGlyphs;

pub(super) struct Writer<'i, 'a> {
    pub html: &'a Html,
    pub input: &'i Input<'a>,
    /// The running text since the last piece of it.
    pub out: Markup,
    pub pieces: Vec<Piece<Template>>,
    pub glyphs: RefCell<PageGlyphs>,
    /// The inline elements that switches have opened.
    pub open: Vec<&'static str>,
    /// In typewriter type, which has no ligatures.
    pub is_mono: bool,
    /// Within a link, or a copy of some text, where there may be no links, anchors or notes.
    pub is_inert: bool,
    /// Within a line of an algorithm, in which `\hfill` sets a comment flush right.
    pub in_step: bool,
    /// An anchor that an element around it has taken as its id.
    pub taken_anchor: Option<Anchor<'a>>,
    /// The head of a theorem or a proof, which runs into its first paragraph.
    pub head: Option<List<'a>>,
}

impl<'i, 'a> Writer<'i, 'a> {
    pub fn new(html: &'a Html, input: &'i Input<'a>) -> Self {
        Self {
            html,
            input,
            out: Markup::with_capacity(4096),
            pieces: Vec::new(),
            glyphs: RefCell::default(),
            open: Vec::new(),
            is_mono: false,
            is_inert: false,
            in_step: false,
            taken_anchor: None,
            head: None,
        }
    }

    pub fn finish(mut self) -> Vec<Piece<Template>> {
        self.flush();
        let glyphs = self.glyphs.into_inner();
        if glyphs.is_empty() {
            return self.pieces;
        }

        // The pieces may land on different pages, each of which must define the glyphs.
        let glyphs = Arc::new(glyphs);
        for piece in &mut self.pieces {
            let template = match piece {
                Piece::Content(template) | Piece::Note(template) => Some(template),
                Piece::Heading(entry) => Some(&mut entry.label),
                Piece::IndexEntry(entry) => entry.levels.first_mut().map(|(_, term)| term),
                Piece::PageStart(_)
                | Piece::Contents { .. }
                | Piece::Index
                | Piece::Gathered(_) => None,
            };
            if let Some(template) = template {
                template.glyphs = Some(Arc::clone(&glyphs));
            }
        }
        self.pieces
    }

    /// Adds a piece that comes after all the running text so far.
    pub fn interrupt(&mut self, piece: Piece<Template>) {
        self.flush();
        self.pieces.push(piece);
    }

    fn flush(&mut self) {
        if !self.out.is_empty() {
            let content = Template::new(std::mem::take(&mut self.out));
            self.pieces.reserve_exact(1);
            self.pieces.push(Piece::Content(content));
        }
    }

    /// What `write` writes, apart from the running text.
    pub fn apart(&mut self, write: impl FnOnce(&mut Self)) -> Markup {
        let out = std::mem::take(&mut self.out);
        let open = std::mem::take(&mut self.open);
        let head = self.head.take();
        let is_mono = std::mem::take(&mut self.is_mono);
        let is_inert = std::mem::take(&mut self.is_inert);

        write(self);

        self.open = open;
        self.head = head;
        self.is_mono = is_mono;
        self.is_inert = is_inert;
        std::mem::replace(&mut self.out, out)
    }

    /// Likewise for a copy of some text, which must not repeat its links, anchors and notes.
    pub fn copy(&mut self, write: impl FnOnce(&mut Self)) -> Markup {
        self.apart(|writer| {
            writer.is_inert = true;
            write(writer);
        })
    }

    /// Writes `list` between two pieces of markup.
    pub fn element(&mut self, open: &str, list: List<'a>, close: &str) {
        self.out.raw(open);
        self.inline(list);
        self.out.raw(close);
    }
}
