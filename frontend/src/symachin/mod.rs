//! symachin's scripts of term algebra. Each statement is parsed by itself, so a faulty one hides no other fault.

mod lexer;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/symachin/grammar.rs"
);

use bumpalo::Bump;
use lalrpop_util::ParseError;
use mathc_ir::script::{Action, Name, Statement};
use mathc_ir::{Code, Diagnostic, Diagnostics, Span};

use self::lexer::{COMMANDS, Lexer, Spanned, Terminal};
use crate::suggest::closest;

/// The statements of `source`.
pub fn parse<'a>(
    source: &'a str,
    arena: &'a Bump,
    diagnostics: &mut Diagnostics,
) -> Vec<Statement<'a>> {
    let (mut lexer, mut statements) = (
        Lexer {
            source,
            offset: 0,
            diagnostics,
        },
        Vec::new(),
    );
    loop {
        let (terminals, is_sound) = lexer.statement();
        let span = terminals
            .iter()
            .map(|terminal| terminal.0)
            .reduce(Span::to)
            .unwrap_or_default();
        let faulty = Statement {
            label: None,
            action: Action::Error,
            span,
        };
        if terminals.is_empty() && is_sound {
            return statements;
        }
        let read = || {
            let parsed = grammar::StatementParser::new().parse(arena, terminals.iter().copied());
            let (label, action) = parsed.map_err(|fault| describe(fault, &terminals, source))?;
            let is_bare = matches!(
                terminals[0].1,
                Terminal::Word(_)
                    | Terminal::Quoted(_)
                    | Terminal::Operator(_)
                    | Terminal::Key("(")
            );
            if is_bare && !statements.is_empty() {
                return Err(no_command(&terminals, source));
            }
            check_label(
                Statement {
                    label,
                    action,
                    span,
                },
                terminals[usize::from(label.is_some())].0,
                source,
            )
        };
        let statement = is_sound
            .then(read)
            .and_then(|result| result.map_err(|fault| lexer.diagnostics.push(*fault)).ok());
        statements.push(statement.unwrap_or(faulty));
    }
}

fn check_label<'a>(
    statement: Statement<'a>,
    command: Span,
    source: &str,
) -> Result<Statement<'a>, Box<Diagnostic>> {
    let name = &source[command.range()];
    let has_result = matches!(
        statement.action,
        Action::Assign(_) | Action::Define(_) | Action::Apply(..) | Action::Replace(_)
    );
    match statement.label {
        None | Some(Name { text: "", .. }) if has_result => Err(Diagnostic::error(
            Code::InvalidStatement,
            command,
            format!("`{name}` needs a label for its result"),
        )
        .note(format!("write `[label] {name} …`"))
        .into()),
        Some(label) if !has_result && !matches!(statement.action, Action::Group(..)) => {
            Err(Diagnostic::error(
                Code::InvalidStatement,
                label.span,
                format!("`{name}` has no result to label"),
            )
            .into())
        }
        _ => Ok(statement),
    }
}

fn no_command(terminals: &[Spanned<'_>], source: &str) -> Box<Diagnostic> {
    let span = terminals
        .iter()
        .find(|terminal| !matches!(terminal.1, Terminal::Label(_)))
        .unwrap_or(&terminals[0])
        .0;
    let word = &source[span.range()];
    let error = Diagnostic::error(
        Code::InvalidStatement,
        span,
        format!("`{word}` is no command"),
    );
    Box::new(match closest(word, COMMANDS.map(|(name, _)| name)) {
        None => error.note("to name an expression, write `[label]: a + b;`"),
        suggestion => error.suggest(suggestion),
    })
}

fn describe(
    fault: ParseError<Span, Terminal<'_>, std::convert::Infallible>,
    terminals: &[Spanned<'_>],
    source: &str,
) -> Box<Diagnostic> {
    let end = terminals[terminals.len() - 1].0.after();
    let (span, found, expected) = match fault {
        ParseError::UnrecognizedToken {
            token: (span, found, _),
            expected,
        } => (span, Some(found), expected),
        ParseError::UnrecognizedEof { expected, .. } => (end, None, expected),
        _ => (end, None, Vec::new()),
    };
    let expected: Vec<_> = expected.iter().map(|name| name.trim_matches('"')).collect();
    let before =
        &terminals[..terminals.partition_point(|terminal| terminal.0.start() < span.start())];
    let starts_badly = matches!(terminals[0].1, Terminal::Word(_) | Terminal::Quoted(_))
        && matches!(terminals[terminals.len() - 1].1, Terminal::Key(";"));
    if starts_badly || (expected.contains(&"define") && found.is_some()) {
        return no_command(terminals, source);
    }
    let mut open = Vec::new();
    for &(span, terminal, _) in before {
        match terminal {
            Terminal::Key("(") => open.push(span),
            Terminal::Key(")") => _ = open.pop(),
            _ => {}
        }
    }
    let starts_operand = matches!(
        found,
        Some(Terminal::Word(_) | Terminal::Quoted(_) | Terminal::Key("("))
    );
    let is_in_values = before
        .iter()
        .any(|terminal| terminal.1 == Terminal::Key("with"));
    let follows_operand = !is_in_values
        && matches!(
            before,
            [
                ..,
                (
                    _,
                    Terminal::Word(_) | Terminal::Quoted(_) | Terminal::Key(")"),
                    _
                )
            ]
        );
    let last = before.last().map_or(span, |last| last.0);
    let is_on_new_line = source[last.end().min(span.start())..span.start()].contains(['\n', '\r']);
    Box::new(match (found, open.last()) {
        (_, None) if expected.contains(&";") && (is_on_new_line || found.is_none()) => {
            Diagnostic::error(Code::InvalidStatement, last.after(), "a `;` is missing")
        }
        _ if starts_operand && follows_operand => {
            let [left, right] = [last, span].map(|span| &source[span.range()]);
            Diagnostic::error(
                Code::InvalidStatement,
                last.to(span),
                "an operator is missing",
            )
            .note(format!("for a product, write `{left}*{right}`"))
        }
        (_, Some(&opener)) if expected.contains(&")") => {
            crate::tex::errors::unclosed("(", ")", opener, span)
        }
        (Some(Terminal::Key(")")), None) => crate::tex::errors::unmatched(")", "(", span),
        _ => {
            let word = |name: &&str| match *name {
                "word" => Some(
                    if expected.contains(&"(") {
                        "an expression"
                    } else {
                        "a word"
                    }
                    .to_owned(),
                ),
                "label" => Some("a label".to_owned()),
                "quoted" | "text" | "operator" | "(" => None,
                key => Some(format!("`{key}`")),
            };
            let error = Diagnostic::error(
                Code::InvalidStatement,
                span,
                format!(
                    "expected {}",
                    expected
                        .iter()
                        .filter_map(word)
                        .collect::<Vec<_>>()
                        .join(" or ")
                ),
            );
            if matches!(found, Some(Terminal::Operator(_))) {
                error.note("a sign after another operator needs brackets, as in `a*(-b)`")
            } else {
                error
            }
        }
    })
}
