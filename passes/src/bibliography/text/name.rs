//! Lists of names, and the four parts of a name.

use std::ops::Range;

use super::units::{first_character, group_length, letter_is_upper, name_length};
use super::{Mode, written};
use crate::keys::value_of;

/// The names in a list, which are separated by `and` outside braces. Their number is `num.names$`.
pub fn split_names(list: &str) -> Vec<&str> {
    let ranges = name_ranges(list.as_bytes());
    ranges.map(|range| list[range].trim()).collect()
}

/// Where each name of `list` is, with any white space around it.
pub(in crate::bibliography) fn name_ranges(list: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let (mut start, mut at) = (0, 0);
    std::iter::from_fn(move || {
        if start >= list.len() {
            return None;
        }

        let first = start;
        while let Some(&byte) = list.get(at) {
            if let [_, word @ .., after] = list.get(at..at + 5).unwrap_or(&[])
                && byte.is_ascii_whitespace()
                && after.is_ascii_whitespace()
                && word.eq_ignore_ascii_case(b"and")
            {
                at += 4;
                start = at;
                return Some(first..at - 4);
            }
            at += if byte == b'{' {
                group_length(&list[at..])
            } else {
                1
            };
        }
        start = list.len();
        Some(first..start)
    })
}

/// A word of a name, and what stood before it: a space, a hyphen, a tie or a comma.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Word<'t> {
    pub text: &'t [u8],
    pub separator: u8,
}

/// A person's name, as First, von, Last and Jr.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name<'t> {
    words: Vec<Word<'t>>,
    /// The words of each part, in the order of `fvlj`.
    parts: [Range<usize>; 4],
    pub(super) mode: Mode,
    /// How many commas it was written with, not counting any at its end.
    pub(crate) commas: usize,
    pub(crate) ends_with_comma: bool,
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
        written(16, |out| {
            for word in self.part(index) {
                match word.separator {
                    _ if out.is_empty() => {}
                    b',' => out.push(b' '),
                    separator => out.push(separator),
                }
                out.extend(word.text);
            }
        })
    }

    /// Reads `family=Berg, given=Ida`, if `text` has that form.
    pub(super) fn with_named_parts(text: &'t str) -> Option<Self> {
        let value = |key: &str| value_of(text, key);
        if !text.contains('=') || value("family").is_none() {
            return None;
        }

        let mut all = Vec::new();
        let parts = ["given", "prefix", "family", "suffix"].map(|key| {
            let start = all.len();
            all.extend(words(value(key).unwrap_or_default().as_bytes()).0);
            start..all.len()
        });
        Some(Self {
            words: all,
            parts,
            mode: Mode::Improved,
            commas: 0,
            ends_with_comma: false,
        })
    }
}

/// `name` in the form `family={…}, given={…}`, if Biber finds other parts in it than BibTeX does.
///
/// To Biber a hyphen does not end a word, and the particle is only the first run of words in lower case. Before a comma,
/// that run must start the name. So `Ming-wei` is a given name, and `De la Cruz, Juan` has no particle.
pub(in crate::bibliography) fn as_biber_splits(name: &str) -> Option<String> {
    let usual = Mode::Improved.name(name.as_bytes());
    let (words, [given, _, family, _]) = (&usual.words, &usual.parts);
    if Name::with_named_parts(name).is_some() || family.is_empty() {
        return None;
    }

    // Where each of Biber's words starts, among those before any comma.
    let end = family.end;
    let starts: Vec<_> = (0..end)
        .filter(|&at| at == 0 || words[at].separator != b'-')
        .collect();
    let (&last, before_last) = starts.split_last()?;
    let is_small = |&at: &usize| Mode::Improved.starts_in_lower_case(words[at].text);

    let (particle, given) = match usual.commas {
        0 => {
            let start = before_last.iter().copied().find(is_small).unwrap_or(last);
            (start, 0..start)
        }
        _ => (0, given.clone()),
    };
    let mut from_particle = before_last.iter().copied().filter(|&at| at >= particle);
    let family = from_particle.find(|at| !is_small(at)).unwrap_or(last);

    let parts = [given, particle..family, family..end, usual.parts[3].clone()];
    let texts = |name: &Name<'_>| [0, 1, 2, 3].map(|part| name.joined(part));
    let own = texts(&Name {
        parts,
        ..usual.clone()
    });
    let [given, prefix, family, suffix] = &own;
    (own != texts(&usual)).then(|| {
        format!("family={{{family}}}, given={{{given}}}, prefix={{{prefix}}}, suffix={{{suffix}}}")
    })
}

/// How far into `text` the first byte outside braces is for which `is_end` holds.
fn length_until(text: &[u8], is_end: impl Fn(u8) -> bool) -> usize {
    let mut length = 0;
    while let Some(&byte) = text.get(length) {
        match byte {
            b'{' => length += group_length(&text[length..]),
            _ if is_end(byte) => break,
            _ => length += 1,
        }
    }
    length
}

fn is_separator(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b'-' | b'~' | b',')
}

/// The words of `text`, and before which of them each comma stands.
fn words(mut text: &[u8]) -> (Vec<Word<'_>>, Vec<usize>) {
    let (mut words, mut commas, mut separator) = (Vec::new(), Vec::new(), None);
    while let Some(&first) = text.first() {
        let length = length_until(text, is_separator);
        match first {
            _ if length > 0 => words.push(Word {
                text: &text[..length],
                separator: separator.take().unwrap_or(b' '),
            }),
            b',' => {
                commas.push(words.len());
                separator = Some(b',');
            }
            b'-' | b'~' => separator = separator.or(Some(first)),
            _ => separator = separator.or(Some(b' ')),
        }
        text = &text[length.max(1)..];
    }
    (words, commas)
}

impl Mode {
    pub(in crate::bibliography) fn name(self, text: &[u8]) -> Name<'_> {
        let last = text.iter().rposition(|&byte| !is_separator(byte));
        let (text, tail) = text.split_at(last.map_or(0, |last| last + 1));
        let (words, commas) = words(text);

        // The von part reaches from the first word in lower case to the last, but never takes the family name's last word.
        let count = words.len();
        let is_von = |index: &usize| self.starts_in_lower_case(words[*index].text);
        let last_end = commas.first().copied().unwrap_or(count);
        let before_last = 0..last_end.saturating_sub(1);
        let von_end = before_last.clone().rfind(is_von).map(|index| index + 1);

        let parts = match (&commas[..], von_end) {
            ([], Some(end)) => {
                let start = (0..end).find(is_von).unwrap_or(0);
                [0..start, start..end, end..count, 0..0]
            }
            ([], None) => {
                let start = (1..count).rfind(|&index| words[index].separator != b'-');
                let start = start.unwrap_or(0);
                [0..start, 0..0, start..count, 0..0]
            }
            ([_, more @ ..], _) => {
                let von_end = von_end.unwrap_or(0);
                let jr_end = more.first().copied().unwrap_or(last_end);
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
            mode: self,
            commas: commas.len(),
            ends_with_comma: tail.contains(&b','),
        }
    }

    /// Whether the first letter of `word` that has a case is small.
    fn starts_in_lower_case(self, mut word: &[u8]) -> bool {
        while let Some(&first) = word.first() {
            if let Some(is_lower) = self.is_lower_case(word) {
                return is_lower;
            }

            let length = if first == b'{' { group_length(word) } else { 1 };
            if let Some(special) = word[..length].strip_prefix(br"{\") {
                let (name, rest) = special.split_at(name_length(special));
                let first_letter =
                    || (0..rest.len()).find_map(|at| self.is_lower_case(&rest[at..]));
                let is_lower = letter_is_upper(name).map(|is_upper| !is_upper);
                return is_lower.or_else(first_letter) == Some(true);
            }
            word = &word[length..];
        }
        false
    }

    /// Whether the character that `text` starts with is small, if it has a case.
    fn is_lower_case(self, text: &[u8]) -> Option<bool> {
        let first = match text[0] {
            byte if byte.is_ascii() => char::from(byte),
            _ if self == Self::Improved => first_character(text)?,
            _ => return None,
        };
        (first.is_lowercase() || first.is_uppercase()).then_some(first.is_lowercase())
    }
}
