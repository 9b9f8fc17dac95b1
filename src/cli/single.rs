//! Compiling one input.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use super::args::Args;
use super::destination::Destination;
use super::messages::Messages;
use super::watch::{Job, Outcome};
use super::{Failure, Status, files, options};
use crate::files::encoding::composed;
use crate::queries::database::Database;
use crate::{Compiler, Language, Output, Reading, Source, Style};

pub(super) struct Single<'a> {
    args: &'a Args,
    input: Option<&'a Path>,
    /// `None` is standard output.
    output: Option<&'a Path>,
    style: Style,
    compiler: Compiler,
}

impl<'a> Single<'a> {
    pub fn new(args: &'a Args, input: Option<&'a Path>, style: Style) -> Result<Self, Failure> {
        let output = files::named(args.output.as_deref());

        // A device or a pipe takes one stream.
        let is_file = output.is_some_and(|path| path.is_file() || !path.exists());
        let options = options::with_output(args, input)?.separate_pages(is_file);

        Ok(Self {
            args,
            input,
            output,
            style,
            compiler: Compiler::new(options),
        })
    }

    fn compile(&mut self) -> Result<Output, Failure> {
        let args = self.args;
        let Some(text) = &args.expression else {
            let source = files::read_source(self.input, args.settings.encoding())?;
            return self.compile_source(&source);
        };

        // One formula needs no queries, and starts sooner without them.
        let is_script = args.settings.from == Some(Language::Symachin);
        if !args.document && !is_script {
            return Ok(self.compiler.formula(text, self.style));
        }

        let mut source = Source::new("<formula>", composed(text));
        if is_script {
            // It may include the scripts in the working folder.
            source = source.in_folder("");
        }
        self.compile_source(&source)
    }

    fn compile_source(&mut self, source: &Source) -> Result<Output, Failure> {
        let reading = if self.args.document {
            Reading::Document
        } else if self.args.formula || self.args.expression.is_some() {
            Reading::Formula(self.style)
        } else {
            Reading::Detect(self.style)
        };
        if self.output.is_some() {
            return Ok(self.compiler.compile(source, reading));
        }

        // On standard output a script prints as it goes, and stops when nobody reads any more.
        let destination = Destination::new(None, &[])?;
        let mut written = Ok(());
        let output = self.compiler.compile_eagerly(source, reading, |line| {
            written = destination.write_all(line);
            match written {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            }
        });
        written?;
        Ok(output)
    }

    fn write(&mut self, output: &Output, messages: &Messages) -> Result<(), Failure> {
        let Some(text) = &output.text else {
            return Ok(());
        };

        // No file that went into the output may be overwritten by it.
        let read = self.database().map_or_else(Vec::new, |db| db.paths());
        let mut inputs: Vec<_> = read.iter().map(PathBuf::as_path).collect();
        inputs.extend(self.input);
        inputs.extend(self.args.option_files());

        let path = self.output.unwrap_or(Path::new("-"));
        let pages = files::pages(path, text, &output.later_pages, output.is_document);
        for (path, text) in &pages {
            Destination::new(Some(path), &inputs)?.write_all(text.as_bytes())?;
        }

        if let [(first, _), .., (last, _)] = &pages[..] {
            messages.status(&format!(
                "Wrote {} pages, {} to {}",
                pages.len(),
                first.display(),
                last.display()
            ));
        }
        Ok(())
    }
}

impl Job for Single<'_> {
    fn run(&mut self, messages: &Messages) -> Result<Outcome, Failure> {
        let output = self.compile()?;
        messages.diagnostics(&output.diagnostics);
        self.write(&output, messages)?;

        if self.args.stats
            && let Some(travel) = output.travel
        {
            messages.travel(travel);
        }

        Ok(Outcome {
            status: Status::after(output.has_errors()),
            has_changed: true,
        })
    }

    fn restart(&mut self) -> Result<(), Failure> {
        *self = Self::new(self.args, self.input, self.style)?;
        Ok(())
    }

    fn database(&mut self) -> Option<&mut Database> {
        self.compiler.database()
    }
}
