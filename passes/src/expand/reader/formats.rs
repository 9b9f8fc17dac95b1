//! The formats of the reader, each made from the library when it is first needed.
//!
//! That of formulas is small, since a run that draws one formula must start at once.

use std::sync::OnceLock;

use bumpalo::Bump;
use mathc_ir::command::Command;
use mathc_ir::{Categories, Code, Diagnostic};

use super::{Purpose, Reader, commands};
use crate::expand::engine::{Engine, Format, Meaning, Origin, Value};
use crate::expand::latex::{self, Preload};
use crate::expand::{
    Date, File, Host, LibraryFile, LibraryKind, NewLexer, Refusal, Setting, State,
};

/// The files of the kernel in the order they are read: what is just as in LaTeX, what formulas need, what
/// loads packages, and the rest.
const EXACT_KERNEL: &[&str] = &["tokens"];
const FORMULA_KERNEL: &[&str] = &["registers", "programming", "formulas"];
const LOADING_KERNEL: &[&str] = &["hooks", "options"];
const DOCUMENT_KERNEL: &[&str] = &[
    "counters",
    "text",
    "fonts",
    "spacing",
    "boxes",
    "references",
    "sections",
    "front-matter",
    "titles",
    "lists",
    "theorems",
    "floats",
    "footnotes",
    "tables",
    "verbatim",
    "pictures",
    "bibliography",
    "database-signs",
    "pages",
    "document",
    "guards",
    "signatures",
];

/// A name that no file defines is the grammar's, or else undefined.
fn grammar_command(name: &str) -> Value<'_> {
    match Command::in_math(name).or_else(|| Command::in_text(name)) {
        Some(command) => Value::Meaning(Meaning::Grammar(command.name)),
        None => Value::Unset,
    }
}

/// The primitives, and the macros that do just what LaTeX's do. The macro remover builds on it.
pub(in crate::expand) fn exact_format(new_lexer: NewLexer) -> &'static Format {
    static FORMAT: OnceLock<Format> = OnceLock::new();
    FORMAT.get_or_init(|| build_exact_format(new_lexer, &mut Vec::new()))
}

pub(in crate::expand) fn formula_format(new_lexer: NewLexer) -> &'static Format {
    static FORMAT: OnceLock<Format> = OnceLock::new();
    FORMAT.get_or_init(|| build_formula_format(new_lexer, &mut Vec::new()))
}

/// The format for a file of definitions for formulas, which may load packages or be one.
pub(in crate::expand) fn definitions_format(new_lexer: NewLexer) -> &'static Format {
    static FORMAT: OnceLock<Format> = OnceLock::new();
    FORMAT.get_or_init(|| build_definitions_format(new_lexer, &mut Vec::new()))
}

pub(in crate::expand) fn document_format(new_lexer: NewLexer) -> &'static Format {
    static FORMAT: OnceLock<Format> = OnceLock::new();
    FORMAT.get_or_init(|| build_document_format(new_lexer, &mut Vec::new()))
}

fn build_exact_format(new_lexer: NewLexer, faults: &mut Vec<Diagnostic>) -> Format {
    let mut format = Format::initial(grammar_command);
    format.add_primitives(latex::EXACT);
    commands::add_to(&mut format);
    with_files(
        format,
        EXACT_KERNEL.iter().filter_map(|name| latex::kernel(name)),
        |_| false,
        new_lexer,
        faults,
    )
}

fn build_formula_format(new_lexer: NewLexer, faults: &mut Vec<Diagnostic>) -> Format {
    let mut format = exact_format(new_lexer).clone();
    format.add_primitives(latex::TYPESETTING);
    with_layer(format, FORMULA_KERNEL, Preload::Formulas, new_lexer, faults)
}

fn build_definitions_format(new_lexer: NewLexer, faults: &mut Vec<Diagnostic>) -> Format {
    with_files(
        formula_format(new_lexer).clone(),
        LOADING_KERNEL.iter().filter_map(|name| latex::kernel(name)),
        |_| false,
        new_lexer,
        faults,
    )
}

fn build_document_format(new_lexer: NewLexer, faults: &mut Vec<Diagnostic>) -> Format {
    with_layer(
        definitions_format(new_lexer).clone(),
        DOCUMENT_KERNEL,
        Preload::Documents,
        new_lexer,
        faults,
    )
}

/// `format` with these files of the `kernel`, and then with the classes and packages that are preloaded there.
fn with_layer(
    format: Format,
    kernel: &[&str],
    preload: Preload,
    new_lexer: NewLexer,
    faults: &mut Vec<Diagnostic>,
) -> Format {
    let format = with_files(
        format,
        kernel.iter().filter_map(|name| latex::kernel(name)),
        |_| false,
        new_lexer,
        faults,
    );

    let packages = latex::library()
        .iter()
        .filter(|file| file.kind != LibraryKind::Kernel && file.preload == preload);
    // Documents test for a package by its commands and counters, but not by our internals.
    let is_public =
        |name: &str| name.starts_with('\\') && (!name.contains('@') || name.starts_with(r"\c@"));
    with_files(format, packages, is_public, new_lexer, faults)
}

/// `format` with all that `files` define. Their tokens last as long as the process.
fn with_files(
    format: Format,
    files: impl Iterator<Item = &'static LibraryFile>,
    is_provisional: fn(&str) -> bool,
    new_lexer: NewLexer,
    faults: &mut Vec<Diagnostic>,
) -> Format {
    let arena: &'static Bump = Box::leak(Box::new(Bump::new()));
    let setting = Setting {
        state: arena.alloc(State::default()),
        host: arena.alloc(NoFiles(new_lexer)),
        arena,
    };
    let base: &'static Format = arena.alloc(format);

    let engine = Engine::new(setting, base, "", new_lexer("", 0, arena), Origin::Library);
    let mut reader = Reader::new(engine, Purpose::Document);
    reader.engine.scope.categories = Categories::PACKAGE;
    for file in files {
        reader
            .engine
            .open_text(File::new(file.name, file.text), Origin::Library);
        reader.run();
    }
    faults.extend(
        reader
            .diagnostics
            .as_slice()
            .iter()
            .map(|fault| reader.engine.trail.trace(fault.clone())),
    );
    faults.extend(reader.stray_output());

    let mut format = base.clone();
    format.add_assignments(&reader.engine.scope, is_provisional);
    format
}

impl Reader<'_> {
    /// A fault for the first thing that a file of definitions has set.
    fn stray_output(&self) -> Option<Diagnostic> {
        let is_blank = |kind| matches!(kind, mathc_ir::TokenKind::Space | mathc_ir::TokenKind::PAR);
        let token = self.output.iter().find(|token| !is_blank(token.kind))?;
        Some(self.engine.trail.trace(Diagnostic::error(
            Code::Misplaced,
            token.span,
            format!("`{}` is set", token.kind),
        )))
    }
}

/// What is wrong in the files that make the formats. A test asks, since a user could do nothing about it.
pub fn faults_of_formats(new_lexer: NewLexer) -> Vec<Diagnostic> {
    let mut faults = Vec::new();
    build_exact_format(new_lexer, &mut faults);
    build_formula_format(new_lexer, &mut faults);
    build_definitions_format(new_lexer, &mut faults);
    build_document_format(new_lexer, &mut faults);

    let is_read = |file: &&LibraryFile| {
        [
            EXACT_KERNEL,
            FORMULA_KERNEL,
            LOADING_KERNEL,
            DOCUMENT_KERNEL,
        ]
        .concat()
        .contains(&file.name)
    };
    let unread = latex::library()
        .iter()
        .filter(|file| file.kind == LibraryKind::Kernel && !is_read(file));
    faults.extend(unread.map(|file| {
        Diagnostic::error(
            Code::MissingFile,
            Default::default(),
            format!("no format reads `{}`", file.name),
        )
    }));
    faults
}

/// What the library sees while a format is made: no files, and no date that could go stale.
pub(super) struct NoFiles(pub NewLexer);

impl<'a> Host<'a> for NoFiles {
    fn new_lexer(&self) -> NewLexer {
        self.0
    }

    fn now(&self) -> Date {
        Date::default()
    }

    fn open(&self, name: &str, _: &[&str]) -> Result<File<'a>, Refusal> {
        Err(Refusal {
            code: Code::MissingFile,
            message: format!("cannot find `{name}`"),
            advice: "a format reads no files".to_owned(),
        })
    }
}
