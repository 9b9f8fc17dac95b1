//! Errors and warnings at a line and column, and how they are shown.

use std::fmt;
use std::ops::Range;

use mathc_ir::{Site, Span};
use serde::{Serialize, Serializer};

use crate::diagnostics::report;
use crate::diagnostics::source_map::Place;
use crate::{Severity, Source};

/// An error or a warning. It displays as one line, and serializes as `--message-format json` prints it.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it stops the output.
    #[serde(serialize_with = "serialize_severity")]
    pub severity: Severity,
    /// The stable name of its kind, such as `unknown-command`.
    pub code: &'static str,
    /// What is wrong.
    pub message: String,
    /// The name of the source.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column, in characters from 1.
    pub column: usize,
    /// The places that it concerns. The first is the fault itself.
    pub labels: Vec<Label>,
    /// What to try.
    pub notes: Vec<String>,
}

/// A stretch of source that a [`Diagnostic`] points at.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Label {
    /// What is said of it. May be empty.
    pub message: String,
    /// The name of the source.
    pub file: String,
    /// The line on which it starts, from 1.
    pub line: usize,
    /// The column at which it starts, in characters from 1.
    pub column: usize,
    /// The line on which it ends.
    pub end_line: usize,
    /// The column just after it.
    pub end_column: usize,
    #[serde(skip)]
    pub(crate) source: Source,
    #[serde(skip)]
    pub(crate) range: Range<usize>,
}

impl Diagnostic {
    /// `found` in the text at `here`, with other sites where `find` puts them.
    pub(crate) fn new(
        found: mathc_ir::Diagnostic,
        here: &Place,
        find: impl Fn(&Site) -> Option<Place>,
    ) -> Self {
        let label = |place: Place, span: Span, message| {
            Label::new(&place.source, span.shifted(place.start).range(), message)
        };

        // The fault itself must be somewhere. A related place that is unknown is left out.
        let place = find(&found.site).unwrap_or_else(|| here.clone());
        let mut labels = vec![label(place, found.span, found.label)];
        for (site, span, message) in found.related {
            if let Some(place) = find(&site) {
                labels.push(label(place, span, message));
            }
        }

        let mut notes = found.notes;
        if notes.is_empty() {
            notes.push(found.code.advice().to_owned());
        }

        Self {
            severity: found.severity,
            code: found.code.name(),
            message: found.message,
            file: labels[0].file.clone(),
            line: labels[0].line,
            column: labels[0].column,
            labels,
            notes,
        }
    }

    pub(crate) fn make_strict(&mut self) {
        if self.severity == Severity::Warning {
            self.severity = Severity::Error;
        }
    }

    /// The full report, which quotes the source. With `color`, it holds ANSI escape codes.
    pub fn report(&self, color: bool) -> String {
        report::render(self, color)
    }
}

impl Label {
    fn new(source: &Source, range: Range<usize>, message: String) -> Self {
        let text = source.text();
        let range = text.floor_char_boundary(range.start)..text.ceil_char_boundary(range.end);
        let (line, column) = source.position(range.start);
        let (end_line, end_column) = source.position(range.end);

        Self {
            message,
            file: source.name().to_owned(),
            line,
            column,
            end_line,
            end_column,
            source: source.clone(),
            range,
        }
    }
}

fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "note",
    }
}

fn serialize_severity<S: Serializer>(
    severity: &Severity,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(severity_name(*severity))
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            file,
            line,
            column,
            code,
            message,
            ..
        } = self;
        write!(
            f,
            "{file}:{line}:{column}: {}[{code}]: {message}",
            severity_name(self.severity)
        )
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}:{}:{}: {}",
            self.file, self.line, self.column, self.message
        )
    }
}
