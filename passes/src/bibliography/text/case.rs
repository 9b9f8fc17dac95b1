//! `change.case$`

use memchr::memmem;

use super::Mode;
use super::units::{UNTWINNED, Unit, commands, letter_is_upper, name_length, units};

/// What [`Rules::change_case`](super::Rules::change_case) changes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Case {
    /// `"u"`
    Upper,
    /// `"l"`
    Lower,
    /// `"t"`: lower case, but for the first character, and any that follows a colon and white space.
    Title,
}

impl Case {
    fn of_byte(self, byte: u8) -> u8 {
        match self {
            Self::Upper => byte.to_ascii_uppercase(),
            Self::Lower | Self::Title => byte.to_ascii_lowercase(),
        }
    }

    fn push_wide(self, character: char, out: &mut Vec<u8>) {
        let changed = match self {
            Self::Upper => character.to_uppercase().to_string(),
            Self::Lower | Self::Title => character.to_lowercase().to_string(),
        };
        out.extend(changed.as_bytes());
    }
}

/// How much of `rest` belongs to the formula or the command that `first` starts. A letter such as `\AE` has a case.
fn markup_length(first: u8, rest: &[u8]) -> usize {
    let name = &rest[..name_length(rest)];
    match first {
        b'$' => memchr::memchr(b'$', rest).map_or(0, |end| end + 1),
        _ if rest.starts_with(b"(") => memmem::find(rest, br"\)").map_or(1, |end| end + 2),
        _ if letter_is_upper(name).is_some() => 0,
        _ => name.len().max(1),
    }
}

impl Mode {
    pub(in crate::bibliography) fn change_case(self, text: &[u8], case: Case, out: &mut Vec<u8>) {
        let (mut after_colon, mut starts_sentence) = (false, true);
        let mut kept_until = 0;
        for (unit, range) in units(text, self) {
            let end = range.end;
            if let Unit::Byte(first @ (b'$' | b'\\'), false) = unit
                && self == Self::Improved
                && end > kept_until
            {
                kept_until = end + markup_length(first, &text[end..]);
            }

            let is_kept = (case == Case::Title && starts_sentence) || end <= kept_until;
            match unit {
                Unit::Byte(byte, false) if !is_kept => out.push(case.of_byte(byte)),
                Unit::Byte(byte, _) => out.push(byte),
                Unit::Wide(character, false) if !is_kept => case.push_wide(character, out),
                Unit::Special if !is_kept => self.push_special(&text[range], case, out),
                _ => out.extend(&text[range]),
            }

            let is_blank = matches!(unit, Unit::Byte(blank, false) if blank.is_ascii_whitespace());
            after_colon = matches!(unit, Unit::Byte(b':', false)) || (after_colon && is_blank);
            starts_sentence = after_colon && is_blank;
        }
    }

    fn push_special(self, special: &[u8], case: Case, out: &mut Vec<u8>) {
        out.push(b'{');
        let mut after_word = false;
        for (index, (name, mut rest)) in commands(special).enumerate() {
            let is_spelled_out = case == Case::Upper && UNTWINNED.contains(&name);
            match self {
                _ if !is_spelled_out => out.push(b'\\'),
                Self::Improved if index == 0 => out.extend(br"\relax "),
                Self::Improved if after_word => out.push(b' '),
                _ => {}
            }
            if is_spelled_out {
                rest = rest.trim_ascii_start();
            }

            match letter_is_upper(name) {
                Some(_) => out.extend(name.iter().map(|&letter| case.of_byte(letter))),
                None => out.extend(name),
            }
            for (unit, range) in units(rest, self) {
                match unit {
                    Unit::Wide(character, _) => case.push_wide(character, out),
                    _ => out.push(case.of_byte(rest[range.start])),
                }
            }
            after_word = !is_spelled_out && !name.is_empty() && rest.is_empty();
        }
    }
}
