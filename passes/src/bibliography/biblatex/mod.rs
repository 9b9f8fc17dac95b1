//! biblatex: what Biber does with the cited entries, and what the standard styles print of them.
//!
//! The entries of one `refsection` are sorted and labelled together. Each `\printbibliography` then lists those that pass
//! its filters. A `.bbl` file of Biber's is read as a database whose order and labels are already known.

mod filter;
mod labels;
mod model;
mod options;
mod print;
mod sorting;
mod to_bibtex;

use mathc_ir::Diagnostic;
use rustc_hash::FxHashMap;

use self::filter::Filter;
use self::model::Work;
use self::options::Options;
pub(crate) use self::options::{CitationStyle, Family};
use self::print::Printer;
pub(super) use self::to_bibtex::translate;
use super::entry::Field;
use super::layout::unknown_type;
use super::list::{declaration, plain_key};
use super::select::{Manner, select};
use super::template::Words;
use super::values::in_file;
use super::{Database, Generated};
use crate::keys::{key_values, value_of};

/// What a document has set up.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Setup {
    /// The options of the package.
    pub options: String,
    /// The name that babel has for the document's language.
    pub language: String,
    /// A language, and the fixed words that the author has for it, as a list of keys and values.
    pub words: Vec<(String, String)>,
    /// A category, and a key in it. The key `*` stands for all that a citation shows.
    pub categories: Vec<(String, String)>,
    /// The name of a filter, and its test.
    pub filters: Vec<(String, String)>,
    /// Conditions on the type of an entry, and a field that is then not printed.
    pub cleared: Vec<(String, String)>,
}

/// One key of a citation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Citation {
    /// The key, or `*` for all.
    pub key: String,
    /// The number of the `refsegment` that it is in.
    pub segment: String,
    /// Whether it is more than a `\nocite`.
    pub is_shown: bool,
}

/// What one `refsection` asks for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Section {
    /// Its citations, in order.
    pub citations: Vec<Citation>,
    /// The options of each `\printbibliography`.
    pub lists: Vec<String>,
    /// A key, and the name of a field that is shown in the text. With no name, the whole entry is.
    pub excerpts: Vec<(String, String)>,
}

/// What a [`Section`] is given.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Formatted {
    /// Each of its lists.
    pub lists: Vec<Generated>,
    /// Each of its excerpts.
    pub excerpts: Vec<Generated>,
    /// What citations need to know: first of the style, and then of each entry.
    pub declarations: Generated,
    /// The cited keys that no database has.
    pub missing: Vec<String>,
}

impl Setup {
    /// The style or the order that it names and that mathc does not have, if any.
    pub fn foreign_style(&self) -> Option<&str> {
        let options = Options::read(&self.options);
        let order = Some(options.sorting).filter(|order| !sorting::ORDERS.contains(order));
        options.foreign_style().or(order)
    }
}

/// Formats the entries that `section` cites. If `is_sorted`, the databases are a `.bbl` file.
pub fn format(
    databases: &[Database<'_>],
    is_sorted: bool,
    setup: &Setup,
    section: &Section,
    diagnostics: &mut Vec<Diagnostic>,
) -> Formatted {
    let options = Options::read(&setup.options);
    let is_own = |(language, _): &&(String, String)| {
        setup.language.ends_with(language.as_str()) || language.is_empty()
    };
    let own = setup
        .words
        .iter()
        .filter(is_own)
        .flat_map(|(_, list)| key_values(list));
    let words = Words::new(
        &setup.language,
        own.filter_map(|(name, text)| Some((name, text?))),
    );

    let (mut works, preamble) = sorted_works(databases, is_sorted, section, &options, diagnostics);
    let indexes = indexes(&works);
    let find = |key: &str| indexes.get(key).copied();
    let mut citations = vec![Vec::new(); works.len()];
    for citation in &section.citations {
        match find(&citation.key) {
            Some(index) => citations[index].push(citation),
            None if citation.key == "*" => citations.iter_mut().for_each(|own| own.push(citation)),
            None => {}
        }
    }

    let passing = |list: &String| {
        let passes = |&index: &usize| {
            Filter {
                setup,
                entry: &works[index].entry,
                citations: &citations[index],
            }
            .passes(list)
        };
        let mut passing: Vec<_> = (0..works.len())
            .filter(passes)
            .map(|index| &works[index])
            .collect();
        if let Some(order) = value_of(list, "sorting") {
            sorting::sort(&mut passing, order, &options);
        }
        passing
            .iter()
            .filter_map(|work| find(work.entry.key))
            .collect::<Vec<_>>()
    };
    let lists: Vec<_> = section.lists.iter().map(passing).collect();
    number(&mut works, &lists, &section.lists, &options);

    let printer = Printer::new(setup, &options, &words, true);
    let in_text = Printer::new(setup, &options, &words, false);
    let excerpt = |(key, field): &(String, String)| {
        let mut generated = Generated::default();
        if let Some(work) = find(key).map(|index| &works[index]) {
            let text = if field.is_empty() {
                in_text.text(work, None)
            } else {
                in_text.field(work, field)
            };
            generated = Generated::excerpt(&text, work.entry.file, work.entry.span);
        }
        generated
    };

    let missing = section.citations.iter().map(|citation| &citation.key);
    Formatted {
        lists: lists
            .iter()
            .map(|indexes| list(indexes, &works, &printer, &options))
            .collect(),
        excerpts: section.excerpts.iter().map(excerpt).collect(),
        declarations: declarations(&works, &citations, &preamble, &printer, &options, &words),
        missing: missing
            .filter(|key| *key != "*" && find(key).is_none())
            .cloned()
            .collect(),
    }
}

/// The cited works in their order and with their labels, and the text of all `@preamble`s.
fn sorted_works<'a>(
    databases: &[Database<'a>],
    is_sorted: bool,
    section: &Section,
    options: &Options<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Vec<Work<'a>>, String) {
    let keys: Vec<_> = match is_sorted {
        true => vec!["*".to_owned()],
        false => section
            .citations
            .iter()
            .map(|citation| citation.key.clone())
            .collect(),
    };
    let (entries, preamble) = select(databases, &keys, Manner::Biber, diagnostics);

    let mut works = Vec::with_capacity(entries.len());
    for (cited_at, mut entry) in entries.into_iter().enumerate() {
        if !entry.has_known_type() {
            diagnostics.push(in_file(unknown_type(&entry), entry.file));
        }
        model::modernize(&mut entry);
        if options.backend == options::Backend::Biber {
            model::split_names_as_biber(&mut entry);
        }
        let mut work = Work::new(entry, cited_at, options);
        work.alphabetic = labels::alphabetic(&work, options);
        works.push(work);
    }

    if is_sorted {
        works.iter_mut().for_each(labels::take_letters);
    } else {
        labels::disambiguate(&mut works, options);
        sorting::sort(&mut works, options.sorting, options);
        labels::give_letters(&mut works, options);
    }
    (works, preamble)
}

/// The index of the work that each key cites.
fn indexes(works: &[Work<'_>]) -> FxHashMap<String, usize> {
    let keys = works.iter().enumerate().flat_map(|(index, work)| {
        let keys = work.entry.aliases().chain([work.entry.key]);
        keys.map(move |key| (key.to_owned(), index))
    });
    keys.collect()
}

/// Numbers `works` in their order, or else, if numbers are deferred, as the `lists` with these `requests` first show them.
fn number(
    works: &mut [Work<'_>],
    lists: &[Vec<usize>],
    requests: &[String],
    options: &Options<'_>,
) {
    let restarts = |request: &String| {
        ["labelprefix", "prefixnumbers", "resetnumbers"]
            .iter()
            .any(|key| value_of(request, key).is_some())
    };
    let is_deferred = options.defers_numbers || requests.iter().any(restarts);
    let all = ((0..works.len()).collect(), String::new());

    let (mut last, mut earlier_prefix) = (0_usize, "");
    let shown = lists.iter().zip(requests).filter(|_| is_deferred);
    for (indexes, request) in shown.chain([(&all.0, &all.1)]) {
        let prefix = value_of(request, "labelprefix")
            .or_else(|| value_of(request, "prefixnumbers"))
            .unwrap_or("");
        match value_of(request, "resetnumbers") {
            Some("false") => {}
            Some(first) => {
                last = first
                    .parse()
                    .map_or(0, |first: u32| first.saturating_sub(1) as usize)
            }
            None if prefix != earlier_prefix && !prefix.is_empty() => last = 0,
            None => {}
        }
        earlier_prefix = prefix;

        for &index in indexes {
            let work = &mut works[index];
            if work.number.is_empty() && !work.entry.has(Field::Shorthand) {
                last += 1;
                work.number = format!("{prefix}{last}");
            }
        }
    }
}

/// The list of the `works` at `indexes`. An empty one has not even a heading.
fn list(
    indexes: &[usize],
    works: &[Work<'_>],
    printer: &Printer<'_>,
    options: &Options<'_>,
) -> Generated {
    let mut generated = Generated::default();
    if indexes.is_empty() {
        return generated;
    }

    let family = CitationStyle::named(options.bib_style).family;
    let has_labels = matches!(family, Family::Numeric | Family::Alphabetic);
    generated.text += "\\begin{list of biblatex}\n";
    let mut previous = None;
    for work in indexes.iter().map(|&index| &works[index]) {
        let label = if has_labels {
            format!("[{}]", Printer::label(work, family))
        } else {
            String::new()
        };
        let (key, text) = (plain_key(work.entry.key), printer.text(work, previous));
        let text = format!(r"\csname mathc@blx@item\endcsname{{{key}}}{{{label}}}{text}");
        generated.push(&text, work.entry.file, work.entry.span);
        previous = Some(work);
    }
    generated.text += "\\end{list of biblatex}\n";
    generated
}

fn declarations(
    works: &[Work<'_>],
    citations: &[Vec<&Citation>],
    preamble: &str,
    printer: &Printer<'_>,
    options: &Options<'_>,
    words: &Words<'_>,
) -> Generated {
    let flag = |is_set| if is_set { "true" } else { "" };
    let style = [
        ("style", options.cite_style),
        ("sorts", flag(options.sorts_citations)),
        ("like natbib", flag(options.is_like_natbib)),
    ];
    let fixed = [
        "and",
        "finalandcomma",
        "ibidem",
        "page",
        "pages",
        "openquote",
        "closequote",
    ];
    let parts = style
        .into_iter()
        .chain(fixed.map(|name| (name, words.get(name))));

    let mut generated = Generated::with_preamble(preamble);
    generated
        .text
        .extend(parts.map(|(part, text)| declaration("", part, text)));

    let by = |work: &Work<'_>| {
        work.people
            .names
            .iter()
            .map(|person| person.identity(person.uniqueness))
            .collect::<Vec<_>>()
    };
    let mut counts = FxHashMap::<_, usize>::default();
    works
        .iter()
        .for_each(|work| *counts.entry(by(work)).or_default() += 1);
    for (rank, (work, citations)) in works.iter().zip(citations).enumerate() {
        // One that is only listed may still be cited by another entry.
        if citations.iter().any(|citation| citation.key != "*") || citations.is_empty() {
            let text = printer.declarations(work, rank, counts[&by(work)] == 1);
            let text = format!(r"{{\csname mathc@plainsigns\endcsname {text}}}");
            generated.push(&text, work.entry.file, work.entry.span);
        }
    }
    generated
}
