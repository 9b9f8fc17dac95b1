//! `\begin` and `\end`. The author's environments are written out, and the others are passed on.

use mathc_ir::command::Environment;
use mathc_ir::{Code, Diagnostic, Token, TokenKind, spell};

use super::Remover;
use super::context::{Opener, TextOrMath};
use super::keep::Reason;
use super::shape::Shape;
use crate::expand::engine::tokens::{braced, command, has_commands, items, letters, name_of, trim};
use crate::expand::engine::{Arguments, Macro, Meaning, Origin, Outcome, Tokens};
use crate::expand::reader::DIAGRAM_ENVIRONMENTS;

/// An environment of the author's that has begun.
pub(super) struct Begun<'a> {
    name: &'a str,
    arguments: Arguments<'a>,
    /// The environment that its code opens and closes as `\quote` and `\endquote`.
    inner: Option<&'a str>,
    /// Whether its code is one environment from start to end, and so needs no group of its own.
    is_wrapper: bool,
    /// Whether the code at its end is being read.
    is_ending: bool,
}

/// What an environment does with a body that it does not read as TeX.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum VerbatimKind {
    /// It prints or writes it.
    Plain,
    /// Likewise, but its options may name macros, and let it escape to them.
    Listing,
    /// It drops it.
    Comment,
    /// It does read it as TeX, although the environment of this name usually does not.
    Shown,
}

impl<'a> Remover<'a> {
    /// What the environment `name` does with its body, if it does not read it as TeX.
    pub fn verbatim_kind(&self, name: &str) -> Option<VerbatimKind> {
        let known = || match self.knowledge.verbatim_reader(name)? {
            r"\mathc@comment" => Some(VerbatimKind::Comment),
            r"\mathc@listing" | r"\mathc@listingoptions" => Some(VerbatimKind::Listing),
            r"\mathc@sourcepicture" => None,
            _ => Some(VerbatimKind::Plain),
        };
        self.declared
            .verbatim_environments
            .get(name)
            .copied()
            .or_else(known)
            .filter(|&kind| kind != VerbatimKind::Shown)
    }

    /// Reads `{name}`. Gives the name, and `token` and the name as they are to be passed on.
    fn environment_name(&mut self, token: Token<'a>) -> Outcome<(&'a str, Tokens<'a>)> {
        let (argument, record) = self
            .engine
            .recorded(vec![token], |engine| engine.argument(token));
        let argument = argument?;
        let name = self.engine.expand_to_text(&argument)?;
        Ok((
            name,
            if has_commands(&argument) {
                self.spelled_call(token, name)
            } else {
                record
            },
        ))
    }

    /// `token` with `{name}` after it.
    fn spelled_call(&mut self, token: Token<'a>, name: &str) -> Tokens<'a> {
        let maker = self.engine.inner_token(token);
        [vec![token], braced(maker, &letters(maker, name))].concat()
    }

    /// The command at the start of the environment `name`, or with the `prefix` "end" at its end, if it is the author's.
    fn authors_code(&mut self, prefix: &str, name: &str) -> Option<(&'a str, &'a Macro<'a>)> {
        let own = self.engine.joined(["\\", prefix, name]);
        match self.engine.scope.meaning(own) {
            Meaning::Macro(code) if code.origin != Origin::Library => Some((own, code)),
            Meaning::Opaque(other, _) if other != own => {
                let body = self.engine.arena.alloc([Token {
                    kind: TokenKind::Command(other),
                    span: Default::default(),
                }]);
                Some((own, self.engine.arena.alloc(Macro::plain(body))))
            }
            _ => None,
        }
    }

    pub fn begin(&mut self, token: Token<'a>) -> Outcome {
        let (name, tokens) = self.environment_name(token)?;
        let is_inner = self
            .environments
            .last()
            .is_some_and(|begun| begun.name == name && begun.inner == Some(name));
        if !is_inner && let Some((own, code)) = self.authors_code("", name) {
            let span = token.span.to(tokens[tokens.len() - 1].span);
            return self.begin_authors(
                Token {
                    kind: TokenKind::Command(own),
                    span,
                },
                name,
                code,
            );
        }

        let verbatim = self.verbatim_kind(name);
        if verbatim == Some(VerbatimKind::Comment)
            && self.options.strips_comments
            && self.drop_body(name)?
        {
            return Ok(());
        }
        self.print_as_typed(&tokens);
        if name == "document" {
            self.in_preamble = false;
            return Ok(());
        }

        self.open_group(Opener::Environment(name));
        if let Some(kind) = verbatim {
            if let Some(text) = self.verbatim_body(name) {
                self.keep_named_in_listing(name, kind, text);
                self.print(text);
            }
            return Ok(());
        }
        self.enter_environment(name);
        Ok(())
    }

    /// Notes what is known of the environment `name`, which has begun.
    fn enter_environment(&mut self, name: &str) {
        let known = Environment::named(name);
        let is_text = self.declared.counters.contains(name)
            || (self.knowledge.macro_named(&["\\", name].concat()).is_some()
                && self.knowledge.verbatim_reader(name).is_none());

        let level = &mut self.context.level;
        level.shape = known.map_or(Shape::OPTION, |known| Shape::of_slots(known.slots));
        level.has_cells = known.is_some() || DIAGRAM_ENVIRONMENTS.contains(&name);
        (level.mode, level.is_mode_known) = match known {
            // A column may hold formulas.
            Some(Environment { is_text: true, .. }) => (TextOrMath::Text, false),
            Some(_) => (TextOrMath::Math, true),
            None if is_text => (TextOrMath::Text, true),
            None if level.has_cells => (TextOrMath::Math, false),
            None => (level.mode, false),
        };
    }

    /// The text up to the `\end` of the environment `name` as one token, if the lexer is what comes next.
    fn verbatim_body(&mut self, name: &str) -> Option<Token<'a>> {
        if self.engine.input.has_pending() {
            return None;
        }
        let length = self.engine.input.distance_to(&format!(r"\end{{{name}}}"))?;
        self.engine.input.verbatim(length)
    }

    /// Reads such a text, and the `\end` after it.
    fn verbatim_body_and_end(&mut self, name: &str) -> Outcome<Option<Token<'a>>> {
        let text = self.verbatim_body(name);
        if text.is_some()
            && let Some(end) = self.engine.next()
        {
            self.engine.argument(end)?;
        }
        Ok(text)
    }

    /// Takes out a comment environment that has begun. Tells whether it could.
    fn drop_body(&mut self, name: &str) -> Outcome<bool> {
        let is_dropped = self.verbatim_body_and_end(name)?.is_some();
        if is_dropped {
            self.touches += 1;
            self.printer.state.after_statement = true;
        }
        Ok(is_dropped)
    }

    fn begin_authors(&mut self, token: Token<'a>, name: &'a str, code: &'a Macro<'a>) -> Outcome {
        let end = self
            .authors_code("end", name)
            .map_or(&[][..], |(_, end)| trim(end.body));
        let inner = self.inner_environment(end);
        if let Some(inner) = inner
            && let Some(kind) = self.verbatim_kind(inner)
        {
            if !code.parameters.is_empty() || trim(code.body).len() + end.len() > 2 {
                self.keep(&format!("\\{name}"), Reason::Verbatim);
            }
            return self.rename_verbatim(token, name, inner, kind);
        }

        let is_wrapper = self.is_wrapper(trim(code.body), end, inner);
        let arguments = self.engine.arguments_of(token, code)?;
        if !is_wrapper {
            self.print(command(token, r"\begingroup"));
        }
        self.context.level.shape = Shape::NONE;
        self.open_group(Opener::Environment(name));

        self.engine.substitute(token, code, &arguments)?;
        self.environments.push(Begun {
            name,
            arguments,
            inner,
            is_wrapper,
            is_ending: false,
        });
        Ok(())
    }

    /// Prints the environment `name`, which is only another name for the verbatim environment `inner`, as that.
    fn rename_verbatim(
        &mut self,
        token: Token<'a>,
        name: &str,
        inner: &str,
        kind: VerbatimKind,
    ) -> Outcome {
        if kind == VerbatimKind::Comment && self.options.strips_comments && self.drop_body(name)? {
            return Ok(());
        }
        let text = self.verbatim_body_and_end(name)?;
        let [begin, end] =
            [r"\begin", r"\end"].map(|which| self.spelled_call(command(token, which), inner));
        self.print_as_typed(&[&begin[..], text.as_slice(), &end].concat());
        Ok(())
    }

    /// Whether code with this `start` and `end` opens and closes one environment, which may be `inner`, around all else.
    fn is_wrapper(&self, start: &[Token<'a>], end: &[Token<'a>], inner: Option<&str>) -> bool {
        let opens_with = |tokens: &[Token<'a>], delimiter: &str, prefix: &str| {
            let text = spell(tokens, self.engine.arena).replace(r"\csname ", "\\");
            text.starts_with(delimiter)
                || inner.is_some_and(|inner| text.starts_with(&format!(r"\{prefix}{inner}")))
        };
        let is_built = inner.is_some() && end.first().and_then(name_of) == Some(r"\csname");
        opens_with(start, r"\begin{", "")
            && opens_with(end, r"\end{", "end")
            && (items(end).count() <= 2 || is_built)
    }

    /// The `quote` of an `\endquote` in `end`.
    fn inner_environment(&mut self, end: &[Token<'a>]) -> Option<&'a str> {
        (0..end.len()).find_map(|index| {
            let name = match name_of(&end[index])? {
                r"\csname" => {
                    let length = end[index..].iter().position(|token| token.kind == TokenKind::Command(r"\endcsname"))?;
                    spell(&end[index + 1..index + length], self.engine.arena)
                }
                name => {
                    let is_foreign = matches!(self.engine.scope.unwatched_meaning(name), Meaning::Opaque(own, _) if own == name);
                    name.strip_prefix('\\').filter(|_| is_foreign && !self.kept.contains_key(name))?
                }
            };
            name.strip_prefix("end").filter(|inner| !matches!(*inner, "" | "csname" | "graf" | "line" | "xy"))
        })
    }

    /// Reads the `\quote` or `\endquote` in the code of an environment as `\begin{quote}` or `\end{quote}`.
    pub fn as_environment(&mut self, token: Token<'a>, name: &str) -> Option<Outcome> {
        let is_own = |inner: &&str| !token.span.is_typed() && name.ends_with(*inner);
        let inner = self
            .environments
            .iter()
            .rev()
            .take(2)
            .find_map(|begun| begun.inner.filter(is_own))?;
        let which = match name.strip_suffix(inner)? {
            "\\" => r"\begin",
            r"\end" => r"\end",
            _ => return None,
        };
        Some(
            self.engine
                .insert_call(token, which, &[&letters(token, inner)]),
        )
    }

    pub fn end(&mut self, token: Token<'a>) -> Outcome {
        let (name, tokens) = self.environment_name(token)?;
        let is_own = |begun: &&mut Begun<'_>| {
            begun.name == name
                && !begun.is_ending
                && (begun.inner != Some(name) || token.span.is_typed())
        };
        if let Some(begun) = self.environments.iter_mut().rfind(is_own) {
            begun.is_ending = true;
            let arguments = std::mem::take(&mut begun.arguments);
            let whole = Token {
                span: token.span.to(tokens[tokens.len() - 1].span),
                ..token
            };

            self.engine.input.push_one(command(whole, r"\mathc@ended"));
            return match self.authors_code("end", name) {
                Some((own, code)) => self
                    .engine
                    .substitute(command(whole, own), code, &arguments),
                None => Ok(()),
            };
        }

        let is_open = self.close_group(|opener| opener == Opener::Environment(name));
        if !is_open && self.authors_code("", name).is_some() {
            return Err(Diagnostic::error(
                Code::Unmatched,
                token.span,
                format!(r"`\end{{{name}}}` closes nothing"),
            )
            .into());
        }
        self.print_as_typed(&tokens);
        if name == "document" && self.context.depth() == 0 && !self.may_not_run() {
            self.end_document();
        }
        Ok(())
    }

    /// Ends an environment of the author's, after the code at its end.
    pub fn ended(&mut self, token: Token<'a>) {
        let Some(index) = self.environments.iter().rposition(|begun| begun.is_ending) else {
            return;
        };
        let Begun {
            name, is_wrapper, ..
        } = self.environments[index];
        let end = self
            .authors_code("end", name)
            .map_or(&[][..], |(_, code)| code.body);

        self.close_group(|opener| opener == Opener::Environment(name));
        self.environments.truncate(index);
        if !is_wrapper {
            self.print(command(token, r"\endgroup"));
        }
        if end
            .iter()
            .any(|token| token.kind == TokenKind::Command(r"\ignorespacesafterend"))
        {
            self.engine.skip_spaces();
        }
    }
}
