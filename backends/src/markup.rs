//! Writes XML text and short numbers, quickly.

use mathc_ir::document::{Anchor, Deferred, Placeholder, SharedTarget, Target};

use crate::em::Em;

/// SVG's own unit is a thousandth of an em.
pub(crate) const UNITS_PER_EM: f64 = 1000.0;

/// What the markup of one block cannot hold yet.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Gap {
    /// A text or an address, in a draft.
    Placeholder(Placeholder),
    /// The address of a place.
    Target(SharedTarget),
    /// The address of a file.
    File(Box<str>),
}

#[derive(Default)]
pub(crate) struct Markup {
    text: String,
    /// Each with its offset in the text. Only the blocks of a document have any.
    gaps: Vec<(usize, Gap)>,
}

impl Markup {
    pub fn with_capacity(bytes: usize) -> Self {
        Self {
            text: String::with_capacity(bytes),
            gaps: Vec::new(),
        }
    }

    /// The text of markup that has no gaps.
    pub fn finish(self) -> String {
        debug_assert!(self.gaps.is_empty());
        self.text
    }

    pub fn into_parts(self) -> (String, Vec<(usize, Gap)>) {
        (self.text, self.gaps)
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty() && self.gaps.is_empty()
    }

    /// Leaves a gap, to be filled when the page is written.
    pub fn gap(&mut self, gap: Gap) -> &mut Self {
        self.gaps.push((self.text.len(), gap));
        self
    }

    /// Appends the name of an anchor.
    pub fn anchor(&mut self, anchor: Anchor<'_>) -> &mut Self {
        match anchor {
            Deferred::Known(name) => self.text(name),
            Deferred::Pending(placeholder) => self.gap(Gap::Placeholder(placeholder)),
        }
    }

    /// Leaves a gap for the address of `target`.
    pub fn target(&mut self, target: Deferred<Target<&str>>) -> &mut Self {
        self.gap(match target {
            Deferred::Known(target) => Gap::Target(target.to_shared()),
            Deferred::Pending(placeholder) => Gap::Placeholder(placeholder),
        })
    }

    /// Appends `other`, with its gaps.
    pub fn append(&mut self, other: &Self) -> &mut Self {
        let start = self.text.len();
        let gaps = other.gaps.iter();
        self.gaps
            .extend(gaps.map(|(offset, gap)| (start + offset, gap.clone())));
        self.raw(&other.text)
    }

    /// Removes `suffix`, and tells whether it was there.
    pub fn remove_suffix(&mut self, suffix: &str) -> bool {
        self.text
            .strip_suffix(suffix)
            .map(str::len)
            .inspect(|&length| self.text.truncate(length))
            .is_some()
    }

    /// Appends markup as it is.
    #[inline]
    pub fn raw(&mut self, markup: &str) -> &mut Self {
        self.text.push_str(markup);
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
            '?'..'\u{fffe}' => self.text.push(character),
            '<' => self.text.push_str("&lt;"),
            '>' => self.text.push_str("&gt;"),
            '&' => self.text.push_str("&amp;"),
            '"' => self.text.push_str("&quot;"),
            // XML has no way to write these.
            '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}' => {
                self.text.push('\u{fffd}')
            }
            _ => self.text.push(character),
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
            self.text.push('-');
        }
        self.integer(scaled / steps);
        let (mut rest, mut place) = (scaled % steps, steps);
        self.text.extend((rest > 0).then_some('.'));
        while rest > 0 {
            place /= 10;
            self.text.push(char::from(b'0' + (rest / place) as u8 % 10));
            rest %= place;
        }
        self
    }
}
