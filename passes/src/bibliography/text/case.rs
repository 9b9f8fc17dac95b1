//! `change.case$`

use super::{LETTERS, Rules, Unit, commands, letter_is_upper, units};

/// What [`Rules::change_case`] changes to.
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

/// How much of `rest` belongs to the formula or the command that `first` starts. A letter such as `\AE` has a case.
fn markup_length(first: char, rest: &str) -> usize {
    let name = &rest[..rest.bytes().take_while(u8::is_ascii_alphabetic).count()];
    match first {
        '$' => rest.find('$').map_or(0, |end| end + 1),
        _ if rest.starts_with('(') => rest.find(r"\)").map_or(1, |end| end + 2),
        _ if letter_is_upper(name).is_some() => 0,
        _ => name.len().max(1),
    }
}

impl Rules {
    /// `change.case$`: `text` in another case, but for what is in braces and is no special character.
    ///
    /// The improved rules also leave formulas and the names of commands alone.
    pub fn change_case(self, text: &str, case: Case) -> String {
        let mut changed = String::with_capacity(text.len());
        let (mut after_colon, mut starts_sentence) = (false, true);
        let mut kept_until = 0;
        for (unit, end) in units(text) {
            if let Unit::Character(first @ ('$' | '\\'), false) = unit
                && self == Self::Improved
                && end > kept_until
            {
                kept_until = end + markup_length(first, &text[end..]);
            }
            let is_kept = (case == Case::Title && starts_sentence) || end <= kept_until;
            match unit {
                Unit::Character(character, false) if !is_kept => {
                    self.push_in_case(&mut changed, character, case)
                }
                Unit::Character(character, _) | Unit::Brace(character) => changed.push(character),
                Unit::Special(special) if is_kept => changed += special,
                Unit::Special(special) => self.push_special(&mut changed, special, case),
            }
            let is_blank =
                matches!(unit, Unit::Character(blank, false) if blank.is_ascii_whitespace());
            after_colon = matches!(unit, Unit::Character(':', false)) || (after_colon && is_blank);
            starts_sentence = after_colon && is_blank;
        }
        changed
    }

    fn push_in_case(self, text: &mut String, character: char, case: Case) {
        match (case, self == Self::Pedantic || character.is_ascii()) {
            (Case::Upper, true) => text.push(character.to_ascii_uppercase()),
            (Case::Upper, false) => text.extend(character.to_uppercase()),
            (_, true) => text.push(character.to_ascii_lowercase()),
            (_, false) => text.extend(character.to_lowercase()),
        }
    }

    fn push_special(self, text: &mut String, special: &str, case: Case) {
        text.push('{');
        let mut after_word = false;
        for (index, (name, mut rest)) in commands(special).enumerate() {
            let is_spelled_out = case == Case::Upper && LETTERS[5..].contains(&name);
            match self {
                _ if !is_spelled_out => text.push('\\'),
                Self::Improved if index == 0 => *text += r"\relax ",
                Self::Improved if after_word => text.push(' '),
                _ => {}
            }
            if is_spelled_out {
                rest = rest.trim_start();
            }
            match letter_is_upper(name) {
                Some(_) => name
                    .chars()
                    .for_each(|letter| self.push_in_case(text, letter, case)),
                None => *text += name,
            }
            rest.chars()
                .for_each(|character| self.push_in_case(text, character, case));
            after_word = !is_spelled_out && !name.is_empty() && rest.is_empty();
        }
    }
}
