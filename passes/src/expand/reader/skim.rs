//! Passing over the formulas that cannot matter to a block's outline, which are nearly all.

use mathc_ir::command::{Command, Meaning as Effect};
use mathc_ir::{Categories, Token, TokenKind};

use super::Reader;
use super::frames::Opener;
use crate::expand::engine::tokens::made;
use crate::expand::engine::{Meaning, Value};

/// How deep to look into macros that use macros, and how long they may be.
const MAX_DEPTH: usize = 3;
const MAX_LENGTH: usize = 100;

impl<'a> Reader<'a> {
    /// Reads past the formula that `dollar` opens, if it can be seen to define, number and include nothing.
    ///
    /// This looks up every name that reading the formula would, so the block depends on the same things either way.
    pub fn skim_formula(&mut self, dollar: Token<'a>) -> bool {
        // In braces it may be a tag, whose text references show. In a box, its size may be asked for.
        // The text of an abstract goes into the metadata.
        let may_skim = self.block.is_skimming
            && self.frame.opener != Opener::Brace
            && self.captures == 0
            && self
                .distance_to(|opener| opener == Opener::Environment("abstract"))
                .is_none()
            && self.engine.input.is_plain_text_next()
            && self.engine.scope.categories == Categories::USUAL
            && !self.may_have_math_active()
            && ["everymath", "everydisplay"]
                .iter()
                .all(|name| !matches!(self.engine.scope.get(name), Value::Tokens([_, ..])));
        if !may_skim {
            return false;
        }
        let Some(length) = self.plain_formula_length(self.engine.input.rest()) else {
            return false;
        };

        self.engine.input.verbatim(length);
        // Something must show, so that the paragraph has the same shape.
        self.glyphs += 1;
        self.emit(made(dollar, TokenKind::Character('x')));
        true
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
                b'%' | b'\r' | b'~' => return None,
                b'^' if bytes.get(offset + 1) == Some(&b'^') => return None,
                b'\n'
                    if text[offset + 1..]
                        .trim_start_matches([' ', '\t'])
                        .starts_with('\n') =>
                {
                    return None;
                }
                b'\\' => {
                    let letters = bytes[offset + 1..]
                        .iter()
                        .take_while(|byte| byte.is_ascii_alphabetic())
                        .count();
                    let name = text.get(offset..=offset + letters.max(1))?;
                    if !self.is_plain(name, 0) {
                        return None;
                    }
                    offset += name.len() - 1;
                }
                _ => {}
            }
            offset += 1;
        }
    }

    fn is_plain(&mut self, name: &'a str, depth: usize) -> bool {
        match self.engine.scope.meaning(name) {
            Meaning::Grammar(own) => Command::in_math(own).is_some_and(|command| {
                use Effect::*;
                let concerns_document = matches!(
                    command.meaning,
                    Label | Tag | NoTag | Reference(_) | Document(_) | Link | Verbatim
                );
                let needs_lookups = matches!(
                    command.meaning,
                    Color | ColorSwitch | Framed | Skip | Rule | Raise(_) | NewRow
                );
                !concerns_document && !needs_lookups
            }),
            Meaning::Macro(called)
                if depth < MAX_DEPTH
                    && called.parameters.is_empty()
                    && called.body.len() < MAX_LENGTH =>
            {
                self.engine.charge(called.body.len()).is_ok()
                    && called.body.iter().all(|token| match token.kind {
                        TokenKind::Command(name) => self.is_plain(name, depth + 1),
                        kind => kind.usual() != TokenKind::MathShift,
                    })
            }
            _ => false,
        }
    }
}
