//! What to say of the names in a document that is only translated, and not typeset.

use std::collections::HashSet;

use mathc_ir::{Code, Diagnostic, Severity};

/// A document may use what its packages or its own macros define, so what mathc does not know is
/// only a warning there, once a name.
pub struct UnknownNames<F> {
    is_defined: F,
    reported: HashSet<String>,
}

impl<F: Fn(&str) -> bool> UnknownNames<F> {
    /// `is_defined` tells whether the document defines a command or an environment.
    pub fn new(is_defined: F) -> Self {
        Self {
            is_defined,
            reported: HashSet::new(),
        }
    }

    /// What to report for `diagnostic`, which was found in `text`, if anything.
    pub fn judge(&mut self, diagnostic: Diagnostic, text: &str) -> Option<Diagnostic> {
        if !matches!(
            diagnostic.code,
            Code::UnknownCommand | Code::UnknownEnvironment | Code::InvalidArgument
        ) {
            return Some(diagnostic);
        }

        if let Some(typed) = text.get(diagnostic.span.range()) {
            let name = match typed.strip_prefix(r"\begin{") {
                Some(environment) => environment.trim_end_matches('}'),
                None => typed,
            };
            if (self.is_defined)(name) {
                return None;
            }
        }

        let is_first = self.reported.insert(diagnostic.message.clone());
        is_first.then_some(Diagnostic {
            severity: Severity::Warning,
            ..diagnostic
        })
    }
}
