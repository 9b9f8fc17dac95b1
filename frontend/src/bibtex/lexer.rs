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
    /// `name = {text},`. Most of a database is such fields, and it is read much faster with one terminal for each.
    UsualField(&'a str, &'a str),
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
    let is_end = |byte: u8| !byte.is_ascii_lowercase() && ends_name(char::from(byte));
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

/// As much of the last terminal as matters to the next.
#[derive(Clone, Copy, PartialEq)]
enum After {
    Nothing,
    /// `@type{`, which a key follows.
    Type,
    /// `=` or `#`, which a piece of a value follows.
    Operator,
    Piece,
    /// A comma in an entry, which the name of a field follows.
    Comma,
    Close,
    Other,
}

pub(super) struct Lexer<'a> {
    source: &'a str,
    pub offset: usize,
    closer: char,
    after: After,
    is_entry: bool,
    pub comments: Vec<(Span, &'a str)>,
    /// Whether it takes only what BibTeX takes.
    is_exact: bool,
    /// Where the last terminal ends, and where the key or the last whole field does.
    previous_end: usize,
    pub sound_end: Option<usize>,
    /// Where the record is taken to end, if it is faulty after that.
    pub cut: Option<usize>,
}

impl<'a> Lexer<'a> {
    /// A lexer for the record whose `@` is at `offset`.
    pub fn new(source: &'a str, offset: usize, is_exact: bool) -> Self {
        Self {
            source,
            offset,
            closer: '}',
            after: After::Nothing,
            is_entry: false,
            comments: Vec::new(),
            is_exact,
            previous_end: offset,
            sound_end: None,
            cut: None,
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
            _ if self.after == After::Nothing => {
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
            _ if self.after == After::Type => return self.key(rest),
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
    #[inline(always)]
    fn take(&mut self, terminal: Terminal<'a>, length: usize) -> (usize, Terminal<'a>, usize) {
        use Terminal::{Close, Comma, Entry, Equals, Join, Key, Name, Number, Text};

        let start = self.offset;
        self.offset += length;

        // A field is whole once something other than `#` follows a piece of its value.
        if matches!(terminal, Key(_)) {
            (self.sound_end, self.is_entry) = (Some(self.offset), true);
        } else if self.after == After::Piece && !matches!(terminal, Join) {
            self.sound_end = Some(self.previous_end);
        }

        self.after = match terminal {
            Text(_) | Number(_) | Name(_) if self.after == After::Operator => After::Piece,
            Comma if self.is_entry => After::Comma,
            Equals | Join => After::Operator,
            Entry(_) => After::Type,
            Close => After::Close,
            _ => After::Other,
        };
        self.previous_end = self.offset;
        (start, terminal, self.offset)
    }

    /// Goes past the usual field that comes next, if one does.
    #[inline]
    fn usual_field(&mut self) -> Option<(usize, Terminal<'a>, usize)> {
        let field = self.source[self.offset..].trim_ascii_start();
        let is_in_name = |byte: &u8| byte.is_ascii_alphabetic() || *byte == b'-';
        let (name, rest) = field.split_at(field.bytes().take_while(is_in_name).count());
        let value = rest
            .trim_ascii_start()
            .strip_prefix('=')?
            .trim_ascii_start();
        let closer = match value.as_bytes().first()? {
            b'{' if !name.is_empty() => b'}',
            b'"' if !name.is_empty() => b'"',
            _ => return None,
        };
        let (text, rest) = value[1..].split_at(value_length(&value[1..], closer, self.is_exact)?);
        let rest = rest[1..].strip_prefix(',')?;

        self.offset = self.source.len() - rest.len();
        (self.sound_end, self.previous_end) = (Some(self.offset - 1), self.offset);
        Some((
            self.source.len() - field.len(),
            Terminal::UsualField(name, text),
            self.offset,
        ))
    }

    fn any(&mut self) -> Option<<Self as Iterator>::Item> {
        let rest = self.skip_blanks();
        let found = self.terminal(rest, rest.chars().next()?);
        Some(found.map(|(terminal, length)| self.take(terminal, length)))
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Result<(usize, Terminal<'a>, usize), Fault>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let usual = match (self.after, &self.source.as_bytes()[self.offset..]) {
            (After::Close, _) => return None,
            _ if self.cut == Some(self.offset) => Some(self.take(Terminal::Close, 0)),
            (After::Comma, _) if self.cut.is_none() => self.usual_field(),
            (After::Piece, [b',', ..]) => Some(self.take(Terminal::Comma, 1)),
            _ => None,
        };
        usual.map(Ok).or_else(|| self.any())
    }
}
