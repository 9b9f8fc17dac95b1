//! The entries of amsrefs, which stand in a document or in a `.bbl` file:
//!
//! ```text
//! \bib{serre55}{article}{author={Serre, J.-P.}, title={Faisceaux}, date={1955}}
//! ```

use bumpalo::Bump;
use mathc_ir::Span;
use mathc_ir::database::{Entry, Field, Piece, Record};

use super::biber::{MAX_FIELDS, take_group};

/// Whether `source` has a list of such entries.
pub fn has_list(source: &str) -> bool {
    source.contains(r"\begin{biblist}")
}

/// The entries of `source`, in order, with BibTeX's names for their fields.
pub fn parse<'a>(source: &'a str, arena: &'a Bump) -> &'a [Record<'a>] {
    let (mut records, mut rest) = (Vec::new(), source);
    while let Some((before, after)) = rest.split_once(r"\bib") {
        // With a star, an entry only gives its fields to those that refer to it.
        let starred = after.trim_start().strip_prefix('*');
        rest = starred.unwrap_or(after);
        let Some(key) = take_group(&mut rest) else {
            continue;
        };
        let end = source.len() - rest.len() - 1;
        let (Some(kind), Some(list)) = (take_group(&mut rest), take_group(&mut rest)) else {
            continue;
        };
        if before
            .rsplit('\n')
            .next()
            .is_some_and(|line| line.trim_start().starts_with('%'))
        {
            continue;
        }

        let (mut values, span) = (Vec::new(), Span::new(end - key.len(), end));
        read_fields(list, "", &mut values);
        for (name, _) in values
            .iter_mut()
            .filter(|(name, _)| *name == "organization")
        {
            if matches!(kind.trim(), "thesis" | "report") {
                *name = "institution";
            }
        }
        let has = |name| values.iter().any(|(own, _)| *own == name);
        let kind = match kind.trim() {
            _ if starred.is_some() => "xdata",
            "article" if !has("journal") && (has("booktitle") || has("crossref")) => "incollection",
            "article" if !has("journal") => "misc",
            "webpage" => "online",
            other => other,
        };

        let fields = values.iter().map(|(name, text)| Field {
            name,
            span,
            value: arena.alloc([Piece::Text(arena.alloc_str(text))]),
        });
        let fields = arena.alloc_slice_fill_iter(fields);
        records.push(Record::Entry(Entry {
            kind,
            key: key.trim(),
            span,
            fields,
            comments: &[],
            is_hidden: false,
        }));
    }
    arena.alloc_slice_copy(&records)
}

/// Adds the fields of `list` to `values`. `within` names the compound field that they are parts of, if any.
fn read_fields<'a>(mut list: &'a str, within: &str, values: &mut Vec<(&'a str, String)>) {
    while let Some((name, after)) = list.split_once('=') {
        list = after;
        let name = name.rsplit([',', '\n']).next().unwrap_or(name).trim();
        let Some(value) = take_group(&mut list) else {
            continue;
        };

        let (name, value) = match (within, name) {
            (
                "",
                "book" | "conference" | "partial" | "translation" | "reprint" | "contribution",
            ) if value.contains('=') => {
                read_fields(value, name, values);
                continue;
            }
            ("", "book" | "conference" | "xref") => ("crossref", value.to_owned()),
            ("book", "title") => ("booktitle", value.to_owned()),
            ("" | "book", "author" | "editor") => (name, bibtex_name(value)),
            ("" | "book", "label") => ("labelalpha", value.to_owned()),
            ("" | "book", "place") => ("address", value.to_owned()),
            ("" | "book", "status") => ("pubstate", value.to_owned()),
            ("" | "book", "review" | "language" | "translator") => ("addendum", value.to_owned()),
            ("", "eprint") if value.contains("://") => ("url", value.to_owned()),
            ("", "eprint") => ("addendum", format!("available at {value}")),
            ("" | "book", _) => (
                name,
                value.replace(r"\ndash ", "--").replace(r"\ndash", "--"),
            ),
            // What else there is to say of a meeting or of another edition follows the entry.
            _ => ("addendum", value.to_owned()),
        };

        let has_room = values.len() < MAX_FIELDS;
        match values.iter_mut().find(|(own, _)| *own == name) {
            Some((_, earlier)) if matches!(name, "author" | "editor") => {
                earlier.extend([" and ", &value])
            }
            Some((_, earlier)) if matches!(name, "addendum" | "note") => {
                earlier.extend([", ", &value])
            }
            Some(_) => {}
            None if has_room => values.push((name, value)),
            None => {}
        }
    }
}

/// amsrefs writes a suffix after the given names, and BibTeX before them.
fn bibtex_name(name: &str) -> String {
    match name.splitn(3, ',').collect::<Vec<_>>()[..] {
        [family, given, suffix] => format!("{family},{suffix},{given}"),
        _ => name.to_owned(),
    }
}
