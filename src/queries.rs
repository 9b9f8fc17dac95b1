//! The salsa database. A source is cut into blocks, and an edit recomputes only the blocks it changed.

use std::sync::Arc;

use bumpalo::Bump;
use mathc_backends::Emitted;
use mathc_ir::{Diagnostics, Shape};
use self_cell::{MutBorrow, self_cell};

use crate::disk::Db;
use crate::document::{self, Leniency, Piece};
use crate::pipeline::{Analysis, Analyzed, Synthesis};
use crate::{Diagnostic, Language, Metrics, Reading, Source};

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
        dependent: Analyzed,
    }
);

impl PartialEq for OwnedTree {
    fn eq(&self, other: &Self) -> bool {
        self.borrow_dependent().tree == other.borrow_dependent().tree
    }
}

#[derive(PartialEq)]
struct Parsed {
    tree: OwnedTree,
    diagnostics: Diagnostics,
}

#[salsa::tracked]
fn analyze<'db>(db: &'db dyn Db, block: Block<'db>) -> Parsed {
    let analysis = Arc::clone(block.settings(db).analysis(db));
    let storage = Storage { text: block.text(db).to_owned(), analysis, arena: Bump::new() };
    let mut diagnostics = Diagnostics::default();
    let tree = OwnedTree::new(MutBorrow::new(storage), |storage| {
        let Storage { text, analysis, arena } = storage.borrow_mut();
        analysis.run(text, block.shape(db), block.language(db), arena, &mut diagnostics)
    });
    Parsed { tree, diagnostics }
}

#[salsa::tracked]
fn emit<'db>(db: &'db dyn Db, block: Block<'db>) -> Emitted {
    block.settings(db).synthesis(db).run(analyze(db, block).tree.borrow_dependent().tree, &Bump::new())
}

/// The output of a whole file.
#[derive(Clone, Default)]
pub(crate) struct Compiled {
    pub text: String,
    pub metrics: Option<Metrics>,
    pub diagnostics: Vec<Diagnostic>,
    pub is_document: bool,
}

#[salsa::tracked(no_eq)]
pub(crate) fn compile(db: &dyn Db, file: File, settings: Settings) -> Compiled {
    let (source, analysis, synthesis) = (file.source(db), settings.analysis(db), settings.synthesis(db));
    let pieces = match document::cut(source, file.reading(db), analysis, synthesis) {
        Ok(pieces) => pieces,
        Err(fault) => {
            return Compiled {
                diagnostics: source.locate([*fault]),
                is_document: true,
                ..Compiled::default()
            };
        }
    };
    let is_document = pieces.iter().any(|piece| piece.shape == Shape::Block);
    let mut whole = Compiled { is_document, ..Compiled::default() };
    let rewriting = synthesis.rewriting.as_ref().filter(|_| is_document);
    let mut leniency = Leniency::new(source.text());
    for Piece { range, shape, language } in
        pieces.into_iter().filter(|piece| rewriting.is_none() || piece.language != Language::Tex)
    {
        let block = Block::new(db, &source.text()[range.clone()], shape, language, settings);
        let (parsed, emitted) = (analyze(db, block), emit(db, block));
        whole.text.push_str(&emitted.text);
        whole.metrics = emitted.metrics;
        let found = parsed.diagnostics.as_slice().iter().chain(emitted.diagnostics.as_slice()).cloned();
        let found = found
            .filter_map(|found| if is_document { leniency.judge(found, range.start) } else { Some(found) });
        whole.diagnostics.extend(analysis.locate(
            found,
            &parsed.tree.borrow_dependent().trail,
            &(source.clone(), range.start),
        ));
    }
    if let Some(rewriting) = rewriting {
        // The macros of VerTeX act on its translation, so that is what their diagnostics quote.
        let tex =
            if analysis.language == Language::Tex { source.clone() } else { source.translated(whole.text) };
        let (text, diagnostics) =
            analysis.preloaded.rewrite(&tex, rewriting, &analysis.access, &|path| db.read(path));
        whole.text = text;
        whole.diagnostics.extend(diagnostics);
    }
    whole
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use salsa::Setter;

    use super::*;
    use crate::disk::Database;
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
            let db = Database::observed(move |query| log.lock().unwrap().push(query.to_owned()));
            let options = Options::new().from(Language::Vertex);
            let settings = Settings::new(&db, Arc::new(options.analysis()), options.synthesis());
            Self { file: File::new(&db, Source::new("test", text), reading), db, settings, executed }
        }

        /// The output, and the queries that ran to make it.
        fn compile(&self) -> (String, Vec<String>) {
            let text = compile(&self.db, self.file, self.settings).text.clone();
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
        assert_eq!(executed, ["compile", "analyze", "emit"]);
    }

    #[test]
    fn a_new_format_parses_nothing_again() {
        let mut fixture = Fixture::new("a1", Reading::Formula(crate::Style::Display));
        assert!(fixture.compile().0.starts_with("<svg"));
        fixture.settings.set_synthesis(&mut fixture.db).to(Options::new().to(Format::Tex).synthesis());
        assert_eq!(fixture.compile(), ("a_1".to_owned(), vec!["compile".to_owned(), "emit".to_owned()]));
    }
}
