//! Named text, and places in it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use encoding_rs::{DecoderResult, Encoding, UTF_8};
use mathc_ir::{Code, Span};

use crate::places::Places;
use crate::{Diagnostic, Error};

/// The text of an input, and the name that diagnostics give it. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Source(Arc<Contents>);

#[derive(Clone, Debug)]
struct Contents {
    name: String,
    text: String,
    folder: Option<PathBuf>,
    /// Where each line starts. Only diagnostics need to know.
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// A source of this name and text.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self(Arc::new(Contents {
            name: name.into(),
            text: text.into(),
            folder: None,
            line_starts: OnceLock::new(),
        }))
    }

    /// This source as a file in `folder`. It may then include the files in that folder and below it.
    #[must_use]
    pub fn in_folder(self, folder: impl Into<PathBuf>) -> Self {
        let Contents { name, text, .. } = Arc::unwrap_or_clone(self.0);
        Self(Arc::new(Contents { name, text, folder: Some(folder.into()), line_starts: OnceLock::new() }))
    }

    /// The same document as the TeX `text`.
    pub(crate) fn translated(&self, text: String) -> Self {
        let name = format!("{} (as TeX)", self.name());
        Self(Arc::new(Contents { name, text, folder: self.0.folder.clone(), line_starts: OnceLock::new() }))
    }

    pub(crate) fn folder(&self) -> Option<&Path> {
        self.0.folder.as_deref()
    }

    /// Decodes the bytes of a file: UTF-8, or UTF-16 after a byte-order mark. The mark is dropped.
    ///
    /// # Errors
    ///
    /// If the bytes are not valid in that encoding. The error is at the first that is not.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Self, Error> {
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
        let bytes = &bytes[mark..];
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let mut text = String::with_capacity(
            decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0),
        );
        if let (DecoderResult::InputEmpty, _) =
            decoder.decode_to_string_without_replacement(bytes, &mut text, true)
        {
            return Ok(Self::new(name, text));
        }
        let span = Span::new(text.len(), text.len() + char::REPLACEMENT_CHARACTER.len_utf8());
        let fault = mathc_ir::Diagnostic::error(
            Code::Encoding,
            span,
            format!("this is not valid {}", encoding.name()),
        );
        let source = Self::new(name, encoding.decode_without_bom_handling(bytes).0);
        Err(Error::new(source.locate([fault.note("save the file as UTF-8")])))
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
        let none = Places::default();
        none.locate(&none, diagnostics, &(self.clone(), 0))
    }

    /// Where each line starts. A line ends with LF, CRLF or CR.
    pub(crate) fn line_starts(&self) -> &[usize] {
        self.0.line_starts.get_or_init(|| {
            let text = self.text();
            let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
            [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect()
        })
    }

    /// The line of `offset`, counted from 0.
    pub(crate) fn line_index(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    /// The line and column of `offset`, both from 1. Columns count characters.
    pub(crate) fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_index(offset);
        (line + 1, self.text()[self.line_starts()[line]..offset].chars().count() + 1)
    }
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.name(), self.folder(), self.text()) == (other.name(), other.folder(), other.text())
    }
}
