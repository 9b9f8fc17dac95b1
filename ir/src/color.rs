//! Colours, and xcolor's ways of naming them.

use std::fmt;

/// An opaque sRGB colour. It displays as `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color(pub [u8; 3]);

/// The colours that xcolor always defines.
static NAMED: phf::Map<&str, u32> = phf::phf_map! {
    "red" => 0xff0000, "green" => 0x00ff00, "blue" => 0x0000ff, "cyan" => 0x00ffff,
    "magenta" => 0xff00ff, "yellow" => 0xffff00, "black" => 0x000000, "white" => 0xffffff,
    "gray" => 0x808080, "darkgray" => 0x404040, "lightgray" => 0xbfbfbf, "brown" => 0xbf8040,
    "lime" => 0xbfff00, "olive" => 0x808000, "orange" => 0xff8000, "pink" => 0xffbfbf,
    "purple" => 0xbf0040, "teal" => 0x008080, "violet" => 0x800080,
};

impl Color {
    /// Reads a name, `#rgb` or `#rrggbb`.
    pub fn named(name: &str) -> Option<Self> {
        match name.strip_prefix('#') {
            Some(digits) => Self::from_hex(digits),
            None => NAMED.get(name).copied().map(Self::from_bits),
        }
    }

    /// Every name that [`Color::named`] knows.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMED.keys().copied()
    }

    fn from_bits(bits: u32) -> Self {
        let [_, red, green, blue] = bits.to_be_bytes();
        Self([red, green, blue])
    }

    fn from_hex(digits: &str) -> Option<Self> {
        let bits = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
        match digits.len() {
            3 => Some(Self([8, 4, 0].map(|shift| (bits >> shift & 0xf) as u8 * 0x11))),
            6 => Some(Self::from_bits(bits)),
            _ => None,
        }
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}
