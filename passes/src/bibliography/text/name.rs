//! Lists of names, and the four parts of a name.

use std::ops::Range;

use super::{Rules, commands, group_length, letter_is_upper};

/// The names in a list, which are separated by `and` outside braces. Their number is `num.names$`.
pub fn split_names(list: &str) -> Vec<&str> {
    let (mut names, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for (at, window) in list.as_bytes().windows(5).enumerate() {
        match window {
            [b'{', ..] => depth += 1,
            [b'}', ..] => depth = depth.saturating_sub(1),
            [before, word @ .., after]
                if depth == 0
                    && before.is_ascii_whitespace()
                    && after.is_ascii_whitespace()
                    && word.eq_ignore_ascii_case(b"and") =>
            {
                names.push(list[start.min(at)..at].trim());
                start = at + 4;
            }
            _ => {}
        }
    }
    names.extend((!list.is_empty()).then(|| list[start..].trim()));
    names
}

/// A word of a name, and what stood before it: a space, a hyphen, a tie or a comma.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Word<'t> {
    pub text: &'t str,
    pub separator: char,
}

/// A person's name, as First, von, Last and Jr.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name<'t> {
    words: Vec<Word<'t>>,
    /// The words of each part, in the order of `fvlj`.
    parts: [Range<usize>; 4],
    pub(super) rules: Rules,
    /// How many commas it was written with.
    pub(crate) commas: usize,
}

impl<'t> Name<'t> {
    /// The given names.
    pub fn first(&self) -> String {
        self.joined(0)
    }

    /// The particle, such as `van der`.
    pub fn von(&self) -> String {
        self.joined(1)
    }

    /// The family name.
    pub fn last(&self) -> String {
        self.joined(2)
    }

    /// The suffix, such as `Jr.` or `III`.
    pub fn jr(&self) -> String {
        self.joined(3)
    }

    pub(super) fn part(&self, index: usize) -> &[Word<'t>] {
        self.words
            .get(self.parts[index].clone())
            .unwrap_or_default()
    }

    fn joined(&self, index: usize) -> String {
        let mut text = String::new();
        for word in self.part(index) {
            text.extend((!text.is_empty()).then_some(if word.separator == ',' {
                ' '
            } else {
                word.separator
            }));
            text += word.text;
        }
        text
    }
}

/// The words of `text`, and before which of them each comma stands.
fn words(text: &str) -> (Vec<Word<'_>>, Vec<usize>) {
    let is_separator =
        |character: char| character.is_ascii_whitespace() || matches!(character, '-' | '~' | ',');
    let (mut words, mut commas, mut separator) = (Vec::new(), Vec::new(), None);
    let mut rest = text.trim_end_matches(is_separator);
    while let Some(first) = rest.chars().next() {
        let mut length = 0;
        while let Some(next) = rest[length..]
            .chars()
            .next()
            .filter(|&next| !is_separator(next))
        {
            length += if next == '{' {
                group_length(&rest[length..])
            } else {
                next.len_utf8()
            };
        }
        match first {
            _ if length > 0 => words.push(Word {
                text: &rest[..length],
                separator: separator.take().unwrap_or(' '),
            }),
            ',' => {
                commas.push(words.len());
                separator = Some(',');
            }
            _ => separator = separator.or(Some(if first.is_whitespace() { ' ' } else { first })),
        }
        rest = &rest[length.max(1)..];
    }
    (words, commas)
}

impl Rules {
    /// Reads `First von Last`, `von Last, First` or `von Last, Jr, First`.
    ///
    /// [`Rules::Improved`] also reads biblatex's `family=…, given=…, prefix=…, suffix=…`.
    pub fn name(self, text: &str) -> Name<'_> {
        if let Some(name) = self.named_parts(text) {
            return name;
        }
        let (words, commas) = words(text);
        let (count, is_von) = (words.len(), |index: &usize| {
            self.starts_in_lower_case(words[*index].text)
        });
        let last_end = commas.first().copied().unwrap_or(count);
        let before_last = last_end.saturating_sub(1);
        let von_end = (0..before_last).rev().find(is_von).map(|index| index + 1);
        let parts = match (&commas[..], (0..before_last).find(is_von).zip(von_end)) {
            ([], Some((start, end))) => [0..start, start..end, end..count, 0..0],
            ([], None) => {
                let start = (1..count)
                    .rev()
                    .find(|&index| words[index].separator != '-')
                    .unwrap_or(0);
                [0..start, 0..0, start..count, 0..0]
            }
            ([_, more @ ..], _) => {
                let (von_end, jr_end) = (
                    von_end.unwrap_or(0),
                    more.first().copied().unwrap_or(last_end),
                );
                [
                    jr_end..count,
                    0..von_end,
                    von_end..last_end,
                    last_end..jr_end,
                ]
            }
        };
        Name {
            words,
            parts,
            rules: self,
            commas: commas.len(),
        }
    }

    fn named_parts(self, text: &str) -> Option<Name<'_>> {
        let value = |key: &str| {
            let mut pairs = text.split(',').filter_map(|pair| pair.split_once('='));
            pairs
                .find(|(name, _)| name.trim() == key)
                .map(|(_, value)| value)
        };
        (self == Self::Improved && text.contains('=')).then(|| value("family"))??;
        let mut all = Vec::new();
        let parts = ["given", "prefix", "family", "suffix"].map(|key| {
            let start = all.len();
            all.extend(words(value(key).unwrap_or_default()).0);
            start..all.len()
        });
        Some(Name {
            words: all,
            parts,
            rules: self,
            commas: 0,
        })
    }

    /// Whether the first letter of `word` that has a case is small.
    fn starts_in_lower_case(self, mut word: &str) -> bool {
        let is_cased = |letter: &char| {
            (letter.is_ascii() || self == Self::Improved)
                && (letter.is_lowercase() || letter.is_uppercase())
        };
        while let Some(first) = word.chars().next() {
            let (unit, rest) = word.split_at(if first == '{' {
                group_length(word)
            } else {
                first.len_utf8()
            });
            if unit.starts_with("{\\") {
                let name = commands(unit).next().unwrap_or_default().0;
                let first_letter = || {
                    unit[2 + name.len()..]
                        .chars()
                        .find(is_cased)
                        .is_some_and(char::is_lowercase)
                };
                return letter_is_upper(name).map_or_else(first_letter, |is_upper| !is_upper);
            }
            if is_cased(&first) {
                return first.is_lowercase();
            }
            word = rest;
        }
        false
    }
}
