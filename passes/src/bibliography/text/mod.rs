//! BibTeX's functions on strings.
//!
//! They work on bytes, as BibTeX does, since a style may cut a character in two. [`Rules`] offers them on text.

mod case;
mod letters;
mod measure;
mod name;
mod pattern;
mod units;

pub use self::case::Case;
pub(crate) use self::letters::unicode;
pub(super) use self::letters::{collation_key, without_accents};
pub(super) use self::measure::{is_balanced, width};
pub use self::name::{Name, split_names};
pub(super) use self::name::{as_biber_splits, name_ranges};
pub use self::pattern::InvalidPattern;
use self::units::{Unit, commands, letter_is_upper, units};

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

/// The [`Rules`], and those for a `.bbl` file that must have BibTeX's very bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// [`Rules::Improved`]
    Improved,
    /// [`Rules::Pedantic`], under which an initial or a prefix still has whole characters.
    Pedantic,
    /// BibTeX's, which may cut a character in two.
    Bytes,
}

/// The text that `write` puts into an empty buffer.
fn written(capacity: usize, write: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut bytes = Vec::with_capacity(capacity);
    write(&mut bytes);
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

/// `add.period$`: `text` with a period, unless it is empty or ends with `.`, `?` or `!` before any closing braces.
pub fn add_period(text: &str) -> String {
    let period = if needs_period(text.as_bytes()) {
        "."
    } else {
        ""
    };
    format!("{text}{period}")
}

pub(super) fn needs_period(text: &[u8]) -> bool {
    let last = text.iter().rfind(|&&byte| byte != b'}');
    !text.is_empty() && !matches!(last, Some(b'.' | b'?' | b'!'))
}

impl Rules {
    fn mode(self) -> Mode {
        match self {
            Self::Improved => Mode::Improved,
            Self::Pedantic => Mode::Pedantic,
        }
    }

    /// `change.case$`: `text` in another case, but for what is in braces and is no special character.
    ///
    /// The improved rules also leave formulas and the names of commands alone.
    pub fn change_case(self, text: &str, case: Case) -> String {
        written(text.len(), |out| {
            self.mode().change_case(text.as_bytes(), case, out);
        })
    }

    /// `purify$`: the letters, digits and spaces of `text`. A hyphen or a tie becomes a space.
    pub fn purify(self, text: &str) -> String {
        written(text.len(), |out| self.mode().purify(text.as_bytes(), out))
    }

    /// `text.length$`: the number of characters, where a special character is one and a brace none.
    pub fn text_length(self, text: &str) -> usize {
        self.mode().text_length(text.as_bytes())
    }

    /// `text.prefix$`: the first `length` characters, with any open braces closed.
    ///
    /// Where BibTeX would cut a UTF-8 character in two, the whole character is taken.
    pub fn text_prefix(self, text: &str, length: usize) -> String {
        written(text.len().min(length), |out| {
            self.mode().text_prefix(text.as_bytes(), length, out);
        })
    }

    /// The name `text` in a `pattern` of mathc's own.
    pub(super) fn formatted(self, text: &str, pattern: &str) -> String {
        written(32, |out| _ = self.name(text).write(pattern.as_bytes(), out))
    }

    /// Reads `First von Last`, `von Last, First` or `von Last, Jr, First`.
    ///
    /// [`Rules::Improved`] also reads biblatex's `family=…, given=…, prefix=…, suffix=…`.
    pub fn name(self, text: &str) -> Name<'_> {
        let named = (self == Self::Improved).then(|| Name::with_named_parts(text));
        named
            .flatten()
            .unwrap_or_else(|| self.mode().name(text.as_bytes()))
    }
}

impl Mode {
    pub(super) fn purify(self, text: &[u8], out: &mut Vec<u8>) {
        for (unit, range) in units(text, self) {
            match unit {
                Unit::Byte(b' ' | b'\t' | b'\n' | b'-' | b'~', _) => out.push(b' '),
                Unit::Byte(byte, _) if is_alphanumeric(byte) => out.push(byte),
                Unit::Wide(character, _) if character.is_alphabetic() => out.extend(&text[range]),
                Unit::Special => self.purify_special(&text[range], out),
                _ => {}
            }
        }
    }

    fn purify_special(self, special: &[u8], out: &mut Vec<u8>) {
        for (name, rest) in commands(special) {
            match letter_is_upper(name) {
                Some(_) if name.eq_ignore_ascii_case(b"aa") => out.push(name[0]),
                Some(_) => out.extend(name),
                None => {}
            }
            for (unit, range) in units(rest, self) {
                match unit {
                    Unit::Byte(byte, _) if is_alphanumeric(byte) => out.push(byte),
                    Unit::Wide(letter, _) if letter.is_alphabetic() => out.extend(&rest[range]),
                    _ => {}
                }
            }
        }
    }
}

fn is_alphanumeric(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii()
}
