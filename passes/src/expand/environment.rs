//! `\begin` and `\end`, and groups without braces.

use mathc_ir::command::{Command, Environment, Numbering, RowSpacing};
use mathc_ir::{Code, Diagnostic, Token, TokenKind, spell};

use super::context::{Mode, Opener};
use super::engine::{Expander, Flow, Stop};
use super::reading::{Tokens, items, trim};
use super::scope::{Macro, Meaning};
use super::shape::Shape;

/// A user's environment that has begun.
pub(super) struct Begun<'a> {
    name: &'a str,
    arguments: Vec<Tokens<'a>>,
    /// The environment that its code opens and closes as `\quote` and `\endquote`.
    inner: Option<&'a str>,
    /// Whether its code is one environment from start to end, and so needs no group of its own.
    pub is_wrapper: bool,
    /// How many groups are open within it, its own included.
    pub depth: usize,
    /// Whether its end code is being read.
    is_ending: bool,
    /// Whether it has stepped a counter, to which no label after it refers.
    confines_label: bool,
}

/// Whether nothing in the environment `name` is read as TeX.
pub(super) fn is_verbatim(name: &str) -> bool {
    mathc_ir::command::VERBATIM_ENVIRONMENTS.contains(&name)
}

impl<'a> Expander<'a> {
    /// Reads `{name}`. Gives the name, and `token` and the name as they are to be passed on.
    fn environment_name(&mut self, token: Token<'a>) -> Flow<(&'a str, Tokens<'a>)> {
        let (argument, record) = self.recorded(vec![token], |this| this.argument(token));
        let argument = argument?;
        let name = self.expand_to_text(&argument)?;
        let is_plain = argument
            .iter()
            .all(|token| !matches!(token.kind, TokenKind::Command(_)));
        Ok((
            name,
            if is_plain {
                record
            } else {
                [
                    vec![token],
                    self.braced(token, &self.characters(token, name)),
                ]
                .concat()
            },
        ))
    }

    fn users_code(&mut self, prefix: &str, name: &str) -> Option<(TokenKind<'a>, &'a Macro<'a>)> {
        let command = self.joined(["\\", prefix, name]);
        match self.meaning(command) {
            Meaning::Macro(code) if code.digest.is_some() => {
                Some((TokenKind::Command(command), code))
            }
            Meaning::Foreign
            | Meaning::Alias(TokenKind::Command(r"\relax"))
            | Meaning::Macro(_)
            | Meaning::Builtin(..)
                if self.typesetter.is_some() =>
            {
                self.standard_code(prefix, name)
            }
            Meaning::Alias(TokenKind::Command(other)) if other != r"\relax" => {
                Some((TokenKind::Command(command), self.code_of(other)))
            }
            _ => None,
        }
    }

    /// The code of one of LaTeX's own environments. A switch such as `\small` is one too.
    fn standard_code(
        &mut self,
        prefix: &str,
        name: &str,
    ) -> Option<(TokenKind<'a>, &'a Macro<'a>)> {
        let command = self.joined(["\\", prefix, "env@", name]);
        if let Meaning::Macro(code) = self.meaning(command) {
            return Some((TokenKind::Command(command), code));
        }
        let switch = Command::in_text(self.joined(["\\", prefix, name])).filter(|switch| {
            switch.signature.arguments == 0 && Environment::named(name).is_none()
        })?;
        Some((TokenKind::Command(switch.name), self.code_of(switch.name)))
    }

    /// Code that is one command.
    fn code_of(&self, command: &'a str) -> &'a Macro<'a> {
        let body = self.arena.alloc([Token {
            kind: TokenKind::Command(command),
            span: mathc_ir::Span::default(),
        }]);
        self.arena.alloc(Macro {
            parameters: &[],
            body,
            traits: super::scope::Traits::PLAIN,
            digest: None,
        })
    }

    pub fn begin(&mut self, token: Token<'a>) -> Flow {
        let (name, tokens) = self.environment_name(token)?;
        let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
        let is_inner = self
            .environments
            .last()
            .is_some_and(|begun| begun.name == name && begun.inner == Some(name));
        if let Some((kind, code)) = self.users_code("", name).filter(|_| !is_inner) {
            return self.begin_users(Token { kind, span }, name, code);
        }
        if self.typesetter.is_some() {
            if name == "document" {
                return self.start_body(token);
            }
            if let Some(done) = self.source_environment(&tokens, name) {
                return done;
            }
        }
        let known = Environment::named(name);
        if let (Some(known), Some(_)) = (known, &self.typesetter) {
            self.apply_column_types(token, known.slots)?;
        }
        if known.is_some_and(|known| known.numbering != Numbering::None)
            && self.typesetter.is_some()
        {
            let form =
                self.expand_fully(&[self.made(token, TokenKind::Command(r"\theequation"))])?;
            self.tokens.extend(
                [
                    vec![self.made(token, TokenKind::Command(r"\mathc@equationnumber"))],
                    self.braced(token, &form),
                ]
                .concat(),
            );
        }
        if let (
            Some(Environment {
                spacing: RowSpacing::Array(None),
                ..
            }),
            None,
        ) = (known, &self.rewriter)
        {
            self.pass_array_stretch(token)?;
        }
        self.context.level.shape = Shape::NONE;
        tokens.into_iter().for_each(|token| self.emit(token));
        if name == "document" {
            self.begin_document();
            return Ok(());
        }
        self.open_group(Opener::Environment(name), span);
        self.context.level.shape =
            known.map_or(Shape::OPTION, |known| Shape::of_slots(known.slots));
        match known {
            Some(Environment { is_text: true, .. }) => {
                self.context.enter(Mode::Text);
                // A column may hold formulas.
                self.context.level.is_mode_known = false;
            }
            Some(_) => self.context.enter(Mode::Math),
            None if is_verbatim(name) || self.is_kept_verbatim(name) => {
                if let Some(text) = self.verbatim_body(name) {
                    self.keep_named_in_listing(name, text);
                    self.emit(text);
                }
            }
            None if self.is_text_environment(name) => self.context.enter(Mode::Text),
            None => {
                self.context.enter(if self.is_math_environment(name) {
                    Mode::Math
                } else {
                    self.context.level.mode
                });
                self.context.level.is_mode_known = false;
            }
        }
        Ok(())
    }

    pub fn verbatim_body(&mut self, name: &str) -> Option<Token<'a>> {
        (!self.input.has_pending())
            .then(|| self.input.verbatim_until(&format!(r"\end{{{name}}}")))
            .flatten()
    }

    /// Tells the grammar of `\arraystretch`, which it needs as a number.
    fn pass_array_stretch(&mut self, token: Token<'a>) -> Flow {
        if let Meaning::Macro(stretch) = self.meaning(r"\arraystretch") {
            let body: Vec<_> = stretch
                .body
                .iter()
                .map(|own| self.made(token, own.kind))
                .collect();
            let value = self.expand_fully(&body)?;
            let start =
                [r"\def", r"\arraystretch"].map(|name| self.made(token, TokenKind::Command(name)));
            [&start[..], &self.braced(token, &value)]
                .concat()
                .into_iter()
                .for_each(|token| self.emit(token));
        }
        Ok(())
    }

    fn begin_users(&mut self, token: Token<'a>, name: &'a str, code: &'a Macro<'a>) -> Flow {
        let end = self
            .users_code("end", name)
            .map_or(&[][..], |(_, end)| trim(end.body));
        let inner = self.inner_environment(end);
        if inner.is_some_and(is_verbatim) {
            if !code.parameters.is_empty() || trim(code.body).len() + end.len() > 2 {
                self.keep_environment(name);
            }
            let (inner, text) = (inner.unwrap_or_default(), self.verbatim_body(name));
            if let Some(end) = text.and_then(|_| self.next()) {
                self.argument(end)?;
            }
            if let Some(typesetter) = &mut self.typesetter {
                typesetter.ran_out |= text.is_none();
                let Some(Token {
                    kind: TokenKind::Verbatim(text),
                    ..
                }) = text
                else {
                    return Err(Diagnostic::error(
                        Code::Unclosed,
                        token.span,
                        format!(r"`\begin{{{name}}}` is never closed"),
                    )
                    .into());
                };
                self.show_source(token, inner, text);
                return Ok(());
            }
            let name = self.braced(token, &self.characters(token, inner));
            let [begin, end] =
                [r"\begin", r"\end"].map(|name| self.made(token, TokenKind::Command(name)));
            [&[begin], &name[..], text.as_slice(), &[end], &name]
                .concat()
                .into_iter()
                .for_each(|token| self.emit(token));
            return Ok(());
        }
        let starts = |tokens: &[Token<'a>], prefix: &str| {
            let opens = |name: &str| {
                name.starts_with(r"\begin") || name.starts_with(r"\end") || inner.is_some()
            };
            if !matches!(tokens.first(), Some(Token { kind: TokenKind::Command(name), .. }) if opens(name) || *name == r"\csname")
            {
                return false;
            }
            let text = spell(tokens, self.arena).replace(r"\csname ", "\\");
            text.starts_with(&format!(
                r"\{}{{",
                if prefix.is_empty() { "begin" } else { prefix }
            )) || inner.is_some_and(|inner| text.starts_with(&format!(r"\{prefix}{inner}")))
        };
        let is_last_end = items(end).count() <= 2
            || (inner.is_some()
                && end
                    .first()
                    .is_some_and(|first| first.kind == TokenKind::Command(r"\csname")));
        let is_wrapper = starts(trim(code.body), "") && starts(end, "end") && is_last_end;
        let hook = self.hook(token, "begin", name);
        let is_wrapper = is_wrapper && hook.is_none();
        self.environments.push(Begun {
            name,
            arguments: Vec::new(),
            inner,
            is_wrapper,
            depth: self.context.depth() + 1,
            is_ending: false,
            confines_label: false,
        });
        let arguments = self
            .arguments_of(token, code)
            .inspect_err(|_| _ = self.environments.pop())?;
        if !is_wrapper {
            self.emit_group_mark(token, true);
        }
        self.context.level.shape = Shape::NONE;
        self.open_group(Opener::Environment(name), token.span);
        self.substitute(token, code, &arguments)?;
        // The environment's own code must start a group, since its first command may make a block of that.
        hook.map_or(Ok(()), |hook| {
            self.continue_with(token, r"#1\begingroup", &[vec![hook]])
        })?;
        self.environments
            .last_mut()
            .into_iter()
            .for_each(|begun| begun.arguments.clone_from(&arguments));
        Ok(())
    }

    /// The `quote` of an `\endquote` in `end`.
    fn inner_environment(&mut self, end: &[Token<'a>]) -> Option<&'a str> {
        (0..end.len()).find_map(|index| {
            let name = match end[index].kind {
                TokenKind::Command(r"\csname") => {
                    let length = end[index..]
                        .iter()
                        .position(|token| token.kind == TokenKind::Command(r"\endcsname"))?;
                    spell(&end[index + 1..index + length], self.arena)
                }
                TokenKind::Command(name)
                    if matches!(self.quiet_meaning(name), Meaning::Foreign) =>
                {
                    &name[1..]
                }
                _ => return None,
            };
            name.strip_prefix("end")
                .filter(|inner| !matches!(*inner, "" | "csname" | "graf" | "line" | "xy"))
        })
    }

    /// Reads the `\quote` or `\endquote` in the code of an environment as `\begin{quote}` or `\end{quote}`.
    pub fn as_environment(&mut self, token: Token<'a>, name: &str) -> Option<Flow> {
        let is_own = |inner: &&str| !token.span.is_typed() && name.ends_with(*inner);
        let inner = self
            .environments
            .iter()
            .rev()
            .take(2)
            .find_map(|begun| begun.inner.filter(is_own))?;
        let template = match name.strip_suffix(inner)? {
            "\\" => r"\begin{#1}",
            r"\end" => r"\end{#1}",
            _ => return None,
        };
        Some(self.continue_with(token, template, &[self.characters(token, inner)]))
    }

    pub fn end(&mut self, token: Token<'a>) -> Flow {
        let (name, tokens) = self.environment_name(token)?;
        let is_ours = |begun: &Begun<'_>| {
            begun.name == name
                && !begun.is_ending
                && (begun.inner != Some(name) || token.span.is_typed())
        };
        if let Some(index) = self.environments.iter().rposition(is_ours) {
            self.environments[index].is_ending = true;
            let span = token.span.to(tokens[tokens.len() - 1].span);
            self.input.push(&[Token {
                kind: TokenKind::Command(r"\end@ed"),
                span,
            }]);
            if self.hook(token, "begin", name).is_some() {
                self.continue_with(token, r"\endgroup", &[])?;
            }
            if let Some((kind, code)) = self.users_code("end", name) {
                let arguments = std::mem::take(&mut self.environments[index].arguments);
                self.substitute(Token { kind, span }, code, &arguments)?;
            }
            let hook = self.hook(token, "end", name);
            self.input.push(hook.as_slice());
            return Ok(());
        }
        if self.users_code("", name).is_some()
            && self
                .context
                .distance_to(|opener| opener == Opener::Environment(name))
                .is_none()
        {
            return Err(Diagnostic::error(
                Code::Unmatched,
                token.span,
                format!(r"`\end{{{name}}}` closes nothing"),
            )
            .into());
        }
        if name == "document" && self.typesetter.is_some() {
            self.end_document();
            return Ok(());
        }
        if !self.close_group(token, |opener| opener == Opener::Environment(name))
            && self.typesetter.is_some()
        {
            return Err(Diagnostic::error(
                Code::Unmatched,
                token.span,
                format!(r"`\end{{{name}}}` closes nothing"),
            )
            .into());
        }
        self.context.level.shape = Shape::NONE;
        tokens.into_iter().for_each(|token| self.emit(token));
        if name == "document" && self.context.depth() == 0 && !self.may_not_run() {
            self.end_document();
        }
        Ok(())
    }

    pub fn ended(&mut self, token: Token<'a>) -> Flow {
        let Some(index) = self.environments.iter().rposition(|begun| begun.is_ending) else {
            return Ok(());
        };
        let Begun {
            name,
            is_wrapper,
            confines_label,
            ..
        } = self.environments[index];
        if confines_label {
            for kind in [
                TokenKind::Command(r"\mathc@leave"),
                TokenKind::BeginGroup,
                TokenKind::EndGroup,
            ] {
                self.emit(self.made(token, kind));
            }
        }
        let ignores_spaces = self.users_code("end", name).is_some_and(|(_, code)| {
            code.body
                .iter()
                .any(|token| token.kind == TokenKind::Command(r"\ignorespacesafterend"))
        });
        self.close_group(token, |opener| opener == Opener::Environment(name));
        self.environments.truncate(index);
        if !is_wrapper {
            self.emit_group_mark(token, false);
        }
        if ignores_spaces {
            self.skip_spaces();
        }
        Ok(())
    }

    /// Has what a label refers to go back, at the end of the environment at hand, to what it is now.
    pub fn confine_label(&mut self, token: Token<'a>) -> Flow {
        let depth = self.context.depth();
        match self.environments.last_mut() {
            Some(begun) if begun.depth == depth && !begun.confines_label && !begun.is_wrapper => {
                begun.confines_label = true;
                self.continue_with(token, r"\mathc@enter{}", &[])
            }
            _ => Ok(()),
        }
    }

    /// Reads up to the `\end` of the environment that has just begun.
    pub fn environment_body(&mut self, owner: Token<'a>) -> Flow<Tokens<'a>> {
        let (mut body, mut depth) = (Vec::new(), 0_usize);
        loop {
            let unclosed = |_| {
                Stop::from(Diagnostic::error(
                    Code::Unclosed,
                    owner.span,
                    "this environment is never closed",
                ))
            };
            let token = self.needed(owner).map_err(unclosed)?;
            match token.kind {
                TokenKind::Command(r"\begin") => depth += 1,
                TokenKind::Command(r"\end") if depth == 0 => {
                    self.input.unread(token);
                    return Ok(body);
                }
                TokenKind::Command(r"\end") => depth -= 1,
                _ => {}
            }
            body.push(token);
        }
    }

    /// The grammar knows only one kind of group. To TeX, braces in a formula would make an atom.
    fn emit_group_mark(&mut self, token: Token<'a>, opens: bool) {
        let kind = match (self.rewriter.is_some(), opens) {
            (true, true) => TokenKind::Command(r"\begingroup"),
            (true, false) => TokenKind::Command(r"\endgroup"),
            (false, true) => TokenKind::BeginGroup,
            (false, false) => TokenKind::EndGroup,
        };
        self.emit(self.made(token, kind));
    }

    pub fn begin_group(&mut self, token: Token<'a>, name: &str) -> Flow {
        if self.rewriter.is_none() && name == r"\bgroup" {
            return self.pass(self.made(token, TokenKind::BeginGroup));
        }
        let is_named = self.context.names > 0;
        if self.rewriter.is_some() {
            self.pass(token)?
        } else {
            self.emit_group_mark(token, true)
        }
        if !is_named {
            self.open_group(Opener::Invisible, token.span);
        }
        Ok(())
    }

    pub fn end_group(&mut self, token: Token<'a>, name: &str) -> Flow {
        if self.rewriter.is_none() && name == r"\egroup" {
            return self.pass(self.made(token, TokenKind::EndGroup));
        }
        if self.context.level.opener == Opener::Invisible && self.context.names == 0 {
            self.close_group(token, |_| true);
        } else if self.typesetter.is_some() {
            return Err(Diagnostic::error(
                Code::Unmatched,
                token.span,
                r"`\endgroup` closes nothing",
            )
            .into());
        }
        if self.rewriter.is_some() {
            self.pass(token)?
        } else {
            self.emit_group_mark(token, false)
        }
        Ok(())
    }
}
