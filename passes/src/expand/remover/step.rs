//! Deciding, for each command, whether to carry it out or leave it to TeX.

use mathc_ir::{Token, TokenKind};

use super::Remover;
use super::context::Opener;
use super::keep::Reason;
use super::shape::Argument;
use crate::expand::engine::tokens::{braced, command, items, made, name_of};
use crate::expand::engine::{Action, Macro, Meaning, Origin, Outcome, Primitive, Stop, Test};

/// How far to follow macros that stand for one other macro.
const MAX_ALIASES: usize = 256;

impl<'a> Remover<'a> {
    pub fn step(&mut self, token: Token<'a>) -> Outcome {
        let Some(name) = name_of(&token) else {
            self.pass_with_argument(token);
            return Ok(());
        };
        let was_unexpanded = self.engine.input.was_unexpanded;
        let meaning = self.engine.scope.meaning(name);
        if was_unexpanded && meaning.is_expandable() {
            self.pass(command(token, r"\relax"));
            return Ok(());
        }
        if token.span.is_typed() {
            self.engine.last_typed = token.span;
        }
        self.engine.mode = self.context.engine_mode();
        self.print_gap_before(token);

        let is_private = self.is_private(name);
        let is_left = self.is_left_by_plan(token, name, meaning);
        if is_private
            && !is_left
            && let Some(user) = self.namer(token, meaning)
        {
            self.keep(name, Reason::NamedBy(user.into()));
            return self.leave(token, name, meaning);
        }

        match meaning {
            Meaning::Primitive(
                end @ Primitive {
                    action: Action::Or | Action::Else | Action::Fi,
                    ..
                },
            ) => self.primitive(token, end, is_private),
            _ if is_left || self.context.names > 0 => self.leave(token, name, meaning),
            Meaning::Macro(called)
                if called.origin == Origin::Library
                    && !is_private
                    && !is_carried_out(token, name) =>
            {
                self.leave(token, name, meaning)
            }
            Meaning::Macro(called) => self.call(token, called),
            Meaning::Primitive(found) if !meaning.is_relax() => {
                self.primitive(command(token, found.name), found, is_private)
            }
            _ if !is_private => self.foreign(token, name, meaning),
            _ => self.alias(token, name, meaning),
        }
    }

    /// Whether an earlier round has found that `token` must be left to TeX.
    fn is_left_by_plan(&self, token: Token<'a>, name: &str, meaning: Meaning<'a>) -> bool {
        if self.is_private(name) {
            return self.plan.reason(name).is_some();
        }
        if matches!(meaning, Meaning::Opaque(..))
            || !token.span.is_typed()
            || self.plan.commands.is_empty()
        {
            return false;
        }
        let (site, span) = self.engine.trail.place(token.span);
        self.plan.commands.contains(&(site, span.start()))
    }

    fn call(&mut self, token: Token<'a>, called: &'a Macro<'a>) -> Outcome {
        // To the command before it, the macro is a whole argument.
        if self.context.awaits_argument() && !self.is_one_token(called) {
            return self.engine.insert(&braced(token, &[token]));
        }
        self.context.note_call();
        self.engine.call(token, called)
    }

    /// Whether `called` stands for a single token in the end.
    fn is_one_token(&mut self, mut called: &'a Macro<'a>) -> bool {
        for _ in 0..MAX_ALIASES {
            let ([], &[only]) = (called.parameters, called.body) else {
                break;
            };
            match self.engine.meaning_of(only) {
                Meaning::Macro(next) => called = next,
                _ => return only.kind != TokenKind::Space,
            }
        }
        false
    }

    /// Prints what the author has `\let` the command `name` to.
    fn alias(&mut self, token: Token<'a>, name: &'a str, meaning: Meaning<'a>) -> Outcome {
        let kind = match meaning {
            Meaning::Opaque(other, _) if self.kept.contains_key(other) => {
                return Err(Stop::Unknowable);
            }
            Meaning::Opaque(other, _) => {
                if self.engine.opens_opaque_conditional(meaning) {
                    self.open_unknown_conditional(token);
                }
                TokenKind::Command(other)
            }
            // A brace that a command stands for is not counted in arguments.
            Meaning::Character(TokenKind::BeginGroup) => {
                return self.foreign(token, r"\bgroup", meaning);
            }
            Meaning::Character(TokenKind::EndGroup) => {
                return self.foreign(token, r"\egroup", meaning);
            }
            Meaning::Character(kind) => kind,
            Meaning::Undefined => TokenKind::Command(r"\undefined"),
            _ if !meaning.is_relax() => return Err(Stop::Unknowable),
            _ if let Some(done) = self.as_environment(token, name) => return done,
            _ => TokenKind::Command(r"\relax"),
        };
        self.pass(made(token, kind));
        Ok(())
    }

    /// What needs the name of the macro at hand, if anything does.
    fn namer(&mut self, token: Token<'a>, meaning: Meaning<'a>) -> Option<&'static str> {
        const LOOK_BACK: usize = 100;
        let level = self.context.level;
        if self.context.names > 0 || level.within == Some(Argument::Unexpanded) {
            return Some("the command before it");
        }

        let printed = self.printer.text.trim_end();
        let recent =
            &printed[printed.floor_char_boundary(printed.len().saturating_sub(LOOK_BACK))..];
        if recent
            .strip_suffix("in")
            .is_some_and(|before| before.contains(r"\foreach"))
        {
            return Some(r"`\foreach`");
        }
        // TikZ gives these names meanings of its own.
        if matches!(
            token.kind,
            TokenKind::Command(r"\x" | r"\y" | r"\t" | r"\n" | r"\p")
        ) && self
            .context
            .distance_to(|opener| opener == Opener::Environment("tikzpicture"))
            .is_some()
        {
            return Some("TikZ perhaps");
        }

        let Meaning::Macro(called) = meaning else {
            return None;
        };
        let is_in_list = self.context.is_in_option()
            || (level.within == Some(Argument::Unknown) && recent.ends_with('='));
        if is_in_list && self.brings_comma(token, called) {
            return Some("a list of options");
        }
        let may_be_argument =
            level.shape.is_unknown && self.context.follows_command && !level.awaits_label;
        (may_be_argument && called.parameters.is_empty() && !self.is_one_token(called))
            .then_some("the unknown command before it perhaps")
    }

    /// Whether the call at `token` may put a comma outside braces. Its arguments stay unread.
    fn brings_comma(&mut self, token: Token<'a>, called: &'a Macro<'a>) -> bool {
        let has_comma = |tokens: &[Token<'a>]| {
            items(tokens).any(|item| item[0].kind == TokenKind::Character(','))
        };
        let arguments = self
            .engine
            .looking_ahead(|engine| engine.arguments_of(token, called));
        has_comma(called.body) || arguments.is_ok_and(|arguments| arguments.iter().any(has_comma))
    }

    /// Passes on a command that the engine knows, for TeX to carry out.
    pub fn leave(&mut self, token: Token<'a>, name: &'a str, meaning: Meaning<'a>) -> Outcome {
        match meaning.action() {
            Some(Action::If(Test::Constant(false)))
                if name == r"\iffalse" && self.context.names == 0 =>
            {
                return self.copy_skipped(token);
            }
            Some(Action::If(_)) => self.open_unknown_conditional(token),
            _ => {}
        }
        self.note_undecided_test(token, name);
        self.pass(token);
        Ok(())
    }

    /// Copies the text that an `\iffalse` hides, which need not be valid TeX. To `--strip-comments` it is a comment.
    fn copy_skipped(&mut self, token: Token<'a>) -> Outcome {
        let (end, mut record) = self
            .engine
            .recorded(vec![token], |engine| engine.skip_branch(token));
        let is_closed = matches!(end, Ok(Action::Fi));

        if self.options.strips_comments && end.is_ok() {
            self.touches += 1;
            self.printer.state.after_statement = true;
            record.drain(if is_closed {
                0..record.len()
            } else {
                1..record.len() - 1
            });
        }
        for name in record.iter().filter_map(name_of) {
            // TeX counts the conditionals in it, so they must stay conditionals.
            if matches!(
                self.engine.scope.unwatched_meaning(name).action(),
                Some(Action::If(_))
            ) && self.is_private(name)
            {
                self.keep(name, Reason::NamedBy(r"text behind `\iffalse`".into()));
            }
        }
        self.print_as_typed(&record);

        end?;
        if !is_closed {
            self.open_unknown_conditional(token);
        }
        Ok(())
    }
}

/// Whether LaTeX's macro `name` is expanded ahead of time. A macro of the author's may be made of any of them.
fn is_carried_out(token: Token<'_>, name: &str) -> bool {
    match token.span.is_typed() {
        true => matches!(name, r"\@namedef" | r"\@nameuse" | r"\InputIfFileExists"),
        false => name.contains('@'),
    }
}
