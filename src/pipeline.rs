//! The stages from text to output, as pure functions. Queries and `--batch` both call them.

use std::sync::Arc;

use bumpalo::Bump;
use mathc_backends::{Backend, Emitted, Font};
use mathc_frontend::{tex, vertex};
use mathc_ir::{Diagnostics, Kind, Node, Shape, Span, Tree};

use crate::{Language, Stage};

/// All that decides the tree of a text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Analysis {
    pub language: Language,
    pub dialect: vertex::Dialect,
    /// Where to stop, if not at the end.
    pub last_stage: Option<Stage>,
}

impl Analysis {
    /// Parses `text` and runs the passes.
    pub fn run<'a>(
        &'a self,
        text: &'a str,
        shape: Shape,
        language: Language,
        arena: &'a Bump,
        diagnostics: &mut Diagnostics,
    ) -> Tree<'a> {
        let mut nodes = match (language, shape) {
            (Language::Tex, Shape::Block) => {
                arena.alloc([Node::new(Kind::Verbatim(text), Span::new(0, text.len()))])
            }
            (Language::Tex, _) => tex::parse_formula(text, arena, diagnostics),
            (Language::Vertex, Shape::Block) => self.dialect.parse_block(text, arena, diagnostics),
            (Language::Vertex, _) => self.dialect.parse_formula(text, arena, diagnostics),
        };
        for &stage in Stage::ALL {
            nodes = match (stage, language) {
                (Stage::Sss, Language::Vertex) => {
                    mathc_passes::resolve_words(nodes, &self.dialect.keywords, arena, diagnostics)
                }
                (Stage::Unfold, _) => mathc_passes::unfold_definitions(nodes, arena),
                (Stage::Number, _) if shape != Shape::Block => {
                    mathc_passes::number_equations(nodes, arena, diagnostics)
                }
                _ => nodes,
            };
            if Some(stage) == self.last_stage {
                break;
            }
        }
        Tree { shape, nodes }
    }
}

/// All that decides the output of a tree.
#[derive(Clone)]
pub(crate) struct Synthesis {
    pub for_formulas: Arc<dyn Backend>,
    pub for_documents: Arc<dyn Backend>,
    pub font: Font,
}

impl Synthesis {
    pub fn run(&self, tree: Tree<'_>, arena: &Bump) -> Emitted {
        let backend = if tree.shape == Shape::Block { &self.for_documents } else { &self.for_formulas };
        Emitted::new(&**backend, tree, &self.font, arena)
    }
}
