//! Finds the packages of the library that have a command which a document lacks.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use super::formats::{NoFiles, document_format};
use super::{Purpose, Reader};
use crate::expand::engine::{Engine, Origin};
use crate::expand::{LibraryFile, LibraryKind, NewLexer, Setting, State, library};

/// The names that loading each package assigns, once that has been tried.
static ASSIGNED: LazyLock<Mutex<HashMap<&'static str, FxHashSet<String>>>> =
    LazyLock::new(Mutex::default);

impl LibraryFile {
    /// Whether its text has `name`, with or without its backslash, as a word.
    pub(super) fn mentions(&self, name: &str) -> bool {
        let word = name.trim_start_matches('\\');
        let is_letter = |character: char| character.is_ascii_alphabetic() || character == '@';
        !word.is_empty()
            && self.text.match_indices(word).any(|(at, _)| {
                !self.text[..at].ends_with(is_letter)
                    && !self.text[at + word.len()..].starts_with(is_letter)
            })
    }
}

/// The packages that define the command or environment `name`, which has no backslash.
///
/// A package is really loaded to find out, so this is right however its file defines things.
pub fn packages_with(name: &str, is_environment: bool, new_lexer: NewLexer) -> Vec<&'static str> {
    let mut assigned = ASSIGNED.lock().unwrap_or_else(PoisonError::into_inner);
    let files = library()
        .iter()
        .filter(|file| file.kind == LibraryKind::Package && file.mentions(name));

    let (start, end) = (format!(r"\{name}"), format!(r"\end{name}"));

    // Of the names of one file, the first will do.
    let mut found = Vec::new();
    for file in files {
        let mut defines = |package: &&'static str| {
            let names = assigned
                .entry(package)
                .or_insert_with(|| load(package, new_lexer));
            names.contains(&start) && names.contains(&end) == is_environment
        };
        found.extend(file.real_names().find(&mut defines));
    }

    // A package that has the command only from another which it loads is not the one to name.
    let loads = |package: &str, other: &str| {
        package != other && assigned[package].contains(&format!(r"\ver@{other}.sty"))
    };
    let is_source = |package: &&str| {
        found
            .iter()
            .all(|other| !loads(package, other) || loads(other, package))
    };
    found.iter().copied().filter(is_source).collect()
}

/// The commands that `package` defines in an article.
fn load(package: &str, new_lexer: NewLexer) -> FxHashSet<String> {
    let (arena, state, host) = (Bump::new(), State::default(), NoFiles(new_lexer));
    let text = arena.alloc_str(&format!(
        r"\documentclass{{article}}\usepackage{{{package}}}\begin{{document}}"
    ));
    let setting = Setting {
        state: &state,
        host: &host,
        arena: &arena,
    };

    let engine = Engine::new(
        setting,
        document_format(new_lexer),
        text,
        new_lexer(text, 0, &arena),
        Origin::Author,
    );
    let mut reader = Reader::new(engine, Purpose::Document);
    reader.run();

    reader
        .engine
        .scope
        .defined_names()
        .map(str::to_owned)
        .collect()
}

impl LibraryFile {
    fn real_names(&self) -> impl Iterator<Item = &'static str> {
        let own = self.has_own_name.then_some(self.name);
        own.into_iter()
            .chain(self.aliases.iter().chain(self.guessed).copied())
            .filter(|name| !name.contains('*'))
    }
}
