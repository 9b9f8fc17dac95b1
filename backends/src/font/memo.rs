//! A small cache that threads share without a lock.

use std::sync::atomic::{AtomicU64, Ordering};

const BITS: u32 = 11;
const FILLED: u64 = 1 << 17;
const FOUND: u64 = 1 << 16;

/// Recent results of one function. A slot holds its key and its value in one word, so no reader sees half of either.
pub(super) struct Memo(Box<[AtomicU64]>);

impl Default for Memo {
    fn default() -> Self {
        Self((0..1 << BITS).map(|_| AtomicU64::new(0)).collect())
    }
}

impl Memo {
    #[inline]
    pub fn get(&self, key: u32, find: impl FnOnce() -> Option<u16>) -> Option<u16> {
        let (slot, head) = (
            &self.0[(key.wrapping_mul(0x9e37_79b9) >> (u32::BITS - BITS)) as usize],
            u64::from(key) << 32 | FILLED,
        );
        let mut word = slot.load(Ordering::Relaxed);
        if word & !(FILLED - 1) != head {
            word = head | find().map_or(0, |value| FOUND | u64::from(value));
            slot.store(word, Ordering::Relaxed);
        }
        (word & FOUND != 0).then_some(word as u16)
    }
}
