//! Errors and warnings as plain data. The `mathc` crate locates and prints them.

use crate::{Site, Span};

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

macro_rules! codes {
    ($($variant:ident $name:literal $meaning:literal,)*) => {
        /// The kind of a diagnostic. Its name is stable, and tools may match on it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code {
            $(#[doc = $meaning] $variant,)*
        }

        impl Code {
            /// Every code, with what it means.
            pub const ALL: &[(Self, &str)] = &[$((Self::$variant, $meaning),)*];

            /// The name that users see.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    UnknownCommand "unknown-command" "A command is not defined.",
    UnknownEnvironment "unknown-environment" "An environment is not defined.",
    Unclosed "unclosed" "A group, `\\left`, environment or formula is never closed.",
    Unmatched "unmatched" "A `}`, `\\right` or `\\end` closes nothing.",
    MissingArgument "missing-argument" "A command or script lacks an argument.",
    InvalidArgument "invalid-argument" "A length, colour, delimiter or column specification cannot be read.",
    DoubleScript "double-script" "One base has two subscripts or two superscripts.",
    AmbiguousFraction "ambiguous-fraction" "One group has two commands like `\\over`.",
    Misplaced "misplaced" "A character or command cannot stand where it is.",
    UnknownOption "unknown-option" "An option of a diagram is not known, and is left out.",
    ExtraCell "extra-cell" "A row has more cells than its array has columns.",
    UndefinedLabel "undefined-label" "A reference names a label that does not exist.",
    RepeatedLabel "repeated-label" "Two labels have the same name.",
    InvalidDefinition "invalid-definition" "A macro's definition cannot be read.",
    Redefinition "redefinition" "`\\newcommand` names a macro that exists.",
    KeptDefinition "kept-definition" "A definition stays in TeX output, since it cannot be expanded ahead of time.",
    RunawayExpansion "runaway-expansion" "A macro calls itself, or grows, without end.",
    UserError "user-error" "The document raised an error of its own, as with `\\errmessage`.",
    MissingFile "missing-file" "An included file cannot be found or read.",
    ForbiddenFile "forbidden-file" "An included file is outside the folders that may be read.",
    IncludeCycle "include-cycle" "A file includes itself, directly or through others.",
    InvalidEntry "invalid-entry" "An entry of a database cannot be read.",
    RepeatedKey "repeated-key" "Two entries have the same key, or one has a field twice.",
    UndefinedString "undefined-string" "A value names an abbreviation that no `@string` defines.",
    MissingField "missing-field" "An entry lacks a field that its type needs.",
    SuspectName "suspect-name" "A list of names seems to be separated by commas.",
    UndefinedCitation "undefined-citation" "A citation or `crossref` names no entry.",
    OtherStyle "other-style" "A bibliography's style is set as the nearest of the four that mathc has.",
    UnsafeLink "unsafe-link" "An address has a scheme that could run a script or a program.",
    MisplacedWord "misplaced-word" "A VerTeX separator, or `UU`, is out of place.",
    MissingPart "missing-part" "A VerTeX bracket word ends before its last part.",
    SuspectWord "suspect-word" "A VerTeX word is read in a way that was probably not meant.",
    InvalidKeywords "invalid-keywords" "A keywords file has a fault.",
    InvalidStatement "invalid-statement" "A statement of a script cannot be read.",
    WrongKind "wrong-kind" "A script uses a rule as an expression, or an expression as a rule.",
    FailedAssertion "failed-assertion" "What a script asserts is not so.",
    MissingGlyph "missing-glyph" "No font has a character.",
    NoStrokes "no-strokes" "A character has no form for a pen, so its outline is traced.",
    Overflow "overflow" "Something does not fit the paper, or the paper does not fit the plotter.",
    TooManyColors "too-many-colors" "A plot has more colours than the plotter has pens.",
    Unsupported "unsupported" "The output format cannot hold this input.",
    Encoding "encoding" "A file is not valid text.",
    Limit "limit" "The input is past one of mathc's limits.",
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
        Self { severity: Severity::Warning, ..Self::error(code, span, message) }
    }

    /// A remark at `span`.
    pub fn remark(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Note, ..Self::error(code, span, message) }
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
        let related = self.related.iter_mut().map(|(site, span, _)| (&*site, span));
        for (_, span) in
            related.chain([(&self.site, &mut self.span)]).filter(|(site, _)| **site == Site::Here)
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
        Self { found: Vec::new(), is_muted: true }
    }

    /// Records a diagnostic.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if self.is_muted {
            return;
        }
        if self.found.len() == Self::LIMIT {
            let message = format!("only the first {} problems are shown", Self::LIMIT);
            self.found.push(Diagnostic::warning(Code::Limit, diagnostic.span, message));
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
        self.found.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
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
        diagnostics.into_iter().for_each(|diagnostic| self.push(diagnostic));
    }
}
