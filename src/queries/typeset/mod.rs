//! Typesetting a document, block by block.
//!
//! [`walk`] cuts it into blocks, and finds the outline of each. `numbering` works through the outlines.
//! [`typeset`] gives each block its numbers and has it rendered. A block that an edit leaves with the
//! same text, the same values of what it reads, and the same numbers is not read again.

pub(crate) mod bibliography;
mod block;
mod external;
mod outline;
mod rendering;
mod report;
#[cfg(test)]
mod tests;
mod walker;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use mathc_backends::document::{self, DocumentInfo, Finished};
use mathc_ir::Diagnostics;
use mathc_ir::document::Metadata;
use mathc_passes::number::{BlockEvents, Labels, Numbering};

use self::external::Neighbours;
pub(crate) use self::rendering::Rendered;
use self::rendering::{Answered, OutlineKey, render};
use self::report::Reporter;
use self::walker::Walk;
pub(crate) use self::walker::walk;
use crate::files::graph::Dependency;
use crate::queries::Document;
use crate::queries::database::Db;
use crate::queries::pipeline::Synthesis;
use crate::queries::script;
use crate::{Diagnostic, Language, Source};

/// A document, ready to be finished into files.
#[derive(Default)]
pub(crate) struct Typeset {
    pub blocks: Vec<Arc<Rendered>>,
    pub metadata: Metadata,
    /// Its title, or else the name of its file.
    pub title: String,
    pub diagnostics: Vec<Diagnostic>,
    /// The images that it shows, and their paths in a site.
    #[cfg_attr(
        not(feature = "cli"),
        expect(dead_code, reason = "only a build copies them")
    )]
    pub images: Vec<(PathBuf, String)>,
    /// The images and the other documents that it refers to.
    pub dependencies: Vec<(PathBuf, Dependency)>,
}

fn events<'w>(walk: &'w Walk<'_>) -> Vec<BlockEvents<'w>> {
    let blocks = walk.blocks.iter().map(|placed| BlockEvents {
        events: &placed.outline.events,
        counters: &placed.counters,
    });
    blocks.collect()
}

/// Each file that a block of `document` reads, after the file that the block is in.
pub(crate) fn inclusions<'db>(
    db: &'db dyn Db,
    document: Document<'db>,
) -> impl Iterator<Item = (&'db Source, &'db Source)> {
    walk(db, document).blocks.iter().flat_map(move |placed| {
        let sources = &placed.outline.rare().sources;
        sources.iter().map(|source| (&placed.place.source, source))
    })
}

#[salsa::tracked]
fn numbering<'db>(db: &'db dyn Db, document: Document<'db>) -> Numbering {
    Numbering::new(
        &events(walk(db, document)),
        document.settings(db).project(db).split,
    )
}

/// All that other documents depend on.
#[salsa::tracked]
pub(crate) fn labels<'db>(db: &'db dyn Db, document: Document<'db>) -> Arc<Labels> {
    Arc::clone(&numbering(db, document).labels)
}

/// The title of `document`, or else the name of its file.
pub(crate) fn title(db: &dyn Db, document: Document<'_>) -> String {
    if let Some(title) = &numbering(db, document).metadata.title {
        return title.clone();
    }
    let name = document.name(db);
    match std::path::Path::new(&name).file_stem() {
        Some(stem) => stem.to_string_lossy().into_owned(),
        None => name,
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn typeset<'db>(db: &'db dyn Db, document: Document<'db>) -> Arc<Typeset> {
    if document.language(db) == Language::Symachin {
        let mut blocks = Vec::new();
        let run = script::run(db, document, &mut |line| {
            if let script::Line::Typeset(block) = line {
                blocks.push(Arc::clone(block));
            }
            ControlFlow::Continue(())
        });
        return Arc::new(Typeset {
            blocks,
            title: title(db, document),
            diagnostics: run.diagnostics,
            ..Typeset::default()
        });
    }

    let walk = walk(db, document);
    let neighbours = Neighbours::new(db, document);
    let (answers, mut remarks) = numbering(db, document).answers(&events(walk), &neighbours);
    let mut typeset = Typeset {
        metadata: numbering(db, document).metadata.clone(),
        title: title(db, document),
        diagnostics: walk.diagnostics.clone(),
        images: neighbours.images.take(),
        dependencies: neighbours.dependencies.take(),
        ..Typeset::default()
    };

    let preloaded = &document.settings(db).analysis(db).preloaded;
    let mut reporter = Reporter::new(walk, &preloaded.source_map);

    // The remarks of the next block are kept at the end, where they are cheap to take.
    remarks.sort_by_key(|remark| std::cmp::Reverse(remark.block));
    for (index, (placed, answers)) in walk.blocks.iter().zip(answers).enumerate() {
        let outline = OutlineKey(Arc::clone(&placed.outline));
        let rendered = render(db, Answered::new(db, placed.block, outline, answers));
        let mut found = rendered.diagnostics.clone();
        while let Some(remark) = remarks.pop_if(|remark| remark.block == index) {
            found.push(reporter.with_earlier(remark));
        }
        typeset.diagnostics.extend(reporter.locate(placed, found));
        typeset.blocks.push(Arc::clone(rendered));
    }
    typeset.diagnostics.extend(reporter.missing_packages());
    Arc::new(typeset)
}

impl Typeset {
    /// Its files, within `site` or standing alone.
    pub fn finish(
        &self,
        synthesis: &Synthesis,
        site: Option<&document::Site>,
        diagnostics: &mut Diagnostics,
    ) -> Finished {
        let document = DocumentInfo {
            metadata: &self.metadata,
            title: &self.title,
            site,
            font: &synthesis.font,
        };
        let parts = self.blocks.iter().map(|block| &block.part);
        synthesis
            .for_documents
            .finish(parts, &document, diagnostics)
    }

    #[cfg(feature = "cli")]
    pub fn has_same_pages(&self, other: &Self) -> bool {
        self.title == other.title
            && self.metadata == other.metadata
            && self
                .blocks
                .iter()
                .map(Arc::as_ptr)
                .eq(other.blocks.iter().map(Arc::as_ptr))
    }
}
