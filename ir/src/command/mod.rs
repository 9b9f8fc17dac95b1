//! The commands and environments that mathc knows. A new one is a row in a table.

mod document;
mod environment;
mod math;
mod meaning;
mod signature;
mod table;
mod text;

pub use self::table::TableRole;
pub use document::{Container, DECORATIONS, Declaration, NUMBER_SIGN, QED_SIGN, Role};
pub use environment::{Columns, Environment, Numbering, RowSpacing, VERBATIM_ENVIRONMENTS};
pub use meaning::{
    Accent, Bars, Dots, Enclosure, Fraction, Limits, Meaning, ReferenceStyle, Side, Style,
};
pub use signature::{Mode, Signature, Slot};

use crate::{Class, Recent, Symbol};

include!(concat!(env!("OUT_DIR"), "/symbols.rs"));

/// A row of a command table.
#[derive(Debug, PartialEq)]
pub struct Command {
    /// Its name as typed, with the backslash.
    pub name: &'static str,
    /// Which arguments it takes.
    pub signature: Signature,
    /// What it does.
    pub meaning: Meaning,
}

impl Command {
    /// What separates the authors of a title block. Anywhere else it is a quad of space.
    pub const AND: &'static Self = &named(r"\mathc@and", document::AND);

    /// The command called `name` in a formula.
    pub fn in_math(name: &str) -> Option<&'static Self> {
        thread_local!(static RECENT: Recent<&'static Command> = const { Recent::new() });
        RECENT.with(|recent| {
            recent.get(name, || {
                math::COMMANDS
                    .get(name)
                    .or_else(|| SYMBOLS.get(name))
                    .or_else(|| Self::shared(name))
            })
        })
    }

    /// The command called `name` in text.
    pub fn in_text(name: &str) -> Option<&'static Self> {
        thread_local!(static RECENT: Recent<&'static Command> = const { Recent::new() });
        RECENT.with(|recent| {
            recent.get(name, || {
                text::COMMANDS.get(name).or_else(|| Self::shared(name))
            })
        })
    }

    /// LaTeX's command for a Greek letter, `∞` or `∂`, which pdfTeX cannot read as they are.
    pub fn for_character(character: char) -> Option<&'static Self> {
        const NAMES: &str = r"\alpha \beta \gamma \delta \epsilon \varepsilon \zeta \eta \theta \vartheta \iota \kappa \lambda \mu \nu \xi \pi \varpi
            \rho \varrho \sigma \varsigma \tau \upsilon \phi \varphi \chi \psi \omega \Gamma \Delta \Theta \Lambda \Xi \Pi \Sigma \Upsilon
            \Phi \Psi \Omega \infty \partial";
        let names = if character.is_ascii() { "" } else { NAMES };
        let draws_it = |command: &&Self| matches!(command.meaning, Meaning::Symbol(symbol) if symbol.character == character);
        names
            .split_whitespace()
            .filter_map(Self::in_math)
            .find(draws_it)
    }

    /// Whether a formula with it may have something to unfold or to number.
    pub fn concerns_passes(&self) -> bool {
        match self.meaning {
            Meaning::Defined(_) | Meaning::Barred(..) => self.signature.arguments > 0,
            Meaning::Begin
            | Meaning::Diagram
            | Meaning::Document(_)
            | Meaning::Label
            | Meaning::Reference(_)
            | Meaning::Tag => true,
            _ => false,
        }
    }

    fn shared(name: &str) -> Option<&'static Self> {
        text::SHARED
            .get(name)
            .or_else(|| document::COMMANDS.get(name))
            .or_else(|| table::COMMANDS.get(name))
    }

    /// Every command of formulas.
    pub fn all_in_math() -> impl Iterator<Item = &'static Self> {
        math::COMMANDS
            .values()
            .chain(text::SHARED.values())
            .chain(SYMBOLS.values())
    }

    /// Every command of text.
    pub fn all_in_text() -> impl Iterator<Item = &'static Self> {
        text::COMMANDS.values().chain(text::SHARED.values())
    }
}

/// A command without its name.
type Definition = (Signature, Meaning);

const fn symbol(character: char, class: Class) -> Definition {
    (
        Signature::NONE,
        Meaning::Symbol(Symbol { character, class }),
    )
}

/// A command that is defined in TeX, in terms of others.
const fn defined(arguments: u8, body: &'static str) -> Definition {
    (
        Signature::new(arguments, Mode::Same),
        Meaning::Defined(body),
    )
}

const fn plain(meaning: Meaning) -> Definition {
    (Signature::NONE, meaning)
}

const fn named(name: &'static str, (signature, meaning): Definition) -> Command {
    Command {
        name,
        signature,
        meaning,
    }
}

/// A perfect hash map of `name => definition` rows.
macro_rules! commands {
    ($($name:tt => $definition:expr,)*) => {
        phf::phf_map! { $($name => super::named($name, $definition),)* }
    };
}
use commands;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_row_hides_another() {
        let hidden: Vec<_> = Command::all_in_math()
            .filter(|&command| Command::in_math(command.name) != Some(command))
            .chain(
                Command::all_in_text()
                    .filter(|&command| Command::in_text(command.name) != Some(command)),
            )
            .map(|command| command.name)
            .collect();
        assert_eq!(hidden, [""; 0]);
    }
}
