//! pdfTeX's functions of strings, files and chance.

use mathc_ir::Token;

use super::{Engine, Outcome, Value};

pub(super) fn to_hex(text: &str) -> String {
    text.bytes().map(|byte| format!("{byte:02X}")).collect()
}

pub(super) fn from_hex(text: &str) -> String {
    let digits: Vec<u8> = text
        .chars()
        .filter_map(|digit| Some(digit.to_digit(16)? as u8))
        .collect();
    let bytes: Vec<u8> = digits
        .chunks(2)
        .map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0))
        .collect();
    String::from_utf8_lossy(&bytes).into_owned()
}

pub(super) fn escape_string(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'(' | b')' | b'\\' => format!("\\{}", char::from(byte)),
        b'!'..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    text.bytes().map(escape).collect()
}

pub(super) fn escape_name(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'!'..=b'~' if !b"#%()/<>[]{}".contains(&byte) => char::from(byte).to_string(),
        _ => format!("#{byte:02X}"),
    };
    text.bytes().map(escape).collect()
}

const RANDOM_SEED: &str = "pdfrandomseed";

impl<'a> Engine<'a> {
    /// Reads a group, and gives what it expands to as text.
    fn string_argument(&mut self, token: Token<'a>) -> Outcome<String> {
        let tokens = self.expanded_text(token)?;
        Ok(self.detokenized(&tokens))
    }

    pub(super) fn convert(&mut self, token: Token<'a>, convert: fn(&str) -> String) -> Outcome {
        let text = self.string_argument(token)?;
        self.insert_text(token, &convert(&text))
    }

    pub(super) fn compare_strings(&mut self, token: Token<'a>) -> Outcome {
        let (first, second) = (self.string_argument(token)?, self.string_argument(token)?);
        self.insert_text(token, &(first.cmp(&second) as i32).to_string())
    }

    /// Reads the name of a file, and gives its text if there is one.
    fn file_argument(&mut self, token: Token<'a>) -> Outcome<Option<&'a str>> {
        let name = self.string_argument(token)?;
        Ok(self.find_input(&name).ok().map(|file| file.text))
    }

    pub(super) fn md5_sum(&mut self, token: Token<'a>) -> Outcome {
        let text = match self.keyword("file")? {
            true => self.file_argument(token)?.map(str::to_owned),
            false => Some(self.string_argument(token)?),
        };
        match text {
            Some(text) => {
                self.charge(text.len())?;
                self.insert_text(token, &format!("{:X}", md5::compute(text)))
            }
            None => Ok(()),
        }
    }

    pub(super) fn file_size(&mut self, token: Token<'a>) -> Outcome {
        match self.file_argument(token)? {
            Some(text) => self.insert_text(token, &text.len().to_string()),
            None => Ok(()),
        }
    }

    /// Every file has the date of the build, so that the output does not depend on when it was saved.
    pub(super) fn file_date(&mut self, token: Token<'a>) -> Outcome {
        match self.file_argument(token)? {
            Some(_) => self.creation_date(token),
            None => Ok(()),
        }
    }

    pub(super) fn creation_date(&mut self, token: Token<'a>) -> Outcome {
        let now = self.host.now();
        let (hours, minutes) = (now.minutes / 60, now.minutes % 60);
        let text = format!(
            "D:{:04}{:02}{:02}{hours:02}{minutes:02}00Z",
            now.year, now.month, now.day
        );
        self.insert_text(token, &text)
    }

    pub(super) fn set_random_seed(&mut self, token: Token<'a>) -> Outcome {
        let seed = self.integer(token)?;
        self.scope.assign(RANDOM_SEED, Value::Integer(seed), true);
        Ok(())
    }

    /// A number from 0 up to a bound. The same document always gets the same ones.
    pub(super) fn uniform_deviate(&mut self, token: Token<'a>) -> Outcome {
        let bound = self.integer(token)?;
        let mut random =
            fastrand::Rng::with_seed(self.integer_variable(RANDOM_SEED)?.unsigned_abs().into());
        self.scope
            .assign(RANDOM_SEED, Value::Integer(random.i32(0..)), true);

        let size = random.i32(0..bound.saturating_abs().max(1));
        self.insert_text(token, &(size * bound.signum()).to_string())
    }
}
