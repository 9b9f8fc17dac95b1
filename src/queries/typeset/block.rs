//! A block of a document, and the passes that it goes through by itself.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use bumpalo::Bump;
use mathc_frontend::tex;
use mathc_ir::{Diagnostics, Kind, List, Node, Shape, Span, spell};
use mathc_passes::expand::{self, Continuation, Ending, Setting, State, Surroundings};

use crate::files::encoding::Hint;
use crate::files::includes::Includes;
use crate::files::provider::Contents;
use crate::files::source::Home;
use crate::queries::Settings;
use crate::queries::database::Db;
use crate::{Language, Source, Stage};

/// Where a block stands. It is known by its value, and not by what led to it.
#[salsa::interned(debug)]
pub(super) struct Context<'db> {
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
    pub fn with(self, db: &'db dyn Db, surroundings: Surroundings) -> Self {
        Self::new(
            db,
            surroundings,
            self.home(db).clone(),
            self.language(db),
            self.settings(db),
            self.is_wanted(db),
        )
    }
}

/// A stretch of a document, mostly one paragraph. What it means also depends on the [`State`] that it starts in.
#[salsa::interned(debug)]
pub(super) struct Block<'db> {
    #[returns(deref)]
    pub text: String,
    #[returns(copy)]
    pub context: Context<'db>,
    #[returns(copy)]
    pub continuation: Continuation,
}

/// A file that a block has asked for, and what it was given.
pub(super) struct FileRead {
    pub path: PathBuf,
    pub hint: Hint,
    pub contents: Contents,
}

/// A block with every pass done but numbering.
pub(super) struct Parsed<'a> {
    pub nodes: List<'a>,
    pub read: expand::Block<'a>,
    pub diagnostics: Diagnostics,
    /// The files that it includes.
    pub sources: Vec<Source>,
    /// Those and the paths that it has tried in vain.
    pub files: Vec<FileRead>,
    pub arena: &'a Bump,
}

thread_local! {
    /// Kept between blocks, so that its memory is asked for once.
    static ARENA: RefCell<Bump> = RefCell::default();
}

impl<'db> Block<'db> {
    /// Takes this block from `state` to the stage `last`, and gives it to `act`. With muted `diagnostics`, it only skims.
    pub fn parse<T>(
        self,
        db: &'db dyn Db,
        state: &State,
        last: Stage,
        diagnostics: Diagnostics,
        act: impl FnOnce(Parsed<'_>) -> T,
    ) -> T {
        let mut arena = ARENA.take();
        let result = self.parse_into(&arena, db, state, last, diagnostics, act);
        arena.reset();
        ARENA.set(arena);
        result
    }

    fn parse_into<T>(
        self,
        arena: &Bump,
        db: &'db dyn Db,
        state: &State,
        last: Stage,
        mut diagnostics: Diagnostics,
        act: impl FnOnce(Parsed<'_>) -> T,
    ) -> T {
        let context = self.context(db);
        let (analysis, language) = (context.settings(db).analysis(db), context.language(db));

        let (files, kept) = (RefCell::new(Vec::new()), typed_arena::Arena::new());
        let read_file = |path: &Path, hint| {
            let contents = db.read(path, hint);
            files.borrow_mut().push(FileRead {
                path: path.to_owned(),
                hint,
                contents: contents.clone(),
            });
            contents
        };
        let dialect = Some(&analysis.dialect).filter(|_| language == Language::Vertex);
        let host = Includes::new(context.home(db), &analysis.access, &read_file, &kept)
            .in_dialect(dialect);

        let setting = Setting {
            state,
            host: &host,
            arena,
        };
        let read = expand::block(
            setting,
            self.text(db),
            context.surroundings(db),
            self.continuation(db),
            diagnostics.is_full(),
            &mut diagnostics,
        );
        diagnostics.extend(host.diagnostics.take());

        let tokens = &read.expanded.tokens;
        let nodes = match last {
            _ if read.ending == Ending::Incomplete => &[],
            Stage::Expand => {
                let shown = Kind::Verbatim(spell(tokens, arena));
                &arena.alloc([Node::new(shown, Span::default())])[..]
            }
            _ => {
                let nodes = tex::parse_block(tokens, arena, &mut diagnostics);
                let last = Some(last);
                analysis.passes(nodes, Shape::Block, language, last, arena, &mut diagnostics)
            }
        };

        act(Parsed {
            nodes,
            read,
            diagnostics,
            sources: host.sources(),
            files: files.take(),
            arena,
        })
    }
}
