//! Writes XML text and short numbers, quickly.

use crate::em::Em;

/// SVG's own unit is a thousandth of an em.
pub(crate) const UNITS_PER_EM: f64 = 1000.0;

#[derive(Default)]
pub(crate) struct Markup(String);

impl Markup {
    pub fn with_capacity(bytes: usize) -> Self {
        Self(String::with_capacity(bytes))
    }

    pub fn finish(self) -> String {
        self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Removes `suffix`, and tells whether it was there.
    pub fn remove_suffix(&mut self, suffix: &str) -> bool {
        self.0
            .strip_suffix(suffix)
            .map(str::len)
            .inspect(|&length| self.0.truncate(length))
            .is_some()
    }

    /// Appends markup as it is.
    #[inline]
    pub fn raw(&mut self, markup: &str) -> &mut Self {
        self.0.push_str(markup);
        self
    }

    /// Appends text so that it cannot become markup, in an element or an attribute.
    pub fn text(&mut self, text: &str) -> &mut Self {
        let is_plain = |byte: u8| byte >= b' ' && !matches!(byte, b'<' | b'>' | b'&' | b'"' | 0xef);
        if text.bytes().all(is_plain) {
            self.raw(text)
        } else {
            text.chars().fold(self, Self::character)
        }
    }

    /// Appends one character of text.
    #[inline]
    pub fn character(&mut self, character: char) -> &mut Self {
        match character {
            '?'..'\u{fffe}' => self.0.push(character),
            '<' => self.0.push_str("&lt;"),
            '>' => self.0.push_str("&gt;"),
            '&' => self.0.push_str("&amp;"),
            '"' => self.0.push_str("&quot;"),
            // XML has no way to write these.
            '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}' => {
                self.0.push('\u{fffd}')
            }
            _ => self.0.push(character),
        }
        self
    }

    pub fn integer(&mut self, integer: impl itoa::Integer) -> &mut Self {
        self.raw(itoa::Buffer::new().format(integer))
    }

    /// Appends a number to four decimal places.
    pub fn decimal(&mut self, number: f64) -> &mut Self {
        self.fixed(number, 10_000)
    }

    /// Appends a length in the SVG's unit, to one decimal place.
    pub fn length(&mut self, length: Em) -> &mut Self {
        self.fixed(length.0 * UNITS_PER_EM, 10)
    }

    /// Appends `number` rounded to a multiple of `1 / steps`, without trailing zeros.
    #[inline]
    pub fn fixed(&mut self, number: f64, steps: u64) -> &mut Self {
        let scaled = (number.abs() * steps as f64 + 0.5) as i64 as u64;
        if number < 0.0 && scaled > 0 {
            self.0.push('-');
        }
        self.integer(scaled / steps);
        let (mut rest, mut place) = (scaled % steps, steps);
        self.0.extend((rest > 0).then_some('.'));
        while rest > 0 {
            place /= 10;
            self.0.push(char::from(b'0' + (rest / place) as u8 % 10));
            rest %= place;
        }
        self
    }
}
