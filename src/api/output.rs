//! What compiling gives back.

use std::fmt;

use crate::{Diagnostic, Metrics, Severity, Travel};

/// The result of compiling a formula or a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The output. A formula or TeX has none if the input has errors; a typeset document or a bibliography always has.
    pub text: Option<String>,
    /// With [`Options::separate_pages`](crate::Options::separate_pages), the pages after the first.
    pub later_pages: Vec<String>,
    /// How far the pen moves, if the format is a plot.
    pub travel: Option<Travel>,
    /// The formula's box, if the format is a picture.
    pub metrics: Option<Metrics>,
    /// Whether the output is a document, and not one formula.
    pub is_document: bool,
    /// The errors and warnings, in the order of their places.
    pub diagnostics: Vec<Diagnostic>,
}

impl Output {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics
            .iter()
            .any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// The output text, without any warnings.
    ///
    /// # Errors
    ///
    /// If the input has errors.
    pub fn into_result(self) -> Result<String, Error> {
        let has_errors = self.has_errors();
        self.text
            .filter(|_| !has_errors)
            .ok_or(Error::new(self.diagnostics))
    }
}

/// Input that could not be compiled. It displays as one line for each diagnostic.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Error {
    /// What is wrong.
    pub diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(crate) fn new(diagnostics: Vec<Diagnostic>) -> Self {
        Self { diagnostics }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Error {}
