//! `format.name$`

use std::fmt;

use super::name::{Name, Word};
use super::units::{first_character, group_length, is_letter};
use super::{Mode, written};

/// A pattern for [`Name::format`] that has unbalanced braces, or a letter that names no part.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InvalidPattern {
    /// The offset of the fault in the pattern.
    pub offset: usize,
}

impl fmt::Display for InvalidPattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the name pattern has a fault at byte {}: each group holds one of f, v, l and j, single or doubled",
            self.offset
        )
    }
}

impl std::error::Error for InvalidPattern {}

/// A group of a pattern, such as `{, f{.}.}`.
struct Group<'p> {
    before: &'p [u8],
    /// The index of the part, and whether its words are written in full.
    part: Option<(usize, bool)>,
    separator: Option<&'p [u8]>,
    after: &'p [u8],
}

/// Where the first letter outside braces is.
fn letter_in(text: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        match *text.get(at)? {
            b'{' => at += group_length(&text[at..]),
            byte if byte.is_ascii_alphabetic() => return Some(at),
            _ => at += 1,
        }
    }
}

/// What is within the braces of `group`.
fn inside(group: &[u8]) -> Option<&[u8]> {
    group.strip_prefix(b"{")?.strip_suffix(b"}")
}

impl<'p> Group<'p> {
    fn read(whole: &'p [u8]) -> Option<Self> {
        let text = inside(whole)?;
        let Some(at) = letter_in(text) else {
            return Some(Self {
                before: text,
                part: None,
                separator: None,
                after: &[],
            });
        };

        let is_same = |letter: &u8| letter.eq_ignore_ascii_case(&text[at]);
        let part = b"fvlj".iter().position(is_same)?;
        let is_full = text.get(at + 1).is_some_and(is_same);

        let rest = &text[at + 1 + usize::from(is_full)..];
        let (separator, after) = match rest.first() {
            Some(b'{') => rest.split_at(group_length(rest)),
            _ => (&[][..], rest),
        };
        letter_in(after).is_none().then_some(Self {
            before: &text[..at],
            part: Some((part, is_full)),
            separator: inside(separator),
            after,
        })
    }
}

impl Name<'_> {
    /// `format.name$`: this name in a pattern such as `{ff~}{vv~}{ll}{, jj}`.
    ///
    /// Text outside braces is copied. A group is written only if the part that its letter names has
    /// words: in full if the letter is doubled, else as initials. A group directly after the letters
    /// goes between the words. A `~` that ends a group stays only after a short part; `~~` always does.
    ///
    /// # Errors
    ///
    /// If the pattern is not of that form.
    pub fn format(&self, pattern: &str) -> Result<String, InvalidPattern> {
        let mut fault = None;
        let text = written(32, |out| fault = self.write(pattern.as_bytes(), out));
        fault.map_or(Ok(text), Err)
    }

    /// Writes this name into the empty `out`. A faulty group of `pattern` is left out, and the first is given.
    pub(in crate::bibliography) fn write(
        &self,
        pattern: &[u8],
        out: &mut Vec<u8>,
    ) -> Option<InvalidPattern> {
        let (mut offset, mut fault) = (0, None);
        let mut counter = Counter {
            mode: self.mode,
            depth: 0,
        };

        while let Some(&byte) = pattern.get(offset) {
            if !matches!(byte, b'{' | b'}') {
                out.push(byte);
                offset += 1;
                continue;
            }

            let length = group_length(&pattern[offset..]);
            match Group::read(&pattern[offset..offset + length]) {
                Some(group) => self.push_group(out, &group, &mut counter),
                None => fault = fault.or(Some(InvalidPattern { offset })),
            }
            offset += length;
        }
        fault
    }

    fn push_group(&self, out: &mut Vec<u8>, group: &Group<'_>, counter: &mut Counter) {
        let (words, is_full) = match group.part {
            Some((part, _)) if self.part(part).is_empty() => return,
            Some((part, is_full)) => (self.part(part), is_full),
            None => (&[][..], true),
        };

        let start = out.len();
        out.extend(group.before);
        for (index, &Word { text, separator }) in words.iter().enumerate() {
            match group.separator {
                _ if index == 0 => {}
                Some(separator) => out.extend(separator),
                None => {
                    if !is_full {
                        out.push(b'.');
                    }
                    out.push(match separator {
                        b'-' | b'~' => separator,
                        _ if index + 1 == words.len() || counter.is_short(&out[start..]) => b'~',
                        _ => b' ',
                    });
                }
            }
            out.extend(if is_full { text } else { self.initial(text) });
        }
        out.extend(group.after);

        if out.pop_if(|last| *last == b'~').is_some() && !out.ends_with(b"~") {
            let is_short = counter.is_short(out.get(start..).unwrap_or_default());
            out.push(if is_short { b'~' } else { b' ' });
        }
    }

    /// The first letter or special character of `word`.
    fn initial<'w>(&self, word: &'w [u8]) -> &'w [u8] {
        for at in 0..word.len() {
            let rest = &word[at..];
            if rest.starts_with(br"{\") {
                return &rest[..group_length(rest)];
            }

            let starts_letter = match self.mode {
                Mode::Improved => first_character(rest).is_some_and(char::is_alphabetic),
                Mode::Pedantic | Mode::Bytes => is_letter(rest[0]),
            };
            if starts_letter {
                return &rest[..self.mode.whole_end(rest, 1)];
            }
        }
        &[]
    }
}

/// Tells whether a text is too short to end a line.
struct Counter {
    mode: Mode,
    /// BibTeX forgets to reset its count of open braces between texts, and so misses special characters.
    depth: i32,
}

impl Counter {
    fn is_short(&mut self, mut text: &[u8]) -> bool {
        let is_improved = self.mode == Mode::Improved;
        if is_improved {
            self.depth = 0;
        }

        for _ in 0..3 {
            let length = match text {
                [] => return true,
                [b'{', b'\\', ..] if self.depth == 0 => group_length(text),
                [brace @ (b'{' | b'}'), ..] => {
                    self.depth += if *brace == b'{' { 1 } else { -1 };
                    1
                }
                _ if is_improved => self.mode.whole_end(text, 1),
                _ => 1,
            };
            text = &text[length..];
        }
        false
    }
}
