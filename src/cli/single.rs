//! Compiling one input.

use std::path::Path;

use super::args::Args;
use super::files::{self, Destination};
use super::messages::Messages;
use super::watch::Job;
use super::{Failure, Status};
use crate::disk::Database;
use crate::encoding::composed;
use crate::{Compiler, Language, Reading, Source, Style};

pub(super) struct Single<'a> {
    pub args: &'a Args,
    pub input: Option<&'a Path>,
    pub style: Style,
    pub compiler: Compiler,
}

impl Job for Single<'_> {
    fn run(&mut self, messages: &Messages) -> Result<(Status, bool), Failure> {
        let Self { args, input, style, .. } = *self;
        let source = match args.expression.as_deref().map(composed) {
            Some(text) if args.settings.from == Some(Language::Symachin) => {
                Source::new("<formula>", text).in_folder("")
            }
            Some(text) => Source::new("<formula>", text),
            None => files::read_source(input, args.settings.encoding())?,
        };
        let reading = match (args.document, args.formula || args.expression.is_some()) {
            (true, _) => Reading::Document,
            (false, true) => Reading::Formula(style),
            (false, false) => Reading::Detect(style),
        };
        let (path, mut written) = (args.output.as_deref().unwrap_or(Path::new("-")), Ok(()));
        let output = if path == Path::new("-") {
            let destination = Destination::new(None, None)?;
            self.compiler.compile_eagerly(&source, reading, |line| {
                written = destination.write_all(line);
                written.as_ref().ok().copied()
            })
        } else {
            self.compiler.compile(&source, reading)
        };
        written?;
        messages.diagnostics(&output.diagnostics);
        if let Some(text) = &output.text {
            let pages = files::pages(path, text, &output.later_pages, output.is_document);
            pages.iter().try_for_each(|(path, text)| {
                Destination::new(Some(path), input)?.write_all(text.as_bytes())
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
        output.travel.into_iter().filter(|_| args.stats).for_each(|travel| messages.travel(travel));
        Ok((if output.has_errors() { Status::BadInput } else { Status::Done }, true))
    }

    fn database(&mut self) -> Option<&mut Database> {
        self.compiler.database()
    }
}
