//! What the `.aux` files of a job ask for.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use mathc_frontend::bibtex::auxiliary::{Command, Line, error, lines};
use mathc_ir::Span;

use super::log::Log;
use super::read;
use super::search::{Kind, find};
use crate::Source;

/// How deep `\@input`s may be nested.
const MAX_LEVEL: usize = 20;

#[derive(Default)]
pub(super) struct Request {
    /// The keys in the order of citation, where `*` stands for all.
    pub keys: Vec<String>,
    pub databases: Vec<Source>,
    pub style: Option<Source>,
}

pub(super) struct Reader<'r> {
    /// The folder of the first file, in which the others are looked for too.
    folder: &'r Path,
    trees: &'r [PathBuf],
    log: &'r mut Log,
    request: Request,
    /// The index of each key in lower case.
    cited: HashMap<String, usize>,
    commands: Vec<Command>,
    files: Vec<String>,
}

/// What is wrong with an argument. It costs the rest of its line.
type Fault = String;

impl<'r> Reader<'r> {
    pub fn read(top: &'r Source, trees: &'r [PathBuf], log: &'r mut Log) -> Request {
        let mut reader = Self {
            folder: Path::new(top.name()).parent().unwrap_or(Path::new("")),
            trees,
            log,
            request: Request::default(),
            cited: HashMap::new(),
            commands: Vec::new(),
            files: vec![top.name().to_owned()],
        };
        reader.file(top, 0);

        let Request {
            keys,
            databases,
            style,
        } = &reader.request;
        let needs = [
            (
                Command::Citation,
                r"\citation commands",
                keys.is_empty(),
                "cite keys",
            ),
            (
                Command::Databases,
                r"\bibdata command",
                databases.is_empty(),
                "database files",
            ),
            (
                Command::Style,
                r"\bibstyle command",
                style.is_none(),
                "style file",
            ),
        ];
        for (command, spelled, is_lacking, thing) in needs {
            let lacking = if reader.commands.contains(&command) {
                thing
            } else {
                spelled
            };
            if is_lacking {
                reader.log.error(&format!(
                    "I found no {lacking}---while reading file {}",
                    top.name()
                ));
            }
        }
        reader.request
    }

    fn file(&mut self, source: &Source, level: usize) {
        for line in lines(source.text()) {
            let fault = match self.line(&line, level) {
                Ok(()) => line.fault,
                Err((span, message)) => Some(error(span, message)),
            };
            self.log.report(source.locate(fault));
        }
    }

    fn line(&mut self, line: &Line<'_>, level: usize) -> Result<(), (Span, Fault)> {
        match (line.command, self.commands.contains(&line.command)) {
            (Command::Databases, true) => {
                return Err((line.span, r"Illegal, another \bibdata command".into()));
            }
            (Command::Style, true) => {
                return Err((line.span, r"Illegal, another \bibstyle command".into()));
            }
            (_, true) => {}
            (command, false) => self.commands.push(command),
        }

        for &(argument, span) in &line.arguments {
            let done = match line.command {
                Command::Citation => self.cite(argument),
                Command::Databases => self.database(argument),
                Command::Style => self.style(argument),
                Command::Input => self.input(argument, level + 1),
            };
            done.map_err(|message| (span, message))?;
        }
        Ok(())
    }

    fn cite(&mut self, key: &str) -> Result<(), Fault> {
        let keys = &mut self.request.keys;
        let index = *self
            .cited
            .entry(key.to_ascii_lowercase())
            .or_insert(keys.len());
        match keys.get(index) {
            None => keys.push(key.to_owned()),
            Some(_) if key == "*" => return Err("Multiple inclusions of entire database".into()),
            Some(earlier) if earlier != key => {
                return Err(format!(
                    "Case mismatch error between cite keys {key} and {earlier}"
                ));
            }
            Some(_) => {}
        }
        Ok(())
    }

    /// The file that `name` means. As in BibTeX, messages call it by that name and not by its path.
    fn open(&self, kind: Kind, name: &str) -> Option<Source> {
        read(&find(kind, name, self.trees)?, kind.file_name(name)).ok()
    }

    fn database(&mut self, name: &str) -> Result<(), Fault> {
        let file_name = Kind::Database.file_name(name);
        if self
            .request
            .databases
            .iter()
            .any(|known| known.name() == file_name)
        {
            return Err(format!(
                "This database file appears more than once: {file_name}"
            ));
        }

        let source = self.open(Kind::Database, name);
        let source = source.ok_or_else(|| format!("I couldn't open database file {file_name}"))?;
        self.request.databases.push(source);
        Ok(())
    }

    fn style(&mut self, name: &str) -> Result<(), Fault> {
        let file_name = Kind::Style.file_name(name);
        let source = self.open(Kind::Style, name);
        self.request.style =
            Some(source.ok_or_else(|| format!("I couldn't open style file {file_name}"))?);
        self.log.progress(&format!("The style file: {file_name}"));
        Ok(())
    }

    fn input(&mut self, name: &str, level: usize) -> Result<(), Fault> {
        if !name.ends_with(".aux") {
            return Err(format!("{name} has a wrong extension"));
        }
        if self.files.iter().any(|known| known == name) {
            return Err(format!("Already encountered file {name}"));
        }
        if level > MAX_LEVEL {
            return Err(format!("{name} is nested too deeply"));
        }
        self.files.push(name.to_owned());

        let paths = [PathBuf::from(name), self.folder.join(name)];
        let source = paths
            .iter()
            .find_map(|path| read(path, name.to_owned()).ok());
        let source = source.ok_or_else(|| format!("I couldn't open auxiliary file {name}"))?;
        self.log
            .progress(&format!("A level-{level} auxiliary file: {name}"));
        self.file(&source, level);
        Ok(())
    }
}
