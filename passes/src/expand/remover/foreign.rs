//! The commands that only TeX knows. They are passed on, and what they declare is noted.

use super::Remover;
use super::context::TextOrMath;
use super::environments::VerbatimKind;
use super::keep::Reason;
use crate::expand::engine::tokens::{command, name_of};
use crate::expand::engine::{Meaning, Opacity, Outcome, Stop};
use mathc_ir::{Code, Diagnostic, Token, TokenKind, spell, verbatim};
use rustc_hash::{FxHashMap, FxHashSet};

/// What the document has declared with commands that stay in it.
#[derive(Default)]
pub(super) struct Declared<'a> {
    /// Counters and theorems.
    pub counters: FxHashSet<&'a str>,
    /// Toggles, booleans and count registers, which tests may ask after.
    switches: FxHashSet<&'a str>,
    pub verbatim_environments: FxHashMap<&'a str, VerbatimKind>,
    pub verbatim_commands: FxHashSet<&'a str>,
    /// The characters that stand for `\verb` with themselves as delimiters.
    short_verbs: FxHashSet<char>,
}

impl<'a> Remover<'a> {
    /// Passes on a command that only TeX knows, and notes what it declares.
    pub fn foreign(&mut self, token: Token<'a>, name: &'a str, meaning: Meaning<'a>) -> Outcome {
        if let Some(done) = self.as_environment(token, name) {
            return done;
        }
        if name == r"\loop" || self.engine.opens_opaque_conditional(meaning) {
            if !token.span.is_typed() {
                return Err(Stop::Unknowable);
            }
            self.open_unknown_conditional(token);
        }

        match name {
            r"\bgroup" | r"\egroup" => {
                let token = command(token, name);
                if name == r"\bgroup" {
                    self.begin_group(token)
                } else {
                    self.end_group(token)
                }
                return Ok(());
            }
            r"\ProvidesPackage" | r"\NeedsTeXFormat" if !self.inlinings.is_empty() => {
                self.engine.argument(token)?;
                return self.engine.optional(token).map(drop);
            }
            r"\includegraphics" | r"\lstinputlisting" | r"\verbatiminput"
                if !self.engine.folder().is_empty() =>
            {
                return self.imported_path(token);
            }
            r"\bibliography" => return self.bibliography(token),
            r"\documentclass" => self.document_class(token)?,
            _ => self.note_declaration(token, name)?,
        }
        if !matches!(meaning, Meaning::Opaque(_, Opacity::Constant)) {
            self.note_undecided_test(token, name);
        }
        self.passed.insert(name);
        self.pass_with_argument(token);
        Ok(())
    }

    fn note_declaration(&mut self, token: Token<'a>, name: &str) -> Outcome {
        match name {
            r"\newtheorem" | r"\newcounter" | r"\declaretheorem" => {
                let counter = self.first_argument(token)?;
                self.declared.counters.insert(counter);
            }
            r"\newtoggle" | r"\providetoggle" | r"\newbool" | r"\providebool" | r"\newboolean"
            | r"\provideboolean" | r"\newcount" => {
                let switch = self.first_argument(token)?;
                self.declared.switches.insert(switch);
            }
            r"\lstnewenvironment" | r"\DefineVerbatimEnvironment" | r"\excludecomment" => {
                let kind = if name == r"\excludecomment" {
                    VerbatimKind::Comment
                } else {
                    VerbatimKind::Listing
                };
                let environment = self.first_argument(token)?;
                self.declared
                    .verbatim_environments
                    .insert(environment, kind);
            }
            // Its body is then TeX, and is printed.
            r"\includecomment" | r"\specialcomment" => {
                let environment = self.first_argument(token)?;
                self.declared
                    .verbatim_environments
                    .insert(environment, VerbatimKind::Shown);
            }
            // etoolbox's commands that take a command by its name.
            _ if (name.starts_with(r"\cs") || name.starts_with(r"\ifcs"))
                && self.knowledge.macro_named(name).is_some() =>
            {
                let named = format!("\\{}", self.first_argument(token)?);
                self.keep(&named, Reason::NamedBy(format!("`{name}`")));
            }
            r"\AddToHook" => {
                if let ["cmd", hooked, _] =
                    self.first_argument(token)?.split('/').collect::<Vec<_>>()[..]
                {
                    self.keep(&format!("\\{hooked}"), Reason::NamedBy("a hook".into()));
                }
            }
            r"\DeclareUrlCommand" => {
                let declared = self.first_argument(token)?;
                self.declared.verbatim_commands.insert(declared);
            }
            r"\MakeShortVerb" | r"\DefineShortVerb" | r"\lstMakeShortInline" => {
                let sign = self.first_argument(token)?;
                self.declared.short_verbs.extend(sign.chars().next_back());
            }
            r"\DeleteShortVerb" | r"\UndefineShortVerb" | r"\lstDeleteShortInline" => {
                let sign = self.first_argument(token)?;
                self.declared
                    .short_verbs
                    .retain(|&short| !sign.ends_with(short));
            }
            _ => {}
        }
        Ok(())
    }

    /// Says that the test `name` stays, if it asks after a switch or counter of the author's. Its branches stay too.
    pub fn note_undecided_test(&mut self, token: Token<'a>, name: &str) {
        const LOOK_AHEAD: usize = 60;
        let is_test = matches!(
            name,
            r"\iftoggle"
                | r"\nottoggle"
                | r"\ifbool"
                | r"\notbool"
                | r"\ifboolexpr"
                | r"\ifthenelse"
                | r"\ifcase"
                | r"\ifnum"
                | r"\ifodd"
        );
        // The test of a loop is not there to hide anything.
        let is_in_loop =
            || {
                self.engine.conditionals.iter().rev().take(2).any(|open| {
                    open.span.is_typed() && self.engine.trail.text(open.span) == r"\loop"
                })
            };
        if !is_test || self.context.names > 0 || is_in_loop() {
            return;
        }

        let subject = self.engine.looking_ahead(|engine| {
            match engine.eat_after_spaces(TokenKind::BeginGroup) {
                Some(brace) => engine.rest_of_group(brace).unwrap_or_default(),
                None => std::iter::from_fn(|| {
                    engine.next().filter(|next| next.kind != TokenKind::Space)
                })
                .take(LOOK_AHEAD)
                .collect(),
            }
        });
        let spelled = spell(&subject, self.engine.arena);
        let words = subject
            .iter()
            .filter_map(name_of)
            .chain(spelled.split(['{', '}']).map(str::trim));
        let mut switches = words.filter(|word| {
            self.declared.switches.contains(word) || self.declared.counters.contains(word)
        });

        if let Some(switch) = switches.next()
            && self.noted.insert(switch)
        {
            let message = format!(
                "tests of `{switch}` stay, with all their branches: only TeX knows its value"
            );
            let note = Diagnostic::remark(Code::KeptDefinition, token.span, message);
            self.diagnostics.push(note.note(
                r"a switch that is made with `\newif` is decided, and the other branch goes",
            ));
        }
    }

    /// Passes on `token`, and its verbatim argument if it takes one.
    pub fn pass_with_argument(&mut self, token: Token<'a>) {
        let argument = if self.context.names == 0 {
            self.verbatim_argument(token)
        } else {
            None
        };
        self.pass(token);
        if let Some(argument) = argument {
            self.pass(argument);
        }
    }

    /// Reads the text after `token`, which has just been lexed, if a `%` or a macro in it would be nothing special to TeX.
    pub fn verbatim_argument(&mut self, token: Token<'a>) -> Option<Token<'a>> {
        if self.engine.input.has_pending() || !token.span.is_typed() {
            return None;
        }
        let rest = self.engine.input.rest();
        let length = match token.kind {
            TokenKind::Command(name) if self.is_private(name) => return None,
            TokenKind::Command(name)
                if name == r"\doi" || self.declared.verbatim_commands.contains(name) =>
            {
                verbatim::argument_after(r"\url", rest)?.1
            }
            TokenKind::Command(name) => verbatim::argument_after(name, rest)?.1,
            TokenKind::Character(sign)
                if self.declared.short_verbs.contains(&sign)
                    && self.context.level.mode == TextOrMath::Text =>
            {
                rest.lines().next()?.find(sign)? + sign.len_utf8()
            }
            _ => return None,
        };
        self.engine.input.verbatim(length)
    }

    /// The first mandatory argument of `token`, which stays unread.
    pub fn first_argument(&mut self, token: Token<'a>) -> Outcome<&'a str> {
        let argument = self.engine.looking_ahead(|engine| {
            engine.eat(TokenKind::Character('*'));
            engine.optional(token)?;
            engine.argument(token)
        });
        Ok(spell(&argument?, self.engine.arena).trim())
    }
}
