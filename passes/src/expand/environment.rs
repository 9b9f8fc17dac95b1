//! `\begin` and `\end`, and groups without braces.

use mathc_ir::command::{Environment, RowSpacing};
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
    is_wrapper: bool,
}

/// Whether nothing in the environment `name` is read as TeX.
pub(super) fn is_verbatim(name: &str) -> bool {
    mathc_ir::command::VERBATIM_ENVIRONMENTS.contains(&name)
}

impl<'a> Expander<'a> {
    /// Reads `{name}`. Gives the name, and `token` and the name as they are to be passed on.
    fn environment_name(&mut self, token: Token<'a>) -> Flow<(&'a str, Tokens<'a>)> {
        self.input.record = Some(vec![token]);
        let argument = self.argument(token);
        let record = self.input.record.take().unwrap_or_default();
        let argument = argument?;
        let name = self.expand_to_text(&argument)?;
        let is_plain = argument.iter().all(|token| !matches!(token.kind, TokenKind::Command(_)));
        Ok((
            name,
            if is_plain {
                record
            } else {
                [vec![token], self.braced(token, &self.characters(token, name))].concat()
            },
        ))
    }

    fn users_code(&mut self, prefix: &str, name: &str) -> Option<(TokenKind<'a>, &'a Macro<'a>)> {
        let command = bumpalo::format!(in self.arena, "\\{}{}", prefix, name).into_bump_str();
        match self.meaning(command) {
            Meaning::Macro(code) if code.digest.is_some() => Some((TokenKind::Command(command), code)),
            Meaning::Alias(TokenKind::Command(other)) if other != r"\relax" => {
                let body = self
                    .arena
                    .alloc([Token { kind: TokenKind::Command(other), span: mathc_ir::Span::default() }]);
                let code = Macro { parameters: &[], body, traits: super::scope::Traits::PLAIN, digest: None };
                Some((TokenKind::Command(command), self.arena.alloc(code)))
            }
            _ => None,
        }
    }

    pub fn begin(&mut self, token: Token<'a>) -> Flow {
        let (name, tokens) = self.environment_name(token)?;
        let is_inner = self.environments.last().is_some_and(|begun| begun.inner == Some(name));
        if let Some((kind, code)) = self.users_code("", name).filter(|_| !is_inner) {
            return self.begin_users(
                Token { kind, span: tokens[0].span.to(tokens[tokens.len() - 1].span) },
                name,
                code,
            );
        }
        let known = Environment::named(name);
        if let (Some(Environment { spacing: RowSpacing::Array(None), .. }), None) = (known, &self.rewriter) {
            self.pass_array_stretch(token)?;
        }
        self.context.level.shape = Shape::NONE;
        tokens.into_iter().for_each(|token| self.emit(token));
        if name == "document" {
            self.begin_document();
            return Ok(());
        }
        self.open_group(Opener::Environment(name));
        self.context.level.shape = known.map_or(Shape::OPTION, |known| Shape::of_slots(known.slots));
        match known {
            Some(_) => self.context.enter(Mode::Math),
            None if is_verbatim(name) || self.is_kept_verbatim(name) => {
                self.verbatim_body(name).into_iter().for_each(|text| self.emit(text));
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

    fn verbatim_body(&mut self, name: &str) -> Option<Token<'a>> {
        (!self.input.has_pending()).then(|| self.input.verbatim_until(&format!(r"\end{{{name}}}"))).flatten()
    }

    /// Tells the grammar of `\arraystretch`, which it needs as a number.
    fn pass_array_stretch(&mut self, token: Token<'a>) -> Flow {
        if let Meaning::Macro(stretch) = self.meaning(r"\arraystretch") {
            let body: Vec<_> = stretch.body.iter().map(|own| self.made(token, own.kind)).collect();
            let value = self.expand_fully(&body)?;
            let start = [r"\def", r"\arraystretch"].map(|name| self.made(token, TokenKind::Command(name)));
            [&start[..], &self.braced(token, &value)].concat().into_iter().for_each(|token| self.emit(token));
        }
        Ok(())
    }

    fn begin_users(&mut self, token: Token<'a>, name: &'a str, code: &'a Macro<'a>) -> Flow {
        let end = self.users_code("end", name).map_or(&[][..], |(_, end)| trim(end.body));
        let inner = self.inner_environment(end);
        if inner.is_some_and(is_verbatim) {
            if !code.parameters.is_empty() || trim(code.body).len() + end.len() > 2 {
                self.keep_environment(name);
            }
            let (inner, text) = (inner.unwrap_or_default(), self.verbatim_body(name));
            if let Some(end) = text.and_then(|_| self.next()) {
                self.argument(end)?;
            }
            let name = self.braced(token, &self.characters(token, inner));
            let [begin, end] = [r"\begin", r"\end"].map(|name| self.made(token, TokenKind::Command(name)));
            [&[begin], &name[..], text.as_slice(), &[end], &name]
                .concat()
                .into_iter()
                .for_each(|token| self.emit(token));
            return Ok(());
        }
        let starts = |tokens: &[Token<'a>], prefix: &str| {
            let text = spell(tokens, self.arena).replace(r"\csname ", "\\");
            text.starts_with(&format!(r"\{}{{", if prefix.is_empty() { "begin" } else { prefix }))
                || inner.is_some_and(|inner| text.starts_with(&format!(r"\{prefix}{inner}")))
        };
        let is_last_end = items(end).count() <= 2
            || (inner.is_some()
                && end.first().is_some_and(|first| first.kind == TokenKind::Command(r"\csname")));
        let is_wrapper = starts(trim(code.body), "") && starts(end, "end") && is_last_end;
        self.environments.push(Begun { name, arguments: Vec::new(), inner, is_wrapper });
        let arguments = self.arguments_of(token, code).inspect_err(|_| _ = self.environments.pop())?;
        if !is_wrapper {
            self.emit_group_mark(token, true);
        }
        self.context.level.shape = Shape::NONE;
        self.open_group(Opener::Environment(name));
        self.substitute(token, code, &arguments)?;
        self.environments.last_mut().into_iter().for_each(|begun| begun.arguments.clone_from(&arguments));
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
                TokenKind::Command(name) if matches!(self.quiet_meaning(name), Meaning::Foreign) => {
                    &name[1..]
                }
                _ => return None,
            };
            name.strip_prefix("end").filter(|inner| !matches!(*inner, "" | "csname" | "graf" | "line" | "xy"))
        })
    }

    /// Reads the `\quote` or `\endquote` in the code of an environment as `\begin{quote}` or `\end{quote}`.
    pub fn as_environment(&mut self, token: Token<'a>, name: &str) -> Option<Flow> {
        let inner = self.environments.last()?.inner.filter(|_| !token.span.is_typed())?;
        let template = match name.strip_suffix(inner)? {
            "\\" => r"\begin{#1}",
            r"\end" => r"\end{#1}",
            _ => return None,
        };
        Some(self.continue_with(token, template, &[self.characters(token, inner)]))
    }

    pub fn end(&mut self, token: Token<'a>) -> Flow {
        let (name, tokens) = self.environment_name(token)?;
        let is_ours =
            |begun: &Begun<'_>| begun.name == name && (begun.inner != Some(name) || token.span.is_typed());
        if let Some(index) = self.environments.iter().rposition(is_ours) {
            self.environments.truncate(index + 1);
            let span = token.span.to(tokens[tokens.len() - 1].span);
            self.input.push(&[Token { kind: TokenKind::Command(r"\end@ed"), span }]);
            let Some((kind, code)) = self.users_code("end", name) else { return Ok(()) };
            let arguments = std::mem::take(&mut self.environments[index].arguments);
            return self.substitute(Token { kind, span }, code, &arguments);
        }
        if self.users_code("", name).is_some()
            && self.context.distance_to(|opener| opener == Opener::Environment(name)).is_none()
        {
            return Err(Diagnostic::error(
                Code::Unmatched,
                token.span,
                format!(r"`\end{{{name}}}` closes nothing"),
            )
            .into());
        }
        self.close_group(|opener| opener == Opener::Environment(name));
        self.context.level.shape = Shape::NONE;
        tokens.into_iter().for_each(|token| self.emit(token));
        if name == "document" && self.context.depth() == 0 && !self.may_not_run() {
            self.end_document();
        }
        Ok(())
    }

    pub fn ended(&mut self, token: Token<'a>) -> Flow {
        let Some(Begun { name, is_wrapper, .. }) = self.environments.pop() else { return Ok(()) };
        let ignores_spaces = self.users_code("end", name).is_some_and(|(_, code)| {
            code.body.iter().any(|token| token.kind == TokenKind::Command(r"\ignorespacesafterend"))
        });
        self.close_group(|opener| opener == Opener::Environment(name));
        if !is_wrapper {
            self.emit_group_mark(token, false);
        }
        if ignores_spaces {
            self.skip_spaces();
        }
        Ok(())
    }

    /// Reads up to the `\end` of the environment that has just begun.
    pub fn environment_body(&mut self, owner: Token<'a>) -> Flow<Tokens<'a>> {
        let (mut body, mut depth) = (Vec::new(), 0_usize);
        loop {
            let unclosed = |_| {
                Stop::from(Diagnostic::error(Code::Unclosed, owner.span, "this environment is never closed"))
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
            self.open_group(Opener::Invisible);
        }
        Ok(())
    }

    pub fn end_group(&mut self, token: Token<'a>, name: &str) -> Flow {
        if self.rewriter.is_none() && name == r"\egroup" {
            return self.pass(self.made(token, TokenKind::EndGroup));
        }
        if self.context.level.opener == Opener::Invisible && self.context.names == 0 {
            self.close_group(|_| true);
        }
        if self.rewriter.is_some() {
            self.pass(token)?
        } else {
            self.emit_group_mark(token, false)
        }
        Ok(())
    }
}
