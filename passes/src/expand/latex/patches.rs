//! Changing a macro that exists, as etoolbox's `\patchcmd` and its kin do.

use mathc_ir::{Code, Diagnostic, Token, TokenKind};

use crate::expand::engine::tokens::{command, nesting, same_kinds};
use crate::expand::engine::{
    Engine, Macro, Meaning, Origin, Outcome, Quantity, Tokens, Traits, mark_parameters, specifiers,
};

/// Reads a command, and gives its name and its macro if it is one.
fn subject<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
) -> Outcome<(&'a str, Option<&'a Macro<'a>>)> {
    let name = engine.defined_name(token)?;
    Ok(match engine.scope.meaning(name) {
        Meaning::Macro(found) => (name, Some(found)),
        _ => (name, None),
    })
}

/// Reads code in which `#1` is a parameter of the macro that is being changed.
fn code<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome<Tokens<'a>> {
    let written = engine.argument(token)?;
    let mut marked = written.clone();
    Ok(if mark_parameters(&mut marked, 9).is_ok() {
        marked
    } else {
        written
    })
}

/// Gives `name` the `body` if there is one, and goes on with the branch for success or for failure that follows.
fn finish<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
    name: &'a str,
    patched: Option<(&Macro<'a>, Tokens<'a>)>,
) -> Outcome {
    let (success, failure) = (engine.argument(token)?, engine.argument(token)?);
    let is_ours = match engine.scope.meaning(name) {
        Meaning::Macro(found) => found.origin == Origin::Library,
        // Our packages lack most internals of the real ones.
        Meaning::Undefined => name.contains('@'),
        _ => false,
    };
    match patched {
        Some((old, body)) => {
            let meaning = engine.new_macro(token, old.parameters, &body, old.traits)?;
            engine.scope.define(name, meaning, false);
            engine.insert(&success)
        }
        // The patch is meant for LaTeX's code and not for ours, and what follows a failure is mostly an error.
        None if is_ours && engine.trail.is_from_package(token.span) => Ok(()),
        None if is_ours => {
            let message =
                format!("this patch has no effect, since mathc has its own code for `{name}`");
            let warning = Diagnostic::warning(Code::Unsupported, token.span, message);
            Err(warning
                .note(r"if it changes what is printed, use `\renewcommand`")
                .into())
        }
        None => engine.insert(&failure),
    }
}

/// `\mathc@patch{\name}{search}{replacement}{success}{failure}`
pub(super) fn replace<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let (name, old) = subject(engine, token)?;
    let (search, replacement) = (code(engine, token)?, code(engine, token)?);

    let is_match = |part: &[Token<'a>]| {
        part.iter()
            .zip(&search)
            .all(|(a, b)| a.kind.usual() == b.kind.usual())
    };
    let patched = old.filter(|_| !search.is_empty()).and_then(|old| {
        let start = old.body.windows(search.len()).position(is_match)?;
        Some((
            old,
            [
                &old.body[..start],
                &replacement,
                &old.body[start + search.len()..],
            ]
            .concat(),
        ))
    });
    finish(engine, token, name, patched)
}

/// `\mathc@append{\name}{code}{success}{failure}`
pub(super) fn append<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let (name, old) = subject(engine, token)?;
    let more = code(engine, token)?;
    finish(
        engine,
        token,
        name,
        old.map(|old| (old, [old.body, &more].concat())),
    )
}

/// `\mathc@prepend{\name}{code}{success}{failure}`
pub(super) fn prepend<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let (name, old) = subject(engine, token)?;
    let more = code(engine, token)?;
    finish(
        engine,
        token,
        name,
        old.map(|old| (old, [&more, old.body].concat())),
    )
}

/// `\mathc@robustify{\name}` keeps a macro from being expanded in `\edef`.
pub(super) fn make_robust<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    if let (name, Some(&old)) = subject(engine, token)? {
        let traits = Traits {
            is_protected: true,
            ..old.traits
        };
        engine.scope.define(
            name,
            Meaning::Macro(engine.arena.alloc(Macro { traits, ..old })),
            false,
        );
    }
    Ok(())
}

/// `\mathc@arguments\name` is how many mandatory arguments a macro takes.
pub(super) fn argument_count<'a>(
    engine: &mut Engine<'a>,
    token: Token<'a>,
) -> Outcome<Quantity<'a>> {
    let count = match subject(engine, token)? {
        (_, Some(found)) if found.traits.has_specification => specifiers(found.parameters)
            .flatten()
            .filter(|specifier| specifier.is_mandatory())
            .count(),
        (_, Some(found)) => found
            .parameters
            .iter()
            .filter(|token| matches!(token.kind, TokenKind::Parameter(_)))
            .count(),
        (_, None) => 0,
    };
    Ok(Quantity::Integer(count as i32))
}

/// `\mathc@replace\name{search}{replacement}` replaces each match in the text of a macro. With a star, it looks within braces too.
pub(super) fn replace_all<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let is_deep = engine.eat_star();
    let name = engine.defined_name(token)?;
    let (search, replacement) = (engine.argument(token)?, engine.argument(token)?);

    let text = engine.body_of(token, name);
    let (mut replaced, mut rest, mut depth) = (Vec::new(), &text[..], 0);
    while let Some(first) = rest.first() {
        let start = rest.get(..search.len()).filter(|start| !start.is_empty());
        if (is_deep || depth == 0) && start.is_some_and(|start| same_kinds(start, &search)) {
            replaced.extend(&replacement);
            rest = &rest[search.len()..];
        } else {
            depth += nesting(first.kind);
            replaced.push(*first);
            rest = &rest[1..];
        }
        engine.check_size(replaced.len())?;
    }
    engine.store(name, &replaced, false);
    engine.charge(replaced.len())
}

/// `\mathc@wrap\name` makes a command that is built in a macro without parameters, as most of LaTeX's are.
///
/// Code can then be put before or after its text.
pub(super) fn wrap<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let name = engine.defined_name(token)?;
    let meaning = engine.scope.meaning(name);
    let is_built_in = match meaning {
        Meaning::Macro(found) => {
            found.origin.is_library()
                && found.traits.has_specification
                && !found.parameters.is_empty()
        }
        Meaning::Primitive(_) | Meaning::Grammar(_) => !meaning.is_relax(),
        _ => false,
    };
    if is_built_in {
        let copy = engine.joined([r"\mathc@builtin", name]);
        engine.scope.define(copy, meaning, true);
        engine.store(name, &[command(token, copy)], false);
    }
    Ok(())
}
