//! The two queries of a block. No tree is kept between them, since trees would take far more memory than time.
//!
//! So `outline` also renders a draft, with placeholders for its numbers. `render` reads the block again only if that fails.

use std::cell::RefCell;
use std::sync::Arc;

use bumpalo::Bump;
use mathc_backends::document::Part;
use mathc_frontend::tex;
use mathc_ir::{Diagnostics, Kind, List, Node, Shape, Span, spell};
use mathc_passes::expand::{
    self, Definition, Ending, Expanded, Macros, Prospect, Setting, Surroundings,
};
use mathc_passes::number::{self, Answer, LocatedEvent};

use super::Rendered;
use crate::files::includes::Includes;
use crate::files::source::Home;
use crate::queries::Settings;
use crate::queries::database::Db;
use crate::queries::pipeline::typed_here;
use crate::{Language, Source, Stage};

/// All that a block depends on besides its text. It is known by its value, and not by what led to it.
#[salsa::interned(debug)]
pub(super) struct Context<'db> {
    pub macros: Macros,
    pub surroundings: Surroundings,
    pub home: Home,
    #[returns(copy)]
    pub language: Language,
    #[returns(copy)]
    pub settings: Settings,
    /// Whether the document is to be written, and is not read only for its labels.
    #[returns(copy)]
    pub is_wanted: bool,
}

impl<'db> Context<'db> {
    /// The context of a later block of the same document.
    pub fn with(self, db: &'db dyn Db, macros: Macros, surroundings: Surroundings) -> Self {
        Self::new(
            db,
            macros,
            surroundings,
            self.home(db).clone(),
            self.language(db),
            self.settings(db),
            self.is_wanted(db),
        )
    }
}

#[salsa::interned(debug)]
pub(super) struct Block<'db> {
    #[returns(deref)]
    pub text: String,
    #[returns(copy)]
    pub context: Context<'db>,
    #[returns(copy)]
    pub prospect: Prospect,
}

#[salsa::interned]
pub(super) struct Answered<'db> {
    #[returns(copy)]
    pub block: Block<'db>,
    pub answers: Vec<Answer>,
}

/// What the rest of a document needs to know of a block.
#[derive(PartialEq)]
pub(super) struct Outline {
    pub events: Vec<LocatedEvent>,
    pub ending: Ending,
    /// What the next block inherits, if that is not what this one did.
    pub legacy: Option<Box<(Macros, Surroundings)>>,
    pub definitions: Vec<Definition>,
    pub sources: Vec<Source>,
    pub work: usize,
    pub draft: Option<Part>,
}

/// A block with every pass done but numbering.
struct Read<'a> {
    nodes: List<'a>,
    expanded: Expanded<'a>,
    ending: Ending,
    surroundings: Surroundings,
    sources: Vec<Source>,
    arena: &'a Bump,
}

thread_local! {
    /// Kept between blocks, so that its memory is asked for once.
    static ARENA: RefCell<Bump> = RefCell::default();
}

/// Reads `block` up to the stage `last`, and gives it to `act`. With muted `diagnostics`, it only skims.
fn read<T>(
    db: &dyn Db,
    block: Block<'_>,
    last: Option<Stage>,
    diagnostics: Diagnostics,
    act: impl FnOnce(Read<'_>, Diagnostics) -> T,
) -> T {
    let mut arena = ARENA.take();
    let result = read_into(&arena, db, block, last, diagnostics, act);
    arena.reset();
    ARENA.set(arena);
    result
}

fn read_into<T>(
    arena: &Bump,
    db: &dyn Db,
    block: Block<'_>,
    last: Option<Stage>,
    mut diagnostics: Diagnostics,
    act: impl FnOnce(Read<'_>, Diagnostics) -> T,
) -> T {
    let context = block.context(db);
    let (analysis, kept) = (context.settings(db).analysis(db), typed_arena::Arena::new());
    let dialect = Some(&analysis.dialect).filter(|_| context.language(db) == Language::Vertex);
    let read_file = |path: &std::path::Path, hint| db.read(path, hint);
    let host = Includes::new(context.home(db), &analysis.access, &read_file, arena, &kept)
        .in_dialect(dialect);
    let setting = Setting {
        macros: context.macros(db),
        host: &host,
        arena,
    };
    let (expanded, ending, surroundings) = expand::block(
        setting,
        block.text(db),
        context.surroundings(db),
        block.prospect(db),
        diagnostics.is_full(),
        &mut diagnostics,
    );
    diagnostics.extend(host.diagnostics.take());
    let nodes = match last {
        _ if ending == Ending::Incomplete => &[],
        Some(Stage::Expand) => &arena.alloc([Node::new(
            Kind::Verbatim(spell(&expanded.tokens, arena)),
            Span::default(),
        )])[..],
        _ => analysis.passes(
            tex::parse_block(&expanded.tokens, arena, &mut diagnostics),
            Shape::Block,
            context.language(db),
            last,
            arena,
            &mut diagnostics,
        ),
    };
    act(
        Read {
            nodes,
            expanded,
            ending,
            surroundings,
            sources: host.sources(),
            arena,
        },
        diagnostics,
    )
}

#[salsa::tracked]
pub(super) fn outline<'db>(db: &'db dyn Db, block: Block<'db>) -> Outline {
    let context = block.context(db);
    let synthesis = context
        .is_wanted(db)
        .then(|| context.settings(db).synthesis(db));
    let drafter = synthesis.filter(|synthesis| synthesis.for_documents.capabilities().drafts);
    read(
        db,
        block,
        Some(Stage::Structure),
        if drafter.is_some() {
            Diagnostics::default()
        } else {
            Diagnostics::muted()
        },
        |Read {
             nodes,
             expanded,
             ending,
             surroundings,
             sources,
             arena,
         },
         mut diagnostics| {
            let mut events = number::outline(nodes, arena);
            let draft = drafter.and_then(|synthesis| {
                let nodes =
                    number::fill(nodes, &number::predict(&events)?, arena, &mut diagnostics);
                let source_span = |span| typed_here(&expanded.trail, span);
                let draft = synthesis.render(nodes, &source_span, arena, &mut diagnostics);
                diagnostics.as_slice().is_empty().then_some(draft)
            });
            events.iter_mut().for_each(|located| {
                (located.site, located.span) = expanded.trail.place(located.span)
            });
            events.shrink_to_fit();
            let is_changed = expanded.macros.is_some() || surroundings != *context.surroundings(db);
            let legacy = is_changed.then(|| {
                Box::new((
                    expanded
                        .macros
                        .unwrap_or_else(|| context.macros(db).clone()),
                    surroundings,
                ))
            });
            Outline {
                events,
                ending,
                legacy,
                definitions: expanded.trail.definitions,
                sources,
                work: expanded.work,
                draft,
            }
        },
    )
}

#[salsa::tracked]
pub(super) fn render<'db>(db: &'db dyn Db, answered: Answered<'db>) -> Arc<Rendered> {
    let Outline { events, draft, .. } = outline(db, answered.block(db));
    if let Some(draft) = draft
        && let Some(fillings) = number::fillings(events, answered.answers(db))
    {
        return Arc::new(Rendered {
            part: draft.filled(fillings),
            diagnostics: Vec::new(),
        });
    }
    let settings = answered.block(db).context(db).settings(db);
    let (synthesis, last) = (
        settings.synthesis(db),
        settings
            .analysis(db)
            .last_stage
            .filter(|&last| last != Stage::Number),
    );
    read(
        db,
        answered.block(db),
        last.or(Some(Stage::Structure)),
        Diagnostics::default(),
        |Read {
             nodes,
             expanded,
             arena,
             ..
         },
         mut diagnostics| {
            let nodes = if last.is_some() {
                nodes
            } else {
                number::fill(nodes, answered.answers(db), arena, &mut diagnostics)
            };
            let source_span = |span| typed_here(&expanded.trail, span);
            let part = synthesis.render(nodes, &source_span, arena, &mut diagnostics);
            Arc::new(Rendered {
                part,
                diagnostics: diagnostics
                    .into_iter()
                    .map(|diagnostic| expanded.trail.trace(diagnostic))
                    .collect(),
            })
        },
    )
}
