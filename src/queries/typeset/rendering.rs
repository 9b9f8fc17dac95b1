//! The output of a block, once its numbers are known.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use mathc_backends::document::Part;
use mathc_ir::{Code, Diagnostic, Diagnostics, Severity};
use mathc_passes::number::{self, Answer};

use super::block::Block;
use super::outline::Outline;
use crate::Stage;
use crate::queries::database::Db;
use crate::queries::pipeline::typed_here;

/// The output of one block.
#[derive(PartialEq)]
pub(crate) struct Rendered {
    pub part: Part,
    pub diagnostics: Vec<Diagnostic>,
}

/// An outline as the key of a query. It stands for the values that its block has read, and equals only itself.
#[derive(Clone)]
pub(super) struct OutlineKey(pub Arc<Outline>);

impl PartialEq for OutlineKey {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for OutlineKey {}

impl Hash for OutlineKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

/// A block with the answers to the events of its outline.
#[salsa::interned]
pub(super) struct Answered<'db> {
    #[returns(copy)]
    pub block: Block<'db>,
    pub outline: OutlineKey,
    pub answers: Vec<Answer>,
}

#[salsa::tracked]
pub(super) fn render<'db>(db: &'db dyn Db, answered: Answered<'db>) -> Arc<Rendered> {
    let (OutlineKey(outline), answers) = (answered.outline(db), answered.answers(db));
    if let Some(draft) = &outline.draft
        && let Some(fillings) = number::fillings(&outline.events, answers)
    {
        return Arc::new(Rendered {
            part: draft.filled(fillings),
            diagnostics: Vec::new(),
        });
    }

    // A dump may ask for the tree of a stage before numbering.
    let block = answered.block(db);
    let settings = block.context(db).settings(db);
    let dumped = settings
        .analysis(db)
        .last_stage
        .filter(|&last| last != Stage::Number);
    let last = dumped.unwrap_or(Stage::Structure);

    let state = outline.reads.to_state();
    block.parse(db, &state, last, Diagnostics::default(), |parsed| {
        let (arena, mut diagnostics) = (parsed.arena, parsed.diagnostics);
        let nodes = match dumped {
            Some(_) => parsed.nodes,
            None => number::fill(parsed.nodes, answers, arena, &mut diagnostics),
        };

        let trail = &parsed.read.expanded.trail;
        let source_span = |span| typed_here(trail, span);
        let part = settings
            .synthesis(db)
            .render(nodes, &source_span, arena, &mut diagnostics);
        let traced = diagnostics.into_iter().map(|mut found| {
            // A class or package has worked in LaTeX, so what it makes is our lack and not the author's fault.
            if found.severity == Severity::Error
                && trail.is_from_package(found.span)
                && found.code != Code::ForbiddenFile
            {
                found.severity = Severity::Warning;
            }
            trail.trace(found)
        });
        Arc::new(Rendered {
            part,
            diagnostics: traced.collect(),
        })
    })
}
