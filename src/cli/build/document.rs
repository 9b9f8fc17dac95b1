//! Building one input.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use mathc_backends::document::Site;
use mathc_ir::Diagnostics;

use super::inputs::Input;
use super::outputs::{Outputs, Written};
use crate::cli::{Failure, files};
use crate::files::graph::ProjectGraph;
use crate::files::paths::real;
use crate::queries::database::Database;
use crate::queries::route::Route;
use crate::queries::typeset::{self, Typeset};
use crate::queries::{self, Compiled, Document, Origin, Settings};
use crate::{Diagnostic, Format, Language, Severity, Source};

#[derive(Default)]
pub(super) struct Built {
    /// What its pages were made from, if it is typeset.
    pub basis: Option<Basis>,
    pub files: Vec<Written>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(super) struct Basis {
    typeset: Arc<Typeset>,
    site: Site,
    /// What the backend found as it finished the pages.
    diagnostics: Vec<Diagnostic>,
}

/// Asks the queries about one input.
#[derive(Clone, Copy)]
pub(super) struct Reader {
    pub settings: Settings,
    pub from: Option<Language>,
}

/// Copies the files that the TeX of `input` still includes, so that it can be compiled where it is written.
fn copy_included(
    db: &Database,
    input: &Input,
    compiled: &Compiled,
    outputs: &Outputs<'_>,
) -> Result<Vec<Written>, Failure> {
    let (from, to) = (
        input.path.parent().unwrap_or(Path::new("")),
        Path::new(&input.stem).with_file_name(""),
    );
    let mut written = Vec::new();
    for path in compiled
        .sources
        .iter()
        .map(|source| Path::new(source.name()))
    {
        let Ok(within) = path.strip_prefix(from) else {
            continue;
        };
        let (name, stem) = (
            to.join(within),
            within.with_extension("").to_string_lossy().into_owned(),
        );
        let is_named = compiled
            .sources
            .iter()
            .map(Source::text)
            .chain([&*compiled.text])
            .any(|text| text.contains(&stem));
        if is_named
            && outputs
                .folder
                .is_some_and(|folder| real(&folder.join(&name)) != real(path))
        {
            written.push(outputs.write(&name.to_string_lossy(), &files::provided(db, path)?)?);
        }
    }
    Ok(written)
}

impl Reader {
    pub fn language(self, input: &Input) -> Language {
        self.from
            .or_else(|| Language::from_path(&input.path))
            .unwrap_or(Language::Tex)
    }

    fn document<'db>(self, db: &'db Database, input: &Input) -> Document<'db> {
        let language = self.language(input);
        Document::new(
            db,
            Origin::Path(input.path.clone()),
            language,
            self.settings,
        )
    }

    /// The document of `input`, if it is typeset as one.
    fn typeset<'db>(self, db: &'db Database, input: &Input) -> Option<Document<'db>> {
        Some(self.document(db, input))
            .filter(|document| document.route(db).ok() == Some(Route::Typeset))
    }

    pub fn files_read(self, db: &Database, input: &Input) -> ProjectGraph {
        queries::dependencies::files_read(db, self.document(db, input))
    }

    pub fn title(self, db: &Database, input: &Input) -> String {
        self.typeset(db, input).map_or_else(
            || input.stem.clone(),
            |document| typeset::title(db, document),
        )
    }

    pub fn build(
        self,
        db: &Database,
        input: &Input,
        site: Site,
        earlier: Option<&Built>,
        outputs: &Outputs<'_>,
    ) -> Result<Built, Failure> {
        let Some(document) = self.typeset(db, input) else {
            return self.build_other(db, input, site.extension, outputs);
        };
        let synthesis = self.settings.synthesis(db);
        let typeset = typeset::typeset(db, document);

        // Finishing a long document takes longer than rendering the block of an edit.
        let is_same = |basis: &&Basis| basis.site == site && basis.typeset.has_same_pages(typeset);
        let same = earlier.and_then(|built| Some((built, built.basis.as_ref().filter(is_same)?)));
        let (mut files, mut found) = (Vec::new(), Vec::new());
        if let Some((earlier, basis)) = same {
            let pages = earlier.files.iter().filter(|file| !file.is_image);
            files.extend(pages.map(Written::unchanged));
            found.clone_from(&basis.diagnostics);
        } else if outputs.folder.is_some() {
            let mut diagnostics = Diagnostics::default();
            for file in typeset
                .finish(synthesis, Some(&site), &mut diagnostics)
                .files
            {
                files.push(outputs.write(&file.path, &file.bytes)?);
            }
            found = match document.source(db) {
                Ok(source) => source.locate(diagnostics),
                Err(unreadable) => unreadable,
            };
        }

        if synthesis.for_documents.capabilities().links_images {
            for (image, path) in BTreeSet::from_iter(&typeset.images) {
                files.push(Written {
                    is_image: true,
                    ..outputs.write(path, &files::provided(db, image)?)?
                });
            }
        }

        Ok(Built {
            files,
            diagnostics: [&typeset.diagnostics[..], &found].concat(),
            basis: Some(Basis {
                typeset: Arc::clone(typeset),
                site,
                diagnostics: found,
            }),
        })
    }

    /// Builds an input that is not typeset as a document: a formula, a database, or TeX to rewrite.
    fn build_other(
        self,
        db: &Database,
        input: &Input,
        extension: &str,
        outputs: &Outputs<'_>,
    ) -> Result<Built, Failure> {
        let compiled = queries::compile(db, self.document(db, input));
        let mut built = Built {
            diagnostics: compiled.diagnostics.clone(),
            ..Built::default()
        };
        let is_error = |found: &Diagnostic| found.severity == Severity::Error;
        if !compiled.survives_errors && compiled.diagnostics.iter().any(is_error) {
            return Ok(built);
        }

        let pages = files::pages(
            Path::new(&format!("{}.{extension}", input.stem)),
            &compiled.text,
            &compiled.sheets.later_pages,
            compiled.is_document,
        );
        for (path, text) in pages {
            built
                .files
                .push(outputs.write(&path.to_string_lossy(), text.as_bytes())?);
        }
        if self.settings.synthesis(db).format == Some(Format::Tex) {
            built
                .files
                .extend(copy_included(db, input, compiled, outputs)?);
        }
        Ok(built)
    }
}
