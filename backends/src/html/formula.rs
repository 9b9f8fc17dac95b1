//! The formulas of a document.

use mathc_ir::command::Role;
use mathc_ir::{List, Shape, Tree};

use super::block::Writer;
use crate::asides::collect_marks;
use crate::mathml::{self, Host};
use crate::svg::InlineSvg;

impl<'a> Writer<'a> {
    pub fn display(&mut self, list: List<'a>) {
        self.out.raw(r#"<div class="display">"#);
        self.formula(list, true);
        self.out.raw("</div>\n");
    }

    pub fn formula(&mut self, nodes: List<'a>, is_display: bool) {
        let tree = Tree {
            shape: if is_display {
                Shape::Display
            } else {
                Shape::Inline
            },
            nodes,
        };
        let mut marks = Vec::new();
        collect_marks(nodes, &mut marks);
        // An anchor goes before the formula, so that a link shows all of it.
        marks
            .iter()
            .filter(|(_, role)| *role != Role::Footnote)
            .for_each(|(call, role)| self.document(call, *role));
        let inline_svg = InlineSvg {
            font: self.font,
            arena: self.arena,
            diagnostics: &self.diagnostics,
            glyphs: Some(&self.glyphs),
        };
        if self.html.draws_math {
            inline_svg.draw(&mut self.out, tree);
        } else {
            mathml::write_math(&mut self.out, tree, Host::Document, &inline_svg);
        }
        marks
            .iter()
            .filter(|(_, role)| *role == Role::Footnote)
            .for_each(|(call, role)| self.document(call, *role));
    }
}
