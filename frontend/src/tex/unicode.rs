//! Unicode that stands for TeX's syntax: `x²`, `f′`, and letters with combining marks.

use mathc_ir::command::{Command, Meaning};
use unicode_normalization::char::decompose_compatible;

/// Which script a raised or lowered character belongs to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Level {
    Super,
    Sub,
}

/// The level of a character such as `²`, and the plain character it shows.
pub(super) fn script_character(character: char) -> Option<(Level, char)> {
    let level = match character {
        '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => Level::Sub,
        '²'
        | '³'
        | '¹'
        | '⁰'..='ⁿ'
        | 'ʰ'..='ʸ'
        | 'ˡ'..='ˣ'
        | 'ᴬ'..='ᵡ'
        | 'ᶜ'
        | 'ᶠ'
        | 'ᶻ'
        | 'ᶿ'
        | 'ⱽ' => Level::Super,
        _ => return None,
    };
    let mut plain = character;
    decompose_compatible(character, |part| {
        plain = if part == '−' { '-' } else { part }
    });
    (plain != character).then_some((level, plain))
}

/// How many primes `character` stands for.
pub(super) fn primes(character: char) -> Option<u32> {
    match character {
        '\'' | '′' | '’' => Some(1),
        '″' => Some(2),
        '‴' => Some(3),
        '⁗' => Some(4),
        _ => None,
    }
}

/// The command that has the effect of the combining character `mark`.
pub(super) fn command_for_mark(mark: char) -> Option<&'static Command> {
    const NAMES: &[&str] = &[
        r"\grave",
        r"\acute",
        r"\hat",
        r"\tilde",
        r"\bar",
        r"\overbar",
        r"\breve",
        r"\dot",
        r"\ddot",
        r"\mathring",
        r"\check",
        r"\vec",
        r"\dddot",
        r"\ddddot",
        r"\overleftarrow",
        r"\utilde",
        r"\mathunderbar",
        r"\not",
    ];
    if !unicode_normalization::char::is_combining_mark(mark) {
        return None;
    }
    NAMES
        .iter()
        .filter_map(|name| Command::in_math(name))
        .find(|command| match command.meaning {
            Meaning::Accent(accent) => accent.mark == mark,
            _ => mark == '\u{338}',
        })
}
