//! What a style has said, as someone who builds a document is told it.

use mathc_ir::database::Record;
use mathc_ir::{Code, Diagnostic, Severity, Site, Span};
use rustc_hash::FxHashMap;

use crate::bibliography::Database;

/// `diagnostics` without what a style prints for its log.
///
/// What it says of an entry is shown at that entry. If it says the same of others, a note names those.
pub fn for_readers(diagnostics: Vec<Diagnostic>, databases: &[Database<'_>]) -> Vec<Diagnostic> {
    let mut keys = FxHashMap::<(&str, Span), &str>::default();
    for database in databases {
        for record in database.records {
            if let Record::Entry(entry) = record {
                keys.insert((database.name, entry.span), entry.key);
            }
        }
    }

    // Each diagnostic that is kept, with the keys of the other entries that it holds for.
    let mut kept: Vec<(Diagnostic, Vec<&str>)> = Vec::new();
    let mut indexes = FxHashMap::default();
    for mut diagnostic in diagnostics
        .into_iter()
        .filter(|found| found.severity != Severity::Note)
    {
        let key = match (&diagnostic.site, diagnostic.related.last()) {
            (Site::Here, Some((Site::File(file), span, _))) => {
                keys.get(&(file.as_str(), *span)).copied()
            }
            _ => None,
        };
        let Some(key) = key else {
            kept.push((diagnostic, Vec::new()));
            continue;
        };

        let message = &diagnostic.message;
        let without_key = message
            .rsplit_once(key)
            .map_or_else(|| message.clone(), |parts| [parts.0, parts.1].concat());
        let kind = (diagnostic.span, without_key);
        let index = *indexes.entry(kind).or_insert(kept.len());
        if let Some((_, others)) = kept.get_mut(index) {
            others.push(key);
            continue;
        }

        let is_about_entry = matches!(diagnostic.code, Code::StyleWarning | Code::SuspectName);
        if let Some((site, span, _)) = diagnostic.related.pop_if(|_| is_about_entry) {
            (diagnostic.site, diagnostic.span) = (site, span);
        }
        kept.push((diagnostic, Vec::new()));
    }

    let noted = kept.into_iter().map(|(diagnostic, mut others)| {
        others.dedup();
        match others[..] {
            [] => diagnostic,
            _ => diagnostic.note(format!("the same holds for `{}`", others.join("`, `"))),
        }
    });
    noted.collect()
}
