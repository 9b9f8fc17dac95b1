//! Colours, and xcolor's ways of naming them.

use std::fmt;

/// An opaque sRGB colour. It displays as `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Color(pub [u8; 3]);

/// The colours that xcolor always defines, and its `dvipsnames`.
static NAMED: phf::Map<&str, u32> = phf::phf_map! {
    "red" => 0xff0000, "green" => 0x00ff00, "blue" => 0x0000ff, "cyan" => 0x00ffff,
    "magenta" => 0xff00ff, "yellow" => 0xffff00, "black" => 0x000000, "white" => 0xffffff,
    "gray" => 0x808080, "darkgray" => 0x404040, "lightgray" => 0xbfbfbf, "brown" => 0xbf8040,
    "lime" => 0xbfff00, "olive" => 0x808000, "orange" => 0xff8000, "pink" => 0xffbfbf,
    "purple" => 0xbf0040, "teal" => 0x008080, "violet" => 0x800080,

    "GreenYellow" => 0xd9ff4f, "Yellow" => 0xffff00, "Goldenrod" => 0xffe629,
    "Dandelion" => 0xffb529, "Apricot" => 0xffad7a, "Peach" => 0xff804d,
    "Melon" => 0xff8a80, "YellowOrange" => 0xff9400, "Orange" => 0xff6321,
    "BurntOrange" => 0xff7d00, "Bittersweet" => 0xc20300, "RedOrange" => 0xff3b21,
    "Mahogany" => 0xa60000, "Maroon" => 0xad0000, "BrickRed" => 0xb80000,
    "Red" => 0xff0000, "OrangeRed" => 0xff0080, "RubineRed" => 0xff00de,
    "WildStrawberry" => 0xff0a9c, "Salmon" => 0xff789e, "CarnationPink" => 0xff5eff,
    "Magenta" => 0xff00ff, "VioletRed" => 0xff30ff, "Rhodamine" => 0xff2eff,
    "Mulberry" => 0xa314fa, "RedViolet" => 0x9600a8, "Fuchsia" => 0x7303eb,
    "Lavender" => 0xff85ff, "Thistle" => 0xe069ff, "Orchid" => 0xad5cff,
    "DarkOrchid" => 0x9933cc, "Purple" => 0x8c24ff, "Plum" => 0x8000ff,
    "Violet" => 0x361fff, "RoyalPurple" => 0x4019ff, "BlueViolet" => 0x190df5,
    "Periwinkle" => 0x6e73ff, "CadetBlue" => 0x616ec4, "CornflowerBlue" => 0x59deff,
    "MidnightBlue" => 0x007091, "NavyBlue" => 0x0f75ff, "RoyalBlue" => 0x0080ff,
    "Blue" => 0x0000ff, "Cerulean" => 0x0fe3ff, "Cyan" => 0x00ffff,
    "ProcessBlue" => 0x0affff, "SkyBlue" => 0x61ffe0, "Turquoise" => 0x26ffcc,
    "TealBlue" => 0x1ffaa3, "Aquamarine" => 0x2effb2, "BlueGreen" => 0x26ffab,
    "Emerald" => 0x00ff80, "JungleGreen" => 0x03ff7a, "SeaGreen" => 0x4fff80,
    "Green" => 0x00ff00, "ForestGreen" => 0x00e000, "PineGreen" => 0x00bf29,
    "LimeGreen" => 0x80ff00, "YellowGreen" => 0x8fff42, "SpringGreen" => 0xbdff3d,
    "OliveGreen" => 0x009900, "RawSienna" => 0x8c0000, "Sepia" => 0x4d0000,
    "Brown" => 0x660000, "Tan" => 0xdb9470, "Gray" => 0x808080,
    "Black" => 0x000000, "White" => 0xffffff,
};

impl Color {
    /// Reads a name, `#rgb` or `#rrggbb`.
    pub fn named(name: &str) -> Option<Self> {
        match name.strip_prefix('#') {
            Some(digits) => Self::from_hex(digits),
            None => NAMED.get(name).copied().map(Self::from_bits),
        }
    }

    /// Reads a colour in one of xcolor's models, such as `1,.5,0` in `rgb`.
    pub fn in_model(model: &str, text: &str) -> Option<Self> {
        let numbers: Option<Vec<f64>> = text
            .split([',', ' '])
            .filter(|part| !part.is_empty())
            .map(|part| part.parse().ok())
            .collect();
        let fractions = match (model, numbers.as_deref()) {
            ("HTML", _) => return Self::from_hex(text),
            ("named", _) => return Self::named(text),
            ("gray", Some(&[level])) => [level; 3],
            ("rgb", Some(&[red, green, blue])) => [red, green, blue],
            ("RGB", Some(&[red, green, blue])) => [red, green, blue].map(|level| level / 255.0),
            ("cmy", Some(&[cyan, magenta, yellow])) => [cyan, magenta, yellow].map(|ink| 1.0 - ink),
            ("cmyk", Some(&[cyan, magenta, yellow, black])) => {
                [cyan, magenta, yellow].map(|ink| (1.0 - ink - black).max(0.0))
            }
            _ => return None,
        };
        fractions
            .iter()
            .all(|level| (0.0..=1.0).contains(level))
            .then(|| Self(fractions.map(|level| (level * 255.0).round() as u8)))
    }

    /// Reads an expression such as `red!30!blue` or `-red!50`, whose names `lookup` knows.
    pub fn mixed(expression: &str, lookup: impl Fn(&str) -> Option<Self>) -> Option<Self> {
        let mixture = expression.trim_start_matches('-');
        let mut parts = mixture.split('!').map(str::trim);
        let mut color = lookup(parts.next()?)?;
        while let Some(percent) = parts.next() {
            let share = percent
                .parse()
                .ok()
                .filter(|percent| (0.0..=100.0).contains(percent))
                .map(|percent: f64| percent / 100.0)?;
            let other = lookup(parts.next().unwrap_or("white"))?;
            color = Self([0, 1, 2].map(|i| {
                (f64::from(color.0[i]) * share + f64::from(other.0[i]) * (1.0 - share)).round()
                    as u8
            }));
        }
        let is_complement = (expression.len() - mixture.len()) % 2 == 1;
        Some(if is_complement {
            Self(color.0.map(|level| !level))
        } else {
            color
        })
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
        let bits = u32::from_str_radix(digits, 16)
            .ok()
            .filter(|_| !digits.starts_with('+'))?;
        match digits.len() {
            3 => Some(Self(
                [8, 4, 0].map(|shift| (bits >> shift & 0xf) as u8 * 0x11),
            )),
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
