//! TeX's own definitions, and what all definitions share.

use mathc_ir::{Code, Diagnostic, Span, Token, TokenKind};

use super::expand::Hashes;
use super::tokens::{name_of, nesting, trim};
use super::{
    Definition, Engine, Macro, Meaning, Opacity, Origin, Outcome, RegisterKind, Stop, Tokens,
    Traits, state,
};

/// What `\global`, `\long` and `\protected` have asked for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::expand) struct Prefixes {
    pub is_global: bool,
    pub is_long: bool,
    pub is_protected: bool,
}

impl Prefixes {
    pub const NONE: Self = Self {
        is_global: false,
        is_long: false,
        is_protected: false,
    };

    pub fn global(self) -> Self {
        Self {
            is_global: true,
            ..self
        }
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self {
            is_global: self.is_global || other.is_global,
            is_long: self.is_long || other.is_long,
            is_protected: self.is_protected || other.is_protected,
        }
    }
}

/// What a definition says about its name.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::expand) enum Novelty {
    /// It is not in use.
    New,
    /// It is in use.
    Renewed,
    /// If it is in use, it keeps its meaning.
    Provided,
    Any,
}

/// A definition that has been read and not yet made.
pub(in crate::expand) struct Assignments<'a> {
    /// The name that the user wrote, and what it is to mean.
    pub name: &'a str,
    pub meaning: Meaning<'a>,
    /// What is defined with it, such as the end of an environment.
    pub companions: Vec<(&'a str, Meaning<'a>)>,
    pub novelty: Novelty,
    pub is_global: bool,
}

impl<'a> Assignments<'a> {
    pub fn new(name: &'a str, meaning: Meaning<'a>, prefixes: Prefixes) -> Self {
        Self {
            name,
            meaning,
            companions: Vec::new(),
            novelty: Novelty::Any,
            is_global: prefixes.is_global,
        }
    }

    pub fn all(&self) -> impl Iterator<Item = (&'a str, Meaning<'a>)> {
        [(self.name, self.meaning)]
            .into_iter()
            .chain(self.companions.iter().copied())
    }
}

/// Makes each `#1` of `tokens` a parameter, and each `##` a `#`. An error is a `#` that is neither.
pub(in crate::expand) fn mark_parameters<'a>(
    tokens: &mut Tokens<'a>,
    count: usize,
) -> Result<(), Token<'a>> {
    let is_hash = |token: &Token<'_>| token.kind.usual() == TokenKind::Hash;
    let Some(first) = tokens.iter().position(is_hash) else {
        return Ok(());
    };

    let (mut from, mut to) = (first, first);
    while let Some(&token) = tokens.get(from) {
        tokens[to] = match tokens.get(from + 1) {
            _ if !is_hash(&token) => token,
            Some(next) if is_hash(next) => *next,
            Some(&Token {
                kind: TokenKind::Character(digit @ '1'..='9'),
                span,
            }) if digit as usize - '0' as usize <= count => Token {
                kind: TokenKind::Parameter(digit as u8 - b'1'),
                span: token.span.to(span),
            },
            _ => return Err(token),
        };
        from += 1 + usize::from(is_hash(&token));
        to += 1;
    }
    tokens.truncate(to);
    Ok(())
}

pub(in crate::expand) fn invalid(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::InvalidDefinition, span, message)
}

/// What stands between `\def` and the body.
struct Head<'a> {
    name: &'a str,
    parameters: Tokens<'a>,
    count: u8,
    /// The `{` of the body.
    opener: Token<'a>,
}

impl<'a> Engine<'a> {
    /// Makes a definition that has been read, unless its name is taken and it must not replace that.
    pub fn define(&mut self, definer: Token<'a>, definition: &Assignments<'a>) {
        let name = definition.name;
        let is_blocked = match definition.novelty {
            Novelty::Provided => {
                !matches!(self.scope.tested_meaning(name), found if found.is_undefined_or_relax() || matches!(found, Meaning::Opaque(..)))
            }
            Novelty::New => {
                // One of our packages may stand for several, and must not take a name from a class that has its own.
                let is_ours = self.trail.origin(definer.span).is_library();
                let yields_to =
                    |origin| origin == Origin::Author || (is_ours && origin == Origin::Package);
                matches!(self.scope.meaning(name), Meaning::Macro(found) if yields_to(found.origin))
            }
            _ => false,
        };
        if is_blocked {
            // Our packages have names that the real ones lack, so the author may rightly have taken one.
            if definition.novelty == Novelty::New
                && self.trail.origin(definer.span) != Origin::Library
            {
                let warning = Diagnostic::warning(
                    Code::Redefinition,
                    definer.span,
                    format!("`{name}` is already defined"),
                );
                self.faults.push(warning.note(
                    r"as in LaTeX, the first definition stands; `\renewcommand` replaces it",
                ));
            }
            return;
        }

        let is_global = self.is_global(Prefixes {
            is_global: definition.is_global,
            ..Prefixes::NONE
        });
        for (name, meaning) in definition.all() {
            self.scope.define(name, meaning, is_global);
        }
    }

    /// The name that `definer` defines, in braces or not.
    pub fn defined_name(&mut self, definer: Token<'a>) -> Outcome<&'a str> {
        self.skip_spaces();
        if let Some(token) = self.next() {
            match name_of(&token) {
                Some(name) => return Ok(name),
                None => self.input.unread(token),
            }
        }

        let tokens = self.argument(definer)?;
        match trim(&tokens) {
            [only] if let Some(name) = name_of(only) => Ok(name),
            // LaTeX also takes `\newcommand{\name[1]}`.
            [first, rest @ ..]
                if let Some(name) = name_of(first)
                    && rest
                        .first()
                        .is_some_and(|next| next.kind == TokenKind::Character('[')) =>
            {
                self.input.push(rest);
                Ok(name)
            }
            other => {
                let span = other.first().map_or(definer.span, |token| token.span);
                let error = invalid(
                    span,
                    format!("`{}` needs the name of a command", definer.kind),
                );
                Err(error
                    .note(r"a name is a backslash and letters, such as `\half`")
                    .into())
            }
        }
    }

    fn head(&mut self, definer: Token<'a>) -> Outcome<Head<'a>> {
        let name = self.defined_name(definer)?;
        let no_body = || {
            Stop::from(invalid(
                definer.span,
                format!("the definition of `{name}` has no body"),
            ))
        };

        let (mut parameters, mut count) = (Vec::new(), 0);
        loop {
            let token = self.needed(definer).map_err(|_| no_body())?;
            match token.kind.usual() {
                TokenKind::BeginGroup => {
                    return Ok(Head {
                        name,
                        parameters,
                        count,
                        opener: token,
                    });
                }
                TokenKind::EndGroup => {
                    self.input.unread(token);
                    return Err(no_body());
                }
                TokenKind::Hash => match self.next() {
                    // With `#{`, the brace is the last delimiter too.
                    Some(opener) if nesting(opener.kind) > 0 => {
                        parameters.push(opener);
                        return Ok(Head {
                            name,
                            parameters,
                            count,
                            opener,
                        });
                    }
                    Some(Token {
                        kind: TokenKind::Character(digit),
                        ..
                    }) if digit.to_digit(10) == Some(u32::from(count) + 1) => {
                        parameters.push(Token {
                            kind: TokenKind::Parameter(count),
                            ..token
                        });
                        count += 1;
                    }
                    _ => {
                        let error = invalid(token.span, format!("expected `#{}`", count + 1));
                        return Err(error
                            .note("parameters are numbered in order, up to 9")
                            .into());
                    }
                },
                _ => parameters.push(token),
            }
        }
    }

    pub fn def(&mut self, token: Token<'a>, prefixes: Prefixes) -> Outcome<Assignments<'a>> {
        let head = self.head(token)?;
        let body = self.rest_of_group(head.opener)?;
        self.finish_def(token, head, body, prefixes)
    }

    pub fn edef(&mut self, token: Token<'a>, prefixes: Prefixes) -> Outcome<Assignments<'a>> {
        let head = self.head(token)?;
        let body = if self.input.record.is_none() {
            self.expand_rest(Some(head.opener), Hashes::Doubled)
        } else {
            // The record is to have the body as it was written.
            let written = self.rest_of_group(head.opener)?;
            self.within(&written, |engine| engine.expand_rest(None, Hashes::Doubled))
        };

        match body {
            Err(Stop::Unknowable) => Ok(Assignments::new(
                head.name,
                Meaning::Opaque(head.name, Opacity::Defined),
                prefixes,
            )),
            body => self.finish_def(token, head, body?, prefixes),
        }
    }

    fn finish_def(
        &mut self,
        token: Token<'a>,
        head: Head<'a>,
        body: Tokens<'a>,
        prefixes: Prefixes,
    ) -> Outcome<Assignments<'a>> {
        let mut body = self.body(head.name, body, head.count.into())?;
        body.extend(head.parameters.last().filter(|last| nesting(last.kind) > 0));

        let traits = Traits {
            is_long: prefixes.is_long,
            is_protected: prefixes.is_protected,
            ..Traits::PLAIN
        };
        let meaning = self.new_macro(token, &head.parameters, &body, traits)?;
        Ok(Assignments::new(head.name, meaning, prefixes))
    }

    /// `tokens` as the body of `name`, which has `count` parameters.
    pub fn body(&self, name: &str, mut tokens: Tokens<'a>, count: usize) -> Outcome<Tokens<'a>> {
        match mark_parameters(&mut tokens, count) {
            Ok(()) => Ok(tokens),
            Err(hash) => {
                let plural = if count == 1 { "" } else { "s" };
                let message =
                    format!("this is no parameter of `{name}`, which has {count} argument{plural}");
                let advice = r"declare the argument; or write `##` for a parameter of an inner definition, or `\#` for the sign";
                Err(invalid(hash.span, message).note(advice).into())
            }
        }
    }

    /// A macro whose definition starts at `definer`.
    pub fn new_macro(
        &mut self,
        definer: Token<'a>,
        parameters: &[Token<'a>],
        body: &[Token<'a>],
        traits: Traits,
    ) -> Outcome<Meaning<'a>> {
        self.charge(2 * body.len())?;
        let origin = self.trail.origin(definer.span);

        self.note_stored(definer, body);

        // A definition that a macro makes has no text of its own, so a report shows that macro's call.
        let is_typed = definer.span.is_typed();
        let start = if is_typed {
            definer.span
        } else {
            self.last_typed
        };
        let relative = |token: &Token<'a>| {
            let is_within =
                is_typed && token.span.is_typed() && token.span.start() >= start.start();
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

        let mut defined = Macro {
            parameters,
            body,
            traits,
            origin,
            digest: 0,
        };
        if origin != Origin::Library {
            defined.digest = state::digest((parameters, body));
            let (site, span) = self.trail.place(start);
            self.trail.add_definition(Definition {
                digest: defined.digest,
                site,
                offset: span.start(),
            });
        }
        Ok(Meaning::Macro(self.arena.alloc(defined)))
    }

    /// Notes the author's own tokens among the `tokens` that `definer` stores, if it does so for a class or package.
    pub(super) fn note_stored(&mut self, definer: Token<'a>, tokens: &[Token<'a>]) {
        if self.trail.origin(definer.span) == Origin::Package {
            let is_authors = |token: &&Token<'a>| {
                token.span.is_typed() && self.trail.origin(token.span) == Origin::Author
            };
            self.stored_for_author = tokens.iter().filter(is_authors).copied().collect();
        }
    }

    /// Defines `name` as `body`, with any `#` in that as it stands. Diagnostics show nothing of such a macro.
    pub fn store(&mut self, name: &'a str, body: &[Token<'a>], is_global: bool) {
        let stored = self.arena.alloc(Macro::plain(self.stored(body)));
        self.scope.define(name, Meaning::Macro(stored), is_global);
    }

    pub(super) fn let_(
        &mut self,
        token: Token<'a>,
        prefixes: Prefixes,
    ) -> Outcome<Assignments<'a>> {
        let name = self.defined_name(token)?;
        let mut source = self.needed(token)?;
        while self.is_space(source) {
            source = self.needed(token)?;
        }
        if source.kind == TokenKind::Character('=') {
            source = self.needed(token)?;
            if self.is_space(source) {
                source = self.needed(token)?;
            }
        }
        Ok(Assignments::new(name, self.meaning_of(source), prefixes))
    }

    /// Whether `token` is a space, or has been `\let` to one.
    pub fn is_space(&mut self, token: Token<'a>) -> bool {
        match token.kind {
            TokenKind::Command(name) => {
                self.scope.unwatched_meaning(name).acts_as(TokenKind::Space)
            }
            kind => kind == TokenKind::Space,
        }
    }

    pub(super) fn future_let(
        &mut self,
        token: Token<'a>,
        prefixes: Prefixes,
    ) -> Outcome<Assignments<'a>> {
        let (name, first) = (self.defined_name(token)?, self.needed(token)?);
        let second = self.peek().unwrap_or(Token {
            kind: TokenKind::PAR,
            ..token
        });
        self.input.unread(first);
        Ok(Assignments::new(name, self.meaning_of(second), prefixes))
    }

    /// Reads `\name = number`. Meanwhile the name is `\relax`, so that it can end its own number.
    fn numbered_name(&mut self, token: Token<'a>, prefixes: Prefixes) -> Outcome<(&'a str, i32)> {
        let name = self.defined_name(token)?;
        let relax = self
            .scope
            .unwatched_meaning(super::primitives::FROZEN_RELAX);
        self.scope.define(name, relax, prefixes.is_global);
        self.optional_equals(token)?;
        Ok((name, self.integer(token)?))
    }

    /// `\chardef` or `\mathchardef`.
    pub(super) fn code_def(
        &mut self,
        token: Token<'a>,
        prefixes: Prefixes,
        meaning: fn(i32) -> Meaning<'static>,
    ) -> Outcome<Assignments<'a>> {
        let (name, code) = self.numbered_name(token, prefixes)?;
        Ok(Assignments::new(name, meaning(code), prefixes))
    }

    /// `\countdef` and its kin.
    pub(super) fn register_def(
        &mut self,
        token: Token<'a>,
        prefixes: Prefixes,
        kind: RegisterKind,
    ) -> Outcome<Assignments<'a>> {
        let (name, number) = self.numbered_name(token, prefixes)?;
        Ok(Assignments::new(
            name,
            Meaning::Register(kind, self.indexed(kind.name(), number)),
            prefixes,
        ))
    }

    /// `\font\name = file at size`
    pub(super) fn font_def(
        &mut self,
        token: Token<'a>,
        prefixes: Prefixes,
    ) -> Outcome<Assignments<'a>> {
        let name = self.defined_name(token)?;
        self.scope
            .define(name, Meaning::Font(""), prefixes.is_global);
        self.optional_equals(token)?;

        let file = self.file_name(token)?;
        if self.keyword("at")? {
            self.dimension(token)?;
        } else if self.keyword("scaled")? {
            self.integer(token)?;
        }
        Ok(Assignments::new(name, Meaning::Font(file), prefixes))
    }
}
