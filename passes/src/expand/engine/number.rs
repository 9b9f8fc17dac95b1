//! Integers and keywords, as TeX reads them.

use mathc_ir::{Code, Diagnostic, Token, TokenKind};

use super::tokens::name_of;
use super::{Engine, Meaning, Outcome, Stop, missing};

/// `number` in lowercase Roman numerals.
pub(in crate::expand) fn roman(mut number: i32) -> String {
    #[rustfmt::skip]
    const PARTS: [(i32, &str); 13] = [
        (1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc"), (50, "l"), (40, "xl"),
        (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"),
    ];
    let mut text = String::new();
    for (value, letters) in PARTS {
        while number >= value {
            text += letters;
            number -= value;
        }
    }
    text
}

/// The signs before a number, and the token after them.
pub(super) struct Start<'a> {
    pub is_negative: bool,
    pub token: Token<'a>,
    pub meaning: Meaning<'a>,
}

impl<'a> Engine<'a> {
    /// Reads `keyword` in any case and after any spaces, if it comes next.
    pub fn keyword(&mut self, keyword: &str) -> Outcome<bool> {
        let recorded = self.input.record.as_ref().map_or(0, Vec::len);
        let mut matched = Vec::new();
        while let Some(&wanted) = keyword.as_bytes().get(matched.len()) {
            let Some((token, meaning)) = self.next_in_constant()? else {
                break;
            };
            match token.kind.character() {
                Some((letter, _)) if letter.to_ascii_lowercase() == char::from(wanted) => {
                    matched.push(token)
                }
                _ if matched.is_empty() && meaning.acts_as(TokenKind::Space) => {}
                _ => {
                    self.input.unread(token);
                    break;
                }
            }
        }

        if matched.len() == keyword.len() {
            return Ok(true);
        }
        for &token in matched.iter().rev() {
            self.input.unread(token);
        }
        // The record also has the macros that were expanded between the letters.
        if let Some(record) = &mut self.input.record {
            record.truncate(recorded);
        }
        Ok(false)
    }

    /// Reads the one space that may end a number or a unit.
    #[inline]
    pub(super) fn optional_space(&mut self) -> Outcome {
        if let Some((token, meaning)) = self.next_in_constant()?
            && !meaning.acts_as(TokenKind::Space)
        {
            self.input.unread(token);
        }
        Ok(())
    }

    /// Reads the `=` that an assignment may have.
    pub fn optional_equals(&mut self, owner: Token<'a>) -> Outcome {
        let (token, _) = self.next_nonblank(owner)?;
        if token.kind != TokenKind::Character('=') {
            self.input.unread(token);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn signs(&mut self, owner: Token<'a>) -> Outcome<Start<'a>> {
        let mut is_negative = false;
        loop {
            let (token, meaning) = self.next_nonblank(owner)?;
            match token.kind {
                TokenKind::Character('-') => is_negative = !is_negative,
                TokenKind::Character('+') => {}
                _ => {
                    return Ok(Start {
                        is_negative,
                        token,
                        meaning,
                    });
                }
            }
        }
    }

    pub fn integer(&mut self, owner: Token<'a>) -> Outcome<i32> {
        let start = self.signs(owner)?;
        let size = self.unsigned_integer(owner, start.token, start.meaning)?;
        Ok(if start.is_negative {
            size.wrapping_neg()
        } else {
            size
        })
    }

    /// The integer that starts with `token`, which has been read.
    pub(super) fn unsigned_integer(
        &mut self,
        owner: Token<'a>,
        token: Token<'a>,
        meaning: Meaning<'a>,
    ) -> Outcome<i32> {
        match token.kind {
            TokenKind::Character('`') => self.character_constant(owner),
            TokenKind::Character('\'') => self.digits(owner, 8),
            TokenKind::Character('"') => self.digits(owner, 16),
            TokenKind::Character('0'..='9') => {
                self.input.unread(token);
                self.digits(owner, 10)
            }
            _ => match self.quantity(token, meaning)? {
                Some(quantity) => Ok(quantity.as_integer()),
                None => self.missing_number(owner, token).map(|()| 0),
            },
        }
    }

    /// Reports that `found`, which has been read, is not the number that `owner` needs.
    pub(super) fn missing_number(&mut self, owner: Token<'a>, found: Token<'a>) -> Outcome {
        self.input.unread(found);
        self.recover(missing(owner, "needs a number").related(found.span, "this is none"))
    }

    /// The code of the character after a backquote.
    fn character_constant(&mut self, owner: Token<'a>) -> Outcome<i32> {
        let token = self.needed(owner)?;
        let name = name_of(&token).map(|name| name.strip_prefix('\\').unwrap_or(name));
        let character = match (token.kind.character(), name) {
            (Some((character, _)), _) => character,
            (_, Some(name)) if let Ok(character) = name.parse() => character,
            _ => return self.missing_number(owner, token).map(|()| 0),
        };
        self.optional_space()?;
        Ok(character as i32)
    }

    fn digits(&mut self, owner: Token<'a>, radix: u32) -> Outcome<i32> {
        let (mut value, mut count) = (0_i64, 0);
        while let Some((token, meaning)) = self.next_in_constant()? {
            let digit = match token.kind {
                TokenKind::Character(digit @ ('0'..='9' | 'A'..='F'))
                | TokenKind::Recategorized(digit @ 'A'..='F', _) => digit.to_digit(radix),
                _ => None,
            };
            match digit {
                Some(digit) => value = (value * i64::from(radix) + i64::from(digit)).min(1 << 40),
                None if count == 0 => return self.missing_number(owner, token).map(|()| 0),
                None if meaning.acts_as(TokenKind::Space) => break,
                None => {
                    self.input.unread(token);
                    break;
                }
            }
            count += 1;
        }

        match i32::try_from(value) {
            Ok(value) => Ok(value),
            Err(_) => self.recover(overflow(owner)).map(|()| i32::MAX),
        }
    }

    /// `\number` or `\romannumeral`.
    pub(super) fn number(&mut self, token: Token<'a>, show: fn(i32) -> String) -> Outcome {
        let number = self.integer(token)?;
        self.insert_text(token, &show(number))
    }
}

fn overflow(owner: Token<'_>) -> Diagnostic {
    Diagnostic::error(
        Code::Limit,
        owner.span,
        "this number is too large, or is divided by zero",
    )
    .note("TeX's numbers must stay within ±2147483647, and its lengths below 16384 pt")
}

/// The result of some arithmetic of `owner`, if there is one.
pub(in crate::expand) fn checked<T>(owner: Token<'_>, result: Option<T>) -> Outcome<T> {
    result.ok_or_else(|| Stop::from(overflow(owner)))
}
