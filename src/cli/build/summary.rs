//! The line that ends a build.

use std::time::Duration;

use crate::{Diagnostic, Severity};

/// What became of the files of the output.
pub(super) struct FileCounts {
    pub written: usize,
    pub unchanged: usize,
}

/// A check has no `files`.
pub(super) fn summary(
    documents: usize,
    files: Option<FileCounts>,
    diagnostics: &[Diagnostic],
    time: Duration,
) -> String {
    let count = |severity| {
        let matching = diagnostics
            .iter()
            .filter(|found| found.severity == severity);
        matching.count()
    };
    let errors = counted(count(Severity::Error), "error");
    let warnings = counted(count(Severity::Warning), "warning");
    let work = format!(
        "{} in {} ms",
        counted(documents, "document"),
        time.as_millis()
    );

    match files {
        Some(FileCounts { written, unchanged }) => {
            let written = counted(written, "file");
            format!("Built {work}: {written} written, {unchanged} unchanged, {errors}, {warnings}")
        }
        None => format!("Checked {work}: {errors}, {warnings}"),
    }
}

fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}
