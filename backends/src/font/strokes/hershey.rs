//! Hershey's alphabets, in James Hurt's format: a glyph a line, in the order of ASCII.

use super::glyph::StrokeGlyph;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Face {
    Roman,
    Italic,
    Bold,
    BoldItalic,
    Sans,
    SansBold,
    Script,
    Fraktur,
    /// Its letters stand in the places of the Latin ones, in their own order.
    Greek,
}

/// Where the files have the baseline. Their y runs downward.
const BASELINE: f64 = 9.0;
/// The glyph's number and its count of points come first.
const HEAD: usize = 8;

impl Face {
    fn data(self) -> &'static str {
        macro_rules! file {
            ($name:literal) => {
                include_str!(concat!("../../../data/hershey/", $name, ".jhf"))
            };
        }
        match self {
            Self::Roman => file!("roman"),
            Self::Italic => file!("italic"),
            Self::Bold => file!("bold"),
            Self::BoldItalic => file!("bold-italic"),
            Self::Sans => file!("sans"),
            Self::SansBold => file!("sans-bold"),
            Self::Script => file!("script"),
            Self::Fraktur => file!("fraktur"),
            Self::Greek => file!("greek"),
        }
    }

    /// The glyph of a letter, a digit, or one of the signs that belong to a face.
    pub fn shape(self, character: char) -> Option<StrokeGlyph> {
        if !character.is_ascii_alphanumeric() && !"!?&@$%#".contains(character) {
            return None;
        }
        let line = self
            .data()
            .lines()
            .nth(character as usize - ' ' as usize)?
            .get(HEAD..)?;
        let number = |byte: u8| f64::from(byte) - f64::from(b'R');
        let ([left, right], points) = line.as_bytes().split_first_chunk()?;
        let middle = (number(*left) + number(*right)) / 2.0;
        let point = |&[x, y]: &[u8; 2]| [number(x) - middle, BASELINE - number(y)];
        let strokes = points
            .as_chunks()
            .0
            .split(|pair| pair == b" R")
            .map(|stroke| stroke.iter().map(point).collect());
        Some(StrokeGlyph {
            width: number(*right) - number(*left),
            strokes: strokes.collect(),
        })
    }
}

pub(super) fn greek(character: char) -> Option<StrokeGlyph> {
    let alphabets = [
        (b'A', "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ"),
        (b'a', "αβγδεζηϑικλμνξοπρστυφχψω"),
    ];
    alphabets.into_iter().find_map(|(first, letters)| {
        Face::Greek.shape(char::from(
            first + letters.chars().position(|letter| letter == character)? as u8,
        ))
    })
}
