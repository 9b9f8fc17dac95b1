//! The inputs of the salsa database, and the query that compiles any one document.

pub(crate) mod database;
pub(crate) mod dependencies;
pub(crate) mod document;
pub(crate) mod expansion;
pub(crate) mod pipeline;
pub(crate) mod script;
pub(crate) mod typeset;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bumpalo::Bump;
use mathc_backends::Emitted;
use mathc_backends::bibtex::{write_bbl, write_database};
use mathc_backends::paged::Sheets;
use mathc_frontend::tex;
use mathc_ir::database::References;
use mathc_ir::{Code, Diagnostics, Shape, Span};
use mathc_passes::bibliography::Request;
use self_cell::{MutBorrow, self_cell};

use self::document::{Leniency, Route};
use self::pipeline::{Analysis, Analyzed, Synthesis};
use crate::diagnostics::source_map::Place;
use crate::queries::database::Db;
use crate::{Diagnostic, Format, Language, Metrics, Reading, Source};

/// The options, in two parts so that a new colour or format does not parse anything again.
#[salsa::input(debug)]
pub(crate) struct Settings {
    pub analysis: Arc<Analysis>,
    pub synthesis: Synthesis,
    pub project: Arc<Project>,
    /// The files that a build has found. Unlike the project, they are known before any is read.
    #[default]
    pub inputs: BTreeSet<PathBuf>,
}

/// The documents that are built together.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Project {
    /// For each, the path of its output without an extension.
    pub stems: BTreeMap<PathBuf, String>,
    /// The lowest level of heading that starts a page.
    pub split: Option<u32>,
}

#[salsa::input]
pub(crate) struct File {
    pub source: Source,
    #[returns(copy)]
    pub reading: Reading,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Given(File),
    Disk(PathBuf),
}

/// An input, whether a formula or more.
#[salsa::interned]
pub(crate) struct Document<'db> {
    pub origin: Origin,
    #[returns(copy)]
    pub language: Language,
    #[returns(copy)]
    pub settings: Settings,
}

impl Document<'_> {
    pub fn name(self, db: &dyn Db) -> String {
        match self.origin(db) {
            Origin::Given(file) => file.source(db).name().to_owned(),
            Origin::Disk(path) => path.display().to_string(),
        }
    }

    /// Whether it may be written, and is not only referred to.
    pub fn is_wanted(self, db: &dyn Db) -> bool {
        match self.origin(db) {
            Origin::Given(_) => true,
            Origin::Disk(path) => self.settings(db).inputs(db).contains(path),
        }
    }

    pub fn source(self, db: &dyn Db) -> Result<Source, Vec<Diagnostic>> {
        let (code, cause) = match self.origin(db) {
            Origin::Given(file) => return Ok(file.source(db).clone()),
            Origin::Disk(path) => match db.read(path, self.settings(db).analysis(db).encoding) {
                Ok(Some(source)) => return Ok(source),
                Ok(None) => (Code::MissingFile, "it is gone".to_owned()),
                Err(cause) => (Code::Encoding, cause),
            },
        };
        let error = mathc_ir::Diagnostic::error(
            code,
            Span::default(),
            format!("cannot read this file: {cause}"),
        );
        Err(Source::new(self.name(db), "").locate([error]))
    }

    pub fn route(self, db: &dyn Db) -> Result<Route, Vec<Diagnostic>> {
        let (source, settings) = (self.source(db)?, self.settings(db));
        let reading = if let Origin::Given(file) = self.origin(db) {
            file.reading(db)
        } else {
            Reading::Detect(crate::Style::Display)
        };
        document::route(
            &source,
            reading,
            self.language(db),
            settings.analysis(db),
            settings.synthesis(db),
        )
        .map_err(|fault| source.locate([*fault]))
    }
}

/// A formula, or a block that is translated to TeX. It is known by its text, and not by its place.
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
    let storage = Storage {
        text: block.text(db).to_owned(),
        analysis,
        arena: Bump::new(),
    };
    let mut diagnostics = Diagnostics::default();
    let tree = OwnedTree::new(MutBorrow::new(storage), |storage| {
        let Storage {
            text,
            analysis,
            arena,
        } = storage.borrow_mut();
        analysis.run(
            text,
            block.shape(db),
            block.language(db),
            arena,
            &mut diagnostics,
        )
    });
    Parsed { tree, diagnostics }
}

#[salsa::tracked]
fn emit<'db>(db: &'db dyn Db, block: Block<'db>) -> Emitted {
    let analyzed = analyze(db, block).tree.borrow_dependent();
    block.settings(db).synthesis(db).run(analyzed, &Bump::new())
}

/// The output of a whole file.
#[derive(Clone, Default)]
pub(crate) struct Compiled {
    pub text: String,
    pub metrics: Option<Metrics>,
    pub sheets: Sheets,
    pub diagnostics: Vec<Diagnostic>,
    pub is_document: bool,
    /// Whether the text is of use even if there are errors, since each spoils only its own part.
    pub survives_errors: bool,
    /// The files that went into it.
    pub sources: Vec<Source>,
}

#[salsa::tracked(no_eq)]
pub(crate) fn compile<'db>(db: &'db dyn Db, document: Document<'db>) -> Compiled {
    let (settings, language) = (document.settings(db), document.language(db));
    let (analysis, synthesis) = (settings.analysis(db), settings.synthesis(db));
    let mut whole = Compiled {
        is_document: true,
        ..Compiled::default()
    };
    let (source, route) = match document
        .source(db)
        .and_then(|source| Ok((source, document.route(db)?)))
    {
        Ok(found) => found,
        Err(diagnostics) => {
            return Compiled {
                diagnostics,
                ..whole
            };
        }
    };
    match route {
        Route::Formula(shape, language) => {
            whole.is_document = false;
            add_block(
                db,
                Block::new(db, source.text(), shape, language, settings),
                &Place::new(&source, 0),
                Some,
                &mut whole,
            );
        }
        Route::Rewritten => {
            if language == Language::Vertex {
                (whole.text, whole.diagnostics) = translate(db, &source, settings);
            }
            if language == Language::Tex || synthesis.expands {
                // The macros of VerTeX act on its translation, so that is what their diagnostics quote.
                let tex = if language == Language::Tex {
                    source.clone()
                } else {
                    source.translated(whole.text)
                };
                let diagnostics;
                (whole.text, diagnostics, whole.sources) =
                    without_macros(db, &tex, language, settings);
                whole.diagnostics.extend(diagnostics);
            }
            whole.text = document::as_saved(whole.text, &source, &whole.sources);
        }
        Route::Database if synthesis.format == Some(Format::Bibtex) => {
            let (arena, mut faults) = (Bump::new(), Diagnostics::default());
            whole.text = write_database(mathc_frontend::bibtex::parse(
                source.text(),
                |_| true,
                &arena,
                &mut faults,
            ));
            whole.diagnostics = source.locate(faults);
        }
        Route::Database => {
            let request = Request {
                is_bare: true,
                ..analysis.request.clone()
            };
            let (list, diagnostics) =
                typeset::references(db, std::slice::from_ref(&source), &request);
            (whole.text, whole.diagnostics) = (write_bbl(&list), diagnostics);
            whole
                .diagnostics
                .extend(source.locate(uncited(&analysis.request, &list)));
        }
        Route::Typeset => {
            let typeset = typeset::typeset(db, document);
            let mut found = Diagnostics::default();
            let finished = typeset.finish(synthesis, None, &mut found);
            whole.diagnostics = [typeset.diagnostics.clone(), source.locate(found)].concat();

            let mut texts = finished
                .files
                .into_iter()
                .map(|file| into_text(file.bytes.into_owned()));
            if let Some(first) = texts.next() {
                whole.text = first;
            }
            whole.sheets = Sheets {
                later_pages: texts.collect(),
                travel: finished.travel,
            };
        }
        Route::Transcript => {
            let run = script::run(db, document, &mut |line| {
                if let script::Line::Text(text) = line {
                    whole.text += text;
                }
                Some(())
            });
            whole.diagnostics = run.diagnostics;
        }
    }
    Compiled {
        survives_errors: matches!(route, Route::Database | Route::Typeset | Route::Transcript),
        ..whole
    }
}

/// `bytes` as the text that the library returns, with no copy if they are UTF-8.
fn into_text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

/// `tex` without its private macros, and the files that it read. Those are in `language`.
fn without_macros(
    db: &dyn Db,
    tex: &Source,
    language: Language,
    settings: Settings,
) -> (String, Vec<Diagnostic>, Vec<Source>) {
    let (analysis, in_files) = (settings.analysis(db), RefCell::new(Vec::new()));
    let translated = |included: Source| {
        let (text, diagnostics) = translate(db, &included, settings);
        in_files.borrow_mut().extend(diagnostics);
        included.with_text(text)
    };
    let read = |path: &Path, hint| {
        let is_document = matches!(
            Language::from_path(path),
            Some(Language::Tex | Language::Vertex)
        );
        let contents = db.read(path, hint)?;
        Ok(if language == Language::Vertex && is_document {
            contents.map(translated)
        } else {
            contents
        })
    };
    let (text, diagnostics, sources) = analysis.preloaded.rewrite(
        tex,
        &settings.synthesis(db).rewriting,
        &analysis.access.without_texmf(),
        &read,
    );
    // A file may be read more than once.
    let mut seen = HashSet::new();
    let in_files = in_files
        .take()
        .into_iter()
        .filter(|found| seen.insert(found.to_string()));
    (text, in_files.chain(diagnostics).collect(), sources)
}

/// The VerTeX document `source` as TeX.
fn translate(db: &dyn Db, source: &Source, settings: Settings) -> (String, Vec<Diagnostic>) {
    let mut whole = Compiled::default();
    let mut leniency = Leniency::new(source.text(), &settings.analysis(db).preloaded.macros);
    for range in tex::document::blocks(source.text()) {
        let block = Block::new(
            db,
            &source.text()[range.clone()],
            Shape::Block,
            Language::Vertex,
            settings,
        );
        add_block(
            db,
            block,
            &Place::new(source, range.start),
            |found| leniency.judge(found, range.start),
            &mut whole,
        );
    }
    (whole.text, whole.diagnostics)
}

/// Adds the output of `block` to `whole`, with the diagnostics that `judge` lets through.
fn add_block(
    db: &dyn Db,
    block: Block<'_>,
    place: &Place,
    judge: impl FnMut(mathc_ir::Diagnostic) -> Option<mathc_ir::Diagnostic>,
    whole: &mut Compiled,
) {
    let (parsed, emitted) = (analyze(db, block), emit(db, block));
    whole.text.push_str(&emitted.text);
    (whole.metrics, whole.sheets) = (emitted.metrics, emitted.sheets.clone());
    let found = parsed
        .diagnostics
        .as_slice()
        .iter()
        .chain(emitted.diagnostics.as_slice())
        .cloned()
        .filter_map(judge);
    whole
        .diagnostics
        .extend(block.settings(db).analysis(db).locate(
            found,
            &parsed.tree.borrow_dependent().trail,
            place,
        ));
}

/// A warning for each key of `request` that `list` lacks.
pub(crate) fn uncited(request: &Request, list: &References) -> Vec<mathc_ir::Diagnostic> {
    let lacking = request.keys.iter().filter(|key| {
        *key != "*"
            && !list
                .items
                .iter()
                .any(|item| item.key.eq_ignore_ascii_case(key))
    });
    lacking
        .map(|key| {
            mathc_ir::Diagnostic::warning(
                Code::UndefinedCitation,
                Span::default(),
                format!("the database has no entry `{key}`"),
            )
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use salsa::Setter;

    use super::*;
    use crate::Options;
    use crate::queries::database::Database;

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
            let settings = Settings::new(
                &db,
                Arc::new(options.analysis()),
                options.synthesis(),
                Arc::default(),
            );
            Self {
                file: File::new(&db, Source::new("test", text), reading),
                db,
                settings,
                executed,
            }
        }

        /// The output, and the queries that ran to make it.
        fn compile(&self) -> (String, Vec<String>) {
            let text = compile(
                &self.db,
                Document::new(
                    &self.db,
                    Origin::Given(self.file),
                    Language::Vertex,
                    self.settings,
                ),
            )
            .text
            .clone();
            (text, std::mem::take(&mut self.executed.lock().unwrap()))
        }
    }

    #[test]
    fn an_edit_recomputes_only_its_block() {
        let mut fixture = Fixture::new("$a1@$\n\n$b2@$\n\n$c3@$", Reading::Document);
        assert_eq!(fixture.compile().1.len(), 7);
        fixture
            .file
            .set_source(&mut fixture.db)
            .to(Source::new("test", "So $alp@$\n\n$b2@$\n\n$c3@$"));
        let (text, executed) = fixture.compile();
        assert_eq!(text, "So $\\alpha$\n\n$b_2$\n\n$c_3$");
        assert_eq!(executed, ["compile", "analyze", "emit"]);
    }

    #[test]
    fn a_new_format_parses_nothing_again() {
        let mut fixture = Fixture::new("a1", Reading::Formula(crate::Style::Display));
        assert!(fixture.compile().0.starts_with("<svg"));
        fixture
            .settings
            .set_synthesis(&mut fixture.db)
            .to(Options::new().to(Format::Tex).synthesis());
        assert_eq!(
            fixture.compile(),
            (
                "a_1".to_owned(),
                vec!["compile".to_owned(), "emit".to_owned()]
            )
        );
    }
}
