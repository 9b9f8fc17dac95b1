//! The `.blg` file. latexmk and editors read it, so what they look for has BibTeX's wording.

use crate::{Diagnostic, Severity};

#[derive(Default)]
pub(super) struct Log {
    /// All of it.
    pub text: String,
    /// The same without the reports of progress, for `-terse`.
    pub terse: String,
    /// The errors that have a place, to be shown with their source lines too.
    pub located: Vec<Diagnostic>,
    pub errors: usize,
    warnings: usize,
}

impl Log {
    pub fn progress(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }

    fn line(&mut self, line: &str) {
        self.progress(line);
        self.terse.extend([line, "\n"]);
    }

    pub fn warning(&mut self, message: &str) {
        self.warnings += 1;
        self.line(&format!("Warning--{message}"));
    }

    pub fn error(&mut self, message: &str) {
        self.errors += 1;
        self.line(message);
    }

    pub fn report(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        for diagnostic in diagnostics {
            let Diagnostic {
                message,
                file,
                line,
                ..
            } = &diagnostic;
            match diagnostic.severity {
                Severity::Error => {
                    self.error(&format!("{message}\n---line {line} of file {file}"));
                    self.located.push(diagnostic);
                }
                // A style's own message names its entry.
                Severity::Warning if file.ends_with(".bst") => self.warning(message),
                Severity::Warning => {
                    self.warning(&format!("{message}\n--line {line} of file {file}"))
                }
                _ => self.line(message),
            }
        }
    }

    pub fn finish(&mut self) {
        let line = match (self.errors, self.warnings) {
            (0, 0) => return,
            (0, 1) => "(There was 1 warning)".to_owned(),
            (0, count) => format!("(There were {count} warnings)"),
            (1, _) => "(There was 1 error message)".to_owned(),
            (count, _) => format!("(There were {count} error messages)"),
        };
        self.line(&line);
    }
}
