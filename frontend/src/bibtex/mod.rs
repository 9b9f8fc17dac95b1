//! BibTeX's databases. Each record is parsed by itself, so a faulty one costs only itself.

pub mod amsrefs;
pub mod auxiliary;
pub mod biber;
mod lexer;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/bibtex/grammar.rs"
);

use std::collections::HashSet;
use std::ops::Range;

use bumpalo::Bump;
use lalrpop_util::ParseError;
use mathc_ir::database::{Entry, Piece, Record};
use mathc_ir::{Code, Diagnostic, Span};

use self::lexer::{Fault, Lexer, Terminal, exact_name_length, record_start, value_length};

/// A faulty record may have been searched to the end of the file. After this many, each ends where a line starts with `@`.
const MAX_FAR_SEARCHES: usize = 100;

/// Tells by its name whether an entry is to keep a field.
pub type FieldFilter<'f> = &'f dyn Fn(&str) -> bool;

/// How a database is written, and what is made of its comments and faulty entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// `%` starts a comment, and a faulty entry is left out.
    Plain,
    /// The same, but a document can cite all that BibTeX would find: a faulty entry keeps the fields before its fault,
    /// and one within a comment is marked as hidden.
    Cited,
    /// Exactly BibTeX's. There are no comments, and a faulty entry keeps the fields before its fault.
    Exact,
    /// The entries are those of amsrefs.
    Amsrefs,
}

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
    dialect: Dialect,
    is_wanted: FieldFilter<'_>,
    arena: &'a Bump,
    diagnostics: &mut Vec<Diagnostic>,
) -> &'a [Record<'a>] {
    let mut reader = Reader {
        source,
        dialect,
        is_wanted,
        arena,
        records: Vec::new(),
        diagnostics,
    };
    match dialect {
        Dialect::Amsrefs => return amsrefs::parse(source, arena),
        Dialect::Exact => reader.read_exactly(),
        Dialect::Plain | Dialect::Cited => reader.read_with_comments(),
    }
    arena.alloc_slice_copy(&reader.records)
}

struct Reader<'a, 'r> {
    source: &'a str,
    dialect: Dialect,
    is_wanted: FieldFilter<'r>,
    arena: &'a Bump,
    records: Vec<Record<'a>>,
    diagnostics: &'r mut Vec<Diagnostic>,
}

type SyntaxError<'a> = ParseError<usize, Terminal<'a>, Fault>;

impl<'a> Reader<'a, '_> {
    /// A lexer for the record whose `@` is at the start of `range`.
    fn lexer(&self, range: Range<usize>) -> Lexer<'a> {
        let is_exact = self.dialect == Dialect::Exact;
        Lexer::new(&self.source[..range.end], range.start, is_exact)
    }

    fn record(&self, lexer: &mut Lexer<'a>) -> Result<Record<'a>, SyntaxError<'a>> {
        grammar::RecordParser::new().parse(self.arena, self.is_wanted, lexer)
    }

    /// The part of the record at `start` that comes before the fault at which `failed` has stopped.
    fn sound_part(&self, start: usize, failed: &Lexer<'a>) -> Option<Record<'a>> {
        let cut = failed.sound_end?;
        let mut lexer = self.lexer(start..self.source.len());
        lexer.cut = Some(cut);
        self.record(&mut lexer).ok()
    }

    /// Reports the `fault` of the record that `opener` starts, and keeps as much of it as the dialect does.
    fn recover(&mut self, fault: SyntaxError<'a>, opener: Span, lexer: &Lexer<'a>) {
        let kept = match self.dialect {
            Dialect::Plain | Dialect::Amsrefs => None,
            Dialect::Cited | Dialect::Exact => self.sound_part(opener.start(), lexer),
        };
        let loss = match kept {
            Some(_) => "the rest of this entry is left out",
            None => "this entry is left out",
        };
        self.diagnostics
            .push(describe(fault, self.source, opener, loss));
        self.records.extend(kept);
    }

    /// Reads as BibTeX does, to which every `@` outside a record starts one.
    fn read_exactly(&mut self) {
        let (source, mut offset) = (self.source, 0);
        while let Some(found) = memchr::memchr(b'@', &source.as_bytes()[offset..]) {
            let start = offset + found;
            let word = source[start + 1..].trim_ascii_start();
            let word_length = exact_name_length(word);
            offset = source.len() - word.len() + word_length;
            if word[..word_length].eq_ignore_ascii_case("comment") {
                continue;
            }

            let Some((_, length, _)) = record_start(&source[start..], true) else {
                let span = Span::new(start, start + 1);
                let error = Diagnostic::error(Code::InvalidEntry, span, "this `@` starts no entry");
                self.diagnostics
                    .push(error.note("BibTeX looks for entries even after a `%`"));
                continue;
            };

            let mut lexer = self.lexer(start..source.len());
            let parsed = self.record(&mut lexer);
            offset = lexer.offset;
            match parsed {
                Ok(record) => self.records.push(record),
                Err(fault) => {
                    offset = match &fault {
                        ParseError::UnrecognizedToken { token, .. } => token.0,
                        ParseError::User { .. } => end_of_unclosed_value(source, offset),
                        _ => source.len(),
                    };
                    self.recover(fault, Span::new(start, start + length), &lexer);
                }
            }
        }
    }

    fn read_with_comments(&mut self) {
        let source = self.source;
        // Text up to `copied` is in a record; the search for the next goes on from `offset`.
        let (mut copied, mut offset, mut after_fault) = (0, 0, false);
        let (mut faults, mut unclosed_comments) = (0, 0);

        while let Some(found) = memchr::memchr2(b'@', b'%', &source.as_bytes()[offset..]) {
            let (start, rest) = (offset + found, &source[offset + found..]);
            offset = start + 1;
            let starts_line = || {
                let before = source[..start].trim_end_matches([' ', '\t']);
                before.ends_with(['\n', '\r']) || start == 0
            };
            if rest.starts_with('%') && starts_line() {
                offset = start + rest.find(['\n', '\r']).unwrap_or(rest.len());
                self.read_hidden(start..offset);
            }
            let Some((kind, length, closer)) =
                record_start(rest, false).filter(|_| !after_fault || starts_line())
            else {
                continue;
            };

            if kind.eq_ignore_ascii_case("comment") {
                let inside = Some(&rest[length..]).filter(|_| unclosed_comments < MAX_FAR_SEARCHES);
                let found = inside.and_then(|inside| value_length(inside, closer as u8, true));
                offset = start + length + found.unwrap_or(0);
                unclosed_comments += usize::from(found.is_none());
                self.read_hidden(start + length..offset);
                continue;
            }

            let end = match faults < MAX_FAR_SEARCHES {
                true => source.len(),
                false => self.next_line_with_record(start),
            };
            let mut lexer = self.lexer(start..end);
            let parsed = self.record(&mut lexer);
            (after_fault, faults) = (parsed.is_err(), faults + usize::from(parsed.is_err()));
            match parsed {
                Ok(record) => {
                    self.records.extend(text(&source[copied..start]));
                    self.push_with_comments(record, &lexer.comments);
                    (copied, offset) = (lexer.offset, lexer.offset);
                }
                Err(fault) => self.recover(fault, Span::new(start, start + length), &lexer),
            }
        }
        self.records.extend(text(&source[copied..]));
        self.drop_superseded();
    }

    /// Drops each hidden entry that is an old version of one that is not.
    fn drop_superseded(&mut self) {
        let key_if = |record: &Record<'_>, is_hidden: bool| match record {
            Record::Entry(entry) if entry.is_hidden == is_hidden => {
                Some(entry.key.to_ascii_lowercase())
            }
            _ => None,
        };
        if self
            .records
            .iter()
            .any(|record| key_if(record, true).is_some())
        {
            let visible: HashSet<_> = self
                .records
                .iter()
                .filter_map(|record| key_if(record, false))
                .collect();
            self.records
                .retain(|record| key_if(record, true).is_none_or(|key| !visible.contains(&key)));
        }
    }

    fn next_line_with_record(&self, start: usize) -> usize {
        let found = memchr::memmem::find(&self.source.as_bytes()[start..], b"\n@");
        found.map_or(self.source.len(), |length| start + length)
    }

    fn push_with_comments(&mut self, mut record: Record<'a>, comments: &[(Span, &'a str)]) {
        match &mut record {
            Record::Entry(entry) => entry.comments = self.arena.alloc_slice_copy(comments),
            _ => {
                let texts = comments.iter().map(|&(_, comment)| Record::Text(comment));
                self.records.extend(texts);
            }
        }
        self.records.push(record);
    }

    /// Keeps the entries that start within `comment`. Their faults are not reported, since few are ever cited.
    fn read_hidden(&mut self, comment: Range<usize>) {
        if self.dialect != Dialect::Cited {
            return;
        }

        let bytes = self.source.as_bytes();
        for at in memchr::memchr_iter(b'@', &bytes[comment.clone()]) {
            // Ending each at the next `@` keeps the work linear.
            let start = comment.start + at;
            let length = memchr::memchr(b'@', &bytes[start + 1..]);
            let mut lexer =
                self.lexer(start..length.map_or(bytes.len(), |length| start + 1 + length));

            let record = self.record(&mut lexer).ok();
            if let Some(Record::Entry(entry)) = record.or_else(|| self.sound_part(start, &lexer)) {
                self.records.push(Record::Entry(Entry {
                    is_hidden: true,
                    ..entry
                }));
            }
        }
    }
}

/// Where BibTeX gives up a value that opens at `start`: at a `}` too many, or else at the end.
fn end_of_unclosed_value(source: &str, start: usize) -> usize {
    let inside = start + 1;
    value_length(&source[inside..], b'}', true).map_or(source.len(), |length| inside + length)
}

fn text(between: &str) -> Option<Record<'_>> {
    Some(between.trim_matches(['\n', '\r']).trim_end())
        .filter(|text| !text.is_empty())
        .map(Record::Text)
}

/// What is wrong with the record that opens at `opener`. `loss` tells what becomes of it.
fn describe(fault: SyntaxError<'_>, source: &str, opener: Span, loss: &str) -> Diagnostic {
    let unclosed =
        || Diagnostic::error(Code::Unclosed, opener, "this entry is never closed").note(loss);
    let ((start, found, end), expected) = match fault {
        ParseError::User { error } => return error.related(opener, loss),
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
        .related(opener, loss)
        .note(advice)
}
