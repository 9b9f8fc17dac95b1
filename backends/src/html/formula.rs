//! The formulas of a document.

use mathc_ir::command::Role;
use mathc_ir::{List, Shape, Tree};

use super::block::Writer;
use crate::asides::collect_marks;
use crate::mathml::{self, Host};
use crate::{layout, svg};

impl<'a> Writer<'a> {
    pub fn display(&mut self, list: List<'a>) {
        self.out.raw(r#"<div class="display">"#);
        self.formula(list, true);
        self.out.raw("</div>\n");
    }

    pub fn formula(&mut self, nodes: List<'a>, is_display: bool) {
        let tree = Tree { shape: if is_display { Shape::Display } else { Shape::Inline }, nodes };
        let mut marks = Vec::new();
        collect_marks(nodes, &mut marks);
        // An anchor goes before the formula, so that a link shows all of it.
        marks
            .iter()
            .filter(|(_, role)| *role != Role::Footnote)
            .for_each(|(call, role)| self.document(call, *role));
        if self.html.draws_math {
            let diagnostics = std::cell::RefCell::default();
            let frame = layout::layout_tree(tree, self.font.as_dyn(), self.arena, &diagnostics);
            svg::write_in_page(&mut self.out, &frame, nodes, &mut self.fragment.glyphs);
            self.diagnostics.borrow_mut().extend(diagnostics.take());
        } else {
            mathml::write_math(&mut self.out, tree, Host::Document, self.arena);
        }
        marks
            .iter()
            .filter(|(_, role)| *role == Role::Footnote)
            .for_each(|(call, role)| self.document(call, *role));
    }
}
