//! LaTeX's tests, which take their branches as arguments.

use mathc_ir::{Token, TokenKind, spell};

use super::arguments::NO_VALUE;
use super::builtin::Builtin;
use super::conditional::Test;
use super::engine::{Expander, Flow, Stop};
use super::reading::trim;
use super::scope::Meaning;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Question {
    Boolean,
    HasValue,
    HasNoValue,
    Blank,
    Empty,
    SameText,
    Defined,
    Undefined,
    UndefinedName,
    EmptyMacro,
    /// A test in the language of the ifthen package.
    Formula,
}

impl<'a> Expander<'a> {
    pub fn choose(
        &mut self,
        token: Token<'a>,
        question: Question,
        [has_yes, has_no]: [bool; 2],
    ) -> Flow {
        let holds = self.answer(token, question)?;
        let yes = if has_yes {
            self.argument(token)?
        } else {
            Vec::new()
        };
        let no = if has_no {
            self.argument(token)?
        } else {
            Vec::new()
        };
        self.continue_at(if holds { &yes } else { &no })
    }

    fn answer(&mut self, token: Token<'a>, question: Question) -> Flow<bool> {
        let subject = self.argument(token)?;
        let name = if let &[
            Token {
                kind: TokenKind::Command(name),
                ..
            },
        ] = trim(&subject)
        {
            name
        } else {
            ""
        };
        Ok(match question {
            Question::Boolean => name == r"\BooleanTrue",
            Question::HasValue => name != NO_VALUE,
            Question::HasNoValue => name == NO_VALUE,
            Question::Blank => trim(&subject).is_empty(),
            Question::Empty => subject.is_empty(),
            Question::SameText => {
                spell(&subject, self.arena) == spell(&self.argument(token)?, self.arena)
            }
            Question::Defined => self.is_defined(name).ok_or(Stop::Unknowable)?,
            Question::Undefined => self.is_free(name)?,
            Question::UndefinedName => {
                let name = format!("\\{}", self.expand_to_text(&subject)?);
                self.is_free(self.arena.alloc_str(&name))?
            }
            Question::EmptyMacro => match self.meaning(name) {
                Meaning::Macro(found) => found.body.is_empty(),
                _ => self.guess(false)?,
            },
            Question::Formula => self.within(&subject, |this| this.formula(token))?,
        })
    }

    /// Whether `name` is undefined or `\relax`.
    fn is_free(&mut self, name: &'a str) -> Flow<bool> {
        let is_relax = matches!(
            self.meaning(name),
            Meaning::Alias(TokenKind::Command(r"\relax"))
        );
        Ok(is_relax || !self.is_defined(name).ok_or(Stop::Unknowable)?)
    }

    /// Tests joined by `\AND` and `\OR`, from left to right.
    fn formula(&mut self, owner: Token<'a>) -> Flow<bool> {
        let mut holds = self.proposition(owner)?;
        loop {
            self.skip_spaces();
            match self.needed(owner).map(|token| token.kind) {
                Ok(TokenKind::Command(r"\AND" | r"\and")) => holds &= self.proposition(owner)?,
                Ok(TokenKind::Command(r"\OR" | r"\or")) => holds |= self.proposition(owner)?,
                _ => return Ok(holds),
            }
        }
    }

    fn proposition(&mut self, owner: Token<'a>) -> Flow<bool> {
        self.skip_spaces();
        let token = self.needed(owner)?;
        let text = |this: &mut Self| {
            let argument = this.argument(token)?;
            Ok::<_, Stop>(spell(&this.expand_fully(&argument)?, this.arena))
        };
        match token.kind {
            TokenKind::Command(r"\NOT" | r"\not") => self
                .nested(|this| this.proposition(owner))
                .map(|holds| !holds),
            TokenKind::Command(r"\(") => self.nested(|this| this.formula(owner)),
            TokenKind::Command(r"\equal") => Ok(text(self)? == text(self)?),
            TokenKind::Command(r"\isempty") => self.answer(token, Question::Blank),
            TokenKind::Command(r"\isundefined") => self.answer(token, Question::Undefined),
            TokenKind::Command(r"\boolean") => {
                let name = format!(r"\if{}", text(self)?);
                match self.meaning(self.arena.alloc_str(&name)) {
                    Meaning::Builtin(_, &Builtin::If(Test::Constant(value))) => Ok(value),
                    _ => self.guess(false),
                }
            }
            TokenKind::Command(name @ (r"\isodd" | r"\lengthtest")) => {
                let argument = self.argument(token)?;
                self.within(&argument, |this| match name {
                    r"\isodd" => Ok(this.integer(token)? % 2 != 0),
                    _ => this.comparison(token, Self::dimension),
                })
            }
            _ => {
                self.input.unread(token);
                self.comparison(owner, Self::integer)
            }
        }
    }
}
