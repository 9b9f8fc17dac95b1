//! The `.bbl` file of biblatex. It holds data and no layout, so it is read as a database whose entries are in order.
//!
//! ```text
//! \entry{knuth84}{book}{}
//!   \name{author}{1}{}{{{hash=…}{family={Knuth}, given={Donald\bibnamedelima E.}}}}
//!   \list{publisher}{1}{{Addison-Wesley}}
//!   \field{year}{1984}
//! \endentry
//! ```

use bumpalo::Bump;
use mathc_ir::Span;
use mathc_ir::database::{Entry, Field, Piece, Record};

use super::lexer::value_length;

/// What Biber writes for signs and for the spaces of names, and what that stands for. Longer names come first.
const SIGNS: [(&str, &str); 11] = [
    (r"\bibnamedelima", " "),
    (r"\bibnamedelimb", " "),
    (r"\bibnamedelimc", " "),
    (r"\bibnamedelimd", " "),
    (r"\bibnamedelimi", " "),
    (r"\bibrangedash ", "--"),
    (r"\bibrangedash", "--"),
    (r"\bibrangessep", ","),
    (r"\bibinitperiod", "."),
    (r"\bibinitdelim", " "),
    ("%\n", ""),
];

/// No true entry has so many fields.
pub(super) const MAX_FIELDS: usize = 1000;

/// Whether `source` is such a file.
pub fn is_of_biblatex(source: &str) -> bool {
    source.contains("biblatex auxiliary file") || source.contains(r"\endentry")
}

/// The entries of the `refsection` with this `number` in `source`, and its preamble.
pub fn parse<'a>(source: &'a str, number: &str, arena: &'a Bump) -> &'a [Record<'a>] {
    let mut reader = Reader {
        source,
        rest: source,
        arena,
    };
    let (mut records, mut is_wanted) = (Vec::new(), number == "0");

    // A file may have its entries several times, in several orders. The last list is in the order that the options name.
    let mut list_start = 0;
    while let Some(command) = reader.command() {
        match command {
            "refsection" => is_wanted = reader.group() == Some(number),
            "preamble" => {
                let text = reader.group().map(|text| {
                    Piece::Text(
                        text.trim_start_matches('%')
                            .trim_end()
                            .trim_end_matches('%'),
                    )
                });
                records.push(Record::Preamble(arena.alloc_slice_fill_iter(text)));
                list_start = records.len();
            }
            "datalist" | "sortlist" if is_wanted && !reader.rest.starts_with("[list]") => {
                records.truncate(list_start)
            }
            "datalist" | "sortlist" => reader.skip_to(if command == "datalist" {
                r"\enddatalist"
            } else {
                r"\endsortlist"
            }),
            "entry" if is_wanted => records.extend(reader.entry().map(Record::Entry)),
            "keyalias" if is_wanted => {
                if let (Some(alias), Some(key)) = (reader.group(), reader.group()) {
                    add_alias(&mut records, alias, key, arena);
                }
            }
            _ => {}
        }
    }
    arena.alloc_slice_copy(&records)
}

/// Gives the entry `key` an `ids` field with `alias`, unless it has one.
fn add_alias<'a>(records: &mut [Record<'a>], alias: &'a str, key: &str, arena: &'a Bump) {
    for record in records {
        if let Record::Entry(entry) = record
            && entry.key == key
            && entry.fields.iter().all(|field| field.name != "ids")
        {
            let ids = Field {
                name: "ids",
                span: entry.span,
                value: arena.alloc([Piece::Text(alias)]),
            };
            entry.fields = arena.alloc_slice_copy(&[entry.fields, &[ids]].concat());
        }
    }
}

struct Reader<'a> {
    source: &'a str,
    rest: &'a str,
    arena: &'a Bump,
}

/// The groups that `text` consists of.
fn groups(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || take_group(&mut rest))
}

/// Takes the next group from `rest`, and gives what is within it.
pub(super) fn take_group<'t>(rest: &mut &'t str) -> Option<&'t str> {
    let inside = rest
        .trim_start_matches(|next: char| next.is_whitespace() || next == '%')
        .strip_prefix('{')?;
    let Some(length) = value_length(inside, b'}', true) else {
        *rest = "";
        return None;
    };
    *rest = &inside[length + 1..];
    Some(&inside[..length])
}

fn readable(text: &str) -> String {
    SIGNS.iter().fold(text.to_owned(), |text, (command, sign)| {
        text.replace(command, sign)
    })
}

/// One name, in the form `family={…}, given={…}`.
fn name(text: &str) -> String {
    let parts: Vec<_> = groups(text).collect();
    match parts[..] {
        [options, named] => format!("{named}, {options}"),
        // Up to format 2.5 each part is a group, with another after it for its initials.
        [.., family, _, given, _, prefix, _, suffix, _] => {
            format!(
                "family={{{family}}}, given={{{given}}}, prefix={{{prefix}}}, suffix={{{suffix}}}"
            )
        }
        _ => String::new(),
    }
}

/// Adds the field `date`, `urldate` or the like for the parts of each date among `values`.
fn join_dates(values: &mut Vec<(&str, String)>) {
    for (prefix, name) in [
        ("", "date"),
        ("url", "urldate"),
        ("event", "eventdate"),
        ("orig", "origdate"),
    ] {
        let day = |end: &str| {
            let part = |part: &str| {
                let found = values
                    .iter()
                    .find(|(own, _)| *own == format!("{prefix}{end}{part}"));
                found.map(|(_, value)| value.as_str())
            };
            ["year", "month", "day"]
                .into_iter()
                .map_while(part)
                .collect::<Vec<_>>()
                .join("-")
        };
        match (day(""), day("end")) {
            (start, _) if start.is_empty() => {}
            (start, end) if end.is_empty() => values.push((name, start)),
            (start, end) => values.push((name, format!("{start}/{end}"))),
        }
    }
}

impl<'a> Reader<'a> {
    /// Goes past the next command, and gives its name.
    fn command(&mut self) -> Option<&'a str> {
        let (_, after) = self.rest.split_once('\\')?;
        let name;
        (name, self.rest) =
            after.split_at(after.bytes().take_while(u8::is_ascii_alphabetic).count());
        Some(name)
    }

    fn group(&mut self) -> Option<&'a str> {
        take_group(&mut self.rest)
    }

    fn skip_to(&mut self, end: &str) {
        self.rest = self.rest.split_once(end).map_or("", |(_, rest)| rest);
    }

    fn entry(&mut self) -> Option<Entry<'a>> {
        let key = self.group()?;
        let end = self.source.len() - self.rest.len() - 1;
        let (span, kind) = (Span::new(end - key.len(), end), self.group()?);

        let (mut values, mut cut_lists) = (vec![("options", self.group()?.to_owned())], Vec::new());
        loop {
            match self.command()? {
                "endentry" => break,
                "true" => cut_lists.extend(self.group()?.strip_prefix("more")),
                "keyw" => values.push(("keywords", self.group()?.to_owned())),
                "set" => values.push(("entryset", self.group()?.to_owned())),
                "field" => values.push((self.group()?, readable(self.group()?))),
                "verb" => values.push((self.group()?, self.verbatim())),
                command @ ("name" | "list") => self.list(command == "name", &mut values)?,
                _ => while self.group().is_some() {},
            }
        }

        for (_, list) in values
            .iter_mut()
            .filter(|(name, _)| cut_lists.contains(name))
        {
            *list += " and others";
        }
        join_dates(&mut values);

        // The first of two values counts, as a date does that was given whole.
        let mut fields: Vec<Field<'a>> = Vec::new();
        for (name, text) in values.iter().take(MAX_FIELDS) {
            if fields.iter().all(|field| field.name != *name) && *name != "crossref" {
                let value = self.arena.alloc([Piece::Text(self.arena.alloc_str(text))]);
                fields.push(Field { name, span, value });
            }
        }
        Some(Entry {
            kind,
            key,
            span,
            fields: self.arena.alloc_slice_copy(&fields),
            comments: &[],
            is_hidden: false,
        })
    }

    /// Reads the rest of a `\name` or a `\list`.
    fn list(&mut self, has_names: bool, values: &mut Vec<(&'a str, String)>) -> Option<()> {
        let (field, _count) = (self.group()?, self.group()?);
        let mut body = self.group()?;
        if has_names && let Some(names) = self.group() {
            let unique = body.split(',').find_map(|option| {
                option
                    .strip_prefix("ul=")
                    .or(option.strip_prefix("uniquelist="))
            });
            values.extend(unique.map(|count| ("uniquelist", count.to_owned())));
            body = names;
        }

        let item = |text: &str| {
            if has_names {
                name(text)
            } else {
                format!("{{{text}}}")
            }
        };
        let items: Vec<_> = groups(body).map(item).collect();
        values.push((field, readable(&items.join(" and "))));
        Some(())
    }

    /// Reads lines that each start with `\verb`, up to `\endverb`.
    fn verbatim(&mut self) -> String {
        let lines;
        (lines, self.rest) = self.rest.split_once(r"\endverb").unwrap_or((self.rest, ""));
        let parts = lines
            .lines()
            .filter_map(|line| line.trim().strip_prefix(r"\verb "));
        parts.collect()
    }
}
