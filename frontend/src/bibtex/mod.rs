//! BibTeX's databases. Each record is parsed by itself, so a faulty one costs only itself.

mod lexer;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/bibtex/grammar.rs"
);

use bumpalo::Bump;
use lalrpop_util::ParseError;
use mathc_ir::database::{Piece, Record};
use mathc_ir::{Code, Diagnostic, Diagnostics, Span};

use self::lexer::{Fault, Lexer, Terminal, record_start, value_length};

/// A faulty record may have been searched to the end of the file. After this many, each ends where a line starts with `@`.
const MAX_FAR_SEARCHES: usize = 100;

/// Tells by its name whether an entry is to keep a field.
pub type FieldFilter = fn(&str) -> bool;

/// A value that is not yet in the arena. Most have one piece, and many are never wanted.
pub(crate) struct Value<'a> {
    earlier: Vec<Piece<'a>>,
    last: Piece<'a>,
}

impl<'a> Value<'a> {
    fn pieces(self, arena: &'a Bump) -> &'a [Piece<'a>] {
        arena.alloc_slice_fill_with(self.earlier.len() + 1, |index| {
            *self.earlier.get(index).unwrap_or(&self.last)
        })
    }
}

/// The records of `source`, with all that is between them.
pub fn parse<'a>(
    source: &'a str,
    is_wanted: FieldFilter,
    arena: &'a Bump,
    diagnostics: &mut Diagnostics,
) -> &'a [Record<'a>] {
    let mut records = Vec::new();
    // Text up to `copied` is in a record; the search for the next goes on from `offset`.
    let (mut copied, mut offset, mut after_fault) = (0, 0, false);
    let (mut faults, mut unclosed_comments) = (0, 0);
    while let Some(found) = memchr::memchr2(b'@', b'%', &source.as_bytes()[offset..]) {
        let (start, rest) = (offset + found, &source[offset + found..]);
        offset = start + 1;
        let starts_line = || {
            source[..start]
                .trim_end_matches([' ', '\t'])
                .ends_with(['\n', '\r'])
                || start == 0
        };
        if rest.starts_with('%') && starts_line() {
            offset = start + rest.find(['\n', '\r']).unwrap_or(rest.len());
        }
        let Some((kind, length, closer)) =
            record_start(rest).filter(|_| !after_fault || starts_line())
        else {
            continue;
        };
        if kind.eq_ignore_ascii_case("comment") {
            let inside = Some(&rest[length..]).filter(|_| unclosed_comments < MAX_FAR_SEARCHES);
            let found = inside.and_then(|inside| value_length(inside, closer as u8, true));
            (offset, unclosed_comments) = (
                start + length + found.unwrap_or(0),
                unclosed_comments + usize::from(found.is_none()),
            );
            continue;
        }
        let next_record =
            || memchr::memmem::find(rest.as_bytes(), b"\n@").map(|length| start + length);
        let end = (faults >= MAX_FAR_SEARCHES)
            .then(next_record)
            .flatten()
            .unwrap_or(source.len());
        let mut lexer = Lexer::new(&source[..end], start);
        let parsed = grammar::RecordParser::new().parse(arena, is_wanted, &mut lexer);
        (after_fault, faults) = (parsed.is_err(), faults + usize::from(parsed.is_err()));
        match parsed {
            Ok(mut record) => {
                records.extend(text(&source[copied..start]));
                match &mut record {
                    Record::Entry(entry) => {
                        entry.comments = arena.alloc_slice_copy(&lexer.comments)
                    }
                    _ => records.extend(
                        lexer
                            .comments
                            .iter()
                            .map(|&(_, comment)| Record::Text(comment)),
                    ),
                }
                records.push(record);
                (copied, offset) = (lexer.offset, lexer.offset);
            }
            Err(fault) => {
                diagnostics.push(describe(fault, source, Span::new(start, start + length)))
            }
        }
    }
    records.extend(text(&source[copied..]));
    arena.alloc_slice_copy(&records)
}

fn text(between: &str) -> Option<Record<'_>> {
    Some(between.trim_matches(['\n', '\r']).trim_end())
        .filter(|text| !text.is_empty())
        .map(Record::Text)
}

/// What is wrong with the record that opens at `opener`.
fn describe(
    fault: ParseError<usize, Terminal<'_>, Fault>,
    source: &str,
    opener: Span,
) -> Diagnostic {
    let unclosed = || {
        Diagnostic::error(Code::Unclosed, opener, "this entry is never closed")
            .note("it is left out")
    };
    let ((start, found, end), expected) = match fault {
        ParseError::User { error } => return error.related(opener, "this entry is left out"),
        ParseError::UnrecognizedToken { token, expected }
            if !source[token.0..].starts_with('@') =>
        {
            (token, expected)
        }
        _ => return unclosed(),
    };
    let expects = |name: &str| {
        expected
            .iter()
            .any(|expected| expected.trim_matches('"') == name)
    };
    let (message, advice) = match found {
        Terminal::Name(name) if expects(",") && source[end..].trim_start().starts_with('=') => (
            format!("a comma is missing before `{name}`"),
            "separate fields with commas",
        ),
        _ if expects("=") => (
            "expected `=` after the name of a field".to_owned(),
            "write `name = {value}`",
        ),
        _ if expects("text") => (
            "expected a value".to_owned(),
            "a value is text in braces or quotes, a number, or the name of a `@string`",
        ),
        _ if expects("name") => (
            "expected the name of a field".to_owned(),
            "write `name = {value}`",
        ),
        _ => (
            "expected a comma or the end of the entry".to_owned(),
            "put the whole value in braces, or join its parts with `#`",
        ),
    };
    Diagnostic::error(Code::InvalidEntry, Span::new(start, end), message)
        .related(opener, "this entry is left out")
        .note(advice)
}
