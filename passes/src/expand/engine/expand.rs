//! Expansion, and the primitives that rearrange tokens.

use mathc_ir::{Span, Token, TokenKind, spell};

use super::primitives::{FROZEN_RELAX, PRIMITIVES};
use super::tokens::{active_character, command, has_commands, name_of, nesting, others};
use super::{Action, Engine, Meaning, Opacity, Outcome, Stop, Tokens, Value, missing};

/// What becomes of a `#` that `\the` or `\unexpanded` gives.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Hashes {
    Kept,
    /// It is doubled, since the text is to be the body of a macro.
    Doubled,
}

impl<'a> Engine<'a> {
    /// Expands `token`, which has just been read and has this `meaning`, by one step. Tells whether it could.
    #[inline]
    pub fn expand_as(&mut self, token: Token<'a>, meaning: Meaning<'a>) -> Outcome<bool> {
        if self.input.was_unexpanded {
            return Ok(false);
        }
        match meaning {
            Meaning::Macro(called) => self.call(token, called)?,
            Meaning::Primitive(primitive) if primitive.action.is_expandable() => {
                self.expand_primitive(token, &primitive.action)?;
            }
            Meaning::Opaque(_, opacity) if opacity != Opacity::Constant => {
                return Err(Stop::Unknowable);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Expands `token`, which has just been read, by one step. Tells whether it could.
    #[inline]
    pub fn expand(&mut self, token: Token<'a>) -> Outcome<bool> {
        match token.kind {
            TokenKind::Command(name) => {
                let meaning = self.scope.meaning(name);
                self.expand_as(token, meaning)
            }
            _ => Ok(false),
        }
    }

    pub fn expand_primitive(&mut self, token: Token<'a>, action: &Action) -> Outcome {
        self.nested(|engine| match *action {
            Action::Expand(code) | Action::ShowNumber(code, _) => code(engine, token),
            Action::Quote(code) => {
                let tokens = code(engine, token)?;
                engine.insert(&tokens)
            }
            Action::If(test) => engine.conditional(token, test, false),
            _ => engine.end_branch(token, action),
        })
    }

    /// The next token that cannot be expanded, with its meaning, unless the input ends first.
    #[inline]
    pub fn next_expanded(&mut self) -> Outcome<Option<(Token<'a>, Meaning<'a>)>> {
        while let Some(token) = self.next() {
            let meaning = self.meaning_of(token);
            if self.input.was_unexpanded
                && (meaning.is_expandable() || matches!(meaning, Meaning::Undefined))
            {
                return Ok(Some((token, self.scope.unwatched_meaning(FROZEN_RELAX))));
            }
            if !self.expand_as(token, meaning)? {
                return Ok(Some((token, meaning)));
            }
        }
        Ok(None)
    }

    /// The next token that cannot be expanded, which `owner` needs.
    #[inline]
    pub fn needed_expanded(&mut self, owner: Token<'a>) -> Outcome<(Token<'a>, Meaning<'a>)> {
        match self.next_expanded()? {
            Some(found) => Ok(found),
            None => {
                self.note_end_of_input();
                Err(missing(owner, "is missing an argument").into())
            }
        }
    }

    /// The next token that cannot be expanded and is no space.
    #[inline]
    pub fn next_nonblank(&mut self, owner: Token<'a>) -> Outcome<(Token<'a>, Meaning<'a>)> {
        loop {
            let (token, meaning) = self.needed_expanded(owner)?;
            if !meaning.acts_as(TokenKind::Space) {
                return Ok((token, meaning));
            }
        }
    }

    /// The next token that cannot be expanded, and is neither a space nor `\relax`.
    pub fn next_significant(&mut self, owner: Token<'a>) -> Outcome<(Token<'a>, Meaning<'a>)> {
        loop {
            let (token, meaning) = self.next_nonblank(owner)?;
            if !meaning.is_relax() {
                return Ok((token, meaning));
            }
        }
    }

    /// Reads a `{`, which may come out of a macro or be `\bgroup`.
    pub fn left_brace(&mut self, owner: Token<'a>) -> Outcome<Token<'a>> {
        let (token, meaning) = self.next_significant(owner)?;
        if meaning.acts_as(TokenKind::BeginGroup) {
            return Ok(token);
        }
        self.input.unread(token);
        Err(missing(owner, "needs an argument in braces").into())
    }

    /// A group, unexpanded, whose `{` may come out of a macro.
    pub fn general_text(&mut self, owner: Token<'a>) -> Outcome<Tokens<'a>> {
        let opener = self.left_brace(owner)?;
        self.rest_of_group(opener)
    }

    /// A group, expanded as by `\edef`.
    pub fn expanded_text(&mut self, owner: Token<'a>) -> Outcome<Tokens<'a>> {
        let opener = self.left_brace(owner)?;
        self.expand_rest(Some(opener), Hashes::Kept)
    }

    /// `tokens` expanded as by `\edef`.
    pub fn expand_fully(&mut self, tokens: &[Token<'a>]) -> Outcome<Tokens<'a>> {
        if !has_commands(tokens) {
            return Ok(tokens.to_vec());
        }
        self.within(tokens, |engine| engine.expand_rest(None, Hashes::Kept))
    }

    /// `tokens` expanded and spelled, as the name of a file or an environment is.
    pub fn expand_to_text(&mut self, tokens: &[Token<'a>]) -> Outcome<&'a str> {
        let text = match has_commands(tokens) {
            true => spell(&self.expand_fully(tokens)?, self.arena),
            false => spell(tokens, self.arena),
        };
        Ok(text.trim())
    }

    /// Reads an argument that is a name.
    pub fn name_argument(&mut self, owner: Token<'a>) -> Outcome<&'a str> {
        let argument = self.argument(owner)?;
        self.expand_to_text(&argument)
    }

    /// The name that `read` finds after `owner`, and `owner` with a span that covers the name too, if that was typed.
    pub fn with_name(
        &mut self,
        owner: Token<'a>,
        read: fn(&mut Self, Token<'a>) -> Outcome<&'a str>,
    ) -> Outcome<(&'a str, Token<'a>)> {
        let before = self.input.position();
        let name = read(self, owner)?;

        let end = self.input.position();
        let is_typed = owner.span.is_typed() && before == owner.span.end() && end > before;
        let span = if is_typed {
            Span::new(owner.span.start(), end)
        } else {
            owner.span
        };
        Ok((name, Token { span, ..owner }))
    }

    /// Expands up to the `}` of `opener`, or else all the input. Braces are counted after expansion, as in TeX.
    pub(super) fn expand_rest(
        &mut self,
        opener: Option<Token<'a>>,
        hashes: Hashes,
    ) -> Outcome<Tokens<'a>> {
        let (mut expanded, mut depth) = (Vec::with_capacity(32), 0);
        while let Some(token) = self.next() {
            let Some(name) = name_of(&token).filter(|_| !self.input.was_unexpanded) else {
                depth += nesting(token.kind);
                if depth < 0 && opener.is_some() {
                    return Ok(expanded);
                }
                expanded.push(token);
                continue;
            };

            let meaning = self.scope.meaning(name);
            match (meaning, meaning.action()) {
                (Meaning::Macro(called), _) if called.traits.is_protected => expanded.push(token),
                (_, Some(Action::Protect)) => {
                    expanded.extend([token].into_iter().chain(self.protected_token()))
                }
                (_, Some(Action::Quote(code))) => {
                    for quoted in self.nested(|engine| code(engine, token))? {
                        let is_doubled =
                            hashes == Hashes::Doubled && quoted.kind.usual() == TokenKind::Hash;
                        expanded.extend(std::iter::repeat_n(quoted, 1 + usize::from(is_doubled)));
                    }
                    self.charge(0)?;
                }
                _ if self.expand_as(token, meaning)? => {}
                _ => expanded.push(token),
            }
            self.check_size(expanded.len())?;
        }

        match opener {
            Some(opener) => Err(self.unclosed_brace(opener)),
            None => Ok(expanded),
        }
    }

    /// The command after `\protect`.
    fn protected_token(&mut self) -> Option<Token<'a>> {
        self.peek().filter(|next| name_of(next).is_some())?;
        self.next()
    }

    /// Makes `text` the next to be read, as "other" characters.
    pub fn insert_text(&mut self, maker: Token<'a>, text: &str) -> Outcome {
        self.insert(&others(maker, text))
    }

    pub(super) fn expand_after(&mut self, token: Token<'a>) -> Outcome {
        let (first, second) = (self.needed(token)?, self.needed(token)?);
        let outcome = self.expand(second);
        if let Ok(false) = outcome {
            self.input.push_one(second);
        }
        self.input.push_one(first);
        outcome.map(drop)
    }

    pub(super) fn no_expand(&mut self, _: Token<'a>) -> Outcome {
        // `\everyeof{\noexpand}` stands at the end of a file, with nothing after it.
        if let Some(next) = self.next() {
            self.input.push_unexpanded(next);
        }
        Ok(())
    }

    pub(super) fn expanded(&mut self, token: Token<'a>) -> Outcome {
        let tokens = self.expanded_text(token)?;
        self.insert(&tokens)
    }

    /// `\csname`, which makes a name `\relax` if it is undefined.
    pub(super) fn build_name(&mut self, token: Token<'a>) -> Outcome {
        let name = self.cs_name(token)?;
        if let Meaning::Undefined = self.scope.meaning(name) {
            let relax = Meaning::Primitive(&PRIMITIVES[0]);
            self.scope.define(name, relax, false);
        }
        self.insert(&[command(token, name)])
    }

    /// Reads to `\endcsname`, and gives the name of the command.
    pub fn cs_name(&mut self, owner: Token<'a>) -> Outcome<&'a str> {
        self.names_open += 1;
        let name = self.characters_of_name(owner);
        self.names_open -= 1;
        name
    }

    fn characters_of_name(&mut self, owner: Token<'a>) -> Outcome<&'a str> {
        let mut name = bumpalo::collections::String::with_capacity_in(24, self.arena);
        name.push('\\');
        loop {
            let (token, meaning) = self.needed_expanded(owner)?;
            match token.kind {
                TokenKind::Command(_) if matches!(meaning.action(), Some(Action::EndCsName)) => {
                    break;
                }
                TokenKind::Command(_) => {
                    self.input.unread(token);
                    self.recover(
                        missing(owner, r"needs `\endcsname`").related(token.span, "before this"),
                    )?;
                    break;
                }
                TokenKind::Character(character) | TokenKind::Recategorized(character, _) => {
                    name.push(character)
                }
                kind => name.push_str(&kind.to_string()),
            }
            self.check_size(name.len())?;
        }
        Ok(name.into_bump_str())
    }

    /// `\pdfprimitive`: the meaning that a name had before any macro took it.
    pub(super) fn original_primitive(&mut self, token: Token<'a>) -> Outcome {
        const HOLDER: &str = r"\mathc@primitive";
        let next = self.needed(token)?;
        let original = name_of(&next).and_then(|name| self.scope.format.meaning(name));
        match original {
            Some(meaning) => {
                self.scope.define(HOLDER, meaning, false);
                self.insert(&[command(next, HOLDER)])
            }
            None => self.insert(&[next]),
        }
    }

    /// `\scantokens`, which reads a text again as if it were a file.
    pub(super) fn scan_tokens(&mut self, token: Token<'a>) -> Outcome {
        let tokens = self.general_text(token)?;
        let text = self.as_lines(&tokens)? + "\n";
        self.charge(text.len())?;

        if let Value::Tokens(at_end) = self.scope.get("everyeof") {
            self.input.push(&super::tokens::respanned(token, at_end));
        }
        let span: Span = self.inner_token(token).span;
        self.check_size(self.input.depth() * super::files::SIZE_OF_LEVEL)?;
        let lexer = self.host.lexer(self.arena.alloc_str(&text), 0, self.arena);
        self.input.open_transparent(lexer, span);
        Ok(())
    }

    /// `\uppercase` or `\lowercase`, by the codes in this `table`.
    pub(super) fn change_case(&mut self, token: Token<'a>, table: &str) -> Outcome {
        let mut text = self.general_text(token)?;
        for token in &mut text {
            let active =
                active_character(token).map(|character| (character, mathc_ir::Category::Active));
            let Some((character, category)) = token.kind.character().or(active) else {
                continue;
            };

            let code = self.integer_variable(self.indexed(table, character as i32))?;
            if let Some(changed) = char::from_u32(code.unsigned_abs()).filter(|_| code != 0) {
                token.kind = TokenKind::of(changed, category);
            }
        }
        self.insert(&text)
    }

    /// Expands what comes next, and drops the spaces at its start.
    pub fn skip_expanded_spaces(&mut self) -> Outcome {
        while let Some((token, meaning)) = self.next_in_constant()? {
            if !meaning.acts_as(TokenKind::Space) {
                self.input.unread(token);
                break;
            }
        }
        Ok(())
    }

    /// Like [`Engine::next_expanded`], where TeX only looks whether a number or a run of spaces goes on.
    ///
    /// In LaTeX, a command with optional arguments starts with an assignment, so looking ahead ends there.
    #[inline]
    pub(super) fn next_in_constant(&mut self) -> Outcome<Option<(Token<'a>, Meaning<'a>)>> {
        while let Some(token) = self.next() {
            let meaning = self.meaning_of(token);
            let is_barrier = matches!(meaning, Meaning::Macro(called) if called.traits.has_specification && called.traits.is_protected);
            if is_barrier || !self.expand_as(token, meaning)? {
                return Ok(Some((token, meaning)));
            }
        }
        Ok(None)
    }

    pub(super) fn after_group(&mut self, token: Token<'a>) -> Outcome {
        let saved = self.needed(token)?;
        self.scope.after_group(saved);
        Ok(())
    }
}
