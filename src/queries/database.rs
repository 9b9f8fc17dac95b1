//! The salsa database. A file becomes an input of it when a query first asks for that file.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use salsa::{Durability, Setter};

use crate::files::encoding::Hint;
use crate::files::provider::{Contents, Provider, Version};

/// Few files are ever edited. What rests only on the others need not be checked after an edit.
pub(crate) const UNEDITED: Durability = Durability::MEDIUM;

#[salsa::input]
struct TextFile {
    contents: Contents,
}

/// A file that is not read as text.
#[salsa::input]
struct Presence {
    #[returns(copy)]
    exists: bool,
}

/// An image whose size matters.
#[salsa::input]
struct ImageFile {
    #[returns(copy)]
    size: Option<[f64; 2]>,
}

/// A text file, and the version of it that was read.
struct Loaded {
    file: TextFile,
    version: Version,
}

/// All that queries have asked of the provider.
#[derive(Default)]
struct Requests {
    /// The same bytes may be read in two encodings.
    texts: Mutex<HashMap<(PathBuf, Hint), Loaded>>,
    presences: Mutex<HashMap<PathBuf, Presence>>,
    images: Mutex<HashMap<PathBuf, (ImageFile, Version)>>,
}

/// A query that is cancelled unwinds, but leaves these maps whole.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[salsa::db]
pub(crate) trait Db: salsa::Database {
    /// The contents of `path`. The query at hand then depends on them.
    fn read(&self, path: &Path, hint: Hint) -> Contents;

    /// Whether there is a file at `path`. The query at hand then depends on that.
    fn exists(&self, path: &Path) -> bool;

    /// The width and height in points of the image at `path`. The query at hand then depends on them.
    fn image_size(&self, path: &Path) -> Option<[f64; 2]>;
}

#[salsa::db]
#[derive(Clone, Default)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
    provider: Arc<Provider>,
    requests: Arc<Requests>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn read(&self, path: &Path, hint: Hint) -> Contents {
        let load = || {
            // The version is taken first, so that a write during the read shows as a change.
            let version = self.provider.version(path);
            let file = TextFile::builder(self.provider.read(path, hint))
                .durability(UNEDITED)
                .new(self);
            Loaded { file, version }
        };

        let file = lock(&self.requests.texts)
            .entry((path.to_owned(), hint))
            .or_insert_with(load)
            .file;
        file.contents(self).clone()
    }

    fn exists(&self, path: &Path) -> bool {
        let look = || {
            Presence::builder(self.provider.exists(path))
                .durability(UNEDITED)
                .new(self)
        };

        let presence = *lock(&self.requests.presences)
            .entry(path.to_owned())
            .or_insert_with(look);
        presence.exists(self)
    }

    fn image_size(&self, path: &Path) -> Option<[f64; 2]> {
        let measure = || {
            let version = self.provider.version(path);
            (
                ImageFile::builder(self.provider.image_size(path))
                    .durability(UNEDITED)
                    .new(self),
                version,
            )
        };

        let (image, _) = *lock(&self.requests.images)
            .entry(path.to_owned())
            .or_insert_with(measure);
        image.size(self)
    }
}

impl Database {
    /// A database that calls `observe` with the name of each query that it runs.
    #[cfg(test)]
    pub fn observed(observe: impl Fn(&str) + Send + Sync + 'static) -> Self {
        let storage = salsa::Storage::new(Some(Box::new(move |event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                let key = format!("{database_key:?}");
                observe(key.split_once('(').map_or(&key, |(name, _)| name));
            }
        })));
        Self {
            storage,
            ..Self::default()
        }
    }

    /// The files, for use outside queries. What is read here is not tracked.
    #[cfg(feature = "cli")]
    pub fn provider(&self) -> &Provider {
        &self.provider
    }

    /// Queries see a change to the provider after the next [`Database::refresh`].
    pub fn provider_mut(&mut self) -> &mut Provider {
        Arc::make_mut(&mut self.provider)
    }

    /// Every path that a query has asked about, whether or not a file is there.
    #[cfg(feature = "cli")]
    pub fn paths(&self) -> Vec<PathBuf> {
        let mut paths: Vec<_> = lock(&self.requests.presences).keys().cloned().collect();
        paths.extend(
            lock(&self.requests.texts)
                .keys()
                .map(|(path, _)| path.clone()),
        );
        paths
    }

    /// Reads again each file that may have changed, and tells whether any has.
    pub fn refresh(&mut self) -> bool {
        let requests = Arc::clone(&self.requests);
        let mut has_changed = false;

        for (path, presence) in lock(&requests.presences).iter() {
            let exists = self.provider.exists(path);
            if presence.exists(self) != exists {
                presence.set_exists(self).to(exists);
                has_changed = true;
            }
        }

        for (path, (image, measured)) in lock(&requests.images).iter_mut() {
            let version = self.provider.version(path);
            if std::mem::replace(measured, version) == version && !version.is_ambiguous() {
                continue;
            }
            let size = self.provider.image_size(path);
            if image.size(self) != size {
                image.set_size(self).to(size);
                has_changed = true;
            }
        }

        for ((path, hint), loaded) in lock(&requests.texts).iter_mut() {
            let version = self.provider.version(path);
            if version == loaded.version && !version.is_ambiguous() {
                continue;
            }
            loaded.version = version;

            let contents = self.provider.read(path, *hint);
            if *loaded.file.contents(self) != contents {
                // A file that has been edited once is likely to be edited again.
                let setter = loaded.file.set_contents(self);
                _ = setter.with_durability(Durability::LOW).to(contents);
                has_changed = true;
            }
        }
        has_changed
    }
}
