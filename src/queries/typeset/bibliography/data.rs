//! A database as data. The TeX of its fields becomes Unicode as that of a document does on its way to text.

use std::collections::HashSet;

use mathc_backends::{Emitted, RenderContext, Text};
use mathc_frontend::bibtex::Dialect;
use mathc_ir::{Diagnostics, Severity, Shape, Span, Tree};
use mathc_passes::bibliography::data::{Content, Record, records};
use mathc_passes::expand::Continuation;

use super::alone::missing_keys;
use super::lists::{databases, located};
use crate::bibtex::{Database, Entry, Person};
use crate::queries::Document;
use crate::queries::database::Db;
use crate::queries::typeset::block::Block;
use crate::queries::typeset::walker::Walker;
use crate::{Source, Stage};

/// The entries of `source` and of the databases that follow it.
pub(crate) fn data<'db>(db: &'db dyn Db, document: Document<'db>, source: &Source) -> Database {
    let mut walker = Walker::new(db, document, source);
    let settings = walker.bibliography_settings();
    let (sources, keys) = (settings.databases(source), settings.listed_keys());

    let (mut diagnostics, mut found) = (Vec::new(), Vec::new());
    let parsed = databases(db, &sources, Dialect::Plain, true, &mut diagnostics);
    let (records, preamble) = records(&parsed, &keys, settings.rules, &mut found);
    walker.made_block(
        &format!(r"{preamble}\csname mathc@asdata\endcsname"),
        source,
        Span::default(),
    );

    let mut converter = Converter {
        walker: &walker,
        found,
        reported: HashSet::new(),
    };
    let entries: Vec<_> = records
        .iter()
        .map(|record| converter.entry(record))
        .collect();
    diagnostics.extend(located(converter.found, Some(source), &sources));

    let is_missing = |key: &String| {
        key != "*"
            && !entries
                .iter()
                .any(|entry| entry.key.eq_ignore_ascii_case(key))
    };
    diagnostics.extend(missing_keys(
        source,
        &keys.into_iter().filter(is_missing).collect::<Vec<_>>(),
    ));
    Database {
        entries,
        diagnostics,
    }
}

struct Converter<'w, 'db> {
    walker: &'w Walker<'db>,
    found: Vec<mathc_ir::Diagnostic>,
    /// The messages that have been given. Each is given once, for the first entry that has the fault.
    reported: HashSet<String>,
}

impl Converter<'_, '_> {
    fn entry(&mut self, record: &Record) -> Entry {
        let mut entry = Entry {
            key: record.key.clone(),
            kind: record.kind.clone(),
            ..Entry::default()
        };
        for (name, tex, content) in &record.fields {
            let text = match content {
                Content::Verbatim(text) => text.clone(),
                Content::Text | Content::People(_) => self.text(tex, record),
            };
            if let Content::People(people) = content {
                let people = people.iter().map(|parts| {
                    let [given, particle, family, suffix] =
                        parts.each_ref().map(|part| self.text(part, record));
                    Person {
                        given,
                        particle,
                        family,
                        suffix,
                    }
                });
                entry.names.insert(name.clone(), people.collect());
            }

            if text != *tex {
                entry.tex.insert(name.clone(), tex.clone());
            }
            entry.fields.insert(name.clone(), text);
        }
        entry
    }

    fn text(&mut self, tex: &str, record: &Record) -> String {
        if !tex.contains(['\\', '$', '{', '~', '`', '\'']) && !tex.contains("--") {
            return tex.to_owned();
        }

        let Walker {
            db,
            context,
            state,
            document,
            ..
        } = self.walker;
        let continuation = Continuation {
            is_last: true,
            may_pause: false,
        };
        let block = Block::new(*db, tex, *context, continuation);
        let font = &document.settings(*db).synthesis(*db).font;
        let (text, faults) = block.parse(
            *db,
            state,
            Stage::Structure,
            Diagnostics::default(),
            |parsed| {
                let context = RenderContext {
                    font,
                    arena: parsed.arena,
                    source_span: &|_| None,
                };
                let tree = Tree {
                    shape: Shape::Block,
                    nodes: parsed.nodes,
                };
                (Emitted::new(&Text, tree, context).text, parsed.diagnostics)
            },
        );

        for fault in faults
            .into_iter()
            .filter(|fault| self.reported.insert(fault.message.clone()))
        {
            self.found.push(mathc_ir::Diagnostic {
                severity: Severity::Warning,
                site: mathc_ir::Site::File(record.file.clone()),
                span: record.span,
                label: "in this entry".to_owned(),
                related: Vec::new(),
                ..fault
            });
        }
        text.trim().to_owned()
    }
}
