//! `\input` and its kin.

mod images;

use mathc_ir::{Code, Token};

use super::commands::Use;
use super::{Ending, Reader};
use crate::expand::engine::tokens::{letters, others, with_hashes_halved};
use crate::expand::engine::{Engine, Origin, Outcome};
use crate::expand::{File, LibraryFile, latex};

/// The extensions of the files that come with classes and packages.
const PACKAGE_EXTENSIONS: [&str; 8] = [
    ".sty",
    ".cls",
    ".clo",
    ".def",
    ".cfg",
    ".fd",
    ".ldf",
    ".code.tex",
];

fn belongs_to_package(name: &str) -> bool {
    PACKAGE_EXTENSIONS
        .iter()
        .any(|extension| name.ends_with(extension))
}

/// Our file for what `\input` calls `name`.
fn library_file(name: &str) -> Option<&'static LibraryFile> {
    let by_extension = match name.rsplit_once('.') {
        Some((stem, "sty")) => latex::find(latex::LibraryKind::Package, stem),
        Some((stem, "cls")) => latex::find(latex::LibraryKind::Class, stem),
        _ => None,
    };
    by_extension.or_else(|| latex::library().iter().find(|file| file.is_input_as(name)))
}

impl<'a> Reader<'a> {
    pub fn input(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let (name, token) = self.engine.with_name(token, Engine::file_name)?;
        self.read_input(token, self.engine.folder(), name)
    }

    /// `\mathc@import{from here}{folder}{name}` reads a file, in which names then count from its folder.
    pub fn import(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let outer = if self.engine.argument(token)?.is_empty() {
            ""
        } else {
            self.engine.folder()
        };
        let (own, name) = (
            self.engine.name_argument(token)?,
            self.engine.name_argument(token)?,
        );
        self.read_input(token, self.engine.subfolder(outer, own), name)
    }

    fn read_input(&mut self, token: Token<'a>, folder: &'a str, name: &'a str) -> Outcome {
        let found = self.engine.find_input_in(folder, name);
        let ours =
            library_file(name).filter(|_| found.as_ref().map_or(true, |file| file.is_distributed));
        let origin = self.engine.trail.origin(token.span);

        match (found, ours) {
            (_, Some(ours)) => self.engine.insert_call(
                token,
                r"\mathc@inputpackage",
                &[&letters(token, ours.name)],
            ),
            (Ok(file), _) if origin == Origin::Author && self.pause_for(file, folder) => Ok(()),
            (Ok(file), _) => {
                let is_packages = origin == Origin::Package || file.is_distributed;
                self.engine.open_file(
                    token,
                    file,
                    folder,
                    if is_packages {
                        Origin::Package
                    } else {
                        Origin::Author
                    },
                )
            }
            (Err(refusal), _)
                if refusal.code == Code::MissingFile
                    && (origin == Origin::Package || belongs_to_package(name)) =>
            {
                self.note_missing(token, name);
                Ok(())
            }
            (Err(refusal), _) => Err(refusal.at(token.span).into()),
        }
    }

    /// `\mathc@supplied{what}{value}` asks for a text that depends on the whole document, as a bibliography does.
    ///
    /// At first there is none. Once all blocks have made their requests, those are answered, and the blocks read again.
    pub fn supplied(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let (what, value) = (
            self.engine.name_argument(token)?,
            self.engine.name_argument(token)?,
        );
        if let Some(file) = self
            .engine
            .supplied_file(&format!("{}|{}", what.trim(), value.trim()))
        {
            self.engine
                .open_file(token, file, self.engine.folder(), Origin::Author)?;
        }

        let arguments = [what, value].map(|text| others(token, text));
        self.engine
            .insert_call(token, r"\mathc@forlists", &[&arguments[0], &arguments[1]])
    }

    pub fn end_input(&mut self, _: Use<'a>) -> Outcome {
        if self.engine.files.is_empty() {
            self.block.ending = Ending::File;
        }
        self.engine.input.stop_after_line();
        Ok(())
    }

    /// `\mathc@iffileexists{name}{yes}{no}`
    pub fn if_file_exists(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let name = self.engine.name_argument(token)?.trim_matches('"');
        let (yes, no) = (self.engine.argument(token)?, self.engine.argument(token)?);

        let exists = match self.engine.find_input(name) {
            Ok(File { .. }) => true,
            // An image is there, although it is no text. A file that may not be read is reported when that is tried.
            Err(refusal) if refusal.code == Code::Encoding => true,
            // A package that is not here may come with TeX, and is then looked for only to be loaded.
            Err(_) if name.ends_with(".sty") && no.is_empty() => true,
            // A class cannot do without the one that it builds on.
            Err(_) if name.ends_with(".cls") && self.engine.trail.is_from_package(token.span) => {
                true
            }
            Err(_) => library_file(name).is_some(),
        };
        self.engine
            .insert(&with_hashes_halved(if exists { yes } else { no }))
    }
}
