//! Which definitions must stay, and why.

use std::collections::{HashMap, HashSet};

use mathc_ir::command::{self, Command};
use mathc_ir::{Code, Diagnostic, Site, Token, TokenKind};

use crate::expand::builtin;
use crate::expand::conditional::Branch;
use crate::expand::define::Statement;
use crate::expand::engine::Expander;
use crate::expand::environment::is_verbatim;
use crate::expand::latex::Novelty;
use crate::expand::scope::Meaning;
use crate::expand::shape::{self, Argument};

#[derive(Clone, PartialEq)]
pub(super) enum Reason {
    Asked,
    State,
    Uncertain,
    ReadByPackages,
    UsedEarlier,
    /// Something that stays has its name, rather than its use.
    NamedBy(String),
    Verbatim,
}

impl Reason {
    fn describe(&self) -> Option<String> {
        Some(match self {
            Self::Asked => return None,
            Self::State => "what it does depends on TeX's state".into(),
            Self::Uncertain => "only TeX can tell whether, or when, it is defined".into(),
            Self::ReadByPackages => "LaTeX or a package may read it".into(),
            Self::UsedEarlier => "it is used before it is defined".into(),
            Self::NamedBy(user) => format!("{user} needs it"),
            Self::Verbatim => "it reads its body verbatim".into(),
        })
    }
}

/// What earlier rounds found must be left to TeX.
#[derive(Clone, Default)]
pub(super) struct Plan {
    names: HashMap<String, Reason>,
    /// The starts of names that something builds with `\csname`.
    prefixes: Vec<(String, Reason)>,
    /// Commands that were typed, and that have nothing to do with the user's macros.
    pub places: HashSet<(Site, usize)>,
}

impl Plan {
    /// Tells whether that is news.
    pub fn keep(&mut self, name: &str, reason: Reason) -> bool {
        !self.names.contains_key(name) && self.names.insert(name.to_owned(), reason).is_none()
    }

    pub fn reason(&self, name: &str) -> Option<&Reason> {
        self.names.get(name).or_else(|| {
            self.prefixes
                .iter()
                .find(|(prefix, _)| name.starts_with(prefix))
                .map(|(_, reason)| reason)
        })
    }
}

/// A definition that was taken out.
#[derive(Clone, Copy)]
pub(super) struct Private {
    /// Whether it may have replaced a definition of LaTeX's.
    may_replace: bool,
    is_typed: bool,
    /// Whether it sets a standard command aside, perhaps for a package to define it anew.
    pub is_alias: bool,
}

/// Names that LaTeX and its classes read, or build other commands from.
const HOOKS: &[&str] = &[
    r"\arraystretch",
    r"\baselinestretch",
    r"\topfraction",
    r"\bottomfraction",
    r"\textfraction",
    r"\floatpagefraction",
    r"\familydefault",
    r"\rmdefault",
    r"\sfdefault",
    r"\ttdefault",
    r"\makelabel",
    r"\footnoterule",
    r"\headrulewidth",
    r"\footrulewidth",
    r"\proof",
    r"\endproof",
    r"\abstract",
    r"\endabstract",
    r"\thebibliography",
    r"\newblock",
    r"\natexlab",
    r"\urlprefix",
    r"\UrlFont",
    r"\UrlBreaks",
    r"\contentsname",
    r"\abstractname",
    r"\refname",
    r"\bibname",
    r"\proofname",
    r"\figurename",
    r"\tablename",
    r"\chaptername",
    r"\appendixname",
    r"\indexname",
    r"\partname",
    r"\@currentlabel",
    r"\@title",
    r"\@author",
    r"\@date",
    r"\@thefnmark",
    r"\@makefnmark",
    r"\objectstyle",
    r"\labelstyle",
    r"\not",
    r"\rightarrow",
    r"\leftarrow",
    r"\Rightarrow",
    r"\Leftarrow",
    r"\longrightarrow",
    r"\cdot",
    r"\cdots",
    r"\ldots",
    r"\mathrm",
    r"\operatorname",
    r"\left",
    r"\right",
    r"\{",
    r"\}",
    r"\dagger",
];

/// The counters of the standard classes, whose `\the…` LaTeX reads.
const COUNTERS: &[&str] = &[
    "page",
    "part",
    "chapter",
    "section",
    "subsection",
    "subsubsection",
    "paragraph",
    "subparagraph",
    "equation",
    "figure",
    "table",
    "footnote",
    "enumi",
    "enumii",
    "enumiii",
    "enumiv",
];

fn is_scratch(name: &str) -> bool {
    [
        r"\@temp",
        r"\reserved@",
        r"\@let@token",
        r"\next",
        r"\@next",
    ]
    .iter()
    .any(|start| name.starts_with(start))
}

/// Whether only the author's own text uses the standard command `name`, so that a new meaning can be written out.
fn is_leaf(name: &str) -> bool {
    use command::Meaning::*;
    match (Command::in_math(name), Command::in_text(name)) {
        (
            _,
            Some(Command {
                meaning: Symbol(_) | TextAccent(_),
                ..
            }),
        ) => true,
        (Some(command), None) => !matches!(
            command.meaning,
            NewRow | Tag | NoTag | Style(_) | FontSwitch(_) | HorizontalRule { .. }
        ),
        _ => false,
    }
}

impl<'a> Expander<'a> {
    pub(super) fn keep(&mut self, name: &str, reason: Reason) {
        let Some(rewriter) = &mut self.rewriter else {
            return;
        };
        let was_taken_out = rewriter.private.contains_key(name) || self.macros.contains(name);
        rewriter.is_stale |= rewriter.plan.keep(name, reason) && was_taken_out;
    }

    pub fn keep_environment(&mut self, name: &str) {
        self.keep(&format!("\\{name}"), Reason::Verbatim);
    }

    /// Keeps every definition that `tokens` name, for the sake of `user`.
    pub fn keep_named(&mut self, tokens: &[Token<'a>], user: &str) {
        let reason = || Reason::NamedBy(user.to_owned());
        for (index, token) in tokens.iter().enumerate() {
            let TokenKind::Command(name) = token.kind else {
                continue;
            };
            let letters = |skipped: usize| -> String {
                let letter = |token: &Token<'_>| {
                    if let TokenKind::Character(letter) = token.kind {
                        Some(letter)
                    } else {
                        None
                    }
                };
                ['\\']
                    .into_iter()
                    .chain(tokens[index..].iter().skip(skipped).map_while(letter))
                    .collect()
            };
            match name {
                r"\begin" => self.keep(&letters(2), reason()),
                r"\csname" | r"\@nameuse"
                    if let (Some(rewriter), prefix) = (
                        &mut self.rewriter,
                        letters(if name == r"\csname" { 1 } else { 2 }),
                    ) =>
                {
                    if prefix.len() > 1
                        && rewriter
                            .plan
                            .prefixes
                            .iter()
                            .all(|(known, _)| *known != prefix)
                    {
                        rewriter.is_stale |= rewriter
                            .private
                            .keys()
                            .any(|name| name.starts_with(&prefix));
                        rewriter.plan.prefixes.push((prefix, reason()));
                    }
                }
                _ => self.keep(name, reason()),
            }
        }
    }

    /// Prints `tokens` as they are, if the output is TeX.
    pub fn keep_as_typed(&mut self, tokens: &[Token<'a>]) {
        if self.rewriter.is_some() {
            tokens.iter().for_each(|&token| self.emit(token));
            self.context.level.shape = shape::Shape::NONE;
        }
    }

    /// Whether TeX may pass over what is at hand, or carry it out at another time.
    pub fn may_not_run(&self) -> bool {
        self.rewriter.is_some()
            && (self.context.level.within >= Some(Argument::Unknown)
                || self
                    .included
                    .last()
                    .is_some_and(|included| included.stays_apart)
                || self
                    .conditionals
                    .iter()
                    .rev()
                    .take(100)
                    .any(|&(branch, _)| branch == Branch::Unknown))
    }

    fn is_read_by_packages(&mut self, name: &'a str, novelty: Novelty) -> bool {
        let is_counter = |counter: &str| {
            COUNTERS.contains(&counter)
                || self
                    .rewriter
                    .as_ref()
                    .is_some_and(|rewriter| rewriter.theorems.contains(counter))
        };
        let is_hook = HOOKS.contains(&name)
            || !name.starts_with('\\')
            || name.ends_with("autorefname")
            || [r"\the", r"\theH", r"\label"]
                .iter()
                .any(|start| name.strip_prefix(start).is_some_and(is_counter))
            || [r"\c@", r"\p@", r"\l@", r"\ps@", r"\labelitem"]
                .iter()
                .any(|start| name.starts_with(start));
        let is_standard = shape::is_standard(name)
            || builtin::named(name, builtin::Purpose::Rewriting).is_some()
            || command::Environment::named(&name[1..]).is_some();
        match novelty {
            _ if is_hook => true,
            _ if self.scope.is_assigned(name) || self.macros.contains(name) => false,
            Novelty::New => false,
            Novelty::Renewed => !is_leaf(name),
            Novelty::Provided => is_standard,
            Novelty::Any => is_standard && !is_leaf(name),
        }
    }

    fn reason_to_stay(&mut self, statement: &Statement<'a>) -> Option<Reason> {
        let rewriter = self.rewriter.as_ref()?;
        let (name, meaning) = statement.assignments[0];
        if let Some(reason) = statement
            .assignments
            .iter()
            .find_map(|(name, _)| rewriter.plan.reason(name))
        {
            return Some(reason.clone());
        }
        let is_used_earlier = rewriter.passed.contains(name) && !shape::is_standard(name);
        let may_exist = statement.novelty == Novelty::Provided
            && rewriter.has_strangers
            && !self.is_private(name);
        match meaning {
            Meaning::Kept(_) => Some(Reason::State),
            _ if is_scratch(name) => None,
            Meaning::Alias(TokenKind::Command(other))
                if matches!(self.scope.get(other), Some(Meaning::Kept(_))) =>
            {
                Some(Reason::State)
            }
            _ if self.is_read_by_packages(name, statement.novelty) => Some(Reason::ReadByPackages),
            _ if self.may_not_run() || may_exist => Some(Reason::Uncertain),
            _ => is_used_earlier.then_some(Reason::UsedEarlier),
        }
    }

    /// Prints the definition `record` if it must stay, and tells whether it does.
    pub fn stays(&mut self, statement: &Statement<'a>, record: &[Token<'a>]) -> bool {
        let (name, meaning) = statement.assignments[0];
        let Some(reason) = self.reason_to_stay(statement) else {
            self.take_out(statement, record);
            return false;
        };
        for &(name, meaning) in &statement.assignments {
            self.keep(name, reason.clone());
            let count = match meaning {
                Meaning::Macro(kept) => u8::from(!kept.parameters.is_empty()),
                Meaning::Kept(count) => count,
                _ => 1,
            };
            self.scope.assign(name, Meaning::Kept(count), true);
        }
        self.keep_named(record, &format!("`{name}`"));
        self.keep_as_typed(record);
        let opens_verbatim = |token: &Token<'_>| matches!(token.kind, TokenKind::Command(name) if is_verbatim(&name[1..]));
        let Some(rewriter) = &mut self.rewriter else {
            return true;
        };
        if matches!(meaning, Meaning::Macro(kept) if kept.body.iter().any(opens_verbatim)) {
            rewriter.verbatim_environments.insert(&name[1..]);
        }
        if let Some(why) = reason.describe().filter(|_| rewriter.noted.insert(name)) {
            let span = record
                .iter()
                .find(|token| token.kind == TokenKind::Command(name))
                .unwrap_or(&record[0])
                .span;
            self.diagnostics.push(Diagnostic::remark(
                Code::KeptDefinition,
                span,
                format!("`{name}` keeps its definition: {why}"),
            ));
        }
        true
    }

    fn take_out(&mut self, statement: &Statement<'a>, record: &[Token<'a>]) {
        let Some(rewriter) = &mut self.rewriter else {
            return;
        };
        let is_typed = record[0].span.is_typed();
        rewriter.printer.state.after_statement |= is_typed;
        rewriter.touches += 1;
        for &(name, meaning) in &statement.assignments {
            let is_alias = matches!(meaning, Meaning::Alias(TokenKind::Command(other)) if other == r"\relax" || other.ends_with("undefined") || shape::is_standard(name));
            let may_replace = statement.novelty == Novelty::Any && statement.assignments.len() == 1;
            let first = rewriter.private.entry(name).or_insert(Private {
                may_replace,
                is_typed,
                is_alias,
            });
            first.is_alias = is_alias;
        }
        let names = record.iter().filter_map(|token| {
            if let TokenKind::Command(name) = token.kind {
                Some(name)
            } else {
                None
            }
        });
        let is_mention = |name: &&str| *name != statement.assignments[0].0 && is_typed;
        let mentioned: Vec<_> = names
            .filter(is_mention)
            .filter(|name| {
                rewriter
                    .private
                    .get(name)
                    .is_none_or(|private| private.is_typed)
            })
            .collect();
        rewriter.needed.extend(mentioned);
    }

    /// Keeps the `\def`s that the document itself never uses, where their names suggest that a package does.
    pub(super) fn keep_hooks(&mut self) {
        let Some(rewriter) = &self.rewriter else {
            return;
        };
        let looks_internal = |name: &str| {
            (name.contains('@') && !is_scratch(name))
                || name.starts_with(r"\the")
                || ["name", "mark", "font", "style", "hook"]
                    .iter()
                    .any(|end| name.ends_with(end))
        };
        let unused = rewriter
            .private
            .iter()
            .filter(|(name, private)| private.may_replace && !rewriter.needed.contains(*name));
        let hooks: Vec<_> = unused
            .map(|(&name, _)| name)
            .filter(|name| looks_internal(name))
            .collect();
        hooks
            .into_iter()
            .for_each(|name| self.keep(name, Reason::ReadByPackages));
    }

    /// Notes that what `token` started cannot be done ahead of time.
    pub fn give_up(&mut self, token: Token<'a>) {
        match token.kind {
            TokenKind::Command(name) if self.is_private(name) => self.keep(name, Reason::State),
            _ => self.blame(token),
        }
        if let Meaning::Builtin(_, builtin::Builtin::If(_)) = self.meaning_of(token) {
            self.conditionals.push((Branch::Unknown, token.span));
        }
    }

    /// Leaves to TeX the macro whose body holds `token`, or else what was typed for it.
    pub(super) fn blame(&mut self, token: Token<'a>) {
        let maker = self.trail.own_call(token.span);
        let root = self.trail.root(token.span);
        let rearranged = self
            .rewriter
            .as_ref()
            .map(|rewriter| rewriter.rearranged)
            .filter(|span| span.range().contains(&root.start()));
        let (site, span) = self.trail.place(rearranged.unwrap_or(root));
        match (maker, &mut self.rewriter) {
            (Some(call), _) => self.keep(call.name, Reason::State),
            (None, Some(rewriter)) => {
                rewriter.is_stale |= rewriter.plan.places.insert((site, span.start()))
            }
            (None, None) => {}
        }
        if self
            .rewriter
            .as_ref()
            .is_some_and(|rewriter| !rewriter.is_stale)
        {
            let error = Diagnostic::error(
                Code::Unsupported,
                token.span,
                format!("`{}` can be neither expanded nor kept here", token.kind),
            );
            self.diagnostics
                .push(error.note("name the macros that it uses with `--keep`"));
        }
    }

    /// Whether the user has defined `name`, and the definition is gone.
    pub(super) fn is_private(&self, name: &str) -> bool {
        self.rewriter.as_ref().is_some_and(|rewriter| {
            rewriter.private.contains_key(name) && self.scope.is_assigned(name)
        }) || self.macros.contains(name)
    }
}
