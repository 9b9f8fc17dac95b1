//! A format: what is defined before any document is read.

use super::parameters;
use super::primitives::{PRIMITIVES, Primitive};
use super::scope::Scope;
use super::state::{Key, KeyMap};
use super::value::{Meaning, Value};

/// The value of a name that a format does not list.
pub(in crate::expand) type Fallback = for<'a> fn(&'a str) -> Value<'a>;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub name: &'static str,
    pub value: Value<'static>,
    /// Whether it belongs to a package that a document can use without loading it. Tests find it undefined.
    pub is_provisional: bool,
}

/// The primitives, and all that some files have defined on top of them. It never changes once it is made.
#[derive(Clone)]
pub(in crate::expand) struct Format {
    entries: KeyMap<Entry>,
    pub(super) fallback: Fallback,
    /// Whether it lacks much that TeX will know when it reads the same text.
    pub(super) is_partial: bool,
}

impl Format {
    /// An empty format, for a client that knows less than TeX does.
    pub fn partial(fallback: Fallback) -> Self {
        Self {
            entries: KeyMap::default(),
            fallback,
            is_partial: true,
        }
    }

    /// TeX's primitives and parameters.
    pub fn initial(fallback: Fallback) -> Self {
        let mut format = Self {
            is_partial: false,
            ..Self::partial(fallback)
        };
        format.entries.reserve(1024);
        format.add_primitives(PRIMITIVES);
        for (name, kind) in parameters::all() {
            format.insert(name, Value::Meaning(Meaning::Register(kind, &name[1..])));
        }
        format
    }

    pub fn add_primitives(&mut self, primitives: &'static [Primitive]) {
        for primitive in primitives {
            self.insert(
                primitive.name,
                Value::Meaning(Meaning::Primitive(primitive)),
            );
        }
    }

    pub fn insert(&mut self, name: &'static str, value: Value<'static>) {
        self.entries.insert(
            Key::of(name),
            Entry {
                name,
                value,
                is_provisional: false,
            },
        );
    }

    /// Adds what has been assigned in `scope`. A new name is provisional if `is_provisional` says so.
    pub fn add_assignments(
        &mut self,
        scope: &Scope<'static>,
        is_provisional: impl Fn(&str) -> bool,
    ) {
        for (key, name, value) in scope.assignments() {
            let value = match value {
                Value::Offset(amount) => Value::Integer(self.integer(key).wrapping_add(amount)),
                value => value,
            };
            let is_provisional = !self.entries.contains_key(&key) && is_provisional(name);
            self.entries.insert(
                key,
                Entry {
                    name,
                    value,
                    is_provisional,
                },
            );
        }
    }

    #[inline]
    pub(super) fn entry(&self, key: Key) -> Option<&Entry> {
        self.entries.get(&key)
    }

    /// The value of a count register.
    pub(super) fn integer(&self, key: Key) -> i32 {
        match self.entry(key) {
            Some(&Entry {
                value: Value::Integer(number),
                ..
            }) => number,
            _ => 0,
        }
    }

    /// The meaning that the format lists for the command `name`.
    pub fn meaning(&self, name: &str) -> Option<Meaning<'static>> {
        match self.entry(Key::of(name))?.value {
            Value::Meaning(meaning) => Some(meaning),
            _ => None,
        }
    }

    /// Each command, with its meaning, in no particular order.
    pub fn commands(&self) -> impl Iterator<Item = (&'static str, Meaning<'static>)> {
        self.entries.values().filter_map(|entry| match entry.value {
            Value::Meaning(meaning) => Some((entry.name, meaning)),
            _ => None,
        })
    }
}
