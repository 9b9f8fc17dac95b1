//! The files that the arguments name.

use std::borrow::Cow;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::Source;
use crate::files::encoding::Hint;
use crate::files::provider::read_bounded;
use crate::queries::database::Database;

use super::Failure;

/// `path`, unless it is `-`, which stands for standard input or output.
pub(super) fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|&path| path != Path::new("-"))
}

/// What diagnostics call `path`, where `None` is standard input.
pub(super) fn name_of(path: Option<&Path>) -> String {
    path.map_or_else(|| "<stdin>".to_owned(), |path| path.display().to_string())
}

pub(super) fn open(path: Option<&Path>) -> Result<Box<dyn Read>, Failure> {
    match path {
        Some(file) => Ok(Box::new(
            fs::File::open(file).map_err(|error| Failure::Read(name_of(path), error))?,
        )),
        None => Ok(Box::new(io::stdin().lock())),
    }
}

pub(super) fn read(path: Option<&Path>) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    open(path)?
        .read_to_end(&mut bytes)
        .map_err(|error| Failure::Read(name_of(path), error))?;
    Ok(bytes)
}

/// The bytes of a file that a document names.
pub(super) fn provided<'db>(db: &'db Database, path: &Path) -> Result<Cow<'db, [u8]>, Failure> {
    db.provider()
        .bytes(path)
        .map_err(|error| Failure::Read(name_of(Some(path)), error))
}

pub(super) fn read_source(path: Option<&Path>, hint: Hint) -> Result<Source, Failure> {
    let size = path
        .and_then(|path| path.metadata().ok())
        .map_or(0, |metadata| metadata.len());
    let bytes =
        read_bounded(open(path)?, size).map_err(|error| Failure::Read(name_of(path), error))?;

    // Standard input includes files from the working folder.
    let folder = path.and_then(Path::parent).unwrap_or(Path::new(""));
    Ok(Source::decode_with(name_of(path), bytes.into(), hint)?.in_folder(folder))
}

/// The files that an output goes to: `path`, or else one numbered after it for each page.
pub(super) fn pages<'t>(
    path: &Path,
    first: &'t str,
    later: &'t [String],
    is_document: bool,
) -> Vec<(PathBuf, Cow<'t, str>)> {
    if later.is_empty() {
        // A document keeps its own ending.
        let text = if is_document || first.ends_with('\n') {
            first.into()
        } else {
            format!("{first}\n").into()
        };
        return vec![(path.to_owned(), text)];
    }

    // All numbers have one width, so that the names sort in the order of the pages.
    let digits = (later.len() + 1).to_string().len();
    let numbered = |number: usize| {
        let mut name = path.with_extension("").into_os_string();
        name.push(format!("-{number:0digits$}"));
        if let Some(extension) = path.extension() {
            name.push(".");
            name.push(extension);
        }
        PathBuf::from(name)
    };

    let texts = std::iter::once(first).chain(later.iter().map(String::as_str));
    (1..).map(numbered).zip(texts.map(Cow::from)).collect()
}
