//! Which file of a project needs which.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use petgraph::algo::astar;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, EdgeFiltered, Walker};

/// What one file is to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dependency {
    /// Text that is read in place, as by `\input`.
    Include,
    /// A package or a class.
    Package,
    /// A `.bib` file.
    Database,
    Image,
    /// Another document, whose labels are referred to.
    ExternalDocument,
}

impl Dependency {
    /// What a file that is read as text is, going by its extension.
    pub fn of_text(path: &Path) -> Self {
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("sty" | "cls" | "clo") => Self::Package,
            Some("bib") => Self::Database,
            _ => Self::Include,
        }
    }

    /// Whether the file becomes part of the one that needs it. Documents that only refer to each
    /// other make no cycle, and each stays a root.
    fn is_part(self) -> bool {
        match self {
            Self::Include | Self::Package | Self::Database => true,
            Self::Image | Self::ExternalDocument => false,
        }
    }
}

/// Files, with an edge from each to those that it needs.
#[derive(Default)]
pub(crate) struct ProjectGraph {
    graph: DiGraph<PathBuf, Dependency>,
    nodes: HashMap<PathBuf, NodeIndex>,
}

impl ProjectGraph {
    fn node(&mut self, path: &Path) -> NodeIndex {
        if let Some(&node) = self.nodes.get(path) {
            return node;
        }

        let node = self.graph.add_node(path.to_owned());
        self.nodes.insert(path.to_owned(), node);
        node
    }

    /// Notes that `from` needs `to`.
    pub fn add(&mut self, from: &Path, to: &Path, kind: Dependency) {
        let (from, to) = (self.node(from), self.node(to));
        let mut known = self.graph.edges_connecting(from, to);
        if !known.any(|edge| *edge.weight() == kind) {
            self.graph.add_edge(from, to, kind);
        }
    }

    /// Notes that `from` reads the text of `to`.
    pub fn add_text(&mut self, from: impl AsRef<Path>, to: impl AsRef<Path>) {
        self.add(from.as_ref(), to.as_ref(), Dependency::of_text(to.as_ref()));
    }

    /// The shortest cycle that is closed when `from` reads `to`, as the chain `to`, …, `from`, `to`.
    pub fn cycle(&self, from: &Path, to: &Path) -> Option<Vec<&Path>> {
        let (&from, &to) = (self.nodes.get(from)?, self.nodes.get(to)?);
        let parts = EdgeFiltered::from_fn(&self.graph, |edge| edge.weight().is_part());

        let (_length, mut chain) = astar(&parts, to, |node| node == from, |_| 1, |_| 0)?;
        chain.push(to);
        Some(chain.iter().map(|&node| &*self.graph[node]).collect())
    }

    /// The other files that `path` needs, directly or not, sorted.
    pub fn dependencies(&self, path: &Path) -> Vec<&Path> {
        let Some(&start) = self.nodes.get(path) else {
            return Vec::new();
        };

        let mut files: Vec<_> = Dfs::new(&self.graph, start)
            .iter(&self.graph)
            .filter(|&node| node != start)
            .map(|node| &*self.graph[node])
            .collect();
        files.sort();
        files
    }
}

#[cfg(feature = "cli")]
impl ProjectGraph {
    /// Adds the edges of `other`.
    pub fn merge(&mut self, other: &Self) {
        for edge in other.graph.raw_edges() {
            let (from, to) = (&other.graph[edge.source()], &other.graph[edge.target()]);
            self.add(from, to, edge.weight);
        }
    }

    /// Every file that needs another or is needed.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.graph.node_weights().map(PathBuf::as_path)
    }

    /// Those of `inputs` that are part of no other file. Of those that read each other, the first counts.
    pub fn roots<'p>(&self, inputs: impl IntoIterator<Item = &'p Path>) -> Vec<&'p Path> {
        let parts = self
            .graph
            .filter_map(|node, _| Some(node), |_, kind| kind.is_part().then_some(()));

        // Files that read each other become one group, so that some group is read by no other.
        let groups = petgraph::algo::condensation(parts, true);
        let mut unread_group_of = HashMap::new();
        for group in groups.externals(petgraph::Direction::Incoming) {
            unread_group_of.extend(groups[group].iter().map(|&node| (node, group)));
        }

        let mut represented = std::collections::HashSet::new();
        let is_root = |path: &&Path| match self.nodes.get(*path) {
            Some(node) => unread_group_of
                .get(node)
                .is_some_and(|&group| represented.insert(group)),
            None => true,
        };
        inputs.into_iter().filter(is_root).collect()
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use super::*;

    fn paths(names: &str) -> Vec<&Path> {
        names.split(' ').map(Path::new).collect()
    }

    fn project() -> ProjectGraph {
        let mut graph = ProjectGraph::default();
        for (from, to, kind) in [
            ("book", "chapter", Dependency::Include),
            ("chapter", "figure", Dependency::Image),
            ("book", "notes", Dependency::ExternalDocument),
            ("notes", "book", Dependency::ExternalDocument),
            ("ping", "pong", Dependency::Include),
            ("pong", "ping", Dependency::Include),
        ] {
            graph.add(from.as_ref(), to.as_ref(), kind);
        }
        graph
    }

    #[test]
    fn a_root_is_part_of_no_other_file() {
        assert_eq!(
            project().roots(paths("alone chapter book notes pong ping")),
            paths("alone book notes pong")
        );
    }

    #[test]
    fn only_files_that_are_read_make_a_cycle() {
        let graph = project();
        let cycle = |from: &str, to: &str| graph.cycle(from.as_ref(), to.as_ref());
        assert_eq!(cycle("pong", "ping"), Some(paths("ping pong ping")));
        assert_eq!(cycle("notes", "book"), None);
    }

    #[test]
    fn dependencies_are_of_every_kind() {
        assert_eq!(
            project().dependencies("book".as_ref()),
            paths("chapter figure notes")
        );
    }
}
