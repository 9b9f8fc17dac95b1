//! A database rewritten tidily.

use mathc_ir::database::{Entry, Piece, Record};
use pretty::{Arena, DocAllocator, DocBuilder};

/// The width to which BibTeX fills lines.
const LINE_WIDTH: usize = 79;

type Doc<'d> = DocBuilder<'d, Arena<'d>>;

/// `records` with types and field names in lower case, a field a line, and long values filled.
pub fn write_database(records: &[Record<'_>]) -> String {
    let record = |record: &Record<'_>| {
        let docs = &Arena::new();
        let doc = match *record {
            Record::Text(text) => return text.to_owned(),
            Record::Entry(ref raw) => entry(docs, raw),
            Record::Preamble(pieces) => docs.text("@preamble{") + value(docs, pieces).nest(2) + "}",
            Record::Abbreviation(field) => {
                docs.text("@string{") + field.name + " = " + value(docs, field.value).nest(2) + "}"
            }
        };
        doc.pretty(LINE_WIDTH).to_string()
    };
    records
        .iter()
        .map(|raw| record(raw) + "\n")
        .collect::<Vec<_>>()
        .join("\n")
}

fn entry<'d>(docs: &'d Arena<'d>, entry: &Entry<'d>) -> Doc<'d> {
    let width = entry
        .fields
        .iter()
        .map(|field| field.name.len())
        .max()
        .unwrap_or(0)
        .min(16);
    let mut comments = entry.comments.iter().peekable();
    let mut lines = Vec::new();
    for field in entry.fields {
        while let Some(&(_, comment)) =
            comments.next_if(|(span, _)| span.start() < field.span.start())
        {
            lines.push(docs.text(comment));
        }
        lines.push(
            docs.text(format!("{:width$} = ", field.name.to_ascii_lowercase()))
                + value(docs, field.value).nest(width as isize + 4)
                + ",",
        );
    }
    lines.extend(comments.map(|&(_, comment)| docs.text(comment)));
    let [open, close] = if entry.key.contains('}') {
        ["(", ")"]
    } else {
        ["{", "}"]
    };
    let body = docs
        .concat(lines.into_iter().map(|line| docs.hardline() + line))
        .nest(2);
    docs.text(format!(
        "@{}{open}{},",
        entry.kind.to_ascii_lowercase(),
        entry.key
    )) + body
        + docs.hardline()
        + close
}

fn value<'d>(docs: &'d Arena<'d>, pieces: &[Piece<'d>]) -> Doc<'d> {
    let piece = |piece: &Piece<'d>| match *piece {
        Piece::Number(text) | Piece::Name(text, _) => docs.text(text),
        Piece::Text(text) => {
            // A space at either end counts when pieces are joined.
            let is_blank = |edge: Option<char>| edge.is_some_and(|edge| edge.is_ascii_whitespace());
            let open = if is_blank(text.chars().next()) {
                "{ "
            } else {
                "{"
            };
            let close = if is_blank(text.chars().next_back()) && !text.trim_ascii().is_empty() {
                " }"
            } else {
                "}"
            };
            docs.text(open)
                + docs.intersperse(text.split_ascii_whitespace(), docs.softline())
                + close
        }
    };
    docs.intersperse(pieces.iter().map(piece), docs.text(" #") + docs.softline())
}
