//! A string as BibTeX sees it: characters, braces and special characters.

use std::ops::Range;

use super::Mode;

/// The commands that are letters, and have an upper-case twin.
const TWINNED: [&[u8]; 5] = [b"oe", b"ae", b"aa", b"o", b"l"];
/// Those whose upper case is spelled out.
pub(super) const UNTWINNED: [&[u8]; 3] = [b"i", b"j", b"ss"];

/// Whether the command `name` is a letter, and if so, whether a capital.
pub(super) fn letter_is_upper(name: &[u8]) -> Option<bool> {
    if TWINNED.contains(&name) || UNTWINNED.contains(&name) {
        return Some(false);
    }

    let is_twin = name.iter().all(u8::is_ascii_uppercase)
        && TWINNED.iter().any(|small| small.eq_ignore_ascii_case(name));
    is_twin.then_some(true)
}

/// To BibTeX, all that is outside ASCII is a letter.
pub(super) fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || !byte.is_ascii()
}

/// The length of the group that `text` starts with, or all of it if that is not closed.
pub(super) fn group_length(text: &[u8]) -> usize {
    let mut depth = 0_usize;
    let is_end = |&byte: &u8| {
        match byte {
            b'{' => depth += 1,
            b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
    };
    text.iter()
        .position(is_end)
        .map_or(text.len(), |end| end + 1)
}

/// The character that `text` starts with, if that is UTF-8.
pub(super) fn first_character(text: &[u8]) -> Option<char> {
    let chunk = text[..text.len().min(4)].utf8_chunks().next()?;
    chunk.valid().chars().next()
}

impl Mode {
    /// `end`, moved past the rest of any character of `text` that it cuts in two.
    pub(super) fn whole_end(self, text: &[u8], end: usize) -> usize {
        let continues = |byte: &&u8| self != Self::Bytes && **byte & 0xC0 == 0x80;
        end + text[end..].iter().take_while(continues).count()
    }
}

#[derive(Clone, Copy)]
pub(super) enum Unit {
    /// A byte that is no brace, and whether it is within braces.
    Byte(u8, bool),
    /// Likewise a character outside ASCII, under the improved rules.
    Wide(char, bool),
    Brace,
    Special,
}

/// The units of `text`, each with its place.
pub(super) fn units(text: &[u8], mode: Mode) -> impl Iterator<Item = (Unit, Range<usize>)> {
    let (mut offset, mut depth) = (0, 0_usize);
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let rest = &text[offset..];
            let (unit, length) = match *rest.first()? {
                b'{' if depth == 0 && rest.get(1) == Some(&b'\\') => {
                    (Unit::Special, group_length(rest))
                }
                b'{' => {
                    depth += 1;
                    (Unit::Brace, 1)
                }
                b'}' => {
                    depth = depth.saturating_sub(1);
                    (Unit::Brace, 1)
                }
                0x80..
                    if mode == Mode::Improved
                        && let Some(wide) = first_character(rest) =>
                {
                    (Unit::Wide(wide, depth > 0), wide.len_utf8())
                }
                byte => (Unit::Byte(byte, depth > 0), 1),
            };
            offset += length;
            Some((unit, offset - length..offset))
        },
    )
}

/// Each command of a special character, as its name and the text that follows it.
pub(super) fn commands(special: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let parts = special.split(|&byte| byte == b'\\').skip(1);
    parts.map(|part| part.split_at(name_length(part)))
}

/// How many letters `text` starts with.
pub(super) fn name_length(text: &[u8]) -> usize {
    let letters = text.iter().take_while(|byte| byte.is_ascii_alphabetic());
    letters.count()
}
