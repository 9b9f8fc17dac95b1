//! The notation in which ten Hagen and Thio gave formulas to a plotter in 1967.

mod lexer;
mod units;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/mc1967/grammar.rs"
);

use bumpalo::Bump;
use lalrpop_util::ParseError;
use mathc_ir::command::{Command, Environment};
use mathc_ir::{Call, Code, Diagnostic, Diagnostics, Kind, List, Node, Row, Span, Table, Value};

use self::lexer::{Bracket, Spanned, Terminal};
use self::units::Units;

/// The formulas of the tape `source`, one below another. A faulty one costs only itself.
pub fn parse<'a>(source: &'a str, arena: &'a Bump, diagnostics: &mut Diagnostics) -> List<'a> {
    let (terminals, units) = (
        lexer::terminals(source, diagnostics),
        Units { source, arena },
    );
    let formula = |terminals: &[Spanned]| {
        let span = terminals.first()?.0.to(terminals.last()?.0);
        Some(
            grammar::FormulaParser::new()
                .parse(&units, terminals.iter().copied())
                .unwrap_or_else(|fault| {
                    diagnostics.push(describe(fault, terminals, span));
                    arena.alloc([Node::new(Kind::Error(&source[span.range()]), span)])
                }),
        )
    };
    let formulas: Vec<List<'a>> = terminals
        .split(|(_, terminal, _)| *terminal == Terminal::End)
        .filter_map(formula)
        .collect();
    if formulas.len() < 2 {
        return formulas.first().copied().unwrap_or_default();
    }
    let end = Command::in_math(r"\\").map(|command| {
        &*arena.alloc(Call {
            values: &[Value::ABSENT; 2],
            ..Call::new(command)
        })
    });
    let row = |(index, formula): (usize, &List<'a>)| Row {
        cells: arena.alloc([*formula]),
        end: end.filter(|_| index + 1 < formulas.len()),
        tag: None,
    };
    let rows = arena.alloc_slice_fill_iter(formulas.iter().enumerate().map(row));
    let table = Table {
        name: Some("gathered"),
        environment: &Environment::GATHERED,
        values: &[Value::ABSENT],
        rows,
    };
    arena.alloc([Node::new(
        Kind::Table(arena.alloc(table)),
        Span::new(0, source.len()),
    )])
}

fn describe(
    fault: ParseError<Span, Terminal, std::convert::Infallible>,
    terminals: &[Spanned],
    whole: Span,
) -> Diagnostic {
    let (found, span) = match fault {
        ParseError::UnrecognizedToken {
            token: (span, found, _),
            ..
        } => (found, span),
        _ => (Terminal::End, whole.after()),
    };
    let before = terminals
        .iter()
        .rfind(|(other, ..)| other.end() <= span.start());
    match (before, found) {
        (Some(&(sign, Terminal::Large(_) | Terminal::Root, _)), _) => {
            Diagnostic::error(Code::MissingArgument, sign, "this sign needs round brackets after it")
                .note("write `_i_n_t(body;lower;upper)` or `_s_q_r_t(body)`")
        }
        (_, Terminal::Open(Bracket::Square)) => {
            Diagnostic::error(Code::Misplaced, span, "this index belongs to nothing").note(
                "an index follows letters, digits or round brackets; a base has one, as in `A[lower;upper]`",
            )
        }
        _ => Diagnostic::error(Code::Misplaced, span, "`;` cannot stand here").note(
            "within brackets it separates the two parts of an index, or the three of `int`, `sig` or `pi`",
        ),
    }
}
