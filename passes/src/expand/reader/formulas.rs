//! Entering and leaving formulas.

use mathc_ir::{Categories, Code, Diagnostic, Token, TokenKind};

use super::commands::Use;
use super::frames::{Frame, Opener};
use super::{Purpose, Reader};
use crate::expand::engine::tokens::{braced, command, letters, made, name_of, nesting};
use crate::expand::engine::{Meaning, Mode, Origin, Outcome, Tokens};
use crate::expand::latex::{package_for_command, symbol_at};

/// What has opened a formula.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Delimiter {
    Dollar,
    TwoDollars,
    Parenthesis,
    Bracket,
}

impl Delimiter {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Dollar => "$",
            Self::TwoDollars => "$$",
            Self::Parenthesis => r"\(",
            Self::Bracket => r"\[",
        }
    }

    fn is_display(self) -> bool {
        matches!(self, Self::TwoDollars | Self::Bracket)
    }
}

impl<'a> Reader<'a> {
    /// In a formula by itself, loads the package that has the undefined command `token`, and has that read again.
    /// Tells whether it does.
    pub fn load_on_first_use(&mut self, token: Token<'a>) -> Outcome<bool> {
        let name = name_of(&token).filter(|_| self.purpose == Purpose::Formula);
        let Some(package) = name.and_then(package_for_command) else {
            return Ok(false);
        };

        let span = self.engine.trail.stand_in_for_file(token, Origin::Library);
        let mut lexer = self.engine.host.lexer(package.text, 0, self.engine.arena);
        let definitions: Tokens<'a> = std::iter::from_fn(|| lexer.token(&Categories::PACKAGE))
            .filter(|next| next.kind != TokenKind::PAR)
            .map(|next| Token { span, ..next })
            .collect();
        self.engine.charge(definitions.len())?;

        // The spaces of the file are no part of the formula.
        let length = self.output.len();
        self.read_isolated(&definitions)?;
        self.output.truncate(length);

        if matches!(self.engine.meaning_of(token), Meaning::Undefined) {
            return Ok(false);
        }
        self.engine.insert(&[token]).map(|()| true)
    }

    pub fn dollar(&mut self, token: Token<'a>) -> Outcome {
        if self.engine.mode.is_math() {
            return self.dollar_in_formula(token);
        }
        if self.frame.opener == Opener::TextInCell {
            self.close(token);
            return Ok(());
        }

        self.start_paragraph(token)?;
        if self.skim_formula(token) {
            return Ok(());
        }
        // In a box of one line there are no displays, so `$$` is an empty formula.
        let second = match self.engine.mode {
            Mode::RestrictedHorizontal => None,
            _ => self.engine.eat(TokenKind::MathShift),
        };
        match second {
            Some(second) => {
                self.output.extend([token, second]);
                self.open_formula(
                    Token {
                        span: token.span.to(second.span),
                        ..token
                    },
                    Delimiter::TwoDollars,
                )
            }
            None => {
                self.emit(token);
                self.open_formula(token, Delimiter::Dollar)
            }
        }
    }

    /// How many groups are open within the innermost formula, if a `$` or a paragraph may close them all.
    fn distance_to_formula(&self) -> Option<(usize, Delimiter)> {
        let is_passed = |opener| matches!(opener, Opener::Brace | Opener::Group | Opener::Fence);
        match self
            .frames()
            .enumerate()
            .find(|(_, frame)| !is_passed(frame.opener))?
        {
            (distance, frame) if let Opener::Formula(delimiter) = frame.opener => {
                Some((distance, delimiter))
            }
            _ => None,
        }
    }

    fn dollar_in_formula(&mut self, token: Token<'a>) -> Outcome {
        match self.distance_to_formula() {
            Some((distance, delimiter)) if distance == 0 || self.purpose == Purpose::Document => {
                self.close_unclosed(distance, Some(token));
                if delimiter.is_display() {
                    self.engine.skip_expanded_spaces()?;
                    if self.engine.eat(TokenKind::MathShift).is_none() {
                        let error = Diagnostic::error(
                            Code::Unclosed,
                            token.span,
                            "a display must end with `$$`",
                        );
                        self.report(error.related(self.frame.span, "opened here"));
                    }
                }
                self.close(token);
            }
            // Each cell of an array is a formula of its own, which a `$` can leave.
            None if self.frame.opener == Opener::Cell && self.is_in_array() => {
                self.open_text_in_cell(token)
            }
            // The grammar says what is wrong.
            _ => self.emit(token),
        }
        Ok(())
    }

    pub fn open_text_in_cell(&mut self, token: Token<'a>) {
        self.output
            .extend([command(token, r"\text"), made(token, TokenKind::BeginGroup)]);
        self.open(
            Opener::TextInCell,
            token.span,
            Some(Mode::RestrictedHorizontal),
        );
    }

    /// Opens a formula whose `delimiter` is in the output already.
    fn open_formula(&mut self, token: Token<'a>, delimiter: Delimiter) -> Outcome {
        let (mode, variable) = match delimiter.is_display() {
            true => (Mode::DisplayMath, "everydisplay"),
            false => (Mode::Math, "everymath"),
        };
        self.frame.awaited.take_one();
        self.glyphs += 1;
        self.open(Opener::Formula(delimiter), token.span, Some(mode));

        self.engine.insert_variable(token, variable)
    }

    /// Ends a formula whose content starts at `start` in the output.
    pub fn emit_end_of_formula(&mut self, closer: Token<'a>, delimiter: Delimiter, start: usize) {
        let dollar = made(closer, TokenKind::MathShift);
        match delimiter {
            // An empty formula must not leave two dollar signs side by side.
            Delimiter::Dollar if self.output.len() == start => {
                self.output.extend([made(closer, TokenKind::Space), dollar])
            }
            Delimiter::Dollar => self.emit(dollar),
            Delimiter::TwoDollars => self.output.extend([dollar, dollar]),
            Delimiter::Parenthesis => self.emit(command(closer, r"\)")),
            Delimiter::Bracket => self.emit(command(closer, r"\]")),
        }
    }

    /// `\(` or `\[`
    pub fn open_formula_command(&mut self, Use { token, name, .. }: Use<'a>) -> Outcome {
        let is_misplaced = self.engine.mode.is_math();
        self.start_paragraph(token)?;
        self.emit(command(token, name));
        match name {
            _ if is_misplaced => Ok(()),
            r"\(" => self.open_formula(token, Delimiter::Parenthesis),
            _ => self.open_formula(token, Delimiter::Bracket),
        }
    }

    /// `\)` or `\]`. As in LaTeX, they also close a formula that dollar signs have opened.
    pub fn close_formula_command(&mut self, Use { token, name, .. }: Use<'a>) -> Outcome {
        match self.distance_to_formula() {
            Some((distance, delimiter)) if delimiter.is_display() == (name == r"\]") => {
                self.close_unclosed(distance, Some(token));
                self.close(token);
            }
            _ => self.emit(command(token, name)),
        }
        Ok(())
    }

    /// Whether a `\\` here would stand in a formula of a document that has no rows, where LaTeX at most breaks the line.
    pub fn is_mere_line_break(&self) -> bool {
        let is_fence = |frame: &&Frame<'_>| frame.opener == Opener::Fence;
        let in_fence = self.frame.opener == Opener::Fence;
        let has_no_rows = match self
            .frames()
            .find(|frame| !is_fence(frame))
            .map(|frame| frame.opener)
        {
            Some(Opener::Formula(delimiter)) => {
                !self.is_directly_in_cell() && (in_fence || !delimiter.is_display())
            }
            Some(Opener::Cell) => in_fence && self.is_in_one_line_display(),
            _ => false,
        };
        has_no_rows && self.purpose == Purpose::Document
    }

    pub fn break_formula(&mut self, token: Token<'a>) -> Outcome {
        self.engine.eat(TokenKind::Character('*'));
        self.bracketed(token);
        self.emit(command(token, r"\allowbreak"));
        Ok(())
    }

    /// No formula reaches past its paragraph.
    pub fn end_formula_at_paragraph(&mut self, paragraph: Token<'a>) {
        let is_diagram = |opener| matches!(opener, Opener::Diagram(_));
        if self.distance_to(is_diagram).is_none()
            && let Some((distance, _)) = self.distance_to_formula()
        {
            self.close_unclosed(distance + 1, Some(paragraph));
        }
    }

    pub fn ensure_math(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let formula = self.engine.argument(token)?;
        let dollar = made(token, TokenKind::MathShift);
        match self.engine.mode.is_math() {
            true if self.frame.awaited.takes_group() || self.follows_script_mark() => {
                self.engine.insert(&braced(token, &formula))
            }
            true => self.engine.insert(&formula),
            false if formula.is_empty() => Ok(()),
            false => self
                .engine
                .insert(&[&[dollar], &formula[..], &[dollar]].concat()),
        }
    }

    fn follows_script_mark(&self) -> bool {
        self.output
            .last()
            .is_some_and(|last| matches!(last.kind, TokenKind::Superscript | TokenKind::Subscript))
    }

    /// `\eqno`, whose number reaches to the end of the display.
    pub fn equation_number(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let (mut number, mut depth) = (Vec::new(), 0);
        while let Some(next) = self.engine.next() {
            depth += nesting(next.kind);
            let is_end = matches!(
                next.kind,
                TokenKind::MathShift | TokenKind::Command(r"\]" | r"\end" | r"\par")
            );
            if depth < 0 || (depth == 0 && is_end) {
                self.engine.input.unread(next);
                break;
            }
            number.push(next);
        }
        self.engine.insert_call(token, r"\mathc@eqno", &[&number])
    }

    #[inline]
    pub fn may_have_math_active(&mut self) -> bool {
        *self
            .has_math_active
            .get_or_insert_with(|| self.engine.may_have_math_active())
    }

    /// Has the character `sign` act as an active one, if its `\mathcode` says so. Tells whether it does.
    #[inline]
    pub fn activate(&mut self, token: Token<'a>, sign: char) -> Outcome<bool> {
        if !self.may_have_math_active() || !self.engine.is_math_active(sign) {
            return Ok(false);
        }
        let active = made(token, TokenKind::of(sign, mathc_ir::Category::Active));
        match self.engine.meaning_of(active) {
            Meaning::Undefined | Meaning::Character(_) => Ok(false),
            _ => self.engine.insert(&[active]).map(|()| true),
        }
    }

    /// `\mathchar`
    pub fn math_char(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let code = self.engine.integer(token)?;
        self.math_code(token, code)
    }

    /// Sets a character by its class, family and place in TeX's own fonts.
    pub fn math_code(&mut self, token: Token<'a>, code: i32) -> Outcome {
        const CLASSES: [&str; 8] = [
            r"\mathord",
            r"\mathop",
            r"\mathbin",
            r"\mathrel",
            r"\mathopen",
            r"\mathclose",
            r"\mathpunct",
            r"\mathord",
        ];
        const FAMILIES: [&str; 4] = ["operators", "letters", "symbols", "largesymbols"];
        let (class, family) = (code >> 12 & 7, FAMILIES.get((code >> 8 & 15) as usize));
        let Some((character, alphabet)) = family.and_then(|family| symbol_at(family, code & 255))
        else {
            let message =
                format!("the character `\\mathchar\"{code:X}` of TeX's fonts is not known");
            return Err(Diagnostic::warning(Code::Unsupported, token.span, message)
                .note("use the symbol's own command")
                .into());
        };
        let mut symbol = letters(token, character.encode_utf8(&mut [0; 4]));
        if alphabet == r"\mathcal" && character.is_ascii_uppercase() {
            symbol = [vec![command(token, alphabet)], braced(token, &symbol)].concat();
        }

        // It goes straight to the output, since it may be the meaning of the same character when that is active.
        self.frame.awaited.take_one();
        self.glyphs += 1;
        self.emit(command(token, CLASSES[class as usize]));
        self.output.extend(braced(token, &symbol));
        Ok(())
    }
}
