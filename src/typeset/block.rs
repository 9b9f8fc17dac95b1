//! The two queries of a block. Each reads it anew, since trees would take far more memory than time.

use std::cell::RefCell;
use std::sync::Arc;

use bumpalo::Bump;
use mathc_frontend::tex;
use mathc_ir::{Diagnostics, Kind, List, Node, Shape, Span, Tree, spell};
use mathc_passes::expand::{self, Definition, Ending, Expanded, Macros, Prospect, Setting, Surroundings};
use mathc_passes::number::{self, Answer, Occasion};

use crate::disk::Db;
use crate::includes::Includes;
use crate::queries::Settings;
use crate::rendered::{Body, Rendered};
use crate::source::Home;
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
    pub events: Vec<Occasion>,
    pub ending: Ending,
    /// What the next block inherits, if that is not what this one did.
    pub legacy: Option<Box<(Macros, Surroundings)>>,
    pub definitions: Vec<Definition>,
    pub sources: Vec<Source>,
    pub work: usize,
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
    let host =
        Includes::new(context.home(db), &analysis.access, &read_file, arena, &kept).in_dialect(dialect);
    let setting = Setting { macros: context.macros(db), host: &host, arena };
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
        Some(Stage::Expand) => {
            &arena.alloc([Node::new(Kind::Verbatim(spell(&expanded.tokens, arena)), Span::default())])[..]
        }
        _ => analysis.passes(
            tex::parse_block(&expanded.tokens, arena, &mut diagnostics),
            Shape::Block,
            context.language(db),
            last,
            arena,
            &mut diagnostics,
        ),
    };
    act(Read { nodes, expanded, ending, surroundings, sources: host.sources(), arena }, diagnostics)
}

#[salsa::tracked]
pub(super) fn outline<'db>(db: &'db dyn Db, block: Block<'db>) -> Outline {
    read(
        db,
        block,
        Some(Stage::Structure),
        Diagnostics::muted(),
        |Read { nodes, expanded, ending, surroundings, sources, arena }, _| {
            let (context, mut events) = (block.context(db), number::outline(nodes, arena));
            events
                .iter_mut()
                .for_each(|occasion| (occasion.site, occasion.span) = expanded.trail.place(occasion.span));
            events.shrink_to_fit();
            let is_changed = expanded.macros.is_some() || surroundings != *context.surroundings(db);
            let legacy = is_changed.then(|| {
                Box::new((expanded.macros.unwrap_or_else(|| context.macros(db).clone()), surroundings))
            });
            Outline {
                events,
                ending,
                legacy,
                definitions: expanded.trail.definitions,
                sources,
                work: expanded.work,
            }
        },
    )
}

#[salsa::tracked]
pub(super) fn render<'db>(db: &'db dyn Db, answered: Answered<'db>) -> Arc<Rendered> {
    let settings = answered.block(db).context(db).settings(db);
    let (synthesis, last) =
        (settings.synthesis(db), settings.analysis(db).last_stage.filter(|&last| last != Stage::Number));
    read(
        db,
        answered.block(db),
        last.or(Some(Stage::Structure)),
        Diagnostics::default(),
        |Read { nodes, expanded, arena, .. }, mut diagnostics| {
            let nodes = if last.is_some() {
                nodes
            } else {
                number::fill(nodes, answered.answers(db), arena, &mut diagnostics)
            };
            let tree = Tree { shape: Shape::Block, nodes };
            let body = Body::new(tree, synthesis, arena, &mut diagnostics);
            Arc::new(Rendered {
                body,
                diagnostics: diagnostics
                    .into_iter()
                    .map(|diagnostic| expanded.trail.trace(diagnostic))
                    .collect(),
            })
        },
    )
}
