//! Writing into the output folder.

use std::collections::HashSet;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::cli::Failure;
use crate::cli::destination::Destination;
use crate::files::paths::real;

pub(super) struct Outputs<'a> {
    /// Without one, nothing is written.
    pub folder: Option<&'a Path>,
    /// Where the inputs really are.
    pub protected: HashSet<PathBuf>,
}

/// A file of the output.
#[derive(Default)]
pub(super) struct Written {
    pub path: PathBuf,
    /// Whether it had to be written.
    pub is_new: bool,
    pub is_image: bool,
}

impl Written {
    pub fn unchanged(&self) -> Self {
        Self {
            path: self.path.clone(),
            is_new: false,
            ..*self
        }
    }
}

/// Whether the file at `path` holds `bytes`. It reads no further than the first difference.
fn holds(path: &Path, bytes: &[u8]) -> std::io::Result<bool> {
    if path.metadata()?.len() != bytes.len() as u64 {
        return Ok(false);
    }

    let mut file = fs::File::open(path)?;
    let mut buffer = vec![0; 1 << 16];
    for chunk in bytes.chunks(buffer.len()) {
        file.read_exact(&mut buffer[..chunk.len()])?;
        if buffer[..chunk.len()] != *chunk {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Outputs<'_> {
    /// Makes `name` hold `bytes`, unless it does.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<Written, Failure> {
        let Some(path) = self.folder.map(|folder| folder.join(name)) else {
            return Ok(Written::default());
        };
        if self.protected.contains(&real(&path)) {
            return Err(Failure::Usage(format!(
                "{} is an input, so it cannot be an output; choose another `--out-dir`",
                path.display()
            )));
        }

        // A file that is left alone keeps its time, so tools that watch the folder stay quiet.
        let is_new = !holds(&path, bytes).unwrap_or(false);
        if is_new {
            let destination = Destination::new(Some(&path), &[])?;
            if let Some(folder) = path.parent() {
                fs::create_dir_all(folder).map_err(|error| destination.failure(error))?;
            }
            destination.write_all(bytes)?;
        }

        Ok(Written {
            path,
            is_new,
            is_image: false,
        })
    }
}

/// Removes what this process wrote `before`, and makes no more. Tells how many files that is.
pub(super) fn remove_stale<'w>(
    before: impl Iterator<Item = &'w Written>,
    now: impl Iterator<Item = &'w Written>,
) -> usize {
    let now: HashSet<_> = now.map(|file| &file.path).collect();
    before
        .filter(|file| !now.contains(&file.path) && fs::remove_file(&file.path).is_ok())
        .count()
}
