//! The arguments of the commands that the remover passes on.
//!
//! They come from the grammar's tables, and from the specifications with which the library defines its commands.

use mathc_ir::command::{self, Command, Mode, Slot};

use super::Remover;
use super::context::TextOrMath;
use crate::expand::engine::{Action, Macro, Meaning, Test, specifiers};
use crate::expand::reader::expands_argument;

/// How an argument is used. The later kinds outweigh the earlier when one is within another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Argument {
    Same,
    Text,
    Math,
    /// A name, a length or the like.
    Data,
    /// The entry of an index, in which `!`, `@` and `|` are special.
    Index,
    /// It may be carried out at any time, any number of times.
    Unknown,
    /// Its macros are not expanded.
    Unexpanded,
}

/// What a command still awaits.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// The mandatory arguments, of which the first `taken` have come.
    arguments: [Option<Argument>; 9],
    taken: u8,
    pub takes_option: bool,
    /// Whether it has an argument only after an option. Without one, `\sqrt` is a primitive.
    pub has_argument_after_option: bool,
    /// Whether it may take any number of arguments.
    pub is_unknown: bool,
    /// How many commands after it are named, and not used.
    pub names: u8,
}

impl Shape {
    pub const NONE: Self = Self {
        arguments: [None; 9],
        taken: 0,
        takes_option: false,
        has_argument_after_option: false,
        is_unknown: false,
        names: 0,
    };
    pub const OPTION: Self = Self {
        takes_option: true,
        ..Self::NONE
    };
    const UNKNOWN: Self = Self {
        is_unknown: true,
        ..Self::OPTION
    };

    /// This with more `arguments` after those that it has.
    pub fn with(mut self, arguments: impl IntoIterator<Item = Argument>) -> Self {
        let free = self
            .arguments
            .iter_mut()
            .filter(|argument| argument.is_none());
        for (place, argument) in free.zip(arguments) {
            *place = Some(argument);
        }
        self
    }

    const fn naming(names: u8) -> Self {
        Self {
            names,
            ..Self::UNKNOWN
        }
    }

    /// The shape of what has these slots.
    pub fn of_slots(slots: &[Slot]) -> Self {
        let count = |slot: &Slot| match slot {
            Slot::Name
            | Slot::Integer
            | Slot::Length
            | Slot::Color
            | Slot::Verbatim
            | Slot::Delimiter
            | Slot::Columns => 1,
            Slot::ModelAndColor => 2,
            _ => 0,
        };
        let is_option = |slot: &Slot| {
            matches!(
                slot,
                Slot::Star
                    | Slot::OptionalName
                    | Slot::OptionalLength
                    | Slot::Position
                    | Slot::Color
            )
        };
        let values = std::iter::repeat_n(Argument::Data, slots.iter().map(count).sum());
        Self {
            takes_option: slots.iter().any(is_option),
            ..Self::NONE
        }
        .with(values)
    }

    fn of_command(command: &Command) -> Self {
        let signature = command.signature;
        if command.meaning == command::Meaning::Diagram {
            return match command.name {
                r"\inferrule" => Self::OPTION.with([Argument::Unknown; 2]),
                _ => Self::OPTION.with([Argument::Math]),
            };
        }
        if expands_argument(command) || signature.until.is_some() {
            return Self {
                takes_option: signature.optional,
                has_argument_after_option: signature.optional,
                ..Self::NONE
            };
        }

        let kind = match signature.mode {
            Mode::Same => Argument::Same,
            Mode::Text => Argument::Text,
            _ => Argument::Math,
        };
        let slots = Self::of_slots(signature.slots);
        Self {
            takes_option: slots.takes_option || signature.optional,
            ..slots
        }
        .with(std::iter::repeat_n(kind, signature.arguments.into()))
    }

    /// The shape of a macro of the library. One without a specification may go on to read anything.
    fn of_macro(found: &Macro<'_>) -> Self {
        if !found.traits.has_specification {
            let is_plain_text = found.parameters.is_empty()
                && !crate::expand::engine::tokens::has_commands(found.body);
            return if is_plain_text {
                Self::NONE
            } else {
                Self::UNKNOWN
            };
        }

        let mut shape = Self::NONE;
        for specifier in specifiers(found.parameters).flatten() {
            shape = match specifier.letter {
                'N' => Self::naming(shape.names + 1),
                _ if shape.names > 0 => shape,
                'p' => shape.with([Argument::Text]),
                'a' => shape.with([Argument::Same]),
                'n' => shape.with([Argument::Data]),
                'i' => shape.with([Argument::Index]),
                'k' => shape.with([Argument::Unexpanded]),
                'm' => shape.with([Argument::Unknown]),
                's' | 'o' | 'O' | 'L' => Self {
                    takes_option: true,
                    ..shape
                },
                _ => return Self::UNKNOWN,
            };
        }
        shape
    }

    fn of_primitive(action: &Action) -> Self {
        match action {
            Action::If(Test::Meaning) => Self::naming(2),
            Action::If(Test::Defined) | Action::Define(_) => Self::naming(1),
            Action::Expand(_) | Action::Quote(_) | Action::Execute(_) | Action::Client(_) => {
                Self::UNKNOWN
            }
            _ => Self::NONE,
        }
    }

    /// The kind of the next argument, if one is awaited.
    pub fn next(self) -> Option<Argument> {
        *self.arguments.get(usize::from(self.taken))?
    }

    pub fn after_group(self) -> Self {
        let rest = Self {
            taken: self.taken.saturating_add(1),
            names: 0,
            ..self
        };
        if rest.next().is_some() || self.is_unknown {
            rest
        } else {
            Self::NONE
        }
    }

    pub fn after_token(self) -> Self {
        if self.next().is_some() {
            self.after_group()
        } else {
            Self::NONE
        }
    }
}

impl Remover<'_> {
    pub fn shape_of(&self, name: &str) -> Shape {
        match self.kept.get(name) {
            Some(false) => return Shape::NONE,
            Some(true) if !self.knowledge.is_standard(name) => return Shape::UNKNOWN,
            _ => {}
        }
        let command = match self.context.level.mode {
            TextOrMath::Math => Command::in_math(name).or_else(|| Command::in_text(name)),
            TextOrMath::Text => Command::in_text(name).or_else(|| Command::in_math(name)),
        };

        match (self.knowledge.library.meaning(name), command) {
            (Some(Meaning::Macro(found)), _) if found.traits.has_specification => {
                Shape::of_macro(found)
            }
            (_, Some(command)) => Shape::of_command(command),
            // A command that is written in Rust, or that the library does not define, may have its shape declared.
            _ if let Some(declared) = self
                .knowledge
                .macro_named(&[r"\mathc@signature", name].concat()) =>
            {
                Shape::of_macro(declared)
            }
            (Some(Meaning::Macro(found)), _) => Shape::of_macro(found),
            (Some(Meaning::Primitive(found)), _) => Shape::of_primitive(&found.action),
            (Some(_), _) => Shape::NONE,
            (None, None) => Shape::UNKNOWN,
        }
    }
}
