//! The part of the project graph that one document makes.

use std::path::{Path, PathBuf};

use super::database::Db;
use super::route::Route;
use super::{Document, compile, script, typeset};
use crate::Language;
use crate::files::graph::ProjectGraph;
use crate::files::paths::tidy;

/// The files that `document` reads as text.
///
/// This needs no numbers and no other document, so a build can ask before it knows its roots.
pub(crate) fn files_read(db: &dyn Db, document: Document<'_>) -> ProjectGraph {
    let root = tidy(Path::new(&document.name(db)));
    let mut graph = ProjectGraph::default();

    let sources = match document.route(db) {
        Ok(Route::Typeset | Route::Transcript) if document.language(db) == Language::Symachin => {
            script::sources(db, document)
        }
        Ok(Route::Typeset) => {
            for (reader, source) in typeset::inclusions(db, document) {
                graph.add_text(tidy(reader.name().as_ref()), source.name());
            }
            let source_map = &typeset::walk(db, document).source_map;
            source_map.files().cloned().collect()
        }
        _ => compile(db, document).sources.clone(),
    };

    // What no block reads, such as a database, is needed by the document as a whole.
    let reached: Vec<_> = graph.dependencies(&root);
    let rest: Vec<_> = sources
        .iter()
        .map(|source| tidy(source.name().as_ref()))
        .filter(|path| *path != root && reached.binary_search(&path.as_path()).is_err())
        .collect();
    for path in rest {
        graph.add_text(&root, path);
    }
    graph
}

/// All that `document` needs: the files that it reads, its images, and the documents that it refers to.
pub(crate) fn all(db: &dyn Db, document: Document<'_>) -> Vec<PathBuf> {
    let root = tidy(Path::new(&document.name(db)));
    let mut graph = files_read(db, document);

    if document.route(db).ok() == Some(Route::Typeset) {
        for (path, kind) in &typeset::typeset(db, document).dependencies {
            graph.add(&root, path, *kind);
        }
    }

    let files = graph.dependencies(&root);
    files.into_iter().map(Path::to_owned).collect()
}
