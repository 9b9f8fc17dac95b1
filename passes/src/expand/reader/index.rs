//! The entries of the index, in makeindex's syntax: `key@entry!subentry|see{other}`.

use mathc_ir::command::NUMBER_SIGN;
use mathc_ir::{Token, TokenKind, spell};

use super::Reader;
use super::commands::Use;
use crate::expand::engine::tokens::{braced, command, letters, made, split};
use crate::expand::engine::{Outcome, Tokens};

/// `entry` with each sign that a `"` quotes hidden in a group, where it separates nothing.
fn without_quotes<'a>(entry: &[Token<'a>]) -> Tokens<'a> {
    let (mut result, mut tokens) = (
        Vec::new(),
        entry
            .iter()
            .map(|token| made(*token, token.kind.usual()))
            .peekable(),
    );
    while let Some(token) = tokens.next() {
        match tokens.next_if(|_| token.kind == TokenKind::Character('"')) {
            Some(quoted) if quoted.kind == token.kind => {
                result.extend(braced(token, &letters(token, "”")))
            }
            Some(quoted) => result.extend(braced(token, &[quoted])),
            None => result.push(token),
        }
    }
    result
}

/// What a level of an entry sorts by.
fn sort_key(tokens: &[Token<'_>]) -> String {
    let is_text = |token: &&Token<'_>| {
        !matches!(
            token.kind,
            TokenKind::BeginGroup | TokenKind::EndGroup | TokenKind::MathShift
        )
    };
    let key: String = tokens
        .iter()
        .filter(is_text)
        .map(|token| token.kind.to_string())
        .collect();
    key.trim().to_owned()
}

impl<'a> Reader<'a> {
    /// `\mathc@indexsyntax{entry}` takes an entry apart for `\mathc@indexentry`.
    pub fn index_entry(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let entry = without_quotes(&self.engine.argument(token)?);
        let parts = split(&entry, TokenKind::Character('|'));
        let style = parts.get(1).map_or(&[][..], Vec::as_slice);
        let (range, style) = match style {
            [sign, rest @ ..] if matches!(sign.kind, TokenKind::Character('(' | ')')) => {
                (std::slice::from_ref(sign), rest)
            }
            _ => (&[][..], style),
        };

        let (mut keys, mut shown) = (Vec::new(), [const { Vec::new() }; 3]);
        for (level, shown) in split(&parts[0], TokenKind::Character('!'))
            .iter()
            .zip(&mut shown)
        {
            let mut forms = split(level, TokenKind::Character('@'));
            keys.push(sort_key(&forms[0]));
            *shown = forms.pop().unwrap_or_default();
        }

        // What follows the bar is a command, perhaps with arguments, that is given the place as one more.
        let start = style
            .iter()
            .position(|token| token.kind == TokenKind::BeginGroup);
        let (name, arguments) = style.split_at(start.unwrap_or(style.len()));
        let call = |name| [&[command(token, name)], arguments].concat();
        let (kind, last) = match spell(name, self.engine.arena).trim() {
            "" => (range.to_vec(), Vec::new()),
            "see" => (letters(token, "see"), call(r"\mathc@see")),
            "seealso" => (letters(token, "see"), call(r"\mathc@seealso")),
            name if !name.bytes().all(|byte| byte.is_ascii_alphabetic()) => {
                (letters(token, "see"), style.to_vec())
            }
            name => {
                let number = braced(token, &letters(token, &NUMBER_SIGN.to_string()));
                (
                    range.to_vec(),
                    [call(self.engine.joined(["\\", name])), number].concat(),
                )
            }
        };
        let keys = letters(token, &keys.join("!"));
        self.engine.insert_call(
            token,
            r"\mathc@indexentry",
            &[&keys, &kind, &shown[0], &shown[1], &shown[2], &last],
        )
    }
}
