//! Building one input.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mathc_backends::html::Site;

use super::inputs::Input;
use super::outputs::{Outputs, Written};
use crate::cli::{Failure, files};
use crate::files::graph::ProjectGraph;
use crate::files::paths::real;
use crate::queries::database::Database;
use crate::queries::document::Route;
use crate::queries::rendered;
use crate::queries::typeset::{self, Typeset};
use crate::queries::{self, Compiled, Document, Origin, Settings};
use crate::{Diagnostic, Format, Language, Severity, Source};

#[derive(Default)]
pub(super) struct Built {
    /// What its pages were made from.
    pub basis: Option<(Arc<Typeset>, Site)>,
    pub files: Vec<Written>,
    pub diagnostics: Vec<Diagnostic>,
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
    fn document<'db>(self, db: &'db Database, input: &Input) -> Document<'db> {
        let language = self
            .from
            .or_else(|| Language::from_path(&input.path))
            .unwrap_or(Language::Tex);
        Document::new(
            db,
            Origin::Disk(input.path.clone()),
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
        format: Format,
        site: Site,
        earlier: Option<&Built>,
        outputs: &Outputs<'_>,
    ) -> Result<Built, Failure> {
        let synthesis = self.settings.synthesis(db);
        let Some((document, html)) = self.typeset(db, input).zip(synthesis.html.as_ref()) else {
            let document = self.document(db, input);
            let compiled = queries::compile(db, document);
            let is_usable = compiled.survives_errors
                || compiled
                    .diagnostics
                    .iter()
                    .all(|found| found.severity != Severity::Error);
            let path = format!("{}.{}", input.stem, format.extension(document.language(db)));
            let pages = files::pages(
                Path::new(&path),
                &compiled.text,
                &compiled.sheets.later_pages,
                compiled.is_document,
            );
            let write = |(path, text): (PathBuf, Cow<'_, str>)| {
                outputs.write(&path.to_string_lossy(), text.as_bytes())
            };
            let mut files: Vec<_> = pages
                .into_iter()
                .filter(|_| is_usable)
                .map(write)
                .collect::<Result<_, _>>()?;
            if is_usable && format == Format::Tex {
                files.extend(copy_included(db, input, compiled, outputs)?);
            }
            return Ok(Built {
                basis: None,
                files,
                diagnostics: compiled.diagnostics.clone(),
            });
        };
        let typeset = typeset::typeset(db, document);
        let is_same = |(old, old_site): &(Arc<Typeset>, Site)| {
            *old_site == site && old.has_same_pages(typeset)
        };
        let mut files = match earlier.filter(|earlier| earlier.basis.as_ref().is_some_and(is_same))
        {
            _ if outputs.folder.is_none() => Vec::new(),
            Some(earlier) => earlier
                .files
                .iter()
                .filter(|file| !file.is_image)
                .map(Written::unchanged)
                .collect(),
            None => {
                let write = |page: mathc_backends::html::Page| {
                    outputs.write(
                        &format!("{}{}", input.stem, Site::suffix(page.name.as_deref())),
                        page.html.as_bytes(),
                    )
                };
                html.pages(
                    &rendered::fragments(&typeset.blocks),
                    &typeset.title,
                    Some(&site),
                    &synthesis.font,
                )
                .into_iter()
                .map(write)
                .collect::<Result<_, _>>()?
            }
        };
        for (image, path) in typeset
            .images
            .iter()
            .collect::<std::collections::BTreeSet<_>>()
        {
            files.push(Written {
                is_image: true,
                ..outputs.write(path, &files::provided(db, image)?)?
            });
        }
        Ok(Built {
            basis: Some((Arc::clone(typeset), site)),
            files,
            diagnostics: typeset.diagnostics.clone(),
        })
    }
}
