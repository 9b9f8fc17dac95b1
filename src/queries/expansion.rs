//! Runs macro expansion over whole sources, with their files.

use std::path::Path;

use bumpalo::Bump;
use mathc_ir::Diagnostics;
use mathc_passes::expand::{self, File, Rewriting, Setting, State};

use crate::diagnostics::source_map::{Place, SourceMap};
use crate::files::access::Access;
use crate::files::encoding::Hint;
use crate::files::includes::Includes;
use crate::files::paths::tidy;
use crate::files::provider::{Contents, Provider};
use crate::{Diagnostic, Error, Severity, Source};

/// The definitions that are loaded before any input.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Preloaded {
    pub state: State,
    pub source_map: SourceMap,
}

impl Preloaded {
    /// Adds the definitions in `source`.
    pub fn load(&mut self, source: &Source, access: &Access) -> Result<(), Error> {
        let (arena, kept, mut diagnostics) = (
            Bump::new(),
            typed_arena::Arena::new(),
            Diagnostics::default(),
        );
        let (state, here, home) = (self.state.clone(), Place::new(source, 0), source.home());
        let read = |path: &Path, hint| Provider::new(access.disk).read(path, hint);
        let host = Includes::new(&home, access, &read, &kept);
        let (changes, trail) = expand::definitions(
            Setting {
                state: &state,
                host: &host,
                arena: &arena,
            },
            source.text(),
            &mut diagnostics,
        );
        self.source_map.add_files(host.sources());
        self.source_map.add_definitions(&trail.definitions, &here);
        if diagnostics.has_errors() {
            let errors = diagnostics
                .into_iter()
                .filter(|diagnostic| diagnostic.severity == Severity::Error);
            return Err(Error::new(self.source_map.locate(
                &self.source_map,
                errors.map(|error| trail.trace(error)),
                &here,
            )));
        }
        self.state.apply(&changes);
        Ok(())
    }

    /// The document `source` as TeX without its private macros, and the files that it read.
    pub fn rewrite(
        &self,
        source: &Source,
        options: &Rewriting,
        access: &Access,
        read: &dyn Fn(&Path, Hint) -> Contents,
    ) -> (String, Vec<Diagnostic>, Vec<Source>) {
        let (text, diagnostics, sources) = self.rewrite_once(source, options, access, read);
        let includes_legacy = sources.iter().any(|included| included.form().is_transcoded);
        // All files of a document share an encoding, and the output is UTF-8.
        if includes_legacy && !text.is_ascii() && !options.flattens {
            return self.rewrite_once(
                source,
                &Rewriting {
                    flattens: true,
                    ..options.clone()
                },
                access,
                read,
            );
        }
        (text, diagnostics, sources)
    }

    fn rewrite_once(
        &self,
        source: &Source,
        options: &Rewriting,
        access: &Access,
        read: &dyn Fn(&Path, Hint) -> Contents,
    ) -> (String, Vec<Diagnostic>, Vec<Source>) {
        let (arena, kept, mut diagnostics) = (
            Bump::new(),
            typed_arena::Arena::new(),
            Diagnostics::default(),
        );
        let home = source.home();
        let host = Includes::new(&home, access, read, &kept);
        let name = tidy(source.name().as_ref()).display().to_string();
        let setting = Setting {
            state: &self.state,
            host: &host,
            arena: &arena,
        };
        let (text, definitions) = expand::rewrite(
            setting,
            File::new(&name, source.text()),
            options,
            &mut diagnostics,
        );
        let (mut source_map, here) = (SourceMap::default(), Place::new(source, 0));
        source_map.add_files(host.sources());
        source_map.add_definitions(&definitions, &here);
        (
            text,
            source_map.locate(&self.source_map, diagnostics, &here),
            host.sources(),
        )
    }
}
