//! The entries of a database as data, for those who set their own lists.

use mathc_ir::{Diagnostic, Span};

use super::entry::Field;
use super::select::{Manner, select};
use super::text::{Rules, split_names};
use super::{Database, Generated, links};

/// An entry with its abbreviations put in, and with what it inherits. Its texts are still TeX.
pub struct Record {
    /// What cites it.
    pub key: String,
    /// Its type, in lower case.
    pub kind: String,
    /// The name of its database.
    pub file: String,
    /// Where its key is there.
    pub span: Span,
    /// Its fields, by their names in lower case.
    pub fields: Vec<(String, String, Content)>,
}

/// What a field holds.
pub enum Content {
    /// Text that is read as TeX.
    Text,
    /// An address or the like, which is not. This is it without any escapes.
    Verbatim(String),
    /// People, each as given names, particle, family name and suffix. The last may be `others`.
    People(Vec<[String; 4]>),
}

/// The fields besides `doi`, `url` and `eprint` that are not TeX.
const VERBATIM: [&str; 8] = [
    "file", "pdf", "adsurl", "biburl", "crossref", "ids", "xdata", "entryset",
];

fn content(field: Option<Field>, name: &str, value: &str, rules: Rules) -> Content {
    match field {
        Some(Field::Doi | Field::Url | Field::Eprint) => Content::Verbatim(links::unescaped(value)),
        Some(field) if field.has_names() => {
            let names = split_names(value).into_iter().map(|name| rules.name(name));
            Content::People(
                names
                    .map(|name| [name.first(), name.von(), name.last(), name.jr()])
                    .collect(),
            )
        }
        _ if VERBATIM.contains(&name) || name.contains("url") => {
            Content::Verbatim(value.to_owned())
        }
        _ => Content::Text,
    }
}

/// The entries that `keys` cite, and the TeX that defines what their fields need.
pub fn records(
    databases: &[Database<'_>],
    keys: &[String],
    rules: Rules,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Vec<Record>, String) {
    let (entries, preamble) = select(
        databases,
        keys,
        Manner::Bibtex {
            rules,
            is_short: false,
        },
        diagnostics,
    );

    let all = entries
        .iter()
        .flat_map(|entry| [entry].into_iter().chain(&entry.members));
    let records = all.map(|entry| {
        let known = entry
            .values
            .iter()
            .map(|(field, value)| (Some(*field), field.name(), value));
        let others = entry
            .others
            .iter()
            .map(|(name, value)| (None, name.as_str(), value));
        let fields = known
            .chain(others)
            .filter(|(_, _, value)| !value.is_empty());
        Record {
            key: entry.key.to_owned(),
            kind: entry.kind.clone(),
            file: entry.file.to_owned(),
            span: entry.span,
            fields: fields
                .map(|(field, name, value)| {
                    (
                        name.to_owned(),
                        value.to_string(),
                        content(field, name, value, rules),
                    )
                })
                .collect(),
        }
    });
    (records.collect(), Generated::with_preamble(&preamble).text)
}
