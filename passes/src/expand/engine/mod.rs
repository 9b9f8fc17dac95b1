//! A TeX engine: everything that TeX does with tokens, and nothing that it does with pages.
//!
//! The engine has no main loop. A *client* takes one token after another, has the engine expand it or carry out its
//! assignment, and decides for itself what to do with the rest: characters, groups, boxes and the commands of formulas.
//! The document reader and the macro remover are the two clients.
//!
//! A client may know less than TeX does. It then gives some names the meaning [`Meaning::Opaque`], or the value
//! [`Value::Unknown`], and whatever depends on one of them ends with [`Stop::Unknowable`].

mod assign;
mod call;
mod conditional;
mod define;
mod dimension;
mod expand;
mod expression;
mod files;
mod format;
mod input;
mod limits;
mod number;
mod parameters;
mod primitives;
mod quantity;
mod scan;
mod scope;
mod show;
mod specification;
mod state;
mod streams;
mod strings;
pub(super) mod tokens;
mod trail;
mod value;

use bumpalo::Bump;
use mathc_ir::{Code, Diagnostic, Span, Token, TokenKind};

pub(super) use self::call::Arguments;
pub(super) use self::conditional::{Branch, Conditional, Test};
pub(super) use self::define::{Assignments, Novelty, Prefixes, invalid, mark_parameters};
pub(super) use self::dimension::{POINT, Units, scale};
use self::files::OpenFile;
pub(super) use self::format::Format;
use self::input::Input;
use self::limits::Budget;
pub(super) use self::number::{checked, roman};
pub(super) use self::primitives::{Action, Primitive, primitive};
pub(super) use self::quantity::{Quantity, Variable};
pub(super) use self::scope::Counter;
pub use self::scope::Placeholder;
use self::scope::Scope;
pub(super) use self::show::points;
pub(super) use self::specification::{NO_VALUE, specifiers};
pub use self::state::{Changes, Reads, State};
pub use self::trail::{Definition, Trail};
pub(super) use self::value::{
    BoxRegister, Glue, Macro, Meaning, Opacity, Origin, RegisterKind, Traits, Value,
};
use super::{File, Host, Lexer, Setting};

/// A list of tokens.
pub(super) type Tokens<'a> = Vec<Token<'a>>;

/// Why a command was not carried out.
pub(super) enum Stop {
    /// The input is wrong. Reading goes on after the command.
    Fault(Box<Diagnostic>),
    /// The result depends on what the client does not know.
    Unknowable,
    /// A limit is reached.
    Runaway,
}

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Fault(Box::new(diagnostic))
    }
}

/// The result of carrying out a command.
pub(super) type Outcome<T = ()> = Result<T, Stop>;

/// What TeX is building, as `\ifmmode` and its kin tell it. The client keeps it up to date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    /// Between paragraphs.
    Vertical,
    /// Between paragraphs, within a box.
    InternalVertical,
    /// In a paragraph.
    Horizontal,
    /// In a box of one line.
    RestrictedHorizontal,
    /// In a formula within a line.
    Math,
    /// In a displayed formula.
    DisplayMath,
    /// The client cannot tell.
    Unknown,
    /// The client can tell only that this is no formula.
    UnknownText,
    /// The client can tell only that this is a formula.
    UnknownMath,
}

impl Mode {
    #[inline]
    pub fn is_math(self) -> bool {
        matches!(self, Self::Math | Self::DisplayMath | Self::UnknownMath)
    }

    #[inline]
    pub fn is_vertical(self) -> bool {
        matches!(self, Self::Vertical | Self::InternalVertical)
    }
}

/// The state of TeX, but for its pages.
pub(super) struct Engine<'a> {
    pub arena: &'a Bump,
    pub host: &'a dyn Host<'a>,
    pub scope: Scope<'a>,
    pub input: Input<'a>,
    pub trail: Trail<'a>,
    pub mode: Mode,
    /// ε-TeX's number for the kind of the innermost group, which the client keeps.
    pub group_type: i32,
    /// The open conditionals, innermost last.
    pub conditionals: Vec<Conditional>,
    /// The included files being read, innermost last.
    pub files: Vec<OpenFile<'a>>,
    /// The files that were open before the engine started, outermost first.
    pub outer_files: &'a [&'a str],
    /// What `\import` puts before names in the text that was given.
    pub outer_folder: &'a str,
    /// Faults from which the engine has recovered by itself, as TeX does. The client takes them.
    pub faults: Vec<Diagnostic>,
    /// Whether a command needed more input than the text that was given has.
    pub ran_out: bool,
    /// The last command that was typed, and not made by a macro.
    pub last_typed: Span,
    /// The author's text that a class or package has just stored in a macro or a register. The client takes it.
    pub stored_for_author: Tokens<'a>,
    /// The token that `\afterassignment` has saved.
    after_assignment: Option<Token<'a>>,
    /// How many names `\csname` is reading.
    names_open: usize,
    budget: Budget,
}

impl<'a> Engine<'a> {
    /// An engine that reads `text` through `lexer`, with what `setting` defines on top of `format`.
    pub fn new(
        setting: Setting<'a>,
        format: &'a Format,
        text: &'a str,
        lexer: Lexer<'a>,
        origin: Origin,
    ) -> Self {
        let mut trail = Trail::default();
        trail.add_file(File::unnamed(text), origin);

        Self {
            arena: setting.arena,
            host: setting.host,
            scope: Scope::new(setting.state, format, setting.arena),
            input: Input::new(lexer),
            trail,
            group_type: 0,
            mode: Mode::Vertical,
            conditionals: Vec::new(),
            files: Vec::new(),
            outer_files: &[],
            outer_folder: "",
            faults: Vec::new(),
            ran_out: false,
            last_typed: Span::default(),
            stored_for_author: Vec::new(),
            after_assignment: None,
            names_open: 0,
            budget: Budget::for_text(text),
        }
    }

    /// What `token` means now.
    #[inline]
    pub fn meaning_of(&mut self, token: Token<'a>) -> Meaning<'a> {
        match token.kind {
            TokenKind::Command(name) => self.scope.meaning(name),
            other => Meaning::Character(other),
        }
    }

    /// The name that `parts` make.
    #[inline]
    pub fn joined<const N: usize>(&self, parts: [&str; N]) -> &'a str {
        let length = parts.iter().map(|part| part.len()).sum();
        let mut name = bumpalo::collections::String::with_capacity_in(length, self.arena);
        for part in parts {
            name.push_str(part);
        }
        name.into_bump_str()
    }

    /// Whether the format defines the command `name`. That never changes, so nothing depends on asking.
    pub fn is_in_format(&self, name: &str) -> bool {
        self.scope.format.meaning(name).is_some()
    }

    /// Whether the parameterless macro `name` has any text. LaTeX keeps flags and lists in such macros.
    pub fn is_nonempty(&mut self, name: &'a str) -> bool {
        matches!(self.scope.meaning(name), Meaning::Macro(found) if !found.body.is_empty())
    }

    /// The body of the macro `name`, as if `maker` stood for it. Any other meaning has none.
    pub fn body_of(&mut self, maker: Token<'a>, name: &'a str) -> Tokens<'a> {
        match self.scope.meaning(name) {
            Meaning::Macro(found) => tokens::respanned(maker, found.body),
            _ => Vec::new(),
        }
    }

    /// Stops a client that must not guess what TeX would find.
    pub fn require_full_knowledge(&self) -> Outcome {
        if self.scope.format.is_partial {
            Err(Stop::Unknowable)
        } else {
            Ok(())
        }
    }

    /// Reports `fault` and goes on, as TeX does. A client that knows less cannot be sure that it is one.
    pub fn recover(&mut self, fault: Diagnostic) -> Outcome {
        self.require_full_knowledge()?;
        self.faults.push(fault);
        self.charge_fault()
    }

    /// Calls `read` for a length or a penalty. A fault in one spoils no text, so it is only a warning.
    pub fn leniently<T>(&mut self, read: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let earlier = self.faults.len();
        let outcome = read(self);
        for fault in self.faults.iter_mut().skip(earlier) {
            fault.severity = mathc_ir::Severity::Warning;
        }
        outcome
    }

    /// Ends a group: undoes its assignments, and inserts what `\aftergroup` has saved.
    pub fn close_group(&mut self) {
        let saved = self.scope.close_group();
        self.input.push(&saved);
    }
}

/// The error that `owner` lacks something, such as "needs a number".
pub(super) fn missing(owner: Token<'_>, lack: &str) -> Diagnostic {
    Diagnostic::error(
        Code::MissingArgument,
        owner.span,
        format!("`{}` {lack}", owner.kind),
    )
}
