//! The command line: reads the arguments and the files, calls the library, and writes the results.

mod args;
mod batch;
mod build;
mod files;
mod manual;
mod messages;
mod single;
mod watch;

use std::mem::ManuallyDrop;
use std::path::Path;
use std::process::ExitCode;

use crate::bibtex::Rules;
use crate::files::encoding::Hint;
use crate::{Font, Format, Keywords, Language, Options, Style};
use clap::Parser;

use self::args::{Args, Command, Settings};
use self::files::Destination;
use self::messages::Messages;
use self::single::Single;
use self::watch::Job;

/// How the command ends.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Status {
    Done = 0,
    BadInput = 1,
    Failed = 2,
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
    let args = Args::parse();
    let settings = match &args.command {
        Some(Command::Build(build)) => &build.common.settings,
        Some(Command::Check(check)) => &check.settings,
        None => &args.settings,
    };
    let messages = Messages::new(settings.message_format);
    let result = match &args.command {
        Some(Command::Build(build)) => build::build(build, &messages),
        Some(Command::Check(check)) => build::check(check, &messages),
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
    let input = args.file.as_deref().filter(|path| *path != Path::new("-"));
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
        return batch::run(
            &output_options(args, input)?,
            style,
            args,
            input,
            &destination,
        );
    }
    let mut job = Single::new(args, input, style)?;
    match input.filter(|_| args.watch) {
        Some(file) => watch::watch(
            &mut job,
            &[file.to_owned()],
            &args.settings,
            None,
            messages,
            || {},
        ),
        // The system takes memory back faster than it can be freed.
        None => ManuallyDrop::new(job)
            .run(messages)
            .map(|(status, _)| status),
    }
}

/// The options, with those that say what to write.
fn output_options(args: &Args, input: Option<&Path>) -> Result<Options, Failure> {
    const OTHER_FORMATS: [&str; 8] = ["docx", "dvi", "eps", "gif", "jpeg", "jpg", "pdf", "png"];
    let mut options =
        options(&args.settings, input)?.fragment(args.settings.fragment || args.batch);
    let extension = args
        .output
        .as_deref()
        .and_then(Path::extension)
        .unwrap_or_default();
    if let Some(format) = args
        .to
        .or_else(|| Format::from_path(args.output.as_deref()?))
    {
        options = options.to(format);
    } else if let Some(other) = OTHER_FORMATS
        .iter()
        .find(|other| extension.eq_ignore_ascii_case(other))
    {
        return Err(Failure::Usage(format!(
            "mathc writes no .{other} files; write .svg or .html, and convert that"
        )));
    }
    Ok(args.emit.into_iter().fold(options, Options::emit))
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

fn options(settings: &Settings, input: Option<&Path>) -> Result<Options, Failure> {
    let language = settings
        .from
        .or_else(|| Language::from_path(input?))
        .unwrap_or(Language::Tex);
    let mut options = Options::new()
        .from(language)
        .strict(settings.strict)
        .key_character(settings.keychar.0)
        .ids(!settings.no_ids)
        .fragment(settings.fragment)
        .flatten(settings.flatten)
        .strip_comments(settings.strip_comments)
        .expand(settings.expand)
        .normalize(settings.normalize)
        .max_terms(settings.max_terms)
        .max_work(settings.max_work)
        .max_digits(settings.max_digits)
        .strokes(settings.strokes)
        .landscape(settings.landscape)
        .device(settings.device);
    options = settings.paper.into_iter().fold(options, Options::paper);
    options = settings.margin.into_iter().fold(options, Options::margin);
    options = settings.speed.into_iter().fold(options, Options::pen_speed);
    options = settings.keep.iter().fold(options, Options::keep);
    options = settings.root.iter().fold(options, Options::root);
    options = settings.search.iter().fold(options, Options::search);
    for tree in &settings.texmf {
        // A mistyped folder would otherwise show only as packages that are not found.
        std::fs::read_dir(tree)
            .map_err(|error| Failure::Read(tree.display().to_string(), error))?;
        options = options.texmf(tree);
    }
    options = settings
        .cite
        .iter()
        .map(|key| key.trim())
        .fold(options, Options::cite)
        .svg_math(settings.math == "svg");
    options = settings
        .style
        .into_iter()
        .fold(options, Options::bibliography_style);
    options = options.bibliography_rules(if settings.pedantic {
        Rules::Pedantic
    } else {
        Rules::Improved
    });
    let (addresses, sheets): (Vec<_>, Vec<_>) =
        settings.css.iter().partition(|name| name.contains("://"));
    options = addresses.iter().fold(options, |options, address| {
        options.css(&format!("@import url({address:?});"))
    });
    for path in sheets {
        options = options.css(files::read_source(Some(Path::new(path)), Hint::None)?.text());
    }
    for path in &settings.macros {
        options = options.macros(&files::read_source(Some(path), settings.encoding())?)?;
    }
    if let Some(path) = &settings.keywords {
        options = options.keywords(Keywords::from_toml(&files::read_source(
            Some(path),
            Hint::None,
        )?)?);
    }
    if let Some(path) = &settings.font {
        let font = Font::from_bytes(files::read(Some(path))?);
        options =
            options.font(font.map_err(|error| Failure::Font(path.display().to_string(), error))?);
    }
    if let Some(color) = &settings.color {
        options = options.color(color.clone());
    }
    Ok(options.font_size(settings.font_size.unwrap_or_default()))
}
