//! The letters of a field as Unicode, for sorting and for labels.

use mathc_ir::command::{Command, Meaning};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// `tex` with its accents and letters as characters, and without its braces and other commands.
pub(crate) fn unicode(tex: &str) -> String {
    if !tex.contains(['\\', '{', '}', '$', '~']) {
        return tex.to_owned();
    }

    // An accent waits for the letter that follows it.
    let (mut text, mut accents) = (String::with_capacity(tex.len()), Vec::new());
    let mut rest = tex;
    while let Some(first) = rest.chars().next() {
        let (word, after) = rest.split_at(token_length(rest));
        rest = after;
        let letter = match first {
            '{' | '}' | '$' => continue,
            ' ' if !accents.is_empty() => continue,
            '~' => ' ',
            '\\' => {
                if word.ends_with(|last: char| last.is_ascii_alphabetic()) {
                    rest = rest.trim_start();
                }
                let command = Command::in_text(word).or_else(|| Command::in_math(word));
                match command.map(|command| command.meaning) {
                    Some(Meaning::TextAccent(mark)) => {
                        accents.push(mark);
                        continue;
                    }
                    Some(Meaning::Symbol(symbol)) => symbol.character,
                    Some(Meaning::WordSpace) => ' ',
                    _ if matches!(word, r"\{" | r"\}") => char::from(word.as_bytes()[1]),
                    _ => continue,
                }
            }
            other => other,
        };

        let loses_dot = letter == 'ı' && !accents.is_empty();
        text.push(if loses_dot { 'i' } else { letter });
        text.extend(accents.drain(..).rev());
    }
    text.nfc().collect()
}

/// The length of the command or the character that `text` starts with.
fn token_length(text: &str) -> usize {
    match text.strip_prefix('\\') {
        Some(name) => {
            1 + super::units::name_length(name.as_bytes()).max(name.ceil_char_boundary(1))
        }
        None => text.ceil_char_boundary(1),
    }
}

/// `text` in lower case, with each letter as the plain one under which a dictionary files it.
pub(in crate::bibliography) fn without_accents(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }

    let mut plain = String::with_capacity(text.len());
    let letters = text.nfkd().filter(|&next| !is_combining_mark(next));
    for letter in letters.flat_map(char::to_lowercase) {
        match letter {
            'ß' => plain += "ss",
            'æ' => plain += "ae",
            'œ' => plain += "oe",
            'þ' => plain += "th",
            'ø' => plain.push('o'),
            'ł' => plain.push('l'),
            'đ' | 'ð' => plain.push('d'),
            'ı' => plain.push('i'),
            other => plain.push(other),
        }
    }
    plain
}

/// The signs in the order in which the Unicode Collation Algorithm has them, all before digits and letters.
const SIGNS: &str = " _-‐–—,;:!?.'‘’\"“”()[]{}@*/\\&#%`^+<=>|~$";

/// What sorts `text` much as the Unicode Collation Algorithm does: by letters, then by accents, then with capitals first.
pub(in crate::bibliography) fn collation_key(text: &str) -> Vec<u32> {
    let weight = |character: char| match SIGNS.chars().position(|sign| sign == character) {
        Some(rank) => 1 + rank as u32,
        None => u32::from(character) + SIGNS.len() as u32,
    };
    let mut key: Vec<_> = without_accents(text).chars().map(weight).collect();

    // A zero ends each level, so that a shorter text comes first.
    key.push(0);
    let accent = |next: char| if next.is_ascii() { 1 } else { u32::from(next) };
    key.extend(text.to_lowercase().nfd().map(accent));
    key.push(0);
    key.extend(text.chars().map(|next| 1 + u32::from(next.is_lowercase())));
    key
}
