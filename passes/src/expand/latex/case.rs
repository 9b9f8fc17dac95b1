//! `\MakeUppercase` and its kin, which change the case of text and leave formulas and names alone.

use mathc_ir::command::{Command, Slot};
use mathc_ir::{Token, TokenKind};

use crate::expand::engine::tokens::{items, made, name_of, nesting};
use crate::expand::engine::{Engine, Meaning, Outcome, Tokens, specifiers};

/// The letters that are commands, small and capital.
#[rustfmt::skip]
const LETTERS: [(&str, &str); 11] = [
    (r"\ae", r"\AE"), (r"\oe", r"\OE"), (r"\o", r"\O"), (r"\aa", r"\AA"), (r"\l", r"\L"), (r"\ss", r"\SS"),
    (r"\dh", r"\DH"), (r"\th", r"\TH"), (r"\dj", r"\DJ"), (r"\ng", r"\NG"), (r"\ij", r"\IJ"),
];

#[derive(Clone, Copy, PartialEq)]
enum Case {
    Upper,
    Lower,
    /// Upper for the next letter, and then lower.
    Title,
}

pub(super) fn uppercase<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    change(engine, token, Case::Upper)
}

pub(super) fn lowercase<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    change(engine, token, Case::Lower)
}

pub(super) fn title_case<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    change(engine, token, Case::Title)
}

fn change<'a>(engine: &mut Engine<'a>, token: Token<'a>, mut case: Case) -> Outcome {
    let text = engine.argument(token)?;
    let text = engine.expand_fully(&text)?;

    let (mut changed, mut rest) = (Vec::with_capacity(text.len()), &text[..]);
    while let Some(&first) = rest.first() {
        let kept = kept_length(engine, rest);
        if kept > 0 {
            changed.extend(&rest[..kept]);
        } else if push_changed(&mut changed, first, case) && case == Case::Title {
            case = Case::Lower;
        }
        rest = &rest[kept.max(1)..];
    }
    engine.insert(&changed)
}

/// How many of `tokens` keep their case: a formula at their start, or a command with the names that it takes.
fn kept_length<'a>(engine: &mut Engine<'a>, tokens: &[Token<'a>]) -> usize {
    let through = |closer: TokenKind<'_>| {
        let inside: usize = items(&tokens[1..])
            .take_while(|item| item[0].kind != closer)
            .map(<[_]>::len)
            .sum();
        tokens.len().min(inside + 2)
    };
    let arguments = match (tokens[0].kind, engine.meaning_of(tokens[0])) {
        (TokenKind::MathShift, _) => return through(TokenKind::MathShift),
        (TokenKind::Command(r"\("), _) => return through(TokenKind::Command(r"\)")),
        (TokenKind::Command(r"\["), _) => return through(TokenKind::Command(r"\]")),
        (TokenKind::Command(r"\ensuremath" | r"\NoCaseChange" | r"\begin" | r"\end"), _) => 1,
        (_, Meaning::Grammar(name)) => Command::in_text(name).map_or(0, |command| {
            let is_argument = |slot: &&Slot| {
                matches!(
                    slot,
                    Slot::Name | Slot::Length | Slot::Color | Slot::Verbatim
                )
            };
            command.signature.slots.iter().filter(is_argument).count()
        }),
        (_, Meaning::Macro(found)) if found.traits.has_specification => {
            let mandatory = specifiers(found.parameters)
                .flatten()
                .filter(|specifier| specifier.is_mandatory());
            mandatory
                .take_while(|specifier| specifier.letter == 'n')
                .count()
        }
        _ => 0,
    };
    if arguments == 0 {
        return 0;
    }

    // Any star and options come before them.
    let (mut length, mut left) = (1, arguments);
    for item in items(&tokens[1..]) {
        length += item.len();
        left -= usize::from(
            nesting(item[0].kind) > 0 || matches!(item[0].kind, TokenKind::Verbatim(_)),
        );
        if left == 0 {
            return length;
        }
    }
    1
}

/// Appends `token` in `case`, and tells whether it is a letter.
fn push_changed<'a>(output: &mut Tokens<'a>, token: Token<'a>, case: Case) -> bool {
    let is_upper = case != Case::Lower;
    let letter = match (token.kind.character(), name_of(&token)) {
        (Some((letter, _)), _) if letter.is_alphabetic() => letter,
        (_, Some(r"\i")) if is_upper => 'i',
        (_, Some(r"\j")) if is_upper => 'j',
        (_, Some(name))
            if let Some(&(small, capital)) =
                LETTERS.iter().find(|pair| pair.0 == name || pair.1 == name) =>
        {
            output.push(made(
                token,
                TokenKind::Command(if is_upper { capital } else { small }),
            ));
            return true;
        }
        _ => {
            output.push(token);
            return false;
        }
    };

    let changed: String = if is_upper {
        letter.to_uppercase().collect()
    } else {
        letter.to_lowercase().collect()
    };
    output.extend(
        changed
            .chars()
            .map(|letter| made(token, TokenKind::Character(letter))),
    );
    true
}
