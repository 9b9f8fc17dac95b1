//! The terminals of one record.

use mathc_ir::{Code, Diagnostic, Span};

pub(crate) type Fault = Box<Diagnostic>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Terminal<'a> {
    /// `@string` with its opening brace or parenthesis. Likewise the next two.
    Abbreviation,
    Preamble,
    Entry(&'a str),
    Key(&'a str),
    Name(&'a str),
    Text(&'a str),
    Number(&'a str),
    Comma,
    Equals,
    Join,
    Close,
    /// A character that starts no terminal.
    Stray,
}

/// Text that is pasted from the web may have spaces of no width.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}

fn ends_name(next: char) -> bool {
    next <= ' '
        || matches!(
            next,
            '"' | '#' | '%' | '\'' | '(' | ')' | ',' | '=' | '{' | '}'
        )
}

fn name_length(text: &str) -> usize {
    let letters = text.bytes().take_while(u8::is_ascii_alphanumeric).count();
    text[letters..]
        .find(|next| ends_name(next) || is_blank(next))
        .map_or(text.len(), |more| letters + more)
}

/// To BibTeX, all that is outside ASCII is a letter.
pub(super) fn exact_name_length(text: &str) -> usize {
    let is_end = |byte: u8| ends_name(char::from(byte));
    text.bytes().position(is_end).unwrap_or(text.len())
}

/// For `@type{` at the start of `text`: the type, the length of all that, and what will close it.
pub(super) fn record_start(text: &str, is_exact: bool) -> Option<(&str, usize, char)> {
    let rest = text.strip_prefix('@')?;
    let (kind, rest) = if is_exact {
        let rest = rest.trim_ascii_start();
        rest.split_at(exact_name_length(rest))
    } else {
        let rest = rest.trim_start_matches([' ', '\t']);
        let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_');
        rest.split_at(rest.bytes().take_while(is_letter).count())
    };

    let rest = rest.trim_start();
    let closer = [('{', '}'), ('(', ')')]
        .into_iter()
        .find(|&(opener, _)| rest.starts_with(opener))?
        .1;
    (!kind.is_empty()).then_some((kind, text.len() - rest.len() + 1, closer))
}

/// Whether `text` starts with `@type{key,`, which no value holds at the start of a line.
fn starts_entry(text: &str) -> bool {
    record_start(text, false).is_some_and(|(_, length, _)| {
        text[length + name_length(&text[length..])..].starts_with(',')
    })
}

/// How far into `text` the `closer` of a value stands. Braces in it are balanced.
pub(super) fn value_length(text: &str, closer: u8, may_hold_entries: bool) -> Option<usize> {
    let mut depth = 0_usize;
    for at in memchr::memchr3_iter(
        b'{',
        b'}',
        if closer == b'}' { b'@' } else { closer },
        text.as_bytes(),
    ) {
        match text.as_bytes()[at] {
            byte if byte == closer && depth == 0 => return Some(at),
            b'{' => depth += 1,
            b'}' => depth = depth.checked_sub(1)?,
            b'@' if !may_hold_entries
                && text[..at].ends_with('\n')
                && starts_entry(&text[at..]) =>
            {
                return None;
            }
            _ => {}
        }
    }
    None
}

pub(super) struct Lexer<'a> {
    source: &'a str,
    pub offset: usize,
    closer: char,
    previous: Option<Terminal<'a>>,
    pub comments: Vec<(Span, &'a str)>,
    /// Whether it takes only what BibTeX takes.
    is_exact: bool,
    /// Where the last terminal ends, and where the key or the last whole field does.
    previous_end: usize,
    pub sound_end: Option<usize>,
    /// Where the record is taken to end, if it is faulty after that.
    pub cut: Option<usize>,
    /// Whether the last terminal is a piece of a value.
    follows_piece: bool,
}

impl<'a> Lexer<'a> {
    /// A lexer for the record whose `@` is at `offset`.
    pub fn new(source: &'a str, offset: usize, is_exact: bool) -> Self {
        Self {
            source,
            offset,
            closer: '}',
            previous: None,
            comments: Vec::new(),
            is_exact,
            previous_end: offset,
            sound_end: None,
            cut: None,
            follows_piece: false,
        }
    }

    fn skip_blanks(&mut self) -> &'a str {
        loop {
            let rest = self.source[self.offset..].trim_ascii_start();
            let rest = if self.is_exact || rest.starts_with(|first: char| first.is_ascii_graphic())
            {
                rest
            } else {
                rest.trim_start_matches(is_blank)
            };
            self.offset = self.source.len() - rest.len();
            if self.is_exact || !rest.starts_with('%') {
                return rest;
            }
            let comment = &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())];
            self.comments
                .push((Span::new(self.offset, self.offset + comment.len()), comment));
            self.offset += comment.len();
        }
    }

    fn key(&self, rest: &'a str) -> Result<(Terminal<'a>, usize), Fault> {
        if self.is_exact {
            let is_end = |next: char| {
                next == ',' || next.is_ascii_whitespace() || (next == '}' && self.closer == '}')
            };
            let length = rest.find(is_end).unwrap_or(rest.len());
            return Ok((Terminal::Key(&rest[..length]), length));
        }

        let end = rest
            .find([',', '\n', '\r', self.closer])
            .unwrap_or(rest.len());
        let key = rest[..end].trim_end();
        let is_field = key.split_once('=').is_some_and(|(_, value)| {
            value.trim_start().starts_with(['{', '"']) || value.starts_with(' ')
        });
        if key.is_empty() || is_field {
            let span = Span::new(self.offset, self.offset + name_length(rest).max(1));
            let error = Diagnostic::error(Code::InvalidEntry, span, "the citation key is missing");
            return Err(error
                .note("an entry starts with its key and a comma, as in `@book{knuth84, …`")
                .into());
        }
        Ok((Terminal::Key(key), key.len()))
    }

    fn terminal(&mut self, rest: &'a str, first: char) -> Result<(Terminal<'a>, usize), Fault> {
        Ok(match first {
            _ if self.previous.is_none() => {
                let (kind, length, closer) =
                    record_start(rest, self.is_exact).unwrap_or(("", 1, '}'));
                self.closer = closer;
                let special = [
                    ("string", Terminal::Abbreviation),
                    ("preamble", Terminal::Preamble),
                ];
                let special = special
                    .into_iter()
                    .find(|(name, _)| kind.eq_ignore_ascii_case(name));
                (
                    special.map_or(Terminal::Entry(kind), |(_, terminal)| terminal),
                    length,
                )
            }
            _ if matches!(self.previous, Some(Terminal::Entry(_))) => return self.key(rest),
            ',' => (Terminal::Comma, 1),
            '=' => (Terminal::Equals, 1),
            '#' => (Terminal::Join, 1),
            '{' | '"' => {
                let closer = if first == '{' { b'}' } else { b'"' };
                let Some(length) = value_length(&rest[1..], closer, self.is_exact) else {
                    let error = Diagnostic::error(
                        Code::Unclosed,
                        Span::new(self.offset, self.offset + 1),
                        "this value is never closed",
                    );
                    return Err(error
                        .note("the braces within a value must be balanced, even after a backslash")
                        .into());
                };
                (Terminal::Text(&rest[1..=length]), length + 2)
            }
            _ if first == self.closer => (Terminal::Close, 1),
            '0'..='9' if self.is_exact => {
                let length = rest.bytes().take_while(u8::is_ascii_digit).count();
                (Terminal::Number(&rest[..length]), length)
            }
            _ if self.is_exact => match &rest[..exact_name_length(rest)] {
                "" => (Terminal::Stray, first.len_utf8()),
                name => (Terminal::Name(name), name.len()),
            },
            _ => match &rest[..name_length(rest)] {
                name if name.is_empty() || first == '@' => (Terminal::Stray, first.len_utf8()),
                name if name.bytes().all(|byte| byte.is_ascii_digit()) => {
                    (Terminal::Number(name), name.len())
                }
                name => (Terminal::Name(name), name.len()),
            },
        })
    }

    /// Goes past `terminal`, which is at the offset.
    #[inline]
    fn take(&mut self, terminal: Terminal<'a>, length: usize) -> (usize, Terminal<'a>, usize) {
        use Terminal::{Equals, Join, Key, Name, Number, Text};

        let start = self.offset;
        self.offset += length;

        // A field is whole once something other than `#` follows a piece of its value.
        if matches!(terminal, Key(_)) {
            self.sound_end = Some(self.offset);
        } else if self.follows_piece && !matches!(terminal, Join) {
            self.sound_end = Some(self.previous_end);
        }
        self.follows_piece = matches!(self.previous, Some(Equals | Join))
            && matches!(terminal, Text(_) | Number(_) | Name(_));

        (self.previous, self.previous_end) = (Some(terminal), self.offset);
        (start, terminal, self.offset)
    }

    fn any(&mut self) -> Option<<Self as Iterator>::Item> {
        let rest = self.skip_blanks();
        let found = self.terminal(rest, rest.chars().next()?);
        Some(found.map(|(terminal, length)| self.take(terminal, length)))
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Result<(usize, Terminal<'a>, usize), Fault>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        // What usually follows a name or a value needs no search.
        let usual = match (self.previous, &self.source.as_bytes()[self.offset..]) {
            (Some(Terminal::Close), _) => return None,
            _ if self.cut == Some(self.offset) => self.take(Terminal::Close, 0),
            (Some(Terminal::Text(_)), [b',', ..]) => self.take(Terminal::Comma, 1),
            (Some(Terminal::Name(_)), [b' ', b'=', ..]) => {
                self.offset += 1;
                self.take(Terminal::Equals, 1)
            }
            _ => return self.any(),
        };
        Some(Ok(usual))
    }
}
