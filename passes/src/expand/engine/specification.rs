//! Arguments by a specification of `\NewDocumentCommand`, such as `s O{n} m`.
//!
//! `\newcommand` uses the same, with `L{default}` for LaTeX's older optional argument. The library's files have some
//! more letters for `m`, which tell the macro remover how the argument is used:
//!
//! | Letter | The argument is |
//! |---|---|
//! | `p` | prose |
//! | `a` | set as what is around it is, in text or in a formula |
//! | `n` | a name, a number or a length |
//! | `i` | an entry of the index |
//! | `k` | kept as it is, with its macros unexpanded |
//! | `N` | a command that is named, and not used |

use mathc_ir::{Code, Diagnostic, Token, TokenKind, spell};

use super::call::Arguments;
use super::tokens::{
    braced, command, items, made, nesting, others, sole_name, split, trim, without_braces,
};
use super::{Action, Engine, Outcome, Prefixes, Tokens, missing};

/// What an optional argument is when it is left out.
pub(in crate::expand) const NO_VALUE: &str = "-NoValue-";

/// One argument of a specification.
#[derive(Default)]
pub(in crate::expand) struct Specifier<'t, 'a> {
    pub letter: char,
    /// The tokens and groups after the letter.
    operands: [&'t [Token<'a>]; 3],
    /// What stands for an optional argument that is left out, if the specification says.
    default: Option<&'t [Token<'a>]>,
    /// Whether a space before an optional argument ends the search for it.
    is_tight: bool,
    processors: Vec<&'t [Token<'a>]>,
}

impl Specifier<'_, '_> {
    /// How many parameters it fills.
    pub fn count(&self) -> usize {
        match self.letter {
            'e' | 'E' => trim(self.operands[0]).len(),
            _ => 1,
        }
    }

    /// Whether it is one token or a group in braces.
    pub fn is_mandatory(&self) -> bool {
        matches!(self.letter, 'm' | 'p' | 'a' | 'n' | 'i' | 'k' | 'N')
    }
}

/// The arguments that `tokens` specify. An error is a token that specifies none.
pub(in crate::expand) fn specifiers<'t, 'a>(
    tokens: &'t [Token<'a>],
) -> impl Iterator<Item = Result<Specifier<'t, 'a>, Token<'a>>> {
    let mut items = items(tokens).filter(|item| item[0].kind != TokenKind::Space);
    std::iter::from_fn(move || {
        let mut specifier = Specifier::default();
        loop {
            let first = items.next()?[0];
            let Some((letter, _)) = first.kind.character() else {
                return Some(Err(first));
            };
            let (count, single_tokens) = match letter {
                'm' | 'o' | 's' | 'g' | 'v' | 'b' | 'l' | '+' | '!' => (0, 0),
                'p' | 'a' | 'n' | 'i' | 'k' | 'N' => (0, 0),
                'O' | 'L' | 'G' | 'u' | 'e' | '>' | '=' => (1, 0),
                't' => (1, 1),
                'E' => (2, 0),
                'r' | 'd' => (2, 2),
                'R' | 'D' => (3, 2),
                _ => return Some(Err(first)),
            };
            for index in 0..count {
                match items.next().map(without_braces) {
                    Some(operand) if index >= single_tokens || operand.len() == 1 => {
                        specifier.operands[index] = operand
                    }
                    _ => return Some(Err(first)),
                }
            }

            match letter {
                '+' | '=' => {}
                '!' => specifier.is_tight = true,
                '>' => specifier.processors.push(specifier.operands[0]),
                _ => {
                    let has_default = matches!(letter, 'O' | 'L' | 'G' | 'R' | 'D');
                    let default = has_default.then(|| specifier.operands[count - 1]);
                    return Some(Ok(Specifier {
                        letter,
                        default,
                        ..specifier
                    }));
                }
            }
        }
    })
}

impl<'a> Engine<'a> {
    /// Reads `arguments` by a `specification`, which was checked when it was defined.
    pub(super) fn read_specified(
        &mut self,
        owner: Token<'a>,
        specification: &[Token<'a>],
        arguments: &mut Arguments<'a>,
    ) -> Outcome {
        // Whether a default names an argument that comes after it.
        let mut awaits_later = false;

        for specifier in specifiers(specification).flatten() {
            if specifier.is_mandatory() && specifier.processors.is_empty() {
                self.push_argument(owner, &mut arguments.tokens)?;
                arguments.finish_one();
                continue;
            }
            if matches!(specifier.letter, 'e' | 'E') {
                self.read_embellishments(owner, &specifier, arguments)?;
                continue;
            }

            let mut argument = match self.specified(owner, &specifier)? {
                Some(given) => given,
                None => self.default(owner, specifier.default, arguments),
            };
            for processor in specifier.processors.iter().rev() {
                argument = self.process(owner, processor, argument)?;
            }
            awaits_later |= argument
                .iter()
                .any(|token| matches!(token.kind, TokenKind::Parameter(_)));
            arguments.tokens.extend(argument);
            arguments.finish_one();
        }

        if awaits_later {
            let given = std::mem::take(arguments);
            for argument in given.iter() {
                for token in argument {
                    match token.kind {
                        TokenKind::Parameter(number) => {
                            let named = given.get(number.into()).iter();
                            arguments
                                .tokens
                                .extend(named.filter(|token| {
                                    !matches!(token.kind, TokenKind::Parameter(_))
                                }));
                        }
                        _ => arguments.tokens.push(*token),
                    }
                }
                arguments.finish_one();
            }
        }
        Ok(())
    }

    /// What stands for an argument that is left out. In a `default`, a parameter that is not among the `earlier` stays.
    fn default(
        &self,
        owner: Token<'a>,
        default: Option<&[Token<'a>]>,
        earlier: &Arguments<'a>,
    ) -> Tokens<'a> {
        let Some(default) = default else {
            return vec![command(owner, NO_VALUE)];
        };
        let mut tokens = Vec::new();
        for token in default {
            match token.kind {
                TokenKind::Parameter(number) if usize::from(number) < earlier.iter().count() => {
                    tokens.extend(earlier.get(number.into()))
                }
                kind => tokens.push(made(owner, kind)),
            }
        }
        tokens
    }

    /// Reads the argument of `specifier`, if it is there.
    fn specified(
        &mut self,
        owner: Token<'a>,
        specifier: &Specifier<'_, 'a>,
    ) -> Outcome<Option<Tokens<'a>>> {
        use TokenKind::{BeginGroup, Character};
        let operand = |index: usize| specifier.operands[index][0].kind;
        let mut find = |kind| match specifier.is_tight {
            true => self.eat(kind),
            false => self.eat_after_spaces(kind),
        };

        let (opener, closer) = match specifier.letter {
            'o' | 'O' => (find(Character('[')), Character(']')),
            'd' | 'D' => (find(operand(0)), operand(1)),
            'r' | 'R' => match find(operand(0)) {
                None => {
                    return Err(
                        missing(owner, &format!("must be followed by `{}`", operand(0))).into(),
                    );
                }
                opener => (opener, operand(1)),
            },
            's' | 't' => {
                let sign = if specifier.letter == 's' {
                    Character('*')
                } else {
                    operand(0)
                };
                let name = if find(sign).is_some() {
                    r"\BooleanTrue"
                } else {
                    r"\BooleanFalse"
                };
                return Ok(Some(vec![command(owner, name)]));
            }
            'g' | 'G' => {
                return find(BeginGroup)
                    .map(|opener| self.rest_of_group(opener))
                    .transpose();
            }
            'L' => {
                self.skip_spaces();
                return self.optional(owner);
            }
            _ => return self.required(owner, specifier).map(Some),
        };
        opener
            .map(|opener| self.nested_until(owner, opener, closer))
            .transpose()
    }

    /// Reads an argument that has no brackets and cannot be left out.
    fn required(&mut self, owner: Token<'a>, specifier: &Specifier<'_, 'a>) -> Outcome<Tokens<'a>> {
        match specifier.letter {
            'u' => self.delimited(owner, specifier.operands[0]),
            'l' => {
                let brace = made(owner, TokenKind::BeginGroup);
                let before = self.delimited(owner, &[brace])?;
                self.input.push_one(brace);
                Ok(before)
            }
            'v' => {
                self.require_full_knowledge()?;
                let text = self.verbatim_argument(owner)?;
                Ok(others(owner, text))
            }
            'b' => Ok(trim(&self.environment_body(owner)?).to_vec()),
            _ => self.argument(owner),
        }
    }

    /// Reads `|text|` or `{text}`, in which no character is special if it has not been lexed yet.
    pub fn verbatim_argument(&mut self, owner: Token<'a>) -> Outcome<&'a str> {
        if !self.input.has_pending()
            && let Some(length) = mathc_ir::verbatim::delimited_length(self.input.rest())
            && let Some(token) = self.input.verbatim(length)
        {
            self.input.unread(token);
        }

        let opener = self.needed(owner)?;
        let tokens = match opener.kind {
            TokenKind::Verbatim(text) => {
                let mut inside = text.strip_prefix('*').unwrap_or(text).chars();
                let _delimiters = (inside.next(), inside.next_back());
                return Ok(inside.as_str());
            }
            kind if nesting(kind) > 0 => self.rest_of_group(opener)?,
            kind => {
                // A short form such as `|text|` supplies the first delimiter from a macro.
                let closer = kind.to_string();
                let line = self.input.rest().lines().next().unwrap_or("");
                if !self.input.has_pending()
                    && let Some(length) = line.find(&closer)
                {
                    self.input.verbatim(length + closer.len());
                    return Ok(&line[..length]);
                }
                self.delimited(owner, &[opener])?
            }
        };
        Ok(spell(&tokens, self.arena))
    }

    /// Reads up to the `\end` of the environment that has just begun.
    pub fn environment_body(&mut self, owner: Token<'a>) -> Outcome<Tokens<'a>> {
        let (mut body, mut depth) = (Vec::new(), 0_usize);
        loop {
            let Ok(token) = self.needed(owner) else {
                self.insert(&body)?;
                return Err(Diagnostic::error(
                    Code::Unclosed,
                    owner.span,
                    "this environment is never closed",
                )
                .into());
            };
            match token.kind {
                TokenKind::Command(r"\begin") => depth += 1,
                TokenKind::Command(r"\end") if depth == 0 => {
                    self.input.unread(token);
                    return Ok(body);
                }
                TokenKind::Command(r"\end") => depth -= 1,
                _ => {}
            }
            body.push(token);
        }
    }

    /// The tokens up to the `closer` that matches `opener`.
    fn nested_until(
        &mut self,
        owner: Token<'a>,
        opener: Token<'a>,
        closer: TokenKind<'a>,
    ) -> Outcome<Tokens<'a>> {
        let (mut tokens, mut depth) = (Vec::new(), 0_usize);
        while let Ok(token) = self.needed(owner) {
            match token.kind {
                kind if kind == closer && depth == 0 => return Ok(without_braces(&tokens).to_vec()),
                kind if kind == closer => depth -= 1,
                kind if kind == opener.kind => depth += 1,
                _ => {}
            }
            tokens.push(token);

            match nesting(token.kind) {
                0 => {}
                1 => {
                    let end = self.push_rest_of_group(token, &mut tokens)?;
                    tokens.push(end);
                }
                _ => break,
            }
        }

        // LaTeX's own commands end an option at the first `]`, whatever was opened in it.
        self.insert(&tokens)?;
        if depth > 0 || tokens.iter().any(|token| token.kind == closer) {
            return self.delimited(owner, &[made(owner, closer)]);
        }
        Err(missing(owner, &format!("needs `{closer}` after its argument")).into())
    }

    /// Reads arguments that each follow a sign of their own, such as `^` and `_`, in any order.
    fn read_embellishments(
        &mut self,
        owner: Token<'a>,
        specifier: &Specifier<'_, 'a>,
        arguments: &mut Arguments<'a>,
    ) -> Outcome {
        let signs = trim(specifier.operands[0]);
        let mut given = vec![None; signs.len()];
        while let Some(index) = (0..signs.len()).find(|&index| {
            given[index].is_none() && self.eat_after_spaces(signs[index].kind).is_some()
        }) {
            given[index] = Some(self.argument(owner)?);
        }

        let mut defaults = items(specifier.operands[1]).map(without_braces);
        for argument in given {
            let default = defaults.next();
            let mut argument = argument.unwrap_or_else(|| self.default(owner, default, arguments));
            argument.retain(|token| !matches!(token.kind, TokenKind::Parameter(_)));
            arguments.tokens.extend(argument);
            arguments.finish_one();
        }
        Ok(())
    }

    /// `argument` after a processor such as `\SplitList{;}`.
    fn process(
        &mut self,
        owner: Token<'a>,
        processor: &[Token<'a>],
        argument: Tokens<'a>,
    ) -> Outcome<Tokens<'a>> {
        if sole_name(&argument) == Some(NO_VALUE) {
            return Ok(argument);
        }
        let parts: Vec<_> = items(trim(processor)).map(without_braces).collect();
        let (separator, count) = match (
            parts.first().and_then(|first| sole_name(first)),
            parts.get(1..),
        ) {
            (Some(r"\TrimSpaces"), Some([])) => return Ok(trim(&argument).to_vec()),
            (Some(r"\ReverseBoolean"), Some([])) => {
                let is_true = sole_name(&argument) == Some(r"\BooleanTrue");
                return Ok(vec![command(
                    owner,
                    if is_true {
                        r"\BooleanFalse"
                    } else {
                        r"\BooleanTrue"
                    },
                )]);
            }
            (Some(r"\SplitList"), Some([[separator]])) => (separator, None),
            (Some(r"\SplitArgument"), Some([count, [separator]])) => {
                (separator, spell(count, self.arena).parse::<u8>().ok())
            }
            _ => {
                let call = [processor, &braced(owner, &argument)].concat();
                self.within(&call, |engine| engine.run_assignments(owner))?;
                return Ok(self.body_of(owner, r"\ProcessedArgument"));
            }
        };

        let mut pieces = split(&argument, separator.kind);
        if let Some(count) = count {
            pieces.resize(usize::from(count) + 1, vec![command(owner, NO_VALUE)]);
        }
        Ok(pieces
            .iter()
            .flat_map(|piece| braced(owner, trim(piece)))
            .collect())
    }

    /// Carries out all the input there is, which is a processor of the document's own, and so may only assign.
    fn run_assignments(&mut self, owner: Token<'a>) -> Outcome {
        self.require_full_knowledge()?;
        while let Some((token, meaning)) = self.next_expanded()? {
            match meaning.action() {
                Some(Action::Define(read)) => {
                    let definition = read(self, token, Prefixes::NONE)?;
                    self.define(token, &definition);
                }
                Some(Action::Execute(code)) => code(self, token)?,
                _ if meaning.is_relax() || meaning.acts_as(TokenKind::Space) => {}
                _ => {
                    let message =
                        format!("`{}` is not supported in an argument processor", token.kind);
                    return Err(
                        Diagnostic::error(Code::InvalidDefinition, owner.span, message).into(),
                    );
                }
            }
        }
        Ok(())
    }
}
