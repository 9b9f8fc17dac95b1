//! Typesetting a document, block by block.
//!
//! [`walk`] cuts it into blocks, each with the macros in force there. `numbering` numbers them.
//! [`typeset`] gives each block its numbers and has it rendered. A block that an edit leaves with the
//! same text, macros and numbers is not read again.

mod bibliography;
mod block;
mod databases;
mod external;
mod report;
mod walker;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use mathc_backends::document::{self, DocumentInfo, Finished, Part};
use mathc_ir::Diagnostics;
use mathc_ir::document::Metadata;
use mathc_passes::number::{Labels, LocatedEvent, Numbering};

use self::block::{Answered, outline, render};
pub(crate) use self::databases::references;
use self::external::Neighbours;
use self::report::Reporter;
use self::walker::Walk;
pub(crate) use self::walker::walk;
use crate::files::graph::Dependency;
use crate::queries::Document;
use crate::queries::database::Db;
use crate::queries::pipeline::Synthesis;
use crate::queries::script;
use crate::{Diagnostic, Language, Source};

/// The output of one block.
#[derive(PartialEq)]
pub(crate) struct Rendered {
    pub part: Part,
    pub diagnostics: Vec<mathc_ir::Diagnostic>,
}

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

fn events<'db>(db: &'db dyn Db, walk: &Walk<'db>) -> Vec<&'db [LocatedEvent]> {
    walk.blocks
        .iter()
        .map(|placed| &outline(db, placed.block).events[..])
        .collect()
}

/// Each file that a block of `document` reads, after the file that the block is in.
pub(crate) fn inclusions<'db>(
    db: &'db dyn Db,
    document: Document<'db>,
) -> impl Iterator<Item = (&'db Source, &'db Source)> {
    walk(db, document).blocks.iter().flat_map(move |placed| {
        let sources = &outline(db, placed.block).sources;
        sources.iter().map(|source| (&placed.place.source, source))
    })
}

#[salsa::tracked]
fn numbering<'db>(db: &'db dyn Db, document: Document<'db>) -> Numbering {
    Numbering::new(
        &events(db, walk(db, document)),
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
    let (answers, mut remarks) = numbering(db, document).answers(&events(db, walk), &neighbours);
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
        let rendered = render(db, Answered::new(db, placed.block, answers));
        let mut found = rendered.diagnostics.clone();
        while let Some(remark) = remarks.pop_if(|remark| remark.block == index) {
            found.push(reporter.with_earlier(remark));
        }
        typeset.diagnostics.extend(reporter.locate(placed, found));
        typeset.blocks.push(Arc::clone(rendered));
    }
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

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use mathc_ir::document::Author;
    use salsa::Setter;

    use super::*;
    use crate::queries::database::Database;
    use crate::queries::{File, Origin, Settings};
    use crate::{Format, Language, Options, Reading, Source};

    /// How often `outline` and `render` run when `old` becomes `new` in a document of 100 sections.
    fn work_after(old: &str, new: &str) -> [usize; 2] {
        let section = |index| {
            format!("\\section{{S{index}}}\\label{{s{index}}}\n\nText {index} has $\\x$.\n\n")
        };
        let text = format!(
            "\\def\\x{{y}}\n\nSee \\ref{{s99}}.\n\n{}",
            (0..100).map(section).collect::<String>()
        );
        let executed = Arc::<Mutex<Vec<String>>>::default();
        let log = Arc::clone(&executed);
        let mut db = Database::observed(move |query| log.lock().unwrap().push(query.to_owned()));
        let options = Options::new().to(Format::Html);
        let settings = Settings::new(
            &db,
            Arc::new(options.analysis()),
            options.synthesis(),
            Arc::default(),
        );
        let file = File::new(&db, Source::new("test", &text), Reading::Document);
        typeset(
            &db,
            Document::new(&db, Origin::Given(file), Language::Tex, settings),
        );
        executed.lock().unwrap().clear();
        file.set_source(&mut db)
            .to(Source::new("test", text.replacen(old, new, 1)));
        typeset(
            &db,
            Document::new(&db, Origin::Given(file), Language::Tex, settings),
        );
        ["outline", "render"].map(|name| {
            executed
                .lock()
                .unwrap()
                .iter()
                .filter(|query| *query == name)
                .count()
        })
    }

    #[test]
    fn a_draft_with_its_placeholders_filled_is_the_block_read_again() {
        let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/paper.tex");
        let (mut db, options) = (Database::default(), Options::new().to(Format::Html));
        let settings = Settings::new(
            &db,
            Arc::new(options.analysis()),
            options.synthesis(),
            Arc::default(),
        );
        let page = |db: &Database| {
            let document = Document::new(db, Origin::Path(path.clone()), Language::Tex, settings);
            let drafts = walk(db, document)
                .blocks
                .iter()
                .filter(|placed| outline(db, placed.block).draft.is_some());
            (
                drafts.count(),
                crate::queries::compile(db, document).text.clone(),
            )
        };
        let (none, read_again) = page(&db);
        settings.set_inputs(&mut db).to([path.clone()].into());
        let (some, filled) = page(&db);
        assert!(none == 0 && some > 5, "{none}, {some}");
        assert_eq!(filled, read_again);
    }

    #[test]
    fn fields_and_the_abstract_make_the_metadata() {
        let text = r"\makeatletter \mathc@field{title}{On  $x$}
            \mathc@field{author}{Ann\mathc@and Bob} \mathc@field{affiliation}{Pond}
            \mathc@field{author}{Cy} \mathc@field{email}{cy@hill} \mathc@field{note}{Funded}
            \mathc@field{keywords}{rings, free groups; fields} \mathc@field{date}{May}
            \mathc@titleblock{Shown}{}{} \begin{abstract}One \emph{two}.\par Three.\end{abstract}";
        let (db, options) = (Database::default(), Options::new().to(Format::Text));
        let analysis = Arc::new(options.analysis());
        let settings = Settings::new(&db, analysis, options.synthesis(), Arc::default());
        let file = File::new(&db, Source::new("test", text), Reading::Document);
        let document = Document::new(&db, Origin::Given(file), Language::Tex, settings);

        let at_pond = |name: &str| Author {
            name: name.into(),
            affiliations: vec!["Pond".into()],
            ..Author::default()
        };
        let cy = Author {
            name: "Cy".into(),
            emails: vec!["cy@hill".into()],
            notes: vec!["Funded".into()],
            ..Author::default()
        };
        let expected = Metadata {
            title: Some("On x".into()),
            authors: vec![at_pond("Ann"), at_pond("Bob"), cy],
            abstract_text: Some("One two. Three.".into()),
            keywords: vec!["rings".into(), "free groups".into(), "fields".into()],
            date: Some("May".into()),
            language: None,
        };
        assert_eq!(typeset(&db, document).metadata, expected);
    }

    #[test]
    fn an_edit_repeats_only_the_work_that_it_affects() {
        assert_eq!(work_after("Text 50", "Words 50"), [1, 1]);
        assert_eq!(
            work_after("\\def", "Text before a definition.\n\n\\def"),
            [1, 1]
        );
        // The new heading, the two after it, and the reference to one of those.
        assert_eq!(
            work_after("\\section{S98}", "\\section{New}\n\n\\section{S98}"),
            [1, 4]
        );
        assert_eq!(work_after("{y}", "{z}"), [202, 202]);
    }
}
