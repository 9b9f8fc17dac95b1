//! What sets a document apart from a formula: how it is recognized, cut up, and judged.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use mathc_frontend::tex::document;
use mathc_ir::{Code, Diagnostic, Severity, Shape, Span};

use crate::pipeline::{Analysis, Synthesis};
use crate::{Language, Reading, Source};

/// A part of a source that is compiled by itself.
pub(crate) struct Piece {
    pub range: Range<usize>,
    pub shape: Shape,
    pub language: Language,
}

/// Whether `source` is a document, as [`Reading::Detect`] describes.
fn is_document(source: &Source, analysis: &Analysis) -> bool {
    let text = source.text();
    let is_keyed = |formula: document::Formula| {
        analysis.dialect.key_character.is_some() && analysis.dialect.without_key(text, formula.body).is_some()
    };
    Language::from_path(Path::new(source.name())) == Some(Language::Tex)
        || document::is_document(text)
        || (analysis.language == Language::Vertex && document::sole_formula(text).is_some_and(is_keyed))
}

/// The pieces of `source`, or why the backend cannot take it.
pub(crate) fn cut(
    source: &Source,
    reading: Reading,
    analysis: &Analysis,
    synthesis: &Synthesis,
) -> Result<Vec<Piece>, Box<Diagnostic>> {
    let (text, language) = (source.text(), analysis.language);
    match reading {
        Reading::Detect(_) if is_document(source, analysis) => {}
        Reading::Document => {}
        Reading::Formula(style) | Reading::Detect(style) => {
            return Ok(vec![Piece { range: 0..text.len(), shape: style.shape(), language }]);
        }
    }
    if synthesis.for_documents.writes_documents() {
        return Ok(document::blocks(text)
            .into_iter()
            .map(|range| Piece { range, shape: Shape::Block, language })
            .collect());
    }
    // A document that is nothing but a formula can be written as that formula.
    let Some(formula) = document::sole_formula(text) else {
        let message = "this is a document, and the output format holds one formula";
        let error = Diagnostic::error(Code::Unsupported, Span::default(), message);
        return Err(error.note("use `--to tex`; or, to read all of it as one formula, `--formula`").into());
    };
    let is_plain_tex =
        language == Language::Vertex && analysis.dialect.without_key(text, formula.body).is_none();
    let shape = if formula.is_display { Shape::Display } else { Shape::Inline };
    Ok(vec![Piece {
        range: 0..text.len(),
        shape,
        language: if is_plain_tex { Language::Tex } else { language },
    }])
}

/// A document may use what its packages or its own macros define, so what mathc does not know is
/// only a warning there, once a name.
pub(crate) struct Leniency<'a> {
    text: &'a str,
    defined: OnceCell<HashSet<&'a str>>,
    reported: HashSet<String>,
}

impl<'a> Leniency<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, defined: OnceCell::new(), reported: HashSet::new() }
    }

    /// What to report for `diagnostic` in the block at `start`, if anything.
    pub fn judge(&mut self, diagnostic: Diagnostic, start: usize) -> Option<Diagnostic> {
        if !matches!(diagnostic.code, Code::UnknownCommand | Code::UnknownEnvironment | Code::InvalidArgument)
        {
            return Some(diagnostic);
        }
        let typed = self.text.get(diagnostic.span.shifted(start).range()).unwrap_or_default();
        let name = typed.strip_prefix(r"\begin{").map_or(typed, |name| name.trim_end_matches('}'));
        let is_defined =
            self.defined.get_or_init(|| document::defined_names(self.text).collect()).contains(name);
        (!is_defined && self.reported.insert(diagnostic.message.clone()))
            .then_some(Diagnostic { severity: Severity::Warning, ..diagnostic })
    }
}
