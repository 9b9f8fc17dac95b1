//! The shapes of commands.

use super::Environment;

/// The arguments of a command, in order: values, an optional argument, mandatory arguments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signature {
    /// The values that follow its name.
    pub slots: &'static [Slot],
    /// Whether an argument in square brackets may come next.
    pub optional: bool,
    /// How many mandatory arguments follow.
    pub arguments: u8,
    /// How the mandatory arguments are read.
    pub mode: Mode,
    /// The command that ends the first argument, in place of braces: `\of` for `\root`.
    pub until: Option<&'static str>,
}

impl Signature {
    /// No arguments at all.
    pub const NONE: Self = Self::new(0, Mode::Same);

    /// Only mandatory arguments.
    pub const fn new(arguments: u8, mode: Mode) -> Self {
        Self {
            slots: &[],
            optional: false,
            arguments,
            mode,
            until: None,
        }
    }

    /// Only mandatory arguments, which are formulas.
    pub const fn math(arguments: u8) -> Self {
        Self::new(arguments, Mode::Math)
    }

    /// Only values.
    pub const fn values(slots: &'static [Slot]) -> Self {
        Self::NONE.after(slots)
    }

    /// This signature with values in front.
    pub const fn after(self, slots: &'static [Slot]) -> Self {
        Self { slots, ..self }
    }

    /// This signature with a first argument that reaches to the command `name`.
    pub const fn until(self, name: &'static str) -> Self {
        Self {
            until: Some(name),
            ..self
        }
    }

    /// This signature with an optional argument.
    pub const fn with_optional(self) -> Self {
        Self {
            optional: true,
            ..self
        }
    }
}

/// How an argument is read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    /// Like what surrounds the command.
    Same,
    /// As a formula.
    Math,
    /// As a formula whose letters spell a name, which VerTeX leaves alone.
    Name,
    /// As text.
    Text,
    /// As the rows of a table.
    Rows(&'static Environment),
}

/// A kind of value that a command reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    /// An optional `*`.
    Star,
    /// `{name}`
    Name,
    /// An optional `[name]`.
    OptionalName,
    /// An optional `[t]`, `[c]` or `[b]`. Other brackets are left to start the content.
    Position,
    /// `{3}`, or `{}`.
    Integer,
    /// `{2pt}`, or `{}`.
    Length,
    /// An optional `[2pt]`, with no space before it.
    OptionalLength,
    /// `2pt` without braces, as TeX's primitives take it.
    Dimension,
    /// `65`, `"41`, `'101` or `` `A ``, as TeX's primitives take it.
    Number,
    /// `{red!50}` or `[rgb]{1,0,0}`
    Color,
    /// `{rgb}{1,0,0}`
    ModelAndColor,
    /// `|text|` or `{text}`, in which no character is special.
    Verbatim,
    /// `(`, `\langle` or `.`
    Delimiter,
    /// `{lc|r}`
    Columns,
}
