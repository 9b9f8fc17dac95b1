//! The reusable compiler.

use std::collections::HashMap;
use std::sync::Arc;

use bumpalo::Bump;
use mathc_ir::{Code, Diagnostics};
use salsa::Setter;

use crate::files::disk::Database;
use crate::queries::pipeline::{Analysis, Analyzed, Synthesis};
use crate::queries::{self, Compiled, Document, File, Origin, Settings};
use crate::{Format, Language, Options, Output, Reading, Severity, Source, Style};

/// Compiles any number of formulas and files with one set of [`Options`].
pub struct Compiler {
    options: Options,
    analysis: Arc<Analysis>,
    synthesis: Synthesis,
    /// Holds one formula at a time.
    arena: Bump,
    /// Made when the first file is compiled, since formulas do not need it.
    memory: Option<Memory>,
}

struct Memory {
    db: Database,
    settings: Settings,
    files: HashMap<String, File>,
}

impl Compiler {
    /// A compiler with these options.
    pub fn new(options: Options) -> Self {
        let (analysis, synthesis) = (Arc::new(options.analysis()), options.synthesis());
        Self {
            options,
            analysis,
            synthesis,
            arena: Bump::new(),
            memory: None,
        }
    }

    /// Changes the options. Work that they do not affect is kept.
    pub fn set_options(&mut self, options: Options) {
        let memory = self.memory.take();
        *self = Self {
            memory,
            ..Self::new(options)
        };
        if let Some(Memory { db, settings, .. }) = &mut self.memory {
            if *settings.analysis(db) != self.analysis {
                settings.set_analysis(db).to(Arc::clone(&self.analysis));
            }
            settings.set_synthesis(db).to(self.synthesis.clone());
        }
    }

    /// Compiles one formula. Nothing is kept of it, so memory stays flat over any number of calls.
    ///
    /// One pair of math delimiters round the whole is accepted.
    pub fn formula(&mut self, text: &str, style: Style) -> Output {
        let text = &*crate::files::encoding::composed(text);
        if matches!(
            self.analysis.language,
            Language::Bibtex | Language::Symachin
        ) || self.synthesis.format == Some(Format::Bibtex)
        {
            let kept = self.memory.take();
            let output = self.compile(&Source::new("<formula>", text), Reading::Formula(style));
            self.memory = kept;
            return output;
        }
        self.arena.reset();
        let mut diagnostics = Diagnostics::default();
        let Analyzed { tree, trail } = self.analysis.run(
            text,
            style.shape(),
            self.analysis.language,
            &self.arena,
            &mut diagnostics,
        );
        let emitted = self.synthesis.run(tree, &self.arena);
        diagnostics.extend(emitted.diagnostics);
        let diagnostics = match diagnostics.as_slice() {
            [] => Vec::new(),
            _ => self
                .analysis
                .locate(diagnostics, &trail, &(Source::new("<formula>", text), 0)),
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

    /// Like [`Compiler::compile`], but a script that prints text gives each line to `print` at once, until that gives `None`.
    #[cfg(feature = "cli")]
    pub(crate) fn compile_eagerly(
        &mut self,
        source: &Source,
        reading: Reading,
        mut print: impl FnMut(&str) -> Option<()>,
    ) -> Output {
        if (self.analysis.language, self.synthesis.format)
            != (Language::Symachin, Some(Format::Text))
        {
            return self.compile(source, reading);
        }
        let (db, document) = self.load(source, reading);
        let run = crate::queries::script::run(db, document, &mut |line| {
            if let crate::queries::rendered::Body::Printed(text) = &line.body {
                print(text)
            } else {
                Some(())
            }
        });
        self.finish(Compiled {
            diagnostics: run.diagnostics,
            is_document: true,
            ..Compiled::default()
        })
    }

    /// The files that it has read.
    #[cfg(feature = "cli")]
    pub(crate) fn database(&mut self) -> Option<&mut Database> {
        self.memory.as_mut().map(|memory| &mut memory.db)
    }

    fn load(&mut self, source: &Source, reading: Reading) -> (&Database, Document<'_>) {
        let Memory {
            db,
            settings,
            files,
        } = self.memory.get_or_insert_with(|| {
            let db = Database::default();
            let settings = Settings::new(
                &db,
                Arc::clone(&self.analysis),
                self.synthesis.clone(),
                Arc::default(),
            );
            Memory {
                db,
                settings,
                files: HashMap::new(),
            }
        });
        let file = *files
            .entry(source.name().to_owned())
            .or_insert_with(|| File::new(db, source.clone(), reading));
        if file.source(db) != source || file.reading(db) != reading {
            file.set_source(db).to(source.clone());
            file.set_reading(db).to(reading);
        }
        db.refresh();
        (
            db,
            Document::new(db, Origin::Given(file), self.analysis.language, *settings),
        )
    }

    fn finish(
        &self,
        Compiled {
            text,
            metrics,
            sheets,
            mut diagnostics,
            is_document,
            survives_errors,
            ..
        }: Compiled,
    ) -> Output {
        // The label may be in the document that the TeX goes into.
        diagnostics.retain(|diagnostic| {
            let is_reference = diagnostic.code == Code::UndefinedLabel.name()
                && diagnostic.severity != Severity::Error;
            !(self.options.writes_tex() && is_reference)
        });
        if self.options.strict {
            diagnostics
                .iter_mut()
                .for_each(crate::Diagnostic::make_strict);
        }
        let mut output = Output {
            text: Some(text),
            later_pages: sheets.later_pages,
            travel: sheets.travel,
            metrics,
            is_document,
            diagnostics,
        };
        if output.has_errors() && !self.options.shows_tree() && !survives_errors {
            (
                output.text,
                output.metrics,
                output.travel,
                output.later_pages,
            ) = (None, None, None, Vec::new());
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
