//! The stages from text to output, as pure functions. Queries and `--batch` both call them.

use std::borrow::Cow;
use std::sync::Arc;

use bumpalo::Bump;
use mathc_backends::document::{Part, Renderer};
use mathc_backends::{Backend, Emitted, Font, RenderContext, Tex};
use mathc_frontend::{mc1967, tex, vertex};
use mathc_ir::{Code, Diagnostics, Kind, List, Node, Shape, Site, Span, Token, Tree, spell};
use mathc_passes::expand::{self, Rewriting, Setting, Trail};
use mathc_passes::normalize::{Limits, normalize};

use crate::diagnostics::source_map::{Place, SourceMap};
use crate::files::access::Access;
use crate::files::encoding::Hint;
use crate::files::includes::NoFiles;
use crate::queries::expansion::Preloaded;
use crate::queries::typeset::bibliography;
use crate::{Diagnostic, Format, Language, Stage};

/// A formula is laid out whole, at up to a kilobyte for each character.
const MAX_FORMULA_BYTES: usize = 4 << 20;

/// All that decides the tree of a text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Analysis {
    pub language: Language,
    pub dialect: vertex::Dialect,
    pub preloaded: Arc<Preloaded>,
    pub access: Access,
    /// The encoding of the inputs of a build.
    pub encoding: Hint,
    /// How bibliographies are made.
    pub bibliography: bibliography::Settings,
    pub normalizes: bool,
    pub limits: Limits,
    /// Where to stop, if not at the end.
    pub last_stage: Option<Stage>,
}

/// A tree, and the way back from its spans to the user's text.
pub(crate) struct Analyzed<'a> {
    pub tree: Tree<'a>,
    pub trail: Trail<'a>,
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
    ) -> Analyzed<'a> {
        let verbatim =
            |shown| &arena.alloc([Node::new(Kind::Verbatim(shown), Span::new(0, text.len()))])[..];

        // Most formulas in TeX are finished when they are parsed, and skip the passes.
        let mut is_final = false;
        let (nodes, trail) = match (language, shape) {
            _ if text.len() > MAX_FORMULA_BYTES && shape != Shape::Block => {
                let message = format!("this formula is longer than {} MB", MAX_FORMULA_BYTES >> 20);
                diagnostics.push(
                    mathc_ir::Diagnostic::error(Code::Limit, Span::default(), message)
                        .note("if it is a document, use `--document`"),
                );
                (&[][..], Trail::default())
            }
            (Language::Vertex, Shape::Block) => (
                self.dialect.parse_block(text, arena, diagnostics),
                Trail::default(),
            ),
            (Language::Symachin, _) => (
                crate::queries::script::as_formula(
                    text,
                    self.last_stage,
                    self.limits,
                    arena,
                    diagnostics,
                ),
                Trail::default(),
            ),
            (Language::Mc1967, _) => (mc1967::parse(text, arena, diagnostics), Trail::default()),
            _ => {
                let (tokens, trail) = self.formula_tokens(text, language, arena, diagnostics);
                let (nodes, needs_passes) = match self.last_stage {
                    Some(Stage::Expand) => (verbatim(spell(&tokens, arena)), false),
                    _ => tex::parse_formula(&tokens, arena, diagnostics),
                };
                is_final = !needs_passes && language == Language::Tex && !self.normalizes;
                (nodes, trail)
            }
        };

        // A block comes here only to be translated to TeX, which needs no structure and no numbers.
        let last = if shape == Shape::Block {
            Some(Stage::Unfold)
        } else {
            self.last_stage
        };
        let nodes = if is_final {
            nodes
        } else {
            self.passes(nodes, shape, language, last, arena, diagnostics)
        };

        // A backend could add nothing: there is to be no output, and no room for its warnings.
        let is_junk = diagnostics.is_full() && diagnostics.has_errors() && last.is_none();
        Analyzed {
            tree: Tree {
                shape,
                nodes: if is_junk { &[] } else { nodes },
            },
            trail,
        }
    }

    /// Runs the passes on trees, up to the stage `last`.
    pub fn passes<'a>(
        &'a self,
        mut nodes: List<'a>,
        shape: Shape,
        language: Language,
        last: Option<Stage>,
        arena: &'a Bump,
        diagnostics: &mut Diagnostics,
    ) -> List<'a> {
        for &stage in Stage::ALL {
            nodes = match stage {
                Stage::Sss if language == Language::Vertex => {
                    mathc_passes::resolve_words(nodes, &self.dialect.keywords, arena, diagnostics)
                }
                Stage::Bind if matches!(language, Language::Mc1967 | Language::Symachin) => {
                    mathc_passes::bind_chains(nodes, arena, diagnostics)
                }
                Stage::Normalize if self.normalizes && language != Language::Symachin => normalize(
                    nodes,
                    shape == Shape::Block,
                    self.limits,
                    arena,
                    diagnostics,
                ),
                Stage::Unfold => mathc_passes::unfold_definitions(nodes, arena),
                Stage::Structure if shape == Shape::Block => {
                    mathc_passes::shape_blocks(nodes, arena)
                }
                Stage::Number => mathc_passes::number::number_formula(nodes, arena, diagnostics),
                _ => nodes,
            };
            if Some(stage) == last {
                break;
            }
        }
        nodes
    }

    /// `found` in the text at `here`, at their lines.
    pub fn locate(
        &self,
        found: impl IntoIterator<Item = mathc_ir::Diagnostic>,
        trail: &Trail<'_>,
        here: &Place,
    ) -> Vec<Diagnostic> {
        let mut source_map = SourceMap::default();
        source_map.add_definitions(&trail.definitions, here);
        source_map.locate(
            &self.preloaded.source_map,
            found.into_iter().map(|diagnostic| trail.trace(diagnostic)),
            here,
        )
    }

    /// The tokens of a formula, with its macros expanded.
    fn formula_tokens<'a>(
        &'a self,
        text: &'a str,
        language: Language,
        arena: &'a Bump,
        diagnostics: &mut Diagnostics,
    ) -> (Cow<'a, [Token<'a>]>, Trail<'a>) {
        let tokens = match language {
            Language::Vertex => self.dialect.formula_tokens(text, arena, diagnostics),
            _ => tex::formula_tokens(text, arena),
        };
        let state = &self.preloaded.state;
        if !expand::has_macros(tokens, state, &NoFiles) {
            return (tokens.into(), Trail::default());
        }

        // TeX is read again, since its macros may change how.
        let (tokens, rest) = if language != Language::Vertex {
            (&[][..], text)
        } else {
            (tokens, "")
        };
        let setting = Setting {
            state,
            host: &NoFiles,
            arena,
        };
        let expanded = expand::formula(
            setting,
            text,
            tokens,
            Box::new(tex::formula_lexer(rest, arena)),
            diagnostics,
        );
        (expanded.tokens.into(), expanded.trail)
    }
}

/// All that decides the output of a tree.
#[derive(Clone)]
pub(crate) struct Synthesis {
    pub for_formulas: Arc<dyn Backend>,
    pub for_documents: Renderer,
    pub font: Font,
    /// The format of documents, unless a backend of the user's or a dump stands in for one.
    pub format: Option<Format>,
    pub rewriting: Rewriting,
    /// Whether the macros of VerTeX documents are expanded in TeX output.
    pub expands: bool,
}

impl std::fmt::Debug for Synthesis {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Synthesis")
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}

impl Synthesis {
    /// Writes a formula, or a block that is translated to TeX.
    pub fn run(&self, Analyzed { tree, trail }: &Analyzed<'_>, arena: &Bump) -> Emitted {
        let backend = match tree.shape {
            Shape::Block => &Tex,
            Shape::Display | Shape::Inline => &*self.for_formulas,
        };
        // A formula includes no files, and has no trail at all unless it calls a macro.
        let source_span = |span: Span| {
            if span.is_typed() {
                Some(span)
            } else {
                typed_here(trail, span)
            }
        };
        Emitted::new(backend, *tree, self.context(arena, &source_span))
    }

    /// Renders `nodes`, a block of a document. `source_span` is as in [`RenderContext`].
    pub fn render(
        &self,
        nodes: List<'_>,
        source_span: &dyn Fn(Span) -> Option<Span>,
        arena: &Bump,
        diagnostics: &mut Diagnostics,
    ) -> Part {
        let shape = Shape::Block;
        let context = self.context(arena, source_span);
        self.for_documents
            .render(Tree { shape, nodes }, context, diagnostics)
    }

    fn context<'a>(
        &'a self,
        arena: &'a Bump,
        source_span: &'a dyn Fn(Span) -> Option<Span>,
    ) -> RenderContext<'a> {
        RenderContext {
            font: &self.font,
            arena,
            source_span,
        }
    }
}

/// What the user typed to bring about `span`, unless that is in another file.
pub(crate) fn typed_here(trail: &Trail<'_>, span: Span) -> Option<Span> {
    match trail.place(span) {
        (Site::Here, span) => Some(span),
        _ => None,
    }
}
