//! What each name stands for now, and how groups undo assignments.
//!
//! A name is looked for in three places: among what this run has assigned or already looked up, in the [`State`] that
//! earlier blocks left, and in the [`Format`]. Each look into the state is recorded, so that the block depends on the
//! names that it reads and on no others.

use std::sync::Arc;

use bumpalo::Bump;
use mathc_ir::{Categories, Category, Token};

use super::format::Format;
use super::state::{Binding, Changes, Key, KeyMap, Reads, State};
use super::value::{Meaning, Value};

#[derive(Clone, Copy)]
struct Entry<'a> {
    name: &'a str,
    value: Value<'a>,
    /// How many groups were open when it was assigned. A global assignment counts as none.
    depth: u32,
    source: Source,
}

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Assigned,
    State,
    Format,
    /// The format, where it is provisional.
    Provisional,
}

/// What to do at the end of a group.
enum Saved<'a> {
    Restore(Key, Option<Entry<'a>>),
    Insert(Token<'a>),
}

/// The value of a count register, as far as it can be told without reading it.
pub(in crate::expand) enum Counter {
    /// The block depends on it already, or has set it.
    Known,
    /// This much more than at the start of the block.
    Relative(i32),
}

/// The variable that holds the categories of the characters has this name, and then a character's code.
pub(super) const CATCODE: &str = "catcode";
const END_LINE_CHAR: &str = "endlinechar";

pub(in crate::expand) struct Scope<'a> {
    /// A copy of the variables that the lexer needs.
    pub categories: Categories,
    /// Each command that is looked up, if the client must know which definitions are in use.
    pub watched: Option<Vec<&'a str>>,
    /// Likewise each command in a branch that is skipped.
    pub mentioned: Option<Vec<&'a str>>,
    entries: KeyMap<Entry<'a>>,
    saved: Vec<Saved<'a>>,
    /// For each open group, how much was saved before it.
    groups: Vec<usize>,
    state: &'a State,
    pub(super) format: &'a Format,
    arena: &'a Bump,
    /// The names that were looked for in the state.
    reads: Vec<Key>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(state: &'a State, format: &'a Format, arena: &'a Bump) -> Self {
        Self {
            categories: state.categories,
            watched: None,
            mentioned: None,
            entries: KeyMap::with_capacity_and_hasher(112, Default::default()),
            saved: Vec::new(),
            groups: Vec::new(),
            state,
            format,
            arena,
            reads: Vec::with_capacity(112),
        }
    }

    /// The value of the command or variable `name`.
    #[inline]
    pub fn get(&mut self, name: &'a str) -> Value<'a> {
        let key = Key::of(name);
        match self.entries.get(&key) {
            Some(entry) if !matches!(entry.value, Value::Offset(_)) => entry.value,
            _ => self.fetch(key, name),
        }
    }

    /// The meaning of the command `name`.
    #[inline]
    pub fn meaning(&mut self, name: &'a str) -> Meaning<'a> {
        if let Some(watched) = &mut self.watched {
            watched.push(name);
        }
        self.unwatched_meaning(name)
    }

    /// The meaning of `name`, where looking at it is no use of it.
    #[inline]
    pub fn unwatched_meaning(&mut self, name: &'a str) -> Meaning<'a> {
        match self.get(name) {
            Value::Meaning(meaning) => meaning,
            _ => Meaning::Undefined,
        }
    }

    /// The meaning of `name` to a test, to which the commands of packages that were not loaded are undefined.
    pub fn tested_meaning(&mut self, name: &'a str) -> Meaning<'a> {
        let meaning = self.meaning(name);
        if self.is_provisional(name) {
            Meaning::Undefined
        } else {
            meaning
        }
    }

    /// Whether `name`, which has been looked up, belongs to a package that was not loaded.
    pub fn is_provisional(&self, name: &str) -> bool {
        self.source(name) == Some(Source::Provisional)
    }

    /// Whether `name` has a value that the document, or its file of macros, has given it.
    pub fn is_assigned(&self, name: &str) -> bool {
        match self.source(name) {
            Some(source) => matches!(source, Source::Assigned | Source::State),
            None => self.state.contains(name),
        }
    }

    /// Whether `name` had a value in the state that this run started from.
    pub fn is_inherited(&self, name: &str) -> bool {
        self.state.contains(name)
    }

    fn source(&self, name: &str) -> Option<Source> {
        Some(self.entries.get(&Key::of(name))?.source)
    }

    /// Looks beyond this run for `name`, or for the value that its offset counts from.
    #[inline(never)]
    fn fetch(&mut self, key: Key, name: &'a str) -> Value<'a> {
        self.reads.push(key);
        let (value, source) = match (self.state.get(key), self.format.entry(key)) {
            (Some(binding), _) => (binding.value(self.arena), Source::State),
            (None, Some(entry)) if entry.is_provisional => (entry.value, Source::Provisional),
            (None, Some(entry)) => (entry.value, Source::Format),
            (None, None) => ((self.format.fallback)(name), Source::Format),
        };

        let entry = self.entries.entry(key).or_insert(Entry {
            name,
            value,
            depth: 0,
            source,
        });
        if let Value::Offset(offset) = entry.value {
            let start = if let Value::Integer(start) = value {
                start
            } else {
                0
            };
            entry.value = Value::Integer(start.wrapping_add(offset));
        }
        entry.value
    }

    pub fn assign(&mut self, name: &'a str, value: Value<'a>, is_global: bool) {
        let key = Key::of(name);
        let depth = if is_global {
            0
        } else {
            self.groups.len() as u32
        };
        let entry = Entry {
            name,
            value,
            depth,
            source: Source::Assigned,
        };

        let old = self.entries.insert(key, entry);
        if depth > 0 && old.is_none_or(|old| old.depth != depth) {
            self.saved.push(Saved::Restore(key, old));
        }
        self.update_categories(name, value);
    }

    /// Changes the value of `name`, which has been read, at the level where it was assigned. Using up a box does that.
    pub fn replace(&mut self, name: &'a str, value: Value<'a>) {
        if let Some(entry) = self.entries.get_mut(&Key::of(name)) {
            (entry.value, entry.source) = (value, Source::Assigned);
        }
    }

    /// Gives the command `name` a meaning.
    pub fn define(&mut self, name: &'a str, meaning: Meaning<'a>, is_global: bool) {
        self.assign(name, Value::Meaning(meaning), is_global);
    }

    pub fn assign_category(&mut self, character: char, category: Category, is_global: bool) {
        let name =
            bumpalo::format!(in self.arena, "{}{}", CATCODE, u32::from(character)).into_bump_str();
        // The group must have a value to go back to, and the lexer's copy is the one that counts.
        let current = Value::Integer(self.categories.of(character) as i32);
        let entry = Entry {
            name,
            value: current,
            depth: 0,
            source: Source::Format,
        };
        self.entries.entry(Key::of(name)).or_insert(entry).value = current;
        self.assign(name, Value::Integer(category as i32), is_global);
    }

    /// Keeps the lexer's copy in step with the variable `name`.
    #[inline]
    fn update_categories(&mut self, name: &str, value: Value<'a>) {
        let Value::Integer(number) = value else {
            return;
        };
        if name == END_LINE_CHAR {
            self.categories.line_end = u8::try_from(number).ok().map(char::from);
        } else if let Some(code) = name.strip_prefix(CATCODE)
            && let (Ok(code), Some(category)) = (code.parse::<u8>(), Category::from_code(number))
        {
            self.categories = self.categories.with(code.into(), category);
        }
    }

    /// The count register `name`, without making the block depend on it.
    pub fn counter(&self, name: &str) -> Counter {
        match self.entries.get(&Key::of(name)).map(|entry| entry.value) {
            None => Counter::Relative(0),
            Some(Value::Offset(offset)) => Counter::Relative(offset),
            Some(_) => Counter::Known,
        }
    }

    /// Adds `amount` to the count register `name` without reading it, if that is possible. Tells whether it was.
    pub fn advance_unread(&mut self, name: &'a str, amount: i32, is_global: bool) -> bool {
        let lasts = is_global || self.groups.is_empty();
        match self.counter(name) {
            Counter::Relative(offset) if lasts && name.starts_with("count") => {
                self.assign(name, Value::Offset(offset.wrapping_add(amount)), true);
                true
            }
            _ => false,
        }
    }

    /// How many groups are open.
    pub fn depth(&self) -> usize {
        self.groups.len()
    }

    #[inline]
    pub fn open_group(&mut self) {
        self.groups.push(self.saved.len());
    }

    /// Has `token` inserted when the innermost group ends.
    pub(super) fn after_group(&mut self, token: Token<'a>) {
        if !self.groups.is_empty() {
            self.saved.push(Saved::Insert(token));
        }
    }

    /// Undoes the local assignments of the innermost group, and gives the tokens that are to follow it.
    #[inline]
    pub(super) fn close_group(&mut self) -> Vec<Token<'a>> {
        let mut inserted = Vec::new();
        let start = self.groups.pop().unwrap_or(self.saved.len());
        while self.saved.len() > start
            && let Some(saved) = self.saved.pop()
        {
            match saved {
                Saved::Insert(token) => inserted.push(token),
                Saved::Restore(key, old) => self.restore(key, old),
            }
        }
        inserted.reverse();
        inserted
    }

    fn restore(&mut self, key: Key, old: Option<Entry<'a>>) {
        let Some(current) = self.entries.get_mut(&key) else {
            return;
        };
        match old {
            // A global assignment has been made since.
            _ if current.depth == 0 => {}
            Some(old) => {
                *current = old;
                self.update_categories(old.name, old.value);
            }
            None if current.name == END_LINE_CHAR => {
                self.entries.remove(&key);
                self.categories.line_end = self.state.categories.line_end;
            }
            None => _ = self.entries.remove(&key),
        }
    }

    /// The assignments in force, in no particular order.
    pub(super) fn assignments(&self) -> impl Iterator<Item = (Key, &'a str, Value<'a>)> {
        let assigned = self
            .entries
            .iter()
            .filter(|(_, entry)| entry.source == Source::Assigned);
        // Category codes are handed on as a whole.
        assigned
            .filter(|(_, entry)| !entry.name.starts_with(CATCODE))
            .map(|(&key, entry)| (key, entry.name, entry.value))
    }

    /// What this run has looked up in the state.
    pub fn reads(&mut self) -> Reads {
        self.reads.sort_unstable();
        self.reads.dedup();

        let found = self
            .reads
            .iter()
            .filter_map(|&key| self.state.get(key))
            .map(Arc::clone);
        let absent = self
            .reads
            .iter()
            .filter(|&&key| self.state.get(key).is_none());
        let start = self.state.categories;
        Reads {
            found: found.collect(),
            absent: absent.copied().collect(),
            categories: (start != Categories::USUAL).then(|| Box::new(start)),
        }
    }

    /// The commands that have been given a meaning since the start.
    pub fn defined_names(&self) -> impl Iterator<Item = &'a str> {
        self.assignments()
            .filter_map(|(_, name, value)| match value {
                Value::Meaning(meaning)
                    if !matches!(meaning, Meaning::Undefined) && !meaning.is_relax() =>
                {
                    Some(name)
                }
                _ => None,
            })
    }

    /// What this run has done to the state.
    pub fn changes(&self) -> Changes {
        let (mut assigned, mut advanced) = (Vec::new(), Vec::new());
        for (key, _, value) in self.assignments() {
            match value {
                Value::Offset(amount) => advanced.push((key, amount, self.format.integer(key))),
                _ => assigned.push(Binding::new(key, value)),
            }
        }

        let has_new_categories = self.categories != self.state.categories;
        Changes {
            assigned: assigned.into(),
            advanced: advanced.into(),
            categories: has_new_categories.then(|| Box::new(self.categories)),
        }
    }

    /// A stand-in for the value of the count register `name`, which is `offset` more than at the start of the block.
    pub fn placeholder(&self, name: &str, offset: i32) -> Placeholder {
        let key = Key::of(name);
        Placeholder {
            key,
            offset,
            initial: self.format.integer(key),
        }
    }
}

/// A counter's value that a block shows, but has not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placeholder {
    key: Key,
    offset: i32,
    /// The counter's value in the format.
    initial: i32,
}

impl Placeholder {
    /// The value, if the block starts in `state`.
    pub fn value(&self, state: &State) -> i32 {
        state
            .integer(self.key)
            .unwrap_or(self.initial)
            .wrapping_add(self.offset)
    }
}
