//! The queries that make lists. A database is parsed once for all the documents that cite it, and a list is made again
//! only when its citations change.

use bumpalo::Bump;
use mathc_frontend::bibtex::{self, Dialect, biber};
use mathc_ir::database::Record;
use mathc_ir::{Code, Diagnostics, Span};
use mathc_passes::bibliography::biblatex::{self, Formatted, Section, Setup};
use mathc_passes::bibliography::text::{Mode, Rules};
use mathc_passes::bibliography::{self, Database, Design, Generated, MIN_CROSSREFS, bst, cited_in};
use self_cell::{MutBorrow, self_cell};

use crate::diagnostics::source_map::SourceMap;
use crate::queries::database::Db;
use crate::{Diagnostic, Source};

/// How often a list is made anew for the entries that its entries cite.
const MAX_ROUNDS: usize = 8;

#[salsa::interned]
struct Text<'db> {
    source: Source,
    #[returns(copy)]
    dialect: Dialect,
    /// Whether it also keeps the fields that no built-in style reads.
    #[returns(copy)]
    keeps_all: bool,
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
    let is_wanted = |name: &str| text.keeps_all(db) || bibliography::reads_field(name);
    let mut faults = Vec::new();
    let storage = MutBorrow::new((text.source(db).clone(), Bump::new()));
    let records = OwnedRecords::new(storage, |storage| {
        let (source, arena) = storage.borrow_mut();
        bibtex::parse(
            source.text(),
            text.dialect(db),
            &is_wanted,
            arena,
            &mut faults,
        )
    });
    (
        records,
        text.source(db).locate(Diagnostics::from_iter(faults)),
    )
}

/// The databases in `sources`. Their faults are added to `diagnostics`.
pub(super) fn databases<'db>(
    db: &'db dyn Db,
    sources: &'db [Source],
    dialect: Dialect,
    keeps_all: bool,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Database<'db>> {
    let database = |source: &'db Source| {
        let (records, faults) = records(db, Text::new(db, source.clone(), dialect, keeps_all));
        diagnostics.extend_from_slice(faults);
        Database {
            name: source.name(),
            records: records.borrow_dependent(),
        }
    };
    sources.iter().map(database).collect()
}

/// `found` at their lines. A fault in an entry names its database, and any other is in `first`.
pub(super) fn located(
    found: Vec<mathc_ir::Diagnostic>,
    first: Option<&Source>,
    sources: &[Source],
) -> Vec<Diagnostic> {
    let locate = |first| SourceMap::of(sources).locate_in(first, Diagnostics::from_iter(found));
    first.map(locate).unwrap_or_default()
}

/// What makes a list in BibTeX's manner.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Style {
    BuiltIn(Design),
    /// A built-in one, for the entries of amsrefs in their own order.
    Amsrefs(Design),
    File(Source),
}

/// What a list is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Purpose {
    /// A document that cites it.
    Cited,
    /// A document of its own.
    Alone,
    /// A `.bbl` file.
    File,
}

#[salsa::interned]
pub(crate) struct Order<'db> {
    pub sources: Vec<Source>,
    pub keys: Vec<String>,
    pub style: Style,
    #[returns(copy)]
    pub rules: Rules,
    #[returns(copy)]
    pub purpose: Purpose,
}

#[derive(Clone, Default)]
pub(crate) struct List {
    pub generated: Generated,
    /// The keys that no database has.
    pub missing: Vec<String>,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether its `.bst` file has come to no end, or written nothing.
    pub has_failed: bool,
}

/// The keys that `text` cites and that are not `known`, each once.
fn new_keys<'t>(
    texts: impl IntoIterator<Item = &'t str>,
    known: impl Fn(&str) -> bool,
) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let cited = texts.into_iter().flat_map(cited_in);
    cited
        .filter(|key| !known(key) && seen.insert(*key))
        .map(str::to_owned)
        .collect()
}

#[salsa::tracked(no_eq)]
pub(crate) fn list<'db>(db: &'db dyn Db, order: Order<'db>) -> List {
    let mut keys = order.keys(db).clone();
    let mut list = list_of(db, order, &keys);

    // LaTeX and BibTeX come to the same after a few more runs.
    let follows_citations = !keys.iter().any(|key| key == "*")
        && (order.rules(db) == Rules::Improved || order.purpose(db) == Purpose::Cited);
    for _ in (0..MAX_ROUNDS).filter(|_| follows_citations) {
        let more = new_keys([&*list.generated.text], |key| {
            keys.iter().any(|own| own == key)
        });
        if more.is_empty() {
            break;
        }
        keys.extend(more);
        list = list_of(db, order, &keys);
    }

    list.missing.retain(|key| order.keys(db).contains(key));
    list
}

fn list_of<'db>(db: &'db dyn Db, order: Order<'db>, keys: &[String]) -> List {
    let (sources, purpose, rules) = (order.sources(db), order.purpose(db), order.rules(db));
    let (mut diagnostics, mut found) = (Vec::new(), Vec::new());
    let dialect = match (purpose, order.style(db), rules) {
        (_, Style::Amsrefs(_), _) => Dialect::Amsrefs,
        (Purpose::Cited, ..) => Dialect::Cited,
        (_, Style::File(_), Rules::Pedantic) => Dialect::Exact,
        _ => Dialect::Plain,
    };
    let is_file = matches!(order.style(db), Style::File(_));
    let databases = databases(db, sources, dialect, is_file, &mut diagnostics);

    let (list, home) = match order.style(db) {
        Style::File(style) => (run(style, &databases, keys, &mut found), Some(style)),
        Style::BuiltIn(design) | Style::Amsrefs(design) => {
            let references = bibliography::format(&databases, keys, design, rules, &mut found);
            let generated = match purpose {
                Purpose::Cited => references.for_document(),
                Purpose::Alone => references.in_parts(),
                Purpose::File => Generated {
                    text: references.bbl(),
                    origins: Vec::new(),
                },
            };
            (
                List {
                    generated,
                    missing: references.missing(keys),
                    ..List::default()
                },
                sources.first(),
            )
        }
    };
    diagnostics.extend(located(found, home, sources));
    List {
        diagnostics,
        ..list
    }
}

fn run(
    style: &Source,
    databases: &[Database<'_>],
    keys: &[String],
    found: &mut Vec<mathc_ir::Diagnostic>,
) -> List {
    let arena = Bump::new();
    let statements = mathc_frontend::bst::parse(style.text(), &arena, found);
    let job = bst::Job {
        databases,
        keys,
        min_crossrefs: MIN_CROSSREFS,
        mode: Mode::Pedantic,
    };
    let run = bst::run(statements, &job);

    found.extend(bst::for_readers(run.diagnostics, databases));
    if !run.has_read && !run.is_stopped {
        let error = mathc_ir::Diagnostic::error(
            Code::InvalidStyle,
            Span::default(),
            "this style never reads the databases",
        );
        found.push(error.note("a style has a `READ` after its `ENTRY`; the file may be cut short"));
    }

    List {
        has_failed: run.is_stopped || run.output.is_empty(),
        generated: Generated {
            text: String::from_utf8_lossy(&run.output).into_owned(),
            origins: run.origins,
        },
        missing: run.missing,
        diagnostics: Vec::new(),
    }
}

#[salsa::interned]
pub(super) struct BiblatexOrder<'db> {
    /// Its databases, or else its `.bbl` file.
    pub sources: Vec<Source>,
    /// With a `.bbl` file, the number of its section there.
    pub number: Option<String>,
    pub setup: Setup,
    pub section: Section,
}

#[salsa::tracked(no_eq)]
pub(super) fn biblatex_lists<'db>(
    db: &'db dyn Db,
    order: BiblatexOrder<'db>,
) -> (Formatted, Vec<Diagnostic>) {
    let (sources, arena, mut diagnostics) = (order.sources(db), Bump::new(), Vec::new());
    let databases = match (order.number(db), &sources[..]) {
        (Some(number), [file]) => vec![Database {
            name: file.name(),
            records: biber::parse(file.text(), number, &arena),
        }],
        _ => databases(db, sources, Dialect::Cited, false, &mut diagnostics),
    };

    let (mut section, mut round) = (order.section(db).clone(), 0);
    loop {
        let mut found = Vec::new();
        let formatted = biblatex::format(
            &databases,
            order.number(db).is_some(),
            order.setup(db),
            &section,
            &mut found,
        );

        let texts = formatted
            .lists
            .iter()
            .chain(&formatted.excerpts)
            .map(|list| &*list.text);
        let more = new_keys(texts, |key| {
            section.citations.iter().any(|citation| citation.key == key)
        });
        if more.is_empty() || round == MAX_ROUNDS {
            diagnostics.extend(located(found, sources.first(), sources));
            return (formatted, diagnostics);
        }

        let citation = |key| biblatex::Citation {
            key,
            segment: "0".to_owned(),
            is_shown: true,
        };
        section.citations.extend(more.into_iter().map(citation));
        round += 1;
    }
}
