//! Finding a file by its name in the trees of a TeX distribution.
//!
//! A tree may have a name several times: TeX Live keeps the next release of a package in
//! `tex/latex-dev`, its namesake for plain TeX in `tex/plain`, and old copies in `doc`. The
//! [`Section`] that a file is in decides between them.

use std::collections::{BTreeMap, HashMap};
use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use walkdir::{DirEntry, WalkDir};

use super::paths;

/// The parts of a tree, the most fitting first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Latex,
    Generic,
    /// Outside the standard layout, as in a plain folder of packages.
    Unsorted,
    /// Such as `tex/plain`, `tex/context` and `tex/latex-dev`.
    OtherFormat,
    /// `doc` and `source`.
    Documentation,
}

impl Section {
    /// The section of the files in `folder`, which counts from the top of `tree`.
    fn of(tree: &Path, folder: &Path) -> Self {
        // The user may have named the `tex` folder itself.
        let top = tree.file_name().filter(|&name| name == "tex");
        let mut names = top.into_iter().chain(folder).map(OsStr::to_str);

        while let Some(name) = names.next() {
            match name {
                Some("doc" | "source") => return Self::Documentation,
                Some("tex") => {
                    return match names.next() {
                        Some(Some("latex")) => Self::Latex,
                        Some(Some("generic")) => Self::Generic,
                        Some(_) => Self::OtherFormat,
                        None => Self::Unsorted,
                    };
                }
                _ => {}
            }
        }
        Self::Unsorted
    }
}

/// A file in a tree. The order of the fields is that of preference, and no two files tie.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    section: Section,
    depth: usize,
    path: PathBuf,
}

/// The files of one tree, by their names.
struct Index(HashMap<OsString, Vec<Entry>>);

impl Index {
    /// The index of `tree`, which is made once in a process.
    fn of(tree: &Path) -> Arc<Self> {
        static INDEXES: Mutex<BTreeMap<PathBuf, Arc<Index>>> = Mutex::new(BTreeMap::new());

        // The lock is held during the scan, so other threads wait for it and do not repeat it.
        let mut indexes = INDEXES.lock().unwrap_or_else(PoisonError::into_inner);
        let index = indexes
            .entry(paths::absolute(tree))
            .or_insert_with_key(|tree| Arc::new(Self::scan(tree)));
        Arc::clone(index)
    }

    fn scan(tree: &Path) -> Self {
        let is_visible = |entry: &DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };

        // Debian's trees are full of links. One that dangles or loops is an error, and is skipped.
        let entries = WalkDir::new(tree)
            .follow_links(true)
            .into_iter()
            .filter_entry(is_visible)
            .flatten()
            .filter(|entry| entry.file_type().is_file());

        let mut files: HashMap<_, Vec<_>> = HashMap::new();
        for entry in entries {
            let Ok(path) = entry.path().strip_prefix(tree) else {
                continue;
            };
            let Some(folder) = path.parent() else {
                continue;
            };

            let namesakes = files.entry(entry.file_name().to_owned()).or_default();
            namesakes.push(Entry {
                section: Section::of(tree, folder),
                depth: entry.depth(),
                path: path.to_owned(),
            });
        }
        Self(files)
    }

    /// The best file whose path ends with `name`.
    fn get(&self, name: &Path) -> Option<&Entry> {
        let namesakes = self.0.get(name.file_name()?)?;
        namesakes
            .iter()
            .filter(|entry| entry.path.ends_with(name))
            .min()
    }
}

/// The path of the file called `name` in `trees`. A name that is absolute or has `..` is never found.
pub(crate) fn find(trees: &[PathBuf], name: &str) -> Option<PathBuf> {
    let name = Path::new(name);
    let is_plain = |part| matches!(part, Component::Normal(_));
    if !name.components().all(is_plain) {
        return None;
    }

    // An earlier tree wins, unless its file is not meant for LaTeX.
    let mut last_resort = None;
    for tree in trees {
        if let Some(entry) = Index::of(tree).get(name) {
            let path = paths::tidy(&tree.join(&entry.path));
            if entry.section < Section::OtherFormat {
                return Some(path);
            }
            last_resort.get_or_insert(path);
        }
    }
    last_resort
}
