//! Goes through a document and its files, cuts them into blocks, and carries TeX's state from each to the next.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use mathc_frontend::tex::blocks::next_cut;
use mathc_ir::{Code, Span};
use mathc_passes::bibliography::Origin;
use mathc_passes::expand::{Continuation, Ending, State, Surroundings};

use super::block::{Block, Context};
use super::outline::{Outline, outline};
use crate::diagnostics::source_map::{Place, SourceMap};
use crate::queries::Document;
use crate::queries::database::Db;
use crate::{Diagnostic, Language, Source};

/// A block as it stands in a document.
#[derive(Clone, salsa::SalsaValue)]
pub(crate) struct Placed<'db> {
    pub(super) block: Block<'db>,
    pub(super) outline: Arc<Outline>,
    /// The value of each of the outline's placeholders.
    pub counters: Box<[i32]>,
    pub place: Place,
    /// For a block that is made from an entry of a database, where the entry's key is.
    pub entry: Option<Span>,
}

#[derive(Default, salsa::SalsaValue)]
pub(crate) struct Walk<'db> {
    pub blocks: Vec<Placed<'db>>,
    pub source_map: SourceMap,
    pub diagnostics: Vec<Diagnostic>,
    /// The name of each list that blocks have been given, and the entries that its parts are made from.
    pub supplied: HashMap<String, Vec<Origin>>,
}

/// How many tokens the macros of a document may make in all, and besides for each byte of its files.
const WORK: usize = 40_000_000;
const WORK_PER_BYTE: usize = 200;
/// What a block counts as by itself, so that files cannot be read again and again either.
const WORK_PER_BLOCK: usize = 200;

pub(super) struct Walker<'db> {
    pub db: &'db dyn Db,
    pub document: Document<'db>,
    pub walk: Walk<'db>,
    /// Where the next block stands, and what has been assigned before it.
    pub context: Context<'db>,
    pub state: State,
    /// What is assigned before the first block.
    initial_state: State,
    /// How much more work may be done.
    allowance: usize,
}

#[salsa::tracked(no_eq)]
pub(crate) fn walk<'db>(db: &'db dyn Db, document: Document<'db>) -> Walk<'db> {
    let source = match document.source(db) {
        Ok(source) => source,
        Err(diagnostics) => {
            return Walk {
                diagnostics,
                ..Walk::default()
            };
        }
    };

    let mut walker = Walker::new(db, document, &source);
    match document.language(db) {
        Language::Bibtex => walker.database(&source),
        // A script has no blocks of its own, but a build must know its files.
        Language::Symachin => walker.add_files(crate::queries::script::sources(db, document)),
        _ => {
            walker.file(&source, true);
            walker.bibliographies(&source);
        }
    }
    walker.walk.blocks.shrink_to_fit();
    walker.walk
}

/// What `\jobname` gives in the document `root`.
pub(super) fn job_name(root: &Source) -> String {
    let stem = Path::new(root.name()).file_stem().unwrap_or_default();
    stem.to_string_lossy().into_owned()
}

impl<'db> Walker<'db> {
    pub fn new(db: &'db dyn Db, document: Document<'db>, root: &Source) -> Self {
        let settings = document.settings(db);
        let context = Context::new(
            db,
            Surroundings::default(),
            root.home(),
            document.language(db),
            settings,
            document.is_wanted(db),
        );

        let mut state = settings.analysis(db).preloaded.state.clone();
        state.set_job_name(&job_name(root));
        Self {
            db,
            document,
            walk: Walk::default(),
            context,
            initial_state: state.clone(),
            state,
            allowance: WORK,
        }
    }

    pub fn add_files(&mut self, sources: impl IntoIterator<Item = Source>) {
        self.allowance += WORK_PER_BYTE * self.walk.source_map.add_files(sources);
    }

    /// Goes on in the same context, but for what `change` does to its surroundings.
    fn change_surroundings(&mut self, change: impl FnOnce(&mut Surroundings)) {
        let mut surroundings = self.context.surroundings(self.db).clone();
        change(&mut surroundings);
        self.context = self.context.with(self.db, surroundings);
    }

    /// The block `text`, as it reads next.
    pub fn read(&self, text: &str, continuation: Continuation) -> (Block<'db>, Arc<Outline>) {
        let block = Block::new(self.db, text, self.context, continuation);
        (block, outline(self.db, block, &self.state))
    }

    /// Adds a block that has been read to the document.
    pub fn accept(
        &mut self,
        (block, outline): (Block<'db>, Arc<Outline>),
        place: Place,
        entry: Option<Span>,
    ) {
        let rare = outline.rare();
        self.add_files(rare.sources.iter().cloned());
        self.walk
            .source_map
            .add_definitions(&rare.definitions, &place);
        self.allowance = self.allowance.saturating_sub(WORK_PER_BLOCK + outline.work);

        let counters = outline
            .placeholders
            .iter()
            .map(|shown| shown.value(&self.state))
            .collect();
        self.pass(&outline);
        self.walk.blocks.push(Placed {
            block,
            outline,
            counters,
            place,
            entry,
        });
    }

    /// Goes on to the state and the context after a block.
    fn pass(&mut self, outline: &Outline) {
        self.state.apply(&outline.changes);
        if let Some(surroundings) = &outline.rare().surroundings {
            self.context = self.context.with(self.db, surroundings.clone());
        }
    }

    /// Goes back to where it was before the block at `index`, and gives that and the later ones.
    pub fn take_back(&mut self, index: usize) -> Vec<Placed<'db>> {
        let later = self.walk.blocks.split_off(index);
        if let Some(first) = later.first() {
            self.context = first.block.context(self.db);
            self.state = self.initial_state.clone();
            for placed in &self.walk.blocks {
                self.state.apply(&placed.outline.changes);
            }
        }
        later
    }

    /// Adds a block that has been taken back. It is read anew if the state has changed in what it reads.
    pub fn take_again(&mut self, placed: Placed<'db>) {
        let (db, block) = (self.db, placed.block);
        self.context = block.context(db);
        let mut read = (block, outline(db, block, &self.state));

        // What it has been given may leave a group open, which must not draw the next block in.
        if read.1.rare().ending == Ending::Incomplete {
            let continuation = Continuation {
                is_last: true,
                ..block.continuation(db)
            };
            read = self.read(block.text(db), continuation);
        }
        self.accept(read, placed.place, placed.entry);
    }

    /// The shortest block from `start` that is complete, or else the rest of the text.
    fn read_at(
        &self,
        text: &str,
        start: usize,
        is_root: bool,
        may_pause: bool,
    ) -> (Block<'db>, Arc<Outline>) {
        let mut end = next_cut(text, start);
        loop {
            let is_last = is_root && end == text.len();
            let (block, outline) =
                self.read(&text[start..end], Continuation { is_last, may_pause });
            if end == text.len() || outline.rare().ending != Ending::Incomplete {
                return (block, outline);
            }

            // Doubling keeps the work linear.
            let wanted = text.len().min(2 * end - start);
            while end < wanted {
                end = next_cut(text, end);
            }
        }
    }

    /// Reads `source`. Tells how it ended: if it is incomplete, it must be read within the block that includes it.
    pub fn file(&mut self, source: &Source, is_root: bool) -> Ending {
        self.add_files([source.clone()]);
        let (text, mut start, mut may_pause) = (source.text(), 0, true);
        while start < text.len() {
            if self.allowance == 0 {
                self.report_limit(source, start);
                return Ending::Document;
            }

            let (block, outline) = self.read_at(text, start, is_root, may_pause);
            let (index, ending) = (self.walk.blocks.len(), outline.rare().ending.clone());
            if ending == Ending::Incomplete {
                return ending;
            }
            self.accept((block, outline), Place::new(source, start), None);
            may_pause = true;

            match ending {
                Ending::Complete => start += block.text(self.db).len(),
                Ending::Paused {
                    file,
                    folder,
                    offset,
                } => match self.included(&file, &folder) {
                    Ending::Document => return Ending::Document,
                    Ending::Incomplete => {
                        self.take_back(index);
                        may_pause = false;
                    }
                    _ => start += offset,
                },
                _ => return ending,
            }
        }
        Ending::Complete
    }

    fn report_limit(&mut self, source: &Source, offset: usize) {
        let error = mathc_ir::Diagnostic::error(
            Code::Limit,
            Span::new(offset, offset),
            "by this point the document has grown out of all proportion to its files",
        );
        let error = error.note("look for macros or inclusions that multiply each other");
        self.walk.diagnostics.extend(source.locate([error]));
    }

    fn included(&mut self, name: &str, folder: &str) -> Ending {
        let Some(source) = self.walk.source_map.file(name).cloned() else {
            return Ending::Complete;
        };

        let outer = self.context.surroundings(self.db).folder.clone();
        self.change_surroundings(|surroundings| {
            surroundings.files.push(name.to_owned());
            folder.clone_into(&mut surroundings.folder);
        });
        let ending = self.file(&source, false);
        self.change_surroundings(|surroundings| {
            surroundings.files.pop();
            surroundings.folder = outer;
        });
        ending
    }
}
