//! A small cache in front of the command tables.

use std::cell::Cell;

const SLOTS: usize = 512;

/// The results of recent look-ups by name. A text uses a few dozen names over and over, and
/// comparing one costs far less than hashing it for each of several tables.
pub struct Recent<T>([Cell<(u128, Option<T>)>; SLOTS]);

impl<T: Copy> Recent<T> {
    /// An empty cache.
    #[allow(clippy::new_without_default, reason = "a thread-local needs a constant")]
    pub const fn new() -> Self {
        Self([const { Cell::new((0, None)) }; SLOTS])
    }

    /// What `look_up` gives for `name`, which must always be the same.
    #[inline]
    pub fn get(&self, name: &str, look_up: impl FnOnce() -> Option<T>) -> Option<T> {
        if name.len() > 15 {
            return look_up();
        }
        let key = name.bytes().fold(1_u128, |key, byte| key << 8 | u128::from(byte));
        let slot =
            &self.0[((key as u64 ^ (key >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 55) as usize];
        if slot.get().0 != key {
            slot.set((key, look_up()));
        }
        slot.get().1
    }
}
