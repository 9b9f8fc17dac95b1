//! `\if` … `\else` … `\fi`.

use std::cmp::Ordering;

use mathc_ir::{Category, Code, Diagnostic, Span, Token, TokenKind};

use super::primitives::FROZEN_RELAX;
use super::tokens::{active_character, command, name_of};
use super::{Action, Engine, Meaning, Mode, Opacity, Outcome, Stop, missing};

/// What a conditional asks.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::expand) enum Test {
    Constant(bool),
    Character,
    Category,
    Meaning,
    Integers,
    Dimensions,
    AbsoluteIntegers,
    AbsoluteDimensions,
    Odd,
    Case,
    Defined,
    CsName,
    InCsName,
    Primitive,
    MathMode,
    HorizontalMode,
    VerticalMode,
    InnerMode,
    VoidBox,
    HorizontalBox,
    VerticalBox,
    EndOfFile,
    FontCharacter,
}

/// Where an open conditional stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::expand) enum Branch {
    /// Its test is being read.
    Undecided,
    Taken,
    /// Taken, in an earlier block.
    Inherited,
    /// Only TeX can decide it, so either branch may run.
    Unknown,
}

/// A conditional whose `\fi` is yet to come.
#[derive(Clone, Copy)]
pub(in crate::expand) struct Conditional {
    pub branch: Branch,
    pub span: Span,
}

impl<'a> Engine<'a> {
    /// Decides the conditional that `token` starts, and goes to the branch that is taken.
    pub fn conditional(&mut self, token: Token<'a>, test: Test, is_negated: bool) -> Outcome {
        let index = self.conditionals.len();
        self.conditionals.push(Conditional {
            branch: Branch::Undecided,
            span: token.span,
        });

        let outcome = self
            .branches_to_skip(token, test, is_negated)
            .and_then(|count| {
                if let Some(own) = self.conditionals.get_mut(index) {
                    own.branch = Branch::Taken;
                }
                self.skip_branches(token, test, index, count)
            });
        if outcome.is_err() {
            self.conditionals.truncate(index);
        }
        outcome
    }

    /// Skips `count` branches of the conditional at `index`. A negative count leads to its `\else`.
    fn skip_branches(
        &mut self,
        token: Token<'a>,
        test: Test,
        index: usize,
        mut count: i32,
    ) -> Outcome {
        while count != 0 {
            // Conditionals that the test opened are still open, within this one.
            let is_inner = self.conditionals.len() > index + 1;
            match self.skip_branch(token)? {
                Action::Fi if is_inner => _ = self.conditionals.pop(),
                _ if is_inner => {}
                Action::Fi => {
                    self.conditionals.pop();
                    break;
                }
                Action::Or if test == Test::Case => count = count.saturating_sub(1),
                _ => break,
            }
        }
        Ok(())
    }

    fn branches_to_skip(&mut self, token: Token<'a>, test: Test, is_negated: bool) -> Outcome<i32> {
        match test {
            Test::Case => self.integer(token),
            _ => Ok(i32::from(self.holds(token, test)? == is_negated)),
        }
    }

    /// Reads what `test` asks about, and tells whether the first branch is the one to take.
    pub fn holds(&mut self, token: Token<'a>, test: Test) -> Outcome<bool> {
        Ok(match test {
            Test::Case => self.integer(token)? == 0,
            Test::Constant(value) => value,
            Test::Character => {
                self.comparable(token)?.map(|(code, _)| code)
                    == self.comparable(token)?.map(|(code, _)| code)
            }
            Test::Category => {
                self.comparable(token)?.map(|(_, kind)| kind)
                    == self.comparable(token)?.map(|(_, kind)| kind)
            }
            Test::Meaning => {
                let (first, second) = (self.needed(token)?, self.needed(token)?);
                self.have_same_meaning(first, second)?
            }
            Test::Integers => self.comparison(token, Self::integer)?,
            Test::Dimensions => self.comparison(token, Self::dimension)?,
            Test::AbsoluteIntegers => self.comparison(token, |engine, token| {
                Ok(engine.integer(token)?.saturating_abs())
            })?,
            Test::AbsoluteDimensions => self.comparison(token, |engine, token| {
                Ok(engine.dimension(token)?.saturating_abs())
            })?,
            Test::Odd => self.integer(token)? % 2 != 0,
            Test::Defined => match self.needed(token)?.kind {
                TokenKind::Command(name) => self.is_defined(name)?,
                _ => true,
            },
            Test::CsName => {
                let name = self.cs_name(token)?;
                self.is_defined(name)?
            }
            Test::InCsName => self.names_open > 0,
            Test::Primitive => {
                let next = self.needed(token)?;
                matches!(self.meaning_of(next), Meaning::Primitive(found) if Some(found.name) == name_of(&next))
            }
            Test::MathMode | Test::HorizontalMode | Test::VerticalMode | Test::InnerMode => {
                self.is_in_mode(test)?
            }
            Test::VoidBox => self.box_register(token)?.is_none(),
            Test::HorizontalBox => self
                .box_register(token)?
                .is_some_and(|found| !found.is_vertical),
            Test::VerticalBox => self
                .box_register(token)?
                .is_some_and(|found| found.is_vertical),
            Test::EndOfFile => self.is_at_end_of_stream(token)?,
            Test::FontCharacter => {
                self.font(token)?;
                self.integer(token)? >= 0
            }
        })
    }

    fn is_in_mode(&self, test: Test) -> Outcome<bool> {
        use Mode::*;
        Ok(match (test, self.mode) {
            (_, Unknown) => return Err(Stop::Unknowable),
            (Test::MathMode, mode) => mode.is_math(),
            (_, UnknownText | UnknownMath) => return Err(Stop::Unknowable),
            (Test::HorizontalMode, mode) => matches!(mode, Horizontal | RestrictedHorizontal),
            (Test::VerticalMode, mode) => mode.is_vertical(),
            (_, mode) => matches!(mode, InternalVertical | RestrictedHorizontal | Math),
        })
    }

    /// Whether the command `name` has a meaning.
    pub fn is_defined(&mut self, name: &'a str) -> Outcome<bool> {
        match self.scope.tested_meaning(name) {
            Meaning::Undefined => Ok(false),
            Meaning::Opaque(..) => Err(Stop::Unknowable),
            _ => Ok(true),
        }
    }

    /// Reads two operands with `<`, `=` or `>` between them, and tells whether that is so.
    pub fn comparison(
        &mut self,
        token: Token<'a>,
        operand: fn(&mut Self, Token<'a>) -> Outcome<i32>,
    ) -> Outcome<bool> {
        let left = operand(self, token)?;
        let (sign, _) = self.next_nonblank(token)?;
        let order = match sign.kind {
            TokenKind::Character('<') => Ordering::Less,
            TokenKind::Character('=') => Ordering::Equal,
            TokenKind::Character('>') => Ordering::Greater,
            _ => {
                self.input.unread(sign);
                self.recover(missing(token, "needs `<`, `=` or `>` between two numbers"))?;
                Ordering::Equal
            }
        };
        Ok(left.cmp(&operand(self, token)?) == order)
    }

    /// The character and the category of the next unexpandable token. A command has neither.
    fn comparable(&mut self, owner: Token<'a>) -> Outcome<Option<(char, Category)>> {
        let (token, meaning) = self.needed_expanded(owner)?;
        let is_held_back = self.input.was_unexpanded && !self.meaning_of(token).is_relax();
        Ok(match (meaning, active_character(&token)) {
            (Meaning::Character(kind), _) => kind.character(),
            // Only `\noexpand` lets an active character get here, or its being a command of the grammar, as `~` is.
            (_, Some(character)) if is_held_back => Some((character, Category::Active)),
            _ => None,
        })
    }

    /// What `\ifx` says.
    pub fn have_same_meaning(&mut self, first: Token<'a>, second: Token<'a>) -> Outcome<bool> {
        let meanings = [first, second].map(|token| self.meaning_of(token));
        let is_absent = |engine: &Self, token, meaning: &Meaning<'_>| {
            meaning.is_undefined_or_relax()
                && name_of(&token).is_some_and(|name| engine.scope.is_provisional(name))
        };

        match meanings {
            [one, other] if one.is_same_as(&other) => Ok(true),
            [Meaning::Opaque(_, one), Meaning::Opaque(_, other)] => {
                let are_distinct = one == Opacity::Constant || other == Opacity::Constant;
                if are_distinct {
                    Ok(false)
                } else {
                    Err(Stop::Unknowable)
                }
            }
            [Meaning::Opaque(name, opacity), known] | [known, Meaning::Opaque(name, opacity)] => {
                opaque_differs(name, opacity, known).map(|()| false)
            }
            // `\csname` would have made the command of a package that is not loaded `\relax`.
            [one, other] => Ok(is_absent(self, first, &other) || is_absent(self, second, &one)),
        }
    }

    /// Reads to the `\or`, `\else` or `\fi` of the conditional at hand, and tells which it is.
    pub fn skip_branch(&mut self, opener: Token<'a>) -> Outcome<&'static Action> {
        let mut depth = 0_usize;
        while let Some(token) = self.next() {
            let TokenKind::Command(name) = token.kind else {
                continue;
            };
            if let Some(mentioned) = &mut self.scope.mentioned {
                mentioned.push(name);
            }

            let meaning = self.scope.unwatched_meaning(name);
            match meaning.action() {
                Some(Action::If(_)) => depth += 1,
                Some(end @ (Action::Or | Action::Else | Action::Fi)) if depth == 0 => {
                    return Ok(end);
                }
                Some(Action::Fi) => depth -= 1,
                None if self.opens_opaque_conditional(meaning) => depth += 1,
                _ => {}
            }
        }

        self.note_end_of_input();
        let message = format!("`{}` has no `\\fi`", opener.kind);
        Err(Diagnostic::error(Code::Unclosed, opener.span, message).into())
    }

    /// Whether the command that has just been read, with this `meaning`, is a conditional that only TeX can decide.
    #[inline]
    pub fn opens_opaque_conditional(&mut self, meaning: Meaning<'a>) -> bool {
        // A test that takes its branches as arguments has no `\fi`.
        matches!(meaning, Meaning::Opaque(_, Opacity::Conditional))
            && self
                .peek()
                .is_none_or(|next| next.kind != TokenKind::BeginGroup)
    }

    /// Whether a `\fi` lies ahead in the innermost text.
    pub fn has_fi_ahead(&mut self) -> bool {
        const MAX_SEARCHED: usize = 1 << 16;
        let rest = self.input.rest();
        let rest = &rest[..rest.floor_char_boundary(MAX_SEARCHED)];
        if self.charge(rest.len() / 64).is_err() {
            return false;
        }
        let is_fi = |token: &Token<'_>| token.kind == TokenKind::Command(r"\fi");
        let ends_word = |(at, _): (usize, &str)| {
            !rest[at + 3..].starts_with(|next: char| next.is_ascii_alphabetic())
        };

        // The `\fi` may be in a later paragraph, which the block would then have to reach.
        let is_found =
            self.input.pending().iter().any(is_fi) || rest.match_indices(r"\fi").any(ends_word);
        self.ran_out |= !is_found && self.input.depth() == 0;
        is_found
    }

    /// Carries out `\or`, `\else` or `\fi`.
    pub(super) fn end_branch(&mut self, token: Token<'a>, end: &Action) -> Outcome {
        let span = match self.conditionals.last() {
            Some(&Conditional {
                branch: Branch::Taken | Branch::Inherited,
                span,
            }) => span,
            // A number ends here, and then the test is decided.
            Some(Conditional {
                branch: Branch::Undecided,
                ..
            }) => return self.insert(&[command(token, FROZEN_RELAX), token]),
            _ => {
                let message = format!("`{}` belongs to no conditional", token.kind);
                return self.recover(Diagnostic::error(Code::Unmatched, token.span, message));
            }
        };

        self.conditionals.pop();
        let opener = Token {
            kind: TokenKind::Command(r"\if"),
            span,
        };
        let mut end = end;
        while !matches!(end, Action::Fi) {
            end = self.skip_branch(opener)?;
        }
        Ok(())
    }

    pub(super) fn unless(&mut self, token: Token<'a>) -> Outcome {
        let next = self.needed(token)?;
        match self.meaning_of(next).action() {
            Some(&Action::If(test)) => self.conditional(next, test, true),
            _ => {
                self.input.unread(next);
                self.recover(missing(token, "needs a conditional after it"))
            }
        }
    }

    /// The warning for a conditional that is still open at the end of the input.
    pub fn open_conditional_warning(&self) -> Option<Diagnostic> {
        let open = self
            .conditionals
            .iter()
            .find(|open| open.branch == Branch::Taken)?;
        Some(Diagnostic::warning(
            Code::Unclosed,
            open.span,
            r"this conditional has no `\fi`",
        ))
    }
}

/// Succeeds if the opaque command `name` surely does not have the `known` meaning.
fn opaque_differs(name: &str, opacity: Opacity, known: Meaning<'_>) -> Outcome {
    let may_be_same = match known {
        // Any package may have defined it, or not.
        Meaning::Undefined => true,
        _ if known.is_relax() => opacity != Opacity::Constant,
        // LaTeX's internals are compared with macros all the time, and its public commands hardly ever.
        Meaning::Macro(_) => {
            opacity == Opacity::Defined || (opacity != Opacity::Constant && name.contains('@'))
        }
        _ => false,
    };
    if may_be_same {
        Err(Stop::Unknowable)
    } else {
        Ok(())
    }
}
