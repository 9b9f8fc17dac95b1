//! The wording of what can go wrong with TeX's tokens.

use mathc_ir::command::{Command, Environment};
use mathc_ir::{Code, Diagnostic, MAX_DEPTH, Span};

use crate::suggest::closest;

pub(super) fn unknown_command(
    name: &str,
    span: Span,
    in_text: bool,
    with_advice: bool,
) -> Diagnostic {
    let error = Diagnostic::error(
        Code::UnknownCommand,
        span,
        format!("unknown command `{name}`"),
    );
    if name == "\\" {
        error.note(r"a backslash needs a name after it; for the sign itself, write `\backslash`")
    } else if in_text && Command::in_math(name).is_some() {
        Diagnostic {
            message: format!("`{name}` works in formulas, but this is text"),
            ..error
        }
        .note(format!("put it between dollar signs: `${name}$`"))
    } else if !in_text && Command::in_text(name).is_some() {
        Diagnostic {
            message: format!("`{name}` works in text, but this is a formula"),
            ..error
        }
        .note(r"put it in `\text{…}`")
    } else if !with_advice {
        error
    } else if in_text {
        error.suggest(closest(
            name,
            Command::all_in_text().map(|command| command.name),
        ))
    } else {
        error.suggest(closest(
            name,
            Command::all_in_math().map(|command| command.name),
        ))
    }
}

pub(super) fn unknown_environment(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::UnknownEnvironment,
        span,
        format!("unknown environment `{name}`"),
    )
    .suggest(closest(name, Environment::names()))
}

/// `opener`, at `span`, was still open at `end`.
pub(crate) fn unclosed(opener: &str, closer: &str, span: Span, end: Span) -> Diagnostic {
    Diagnostic::error(Code::Unclosed, span, format!("`{opener}` is never closed"))
        .label("opened here")
        .related(end, format!("expected `{closer}` before this point"))
}

pub(crate) fn unmatched(closer: &str, opener: &str, span: Span) -> Diagnostic {
    Diagnostic::error(Code::Unmatched, span, format!("`{closer}` closes nothing"))
        .note(format!("remove it, or add `{opener}` before it"))
}

pub(super) fn missing_arguments(name: &str, span: Span, needed: usize, given: usize) -> Diagnostic {
    let message = match (needed, given) {
        (1, _) => format!("`{name}` needs an argument"),
        (_, 0) => format!("`{name}` needs {needed} arguments, but has none"),
        _ => format!("`{name}` needs {needed} arguments, but has only {given}"),
    };
    Diagnostic::error(Code::MissingArgument, span, message)
        .note(format!("write `{name}{}`", "{…}".repeat(needed)))
}

pub(super) fn misplaced(text: &str, span: Span, rule: &str) -> Diagnostic {
    Diagnostic::error(Code::Misplaced, span, format!("`{text}` cannot stand here")).note(rule)
}

pub(super) fn extra_cell(span: Span, columns: usize, table: Span) -> Diagnostic {
    let plural = if columns == 1 { "" } else { "s" };
    Diagnostic::error(Code::ExtraCell, span, "this row has too many cells")
        .label(format!("cell {} starts here", columns + 1))
        .related(table, format!("this has {columns} column{plural}"))
        .note(r"add a column, or end the row with `\\`")
}

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::Limit,
        span,
        format!("this is nested more than {MAX_DEPTH} levels deep"),
    )
}

/// `begin`, at `begin_span`, was closed by `found` and not by `expected`.
pub(super) fn mismatched(
    begin: &str,
    expected: &str,
    found: &str,
    begin_span: Span,
    span: Span,
) -> Diagnostic {
    Diagnostic::error(
        Code::Unmatched,
        span,
        format!("`{begin}` is closed by `{found}`"),
    )
    .label(format!("expected `{expected}`"))
    .related(begin_span, "opened here")
}
