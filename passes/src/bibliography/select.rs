//! Finds the cited entries for a built-in style, and works out their values.
//!
//! Unlike BibTeX, this finds an entry wherever it stands, and follows biblatex's `xdata`, `ids` and `entryset` too.

use std::collections::hash_map::Entry as Slot;

use mathc_ir::database::{self, Record};
use mathc_ir::{Code, Diagnostic, Site};
use rustc_hash::{FxHashMap, FxHashSet};

use super::abbreviations::{MONTHS, STANDARD};
use super::entry::{Entry, Field, listed};
use super::inherit::{Inheritance, Lineage};
use super::text::{Rules, split_names};
use super::values::{Evaluator, in_file, second_field};
use super::{Database, MIN_CROSSREFS};

/// Whose way of reading is followed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Manner {
    /// BibTeX's, with short or with long names for months and journals.
    Bibtex { rules: Rules, is_short: bool },
    /// Biber's, to which the case of a key matters, and a month is a number.
    Biber,
}

impl Manner {
    fn is_pedantic(self) -> bool {
        matches!(
            self,
            Self::Bibtex {
                rules: Rules::Pedantic,
                ..
            }
        )
    }

    fn folded(self, key: &str) -> String {
        match self {
            Self::Bibtex { .. } => key.to_ascii_lowercase(),
            Self::Biber => key.to_owned(),
        }
    }

    fn evaluator<'a>(self) -> Evaluator<'a> {
        let mut evaluator = Evaluator::default();
        match self {
            Self::Bibtex { is_short, .. } => {
                for (name, texts) in STANDARD.entries() {
                    evaluator.define(name, texts[usize::from(is_short)]);
                }
            }
            Self::Biber => {
                for (number, name) in (1..).zip(MONTHS) {
                    evaluator.define(name, format!("{number}"));
                }
            }
        }
        evaluator
    }
}

/// An entry as it is written, with the fields that name other entries worked out.
struct Written<'a> {
    raw: &'a database::Entry<'a>,
    links: Entry<'a>,
}

struct Index<'a> {
    all: Vec<Written<'a>>,
    /// The index there of the entry that each key cites.
    keys: FxHashMap<String, usize>,
    /// Each entry whose key an earlier one has, and that earlier one.
    repeated: Vec<(usize, usize)>,
    manner: Manner,
}

fn bare<'a>(raw: &database::Entry<'a>, file: &'a str) -> Entry<'a> {
    Entry {
        kind: String::new(),
        key: raw.key,
        file,
        span: raw.span,
        values: Vec::new(),
        others: Vec::new(),
        members: Vec::new(),
    }
}

/// Goes through `databases`, and calls `visit` for each entry with the abbreviations as they are there.
fn each_entry<'a>(
    databases: &[Database<'a>],
    evaluator: &mut Evaluator<'a>,
    mut visit: impl FnMut(&'a database::Entry<'a>, &mut Evaluator<'a>),
) -> String {
    let mut preamble = String::new();
    for database in databases {
        evaluator.file = database.name;
        for record in database.records {
            match record {
                Record::Abbreviation(field) => evaluator.abbreviation(field),
                Record::Preamble(pieces) => preamble += &evaluator.joined(pieces),
                Record::Entry(raw) => visit(raw, evaluator),
                Record::Text(_) => {}
            }
        }
    }
    preamble
}

impl<'a> Index<'a> {
    fn new(databases: &[Database<'a>], manner: Manner) -> Self {
        const LINKS: [Field; 4] = [Field::Crossref, Field::XData, Field::Ids, Field::EntrySet];
        let links = if manner.is_pedantic() {
            &LINKS[..1]
        } else {
            &LINKS
        };

        // Faults in these values are reported later, for the entries that are needed.
        let mut all = Vec::new();
        each_entry(databases, &mut manner.evaluator(), |raw, evaluator| {
            let mut entry = bare(raw, evaluator.file);
            for field in raw.fields {
                if let Some(&link) = links
                    .iter()
                    .find(|link| link.name().eq_ignore_ascii_case(field.name))
                {
                    entry.provide(link, evaluator.value(field));
                }
            }
            all.push(Written { raw, links: entry });
        });

        let (mut keys, mut repeated) = (FxHashMap::default(), Vec::new());
        for (index, written) in all
            .iter()
            .enumerate()
            .filter(|(_, written)| !written.raw.is_hidden)
        {
            match keys.entry(manner.folded(written.raw.key)) {
                Slot::Vacant(slot) => _ = slot.insert(index),
                Slot::Occupied(slot) => repeated.push((index, *slot.get())),
            }
        }
        for (index, written) in all.iter().enumerate() {
            let hidden =
                Some(written.raw.key).filter(|_| written.raw.is_hidden && manner != Manner::Biber);
            for key in listed(&written.links[Field::Ids]).chain(hidden) {
                keys.entry(manner.folded(key)).or_insert(index);
            }
        }
        Self {
            all,
            keys,
            repeated,
            manner,
        }
    }

    fn find(&self, key: &str) -> Option<usize> {
        self.keys.get(&self.manner.folded(key.trim())).copied()
    }

    fn lineage(&self, index: usize) -> Lineage {
        let links = &self.all[index].links;
        let found = |field| {
            listed(&links[field])
                .filter_map(|key| self.find(key))
                .collect()
        };
        Lineage {
            parent: links
                .first_of(&[Field::Crossref])
                .and_then(|key| self.find(key)),
            data: found(Field::XData),
            members: found(Field::EntrySet),
        }
    }

    /// The entries that `keys` cite, in order, and then those that enough of them cross-reference.
    fn listed(&self, keys: &[String]) -> Vec<usize> {
        let is_work = |&index: &usize| {
            let raw = self.all[index].raw;
            let is_data = raw.kind.eq_ignore_ascii_case("xdata") && !self.manner.is_pedantic();
            !is_data && !raw.is_hidden && self.find(raw.key) == Some(index)
        };

        let (mut cited, mut has_all) = (Vec::new(), false);
        for key in keys {
            match key.as_str() {
                "*" if !std::mem::replace(&mut has_all, true) => {
                    cited.extend((0..self.all.len()).filter(is_work))
                }
                _ => cited.extend(self.find(key)),
            }
        }

        // A member of a set is listed only within that.
        let mut seen: FxHashSet<_> = cited
            .iter()
            .flat_map(|&index| self.lineage(index).members)
            .collect();
        cited.retain(|&index| seen.insert(index));

        let mut children: Vec<_> = cited
            .iter()
            .filter_map(|&index| Some((index, self.lineage(index).parent?)))
            .collect();
        children.sort_unstable();
        let mut counts = FxHashMap::<usize, usize>::default();
        for &(_, parent) in &children {
            *counts.entry(parent).or_default() += 1;
        }
        let parents = children.iter().map(|&(_, parent)| parent);
        cited.extend(
            parents.filter(|parent| counts[parent] >= MIN_CROSSREFS && seen.insert(*parent)),
        );
        cited
    }

    /// The lineage of each of `listed`, and of all that they inherit from.
    fn needed(&self, listed: &[usize]) -> FxHashMap<usize, Lineage> {
        let (mut needed, mut waiting) = (FxHashMap::default(), listed.to_vec());
        while let Some(index) = waiting.pop() {
            if let Slot::Vacant(slot) = needed.entry(index) {
                let Lineage {
                    parent,
                    data,
                    members,
                } = slot.insert(self.lineage(index));
                waiting.extend(parent.iter().chain(&*data).chain(&*members));
            }
        }
        needed
    }

    /// Reports each key in a field of `entry` that names no other.
    fn check_links(
        &self,
        raw: &database::Entry<'a>,
        entry: &Entry<'a>,
        evaluator: &mut Evaluator<'a>,
    ) {
        for link in [Field::Crossref, Field::XData, Field::EntrySet] {
            let is_broken = match link {
                Field::Crossref => entry.has(link) && self.find(&entry[link]).is_none(),
                _ => listed(&entry[link]).any(|key| self.find(key).is_none()),
            };
            let written = || {
                raw.fields
                    .iter()
                    .find(|field| Field::named(field.name) == Some(link))
            };
            if is_broken && let Some(field) = written() {
                let message = format!("the `{}` of `{}` names no entry", link.name(), raw.key);
                evaluator.report(Diagnostic::warning(
                    Code::UndefinedCitation,
                    field.span,
                    message,
                ));
            }
        }
    }
}

fn repeated(entry: &Entry<'_>, first: &Entry<'_>) -> Diagnostic {
    let message = format!("the key `{}` is used twice", entry.key);
    let mut warning = Diagnostic::warning(Code::RepeatedKey, entry.span, message);
    let site = Site::File(first.file.to_owned());
    warning
        .related
        .push((site, first.span, "this entry counts".into()));
    in_file(warning.label("this one is left out"), entry.file)
}

fn evaluated<'a>(
    raw: &database::Entry<'a>,
    manner: Manner,
    evaluator: &mut Evaluator<'a>,
) -> Entry<'a> {
    let mut entry = Entry {
        kind: raw.kind.to_ascii_lowercase(),
        values: Vec::with_capacity(raw.fields.len()),
        ..bare(raw, evaluator.file)
    };
    if let Some(warning) = key_fault(raw) {
        evaluator.report(warning);
    }

    for written in raw.fields {
        let is_read = |field: &Field| !manner.is_pedantic() || !field.is_of_biblatex();
        let known = Field::named(written.name);
        let Some(field) = known.filter(is_read) else {
            if known.is_none() {
                entry
                    .others
                    .push((written.name.to_ascii_lowercase(), evaluator.value(written)));
            }
            continue;
        };
        if entry.values.iter().any(|&(earlier, _)| earlier == field) {
            evaluator.report(second_field(raw.key, written));
            continue;
        }

        // Text that is pasted from the web has no-break spaces, even round the `and` of names.
        let mut value = evaluator.value(written);
        if !manner.is_pedantic() && !value.is_ascii() && value.contains('\u{a0}') {
            value = value
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .into();
        }
        if matches!(field, Field::Author | Field::Editor)
            && let Some(message) = names_fault(&value)
        {
            let advice = "separate people with `and`; a comma only turns a name round, as in `Knuth, Donald`";
            evaluator
                .report(Diagnostic::warning(Code::SuspectName, written.span, message).note(advice));
        }
        entry.values.push((field, value));
    }
    entry
}

fn key_fault(raw: &database::Entry<'_>) -> Option<Diagnostic> {
    let (message, advice) = if raw.is_hidden {
        (
            "is commented out, but BibTeX reads it",
            "remove the citation, or the comment",
        )
    } else if raw.key.contains(char::is_whitespace) {
        (
            "has a space in its key",
            "BibTeX and Biber reject such a key",
        )
    } else {
        return None;
    };
    let message = format!("the entry `{}` {message}", raw.key);
    Some(Diagnostic::warning(Code::InvalidEntry, raw.span, message).note(advice))
}

/// What suggests that `list` has commas between its people.
fn names_fault(list: &str) -> Option<&'static str> {
    if list.bytes().filter(|&byte| byte == b',').count() < 2 {
        return None;
    }

    split_names(list).into_iter().find_map(|text| {
        let name = Rules::Improved.name(text);
        match name.commas {
            3.. => Some("a name here has more than two commas"),
            // A true suffix, such as `Jr.`, is one word.
            2 if name.jr().contains([' ', '~']) => Some("a name here seems to be several people"),
            _ => None,
        }
    })
}

/// The entries to list, in the order of citation, and the text of all `@preamble`s.
pub(super) fn select<'a>(
    databases: &[Database<'a>],
    keys: &[String],
    manner: Manner,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Vec<Entry<'a>>, String) {
    let index = Index::new(databases, manner);
    let listed = index.listed(keys);
    let lineages = index.needed(&listed);
    for &(later, first) in index
        .repeated
        .iter()
        .filter(|(_, first)| lineages.contains_key(first))
    {
        diagnostics.push(repeated(&index.all[later].links, &index.all[first].links));
    }

    let (mut evaluator, mut entries) = (manner.evaluator(), Vec::with_capacity(index.all.len()));
    let preamble = each_entry(databases, &mut evaluator, |raw, evaluator| {
        let entry = lineages
            .contains_key(&entries.len())
            .then(|| evaluated(raw, manner, evaluator));
        if let Some(entry) = &entry {
            index.check_links(raw, entry, evaluator);
        }
        entries.push(entry);
    });
    diagnostics.append(&mut evaluator.diagnostics);

    let inheritance = Inheritance {
        entries,
        lineages: &lineages,
        manner,
        copied: evaluator.copied,
        diagnostics,
    };
    (inheritance.complete(&listed), preamble)
}
