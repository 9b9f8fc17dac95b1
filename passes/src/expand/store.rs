//! Definitions that outlive the text they were read from.

use std::fmt;
use std::hash::{Hash, Hasher};

use bumpalo::Bump;
use mathc_ir::{Categories, Span, Token, TokenKind};
use rpds::HashTrieMapSync;
use rustc_hash::FxBuildHasher;
use xxhash_rust::xxh3::Xxh3Default;

use super::builtin;
use super::scope::{Macro, Meaning, Scope, Traits};

/// The definitions in force at some point. It is cheap to clone, to compare and to hash.
#[derive(Clone)]
pub struct Macros {
    entries: HashTrieMapSync<Box<str>, Stored, FxBuildHasher>,
    pub(super) categories: Categories,
    /// The sum of the digests of the entries.
    digest: u128,
}

#[derive(Hash)]
enum Stored {
    Macro {
        parameters: Box<[OwnedToken]>,
        body: Box<[OwnedToken]>,
        traits: Traits,
        digest: Option<u64>,
    },
    Builtin(&'static str),
    Alias(OwnedToken),
    Count(i32),
    Foreign,
}

#[derive(Hash)]
enum OwnedToken {
    Command(Box<str>, Span),
    Verbatim(Box<str>, Span),
    Word(Box<str>, Span),
    Other(Token<'static>),
}

impl OwnedToken {
    fn new(&Token { kind, span }: &Token<'_>) -> Self {
        let kind = match kind {
            TokenKind::Command(text) => return Self::Command(text.into(), span),
            TokenKind::Verbatim(text) => return Self::Verbatim(text.into(), span),
            TokenKind::Word(text) => return Self::Word(text.into(), span),
            TokenKind::Character(character) => TokenKind::Character(character),
            TokenKind::Parameter(index) => TokenKind::Parameter(index),
            TokenKind::Space => TokenKind::Space,
            TokenKind::BeginGroup => TokenKind::BeginGroup,
            TokenKind::EndGroup => TokenKind::EndGroup,
            TokenKind::MathShift => TokenKind::MathShift,
            TokenKind::Tab => TokenKind::Tab,
            TokenKind::Superscript => TokenKind::Superscript,
            TokenKind::Subscript => TokenKind::Subscript,
            TokenKind::Hash => TokenKind::Hash,
        };
        Self::Other(Token { kind, span })
    }

    fn borrow(&self) -> Token<'_> {
        match *self {
            Self::Command(ref text, span) => Token {
                kind: TokenKind::Command(text),
                span,
            },
            Self::Verbatim(ref text, span) => Token {
                kind: TokenKind::Verbatim(text),
                span,
            },
            Self::Word(ref text, span) => Token {
                kind: TokenKind::Word(text),
                span,
            },
            Self::Other(token) => token,
        }
    }
}

pub(super) fn digest(value: impl Hash) -> u128 {
    let mut hasher = Xxh3Default::new();
    value.hash(&mut hasher);
    hasher.digest128()
}

impl Macros {
    /// Whether the command `name` is defined.
    pub fn contains(&self, name: &str) -> bool {
        !self.is_empty() && self.entries.contains_key(name)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(|name| &**name)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub(super) fn get<'a>(&'a self, name: &str, arena: &'a Bump) -> Option<Meaning<'a>> {
        let borrow = |tokens: &'a [OwnedToken]| {
            &*arena.alloc_slice_fill_iter(tokens.iter().map(OwnedToken::borrow))
        };
        Some(match *self.entries.get(name)? {
            Stored::Macro {
                ref parameters,
                ref body,
                traits,
                digest,
            } => Meaning::Macro(arena.alloc(Macro {
                parameters: borrow(parameters),
                body: borrow(body),
                traits,
                digest,
            })),
            Stored::Builtin(name) => {
                Meaning::Builtin(name, builtin::named(name, builtin::Purpose::Document)?.1)
            }
            Stored::Alias(ref token) => Meaning::Alias(token.borrow().kind),
            Stored::Count(value) => Meaning::Count(value),
            Stored::Foreign => Meaning::Foreign,
        })
    }

    /// These with the assignments of `scope`, if that changes anything.
    pub(super) fn updated(&self, scope: &Scope<'_>) -> Option<Self> {
        let own = |tokens: &[Token<'_>]| tokens.iter().map(OwnedToken::new).collect();
        let mut updated = Self {
            categories: scope.categories,
            ..self.clone()
        };
        for (name, meaning) in scope.assignments() {
            let stored = match meaning {
                Meaning::Macro(&Macro {
                    parameters,
                    body,
                    traits,
                    digest,
                }) => Stored::Macro {
                    parameters: own(parameters),
                    body: own(body),
                    traits,
                    digest,
                },
                Meaning::Builtin(name, _) => Stored::Builtin(name),
                Meaning::Alias(kind) => Stored::Alias(OwnedToken::new(&Token {
                    kind,
                    span: Span::default(),
                })),
                Meaning::Count(value) => Stored::Count(value),
                Meaning::Foreign | Meaning::Kept(_) => Stored::Foreign,
            };
            let old = self.entries.get(name).map_or(0, |old| digest((name, old)));
            updated.digest = updated
                .digest
                .wrapping_sub(old)
                .wrapping_add(digest((name, &stored)));
            updated.entries.insert_mut(name.into(), stored);
        }
        (updated != *self).then_some(updated)
    }
}

impl Default for Macros {
    fn default() -> Self {
        let entries = HashTrieMapSync::new_with_hasher_and_ptr_kind(FxBuildHasher);
        Self {
            entries,
            categories: Categories::USUAL,
            digest: 0,
        }
    }
}

impl PartialEq for Macros {
    fn eq(&self, other: &Self) -> bool {
        (self.digest, &self.categories) == (other.digest, &other.categories)
    }
}

impl Eq for Macros {}

impl Hash for Macros {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.digest.hash(state);
    }
}

impl fmt::Debug for Macros {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} macros", self.entries.size())
    }
}
