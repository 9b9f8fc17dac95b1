//! Characters that stand in output for texts that are not known yet. They are those of Unicode's last private plane.

const FIRST: u32 = 0x10_0000;

/// The first byte of each in UTF-8, and of no other character.
pub const FIRST_BYTE: u8 = 0xf4;

/// The hole with this number, if there are that many.
pub fn numbered(number: u32) -> Option<char> {
    char::from_u32(FIRST.checked_add(number)?)
}

/// The number of `character`, if it is a hole.
pub fn number(character: char) -> Option<usize> {
    u32::from(character)
        .checked_sub(FIRST)
        .map(|number| number as usize)
}
