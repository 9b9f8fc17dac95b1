//! Positions in source text.

use std::ops::Range;

/// A range of bytes, counted from the start of the formula or block that holds it.
///
/// Being relative keeps a block's tree unchanged when the text before the block is edited.
///
/// What a macro made has a span of another kind, which names the call and the token of its body.
/// The expansion pass keeps the trail that leads from there to the user's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span(
    /// The start in the low half, and the end in the high one. As one word it is copied much faster.
    u64,
);

impl Span {
    /// Marks the start as the number of a call. Offsets stay below it.
    const EXPANDED: u64 = 1 << 31;

    /// The span of `start..end`. Offsets past 2 GB saturate.
    #[inline]
    pub fn new(start: usize, end: usize) -> Self {
        let narrow = |offset: usize| offset.min(Self::EXPANDED as usize - 1) as u64;
        Self(narrow(start) | narrow(end) << 32)
    }

    /// The span of the token at `index` in the body of the macro call numbered `call`.
    #[inline]
    pub fn expanded(call: usize, index: usize) -> Self {
        Self(Self::new(call, index).0 | Self::EXPANDED)
    }

    /// The call and the index that [`Span::expanded`] was given, unless this was typed.
    #[inline]
    pub fn expansion(self) -> Option<(usize, usize)> {
        (!self.is_typed()).then_some((self.start() ^ Self::EXPANDED as usize, self.end()))
    }

    /// Whether this is a range of the user's text.
    #[inline]
    pub fn is_typed(self) -> bool {
        self.0 & Self::EXPANDED == 0
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(self) -> usize {
        self.0 as u32 as usize
    }

    /// The offset after the last byte.
    #[inline]
    pub fn end(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// The bytes, for slicing the source.
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// The smallest span that covers both. If a macro made either, this one stands for both.
    #[inline]
    pub fn to(self, other: Self) -> Self {
        if !(self.is_typed() && other.is_typed()) {
            return self;
        }
        Self(self.start().min(other.start()) as u64 | (self.end().max(other.end()) as u64) << 32)
    }

    /// The empty span just after this one.
    #[inline]
    pub fn after(self) -> Self {
        if self.is_typed() {
            Self::new(self.end(), self.end())
        } else {
            self
        }
    }

    /// The span of `range`, which is counted from this span's start.
    #[inline]
    pub fn part(self, range: Range<usize>) -> Self {
        let within = |offset: usize| (self.start() + offset).min(self.end());
        if self.is_typed() {
            Self::new(within(range.start), within(range.end))
        } else {
            self
        }
    }

    /// This span as seen from `offset` bytes earlier.
    #[inline]
    pub fn shifted(self, offset: usize) -> Self {
        if self.is_typed() {
            Self::new(self.start() + offset, self.end() + offset)
        } else {
            self
        }
    }
}

/// The text that a span is counted in.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Site {
    /// The formula or block at hand.
    #[default]
    Here,
    /// The file of this name.
    File(String),
    /// The definition of a macro. It is known by a digest and not by its place, so that moving it
    /// changes nothing that uses it.
    Definition(u64),
}
