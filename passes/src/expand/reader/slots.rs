//! The arguments of the grammar's commands that are data: names, lengths, colours and the like.
//!
//! They are read here, since they may hold macros, registers and expressions, and the grammar takes only literals.
//! What is missing or cannot be evaluated is left as it is, for the grammar to report.

use mathc_ir::command::{Command, Meaning as Effect, Slot};
use mathc_ir::{Token, TokenKind, verbatim};

use super::{Purpose, Reader};
use crate::expand::engine::tokens::{
    braced, command as named, has_commands, letters, made, name_of, nesting, respanned, trim,
};
use crate::expand::engine::{Meaning, Origin, Outcome, RegisterKind, Stop, Tokens, Units, points};
use crate::expand::latex;

/// An argument, with what is around it.
pub(super) struct Enclosed<'a> {
    /// Its braces or brackets, unless it is a single token.
    ends: Option<[Token<'a>; 2]>,
    pub inside: Tokens<'a>,
}

impl<'a> Reader<'a> {
    /// Puts `token`, which is the grammar's `command`, in the output, and after it its values.
    pub fn emit_with_values(&mut self, token: Token<'a>, command: &'static Command) -> Outcome {
        let start = self.output.len();
        self.emit(token);
        for &slot in command.signature.slots {
            self.emit_value(token, slot)?;
        }

        let takes_color = command.signature.slots.contains(&Slot::Color)
            && command.meaning != Effect::DefineColor;
        if takes_color && self.purpose == Purpose::Document {
            self.define_colors_before(token, start);
        }
        Ok(())
    }

    /// Reads the value of `slot`, which belongs to `owner`, and puts it in the output.
    pub fn emit_value(&mut self, owner: Token<'a>, slot: Slot) -> Outcome {
        match slot {
            Slot::Star => match self.engine.eat(TokenKind::Character('*')) {
                Some(star) => self.emit(star),
                None => self.end_without_option = self.output.len(),
            },
            Slot::OptionalName | Slot::OptionalLength => match self.bracketed(owner) {
                Some(option) if slot == Slot::OptionalLength => self.emit_length(owner, option)?,
                Some(option) => self.emit_expanded(owner, option)?,
                None => self.end_without_option = self.output.len(),
            },
            // The grammar takes only `[t]`, `[c]` or `[b]`.
            Slot::Position => {}
            Slot::Color | Slot::ModelAndColor => {
                self.engine.skip_spaces();
                self.emit_value(
                    owner,
                    if slot == Slot::Color {
                        Slot::OptionalName
                    } else {
                        Slot::Name
                    },
                )?;
                self.emit_value(owner, Slot::Name)?;
            }
            Slot::Dimension
                if self
                    .engine
                    .peek()
                    .is_some_and(|next| nesting(next.kind) == 0) =>
            {
                self.emit_dimension(owner)?
            }
            Slot::Number => self.emit_number(owner)?,
            Slot::Verbatim => self.emit_verbatim(owner)?,
            Slot::Delimiter => self.emit_delimiter(owner)?,
            _ => match self.enclosed(owner)? {
                Some(argument) if matches!(slot, Slot::Length | Slot::Dimension) => {
                    self.emit_length(owner, argument)?
                }
                Some(argument) if slot == Slot::Integer => self.emit_integer(owner, argument)?,
                Some(argument) => self.emit_expanded(owner, argument)?,
                None => {}
            },
        }
        Ok(())
    }

    /// Reads a mandatory argument, if there is one.
    pub fn enclosed(&mut self, owner: Token<'a>) -> Outcome<Option<Enclosed<'a>>> {
        self.engine.skip_spaces();
        let Ok(first) = self.engine.needed(owner) else {
            return Ok(None);
        };
        match nesting(first.kind) {
            0 => Ok(Some(Enclosed {
                ends: None,
                inside: vec![first],
            })),
            1 => {
                let mut inside = Vec::new();
                let last = self.engine.push_rest_of_group(first, &mut inside)?;
                Ok(Some(Enclosed {
                    ends: Some([first, last]),
                    inside,
                }))
            }
            _ => {
                self.engine.input.unread(first);
                Ok(None)
            }
        }
    }

    /// Reads an argument in square brackets, if one is next and is closed.
    pub fn bracketed(&mut self, owner: Token<'a>) -> Option<Enclosed<'a>> {
        let opener = self.engine.eat(TokenKind::Character('['))?;
        let (inside, record) = self
            .engine
            .recorded(Vec::new(), |engine| engine.rest_of_option(owner, opener));
        match (inside, record.last()) {
            (Ok(inside), Some(&closer)) => Some(Enclosed {
                ends: Some([opener, closer]),
                inside,
            }),
            _ => {
                self.engine.input.push_one(opener);
                None
            }
        }
    }

    /// Puts `content` in the output in place of the inside of `argument`.
    fn emit_as(&mut self, owner: Token<'a>, argument: &Enclosed<'a>, content: &[Token<'a>]) {
        let braces = [TokenKind::BeginGroup, TokenKind::EndGroup].map(|kind| made(owner, kind));
        let ends = argument.ends.or((content.len() != 1).then_some(braces));

        let [before, after] = [0, 1].map(|index| ends.map(|ends| ends[index]));
        let all = before.iter().chain(content).chain(&after);
        self.output
            .extend(all.map(|token| made(*token, token.kind.usual())));
    }

    /// `tokens` without macros, and with the grammar's own names for its commands.
    pub fn expanded_for_grammar(&mut self, tokens: &[Token<'a>]) -> Outcome<Tokens<'a>> {
        let mut expanded = self.engine.expand_fully(tokens)?;
        expanded.retain_mut(|token| match self.engine.meaning_of(*token) {
            Meaning::Grammar(name) => {
                token.kind = TokenKind::Command(name);
                true
            }
            meaning => !meaning.is_relax(),
        });
        Ok(expanded)
    }

    fn emit_expanded(&mut self, owner: Token<'a>, argument: Enclosed<'a>) -> Outcome {
        if has_commands(&argument.inside) {
            let expanded = self.expanded_for_grammar(&argument.inside)?;
            self.emit_as(owner, &argument, &expanded);
        } else {
            self.emit_as(owner, &argument, &argument.inside);
        }
        Ok(())
    }

    /// The value of `tokens`, if they are an expression of this `kind` and nothing else.
    pub fn try_evaluate(
        &mut self,
        owner: Token<'a>,
        tokens: &[Token<'a>],
        kind: RegisterKind,
    ) -> Outcome<Option<i32>> {
        let earlier_faults = self.engine.faults.len();
        let value = latex::evaluate(&mut self.engine, owner, tokens, kind);

        // An unknown register counts as 0, with its warning.
        let is_sound = self.engine.faults[earlier_faults..]
            .iter()
            .all(|fault| fault.code == mathc_ir::Code::Unsupported);
        if !is_sound {
            self.engine.faults.truncate(earlier_faults);
        }
        match value {
            Ok(value) if is_sound => Ok(Some(value.width)),
            Err(Stop::Runaway) => Err(Stop::Runaway),
            _ => Ok(None),
        }
    }

    fn emit_integer(&mut self, owner: Token<'a>, argument: Enclosed<'a>) -> Outcome {
        let value = match has_commands(&argument.inside) {
            true => self.try_evaluate(owner, &argument.inside, RegisterKind::Count)?,
            false => None,
        };
        match value {
            Some(value) => self.emit_as(owner, &argument, &letters(owner, &value.to_string())),
            None => self.emit_expanded(owner, argument)?,
        }
        Ok(())
    }

    /// Whether the grammar can be given the length `tokens` as they are.
    fn is_literal_length(&mut self, tokens: &[Token<'a>]) -> bool {
        let is_sum =
            |token: &Token<'_>| matches!(token.kind, TokenKind::Character('*' | '/' | '('));
        // The grammar knows the usual values of LaTeX's registers, and a formula that is written back keeps their names.
        let is_known = |name| {
            self.purpose == Purpose::Formula
                && !self.engine.scope.is_assigned(name)
                && name != r"\dimexpr"
        };
        !tokens.iter().any(is_sum) && tokens.iter().filter_map(name_of).all(is_known)
    }

    /// `tokens` as a length that the grammar reads, or else expanded.
    pub fn length_for_grammar(
        &mut self,
        owner: Token<'a>,
        tokens: &[Token<'a>],
    ) -> Outcome<Tokens<'a>> {
        let expanded = self.engine.expand_fully(tokens)?;
        if self.is_literal_length(&expanded) {
            return Ok(expanded);
        }
        Ok(
            match self.try_evaluate(owner, &expanded, RegisterKind::Skip)? {
                Some(length) => letters(owner, &(points(length) + unit_of(owner))),
                None => expanded,
            },
        )
    }

    pub fn emit_length(&mut self, owner: Token<'a>, argument: Enclosed<'a>) -> Outcome {
        let length = self.length_for_grammar(owner, &argument.inside)?;
        self.emit_as(owner, &argument, &length);
        Ok(())
    }

    /// Whether `tokens` are a length.
    pub fn is_length(&mut self, owner: Token<'a>, tokens: &[Token<'a>]) -> Outcome<bool> {
        Ok(self
            .try_evaluate(owner, tokens, RegisterKind::Skip)?
            .is_some())
    }

    /// Reads a length without braces, as `\kern` and `\hskip` take it.
    fn emit_dimension(&mut self, owner: Token<'a>) -> Outcome {
        let (glue, mut written) = self
            .engine
            .recorded(Vec::new(), |engine| engine.glue(owner, Units::Mu));
        let width = glue?.width;

        // The record has each macro, and after it what the macro stands for.
        written.retain(|token| !matches!(self.engine.meaning_of(*token), Meaning::Macro(found) if found.parameters.is_empty()));
        // It also has any other command that was expanded on the way, such as a `\fi` after the unit.
        let is_sound = self.engine.faults.is_empty()
            && !written
                .iter()
                .any(|token| self.engine.meaning_of(*token).is_expandable());
        let length = match is_sound && self.is_literal_length(&written) {
            true => trim(&written)
                .iter()
                .map(|token| made(*token, token.kind.usual()))
                .collect(),
            false => letters(owner, &(points(width) + unit_of(owner))),
        };
        match self.purpose {
            Purpose::Formula => self.output.extend(length),
            Purpose::Document => self.output.extend(braced(owner, &length)),
        }
        Ok(())
    }

    /// Reads the number of `\char`.
    fn emit_number(&mut self, owner: Token<'a>) -> Outcome {
        let code = self.engine.integer(owner)?;
        self.output.extend(letters(owner, &code.to_string()));

        let is_digit_next = self
            .engine
            .peek()
            .is_some_and(|next| matches!(next.kind, TokenKind::Character('0'..='9')));
        if self.purpose == Purpose::Document || is_digit_next {
            self.emit(named(owner, r"\relax"));
        }
        Ok(())
    }

    fn emit_delimiter(&mut self, owner: Token<'a>) -> Outcome {
        self.engine.skip_expanded_spaces()?;
        if let Some(argument) = self.enclosed(owner)? {
            self.emit_expanded(owner, argument)?;
        }
        Ok(())
    }

    /// Reads what `\lstinline` or a similar command has before its code. Tells whether there is any code.
    pub fn read_options_of_code(&mut self, token: Token<'a>) -> Outcome<bool> {
        let name = name_of(&token).unwrap_or("");
        if !self.engine.input.has_pending()
            && let Some((_, length)) = verbatim::argument_after(name, self.engine.input.rest())
            && let Some(whole) = self.engine.input.verbatim(length)
        {
            self.engine.input.push_one(whole);
        }
        if !self.engine.input.has_pending() {
            // TikZ has a `\path` too.
            return Ok(!self.engine.input.rest().starts_with(['[', '(', ' ']));
        }

        match self.engine.next() {
            Some(
                whole @ Token {
                    kind: TokenKind::Verbatim(text),
                    ..
                },
            ) => {
                let start = verbatim::argument_after(name, text).map_or(0, |(start, _)| start);
                self.engine
                    .input
                    .push_one(made(whole, TokenKind::Verbatim(&text[start..])));
            }
            Some(next) => {
                self.engine.input.unread(next);
                if name == r"\path" && nesting(next.kind) == 0 {
                    return Ok(false);
                }
                self.engine.optional(token)?;
                if name.starts_with(r"\mint") {
                    self.engine.argument(token)?;
                }
            }
            None => {}
        }
        Ok(true)
    }

    /// Reads the argument of `\verb`, `\url` or `\href`.
    fn emit_verbatim(&mut self, owner: Token<'a>) -> Outcome {
        let is_code = owner.kind == TokenKind::Command(r"\verb");
        if !self.engine.input.has_pending()
            && let Some((_, length)) = name_of(&owner)
                .and_then(|name| verbatim::argument_after(name, self.engine.input.rest()))
            && let Some(token) = self.engine.input.verbatim(length)
        {
            self.engine.input.push_one(token);
        }

        let text = match self.engine.peek() {
            Some(
                token @ Token {
                    kind: TokenKind::Verbatim(text),
                    ..
                },
            ) => {
                self.engine.next();
                let text = if is_code {
                    text
                } else {
                    self.with_macros_in_address(token, text)?
                };
                made(token, TokenKind::Verbatim(text))
            }
            // A short form such as `|text|` has supplied the first delimiter.
            Some(first) if is_code && (!first.span.is_typed() || nesting(first.kind) > 0) => {
                let text = self.engine.verbatim_argument(owner)?;
                made(
                    owner,
                    TokenKind::Verbatim(self.engine.joined(["{", text, "}"])),
                )
            }
            _ if is_code => return Ok(()),
            _ => return self.emit_value(owner, Slot::Name),
        };
        self.emit(text);
        Ok(())
    }

    /// `address`, which is at `token`, with the author's macros expanded. Nothing else is special in it.
    fn with_macros_in_address(&mut self, token: Token<'a>, address: &'a str) -> Outcome<&'a str> {
        let (mut expanded, mut rest) = (String::new(), address);
        while let Some(start) = rest.find('\\') {
            let length = rest[start + 1..]
                .bytes()
                .take_while(u8::is_ascii_alphabetic)
                .count();
            let (name, after) = rest[start..].split_at(1 + length);
            expanded += &rest[..start];
            expanded += match self.engine.scope.meaning(name) {
                Meaning::Macro(found)
                    if found.parameters.is_empty() && found.origin != Origin::Library =>
                {
                    self.engine.expand_to_text(&[named(token, name)])?
                }
                _ => name,
            };
            self.engine.check_size(expanded.len())?;
            rest = after;
        }
        Ok(self.engine.joined([&expanded, rest]))
    }

    /// Tells the grammar of the document's own colours that the output from `start` on names, before it does.
    ///
    /// The grammar reads each block by itself, so `\definecolor` only keeps its arguments in a macro.
    fn define_colors_before(&mut self, maker: Token<'a>, start: usize) {
        let values = mathc_ir::spell(&self.output[start + 1..], self.engine.arena);
        let mut definitions = Vec::new();
        for name in values
            .split(['{', '}', '!', '[', ']', ':', ';', ','])
            .map(|name| name.trim().trim_start_matches('-'))
        {
            if !name.is_empty()
                && let Meaning::Macro(found) = self
                    .engine
                    .scope
                    .meaning(self.engine.joined([r"\mathc@color@", name]))
            {
                definitions.extend(respanned(maker, found.body));
            }
        }

        for token in &mut definitions {
            if let Meaning::Grammar(name) = self.engine.meaning_of(*token) {
                token.kind = TokenKind::Command(name);
            }
            token.kind = token.kind.usual();
        }
        self.output.splice(start..start, definitions);
    }
}

/// The unit in which the command `owner` takes its length.
fn unit_of(owner: Token<'_>) -> &'static str {
    match owner.kind {
        TokenKind::Command(r"\mkern" | r"\mskip" | r"\mspace") => "mu",
        _ => "pt",
    }
}
