//! Counts of atoms, charges and isotopes.

use mathc_ir::{Code, Diagnostic, Token, TokenKind};

use super::cursor::Cursor;
use super::{Last, Parser, Writer};
use crate::expand::engine::tokens::letters;
use crate::expand::engine::{Outcome, Tokens};

/// The scripts that have been read since the last symbol.
#[derive(Default)]
pub(super) struct Scripts<'a> {
    below: Tokens<'a>,
    above: Tokens<'a>,
    /// Whether they stand before their element, as a mass number does.
    are_leading: bool,
    /// Whether the upper one came first, so that it stands right above the lower.
    are_stacked: bool,
}

impl<'a> Parser<'_, '_, 'a> {
    /// Reads a script, and tells whether there is one. Only with a base do digits and signs by themselves make one.
    pub(super) fn script(&mut self, has_base: bool) -> Outcome<bool> {
        match self.cursor.sign(0) {
            Some(mark @ ('^' | '_')) => {
                if !has_base && !self.scripts.are_leading {
                    self.start(Last::Link);
                    self.scripts.are_leading = true;
                }
                if mark == '_' && !self.scripts.below.is_empty() {
                    self.start_column();
                }
                self.scripts.are_stacked |= mark == '_' && !self.scripts.above.is_empty();
                let script = self.marked_script(mark)?;
                self.side(mark).extend(script);
            }
            Some('0'..='9') if has_base => {
                self.start_column();
                self.scripts.below.extend(self.cursor.digits());
                self.last = Last::Element;
            }
            Some('\'') if has_base => {
                self.cursor.item();
                self.scripts
                    .above
                    .extend(Writer::new(self.maker).command(r"\prime").take());
            }
            Some('+' | '-') if has_base && self.is_charge() => {
                self.scripts.above.extend(self.cursor.item())
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Has the next subscript follow the superscript that has been read, if there is one.
    fn start_column(&mut self) {
        if !self.scripts.above.is_empty() && !self.scripts.are_leading {
            self.finish_scripts();
            self.output.group(&[]);
        }
    }

    fn side(&mut self, mark: char) -> &mut Tokens<'a> {
        match mark {
            '^' => &mut self.scripts.above,
            _ => &mut self.scripts.below,
        }
    }

    /// Whether the `+` or `-` that is next is a charge, and no sum or bond.
    fn is_charge(&self) -> bool {
        let mut ahead = self.cursor;
        ahead.item();
        if ahead.eat("(") {
            // A state, as in `Na+(aq)`.
            return !ahead.run(|sign| sign.is_ascii_lowercase()).is_empty()
                && matches!(ahead.sign(0), Some(')' | ','));
        }
        let ends_row = ahead
            .0
            .first()
            .is_some_and(|next| next.kind == TokenKind::Command(r"\\"));
        ends_row
            || ahead
                .sign(0)
                .is_none_or(|sign| " )]/,;.&_^+-<".contains(sign))
    }

    /// Reads `^` or `_` with what belongs to it.
    fn marked_script(&mut self, mark: char) -> Outcome<Tokens<'a>> {
        let typed_mark = self.cursor.item();
        let mut ahead = self.cursor;
        match ahead.sign(0) {
            Some('{') => {
                let typed = self.cursor.argument();
                return self.script_content(typed);
            }
            Some('$') => return Ok(self.enclosed('$')?.to_vec()),
            None | Some(' ') => {
                let message = format!("`{mark}` is missing its script");
                self.engine.recover(Diagnostic::error(
                    Code::MissingArgument,
                    typed_mark[0].span,
                    message,
                ))?;
                return Ok(Vec::new());
            }
            Some('\\') => {
                ahead.item();
                while ahead.sign(0) == Some('{') {
                    ahead.item();
                }
            }
            Some('0'..='9') => _ = ahead.digits(),
            Some('+' | '-') if ahead.sign(1).is_some_and(|sign| sign.is_ascii_digit()) => {
                ahead.item();
                ahead.digits();
            }
            Some('I' | 'V') if mark == '^' => _ = ahead.run(|sign| "IVX".contains(sign)),
            _ => _ = ahead.item(),
        }

        let typed = self.cursor.take(self.cursor.0.len() - ahead.0.len());
        let mut script = self.script_content(typed)?;
        // The sign of `Ca^2+` is a part of the script, even before a bracket or an element.
        if mark == '^' && self.cursor.sign(0) == Some('+') {
            script.extend(self.cursor.item());
        }
        Ok(script)
    }

    /// Sets `typed` in a script. One small letter is a variable, and a dot by itself marks a radical.
    fn script_content(&mut self, typed: &[Token<'a>]) -> Outcome<Tokens<'a>> {
        let (mut cursor, mut writer) = (Cursor(typed), Writer::new(self.maker));
        while let Some(sign) = cursor.sign(0) {
            match sign {
                '0'..='9' => writer.append(cursor.number()),
                '.' => {
                    cursor.item();
                    writer.command(r"\mathc@chem@radical")
                }
                '$' => {
                    cursor.item();
                    writer.append(cursor.until('$').0)
                }
                '\\' => {
                    writer.append(cursor.item());
                    while cursor.sign(0) == Some('{') {
                        writer.append(cursor.item());
                    }
                    continue;
                }
                '{' => writer.call(r"\mathc@chem@text", &[cursor.argument()]),
                _ if sign.is_alphabetic() => match cursor.run(char::is_alphabetic) {
                    letter @ [_] if sign.is_lowercase() && cursor.sign(0) != Some(')') => {
                        writer.append(letter)
                    }
                    word => writer.call(r"\mathrm", &[word]),
                },
                _ => writer.append(cursor.item()),
            };
        }
        self.engine.charge(writer.tokens.len())?;
        Ok(writer.tokens)
    }

    /// Sets the scripts that have been read.
    pub(super) fn finish_scripts(&mut self) {
        let Scripts {
            mut below,
            mut above,
            are_leading,
            are_stacked,
        } = std::mem::take(&mut self.scripts);
        if are_leading {
            // Both end at the element.
            let (short, long) = if below.len() < above.len() {
                (&mut below, &above)
            } else {
                (&mut above, &below)
            };
            if !short.is_empty() && short.len() < long.len() {
                let padding = letters(self.maker, &"0".repeat((long.len() - short.len()).min(3)));
                short.splice(
                    ..0,
                    Writer::new(self.maker)
                        .call(r"\hphantom", &[&padding])
                        .take(),
                );
            }
            self.output.group(&[]).subscript(&below).superscript(&above);
        } else if are_stacked || below.is_empty() || above.is_empty() {
            self.output.subscript(&below).superscript(&above);
        } else {
            // A charge belongs to the whole group of atoms, so it follows their count.
            self.output.subscript(&below).group(&[]).superscript(&above);
        }
    }
}
