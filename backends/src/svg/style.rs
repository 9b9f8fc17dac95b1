//! The user's choice of colour and size, checked so that it is safe in markup.

use std::str::FromStr;

/// Why text is not a [`TextColor`], a [`FontSize`] or the like.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidStyle(pub(crate) &'static str);

/// A CSS colour: `teal`, `#08c` or `rgb(0 136 204)`. Made with [`str::parse`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextColor(String);

impl TextColor {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for TextColor {
    type Err = InvalidStyle;

    fn from_str(text: &str) -> Result<Self, InvalidStyle> {
        let text = text.trim();
        if text.eq_ignore_ascii_case("currentColor") || csscolorparser::parse(text).is_ok() {
            // The parser also takes hexadecimal digits without their `#`, which CSS does not.
            let sign = if text.bytes().all(|byte| byte.is_ascii_hexdigit()) {
                "#"
            } else {
                ""
            };
            return Ok(Self(format!("{sign}{text}")));
        }
        Err(InvalidStyle(
            "expected a CSS colour, such as `teal`, `#08c` or `rgb(0, 136, 204)`",
        ))
    }
}

/// The size of an em: `24px`, `12pt`, `5mm` or `1.2em`. A bare number is in pixels. Made with [`str::parse`].
///
/// The default, `1em`, is the size of the text round the formula.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FontSize {
    pub(crate) amount: f64,
    pub(crate) unit: &'static str,
}

impl Default for FontSize {
    fn default() -> Self {
        Self {
            amount: 1.0,
            unit: "em",
        }
    }
}

impl FromStr for FontSize {
    type Err = InvalidStyle;

    fn from_str(text: &str) -> Result<Self, InvalidStyle> {
        let text = text.trim();
        let mut units = ["px", "pt", "pc", "mm", "cm", "in", "em", "ex"].into_iter();
        let (number, unit) = units
            .find_map(|unit| Some((text.strip_suffix(unit)?, unit)))
            .unwrap_or((text, "px"));
        match number.trim().parse() {
            Ok(amount) if (0.001..=100_000.0).contains(&amount) => Ok(Self { amount, unit }),
            _ => Err(InvalidStyle(
                "expected a positive size in px, pt, pc, mm, cm, in, em or ex, such as `12pt`",
            )),
        }
    }
}
