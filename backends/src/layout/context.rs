//! What a node inherits from those round it: style, fonts and colour.

use std::cell::RefCell;

use bumpalo::Bump;
use mathc_ir::command::Style;
use mathc_ir::{Alphabet, Color, Diagnostic, Diagnostics, Length, MathFont, Shape, TextFont, Unit};

use super::frame::Canvas;
use crate::em::Em;
use crate::font::{Constants, Glyphs, Size};
use crate::grid::Settings;

/// What seldom changes within a formula, and so is not copied with each [`Context`].
#[derive(Clone, Copy)]
pub(super) struct Engine<'a> {
    pub glyphs: &'a dyn Glyphs,
    pub arena: &'a Bump,
    pub diagnostics: &'a RefCell<Diagnostics>,
    /// The constants at each [`Size`].
    constants: [&'a Constants; 3],
    settings: Settings,
    pub is_for_pens: bool,
    /// What the lengths of rules, skips and boxes are measured against.
    pub points_per_em: f64,
    /// Whether paragraphs within a box are broken into lines.
    pub breaks_lines: bool,
}

impl<'a> Engine<'a> {
    pub fn new(
        glyphs: &'a dyn Glyphs,
        arena: &'a Bump,
        diagnostics: &'a RefCell<Diagnostics>,
    ) -> Self {
        let constants = Size::ALL.map(|size| glyphs.constants(size));
        Self {
            glyphs,
            arena,
            diagnostics,
            constants,
            settings: Settings::USUAL,
            is_for_pens: glyphs.is_for_pens(),
            points_per_em: Length::POINTS_PER_EM,
            breaks_lines: false,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub engine: &'a Engine<'a>,
    pub style: Style,
    /// Whether something stands above, so that superscripts are kept low.
    pub cramped: bool,
    /// Whether this is text and not math.
    pub in_text: bool,
    /// The size of the surrounding text, which is smaller within `\text` in a script.
    pub text_size: Size,
    pub text_font: TextFont,
    pub math_font: MathFont,
    /// Whether this is within `\boldsymbol`.
    pub bold: bool,
    /// Whether this is within `\pmb`.
    pub overstruck: bool,
    /// Whether this is within `\operatorname`, where `-` is a hyphen.
    pub in_name: bool,
    /// The colour, unless it is that of the surrounding text.
    pub color: Option<Color>,
    /// Whether a colour behind this is left out, so that white would not show.
    pub lacks_fill: bool,
}

impl<'a> Context<'a> {
    const NORMAL_FONT: MathFont = MathFont::Symbols(Alphabet::Normal);

    pub fn new(engine: &'a Engine<'a>, shape: Shape) -> Self {
        Self {
            engine,
            style: if shape == Shape::Display {
                Style::Display
            } else {
                Style::Text
            },
            cramped: false,
            in_text: shape == Shape::Block,
            text_size: Size::Text,
            text_font: TextFont::ROMAN,
            math_font: Self::NORMAL_FONT,
            bold: false,
            overstruck: false,
            in_name: false,
            color: None,
            lacks_fill: false,
        }
    }

    /// This context in `color`, if there is one.
    pub fn colored(self, color: Option<Color>) -> Self {
        let color = match color {
            Some(Color::WHITE) if self.lacks_fill => None,
            color => color.or(self.color),
        };
        Self { color, ..self }
    }

    pub fn glyphs(self) -> &'a dyn Glyphs {
        self.engine.glyphs
    }

    pub fn arena(self) -> &'a Bump {
        self.engine.arena
    }

    pub fn canvas(self) -> Canvas<'a> {
        Canvas::new(self.arena())
    }

    pub fn report(self, diagnostic: Diagnostic) {
        let mut diagnostics = self.engine.diagnostics.borrow_mut();
        // An argument may be set more than once, and a character may be missing many times.
        if diagnostics
            .as_slice()
            .iter()
            .all(|earlier| earlier.message != diagnostic.message)
        {
            diagnostics.push(diagnostic);
        }
    }

    pub fn size(self) -> Size {
        match (self.text_size, self.style) {
            (size, Style::Display | Style::Text) => size,
            (Size::Text, Style::Script) => Size::Script,
            _ => Size::ScriptScript,
        }
    }

    pub fn constants(self) -> &'a Constants {
        self.engine.constants[self.size() as usize]
    }

    /// After `\large` or its kin.
    pub fn zoomed(self, factor: f64) -> Self {
        let constants = Size::ALL.map(|size| {
            &*self
                .arena()
                .alloc(self.glyphs().constants(size).scaled(factor))
        });
        Self {
            engine: self.arena().alloc(Engine {
                constants,
                ..*self.engine
            }),
            ..self
        }
    }

    pub fn settings(self) -> Settings {
        self.engine.settings
    }

    pub fn with_settings(self, settings: Settings) -> Self {
        Self {
            engine: self.arena().alloc(Engine {
                settings,
                ..*self.engine
            }),
            ..self
        }
    }

    /// The current size, as a multiple of the formula's font size.
    pub fn scale(self) -> f64 {
        self.constants().scale
    }

    /// `display` in display style, else `otherwise`.
    pub fn by_style(self, display: Em, otherwise: Em) -> Em {
        if self.style == Style::Display {
            display
        } else {
            otherwise
        }
    }

    pub fn length(self, length: Length) -> Em {
        let text_scale = || self.engine.constants[self.text_size as usize].scale;
        match length.unit {
            Unit::Em => Em(length.amount * text_scale()),
            Unit::Ex => Em(length.amount * Length::EX_PER_EM * text_scale()),
            Unit::Mu => self.mu(length.amount),
            Unit::Point => Em::points(length.amount),
        }
    }

    /// Like [`Self::length`], but a millimetre is one on the paper at any size of type.
    pub fn true_length(self, length: Length) -> Em {
        if length.unit == Unit::Point {
            Em(length.amount / self.engine.points_per_em)
        } else {
            self.length(length)
        }
    }

    pub fn mu(self, amount: f64) -> Em {
        Em(amount / 18.0 * self.scale())
    }

    /// After `\displaystyle` or its kin, which also end cramping.
    pub fn in_style(self, style: Style) -> Self {
        Self {
            style,
            cramped: false,
            ..self
        }
    }

    pub fn cramped(self) -> Self {
        Self {
            cramped: true,
            ..self
        }
    }

    pub fn superscript(self) -> Self {
        Self {
            style: self.style.script(),
            ..self
        }
    }

    pub fn subscript(self) -> Self {
        self.superscript().cramped()
    }

    /// Within text, which shrinks in scripts if it `scales`.
    pub fn text(self, scales: bool) -> Self {
        let text_size = if scales { self.size() } else { self.text_size };
        Self {
            in_text: true,
            text_size,
            ..self.in_style(Style::Text)
        }
    }

    /// Within a formula that starts afresh, after `$` or in a cell.
    pub fn formula(self, style: Style) -> Self {
        Self {
            in_text: false,
            in_name: false,
            math_font: Self::NORMAL_FONT,
            ..self.in_style(style)
        }
    }
}
