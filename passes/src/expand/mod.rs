//! Macro expansion, with TeX's semantics.
//!
//! | Module | Job |
//! |---|---|
//! | `engine` | TeX itself: tokens, macros, registers, conditionals. |
//! | `latex` | The commands of LaTeX that are written in Rust, and the library of those that are written in TeX. |
//! | `reader` | A client of the engine. It carries out every macro, and leaves tokens for the grammar. |
//! | `remover` | The other client. It carries out only what is the author's own, and prints the rest as it was typed. |

mod engine;
mod latex;
mod reader;
mod remover;

use bumpalo::Bump;
use mathc_ir::{Code, Diagnostic, Lex, Span};

pub use self::engine::{Changes, Definition, Placeholder, Reads, State, Trail};
pub(crate) use self::latex::styled;
pub use self::latex::{LibraryFile, LibraryKind, library};
pub use self::reader::{
    Block, Continuation, Ending, Expanded, MissingPackage, Surroundings, block, definitions,
    faults_of_formats, formula, has_macros, packages_with,
};
pub use self::remover::{Rewriting, rewrite};

/// A lexer of any language.
pub type Lexer<'a> = Box<dyn Lex<'a> + 'a>;

/// Makes a lexer for TeX, from a text, the offset at which its spans start, and an arena.
pub type NewLexer = for<'a> fn(&'a str, usize, &'a Bump) -> Lexer<'a>;

/// What expansion needs from outside: a lexer, the date, and files.
pub trait Host<'a> {
    /// What makes lexers for TeX. The library is read with one that outlives this host.
    fn new_lexer(&self) -> NewLexer;

    /// A lexer for TeX, whose spans start at `base`.
    fn lexer(&self, text: &'a str, base: usize, arena: &'a Bump) -> Lexer<'a> {
        self.new_lexer()(text, base, arena)
    }

    /// A lexer for a file of the document, in its own language.
    fn file_lexer(&self, text: &'a str, base: usize, arena: &'a Bump) -> Lexer<'a> {
        self.lexer(text, base, arena)
    }

    /// The date and time of the build.
    fn now(&self) -> Date;

    /// The file that a document calls `name`. `open` names the files being read, outermost first.
    ///
    /// # Errors
    ///
    /// If it does not exist, or may not be read.
    fn open(&self, name: &str, open: &[&str]) -> Result<File<'a>, Refusal>;
}

/// A moment, as TeX's `\year`, `\month`, `\day` and `\time` have it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Date {
    /// The year, in full.
    pub year: i32,
    /// The month, from 1.
    pub month: i32,
    /// The day of the month, from 1.
    pub day: i32,
    /// The minutes since midnight.
    pub minutes: i32,
}

/// A file that a document includes.
#[derive(Clone, Copy)]
pub struct File<'a> {
    /// What diagnostics call it.
    pub name: &'a str,
    /// Its text, which ends with a line end.
    pub text: &'a str,
    /// Whether it comes from a tree of TeX's own files, and is not the document's.
    pub is_distributed: bool,
    /// Whether it is the library's, or one that the document has written, so that no diagnostic can point into it.
    is_in_memory: bool,
}

impl<'a> File<'a> {
    /// The file of this `name` and `text`.
    pub fn new(name: &'a str, text: &'a str) -> Self {
        Self {
            name,
            text,
            is_distributed: false,
            is_in_memory: false,
        }
    }

    fn unnamed(text: &'a str) -> Self {
        Self::new("", text)
    }

    fn in_memory(name: &'a str, text: &'a str) -> Self {
        Self {
            is_in_memory: true,
            ..Self::new(name, text)
        }
    }
}

/// Why a file is not given.
pub struct Refusal {
    /// The kind of reason.
    pub code: Code,
    /// The reason.
    pub message: String,
    /// What to try.
    pub advice: String,
}

impl Refusal {
    /// The error for the command at `span`, which asked for the file.
    fn at(self, span: Span) -> Diagnostic {
        Diagnostic::error(self.code, span, self.message).note(self.advice)
    }
}

/// What every expansion works with.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    /// What has been assigned before.
    pub state: &'a State,
    /// The lexer and the files.
    pub host: &'a dyn Host<'a>,
    /// Where tokens go.
    pub arena: &'a Bump,
}
