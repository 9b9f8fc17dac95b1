//! The queries of a formula, which also serve a block of VerTeX that is translated to TeX.
//!
//! Its tree is kept, so that a new format or colour parses nothing again.

use std::sync::Arc;

use bumpalo::Bump;
use mathc_backends::Emitted;
use mathc_ir::{Diagnostics, Shape};
use self_cell::{MutBorrow, self_cell};

use super::database::Db;
use super::pipeline::{Analysis, Analyzed};
use super::{Compiled, Settings};
use crate::Language;
use crate::diagnostics::source_map::Place;

/// A formula, or a block that is translated to TeX. It is known by its text, and not by its place.
#[salsa::interned]
pub(super) struct Block<'db> {
    #[returns(deref)]
    text: String,
    #[returns(copy)]
    shape: Shape,
    #[returns(copy)]
    language: Language,
    #[returns(copy)]
    settings: Settings,
}

/// What a block's tree borrows from.
struct Storage {
    text: String,
    analysis: Arc<Analysis>,
    arena: Bump,
}

self_cell!(
    struct OwnedTree {
        owner: MutBorrow<Storage>,
        #[covariant]
        dependent: Analyzed,
    }
);

impl PartialEq for OwnedTree {
    fn eq(&self, other: &Self) -> bool {
        self.borrow_dependent().tree == other.borrow_dependent().tree
    }
}

#[derive(PartialEq)]
struct Parsed {
    tree: OwnedTree,
    diagnostics: Diagnostics,
}

#[salsa::tracked]
fn analyze<'db>(db: &'db dyn Db, block: Block<'db>) -> Parsed {
    let analysis = Arc::clone(block.settings(db).analysis(db));
    let storage = Storage {
        text: block.text(db).to_owned(),
        analysis,
        arena: Bump::new(),
    };

    let mut diagnostics = Diagnostics::default();
    let tree = OwnedTree::new(MutBorrow::new(storage), |storage| {
        let Storage {
            text,
            analysis,
            arena,
        } = storage.borrow_mut();
        analysis.run(
            text,
            block.shape(db),
            block.language(db),
            arena,
            &mut diagnostics,
        )
    });
    Parsed { tree, diagnostics }
}

#[salsa::tracked]
fn emit<'db>(db: &'db dyn Db, block: Block<'db>) -> Emitted {
    let analyzed = analyze(db, block).tree.borrow_dependent();
    block.settings(db).synthesis(db).run(analyzed, &Bump::new())
}

/// The output of `block`, which is at `place`, with the diagnostics that `judge` lets through.
pub(super) fn compile(
    db: &dyn Db,
    block: Block<'_>,
    place: &Place,
    judge: impl FnMut(mathc_ir::Diagnostic) -> Option<mathc_ir::Diagnostic>,
) -> Compiled {
    let parsed = analyze(db, block);
    let emitted = emit(db, block);

    let found = [&parsed.diagnostics, &emitted.diagnostics]
        .into_iter()
        .flat_map(Diagnostics::as_slice)
        .cloned()
        .filter_map(judge);
    let trail = &parsed.tree.borrow_dependent().trail;

    Compiled {
        text: emitted.text.clone(),
        metrics: emitted.metrics,
        sheets: emitted.sheets.clone(),
        diagnostics: block.settings(db).analysis(db).locate(found, trail, place),
        ..Compiled::default()
    }
}
