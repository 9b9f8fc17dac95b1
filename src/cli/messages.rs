//! What is written to standard error.

use std::io::{IsTerminal, Write};

use indicatif::ProgressBar;

use crate::{Diagnostic, Travel};

use super::Failure;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum MessageFormat {
    Human,
    Short,
    Json,
}

pub(super) struct Messages {
    format: MessageFormat,
    color: bool,
}

impl Messages {
    pub fn new(format: MessageFormat) -> Self {
        let color = std::io::stderr().is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        Self { format, color }
    }

    pub fn diagnostics(&self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            print(&match self.format {
                MessageFormat::Human => diagnostic.report(self.color),
                MessageFormat::Short => format!("{diagnostic}\n"),
                MessageFormat::Json => match serde_json::to_string(diagnostic) {
                    Ok(object) => object + "\n",
                    // A line in the wrong format is better than a diagnostic that is lost.
                    Err(_) => format!("{diagnostic}\n"),
                },
            });
        }
    }

    /// Tells a person how things stand.
    pub fn status(&self, line: &str) {
        if !matches!(self.format, MessageFormat::Json) {
            print(&format!("{line}\n"));
        }
    }

    pub fn travel(&self, travel: Travel) {
        let Travel {
            pen_down,
            pen_up,
            strokes,
            ..
        } = travel;

        print(&match self.format {
            MessageFormat::Json => {
                format!(
                    "{{\"pen_down\":{pen_down:.1},\"pen_up\":{pen_up:.1},\"strokes\":{strokes}}}\n"
                )
            }
            _ => {
                format!("pen down: {pen_down:.1} mm\npen up: {pen_up:.1} mm\nstrokes: {strokes}\n")
            }
        });
    }

    /// `bar`, unless a program is reading. It shows only on a terminal.
    pub fn progress(&self, bar: ProgressBar) -> ProgressBar {
        if matches!(self.format, MessageFormat::Json) {
            ProgressBar::hidden()
        } else {
            bar
        }
    }

    /// Reports a failure that has no place in any source.
    pub fn failure(&self, failure: &Failure) {
        let (code, file) = match failure {
            Failure::Read(file, _) | Failure::Write(file, _) => ("io", Some(file)),
            Failure::Font(file, _) => ("invalid-font", Some(file)),
            Failure::Usage(_) | Failure::Input(_) => ("usage", None),
        };

        print(&match self.format {
            MessageFormat::Human | MessageFormat::Short => format!("error: {failure}\n"),
            MessageFormat::Json => {
                let object = serde_json::json!({
                    "severity": "error", "code": code, "message": failure.to_string(),
                    "file": file, "line": null, "column": null, "labels": [], "notes": [],
                });
                format!("{object}\n")
            }
        });
    }
}

fn print(message: &str) {
    // If standard error is gone, there is nowhere left to say so.
    let _ = std::io::stderr().write_all(message.as_bytes());
}
