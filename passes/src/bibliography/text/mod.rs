//! BibTeX's functions on strings.

mod case;
mod name;
mod pattern;

pub use self::case::Case;
pub use self::name::{Name, split_names};
pub use self::pattern::InvalidPattern;

/// Whose results the string functions give.
///
/// A *special character* is a group in outermost braces that starts with a backslash, such as
/// `{\"o}`. It counts as one letter, and its case can change. Other groups are left alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rules {
    /// BibTeX's, but a special character stays one, commands do not fuse, and text is Unicode.
    #[default]
    Improved,
    /// Exactly those of BibTeX 0.99d, to which each byte outside ASCII is a letter of no case.
    Pedantic,
}

/// The commands that are letters, in lower case. All but the last three have an upper-case twin.
const LETTERS: [&str; 8] = ["oe", "ae", "aa", "o", "l", "i", "j", "ss"];

/// Whether the command `name` is a letter, and if so, whether a capital.
fn letter_is_upper(name: &str) -> Option<bool> {
    let is_twin = || {
        name.bytes().all(|byte| byte.is_ascii_uppercase())
            && LETTERS[..5]
                .iter()
                .any(|letter| letter.eq_ignore_ascii_case(name))
    };
    if LETTERS.contains(&name) {
        Some(false)
    } else {
        is_twin().then_some(true)
    }
}

/// The length of the group that `text` starts with, or all of it if that is not closed.
fn group_length(text: &str) -> usize {
    let mut depth = 0_usize;
    let is_end = |byte| {
        depth = if byte == b'{' {
            depth + 1
        } else {
            depth.saturating_sub(usize::from(byte == b'}'))
        };
        depth == 0
    };
    text.bytes()
        .position(is_end)
        .map_or(text.len(), |end| end + 1)
}

#[derive(Clone, Copy)]
enum Unit<'t> {
    /// A character that is no brace, and whether it is within braces.
    Character(char, bool),
    Brace(char),
    Special(&'t str),
}

/// The units of `text`, each with the offset after it.
fn units(text: &str) -> impl Iterator<Item = (Unit<'_>, usize)> {
    let (mut offset, mut depth) = (0, 0_usize);
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let rest = &text[offset..];
            let first = rest.chars().next()?;
            let (unit, length) = match first {
                '{' if depth == 0 && rest[1..].starts_with('\\') => {
                    let length = group_length(rest);
                    (Unit::Special(&rest[..length]), length)
                }
                '{' | '}' => {
                    depth = if first == '{' {
                        depth + 1
                    } else {
                        depth.saturating_sub(1)
                    };
                    (Unit::Brace(first), 1)
                }
                _ => (Unit::Character(first, depth > 0), first.len_utf8()),
            };
            offset += length;
            Some((unit, offset))
        },
    )
}

/// Each command of a special character, as its name and the text that follows it.
fn commands(special: &str) -> impl Iterator<Item = (&str, &str)> {
    special
        .split('\\')
        .skip(1)
        .map(|part| part.split_at(part.bytes().take_while(u8::is_ascii_alphabetic).count()))
}

/// `add.period$`: `text` with a period, unless it is empty or ends with `.`, `?` or `!` before any closing braces.
pub fn add_period(text: &str) -> String {
    format!("{text}{}", if needs_period(text) { "." } else { "" })
}

pub(super) fn needs_period(text: &str) -> bool {
    !text.is_empty() && !text.trim_end_matches('}').ends_with(['.', '?', '!'])
}

impl Rules {
    fn is_letter(self, character: char) -> bool {
        character.is_alphabetic() || (self == Self::Pedantic && !character.is_ascii())
    }

    fn weight(self, unit: Unit<'_>) -> usize {
        match unit {
            Unit::Character(character, _) if self == Self::Pedantic => character.len_utf8(),
            Unit::Brace(_) => 0,
            _ => 1,
        }
    }

    /// `purify$`: the letters, digits and spaces of `text`. A hyphen or a tie becomes a space.
    pub fn purify(self, text: &str) -> String {
        let stays = |character: &char| character.is_ascii_digit() || self.is_letter(*character);
        let mut pure = String::with_capacity(text.len());
        for (unit, _) in units(text) {
            match unit {
                Unit::Character(letter @ 'a'..='z', _) => pure.push(letter),
                Unit::Character(' ' | '\t' | '\n' | '-' | '~', _) => pure.push(' '),
                Unit::Character(character, _) if stays(&character) => pure.push(character),
                Unit::Special(special) => {
                    for (name, rest) in commands(special) {
                        pure += letter_is_upper(name).map_or("", |_| {
                            if name.eq_ignore_ascii_case("aa") {
                                &name[..1]
                            } else {
                                name
                            }
                        });
                        pure.extend(rest.chars().filter(stays));
                    }
                }
                _ => {}
            }
        }
        pure
    }

    /// `text.length$`: the number of characters, where a special character is one and a brace none.
    pub fn text_length(self, text: &str) -> usize {
        units(text).map(|(unit, _)| self.weight(unit)).sum()
    }

    /// `text.prefix$`: the first `length` characters, with any open braces closed.
    ///
    /// Where BibTeX would cut a UTF-8 character in two, the whole character is taken.
    pub fn text_prefix(self, text: &str, length: usize) -> String {
        let (mut count, mut end, mut depth) = (0, 0, 0_usize);
        for (unit, after) in units(text) {
            if count >= length {
                break;
            }
            (count, end) = (count + self.weight(unit), after);
            if let Unit::Brace(brace) = unit {
                depth = if brace == '{' {
                    depth + 1
                } else {
                    depth.saturating_sub(1)
                };
            }
        }
        format!("{}{}", &text[..end], "}".repeat(depth))
    }
}

/// About how wide a label is in Computer Modern, in thousandths of an em, as BibTeX reckons it.
pub(super) fn width(label: &str) -> u32 {
    #[rustfmt::skip]
    const UPPER: [u32; 26] = [
        750, 708, 722, 764, 681, 653, 785, 750, 361, 514, 778, 625, 917, 750, 778, 681, 778, 736, 556, 722, 750, 750, 1028, 750, 750, 611,
    ];
    #[rustfmt::skip]
    const LOWER: [u32; 26] = [
        500, 556, 444, 556, 444, 306, 500, 556, 278, 306, 528, 278, 833, 556, 500, 556, 528, 392, 394, 389, 556, 528, 722, 528, 528, 444,
    ];
    let of = |character: char| match character {
        'A'..='Z' => UPPER[character as usize - 'A' as usize],
        'a'..='z' => LOWER[character as usize - 'a' as usize],
        '+' => 778,
        ' ' | '.' | ',' | '\'' => 278,
        _ => 500 * u32::from(character.is_ascii()),
    };
    let of_command = |(name, rest): (&str, &str)| {
        let shown = rest
            .chars()
            .skip(usize::from(name.is_empty()))
            .filter(|character| !"{} ".contains(*character));
        letter_is_upper(name)
            .map_or("", |_| name)
            .chars()
            .chain(shown)
            .map(of)
            .sum::<u32>()
    };
    let of_unit = |(unit, _)| match unit {
        Unit::Character(character, _) | Unit::Brace(character) => of(character),
        Unit::Special(special) => commands(special).map(of_command).sum(),
    };
    units(label).map(of_unit).fold(0, u32::saturating_add)
}
