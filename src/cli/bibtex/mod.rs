//! `mathc bibtex`, which does what `bibtex` does: it reads `JOB.aux`, and writes `JOB.bbl` and `JOB.blg`.

mod auxiliary;
mod log;
mod search;

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use bumpalo::Bump;
use mathc_frontend::bibtex::{self, Dialect};
use mathc_passes::bibliography::text::Mode;
use mathc_passes::bibliography::{Database, bst};

use self::auxiliary::{Reader, Request};
use self::log::Log;
use super::args::BibtexArgs;
use super::destination::Destination;
use super::messages::Messages;
use super::{Failure, Status};
use crate::Source;
use crate::diagnostics::source_map::SourceMap;
use crate::files::provider::read_bounded;
use crate::files::source::MAX_BYTES;

/// The options that BibTeX also takes with one hyphen.
const OPTIONS: [&str; 4] = ["-terse", "-min-crossrefs", "-help", "-version"];

/// How many errors are shown with their source lines. The log has all.
const MAX_SHOWN: usize = 20;

/// The arguments of the process, with a second hyphen before each of BibTeX's options.
pub(super) fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<_> = std::env::args_os().collect();
    if let [_, command, rest @ ..] = &mut arguments[..]
        && command == "bibtex"
    {
        for argument in rest {
            let text = argument.to_string_lossy();
            if OPTIONS.contains(&text.split('=').next().unwrap_or_default()) {
                *argument = format!("-{text}").into();
            }
        }
    }
    arguments
}

/// The file at `path`, with every byte kept.
fn read(path: &Path, name: String) -> io::Result<Source> {
    let file = File::open(path)?;
    let bytes = read_bounded(&file, file.metadata()?.len())?;
    if bytes.len() > MAX_BYTES {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    Ok(Source::new(name, bst::lossless_text(bytes)))
}

/// The file of `job` that has this extension.
fn job_file(job: &Path, extension: &str) -> PathBuf {
    let mut name = match job.extension() {
        Some(own) if own == "aux" => job.with_extension("").into_os_string(),
        _ => job.into(),
    };
    name.push(format!(".{extension}"));
    name.into()
}

pub(super) fn run(args: &BibtexArgs, messages: &Messages) -> Result<Status, Failure> {
    // As with BibTeX, the status is 1 if the run cannot start, and 2 after an error in what it reads.
    let path = job_file(&args.job, "aux");
    let name = path.display().to_string();
    let top = match read(&path, name.clone()) {
        Ok(source) => source,
        Err(error) => {
            messages.failure(&Failure::Read(name, error));
            return Ok(Status::BadInput);
        }
    };

    let mut log = Log::default();
    log.progress(concat!(
        "This is BibTeX, Version 0.99d (mathc ",
        env!("CARGO_PKG_VERSION"),
        ")"
    ));
    log.progress(&format!("The top-level auxiliary file: {name}"));
    let request = Reader::read(&top, &args.texmf, &mut log);
    let output = match &request.style {
        Some(style) => run_style(style, &request, args.min_crossrefs, &mut log),
        None => Vec::new(),
    };
    log.finish();

    Destination::new(Some(&job_file(&args.job, "bbl")), &[])?.write_all(output)?;
    Destination::new(Some(&job_file(&args.job, "blg")), &[])?.write_all(&log.text)?;

    // The files are written, so a reader that has gone away changes nothing.
    _ = Destination::new(None, &[])?.write_all(if args.terse { &log.terse } else { &log.text });
    messages.diagnostics(&log.located[..log.located.len().min(MAX_SHOWN)]);
    Ok(if log.errors > 0 {
        Status::Failed
    } else {
        Status::Done
    })
}

/// The `.bbl` file that `style` writes.
fn run_style(style: &Source, request: &Request, min_crossrefs: usize, log: &mut Log) -> Vec<u8> {
    let (arena, mut faults) = (Bump::new(), Vec::new());
    let statements = mathc_frontend::bst::parse(style.text(), &arena, &mut faults);
    log.report(style.locate(faults.drain(..)));

    let fields = bst::Fields::of(statements);
    let mut databases = Vec::new();
    for (number, source) in (1..).zip(&request.databases) {
        let is_wanted = |name: &str| fields.contains(name);
        let records = bibtex::parse(
            source.text(),
            Dialect::Exact,
            &is_wanted,
            &arena,
            &mut faults,
        );
        databases.push(Database {
            name: source.name(),
            records,
        });
        log.progress(&format!("Database file #{number}: {}", source.name()));
        log.report(source.locate(faults.drain(..)));
    }

    let job = bst::Job {
        databases: &databases,
        keys: &request.keys,
        min_crossrefs,
        mode: Mode::Bytes,
    };
    let run = bst::run(statements, &job);
    for key in &run.missing {
        log.warning(&format!("I didn't find a database entry for \"{key}\""));
    }

    // One at a time, they keep the order in which the style gave them.
    let source_map = SourceMap::of(&request.databases);
    for diagnostic in run.diagnostics {
        log.report(source_map.locate_in(style, [diagnostic]));
    }
    run.output
}
