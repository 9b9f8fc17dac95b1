//! `\begin` and `\end`. As in LaTeX, the environment `name` is a group with `\name` at its start and `\endname` at its end.

use mathc_ir::command::Command;
use mathc_ir::{Code, Diagnostic, Token, TokenKind, spell};

use super::commands::Use;
use super::frames::Opener;
use super::{Purpose, Reader};
use crate::expand::engine::tokens::{command, letters};
use crate::expand::engine::{Arguments, Engine, Meaning, Outcome};

/// The macro that holds the name of the innermost environment.
const CURRENT: &str = r"\@currenvir";
/// The macro that the kernel fills once any environment has a hook.
const HAS_HOOKS: &str = r"\mathc@hasenvironmenthooks";
/// The macro that `\ignorespacesafterend` fills.
const IGNORES_SPACES: &str = r"\mathc@ignoresspaces";

/// An environment that has begun.
pub(super) struct Begun<'a> {
    /// What it was given, for the code at its end.
    arguments: Arguments<'a>,
    /// Whether nothing of it has been read yet.
    pub is_fresh: bool,
}

impl<'a> Reader<'a> {
    /// The name of the innermost environment.
    pub fn current_environment(&mut self) -> &'a str {
        match self.engine.scope.meaning(CURRENT) {
            Meaning::Macro(found) => spell(found.body, self.engine.arena),
            _ => "",
        }
    }

    /// Whether `token` is used as a command, although `name` is only the environment of a package that is not loaded.
    ///
    /// It then belongs to another package, as `\subfigure` and `\comment` often do.
    #[inline]
    pub fn is_borrowed_environment(&mut self, token: Token<'a>, name: &'a str) -> bool {
        if self.engine.trail.is_in_library(token.span) || !self.engine.scope.is_provisional(name) {
            return false;
        }
        let is_in_code_of_environment =
            !token.span.is_typed() && matches!(self.frame.opener, Opener::Environment(_));
        let end = self.engine.joined([r"\end", &name[1..]]);
        !is_in_code_of_environment
            && !matches!(self.engine.scope.meaning(end), Meaning::Undefined)
            && self.engine.scope.is_provisional(end)
    }

    /// Runs the hook at this `place` of the environment `name`, if it has one.
    fn environment_hook(&mut self, token: Token<'a>, name: &str, place: &str) -> Outcome {
        if !self.engine.is_nonempty(HAS_HOOKS) {
            return Ok(());
        }
        let hook = self.engine.joined([r"\mathc@hook@env/", name, "/", place]);
        if self.engine.is_nonempty(hook) {
            self.read_isolated(&[command(token, hook)])
        } else {
            Ok(())
        }
    }

    pub fn begin(&mut self, used: Use<'a>) -> Outcome {
        let (name, token) = self.engine.with_name(used.token, Engine::name_argument)?;
        let start = command(token, self.engine.joined(["\\", name]));
        if name == "document" && self.purpose == Purpose::Document {
            return self.engine.insert(&[start]);
        }
        self.environment_hook(token, name, "before")?;

        let meaning = self.engine.meaning_of(start);
        let is_known = match meaning {
            // A switch such as `\small` is an environment too, but a symbol is not.
            Meaning::Grammar(own) => {
                Command::in_text(own).is_some_and(|command| command.signature.arguments == 0)
            }
            Meaning::Macro(_) | Meaning::Primitive(_) => !meaning.is_relax(),
            _ => false,
        };
        if !is_known {
            return self.begin_unknown(token, name);
        }

        self.open(Opener::Environment(name), token.span, None);
        self.environments.push(Begun {
            arguments: Arguments::default(),
            is_fresh: true,
        });
        self.engine.store(CURRENT, &letters(token, name), false);
        self.environment_hook(token, name, "begin")?;

        let Meaning::Macro(code) = self.engine.meaning_of(start) else {
            return self.engine.insert(&[start]);
        };
        let arguments = self.engine.arguments_of(start, code)?;
        self.engine.substitute(start, code, &arguments)?;
        if let Some(begun) = self.environments.last_mut() {
            *begun = Begun {
                arguments,
                is_fresh: false,
            };
        }
        Ok(())
    }

    /// Leaves an environment that is not known to the grammar, which reports and shows it.
    fn begin_unknown(&mut self, token: Token<'a>, name: &'a str) -> Outcome {
        self.faults.has_met_unknown = true;
        self.frame.awaited.take_one();
        if self.in_setup() {
            let warning = Diagnostic::warning(
                Code::UnknownEnvironment,
                token.span,
                format!("unknown environment `{name}`"),
            );
            self.report_unknown(warning);
        }
        self.emit_environment(token, r"\begin", name);
        self.open(Opener::Unknown(name), token.span, None);
        self.engine.store(CURRENT, &letters(token, name), false);

        // It may number itself, so a label in it must not get the number of what is around it.
        if self.purpose == Purpose::Document && !self.engine.mode.is_math() && !self.in_setup() {
            return self.read_isolated(&[command(token, r"\mathc@unknowntarget")]);
        }
        Ok(())
    }

    /// How many groups are open within the environment `name`.
    fn distance_to_environment(&mut self, name: &'a str) -> Option<usize> {
        // Some environments end their group, and begin another under the same name.
        let is_own = |opener| matches!(opener, Opener::Environment(open) | Opener::Unknown(open) if open == name);
        self.distance_to(is_own)
            .or_else(|| match self.current_environment() == name {
                true => self
                    .distance_to(|opener| matches!(opener, Opener::Group | Opener::Environment(_))),
                false => None,
            })
    }

    pub fn end(&mut self, used: Use<'a>) -> Outcome {
        let (name, token) = self.engine.with_name(used.token, Engine::name_argument)?;
        let finish = command(token, self.engine.joined([r"\end", name]));
        if name == "document" && self.purpose == Purpose::Document {
            return self.engine.insert(&[finish]);
        }
        let Some(distance) = self.distance_to_environment(name) else {
            return self.end_nothing(token, name);
        };
        self.environment_hook(token, name, "end")?;

        // The name follows as one token, for `\mathc@ended` to read.
        self.engine.insert(&[
            command(token, r"\mathc@ended"),
            Token {
                kind: TokenKind::Verbatim(name),
                ..token
            },
        ])?;
        match self.engine.meaning_of(finish) {
            Meaning::Macro(code) if code.parameters.is_empty() => {
                let inner = self
                    .frames()
                    .take(distance)
                    .filter(|frame| matches!(frame.opener, Opener::Environment(_)))
                    .count();
                let begun = self.environments.iter_mut().rev().nth(inner);
                let arguments = begun
                    .map(|begun| std::mem::take(&mut begun.arguments))
                    .unwrap_or_default();
                self.engine.substitute(finish, code, &arguments)
            }
            Meaning::Undefined => Ok(()),
            _ => self.engine.insert(&[finish]),
        }
    }

    fn end_nothing(&mut self, token: Token<'a>, name: &str) -> Outcome {
        if self.purpose == Purpose::Document {
            return Err(Diagnostic::error(
                Code::Unmatched,
                token.span,
                format!(r"`\end{{{name}}}` closes nothing"),
            )
            .into());
        }
        // The grammar can tell a misspelled name from a missing `\begin`.
        if let Some(distance) =
            self.distance_to(|opener| matches!(opener, Opener::Environment(_) | Opener::Unknown(_)))
        {
            for _ in 0..=distance {
                self.frame.is_dropped = true;
                self.close(token);
            }
        }
        self.emit_environment(token, r"\end", name);
        Ok(())
    }

    /// `\mathc@ended`, which follows the code at the end of an environment.
    pub fn ended(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let Some(Token {
            kind: TokenKind::Verbatim(name),
            ..
        }) = self.engine.next()
        else {
            return Ok(());
        };
        if let Some(distance) = self.distance_to_environment(name) {
            self.close_unclosed(distance, Some(token));
            self.close(token);
        }
        self.environment_hook(token, name, "after")?;

        if self.engine.is_nonempty(IGNORES_SPACES) {
            self.engine.store(IGNORES_SPACES, &[], true);
            self.engine.skip_spaces();
        }
        Ok(())
    }
}
