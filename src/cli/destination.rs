//! Writing the output so that no file is ever left half written.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::Failure;
use super::files::named;

const BUFFER_BYTES: usize = 1 << 16;

/// A file, or standard output.
pub(super) struct Destination(Option<PathBuf>);

impl Destination {
    /// # Errors
    ///
    /// If `output` is one of `inputs`, under any name.
    pub fn new(output: Option<&Path>, inputs: &[&Path]) -> Result<Self, Failure> {
        let Some(output) = named(output) else {
            return Ok(Self(None));
        };

        let real = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
        if let Some(existing) = real(output)
            && inputs
                .iter()
                .any(|input| real(input).as_ref() == Some(&existing))
        {
            return Err(Failure::Usage(format!(
                "{} is an input, so it cannot be the output",
                output.display()
            )));
        }
        Ok(Self(Some(output.to_owned())))
    }

    pub fn write_all(&self, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
        self.write(|out| {
            out.write_all(bytes.as_ref())
                .map_err(|error| self.failure(error))
        })
    }

    /// Calls `produce` with a writer. A file is replaced only if that succeeds.
    pub fn write<T>(
        &self,
        produce: impl FnOnce(&mut dyn Write) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let failure = |error| self.failure(error);
        let produce_into = |out: &mut dyn Write| {
            let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
            let result = produce(&mut out)?;
            out.flush().map_err(failure)?;
            Ok(result)
        };

        let Some(path) = &self.0 else {
            return produce_into(&mut io::stdout().lock());
        };

        // A device or a pipe cannot be replaced, and need not be.
        let existing = fs::metadata(path).ok();
        if let Some(metadata) = &existing
            && !metadata.is_file()
        {
            return produce_into(&mut fs::File::create(path).map_err(failure)?);
        }

        // A symbolic link stays one: its target is replaced.
        let path = path.canonicalize().unwrap_or_else(|_| path.clone());

        // A rename is atomic only within one file system, so the new file is made beside the old.
        let folder = path
            .parent()
            .filter(|folder| *folder != Path::new(""))
            .unwrap_or(Path::new("."));
        let mut temporary = tempfile::Builder::new()
            .prefix(".mathc-")
            .make_in(folder, |path| fs::File::create_new(path))
            .map_err(failure)?;
        let result = produce_into(temporary.as_file_mut())?;

        if let Some(metadata) = existing {
            let file = temporary.as_file();
            file.set_permissions(metadata.permissions())
                .map_err(failure)?;
        }
        temporary
            .persist(&path)
            .map_err(|error| failure(error.error))?;
        Ok(result)
    }

    pub fn failure(&self, error: io::Error) -> Failure {
        let name = match &self.0 {
            Some(path) => path.display().to_string(),
            None => "standard output".to_owned(),
        };
        Failure::Write(name, error)
    }
}
