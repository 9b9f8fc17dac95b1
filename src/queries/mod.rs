//! The salsa queries. [`compile`] takes any one document along its [`Route`].

pub(crate) mod database;
pub(crate) mod dependencies;
pub(crate) mod expansion;
mod formula;
mod inputs;
pub(crate) mod pipeline;
mod rewrite;
pub(crate) mod route;
pub(crate) mod script;
pub(crate) mod typeset;

use std::ops::ControlFlow;

use bumpalo::Bump;
use mathc_backends::bibtex::write_database;
use mathc_backends::paged::Sheets;
use mathc_frontend::bibtex::{self, Dialect};
use mathc_ir::Diagnostics;

use self::database::Db;
pub(crate) use self::inputs::{Document, File, Origin, Project, Settings};
use self::route::Route;
use self::typeset::bibliography;
use crate::diagnostics::source_map::Place;
use crate::{Diagnostic, Format, Metrics, Source};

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

impl Compiled {
    /// A document that has nothing but `diagnostics`.
    fn refused(diagnostics: Vec<Diagnostic>) -> Self {
        Self {
            diagnostics,
            is_document: true,
            ..Self::default()
        }
    }

    /// A document in which an error spoils only its own part.
    fn in_parts(text: String, diagnostics: Vec<Diagnostic>) -> Self {
        Self {
            text,
            diagnostics,
            is_document: true,
            survives_errors: true,
            ..Self::default()
        }
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn compile<'db>(db: &'db dyn Db, document: Document<'db>) -> Compiled {
    let (source, route) = match (document.source(db), document.route(db)) {
        (Ok(source), Ok(route)) => (source, route),
        (Err(diagnostics), _) | (_, Err(diagnostics)) => return Compiled::refused(diagnostics),
    };

    let settings = document.settings(db);
    match route {
        Route::Formula(shape, language) => {
            let block = formula::Block::new(db, source.text(), shape, language, settings);
            formula::compile(db, block, &Place::new(&source, 0), Some)
        }
        Route::Rewritten => Compiled {
            is_document: true,
            ..rewrite::compile(db, &source, document.language(db), settings)
        },
        Route::Database => database(db, document, &source),
        Route::Typeset => typeset_files(db, document, &source),
        Route::Transcript => transcript(db, document),
    }
}

fn database<'db>(db: &'db dyn Db, document: Document<'db>, source: &Source) -> Compiled {
    let settings = document.settings(db);
    let options = &settings.analysis(db).bibliography;
    let (text, diagnostics) = match settings.synthesis(db).format {
        Some(Format::Bibtex) => tidied(&options.databases(source)),
        Some(Format::Json) => {
            let data = bibliography::data(db, document, source);
            // Only a map with keys other than strings could fail.
            (
                serde_json::to_string_pretty(&data).unwrap_or_default() + "\n",
                data.diagnostics,
            )
        }
        _ => bibliography::bbl_file(db, source, options),
    };
    Compiled::in_parts(text, diagnostics)
}

/// The databases `sources` as one, rewritten tidily.
fn tidied(sources: &[Source]) -> (String, Vec<Diagnostic>) {
    let (arena, mut records, mut diagnostics) = (Bump::new(), Vec::new(), Vec::new());
    for source in sources {
        let mut faults = Vec::new();
        records.extend(bibtex::parse(
            source.text(),
            Dialect::Plain,
            &|_| true,
            &arena,
            &mut faults,
        ));
        diagnostics.extend(source.locate(Diagnostics::from_iter(faults)));
    }
    (write_database(&records), diagnostics)
}

fn typeset_files(db: &dyn Db, document: Document<'_>, source: &Source) -> Compiled {
    let typeset = typeset::typeset(db, document);
    let mut found = Diagnostics::default();
    let finished = typeset.finish(document.settings(db).synthesis(db), None, &mut found);

    let diagnostics = [typeset.diagnostics.clone(), source.locate(found)].concat();
    let mut compiled = Compiled::in_parts(String::new(), diagnostics);

    let mut texts = finished
        .files
        .into_iter()
        .map(|file| into_text(file.bytes.into_owned()));
    if let Some(first) = texts.next() {
        compiled.text = first;
    }
    compiled.sheets = Sheets {
        later_pages: texts.collect(),
        travel: finished.travel,
    };
    compiled
}

fn transcript(db: &dyn Db, document: Document<'_>) -> Compiled {
    let mut printed = String::new();
    let run = script::run(db, document, &mut |line| {
        if let script::Line::Text(text) = line {
            printed += text;
        }
        ControlFlow::Continue(())
    });

    Compiled::in_parts(printed, run.diagnostics)
}

/// `bytes` as the text that the library returns, with no copy if they are UTF-8.
fn into_text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use salsa::Setter;

    use super::*;
    use crate::queries::database::Database;
    use crate::{Language, Options, Reading};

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
