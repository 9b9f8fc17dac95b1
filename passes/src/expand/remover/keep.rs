//! Which definitions must stay, and why.

use std::collections::{HashMap, HashSet};

use mathc_ir::command::{self, Command};
use mathc_ir::{Code, Diagnostic, Site, Token, TokenKind};

use super::Remover;
use super::format::grammar_command;
use super::shape::Argument;
use crate::expand::engine::tokens::{command as named, name_of};
use crate::expand::engine::{
    Action, Assignments, Branch, Conditional, Meaning, Novelty, Opacity, specifiers,
};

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
    /// Where commands were typed that have nothing to do with the author's macros.
    pub commands: HashSet<(Site, usize)>,
}

impl Plan {
    /// Tells whether that is news.
    pub fn keep(&mut self, name: &str, reason: Reason) -> bool {
        !self.names.contains_key(name) && self.names.insert(name.to_owned(), reason).is_none()
    }

    pub fn reason(&self, name: &str) -> Option<&Reason> {
        let by_prefix = || {
            self.prefixes
                .iter()
                .find(|(prefix, _)| name.starts_with(prefix))
                .map(|(_, reason)| reason)
        };
        self.names.get(name).or_else(by_prefix)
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

/// Whether `name` is one that macros use for a moment, and that nothing reads later.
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

/// Whether only the author's own text uses the grammar's command `name`, so that a new meaning can be written out.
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

impl<'a> Remover<'a> {
    pub fn keep(&mut self, name: &str, reason: Reason) {
        let was_taken_out = self.private.contains_key(name) || self.engine.scope.is_inherited(name);
        self.is_stale |= self.plan.keep(name, reason) && was_taken_out;
    }

    /// Keeps every definition that `tokens` name, for the sake of `user`.
    pub fn keep_named(&mut self, tokens: &[Token<'a>], user: &str) {
        let reason = || Reason::NamedBy(user.to_owned());
        for (index, token) in tokens.iter().enumerate() {
            let Some(name) = name_of(token) else {
                continue;
            };
            let spelled_after = |skipped: usize| -> String {
                let letter = |token: &Token<'_>| match token.kind.usual() {
                    TokenKind::Character(letter) => Some(letter),
                    _ => None,
                };
                ['\\']
                    .into_iter()
                    .chain(tokens[index..].iter().skip(skipped).map_while(letter))
                    .collect()
            };
            match name {
                r"\begin" => self.keep(&spelled_after(2), reason()),
                r"\csname" => self.keep_prefixed(spelled_after(1), reason()),
                r"\@nameuse" => self.keep_prefixed(spelled_after(2), reason()),
                _ => self.keep(name, reason()),
            }
        }
    }

    /// Keeps every definition whose name starts with `prefix`.
    fn keep_prefixed(&mut self, prefix: String, reason: Reason) {
        if prefix.len() > 1 && self.plan.prefixes.iter().all(|(known, _)| *known != prefix) {
            self.is_stale |= self.private.keys().any(|name| name.starts_with(&prefix));
            self.plan.prefixes.push((prefix, reason));
        }
    }

    /// Keeps the macros within `address`, the argument of `\url` or `\href` at `token`.
    pub fn keep_named_in_address(&mut self, token: Token<'a>, address: &'a str) {
        for (start, _) in address.match_indices('\\') {
            let length = address[start + 1..]
                .bytes()
                .take_while(u8::is_ascii_alphabetic)
                .count();
            let name = &address[start..=start + length];
            self.engine.scope.meaning(name);
            self.keep_named(&[named(token, name)], "an address");
        }
    }

    /// Whether TeX may pass over what is at hand, or carry it out at another time.
    pub fn may_not_run(&self) -> bool {
        const MAX_SEARCHED: usize = 100;
        self.context.level.within >= Some(Argument::Unknown)
            || self
                .inlinings
                .last()
                .is_some_and(|inlining| inlining.stays_apart)
            || self
                .engine
                .conditionals
                .iter()
                .rev()
                .take(MAX_SEARCHED)
                .any(|open| open.branch == Branch::Unknown)
    }

    /// Whether LaTeX looks `name` up by itself, whoever has defined it.
    fn is_hook(&self, name: &str) -> bool {
        let is_counter = |counter: &str| {
            self.declared.counters.contains(counter)
                || self
                    .knowledge
                    .library
                    .meaning(&[r"\c@", counter].concat())
                    .is_some()
        };
        let is_active_character = !name.starts_with('\\');
        is_active_character
            || self.knowledge.is_setting(name)
            || name.ends_with("autorefname")
            || [r"\the", r"\theH", r"\label"]
                .iter()
                .any(|start| name.strip_prefix(start).is_some_and(is_counter))
            || [r"\c@", r"\p@", r"\l@", r"\ps@"]
                .iter()
                .any(|start| name.starts_with(start))
    }

    fn is_read_by_packages(&self, name: &'a str, novelty: Novelty) -> bool {
        let is_built_in = self.knowledge.format.meaning(name).is_some()
            || name
                .strip_prefix('\\')
                .and_then(command::Environment::named)
                .is_some();
        match novelty {
            _ if self.is_hook(name) => true,
            _ if self.engine.scope.is_assigned(name) => false,
            Novelty::New => false,
            Novelty::Renewed => !is_leaf(name),
            Novelty::Provided => is_built_in || self.knowledge.is_standard(name),
            Novelty::Any if grammar_command(name).is_some() => !is_leaf(name),
            Novelty::Any => is_built_in || self.knowledge.is_called_by_latex(name),
        }
    }

    fn reason_to_stay(&mut self, definition: &Assignments<'a>) -> Option<Reason> {
        if let Some(reason) = definition
            .all()
            .find_map(|(name, _)| self.plan.reason(name))
        {
            return Some(reason.clone());
        }
        let name = definition.name;
        let is_used_earlier = self.passed.contains(name) && !self.knowledge.is_standard(name);
        let may_exist =
            definition.novelty == Novelty::Provided && self.has_strangers && !self.is_private(name);

        match definition.meaning {
            // It is a copy of a definition that stays, or an `\edef` that only TeX can expand.
            Meaning::Opaque(other, Opacity::Defined) if other == name || !is_scratch(name) => {
                Some(Reason::State)
            }
            _ if is_scratch(name) => None,
            // It copies a value of LaTeX's, such as `\@title`, as that is now.
            Meaning::Opaque(other, _)
                if other.contains('@') && self.knowledge.is_setting(other) =>
            {
                Some(Reason::State)
            }
            _ if self.is_read_by_packages(name, definition.novelty) => Some(Reason::ReadByPackages),
            _ if self.may_not_run() || may_exist => Some(Reason::Uncertain),
            _ => is_used_earlier.then_some(Reason::UsedEarlier),
        }
    }

    /// Makes a `definition` and takes it out, or else prints its `record`.
    pub fn define(&mut self, definition: &Assignments<'a>, record: &[Token<'a>]) {
        self.count_touches();
        match self.reason_to_stay(definition) {
            Some(reason) => self.print_definition(definition, record, &reason),
            None => {
                self.take_out(definition, record);
                // Looking whether the name is taken is no use of it.
                let watched = self.engine.scope.watched.take();
                self.engine.define(record[0], definition);
                self.engine.scope.watched = watched;
            }
        }
    }

    fn print_definition(
        &mut self,
        definition: &Assignments<'a>,
        record: &[Token<'a>],
        reason: &Reason,
    ) {
        for (name, meaning) in definition.all() {
            self.keep(name, reason.clone());
            let takes_arguments = !matches!(meaning, Meaning::Macro(kept) if kept.parameters.is_empty())
                && !self.is_plain_edef(meaning, record);
            let is_conditional = matches!(meaning.action(), Some(Action::If(_)))
                || matches!(meaning, Meaning::Opaque(_, Opacity::Conditional));
            self.kept.insert(name, takes_arguments);
            let opacity = if is_conditional {
                Opacity::Conditional
            } else {
                Opacity::Defined
            };
            self.engine
                .scope
                .define(name, Meaning::Opaque(name, opacity), true);
        }
        let name = definition.name;
        self.keep_named(record, &format!("`{name}`"));
        self.print_as_typed(record);

        if let Meaning::Macro(kept) = definition.meaning {
            let inner = kept
                .body
                .iter()
                .filter_map(name_of)
                .find_map(|name| self.verbatim_kind(name.strip_prefix('\\')?));
            if let (Some(kind), Some(environment)) = (inner, name.strip_prefix('\\')) {
                self.declared
                    .verbatim_environments
                    .insert(environment, kind);
            }
            if kept.traits.has_specification
                && specifiers(kept.parameters)
                    .flatten()
                    .next()
                    .is_some_and(|first| first.letter == 'v')
            {
                self.declared.verbatim_commands.insert(name);
            }
        }

        if let Some(why) = reason.describe()
            && self.noted.insert(name)
        {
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
    }

    /// Whether `meaning` is that of an `\edef` without parameters that only TeX can expand.
    fn is_plain_edef(&self, meaning: Meaning<'a>, record: &[Token<'a>]) -> bool {
        let mut head = record
            .iter()
            .take_while(|token| token.kind != TokenKind::BeginGroup);
        matches!(meaning, Meaning::Opaque(_, Opacity::Defined))
            && record
                .last()
                .is_some_and(|last| last.kind == TokenKind::EndGroup)
            && head.all(|token| token.kind != TokenKind::Hash)
    }

    fn take_out(&mut self, definition: &Assignments<'a>, record: &[Token<'a>]) {
        let is_typed = record[0].span.is_typed();
        self.printer.state.after_statement |= is_typed;
        self.touches += 1;

        let may_replace = definition.novelty == Novelty::Any && definition.companions.is_empty();
        for (name, meaning) in definition.all() {
            let is_alias = meaning.is_undefined_or_relax()
                || (matches!(meaning, Meaning::Opaque(..)) && self.knowledge.is_standard(name));
            self.private
                .entry(name)
                .or_insert(Private {
                    may_replace,
                    is_typed,
                    is_alias,
                })
                .is_alias = is_alias;
        }

        if is_typed {
            for name in record
                .iter()
                .filter_map(name_of)
                .filter(|&name| name != definition.name)
            {
                if self
                    .private
                    .get(name)
                    .is_none_or(|private| private.is_typed)
                {
                    self.needed.insert(name);
                }
            }
        }
    }

    /// Keeps the `\def`s that the document itself never uses, where their names suggest that a package does.
    pub fn keep_hooks(&mut self) {
        let looks_internal = |name: &str| {
            (name.contains('@') && !is_scratch(name))
                || name.starts_with(r"\the")
                || ["name", "mark", "font", "style", "hook"]
                    .iter()
                    .any(|end| name.ends_with(end))
        };
        let unused = self
            .private
            .iter()
            .filter(|(name, private)| private.may_replace && !self.needed.contains(*name));
        let hooks: Vec<_> = unused
            .map(|(&name, _)| name)
            .filter(|name| looks_internal(name))
            .collect();
        for name in hooks {
            self.keep(name, Reason::ReadByPackages);
        }
    }

    /// Notes that what `token` started cannot be done ahead of time.
    pub fn give_up(&mut self, token: Token<'a>) {
        match name_of(&token) {
            Some(name) if self.is_private(name) => self.keep(name, Reason::State),
            _ => self.blame(token),
        }
        if let Some(Action::If(_)) = self.engine.meaning_of(token).action() {
            self.open_unknown_conditional(token);
        }
    }

    pub fn open_unknown_conditional(&mut self, token: Token<'a>) {
        self.engine.conditionals.push(Conditional {
            branch: Branch::Unknown,
            span: token.span,
        });
    }

    /// Leaves to TeX the macro whose body holds `token`, or else what was typed for it.
    pub fn blame(&mut self, token: Token<'a>) {
        let trail = &self.engine.trail;
        match trail.own_call(token.span) {
            Some(call) => self.keep(call.name, Reason::State),
            None => {
                let root = trail.root(token.span);
                let is_rearranged = self.rearranged.range().contains(&root.start());
                let (site, span) = trail.place(if is_rearranged { self.rearranged } else { root });
                self.is_stale |= self.plan.commands.insert((site, span.start()));
            }
        }

        if !self.is_stale {
            let error = Diagnostic::error(
                Code::Unsupported,
                token.span,
                format!("`{}` can be neither expanded nor kept here", token.kind),
            );
            self.diagnostics
                .push(error.note("name the macros that it uses with `--keep`"));
        }
    }

    /// Whether the author has defined `name`, and the definition is gone.
    pub fn is_private(&self, name: &str) -> bool {
        (self.private.contains_key(name) && self.engine.scope.is_assigned(name))
            || self.engine.scope.is_inherited(name)
    }
}
