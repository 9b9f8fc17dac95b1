//! The command line: reads the arguments and the files, calls the library, and writes the results.

mod args;
mod batch;
mod bibtex;
mod build;
mod destination;
mod files;
mod manual;
mod messages;
mod options;
mod single;
mod watch;

use std::mem::ManuallyDrop;
use std::process::ExitCode;

use clap::Parser;

use self::args::{Args, Command};
use self::destination::Destination;
use self::messages::Messages;
use self::single::Single;
use self::watch::Job;
use crate::Style;

/// How the command ends.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Status {
    Done = 0,
    BadInput = 1,
    Failed = 2,
}

impl Status {
    /// That of a run which has done all its work.
    fn after(has_errors: bool) -> Self {
        if has_errors {
            Self::BadInput
        } else {
            Self::Done
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// What stops the command before its work is done.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("cannot read {0}: {1}")]
    Read(String, std::io::Error),
    #[error("cannot write {0}: {1}")]
    Write(String, std::io::Error),
    #[error("cannot use {0}: {1}")]
    Font(String, crate::FontError),
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Input(#[from] crate::Error),
}

pub(crate) fn run() -> Status {
    let args = Args::parse_from(bibtex::arguments());
    let messages = Messages::new(match &args.command {
        Some(Command::Build(build)) => build.common.settings.message_format,
        Some(Command::Check(check)) => check.settings.message_format,
        Some(Command::Bibtex(job)) => job.message_format,
        None => args.settings.message_format,
    });

    let result = match &args.command {
        Some(Command::Build(build)) => build::build(build, &messages),
        Some(Command::Check(check)) => build::check(check, &messages),
        Some(Command::Bibtex(job)) => bibtex::run(job, &messages),
        None => execute(&args, &messages),
    };

    match result {
        Ok(status) => status,
        // The reader has all it wanted.
        Err(Failure::Write(_, error)) if error.kind() == std::io::ErrorKind::BrokenPipe => {
            Status::Done
        }
        Err(Failure::Input(error)) => {
            messages.diagnostics(&error.diagnostics);
            Status::BadInput
        }
        Err(failure) => {
            messages.failure(&failure);
            Status::Failed
        }
    }
}

fn execute(args: &Args, messages: &Messages) -> Result<Status, Failure> {
    let input = files::named(args.file.as_deref());
    let destination = Destination::new(args.output.as_deref(), input.as_slice())?;
    if let Some(text) = manual::requested(args) {
        return destination.write_all(text).map(|()| Status::Done);
    }

    let style = if args.inline {
        Style::Inline
    } else {
        Style::Display
    };
    if args.batch {
        let options = options::with_output(args, input)?;
        return batch::run(&options, style, args, input, &destination);
    }

    let mut job = Single::new(args, input, style)?;
    if args.watch
        && let Some(file) = input
    {
        let inputs = [file.to_owned()];
        let option_files: Vec<_> = args.option_files().collect();
        return watch::watch(&mut job, &inputs, &option_files, None, messages, || {});
    }

    // The system takes memory back faster than it can be freed.
    Ok(ManuallyDrop::new(job).run(messages)?.status)
}

/// A pool of `count` threads; with 0, one for each core.
fn thread_pool(count: usize) -> Result<rayon::ThreadPool, Failure> {
    // A stack holds the deepest nesting that the front ends allow.
    const STACK_BYTES: usize = 16 << 20;

    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(count)
        .stack_size(STACK_BYTES)
        .build();
    pool.map_err(|error| Failure::Usage(format!("cannot start the threads: {error}")))
}
