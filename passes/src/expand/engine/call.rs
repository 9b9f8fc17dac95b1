//! Calling a macro: matching its parameters, and putting the arguments in its body.

use mathc_ir::{Code, Diagnostic, Site, Span, Token, TokenKind, spell};

use super::tokens::{braced, command, name_of, respanned};
use super::{Action, Engine, Macro, Origin, Outcome, Stop, Tokens, Value};

/// Room for this many tokens saves most lists of arguments from growing.
const USUAL_LENGTH: usize = 40;

/// The arguments of a call, one after another in one list.
#[derive(Clone, Default)]
pub(in crate::expand) struct Arguments<'a> {
    pub(super) tokens: Tokens<'a>,
    /// Where each ends.
    ends: [u32; 9],
    count: usize,
}

impl<'a> Arguments<'a> {
    /// Makes the tokens that were added since the last argument one too.
    #[inline]
    pub(super) fn finish_one(&mut self) {
        if let Some(end) = self.ends.get_mut(self.count) {
            *end = self.tokens.len() as u32;
            self.count += 1;
        }
    }

    /// The argument at `index`. The code that ends an environment may ask for one that was never given.
    #[inline]
    pub fn get(&self, index: usize) -> &[Token<'a>] {
        if index >= self.count {
            return &[];
        }
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.tokens[start as usize..self.ends[index] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Token<'a>]> {
        (0..self.count).map(|index| self.get(index))
    }
}

impl<'a> Engine<'a> {
    /// Reads the arguments of `called`, which `token` stands for, and makes its body the next to be read.
    #[inline]
    pub fn call(&mut self, token: Token<'a>, called: &'a Macro<'a>) -> Outcome {
        if let Some(test) = self.replaced_test(token, called) {
            return self.expand_primitive(token, test);
        }
        if called.parameters.is_empty() {
            return self.substitute(token, called, &Arguments::default());
        }
        let arguments = self.arguments_of(token, called)?;
        self.substitute(token, called, &arguments)
    }

    /// The built-in test that the library means by `token`, if a document has taken its name for `called`.
    ///
    /// LaTeX's own code does not use `\ifdef` and its kin, so a class is free to define them differently.
    #[inline]
    fn replaced_test(&self, token: Token<'a>, called: &Macro<'a>) -> Option<&'static Action> {
        if called.origin == Origin::Library {
            return None;
        }
        let name = name_of(&token).filter(|name| name.starts_with(r"\if"))?;
        let action = self.scope.format.meaning(name)?.action()?;
        let is_meant = matches!(action, Action::Expand(_)) && self.trail.is_in_library(token.span);
        is_meant.then_some(action)
    }

    pub fn arguments_of(
        &mut self,
        token: Token<'a>,
        called: &'a Macro<'a>,
    ) -> Outcome<Arguments<'a>> {
        let mut arguments = Arguments::default();
        arguments.tokens.reserve(USUAL_LENGTH);
        let outcome = if called.traits.has_specification {
            self.read_specified(token, called.parameters, &mut arguments)
        } else {
            self.match_pattern(token, called, &mut arguments)
        };
        match outcome {
            Ok(()) => Ok(arguments),
            Err(Stop::Fault(fault)) => Err(self.explained(*fault, token, called).into()),
            Err(stop) => Err(stop),
        }
    }

    /// A `fault` in the arguments of `called`, in terms of what the user wrote.
    fn explained(&self, mut fault: Diagnostic, token: Token<'a>, called: &Macro<'a>) -> Diagnostic {
        if called.origin != Origin::Library {
            let label = format!("`{}` is defined here", token.kind);
            fault
                .related
                .push((Site::Definition(called.digest), Span::default(), label));
        } else if self.trail.is_in_library(token.span)
            && let Some(typed) = self.trail.typed_call(token.span)
        {
            // The user has typed none of the library's helpers.
            fault.message = fault.message.replace(&token.kind.to_string(), typed.name);
        }
        fault
    }

    /// Reads arguments by the pattern of a `\def`.
    fn match_pattern(
        &mut self,
        token: Token<'a>,
        called: &'a Macro<'a>,
        arguments: &mut Arguments<'a>,
    ) -> Outcome {
        let mut delimiters = called
            .parameters
            .split(|token| matches!(token.kind, TokenKind::Parameter(_)));

        let prefix = delimiters.next().unwrap_or_default();
        for expected in prefix {
            if self.eat(expected.kind).is_none() {
                let message = format!(
                    "`{}` must be followed by `{}`",
                    token.kind,
                    spell(prefix, self.arena)
                );
                return Err(Diagnostic::error(Code::MissingArgument, token.span, message).into());
            }
        }

        for delimiter in delimiters {
            if delimiter.is_empty() {
                self.push_argument(token, &mut arguments.tokens)?;
            } else {
                self.push_delimited(token, delimiter, &mut arguments.tokens)?;
            }
            arguments.finish_one();
        }

        if !called.traits.is_long && called.origin != Origin::Library {
            self.forbid_paragraphs(token, &arguments.tokens);
        }
        Ok(())
    }

    fn forbid_paragraphs(&mut self, token: Token<'a>, arguments: &[Token<'a>]) {
        if let Some(paragraph) = arguments.iter().find(|token| token.kind == TokenKind::PAR) {
            let message = format!("a paragraph ends within an argument of `{}`", token.kind);
            let error = Diagnostic::error(Code::Unclosed, token.span, message)
                .related(paragraph.span, "it ends here")
                .note(r"close the argument, or define the macro with `\long` or `\newcommand`");
            self.faults.push(error);
        }
    }

    /// Makes the body of `called` the next to be read.
    pub fn substitute(
        &mut self,
        token: Token<'a>,
        called: &'a Macro<'a>,
        arguments: &Arguments<'a>,
    ) -> Outcome {
        // Diagnostics show nothing of the library's insides, so one call stands for all that it leads to there.
        let is_traced = called.origin != Origin::Library || !self.trail.is_in_library(token.span);
        let call = is_traced.then(|| {
            self.trail
                .add_call(name_of(&token).unwrap_or(""), token.span, called)
        });

        // The blanks after the macro's name go with it.
        if let (Some(gaps), [first, ..]) = (&mut self.input.gaps, arguments.get(0)) {
            gaps.remove(&first.span.start());
        }

        let mut count = called.body.len() + arguments.tokens.len();
        for (index, &Token { kind, .. }) in called.body.iter().enumerate().rev() {
            if let TokenKind::Parameter(number) = kind {
                let argument = arguments.get(number.into());
                count += argument.len();
                self.check_size(self.input.pending_count() + argument.len())?;
                self.input.push(argument);
            } else {
                let span = call.map_or(token.span, |call| Span::expanded(call, index));
                self.input.push_one(Token { kind, span });
            }
        }
        self.charge(count)
    }

    /// Makes `tokens` the next to be read.
    #[inline]
    pub fn insert(&mut self, tokens: &[Token<'a>]) -> Outcome {
        self.input.push(tokens);
        self.charge(tokens.len())
    }

    /// Makes the tokens of `variable`, such as `everymath`, the next to be read. `maker` stands for them.
    pub fn insert_variable(&mut self, maker: Token<'a>, variable: &'a str) -> Outcome {
        match self.scope.get(variable) {
            Value::Tokens(tokens) => self.insert(&respanned(maker, tokens)),
            _ => Ok(()),
        }
    }

    /// Makes the command `name`, with each of `arguments` in braces, the next to be read. `maker` stands for it.
    pub fn insert_call(
        &mut self,
        maker: Token<'a>,
        name: &'a str,
        arguments: &[&[Token<'a>]],
    ) -> Outcome {
        let maker = self.inner_token(maker);
        let mut tokens = vec![command(maker, name)];
        for argument in arguments {
            tokens.extend(braced(maker, argument));
        }
        self.insert(&tokens)
    }

    /// `maker` with a span for the tokens that a primitive makes on its behalf, which the user has not typed.
    pub fn inner_token(&mut self, maker: Token<'a>) -> Token<'a> {
        if self.trail.is_in_library(maker.span) {
            return maker;
        }
        let origin = self.trail.origin(maker.span);
        Token {
            span: self.trail.stand_in(maker, origin),
            ..maker
        }
    }
}
