//! What a node inherits from those round it.

use mathc_ir::command::Style;
use mathc_ir::{Alphabet, Color, Length, MathFont, Shape, TextFont, Unit};

use crate::grid::Settings;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct State<'a> {
    pub style: Style,
    pub color: Option<Color>,
    /// The size set by `\large` or its kin.
    pub zoom: f32,
    pub in_text: bool,
    pub text_font: TextFont,
    pub math_font: MathFont,
    pub bold: bool,
    pub overstruck: bool,
    pub in_name: bool,
    /// Whether something is stacked on this, which would make a browser stretch an arrow.
    pub is_base: bool,
    /// Whether this is in an HTML document, where text may link.
    pub has_links: bool,
    pub settings: &'a Settings,
}

impl State<'_> {
    pub fn new(shape: Shape) -> Self {
        Self {
            style: if shape == Shape::Display {
                Style::Display
            } else {
                Style::Text
            },
            color: None,
            zoom: 1.0,
            in_text: shape == Shape::Block,
            text_font: TextFont::ROMAN,
            math_font: MathFont::Symbols(Alphabet::Normal),
            bold: false,
            overstruck: false,
            in_name: false,
            is_base: false,
            has_links: false,
            settings: &Settings::USUAL,
        }
    }

    /// Whether letters and digits need no more than a browser gives them.
    pub fn is_plain(self) -> bool {
        matches!(self.math_font, MathFont::Symbols(Alphabet::Normal))
            && !(self.in_text || self.bold || self.overstruck)
    }

    pub fn script(self) -> Self {
        Self {
            style: self.style.script(),
            ..self
        }
    }

    pub fn text(self) -> Self {
        Self {
            in_text: true,
            ..self
        }
    }

    /// Within a formula that starts afresh, after `$` or in a cell.
    pub fn formula(self, style: Style) -> Self {
        Self {
            style,
            in_text: false,
            in_name: false,
            math_font: MathFont::Symbols(Alphabet::Normal),
            ..self
        }
    }

    /// `length` in CSS's em, which shrinks in scripts as only `mu` does in TeX.
    pub fn em(self, length: Length) -> f64 {
        let scale = [1.0, 1.0, 0.7, 0.5][self.style as usize];
        match length.unit {
            Unit::Mu => length.amount / 18.0,
            Unit::Em => length.amount / scale,
            Unit::Ex => length.amount * Length::EX_PER_EM / scale,
            Unit::Point => length.amount / Length::POINTS_PER_EM / scale,
        }
    }

    /// The attributes that turn a browser's state from `outer` into this. Often none.
    pub fn attributes(self, outer: Self) -> String {
        let mut attributes = String::new();
        if (self.style == Style::Display) != (outer.style == Style::Display) {
            attributes += &format!(r#" displaystyle="{}""#, self.style == Style::Display);
        }
        let level = |state: Self| (state.style as u8).saturating_sub(1);
        if level(self) != level(outer) {
            attributes += &format!(r#" scriptlevel="{}""#, level(self));
        }
        if let Some(color) = self.color.filter(|_| self.color != outer.color) {
            attributes += &format!(r#" mathcolor="{color}""#);
        }
        if self.zoom != outer.zoom {
            attributes += &format!(r#" mathsize="{:.3}em""#, self.zoom / outer.zoom);
        }
        attributes
    }

    /// Whether a browser needs to be told nothing to get from `outer` to this.
    pub fn looks_like(self, outer: Self) -> bool {
        (self.style, self.color, self.zoom) == (outer.style, outer.color, outer.zoom)
    }
}
