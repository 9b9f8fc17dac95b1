//! BibTeX's styles. Each command is parsed by itself. As in BibTeX, a faulty one costs all up to the next blank line.

mod lexer;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/bst/grammar.rs"
);

use bumpalo::Bump;
use lalrpop_util::ParseError;
use mathc_ir::bst::Statement;
use mathc_ir::{Code, Diagnostic, Span};

use self::lexer::{Fault, Lexer, Terminal, without_blanks};

/// The commands of the style `source`.
pub fn parse<'a>(
    source: &'a str,
    arena: &'a Bump,
    diagnostics: &mut Vec<Diagnostic>,
) -> &'a [Statement<'a>] {
    let (mut statements, mut offset) = (Vec::new(), 0);
    loop {
        let start = source.len() - without_blanks(&source[offset..]).len();
        if start == source.len() {
            return arena.alloc_slice_copy(&statements);
        }

        let mut lexer = Lexer::new(source, start, diagnostics);
        let parsed = grammar::StatementParser::new().parse(arena, &mut lexer);
        offset = lexer.offset;
        match parsed {
            Ok(statement) => statements.push(statement),
            Err(fault) => {
                diagnostics.push(describe(fault, source, start));
                offset += length_to_blank_line(&source[offset..]);
            }
        }
    }
}

fn length_to_blank_line(text: &str) -> usize {
    let mut lines = text.split_inclusive('\n');
    let first = lines.next().map_or(0, str::len);
    let others = lines.take_while(|line| !line.trim_ascii().is_empty());
    first + others.map(str::len).sum::<usize>()
}

/// What is wrong with the command at `start`.
fn describe(
    fault: ParseError<usize, Terminal<'_>, Fault>,
    source: &str,
    start: usize,
) -> Diagnostic {
    let letters = source[start..].bytes().take_while(u8::is_ascii_alphabetic);
    let keyword = Span::new(start, start + letters.count());

    match fault {
        ParseError::User { error } => *error,
        ParseError::UnrecognizedToken { token, expected } => {
            let described = |name: &String| match name.trim_matches('"') {
                "name" => "a name".to_owned(),
                "text" => "a string in quotes".to_owned(),
                sign => format!("`{sign}`"),
            };
            let expected: Vec<_> = expected.iter().map(described).collect();
            let message = format!("expected {}", expected.join(" or "));
            Diagnostic::error(Code::InvalidStyle, Span::new(token.0, token.2), message)
                .related(keyword, "this command is left out")
        }
        _ => Diagnostic::error(
            Code::Unclosed,
            keyword,
            "the style ends within this command",
        )
        .note("look for a missing `}`"),
    }
}
