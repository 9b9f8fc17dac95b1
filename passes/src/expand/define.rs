//! TeX's own definitions, and what all definitions share.

use mathc_ir::{Code, Diagnostic, Span, Token, TokenKind};

use super::builtin::{self, Builtin};
use super::engine::{Expander, Flow, Stop};
use super::latex::Novelty;
use super::reading::{Tokens, trim};
use super::scope::{Macro, Meaning, Traits};
use super::{Definition, store};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Prefixes {
    pub is_global: bool,
    pub is_expanded: bool,
    pub is_long: bool,
    pub is_protected: bool,
}

impl Prefixes {
    pub const NONE: Self = Self {
        is_global: false,
        is_expanded: false,
        is_long: false,
        is_protected: false,
    };

    fn and(self, other: Self) -> Self {
        Self {
            is_global: self.is_global || other.is_global,
            is_expanded: self.is_expanded || other.is_expanded,
            is_long: self.is_long || other.is_long,
            is_protected: self.is_protected || other.is_protected,
        }
    }
}

/// A definition that has been read and not yet made.
pub(super) struct Statement<'a> {
    /// The first name is the one that the user wrote.
    pub assignments: Vec<(&'a str, Meaning<'a>)>,
    pub novelty: Novelty,
    pub is_global: bool,
}

impl<'a> Statement<'a> {
    pub fn new(name: &'a str, meaning: Meaning<'a>, novelty: Novelty) -> Self {
        Self {
            assignments: vec![(name, meaning)],
            novelty,
            is_global: false,
        }
    }
}

/// `tokens` with `#1` as a parameter and `##` as `#`; or the `#` that is neither.
pub(super) fn with_parameters<'a>(
    tokens: &[Token<'a>],
    count: usize,
) -> Result<Tokens<'a>, Token<'a>> {
    let (mut result, mut tokens) = (Vec::with_capacity(tokens.len()), tokens.iter());
    while let Some(&token) = tokens.next() {
        result.push(
            match (token.kind == TokenKind::Hash)
                .then(|| tokens.next().map(|next| (next.kind, next.span)))
            {
                None | Some(Some((TokenKind::Hash, _))) => token,
                Some(Some((TokenKind::Character(digit @ '1'..='9'), span)))
                    if digit as usize - '0' as usize <= count =>
                {
                    Token {
                        kind: TokenKind::Parameter(digit as u8 - b'1'),
                        span: token.span.to(span),
                    }
                }
                Some(_) => return Err(token),
            },
        );
    }
    Ok(result)
}

pub(super) fn invalid(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::InvalidDefinition, span, message)
}

impl<'a> Expander<'a> {
    /// Reads the definition that `token` starts, and makes it.
    pub fn define(&mut self, token: Token<'a>, builtin: &'static Builtin) -> Flow {
        self.input.record = Some(vec![token]);
        self.input.in_definition = true;
        let statement = self.statement(token, builtin, Prefixes::NONE);
        self.input.in_definition = false;
        let record = self.input.record.take().unwrap_or_default();
        let Some(statement) = statement? else {
            return record
                .into_iter()
                .try_for_each(|token| self.leave_to_tex(token));
        };
        if self.rewriter.is_some() && self.stays(&statement, &record) {
            return Ok(());
        }
        let name = statement.assignments[0].0;
        if self.is_about_pages(name, statement.assignments[0].1)
            || self.share_counter(token, name, &record)?
        {
            return Ok(());
        }
        match statement.novelty {
            Novelty::Provided if self.is_defined(name).unwrap_or(false) => return Ok(()),
            Novelty::New if self.is_users(name) => {
                let warning = Diagnostic::warning(
                    Code::Redefinition,
                    token.span,
                    format!("`{name}` is already defined"),
                );
                self.diagnostics.push(warning.note(
                    r"as in LaTeX, the first definition stands; `\renewcommand` replaces it",
                ));
                return Ok(());
            }
            _ => {}
        }
        for (name, meaning) in statement.assignments {
            self.scope.assign(name, meaning, statement.is_global);
        }
        if name == r"\@currentlabel" && self.typesetter.is_some() {
            return self.continue_with(token, r"\mathc@target{item}{\@currentlabel}", &[]);
        }
        Ok(())
    }

    fn is_users(&mut self, name: &'a str) -> bool {
        matches!(
            self.meaning(name),
            Meaning::Macro(Macro {
                digest: Some(_),
                ..
            })
        )
    }

    /// What `token` defines. Prefixes before anything else define nothing.
    fn statement(
        &mut self,
        token: Token<'a>,
        builtin: &'static Builtin,
        prefixes: Prefixes,
    ) -> Flow<Option<Statement<'a>>> {
        let statement = match *builtin {
            Builtin::Prefix(more) => {
                return self.nested(|this| this.after_prefix(token, prefixes.and(more)));
            }
            Builtin::Def(more) => return self.def(token, prefixes.and(more)).map(Some),
            Builtin::Let => {
                let name = self.defined_name(token)?;
                self.skip_spaces();
                self.eat(TokenKind::Character('='))
                    .and_then(|_| self.eat(TokenKind::Space));
                let source = self.needed(token)?;
                Statement::new(name, self.copied_meaning(source), Novelty::Any)
            }
            Builtin::FutureLet => {
                let (name, first) = (self.defined_name(token)?, self.needed(token)?);
                let second = self.peek().unwrap_or(self.made(token, TokenKind::PAR));
                self.input.unread(first);
                Statement::new(name, self.copied_meaning(second), Novelty::Any)
            }
            Builtin::NewIf => self.new_if(token)?,
            _ => self.latex_statement(token, builtin)?,
        };
        Ok(Some(Statement {
            is_global: prefixes.is_global,
            ..statement
        }))
    }

    fn after_prefix(
        &mut self,
        prefix: Token<'a>,
        prefixes: Prefixes,
    ) -> Flow<Option<Statement<'a>>> {
        loop {
            self.skip_spaces();
            let token = self.needed(prefix)?;
            match (token.kind, self.meaning_of(token)) {
                (_, Meaning::Builtin(_, builtin)) if builtin.defines() => {
                    return self.statement(token, builtin, prefixes);
                }
                (_, Meaning::Builtin(_, &Builtin::Arithmetic(sign))) => {
                    self.arithmetic(token, sign, prefixes.is_global)?
                }
                (TokenKind::Command(name), Meaning::Count(_)) => {
                    self.assign_count(token, name, prefixes.is_global)?
                }
                _ if self.is_expandable(token) => {
                    // What it expands to is a part of the statement in its place.
                    let mut record = self.input.record.take();
                    record.as_mut().map(Vec::pop);
                    self.expand(token)?;
                    self.input.record = record;
                    continue;
                }
                _ => self.input.unread(token),
            }
            return Ok(None);
        }
    }

    /// What `\let` takes from `token`.
    pub fn copied_meaning(&mut self, token: Token<'a>) -> Meaning<'a> {
        match self.meaning_of(token) {
            Meaning::Foreign | Meaning::Kept(_) => Meaning::Alias(token.kind),
            meaning => meaning,
        }
    }

    /// The name that `definer` defines, in braces or not.
    pub fn defined_name(&mut self, definer: Token<'a>) -> Flow<&'a str> {
        let tokens = self.argument(definer)?;
        match trim(&tokens) {
            &[
                Token {
                    kind: TokenKind::Command(name),
                    ..
                },
            ] => Ok(name),
            other => {
                let span = other.first().map_or(definer.span, |token| token.span);
                Err(invalid(
                    span,
                    format!("`{}` needs the name of a command", definer.kind),
                )
                .note(r"a name is a backslash and letters, such as `\half`")
                .into())
            }
        }
    }

    fn def(&mut self, token: Token<'a>, prefixes: Prefixes) -> Flow<Statement<'a>> {
        let name = self.defined_name(token)?;
        let (mut parameters, mut count) = (Vec::new(), 0);
        let opener = loop {
            let next = self.needed(token).map_err(|_| {
                invalid(
                    token.span,
                    format!("the definition of `{name}` has no body"),
                )
            })?;
            match (
                next.kind,
                (next.kind == TokenKind::Hash)
                    .then(|| self.next())
                    .flatten(),
            ) {
                (TokenKind::BeginGroup, _) => break next,
                (
                    _,
                    Some(
                        brace @ Token {
                            kind: TokenKind::BeginGroup,
                            ..
                        },
                    ),
                ) => {
                    parameters.push(brace);
                    break brace;
                }
                (
                    _,
                    Some(Token {
                        kind: TokenKind::Character(digit),
                        ..
                    }),
                ) if digit.to_digit(10) == Some(u32::from(count) + 1) => {
                    parameters.push(Token {
                        kind: TokenKind::Parameter(count),
                        ..next
                    });
                    count += 1;
                }
                (TokenKind::Hash, _) => {
                    return Err(invalid(next.span, format!("expected `#{}`", count + 1))
                        .note("parameters are numbered in order, up to 9")
                        .into());
                }
                (TokenKind::EndGroup, _) => {
                    self.input.unread(next);
                    return Err(invalid(
                        token.span,
                        format!("the definition of `{name}` has no body"),
                    )
                    .into());
                }
                _ => parameters.push(next),
            }
        };
        let body = self.rest_of_group(opener)?;
        let mut body = self.body(name, &body, count.into())?;
        let novelty = Novelty::Any;
        if prefixes.is_expanded {
            body = match self.expand_fully(&body) {
                Err(Stop::Unknowable) => {
                    return Ok(Statement::new(name, Meaning::Kept(count), novelty));
                }
                other => other?,
            };
        }
        body.extend(
            parameters
                .last()
                .filter(|last| last.kind == TokenKind::BeginGroup),
        );
        let traits = Traits {
            is_long: prefixes.is_long,
            is_protected: prefixes.is_protected,
            ..Traits::PLAIN
        };
        let meaning = self.new_macro(token, &parameters, &body, traits)?;
        Ok(Statement {
            is_global: prefixes.is_global,
            ..Statement::new(name, meaning, novelty)
        })
    }

    /// `tokens` as the body of `name`, which has `count` parameters.
    pub fn body(&self, name: &str, tokens: &[Token<'a>], count: usize) -> Flow<Tokens<'a>> {
        with_parameters(tokens, count).map_err(|hash| {
            let plural = if count == 1 { "" } else { "s" };
            let error = invalid(hash.span, format!("this is no parameter of `{name}`, which has {count} argument{plural}"));
            error.note(r"declare the argument; or write `##` for a parameter of an inner definition, or `\#` for the sign").into()
        })
    }

    /// A macro whose definition starts at `definer`.
    pub fn new_macro(
        &mut self,
        definer: Token<'a>,
        parameters: &[Token<'a>],
        body: &[Token<'a>],
        traits: Traits,
    ) -> Flow<Meaning<'a>> {
        self.charge(4 * body.len())?;
        // A definition that a macro makes has no text of its own, so a report shows that macro's call.
        let start = if definer.span.is_typed() {
            definer.span
        } else {
            self.last_typed
        };
        let relative = |token: &Token<'a>| {
            let is_within = token.span.is_typed()
                && token.span.start() >= start.start()
                && definer.span.is_typed();
            let span = if is_within { token.span } else { start };
            Token {
                span: Span::new(span.start() - start.start(), span.end() - start.start()),
                ..*token
            }
        };
        let [parameters, body] = [parameters, body].map(|tokens| {
            &*self
                .arena
                .alloc_slice_fill_iter(tokens.iter().map(relative))
        });
        let digest = store::digest((parameters, body)) as u64;
        let (site, span) = self.trail.place(start);
        self.trail.definitions.push(Definition {
            digest,
            site,
            offset: span.start(),
        });
        Ok(Meaning::Macro(self.arena.alloc(Macro {
            parameters,
            body,
            traits,
            digest: Some(digest),
        })))
    }

    /// Defines `name` as `body` for good, with any `#` in that as it stands.
    pub fn store(&mut self, token: Token<'a>, name: &'a str, body: &[Token<'a>]) -> Flow {
        let meaning = self.new_macro(token, &[], body, Traits::PLAIN)?;
        self.scope.assign(name, meaning, true);
        Ok(())
    }

    fn new_if(&mut self, token: Token<'a>) -> Flow<Statement<'a>> {
        let name = self.defined_name(token)?;
        let stem = name.get(3..).unwrap_or_default();
        let start = builtin::named(r"\iffalse", builtin::Purpose::Rewriting)
            .map_or(Meaning::Foreign, |(name, builtin)| {
                Meaning::Builtin(name, builtin)
            });
        let mut statement = Statement::new(name, start, Novelty::Any);
        for (value, constant) in [("true", r"\iftrue"), ("false", r"\iffalse")] {
            let body =
                [r"\let", name, constant].map(|name| self.made(token, TokenKind::Command(name)));
            let setter = self.arena.alloc_str(&format!(r"\{stem}{value}"));
            statement
                .assignments
                .push((setter, self.new_macro(token, &[], &body, Traits::PLAIN)?));
        }
        Ok(statement)
    }
}
