//! Goes through a document and its files, and cuts them into blocks.

use mathc_frontend::tex::blocks::next_cut;
use mathc_ir::{Code, Span};
use mathc_passes::expand::{Ending, Prospect, Surroundings};

use super::block::{Block, Context, Outline, outline};
use crate::diagnostics::source_map::{Place, SourceMap};
use crate::queries::Document;
use crate::queries::database::Db;
use crate::{Diagnostic, Language, Source};

/// A block, and where its text is.
#[derive(Clone, PartialEq, salsa::SalsaValue)]
pub(crate) struct Placed<'db> {
    pub(super) block: Block<'db>,
    pub place: Place,
    /// For a block that is made from an entry of a database, where the entry's key is.
    pub entry: Option<Span>,
}

#[derive(Default, salsa::SalsaValue)]
pub(crate) struct Walk<'db> {
    pub blocks: Vec<Placed<'db>>,
    pub source_map: SourceMap,
    pub diagnostics: Vec<Diagnostic>,
}

/// How many tokens the macros of a document may make in all, and besides for each byte of its files.
const WORK: usize = 20_000_000;
const WORK_PER_BYTE: usize = 200;
/// What a block counts as by itself, so that files cannot be read again and again either.
const WORK_PER_BLOCK: usize = 200;

pub(super) struct Walker<'db> {
    pub db: &'db dyn Db,
    pub document: Document<'db>,
    pub walk: Walk<'db>,
    pub context: Context<'db>,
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
    let (settings, language) = (document.settings(db), document.language(db));
    let macros = settings.analysis(db).preloaded.macros.clone();
    let context = Context::new(
        db,
        macros,
        Surroundings::default(),
        source.home(),
        language,
        settings,
        document.is_wanted(db),
    );
    let mut walker = Walker {
        db,
        document,
        walk: Walk::default(),
        context,
        allowance: WORK,
    };
    match language {
        Language::Bibtex => walker.database(&source),
        // A script has no blocks of its own, but a build must know its files.
        Language::Symachin => {
            _ = walker
                .walk
                .source_map
                .add_files(crate::queries::script::sources(db, document))
        }
        _ => {
            walker.file(&source, true);
            walker.bibliography(&source);
        }
    }
    walker.walk
}

impl<'db> Walker<'db> {
    /// Goes on in the same context, but for what `change` does to its surroundings.
    fn change_surroundings(&mut self, change: impl FnOnce(&mut Surroundings)) {
        let (db, old) = (self.db, self.context);
        let mut surroundings = old.surroundings(db).clone();
        change(&mut surroundings);
        self.context = old.with(db, old.macros(db).clone(), surroundings);
    }

    pub fn accept(&mut self, placed: Placed<'db>) {
        let (db, old) = (self.db, self.context);
        let Outline {
            legacy,
            definitions,
            sources,
            work,
            ..
        } = outline(db, placed.block);
        self.allowance += WORK_PER_BYTE * self.walk.source_map.add_files(sources.iter().cloned());
        self.allowance = self.allowance.saturating_sub(WORK_PER_BLOCK + work);
        self.walk
            .source_map
            .add_definitions(definitions, &placed.place);
        if let Some((macros, surroundings)) = legacy.as_deref().cloned() {
            self.context = old.with(db, macros, surroundings);
        }
        self.walk.blocks.push(placed);
    }

    /// The shortest block from `start` that is complete, or else the rest of the text.
    fn block_at(&self, text: &str, start: usize, is_root: bool, may_pause: bool) -> Block<'db> {
        let mut end = next_cut(text, start);
        loop {
            let block = Block::new(
                self.db,
                &text[start..end],
                self.context,
                Prospect {
                    is_last: is_root && end == text.len(),
                    may_pause,
                },
            );
            if end == text.len() || outline(self.db, block).ending != Ending::Incomplete {
                return block;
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
        self.allowance += WORK_PER_BYTE * self.walk.source_map.add_files([source.clone()]);
        let (text, mut start, mut may_pause) = (source.text(), 0, true);
        while start < text.len() {
            if self.allowance == 0 {
                let error = mathc_ir::Diagnostic::error(
                    Code::Limit,
                    Span::new(start, start),
                    "by this point the document has grown out of all proportion to its files",
                );
                self.walk.diagnostics.extend(source.locate([
                    error.note("look for macros or inclusions that multiply each other"),
                ]));
                return Ending::Document;
            }
            let block = self.block_at(
                text,
                start,
                is_root,
                std::mem::replace(&mut may_pause, true),
            );
            let (before, ending) = (
                (self.walk.blocks.len(), self.context),
                &outline(self.db, block).ending,
            );
            if *ending == Ending::Incomplete {
                return Ending::Incomplete;
            }
            self.accept(Placed {
                block,
                place: Place::new(source, start),
                entry: None,
            });
            match ending {
                Ending::Paused {
                    file,
                    folder,
                    offset,
                } => match self.included(file, folder) {
                    Ending::Document => return Ending::Document,
                    Ending::Incomplete => {
                        self.walk.blocks.truncate(before.0);
                        (self.context, may_pause) = (before.1, false);
                    }
                    _ => start += offset,
                },
                Ending::Complete => start += block.text(self.db).len(),
                _ => return ending.clone(),
            }
        }
        Ending::Complete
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
