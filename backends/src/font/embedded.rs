//! The fonts inside the binary. Each is opened when it is first needed.

use std::sync::LazyLock;

use super::opentype::OpenType;
use super::typeface::{Role, Typeface};

/// The copyright notices and licences of the built-in fonts.
pub const FONT_LICENSES: &str = include_str!("../../LICENSE-FONTS");

macro_rules! font_data {
    ($name:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".otf"))
    };
}

static MATH_DATA: &[u8] = font_data!("NewCMMath-Regular");

const VALID: &str = "the build script has parsed each embedded font";

fn text_face(data: &'static [u8]) -> Typeface {
    Typeface::new(data.into(), Role::Text).expect(VALID)
}

pub(super) fn math() -> &'static OpenType {
    static MATH: LazyLock<OpenType> =
        LazyLock::new(|| OpenType::new(MATH_DATA.into()).expect(VALID));
    &MATH
}

/// The roman text face of this weight and shape.
pub(super) fn text(bold: bool, italic: bool) -> &'static Typeface {
    static FACES: [[LazyLock<Typeface>; 2]; 2] = [
        [
            LazyLock::new(|| text_face(font_data!("NewCM10-Regular"))),
            LazyLock::new(|| text_face(font_data!("NewCM10-Italic"))),
        ],
        [
            LazyLock::new(|| text_face(font_data!("NewCM10-Bold"))),
            LazyLock::new(|| text_face(font_data!("NewCM10-BoldItalic"))),
        ],
    ];
    &FACES[usize::from(bold)][usize::from(italic)]
}

/// The math font as a text face. It has what those lack: sans, typewriter, and designs for small sizes.
pub(super) fn math_as_text() -> &'static Typeface {
    static FACE: LazyLock<Typeface> = LazyLock::new(|| text_face(MATH_DATA));
    &FACE
}

/// The file of the roman text face of this weight and shape.
pub(crate) fn text_data(bold: bool, italic: bool) -> &'static [u8] {
    text(bold, italic).data()
}

/// The file of the math font.
pub(crate) fn math_data() -> &'static [u8] {
    MATH_DATA
}
