//! Characters to tokens, by TeX's rules.

use std::ops::Range;

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::{Categories, Category, Lex, Span, Token, TokenKind, verbatim};

/// The tokens of the formula `source[range]`, with the usual categories.
pub(crate) fn lex<'a>(source: &'a str, range: Range<usize>, arena: &'a Bump) -> &'a [Token<'a>] {
    let mut tokens = Vec::with_capacity_in(range.len().min(1024), arena);
    let mut lexer = Lexer::for_formula(source, range);
    loop {
        lexer.push_usual(&mut tokens);
        let Some(token) = lexer.token(&Categories::USUAL) else {
            break;
        };
        lexer.push_with_argument(token, &mut tokens);
    }
    tokens.into_bump_slice()
}

/// The tokens of a definition, with `#1` as a parameter, as if all were typed at `span`.
pub(crate) fn lex_template(template: &str, span: Span) -> impl Iterator<Item = Token<'_>> {
    let mut lexer = Lexer::for_formula(template, 0..template.len());
    let mut kinds =
        std::iter::from_fn(move || Some(lexer.token(&Categories::USUAL)?.kind)).peekable();
    std::iter::from_fn(move || {
        let mut kind = kinds.next()?;
        if let (TokenKind::Hash, Some(&TokenKind::Character(digit @ '1'..='9'))) =
            (kind, kinds.peek())
        {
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
        0 if name.starts_with("\r\n") => 3,
        0 => 1 + name.chars().next().map_or(0, char::len_utf8),
        letters => 1 + letters,
    }
}

/// The character that `text` starts with, and how many bytes it takes. `^^M` and `^^0d` are both character 13.
fn decode(text: &str, categories: &Categories) -> Option<(char, usize)> {
    let first = text.chars().next()?;
    let is_lowercase_hex = |byte: u8| matches!(byte, b'0'..=b'9' | b'a'..=b'f');
    Some(match *text.as_bytes() {
        _ if categories.of(first) != Category::Superscript => (first, first.len_utf8()),
        [one, two, high, low, ..]
            if one == two && is_lowercase_hex(high) && is_lowercase_hex(low) =>
        {
            (u8::from_str_radix(&text[2..4], 16).ok()?.into(), 4)
        }
        [one, two, shifted @ b' '..=b'~', ..] if one == two => ((shifted ^ 64).into(), 3),
        _ => (first, 1),
    })
}

/// TeX's three states, which decide what white space means.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    LineStart,
    SkippingBlanks,
    Middle,
}

/// TeX's lexer. Comments, and the blanks that TeX passes over, are in no token.
pub struct Lexer<'a> {
    source: &'a str,
    offset: usize,
    /// What is added to each offset to make a span.
    base: usize,
    state: State,
    /// Whether a blank line is a `\par`.
    has_paragraphs: bool,
    /// Holds the names that are not spelled out in the source. Without it, `^^` is two superscripts.
    arena: Option<&'a Bump>,
}

impl<'a> Lexer<'a> {
    /// A lexer for lines of a document, whose spans start at `base`.
    pub fn new(source: &'a str, base: usize) -> Self {
        Self {
            source,
            offset: 0,
            base,
            state: State::LineStart,
            has_paragraphs: true,
            arena: None,
        }
    }

    /// A lexer for the formula `source[range]`.
    pub fn for_formula(source: &'a str, range: Range<usize>) -> Self {
        Self {
            offset: range.start,
            state: State::Middle,
            has_paragraphs: false,
            ..Self::new(&source[..range.end], 0)
        }
    }

    /// This lexer for a text whose macros may change how it is read: with `^^`, and any escape character.
    pub fn for_macros(self, arena: &'a Bump) -> Self {
        Self {
            arena: Some(arena),
            ..self
        }
    }

    #[inline]
    fn take(&mut self, length: usize, kind: TokenKind<'a>, state: State) -> Token<'a> {
        let start = self.base + self.offset;
        (self.offset, self.state) = (self.offset + length, state);
        Token {
            kind,
            span: Span::new(start, start + length),
        }
    }

    /// Pushes all that comes next, with the usual categories, up to a line end or something rarer.
    #[inline(always)]
    fn push_usual(&mut self, tokens: &mut Vec<'a, Token<'a>>) {
        // A table in place of a `match`: which kind comes next cannot be predicted.
        static KINDS: [Option<TokenKind<'static>>; 256] = {
            let (mut kinds, mut byte) = ([None; 256], b' ');
            while byte < b'~' {
                kinds[byte as usize] = match byte {
                    b'\\' | b'%' | b'$' | b'&' | b'#' => None,
                    b' ' => Some(TokenKind::Space),
                    b'^' => Some(TokenKind::Superscript),
                    b'_' => Some(TokenKind::Subscript),
                    b'{' => Some(TokenKind::BeginGroup),
                    b'}' => Some(TokenKind::EndGroup),
                    _ => Some(TokenKind::Character(byte as char)),
                };
                byte += 1;
            }
            kinds
        };
        loop {
            let Some(&byte) = self.source.as_bytes().get(self.offset) else {
                return;
            };
            match KINDS[usize::from(byte)] {
                Some(kind) => {
                    let (is_space, was_blank) = (byte == b' ', self.state != State::Middle);
                    let state = if is_space {
                        self.state.min(State::SkippingBlanks)
                    } else {
                        State::Middle
                    };
                    tokens.push(self.take(1, kind, state));
                    tokens.truncate(tokens.len() - usize::from(is_space & was_blank));
                }
                None if byte == b'\\' => {
                    let command = self.command(1, &Categories::USUAL);
                    self.push_with_argument(command, tokens);
                }
                None => return,
            }
        }
    }

    /// Pushes `token`, and its verbatim argument if it takes one.
    #[inline(always)]
    fn push_with_argument(&mut self, token: Token<'a>, tokens: &mut Vec<'a, Token<'a>>) {
        tokens.push(token);
        if let TokenKind::Command(name) = token.kind
            && let Some((_, length)) = verbatim::argument_after(name, self.rest())
        {
            tokens.push(self.verbatim(length));
        }
    }

    /// The length of the current line's rest, with its end.
    fn line_length(&self) -> usize {
        let rest = self.rest();
        match memchr::memchr2(b'\n', b'\r', rest.as_bytes()) {
            Some(end) => end + 1 + usize::from(rest[end..].starts_with("\r\n")),
            None => rest.len(),
        }
    }

    fn skip_line(&mut self) {
        self.offset += self.line_length();
        self.state = State::LineStart;
    }

    /// Whether only spaces are left on the line. TeX removes those before it reads a line.
    fn is_at_line_end(&self) -> bool {
        self.rest()
            .trim_start_matches(' ')
            .starts_with(['\n', '\r'])
    }

    /// The command that comes next, after an escape character of `escape` bytes.
    #[inline(always)]
    fn command(&mut self, escape: usize, categories: &Categories) -> Token<'a> {
        let rest = self.rest();
        let name = &rest[escape..];
        let is_letter = |byte: &u8| categories.of((*byte).into()) == Category::Letter;
        let letters = name.bytes().take_while(is_letter).count();

        // Nearly every name is spelled out in the source.
        let may_be_encoded = name
            .as_bytes()
            .get(letters..letters + 2)
            .is_some_and(|next| {
                next[0] == next[1] && categories.of(next[0].into()) == Category::Superscript
            });
        if (may_be_encoded || !rest.starts_with('\\'))
            && let Some(arena) = self.arena
        {
            return self.encoded_command(escape, categories, arena);
        }
        if letters > 0 {
            let kind = TokenKind::Command(&rest[..1 + letters]);
            return self.take(1 + letters, kind, State::SkippingBlanks);
        }

        let length = match name.chars().next() {
            _ if name.starts_with("\r\n") => 3,
            symbol => 1 + symbol.map_or(0, char::len_utf8),
        };
        match name.chars().next() {
            Some('\n' | '\r') => {
                // An active line end can be named, as in ``\catcode`\^^M``; the usual one is a space.
                let is_usual = categories.of('\r') == Category::EndOfLine;
                let name = if is_usual { "\\ " } else { "\\\r" };
                self.take(length, TokenKind::Command(name), State::LineStart)
            }
            Some(blank) if categories.of(blank) == Category::Space => {
                self.take(length, TokenKind::Command("\\ "), State::SkippingBlanks)
            }
            _ => self.take(length, TokenKind::Command(&rest[..length]), State::Middle),
        }
    }

    /// A command that has `^^` in its name, or another escape character than the backslash.
    #[cold]
    fn encoded_command(
        &mut self,
        escape: usize,
        categories: &Categories,
        arena: &'a Bump,
    ) -> Token<'a> {
        let (rest, mut length, mut name) = (self.rest(), escape, String::from('\\'));
        while let Some((letter, bytes)) = decode(&rest[length..], categories)
            && categories.of(letter) == Category::Letter
        {
            name.push(letter);
            length += bytes;
        }

        let mut state = State::SkippingBlanks;
        if length == escape
            && let Some((symbol, bytes)) = decode(&rest[length..], categories)
        {
            name.push(symbol);
            length += bytes;
            if categories.of(symbol) != Category::Space {
                state = State::Middle;
            }
        }
        self.take(length, TokenKind::Command(arena.alloc_str(&name)), state)
    }

    /// Reads past the end of the line, at which TeX sees `\endlinechar`. Gives the token that this makes, if any.
    fn line_end(&mut self, categories: &Categories) -> Option<Token<'a>> {
        let seen = categories.line_end.map(|end| (end, categories.of(end)));
        let kind = match (seen, self.state) {
            (Some((_, Category::EndOfLine | Category::Space)), State::Middle) => TokenKind::Space,
            (Some((_, Category::EndOfLine)), State::LineStart) if self.has_paragraphs => {
                TokenKind::PAR
            }
            (Some((_, Category::Escape)), _) => TokenKind::Command("\\"),
            (Some((end, category)), _) if !makes_no_token(category) => TokenKind::of(end, category),
            _ => {
                self.skip_line();
                return None;
            }
        };
        Some(self.take(self.line_length(), kind, State::LineStart))
    }
}

fn makes_no_token(category: Category) -> bool {
    use Category::*;
    matches!(category, EndOfLine | Space | Ignored | Comment | Invalid)
}

impl<'a> Lex<'a> for Lexer<'a> {
    #[inline]
    fn token(&mut self, categories: &Categories) -> Option<Token<'a>> {
        loop {
            let mut character = self.rest().chars().next()?;
            let mut length = character.len_utf8();

            // Spaces at the end of a line can be told from that end only under unusual categories.
            let ends_line = match character {
                '\n' | '\r' => true,
                ' ' => !has_usual_blanks(categories) && self.is_at_line_end(),
                _ => false,
            };
            if ends_line {
                match self.line_end(categories) {
                    Some(token) => return Some(token),
                    None => continue,
                }
            }

            let mut category = categories.of(character);
            if category == Category::Superscript && self.arena.is_some() {
                (character, length) = decode(self.rest(), categories)?;
                category = categories.of(character);
            }
            match (category, self.state) {
                (Category::Escape, _) => return Some(self.command(length, categories)),
                (Category::Space, State::Middle) => {
                    return Some(self.take(length, TokenKind::Space, State::SkippingBlanks));
                }
                (Category::EndOfLine, State::Middle) => {
                    return Some(self.take(self.line_length(), TokenKind::Space, State::LineStart));
                }
                (Category::EndOfLine, State::LineStart) if self.has_paragraphs => {
                    return Some(self.take(self.line_length(), TokenKind::PAR, State::LineStart));
                }
                (Category::EndOfLine | Category::Comment, _) => self.skip_line(),
                (Category::Space | Category::Ignored | Category::Invalid, _) => {
                    self.offset += length
                }
                _ => {
                    return Some(self.take(
                        length,
                        TokenKind::of(character, category),
                        State::Middle,
                    ));
                }
            }
        }
    }

    fn run(&mut self, categories: &Categories) -> Option<Token<'a>> {
        let (rest, mut after_space) = (self.rest(), self.state != State::Middle);
        let is_plain = |&byte: &u8| match categories.of(byte.into()) {
            // Brackets may belong to a command. These two first bytes of UTF-8 start the other kinds of space.
            _ if matches!(byte, b'[' | b']' | 0xc2 | 0xe2) || byte.is_ascii_control() => false,
            Category::Space if byte == b' ' => !std::mem::replace(&mut after_space, true),
            category => {
                after_space = false;
                !byte.is_ascii() || matches!(category, Category::Letter | Category::Other)
            }
        };
        let text = &rest[..rest.bytes().take_while(is_plain).count()];
        if text.len() < 2 || !has_usual_blanks(categories) {
            return None;
        }

        let state = if text.ends_with(' ') {
            State::SkippingBlanks
        } else {
            State::Middle
        };
        Some(self.take(text.len(), TokenKind::Verbatim(text), state))
    }

    fn characters(&mut self, categories: &Categories, output: &mut std::vec::Vec<Token<'a>>) {
        let bytes = self.source.as_bytes();
        while let Some(&byte @ b' '..=b'~') = bytes.get(self.offset) {
            let (kind, state) = match (categories.of(byte.into()), byte) {
                (_, b'[' | b']') => break,
                (Category::Letter, b'a'..=b'z' | b'A'..=b'Z') => {
                    (TokenKind::Character(byte.into()), State::Middle)
                }
                (Category::Other, _) if !byte.is_ascii_alphabetic() && byte != b' ' => {
                    (TokenKind::Character(byte.into()), State::Middle)
                }
                (Category::Space, _) if self.state != State::Middle => {
                    self.offset += 1;
                    continue;
                }
                (Category::Space, _) if has_usual_blanks(categories) => {
                    (TokenKind::Space, State::SkippingBlanks)
                }
                (Category::Superscript, b'^') if bytes.get(self.offset + 1) != Some(&b'^') => {
                    (TokenKind::Superscript, State::Middle)
                }
                (Category::Subscript, b'_') => (TokenKind::Subscript, State::Middle),
                _ => break,
            };
            output.push(self.take(1, kind, state));
        }
    }

    fn verbatim(&mut self, length: usize) -> Token<'a> {
        let text = &self.rest()[..length];
        let state = if text.ends_with('\n') {
            State::LineStart
        } else {
            State::Middle
        };
        self.take(length, TokenKind::Verbatim(text), state)
    }

    fn stop_after_line(&mut self) {
        let length = if self.state == State::LineStart {
            0
        } else {
            self.line_length()
        };
        self.source = &self.source[..self.offset + length];
    }

    #[inline]
    fn rest(&self) -> &'a str {
        &self.source[self.offset..]
    }

    fn offset(&self) -> usize {
        self.offset
    }
}

/// Whether a space and a line end are both blanks, as they nearly always are.
#[inline]
fn has_usual_blanks(categories: &Categories) -> bool {
    categories.of(' ') == Category::Space
        && categories.line_end == Some('\r')
        && categories.of('\r') == Category::EndOfLine
}
