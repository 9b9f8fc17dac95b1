//! What a document refers to outside itself: other documents, and images.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use mathc_ir::Code;
use mathc_passes::number::{Found, FoundImage, Outside};

use crate::Language;
use crate::files::access::Access;
use crate::files::graph::Dependency;
use crate::queries::database::Db;
use crate::queries::{Document, Origin, Project, Settings};

/// The kinds of image that browsers show.
const WEB_IMAGES: [&str; 6] = ["svg", "png", "jpg", "jpeg", "gif", "webp"];
const PRINT_IMAGES: [&str; 2] = ["pdf", "eps"];

/// The name of a document, as those in a folder call it.
#[salsa::interned]
struct Mention<'db> {
    folder: Option<PathBuf>,
    #[returns(deref)]
    name: String,
    #[returns(copy)]
    settings: Settings,
}

/// Each chapter of a large work may name every other, so this is looked up once for all.
#[salsa::tracked]
fn find_document<'db>(db: &'db dyn Db, mention: Mention<'db>) -> Option<PathBuf> {
    let access = &mention.settings(db).analysis(db).access;
    let folder = mention.folder(db).as_deref();
    let candidates = |extension| {
        access
            .candidates(folder, &format!("{}.{extension}", mention.name(db)))
            .ok()
    };

    ["tex", "vtx"]
        .into_iter()
        .filter_map(candidates)
        .flatten()
        .find(|path| db.exists(path))
}

pub(super) struct Neighbours<'db> {
    db: &'db dyn Db,
    document: Document<'db>,
    folder: Option<PathBuf>,
    access: &'db Access,
    project: &'db Project,
    /// The path of the document's first page in a site, without an extension.
    stem: Option<&'db str>,
    others: RefCell<HashMap<String, Option<PathBuf>>>,
    pub images: RefCell<Vec<(PathBuf, String)>>,
    /// The files that have been found.
    pub dependencies: RefCell<Vec<(PathBuf, Dependency)>>,
}

impl<'db> Neighbours<'db> {
    pub fn new(db: &'db dyn Db, document: Document<'db>) -> Self {
        let settings = document.settings(db);
        let access = &settings.analysis(db).access;
        let project = &**settings.project(db);

        let stem = match document.origin(db) {
            Origin::Path(path) => project.stems.get(path).map(String::as_str),
            Origin::Given(_) => None,
        };
        let folder = match document.source(db) {
            Ok(source) => source.folder().map(Path::to_owned),
            Err(_) => None,
        };

        Self {
            db,
            document,
            folder,
            access,
            project,
            stem,
            others: RefCell::default(),
            images: RefCell::default(),
            dependencies: RefCell::default(),
        }
    }

    /// The file of the document that this one calls `name`.
    fn path_of(&self, name: &str) -> Option<PathBuf> {
        if let Some(known) = self.others.borrow().get(name) {
            return known.clone();
        }

        let settings = self.document.settings(self.db);
        let mention = Mention::new(self.db, self.folder.clone(), name, settings);
        let path = find_document(self.db, mention);
        if let Some(path) = path {
            self.depend_on(path, Dependency::ExternalDocument);
        }

        self.others
            .borrow_mut()
            .insert(name.to_owned(), path.clone());
        path.clone()
    }

    fn depend_on(&self, path: &Path, kind: Dependency) {
        self.dependencies.borrow_mut().push((path.to_owned(), kind));
    }
}

impl Outside for Neighbours<'_> {
    fn label(&self, document: &str, label: &str) -> Option<Found> {
        let path = self.path_of(document)?;
        let language = Language::from_path(&path)?;
        let settings = self.document.settings(self.db);

        let other = Document::new(self.db, Origin::Path(path), language, settings);
        super::labels(self.db, other).get(label).cloned()
    }

    fn output_path(&self, document: &str) -> Option<String> {
        // A document that stands alone has no way to the others.
        self.stem?;
        self.project.stems.get(&self.path_of(document)?).cloned()
    }

    fn image(&self, paths: &[String], needs_size: bool) -> Result<FoundImage, (Code, String)> {
        let mut refused = None;
        for name in paths.iter().flat_map(|path| image_names(path)) {
            // One of the folders may be out of reach, and another have the image.
            let candidates = match self.access.candidates(self.folder.as_deref(), &name) {
                Ok(candidates) => candidates,
                Err(refusal) => {
                    refused.get_or_insert((refusal.code, refusal.message));
                    continue;
                }
            };
            let Some(file) = candidates.into_iter().find(|file| self.db.exists(file)) else {
                continue;
            };
            self.depend_on(&file, Dependency::Image);
            let size = if needs_size {
                self.db.image_size(&file)
            } else {
                None
            };

            // A document that stands alone refers to the image where it is. A site has a copy.
            let (Some(own), Some(file_name)) = (self.stem, file.file_name()) else {
                return Ok(FoundImage { path: name, size });
            };

            // Two folders may each have an image of this name.
            let digest = xxhash_rust::xxh3::xxh3_64(format!("{own}/{name}").as_bytes()) as u32;
            let target = format!("images/{digest:08x}-{}", file_name.display());
            self.images.borrow_mut().push((file, target.clone()));
            return Ok(FoundImage { path: target, size });
        }

        let message = format!("cannot find the image `{}`", paths[0]);
        Err(refused.unwrap_or((Code::MissingFile, message)))
    }
}

/// The names to try for the image that a document calls `path`. Even if it asks for a PDF, a version
/// that browsers show comes first.
fn image_names(path: &str) -> Vec<String> {
    let written = Path::new(path).extension().and_then(OsStr::to_str);
    let among = |kinds: &[&str]| {
        written.filter(|written| kinds.iter().any(|kind| written.eq_ignore_ascii_case(kind)))
    };

    let stem = match among(&WEB_IMAGES).or(among(&PRINT_IMAGES)) {
        Some(extension) => &path[..path.len() - extension.len() - 1],
        None => path,
    };
    among(&WEB_IMAGES)
        .into_iter()
        .chain(WEB_IMAGES)
        .chain(PRINT_IMAGES)
        .map(|extension| format!("{stem}.{extension}"))
        .collect()
}
