//! What the queries start from: the settings and the documents.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use mathc_ir::{Code, Span};

use super::database::Db;
use super::pipeline::{Analysis, Synthesis};
use super::route::{Route, Router};
use crate::{Diagnostic, Language, Reading, Source, Style};

/// The options, in two parts so that a new colour or format does not parse anything again.
#[salsa::input(debug)]
pub(crate) struct Settings {
    pub analysis: Arc<Analysis>,
    pub synthesis: Synthesis,
    pub project: Arc<Project>,
    /// The files that a build has found. Unlike the project, they are known before any is read.
    #[default]
    pub inputs: BTreeSet<PathBuf>,
}

/// The documents that are built together.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Project {
    /// For each, the path of its output without an extension.
    pub stems: BTreeMap<PathBuf, String>,
    /// The lowest level of heading that starts a page.
    pub split: Option<u32>,
}

/// A source that the caller has handed over, and that the provider need not have.
#[salsa::input]
pub(crate) struct File {
    pub source: Source,
    #[returns(copy)]
    pub reading: Reading,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    Given(File),
    /// It is read through the provider.
    Path(PathBuf),
}

/// An input, whether a formula or more.
#[salsa::interned]
pub(crate) struct Document<'db> {
    pub origin: Origin,
    #[returns(copy)]
    pub language: Language,
    #[returns(copy)]
    pub settings: Settings,
}

impl Document<'_> {
    pub fn name(self, db: &dyn Db) -> String {
        match self.origin(db) {
            Origin::Given(file) => file.source(db).name().to_owned(),
            Origin::Path(path) => path.display().to_string(),
        }
    }

    /// Whether it may be written, and is not only referred to.
    pub fn is_wanted(self, db: &dyn Db) -> bool {
        match self.origin(db) {
            Origin::Given(_) => true,
            Origin::Path(path) => self.settings(db).inputs(db).contains(path),
        }
    }

    pub fn source(self, db: &dyn Db) -> Result<Source, Vec<Diagnostic>> {
        let (code, cause) = match self.origin(db) {
            Origin::Given(file) => return Ok(file.source(db).clone()),
            Origin::Path(path) => match db.read(path, self.settings(db).analysis(db).encoding) {
                Ok(Some(source)) => return Ok(source),
                Ok(None) => (Code::MissingFile, "it is gone".to_owned()),
                Err(cause) => (Code::Encoding, cause),
            },
        };

        let message = format!("cannot read this file: {cause}");
        let error = mathc_ir::Diagnostic::error(code, Span::default(), message);
        Err(Source::new(self.name(db), "").locate([error]))
    }

    pub fn route(self, db: &dyn Db) -> Result<Route, Vec<Diagnostic>> {
        let source = self.source(db)?;
        let reading = match self.origin(db) {
            Origin::Given(file) => file.reading(db),
            Origin::Path(_) => Reading::Detect(Style::Display),
        };

        let router = Router {
            source: &source,
            reading,
            language: self.language(db),
            analysis: self.settings(db).analysis(db),
            synthesis: self.settings(db).synthesis(db),
        };
        router.route().map_err(|fault| source.locate([*fault]))
    }
}
