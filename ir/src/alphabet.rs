//! Math alphabets and text fonts.

/// An alphabet of Unicode's Mathematical Alphanumeric Symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alphabet {
    /// TeX's default: italic, but for digits and capital Greek.
    Normal,
    /// `\symup`
    Upright,
    /// `\symit`
    Italic,
    /// `\symbf`: bold, and upright but for small Greek.
    BoldNormal,
    /// `\symbfup`
    Bold,
    /// `\symbfit`
    BoldItalic,
    /// `\mathcal`
    Script,
    /// `\mathbfcal`
    BoldScript,
    /// `\mathfrak`
    Fraktur,
    /// `\mathbffrak`
    BoldFraktur,
    /// `\mathbb`
    DoubleStruck,
    /// `\symsfup`
    Sans,
    /// `\symbfsfup`
    SansBold,
    /// `\symsfit`
    SansItalic,
    /// `\symbfsfit`
    SansBoldItalic,
    /// `\symtt`
    Mono,
}

/// The letter at `code`. The math block has holes for those that Unicode had before it.
fn letter_at(code: u32) -> Option<char> {
    #[rustfmt::skip]
    const HOLES: [(u32, char); 24] = [
        (0x1D455, 'ℎ'), (0x1D49D, 'ℬ'), (0x1D4A0, 'ℰ'), (0x1D4A1, 'ℱ'), (0x1D4A3, 'ℋ'), (0x1D4A4, 'ℐ'), (0x1D4A7, 'ℒ'), (0x1D4A8, 'ℳ'),
        (0x1D4AD, 'ℛ'), (0x1D4BA, 'ℯ'), (0x1D4BC, 'ℊ'), (0x1D4C4, 'ℴ'), (0x1D506, 'ℭ'), (0x1D50B, 'ℌ'), (0x1D50C, 'ℑ'), (0x1D515, 'ℜ'),
        (0x1D51D, 'ℨ'), (0x1D53A, 'ℂ'), (0x1D53F, 'ℍ'), (0x1D545, 'ℕ'), (0x1D547, 'ℙ'), (0x1D548, 'ℚ'), (0x1D549, 'ℝ'), (0x1D551, 'ℤ'),
    ];
    let holes = if code < HOLES[1].0 {
        &HOLES[..1]
    } else {
        &HOLES
    };
    holes
        .binary_search_by_key(&code, |hole| hole.0)
        .map(|index| holes[index].1)
        .ok()
        .or(char::from_u32(code))
}

/// The place of `∇` in a Greek math alphabet. Capitals come before it, and small letters after.
const NABLA: u32 = 25;

impl Alphabet {
    /// The code points of this alphabet's `A`, `Α` and `0`.
    const fn starts(self) -> [Option<u32>; 3] {
        match self {
            Self::Upright => [None, None, None],
            Self::Normal | Self::Italic => [Some(0x1D434), Some(0x1D6E2), None],
            Self::Bold | Self::BoldNormal => [Some(0x1D400), Some(0x1D6A8), Some(0x1D7CE)],
            Self::BoldItalic => [Some(0x1D468), Some(0x1D71C), Some(0x1D7CE)],
            Self::Script => [Some(0x1D49C), None, None],
            Self::BoldScript => [Some(0x1D4D0), None, Some(0x1D7CE)],
            Self::Fraktur => [Some(0x1D504), None, None],
            Self::BoldFraktur => [Some(0x1D56C), None, Some(0x1D7CE)],
            Self::DoubleStruck => [Some(0x1D538), None, Some(0x1D7D8)],
            Self::Sans => [Some(0x1D5A0), None, Some(0x1D7E2)],
            Self::SansBold => [Some(0x1D5D4), Some(0x1D756), Some(0x1D7EC)],
            Self::SansItalic => [Some(0x1D608), None, Some(0x1D7E2)],
            Self::SansBoldItalic => [Some(0x1D63C), Some(0x1D790), Some(0x1D7EC)],
            Self::Mono => [Some(0x1D670), None, Some(0x1D7F6)],
        }
    }

    /// The form of `character` in this alphabet, or its usual form if the alphabet lacks it.
    #[inline]
    pub fn apply(self, character: char) -> char {
        let [latin, greek, digits] = self.starts();
        let code = u32::from(character);
        let (start, index) = match (character, greek_index(character)) {
            ('A'..='Z', _) => (latin, code - u32::from('A')),
            ('a'..='z', _) => (latin, code - u32::from('a') + 26),
            ('0'..='9', _) => (digits, code - u32::from('0')),
            (_, Some(0..=NABLA)) if self == Self::Normal => return character,
            (_, Some(26..)) if self == Self::BoldNormal => {
                return Self::BoldItalic.apply(character);
            }
            (_, Some(_)) if greek.is_none() && self != Self::Upright => {
                return Self::Normal.apply(character);
            }
            (_, Some(index)) => (greek, index),
            ('ı', _) if latin == Some(0x1D434) => return '𝚤',
            ('ȷ', _) if latin == Some(0x1D434) => return '𝚥',
            _ => return character,
        };
        start
            .and_then(|start| letter_at(start + index))
            .unwrap_or(character)
    }

    /// The alphabet that `\boldsymbol` makes of this one for `character`.
    pub fn emboldened(self, character: char) -> Self {
        match self {
            Self::Normal if self.apply(character) == character => Self::Bold,
            Self::Normal | Self::Italic => Self::BoldItalic,
            Self::Upright => Self::Bold,
            Self::Script => Self::BoldScript,
            Self::Fraktur => Self::BoldFraktur,
            Self::Sans => Self::SansBold,
            Self::SansItalic => Self::SansBoldItalic,
            other => other,
        }
    }
}

/// The place of `character` in a Greek math alphabet.
#[inline]
fn greek_index(character: char) -> Option<u32> {
    const VARIANTS: [char; 7] = ['∂', 'ϵ', 'ϑ', 'ϰ', 'ϕ', 'ϱ', 'ϖ'];
    match character {
        'Α'..='Ω' => Some(u32::from(character) - u32::from('Α')),
        'ϴ' => Some(17),
        '∇' => Some(NABLA),
        'α'..='ω' => Some(u32::from(character) - u32::from('α') + 26),
        ..'ϑ' | 'ϸ'..='∁' | '∃'.. => None,
        _ => (51..)
            .zip(VARIANTS)
            .find(|&(_, variant)| variant == character)
            .map(|(index, _)| index),
    }
}

/// A family of text fonts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// `\rmfamily`
    Roman,
    /// `\sffamily`
    Sans,
    /// `\ttfamily`
    Mono,
}

/// A text font.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextFont {
    /// Its family.
    pub family: Family,
    /// Whether it is bold.
    pub bold: bool,
    /// Whether it is italic.
    pub italic: bool,
    /// Whether its small letters are small capitals.
    pub small_caps: bool,
}

impl TextFont {
    /// The font of running text.
    pub const ROMAN: Self = Self {
        family: Family::Roman,
        bold: false,
        italic: false,
        small_caps: false,
    };

    /// This font after a command such as `\textbf`.
    pub const fn with(self, change: FontChange) -> Self {
        match change {
            FontChange::None => self,
            FontChange::Reset => Self::ROMAN,
            FontChange::Family(family) => Self { family, ..self },
            FontChange::Bold(bold) => Self { bold, ..self },
            FontChange::Italic(italic) => Self {
                italic,
                small_caps: false,
                ..self
            },
            FontChange::SmallCaps => Self {
                small_caps: true,
                ..self
            },
            FontChange::Emphasis => Self {
                italic: !self.italic,
                ..self
            },
        }
    }

    /// The math alphabet that looks like this font.
    pub fn alphabet(self) -> Alphabet {
        match (self.family, self.bold, self.italic) {
            (Family::Roman, false, false) => Alphabet::Upright,
            (Family::Roman, false, true) => Alphabet::Italic,
            (Family::Roman, true, false) => Alphabet::Bold,
            (Family::Roman, true, true) => Alphabet::BoldItalic,
            (Family::Sans, false, false) => Alphabet::Sans,
            (Family::Sans, false, true) => Alphabet::SansItalic,
            (Family::Sans, true, false) => Alphabet::SansBold,
            (Family::Sans, true, true) => Alphabet::SansBoldItalic,
            (Family::Mono, ..) => Alphabet::Mono,
        }
    }
}

/// What a text command does to the font.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FontChange {
    /// Nothing.
    None,
    /// Returns to the font of running text.
    Reset,
    /// Sets the family.
    Family(Family),
    /// Sets the weight.
    Bold(bool),
    /// Sets the shape.
    Italic(bool),
    /// Turns to small capitals.
    SmallCaps,
    /// Swaps upright and italic.
    Emphasis,
}

/// Where the letters of a formula come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MathFont {
    /// An alphabet of the math font: each letter is a symbol.
    Symbols(Alphabet),
    /// A text font, as with `\mathrm`: letters make words.
    Text(TextFont),
}

impl MathFont {
    /// The alphabet that looks like this font.
    pub fn alphabet(self) -> Alphabet {
        match self {
            Self::Symbols(alphabet) => alphabet,
            Self::Text(font) => font.alphabet(),
        }
    }

    /// The alphabet for `character`. As in classic LaTeX, `\mathbf` and its kin leave small Greek slanted.
    #[inline]
    pub fn alphabet_for(self, character: char) -> Alphabet {
        match self {
            Self::Text(_) if greek_index(character) >= Some(NABLA) => Alphabet::Normal,
            _ => self.alphabet(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn apply(alphabet: Alphabet, text: &str) -> String {
        text.chars()
            .map(|character| alphabet.apply(character))
            .collect()
    }

    #[test]
    fn the_default_slants_all_but_digits_and_capital_greek() {
        assert_eq!(apply(Alphabet::Normal, "Ah1αϕ∂Γ∇+"), "𝐴ℎ1𝛼𝜙𝜕Γ∇+");
    }

    #[test]
    fn holes_are_filled_from_the_letterlike_block() {
        assert_eq!(apply(Alphabet::DoubleStruck, "ANR1"), "𝔸ℕℝ𝟙");
        assert_eq!(apply(Alphabet::Script, "ABe"), "𝒜ℬℯ");
    }

    #[test]
    fn an_alphabet_without_greek_leaves_it_as_usual() {
        assert_eq!(apply(Alphabet::Fraktur, "pαΓ"), "𝔭𝛼Γ");
    }
}
