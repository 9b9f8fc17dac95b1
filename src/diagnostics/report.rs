//! Diagnostics for people, drawn by codespan-reporting.

use std::ops::Range;

use codespan_reporting::diagnostic::{self as codespan, LabelStyle};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{Config, emit_to_write_style};

use crate::{Diagnostic, Label, Severity};

/// A line longer than this is not quoted: it would bury the message.
const MAX_QUOTED_LINE: usize = 1000;

pub(crate) fn render(diagnostic: &Diagnostic, color: bool) -> String {
    let Diagnostic { labels, notes, .. } = diagnostic;
    let severity = match diagnostic.severity {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
        _ => codespan::Severity::Note,
    };
    let mut report = codespan::Diagnostic::new(severity)
        .with_code(diagnostic.code)
        .with_message(&diagnostic.message);

    let files = Sources(labels);
    for (index, label) in labels.iter().enumerate() {
        let file = labels
            .iter()
            .position(|first| first.file == label.file)
            .unwrap_or(index);
        let is_quotable = |line: usize| {
            files
                .line_range(file, line - 1)
                .is_ok_and(|range| range.len() <= MAX_QUOTED_LINE)
        };

        if (label.line..=label.end_line).all(is_quotable) {
            let style = if index == 0 {
                LabelStyle::Primary
            } else {
                LabelStyle::Secondary
            };
            report.labels.push(
                codespan::Label::new(style, file, label.range.clone()).with_message(&label.message),
            );
        } else {
            report.notes.push(
                format!("at {label:?}")
                    .trim_end_matches([':', ' '])
                    .to_owned(),
            );
        }
    }
    report.notes.extend_from_slice(notes);

    let mut buffer = if color {
        Buffer::ansi()
    } else {
        Buffer::no_color()
    };
    match emit_to_write_style(&mut buffer, &Config::default(), &files, &report) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => format!("{diagnostic}\n"),
    }
}

/// The sources of some labels. A source is known by the index of its first label.
struct Sources<'a>(&'a [Label]);

impl<'a> Files<'a> for Sources<'a> {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.0[file].file)
    }

    fn source(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(self.0[file].source.text())
    }

    fn line_index(&'a self, file: usize, offset: usize) -> Result<usize, Error> {
        Ok(self.0[file].source.line_index(offset))
    }

    fn line_range(&'a self, file: usize, line: usize) -> Result<Range<usize>, Error> {
        let source = &self.0[file].source;
        let start = |line| {
            source
                .line_starts()
                .get(line)
                .copied()
                .unwrap_or(source.text().len())
        };
        Ok(start(line)..start(line + 1))
    }
}
