//! `\if` … `\else` … `\fi`.

use mathc_ir::command::Command;
use mathc_ir::{Category, Code, Diagnostic, Token, TokenKind};

use super::builtin::Builtin;
use super::context::Mode;
use super::engine::{Expander, Flow, Stop};
use super::reading::missing;
use super::scope::Meaning;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Test {
    Constant(bool),
    Character,
    Category,
    Meaning,
    Number,
    Dimension,
    Odd,
    Case,
    Defined,
    CsName,
    InMath,
    /// Asks after TeX's state, with what typesetting takes for the answer.
    State(bool),
    /// Asks after a box or a stream.
    Register,
}

/// Where an open conditional stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Branch {
    /// Its test is being read.
    Undecided,
    Taken,
    /// Taken, in an earlier block.
    Inherited,
    /// It stays in rewritten TeX, so either branch may run.
    Unknown,
}

/// Commands that are named like conditionals, and are none.
const LOOKALIKES: &[&str] = &[
    r"\ifcsdef",
    r"\ifbool",
    r"\iftoggle",
    r"\ifdefstring",
    r"\ifdefequal",
    r"\ifdefvoid",
];

impl<'a> Expander<'a> {
    pub fn conditional(&mut self, token: Token<'a>, test: Test, is_negated: bool) -> Flow {
        let index = self.conditionals.len();
        self.conditionals.push((Branch::Undecided, token.span));
        let case = self
            .decide(token, test, is_negated)
            .inspect_err(|_| self.conditionals.truncate(index))?;
        // Conditionals that the test opened are still open, within this one.
        if let Some((branch, _)) = self.conditionals.get_mut(index) {
            *branch = Branch::Taken;
        }
        let mut left = case;
        while left != 0 {
            let end = self
                .skip_branch(token)
                .inspect_err(|_| self.conditionals.truncate(index))?;
            match end {
                Builtin::Fi if self.conditionals.len() > index + 1 => _ = self.conditionals.pop(),
                _ if self.conditionals.len() > index + 1 => {}
                Builtin::Fi => {
                    self.conditionals.pop();
                    break;
                }
                Builtin::Or if test == Test::Case => left = left.saturating_sub(1),
                _ => break,
            }
        }
        Ok(())
    }

    /// How many branches to skip.
    fn decide(&mut self, token: Token<'a>, test: Test, is_negated: bool) -> Flow<i32> {
        let holds = match test {
            Test::Case => return self.integer(token),
            Test::Constant(value) => value,
            Test::Character => self.comparable(token)?.0 == self.comparable(token)?.0,
            Test::Category => self.comparable(token)?.1 == self.comparable(token)?.1,
            Test::Meaning => {
                let (first, second) = (self.needed(token)?, self.needed(token)?);
                self.have_same_meaning(first, second)?
            }
            Test::Number => self.comparison(token, Self::integer)?,
            Test::Dimension => self.comparison(token, Self::dimension)?,
            Test::Odd => self.integer(token)? % 2 != 0,
            Test::Defined => match self.needed(token)?.kind {
                TokenKind::Command(name) => self.is_defined(name).ok_or(Stop::Unknowable)?,
                _ => true,
            },
            Test::CsName => {
                let name = self.cs_name(token)?.0;
                self.is_defined(name).ok_or(Stop::Unknowable)?
            }
            Test::InMath if self.context.level.is_mode_known => {
                self.context.level.mode == Mode::Math
            }
            Test::InMath => self.guess(self.context.level.mode == Mode::Math)?,
            Test::State(usual) => self.guess(usual)?,
            Test::Register => self
                .guess(())
                .and_then(|()| self.integer(token))
                .map(|_| false)?,
        };
        Ok(i32::from(holds == is_negated))
    }

    pub fn comparison(
        &mut self,
        token: Token<'a>,
        operand: fn(&mut Self, Token<'a>) -> Flow<i32>,
    ) -> Flow<bool> {
        let left = operand(self, token)?;
        let sign = self.next_significant(token)?;
        let order = match sign.kind {
            TokenKind::Character('<') => std::cmp::Ordering::Less,
            TokenKind::Character('=') => std::cmp::Ordering::Equal,
            TokenKind::Character('>') => std::cmp::Ordering::Greater,
            _ => return Err(missing(token, "needs `<`, `=` or `>` between two numbers").into()),
        };
        Ok(left.cmp(&operand(self, token)?) == order)
    }

    /// The character and the category of the next unexpandable token. A command has neither.
    fn comparable(&mut self, owner: Token<'a>) -> Flow<(Option<char>, Option<Category>)> {
        let token = self.next_expanded(owner)?;
        let kind = match self.meaning_of(token) {
            Meaning::Alias(kind) => kind,
            Meaning::Builtin(r"\bgroup", _) => TokenKind::BeginGroup,
            Meaning::Builtin(r"\egroup", _) => TokenKind::EndGroup,
            _ => token.kind,
        };
        let character = kind
            .to_string()
            .chars()
            .next()
            .filter(|&first| first != '\\' || kind == TokenKind::Character('\\'));
        let category = character.map(|character| match kind {
            TokenKind::Character(_) if !character.is_ascii_alphabetic() => Category::Other,
            _ => mathc_ir::Categories::USUAL.of(character),
        });
        Ok((character, category))
    }

    /// What `\ifx` says.
    pub fn have_same_meaning(&mut self, first: Token<'a>, second: Token<'a>) -> Flow<bool> {
        let [first, second] = [first, second].map(|token| match self.copied_meaning(token) {
            Meaning::Builtin(r"\bgroup", _) => Meaning::Alias(TokenKind::BeginGroup),
            Meaning::Builtin(r"\egroup", _) => Meaning::Alias(TokenKind::EndGroup),
            Meaning::Alias(TokenKind::Command(r"\@sptoken")) => Meaning::Alias(TokenKind::Space),
            meaning => meaning,
        });
        Ok(match (first, second) {
            (Meaning::Macro(first), Meaning::Macro(second)) => first.is_like(second),
            (Meaning::Builtin(_, first), Meaning::Builtin(_, second)) => first == second,
            (Meaning::Alias(first), Meaning::Alias(second)) if first == second => true,
            (
                Meaning::Alias(TokenKind::Command(first)),
                Meaning::Alias(TokenKind::Command(second)),
            ) => {
                return self.are_same_command(first, second);
            }
            (Meaning::Alias(TokenKind::Command(name)), Meaning::Macro(_))
            | (Meaning::Macro(_), Meaning::Alias(TokenKind::Command(name)))
                if matches!(self.meaning(name), Meaning::Kept(_))
                    || (name.contains('@')
                        && self.is_defined(name).is_none()
                        && name != r"\@nil") =>
            {
                return Err(Stop::Unknowable);
            }
            _ => false,
        })
    }

    /// Whether two foreign commands of different names are the same. They are if neither is defined.
    fn are_same_command(&mut self, first: &'a str, second: &'a str) -> Flow<bool> {
        let is_absence = |name| matches!(name, r"\relax" | r"\undefined" | r"\@undefined");
        let is_drawn = |name| {
            Command::in_math(name)
                .or_else(|| Command::in_text(name))
                .is_some()
        };
        let is_plain = |name| is_absence(name) || name == r"\@nil" || is_drawn(name);
        match [self.is_defined(first), self.is_defined(second)] {
            [Some(false), Some(false)] => Ok(true),
            // `\csname` makes an undefined name `\relax`.
            [Some(false), _] if second == r"\relax" => Ok(!is_absence(first)),
            [_, Some(false)] if first == r"\relax" => Ok(!is_absence(second)),
            [Some(false), None] | [None, Some(false)] => Err(Stop::Unknowable),
            _ if is_plain(first) && is_plain(second) => Ok(false),
            _ if is_absence(first)
                || is_absence(second)
                || (!is_plain(first) && !is_plain(second)) =>
            {
                self.guess(false)
            }
            _ => Ok(false),
        }
    }

    /// Whether the foreign `name`, just read, is a conditional of some package.
    pub fn is_unknown_conditional(&mut self, name: &str) -> bool {
        name.starts_with(r"\if")
            && name.len() > 4
            && !LOOKALIKES.contains(&name)
            && (self.rewriter.is_some() || self.context.level.mode == Mode::Text)
            && self
                .peek()
                .is_none_or(|next| next.kind != TokenKind::BeginGroup)
    }

    pub fn unknown_conditional(&mut self, token: Token<'a>) -> Flow {
        self.conditional(token, Test::State(false), false)
    }

    /// Reads to the `\or`, `\else` or `\fi` of the conditional at hand, and tells which it is.
    pub fn skip_branch(&mut self, opener: Token<'a>) -> Flow<&'static Builtin> {
        let mut depth = 0_usize;
        loop {
            let unclosed = |_| {
                Diagnostic::error(
                    Code::Unclosed,
                    opener.span,
                    format!("`{}` has no `\\fi`", opener.kind),
                )
            };
            let token = self.needed(opener).map_err(unclosed)?;
            let TokenKind::Command(name) = token.kind else {
                continue;
            };
            self.rewriter
                .iter_mut()
                .for_each(|rewriter| rewriter.note_mention(name));
            match self.quiet_meaning(name) {
                Meaning::Builtin(_, Builtin::If(_)) => depth += 1,
                Meaning::Foreign | Meaning::Kept(_) if self.is_unknown_conditional(name) => {
                    depth += 1
                }
                Meaning::Builtin(_, end @ (Builtin::Or | Builtin::Else | Builtin::Fi))
                    if depth == 0 =>
                {
                    return Ok(end);
                }
                Meaning::Builtin(_, Builtin::Fi) => depth -= 1,
                _ => {}
            }
        }
    }

    /// Carries out `\or`, `\else` or `\fi`.
    pub fn end_branch(&mut self, token: Token<'a>, mut end: &'static Builtin) -> Flow {
        match self.conditionals.last() {
            Some((Branch::Taken | Branch::Inherited, _)) => {}
            // A number ends here, and then the test is decided.
            Some((Branch::Undecided, _)) => {
                return self.continue_at(&[self.made(token, TokenKind::Command(r"\relax")), token]);
            }
            _ => {
                self.guess(())?;
                let error = Diagnostic::error(
                    Code::Unmatched,
                    token.span,
                    format!("`{}` belongs to no conditional", token.kind),
                );
                return Err(error.into());
            }
        }
        let opener = self.conditionals.pop().map_or(token.span, |(_, span)| span);
        while *end != Builtin::Fi {
            end = self.skip_branch(Token {
                kind: TokenKind::Command(r"\if"),
                span: opener,
            })?;
        }
        Ok(())
    }

    pub fn report_open_conditional(&mut self) {
        if let (None, Some(&(_, span))) = (
            &self.typesetter,
            self.conditionals
                .iter()
                .find(|(branch, _)| *branch == Branch::Taken),
        ) {
            self.diagnostics.push(Diagnostic::warning(
                Code::Unclosed,
                span,
                r"this conditional has no `\fi`",
            ));
        }
    }
}
