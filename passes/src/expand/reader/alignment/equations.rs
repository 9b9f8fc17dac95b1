//! Which lines of a display get a number.

use super::{Alignment, Number};
use crate::expand::engine::Outcome;
use crate::expand::engine::tokens::command;
use crate::expand::reader::{Purpose, Reader};
use mathc_ir::command::Numbering;
use mathc_ir::{Token, TokenKind};

impl<'a> Reader<'a> {
    /// The innermost display whose equations are numbered, if this is a document.
    fn numbered_display(&mut self) -> Option<&mut Alignment<'a>> {
        let display = self
            .alignments
            .iter_mut()
            .rfind(|table| table.environment.is_display)?;
        (self.purpose == Purpose::Document && display.environment.numbering != Numbering::None)
            .then_some(display)
    }

    /// Notes that an equation starts, if the innermost table is a numbered display.
    pub(super) fn start_equation(&mut self, token: Token<'a>) -> Outcome {
        if !self
            .alignments
            .last()
            .is_some_and(|table| table.environment.is_display)
        {
            return Ok(());
        }
        let Some(display) = self.numbered_display() else {
            return Ok(());
        };
        // Within LaTeX's own displays, `\theequation` is already the number at hand.
        if !matches!(display.name, "equation" | "eqnarray") {
            display.number = Number::Due;
            return Ok(());
        }
        display.number = Number::Stepped;
        self.read_between_cells(token, r"\mathc@stepequation")
    }

    /// `\tag`, `\notag` or `\nonumber` keeps the equation at hand from using up a number.
    pub fn withdraw_number(&mut self, token: Token<'a>) -> Outcome {
        let Some(display) = self.numbered_display() else {
            return Ok(());
        };
        if std::mem::replace(&mut display.number, Number::Withdrawn) != Number::Stepped {
            return Ok(());
        }
        // A label in an `equation` without a tag stands for the number that it would have had.
        if display.name == "equation" && token.kind != TokenKind::Command(r"\tag") {
            self.read_isolated(&[command(token, r"\mathc@markequation")])?;
        }
        self.read_isolated(&[command(token, r"\mathc@unstepequation")])
    }

    /// Gives the equation that ends here its number, if it is to have one.
    pub(super) fn finish_equation(&mut self, token: Token<'a>) -> Outcome {
        // It is `\\` that sets the number, and not TeX's own end of a row.
        let is_numbered = self
            .alignments
            .last()
            .is_some_and(|table| table.number != Number::Withdrawn);
        if is_numbered && token.kind == TokenKind::Command(r"\cr") {
            return self.read_between_cells(token, r"\notag");
        }
        let Some(table) = self.alignments.last_mut() else {
            return Ok(());
        };
        match std::mem::replace(&mut table.number, Number::Withdrawn) {
            Number::Withdrawn => return Ok(()),
            Number::Due => self.read_between_cells(token, r"\mathc@stepequation")?,
            Number::Stepped => {}
        }
        self.read_between_cells(token, r"\mathc@numberequation")
    }

    /// Reads the kernel's macro `name` without starting a cell.
    fn read_between_cells(&mut self, token: Token<'a>, name: &'static str) -> Outcome {
        self.read_part(token, &[command(token, name)], self.engine.mode)
    }
}
