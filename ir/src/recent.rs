//! A small cache in front of the command tables.

use std::cell::Cell;

const SLOTS: usize = 512;

/// The results of recent look-ups by name. A text uses a few dozen names over and over, and
/// comparing one costs far less than hashing it for each of several tables.
pub struct Recent<T>([Cell<(u128, Option<T>)>; SLOTS]);

/// All of 2 to 15 `bytes`, read as two pieces that may overlap, and their number.
#[inline]
fn key(bytes: &[u8]) -> u128 {
    fn ends<const N: usize, T: Into<u64>>(
        bytes: &[u8],
        read: fn([u8; N]) -> T,
    ) -> Option<[u64; 2]> {
        Some([
            read(*bytes.first_chunk()?).into(),
            read(*bytes.last_chunk()?).into(),
        ])
    }
    // With eight or more, the lowest byte of the second piece is in the first too, and makes room for the length.
    let long = ends(bytes, u64::from_le_bytes).map(|[first, last]| [first, last >> 8]);
    let [first, last] = long
        .or_else(|| ends(bytes, u32::from_le_bytes))
        .or_else(|| ends(bytes, u16::from_le_bytes))
        .unwrap_or_default();
    u128::from(first) << 64 | u128::from(last << 8 | bytes.len() as u64)
}

impl<T: Copy> Recent<T> {
    /// An empty cache.
    #[allow(
        clippy::new_without_default,
        reason = "a thread-local needs a constant"
    )]
    pub const fn new() -> Self {
        Self([const { Cell::new((0, None)) }; SLOTS])
    }

    /// What `look_up` gives for `name`, which must always be the same.
    #[inline]
    pub fn get(&self, name: &str, look_up: impl FnOnce() -> Option<T>) -> Option<T> {
        if !(2..=15).contains(&name.len()) {
            return look_up();
        }
        let key = key(name.as_bytes());
        let mixed = (key as u64).rotate_left(29) ^ (key >> 64) as u64;
        let index = (mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 55) as usize;
        let slot = &self.0[index];
        if slot.get().0 == key {
            return slot.get().1;
        }

        // What a name displaces moves next door, or two frequent names would evict each other forever.
        let neighbour = &self.0[index ^ 1];
        if neighbour.get().0 == key {
            return neighbour.get().1;
        }
        let found = look_up();
        neighbour.set(slot.replace((key, found)));
        found
    }
}
