//! Positions in source text.

use std::ops::Range;

/// A range of bytes, counted from the start of the formula or block that holds it.
///
/// Being relative keeps a block's tree unchanged when the text before the block is edited.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// The span of `start..end`. Offsets past 4 GB saturate.
    pub fn new(start: usize, end: usize) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { start: narrow(start), end: narrow(end) }
    }

    /// The offset of the first byte.
    pub fn start(self) -> usize {
        self.start as usize
    }

    /// The offset after the last byte.
    pub fn end(self) -> usize {
        self.end as usize
    }

    /// The bytes, for slicing the source.
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Self {
        Self { start: self.end, ..self }
    }

    /// The span of `range`, which is counted from this span's start.
    pub fn part(self, range: Range<usize>) -> Self {
        let within = |offset: usize| (self.start() + offset).min(self.end());
        Self::new(within(range.start), within(range.end))
    }

    /// This span as seen from `offset` bytes earlier.
    pub fn shifted(self, offset: usize) -> Self {
        Self::new(self.start() + offset, self.end() + offset)
    }
}
