//! Works out the values of fields: joins their pieces, and puts in what abbreviations stand for.

use std::borrow::Cow;

use mathc_ir::database::{Field, Piece};
use mathc_ir::{Code, Diagnostic, Site};
use rustc_hash::FxHashMap;

/// The longest that a value may grow by joining abbreviations, and all that is copied from abbreviations and `crossref`s.
const MAX_VALUE: usize = 1 << 20;
pub(super) const MAX_TOTAL: usize = 1 << 25;

pub(super) fn in_file(diagnostic: Diagnostic, name: &str) -> Diagnostic {
    Diagnostic {
        site: Site::File(name.to_owned()),
        ..diagnostic
    }
}

/// The warning that the entry `key` has `field` for the second time.
pub(super) fn second_field(key: &str, field: &Field<'_>) -> Diagnostic {
    let message = format!("`{key}` has a second `{}`", field.name.to_ascii_lowercase());
    Diagnostic::warning(Code::RepeatedKey, field.span, message).note("the first one counts")
}

/// `name` in lower case, as most are written already.
pub(super) fn lower_case(name: &str) -> Cow<'_, str> {
    match name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        true => name.to_ascii_lowercase().into(),
        false => name.into(),
    }
}

/// `text` with each run of white space as one space.
fn squeezed(text: &str) -> Cow<'_, str> {
    let is_tidy =
        memchr::memchr3(b'\n', b'\r', b'\t', text.as_bytes()).is_none() && !text.contains("  ");
    if is_tidy {
        return text.into();
    }

    let is_blank = |edge: char| edge.is_ascii_whitespace();
    let mut tidy = String::with_capacity(text.len());
    if text.starts_with(is_blank) {
        tidy.push(' ');
    }
    for word in text.split_ascii_whitespace() {
        tidy += word;
        tidy.push(' ');
    }
    if !text.ends_with(is_blank) {
        tidy.pop();
    }
    tidy.into()
}

#[derive(Default)]
pub(super) struct Evaluator<'a> {
    /// By their names in lower case.
    abbreviations: FxHashMap<String, Cow<'a, str>>,
    /// How much text has been copied from them.
    pub copied: usize,
    /// The name of the database at hand.
    pub file: &'a str,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Evaluator<'a> {
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(in_file(diagnostic, self.file));
    }

    /// Lets `name` stand for `text`, and tells whether it is new.
    pub fn define(&mut self, name: &str, text: impl Into<Cow<'a, str>>) -> bool {
        let earlier = self
            .abbreviations
            .insert(name.to_ascii_lowercase(), text.into());
        earlier.is_none()
    }

    /// Takes in a `@string`.
    pub fn abbreviation(&mut self, field: &Field<'a>) {
        let text = self.joined(field.value);
        self.define(field.name, text);
    }

    fn piece(&mut self, piece: Piece<'a>) -> Cow<'a, str> {
        let (name, span) = match piece {
            Piece::Text(text) | Piece::Number(text) => return squeezed(text),
            Piece::Name(name, span) => (name, span),
        };

        let fault = match self.abbreviations.get(&*lower_case(name)) {
            Some(text) if self.copied + text.len() <= MAX_TOTAL && text.len() <= MAX_VALUE => {
                self.copied += text.len();
                return text.clone();
            }
            Some(_) => {
                let message = format!("`{name}` stands for too much text");
                Diagnostic::error(Code::Limit, span, message)
            }
            None => {
                let message = format!("no `@string` defines `{name}`");
                Diagnostic::warning(Code::UndefinedString, span, message)
                    .note("put text in braces, or define the name before it is used")
            }
        };
        self.report(fault);
        "".into()
    }

    /// `pieces` as one text, with any space at its ends.
    pub fn joined(&mut self, pieces: &[Piece<'a>]) -> Cow<'a, str> {
        if let [only] = *pieces {
            return self.piece(only);
        }
        let text: String = pieces.iter().map(|&piece| self.piece(piece)).collect();
        squeezed(&text).into_owned().into()
    }

    /// The value of the field of an entry.
    pub fn value(&mut self, field: &Field<'a>) -> Cow<'a, str> {
        match self.joined(field.value) {
            Cow::Borrowed(text) => text.trim_matches(' ').into(),
            Cow::Owned(text) if text.trim_matches(' ').len() == text.len() => text.into(),
            Cow::Owned(text) => Cow::Owned(text.trim_matches(' ').to_owned()),
        }
    }
}
