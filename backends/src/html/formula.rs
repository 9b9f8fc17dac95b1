//! The formulas of a document.

use mathc_ir::document::Inline;
use mathc_ir::{List, Shape, Tree};

use super::writer::Writer;
use crate::marks::marks_in;
use crate::mathml::{self, Host};
use crate::svg::InlineSvg;

impl<'a> Writer<'_, 'a> {
    pub fn display(&mut self, list: List<'a>) {
        self.out.raw(r#"<div class="display">"#);
        self.formula(list, Shape::Display);
        self.out.raw("</div>\n");
    }

    pub fn formula(&mut self, nodes: List<'a>, shape: Shape) {
        // An anchor goes before the formula, so that a link shows all of it.
        let marks = marks_in(nodes);
        let is_note = |mark: &Inline<'_>| matches!(mark, Inline::Footnote(_));
        for mark in marks.iter().filter(|mark| !is_note(mark)) {
            self.mark(mark);
        }

        let tree = Tree { shape, nodes };
        let inline_svg = InlineSvg {
            glyphs: Some(&self.glyphs),
            ..self.input.inline_svg()
        };
        if self.html.draws_math {
            inline_svg.draw(&mut self.out, tree);
        } else {
            mathml::write_math(&mut self.out, tree, Host::Document, &inline_svg);
        }

        for note in marks.iter().filter(|mark| is_note(mark)) {
            self.mark(note);
        }
    }
}
