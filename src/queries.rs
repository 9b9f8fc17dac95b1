//! The salsa database. A source is cut into blocks, and an edit recomputes only the blocks it changed.

use std::sync::Arc;

use bumpalo::Bump;
use mathc_backends::Emitted;
use mathc_ir::{Diagnostics, Shape, Tree};
use self_cell::{MutBorrow, self_cell};

use crate::document::{self, Leniency, Piece};
use crate::pipeline::{Analysis, Synthesis};
use crate::{Language, Reading, Source};

#[salsa::db]
#[derive(Clone, Default)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
}

#[salsa::db]
impl salsa::Database for Database {}

/// The options, in two parts so that a new colour or format does not parse anything again.
#[salsa::input]
pub(crate) struct Settings {
    pub analysis: Arc<Analysis>,
    pub synthesis: Synthesis,
}

#[salsa::input]
pub(crate) struct File {
    pub source: Source,
    #[returns(copy)]
    pub reading: Reading,
}

/// A formula or a block of a document. It is known by its text, and not by its place.
#[salsa::interned]
struct Block<'db> {
    #[returns(deref)]
    text: String,
    #[returns(copy)]
    shape: Shape,
    #[returns(copy)]
    language: Language,
    #[returns(copy)]
    settings: Settings,
}

/// What a block's tree borrows from.
struct Storage {
    text: String,
    analysis: Arc<Analysis>,
    arena: Bump,
}

self_cell!(
    struct OwnedTree {
        owner: MutBorrow<Storage>,
        #[covariant]
        dependent: Tree,
    }
);

impl PartialEq for OwnedTree {
    fn eq(&self, other: &Self) -> bool {
        self.borrow_dependent() == other.borrow_dependent()
    }
}

#[derive(PartialEq)]
struct Analyzed {
    tree: OwnedTree,
    diagnostics: Diagnostics,
}

#[salsa::tracked]
fn analyze<'db>(db: &'db dyn salsa::Database, block: Block<'db>) -> Analyzed {
    let analysis = Arc::clone(block.settings(db).analysis(db));
    let storage = Storage { text: block.text(db).to_owned(), analysis, arena: Bump::new() };
    let mut diagnostics = Diagnostics::default();
    let tree = OwnedTree::new(MutBorrow::new(storage), |storage| {
        let Storage { text, analysis, arena } = storage.borrow_mut();
        analysis.run(text, block.shape(db), block.language(db), arena, &mut diagnostics)
    });
    Analyzed { tree, diagnostics }
}

#[salsa::tracked]
fn emit<'db>(db: &'db dyn salsa::Database, block: Block<'db>) -> Emitted {
    block.settings(db).synthesis(db).run(*analyze(db, block).tree.borrow_dependent(), &Bump::new())
}

/// The output of a whole file, with diagnostics at their places in it.
#[derive(Clone, PartialEq)]
pub(crate) struct Compiled {
    pub emitted: Emitted,
    pub is_document: bool,
}

#[salsa::tracked]
pub(crate) fn compile(db: &dyn salsa::Database, file: File, settings: Settings) -> Compiled {
    let source = file.source(db);
    let text = source.text();
    let mut whole = Emitted { text: String::new(), metrics: None, diagnostics: Diagnostics::default() };
    let pieces = match document::cut(source, file.reading(db), settings.analysis(db), settings.synthesis(db))
    {
        Ok(pieces) => pieces,
        Err(diagnostic) => {
            whole.diagnostics.push(*diagnostic);
            return Compiled { emitted: whole, is_document: true };
        }
    };
    let is_document = pieces.iter().any(|piece| piece.shape == Shape::Block);
    let mut leniency = Leniency::new(text);
    for Piece { range, shape, language } in pieces {
        let block = Block::new(db, &text[range.clone()], shape, language, settings);
        let emitted = emit(db, block);
        whole.text.push_str(&emitted.text);
        whole.metrics = emitted.metrics;
        let found = analyze(db, block).diagnostics.as_slice().iter().chain(emitted.diagnostics.as_slice());
        let found = found.map(|diagnostic| diagnostic.clone().shifted(range.start));
        whole.diagnostics.extend(found.filter_map(|diagnostic| match shape {
            Shape::Block => leniency.judge(diagnostic),
            _ => Some(diagnostic),
        }));
    }
    Compiled { emitted: whole, is_document }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use salsa::Setter;

    use super::*;
    use crate::{Format, Options};

    struct Fixture {
        db: Database,
        file: File,
        settings: Settings,
        executed: Arc<Mutex<Vec<String>>>,
    }

    impl Fixture {
        fn new(text: &str, reading: Reading) -> Self {
            let executed = Arc::<Mutex<Vec<_>>>::default();
            let log = Arc::clone(&executed);
            let storage = salsa::Storage::new(Some(Box::new(move |event| {
                if let salsa::EventKind::WillExecute { database_key } = event.kind {
                    log.lock()
                        .unwrap()
                        .push(format!("{database_key:?}").split('(').next().unwrap().to_owned());
                }
            })));
            let db = Database { storage };
            let options = Options::new().from(Language::Vertex);
            let settings = Settings::new(&db, Arc::new(options.analysis()), options.synthesis());
            Self { file: File::new(&db, Source::new("test", text), reading), db, settings, executed }
        }

        /// The output, and the queries that ran to make it.
        fn compile(&self) -> (String, Vec<String>) {
            let text = compile(&self.db, self.file, self.settings).emitted.text.clone();
            (text, std::mem::take(&mut self.executed.lock().unwrap()))
        }
    }

    #[test]
    fn an_edit_recomputes_only_its_block() {
        let mut fixture = Fixture::new("$a1@$\n\n$b2@$\n\n$c3@$", Reading::Document);
        assert_eq!(fixture.compile().1.len(), 7);
        fixture.file.set_source(&mut fixture.db).to(Source::new("test", "So $alp@$\n\n$b2@$\n\n$c3@$"));
        let (text, executed) = fixture.compile();
        assert_eq!(text, "So $\\alpha$\n\n$b_2$\n\n$c_3$");
        assert_eq!(executed, ["compile", "emit", "analyze"]);
    }

    #[test]
    fn a_new_format_parses_nothing_again() {
        let mut fixture = Fixture::new("a1", Reading::Formula(crate::Style::Display));
        assert!(fixture.compile().0.starts_with("<svg"));
        fixture.settings.set_synthesis(&mut fixture.db).to(Options::new().to(Format::Tex).synthesis());
        assert_eq!(fixture.compile(), ("a_1".to_owned(), vec!["compile".to_owned(), "emit".to_owned()]));
    }
}
