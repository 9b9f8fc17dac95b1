//! The registers of LaTeX's counters and lengths, and the styles in which it shows a counter.

use bumpalo::Bump;
use mathc_ir::{Code, Diagnostic, Token, TokenKind, spell};

use crate::expand::engine::tokens::{command, letters, name_of};
use crate::expand::engine::{Engine, Meaning, Outcome, RegisterKind, Value, roman};

/// A larger number would be a long row of `m`.
const MAX_ROMAN: i32 = 100_000;

/// `value` as `\arabic`, `\alph` or their kin show it. The style `nonzero` is for a chapter before a dot.
pub(crate) fn styled(value: i32, style: &str) -> String {
    let pick = |choices: &str| {
        let index = usize::try_from(value).ok()?.checked_sub(1)?;
        choices.split(' ').nth(index).map(String::from)
    };
    let shown = match style {
        "arabic" => None,
        _ if value == 0 => Some(String::new()),
        "roman" | "Roman" if value < MAX_ROMAN => Some(roman(value)),
        "alph" | "Alph" => pick("a b c d e f g h i j k l m n o p q r s t u v w x y z"),
        "fnsymbol" => pick("∗ † ‡ § ¶ ‖ ∗∗ †† ‡‡"),
        "nonzero" => Some(format!("{value}.")),
        _ => None,
    };

    let shown = shown.unwrap_or_else(|| value.to_string());
    if style.starts_with(char::is_uppercase) {
        shown.to_uppercase()
    } else {
        shown
    }
}

/// `\@arabic` or the like, whose argument is a number or a register.
pub(super) fn show<'a>(engine: &mut Engine<'a>, token: Token<'a>, style: &str) -> Outcome {
    let argument = engine.argument(token)?;
    // The number may go on after the argument, as in `\@roman\numexpr 1+2\relax`.
    let is_whole =
        argument.len() != 1 || !matches!(engine.meaning_of(argument[0]), Meaning::Primitive(_));
    let value = if is_whole {
        engine.within(&argument, |engine| engine.integer(token))?
    } else {
        engine.input.push(&argument);
        engine.integer(token)?
    };
    engine.insert(&letters(token, &styled(value, style)))
}

/// Gives the command `name` a register that is called after it.
///
/// A numbered one would shift when another is allocated before it, and every block that uses it would be read again.
fn name_register<'a>(engine: &mut Engine<'a>, name: &'a str, kind: RegisterKind) {
    let register = engine.joined([kind.name(), "@", name.trim_start_matches('\\')]);
    engine
        .scope
        .define(name, Meaning::Register(kind, register), true);
}

/// `\mathc@registers{skip}{\a\b}` gives each of the commands a register of this kind.
pub(super) fn declare_registers<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let kind = match engine.name_argument(token)? {
        "dimen" => RegisterKind::Dimen,
        "skip" => RegisterKind::Skip,
        "toks" => RegisterKind::Toks,
        _ => RegisterKind::Count,
    };
    for name in engine.argument(token)?.iter().filter_map(name_of) {
        name_register(engine, name, kind);
    }
    Ok(())
}

/// `\mathc@value{section}` expands to `\c@section`. A counter that is not known is reported, and made.
pub(super) fn value<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let counter = engine.name_argument(token)?;
    let name = engine.joined([r"\c@", counter]);
    if engine.scope.meaning(name).is_undefined_or_relax() {
        let message = format!("unknown counter `{counter}`");
        let warning = Diagnostic::warning(Code::UnknownCommand, token.span, message);
        engine.recover(warning.note(r"it counts from 0; `\newcounter` defines one"))?;
        name_register(engine, name, RegisterKind::Count);
    }
    engine.insert(&[command(token, name)])
}

/// `\mathc@resetwithin{section}` sets to 0 the counters that `\cl@section` lists, and those within them.
///
/// Every theorem and item steps a counter, and a loop in TeX would be a good part of a book's time.
pub(super) fn reset_within<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let mut outer = vec![engine.name_argument(token)?];
    while let Some(counter) = outer.pop() {
        let list = engine.joined([r"\cl@", counter]);
        let Meaning::Macro(listing) = engine.scope.meaning(list) else {
            continue;
        };
        engine.charge(listing.body.len())?;

        // A class may have put code of its own there.
        let Some(inner) = listed_counters(listing.body, engine.arena) else {
            engine.insert_call(token, r"\mathc@resetall", &[&[command(token, list)]])?;
            continue;
        };
        for &counter in &inner {
            let name = engine.joined([r"\c@", counter]);
            if let Meaning::Register(RegisterKind::Count, register) = engine.scope.meaning(name) {
                engine.scope.assign(register, Value::Integer(0), true);
            }
        }
        outer.extend(inner);
    }
    Ok(())
}

/// The names in `list`, if it is only a row of `\@elt{name}`.
fn listed_counters<'a>(list: &[Token<'a>], arena: &'a Bump) -> Option<Vec<&'a str>> {
    let entries = list.split_inclusive(|token| token.kind == TokenKind::EndGroup);
    let name = |entry: &[Token<'a>]| {
        let [marker, open, name @ .., close] = entry else {
            return None;
        };
        let is_plain = name_of(marker) == Some(r"\@elt")
            && (open.kind, close.kind) == (TokenKind::BeginGroup, TokenKind::EndGroup)
            && name.iter().all(|token| {
                matches!(
                    token.kind,
                    TokenKind::Character(_) | TokenKind::Recategorized(..)
                )
            });
        is_plain.then(|| spell(name, arena))
    };
    entries.map(name).collect()
}
