//! From the sites that diagnostics name to the sources that hold them.

use std::collections::HashMap;

use mathc_ir::Site;
use mathc_passes::expand::Definition;

use crate::{Diagnostic, Source};

/// Where a text, such as a block or a definition, begins. Its spans count from there.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Place {
    pub source: Source,
    pub start: usize,
}

impl Place {
    pub fn new(source: &Source, start: usize) -> Self {
        Self {
            source: source.clone(),
            start,
        }
    }
}

/// The files and definitions that a text has brought in.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SourceMap {
    files: HashMap<String, Source>,
    /// By their digests, which an edit elsewhere in the file does not change.
    definitions: HashMap<u64, Place>,
}

impl SourceMap {
    /// A map of these files alone.
    pub fn of(sources: &[Source]) -> Self {
        let mut map = Self::default();
        map.add_files(sources.iter().cloned());
        map
    }

    /// The `diagnostics` of `source`, which may also point into the files of this map.
    pub fn locate_in(
        &self,
        source: &Source,
        diagnostics: impl IntoIterator<Item = mathc_ir::Diagnostic>,
    ) -> Vec<Diagnostic> {
        self.locate(self, diagnostics, &Place::new(source, 0))
    }

    /// Notes `sources`, and tells how many bytes the new ones among them have.
    pub fn add_files(&mut self, sources: impl IntoIterator<Item = Source>) -> usize {
        let mut new_bytes = 0;
        for source in sources {
            let size = source.text().len();
            let known = self.files.insert(source.name().to_owned(), source);
            if known.is_none() {
                new_bytes += size;
            }
        }
        new_bytes
    }

    pub fn file(&self, name: &str) -> Option<&Source> {
        self.files.get(name)
    }

    pub fn files(&self) -> impl Iterator<Item = &Source> {
        self.files.values()
    }

    /// Notes the `definitions` that the text at `here` made.
    pub fn add_definitions(&mut self, definitions: &[Definition], here: &Place) {
        for definition in definitions {
            if let Some(mut place) = self.find(&definition.site, here) {
                place.start += definition.offset;
                self.definitions.insert(definition.digest, place);
            }
        }
    }

    fn find(&self, site: &Site, here: &Place) -> Option<Place> {
        match site {
            Site::Here => Some(here.clone()),
            Site::File(name) => Some(Place::new(self.files.get(name)?, 0)),
            Site::Definition(digest) => self.definitions.get(digest).cloned(),
        }
    }

    /// The `diagnostics` of the text at `here`, at their lines. `earlier` holds what was loaded before it.
    pub fn locate(
        &self,
        earlier: &Self,
        diagnostics: impl IntoIterator<Item = mathc_ir::Diagnostic>,
        here: &Place,
    ) -> Vec<Diagnostic> {
        // Each pass reports in turn, but a reader wants the order of the text. Spans compare only
        // within one site.
        let mut diagnostics: Vec<_> = diagnostics.into_iter().collect();
        for same_site in diagnostics.chunk_by_mut(|first, second| first.site == second.site) {
            same_site.sort_by_key(|diagnostic| diagnostic.span.start());
        }
        diagnostics.dedup();

        let find = |site: &Site| self.find(site, here).or_else(|| earlier.find(site, here));
        diagnostics
            .into_iter()
            .map(|diagnostic| Diagnostic::new(diagnostic, here, find))
            .collect()
    }
}
