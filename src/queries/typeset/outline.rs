//! The outline of a block: all that the rest of a document needs to know of it.
//!
//! An outline depends on the block's text, and on the macros and registers that the block reads. Which those are is
//! known only once it has been read, so they cannot be part of a query's key. The query [`earlier_outlines`] instead
//! keeps what a text has come to before, each time with the values that it read, and [`outline`] takes the first that
//! still agrees with the state. So a change to `\foo` has only those blocks read again that look `\foo` up.
//!
//! No tree is kept, since trees would take far more memory than time. In their place an outline has a *draft*: the
//! block's output, with placeholders for its numbers.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use mathc_backends::document::Part;
use mathc_ir::Diagnostics;
use mathc_passes::expand::{
    Changes, Definition, Ending, MissingPackage, Placeholder, Reads, State, Surroundings,
};
use mathc_passes::number::{self, LocatedEvent};

use super::block::{Block, FileRead, Parsed};
use crate::queries::database::Db;
use crate::queries::pipeline::{Synthesis, typed_here};
use crate::{Source, Stage};

/// How many outlines are kept for one text. It has several if it occurs in several states.
const MAX_KEPT: usize = 8;

pub(super) struct Outline {
    /// What the block tells the numbering, and asks of it.
    pub events: Box<[LocatedEvent]>,
    /// The counters that those show.
    pub placeholders: Box<[Placeholder]>,
    pub draft: Option<Part>,
    pub reads: Reads,
    pub changes: Changes,
    /// How many tokens its macros made.
    pub work: usize,
    /// What few blocks have.
    rare: Option<Box<Rare>>,
}

/// The parts of an outline that are empty for a plain paragraph.
#[derive(Default)]
pub(super) struct Rare {
    pub ending: Ending,
    /// What the next block inherits, if that is not what this one did.
    pub surroundings: Option<Surroundings>,
    pub definitions: Vec<Definition>,
    pub sources: Vec<Source>,
    pub missing: Vec<MissingPackage>,
    files: Vec<FileRead>,
}

static NOTHING_RARE: Rare = Rare {
    ending: Ending::Complete,
    surroundings: None,
    definitions: Vec::new(),
    sources: Vec::new(),
    missing: Vec::new(),
    files: Vec::new(),
};

impl Outline {
    pub fn rare(&self) -> &Rare {
        self.rare.as_deref().unwrap_or(&NOTHING_RARE)
    }

    /// Whether reading the block again in `state` would give this. The query at hand then depends on its files.
    fn holds_in(&self, db: &dyn Db, state: &State) -> bool {
        let is_unchanged = |file: &FileRead| db.read(&file.path, file.hint) == file.contents;
        state.agrees_with(&self.reads) && self.rare().files.iter().all(is_unchanged)
    }
}

/// The outlines of one block, newest first.
struct Outlines(Mutex<VecDeque<Arc<Outline>>>);

/// What `block` has come to under the present settings.
#[salsa::tracked(no_eq)]
fn earlier_outlines<'db>(db: &'db dyn Db, block: Block<'db>) -> Outlines {
    // Looking at the settings has the list start afresh when they change.
    let context = block.context(db);
    context.settings(db).analysis(db);
    drafter(db, block);
    Outlines(Mutex::new(VecDeque::with_capacity(1)))
}

/// What renders the drafts of `block`, if it is to have any.
fn drafter<'db>(db: &'db dyn Db, block: Block<'db>) -> Option<&'db Synthesis> {
    let context = block.context(db);
    if !context.is_wanted(db) {
        return None;
    }
    let synthesis = context.settings(db).synthesis(db);
    Some(synthesis).filter(|_| synthesis.for_documents.capabilities().drafts)
}

/// The outline of `block` when it starts in `state`.
pub(super) fn outline<'db>(db: &'db dyn Db, block: Block<'db>, state: &State) -> Arc<Outline> {
    // A query that is cancelled unwinds, but leaves the list whole.
    let Outlines(earlier) = earlier_outlines(db, block);
    let lock = || earlier.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = lock().iter().find(|known| known.holds_in(db, state)) {
        return Arc::clone(known);
    }

    let drafter = drafter(db, block);
    let diagnostics = match drafter {
        Some(_) => Diagnostics::default(),
        None => Diagnostics::muted(),
    };
    let before = block.context(db).surroundings(db);
    let new = block.parse(db, state, Stage::Structure, diagnostics, |parsed| {
        Arc::new(outline_of(parsed, before, drafter))
    });

    let mut earlier = lock();
    earlier.truncate(MAX_KEPT - 1);
    earlier.push_front(Arc::clone(&new));
    new
}

fn outline_of(
    mut parsed: Parsed<'_>,
    before: &Surroundings,
    drafter: Option<&Synthesis>,
) -> Outline {
    let mut events = number::outline(parsed.nodes, parsed.arena);
    let draft = drafter.and_then(|synthesis| draft(&mut parsed, &events, synthesis));

    let (read, trail) = (&parsed.read, &parsed.read.expanded.trail);
    for located in &mut events {
        (located.site, located.span) = trail.place(located.span);
    }

    let has_moved = read.surroundings != *before;
    let is_plain = read.ending == Ending::Complete
        && !has_moved
        && trail.definitions.is_empty()
        && read.missing.is_empty()
        && parsed.files.is_empty();
    let read = parsed.read;
    let rare = (!is_plain).then(|| {
        Box::new(Rare {
            ending: read.ending,
            surroundings: has_moved.then_some(read.surroundings),
            definitions: read.expanded.trail.definitions,
            sources: parsed.sources,
            missing: read.missing,
            files: parsed.files,
        })
    });

    Outline {
        events: events.into(),
        placeholders: read.placeholders.into(),
        draft,
        reads: read.reads,
        changes: read.changes,
        work: read.work,
        rare,
    }
}

/// The output of a block with predicted answers. One with anything to report has no draft, and is read again.
fn draft(parsed: &mut Parsed<'_>, events: &[LocatedEvent], synthesis: &Synthesis) -> Option<Part> {
    let answers = number::predict(events)?;
    let (arena, diagnostics) = (parsed.arena, &mut parsed.diagnostics);
    let nodes = number::fill(parsed.nodes, &answers, arena, diagnostics);

    let source_span = |span| typed_here(&parsed.read.expanded.trail, span);
    let draft = synthesis.render(nodes, &source_span, arena, diagnostics);
    diagnostics.as_slice().is_empty().then_some(draft)
}
