//! Runs a script, with a query for each statement.
//!
//! A statement is known by its text and by the statements that gave its references their values. So
//! an edit makes new ones only of those that depend on it.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use bumpalo::Bump;
use mathc_frontend::{closest, symachin};
use mathc_ir::script::{Action, Name, Statement};
use mathc_ir::{Code, Diagnostics, Kind, List, Node, Severity, Span};
use mathc_passes::normalize::{self, Limits, Outcome, Value};

use crate::files::paths::spellings;
use crate::queries::database::Db;
use crate::queries::typeset::Rendered;
use crate::queries::{Document, Settings};
use crate::{Diagnostic, Format, Source, Stage};

/// All results of a script together may have this many times the terms of one.
const RESULTS: u64 = 4;
const MAX_INCLUDES: usize = 10_000;
const MAX_INCLUDE_DEPTH: usize = 100;

#[salsa::interned(debug)]
struct Step<'db> {
    #[returns(deref)]
    text: String,
    inputs: Vec<Origin<'db>>,
    #[returns(copy)]
    settings: Settings,
}

/// A label, as the statement that assigned it and its place among the labels of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, salsa::SalsaValue)]
struct Origin<'db>(Step<'db>, usize);

#[salsa::tracked(no_eq)]
fn execute<'db>(db: &'db dyn Db, step: Step<'db>) -> (Outcome, Diagnostics) {
    let (arena, mut diagnostics) = (Bump::new(), Diagnostics::default());
    let inputs = step
        .inputs(db)
        .iter()
        .map(|&Origin(step, index)| &execute(db, step).0.labels[index]);
    let values = inputs
        .map(|(label, _, value)| (label.as_str(), value.clone()))
        .collect();
    let statements = symachin::parse(step.text(db), &arena, &mut diagnostics);
    let limits = step.settings(db).analysis(db).limits;
    let outcome = statements
        .first()
        .map(|only| normalize::execute(only, &values, limits, &arena, &mut diagnostics));
    (outcome.unwrap_or_default(), diagnostics)
}

/// What one statement prints.
#[derive(PartialEq)]
pub(crate) enum Line {
    /// Text, to be kept exactly.
    Text(String),
    /// A block of a document.
    Typeset(Arc<Rendered>),
    /// Why it is not typeset.
    Refused(Box<mathc_ir::Diagnostic>),
}

impl Line {
    fn diagnostics(&self) -> &[mathc_ir::Diagnostic] {
        match self {
            Self::Text(_) => &[],
            Self::Typeset(rendered) => &rendered.diagnostics,
            Self::Refused(refusal) => std::slice::from_ref(refusal),
        }
    }
}

#[salsa::tracked]
fn show<'db>(db: &'db dyn Db, step: Step<'db>) -> Option<Line> {
    let (printed, settings) = (execute(db, step).0.printed.as_ref()?, step.settings(db));
    let (synthesis, span) = (settings.synthesis(db), Span::new(0, step.text(db).len()));
    if synthesis.format == Some(Format::Text) {
        return Some(Line::Text(printed.text()));
    }
    if let Some(refusal) = too_long(printed.weight(), settings.analysis(db).limits, span) {
        return Some(Line::Refused(refusal.into()));
    }

    // On paper, layout breaks a long sum where its lines are full.
    let breaks_lines = !synthesis.for_documents.capabilities().is_paged;
    let (arena, mut diagnostics) = (Bump::new(), Diagnostics::default());
    let nodes = mathc_passes::unfold_definitions(printed.block(breaks_lines, span, &arena), &arena);
    let part = synthesis.render(nodes, &Some, &arena, &mut diagnostics);
    Some(Line::Typeset(Arc::new(Rendered {
        part,
        diagnostics: diagnostics.into_iter().collect(),
    })))
}

fn too_long(terms: u64, limits: Limits, span: Span) -> Option<mathc_ir::Diagnostic> {
    let most = limits.terms / normalize::TERMS_PER_TYPESET_TERM;
    let error = mathc_ir::Diagnostic::error(
        Code::Limit,
        span,
        format!("this has more than {most} terms to typeset"),
    );
    (terms > most).then(|| error.note("use `--to text`; or `--max-terms` raises the limit"))
}

/// Whether `text` is one expression, with no command.
pub(crate) fn is_expression(text: &str) -> bool {
    !text.contains(';')
        && matches!(
            symachin::parse(text, &Bump::new(), &mut Diagnostics::muted())[..],
            [Statement {
                action: Action::Print { .. },
                ..
            }]
        )
}

/// The script `text` as one formula: its expressions if the pipeline ends with the stage `last`, or else what it prints.
pub(crate) fn as_formula<'a>(
    text: &'a str,
    last: Option<Stage>,
    limits: Limits,
    arena: &'a Bump,
    diagnostics: &mut Diagnostics,
) -> List<'a> {
    let mut nodes = Vec::new();
    for statement in symachin::parse(text, arena, diagnostics) {
        if last.is_some_and(Stage::leaves_scripts_unrun) {
            nodes.extend(
                statement
                    .action
                    .expressions()
                    .into_iter()
                    .map(|list| Node::new(Kind::Group(list), statement.span)),
            );
        } else if let Some(printed) =
            normalize::execute(&statement, &HashMap::new(), limits, arena, diagnostics).printed
        {
            match too_long(printed.weight(), limits, statement.span) {
                Some(refusal) => diagnostics.push(refusal),
                None => nodes.extend(printed.formula(statement.span, arena)),
            }
        }
    }
    arena.alloc_slice_copy(&nodes)
}

/// What a run leaves, besides its output.
#[derive(Default)]
pub(crate) struct Run {
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Vec<Source>,
}

/// Runs `document` up to its first error, and calls `print` with each line as soon as there is one.
pub(crate) fn run(
    db: &dyn Db,
    document: Document<'_>,
    print: &mut dyn FnMut(&Line) -> Option<()>,
) -> Run {
    let mut runner = Runner {
        db,
        settings: document.settings(db),
        print,
        labels: HashMap::new(),
        open: Vec::new(),
        held: 0,
        run: Run::default(),
    };
    match document.source(db) {
        Ok(source) => _ = runner.file(&source),
        Err(diagnostics) => runner.run.diagnostics = diagnostics,
    }
    runner.run
}

/// The files that a run of `document` reads.
pub(crate) fn sources(db: &dyn Db, document: Document<'_>) -> Vec<Source> {
    run(db, document, &mut |_| Some(())).sources
}

/// A step gives `None` if the run ends with it.
struct Runner<'db, 'p> {
    db: &'db dyn Db,
    settings: Settings,
    print: &'p mut dyn FnMut(&Line) -> Option<()>,
    labels: HashMap<&'db str, Origin<'db>>,
    /// The files being read, outermost first.
    open: Vec<Source>,
    /// The terms of all results so far.
    held: u64,
    run: Run,
}

impl<'db> Runner<'db, '_> {
    fn report(&mut self, found: impl IntoIterator<Item = mathc_ir::Diagnostic>) -> Option<()> {
        let found: Vec<_> = found.into_iter().collect();
        let goes_on = found
            .iter()
            .all(|diagnostic| diagnostic.severity != Severity::Error);
        self.run.diagnostics.extend(
            self.open
                .last()
                .filter(|_| !found.is_empty())
                .into_iter()
                .flat_map(|source| source.locate(found.clone())),
        );
        goes_on.then_some(())
    }

    fn file(&mut self, source: &Source) -> Option<()> {
        let (arena, mut faults) = (Bump::new(), Diagnostics::default());
        self.run.sources.push(source.clone());
        self.open.push(source.clone());
        let ending = symachin::parse(source.text(), &arena, &mut faults)
            .iter()
            .try_for_each(|statement| match statement.action {
                Action::Error => None,
                Action::Include(name) => self.include(name, source),
                _ => self.statement(statement, source),
            });
        self.report(faults);
        self.open.pop();
        ending
    }

    fn include(&mut self, name: Name<'_>, from: &Source) -> Option<()> {
        let error = |code, message: String| [mathc_ir::Diagnostic::error(code, name.span, message)];
        let Some(folder) = from.folder() else {
            return self.report(error(
                Code::ForbiddenFile,
                "this script is no file, so it may include none".to_owned(),
            ));
        };
        let searched = self
            .settings
            .analysis(self.db)
            .access
            .searched
            .iter()
            .map(|folder| folder.as_path());
        let found = [folder, Path::new("")]
            .into_iter()
            .chain(searched)
            .flat_map(|folder| spellings(folder, name.text))
            .find_map(|path| self.db.read(&path, from.form().inherited).transpose());
        let source = match found {
            Some(Ok(source)) => source,
            Some(Err(cause)) => {
                return self.report(error(
                    Code::Encoding,
                    format!("cannot read `{}`: {cause}", name.text),
                ));
            }
            None => {
                return self.report(error(
                    Code::MissingFile,
                    format!("cannot find `{}`", name.text),
                ));
            }
        };
        let disk = self.settings.analysis(self.db).access.disk;
        let resolve = |source: &Source| disk.resolve(Path::new(source.name()));
        if let Some(start) = self
            .open
            .iter()
            .position(|open| resolve(open) == resolve(&source))
        {
            let chain: Vec<_> = self.open[start..]
                .iter()
                .chain([&source])
                .map(Source::name)
                .collect();
            return self.report(error(
                Code::IncludeCycle,
                format!("a script includes itself: {}", chain.join(" → ")),
            ));
        }
        if self.run.sources.len() > MAX_INCLUDES || self.open.len() > MAX_INCLUDE_DEPTH {
            return self.report(error(
                Code::Limit,
                "files are included too many times".to_owned(),
            ));
        }
        self.file(&source)
    }

    fn statement(&mut self, statement: &Statement<'_>, source: &Source) -> Option<()> {
        let (db, start) = (self.db, statement.span.start());
        let mut inputs = Vec::new();
        for name in normalize::references(statement) {
            let Some(&origin) = self.labels.get(name.text) else {
                let suggestion = closest(name.text, self.labels.keys().copied())
                    .map(|label| format!("${label}"));
                return self
                    .report([normalize::unknown_label(name).suggest(suggestion.as_deref())]);
            };
            inputs.push(origin);
        }
        let step = Step::new(
            db,
            &source.text()[statement.span.range()],
            inputs,
            self.settings,
        );
        let (outcome, found) = execute(db, step);
        self.report(
            found
                .as_slice()
                .iter()
                .map(|diagnostic| diagnostic.clone().shifted(start)),
        )?;
        for (index, (label, span, value)) in outcome.labels.iter().enumerate() {
            let earlier = self
                .labels
                .insert(label, Origin(step, index))
                .map(|Origin(step, index)| &execute(db, step).0.labels[index].2);
            if let (Some(Value::Rule(_)), Value::Expression(_))
            | (Some(Value::Expression(_)), Value::Rule(_)) = (earlier, value)
            {
                let error = mathc_ir::Diagnostic::error(
                    Code::WrongKind,
                    span.shifted(start),
                    format!("an expression and a rule cannot share the label `{label}`"),
                );
                return self.report([error]);
            }
            self.held += if let Value::Expression(polynomial) = value {
                polynomial.weight()
            } else {
                0
            };
        }
        self.held += outcome
            .printed
            .as_ref()
            .map_or(0, normalize::Printed::weight);
        let most = self
            .settings
            .analysis(db)
            .limits
            .terms
            .saturating_mul(RESULTS);
        if self.held > most {
            let error = mathc_ir::Diagnostic::error(
                Code::Limit,
                statement.span,
                format!("the results so far have more than {most} terms together"),
            );
            return self.report([error.note("`--max-terms` raises the limit")]);
        }
        let Some(line) = outcome
            .printed
            .as_ref()
            .and_then(|_| show(db, step).as_ref())
        else {
            return Some(());
        };
        self.report(
            line.diagnostics()
                .iter()
                .map(|diagnostic| diagnostic.clone().shifted(start)),
        )?;
        (self.print)(line)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use salsa::Setter;

    use super::*;
    use crate::queries::database::Database;
    use crate::queries::{self, File, compile};
    use crate::{Language, Options, Reading};

    #[test]
    fn an_edit_recomputes_only_what_depends_on_it() {
        let text = "[a]: x+1; [b]: y+1; [c]: $a*$a; [d]: $b*$b; print $c; print $d;";
        let count = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&count);
        let mut db = Database::observed(move |query| {
            _ = counter.fetch_add(usize::from(query == "execute"), Ordering::Relaxed)
        });
        let options = Options::new().from(Language::Symachin);
        let settings = Settings::new(
            &db,
            Arc::new(options.analysis()),
            options.synthesis(),
            Arc::default(),
        );
        let file = File::new(&db, Source::new("test", ""), Reading::Document);
        let mut run = |text: &str| {
            file.set_source(&mut db).to(Source::new("test", text));
            let output = compile(
                &db,
                Document::new(
                    &db,
                    queries::Origin::Given(file),
                    Language::Symachin,
                    settings,
                ),
            )
            .text
            .clone();
            (output, count.swap(0, Ordering::Relaxed))
        };
        assert_eq!(run(text).1, 6);
        assert_eq!(run(&format!("# A remark\n{text}")).1, 0);
        assert_eq!(
            run(&text.replace("y+1", "y")),
            ("x*x + 2*x + 1\ny*y\n".to_owned(), 3)
        );
    }
}
