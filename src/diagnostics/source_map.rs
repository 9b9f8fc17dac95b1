//! From the sites that diagnostics name to the sources that hold them.

use std::collections::HashMap;

use mathc_ir::Site;
use mathc_passes::expand::Definition;

use crate::{Diagnostic, Source};

/// A source, and the offset in it from which spans count.
pub(crate) type Place = (Source, usize);

/// The files and definitions that a text has brought in.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SourceMap {
    files: HashMap<String, Source>,
    definitions: HashMap<u64, Place>,
}

impl SourceMap {
    /// Notes `sources`, and tells how many bytes the new ones among them have.
    pub fn add_files(&mut self, sources: impl IntoIterator<Item = Source>) -> usize {
        let mut add = |source: Source| {
            self.files
                .insert(source.name().to_owned(), source.clone())
                .map_or(source.text().len(), |_| 0)
        };
        sources.into_iter().map(&mut add).sum()
    }

    pub fn file(&self, name: &str) -> Option<&Source> {
        self.files.get(name)
    }

    pub fn files(&self) -> impl Iterator<Item = &Source> {
        self.files.values()
    }

    /// Notes the `definitions` that the text at `here` made.
    pub fn add_definitions(&mut self, definitions: &[Definition], here: &Place) {
        for Definition {
            digest,
            site,
            offset,
        } in definitions
        {
            if let Some((source, start)) = self.find(site, here) {
                self.definitions.insert(*digest, (source, start + offset));
            }
        }
    }

    fn find(&self, site: &Site, here: &Place) -> Option<Place> {
        match site {
            Site::Here => Some(here.clone()),
            Site::File(name) => Some((self.files.get(name)?.clone(), 0)),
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
