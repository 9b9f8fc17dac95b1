//! The terminals of one command of a style.

use mathc_ir::{Code, Diagnostic, MAX_DEPTH, Span};

use crate::closest;

pub(crate) type Fault = Box<Diagnostic>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Terminal<'a> {
    Entry,
    Integers,
    Strings,
    Macro,
    Function,
    Read,
    Execute,
    Iterate,
    Reverse,
    Sort,
    Open,
    Close,
    Name(&'a str),
    Quoted(&'a str),
    Integer(i32),
    Text(&'a str),
}

/// Each command, with the number of groups that follow it.
const COMMANDS: [(&str, Terminal<'_>, usize); 10] = [
    ("ENTRY", Terminal::Entry, 3),
    ("INTEGERS", Terminal::Integers, 1),
    ("STRINGS", Terminal::Strings, 1),
    ("MACRO", Terminal::Macro, 2),
    ("FUNCTION", Terminal::Function, 2),
    ("READ", Terminal::Read, 0),
    ("EXECUTE", Terminal::Execute, 1),
    ("ITERATE", Terminal::Iterate, 1),
    ("REVERSE", Terminal::Reverse, 1),
    ("SORT", Terminal::Sort, 0),
];

/// `text` without the white space and the comments at its start.
pub(super) fn without_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_ascii_start();
        if !text.starts_with('%') {
            return text;
        }
        text = &text[text.find(['\n', '\r']).unwrap_or(text.len())..];
    }
}

/// Only these end a word, so `a{b` is one name.
fn word_length(text: &str) -> usize {
    let is_end = |byte: u8| byte.is_ascii_whitespace() || matches!(byte, b'}' | b'%');
    text.bytes().position(is_end).unwrap_or(text.len())
}

pub(super) struct Lexer<'a, 'd> {
    source: &'a str,
    pub offset: usize,
    depth: usize,
    /// How many groups the command still needs, once its keyword has been read.
    groups_left: Option<usize>,
    /// The faults that cost only a word.
    diagnostics: &'d mut Vec<Diagnostic>,
}

impl<'a, 'd> Lexer<'a, 'd> {
    /// A lexer for the command at `offset`.
    pub fn new(source: &'a str, offset: usize, diagnostics: &'d mut Vec<Diagnostic>) -> Self {
        Self {
            source,
            offset,
            depth: 0,
            groups_left: None,
            diagnostics,
        }
    }

    fn error(&self, length: usize, message: impl Into<String>) -> Diagnostic {
        let span = Span::new(self.offset, self.offset + length);
        Diagnostic::error(Code::InvalidStyle, span, message)
    }

    fn keyword(&mut self, rest: &str) -> Result<(Terminal<'a>, usize), Fault> {
        let word = &rest[..rest.bytes().take_while(u8::is_ascii_alphabetic).count()];
        let known = COMMANDS
            .iter()
            .find(|(name, ..)| name.eq_ignore_ascii_case(word));
        let Some(&(_, terminal, groups)) = known else {
            let names = COMMANDS.iter().map(|&(name, ..)| name);
            let error = self.error(
                word.len().max(rest.ceil_char_boundary(1)),
                "expected a command, such as `FUNCTION`",
            );
            return Err(error
                .suggest(closest(&word.to_ascii_uppercase(), names))
                .into());
        };

        self.groups_left = Some(groups);
        Ok((terminal, word.len()))
    }

    /// The terminal that `rest` starts with, and its length. A faulty word is reported, and has no terminal.
    fn terminal(&mut self, rest: &'a str) -> Result<(Option<Terminal<'a>>, usize), Fault> {
        let word = &rest[..word_length(rest)];
        Ok(match rest.as_bytes()[0] {
            b'{' if self.depth >= MAX_DEPTH => {
                let error = self.error(1, "these blocks are nested too deeply");
                return Err(Box::new(Diagnostic {
                    code: Code::Limit,
                    ..error
                }));
            }
            b'{' => {
                self.depth += 1;
                (Some(Terminal::Open), 1)
            }
            b'}' => {
                self.depth = self.depth.saturating_sub(1);
                if self.depth == 0 {
                    self.groups_left = self.groups_left.map(|groups| groups - 1);
                }
                (Some(Terminal::Close), 1)
            }
            b'"' => self.text(rest),
            b'#' => (self.integer(word), word.len()),
            b'\'' => (Some(Terminal::Quoted(&word[1..])), word.len()),
            _ => (Some(Terminal::Name(word)), word.len()),
        })
    }

    fn text(&mut self, rest: &'a str) -> (Option<Terminal<'a>>, usize) {
        let end = rest[1..]
            .find(['"', '\n', '\r'])
            .map_or(rest.len(), |length| length + 1);
        if !rest[end..].starts_with('"') {
            let error = self.error(1, "this string does not end on its line");
            self.diagnostics.push(error);
            return (None, end);
        }

        let stuck = word_length(&rest[end + 1..]);
        if stuck > 0 {
            let error = self.error(end + 1 + stuck, "a space must follow a string");
            self.diagnostics.push(error);
            return (None, end + 1 + stuck);
        }
        (Some(Terminal::Text(&rest[1..end])), end + 1)
    }

    fn integer(&mut self, word: &str) -> Option<Terminal<'a>> {
        let number = word[1..].parse().ok().filter(|_| !word.starts_with("#+"));
        if number.is_none() {
            let error = self.error(word.len(), format!("`{word}` is no integer"));
            self.diagnostics
                .push(error.note("write one as `#12` or `#-1`, with a space after it"));
        }
        number.map(Terminal::Integer)
    }
}

impl<'a> Iterator for Lexer<'a, '_> {
    type Item = Result<(usize, Terminal<'a>, usize), Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.groups_left != Some(0) {
            let rest = without_blanks(&self.source[self.offset..]);
            self.offset = self.source.len() - rest.len();
            if rest.is_empty() {
                break;
            }

            let found = match self.groups_left {
                None => self
                    .keyword(rest)
                    .map(|(terminal, length)| (Some(terminal), length)),
                Some(_) => self.terminal(rest),
            };
            let (terminal, length) = match found {
                Ok(found) => found,
                Err(fault) => return Some(Err(fault)),
            };

            self.offset += length;
            if let Some(terminal) = terminal {
                return Some(Ok((self.offset - length, terminal, self.offset)));
            }
        }
        None
    }
}
