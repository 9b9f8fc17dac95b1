//! What sets a document apart from a formula: how it is recognized, and how one in VerTeX is judged.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::path::Path;

use mathc_frontend::tex::document;
use mathc_ir::{Code, Diagnostic, Severity, Shape, Span};
use mathc_passes::expand::Macros;

use crate::queries::pipeline::{Analysis, Synthesis};
use crate::{Format, Language, Reading, Source};

/// The way from a source to its output.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Route {
    /// It is one formula, in this language.
    Formula(Shape, Language),
    /// It is a document that stays TeX, as it was typed.
    Rewritten,
    /// It is a database that stays one, or becomes a `.bbl` file.
    Database,
    Typeset,
    /// A script whose lines are printed as text, exactly.
    Transcript,
}

/// Whether `source` is a document, as [`Reading::Detect`] describes.
fn is_document(source: &Source, language: Language, analysis: &Analysis) -> bool {
    let text = source.text();
    let is_keyed = |formula: document::Formula| {
        analysis.dialect.key_character.is_some()
            && analysis.dialect.without_key(text, formula.body).is_some()
    };
    Language::from_path(Path::new(source.name())) == Some(Language::Tex)
        || document::is_document(text)
        || (language == Language::Vertex && document::sole_formula(text).is_some_and(is_keyed))
}

/// The route of `source`, or why the format cannot take it.
pub(crate) fn route(
    source: &Source,
    reading: Reading,
    language: Language,
    analysis: &Analysis,
    synthesis: &Synthesis,
) -> Result<Route, Box<Diagnostic>> {
    let refuse = |message, advice| {
        Err(
            Diagnostic::error(Code::Unsupported, Span::default(), message)
                .note(advice)
                .into(),
        )
    };
    synthesis.for_documents.check()?;
    let backend = synthesis.for_documents.capabilities();
    match (reading, synthesis.format) {
        (_, Some(Format::Bibtex))
            if language == Language::Bibtex && analysis.request.keys != ["*"] =>
        {
            return refuse(
                "a database that is rewritten keeps all its entries",
                "leave out `--cite`",
            );
        }
        (_, Some(Format::Tex | Format::Bibtex)) if language == Language::Bibtex => {
            return Ok(Route::Database);
        }
        (_, Some(Format::Bibtex)) => {
            return refuse(
                "only a database can be written as BibTeX",
                "if this is one, use `--from bibtex`",
            );
        }
        (_, format) if language == Language::Symachin => {
            let is_formula = matches!(reading, Reading::Formula(_))
                && format != Some(Format::Text)
                && crate::queries::script::is_expression(source.text());
            if is_formula
                || analysis
                    .last_stage
                    .is_some_and(crate::Stage::leaves_scripts_unrun)
            {
                return Ok(Route::Formula(
                    if reading == Reading::Formula(crate::Style::Inline) {
                        Shape::Inline
                    } else {
                        Shape::Display
                    },
                    language,
                ));
            }
            return if format == Some(Format::MathMl) {
                refuse(
                    "a script prints a document, and MathML holds one formula",
                    "use `--to html`",
                )
            } else if format == Some(Format::Text) {
                Ok(Route::Transcript)
            } else {
                Ok(Route::Typeset)
            };
        }
        _ if language == Language::Bibtex => {}
        (Reading::Document | Reading::Detect(_), _) if language == Language::Mc1967 => {
            return Ok(Route::Formula(
                if reading == Reading::Detect(crate::Style::Inline) {
                    Shape::Inline
                } else {
                    Shape::Display
                },
                language,
            ));
        }
        (Reading::Detect(_), _) if is_document(source, language, analysis) => {}
        (Reading::Document, _) => {}
        (Reading::Formula(style) | Reading::Detect(style), _) => {
            return Ok(Route::Formula(style.shape(), language));
        }
    }
    if synthesis.format == Some(Format::Tex) {
        if !analysis.normalizes {
            return Ok(Route::Rewritten);
        }
        if document::sole_formula(source.text()).is_none() {
            return refuse(
                "a document that is written as TeX keeps its formulas as they are",
                "leave out `--normalize`, or choose another format",
            );
        }
    } else if backend.writes_documents && !backend.is_paged {
        return Ok(Route::Typeset);
    }
    // A document that is nothing but a formula can be written as that formula.
    let Some(formula) =
        document::sole_formula(source.text()).filter(|_| language != Language::Bibtex)
    else {
        if backend.writes_documents {
            return Ok(Route::Typeset);
        }
        return refuse(
            "this is a document, and the output format holds one formula",
            "use `--to html`; or, to read all of it as one formula, `--formula`",
        );
    };
    let is_plain_tex = language == Language::Vertex
        && analysis
            .dialect
            .without_key(source.text(), formula.body)
            .is_none();
    Ok(Route::Formula(
        if formula.is_display {
            Shape::Display
        } else {
            Shape::Inline
        },
        if is_plain_tex {
            Language::Tex
        } else {
            language
        },
    ))
}

/// A document may use what its packages or its own macros define, so what mathc does not know is
/// only a warning there, once a name.
pub(crate) struct Leniency<'a> {
    text: &'a str,
    preloaded: &'a Macros,
    defined: OnceCell<HashSet<&'a str>>,
    reported: HashSet<String>,
}

impl<'a> Leniency<'a> {
    pub fn new(text: &'a str, preloaded: &'a Macros) -> Self {
        Self {
            text,
            preloaded,
            defined: OnceCell::new(),
            reported: HashSet::new(),
        }
    }

    /// What to report for `diagnostic` in the block at `start`, if anything.
    pub fn judge(&mut self, diagnostic: Diagnostic, start: usize) -> Option<Diagnostic> {
        if !matches!(
            diagnostic.code,
            Code::UnknownCommand | Code::UnknownEnvironment | Code::InvalidArgument
        ) {
            return Some(diagnostic);
        }
        let typed = self
            .text
            .get(diagnostic.span.shifted(start).range())
            .unwrap_or_default();
        let name = typed
            .strip_prefix(r"\begin{")
            .map_or(typed, |name| name.trim_end_matches('}'));
        let is_defined = self.preloaded.contains(name)
            || self
                .defined
                .get_or_init(|| document::defined_names(self.text).collect())
                .contains(name);
        (!is_defined && self.reported.insert(diagnostic.message.clone())).then_some(Diagnostic {
            severity: Severity::Warning,
            ..diagnostic
        })
    }
}

/// The TeX `text` that was made of `root` and `included`, with the line ends of `root`, and declared to be the UTF-8 that it is.
pub(crate) fn as_saved(mut text: String, root: &Source, included: &[Source]) -> String {
    let is_transcoded = included
        .iter()
        .chain([root])
        .any(|source| source.form().is_transcoded);
    if let Some((_, name)) = crate::files::encoding::inputenc(text.as_bytes())
        .filter(|_| is_transcoded && !text.is_ascii())
    {
        text.replace_range(name, "utf8");
    }
    match root.form().line_end {
        Some(line_end) => text.replace("\r\n", "\n").replace('\n', line_end),
        None => text,
    }
}
