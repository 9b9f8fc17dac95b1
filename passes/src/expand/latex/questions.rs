//! LaTeX's tests, which take their branches as arguments.

use mathc_ir::{Token, TokenKind, spell};

use crate::expand::engine::tokens::{same_kinds, sole_name, trim, with_hashes_halved};
use crate::expand::engine::{Engine, Meaning, NO_VALUE, Origin, Outcome, Stop};

/// What a test asks of its first argument.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Question {
    Boolean,
    HasValue,
    HasNoValue,
    Blank,
    Empty,
    /// Whether the second argument has the same text.
    SameText,
    /// Whether its tokens are a part of the second argument.
    Contains,
    Defined,
    /// Whether it is undefined or `\relax`.
    Undefined,
    /// The same, of the command with this name.
    UndefinedName,
    /// Whether the command with this name has a meaning, even if only from a package that was not loaded.
    KnownName,
    Macro,
    EmptyMacro,
    /// Whether it is a macro that the document itself has defined.
    AuthorsMacro,
    /// A test in the language of the ifthen package.
    Formula,
}

/// The branches that a test takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Branches {
    Both,
    Yes,
    No,
}

pub(super) fn choose<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    question: Question,
    branches: Branches,
) -> Outcome {
    let holds = answer(engine, token, question)?;
    let yes = if branches == Branches::No {
        Vec::new()
    } else {
        engine.argument(token)?
    };
    let no = if branches == Branches::Yes {
        Vec::new()
    } else {
        engine.argument(token)?
    };
    engine.insert(if holds { &yes } else { &no })
}

/// Reads what `question` is about, and answers it.
pub(super) fn answer<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    question: Question,
) -> Outcome<bool> {
    let subject = engine.argument(token)?;
    let name = sole_name(&subject);
    Ok(match (question, name) {
        (Question::Boolean, _) => name == Some(r"\BooleanTrue"),
        (Question::HasValue, _) => name != Some(NO_VALUE),
        (Question::HasNoValue, _) => name == Some(NO_VALUE),
        (Question::Blank, _) => trim(&subject).is_empty(),
        (Question::Empty, _) => subject.is_empty(),
        (Question::SameText, _) => {
            spell(&subject, engine.arena) == spell(&engine.argument(token)?, engine.arena)
        }
        (Question::Contains, _) => {
            let whole = engine.argument(token)?;
            subject.is_empty()
                || whole
                    .windows(subject.len())
                    .any(|part| same_kinds(part, &subject))
        }
        (Question::Formula, _) => {
            engine.within(&subject, |engine| super::ifthen::formula(engine, token))?
        }
        (Question::UndefinedName, _) => {
            let name = spell(&engine.expand_fully(&subject)?, engine.arena);
            is_free(engine, engine.joined(["\\", name]))?
        }

        (Question::KnownName, _) => {
            let name = engine.expand_to_text(&subject)?;
            !engine
                .scope
                .meaning(engine.joined(["\\", name]))
                .is_undefined_or_relax()
        }

        (Question::Defined, Some(name)) => engine.is_defined(name)?,
        (Question::Undefined, Some(name)) => is_free(engine, name)?,
        (Question::Macro | Question::EmptyMacro, Some(name)) => match engine.scope.meaning(name) {
            Meaning::Macro(found) => {
                question == Question::Macro
                    || (found.body.is_empty() && found.parameters.is_empty())
            }
            Meaning::Opaque(..) => return Err(Stop::Unknowable),
            _ => false,
        },
        (Question::AuthorsMacro, Some(name)) => {
            matches!(engine.scope.meaning(name), Meaning::Macro(found) if found.origin == Origin::Author)
        }
        // A character is defined, and is no macro.
        (_, None) => question == Question::Defined,
    })
}

/// Whether `name` is undefined or `\relax`.
fn is_free<'a>(engine: &mut Engine<'a>, name: &'a str) -> Outcome<bool> {
    Ok(!engine.is_defined(name)? || engine.scope.meaning(name).is_relax())
}

/// `\@ifnextchar`
pub(super) fn if_next_after_spaces<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    look_ahead(engine, token, Engine::skip_spaces)
}

/// amsmath's `\new@ifnextchar`, to which a space counts.
pub(super) fn if_next<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    look_ahead(engine, token, |_| {})
}

fn look_ahead<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    prepare: fn(&mut Engine<'a>),
) -> Outcome {
    let wanted = engine.argument(token)?;
    let (yes, no) = (engine.argument(token)?, engine.argument(token)?);
    prepare(engine);

    let is_next = match (wanted.first(), engine.peek()) {
        (Some(&wanted), Some(next)) => engine.have_same_meaning(wanted, next)?,
        _ => false,
    };
    engine.insert(&with_hashes_halved(if is_next { yes } else { no }))
}

/// `\mathc@ifpackagecode{yes}{no}` tells whether it runs on behalf of a class or package file that was found.
pub(super) fn if_package_code<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let (yes, no) = (engine.argument(token)?, engine.argument(token)?);
    let holds = engine.trail.origin(token.span) == Origin::Package;
    engine.insert(if holds { &yes } else { &no })
}

/// Whether `\xspace` puts a space before `next`.
pub(in crate::expand) fn is_spaced_by_xspace(next: TokenKind<'_>) -> bool {
    !matches!(
        next,
        TokenKind::Character(',' | '.' | '\'' | '/' | '?' | ';' | ':' | '!' | '-' | ')' | ']')
            | TokenKind::Command(
                "~" | r"\ " | r"\/" | r"\space" | r"\footnote" | r"\footnotemark" | r"\xspace"
            )
            | TokenKind::Space
            | TokenKind::BeginGroup
            | TokenKind::EndGroup
    )
}
