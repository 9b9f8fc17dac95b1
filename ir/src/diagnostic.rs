//! Errors and warnings as plain data. The `mathc` crate locates and prints them.

use crate::{Code, Site, Span};

/// Whether a diagnostic stops the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The input is wrong.
    Error,
    /// The output is usable, but may not be what was meant.
    Warning,
    /// Nothing is wrong, but there is something to know.
    Note,
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    /// Whether it stops the output.
    pub severity: Severity,
    /// Its kind.
    pub code: Code,
    /// What is wrong.
    pub message: String,
    /// Where it is wrong.
    pub span: Span,
    /// The text that `span` is counted in.
    pub site: Site,
    /// What to print under `span`. May be empty.
    pub label: String,
    /// Other places that explain it.
    pub related: Vec<(Site, Span, String)>,
    /// What to try.
    pub notes: Vec<String>,
}

impl Diagnostic {
    /// An error at `span`.
    pub fn error(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            code,
            message: message.into(),
            span,
            site: Site::Here,
            label: String::new(),
            related: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// A warning at `span`.
    pub fn warning(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(code, span, message)
        }
    }

    /// A remark at `span`.
    pub fn remark(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Note,
            ..Self::error(code, span, message)
        }
    }

    /// Sets the text under the main span.
    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.label = text.into();
        self
    }

    /// Adds another place.
    pub fn related(mut self, span: Span, text: impl Into<String>) -> Self {
        self.related.push((Site::Here, span, text.into()));
        self
    }

    /// Adds advice.
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Adds "did you mean", if there is a suggestion.
    pub fn suggest(self, suggestion: Option<&str>) -> Self {
        match suggestion {
            Some(name) => self.note(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// This diagnostic as seen from `offset` bytes earlier.
    pub fn shifted(mut self, offset: usize) -> Self {
        let related = self
            .related
            .iter_mut()
            .map(|(site, span, _)| (&*site, span));
        for (_, span) in related
            .chain([(&self.site, &mut self.span)])
            .filter(|(site, _)| **site == Site::Here)
        {
            *span = span.shifted(offset);
        }
        self
    }
}

/// The diagnostics of one formula or block.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Diagnostics {
    found: Vec<Diagnostic>,
    is_muted: bool,
}

impl Diagnostics {
    /// Past this many, one last diagnostic stands for the rest, so that junk input stays cheap.
    const LIMIT: usize = 100;

    /// A list that drops everything, for a text whose faults are found another time.
    pub fn muted() -> Self {
        Self {
            found: Vec::new(),
            is_muted: true,
        }
    }

    /// Records a diagnostic.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if self.is_muted {
            return;
        }
        if self.found.len() == Self::LIMIT {
            let message = format!("only the first {} problems are shown", Self::LIMIT);
            self.found.push(
                Diagnostic::warning(Code::Limit, diagnostic.span, message)
                    .note("mend those, and run again"),
            );
        }
        match self.found.get_mut(Self::LIMIT) {
            Some(last) if diagnostic.severity == Severity::Error => last.severity = Severity::Error,
            Some(_) => {}
            None => self.found.push(diagnostic),
        }
    }

    /// Whether further diagnostics are dropped, so that costly advice can be skipped.
    pub fn is_full(&self) -> bool {
        self.is_muted || self.found.len() >= Self::LIMIT
    }

    /// Whether any is an error.
    pub fn has_errors(&self) -> bool {
        self.found
            .iter()
            .any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// The diagnostics in the order they were found.
    pub fn as_slice(&self) -> &[Diagnostic] {
        &self.found
    }
}

impl IntoIterator for Diagnostics {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.found.into_iter()
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        diagnostics
            .into_iter()
            .for_each(|diagnostic| self.push(diagnostic));
    }
}

impl FromIterator<Diagnostic> for Diagnostics {
    fn from_iter<I: IntoIterator<Item = Diagnostic>>(diagnostics: I) -> Self {
        let mut list = Self::default();
        list.extend(diagnostics);
        list
    }
}
