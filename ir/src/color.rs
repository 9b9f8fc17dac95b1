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

/// The brightest of the four shades of each of xcolor's `x11names`, such as `Azure1` to `Azure4`.
static X11: phf::Map<&str, u32> = phf::phf_map! {
    "AntiqueWhite" => 0xffefdb, "Aquamarine" => 0x7fffd4, "Azure" => 0xf0ffff, "Bisque" => 0xffe4c4,
    "Blue" => 0x0000ff, "Brown" => 0xff4040, "Burlywood" => 0xffd39b, "CadetBlue" => 0x98f5ff,
    "Chartreuse" => 0x7fff00, "Chocolate" => 0xff7f24, "Coral" => 0xff7256, "Cornsilk" => 0xfff8dc,
    "Cyan" => 0x00ffff, "DarkGoldenrod" => 0xffb90f, "DarkOliveGreen" => 0xcaff70, "DarkOrange" => 0xff7f00,
    "DarkOrchid" => 0xbf3eff, "DarkSeaGreen" => 0xc1ffc1, "DarkSlateGray" => 0x97ffff, "DeepPink" => 0xff1493,
    "DeepSkyBlue" => 0x00bfff, "DodgerBlue" => 0x1e90ff, "Firebrick" => 0xff3030, "Gold" => 0xffd700,
    "Goldenrod" => 0xffc125, "Green" => 0x00ff00, "Honeydew" => 0xf0fff0, "HotPink" => 0xff6eb4,
    "IndianRed" => 0xff6a6a, "Ivory" => 0xfffff0, "Khaki" => 0xfff68f, "LavenderBlush" => 0xfff0f5,
    "LemonChiffon" => 0xfffacd, "LightBlue" => 0xbfefff, "LightCyan" => 0xe0ffff, "LightGoldenrod" => 0xffec8b,
    "LightPink" => 0xffaeb9, "LightSalmon" => 0xffa07a, "LightSkyBlue" => 0xb0e2ff, "LightSteelBlue" => 0xcae1ff,
    "LightYellow" => 0xffffe0, "Magenta" => 0xff00ff, "Maroon" => 0xff34b3, "MediumOrchid" => 0xe066ff,
    "MediumPurple" => 0xab82ff, "MistyRose" => 0xffe4e1, "NavajoWhite" => 0xffdead, "OliveDrab" => 0xc0ff3e,
    "Orange" => 0xffa500, "OrangeRed" => 0xff4500, "Orchid" => 0xff83fa, "PaleGreen" => 0x9aff9a,
    "PaleTurquoise" => 0xbbffff, "PaleVioletRed" => 0xff82ab, "PeachPuff" => 0xffdab9, "Pink" => 0xffb5c5,
    "Plum" => 0xffbbff, "Purple" => 0x9b30ff, "Red" => 0xff0000, "RosyBrown" => 0xffc1c1,
    "RoyalBlue" => 0x4876ff, "Salmon" => 0xff8c69, "SeaGreen" => 0x54ff9f, "Seashell" => 0xfff5ee,
    "Sienna" => 0xff8247, "SkyBlue" => 0x87ceff, "SlateBlue" => 0x836fff, "SlateGray" => 0xc6e2ff,
    "Snow" => 0xfffafa, "SpringGreen" => 0x00ff7f, "SteelBlue" => 0x63b8ff, "Tan" => 0xffa54f,
    "Thistle" => 0xffe1ff, "Tomato" => 0xff6347, "Turquoise" => 0x00f5ff, "VioletRed" => 0xff3e96,
    "Wheat" => 0xffe7ba, "Yellow" => 0xffff00,
};

/// The colours of `svgnames` and `x11names` that have no shades, and that CSS lacks.
static OTHERS: phf::Map<&str, u32> = phf::phf_map! {
    "LightGoldenrod" => 0xeedd82, "LightSlateBlue" => 0x8470ff, "Gray0" => 0xbebebe, "Grey0" => 0xbebebe,
    "Green0" => 0x00ff00, "Maroon0" => 0xb03060, "Purple0" => 0xa020f0,
};

impl Color {
    /// Black.
    pub const BLACK: Self = Self([0; 3]);
    /// White.
    pub const WHITE: Self = Self([u8::MAX; 3]);

    /// Reads a name, `#rgb` or `#rrggbb`.
    pub fn named(name: &str) -> Option<Self> {
        match name.strip_prefix('#') {
            Some(digits) => Self::from_hex(digits),
            None => NAMED
                .get(name)
                .or_else(|| OTHERS.get(name))
                .map(|&bits| Self::from_bits(bits))
                .or_else(|| Self::shade(name)),
        }
    }

    /// One of the `x11names`.
    fn shade(name: &str) -> Option<Self> {
        const BRIGHTNESS: [(char, f64); 4] = [('1', 1.0), ('2', 0.932), ('3', 0.804), ('4', 0.548)];
        BRIGHTNESS.into_iter().find_map(|(digit, brightness)| {
            let brightest = Self::from_bits(*X11.get(name.strip_suffix(digit)?)?);
            Some(Self::from_fractions(
                brightest.fractions().map(|level| level * brightness),
            ))
        })
    }

    /// Reads a colour in one of xcolor's models, such as `1,.5,0` in `rgb`.
    ///
    /// Of several models, as in `rgb/cmyk`, the first counts. A model to convert to, as in `cmyk:rgb`, changes nothing.
    pub fn in_model(model: &str, text: &str) -> Option<Self> {
        let model = model.rsplit(':').next()?.split('/').next()?.trim();
        let text = text.split('/').next()?.trim();
        let numbers: Option<Vec<f64>> = text
            .split([',', ' '])
            .filter(|part| !part.is_empty())
            .map(|part| part.parse().ok())
            .collect();
        let fractions = match (model, numbers.as_deref()) {
            ("HTML", _) => return Self::from_hex(text),
            ("named", _) => return Self::named(text),
            ("gray", Some(&[level])) => [level; 3],
            ("Gray", Some(&[level])) => [level / 15.0; 3],
            ("hsb", Some(&[hue, saturation, brightness])) => {
                from_hsb([hue, saturation, brightness])
            }
            ("HSB", Some(&[hue, saturation, brightness])) => {
                from_hsb([hue, saturation, brightness].map(|level| level / 240.0))
            }
            ("Hsb", Some(&[degrees, saturation, brightness])) => {
                from_hsb([degrees / 360.0, saturation, brightness])
            }
            ("tHsb", Some(&[degrees, saturation, brightness])) => {
                from_hsb([tuned_hue(degrees), saturation, brightness])
            }
            ("wave", Some(&[nanometres])) => from_wavelength(nanometres),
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
            .then(|| Self::from_fractions(fractions))
    }

    /// Reads an expression such as `red!30!blue`, `-red!50` or `rgb:red,1;blue,2`, whose names `lookup` knows.
    pub fn mixed(expression: &str, lookup: impl Fn(&str) -> Option<Self>) -> Option<Self> {
        let Some((model, terms)) = expression.split_once(':') else {
            return Self::mixed_by_percent(expression, &lookup);
        };

        let (mut sum, mut total) = ([0.0; 3], 0.0);
        for term in terms.split(';').filter(|term| !term.trim().is_empty()) {
            let (color, weight) = term.split_once(',')?;
            let weight: f64 = weight.trim().parse().ok()?;
            let levels = Self::mixed_by_percent(color.trim(), &lookup)?.fractions();
            sum = [0, 1, 2].map(|i| sum[i] + levels[i] * weight);
            total += weight;
        }
        let divisor = match model.split_once(',') {
            Some((_, divisor)) => divisor.trim().parse().ok()?,
            None => total,
        };
        (divisor != 0.0).then(|| Self::from_fractions(sum.map(|level| level / divisor)))
    }

    fn mixed_by_percent(expression: &str, lookup: &impl Fn(&str) -> Option<Self>) -> Option<Self> {
        // The current colour is taken to be that of ordinary text.
        let lookup = |name| {
            if name == "." {
                Some(Self::BLACK)
            } else {
                lookup(name)
            }
        };
        let mixture = expression.trim_start_matches('-');
        let mut parts = mixture.split('!').map(str::trim);
        let mut color = lookup(parts.next()?)?;
        while let Some(percent) = parts.next() {
            let share = if percent.is_empty() { "100" } else { percent }
                .parse()
                .ok()
                .filter(|percent: &f64| percent.is_finite())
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

    /// How bright it looks, from 0 to 1.
    pub fn luma(self) -> f64 {
        let [red, green, blue] = self.fractions();
        0.299 * red + 0.587 * green + 0.114 * blue
    }

    fn fractions(self) -> [f64; 3] {
        self.0.map(|level| f64::from(level) / 255.0)
    }

    fn from_fractions(fractions: [f64; 3]) -> Self {
        Self(fractions.map(|level| (level * 255.0).round() as u8))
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

/// The red, green and blue of a hue, a saturation and a brightness. All run from 0 to 1.
fn from_hsb([hue, saturation, brightness]: [f64; 3]) -> [f64; 3] {
    [5.0, 3.0, 1.0].map(|offset| {
        let sector = (offset + hue * 6.0).rem_euclid(6.0);
        brightness * (1.0 - saturation * sector.min(4.0 - sector).clamp(0.0, 1.0))
    })
}

/// The value at `x` of the broken line through `points`, which is level beyond them.
fn interpolate(points: &[[f64; 2]], x: f64) -> f64 {
    let rise = |pair: &[[f64; 2]]| {
        let ([x0, y0], [x1, y1]) = (pair[0], pair[1]);
        (y1 - y0) * ((x - x0) / (x1 - x0)).clamp(0.0, 1.0)
    };
    points[0][1] + points.windows(2).map(rise).sum::<f64>()
}

/// The hue at an angle of the painters' wheel, on which red faces green.
fn tuned_hue(degrees: f64) -> f64 {
    const WHEEL: &[[f64; 2]] = &[
        [0.0, 0.0],
        [120.0, 60.0],
        [180.0, 120.0],
        [240.0, 240.0],
        [360.0, 360.0],
    ];
    interpolate(WHEEL, degrees) / 360.0
}

/// The colour of light, which fades at both ends of the spectrum.
fn from_wavelength(nanometres: f64) -> [f64; 3] {
    const HUES: &[[f64; 2]] = &[
        [380.0, 5.0],
        [440.0, 4.0],
        [490.0, 3.0],
        [510.0, 2.0],
        [580.0, 1.0],
        [645.0, 0.0],
    ];
    const BRIGHTNESS: &[[f64; 2]] = &[[363.0, 0.0], [420.0, 1.0], [700.0, 1.0], [814.0, 0.0]];
    from_hsb([
        interpolate(HUES, nanometres) / 6.0,
        1.0,
        interpolate(BRIGHTNESS, nanometres),
    ])
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}
