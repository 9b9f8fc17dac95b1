//! The reusable compiler.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bumpalo::Bump;
use mathc_ir::{Code, Diagnostics};
use salsa::Setter;

use crate::diagnostics::source_map::Place;
use crate::files::encoding::composed;
use crate::queries::database::Database;
use crate::queries::pipeline::{Analysis, Synthesis};
use crate::queries::{self, Compiled, Document, File, Origin, Settings};
use crate::{Format, Language, Options, Output, Reading, Severity, Source, Style};

/// What diagnostics call a formula that has no file.
const FORMULA_NAME: &str = "<formula>";

/// Compiles any number of formulas and files with one set of [`Options`].
pub struct Compiler {
    options: Options,
    analysis: Arc<Analysis>,
    synthesis: Synthesis,
    /// Holds one formula at a time.
    arena: Bump,
    /// Made when it is first needed, since formulas do without it.
    session: Option<Session>,
}

/// What is kept between compilations of documents.
struct Session {
    db: Database,
    settings: Settings,
    /// The sources that have been given to compile, by name.
    files: HashMap<String, File>,
}

impl Compiler {
    /// A compiler with these options.
    pub fn new(options: Options) -> Self {
        Self {
            analysis: Arc::new(options.analysis()),
            synthesis: options.synthesis(),
            options,
            arena: Bump::new(),
            session: None,
        }
    }

    /// Changes the options. Work that they do not affect is kept, and so are the files in memory.
    pub fn set_options(&mut self, options: Options) {
        *self = Self {
            session: self.session.take(),
            ..Self::new(options)
        };

        if let Some(Session { db, settings, .. }) = &mut self.session {
            // Setting an input invalidates its readers even if the value is the same.
            if *settings.analysis(db) != self.analysis {
                settings.set_analysis(db).to(Arc::clone(&self.analysis));
                db.provider_mut().set_disk(self.analysis.access.disk);
            }
            settings.set_synthesis(db).to(self.synthesis.clone());
        }
    }

    /// Makes documents find `contents` at `path`, whether or not a file is there on disk.
    ///
    /// This is for an editor's unsaved buffers, and for projects that exist only in memory. The bytes
    /// are decoded as a file's are, and the same rules say which documents may read them. A relative
    /// path counts from the working folder.
    pub fn set_file(&mut self, path: impl AsRef<Path>, contents: impl Into<Vec<u8>>) {
        let provider = self.session().db.provider_mut();
        provider.set(path.as_ref(), contents.into());
    }

    /// Forgets what [`Compiler::set_file`] put at `path`, and tells whether there was anything.
    /// Documents then see the file on disk again, which is never touched.
    pub fn remove_file(&mut self, path: impl AsRef<Path>) -> bool {
        self.session().db.provider_mut().remove(path.as_ref())
    }

    /// Compiles one formula. Nothing is kept of it, so memory stays flat over any number of calls.
    ///
    /// One pair of math delimiters around the whole is accepted.
    pub fn formula(&mut self, text: &str, style: Style) -> Output {
        let text = &*composed(text);
        let language = self.analysis.language;

        // Databases and scripts need the queries. A session of their own leaves nothing behind.
        if matches!(language, Language::Bibtex | Language::Symachin)
            || matches!(self.synthesis.format, Some(Format::Bibtex | Format::Json))
        {
            let kept = self.session.take();
            let output = self.compile(&Source::new(FORMULA_NAME, text), Reading::Formula(style));
            self.session = kept;
            return output;
        }

        self.arena.reset();
        let mut diagnostics = Diagnostics::default();
        let analyzed =
            self.analysis
                .run(text, style.shape(), language, &self.arena, &mut diagnostics);
        let emitted = self.synthesis.run(&analyzed, &self.arena);
        diagnostics.extend(emitted.diagnostics);

        // Most formulas have no diagnostic, and then the text need not be copied into a source.
        let diagnostics = match diagnostics.as_slice() {
            [] => Vec::new(),
            _ => {
                let here = Place::new(&Source::new(FORMULA_NAME, text), 0);
                self.analysis.locate(diagnostics, &analyzed.trail, &here)
            }
        };

        self.finish(Compiled {
            text: emitted.text,
            metrics: emitted.metrics,
            sheets: emitted.sheets,
            diagnostics,
            ..Compiled::default()
        })
    }

    /// Compiles a formula or a document.
    ///
    /// The compiler remembers each source by its name. When it is given again after an edit, only
    /// the paragraphs that changed are compiled again.
    pub fn compile(&mut self, source: &Source, reading: Reading) -> Output {
        let (db, document) = self.load(source, reading);
        let compiled = queries::compile(db, document).clone();
        self.finish(compiled)
    }

    /// The files that the output of `source` is made from, sorted: included files, packages, databases,
    /// images, and the documents whose labels it uses. The work is shared with [`Compiler::compile`].
    pub fn dependencies(&mut self, source: &Source, reading: Reading) -> Vec<PathBuf> {
        let (db, document) = self.load(source, reading);
        queries::dependencies::all(db, document)
    }

    /// The entries of the BibTeX database `source` as data. [`Options::cite`], [`Options::database`] and
    /// [`Options::macros`] apply.
    pub fn entries(&mut self, source: &Source) -> crate::bibtex::Database {
        let (db, document) = self.load(source, Reading::Document);
        queries::typeset::bibliography::data(db, document, source)
    }

    /// Like [`Compiler::compile`], but a script that prints text gives each line to `print` at once,
    /// until that breaks.
    #[cfg(feature = "cli")]
    pub(crate) fn compile_eagerly(
        &mut self,
        source: &Source,
        reading: Reading,
        mut print: impl FnMut(&str) -> std::ops::ControlFlow<()>,
    ) -> Output {
        use crate::queries::script::{self, Line};

        if self.analysis.language != Language::Symachin
            || self.synthesis.format != Some(Format::Text)
        {
            return self.compile(source, reading);
        }

        let (db, document) = self.load(source, reading);
        let run = script::run(db, document, &mut |line| match line {
            Line::Text(text) => print(text),
            _ => std::ops::ControlFlow::Continue(()),
        });
        self.finish(Compiled {
            diagnostics: run.diagnostics,
            is_document: true,
            ..Compiled::default()
        })
    }

    /// The database, if any document has been compiled.
    #[cfg(feature = "cli")]
    pub(crate) fn database(&mut self) -> Option<&mut Database> {
        self.session.as_mut().map(|session| &mut session.db)
    }

    fn session(&mut self) -> &mut Session {
        self.session.get_or_insert_with(|| {
            let mut db = Database::default();
            db.provider_mut().set_disk(self.analysis.access.disk);

            let settings = Settings::new(
                &db,
                Arc::clone(&self.analysis),
                self.synthesis.clone(),
                Arc::default(),
            );
            Session {
                db,
                settings,
                files: HashMap::new(),
            }
        })
    }

    /// Brings the database up to date with `source` and with the files.
    fn load(&mut self, source: &Source, reading: Reading) -> (&Database, Document<'_>) {
        let language = self.analysis.language;
        let Session {
            db,
            settings,
            files,
        } = self.session();

        let file = *files
            .entry(source.name().to_owned())
            .or_insert_with(|| File::new(db, source.clone(), reading));
        if file.source(db) != source || file.reading(db) != reading {
            file.set_source(db).to(source.clone());
            file.set_reading(db).to(reading);
        }
        db.refresh();

        let document = Document::new(db, Origin::Given(file), language, *settings);
        (db, document)
    }

    /// Applies the options that decide what counts as an error, and what is given in spite of one.
    fn finish(&self, compiled: Compiled) -> Output {
        let mut diagnostics = compiled.diagnostics;

        // The label may be in the document that the TeX goes into.
        if self.options.writes_tex() {
            diagnostics.retain(|diagnostic| {
                diagnostic.code != Code::UndefinedLabel.name()
                    || diagnostic.severity == Severity::Error
            });
        }
        if self.options.strict {
            for diagnostic in &mut diagnostics {
                diagnostic.make_strict();
            }
        }

        let mut output = Output {
            text: Some(compiled.text),
            later_pages: compiled.sheets.later_pages,
            travel: compiled.sheets.travel,
            metrics: compiled.metrics,
            is_document: compiled.is_document,
            diagnostics,
        };
        if output.has_errors() && !self.options.shows_tree() && !compiled.survives_errors {
            output.text = None;
            output.later_pages.clear();
            output.travel = None;
            output.metrics = None;
        }
        output
    }
}

impl Default for Compiler {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

impl std::fmt::Debug for Compiler {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compiler")
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
