//! The one source of a document's files: buffers in memory, laid over the disk.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::encoding::Hint;
use super::paths;
use super::source::MAX_BYTES;
use crate::Source;

/// A file's text; `None` if there is no such file; or why it cannot be read.
pub(crate) type Contents = Result<Option<Source>, String>;

/// Whether the files on disk show beneath those in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Disk {
    #[default]
    Visible,
    Hidden,
}

impl Disk {
    /// The one form that all paths to the same file have.
    pub fn resolve(self, path: &Path) -> PathBuf {
        match self {
            Self::Visible => paths::real(path),
            Self::Hidden => paths::absolute(path),
        }
    }
}

/// A cheap sign of a file's state, which changes when its contents do.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Version {
    Missing,
    OnDisk { modified: SystemTime, size: u64 },
    InMemory { revision: u64 },
}

impl Version {
    /// Whether the file could change and keep this version. Two writes within one tick of a file
    /// system's clock leave the same time.
    pub fn is_ambiguous(self) -> bool {
        const COARSEST_TICK: Duration = Duration::from_secs(2);

        match self {
            Self::OnDisk { modified, .. } => {
                modified.elapsed().is_ok_and(|age| age < COARSEST_TICK)
            }
            Self::Missing | Self::InMemory { .. } => false,
        }
    }
}

/// A file in memory.
#[derive(Clone)]
struct Buffer {
    /// Its path as it was given.
    path: PathBuf,
    bytes: Vec<u8>,
    revision: u64,
}

/// Has the bytes at a path. It does not decide what a document may read; `Access` does.
#[derive(Clone, Default)]
pub(crate) struct Provider {
    disk: Disk,
    /// By their resolved paths.
    buffers: HashMap<PathBuf, Buffer>,
    /// How many buffers have been set.
    revision: u64,
}

impl Provider {
    pub fn new(disk: Disk) -> Self {
        Self {
            disk,
            ..Self::default()
        }
    }

    pub fn set_disk(&mut self, disk: Disk) {
        self.disk = disk;

        // Links count only while the disk is visible, so a path may now resolve differently.
        self.buffers = std::mem::take(&mut self.buffers)
            .into_values()
            .map(|buffer| (disk.resolve(&buffer.path), buffer))
            .collect();
    }

    /// Makes `path` hold `bytes`, whatever is on disk.
    pub fn set(&mut self, path: &Path, bytes: Vec<u8>) {
        self.revision += 1;
        let buffer = Buffer {
            path: path.to_owned(),
            bytes,
            revision: self.revision,
        };
        self.buffers.insert(self.disk.resolve(path), buffer);
    }

    /// Undoes [`Provider::set`], and tells whether there was a buffer.
    pub fn remove(&mut self, path: &Path) -> bool {
        self.buffers.remove(&self.disk.resolve(path)).is_some()
    }

    fn buffer(&self, path: &Path) -> Option<&Buffer> {
        // Resolving a path costs system calls, and most runs have no buffers.
        if self.buffers.is_empty() {
            return None;
        }
        self.buffers.get(&self.disk.resolve(path))
    }

    pub fn version(&self, path: &Path) -> Version {
        if let Some(&Buffer { revision, .. }) = self.buffer(path) {
            return Version::InMemory { revision };
        }

        // A device or a pipe is no file here, since it could be read forever.
        if self.disk == Disk::Visible
            && let Ok(metadata) = path.metadata()
            && metadata.is_file()
        {
            return Version::OnDisk {
                modified: metadata.modified().unwrap_or(SystemTime::UNIX_EPOCH),
                size: metadata.len(),
            };
        }
        Version::Missing
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.version(path) != Version::Missing
    }

    /// All of the file at `path`, such as an image.
    pub fn bytes(&self, path: &Path) -> io::Result<Cow<'_, [u8]>> {
        match (self.buffer(path), self.disk) {
            (Some(buffer), _) => Ok(Cow::Borrowed(&buffer.bytes)),
            (None, Disk::Visible) => fs::read(path).map(Cow::Owned),
            (None, Disk::Hidden) => Err(io::ErrorKind::NotFound.into()),
        }
    }

    /// The width and height in points of the image at `path`, if it tells them.
    pub fn image_size(&self, path: &Path) -> Option<[f64; 2]> {
        super::image::natural_size(&self.bytes(path).ok()?)
    }

    /// The file at `path` as text.
    pub fn read(&self, path: &Path, hint: Hint) -> Contents {
        let bytes = if let Some(buffer) = self.buffer(path) {
            Cow::Borrowed(&buffer.bytes[..])
        } else if let Version::OnDisk { size, .. } = self.version(path) {
            let bytes = fs::File::open(path).and_then(|file| read_bounded(file, size));
            Cow::Owned(bytes.map_err(|error| error.to_string())?)
        } else {
            return Ok(None);
        };

        let source = Source::decode_with(path.display().to_string(), bytes, hint)
            .map_err(|error| error.to_string())?;
        let folder = path.parent().unwrap_or(Path::new(""));
        Ok(Some(source.with_last_line_ended().in_folder(folder)))
    }
}

/// All of `reader`; or, if that is too much for a source, enough to tell so.
pub(crate) fn read_bounded(reader: impl Read, expected_size: u64) -> io::Result<Vec<u8>> {
    let most = MAX_BYTES as u64 + 1;

    // One more byte leaves room to end the last line without a copy.
    let mut bytes = Vec::with_capacity(expected_size.min(most) as usize + 1);
    reader.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}
