//! `mathc build` and `mathc check`: many inputs, in parallel, again and again.

mod document;
mod inputs;
mod outputs;
mod serve;
mod summary;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};
use mathc_backends::document::{Listing, Site};
use rayon::iter::{ParallelBridge, ParallelIterator};
use salsa::Setter;

use self::document::{Built, Reader};
use self::inputs::Input;
use self::outputs::{Outputs, Written};
use self::summary::{FileCounts, summary};
use super::args::{BuildArgs, CheckArgs, Split};
use super::messages::Messages;
use super::watch::{self, Job, Outcome};
use super::{Failure, Status};
use crate::files::graph::ProjectGraph;
use crate::files::paths::real;
use crate::queries::database::{Database, UNEDITED};
use crate::queries::pipeline::Analysis;
use crate::queries::{Project, Settings};
use crate::{Diagnostic, Format, Severity};

pub(super) fn build(args: &BuildArgs, messages: &Messages) -> Result<Status, Failure> {
    let mut builder = Builder::new(&args.common, args.to, Some(&args.out_dir), args.split)?;
    if !args.watch && !args.serve {
        let status = builder.build(messages);
        // The process is about to end, which frees the database faster.
        std::mem::forget(builder);
        return status;
    }

    std::fs::create_dir_all(&args.out_dir)
        .map_err(|error| Failure::Write(args.out_dir.display().to_string(), error))?;
    let server = args
        .serve
        .then(|| serve::start(&args.out_dir, args.port, messages))
        .transpose()?;
    let announce = || {
        if let Some(server) = &server {
            server.announce_change();
        }
    };

    let option_files: Vec<_> = args.common.settings.files().collect();
    watch::watch(
        &mut builder,
        &args.common.inputs,
        &option_files,
        Some(&args.out_dir),
        messages,
        announce,
    )
}

pub(super) fn check(args: &CheckArgs, messages: &Messages) -> Result<Status, Failure> {
    Builder::new(args, Format::Html, None, None)?.build(messages)
}

struct Builder<'a> {
    args: &'a CheckArgs,
    format: Format,
    out_dir: Option<&'a Path>,
    split: Option<Split>,
    db: Database,
    settings: Settings,
    pool: rayon::ThreadPool,
    /// What the last run made of each document.
    earlier: HashMap<PathBuf, Built>,
    /// How many files the last run wrote or removed.
    changes: usize,
}

impl Job for Builder<'_> {
    fn run(&mut self, messages: &Messages) -> Result<Outcome, Failure> {
        Ok(Outcome {
            status: self.build(messages)?,
            has_changed: self.changes > 0,
        })
    }

    fn restart(&mut self) -> Result<(), Failure> {
        let fresh = Self::new(self.args, self.format, self.out_dir, self.split)?;
        self.earlier = std::mem::replace(self, fresh).earlier;
        Ok(())
    }

    fn database(&mut self) -> Option<&mut Database> {
        Some(&mut self.db)
    }
}

impl<'a> Builder<'a> {
    fn new(
        args: &'a CheckArgs,
        format: Format,
        out_dir: Option<&'a Path>,
        split: Option<Split>,
    ) -> Result<Self, Failure> {
        let options = super::options::from_settings(&args.settings, None)?
            .to(format)
            .separate_pages(true);
        let analysis = Analysis {
            encoding: args.settings.encoding(),
            ..options.analysis()
        };

        let db = Database::default();
        let settings = Settings::builder(Arc::new(analysis), options.synthesis(), Arc::default())
            .durability(UNEDITED)
            .new(&db);

        let pool = super::thread_pool(args.jobs.map_or(0, usize::from))?;
        Ok(Self {
            args,
            format,
            out_dir,
            split,
            db,
            settings,
            pool,
            earlier: HashMap::new(),
            changes: 0,
        })
    }

    /// The result of `work` for each input, in their order.
    fn in_parallel<T: Send>(
        &self,
        inputs: &[Input],
        bar: &ProgressBar,
        work: impl Fn(&Database, usize) -> T + Sync,
    ) -> Vec<T> {
        // With the largest first, no thread is left with a large one at the end.
        let mut order: Vec<_> = (0..inputs.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(inputs[index].size));

        let db = self.db.clone();
        let run = |db: &mut Database, index| {
            let result = work(db, index);
            bar.inc(1);
            (index, result)
        };
        let mut results: Vec<_> = self
            .pool
            .install(|| order.into_iter().par_bridge().map_with(db, run).collect());

        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }

    fn build(&mut self, messages: &Messages) -> Result<Status, Failure> {
        let started = Instant::now();
        let found = inputs::find(&self.args.inputs, self.out_dir)?;
        let bar = messages.progress(ProgressBar::new(3 * found.len() as u64));
        bar.set_style(
            ProgressStyle::with_template("{bar:40} {percent}%")
                .unwrap_or_else(|_| ProgressStyle::default_bar()),
        );

        // Setting an input invalidates its readers even if the value is the same.
        let paths = found.iter().map(|input| input.path.clone()).collect();
        if *self.settings.inputs(&self.db) != paths {
            self.settings.set_inputs(&mut self.db).to(paths);
        }
        let reader = Reader {
            settings: self.settings,
            from: self.args.settings.from,
        };

        // Only reading the inputs tells which of them are parts of others.
        let mut graph = ProjectGraph::default();
        for part in self.in_parallel(&found, &bar, |db, index| {
            reader.files_read(db, &found[index])
        }) {
            graph.merge(&part);
        }
        let named = found.iter().map(|input| input.path.as_path());
        let outputs = Outputs {
            folder: self.out_dir,
            protected: named.chain(graph.files()).map(real).collect(),
        };
        let roots = inputs::roots(&found, &graph);
        bar.set_length(bar.position() + 2 * roots.len() as u64);

        let project = Project {
            stems: roots
                .iter()
                .map(|input| (input.path.clone(), input.stem.clone()))
                .collect(),
            split: self.split.map(|split| split as u32),
        };
        if **self.settings.project(&self.db) != project {
            self.settings
                .set_project(&mut self.db)
                .to(Arc::new(project));
        }

        // A page links to its neighbours by their titles, so all of those are needed first.
        let map = SiteMap {
            documents: self.in_parallel(&roots, &bar, |db, index| Listing {
                stem: roots[index].stem.clone(),
                title: reader.title(db, &roots[index]),
            }),
            index: if roots.iter().any(|input| input.stem == "index") {
                "index-of-documents"
            } else {
                "index"
            },
        };

        let (format, earlier) = (self.format, &self.earlier);
        let built = self.in_parallel(&roots, &bar, |db, index| {
            reader.build(
                db,
                &roots[index],
                map.site(index, format.extension(reader.language(&roots[index]))),
                earlier.get(&roots[index].path),
                &outputs,
            )
        });
        bar.finish_and_clear();

        let mut built: Vec<_> = roots
            .iter()
            .map(|input| input.path.clone())
            .zip(built.into_iter().collect::<Result<Vec<_>, _>>()?)
            .collect();

        // The shared files belong to no input.
        built.push((
            PathBuf::new(),
            Built {
                files: self.shared_files(&map, &outputs)?,
                ..Built::default()
            },
        ));

        let files = || built.iter().flat_map(|(_, built)| &built.files);
        let removed = outputs::remove_stale(
            self.earlier.values().flat_map(|built| &built.files),
            files(),
        );
        let written = files().filter(|file| file.is_new).count();

        let diagnostics = self.unique(built.iter().flat_map(|(_, built)| &built.diagnostics));
        messages.diagnostics(&diagnostics);
        messages.status(&summary(
            roots.len(),
            self.out_dir.map(|_| FileCounts {
                written,
                unchanged: files().count() - written,
            }),
            &diagnostics,
            started.elapsed(),
        ));

        self.changes = written + removed;
        self.earlier = built.into_iter().collect();

        let is_error = |found: &Diagnostic| found.severity == Severity::Error;
        Ok(Status::after(diagnostics.iter().any(is_error)))
    }

    /// The files that the documents share, such as a style sheet and an index page.
    fn shared_files(&self, map: &SiteMap, outputs: &Outputs<'_>) -> Result<Vec<Written>, Failure> {
        let synthesis = self.settings.synthesis(&self.db);
        let files = synthesis
            .for_documents
            .site_files(map.index, &map.documents, &synthesis.font);
        files
            .iter()
            .map(|file| outputs.write(&file.path, &file.bytes))
            .collect()
    }

    /// `all` without repeats: documents share files, and an unknown name is told once.
    fn unique<'d>(&self, all: impl Iterator<Item = &'d Diagnostic>) -> Vec<Diagnostic> {
        let mut seen = HashSet::new();
        let is_new = |found: &&Diagnostic| {
            let is_told_once = found.code.starts_with("unknown-") || found.code == "other-style";
            let key = if is_told_once {
                found.message.clone()
            } else {
                found.to_string()
            };
            seen.insert(key)
        };
        let mut unique: Vec<_> = all.filter(is_new).cloned().collect();

        if self.args.settings.strict {
            for diagnostic in &mut unique {
                diagnostic.make_strict();
            }
        }
        unique
    }
}

/// The documents of a site, in order.
struct SiteMap {
    documents: Vec<Listing>,
    /// The stem of the list of them.
    index: &'static str,
}

impl SiteMap {
    /// The place of the document at `index`, whose files have `extension`.
    fn site(&self, index: usize, extension: &'static str) -> Site {
        let listing = |index: usize| self.documents.get(index).cloned();
        Site {
            stem: self.documents[index].stem.clone(),
            extension,
            previous: index.checked_sub(1).and_then(listing),
            next: listing(index + 1),
            index: (self.documents.len() > 1).then(|| self.index.to_owned()),
        }
    }
}
