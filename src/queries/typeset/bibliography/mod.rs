//! The bibliographies of a document.
//!
//! As in LaTeX, they take a second run. In the first, the blocks tell what they cite and which lists they want. The lists
//! are then made, and the blocks from the first that asked are taken again. Those that did not ask are not read anew.

mod alone;
mod choice;
mod data;
mod lists;

use std::cell::LazyCell;

use mathc_frontend::bibtex::amsrefs;
use mathc_ir::{Code, Severity, Site, Span};
use mathc_passes::bibliography::requests::{Requests, Said, Scope, Wanted};
use mathc_passes::bibliography::text::Rules;
use mathc_passes::bibliography::{Generated, Origin, braced_words};
use mathc_passes::expand::{Continuation, File};

pub(crate) use self::alone::bbl_file;
pub(crate) use self::data::data;
use super::walker::Walker;
use crate::diagnostics::source_map::{Place, SourceMap};
use crate::{Diagnostic, Source};

/// The options that concern bibliographies.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Settings {
    /// The style that overrides a document's own.
    pub style: Option<ChosenStyle>,
    pub rules: Rules,
    /// For a database by itself: the keys to list, or none for all, and the databases that follow it.
    pub keys: Vec<String>,
    pub more_databases: Vec<Source>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ChosenStyle {
    /// A built-in style, or the nearest to the one of this name.
    Named(String),
    File(Source),
}

/// A text for a document to read. It is a file of the user's if it has a name.
#[derive(Clone)]
struct Supply {
    name: Option<String>,
    generated: Generated,
}

impl From<Generated> for Supply {
    fn from(generated: Generated) -> Self {
        Self {
            name: None,
            generated,
        }
    }
}

/// What is to be read in the second run.
#[derive(Default)]
struct Supplies {
    /// The answer to each request.
    answers: Vec<(String, Supply)>,
    /// What biblatex's citations need, for each scope.
    declarations: Vec<(String, Generated)>,
}

impl<'db> Walker<'db> {
    fn bibliography_settings(&self) -> &'db Settings {
        &self
            .document
            .settings(self.db)
            .analysis(self.db)
            .bibliography
    }

    /// Reads `text`, which is made from what is at `span` of `source`, as a block of its own.
    fn made_block(&mut self, text: &str, source: &Source, span: Span) {
        let continuation = Continuation {
            is_last: true,
            may_pause: false,
        };
        self.accept(
            self.read(text, continuation),
            Place::new(source, 0),
            Some(span),
        );
    }

    /// Reads each entry of `generated` as a block, after `start`. What stands before the entries is put in `home`.
    fn made_blocks(&mut self, start: &str, generated: &Generated, home: &Source) {
        self.made_block(&[start, generated.start()].concat(), home, Span::default());
        for (text, Origin { file, span, .. }) in generated.parts() {
            let source = self.walk.source_map.file(file).unwrap_or(home).clone();
            self.made_block(text, &source, *span);
        }
    }

    /// Reports `diagnostic` at the command that has `said` something.
    fn report_at(&mut self, said: &Said, diagnostic: mathc_ir::Diagnostic) {
        let diagnostic = mathc_ir::Diagnostic {
            site: Site::clone(&said.site),
            span: said.span,
            ..diagnostic
        };
        let place = &self.walk.blocks[said.block].place;
        let located = self
            .walk
            .source_map
            .locate(&SourceMap::default(), [diagnostic], place);
        self.add_once(located);
    }

    /// Adds the faults of databases and styles. LaTeX builds a document in spite of those, so only a limit stays an error.
    fn add_faults(&mut self, diagnostics: &[Diagnostic]) {
        let softened = diagnostics.iter().cloned().map(|mut diagnostic| {
            let is_limit =
                diagnostic.code == Code::Limit.name() && !diagnostic.file.ends_with(".bst");
            if diagnostic.severity == Severity::Error && !is_limit {
                diagnostic.severity = Severity::Warning;
            }
            diagnostic
        });
        self.add_once(softened.collect());
    }

    /// Adds those of `diagnostics` that another list has not brought already.
    fn add_once(&mut self, mut diagnostics: Vec<Diagnostic>) {
        let place = |it: &Diagnostic| (it.file.clone(), it.line, it.column, it.message.clone());
        let known: std::collections::HashSet<_> = self.walk.diagnostics.iter().map(place).collect();
        diagnostics.retain(|diagnostic| !known.contains(&place(diagnostic)));
        self.walk.diagnostics.append(&mut diagnostics);
    }

    /// Lets the blocks that make `request` read `supply`.
    fn supply(&mut self, request: &str, Supply { name, generated }: Supply) {
        let name = name.unwrap_or_else(|| format!("<bibliography {}>", self.walk.supplied.len()));
        self.state
            .supply(request, File::new(&name, &generated.text));
        self.walk.supplied.insert(name, generated.origins);
    }

    /// Makes the lists that the blocks have asked for, and has them read.
    pub(super) fn bibliographies(&mut self, root: &Source) {
        let requests = Requests::gather(
            self.walk
                .blocks
                .iter()
                .map(|placed| &*placed.outline.events),
        );
        let mut supplies = Supplies::default();
        for scope in &requests.scopes {
            match &requests.biblatex {
                Some(biblatex) if self.bibliography_settings().style.is_none() => {
                    self.with_biblatex(root, &requests, scope, biblatex, &mut supplies);
                }
                _ => self.answer(root, &requests, scope, &mut supplies),
            }
        }

        if let Some(first) = requests.first_asker {
            let later = self.take_back(first);
            for (request, supply) in supplies.answers {
                self.supply(&request, supply);
            }
            later.into_iter().for_each(|placed| self.take_again(placed));
        }
        for (scope, declarations) in &supplies.declarations {
            let start = format!(r"\expandafter\gdef\csname mathc@citescope\endcsname{{{scope}}}");
            self.made_blocks(&start, declarations, root);
        }
    }

    /// Adds to `supplies` what each request of `scope` gets, in a document that BibTeX serves.
    fn answer(
        &mut self,
        root: &Source,
        requests: &Requests,
        scope: &Scope,
        supplies: &mut Supplies,
    ) {
        let mut list = match scope.has_list() {
            true => self.with_bibtex(root, requests, scope),
            false => Generated::default().into(),
        };
        if amsrefs::has_list(&list.generated.text) {
            let name = list.name.unwrap_or_else(|| "<bibliography>".to_owned());
            list = self.with_amsrefs(Source::new(name, list.generated.text), requests);
        }

        let listed = LazyCell::new(|| braced_words(&list.generated.text));
        let mut is_printed = false;
        for (request, wanted) in &scope.wanted {
            let supply = match wanted {
                // Without biblatex's filters, a second `\printbibliography` would only repeat the first.
                Wanted::Filtered(_) if std::mem::replace(&mut is_printed, true) => continue,
                Wanted::List | Wanted::Filtered(_) => list.clone(),
                Wanted::Labels => list.generated.labels().into(),
                Wanted::Excerpt { key, .. } => list.generated.entry(key).into(),
                Wanted::Note(key) => {
                    Generated::whether_listed(listed.contains(&key.to_ascii_lowercase())).into()
                }
                Wanted::Entries(text) => {
                    let name = format!("<biblist {}>", supplies.answers.len() + 1);
                    self.with_amsrefs(Source::new(name, text.replace(r"\par ", "\n")), requests)
                }
            };
            supplies.answers.push((request.clone(), supply));
        }
    }
}
