//! The values that outlive the text that assigned them, and what a block reads and changes of those.

use std::collections::HashMap;
use std::fmt;
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::sync::Arc;

use bumpalo::Bump;
use mathc_ir::{Categories, Token, TokenKind};
use self_cell::self_cell;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use super::streams::{file_variable, supplied_variables};
use super::value::{BoxRegister, Macro, Meaning, Value};
use crate::expand::File;

/// The variable that `\jobname` shows.
pub(super) const JOB_NAME: &str = "jobname";

/// What tables know a name by. Hashing it once serves every table, and a block's reads take little memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Key(u64);

impl Key {
    #[inline]
    pub fn of(name: &str) -> Self {
        Self(xxh3_64(name.as_bytes()))
    }
}

/// A key is a hash already.
#[derive(Default)]
pub(super) struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = xxh3_64(bytes);
    }

    #[inline]
    fn write_u64(&mut self, key: u64) {
        self.0 = key;
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

pub(super) type KeyMap<T> = HashMap<Key, T, BuildHasherDefault<KeyHasher>>;

pub(super) fn digest(value: impl Hash) -> u64 {
    let mut hasher = Xxh3Default::new();
    value.hash(&mut hasher);
    hasher.digest()
}

/// A value with its tokens taken out, since it cannot borrow them from its own neighbour.
struct Parts<'a> {
    skeleton: Skeleton<'a>,
    tokens: Box<[Token<'a>]>,
}

enum Skeleton<'a> {
    /// A value without tokens.
    Whole(Value<'a>),
    /// A macro, and how many of the tokens are its parameters.
    Macro(Macro<'static>, usize),
    Tokens,
    Box(BoxRegister<'static>),
}

self_cell!(
    /// A value, and the text of all the names in it.
    struct Owned {
        owner: String,
        #[covariant]
        dependent: Parts,
    }
);

/// `value` with `move_text` applied to each text in it, always in the same order.
fn take_apart<'b>(value: Value<'_>, mut move_text: impl FnMut(&str) -> &'b str) -> Parts<'b> {
    let whole = |meaning| Skeleton::Whole(Value::Meaning(meaning));
    let mut lists: [&[Token<'_>]; 2] = [&[], &[]];
    let skeleton = match value {
        Value::Unset => Skeleton::Whole(Value::Unset),
        Value::Unknown => Skeleton::Whole(Value::Unknown),
        Value::Integer(number) => Skeleton::Whole(Value::Integer(number)),
        Value::Offset(number) => Skeleton::Whole(Value::Offset(number)),
        Value::Glue(glue) => Skeleton::Whole(Value::Glue(glue)),
        Value::Text(text) => Skeleton::Whole(Value::Text(move_text(text))),
        Value::Tokens(tokens) => {
            lists[0] = tokens;
            Skeleton::Tokens
        }
        Value::Box(&BoxRegister {
            is_vertical,
            size,
            content,
        }) => {
            lists[0] = content;
            Skeleton::Box(BoxRegister {
                is_vertical,
                size,
                content: &[],
            })
        }
        Value::Meaning(meaning) => match meaning {
            Meaning::Macro(&Macro {
                parameters,
                body,
                traits,
                origin,
                digest,
            }) => {
                lists = [parameters, body];
                let header = Macro {
                    traits,
                    origin,
                    digest,
                    ..Macro::plain(&[])
                };
                Skeleton::Macro(header, parameters.len())
            }
            Meaning::Undefined => whole(Meaning::Undefined),
            Meaning::Primitive(primitive) => whole(Meaning::Primitive(primitive)),
            Meaning::Character(kind) => whole(Meaning::Character(moved(kind, &mut move_text))),
            Meaning::CharCode(code) => whole(Meaning::CharCode(code)),
            Meaning::MathCode(code) => whole(Meaning::MathCode(code)),
            Meaning::Register(kind, name) => whole(Meaning::Register(kind, move_text(name))),
            Meaning::Font(name) => whole(Meaning::Font(move_text(name))),
            Meaning::Grammar(name) => whole(Meaning::Grammar(name)),
            Meaning::Opaque(name, opacity) => whole(Meaning::Opaque(move_text(name), opacity)),
        },
    };

    let tokens = lists[0].iter().chain(lists[1]).map(|token| Token {
        kind: moved(token.kind, &mut move_text),
        span: token.span,
    });
    Parts {
        tokens: tokens.collect(),
        skeleton,
    }
}

fn moved<'b>(kind: TokenKind<'_>, mut move_text: impl FnMut(&str) -> &'b str) -> TokenKind<'b> {
    match kind {
        TokenKind::Command(text) => TokenKind::Command(move_text(text)),
        TokenKind::Verbatim(text) => TokenKind::Verbatim(move_text(text)),
        TokenKind::Word(text) => TokenKind::Word(move_text(text)),
        TokenKind::Character(character) => TokenKind::Character(character),
        TokenKind::Recategorized(character, category) => {
            TokenKind::Recategorized(character, category)
        }
        TokenKind::Parameter(index) => TokenKind::Parameter(index),
        TokenKind::Space => TokenKind::Space,
        TokenKind::BeginGroup => TokenKind::BeginGroup,
        TokenKind::EndGroup => TokenKind::EndGroup,
        TokenKind::MathShift => TokenKind::MathShift,
        TokenKind::Tab => TokenKind::Tab,
        TokenKind::Superscript => TokenKind::Superscript,
        TokenKind::Subscript => TokenKind::Subscript,
        TokenKind::Hash => TokenKind::Hash,
    }
}

/// A name with a value that borrows from no text.
pub(super) struct Binding {
    key: Key,
    /// Tells this value from others.
    digest: u64,
    value: Owned,
}

impl Binding {
    pub fn new(key: Key, value: Value<'_>) -> Arc<Self> {
        // The first pass gathers the texts, and the second points into what was gathered.
        let mut gathered = String::new();
        take_apart(value, |text| {
            gathered.push_str(text);
            ""
        });
        let owned = Owned::new(gathered, |gathered| {
            let mut rest = gathered.as_str();
            take_apart(value, |text| {
                let own;
                (own, rest) = rest.split_at(text.len());
                own
            })
        });

        Arc::new(Self {
            key,
            digest: digest(value),
            value: owned,
        })
    }

    pub fn value<'a>(&'a self, arena: &'a Bump) -> Value<'a> {
        let Parts { skeleton, tokens } = self.value.borrow_dependent();
        match *skeleton {
            Skeleton::Whole(value) => value,
            Skeleton::Tokens => Value::Tokens(tokens),
            Skeleton::Box(header) => Value::Box(arena.alloc(BoxRegister {
                content: tokens,
                ..header
            })),
            Skeleton::Macro(header, parameters) => {
                let (parameters, body) = tokens.split_at(parameters);
                Value::Meaning(Meaning::Macro(arena.alloc(Macro {
                    parameters,
                    body,
                    ..header
                })))
            }
        }
    }

    fn integer(&self) -> Option<i32> {
        match self.value.borrow_dependent().skeleton {
            Skeleton::Whole(Value::Integer(number)) => Some(number),
            _ => None,
        }
    }
}

/// All that a document has assigned up to some point: macros, registers and category codes.
#[derive(Clone, Default)]
pub struct State {
    bindings: KeyMap<Arc<Binding>>,
    pub(super) categories: Categories,
}

/// What a block has looked up in a [`State`]. In any state that agrees on these, the block reads the same.
pub struct Reads {
    pub(super) found: Box<[Arc<Binding>]>,
    /// The names that the state did not have, so that the kernel's meaning, or none, was used.
    pub(super) absent: Box<[Key]>,
    /// Given only if they are not the usual ones.
    pub(super) categories: Option<Box<Categories>>,
}

/// What a block does to a [`State`].
#[derive(Default)]
pub struct Changes {
    pub(super) assigned: Box<[Arc<Binding>]>,
    /// Counters that were advanced without being read: each with the amount, and its value if the state has none.
    pub(super) advanced: Box<[(Key, i32, i32)]>,
    pub(super) categories: Option<Box<Categories>>,
}

impl State {
    /// Whether the command `name` has been assigned.
    pub fn contains(&self, name: &str) -> bool {
        !self.bindings.is_empty() && self.bindings.contains_key(&Key::of(name))
    }

    /// Sets what `\jobname` gives.
    pub fn set_job_name(&mut self, name: &str) {
        let key = Key::of(JOB_NAME);
        self.bindings
            .insert(key, Binding::new(key, Value::Text(name)));
    }

    /// What the document has written to the file `name`, if anything.
    pub fn written_file(&self, name: &str) -> Option<&str> {
        match self
            .get(Key::of(&file_variable(name)))?
            .value
            .borrow_dependent()
            .skeleton
        {
            Skeleton::Whole(Value::Text(text)) => Some(text),
            _ => None,
        }
    }

    /// Answers `request` with `file`, which `\mathc@supplied` then reads.
    pub fn supply(&mut self, request: &str, file: File<'_>) {
        for (variable, text) in supplied_variables(request)
            .iter()
            .zip([file.name, file.text])
        {
            let key = Key::of(variable);
            self.bindings
                .insert(key, Binding::new(key, Value::Text(text)));
        }
    }

    /// Whether nothing has been assigned.
    pub fn is_empty(&self) -> bool {
        self.bindings.is_empty()
    }

    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<&Arc<Binding>> {
        self.bindings.get(&key)
    }

    pub(super) fn integer(&self, key: Key) -> Option<i32> {
        self.get(key)?.integer()
    }

    /// Whether a block with these `reads` would find the same here.
    pub fn agrees_with(&self, reads: &Reads) -> bool {
        let is_same = |read: &Arc<Binding>| {
            self.get(read.key)
                .is_some_and(|own| own.digest == read.digest)
        };
        self.categories == *reads.categories.as_deref().unwrap_or(&Categories::USUAL)
            && reads.found.iter().all(is_same)
            && reads
                .absent
                .iter()
                .all(|key| !self.bindings.contains_key(key))
    }

    /// Goes on to the state after a block.
    pub fn apply(&mut self, changes: &Changes) {
        for binding in &changes.assigned {
            self.bindings.insert(binding.key, Arc::clone(binding));
        }
        for &(key, amount, initial) in &changes.advanced {
            let value = self.integer(key).unwrap_or(initial).wrapping_add(amount);
            self.bindings
                .insert(key, Binding::new(key, Value::Integer(value)));
        }
        if let Some(categories) = &changes.categories {
            self.categories = **categories;
        }
    }
}

impl Reads {
    /// The least state in which the block reads as it did.
    pub fn to_state(&self) -> State {
        let bindings = self
            .found
            .iter()
            .map(|binding| (binding.key, Arc::clone(binding)));
        State {
            bindings: bindings.collect(),
            categories: *self.categories.as_deref().unwrap_or(&Categories::USUAL),
        }
    }
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        let is_shared = |own: &Arc<Binding>| {
            other
                .get(own.key)
                .is_some_and(|found| found.digest == own.digest)
        };
        self.categories == other.categories
            && self.bindings.len() == other.bindings.len()
            && self.bindings.values().all(is_shared)
    }
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} values", self.bindings.len())
    }
}
