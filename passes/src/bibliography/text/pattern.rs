//! `format.name$`

use std::fmt;

use super::name::{Name, Word};
use super::{Rules, group_length};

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
    before: &'p str,
    /// The index of the part, and whether its words are written in full.
    part: Option<(usize, bool)>,
    separator: Option<&'p str>,
    after: &'p str,
}

/// Where the first letter outside braces is.
fn letter_in(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..]
            .find(|character: char| character == '{' || character.is_ascii_alphabetic())?;
        if !text[at..].starts_with('{') {
            return Some(at);
        }
        at += group_length(&text[at..]);
    }
}

impl<'p> Group<'p> {
    fn read(inside: &'p str) -> Option<Self> {
        let Some(at) = letter_in(inside) else {
            return Some(Self {
                before: inside,
                part: None,
                separator: None,
                after: "",
            });
        };
        let letters = &inside.as_bytes()[at..];
        let part = b"fvlj"
            .iter()
            .position(|letter| letter.eq_ignore_ascii_case(&letters[0]))?;
        let is_full = letters
            .get(1)
            .is_some_and(|second| second.eq_ignore_ascii_case(&letters[0]));
        let rest = &inside[at + 1 + usize::from(is_full)..];
        let (separator, after) = rest.split_at(if rest.starts_with('{') {
            group_length(rest)
        } else {
            0
        });
        let separator = separator
            .strip_prefix('{')
            .and_then(|separator| separator.strip_suffix('}'));
        letter_in(after).is_none().then_some(Self {
            before: &inside[..at],
            part: Some((part, is_full)),
            separator,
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
        let (mut text, mut offset) = (String::with_capacity(32), 0);
        let mut counter = Counter {
            rules: self.rules,
            depth: 0,
        };
        while let Some(found) = pattern[offset..].find(['{', '}']) {
            text += &pattern[offset..offset + found];
            offset += found;
            let whole = &pattern[offset..offset + group_length(&pattern[offset..])];
            let inside = whole
                .strip_prefix('{')
                .and_then(|inside| inside.strip_suffix('}'));
            let group = inside
                .and_then(Group::read)
                .ok_or(InvalidPattern { offset })?;
            self.push_group(&mut text, &group, &mut counter);
            offset += whole.len();
        }
        Ok(text + &pattern[offset..])
    }

    fn push_group(&self, text: &mut String, group: &Group<'_>, counter: &mut Counter) {
        let (words, is_full) = group.part.map_or((&[][..], true), |(part, is_full)| {
            (self.part(part), is_full)
        });
        if group.part.is_some() && words.is_empty() {
            return;
        }
        let start = text.len();
        *text += group.before;
        for (
            index,
            &Word {
                text: word,
                separator,
            },
        ) in words.iter().enumerate()
        {
            match group.separator {
                _ if index == 0 => {}
                Some(separator) => *text += separator,
                None => {
                    *text += if is_full { "" } else { "." };
                    text.push(match separator {
                        '-' | '~' => separator,
                        _ if index + 1 == words.len() || counter.is_short(&text[start..]) => '~',
                        _ => ' ',
                    });
                }
            }
            *text += if is_full { word } else { self.initial(word) };
        }
        *text += group.after;
        if text.ends_with('~') {
            text.pop();
            if !text.ends_with('~') {
                text.push(if counter.is_short(text.get(start..).unwrap_or_default()) {
                    '~'
                } else {
                    ' '
                });
            }
        }
    }

    /// The first letter or special character of `word`.
    fn initial<'w>(&self, word: &'w str) -> &'w str {
        let found = word
            .char_indices()
            .find_map(|(at, character)| match character {
                '{' if word[at..].starts_with("{\\") => Some(at..at + group_length(&word[at..])),
                _ => self
                    .rules
                    .is_letter(character)
                    .then(|| at..at + character.len_utf8()),
            });
        found.map_or("", |range| &word[range])
    }
}

/// Tells whether a text is too short to end a line.
struct Counter {
    rules: Rules,
    /// BibTeX forgets to reset its count of open braces between texts, and so misses special characters.
    depth: i32,
}

impl Counter {
    fn is_short(&mut self, mut text: &str) -> bool {
        let is_pedantic = self.rules == Rules::Pedantic;
        self.depth *= i32::from(is_pedantic);
        let mut count = 0;
        while count < 3
            && let Some(first) = text.chars().next()
        {
            let is_special = self.depth == 0 && text.starts_with("{\\");
            self.depth += if is_special {
                0
            } else {
                i32::from(first == '{') - i32::from(first == '}')
            };
            count += if is_pedantic { first.len_utf8() } else { 1 };
            text = &text[if is_special {
                group_length(text)
            } else {
                first.len_utf8()
            }..];
        }
        count < 3
    }
}
