//! What a name can stand for.
//!
//! Commands and TeX's variables share one table. The name of a command starts with a backslash or is one active
//! character; that of a variable is a word such as `count23`, `tolerance` or `lccode65`.

use mathc_ir::{Token, TokenKind};

use super::primitives::{Action, Primitive};
use super::specification::{Specifier, specifiers};
use super::tokens::same_kinds;

/// The value of a command or a variable.
#[derive(Clone, Copy, Hash)]
pub(in crate::expand) enum Value<'a> {
    /// Nothing has been assigned: an undefined command, a zero, an empty list or a void box.
    Unset,
    /// Only TeX itself knows.
    Unknown,
    Meaning(Meaning<'a>),
    /// A count, or a dimension in scaled points.
    Integer(i32),
    /// This much more than at the start of the block. That value has not been read, so the block does not depend on it.
    Offset(i32),
    Glue(Glue),
    Tokens(&'a [Token<'a>]),
    Box(&'a BoxRegister<'a>),
    /// The name or the content of a file.
    Text(&'a str),
}

/// What a command does.
#[derive(Clone, Copy, Hash)]
pub(in crate::expand) enum Meaning<'a> {
    Undefined,
    Macro(&'a Macro<'a>),
    Primitive(&'static Primitive),
    /// A character, or a command that `\let` has made one.
    Character(TokenKind<'a>),
    /// A number from `\chardef`.
    CharCode(i32),
    /// A number from `\mathchardef`.
    MathCode(i32),
    /// A register or one of TeX's parameters, with the name of its variable.
    Register(RegisterKind, &'a str),
    /// A font from `\font`, with the name of its file.
    Font(&'a str),
    /// A command that the grammar reads, such as `\frac`, under the grammar's name for it.
    Grammar(&'static str),
    /// Whatever the command of this name means to TeX.
    Opaque(&'a str, Opacity),
}

/// What little is known of a [`Meaning::Opaque`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::expand) enum Opacity {
    /// It gives the same whenever it is expanded, so it can be treated as unexpandable.
    Constant,
    /// It may have a `\fi`.
    Conditional,
    /// It is defined.
    Defined,
    /// Nothing.
    Total,
}

/// What a register holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::expand) enum RegisterKind {
    Count,
    Dimen,
    Skip,
    MuSkip,
    Toks,
}

impl RegisterKind {
    /// The primitive that takes the number of such a register, without its backslash.
    pub fn name(self) -> &'static str {
        match self {
            Self::Count => "count",
            Self::Dimen => "dimen",
            Self::Skip => "skip",
            Self::MuSkip => "muskip",
            Self::Toks => "toks",
        }
    }
}

/// A length that can stretch and shrink, in scaled points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::expand) struct Glue {
    pub width: i32,
    pub stretch: Flex,
    pub shrink: Flex,
}

/// How far glue can stretch or shrink.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::expand) struct Flex {
    pub amount: i32,
    /// 0 for a length, and 1 to 3 for `fil`, `fill` and `filll`.
    pub order: u8,
}

impl Glue {
    pub fn rigid(width: i32) -> Self {
        Self {
            width,
            ..Self::default()
        }
    }

    /// This with `change` applied to each of its amounts, unless one overflows.
    pub fn map(self, change: impl Fn(i32) -> Option<i32>) -> Option<Self> {
        let flex = |flex: Flex| {
            let amount = change(flex.amount)?;
            Some(Flex { amount, ..flex })
        };
        Some(Self {
            width: change(self.width)?,
            stretch: flex(self.stretch)?,
            shrink: flex(self.shrink)?,
        })
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            width: self.width.wrapping_add(other.width),
            stretch: self.stretch.plus(other.stretch),
            shrink: self.shrink.plus(other.shrink),
        }
    }
}

impl Flex {
    /// The sum, in which the higher order of infinity outweighs the lower.
    fn plus(self, other: Self) -> Self {
        match (self.amount, other.amount) {
            _ if self.order == other.order => Self {
                amount: self.amount.wrapping_add(other.amount),
                ..self
            },
            (0, _) => other,
            (_, 0) => self,
            _ if self.order > other.order => self,
            _ => other,
        }
    }
}

/// The content of a box register.
#[derive(Clone, Copy, Hash)]
pub(in crate::expand) struct BoxRegister<'a> {
    pub is_vertical: bool,
    /// Its width, height and depth. Nothing is laid out here, so they are estimates.
    pub size: [i32; 3],
    /// What the client made of its content.
    pub content: &'a [Token<'a>],
}

/// Whose text a definition or a token comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::expand) enum Origin {
    /// mathc's own kernel, classes and packages.
    Library,
    /// A class or package file that mathc runs.
    Package,
    /// The document and the files that it inputs.
    Author,
}

impl Origin {
    pub fn is_library(self) -> bool {
        self == Self::Library
    }
}

/// How a macro reads its arguments, and where it is expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::expand) struct Traits {
    /// Whether the parameters are a specification such as `s O{n} m`, and not a pattern of `\def`.
    pub has_specification: bool,
    /// Whether an argument may hold a paragraph break.
    pub is_long: bool,
    /// Whether `\edef` leaves it alone.
    pub is_protected: bool,
}

impl Traits {
    pub const PLAIN: Self = Self {
        has_specification: false,
        is_long: false,
        is_protected: false,
    };
    pub const SPECIFIED: Self = Self {
        has_specification: true,
        is_long: true,
        is_protected: true,
    };
}

/// A macro. The spans of its tokens count from the start of its definition.
#[derive(Clone, Copy, Hash)]
pub(in crate::expand) struct Macro<'a> {
    pub parameters: &'a [Token<'a>],
    pub body: &'a [Token<'a>],
    pub traits: Traits,
    pub origin: Origin,
    /// What diagnostics know its definition by. The library's macros have no place to show, and no digest.
    pub digest: u64,
}

impl<'a> Macro<'a> {
    /// A macro of the library's, without parameters.
    pub const fn plain(body: &'a [Token<'a>]) -> Self {
        Self {
            parameters: &[],
            body,
            traits: Traits::PLAIN,
            origin: Origin::Library,
            digest: 0,
        }
    }
}

impl Macro<'_> {
    /// Whether all its arguments, if it has any, are optional.
    pub fn can_stand_alone(&self) -> bool {
        let is_optional =
            |specifier: Specifier<'_, '_>| matches!(specifier.letter, 'o' | 'O' | 'L' | 's');
        self.parameters.is_empty()
            || (self.traits.has_specification
                && specifiers(self.parameters).flatten().all(is_optional))
    }
}

impl Meaning<'_> {
    /// Whether it acts within `\edef`, `\csname` or a number.
    #[inline]
    pub fn is_expandable(&self) -> bool {
        match self {
            Self::Macro(_) => true,
            Self::Primitive(primitive) => primitive.action.is_expandable(),
            _ => false,
        }
    }

    /// What this does, if it is a primitive.
    #[inline]
    pub fn action(&self) -> Option<&'static Action> {
        match self {
            Self::Primitive(primitive) => Some(&primitive.action),
            _ => None,
        }
    }

    #[inline]
    pub fn is_relax(&self) -> bool {
        matches!(self.action(), Some(Action::Relax | Action::Protect))
    }

    /// Whether LaTeX takes the name to be free.
    pub fn is_undefined_or_relax(&self) -> bool {
        matches!(self, Self::Undefined) || self.is_relax()
    }

    /// Whether this is the token `kind`, or a command that has been `\let` to it.
    #[inline]
    pub fn acts_as(&self, kind: TokenKind<'_>) -> bool {
        matches!(self, Self::Character(own) if own.usual() == kind)
    }

    /// What `\ifx` says of two meanings that are known.
    pub fn is_same_as(&self, other: &Self) -> bool {
        match (*self, *other) {
            (Self::Undefined, Self::Undefined) => true,
            (Self::Macro(first), Self::Macro(second)) => {
                first.traits == second.traits
                    && same_kinds(first.parameters, second.parameters)
                    && same_kinds(first.body, second.body)
            }
            (Self::Primitive(first), Self::Primitive(second)) => {
                first.name == second.name || (self.is_relax() && other.is_relax())
            }
            (Self::Character(first), Self::Character(second)) => first == second,
            (Self::CharCode(first), Self::CharCode(second))
            | (Self::MathCode(first), Self::MathCode(second)) => first == second,
            (Self::Register(_, first), Self::Register(_, second))
            | (Self::Font(first), Self::Font(second))
            | (Self::Grammar(first), Self::Grammar(second))
            | (Self::Opaque(first, _), Self::Opaque(second, _)) => first == second,
            _ => false,
        }
    }
}
