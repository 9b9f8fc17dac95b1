//! What each name means, and how groups undo definitions.

use mathc_ir::{Categories, Token, TokenKind};
use rustc_hash::FxHashMap;

use super::builtin::Builtin;

/// What a name stands for.
#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    /// Nothing that expansion knows: a command for the grammar, or for TeX.
    Foreign,
    Macro(&'a Macro<'a>),
    /// A command of the engine, under its own name.
    Builtin(&'static str, &'static Builtin),
    /// A character or a foreign command, through `\let`.
    Alias(TokenKind<'a>),
    /// A `\newcount`, with its value.
    Count(i32),
    /// A definition that stays in rewritten TeX, with its number of arguments.
    Kept(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Traits {
    /// Whether `parameters` is a specification such as `s O{n} m`, and not a pattern of `\def`.
    pub has_specification: bool,
    /// Whether an argument may hold a paragraph break.
    pub is_long: bool,
    /// Whether `\edef` leaves it alone.
    pub is_protected: bool,
}

impl Traits {
    pub const PLAIN: Self = Self {
        has_specification: false,
        is_long: false,
        is_protected: false,
    };
    pub const SPECIFIED: Self = Self {
        has_specification: true,
        is_long: true,
        is_protected: true,
    };
}

/// A macro. The spans of its tokens count from the start of its definition.
#[derive(Clone, Copy)]
pub(super) struct Macro<'a> {
    pub parameters: &'a [Token<'a>],
    pub body: &'a [Token<'a>],
    pub traits: Traits,
    /// What its definition is known by. LaTeX's own macros have none.
    pub digest: Option<u64>,
}

impl Macro<'_> {
    /// Whether `\ifx` finds the two equal.
    pub fn is_like(&self, other: &Self) -> bool {
        self.traits == other.traits
            && same_kinds(self.parameters, other.parameters)
            && same_kinds(self.body, other.body)
    }
}

pub(super) fn same_kinds(first: &[Token<'_>], second: &[Token<'_>]) -> bool {
    first
        .iter()
        .map(|token| token.kind)
        .eq(second.iter().map(|token| token.kind))
}

#[derive(Clone, Copy)]
struct Entry<'a> {
    meaning: Meaning<'a>,
    /// How many groups were open when it was assigned. A global assignment counts as none.
    depth: usize,
    is_assigned: bool,
}

enum Saved<'a> {
    Meaning(&'a str, Option<Entry<'a>>),
    Categories(Box<Categories>),
}

/// The names that an expansion has assigned or looked up.
#[derive(Default)]
pub(super) struct Scope<'a> {
    entries: FxHashMap<&'a str, Entry<'a>>,
    pub categories: Categories,
    saved: Vec<Saved<'a>>,
    /// For each open group, how much was saved before it.
    groups: Vec<usize>,
}

impl<'a> Scope<'a> {
    pub fn new() -> Self {
        Self {
            entries: FxHashMap::with_capacity_and_hasher(56, rustc_hash::FxBuildHasher),
            ..Self::default()
        }
    }

    pub fn get(&self, name: &str) -> Option<Meaning<'a>> {
        self.entries.get(name).map(|entry| entry.meaning)
    }

    pub fn is_assigned(&self, name: &str) -> bool {
        self.entries
            .get(name)
            .is_some_and(|entry| entry.is_assigned)
    }

    /// Notes a meaning that was in force from the start, so that it is prepared only once.
    pub fn remember(&mut self, name: &'a str, meaning: Meaning<'a>) {
        self.entries.insert(
            name,
            Entry {
                meaning,
                depth: 0,
                is_assigned: false,
            },
        );
    }

    pub fn assign(&mut self, name: &'a str, meaning: Meaning<'a>, is_global: bool) {
        let depth = if is_global { 0 } else { self.groups.len() };
        let old = self.entries.insert(
            name,
            Entry {
                meaning,
                depth,
                is_assigned: true,
            },
        );
        if depth > 0 && old.is_none_or(|old| old.depth != depth) {
            self.saved.push(Saved::Meaning(name, old));
        }
    }

    pub fn assign_categories(&mut self, categories: Categories) {
        let old = std::mem::replace(&mut self.categories, categories);
        if !self.groups.is_empty() {
            self.saved.push(Saved::Categories(Box::new(old)));
        }
    }

    pub fn open_group(&mut self) {
        self.groups.push(self.saved.len());
    }

    pub fn close_group(&mut self) {
        let Some(start) = self.groups.pop() else {
            return;
        };
        for saved in self.saved.drain(start..).rev() {
            match saved {
                Saved::Meaning(name, _)
                    if self.entries.get(name).is_some_and(|entry| entry.depth == 0) => {}
                Saved::Meaning(name, Some(old)) => _ = self.entries.insert(name, old),
                Saved::Meaning(name, None) => _ = self.entries.remove(name),
                Saved::Categories(old) => self.categories = *old,
            }
        }
    }

    /// The assignments in force, in no particular order.
    pub fn assignments(&self) -> impl Iterator<Item = (&'a str, Meaning<'a>)> {
        self.entries
            .iter()
            .filter(|(_, entry)| entry.is_assigned)
            .map(|(&name, entry)| (name, entry.meaning))
    }
}
