//! Building one input.

use std::path::PathBuf;
use std::sync::Arc;

use mathc_backends::html::Site;

use super::inputs::Input;
use super::outputs::{Outputs, Written};
use crate::cli::{Failure, files};
use crate::disk::Database;
use crate::document::Route;
use crate::queries::{self, Document, Origin, Settings};
use crate::typeset::{self, Typeset};
use crate::{Diagnostic, Format, Language, Severity};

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

impl Reader {
    fn document<'db>(self, db: &'db Database, input: &Input) -> Document<'db> {
        let language = self.from.or_else(|| Language::from_path(&input.path)).unwrap_or(Language::Tex);
        Document::new(db, Origin::Disk(input.path.clone()), language, self.settings)
    }

    /// The document of `input`, if it is typeset as one.
    fn typeset<'db>(self, db: &'db Database, input: &Input) -> Option<Document<'db>> {
        Some(self.document(db, input)).filter(|document| document.route(db).ok() == Some(Route::Typeset))
    }

    pub fn files_read(self, db: &Database, input: &Input) -> Vec<PathBuf> {
        match self.typeset(db, input) {
            Some(document) => typeset::walk(db, document).places.file_names().map(PathBuf::from).collect(),
            None => queries::compile(db, self.document(db, input))
                .sources
                .iter()
                .map(|source| source.name().into())
                .collect(),
        }
    }

    pub fn title(self, db: &Database, input: &Input) -> String {
        self.typeset(db, input).map_or_else(|| input.stem.clone(), |document| typeset::title(db, document))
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
        let Some(document) = self.typeset(db, input).filter(|_| synthesis.html.is_some()) else {
            let document = self.document(db, input);
            let compiled = queries::compile(db, document);
            let is_usable = compiled.survives_errors
                || compiled.diagnostics.iter().all(|found| found.severity != Severity::Error);
            let (path, end) = (
                format!("{}.{}", input.stem, format.extension(document.language(db))),
                if compiled.is_document { "" } else { "\n" },
            );
            let file = is_usable
                .then(|| outputs.write(&path, format!("{}{end}", compiled.text).as_bytes()))
                .transpose()?;
            return Ok(Built {
                basis: None,
                files: Vec::from_iter(file),
                diagnostics: compiled.diagnostics.clone(),
            });
        };
        let typeset = typeset::typeset(db, document);
        let is_same =
            |(old, old_site): &(Arc<Typeset>, Site)| *old_site == site && old.has_same_pages(typeset);
        let mut files = match earlier.filter(|earlier| earlier.basis.as_ref().is_some_and(is_same)) {
            _ if outputs.folder.is_none() => Vec::new(),
            Some(earlier) => {
                earlier.files.iter().filter(|file| !file.is_image).map(Written::unchanged).collect()
            }
            None => {
                let write = |page: mathc_backends::html::Page| {
                    outputs.write(
                        &format!("{}{}", input.stem, Site::suffix(page.name.as_deref())),
                        page.html.as_bytes(),
                    )
                };
                typeset.pages(synthesis, Some(&site)).into_iter().map(write).collect::<Result<_, _>>()?
            }
        };
        for (image, path) in typeset.images.iter().collect::<std::collections::BTreeSet<_>>() {
            files.push(Written { is_image: true, ..outputs.write(path, &files::read(Some(image))?)? });
        }
        Ok(Built {
            basis: Some((Arc::clone(typeset), site)),
            files,
            diagnostics: typeset.diagnostics.clone(),
        })
    }
}
