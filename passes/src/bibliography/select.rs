//! Finds the cited entries, and works out their values.

use std::borrow::Cow;
use std::collections::hash_map::Entry as Slot;

use mathc_ir::database::{self, Piece, Record};
use mathc_ir::{Code, Diagnostic, Diagnostics, Site, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::abbreviations::STANDARD;
use super::entry::{Entry, Field};
use super::text::Rules;
use super::{Database, Request, Style, biblatex};

/// The longest that a value may grow by joining abbreviations, and all that is copied from abbreviations and `crossref`s.
const MAX_VALUE: usize = 1 << 20;
const MAX_TOTAL: usize = 1 << 25;

/// An entry that this many others refer to is listed even if it is not cited.
const MIN_CROSSREFS: usize = 2;

pub(super) fn in_file(diagnostic: Diagnostic, name: &str) -> Diagnostic {
    Diagnostic {
        site: Site::File(name.to_owned()),
        ..diagnostic
    }
}

struct Evaluator<'a, 'd> {
    abbreviations: FxHashMap<String, Cow<'a, str>>,
    is_short: bool,
    joined: usize,
    file: &'a str,
    diagnostics: &'d mut Diagnostics,
}

/// `text` with each run of white space as one space.
fn squeezed(text: &str) -> Cow<'_, str> {
    let is_tidy =
        memchr::memchr3(b'\n', b'\r', b'\t', text.as_bytes()).is_none() && !text.contains("  ");
    if is_tidy {
        return text.into();
    }
    let mut tidy = String::with_capacity(text.len());
    tidy.extend(
        text.starts_with(|first: char| first.is_ascii_whitespace())
            .then_some(' '),
    );
    for word in text.split_ascii_whitespace() {
        tidy += word;
        tidy.push(' ');
    }
    if !text.ends_with(|last: char| last.is_ascii_whitespace()) {
        tidy.pop();
    }
    tidy.into()
}

impl<'a> Evaluator<'a, '_> {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(in_file(diagnostic, self.file));
    }

    fn piece(&mut self, piece: Piece<'a>) -> Cow<'a, str> {
        let (name, span) = match piece {
            Piece::Text(text) | Piece::Number(text) => return squeezed(text),
            Piece::Name(name, span) => (name, span),
        };
        let lower = name.to_ascii_lowercase();
        let standard = || {
            STANDARD
                .get(&lower)
                .map(|texts| texts[usize::from(self.is_short)].into())
        };
        match self
            .abbreviations
            .get(&lower)
            .map(|text| (text.len(), text))
        {
            Some((length, text)) if self.joined + length <= MAX_TOTAL && length <= MAX_VALUE => {
                self.joined += length;
                text.clone()
            }
            Some(_) => {
                self.report(Diagnostic::error(
                    Code::Limit,
                    span,
                    format!("`{name}` stands for too much text"),
                ));
                "".into()
            }
            None => standard().unwrap_or_else(|| {
                let warning = Diagnostic::warning(
                    Code::UndefinedString,
                    span,
                    format!("no `@string` defines `{name}`"),
                );
                self.report(
                    warning.note("put text in braces, or define the name before it is used"),
                );
                "".into()
            }),
        }
    }

    fn value(&mut self, pieces: &[Piece<'a>]) -> Cow<'a, str> {
        match *pieces {
            [only] => self.piece(only),
            _ => squeezed(
                &pieces
                    .iter()
                    .map(|&piece| self.piece(piece))
                    .collect::<String>(),
            )
            .into_owned()
            .into(),
        }
    }

    fn entry(&mut self, raw: &database::Entry<'a>, database: usize, rules: Rules) -> Entry<'a> {
        let (key, span) = (raw.key, raw.span);
        let mut entry = Entry {
            kind: raw.kind.to_ascii_lowercase(),
            key,
            database,
            span,
            values: Vec::with_capacity(raw.fields.len()),
        };
        for written in raw.fields {
            let Some(field) = Field::named(written.name) else {
                continue;
            };
            if entry.values.iter().any(|&(earlier, _)| earlier == field) {
                let warning = Diagnostic::warning(
                    Code::RepeatedKey,
                    written.span,
                    format!("`{key}` has a second `{}`", field.name()),
                );
                self.report(warning.note("the first one counts"));
                continue;
            }
            let value = match self.value(written.value) {
                Cow::Borrowed(text) => text.trim_matches(' ').into(),
                Cow::Owned(text) if text.trim_matches(' ').len() == text.len() => text.into(),
                Cow::Owned(text) => Cow::Owned(text.trim_matches(' ').to_owned()),
            };
            // Text that is pasted from the web has no-break spaces, even round the `and` of names.
            let is_pasted =
                rules != Rules::Pedantic && !value.is_ascii() && value.contains('\u{a0}');
            let value = if is_pasted {
                value
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" ")
                    .into()
            } else {
                value
            };
            if matches!(field, Field::Author | Field::Editor) {
                self.check_names(&value, written.span, rules);
            }
            entry.values.push((field, value));
        }
        entry
    }

    fn check_names(&mut self, names: &str, span: Span, rules: Rules) {
        if names.matches(',').count() > 2
            && super::text::split_names(names)
                .into_iter()
                .any(|name| rules.name(name).commas > 2)
        {
            let warning = Diagnostic::warning(
                Code::SuspectName,
                span,
                "a name here has more than two commas",
            );
            self.report(
                warning.note(
                    "separate people with `and`; a comma only turns a name round, as in `Knuth, Donald`",
                ),
            );
        }
    }
}

/// The place of each key among all entries. The first of a repeated key counts.
fn index<'a>(
    all: &[(usize, &database::Entry<'a>)],
    databases: &[Database<'a>],
    diagnostics: &mut Diagnostics,
) -> FxHashMap<String, usize> {
    let mut places = FxHashMap::with_capacity_and_hasher(all.len(), rustc_hash::FxBuildHasher);
    for (place, &(database, entry)) in all.iter().enumerate() {
        match places.entry(entry.key.to_ascii_lowercase()) {
            Slot::Vacant(slot) => _ = slot.insert(place),
            Slot::Occupied(slot) => {
                let (first_database, first) = all[*slot.get()];
                let mut warning = Diagnostic::warning(
                    Code::RepeatedKey,
                    entry.span,
                    format!("the key `{}` is used twice", entry.key),
                );
                warning.related.push((
                    Site::File(databases[first_database].name.to_owned()),
                    first.span,
                    "this entry counts".into(),
                ));
                diagnostics.push(in_file(
                    warning.label("this one is left out"),
                    databases[database].name,
                ));
            }
        }
    }
    places
}

/// The entries to list, in the order of citation, and the text of all `@preamble`s.
pub(super) fn select<'a>(
    databases: &[Database<'a>],
    request: &Request,
    diagnostics: &mut Diagnostics,
) -> (Vec<Entry<'a>>, String) {
    let records = || {
        databases.iter().enumerate().flat_map(|(index, database)| {
            database.records.iter().map(move |record| (index, record))
        })
    };
    let all: Vec<_> = records()
        .filter_map(|(index, record)| {
            if let Record::Entry(entry) = record {
                Some((index, entry))
            } else {
                None
            }
        })
        .collect();
    let places = index(&all, databases, diagnostics);
    let find = |key: &str| places.get(&key.trim().to_ascii_lowercase()).copied();
    let is_crossref = |field: &&database::Field<'_>| field.name.eq_ignore_ascii_case("crossref");
    let crossrefs: Vec<_> = all
        .iter()
        .map(|(_, entry)| entry.fields.iter().find(is_crossref))
        .collect();
    let parent = |place: usize| {
        let field = crossrefs[place]?;
        Some((
            field,
            if let [Piece::Text(key) | Piece::Number(key)] = field.value {
                find(key)
            } else {
                None
            },
        ))
    };

    let mut cited = Vec::new();
    for key in &request.keys {
        match find(key) {
            _ if key == "*" => {
                let start = cited.len();
                let is_listed = |&&place: &&usize| {
                    request.rules == Rules::Pedantic
                        || !all[place].1.kind.eq_ignore_ascii_case("xdata")
                };
                cited.extend(places.values().filter(is_listed));
                cited[start..].sort_unstable();
            }
            place => cited.extend(place),
        }
    }
    let mut listed = FxHashSet::with_capacity_and_hasher(cited.len(), rustc_hash::FxBuildHasher);
    cited.retain(|&place| listed.insert(place));
    let mut parents: Vec<_> = cited
        .iter()
        .filter_map(|&place| Some((place, parent(place)?.1?)))
        .collect();
    parents.sort_unstable();
    let mut counts = FxHashMap::<usize, usize>::default();
    parents
        .iter()
        .for_each(|&(_, parent)| *counts.entry(parent).or_default() += 1);
    cited.extend(
        parents
            .iter()
            .map(|&(_, parent)| parent)
            .filter(|parent| counts[parent] >= MIN_CROSSREFS && listed.insert(*parent)),
    );

    let is_short = request.style == Style::Abbrv;
    let mut evaluator = Evaluator {
        abbreviations: FxHashMap::default(),
        is_short,
        joined: 0,
        file: "",
        diagnostics,
    };
    let (mut preamble, mut entries) = (String::new(), Vec::with_capacity(all.len()));
    for (database, record) in records() {
        evaluator.file = databases[database].name;
        match record {
            Record::Abbreviation(field) => {
                let text = evaluator.value(field.value);
                evaluator
                    .abbreviations
                    .insert(field.name.to_ascii_lowercase(), text);
            }
            Record::Preamble(pieces) => preamble += &evaluator.value(pieces),
            Record::Entry(raw) => {
                let is_needed =
                    listed.contains(&entries.len()) || counts.contains_key(&entries.len());
                entries.push(is_needed.then(|| evaluator.entry(raw, database, request.rules)));
            }
            Record::Text(_) => {}
        }
    }

    let mut copied = evaluator.joined;
    let mut complete = |place: usize| {
        let mut entry = if counts.contains_key(&place) {
            entries[place].clone()
        } else {
            entries[place].take()
        }?;
        if let Some((field, found)) = parent(place) {
            entry.set(
                Field::Crossref,
                found
                    .filter(|found| listed.contains(found))
                    .map_or("", |found| all[found].1.key),
            );
            match found.and_then(|found| entries[found].as_ref()) {
                Some(parent) if copied <= MAX_TOTAL => {
                    copied += parent
                        .values
                        .iter()
                        .map(|(_, value)| value.len())
                        .sum::<usize>();
                    inherit(&mut entry, parent, request.rules);
                }
                Some(_) => {
                    let error =
                        Diagnostic::error(Code::Limit, field.span, "entries inherit too much text");
                    diagnostics.push(in_file(
                        error.note("shorten the fields of the entry that they refer to"),
                        databases[entry.database].name,
                    ));
                }
                None => {
                    let warning = Diagnostic::warning(
                        Code::UndefinedCitation,
                        field.span,
                        format!("the `crossref` of `{}` names no entry", entry.key),
                    );
                    diagnostics.push(in_file(warning, databases[entry.database].name));
                }
            }
        }
        if request.rules == Rules::Improved {
            biblatex::translate(&mut entry, is_short);
        }
        Some(entry)
    };
    let mut selected = Vec::with_capacity(cited.len());
    selected.extend(cited.into_iter().filter_map(&mut complete));
    (selected, preamble)
}

fn inherit<'a>(entry: &mut Entry<'a>, parent: &Entry<'a>, rules: Rules) {
    for (field, value) in &parent.values {
        if entry.values.iter().all(|(own, _)| own != field) {
            entry.values.push((*field, value.clone()));
        }
    }
    if rules == Rules::Improved && !entry.has(Field::BookTitle) {
        entry.set(Field::BookTitle, parent[Field::Title].to_owned());
    }
}
