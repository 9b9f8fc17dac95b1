//! Deciding what a source is, and what becomes of it in the format that is asked for.

use std::path::Path;

use mathc_frontend::tex::document;
use mathc_ir::{Code, Diagnostic, Shape, Span};

use crate::queries::pipeline::{Analysis, Synthesis};
use crate::queries::script;
use crate::{Format, Language, Reading, Source, Stage, Style};

/// The way from a source to its output.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Route {
    /// It is one formula, in this language.
    Formula(Shape, Language),
    /// It is a document that stays TeX, as it was typed.
    Rewritten,
    /// It is a database that stays one, or becomes a `.bbl` file or JSON.
    Database,
    Typeset,
    /// A script whose lines are printed as text, exactly.
    Transcript,
}

/// A route, or why the format cannot take the source.
type Routed = Result<Route, Box<Diagnostic>>;

fn refuse(message: &str, advice: &str) -> Routed {
    let error = Diagnostic::error(Code::Unsupported, Span::default(), message);
    Err(error.note(advice).into())
}

/// All that decides a route.
pub(super) struct Router<'a> {
    pub source: &'a Source,
    pub reading: Reading,
    pub language: Language,
    pub analysis: &'a Analysis,
    pub synthesis: &'a Synthesis,
}

impl Router<'_> {
    pub fn route(&self) -> Routed {
        self.synthesis.for_documents.check()?;

        match (self.language, self.reading) {
            (Language::Bibtex, _) => self.database(),
            _ if self.synthesis.format == Some(Format::Bibtex) => refuse(
                "only a database can be written as BibTeX",
                "if this is one, use `--from bibtex`",
            ),
            _ if self.synthesis.format == Some(Format::Json) => refuse(
                "only a database can be written as JSON",
                "if this is one, use `--from bibtex`",
            ),
            (Language::Symachin, _) => self.script(),
            // A tape is one formula, however long.
            (Language::Mc1967, Reading::Document) => Ok(self.formula(Style::Display)),
            (Language::Mc1967, Reading::Detect(style)) => Ok(self.formula(style)),
            (_, Reading::Document) => self.document(),
            (_, Reading::Detect(_)) if self.is_document() => self.document(),
            (_, Reading::Formula(style) | Reading::Detect(style)) => Ok(self.formula(style)),
        }
    }

    fn formula(&self, style: Style) -> Route {
        Route::Formula(style.shape(), self.language)
    }

    fn database(&self) -> Routed {
        match self.synthesis.format {
            Some(Format::Bibtex) if self.analysis.bibliography.listed_keys() != ["*"] => refuse(
                "a database that is rewritten keeps all its entries",
                "leave out `--cite`",
            ),
            Some(Format::Tex | Format::Bibtex | Format::Json) => Ok(Route::Database),
            _ => self.document(),
        }
    }

    fn script(&self) -> Routed {
        let format = self.synthesis.format;
        let is_expression = matches!(self.reading, Reading::Formula(_))
            && format != Some(Format::Text)
            && script::is_expression(self.source.text());
        let is_unrun = self
            .analysis
            .last_stage
            .is_some_and(Stage::leaves_scripts_unrun);
        if is_expression || is_unrun {
            let style = match self.reading {
                Reading::Formula(style) => style,
                Reading::Document | Reading::Detect(_) => Style::Display,
            };
            return Ok(self.formula(style));
        }

        match format {
            Some(Format::MathMl) => refuse(
                "a script prints a document, and MathML holds one formula",
                "use `--to html`",
            ),
            Some(Format::Text) => Ok(Route::Transcript),
            _ => Ok(Route::Typeset),
        }
    }

    fn document(&self) -> Routed {
        if self.synthesis.format == Some(Format::Tex) {
            if !self.analysis.normalizes {
                return Ok(Route::Rewritten);
            }
            return match self.sole_formula() {
                Some(route) => Ok(route),
                None => refuse(
                    "a document that is written as TeX keeps its formulas as they are",
                    "leave out `--normalize`, or choose another format",
                ),
            };
        }

        let backend = self.synthesis.for_documents.capabilities();
        if backend.writes_documents && !backend.is_paged {
            return Ok(Route::Typeset);
        }

        // A picture of a lone formula is better cropped than set on a page.
        match self.sole_formula() {
            Some(route) => Ok(route),
            None if backend.writes_documents => Ok(Route::Typeset),
            None => refuse(
                "this is a document, and the output format holds one formula",
                "use `--to html`; or, to read all of it as one formula, `--formula`",
            ),
        }
    }

    /// A document that is nothing but a formula can be written as that formula.
    fn sole_formula(&self) -> Option<Route> {
        if self.language == Language::Bibtex {
            return None;
        }
        let formula = document::sole_formula(self.source.text())?;

        let shape = if formula.is_display {
            Shape::Display
        } else {
            Shape::Inline
        };
        let language = match self.language {
            Language::Vertex if !self.is_vertex(formula) => Language::Tex,
            language => language,
        };
        Some(Route::Formula(shape, language))
    }

    /// Whether `formula`, in a VerTeX document, is VerTeX and not plain TeX.
    fn is_vertex(&self, formula: document::Formula) -> bool {
        let dialect = &self.analysis.dialect;
        dialect
            .without_key(self.source.text(), formula.body)
            .is_some()
    }

    /// Whether the source is a document, as [`Reading::Detect`] describes.
    fn is_document(&self) -> bool {
        let text = self.source.text();
        if Language::from_path(Path::new(self.source.name())) == Some(Language::Tex)
            || document::is_document(text)
        {
            return true;
        }

        // Only a document marks its formulas with a key character.
        self.language == Language::Vertex
            && self.analysis.dialect.key_character.is_some()
            && document::sole_formula(text).is_some_and(|formula| self.is_vertex(formula))
    }
}
