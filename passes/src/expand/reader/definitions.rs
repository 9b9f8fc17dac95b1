//! Making definitions, and keeping a class from breaking the structure of documents.
//!
//! A class defines `\section`, `\caption` or `figure` in terms of boxes and pages. The kernel's own versions say what
//! these things are, which is what every backend needs. So the kernel *guards* such commands with `\mathc@guard`: a
//! redefinition that uses LaTeX's internals is set aside under another name, and the kernel's stays in force.

use mathc_ir::{Code, Diagnostic, Token};

use super::{Purpose, Reader};
use crate::expand::engine::tokens::{command, name_of};
use crate::expand::engine::{Assignments, Engine, Meaning, Origin, Outcome, Prefixes};

/// What is put before the name of a command to make the name of its guard, and of the definition that was set aside.
const GUARD: &str = r"\mathc@guard";
pub(super) const SET_ASIDE: &str = r"\mathc@aside";
/// Likewise for the mark of a command whose other definitions the kernel runs by itself, so that all are set aside.
const REPLAYED: &str = r"\mathc@alwaysaside";

impl<'a> Reader<'a> {
    /// Has a definition `read`, and makes it.
    pub fn definition(
        &mut self,
        token: Token<'a>,
        read: fn(&mut Engine<'a>, Token<'a>, Prefixes) -> Outcome<Assignments<'a>>,
        prefixes: Prefixes,
    ) -> Outcome {
        self.engine.input.in_definition = true;
        let definition = read(&mut self.engine, token, prefixes);
        self.engine.input.in_definition = false;
        let definition = definition?;

        let origin = self.engine.trail.origin(token.span);
        let is_foreign = !origin.is_library()
            && !self.engine.trail.is_in_library(token.span)
            && self.purpose == Purpose::Document;
        if is_foreign && let Some(guard) = self.guard_against(token, &definition, origin) {
            // A class often disables a command after its use, which leaves nothing worth keeping.
            if matches!(definition.meaning, Meaning::Macro(new) if !new.body.is_empty()) {
                let aside = self.engine.joined([SET_ASIDE, definition.name]);
                self.engine.scope.define(aside, definition.meaning, true);
            }
            self.engine.finish_assignment();
            return self.engine.insert(&[command(token, guard)]);
        }

        self.engine.define(token, &definition);
        self.collect_field(token, definition.name);
        self.engine.finish_assignment();
        if is_foreign && definition.name == r"\@currentlabel" {
            let calls =
                [r"\mathc@confinelabel", r"\mathc@labelchanged"].map(|name| command(token, name));
            return self
                .engine
                .insert(&calls[usize::from(definition.is_global)..]);
        }
        Ok(())
    }

    /// The macro that guards the name of `definition`, if that is to be set aside. It is run in its place.
    fn guard_against(
        &mut self,
        token: Token<'a>,
        definition: &Assignments<'a>,
        origin: Origin,
    ) -> Option<&'a str> {
        let name = definition.name;
        let guard = [
            name.strip_prefix('\\')?,
            name.strip_prefix(r"\end").unwrap_or(""),
        ]
        .into_iter()
        .map(|bare| self.engine.joined([GUARD, "\\", bare]))
        .find(|guard| self.engine.is_in_format(guard))?;

        let is_harmless = match definition.meaning {
            // What the kernel has defined may be saved, and put back.
            Meaning::Macro(new) if new.origin == Origin::Library => true,
            Meaning::Macro(new) if origin == Origin::Package && self.only_wraps(name, new.body) => {
                true
            }
            // The end of an environment goes with its start.
            _ if origin == Origin::Package && guard[GUARD.len()..] != *name => {
                matches!(self.engine.scope.meaning(&guard[GUARD.len()..]), Meaning::Macro(start) if start.origin != Origin::Library)
            }
            Meaning::Macro(_)
                if origin == Origin::Package
                    && !self
                        .engine
                        .is_in_format(self.engine.joined([REPLAYED, name])) =>
            {
                definition
                    .all()
                    .all(|(_, meaning)| self.is_made_of_public_commands(meaning))
            }
            _ if origin == Origin::Package => false,
            Meaning::Macro(new) => match self.unknown_internal(new.body) {
                None => true,
                // It is meant only for a LaTeX that lacks the command.
                Some(_) if name_of(&token) == Some(r"\providecommand") => false,
                Some(internal) => {
                    let message = format!(
                        "this definition of `{name}` is not used, since mathc does not have `{internal}`"
                    );
                    self.report(
                        Diagnostic::warning(Code::Unsupported, token.span, message)
                            .note("mathc's own definition stays in force"),
                    );
                    false
                }
            },
            _ => true,
        };
        (!is_harmless).then_some(guard)
    }

    /// Whether `body`, which is to be that of `name`, calls a copy of the present `name`, and nothing unknown besides.
    fn only_wraps(&mut self, name: &'a str, body: &[Token<'a>]) -> bool {
        // These are replayed instead, since a class's version may take more arguments.
        if matches!(name, r"\title" | r"\author" | r"\date") {
            return false;
        }

        let present = self.engine.scope.meaning(name);
        let mut calls_copy = false;
        for used in body.iter().filter_map(name_of).filter(|&used| used != name) {
            match self.engine.scope.meaning(used) {
                Meaning::Undefined => return false,
                meaning => {
                    calls_copy |= meaning.is_same_as(&present) && !self.engine.is_in_format(used)
                }
            }
        }
        calls_copy && !body.iter().any(|token| name_of(token) == Some(name))
    }

    /// Whether `meaning` uses only what any author could, and mathc has.
    fn is_made_of_public_commands(&mut self, meaning: Meaning<'a>) -> bool {
        let Meaning::Macro(new) = meaning else {
            return false;
        };
        let mut names = new.body.iter().filter_map(name_of);
        names.all(|name| {
            !is_internal(name) && !matches!(self.engine.scope.meaning(name), Meaning::Undefined)
        })
    }

    /// The first internal command in `body` that is neither defined, nor being defined there.
    fn unknown_internal(&mut self, body: &[Token<'a>]) -> Option<&'a str> {
        let is_defined_there = |name: &str| {
            let defines = |pair: &[Token<'_>]| {
                name_of(&pair[0]).is_some_and(|first| first.ends_with("def") || first == r"\let")
                    && name_of(&pair[1]) == Some(name)
            };
            body.windows(2).any(defines)
        };
        let mut internals = body
            .iter()
            .filter_map(name_of)
            .filter(|name| is_internal(name) && !is_defined_there(name));
        internals.find(|name| {
            matches!(self.engine.scope.meaning(name), Meaning::Undefined)
                && !matches!(*name, r"\@nil" | r"\@undefined" | r"\@@")
        })
    }
}

/// Whether `name` is one of those that only classes and packages can type.
pub(super) fn is_internal(name: &str) -> bool {
    name.contains('@') && name != r"\@"
}
