//! Files on disk as salsa inputs, made when a document first asks for them.

use std::collections::HashMap;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use salsa::{Durability, Setter};

use crate::Source;
use crate::files::encoding::Hint;
use crate::files::source::MAX_BYTES;

/// A file's text; `None` if there is no such file; or why it cannot be read.
pub(crate) type Contents = Result<Option<Source>, String>;

#[salsa::input]
pub(crate) struct DiskFile {
    pub contents: Contents,
}

/// A file that is not read as text.
#[salsa::input]
struct Presence {
    #[returns(copy)]
    exists: bool,
}

/// What tells that a file may have changed.
type Stamp = Option<(SystemTime, u64)>;

type Files = HashMap<(PathBuf, Hint), (DiskFile, Stamp)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// All of `reader`; or, if that is too much for a source, enough to tell so.
pub(crate) fn read_bounded(reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let most = MAX_BYTES as u64 + 1;
    // One more leaves room to end the last line without a copy.
    let mut bytes = Vec::with_capacity(expected.min(most) as usize + 1);
    reader.take(most).read_to_end(&mut bytes).map(|_| bytes)
}

pub(crate) fn read(path: &Path, hint: Hint) -> Contents {
    // A device or a pipe could be read for ever.
    let Some(metadata) = path.metadata().ok().filter(fs::Metadata::is_file) else {
        return Ok(None);
    };
    let bytes = fs::File::open(path)
        .and_then(|file| read_bounded(file, metadata.len()))
        .map_err(|error| error.to_string())?;
    let source = Source::decode_with(path.display().to_string(), bytes.into(), hint)
        .map_err(|error| error.to_string())?;
    Ok(Some(
        source
            .with_last_line_ended()
            .in_folder(path.parent().unwrap_or(Path::new(""))),
    ))
}

/// Few files are ever edited. What rests only on the others need not be checked after an edit.
pub(crate) const UNEDITED: Durability = Durability::MEDIUM;

#[salsa::db]
pub(crate) trait Db: salsa::Database {
    /// The contents of `path`. The query at hand then depends on them.
    fn read(&self, path: &Path, hint: Hint) -> Contents;

    /// Whether there is a file at `path`. The query at hand then depends on that.
    fn exists(&self, path: &Path) -> bool;
}

#[salsa::db]
#[derive(Clone, Default)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
    files: Arc<Mutex<Files>>,
    presences: Arc<Mutex<HashMap<PathBuf, Presence>>>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn read(&self, path: &Path, hint: Hint) -> Contents {
        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        let (file, _) = *files.entry((path.to_owned(), hint)).or_insert_with(|| {
            let stamp = stamp(path);
            (
                DiskFile::builder(read(path, hint))
                    .durability(UNEDITED)
                    .new(self),
                stamp,
            )
        });
        file.contents(self).clone()
    }

    fn exists(&self, path: &Path) -> bool {
        let mut presences = self
            .presences
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        presences
            .entry(path.to_owned())
            .or_insert_with(|| {
                Presence::builder(path.is_file())
                    .durability(UNEDITED)
                    .new(self)
            })
            .exists(self)
    }
}

impl Database {
    /// A database that calls `observe` with the name of each query that it runs.
    #[cfg(test)]
    pub fn observed(observe: impl Fn(&str) + Send + Sync + 'static) -> Self {
        let storage = salsa::Storage::new(Some(Box::new(move |event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                observe(
                    format!("{database_key:?}")
                        .split('(')
                        .next()
                        .unwrap_or_default(),
                );
            }
        })));
        Self {
            storage,
            files: Arc::default(),
            presences: Arc::default(),
        }
    }

    /// Every path that a query has asked about.
    #[cfg(feature = "cli")]
    pub fn paths(&self) -> Vec<PathBuf> {
        let files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        files
            .keys()
            .map(|(path, _)| path)
            .chain(
                self.presences
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .keys(),
            )
            .cloned()
            .collect()
    }

    /// Reads again each file that may have changed, and tells whether any has.
    pub fn refresh(&mut self) -> bool {
        let mut has_changed = false;
        let presences = Arc::clone(&self.presences);
        for (path, presence) in presences
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .iter()
        {
            if presence.exists(self) != path.is_file() {
                presence.set_exists(self).to(path.is_file());
                has_changed = true;
            }
        }
        let files = Arc::clone(&self.files);
        for ((path, hint), (file, old)) in files
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .iter_mut()
        {
            let new = stamp(path);
            // Two writes within one tick of the clock leave the same stamp.
            let is_recent =
                new.is_some_and(|(time, _)| time.elapsed().is_ok_and(|age| age.as_millis() < 2000));
            if std::mem::replace(old, new) != new || is_recent {
                let contents = read(path, *hint);
                if *file.contents(self) != contents {
                    _ = file
                        .set_contents(self)
                        .with_durability(Durability::LOW)
                        .to(contents);
                    has_changed = true;
                }
            }
        }
        has_changed
    }
}
