//! The main loop: takes a token, and carries it out or passes it on.

use std::cell::RefCell;
use std::sync::{Mutex, PoisonError};

use bumpalo::Bump;
use mathc_ir::{Categories, Code, Diagnostic, Diagnostics, Span, Token, TokenKind};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::builtin::{self, Builtin, Purpose};
use super::conditional::Branch;
use super::context::{Context, Mode, Opener};
use super::document::{Ending, Typesetter};
use super::environment::Begun;
use super::include::Included;
use super::input::Input;
use super::rewrite::Rewriter;
use super::scope::{Macro, Meaning, Scope, Traits};
use super::{Expanded, File, Host, Lexer, Macros, Setting, Trail};

/// Why a command was not carried out.
pub(super) enum Stop {
    /// The input is wrong. Expansion goes on after it.
    Fault(Box<Diagnostic>),
    /// The result depends on what only TeX knows. Only rewriting stops for that.
    Unknowable,
    /// A limit is reached. Nothing more is read.
    Runaway,
}

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Fault(Box::new(diagnostic))
    }
}

pub(super) type Flow<T = ()> = Result<T, Stop>;

/// How many tokens macros may make: this many without reading on, and in all `WORK_PER_BYTE` more for each byte of input.
const WORK: usize = 10_000_000;
const WORK_PER_BYTE: usize = 200;
/// Likewise for the tokens that are left in the end, or are waiting to be read.
const SIZE: usize = 1_000_000;
const SIZE_PER_BYTE: usize = 50;
/// A fault takes the time of many steps, and a loop may have one in each round.
const WORK_PER_FAULT: usize = 50;
/// How deep commands such as `\csname` and `\expandafter` may call on each other.
const MAX_NESTING: usize = 256;

pub(super) struct Expander<'a> {
    pub arena: &'a Bump,
    pub host: &'a dyn Host<'a>,
    pub macros: &'a Macros,
    pub scope: Scope<'a>,
    pub input: Input<'a>,
    pub trail: Trail<'a>,
    pub context: Context<'a>,
    pub conditionals: Vec<(Branch, Span)>,
    pub included: Vec<Included<'a>>,
    pub environments: Vec<Begun<'a>>,
    /// The last command that was typed and not made by a macro.
    pub last_typed: Span,
    pub diagnostics: Diagnostics,
    /// The output, when typesetting.
    pub tokens: Vec<Token<'a>>,
    /// The output, when rewriting.
    pub rewriter: Option<Box<Rewriter<'a>>>,
    pub typesetter: Option<Typesetter>,
    /// Whether the rest of the input is not to be read.
    pub is_done: bool,
    /// How many lists are being expanded by themselves.
    pub lists: usize,
    bytes_read: usize,
    work: usize,
    /// How far the input had been read at the last charge, and the work that was done before it got there.
    progress: (usize, usize),
    passed: usize,
    nesting: usize,
}

impl<'a> Expander<'a> {
    pub fn new(
        Setting {
            macros,
            host,
            arena,
        }: Setting<'a>,
        text: &'a str,
        lexer: Lexer<'a>,
        mode: Mode,
    ) -> Self {
        let (mut scope, mut trail) = (Scope::new(), Trail::default());
        scope.categories = macros.categories;
        trail.add_file(File {
            name: "",
            text,
            is_distributed: false,
        });
        Self {
            arena,
            host,
            macros,
            scope,
            input: Input::new(lexer),
            trail,
            context: Context::new(mode),
            conditionals: Vec::new(),
            included: Vec::new(),
            environments: Vec::new(),
            last_typed: Span::default(),
            diagnostics: Diagnostics::default(),
            tokens: Vec::new(),
            rewriter: None,
            typesetter: None,
            is_done: false,
            bytes_read: text.len(),
            lists: 0,
            work: 0,
            progress: (0, 0),
            passed: 0,
            nesting: 0,
        }
    }

    pub fn run(&mut self) {
        while !self.is_done {
            self.pass_run();
            let Some(token) = self.next() else {
                self.is_done = !self.close_file();
                continue;
            };
            let outcome = self.step(token);
            self.work += if outcome.is_err() { WORK_PER_FAULT } else { 0 };
            match outcome {
                Ok(()) => {}
                Err(Stop::Fault(diagnostic)) if !self.may_not_run() => self.report(*diagnostic),
                Err(Stop::Fault(_) | Stop::Unknowable) => self.give_up(token),
                Err(Stop::Runaway) => return self.run_away(token),
            }
        }
        self.report_open_conditional();
    }

    pub fn finish(self, diagnostics: &mut Diagnostics) -> Expanded<'a> {
        diagnostics.extend(self.diagnostics);
        Expanded {
            macros: self.macros.updated(&self.scope),
            tokens: self.tokens,
            trail: self.trail,
            work: self.work,
        }
    }

    fn run_away(&mut self, token: Token<'a>) {
        let name = self
            .trail
            .typed_call(token.span)
            .map_or(token.kind.to_string(), |call| call.name.to_owned());
        let error = Diagnostic::error(
            Code::RunawayExpansion,
            token.span,
            format!("the expansion of `{name}` does not end"),
        );
        self.diagnostics.push(error.note(
            "look for a macro that calls itself with nothing to stop it, or that doubles its text",
        ));
        self.tokens.clear();
        self.context = Context::new(Mode::Text);
        self.end_block(Ending::Document);
        self.is_done = true;
    }

    fn step(&mut self, token: Token<'a>) -> Flow {
        let TokenKind::Command(name) = token.kind else {
            return self.pass(token);
        };
        if self.input.was_inert && self.is_expandable(token) {
            return self.pass(Token {
                kind: TokenKind::Command(r"\relax"),
                ..token
            });
        }
        self.last_typed = if token.span.is_typed() {
            token.span
        } else {
            self.last_typed
        };
        let meaning = self.meaning(name);
        if self.rewriter.is_some() {
            return self.rewrite_step(token, name, meaning);
        }
        self.carry_out(token, name, meaning)
    }

    pub fn carry_out(&mut self, token: Token<'a>, name: &'a str, meaning: Meaning<'a>) -> Flow {
        match meaning {
            Meaning::Foreign if self.is_unknown_conditional(name) => {
                self.unknown_conditional(token)
            }
            Meaning::Foreign | Meaning::Kept(_) => self
                .as_environment(token, name)
                .or_else(|| self.foreign_in_document(token, name))
                .unwrap_or_else(|| self.pass(token)),
            Meaning::Alias(TokenKind::Command(r"\relax"))
                if let Some(done) = self.as_environment(token, name) =>
            {
                done
            }
            Meaning::Alias(kind) => self.pass(self.made(token, kind)),
            Meaning::Count(_) => self.assign_count(token, name, false),
            Meaning::Macro(called)
                if self.context.awaits_argument() && !self.is_one_token(called) =>
            {
                self.enclose(token);
                Ok(())
            }
            Meaning::Macro(called) => {
                self.context.note_call();
                self.call(token, called)
            }
            Meaning::Builtin(name, builtin) => self.execute(token, name, builtin),
        }
    }

    pub fn execute(
        &mut self,
        token: Token<'a>,
        name: &'static str,
        builtin: &'static Builtin,
    ) -> Flow {
        match *builtin {
            _ if builtin.defines() => self.define(token, builtin),
            Builtin::IfNextChar => self.if_next_char(token, name),
            Builtin::For => self.for_each(token, name),
            Builtin::EnsureMath => self.ensure_math(token),
            Builtin::Xspace => self.xspace(token),
            Builtin::Catcode => self.catcode(token),
            Builtin::MakeAt(category) => {
                self.scope
                    .assign_categories(self.scope.categories.with('@', category));
                self.leave_to_tex(token)
            }
            Builtin::BeginGroup => self.begin_group(token, name),
            Builtin::EndGroup => self.end_group(token, name),
            Builtin::Begin => self.begin(token),
            Builtin::End => self.end(token),
            Builtin::Ended => self.ended(token),
            Builtin::IncludeOnly => self.include_only(token),
            Builtin::Include(inclusion) => self.include(token, inclusion),
            Builtin::IfFileExists => self.if_file_exists(token),
            Builtin::EndInput => self.end_input(token),
            Builtin::NewCount => {
                let name = self.defined_name(token)?;
                self.scope.assign(name, Meaning::Count(0), true);
                Ok(())
            }
            Builtin::Arithmetic(sign) => self.arithmetic(token, sign, false),
            Builtin::ChangeCase { upper } => self.change_case(token, upper),
            Builtin::Document(native) => self.native(token, name, native),
            Builtin::Error => {
                let text = self.argument(token)?;
                let message = self.expand_to_text(&text)?;
                Err(Diagnostic::error(Code::UserError, token.span, message).into())
            }
            _ => self.expand_builtin(token, builtin),
        }
    }

    /// Has TeX carry out `token` too, if the output is TeX.
    pub fn leave_to_tex(&mut self, token: Token<'a>) -> Flow {
        if self.rewriter.is_some() {
            self.pass(token)
        } else {
            Ok(())
        }
    }

    /// Makes the macro `token` a whole argument, as it is to the command before it.
    fn enclose(&mut self, token: Token<'a>) {
        self.input.push(&[
            self.made(token, TokenKind::BeginGroup),
            token,
            self.made(token, TokenKind::EndGroup),
        ]);
    }

    /// Whether `called` stands for a single token in the end.
    pub fn is_one_token(&mut self, mut called: &'a Macro<'a>) -> bool {
        for _ in 0..MAX_NESTING {
            let ([], &[only]) = (called.parameters, called.body) else {
                break;
            };
            match self.meaning_of(only) {
                Meaning::Macro(next) => called = next,
                _ => return only.kind != TokenKind::Space,
            }
        }
        false
    }

    pub fn meaning(&mut self, name: &'a str) -> Meaning<'a> {
        let meaning = self.quiet_meaning(name);
        if let Some(rewriter) = &mut self.rewriter {
            rewriter.note_reading(
                name,
                self.scope.is_assigned(name) || self.macros.contains(name),
                meaning,
            );
        }
        meaning
    }

    /// The meaning of `name`, where looking at it is no use of it.
    pub fn quiet_meaning(&mut self, name: &'a str) -> Meaning<'a> {
        self.scope.get(name).unwrap_or_else(|| {
            let purpose = match (&self.rewriter, &self.typesetter) {
                (Some(_), _) => Purpose::Rewriting,
                (_, Some(_)) => Purpose::Document,
                _ => Purpose::Formula,
            };
            let standard = || builtin::named(name, purpose);
            let meaning = match self.macros.get(name, self.arena).ok_or_else(standard) {
                Ok(meaning) => meaning,
                Err(Some((_, Builtin::Macro(parameters, body)))) => {
                    Meaning::Macro(self.standard_macro(parameters, body))
                }
                Err(Some((name, builtin))) => Meaning::Builtin(name, builtin),
                Err(None) => Meaning::Foreign,
            };
            self.scope.remember(name, meaning);
            meaning
        })
    }

    /// The names that the user has defined, in order.
    pub fn user_names(&self) -> Vec<&'a str> {
        let mut names: Vec<_> = self
            .macros
            .names()
            .chain(self.scope.assignments().map(|(name, _)| name))
            .collect();
        names.sort_unstable();
        names
    }

    pub fn meaning_of(&mut self, token: Token<'a>) -> Meaning<'a> {
        if let TokenKind::Command(name) = token.kind {
            self.meaning(name)
        } else {
            Meaning::Alias(token.kind)
        }
    }

    fn standard_macro(&self, parameters: &'static str, body: &'static str) -> &'a Macro<'a> {
        let has_specification =
            parameters.starts_with(|first: char| first.is_alphabetic() || first == '+');
        let is_long = !parameters.is_empty();
        let traits = if has_specification {
            Traits::SPECIFIED
        } else {
            Traits {
                is_long,
                ..Traits::PLAIN
            }
        };
        self.arena.alloc(Macro {
            parameters: self.template(parameters),
            body: self.template(body),
            traits,
            digest: None,
        })
    }

    /// The tokens of some TeX of our own. They are kept, since there are few such texts and each is used often.
    pub fn template(&self, text: &'static str) -> &'static [Token<'static>] {
        type Known = FxHashMap<(usize, usize), &'static [Token<'static>]>;
        // Threads come and go, so they share the tokens, and each keeps only its own index of them.
        static SHARED: Mutex<Known> = Mutex::new(Known::with_hasher(FxBuildHasher));
        thread_local!(static KNOWN: RefCell<Known> = RefCell::default());
        let lex = || {
            let mut lexer = self.host.template_lexer(text);
            let mut tokens = Vec::from_iter(text.starts_with(' ').then_some(Token {
                kind: TokenKind::Space,
                span: Span::default(),
            }));
            tokens.extend(std::iter::from_fn(|| {
                lexer.token(&Categories::PACKAGE, false)
            }));
            &*super::define::with_parameters(&tokens, 9)
                .unwrap_or_default()
                .leak()
        };
        let key = (text.as_ptr().addr(), text.len());
        let shared = || {
            *SHARED
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry(key)
                .or_insert_with(lex)
        };
        KNOWN.with_borrow_mut(|known| *known.entry(key).or_insert_with(shared))
    }

    /// A token that the command `maker` stands for.
    pub fn made(&self, maker: Token<'a>, kind: TokenKind<'a>) -> Token<'a> {
        Token {
            kind,
            span: maker.span,
        }
    }

    /// Counts `tokens` against the limits.
    pub fn charge(&mut self, tokens: usize) -> Flow {
        // A call costs more than a token, in time and in its trail.
        self.work += tokens + 4;
        if self.progress.0 != self.input.position() {
            self.progress = (self.input.position(), self.work - tokens);
        }
        if self.work > WORK + self.progress.1.min(WORK_PER_BYTE * self.bytes_read) {
            return Err(Stop::Runaway);
        }
        self.check_size(self.passed + self.input.pending_count())
    }

    /// Stops if a list of this many tokens is too long.
    pub fn check_size(&self, tokens: usize) -> Flow {
        if tokens <= SIZE + SIZE_PER_BYTE * self.bytes_read {
            Ok(())
        } else {
            Err(Stop::Runaway)
        }
    }

    /// Raises the limits for a file that is read.
    pub fn allow_for(&mut self, bytes: usize) {
        self.bytes_read += bytes;
    }

    /// Runs `act`, which may come back here, within the limit on nesting.
    pub fn nested<T>(&mut self, act: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        if self.nesting == MAX_NESTING {
            return Err(Stop::Runaway);
        }
        self.nesting += 1;
        let result = act(self);
        self.nesting -= 1;
        result
    }

    /// Stops rewriting, which must not guess. Typesetting goes on with `guess`.
    pub fn guess<T>(&self, guess: T) -> Flow<T> {
        if self.rewriter.is_some() {
            Err(Stop::Unknowable)
        } else {
            Ok(guess)
        }
    }

    /// Puts `token` in the output, with no regard to what it means.
    #[inline]
    pub fn emit(&mut self, token: Token<'a>) {
        self.passed += 1;
        if !matches!(token.kind, TokenKind::Space) {
            self.context.follows_command = matches!(token.kind, TokenKind::Command(_));
        }
        if self.rewriter.is_some() {
            self.print(token)
        } else {
            self.tokens.push(token)
        }
    }

    pub fn open_group(&mut self, opener: Opener<'a>, span: Span) {
        self.context.open(opener, span);
        self.scope.open_group();
    }

    /// Closes the innermost group that `is_wanted`, and any within it, for `closer`. Tells whether there was one.
    pub fn close_group(
        &mut self,
        closer: Token<'a>,
        is_wanted: impl Fn(Opener<'a>) -> bool,
    ) -> bool {
        let Some(count) = self.context.distance_to(is_wanted) else {
            return false;
        };
        for outer in (0..=count).rev() {
            if outer > 0 && self.typesetter.is_some() {
                self.force_close(Some(closer));
            } else {
                self.scope.close_group();
                self.context.close();
            }
        }
        true
    }
}
