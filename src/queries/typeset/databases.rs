//! Databases, parsed once for all the documents that cite them.

use bumpalo::Bump;
use mathc_ir::Diagnostics;
use mathc_ir::database::{Record, References};
use mathc_passes::bibliography::{self, Database, Request};
use self_cell::{MutBorrow, self_cell};

use crate::diagnostics::source_map::{Place, SourceMap};
use crate::queries::database::Db;
use crate::{Diagnostic, Source};

#[salsa::interned]
struct Text<'db> {
    source: Source,
}

type Records<'a> = &'a [Record<'a>];

self_cell!(
    struct OwnedRecords {
        owner: MutBorrow<(Source, Bump)>,
        #[covariant]
        dependent: Records,
    }
);

#[salsa::tracked(no_eq)]
fn records<'db>(db: &'db dyn Db, text: Text<'db>) -> (OwnedRecords, Vec<Diagnostic>) {
    let mut faults = Vec::new();
    let records = OwnedRecords::new(
        MutBorrow::new((text.source(db).clone(), Bump::new())),
        |storage| {
            let (source, arena) = storage.borrow_mut();
            mathc_frontend::bibtex::parse(
                source.text(),
                mathc_frontend::bibtex::Dialect::Plain,
                &bibliography::reads_field,
                arena,
                &mut faults,
            )
        },
    );
    (
        records,
        text.source(db).locate(Diagnostics::from_iter(faults)),
    )
}

/// The list that `request` makes of the databases in `sources`.
pub(crate) fn references(
    db: &dyn Db,
    sources: &[Source],
    request: &Request,
) -> (References, Vec<Diagnostic>) {
    let mut databases = Vec::new();
    let mut located = Vec::new();
    for source in sources {
        let (records, faults) = records(db, Text::new(db, source.clone()));
        databases.push(Database {
            name: source.name(),
            records: records.borrow_dependent(),
        });
        located.extend_from_slice(faults);
    }

    let mut found = Diagnostics::default();
    let references = bibliography::format(&databases, request, &mut found);

    // A fault in an entry names its database. Any other is put in the first.
    if let Some(first) = sources.first() {
        let mut source_map = SourceMap::default();
        source_map.add_files(sources.iter().cloned());
        located.extend(source_map.locate(&source_map, found, &Place::new(first, 0)));
    }
    (references, located)
}
