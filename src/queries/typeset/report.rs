//! From what the blocks of a document have found to the diagnostics that its author sees.

use std::collections::HashSet;

use mathc_ir::{Code, Severity, Site, Span};
use mathc_passes::bibliography::Origin;
use mathc_passes::expand::{self, Host};
use mathc_passes::number::Remark;

use super::walker::{Placed, Walk};
use crate::Diagnostic;
use crate::diagnostics::source_map::SourceMap;
use crate::files::includes::NoFiles;

/// How many packages are named for one unknown command.
const MAX_SUGGESTED: usize = 3;

pub(super) struct Reporter<'db> {
    walk: &'db Walk<'db>,
    /// The definitions that were loaded before the document.
    preloaded: &'db SourceMap,
    /// The messages that are given only once, and have been.
    reported: HashSet<String>,
    /// Whether the document has used a command or an environment that is not known.
    has_unknown_name: bool,
}

impl<'db> Reporter<'db> {
    pub fn new(walk: &'db Walk<'db>, preloaded: &'db SourceMap) -> Self {
        Self {
            walk,
            preloaded,
            reported: HashSet::new(),
            has_unknown_name: false,
        }
    }

    /// The diagnostic of `remark`, which also points at the earlier block that it concerns.
    pub fn with_earlier(&self, remark: Remark) -> mathc_ir::Diagnostic {
        let mut diagnostic = remark.diagnostic;
        let Some((block, mut site, mut span)) = remark.earlier else {
            return diagnostic;
        };

        // "Here" would come to mean the later block.
        if site == Site::Here {
            let place = &self.walk.blocks[block].place;
            site = Site::File(place.source.name().to_owned());
            span = span.shifted(place.start);
        }

        diagnostic
            .related
            .push((site, span, Remark::EARLIER.to_owned()));
        diagnostic
    }

    /// What was `found` in the block `placed`, at its lines.
    ///
    /// A document may use what its packages define, so what mathc does not know is a warning, once a name.
    pub fn locate(
        &mut self,
        placed: &Placed<'_>,
        mut found: Vec<mathc_ir::Diagnostic>,
    ) -> Vec<Diagnostic> {
        // Text that is set twice, as a title is, has its faults twice.
        let mut seen = HashSet::new();
        found.retain(|diagnostic| {
            seen.insert((
                diagnostic.site.clone(),
                diagnostic.span,
                diagnostic.message.clone(),
            ))
        });

        found.retain_mut(|diagnostic| {
            // The text of an entry is made from its fields, so its key is as near as a report can point.
            let origins = match &diagnostic.site {
                Site::File(name) => self.walk.supplied.get(name),
                _ => None,
            };
            let entry = match origins {
                Some(origins) => entry_at(origins, diagnostic.span),
                None => placed.entry.map(|span| (Site::Here, span)),
            };
            let is_in_list = origins.is_some() || entry.is_some();
            if let Some(entry) = entry {
                (diagnostic.site, diagnostic.span) = entry;
                diagnostic.label = "in this entry".to_owned();
                diagnostic.related.clear();
            }

            // A picture that is not drawn shares its code with these, but no package would help it.
            self.has_unknown_name |= matches!(
                diagnostic.code,
                Code::UnknownCommand | Code::UnknownEnvironment
            ) && diagnostic.message.starts_with("unknown");
            let is_unknown = is_about_unknown(diagnostic.code);
            if (is_unknown || is_in_list) && diagnostic.severity == Severity::Error {
                diagnostic.severity = Severity::Warning;
            }
            let is_reported = !is_unknown || self.reported.insert(diagnostic.message.clone());
            if is_reported {
                suggest_package(diagnostic);
            }
            is_reported
        });

        self.walk
            .source_map
            .locate(self.preloaded, found, &placed.place)
    }

    /// One warning for all classes and packages that were not found, if any of them may have been needed.
    pub fn missing_packages(&self) -> Vec<Diagnostic> {
        let mut missing = self.walk.blocks.iter().flat_map(|placed| {
            let packages = placed.outline.rare().missing.iter();
            packages.map(move |package| (package, &placed.place))
        });
        let Some((first, place)) = missing.next().filter(|_| self.has_unknown_name) else {
            return Vec::new();
        };

        let mut names = vec![format!("`{}`", first.name)];
        for (package, _) in missing {
            let name = format!("`{}`", package.name);
            if !names.contains(&name) {
                names.push(name);
            }
        }

        let message = format!(
            "mathc does not have {}, which may define what is unknown here",
            names.join(", ")
        );
        let warning = mathc_ir::Diagnostic {
            site: first.site.clone(),
            ..mathc_ir::Diagnostic::warning(Code::MissingPackage, first.span, message)
        };
        self.walk
            .source_map
            .locate(self.preloaded, [warning], place)
    }
}

/// The key of the entry from which the text at `span` of a list is made. What precedes all entries counts as the first's.
fn entry_at(origins: &[Origin], span: Span) -> Option<(Site, Span)> {
    let after = origins.partition_point(|origin| origin.offset <= span.start());
    let origin = origins.get(after.saturating_sub(1))?;
    Some((Site::File(origin.file.clone()), origin.span))
}

/// If `diagnostic` is about a command or an environment that one of mathc's packages has, advises to load that.
fn suggest_package(diagnostic: &mut mathc_ir::Diagnostic) {
    let named = |prefix| diagnostic.message.strip_prefix(prefix)?.strip_suffix('`');
    let (name, is_environment) =
        match (named("unknown command `\\"), named("unknown environment `")) {
            (Some(name), _) if !name.contains('@') => (name, false),
            (_, Some(name)) => (name, true),
            _ => return,
        };

    let packages = expand::packages_with(name, is_environment, NoFiles.new_lexer());
    let lines: Vec<_> = packages
        .iter()
        .take(MAX_SUGGESTED)
        .map(|package| format!("`\\usepackage{{{package}}}`"))
        .collect();
    if !lines.is_empty() {
        diagnostic
            .notes
            .retain(|note| !note.starts_with("did you mean"));
        diagnostic
            .notes
            .insert(0, format!("add {}", lines.join(" or ")));
    }
}

/// Whether `code` may show a gap in mathc, and not a fault of the author's.
fn is_about_unknown(code: Code) -> bool {
    matches!(
        code,
        Code::UnknownCommand
            | Code::UnknownEnvironment
            | Code::InvalidArgument
            | Code::MissingGlyph
            | Code::NoStrokes
            | Code::Unsupported
    )
}
