//! Characters to tokens, by TeX's rules.

use std::ops::Range;

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::{Categories, Category, Lex, Span, Token, TokenKind};

/// The tokens of the formula `source[range]`, with the usual categories.
pub(crate) fn lex<'a>(source: &'a str, range: Range<usize>, arena: &'a Bump) -> &'a [Token<'a>] {
    let mut tokens = Vec::with_capacity_in(range.len().min(1024), arena);
    let mut lexer = Lexer::for_formula(source, range);
    loop {
        lexer.push_usual(&mut tokens);
        let Some(token) = lexer.token(&Categories::USUAL, true) else {
            break;
        };
        tokens.push(token);
    }
    tokens.into_bump_slice()
}

/// The tokens of a definition, with `#1` as a parameter, as if all were typed at `span`.
pub(crate) fn lex_template(template: &str, span: Span) -> impl Iterator<Item = Token<'_>> {
    let mut lexer = Lexer::for_formula(template, 0..template.len());
    let mut kinds =
        std::iter::from_fn(move || Some(lexer.token(&Categories::USUAL, true)?.kind)).peekable();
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
    length_with(text, &Categories::USUAL).0
}

/// The length of the control sequence that `text` starts with, and whether its name is of letters.
#[inline]
fn length_with(text: &str, categories: &Categories) -> (usize, bool) {
    let name = &text[1..];
    match name
        .bytes()
        .take_while(|&byte| categories.of(byte.into()) == Category::Letter)
        .count()
    {
        0 if name.starts_with("\r\n") => (3, false),
        0 => (1 + name.chars().next().map_or(0, char::len_utf8), false),
        letters => (1 + letters, true),
    }
}

/// Whether the command `name` is followed by text in which no character is special.
pub(crate) fn takes_verbatim(name: &str) -> bool {
    matches!(
        name,
        r"\verb" | r"\lstinline" | r"\url" | r"\href" | r"\nolinkurl"
    )
}

/// The longest argument of `\verb` or `\url`. Without a bound, many unclosed ones would each search the rest of the text.
const MAX_VERBATIM: usize = 20_000;

/// The length of the `|text|`, `*|text|` or `{text}` that `text` starts with, if that ends on its line.
pub(crate) fn verbatim_length(text: &str) -> Option<usize> {
    let mut characters = text.strip_prefix('*').unwrap_or(text).chars();
    let opener = characters
        .next()
        .filter(|opener| !opener.is_whitespace() && *opener != '}')?;
    let (closer, inside) = (
        if opener == '{' { '}' } else { opener },
        characters.as_str(),
    );
    let reach = &inside.as_bytes()[..inside.len().min(MAX_VERBATIM)];
    let end = memchr::memmem::find(reach, closer.encode_utf8(&mut [0; 4]).as_bytes())?;
    memchr::memchr(b'\n', &reach[..end])
        .is_none()
        .then_some(())?;
    Some(text.len() - inside.len() + end + closer.len_utf8())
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
    /// The command just read, if it takes verbatim text.
    verbatim_command: Option<&'a str>,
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
            verbatim_command: None,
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
        while let Some(&byte) = self.source.as_bytes().get(self.offset)
            && self.verbatim_command.is_none()
        {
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
                None if byte == b'\\' => tokens.push(self.command(&Categories::USUAL)),
                None => break,
            }
        }
    }

    /// Gives `push` the characters, spaces and script marks that come next.
    #[inline(always)]
    fn push_plain(&mut self, categories: &Categories, mut push: impl FnMut(Token<'a>)) {
        while let Some(&byte @ b' '..=b'~') = self.source.as_bytes().get(self.offset)
            && self.verbatim_command.is_none()
        {
            match categories.of(byte.into()) {
                Category::Letter | Category::Other if !matches!(byte, b'[' | b']') => {
                    push(self.take(1, TokenKind::Character(byte.into()), State::Middle))
                }
                Category::Space if self.state == State::Middle => {
                    push(self.take(1, TokenKind::Space, State::SkippingBlanks))
                }
                Category::Space => self.offset += 1,
                Category::Superscript => push(self.take(1, TokenKind::Superscript, State::Middle)),
                Category::Subscript => push(self.take(1, TokenKind::Subscript, State::Middle)),
                _ => break,
            }
        }
    }

    /// The length of the current line's rest, with its end.
    fn line_length(&self) -> usize {
        let rest = self.rest();
        let end = rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r'));
        end.map_or(rest.len(), |end| {
            end + 1 + usize::from(rest[end..].starts_with("\r\n"))
        })
    }

    #[inline(always)]
    fn command(&mut self, categories: &Categories) -> Token<'a> {
        let (length, is_word) = length_with(self.rest(), categories);
        let name = &self.rest()[..length];
        if is_word {
            self.verbatim_command = takes_verbatim(name).then_some(name);
            self.take(length, TokenKind::Command(name), State::SkippingBlanks)
        } else if name.ends_with(char::is_whitespace) {
            let state = if name.ends_with(['\n', '\r']) {
                State::LineStart
            } else {
                State::SkippingBlanks
            };
            self.take(length, TokenKind::Command("\\ "), state)
        } else {
            self.take(length, TokenKind::Command(name), State::Middle)
        }
    }

    fn verbatim_argument(&mut self, command: &str) -> Option<Token<'a>> {
        let rest = self.rest();
        let options = if command == r"\lstinline" && rest.starts_with('[') {
            rest.find(']')? + 1
        } else {
            0
        };
        let text = &rest[..options + verbatim_length(&rest[options..])?];
        // A link's address may be a macro.
        let is_macro = !matches!(command, r"\verb" | r"\lstinline")
            && (text.starts_with('\\') || text.starts_with("{\\"));
        (!is_macro).then(|| {
            self.take(
                text.len(),
                TokenKind::Verbatim(&text[options..]),
                State::Middle,
            )
        })
    }
}

impl<'a> Lex<'a> for Lexer<'a> {
    #[inline]
    fn token(&mut self, categories: &Categories, verbatim: bool) -> Option<Token<'a>> {
        if let Some(command) = self.verbatim_command.take()
            && verbatim
            && let Some(token) = self.verbatim_argument(command)
        {
            return Some(token);
        }
        loop {
            let character = self.rest().chars().next()?;
            let length = character.len_utf8();
            let kind = match categories.of(character) {
                Category::Letter | Category::Other => TokenKind::Character(character),
                Category::Escape => return Some(self.command(categories)),
                Category::BeginGroup => TokenKind::BeginGroup,
                Category::EndGroup => TokenKind::EndGroup,
                Category::MathShift => TokenKind::MathShift,
                Category::Tab => TokenKind::Tab,
                Category::Parameter => TokenKind::Hash,
                Category::Superscript => TokenKind::Superscript,
                Category::Subscript => TokenKind::Subscript,
                Category::Active => TokenKind::Command(&self.rest()[..length]),
                Category::Space if self.state == State::Middle => {
                    return Some(self.take(length, TokenKind::Space, State::SkippingBlanks));
                }
                Category::Space | Category::Ignored => {
                    self.offset += length;
                    continue;
                }
                Category::EndOfLine if self.state == State::Middle => {
                    return Some(self.take(self.line_length(), TokenKind::Space, State::LineStart));
                }
                Category::EndOfLine if self.state == State::LineStart && self.has_paragraphs => {
                    return Some(self.take(self.line_length(), TokenKind::PAR, State::LineStart));
                }
                Category::EndOfLine | Category::Comment => {
                    (self.offset, self.state) =
                        (self.offset + self.line_length(), State::LineStart);
                    continue;
                }
            };
            return Some(self.take(length, kind, State::Middle));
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
        let state = if text.ends_with(' ') {
            State::SkippingBlanks
        } else {
            State::Middle
        };
        (text.len() > 1 && self.verbatim_command.is_none())
            .then(|| self.take(text.len(), TokenKind::Verbatim(text), state))
    }

    fn characters(&mut self, categories: &Categories, output: &mut std::vec::Vec<Token<'a>>) {
        self.push_plain(categories, |token| output.push(token));
    }

    fn verbatim_until(&mut self, end: &str) -> Option<Token<'a>> {
        let text = &self.rest()[..memchr::memmem::find(self.rest().as_bytes(), end.as_bytes())?];
        Some(self.take(text.len(), TokenKind::Verbatim(text), State::Middle))
    }

    fn stop_after_line(&mut self) {
        let length = if self.state == State::LineStart {
            0
        } else {
            self.line_length()
        };
        self.source = &self.source[..self.offset + length];
    }

    fn rest(&self) -> &'a str {
        &self.source[self.offset..]
    }

    fn skip(&mut self, length: usize) {
        (self.offset, self.state) = (self.offset + length, State::Middle);
    }

    fn offset(&self) -> usize {
        self.offset
    }
}
