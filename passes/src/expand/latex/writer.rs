//! Putting together the tokens that a command of ours stands for.

use mathc_ir::{Token, TokenKind};

use crate::expand::engine::Tokens;
use crate::expand::engine::tokens::{braced, command, letters, made};

/// A growing list of tokens. Those that were not typed get the span of the command that makes them.
#[derive(Clone)]
pub(super) struct Writer<'a> {
    maker: Token<'a>,
    pub tokens: Tokens<'a>,
}

impl<'a> Writer<'a> {
    pub fn new(maker: Token<'a>) -> Self {
        Self {
            maker,
            tokens: Vec::new(),
        }
    }

    pub fn command(&mut self, name: &'a str) -> &mut Self {
        self.tokens.push(command(self.maker, name));
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.append(&letters(self.maker, text))
    }

    pub fn append(&mut self, tokens: &[Token<'a>]) -> &mut Self {
        self.tokens.extend(tokens);
        self
    }

    pub fn group(&mut self, tokens: &[Token<'a>]) -> &mut Self {
        self.append(&braced(self.maker, tokens))
    }

    /// The command `name`, with each of `arguments` in braces.
    pub fn call(&mut self, name: &'a str, arguments: &[&[Token<'a>]]) -> &mut Self {
        self.command(name);
        for argument in arguments {
            self.group(argument);
        }
        self
    }

    pub fn superscript(&mut self, script: &[Token<'a>]) -> &mut Self {
        self.script(TokenKind::Superscript, script)
    }

    pub fn subscript(&mut self, script: &[Token<'a>]) -> &mut Self {
        self.script(TokenKind::Subscript, script)
    }

    fn script(&mut self, mark: TokenKind<'a>, script: &[Token<'a>]) -> &mut Self {
        if script.is_empty() {
            return self;
        }
        self.tokens.push(made(self.maker, mark));
        self.group(script)
    }

    /// All that has been written, which leaves this empty.
    pub fn take(&mut self) -> Tokens<'a> {
        std::mem::take(&mut self.tokens)
    }
}
