//! Characters to tokens, with LaTeX's usual category codes.

use std::ops::Range;

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::{Span, Token, TokenKind};

/// The tokens of `source[range]`. As in TeX, comments and the spaces after a control word are dropped.
pub(crate) fn lex<'a>(source: &'a str, range: Range<usize>, arena: &'a Bump) -> &'a [Token<'a>] {
    let mut tokens = Vec::with_capacity_in(range.len().min(64), arena);
    tokens.extend(Lexer { source: &source[..range.end], offset: range.start, verbatim_follows: false });
    tokens.into_bump_slice()
}

/// The tokens of a definition, with `#1` as a parameter, as if all were typed at `span`.
pub(crate) fn lex_template(template: &str, span: Span) -> impl Iterator<Item = Token<'_>> {
    let mut kinds =
        Lexer { source: template, offset: 0, verbatim_follows: false }.map(|token| token.kind).peekable();
    std::iter::from_fn(move || {
        let mut kind = kinds.next()?;
        if let (TokenKind::Hash, Some(&TokenKind::Character(digit @ '1'..='9'))) = (kind, kinds.peek()) {
            kind = TokenKind::Parameter(digit as u8 - b'1');
            kinds.next();
        }
        Some(Token { kind, span })
    })
}

/// The length in bytes of the control sequence that `text` starts with.
pub(crate) fn control_sequence_length(text: &str) -> usize {
    let name = &text[1..];
    match name.bytes().take_while(u8::is_ascii_alphabetic).count() {
        0 => 1 + name.chars().next().map_or(0, char::len_utf8),
        letters => 1 + letters,
    }
}

/// Whether the command `name` is followed by text in which no character is special.
pub(crate) fn takes_verbatim(name: &str) -> bool {
    matches!(name, r"\verb" | r"\lstinline" | r"\url" | r"\href")
}

/// The length of the `|text|`, `*|text|` or `{text}` that `text` starts with, if that ends on its line.
pub(crate) fn verbatim_length(text: &str) -> Option<usize> {
    let mut characters = text.strip_prefix('*').unwrap_or(text).chars();
    let opener = characters.next().filter(|opener| !opener.is_whitespace())?;
    let (closer, inside) = (if opener == '{' { '}' } else { opener }, characters.as_str());
    let end = inside.find([closer, '\n']).filter(|&end| inside[end..].starts_with(closer))?;
    Some(text.len() - inside.len() + end + closer.len_utf8())
}

struct Lexer<'a> {
    source: &'a str,
    offset: usize,
    verbatim_follows: bool,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.source[self.offset..]
    }

    fn skip_spaces(&mut self) {
        self.offset = self.source.len() - self.rest().trim_start().len();
    }

    fn skip_comments(&mut self) {
        while self.rest().starts_with('%') {
            self.offset += self.rest().find(['\n', '\r']).unwrap_or(self.rest().len());
            self.skip_spaces();
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        if std::mem::take(&mut self.verbatim_follows)
            && let Some(length) = verbatim_length(self.rest())
        {
            let (start, text) = (self.offset, &self.rest()[..length]);
            self.offset += length;
            return Some(Token { kind: TokenKind::Verbatim(text), span: Span::new(start, self.offset) });
        }
        self.skip_comments();
        let (start, rest) = (self.offset, self.rest());
        let character = rest.chars().next()?;
        let length = if character == '\\' { control_sequence_length(rest) } else { character.len_utf8() };
        let kind = match character {
            '\\' if rest[1..].starts_with(char::is_whitespace) => TokenKind::Command("\\ "),
            '\\' | '~' => TokenKind::Command(&rest[..length]),
            '{' => TokenKind::BeginGroup,
            '}' => TokenKind::EndGroup,
            '$' => TokenKind::MathShift,
            '&' => TokenKind::Tab,
            '^' => TokenKind::Superscript,
            '_' => TokenKind::Subscript,
            '#' => TokenKind::Hash,
            _ if character.is_whitespace() => TokenKind::Space,
            _ => TokenKind::Character(character),
        };
        self.offset += length;
        self.verbatim_follows = matches!(kind, TokenKind::Command(name) if takes_verbatim(name));
        if kind.is_control_word() || matches!(kind, TokenKind::Space | TokenKind::Command("\\ ")) {
            self.skip_spaces();
        }
        Some(Token { kind, span: Span::new(start, start + length) })
    }
}
