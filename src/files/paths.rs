//! The forms of a path.

use std::path::{Component, Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

/// `path` without `.` and, where possible, without `..`. The disk is not asked.
pub(crate) fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match (part, tidy.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = tidy.pop(),
            _ => tidy.push(part),
        }
    }
    tidy
}

/// `path`, tidy and from the root. Where there is no working folder, it stays relative.
pub(crate) fn absolute(path: &Path) -> PathBuf {
    // The empty path means the working folder here, but is an error to the standard library.
    match std::path::absolute(Path::new(".").join(path)) {
        Ok(absolute) => tidy(&absolute),
        Err(_) => tidy(path),
    }
}

/// Where `path` really is on disk, through any links, whether or not it exists.
pub(crate) fn real(path: &Path) -> PathBuf {
    let path = absolute(path);

    // Only what exists can be resolved, so the rest is appended as it is.
    for start in path.ancestors() {
        if let Ok(resolved) = start.canonicalize()
            && let Ok(rest) = path.strip_prefix(start)
        {
            return resolved.join(rest);
        }
    }
    path
}

/// The paths that `name` in `folder` may have. Some systems store accents decomposed.
pub(crate) fn spellings(folder: &Path, name: &str) -> Vec<PathBuf> {
    let mut paths = vec![tidy(&folder.join(name))];

    let decomposed: String = name.nfd().collect();
    if decomposed != name {
        paths.push(tidy(&folder.join(decomposed)));
    }
    paths
}
