//! Macro expansion, with TeX's semantics.
//!
//! One engine serves two ends. For typesetting, it carries out every macro and leaves tokens for the
//! grammar. For [`rewrite`], it carries out only what is the author's own and can be known ahead of
//! time, and prints the rest as it was typed.

mod address;
mod arguments;
mod builtin;
mod call;
mod choice;
mod conditional;
mod context;
mod define;
mod document;
mod engine;
mod environment;
mod include;
mod input;
mod latex;
mod number;
mod primitive;
mod reading;
mod rewrite;
mod scope;
mod shape;
mod store;
mod trail;

use bumpalo::Bump;
use mathc_ir::{Code, Diagnostics, Lex, Token, TokenKind};

use self::context::Mode;
pub use self::document::{Ending, Prospect, Surroundings, block};
use self::engine::Expander;
pub(crate) use self::number::roman;
pub use self::rewrite::{Rewriting, rewrite};
pub use self::store::Macros;
pub use self::trail::{Definition, Trail};

/// A lexer of any language.
pub type Lexer<'a> = Box<dyn Lex<'a> + 'a>;

/// What expansion needs from outside: a lexer, and files.
pub trait Host<'a> {
    /// A lexer for TeX, whose spans start at `base`.
    fn lexer(&self, text: &'a str, base: usize) -> Lexer<'a>;

    /// The same, for a text that lasts.
    fn template_lexer(&self, text: &'static str) -> Lexer<'static>;

    /// A lexer for a file of the document, in its own language.
    fn file_lexer(&self, text: &'a str, base: usize) -> Lexer<'a> {
        self.lexer(text, base)
    }

    /// The date, in words.
    fn today(&self) -> String;

    /// The file that a document calls `name`. `open` names the files being read, outermost first.
    ///
    /// # Errors
    ///
    /// If it does not exist, or may not be read.
    fn open(&self, name: &str, open: &[&str]) -> Result<File<'a>, Refusal>;
}

/// A file that a document includes.
#[derive(Clone, Copy)]
pub struct File<'a> {
    /// What diagnostics call it.
    pub name: &'a str,
    /// Its text, which ends with a line end.
    pub text: &'a str,
    /// Whether it comes from a tree of a TeX distribution, and so is not the author's own.
    pub is_distributed: bool,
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

/// What every expansion works with.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    /// The definitions in force at the start.
    pub macros: &'a Macros,
    /// The lexer and the files.
    pub host: &'a dyn Host<'a>,
    /// Where tokens go.
    pub arena: &'a Bump,
}

/// What came of an expansion.
pub struct Expanded<'a> {
    /// The tokens, free of macros.
    pub tokens: Vec<Token<'a>>,
    /// Where they came from.
    pub trail: Trail<'a>,
    /// The definitions in force at the end, if they have changed.
    pub macros: Option<Macros>,
    /// How many tokens macros made on the way.
    pub work: usize,
}

/// Whether the formula `tokens` has anything to expand. Most have not, and need not pay for it.
pub fn has_macros(tokens: &[Token<'_>], macros: &Macros) -> bool {
    let is_macro = |name| builtin::is_needed_in_formulas(name) || macros.contains(name);
    tokens.iter().any(|token| match token.kind {
        TokenKind::Command(r"\begin") => !macros.is_empty(),
        TokenKind::Command(name) => is_macro(name),
        _ => false,
    })
}

/// Expands a formula, which is `tokens` and then what `lexer` reads of `text`.
pub fn formula<'a>(
    setting: Setting<'a>,
    text: &'a str,
    tokens: &[Token<'a>],
    lexer: Lexer<'a>,
    diagnostics: &mut Diagnostics,
) -> Expanded<'a> {
    let mut expander = Expander::new(setting, text, lexer, Mode::Math);
    expander.input.push(tokens);
    expander.run();
    expander.finish(diagnostics)
}

/// Reads a file of definitions. As in a package, `@` is a letter in it.
pub fn definitions<'a>(
    setting: Setting<'a>,
    text: &'a str,
    diagnostics: &mut Diagnostics,
) -> Expanded<'a> {
    let mut expander = Expander::new(setting, text, setting.host.lexer(text, 0), Mode::Text);
    expander.scope.categories = mathc_ir::Categories::PACKAGE;
    expander.run();
    expander.scope.categories = mathc_ir::Categories::USUAL;
    expander.finish(diagnostics)
}
