//! Passing over the formulas that cannot matter to a block's outline, which are nearly all.

use mathc_ir::command::{Command, Meaning as Effect};
use mathc_ir::{Categories, Token, TokenKind};

use crate::expand::context::Opener;
use crate::expand::engine::Expander;
use crate::expand::scope::Meaning;

/// How deep to look into macros that use macros.
const MAX_DEPTH: usize = 3;

impl<'a> Expander<'a> {
    /// Reads past the formula that `dollar` opens, if it can be seen to define, number and include nothing.
    pub fn skim_formula(&mut self, dollar: Token<'a>) -> bool {
        let is_skimming = self
            .typesetter
            .as_ref()
            .is_some_and(|typesetter| typesetter.is_skimming);
        // In braces it may be a tag, whose text references show.
        if !is_skimming
            || self.context.level.opener == Opener::Brace
            || self.input.has_pending()
            || self.scope.categories != Categories::USUAL
        {
            return false;
        }
        let Some(length) = self.plain_formula_length(self.input.rest()) else {
            return false;
        };
        self.input.skip(length);
        // Something must show, so that the paragraph has the same shape.
        self.pass(self.made(dollar, TokenKind::Character('x')))
            .is_ok()
    }

    /// The length of the formula after a `$`, with its closer, if it is plain.
    fn plain_formula_length(&mut self, text: &'a str) -> Option<usize> {
        let (bytes, closer) = (
            text.as_bytes(),
            if text.starts_with('$') { "$$" } else { "$" },
        );
        let (mut offset, mut depth) = (closer.len() - 1, 0_usize);
        loop {
            match *bytes.get(offset)? {
                b'$' => {
                    return (depth == 0 && text[offset..].starts_with(closer))
                        .then_some(offset + closer.len());
                }
                b'{' => depth += 1,
                b'}' => depth = depth.checked_sub(1)?,
                b'%' | b'\r' => return None,
                b'\n'
                    if text[offset + 1..]
                        .trim_start_matches([' ', '\t'])
                        .starts_with('\n') =>
                {
                    return None;
                }
                b'\\' => {
                    let length = bytes[offset + 1..]
                        .iter()
                        .take_while(|byte| byte.is_ascii_alphabetic())
                        .count()
                        .max(1);
                    self.is_plain(text.get(offset..=offset + length)?, 0)
                        .then_some(())?;
                    offset += length;
                }
                _ => {}
            }
            offset += 1;
        }
    }

    fn is_plain(&mut self, name: &'a str, depth: usize) -> bool {
        match self.meaning(name) {
            Meaning::Foreign => Command::in_math(name).is_some_and(|command| {
                !matches!(
                    command.meaning,
                    Effect::Label
                        | Effect::Tag
                        | Effect::Reference(_)
                        | Effect::Document(_)
                        | Effect::Link
                        | Effect::Verbatim
                )
            }),
            Meaning::Macro(called)
                if depth < MAX_DEPTH && called.parameters.is_empty() && called.body.len() < 100 =>
            {
                self.charge(called.body.len()).is_ok()
                    && called.body.iter().all(|token| match token.kind {
                        TokenKind::Command(name) => self.is_plain(name, depth + 1),
                        kind => kind != TokenKind::MathShift,
                    })
            }
            _ => false,
        }
    }
}
