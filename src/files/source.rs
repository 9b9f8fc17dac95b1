//! Named text, and positions in it.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use mathc_ir::{Code, Span};

use crate::diagnostics::source_map::SourceMap;
use crate::files::encoding::{self, Decoded, Form, Hint, Undecodable};
use crate::{Diagnostic, Encoding, Error};

/// The largest file. Spans are 32 bits wide, and expansion needs room in them too.
pub(crate) const MAX_BYTES: usize = 256 << 20;

/// The text of an input, and the name that diagnostics give it. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Source(Arc<Contents>);

#[derive(Clone, Debug, Default)]
struct Contents {
    name: String,
    text: String,
    folder: Option<PathBuf>,
    form: Form,
    /// Where each line starts. Only diagnostics need to know.
    line_starts: OnceLock<Vec<usize>>,
}

/// What a source passes on to the files that it includes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Home {
    pub folder: Option<PathBuf>,
    pub encoding: Hint,
}

impl Source {
    /// A source of this name and text.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self(Arc::new(Contents {
            name: name.into(),
            text: text.into(),
            ..Contents::default()
        }))
    }

    /// Decodes the bytes of a file.
    ///
    /// They may be UTF-8, UTF-16, what the file declares with inputenc, or else Windows-1252. In the text, lines
    /// end with LF and accents are composed.
    ///
    /// # Errors
    ///
    /// If the bytes are binary data or damaged text. The error is at the first fault.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Self, Error> {
        Self::decode_with(name.into(), bytes.into(), Hint::None)
    }

    /// Like [`Source::decode`], but in `encoding` unless there is a byte-order mark.
    ///
    /// # Errors
    ///
    /// If the bytes are not valid in that encoding.
    pub fn decode_as(
        name: impl Into<String>,
        bytes: &[u8],
        encoding: Encoding,
    ) -> Result<Self, Error> {
        Self::decode_with(name.into(), bytes.into(), Hint::Named(encoding))
    }

    pub(crate) fn decode_with(
        name: String,
        bytes: Cow<'_, [u8]>,
        hint: Hint,
    ) -> Result<Self, Error> {
        let refusal = |text: String, fault| Error::new(Self::new(&name, text).locate([fault]));
        if bytes.len() > MAX_BYTES {
            let message = format!("this file is larger than {} MB", MAX_BYTES >> 20);
            let fault = mathc_ir::Diagnostic::error(Code::Limit, Span::default(), message);
            return Err(refusal(String::new(), fault.note("split it into several")));
        }

        match encoding::decode(bytes, hint) {
            Ok(Decoded { text, form }) => Ok(Self(Arc::new(Contents {
                name,
                text,
                form,
                ..Contents::default()
            }))),
            Err(Undecodable {
                text,
                first_fault,
                encoding,
            }) => {
                let end = first_fault + char::REPLACEMENT_CHARACTER.len_utf8();
                let message = format!("this is not valid {encoding}");
                let advice =
                    "if the file is text, name its encoding with `--encoding`, or save it as UTF-8";
                let fault = mathc_ir::Diagnostic::error(
                    Code::Encoding,
                    Span::new(first_fault, end),
                    message,
                );
                Err(refusal(text, fault.note(advice)))
            }
        }
    }

    fn changed(self, change: impl FnOnce(&mut Contents)) -> Self {
        let mut contents = Contents {
            line_starts: OnceLock::new(),
            ..Arc::unwrap_or_clone(self.0)
        };
        change(&mut contents);
        Self(Arc::new(contents))
    }

    /// This source as a file in `folder`. It may then include the files in that folder and below it.
    #[must_use]
    pub fn in_folder(self, folder: impl Into<PathBuf>) -> Self {
        self.changed(|contents| contents.folder = Some(folder.into()))
    }

    /// TeX ends the last line like any other.
    pub(crate) fn with_last_line_ended(self) -> Self {
        self.changed(|Contents { text, .. }| {
            if !text.ends_with(['\n', '\r']) {
                text.push('\n');
            }
        })
    }

    pub(crate) fn with_text(self, text: String) -> Self {
        self.changed(|contents| contents.text = text)
    }

    /// The same document as the TeX `text`.
    pub(crate) fn translated(&self, text: String) -> Self {
        self.clone().changed(|contents| {
            contents.name = format!("{} (as TeX)", self.name());
            contents.text = text;
        })
    }

    pub(crate) fn folder(&self) -> Option<&Path> {
        self.0.folder.as_deref()
    }

    pub(crate) fn form(&self) -> Form {
        self.0.form
    }

    pub(crate) fn home(&self) -> Home {
        Home {
            folder: self.0.folder.clone(),
            encoding: self.0.form.inherited,
        }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    pub(crate) fn locate(
        &self,
        diagnostics: impl IntoIterator<Item = mathc_ir::Diagnostic>,
    ) -> Vec<Diagnostic> {
        SourceMap::default().locate_in(self, diagnostics)
    }

    /// Where each line starts. A line ends with LF, CRLF or CR.
    pub(crate) fn line_starts(&self) -> &[usize] {
        self.0.line_starts.get_or_init(|| {
            let text = self.text();
            let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes())
                .filter(|&at| !text[at..].starts_with("\r\n"));
            [0].into_iter().chain(ends.map(|at| at + 1)).collect()
        })
    }

    /// The line of `offset`, counted from 0.
    pub(crate) fn line_index(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    /// The line and column of `offset`, both from 1. Columns count characters.
    pub(crate) fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_index(offset);
        let before = &self.text()[self.line_starts()[line]..offset];
        (line + 1, before.chars().count() + 1)
    }
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.name(), self.folder(), self.form(), self.text())
                == (other.name(), other.folder(), other.form(), other.text())
    }
}

impl Eq for Source {}

impl Hash for Source {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
        // The text may be long, and this is much faster than the usual hasher.
        xxhash_rust::xxh3::xxh3_64(self.text().as_bytes()).hash(state);
    }
}
