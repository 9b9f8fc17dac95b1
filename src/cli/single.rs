//! Compiling one input.

use std::path::{Path, PathBuf};

use super::args::Args;
use super::files::{self, Destination};
use super::messages::Messages;
use super::watch::Job;
use super::{Failure, Status};
use crate::files::encoding::composed;
use crate::queries::database::Database;
use crate::{Compiler, Language, Output, Reading, Source, Style};

pub(super) struct Single<'a> {
    args: &'a Args,
    input: Option<&'a Path>,
    style: Style,
    compiler: Compiler,
}

impl<'a> Single<'a> {
    pub fn new(args: &'a Args, input: Option<&'a Path>, style: Style) -> Result<Self, Failure> {
        // A device or a pipe takes one stream.
        let is_file = |path: &Path| path != Path::new("-") && (path.is_file() || !path.exists());
        let options = super::output_options(args, input)?
            .separate_pages(args.output.as_deref().is_some_and(is_file));
        Ok(Self {
            args,
            input,
            style,
            compiler: Compiler::new(options),
        })
    }

    /// A script prints as it goes, if `path` is standard output.
    fn compile(&mut self, source: &Source, path: &Path) -> Result<Output, Failure> {
        let reading = match (
            self.args.document,
            self.args.formula || self.args.expression.is_some(),
        ) {
            (true, _) => Reading::Document,
            (false, true) => Reading::Formula(self.style),
            (false, false) => Reading::Detect(self.style),
        };
        if path != Path::new("-") {
            return Ok(self.compiler.compile(source, reading));
        }
        let (destination, mut written) = (Destination::new(None, &[])?, Ok(()));
        let output = self.compiler.compile_eagerly(source, reading, |line| {
            written = destination.write_all(line);
            written.as_ref().ok().copied()
        });
        written.map(|()| output)
    }
}

impl Job for Single<'_> {
    fn run(&mut self, messages: &Messages) -> Result<(Status, bool), Failure> {
        let Self {
            args, input, style, ..
        } = *self;
        let path = args.output.as_deref().unwrap_or(Path::new("-"));
        let is_script = args.settings.from == Some(Language::Symachin);
        let output = match args.expression.as_deref() {
            // One formula needs no queries, and starts sooner without them.
            Some(text) if !args.document && !is_script => self.compiler.formula(text, style),
            Some(text) => {
                let source = Source::new("<formula>", composed(text));
                self.compile(
                    &if is_script {
                        source.in_folder("")
                    } else {
                        source
                    },
                    path,
                )?
            }
            None => self.compile(&files::read_source(input, args.settings.encoding())?, path)?,
        };
        messages.diagnostics(&output.diagnostics);
        if let Some(text) = &output.text {
            let pages = files::pages(path, text, &output.later_pages, output.is_document);
            let read = self.database().map(|db| db.paths()).unwrap_or_default();
            let inputs: Vec<_> = input
                .into_iter()
                .chain(args.settings.files())
                .chain(read.iter().map(PathBuf::as_path))
                .collect();
            pages.iter().try_for_each(|(path, text)| {
                Destination::new(Some(path), &inputs)?.write_all(text.as_bytes())
            })?;
            if let [(first, _), .., (last, _)] = &pages[..] {
                messages.status(&format!(
                    "Wrote {} pages, {} to {}",
                    pages.len(),
                    first.display(),
                    last.display()
                ));
            }
        }
        output
            .travel
            .into_iter()
            .filter(|_| args.stats)
            .for_each(|travel| messages.travel(travel));
        Ok((
            if output.has_errors() {
                Status::BadInput
            } else {
                Status::Done
            },
            true,
        ))
    }

    fn restart(&mut self) -> Result<(), Failure> {
        Self::new(self.args, self.input, self.style).map(|fresh| *self = fresh)
    }

    fn database(&mut self) -> Option<&mut Database> {
        self.compiler.database()
    }
}
