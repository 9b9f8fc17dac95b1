//! Runs a script, with a query for each statement.
//!
//! A statement is known by its text and by the statements that gave its references their values. So
//! an edit makes new ones only of those that depend on it.

use std::collections::HashMap;
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::{Path, PathBuf};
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
    inputs: Vec<Assignment<'db>>,
    #[returns(copy)]
    settings: Settings,
}

/// Where a label got its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, salsa::SalsaValue)]
struct Assignment<'db> {
    step: Step<'db>,
    /// Its index among the labels that the statement assigns.
    index: usize,
}

impl<'db> Assignment<'db> {
    /// The label, and its value.
    fn binding(self, db: &'db dyn Db) -> (&'db str, &'db Value) {
        let (label, _span, value) = &execute(db, self.step).0.labels[self.index];
        (label, value)
    }
}

#[salsa::tracked(no_eq)]
fn execute<'db>(db: &'db dyn Db, step: Step<'db>) -> (Outcome, Diagnostics) {
    let values = step
        .inputs(db)
        .iter()
        .map(|assignment| assignment.binding(db))
        .map(|(label, value)| (label, value.clone()))
        .collect();

    // The text is that of one statement, which the runner has parsed before.
    let (arena, mut diagnostics) = (Bump::new(), Diagnostics::default());
    let limits = step.settings(db).analysis(db).limits;
    let outcome = match symachin::parse(step.text(db), &arena, &mut diagnostics).first() {
        Some(only) => normalize::execute(only, &values, limits, &arena, &mut diagnostics),
        None => Outcome::default(),
    };
    (outcome, diagnostics)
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
    if let Some(refusal) = settings
        .analysis(db)
        .limits
        .refusal_to_typeset(printed.weight(), span)
    {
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
            match limits.refusal_to_typeset(printed.weight(), statement.span) {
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
    print: &mut dyn FnMut(&Line) -> ControlFlow<()>,
) -> Run {
    let mut runner = Runner {
        db,
        settings: document.settings(db),
        print,
        labels: HashMap::new(),
        open: Vec::new(),
        terms_held: 0,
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
    run(db, document, &mut |_| Continue(())).sources
}

/// A method breaks if the run ends with it.
struct Runner<'db, 'p> {
    db: &'db dyn Db,
    settings: Settings,
    print: &'p mut dyn FnMut(&Line) -> ControlFlow<()>,
    labels: HashMap<&'db str, Assignment<'db>>,
    /// The files being read, outermost first.
    open: Vec<Source>,
    /// The terms of all results so far.
    terms_held: u64,
    run: Run,
}

impl<'db> Runner<'db, '_> {
    /// Reports what was `found` in `source`. An error ends the run.
    fn report(
        &mut self,
        source: &Source,
        found: impl IntoIterator<Item = mathc_ir::Diagnostic>,
    ) -> ControlFlow<()> {
        let mut found = found.into_iter().peekable();
        if found.peek().is_none() {
            return Continue(());
        }

        let located = source.locate(found);
        let has_errors = located
            .iter()
            .any(|found| found.severity == Severity::Error);
        self.run.diagnostics.extend(located);
        if has_errors { Break(()) } else { Continue(()) }
    }

    fn file(&mut self, source: &Source) -> ControlFlow<()> {
        self.run.sources.push(source.clone());
        self.open.push(source.clone());

        let (arena, mut faults) = (Bump::new(), Diagnostics::default());
        let ending = symachin::parse(source.text(), &arena, &mut faults)
            .iter()
            .try_for_each(|statement| match statement.action {
                Action::Error => Break(()),
                Action::Include(name) => match self.find(name, source) {
                    Ok(included) => self.file(&included),
                    Err(error) => self.report(source, [*error]),
                },
                _ => self.statement(statement, source),
            });

        // The statements before a syntax error still run, so it is reported after them.
        _ = self.report(source, faults);
        self.open.pop();
        ending
    }

    /// The script that `from` includes as `name`.
    fn find(&self, name: Name<'_>, from: &Source) -> Result<Source, Box<mathc_ir::Diagnostic>> {
        let error = |code, message: &str| {
            Err(Box::new(mathc_ir::Diagnostic::error(
                code, name.span, message,
            )))
        };
        let Some(folder) = from.folder() else {
            return error(
                Code::ForbiddenFile,
                "this script is no file, so it may include none",
            );
        };

        // Unlike a document, a script also looks in the working folder.
        let access = &self.settings.analysis(self.db).access;
        let found = [folder, Path::new("")]
            .into_iter()
            .chain(access.searched.iter().map(PathBuf::as_path))
            .flat_map(|folder| spellings(folder, name.text))
            .find_map(|path| self.db.read(&path, from.form().inherited).transpose());
        let source = match found {
            Some(Ok(source)) => source,
            Some(Err(cause)) => {
                return error(
                    Code::Encoding,
                    &format!("cannot read `{}`: {cause}", name.text),
                );
            }
            None => return error(Code::MissingFile, &format!("cannot find `{}`", name.text)),
        };

        // Scripts have no conditionals, so one that is entered twice would never end.
        let resolve = |source: &Source| access.disk.resolve(Path::new(source.name()));
        let path = resolve(&source);
        if let Some(start) = self.open.iter().position(|open| resolve(open) == path) {
            let cycle = self.open[start..].iter().chain([&source]);
            let chain = cycle.map(Source::name).collect::<Vec<_>>().join(" → ");
            return error(
                Code::IncludeCycle,
                &format!("a script includes itself: {chain}"),
            );
        }

        if self.run.sources.len() > MAX_INCLUDES || self.open.len() > MAX_INCLUDE_DEPTH {
            return error(Code::Limit, "files are included too many times");
        }
        Ok(source)
    }

    fn statement(&mut self, statement: &Statement<'_>, source: &Source) -> ControlFlow<()> {
        let mut inputs = Vec::new();
        for name in normalize::references(statement) {
            let Some(&assignment) = self.labels.get(name.text) else {
                let suggestion = closest(name.text, self.labels.keys().copied())
                    .map(|label| format!("${label}"));
                let error = normalize::unknown_label(name).suggest(suggestion.as_deref());
                return self.report(source, [error]);
            };
            inputs.push(assignment);
        }

        // The spans of a step count from its own start.
        let (db, span) = (self.db, statement.span);
        let in_file = |found: &mathc_ir::Diagnostic| found.clone().shifted(span.start());
        let step = Step::new(db, &source.text()[span.range()], inputs, self.settings);
        let (outcome, found) = execute(db, step);
        self.report(source, found.as_slice().iter().map(in_file))?;

        let error = self.assign(step, outcome);
        self.report(source, error.iter().map(in_file))?;
        let error = self.hold(outcome, span);
        self.report(source, error)?;

        // Most statements print nothing, and need no second query.
        if outcome.printed.is_some()
            && let Some(line) = show(db, step)
        {
            self.report(source, line.diagnostics().iter().map(in_file))?;
            (self.print)(line)?;
        }
        Continue(())
    }

    /// Binds the labels of `step`, and gives the error if one may not be bound.
    fn assign(&mut self, step: Step<'db>, outcome: &'db Outcome) -> Option<mathc_ir::Diagnostic> {
        for (index, (label, span, value)) in outcome.labels.iter().enumerate() {
            let Some(earlier) = self.labels.insert(label, Assignment { step, index }) else {
                continue;
            };

            let (_, old) = earlier.binding(self.db);
            if let (Value::Rule(_), Value::Expression(_)) | (Value::Expression(_), Value::Rule(_)) =
                (old, value)
            {
                let message = format!("an expression and a rule cannot share the label `{label}`");
                return Some(mathc_ir::Diagnostic::error(Code::WrongKind, *span, message));
            }
        }
        None
    }

    /// Counts the terms of `outcome`, which salsa keeps, and gives the error if they are too many.
    fn hold(&mut self, outcome: &Outcome, span: Span) -> Option<mathc_ir::Diagnostic> {
        for (_, _, value) in &outcome.labels {
            if let Value::Expression(polynomial) = value {
                self.terms_held += polynomial.weight();
            }
        }
        if let Some(printed) = &outcome.printed {
            self.terms_held += printed.weight();
        }

        let limits = self.settings.analysis(self.db).limits;
        let most = limits.terms.saturating_mul(RESULTS);
        if self.terms_held <= most {
            return None;
        }

        let message = format!("the results so far have more than {most} terms together");
        let error = mathc_ir::Diagnostic::error(Code::Limit, span, message);
        Some(error.note("`--max-terms` raises the limit"))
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
