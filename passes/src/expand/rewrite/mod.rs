//! Rewriting a document as TeX without its private macros.
//!
//! Whether a definition can go is known only after its last use. So the document is expanded in
//! rounds. Each notes in a [`Plan`] what turned out to need TeX, and the first round that has
//! nothing to add gives the result.

mod files;
mod keep;
mod output;
mod printer;
mod step;

use mathc_ir::{Code, Diagnostic, Diagnostics, Span};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::files::Inlining;
use self::keep::{Plan, Private, Reason};
use self::printer::Printer;
use super::context::Mode;
use super::engine::Expander;
use super::scope::Meaning;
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

/// What a round of rewriting knows.
pub(super) struct Rewriter<'a> {
    options: &'a Rewriting,
    /// The document's name, and that without its folder and extension.
    pub name: &'a str,
    job: &'a str,
    printer: Printer,
    /// Where the last token that was printed ends in the source.
    printed_to: usize,
    plan: Plan,
    /// Whether this round has done something that the plan now forbids.
    is_stale: bool,
    /// How many times a macro of the user's has been looked at.
    touches: usize,
    /// The definitions that were taken out.
    private: FxHashMap<&'a str, Private>,
    /// The user's names that were looked at, or that stand in the body of another.
    needed: FxHashSet<&'a str>,
    /// The names that were passed on for TeX to look up.
    passed: FxHashSet<&'a str>,
    /// The kept names that have their note.
    noted: FxHashSet<&'a str>,
    theorems: FxHashSet<&'a str>,
    verbatim_environments: FxHashSet<&'a str>,
    in_preamble: bool,
    /// Whether a class or package has been loaded that may define any name.
    has_strangers: bool,
    /// What the last `\expandafter` that was typed has read. It can be left to TeX only as a whole.
    rearranged: Span,
    /// For the entry of an index being printed: where it starts, how many groups are open, and how many calls came before it.
    index: Option<(usize, usize, usize)>,
}

impl<'a> Rewriter<'a> {
    fn new(options: &'a Rewriting, name: &'a str, plan: Plan) -> Self {
        Self {
            options,
            name,
            job: std::path::Path::new(name)
                .file_stem()
                .and_then(|stem| stem.to_str())
                .unwrap_or_default(),
            printer: Printer::new(options.strips_comments),
            printed_to: 0,
            plan,
            is_stale: false,
            touches: 0,
            private: FxHashMap::default(),
            needed: FxHashSet::default(),
            passed: FxHashSet::default(),
            noted: FxHashSet::default(),
            theorems: FxHashSet::default(),
            verbatim_environments: FxHashSet::default(),
            in_preamble: false,
            has_strangers: false,
            rearranged: Span::default(),
            index: None,
        }
    }

    /// Notes that `name` stands in text that is skipped.
    pub fn note_mention(&mut self, name: &'a str) {
        self.needed.insert(name);
    }

    /// Notes that `name` was looked up.
    pub fn note_reading(&mut self, name: &'a str, is_users: bool, meaning: Meaning<'a>) {
        if is_users && !matches!(meaning, Meaning::Kept(_)) {
            self.touches += 1;
            self.needed.insert(name);
        }
    }
}

/// Each round needs a new kind of fact, and real documents take a handful.
const MAX_ROUNDS: usize = 40;

/// A document without its private macros, and where those were defined.
pub fn rewrite<'a>(
    setting: Setting<'a>,
    File { name, text, .. }: File<'a>,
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
        let mut expander = Expander::new(setting, text, setting.host.lexer(text, 0), Mode::Text);
        expander.input.gaps = Some(FxHashMap::default());
        expander.rewriter = Some(Box::new(Rewriter::new(options, name, plan.clone())));
        expander.run();
        expander.keep_hooks();
        let Some(rewriter) = expander.rewriter else {
            break;
        };
        let ran_away = expander
            .diagnostics
            .as_slice()
            .iter()
            .any(|found| found.code == Code::RunawayExpansion);
        // A stale round may run away where TeX would not, but each such round is slow.
        if !rewriter.is_stale || (ran_away && round > 2) {
            diagnostics.extend(
                expander
                    .diagnostics
                    .into_iter()
                    .map(|diagnostic| expander.trail.trace(diagnostic)),
            );
            return (rewriter.printer.text, expander.trail.definitions);
        }
        // After carrying out what it should have left, a round has lost its way, and may blame sound macros.
        if rewriter.plan.places.len() > plan.places.len() {
            plan.places = rewriter.plan.places;
        } else {
            plan = rewriter.plan;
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
