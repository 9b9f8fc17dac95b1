//! The definitions of LaTeX and its packages.

use mathc_ir::command::{Command, Meaning as Effect};
use mathc_ir::{Class, Symbol, Token, TokenKind, spell};

use super::arguments::{NO_VALUE, Specifier, specifiers};
use super::builtin::Builtin;
use super::define::{Statement, invalid, with_parameters};
use super::engine::{Expander, Flow};
use super::reading::{Tokens, trim};
use super::scope::{Meaning, Traits};

/// What a definition says about its name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Novelty {
    /// It is not in use.
    New,
    /// It is in use.
    Renewed,
    /// If it is in use, it keeps its meaning.
    Provided,
    Any,
}

/// The parameters of a macro, their number, and how they are read.
struct Head<'a>(Tokens<'a>, usize, Traits);

impl<'a> Expander<'a> {
    pub fn latex_statement(&mut self, token: Token<'a>, builtin: &Builtin) -> Flow<Statement<'a>> {
        let is_starred = self.eat_after_spaces(TokenKind::Character('*')).is_some();
        let name = match builtin {
            Builtin::NewEnvironment(_) | Builtin::DocumentEnvironment(_) => {
                let name = self.argument(token)?;
                let name = self.expand_to_text(&name)?;
                self.arena.alloc_str(&format!("\\{name}"))
            }
            _ => self.defined_name(token)?,
        };
        let (head, novelty) = match *builtin {
            Builtin::NewCommand(novelty) | Builtin::NewEnvironment(novelty) => {
                (self.counted_head(token, !is_starred)?, novelty)
            }
            Builtin::RobustCommand => {
                let Head(parameters, count, traits) = self.counted_head(token, !is_starred)?;
                (
                    Head(
                        parameters,
                        count,
                        Traits {
                            is_protected: true,
                            ..traits
                        },
                    ),
                    Novelty::Any,
                )
            }
            Builtin::DocumentCommand(novelty) | Builtin::DocumentEnvironment(novelty) => {
                (self.specified_head(token)?, novelty)
            }
            Builtin::CommandCopy => {
                let source = self.defined_name(token)?;
                let meaning = self.copied_meaning(self.made(token, TokenKind::Command(source)));
                return Ok(Statement::new(name, meaning, Novelty::Any));
            }
            Builtin::MathOperator => {
                let text = self.argument(token)?;
                let start = if is_starred {
                    r"\operatorname*"
                } else {
                    r"\operatorname"
                };
                let body = [self.own_tokens(token, start), self.braced(token, &text)].concat();
                return Ok(Statement::new(
                    name,
                    self.new_macro(token, &[], &body, Traits::SPECIFIED)?,
                    Novelty::New,
                ));
            }
            _ => {
                let (left, right) = (self.argument(token)?, self.argument(token)?);
                let body = [
                    self.own_tokens(token, r"\@paired{#1}{#2}{#3}"),
                    self.braced(token, &left),
                    self.braced(token, &right),
                ];
                let meaning = self.new_macro(
                    token,
                    &self.own_tokens(token, "s o m"),
                    &body.concat(),
                    Traits::SPECIFIED,
                )?;
                return Ok(Statement::new(name, meaning, Novelty::New));
            }
        };
        let Head(parameters, count, traits) = head;
        let body = self.argument(token)?;
        let meaning =
            self.new_macro(token, &parameters, &self.body(name, &body, count)?, traits)?;
        let mut statement = Statement::new(name, meaning, novelty);
        if let Builtin::NewEnvironment(_) | Builtin::DocumentEnvironment(_) = builtin {
            let end = self.argument(token)?;
            let end_name = self.arena.alloc_str(&format!(r"\end{}", &name[1..]));
            let end = self.body(
                end_name,
                &end,
                if matches!(builtin, Builtin::NewEnvironment(_)) {
                    0
                } else {
                    count
                },
            )?;
            statement
                .assignments
                .push((end_name, self.new_macro(token, &[], &end, Traits::PLAIN)?));
        }
        Ok(statement)
    }

    /// The tokens of `template`, as if typed at `token`.
    fn own_tokens(&self, token: Token<'a>, template: &'static str) -> Tokens<'a> {
        self.template(template)
            .iter()
            .map(|own| self.made(token, own.kind))
            .collect()
    }

    /// Reads `[2][default]`, or less.
    fn counted_head(&mut self, token: Token<'a>, is_long: bool) -> Flow<Head<'a>> {
        let given = self.optional(token)?.unwrap_or_default();
        let count = match trim(&given) {
            [] => 0,
            &[
                Token {
                    kind: TokenKind::Character(digit @ '0'..='9'),
                    ..
                },
            ] => digit as u8 - b'0',
            other => {
                return Err(
                    invalid(other[0].span, "the number of arguments must be from 0 to 9").into(),
                );
            }
        };
        let Some(default) = self.optional(token)?.filter(|_| count > 0) else {
            let parameters = (0..count)
                .map(|index| self.made(token, TokenKind::Parameter(index)))
                .collect();
            return Ok(Head(
                parameters,
                count.into(),
                Traits {
                    is_long,
                    ..Traits::PLAIN
                },
            ));
        };
        let mandatory = self.characters(token, &"m".repeat(usize::from(count) - 1));
        let specification = [
            self.characters(token, "L"),
            self.braced(token, &default),
            mandatory,
        ]
        .concat();
        Ok(Head(specification, count.into(), Traits::SPECIFIED))
    }

    /// Reads `{s O{n} m}`.
    fn specified_head(&mut self, token: Token<'a>) -> Flow<Head<'a>> {
        let specification = self.argument(token)?;
        let unknown = |token: Token<'a>| {
            invalid(
                token.span,
                format!("`{}` specifies no argument", token.kind),
            )
            .note("the usual ones are `m`, `o`, `O{default}` and `s`")
        };
        let specification = with_parameters(&specification, 9).map_err(unknown)?;
        let count = specifiers(&specification)
            .map_err(unknown)?
            .iter()
            .map(Specifier::count)
            .sum();
        Ok(Head(specification, count, Traits::SPECIFIED))
    }

    /// The use of a `\DeclarePairedDelimiter`, spaced as mathtools spaces it.
    pub fn paired(&mut self, token: Token<'a>) -> Flow {
        let mut arguments = (0..5)
            .map(|_| self.argument(token))
            .collect::<Flow<Vec<_>>>()?;
        let has_class = |tokens: &[Token<'a>], class| match *trim(tokens) {
            [
                Token {
                    kind: TokenKind::Character(character),
                    ..
                },
            ] => Symbol::typed(character).class == class,
            [
                Token {
                    kind: TokenKind::Command(name),
                    ..
                },
            ] => {
                matches!(Command::in_math(name), Some(Command { meaning: Effect::Symbol(symbol), .. }) if symbol.class == class)
            }
            _ => false,
        };
        let size = spell(trim(&arguments[1]), self.arena);
        let template = match size {
            _ if spell(&arguments[0], self.arena) == r"\BooleanTrue" => {
                r"\mathopen{}\mathclose{\left#4#3\right#5}"
            }
            NO_VALUE | ""
                if has_class(&arguments[3], Class::Open)
                    && has_class(&arguments[4], Class::Close) =>
            {
                "#4#3#5"
            }
            NO_VALUE | "" => r"\mathopen#4#3\mathclose#5",
            _ => {
                let sized = |side| {
                    vec![self.made(
                        token,
                        TokenKind::Command(self.arena.alloc_str(&format!("{size}{side}"))),
                    )]
                };
                arguments.extend(['l', 'r'].map(sized));
                "#6#4#3#7#5"
            }
        };
        self.continue_with(token, template, &arguments)
    }

    /// Whether `name` has a meaning, if that can be known. Any package may have defined an unknown name.
    pub fn is_defined(&mut self, name: &'a str) -> Option<bool> {
        match self.meaning(name) {
            Meaning::Alias(TokenKind::Command(r"\undefined" | r"\@undefined")) => Some(false),
            Meaning::Foreign if matches!(name, r"\undefined" | r"\@undefined") => Some(false),
            Meaning::Foreign if self.rewriter.is_none() => Some(
                Command::in_math(name)
                    .or_else(|| Command::in_text(name))
                    .is_some(),
            ),
            Meaning::Foreign if name == r"\relax" => Some(true),
            Meaning::Foreign | Meaning::Kept(_) => None,
            _ => Some(true),
        }
    }
}
