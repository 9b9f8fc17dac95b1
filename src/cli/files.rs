//! Reading the input, and writing the output so that no file is ever left half written.

use std::borrow::Cow;
use std::fs;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use crate::Source;
use crate::files::encoding::Hint;
use crate::files::provider::read_bounded;
use crate::queries::database::Database;

use super::Failure;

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
    let folder = path.and_then(Path::parent).unwrap_or(Path::new(""));
    let size = path
        .and_then(|path| path.metadata().ok())
        .map_or(0, |metadata| metadata.len());
    let bytes =
        read_bounded(open(path)?, size).map_err(|error| Failure::Read(name_of(path), error))?;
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
        return vec![(
            path.to_owned(),
            if is_document || first.ends_with('\n') {
                first.into()
            } else {
                format!("{first}\n").into()
            },
        )];
    }
    let (stem, digits) = (
        path.file_stem().unwrap_or_default().to_string_lossy(),
        (later.len() + 1).to_string().len(),
    );
    let numbered = |number: usize| {
        path.with_file_name(format!("{stem}-{number:0digits$}"))
            .with_added_extension(path.extension().unwrap_or_default())
    };
    (1..)
        .map(numbered)
        .zip(
            [first]
                .into_iter()
                .chain(later.iter().map(String::as_str))
                .map(Cow::from),
        )
        .collect()
}

/// A file, or standard output.
pub(super) struct Destination(Option<PathBuf>);

impl Destination {
    pub fn new(output: Option<&Path>, inputs: &[&Path]) -> Result<Self, Failure> {
        let output = output.filter(|path| *path != Path::new("-"));
        let real = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
        if output.and_then(real).is_some_and(|output| {
            inputs
                .iter()
                .any(|input| real(input).as_ref() == Some(&output))
        }) {
            return Err(Failure::Usage(format!(
                "{} is an input, so it cannot be the output",
                name_of(output)
            )));
        }
        Ok(Self(output.map(Path::to_owned)))
    }

    pub fn write_all(&self, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
        self.write(|out| {
            out.write_all(bytes.as_ref())
                .map_err(|error| self.failure(error))
        })
    }

    /// Calls `produce` with a writer. A file takes its place only if that succeeds.
    pub fn write<T>(
        &self,
        produce: impl FnOnce(&mut dyn Write) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let buffered = |out: &mut dyn Write| {
            let mut out = BufWriter::with_capacity(1 << 16, out);
            let result = produce(&mut out)?;
            out.flush()
                .map_err(|error| self.failure(error))
                .map(|()| result)
        };
        let Some(path) = &self.0 else {
            return buffered(&mut io::stdout().lock());
        };
        let existing = fs::metadata(path).ok();
        // A device or a pipe cannot be replaced, and need not be.
        if existing
            .as_ref()
            .is_some_and(|metadata| !metadata.is_file())
        {
            return buffered(&mut fs::File::create(path).map_err(|error| self.failure(error))?);
        }
        // A symbolic link stays one: its target is replaced.
        let path = path.canonicalize().unwrap_or_else(|_| path.clone());
        let folder = path
            .parent()
            .filter(|folder| *folder != Path::new(""))
            .unwrap_or(Path::new("."));
        let temporary = tempfile::Builder::new()
            .prefix(".mathc-")
            .make_in(folder, |path| fs::File::create_new(path));
        let mut temporary = temporary.map_err(|error| self.failure(error))?;
        let result = buffered(temporary.as_file_mut())?;
        if let Some(metadata) = existing {
            temporary
                .as_file()
                .set_permissions(metadata.permissions())
                .map_err(|error| self.failure(error))?;
        }
        temporary
            .persist(&path)
            .map_err(|error| self.failure(error.error))?;
        Ok(result)
    }

    pub fn failure(&self, error: io::Error) -> Failure {
        Failure::Write(
            self.0
                .as_deref()
                .map_or_else(|| "standard output".to_owned(), |path| name_of(Some(path))),
            error,
        )
    }
}
