//! Which files are inputs, and which of those are documents by themselves.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::Language;
use crate::cli::Failure;
use crate::files::graph::ProjectGraph;
use crate::files::paths::{real, tidy};

pub(super) struct Input {
    pub path: PathBuf,
    /// The path of its output, without an extension.
    pub stem: String,
    pub size: u64,
}

impl Input {
    /// The input at `entry`, which was found by searching `start`.
    fn new(entry: &DirEntry, start: &Path) -> Self {
        // The output mirrors the folder that was searched. A file that was named goes at its top.
        let within = match entry.path().strip_prefix(start) {
            Ok(within) if entry.depth() > 0 => within,
            _ => entry.file_name().as_ref(),
        };
        let stem = within.with_extension("");

        Self {
            path: tidy(entry.path()),
            stem: stem.to_string_lossy().replace('\\', "/"),
            size: entry.metadata().map_or(0, |metadata| metadata.len()),
        }
    }
}

/// The files that are `named`, and those of a known language in the folders that are.
pub(super) fn find(named: &[PathBuf], out_dir: Option<&Path>) -> Result<Vec<Input>, Failure> {
    let out_dir = out_dir.map(real);
    let is_searched = |entry: &DirEntry| {
        let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
        let is_output = || entry.file_type().is_dir() && Some(real(entry.path())) == out_dir;
        entry.depth() == 0 || !(is_hidden || is_output())
    };

    let mut inputs = Vec::new();
    let mut seen = HashSet::new();
    for start in named {
        let entries = WalkDir::new(start).sort_by_file_name().into_iter();
        for entry in entries.filter_entry(is_searched) {
            let entry = entry.map_err(|error| unreadable(error, start))?;

            let is_input = entry.path().is_file()
                && (entry.depth() == 0 || Language::from_path(entry.path()).is_some());
            if is_input && seen.insert(tidy(entry.path())) {
                inputs.push(Input::new(&entry, start));
            }
        }
    }

    if inputs.is_empty() {
        return Err(Failure::Usage(
            "there is no file to build in these folders".to_owned(),
        ));
    }
    Ok(inputs)
}

fn unreadable(error: walkdir::Error, start: &Path) -> Failure {
    let name = error.path().unwrap_or(start).display().to_string();
    let cause = error.into_io_error();
    Failure::Read(name, cause.unwrap_or_else(|| io::ErrorKind::Other.into()))
}

/// The inputs that no other reads, each with a stem of its own.
pub(super) fn roots(inputs: &[Input], graph: &ProjectGraph) -> Vec<Input> {
    let paths = inputs.iter().map(|input| input.path.as_path());
    let root_paths: HashSet<_> = graph.roots(paths).into_iter().collect();

    let mut roots = Vec::new();
    let mut taken = HashSet::new();
    for input in inputs {
        if !root_paths.contains(input.path.as_path()) {
            continue;
        }

        // Some file systems ignore case.
        let mut stem = input.stem.clone();
        let mut count = 1;
        while !taken.insert(stem.to_lowercase()) {
            count += 1;
            stem = format!("{}-{count}", input.stem);
        }

        roots.push(Input {
            path: input.path.clone(),
            stem,
            size: input.size,
        });
    }
    roots
}
