//! `READ`: which entries are listed, in which order, and what they inherit.
//!
//! BibTeX goes through the databases once. So an entry that only a `crossref` asks for is found only if it comes after
//! that `crossref`, and an abbreviation must come before its use.

use std::borrow::Cow;

use mathc_ir::database::{self, Record};
use mathc_ir::{Code, Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::Job;
use super::pool::{Pool, Text};
use super::program::{CROSSREF, Function, Program, Storage, Variable};
use crate::bibliography::values::{Evaluator, in_file, second_field};

/// The most fields and variables that all entries together may have.
const MAX_SLOTS: usize = 1 << 25;

/// An entry as a style sees it.
pub(super) struct Entry<'a> {
    pub key: Text,
    /// Its type and the function of that name, if the style has one.
    pub kind: Text,
    pub function: Option<Function>,
    pub fields: Vec<Option<Text>>,
    pub integers: Vec<i32>,
    pub texts: Vec<Text>,
    /// Its database, and where its key is there.
    pub file: &'a str,
    pub span: Span,
}

/// A key that is cited, or that a `crossref` names.
struct Wanted<'a> {
    key: Cow<'a, str>,
    is_cited: bool,
    /// How many entries refer to it.
    children: usize,
    /// The key in its `crossref`.
    parent: Option<Cow<'a, str>>,
    /// Where it goes in the list.
    rank: usize,
    entry: Option<Entry<'a>>,
}

#[derive(Default)]
pub(super) struct Reading<'a> {
    pub entries: Vec<Entry<'a>>,
    pub preamble: String,
    /// The cited keys that no database has.
    pub missing: Vec<String>,
}

struct Reader<'a, 'r> {
    program: &'r Program,
    pool: &'r mut Pool,
    evaluator: &'r mut Evaluator<'a>,
    wanted: Vec<Wanted<'a>>,
    /// The index there of each key in lower case.
    indexes: FxHashMap<String, usize>,
    /// If all entries are cited, how many keys come before the `*`. The others take the order of the databases.
    before_all: Option<usize>,
    records_read: usize,
}

pub(super) fn read<'a>(
    job: &Job<'a>,
    program: &Program,
    pool: &mut Pool,
    evaluator: &mut Evaluator<'a>,
) -> Reading<'a> {
    let mut reader = Reader {
        program,
        pool,
        evaluator,
        wanted: Vec::new(),
        indexes: FxHashMap::default(),
        before_all: None,
        records_read: 0,
    };
    for key in job.keys {
        if key == "*" {
            reader.before_all.get_or_insert(reader.wanted.len());
        } else {
            let index = reader.want(key.into());
            reader.wanted[index].is_cited = true;
        }
    }

    let mut preamble = String::new();
    for database in job.databases {
        reader.evaluator.file = database.name;
        for record in database.records {
            match record {
                Record::Abbreviation(field) => reader.evaluator.abbreviation(field),
                Record::Preamble(pieces) => preamble += &reader.evaluator.joined(pieces),
                Record::Entry(entry) => reader.entry(entry),
                Record::Text(_) => {}
            }
        }
    }

    reader.inherit();
    reader.drop_unlisted_parents(job.min_crossrefs);
    Reading {
        preamble,
        ..reader.finish(job.min_crossrefs)
    }
}

impl<'a> Reader<'a, '_> {
    fn find(&self, key: &str) -> Option<usize> {
        self.indexes.get(&key.to_ascii_lowercase()).copied()
    }

    /// The index of `key` among those that are wanted, to which it is added if it is new.
    fn want(&mut self, key: Cow<'a, str>) -> usize {
        let next = self.wanted.len();
        let index = *self.indexes.entry(key.to_ascii_lowercase()).or_insert(next);
        if index == next {
            self.wanted.push(Wanted {
                key,
                is_cited: false,
                children: 0,
                parent: None,
                rank: index,
                entry: None,
            });
        }
        index
    }

    fn entry(&mut self, raw: &database::Entry<'a>) {
        self.records_read += 1;
        let index = match self.find(raw.key) {
            Some(index) => index,
            None if self.before_all.is_some() && !raw.is_hidden => self.want(raw.key.into()),
            None => return,
        };

        let kinds = [Storage::Field, Storage::EntryInteger, Storage::EntryText];
        let [fields, integers, texts] = kinds.map(|kind| self.program.variables(kind).len());
        if self.wanted.len() * (fields + integers + texts) > MAX_SLOTS {
            let message = "the style has too many fields and variables for so many entries";
            return self
                .evaluator
                .report(Diagnostic::error(Code::Limit, raw.span, message));
        }
        if self.wanted[index].entry.is_some() {
            let message = format!("the key `{}` is used twice", raw.key);
            let error = Diagnostic::error(Code::RepeatedKey, raw.span, message);
            return self.evaluator.report(error.label("this one is left out"));
        }

        let function = self.type_function(raw);
        let kind = function.map(|_| self.pool.add_fixed(&raw.kind.to_ascii_lowercase()));
        let (fields, parent) = self.fields(raw, fields);

        let wanted = &mut self.wanted[index];
        if !wanted.is_cited {
            wanted.key = raw.key.into();
        }
        if self.before_all.is_some_and(|count| index >= count) {
            wanted.rank = usize::MAX / 2 + self.records_read;
            wanted.is_cited = true;
        }
        wanted.parent = parent;
        wanted.entry = Some(Entry {
            key: self.pool.add_fixed(&wanted.key),
            kind: kind.unwrap_or_default(),
            function,
            fields,
            integers: vec![0; integers],
            texts: vec![Text::default(); texts],
            file: self.evaluator.file,
            span: raw.span,
        });
    }

    fn type_function(&mut self, raw: &database::Entry<'a>) -> Option<Function> {
        let function = self.program.function(raw.kind);
        if let Some(Function::Defined(_)) = function {
            return function;
        }

        let message = format!(
            "the style does not know the type `@{}` of `{}`",
            raw.kind, raw.key
        );
        let warning = Diagnostic::warning(Code::InvalidEntry, raw.span, message);
        self.evaluator
            .report(warning.note("most styles set it as `@misc`"));
        None
    }

    /// The `count` fields that the style reads, and the key in `crossref`.
    fn fields(
        &mut self,
        raw: &database::Entry<'a>,
        count: usize,
    ) -> (Vec<Option<Text>>, Option<Cow<'a, str>>) {
        let (mut fields, mut parent) = (vec![None; count], None);
        for field in raw.fields {
            let Some(Function::Variable(variable @ Variable(Storage::Field, number))) =
                self.program.function(field.name)
            else {
                continue;
            };

            let value = self.evaluator.value(field);
            let slot = &mut fields[number as usize];
            if slot.is_some() {
                self.evaluator.report(second_field(raw.key, field));
                continue;
            }
            *slot = Some(self.pool.add_fixed(&value));

            if variable == CROSSREF {
                if self.before_all.is_none() {
                    let index = self.want(value.clone());
                    self.wanted[index].children += 1;
                }
                parent = Some(value);
            }
        }
        (fields, parent)
    }

    /// The entry that the `crossref` of the one at `index` names, and its index.
    fn parent(&self, index: usize) -> Option<(usize, &Entry<'a>)> {
        let parent = self.find(self.wanted[index].parent.as_ref()?)?;
        Some((parent, self.wanted[parent].entry.as_ref()?))
    }

    /// The indexes of all keys, in the order of the list.
    fn order(&self) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.wanted.len()).collect();
        order.sort_by_key(|&index| self.wanted[index].rank);
        order
    }

    /// Gives each entry the fields that it lacks and its parent has.
    fn inherit(&mut self) {
        for index in self.order() {
            let Some((_, parent)) = self.parent(index) else {
                continue;
            };
            let (key, inherited) = (parent.key, parent.fields.clone());

            if let Some(child) = &mut self.wanted[index].entry {
                for (own, inherited) in child.fields.iter_mut().zip(inherited) {
                    *own = own.or(inherited);
                }
                child.fields[CROSSREF.1 as usize] = Some(key);
            }
        }
    }

    /// Takes the `crossref` from each entry whose parent is not listed.
    fn drop_unlisted_parents(&mut self, min_crossrefs: usize) {
        for index in 0..self.wanted.len() {
            let parent = self.parent(index).map(|(parent, _)| &self.wanted[parent]);
            let is_listed = parent.map(|parent| parent.is_listed(min_crossrefs));
            let is_nested = parent.is_some_and(|parent| parent.parent.is_some());

            let Wanted {
                key,
                parent: Some(name),
                entry: Some(child),
                ..
            } = &mut self.wanted[index]
            else {
                continue;
            };
            if is_listed != Some(true) {
                child.fields[CROSSREF.1 as usize] = None;
            }

            let fault = if is_listed.is_none() {
                let message = format!("the `crossref` of `{key}` names no entry");
                Diagnostic::error(Code::UndefinedCitation, child.span, message).note(format!(
                    "`{name}` must come later in the databases, unless it is cited"
                ))
            } else if is_nested {
                let message =
                    format!("`{key}` refers to `{name}`, which has a `crossref` of its own");
                Diagnostic::warning(Code::InvalidEntry, child.span, message)
                    .note("give the entry the fields that it needs from both")
            } else {
                continue;
            };
            self.evaluator.diagnostics.push(in_file(fault, child.file));
        }
    }

    fn finish(mut self, min_crossrefs: usize) -> Reading<'a> {
        let mut reading = Reading::default();
        for index in self.order() {
            let wanted = &mut self.wanted[index];
            match wanted.entry.take() {
                Some(entry) if wanted.is_listed(min_crossrefs) => reading.entries.push(entry),
                None if wanted.is_cited => reading.missing.push(wanted.key.to_string()),
                _ => {}
            }
        }
        reading
    }
}

impl Wanted<'_> {
    fn is_listed(&self, min_crossrefs: usize) -> bool {
        self.is_cited || self.children >= min_crossrefs
    }
}
