//! The limits that turn an endless macro into an error.

use super::{Engine, Outcome, Stop};

/// How many tokens macros may make: this many without reading on, and in all `WORK_PER_BYTE` more for each byte of input.
const WORK: usize = 10_000_000;
const WORK_PER_BYTE: usize = 200;
/// Likewise for the tokens that are left in the end, or are waiting to be read.
const SIZE: usize = 1_000_000;
const SIZE_PER_BYTE: usize = 50;
/// A call costs more than a token, in time and in its trail.
const WORK_PER_CALL: usize = 4;
/// A fault takes the time of many steps, and a loop may have one in each round.
const WORK_PER_FAULT: usize = 50;
/// How deep commands such as `\csname` and `\expandafter` may call on each other.
const MAX_NESTING: usize = 256;

/// How much has been used of the limits.
#[derive(Default)]
pub(super) struct Budget {
    bytes_read: usize,
    work: usize,
    /// How far the input had been read at the last charge.
    position: usize,
    /// The work that was done before the input got there.
    work_before: usize,
    /// How many tokens the client holds.
    held: usize,
    nesting: usize,
}

impl Budget {
    pub fn for_text(text: &str) -> Self {
        Self {
            bytes_read: text.len(),
            ..Self::default()
        }
    }
}

impl Engine<'_> {
    /// Counts a step that makes this many `tokens`.
    #[inline]
    pub fn charge(&mut self, tokens: usize) -> Outcome {
        let budget = &mut self.budget;
        if budget.position != self.input.position() {
            (budget.position, budget.work_before) = (self.input.position(), budget.work);
        }
        budget.work += tokens + WORK_PER_CALL;

        if budget.work > WORK + budget.work_before.min(WORK_PER_BYTE * budget.bytes_read) {
            return Err(Stop::Runaway);
        }
        self.check_size(self.input.pending_count())
    }

    pub fn charge_fault(&mut self) -> Outcome {
        self.charge(WORK_PER_FAULT)
    }

    /// Stops if a list of this many `tokens` is too long.
    #[inline]
    pub fn check_size(&self, tokens: usize) -> Outcome {
        if tokens.saturating_add(self.budget.held) > SIZE + SIZE_PER_BYTE * self.budget.bytes_read {
            return Err(Stop::Runaway);
        }
        Ok(())
    }

    /// Notes that the client's output is this long, which counts against the limit on size.
    #[inline]
    pub fn set_output_length(&mut self, tokens: usize) {
        self.budget.held = tokens;
    }

    /// Raises the limits for a file that is read.
    pub(super) fn allow_for(&mut self, bytes: usize) {
        self.budget.bytes_read += bytes;
    }

    /// How many tokens macros have made.
    pub fn work(&self) -> usize {
        self.budget.work
    }

    /// Gives what follows an endless macro an allowance of its own, and tells how much that macro used.
    pub fn reset_work(&mut self) -> usize {
        self.budget.work_before = 0;
        std::mem::take(&mut self.budget.work)
    }

    /// Notes the start of something that may come back to itself. [`Engine::leave`] notes its end.
    #[inline]
    pub fn enter(&mut self) -> Outcome {
        if self.budget.nesting == MAX_NESTING {
            return Err(Stop::Runaway);
        }
        self.budget.nesting += 1;
        Ok(())
    }

    #[inline]
    pub fn leave(&mut self) {
        self.budget.nesting -= 1;
    }

    /// Runs `act`, which may come back here, within the limit on nesting.
    #[inline]
    pub fn nested<T>(&mut self, act: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.enter()?;
        let result = act(self);
        self.leave();
        result
    }
}
