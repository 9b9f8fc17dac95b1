//! The commands that rearrange tokens, or look ahead.

use mathc_ir::{Token, TokenKind};

use super::builtin::Builtin;
use super::context::Mode;
use super::engine::{Expander, Flow};
use super::number::{points, roman};
use super::reading::{Tokens, items, missing, split, without_braces};
use super::scope::Meaning;

impl<'a> Expander<'a> {
    pub fn expand_builtin(&mut self, token: Token<'a>, builtin: &'static Builtin) -> Flow {
        let text = match *builtin {
            Builtin::If(test) => return self.conditional(token, test, false),
            Builtin::Or | Builtin::Else | Builtin::Fi => return self.end_branch(token, builtin),
            Builtin::Choose(question, branches) => return self.choose(token, question, branches),
            Builtin::Paired => return self.paired(token),
            Builtin::CounterValue(style) => return self.counter_value(token, style),
            Builtin::Unless => {
                let next = self.needed(token)?;
                return match self.meaning_of(next) {
                    Meaning::Builtin(_, &Builtin::If(test)) => self.conditional(next, test, true),
                    _ => self
                        .guess(())
                        .and(Err(missing(token, "needs a conditional after it").into())),
                };
            }
            Builtin::String => self.needed(token)?.kind.to_string(),
            Builtin::Detokenize => self
                .general_text(token)?
                .iter()
                .map(|token| detokenized(token.kind))
                .collect(),
            Builtin::Number => self.integer(token)?.to_string(),
            Builtin::RomanNumeral => roman(self.integer(token)?),
            Builtin::The => {
                let next = self.next_significant(token)?;
                self.input.unread(next);
                let value = self.quantity(token)?;
                if next.kind == TokenKind::Command(r"\dimexpr") {
                    points(value)
                } else {
                    value.to_string()
                }
            }
            _ => {
                let tokens = self.rearranged(token, builtin)?;
                self.continue_at(&tokens)?;
                self.input.is_next_inert = *builtin == Builtin::NoExpand;
                return Ok(());
            }
        };
        self.continue_at(&self.characters(token, &text))
    }

    fn rearranged(&mut self, token: Token<'a>, builtin: &Builtin) -> Flow<Tokens<'a>> {
        Ok(match builtin {
            Builtin::ExpandAfter => {
                let (first, second) = (self.needed(token)?, self.needed(token)?);
                if self.expand(second)? {
                    vec![first]
                } else {
                    vec![first, second]
                }
            }
            Builtin::CsName => {
                let name = self.cs_name(token)?.0;
                // Building a name is a use of it, and makes it `\relax` if it is undefined.
                if matches!(self.meaning(name), Meaning::Foreign)
                    && self.is_defined(name) == Some(false)
                    && !name.starts_with(r"\c@")
                {
                    self.scope
                        .remember(name, Meaning::Alias(TokenKind::Command(r"\relax")));
                }
                vec![self.made(token, TokenKind::Command(name))]
            }
            Builtin::Unexpanded => self.general_text(token)?,
            Builtin::Expanded => {
                let text = self.general_text(token)?;
                self.expand_fully(&text)?
            }
            Builtin::ProcessList => {
                let (list, command) = (self.argument(token)?, self.argument(token)?);
                self.check_size(list.len().saturating_mul(command.len()))?;
                items(&list)
                    .flat_map(|item| command.iter().chain(item))
                    .copied()
                    .collect()
            }
            _ => vec![self.needed(token)?],
        })
    }

    /// Reads to `\endcsname`. Gives the command's name, and the tokens that spell it.
    pub fn cs_name(&mut self, owner: Token<'a>) -> Flow<(&'a str, Tokens<'a>)> {
        let (mut name, mut tokens) = (String::with_capacity(32) + "\\", Vec::with_capacity(32));
        loop {
            let token = self.next_expanded(owner)?;
            tokens.push(token);
            match token.kind {
                TokenKind::Command(r"\endcsname") => {
                    return Ok((self.arena.alloc_str(&name), tokens));
                }
                TokenKind::Command(_) => {
                    self.guess(())?;
                    self.input.unread(token);
                    return Err(missing(owner, r"needs `\endcsname`")
                        .related(token.span, "before this")
                        .into());
                }
                TokenKind::Character(character) => name.push(character),
                kind => name += &kind.to_string(),
            }
            self.check_size(tokens.len())?;
        }
    }

    pub fn if_next_char(&mut self, token: Token<'a>, name: &str) -> Flow {
        let wanted = self.argument(token)?;
        let (yes, no) = (self.argument(token)?, self.argument(token)?);
        if name != r"\new@ifnextchar" {
            self.skip_spaces();
        }
        let is_next = match (wanted.first(), self.peek()) {
            (Some(&wanted), Some(next)) => self.have_same_meaning(wanted, next)?,
            _ => false,
        };
        self.continue_at(if is_next { &yes } else { &no })
    }

    /// `\@for\x:=a,b\do{…}`, or `\@tfor\x:=ab\do{…}`.
    pub fn for_each(&mut self, token: Token<'a>, name: &str) -> Flow {
        let [assign, r#do] = [":=", r"\do"].map(|text| self.template(text));
        let variable = super::reading::trim(&self.delimited(token, assign)?).to_vec();
        let (list, body) = (self.delimited(token, r#do)?, self.argument(token)?);
        let values = if name == r"\@tfor" {
            items(&list)
                .filter(|item| item[0].kind != TokenKind::Space)
                .map(<[_]>::to_vec)
                .collect()
        } else {
            let list = self.expanded_once(token, &list)?;
            if list.is_empty() {
                Vec::new()
            } else {
                split(&list, TokenKind::Character(','))
            }
        };
        for value in values.iter().rev() {
            self.continue_with(
                token,
                r"\def#1{#2}#3",
                &[
                    variable.clone(),
                    without_braces(value).to_vec(),
                    body.clone(),
                ],
            )?;
        }
        Ok(())
    }

    fn expanded_once(&mut self, owner: Token<'a>, tokens: &[Token<'a>]) -> Flow<Tokens<'a>> {
        self.within(tokens, |this| {
            if let Ok(first) = this.needed(owner)
                && !this.expand(first)?
            {
                this.input.unread(first);
            }
            Ok(std::iter::from_fn(|| this.needed(owner).ok()).collect())
        })
    }

    pub fn ensure_math(&mut self, token: Token<'a>) -> Flow {
        let level = self.context.level;
        let is_open = level.is_mode_known && (self.rewriter.is_none() || !token.span.is_typed());
        if !is_open || self.context.awaits_argument() {
            return self.pass(token);
        }
        let formula = self.argument(token)?;
        let template = match level.mode {
            Mode::Math => "#1",
            Mode::Text if formula.is_empty() => "",
            Mode::Text => "$#1$",
        };
        self.continue_with(token, template, &[formula])
    }

    /// A space, unless punctuation follows.
    pub fn xspace(&mut self, token: Token<'a>) -> Flow {
        let level = self.context.level;
        let next = self.peek().map_or(TokenKind::Space, |next| next.kind);
        // A `]` may end the argument that this is in.
        let is_clear = level.mode == Mode::Math
            || next != TokenKind::Character(']')
                && matches!(
                    next,
                    TokenKind::Character(_) | TokenKind::Space | TokenKind::MathShift
                );
        if self.rewriter.is_some() && !(is_clear && level.is_mode_known && !token.span.is_typed()) {
            return self.pass(token);
        }
        match next {
            _ if level.mode == Mode::Math => Ok(()),
            TokenKind::Character(
                ',' | '.' | '\'' | '/' | '?' | ';' | ':' | '!' | '-' | ')' | ']',
            )
            | TokenKind::Command(
                "~" | r"\ " | r"\/" | r"\space" | r"\footnote" | r"\footnotemark" | r"\xspace",
            )
            | TokenKind::Space
            | TokenKind::BeginGroup
            | TokenKind::EndGroup => Ok(()),
            _ => {
                let span = self.take_blank().unwrap_or(token.span);
                self.pass(Token {
                    kind: TokenKind::Space,
                    span,
                })
            }
        }
    }

    pub fn change_case(&mut self, token: Token<'a>, upper: bool) -> Flow {
        let mut text = self.general_text(token)?;
        for token in &mut text {
            if let TokenKind::Character(letter) = &mut token.kind {
                *letter = if upper {
                    letter.to_uppercase().next()
                } else {
                    letter.to_lowercase().next()
                }
                .unwrap_or(*letter);
            }
        }
        self.continue_at(&text)
    }
}

fn detokenized(kind: TokenKind<'_>) -> String {
    match kind {
        TokenKind::Hash => "##".to_owned(),
        _ if kind.is_control_word() => format!("{kind} "),
        _ => kind.to_string(),
    }
}
