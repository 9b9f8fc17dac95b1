//! Arguments by a specification of `\NewDocumentCommand`, such as `s O{n} m`.
//!
//! `\newcommand` uses the same, with `L{default}` for LaTeX's older optional argument.

use mathc_ir::{Code, Diagnostic, Token, TokenKind, spell};

use super::engine::{Expander, Flow};
use super::reading::{Tokens, items, missing, split, trim, without_braces};

/// What an optional argument is when it is left out.
pub(super) const NO_VALUE: &str = "-NoValue-";

/// One argument of a specification.
pub(super) struct Specifier<'t, 'a> {
    pub letter: char,
    /// The tokens and groups after the letter.
    operands: Vec<&'t [Token<'a>]>,
    /// Whether a space before an optional argument ends the search for it.
    is_tight: bool,
    processors: Vec<&'t [Token<'a>]>,
}

impl Specifier<'_, '_> {
    /// How many parameters it fills.
    pub fn count(&self) -> usize {
        if matches!(self.letter, 'e' | 'E') {
            trim(self.operands[0]).len()
        } else {
            1
        }
    }
}

/// The arguments that `tokens` specify, or the first token that specifies none.
pub(super) fn specifiers<'t, 'a>(
    tokens: &'t [Token<'a>],
) -> Result<Vec<Specifier<'t, 'a>>, Token<'a>> {
    let mut items = items(tokens).filter(|item| item[0].kind != TokenKind::Space);
    let (mut all, mut is_tight, mut processors) = (Vec::new(), false, Vec::new());
    while let Some(&[first, ..]) = items.next() {
        let TokenKind::Character(letter) = first.kind else {
            return Err(first);
        };
        let count = match letter {
            'm' | 'o' | 's' | 'g' | 'v' | 'b' | 'l' | '+' | '!' => 0,
            'O' | 'L' | 'G' | 't' | 'u' | 'e' | '>' => 1,
            'r' | 'd' | 'E' => 2,
            'R' | 'D' => 3,
            _ => return Err(first),
        };
        let operands: Vec<_> = items.by_ref().take(count).map(without_braces).collect();
        let needs_tokens = if matches!(letter, 'r' | 'd' | 'R' | 'D') {
            2
        } else {
            usize::from(letter == 't')
        };
        if operands.len() < count
            || operands
                .iter()
                .take(needs_tokens)
                .any(|operand| operand.len() != 1)
        {
            return Err(first);
        }
        match letter {
            '+' => {}
            '!' => is_tight = true,
            '>' => processors.push(operands[0]),
            _ => all.push(Specifier {
                letter,
                operands,
                is_tight: std::mem::take(&mut is_tight),
                processors: std::mem::take(&mut processors),
            }),
        }
    }
    Ok(all)
}

impl<'a> Expander<'a> {
    pub fn specified_arguments(
        &mut self,
        owner: Token<'a>,
        specification: &[Token<'a>],
    ) -> Flow<Vec<Tokens<'a>>> {
        let mut arguments = Vec::new();
        for specifier in specifiers(specification).unwrap_or_default() {
            if matches!(specifier.letter, 'e' | 'E') {
                arguments.extend(self.embellishments(owner, &specifier)?);
                continue;
            }
            let mut argument = match self.specified(owner, &specifier)? {
                Some(argument) => argument,
                None if specifier.letter.is_uppercase() => self.default(
                    owner,
                    specifier.operands[specifier.operands.len() - 1],
                    &arguments,
                ),
                None => vec![self.made(owner, TokenKind::Command(NO_VALUE))],
            };
            for processor in specifier.processors.iter().rev() {
                argument = self.process(owner, processor, argument)?;
            }
            arguments.push(argument);
        }
        Ok(arguments)
    }

    /// The default `tokens`, which may use the `earlier` arguments.
    fn default(
        &self,
        owner: Token<'a>,
        tokens: &[Token<'a>],
        earlier: &[Tokens<'a>],
    ) -> Tokens<'a> {
        let fill = |token: &Token<'a>| match token.kind {
            TokenKind::Parameter(number) => earlier
                .get(usize::from(number))
                .cloned()
                .unwrap_or_default(),
            kind => vec![self.made(owner, kind)],
        };
        tokens.iter().flat_map(fill).collect()
    }

    fn specified(
        &mut self,
        owner: Token<'a>,
        specifier: &Specifier<'_, 'a>,
    ) -> Flow<Option<Tokens<'a>>> {
        use TokenKind::{BeginGroup, Character};
        let operand = |index: usize| specifier.operands[index][0].kind;
        let mut find = |kind| {
            if specifier.is_tight {
                self.eat(kind)
            } else {
                self.eat_after_spaces(kind)
            }
        };
        match specifier.letter {
            's' | 't' => {
                let is_given = find(if specifier.letter == 's' {
                    Character('*')
                } else {
                    operand(0)
                })
                .is_some();
                let name = if is_given {
                    r"\BooleanTrue"
                } else {
                    r"\BooleanFalse"
                };
                Ok(Some(vec![self.made(owner, TokenKind::Command(name))]))
            }
            'o' | 'O' => find(Character('['))
                .map(|opener| self.nested_until(owner, opener, Character(']')))
                .transpose(),
            'd' | 'D' => find(operand(0))
                .map(|opener| self.nested_until(owner, opener, operand(1)))
                .transpose(),
            'r' | 'R' => {
                let opener = find(operand(0)).ok_or_else(|| {
                    missing(owner, &format!("must be followed by `{}`", operand(0)))
                })?;
                self.nested_until(owner, opener, operand(1)).map(Some)
            }
            'g' | 'G' => find(BeginGroup)
                .map(|opener| self.rest_of_group(opener))
                .transpose(),
            'L' => {
                self.skip_spaces();
                self.optional(owner)
            }
            'u' => self.delimited(owner, specifier.operands[0]).map(Some),
            'l' => {
                let brace = self.made(owner, BeginGroup);
                self.delimited(owner, &[brace])
                    .inspect(|_| self.input.push(&[brace]))
                    .map(Some)
            }
            'v' => {
                self.guess(())?;
                let opener = self.peek().filter(|opener| opener.kind != BeginGroup);
                let text = match opener.and_then(|_| self.next()) {
                    Some(opener) => self.delimited(owner, &[opener])?,
                    None => self.argument(owner)?,
                };
                Ok(Some(self.characters(owner, spell(&text, self.arena))))
            }
            'b' => self
                .environment_body(owner)
                .map(|body| Some(trim(&body).to_vec())),
            _ => self.argument(owner).map(Some),
        }
    }

    /// The tokens up to the `closer` that matches `opener`.
    fn nested_until(
        &mut self,
        owner: Token<'a>,
        opener: Token<'a>,
        closer: TokenKind<'a>,
    ) -> Flow<Tokens<'a>> {
        let (mut tokens, mut depth) = (Vec::new(), 0_usize);
        loop {
            let token = self
                .needed(owner)
                .map_err(|_| missing(owner, &format!("needs `{closer}` after its argument")))?;
            match token.kind {
                kind if kind == closer && depth == 0 => return Ok(without_braces(&tokens).to_vec()),
                kind if kind == closer => depth -= 1,
                kind if kind == opener.kind => depth += 1,
                TokenKind::BeginGroup => {
                    let inside = self.rest_of_group(token)?;
                    tokens.extend(self.braced(token, &inside));
                    continue;
                }
                _ => {}
            }
            tokens.push(token);
        }
    }

    /// Arguments that each follow a sign of their own, such as `^` and `_`, in any order.
    fn embellishments(
        &mut self,
        owner: Token<'a>,
        specifier: &Specifier<'_, 'a>,
    ) -> Flow<Vec<Tokens<'a>>> {
        let signs = trim(specifier.operands[0]);
        let mut given = vec![None; signs.len()];
        while let Some(index) = (0..signs.len()).find(|&index| {
            given[index].is_none() && self.eat_after_spaces(signs[index].kind).is_some()
        }) {
            given[index] = Some(self.argument(owner)?);
        }
        let mut defaults = items(specifier.operands.get(1).copied().unwrap_or_default());
        let or_default = |given: Option<Tokens<'a>>| {
            let default = defaults
                .next()
                .map(|default| self.default(owner, without_braces(default), &[]));
            given
                .or(default)
                .unwrap_or_else(|| vec![self.made(owner, TokenKind::Command(NO_VALUE))])
        };
        Ok(given.into_iter().map(or_default).collect())
    }

    fn process(
        &self,
        owner: Token<'a>,
        processor: &[Token<'a>],
        argument: Tokens<'a>,
    ) -> Flow<Tokens<'a>> {
        let no_value = vec![self.made(owner, TokenKind::Command(NO_VALUE))];
        let parts: Vec<_> = items(trim(processor)).map(without_braces).collect();
        let (separator, count) = match parts[..] {
            _ if super::scope::same_kinds(&argument, &no_value) => return Ok(argument),
            [
                [
                    Token {
                        kind: TokenKind::Command(r"\TrimSpaces"),
                        ..
                    },
                ],
            ] => return Ok(trim(&argument).to_vec()),
            [
                [
                    Token {
                        kind: TokenKind::Command(r"\SplitList"),
                        ..
                    },
                ],
                [separator],
            ] => (separator, None),
            [
                [
                    Token {
                        kind: TokenKind::Command(r"\SplitArgument"),
                        ..
                    },
                ],
                count,
                [separator],
            ] => (separator, spell(count, self.arena).parse::<u8>().ok()),
            _ => {
                self.guess(())?;
                let message = format!(
                    "the argument processor `{}` is not supported",
                    spell(processor, self.arena)
                );
                return Err(Diagnostic::error(Code::InvalidDefinition, owner.span, message).into());
            }
        };
        let mut pieces = split(&argument, separator.kind);
        pieces.resize(
            count.map_or(pieces.len(), |count| usize::from(count) + 1),
            no_value,
        );
        Ok(pieces
            .iter()
            .flat_map(|piece| self.braced(owner, trim(piece)))
            .collect())
    }

    /// `tokens` in braces that `maker` stands for.
    pub fn braced(&self, maker: Token<'a>, tokens: &[Token<'a>]) -> Tokens<'a> {
        [
            &[self.made(maker, TokenKind::BeginGroup)],
            tokens,
            &[self.made(maker, TokenKind::EndGroup)],
        ]
        .concat()
    }
}
