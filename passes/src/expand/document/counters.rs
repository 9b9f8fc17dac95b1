//! LaTeX's counters.
//!
//! The numbering pass keeps their values, so that a new section changes no macro. A counter that
//! the user makes, and that no label can refer to, is also tracked here, for tests and loops to read.

use mathc_ir::{Token, TokenKind};

use crate::expand::engine::{Expander, Flow};
use crate::expand::reading::{Tokens, trim};
use crate::expand::scope::Meaning;

impl<'a> Expander<'a> {
    /// Reads the name of a counter. Gives it, and the name of its register.
    pub fn counter_name(&mut self, token: Token<'a>) -> Flow<(&'a str, &'a str)> {
        let name = self.argument(token)?;
        let name = self.expand_to_text(&name)?;
        Ok((name, self.joined([r"\c@", name])))
    }

    pub(super) fn change_counter(&mut self, token: Token<'a>, operation: char) -> Flow {
        let (name, register) = self.counter_name(token)?;
        let counter = self.characters(token, name);
        let amount = if operation == '1' {
            self.characters(token, "1")
        } else {
            self.argument(token)?
        };
        let amount = self.as_value(token, amount);
        let template = match operation {
            '=' => r"\@setcounter{#1}{#2}",
            '+' => r"\@addtocounter{#1}{#2}",
            _ => r"\@stepcounter{#1}",
        };
        if let [
            Token {
                kind: TokenKind::Command(r"\value"),
                ..
            },
            rest @ ..,
        ] = trim(&amount)
            && let (other, other_register) = self.within(rest, |this| this.counter_name(token))?
            && !matches!(self.meaning(other_register), Meaning::Count(_))
        {
            self.forget(register);
            // What follows, as in `\value{a}-1`, is added.
            let mut offset = self.characters(token, "0");
            offset.extend(crate::expand::reading::items(rest).skip(1).flatten());
            let offset = self
                .within(&offset, |this| this.expression(token))?
                .to_string();
            self.continue_with(
                token,
                r"\@addtocounter{#1}{#2}",
                &[counter.clone(), self.characters(token, &offset)],
            )?;
            return self.continue_with(token, template, &[counter, self.characters(token, other)]);
        }
        let amount = self.within(&amount, |this| this.expression(token))?;
        match (self.meaning(register), operation) {
            (Meaning::Count(value), '+' | '1') => {
                self.scope
                    .assign(register, Meaning::Count(value.saturating_add(amount)), true)
            }
            (Meaning::Count(_) | Meaning::Macro(_), '=') => {
                self.scope.assign(register, Meaning::Count(amount), true)
            }
            _ => {}
        }
        self.continue_with(
            token,
            template,
            &[counter, self.characters(token, &amount.to_string())],
        )
    }

    /// `amount` with `\value{name}` for the `\arabic{name}`, or the like `\thename`, that it starts with.
    fn as_value(&mut self, token: Token<'a>, amount: Tokens<'a>) -> Tokens<'a> {
        let shown = match trim(&amount) {
            [
                Token {
                    kind: TokenKind::Command(name),
                    ..
                },
                rest @ ..,
            ] if name.starts_with(r"\the") => [&self.body_of(token, name), rest].concat(),
            other => other.to_vec(),
        };
        match &shown[..] {
            [
                Token {
                    kind: TokenKind::Command(r"\arabic"),
                    ..
                },
                rest @ ..,
            ] => [&[self.made(token, TokenKind::Command(r"\value"))], rest].concat(),
            _ => amount,
        }
    }

    fn forget(&mut self, register: &'a str) {
        if let Meaning::Count(_) = self.meaning(register) {
            self.scope.assign(register, Meaning::Foreign, true);
        }
    }

    pub(super) fn untrack(&mut self, token: Token<'a>) -> Flow {
        let (_, register) = self.counter_name(token)?;
        self.forget(register);
        Ok(())
    }

    /// `\arabic{name}`, `\@arabic\c@name`, or `\@arabic{3}`.
    pub fn counter_value(&mut self, token: Token<'a>, style: &'static str) -> Flow {
        let argument = self.argument(token)?;
        let name = match trim(&argument) {
            [
                Token {
                    kind: TokenKind::Command(register),
                    ..
                },
            ] if register.starts_with(r"\c@") => &register[3..],
            _ if matches!(token.kind, TokenKind::Command(name) if name.contains('@')) => {
                let value = self.within(&argument, |this| this.integer(token))?;
                return self
                    .continue_at(&self.characters(token, &crate::number::styled(value, style)));
            }
            _ => self.expand_to_text(&argument)?,
        };
        match self.meaning(self.joined([r"\c@", name])) {
            Meaning::Count(value) => {
                self.continue_at(&self.characters(token, &crate::number::styled(value, style)))
            }
            _ => self.continue_with(
                token,
                r"\mathc@counter{#1}{#2}",
                &[self.characters(token, style), self.characters(token, name)],
            ),
        }
    }

    /// Carries out `\let\c@one\c@other`, which makes two counters one. Tells whether that is what it is.
    pub fn share_counter(
        &mut self,
        token: Token<'a>,
        name: &str,
        record: &[Token<'a>],
    ) -> Flow<bool> {
        let other = record.last().and_then(|last| {
            if let TokenKind::Command(other) = last.kind {
                other.strip_prefix(r"\c@")
            } else {
                None
            }
        });
        let Some((name, other)) = name
            .strip_prefix(r"\c@")
            .zip(other)
            .filter(|_| self.typesetter.is_some())
        else {
            return Ok(false);
        };
        self.continue_with(
            token,
            r"\@untrack{#1}\@untrack{#2}\@alias{#1}{#2}",
            &[self.characters(token, name), self.characters(token, other)],
        )?;
        Ok(true)
    }
}
