//! Passing on the commands that the grammar reads, such as `\frac` and `\textbf`.
//!
//! Their arguments are not read ahead, since that would copy every formula. The reader only notes how many are to come
//! and in which mode: a macro means something else in a formula than in text, and as an argument it stands for all of
//! its body.

use mathc_ir::command::{self, Command, Meaning as Effect, Role, Side};
use mathc_ir::{Token, TokenKind};

use super::frames::Opener;
use super::{Purpose, Reader};
use crate::expand::engine::tokens::{braced, command as named, items, letters, made};
use crate::expand::engine::{Mode, Outcome, Tokens};

/// The commands of formulas that LaTeX allows in text too, since they make a box.
const ALSO_IN_TEXT: &[&str] = &[
    r"\vdots",
    r"\boxed",
    r"\pmb",
    r"\bm",
    r"\boldsymbol",
    r"\big",
    r"\Big",
    r"\bigg",
    r"\Bigg",
    r"\mathstrut",
];

/// How an argument is read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Argument {
    /// Like what is around the command.
    Same,
    Math,
    /// As text, which goes on with any text around the command.
    Text,
    /// As text in a box of one line.
    Line,
    /// As text that may have paragraphs.
    Paragraphs,
}

/// What the last command of a group still awaits.
#[derive(Clone, Copy)]
pub(super) struct Awaited {
    count: u8,
    argument: Argument,
    /// Whether it takes only the first token of a macro, as TeX's primitives do, or finds its arguments by itself.
    expands: bool,
    /// Whether this is within an `\ar` of Xy-pic, and whether a label of it may come next.
    in_arrow: bool,
    awaits_label: bool,
    /// Whether a diagram has options before its group, which have no fixed shape.
    skips_signs: bool,
}

impl Awaited {
    pub const NOTHING: Self = Self {
        count: 0,
        argument: Argument::Same,
        expands: false,
        in_arrow: false,
        awaits_label: false,
        skips_signs: false,
    };

    #[inline]
    pub fn is_idle(self) -> bool {
        self.count == 0 && !self.in_arrow
    }

    /// Whether a macro that comes next is a whole argument.
    #[inline]
    pub fn takes_group(self) -> bool {
        (self.count > 0 && !self.expands) || self.awaits_label
    }

    /// Notes that something has come which is an argument, if one is awaited.
    #[inline]
    pub fn take_one(&mut self) {
        self.count = self.count.saturating_sub(u8::from(!self.skips_signs));
        self.awaits_label = false;
    }

    /// Notes that a group starts, and tells how it is read.
    #[inline]
    pub fn take_group(&mut self) -> Argument {
        let argument = if self.count > 0 {
            self.argument
        } else {
            Argument::Same
        };
        (self.count, self.awaits_label) = (self.count.saturating_sub(1), false);
        self.skips_signs &= self.count > 0;
        argument
    }

    /// Notes a token that is no command and no group.
    #[inline]
    pub fn note_sign(&mut self, kind: TokenKind<'_>) {
        let awaited_label = self.awaits_label;
        self.take_one();
        self.in_arrow &= kind != TokenKind::Tab;
        self.awaits_label = self.in_arrow
            && match kind {
                TokenKind::Superscript | TokenKind::Subscript | TokenKind::Character('|') => true,
                TokenKind::Character('-' | '<' | '>' | '(' | ')' | '.' | '0'..='9') => {
                    awaited_label
                }
                _ => false,
            };
    }

    /// Notes a command that the reader does not know, which a diagram may.
    pub fn note_unknown(&mut self, name: &str) {
        self.take_one();
        self.in_arrow |= name == r"\ar";
    }

    /// What `command` awaits after its values.
    fn of(command: &Command) -> Self {
        if command.meaning == Effect::Diagram {
            let count = if command.name == r"\inferrule" { 2 } else { 1 };
            return Self {
                count,
                argument: Argument::Math,
                expands: true,
                skips_signs: true,
                ..Self::NOTHING
            };
        }
        let argument = match (command.signature.mode, command.meaning) {
            (command::Mode::Same, _) => Argument::Same,
            (command::Mode::Text, Effect::Text { scales: true, .. } | Effect::TextAccent(_)) => {
                Argument::Text
            }
            (command::Mode::Text, Effect::Document(_) | Effect::InterText) => Argument::Paragraphs,
            (command::Mode::Text, _) => Argument::Line,
            _ => Argument::Math,
        };
        let count = if command.signature.until.is_some() {
            0
        } else {
            command.signature.arguments
        };
        Self {
            count,
            argument,
            expands: expands_argument(command),
            ..Self::NOTHING
        }
    }
}

/// Whether `command` is, or ends with, a primitive of TeX's. Those expand what follows them, and take only its first token.
pub(in crate::expand) fn expands_argument(command: &Command) -> bool {
    use Effect::*;
    matches!(
        command.meaning,
        Class(_) | Left | Middle | Right | Not | Centered | Radical | Line(Side::Over)
    ) || matches!(command.name, r"\raise" | r"\lower")
}

/// Whether `command` changes how the rest of its group is set.
fn is_switch(command: &Command) -> bool {
    use Effect::*;
    match command.meaning {
        TextSwitch(_)
        | FontSwitch(_)
        | ColorSwitch
        | Size(_)
        | Setting
        | Document(Role::Align(_) | Role::Language { .. }) => true,
        // The old commands for fonts, such as `\bf`.
        Defined(body) => body.starts_with(r"\normalfont"),
        _ => false,
    }
}

/// Whether `command` sets something in a line of text.
fn starts_paragraph(command: &Command) -> bool {
    use Effect::*;
    match command.meaning {
        Document(role) => matches!(
            role,
            Role::Footnote { shows_mark: true }
                | Role::Image
                | Role::Citation
                | Role::LabelLink
                | Role::CleverReference
        ),
        Label | Invisible | DefineColor | Skip | HorizontalRule { .. } => false,
        _ => !is_switch(command),
    }
}

impl<'a> Reader<'a> {
    /// The grammar's command `name`, as it would be read here.
    #[inline]
    pub fn find_command(&self, name: &str) -> Option<&'static Command> {
        match self.engine.mode.is_math() {
            true => Command::in_math(name).or_else(|| Command::in_text(name)),
            false => Command::in_text(name).or_else(|| Command::in_math(name)),
        }
    }

    /// Puts the grammar's command `name`, which `token` stands for, in the output with its values.
    #[inline]
    pub fn grammar_command(&mut self, token: Token<'a>, name: &'static str) -> Outcome {
        if name == r"\verb"
            && token.kind != TokenKind::Command(name)
            && !self.read_options_of_code(token)?
        {
            return self.undefined(token);
        }

        let token = named(token, name);
        match self.find_command(name) {
            Some(command)
                if self.purpose == Purpose::Document && self.bridges_modes(token, command)? =>
            {
                Ok(())
            }
            Some(Command {
                meaning: Effect::Symbol(_),
                ..
            }) if !self.engine.mode.is_vertical() => {
                self.frame.awaited.take_one();
                self.glyphs += 1;
                self.emit(token);
                Ok(())
            }
            Some(command) => self.command_with_effect(token, command),
            None => Ok(()),
        }
    }

    /// If LaTeX allows `command` in this mode and the grammar only in the other, gives it that mode. Tells whether it has.
    fn bridges_modes(&mut self, token: Token<'a>, command: &Command) -> Outcome<bool> {
        if self.engine.mode.is_math() {
            return match command.meaning {
                Effect::Symbol(_) if Command::in_math(command.name).is_none() => self
                    .engine
                    .insert_call(token, r"\text", &[&[token]])
                    .map(|()| true),
                // A font of text has no effect on a formula.
                Effect::TextSwitch(_) => Ok(Command::in_math(command.name).is_none()),
                _ => Ok(false),
            };
        }
        if Command::in_text(command.name).is_some() || !ALSO_IN_TEXT.contains(&command.name) {
            return Ok(false);
        }

        let mut formula = vec![token];
        if command.signature.arguments + command.signature.slots.len() as u8 > 0 {
            let mut argument = self.engine.argument(token)?;
            // What is made bold may be a formula already.
            if command.name != r"\boxed"
                && let [first, inside @ .., last] = &argument[..]
                && [first, last].map(|end| end.kind) == [TokenKind::MathShift; 2]
            {
                argument = inside.to_vec();
            }
            formula.extend(if command.signature.arguments > 0 {
                braced(token, &argument)
            } else {
                argument
            });
        }
        self.engine
            .insert_call(token, r"\ensuremath", &[&formula])?;
        Ok(true)
    }

    pub fn command_with_effect(&mut self, token: Token<'a>, command: &'static Command) -> Outcome {
        if starts_paragraph(command) {
            self.start_paragraph(token)?;
            self.glyphs += usize::from(
                command.signature.arguments == 0
                    && !matches!(command.meaning, Effect::Space(_) | Effect::WordSpace),
            );
        } else if is_switch(command) {
            self.confine_switch(token);
        }

        match command.meaning {
            Effect::NewRow if self.is_mere_line_break() => return self.break_formula(token),
            Effect::NewRow if self.is_directly_in_cell() => return self.end_row(token, command),
            Effect::NewRow if !self.engine.mode.is_math() && command.name == r"\\" => {
                self.skip_spaces_before_length(token)?
            }
            Effect::NewRow => self.frame.awaited = Awaited::NOTHING,
            Effect::MultiColumn if self.is_directly_in_cell() => return self.multicolumn(token),
            Effect::Tag | Effect::NoTag => self.withdraw_number(token)?,
            // What `\aftergroup` has saved comes after the delimiter.
            Effect::Right if self.frame.opener == Opener::Fence => {
                self.emit_with_values(token, command)?;
                self.close(token);
                return Ok(());
            }
            Effect::Diagram => self.faults.has_met_unknown = true,
            Effect::Document(role) if role.is_block() && self.engine.mode == Mode::Horizontal => {
                self.engine.mode = self.vertical_mode()
            }
            _ => {}
        }

        // As the first of several arguments of another command, it has none of its own.
        self.frame.awaited.take_one();
        if self.frame.awaited.count > 0 && !self.frame.awaited.skips_signs {
            self.emit(token);
            return Ok(());
        }

        self.emit_with_values(token, command)?;
        if command.name == r"\inferrule" {
            self.options_of_rule(token)?;
        }
        let has_option = command.signature.optional && self.optional_argument(token)?;
        if !self.frame.awaited.skips_signs {
            let own = Awaited::of(command);
            // With its option, `\sqrt` is a macro like any other.
            let expands = own.expands && !has_option;
            self.frame.awaited = Awaited {
                in_arrow: self.frame.awaited.in_arrow,
                expands,
                ..own
            };
        }
        if command.meaning == Effect::Left {
            self.open(Opener::Fence, token.span, None);
        }
        Ok(())
    }

    /// Reads the `[…]` of `\sqrt` or the like, and tells whether there is one.
    fn optional_argument(&mut self, owner: Token<'a>) -> Outcome<bool> {
        let Some(opener) = self.engine.eat_after_spaces(TokenKind::Character('[')) else {
            self.end_without_option = self.output.len();
            return Ok(false);
        };
        self.emit(opener);
        // If it is never closed, the grammar says so.
        let Ok(inside) = self.engine.rest_of_option(owner, opener) else {
            return Ok(true);
        };

        let start = self.output.len();
        self.read_part(opener, &inside, Mode::Math)?;
        // A macro may have put a `]` in it, which would end it early.
        if items(&self.output[start..]).any(|item| item[0].kind == TokenKind::Character(']')) {
            let content = self.output.split_off(start);
            self.output.extend(braced(opener, &content));
        }
        self.emit(made(
            inside.last().copied().unwrap_or(opener),
            TokenKind::Character(']'),
        ));
        Ok(true)
    }

    /// Reads the star and the options of `\inferrule`, whose labels are text.
    fn options_of_rule(&mut self, owner: Token<'a>) -> Outcome {
        let star = self.engine.eat_after_spaces(TokenKind::Character('*'));
        self.output.extend(star);
        self.engine.skip_spaces();
        if let Some(options) = self.bracketed(owner) {
            self.emit(made(owner, TokenKind::Character('[')));
            self.read_part(owner, &options.inside, Mode::RestrictedHorizontal)?;
            self.emit(made(owner, TokenKind::Character(']')));
        }
        Ok(())
    }

    /// Reads `tokens` by themselves, in a group with this `mode`, and closes what they leave open.
    pub fn read_part(&mut self, maker: Token<'a>, tokens: &[Token<'a>], mode: Mode) -> Outcome {
        let depth = self.depth();
        self.open(Opener::Part, maker.span, Some(mode));
        self.read_isolated(tokens)?;
        self.close_unclosed(self.depth().saturating_sub(depth + 1), Some(maker));
        if self.depth() > depth {
            self.close(maker);
        }
        Ok(())
    }

    /// The tokens that set the character with this `code`.
    pub fn char_command(&self, maker: Token<'a>, code: i32) -> Tokens<'a> {
        [
            vec![named(maker, r"\char")],
            letters(maker, &format!("{code} ")),
        ]
        .concat()
    }

    /// Whether this is within a diagram or an inference rule, which the grammar reads from tokens that show no counters.
    pub fn in_diagram(&self) -> bool {
        self.purpose == Purpose::Document
            && self.faults.has_met_unknown
            && self.engine.mode.is_math()
    }
}
