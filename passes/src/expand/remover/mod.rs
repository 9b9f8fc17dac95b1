//! The macro remover: the client of the engine that writes a document as TeX without its private macros.
//!
//! It carries out what is the author's own and can be known ahead of time, and prints the rest as it was typed. To it,
//! the commands of LaTeX and its packages are opaque.
//!
//! Whether a definition can go is known only after its last use. So the document is read in *rounds*. Each notes in a
//! [`Plan`] what turned out to need TeX, and the first round that has nothing to add gives the result. Take
//!
//! ```tex
//! \def\p{A}  \def\q{(\p)}  \renewcommand\thesection{\p\arabic{section}}  \q
//! ```
//!
//! 1. The first round takes out `\p` and `\q`. Then it meets `\thesection`, which LaTeX reads and so must stay. That
//!    names `\p`, which must then stay too. But `\p` is gone from this round's output, so the round is *stale*.
//! 2. The second round starts with `\p` in its plan, and prints its definition. It takes out `\q`, whose use becomes
//!    `(\p)`. It learns nothing new, so its output is the result.
//!
//! A plan only grows, so the rounds come to an end.

mod context;
mod environments;
mod files;
mod foreign;
mod format;
mod keep;
mod output;
mod primitives;
mod printer;
mod shape;
mod step;

use mathc_ir::{Code, Diagnostic, Diagnostics, Span, Token};
use rustc_hash::{FxHashMap, FxHashSet};

use self::context::Context;
use self::environments::Begun;
use self::files::Inlining;
use self::format::Knowledge;
use self::keep::{Plan, Private, Reason};
use self::printer::Printer;
use super::engine::{Engine, Origin, Stop};
use super::{Definition, File, Setting};

/// The choices for [`rewrite`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rewriting {
    /// The commands and environments to leave alone, without their backslash.
    pub kept: Vec<String>,
    /// Whether to put in every included file, and not only those that change.
    pub flattens: bool,
    /// Whether to take out comments.
    pub strips_comments: bool,
}

/// One round of reading a document.
struct Remover<'a> {
    engine: Engine<'a>,
    knowledge: &'static Knowledge,
    options: &'a Rewriting,
    /// The document's name without its folder and extension.
    job: &'a str,
    diagnostics: Diagnostics,
    is_done: bool,

    context: Context<'a>,
    environments: Vec<Begun<'a>>,
    /// For each file being read, what is needed to take back its printing.
    inlinings: Vec<Inlining<'a>>,
    /// The files of the author's packages that have been read.
    loaded: FxHashSet<&'a str>,
    in_preamble: bool,
    /// Whether a class or package has been loaded that may define any name.
    has_strangers: bool,

    printer: Printer,
    /// Where the last token that was printed ends in the source.
    printed_to: usize,
    /// How many tokens have been printed.
    printed: usize,
    index_entry: Option<output::IndexEntry>,

    plan: Plan,
    /// Whether this round has done something that the plan now forbids.
    is_stale: bool,
    /// How many times a macro of the author's has been looked at.
    touches: usize,
    /// The definitions that were taken out.
    private: FxHashMap<&'a str, Private>,
    /// The definitions that stay, each with whether it may take arguments.
    kept: FxHashMap<&'a str, bool>,
    /// The author's names that were looked at, or that stand in the body of another.
    needed: FxHashSet<&'a str>,
    /// The names that were passed on for TeX to look up.
    passed: FxHashSet<&'a str>,
    /// The names that have their note.
    noted: FxHashSet<&'a str>,
    declared: foreign::Declared<'a>,
    /// What the last `\expandafter` that was typed has read. It can be left to TeX only as a whole.
    rearranged: Span,
}

/// Each round needs a new kind of fact, and real documents take a handful.
const MAX_ROUNDS: usize = 40;

impl<'a> Remover<'a> {
    fn new(setting: Setting<'a>, file: File<'a>, options: &'a Rewriting, plan: Plan) -> Self {
        let knowledge = Knowledge::get(setting.host.new_lexer());
        let lexer = setting.host.lexer(file.text, 0, setting.arena);
        let mut engine = Engine::new(setting, &knowledge.format, file.text, lexer, Origin::Author);
        engine.input.gaps = Some(FxHashMap::default());
        (engine.scope.watched, engine.scope.mentioned) = (Some(Vec::new()), Some(Vec::new()));
        engine.outer_files = setting.arena.alloc([file.name]);

        let stem = std::path::Path::new(file.name).file_stem();
        Self {
            engine,
            knowledge,
            options,
            job: stem.and_then(|stem| stem.to_str()).unwrap_or(file.name),
            diagnostics: Diagnostics::default(),
            is_done: false,
            context: Context::new(),
            environments: Vec::new(),
            inlinings: Vec::new(),
            loaded: FxHashSet::default(),
            in_preamble: false,
            has_strangers: false,
            printer: Printer::new(options.strips_comments),
            printed_to: 0,
            printed: 0,
            index_entry: None,
            plan,
            is_stale: false,
            touches: 0,
            private: FxHashMap::default(),
            kept: FxHashMap::default(),
            needed: FxHashSet::default(),
            passed: FxHashSet::default(),
            noted: FxHashSet::default(),
            declared: foreign::Declared::default(),
            rearranged: Span::default(),
        }
    }

    /// Reads the document. Tells whether an expansion ran away.
    fn run(&mut self) -> bool {
        while !self.is_done {
            let Some(token) = self.engine.next() else {
                self.is_done = !self.close_file();
                continue;
            };

            let mut outcome = self.step(token);
            self.count_touches();
            self.diagnostics.extend(self.engine.faults.drain(..));
            if outcome.is_err() {
                outcome = self.engine.charge_fault().and(outcome);
            }
            match outcome {
                Ok(()) => {}
                Err(Stop::Fault(fault)) if !self.may_not_run() => self.diagnostics.push(*fault),
                Err(Stop::Fault(_) | Stop::Unknowable) => self.give_up(token),
                Err(Stop::Runaway) => {
                    self.report_runaway(token);
                    return true;
                }
            }
        }
        self.diagnostics
            .extend(self.engine.open_conditional_warning());
        false
    }

    fn report_runaway(&mut self, token: Token<'a>) {
        let name = self
            .engine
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
    }

    /// Takes from the engine the names that it has looked up, and gives the number of touches so far.
    fn count_touches(&mut self) -> usize {
        let scope = &mut self.engine.scope;
        self.needed
            .extend(scope.mentioned.iter_mut().flat_map(|names| names.drain(..)));

        let mut looked_up = scope.watched.take().unwrap_or_default();
        for name in looked_up.drain(..) {
            if scope.is_assigned(name) && !self.kept.contains_key(name) {
                self.touches += 1;
                self.needed.insert(name);
            }
        }
        scope.watched = Some(looked_up);
        self.touches
    }
}

/// A document without its private macros, and where those were defined.
pub fn rewrite<'a>(
    setting: Setting<'a>,
    file: File<'a>,
    options: &'a Rewriting,
    diagnostics: &mut Diagnostics,
) -> (String, Vec<Definition>) {
    let mut plan = Plan::default();
    for name in &options.kept {
        plan.keep(
            &format!("\\{}", name.trim_start_matches('\\')),
            Reason::Asked,
        );
    }

    for round in 0..MAX_ROUNDS {
        let mut remover = Remover::new(setting, file, options, plan.clone());
        let ran_away = remover.run();
        remover.keep_hooks();

        // A stale round may run away where TeX would not, but each such round is slow.
        if !remover.is_stale || (ran_away && round > 2) {
            let trail = remover.engine.trail;
            diagnostics.extend(
                remover
                    .diagnostics
                    .into_iter()
                    .map(|diagnostic| trail.trace(diagnostic)),
            );
            return (remover.printer.text, trail.definitions);
        }
        // After carrying out what it should have left, a round has lost its way, and may blame sound macros.
        if remover.plan.commands.len() > plan.commands.len() {
            plan.commands = remover.plan.commands;
        } else {
            plan = remover.plan;
        }
    }

    let error = Diagnostic::error(
        Code::Limit,
        Span::default(),
        "the macros of this document depend on TeX in too many ways",
    );
    diagnostics.push(error.note("name the definitions that must stay with `--keep`"));
    (String::new(), Vec::new())
}
