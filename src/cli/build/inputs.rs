//! Which files are inputs, and which of those are documents by themselves.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use petgraph::Direction;
use petgraph::algo::condensation;
use petgraph::graph::{DiGraph, NodeIndex};
use walkdir::{DirEntry, WalkDir};

use crate::Language;
use crate::cli::Failure;
use crate::files::includes::{real, tidy};

pub(super) struct Input {
    pub path: PathBuf,
    /// The path of its output, without an extension.
    pub stem: String,
    pub size: u64,
}

/// The files that are `named`, and those of a known language in the folders that are.
pub(super) fn find(named: &[PathBuf], out_dir: Option<&Path>) -> Result<Vec<Input>, Failure> {
    let (mut inputs, mut seen, out_dir) = (Vec::new(), HashSet::new(), out_dir.map(real));
    for start in named {
        let is_wanted = |entry: &DirEntry| {
            let is_output = || entry.file_type().is_dir() && Some(real(entry.path())) == out_dir;
            entry.depth() == 0
                || !(entry.file_name().to_string_lossy().starts_with('.') || is_output())
        };
        for entry in WalkDir::new(start)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(is_wanted)
        {
            let unreadable = |error: walkdir::Error| {
                let name = error.path().unwrap_or(start).display().to_string();
                Failure::Read(
                    name,
                    error
                        .into_io_error()
                        .unwrap_or_else(|| std::io::ErrorKind::Other.into()),
                )
            };
            let entry = entry.map_err(unreadable)?;
            let is_input = entry.path().is_file()
                && (entry.depth() == 0 || Language::from_path(entry.path()).is_some());
            if is_input && seen.insert(tidy(entry.path())) {
                let within = entry
                    .path()
                    .strip_prefix(start)
                    .ok()
                    .filter(|_| entry.depth() > 0)
                    .unwrap_or(entry.file_name().as_ref());
                let stem = within
                    .with_extension("")
                    .to_string_lossy()
                    .replace('\\', "/");
                inputs.push(Input {
                    path: tidy(entry.path()),
                    stem,
                    size: entry.metadata().map_or(0, |metadata| metadata.len()),
                });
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

/// The inputs that no other reads, each with a stem of its own. Of those that read each other, the first counts.
pub(super) fn roots(inputs: Vec<Input>, reads: &[Vec<PathBuf>]) -> Vec<Input> {
    let mut graph = DiGraph::<usize, ()>::new();
    let nodes: HashMap<_, _> = inputs
        .iter()
        .enumerate()
        .map(|(index, input)| (&input.path, graph.add_node(index)))
        .collect();
    for (index, read) in reads.iter().enumerate() {
        graph.extend_with_edges(
            read.iter()
                .filter_map(|path| Some((NodeIndex::new(index), *nodes.get(path)?))),
        );
    }
    let groups = condensation(graph, true);
    let first: HashSet<_> = groups
        .externals(Direction::Incoming)
        .filter_map(|group| groups[group].iter().min())
        .collect();
    let mut roots: Vec<_> = inputs
        .into_iter()
        .enumerate()
        .filter(|(index, _)| first.contains(index))
        .map(|(_, input)| input)
        .collect();
    // Some file systems ignore case.
    let mut taken = HashSet::new();
    for input in &mut roots {
        let mut stems = [input.stem.clone()]
            .into_iter()
            .chain((2..).map(|count| format!("{}-{count}", input.stem)));
        input.stem = stems
            .find(|stem| taken.insert(stem.to_lowercase()))
            .unwrap_or_default();
    }
    roots
}
