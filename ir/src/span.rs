//! Positions in source text.

use std::ops::Range;

/// A range of bytes, counted from the start of the formula or block that holds it.
///
/// Being relative keeps a block's tree unchanged when the text before the block is edited.
///
/// What a macro made has a span of another kind, which names the call and the token of its body.
/// The expansion pass keeps the trail that leads from there to the user's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// Marks `start` as the number of a call. Offsets stay below it.
    const EXPANDED: u32 = 1 << 31;

    /// The span of `start..end`. Offsets past 2 GB saturate.
    pub fn new(start: usize, end: usize) -> Self {
        let narrow = |offset: usize| offset.min(Self::EXPANDED as usize - 1) as u32;
        Self { start: narrow(start), end: narrow(end) }
    }

    /// The span of the token at `index` in the body of the macro call numbered `call`.
    pub fn expanded(call: usize, index: usize) -> Self {
        let span = Self::new(call, index);
        Self { start: span.start | Self::EXPANDED, ..span }
    }

    /// The call and the index that [`Span::expanded`] was given, unless this was typed.
    pub fn expansion(self) -> Option<(usize, usize)> {
        (!self.is_typed()).then_some(((self.start ^ Self::EXPANDED) as usize, self.end as usize))
    }

    /// Whether this is a range of the user's text.
    pub fn is_typed(self) -> bool {
        self.start < Self::EXPANDED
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

    /// The smallest span that covers both. If a macro made either, this one stands for both.
    pub fn to(self, other: Self) -> Self {
        if !(self.is_typed() && other.is_typed()) {
            return self;
        }
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Self {
        if self.is_typed() { Self { start: self.end, ..self } } else { self }
    }

    /// The span of `range`, which is counted from this span's start.
    pub fn part(self, range: Range<usize>) -> Self {
        let within = |offset: usize| (self.start() + offset).min(self.end());
        if self.is_typed() { Self::new(within(range.start), within(range.end)) } else { self }
    }

    /// This span as seen from `offset` bytes earlier.
    pub fn shifted(self, offset: usize) -> Self {
        if self.is_typed() { Self::new(self.start() + offset, self.end() + offset) } else { self }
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
