//! Calling a macro: matching its parameters, and putting the arguments in its body.

use mathc_ir::{Code, Diagnostic, Site, Span, Token, TokenKind, spell};

use super::engine::{Expander, Flow, Stop};
use super::reading::Tokens;
use super::scope::{Macro, Traits};

impl<'a> Expander<'a> {
    pub fn call(&mut self, token: Token<'a>, called: &'a Macro<'a>) -> Flow {
        let arguments = self.arguments_of(token, called)?;
        self.substitute(token, called, &arguments)
    }

    pub fn arguments_of(
        &mut self,
        token: Token<'a>,
        called: &'a Macro<'a>,
    ) -> Flow<Vec<Tokens<'a>>> {
        let arguments = if called.traits.has_specification {
            self.specified_arguments(token, called.parameters)
        } else {
            self.matched_arguments(token, called)
        };
        arguments.map_err(|stop| match (stop, called.digest) {
            (Stop::Fault(mut fault), Some(digest)) => {
                fault.related.push((
                    Site::Definition(digest),
                    Span::default(),
                    format!("`{}` is defined here", token.kind),
                ));
                Stop::Fault(fault)
            }
            // The user has typed none of our helpers.
            (Stop::Fault(mut fault), None)
                if let Some(typed) = self.trail.typed_call(token.span) =>
            {
                fault.message = fault.message.replace(&token.kind.to_string(), typed.name);
                Stop::Fault(fault)
            }
            (stop, _) => stop,
        })
    }

    fn matched_arguments(
        &mut self,
        token: Token<'a>,
        called: &'a Macro<'a>,
    ) -> Flow<Vec<Tokens<'a>>> {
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
        let read = |delimiter: &[Token<'a>]| {
            let argument = if delimiter.is_empty() {
                self.argument(token)?
            } else {
                self.delimited(token, delimiter)?
            };
            if let Some(paragraph) = argument
                .iter()
                .find(|token| !called.traits.is_long && matches!(token.kind, TokenKind::PAR))
            {
                let message = format!("a paragraph ends within an argument of `{}`", token.kind);
                let error = Diagnostic::error(Code::Unclosed, token.span, message)
                    .related(paragraph.span, "it ends here");
                self.diagnostics.push(error.note(
                    r"close the argument, or define the macro with `\long` or `\newcommand`",
                ));
            }
            Ok(argument)
        };
        delimiters.map(read).collect()
    }

    /// Makes the body of `called` the next to be read.
    pub fn substitute(
        &mut self,
        token: Token<'a>,
        called: &'a Macro<'a>,
        arguments: &[Tokens<'a>],
    ) -> Flow {
        let name = if let TokenKind::Command(name) = token.kind {
            name
        } else {
            ""
        };
        let call = self.trail.add_call(name, token.span, called);
        // The blanks after the macro's name go with it.
        if let (Some(gaps), Some([first, ..])) =
            (&mut self.input.gaps, arguments.first().map(Vec::as_slice))
        {
            gaps.remove(&first.span.start());
        }
        let mut count = called.body.len() + arguments.iter().map(Vec::len).sum::<usize>();
        for (index, &Token { kind, .. }) in called.body.iter().enumerate().rev() {
            if let TokenKind::Parameter(number) = kind {
                let argument = arguments
                    .get(usize::from(number))
                    .map_or(&[][..], Vec::as_slice);
                count += argument.len();
                self.check_size(self.input.pending_count() + argument.len())?;
                self.input.push(argument);
            } else {
                self.input.push_one(Token {
                    kind,
                    span: Span::expanded(call, index),
                });
            }
        }
        self.charge(count)
    }

    /// Makes `template`, with `arguments` for its parameters, the next to be read.
    pub fn continue_with(
        &mut self,
        token: Token<'a>,
        template: &'static str,
        arguments: &[Tokens<'a>],
    ) -> Flow {
        let called = Macro {
            parameters: &[],
            body: self.template(template),
            traits: Traits::PLAIN,
            digest: None,
        };
        self.substitute(token, self.arena.alloc(called), arguments)
    }

    /// The name that `parts` make.
    pub fn joined<const N: usize>(&self, parts: [&str; N]) -> &'a str {
        self.arena.alloc_str(&parts.concat())
    }

    /// The characters of `text` as tokens that `maker` stands for.
    pub fn characters(&self, maker: Token<'a>, text: &str) -> Tokens<'a> {
        let kind = |character| {
            if character == ' ' {
                TokenKind::Space
            } else {
                TokenKind::Character(character)
            }
        };
        let mut tokens = Vec::with_capacity(text.len());
        tokens.extend(
            text.chars()
                .map(|character| self.made(maker, kind(character))),
        );
        tokens
    }

    /// Makes `tokens` the next to be read.
    pub fn continue_at(&mut self, tokens: &[Token<'a>]) -> Flow {
        self.input.push(tokens);
        self.charge(tokens.len())
    }
}
