//! What commands do. Backends act on a meaning and never on a name.

use super::Role;
use crate::{Align, Call, Class, FontChange, Length, Literal, MathFont, Symbol};

/// What a command does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    /// Draws one character.
    Symbol(Symbol),
    /// Stands for this TeX, in which `#1` to `#9` are its arguments.
    Defined(&'static str),
    /// Like [`Meaning::Defined`], where a `|` in the argument becomes a separator.
    Barred(&'static str, Bars),
    /// Draws the character whose code is its value.
    Character,
    /// Draws its value in typewriter type.
    Verbatim,
    /// Draws its own name as an operator: `\sin`.
    Function(Limits),
    /// Draws its argument as an operator; starred, with limits.
    OperatorName,
    /// Gives its argument a class.
    Class(Class),
    /// Sets the placement of the limits of the operator before it.
    Limits(Limits),
    /// Stacks its two arguments. Values override the defaults given here.
    Fraction(Fraction),
    /// Stacks what comes before it over what comes after it.
    Infix(Fraction),
    /// A fraction in display style, whose value aligns the numerator.
    ContinuedFraction,
    /// A root, whose degree is the optional argument.
    Radical,
    /// Marks its argument with an accent.
    Accent(Accent),
    /// Draws a line along its argument.
    Line(Side),
    /// Stretches this bracket along its argument, and takes limits.
    Brace(char, Side),
    /// Stretches this sign along its argument.
    Stretched(char, Side),
    /// Draws lines through or round its argument.
    Enclose(Enclosure),
    /// Puts its first two arguments, which are scripts, on the sides of an operator.
    SideScripts,
    /// Stretches this arrow under its argument and over its optional argument.
    Arrow {
        /// The arrow.
        character: char,
        /// The space left and right of the labels that makes room for heads, in mu.
        padding: [u8; 2],
        /// The space left and right of the labels that centres them on the shaft, in mu.
        offset: [u8; 2],
    },
    /// Sets its first arguments on these sides of its last.
    Stack(&'static [Side]),
    /// Strikes out the symbol after it.
    Not,
    /// Dots whose height depends on what follows them.
    Dots(Dots),
    /// A delimiter of a fixed size, given in multiples of `\big`.
    Sized(Class, f64),
    /// `\left`
    Left,
    /// `\middle`
    Middle,
    /// `\right`
    Right,
    /// Sets its argument in a math font.
    Font(MathFont),
    /// Sets the rest of the group in a math font.
    FontSwitch(MathFont),
    /// Makes every symbol of its argument bold.
    Bold,
    /// Thickens its argument by drawing it several times.
    Overstruck,
    /// Sets its argument with low superscripts.
    Cramped,
    /// Sets the rest of the group at this multiple of the normal size.
    Size(f64),
    /// Sets its first argument in text, and its second in a formula.
    TextOrMath,
    /// Sets the rest of the group in a style.
    Style(Style),
    /// Has an argument for each style, and sets the one that applies.
    Choice,
    /// Sets its argument as text.
    Text {
        /// The change of font.
        change: FontChange,
        /// Whether it shrinks in scripts, which `\mbox` does not.
        scales: bool,
    },
    /// Sets the rest of the group, in text, in another font.
    TextSwitch(FontChange),
    /// Puts this combining character on its argument, in text.
    TextAccent(char),
    /// Sets its argument as a formula, wherever it stands.
    EnsureMath,
    /// Colours its argument.
    Color,
    /// Colours the rest of the group.
    ColorSwitch,
    /// Gives a name to a colour.
    DefineColor,
    /// Sets a parameter of tables, such as `\arraystretch`, for the rest of the group.
    Setting,
    /// A space of this width.
    Space(Length),
    /// The space between words.
    WordSpace,
    /// A space as wide as its value.
    Skip,
    /// Takes the room of its argument without drawing it.
    Phantom {
        /// Whether the width is kept.
        width: bool,
        /// Whether the height and depth are kept.
        height: bool,
    },
    /// Draws its argument, but without its height, its depth, or both.
    Smash,
    /// Draws its argument, aligned in no width at all.
    Lap(Align),
    /// Aligns its argument in the width that its values give.
    FixedWidth,
    /// Raises its argument by this multiple of its value.
    Raise(f64),
    /// Centres its argument on the axis.
    Centered,
    /// Hangs its first argument from the top of its second, which is a phantom. It takes width, but no height.
    Hanging,
    /// Mirrors its argument.
    Reflected,
    /// Turns its argument counterclockwise about its middle, by the degrees of its value.
    Turned,
    /// A filled rectangle. Its values are how far it is raised, its width and its height.
    Rule,
    /// Draws a frame round its argument. One colour fills it in place of the frame; two colour both.
    Framed,
    /// Has a syntax of its own. Once that is read, its value is its source, and its argument what it draws.
    Diagram,
    /// Its argument is a table.
    Rows,
    /// `\begin`
    Begin,
    /// `\end`
    End,
    /// Ends a row.
    NewRow,
    /// A cell that spans columns. Its values are how many, and their specification.
    MultiColumn,
    /// Dots across as many columns as its last value says.
    DotsAcross,
    /// A line of text between two rows.
    InterText,
    /// Aligns its argument, which is a line of a `multline`.
    Shove(Align),
    /// A rule across a table, or across the columns that its value names.
    HorizontalRule {
        /// Whether it is dashed.
        dashed: bool,
    },
    /// Opens a formula in text: `\(`.
    OpenMath,
    /// Closes a formula in text: `\)`.
    CloseMath,
    /// Labels a displayed line with its argument.
    Tag,
    /// Keeps a displayed line from being numbered.
    NoTag,
    /// Names the number of a displayed line.
    Label,
    /// The number of a label.
    Reference(ReferenceStyle),
    /// Links to the address that is its value. Without an argument, it shows the address.
    Link,
    /// Marks a document's structure, or concerns its numbers. Only its body is drawn.
    Document(Role),
    /// Draws nothing: hints for line and page breaks, and the like.
    Invisible,
}

/// What a reference shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReferenceStyle {
    /// The number.
    Plain,
    /// The number in parentheses.
    Parenthesized,
    /// The kind of thing and its number, as hyperref words it.
    Named,
    /// Likewise as cleveref does, for any number of labels.
    Clever {
        /// Whether it starts a sentence.
        capital: bool,
        /// Whether its two labels are the ends of a range.
        is_range: bool,
    },
    /// The title of the section.
    Title,
    /// Where it is.
    Page,
}

/// TeX's four styles, largest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Style {
    /// On a line of its own.
    Display,
    /// Within text.
    Text,
    /// In a script.
    Script,
    /// In a script of a script.
    ScriptScript,
}

impl Style {
    /// All styles, in the order of `\mathchoice` and `\genfrac`.
    pub const ALL: [Self; 4] = [Self::Display, Self::Text, Self::Script, Self::ScriptScript];

    /// The style of scripts on a base in this style.
    pub fn script(self) -> Self {
        if self < Self::Script {
            Self::Script
        } else {
            Self::ScriptScript
        }
    }

    /// The style of the parts of a fraction in this style.
    pub fn fraction(self) -> Self {
        if self == Self::Display {
            Self::Text
        } else {
            self.script()
        }
    }
}

/// Where an operator's scripts go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limits {
    /// Above and below.
    Always,
    /// At the side.
    Never,
    /// Above and below in display style only.
    InDisplay,
}

impl Limits {
    /// Whether the scripts go above and below in `style`.
    pub fn apply_in(self, style: Style) -> bool {
        self == Self::Always || (self == Self::InDisplay && style == Style::Display)
    }
}

/// Above or below.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Above.
    Over,
    /// Below.
    Under,
}

/// An accent of formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Accent {
    /// The combining character.
    pub mark: char,
    /// Where it goes.
    pub side: Side,
    /// Whether it grows with its base.
    pub wide: bool,
}

/// The lines of a [`Meaning::Enclose`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Enclosure {
    /// Diagonals.
    Cancel {
        /// From bottom left to top right.
        up: bool,
        /// From top left to bottom right.
        down: bool,
    },
    /// A level line through it.
    Strike,
    /// The angle of a phasor: left and below.
    Phase,
    /// The actuary's angle: above and right.
    Annuity,
    /// A circle.
    Circle,
    /// A line with a tick at each end.
    Segment(Side),
}

/// Which bars in the argument of a [`Meaning::Barred`] separate it, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bars {
    /// All of them, growing with the brackets.
    All,
    /// The first, growing with the brackets and spaced like a relation.
    First,
    /// The first, as the relation `\mid`.
    Relation,
}

/// The kinds of dots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dots {
    /// `\dots`: centred before an operation or relation, else low.
    Automatic,
    /// `\cdots`
    Centered,
    /// `\dotsc`
    Low,
}

/// The looks of a fraction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fraction {
    /// The style it is forced into.
    pub style: Option<Style>,
    /// The thickness of the bar, if not the font's.
    pub thickness: Option<Length>,
    /// The delimiters left and right of it.
    pub delimiters: [Option<char>; 2],
}

impl Fraction {
    /// `\frac`
    pub const PLAIN: Self = Self {
        style: None,
        thickness: None,
        delimiters: [None; 2],
    };

    /// These looks, overridden by the values of a command such as `\genfrac` or `\above`.
    pub fn with_values(mut self, call: &Call<'_>) -> Self {
        for (index, literal) in call.literals().enumerate() {
            match literal {
                Literal::Delimiter(delimiter) if index < 2 => self.delimiters[index] = delimiter,
                Literal::Length(thickness) => self.thickness = Some(thickness),
                Literal::Integer(style) => self.style = Style::ALL.get(style as usize).copied(),
                _ => {}
            }
        }
        self
    }

    /// Whether a bar is drawn.
    pub fn has_bar(self) -> bool {
        self.thickness
            .is_none_or(|thickness| thickness.amount > 0.0)
    }
}

impl Meaning {
    /// Whether the numbering pass finds a text for it to show, which is then the [body](crate::Call::body) of its call.
    #[inline]
    pub fn is_resolved_to_text(self) -> bool {
        use Role::*;
        matches!(
            self,
            Self::Reference(_)
                | Self::Document(Counter | Citation | LabelLink | NoteMark | CleverReference)
        )
    }
}
