//! The main loop: takes a token, and has it expanded, carries it out, or puts it in the output.

use mathc_ir::{Code, Diagnostic, Token, TokenKind};

use super::commands::Use;
use super::{Purpose, Reader};
use crate::expand::engine::tokens::{braced, command, letters, made, name_of, respanned};
use crate::expand::engine::{
    Action, Counter, Meaning, Mode, Outcome, Prefixes, RegisterKind, Stop, Value, points,
};

impl<'a> Reader<'a> {
    /// Reads the whole text.
    pub fn run(&mut self) {
        while self.read_level().is_err() {
            self.recover_from_runaway();
        }
    }

    /// Reads `tokens` as if they were all the input there is.
    pub fn read_isolated(&mut self, tokens: &[Token<'a>]) -> Outcome {
        if tokens.is_empty() {
            return Ok(());
        }
        self.engine.enter()?;
        let depth = self.engine.input.isolate(tokens);
        let outcome = self.read_level();
        self.engine.close_input_to(depth);
        self.engine.leave();
        outcome
    }

    /// Reads the innermost text to its end, with the files that it includes. Only a runaway stops it.
    fn read_level(&mut self) -> Outcome {
        while !self.block.is_done {
            self.pass_run();
            let Some(token) = self.engine.next() else {
                match self.engine.close_file() {
                    Some(_) => continue,
                    None => break,
                }
            };

            let outcome = self.step(token);
            if outcome.is_err() || !self.engine.faults.is_empty() {
                self.runaways.last_step = token.span;
                self.report_outcome(outcome)?;
            }
        }
        Ok(())
    }

    /// Passes on a run of plain text at once, if one is next and nothing can be looking at it.
    #[inline]
    fn pass_run(&mut self) {
        let is_free = !self.engine.input.has_pending()
            && self.frame.awaited.is_idle()
            && !self.is_between_cells()
            && self.output.len() != self.end_without_option;
        if !is_free {
            return;
        }

        if self.engine.mode.is_math() {
            if !self.may_have_math_active() {
                let before = self.output.len();
                self.engine
                    .input
                    .pass_characters(&self.engine.scope.categories, &mut self.output);
                self.glyphs += self.output.len() - before;
            }
        } else if !self.engine.mode.is_vertical()
            && let Some(run) = self.engine.input.run(&self.engine.scope.categories)
        {
            self.glyphs += run.span.range().len();
            self.output.push(run);
        }
    }

    #[inline]
    fn step(&mut self, token: Token<'a>) -> Outcome {
        let Some(name) = name_of(&token) else {
            return self.act(token, Meaning::Character(token.kind));
        };
        if token.span.is_typed() {
            self.note_typed(token);
        }

        let meaning = self.engine.scope.meaning(name);
        if !meaning.is_expandable() {
            return self.act(token, meaning);
        }
        match meaning {
            // After `\noexpand` it acts like `\relax`.
            _ if self.engine.input.was_unexpanded => Ok(()),
            // As another command's argument, a macro stands for all of its body.
            Meaning::Macro(called)
                if self.frame.awaited.takes_group() && called.can_stand_alone() =>
            {
                self.engine.insert(&braced(token, &[token]))
            }
            // As in TeX, the search for `\omit` stops here. The library's rules are protected too, but start no cell.
            Meaning::Macro(called)
                if self.is_between_cells()
                    && called.traits.is_protected
                    && !called.origin.is_library()
                    && self.needs_template_before(called.body)
                    && self.act_between_cells(token, meaning)? =>
            {
                Ok(())
            }
            Meaning::Macro(called)
                if called.origin.is_library() && self.is_borrowed_environment(token, name) =>
            {
                self.undefined(token)
            }
            Meaning::Macro(called) => {
                self.engine.set_output_length(self.output.len());
                self.engine.call(token, called)
            }
            _ if let Some(&Action::ShowNumber(_, style)) = meaning.action()
                && self.show_placeholder(token, style)? =>
            {
                Ok(())
            }
            _ => self.engine.expand_as(token, meaning).map(drop),
        }
    }

    /// Carries out `token`, whose `meaning` cannot be expanded.
    #[inline]
    fn act(&mut self, token: Token<'a>, meaning: Meaning<'a>) -> Outcome {
        if self.is_between_cells() && self.act_between_cells(token, meaning)? {
            return Ok(());
        }
        match meaning {
            Meaning::Character(kind) => self.character(made(token, kind.usual())),
            Meaning::Grammar(name) => self.grammar_command(token, name),
            _ => self.command(token, meaning, Prefixes::NONE),
        }
    }

    fn command(&mut self, token: Token<'a>, meaning: Meaning<'a>, prefixes: Prefixes) -> Outcome {
        let primitive = match meaning {
            Meaning::Primitive(primitive) => primitive,
            Meaning::Register(..) => return self.assignment(token, meaning, prefixes),
            Meaning::Undefined => return self.undefined(token),
            Meaning::CharCode(code) => return self.engine.insert(&self.char_command(token, code)),
            Meaning::MathCode(code) => return self.math_code(token, code),
            Meaning::Character(_) | Meaning::Grammar(_) => return self.act(token, meaning),
            // A font has no effect on text, and the rest cannot get here.
            Meaning::Font(_) | Meaning::Macro(_) | Meaning::Opaque(..) => return Ok(()),
        };

        match primitive.action {
            Action::Client(number) => self.carry_out(
                number,
                Use {
                    token,
                    name: primitive.name,
                    prefixes,
                },
            ),
            Action::Relax | Action::Protect => {
                if self.purpose == Purpose::Formula
                    && !self.engine.trail.origin(token.span).is_library()
                {
                    self.output.push(command(token, r"\relax"));
                }
                Ok(())
            }
            Action::Prefix(first) => {
                let (token, meaning, prefixes) = self.engine.prefixed(token, first)?;
                self.command(token, meaning, prefixes)
            }
            Action::Define(read) => self.definition(token, read, prefixes),
            Action::Assign(code) => {
                code(&mut self.engine, token, prefixes)?;
                self.engine.finish_assignment();
                Ok(())
            }
            Action::Table(_) => self.assignment(token, meaning, prefixes),
            Action::Quantity(_) => self.stray_value(token, meaning),
            Action::Execute(code) => code(&mut self.engine, token),
            Action::EndCsName => {
                Err(
                    Diagnostic::error(Code::Unmatched, token.span, r"`\endcsname` closes nothing")
                        .into(),
                )
            }
            _ => self.engine.expand_as(token, meaning).map(drop),
        }
    }

    /// Assigns to the register or the like that `token` starts.
    fn assignment(
        &mut self,
        token: Token<'a>,
        meaning: Meaning<'a>,
        prefixes: Prefixes,
    ) -> Outcome {
        if let Meaning::Register(kind, _) = meaning
            && kind != RegisterKind::Toks
            && !self.may_value_follow()
        {
            return self.stray_value(token, meaning);
        }
        let Some(variable) = self.engine.variable(token, meaning)? else {
            return Ok(());
        };

        self.engine.assign(token, variable, prefixes)?;
        self.has_math_active = None;
        if let crate::expand::engine::Variable::Register(RegisterKind::Toks, _) = variable
            && let Some(name) = name_of(&token)
        {
            self.collect_field(token, name);
        }
        self.engine.finish_assignment();
        Ok(())
    }

    fn may_value_follow(&mut self) -> bool {
        self.engine.skip_spaces();
        self.engine.peek().is_some_and(|next| match next.kind {
            TokenKind::Character(sign) => sign.is_ascii_digit() || "=+-.`'\"".contains(sign),
            kind => name_of(&next).is_some() && kind != TokenKind::PAR,
        })
    }

    /// Shows the value that `token` starts, which stands where nothing takes one.
    ///
    /// That happens in the options of a diagram, and in the arguments of what is unknown, as in `[width=\linewidth]`.
    fn stray_value(&mut self, token: Token<'a>, meaning: Meaning<'a>) -> Outcome {
        self.engine.quantity(token, meaning)?;
        if !self.faults.has_met_unknown && !self.in_setup() {
            let warning = Diagnostic::warning(
                Code::MissingArgument,
                token.span,
                format!("`{}` is given no value", token.kind),
            );
            self.report(warning.note(r"to show its value, put `\the` before it"));
        }
        self.emit(made(
            token,
            TokenKind::Verbatim(name_of(&token).unwrap_or("")),
        ));
        Ok(())
    }

    /// Sets `\@arabic\c@section` or the like as a placeholder, if the block has not read that counter. Tells whether it has.
    ///
    /// The block then does not depend on the counter's value, and a new section before it does not have it read again.
    fn show_placeholder(&mut self, token: Token<'a>, style: &'static str) -> Outcome<bool> {
        if self.purpose != Purpose::Document
            || self.captures > 0
            || self.is_between_cells()
            || self.in_diagram()
        {
            return Ok(false);
        }
        let Some(next) = self.engine.peek() else {
            return Ok(false);
        };
        let Meaning::Register(RegisterKind::Count, register) = self.engine.meaning_of(next) else {
            return Ok(false);
        };
        let Counter::Relative(offset) = self.engine.scope.counter(register) else {
            return Ok(false);
        };
        if !register.starts_with(RegisterKind::Count.name()) {
            return Ok(false);
        }

        self.engine.next();
        self.start_paragraph(token)?;
        let index = self.engine.indexed("", self.placeholders.len() as i32);
        self.placeholders
            .push(self.engine.scope.placeholder(register, offset));
        self.glyphs += 1;
        self.frame.awaited.take_one();
        self.output.push(command(token, r"\mathc@counter"));
        self.emit_name(token, style);
        self.emit_name(token, register.strip_prefix("count@c@").unwrap_or(register));
        self.emit_name(token, index);
        Ok(true)
    }

    /// Puts `token` in the output, with no regard to what it means.
    #[inline]
    pub fn emit(&mut self, token: Token<'a>) {
        self.output.push(token);
    }

    /// Puts `name` in the output, in braces.
    pub fn emit_name(&mut self, maker: Token<'a>, name: &str) {
        self.output.push(made(maker, TokenKind::BeginGroup));
        self.output.extend(letters(maker, name));
        self.output.push(made(maker, TokenKind::EndGroup));
    }

    /// Gives the grammar a `length` in scaled points, as a value such as `{0.4pt}`.
    pub fn emit_points(&mut self, maker: Token<'a>, length: i32) {
        self.emit_name(maker, &(points(length) + "pt"));
    }

    fn character(&mut self, token: Token<'a>) -> Outcome {
        match token.kind {
            TokenKind::Space => self.emit(token),
            TokenKind::BeginGroup => self.open_brace(token),
            TokenKind::EndGroup => return self.close_brace(token),
            TokenKind::MathShift => return self.dollar(token),
            TokenKind::Tab if self.is_directly_in_cell() => return self.next_cell(token),
            TokenKind::Character('\n' | '\r' | '\t') => self.emit(made(token, TokenKind::Space)),
            TokenKind::Character(sign)
                if self.engine.mode.is_math() && self.activate(token, sign)? => {}
            kind => {
                if self.engine.mode.is_vertical() && self.start_paragraph_before(token)? {
                    return Ok(());
                }
                if self.output.len() == self.end_without_option
                    && matches!(kind, TokenKind::Character('[' | '*'))
                {
                    self.emit(command(token, r"\relax"));
                }
                self.glyphs += 1;
                self.frame.awaited.note_sign(kind);
                self.emit(token);
            }
        }
        Ok(())
    }

    /// Goes into horizontal mode. If `\everypar` has tokens, they and then `token` are read next, and this tells so.
    fn start_paragraph_before(&mut self, token: Token<'a>) -> Outcome<bool> {
        self.warn_of_text_in_preamble(token);
        self.engine.mode = Mode::Horizontal;
        match self.engine.scope.get("everypar") {
            Value::Tokens(tokens @ [_, ..]) => {
                self.engine.input.push_one(token);
                self.engine.insert(&respanned(token, tokens)).map(|()| true)
            }
            _ => Ok(false),
        }
    }

    /// Goes into horizontal mode if this is between paragraphs, for something that `token` sets.
    pub fn start_paragraph(&mut self, token: Token<'a>) -> Outcome {
        if !self.engine.mode.is_vertical() {
            return Ok(());
        }
        self.engine.mode = Mode::Horizontal;
        match self.engine.scope.get("everypar") {
            Value::Tokens(tokens) => self.read_isolated(&respanned(token, tokens)),
            _ => Ok(()),
        }
    }

    pub fn leave_vertical_mode(&mut self, used: Use<'a>) -> Outcome {
        self.start_paragraph(used.token)
    }

    /// `\par`
    pub fn paragraph(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        if self.engine.mode.is_math() {
            // Only a blank line ends a formula. The library's commands for space end a paragraph wherever there is one.
            if self.engine.trail.is_in_library(token.span) {
                return Ok(());
            }
            self.end_formula_at_paragraph(token);
        }
        if self.engine.mode == Mode::Horizontal {
            self.engine.mode = self.vertical_mode();
        }
        self.emit(made(token, TokenKind::PAR));
        Ok(())
    }

    /// `\unskip`, which takes away the space before it.
    pub fn unskip(&mut self, _: Use<'a>) -> Outcome {
        // A tie is glue too.
        let is_tie =
            |token: &Token<'_>| matches!(token.kind, TokenKind::Command("~" | r"\nobreakspace"));
        if self.output.len() > self.output_floor()
            && !self.engine.mode.is_math()
            && self.output.pop_if(|last| is_tie(last)).is_some()
        {
            return Ok(());
        }
        self.drop_last_space();
        Ok(())
    }

    pub fn drop_last_space(&mut self) {
        let floor = self.output_floor();
        match self.output.get_mut(floor..).and_then(<[_]>::last_mut) {
            Some(Token {
                kind: TokenKind::Space,
                ..
            }) => _ = self.output.pop(),
            Some(Token {
                kind: TokenKind::Verbatim(run),
                ..
            }) => *run = run.trim_end_matches(' '),
            _ => {}
        }
    }

    /// `\xspace`: a space, unless punctuation follows.
    pub fn xspace(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let next = self
            .engine
            .peek()
            .map_or(TokenKind::Space, |next| next.kind);
        if !self.engine.mode.is_math() && crate::expand::latex::is_spaced_by_xspace(next) {
            self.emit(made(token, TokenKind::Space));
        }
        Ok(())
    }

    /// Reports what has gone wrong in one step. A runaway is passed on.
    #[cold]
    fn report_outcome(&mut self, outcome: Outcome) -> Outcome {
        for fault in std::mem::take(&mut self.engine.faults) {
            self.report_recovered(fault);
        }
        match outcome {
            Err(Stop::Fault(fault)) => {
                self.report(*fault);
                self.engine.charge_fault()
            }
            Err(Stop::Runaway) => Err(Stop::Runaway),
            // The reader knows every name.
            Ok(()) | Err(Stop::Unknowable) => Ok(()),
        }
    }
}
