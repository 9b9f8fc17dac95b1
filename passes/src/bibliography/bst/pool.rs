//! The strings of a running style.
//!
//! All are stretches of one buffer, so that a string is as cheap to push or store as a number, and `substring$` copies
//! nothing. Literals and fields stay for good at its start. What a style makes comes after them, and from time to time
//! those that are still in use are moved together.

use std::ops::Range;

use super::bytes::push_bytes;

/// The most that the strings in use may take.
pub(super) const MAX_BYTES: usize = 256 << 20;
/// So much new text is let be, which keeps the buffer within the processor's cache.
const MIN_SLACK: usize = 256 << 10;

/// A string in the [`Pool`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Text {
    start: u32,
    length: u32,
}

impl Text {
    fn at(range: Range<usize>) -> Self {
        Self {
            start: range.start as u32,
            length: range.len() as u32,
        }
    }

    fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len()
    }

    pub fn len(self) -> usize {
        self.length as usize
    }

    /// The part of it at `range`, which must be within it.
    pub fn slice(self, range: Range<usize>) -> Self {
        Self::at(self.start as usize + range.start..self.start as usize + range.end)
    }
}

#[derive(Default)]
pub(super) struct Pool {
    bytes: Vec<u8>,
    /// What is before this never moves.
    fixed: usize,
    /// The size at which unused strings are next dropped.
    threshold: usize,
}

impl std::ops::Index<Text> for Pool {
    type Output = [u8];

    #[inline]
    fn index(&self, text: Text) -> &[u8] {
        &self.bytes[text.range()]
    }
}

impl Pool {
    pub fn reserve(&mut self, bytes: usize) {
        self.bytes.reserve(bytes);
    }

    /// Adds a string that stays to the end of the run.
    pub fn add_fixed(&mut self, text: &str) -> Text {
        let start = self.bytes.len();
        push_bytes(&mut self.bytes, text);
        self.fixed = self.bytes.len();
        Text::at(start..self.fixed)
    }

    pub fn add(&mut self, text: &[u8]) -> Text {
        self.bytes.extend_from_slice(text);
        Text::at(self.bytes.len() - text.len()..self.bytes.len())
    }

    /// Styles mostly compare single characters, for which a call of `memcmp` would be slow.
    #[inline]
    pub fn are_equal(&self, first: Text, second: Text) -> bool {
        first.len() == second.len() && self[first].iter().eq(&self[second])
    }

    pub fn join(&mut self, first: Text, second: Text) -> Text {
        if first.len() == 0 || second.len() == 0 {
            return if first.len() == 0 { second } else { first };
        }

        // A string is mostly built by adding to its end, and is then the last in the buffer.
        if first.range().end != self.bytes.len() {
            self.bytes.extend_from_within(first.range());
        }
        self.bytes.extend_from_within(second.range());
        Text::at(self.bytes.len() - first.len() - second.len()..self.bytes.len())
    }

    pub fn needs_sweeping(&self) -> bool {
        self.bytes.len() > self.threshold
    }

    /// Drops all strings but those `in_use`, and moves these. Tells whether they are within the limit.
    pub fn sweep<'t>(&mut self, in_use: impl Iterator<Item = &'t mut Text>) -> bool {
        let (mut kept, mut count) = (Vec::new(), 0);
        for text in in_use {
            count += 1;
            if text.range().end <= self.fixed {
                continue;
            }
            if self.fixed + kept.len() + text.len() > MAX_BYTES {
                return false;
            }

            let start = self.fixed + kept.len();
            kept.extend_from_slice(&self[*text]);
            *text = Text::at(start..start + text.len());
        }

        self.bytes.truncate(self.fixed);
        self.bytes.extend_from_slice(&kept);
        self.threshold = self.bytes.len() + MIN_SLACK + kept.len() + 8 * count;
        true
    }
}
