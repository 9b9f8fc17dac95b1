//! What the expansion of macros sees of the world: lexers, the date, and the files of a document.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use bumpalo::Bump;
use mathc_frontend::{tex, vertex};
use mathc_ir::{Code, Diagnostics};
use mathc_passes::expand::{Date, File, Host, Lexer, NewLexer, Refusal};

use super::access::Access;
use super::encoding::Hint;
use super::graph::ProjectGraph;
use super::provider::Contents;
use super::source::Home;
use crate::Source;

/// A file may include itself this often, since a guard may stop it the second time.
const MAX_REENTRIES: usize = 3;
const MAX_DEPTH: usize = 100;

/// The files of one document, as expansion sees them.
pub(crate) struct Includes<'a> {
    home: &'a Home,
    /// The dialect of a VerTeX document.
    dialect: Option<&'a vertex::Dialect>,
    /// What is wrong in the formulas of a VerTeX document.
    pub diagnostics: RefCell<Diagnostics>,
    access: &'a Access,
    read: &'a dyn Fn(&Path, Hint) -> Contents,
    opened: RefCell<BTreeMap<&'a str, &'a Source>>,
    graph: RefCell<ProjectGraph>,
    /// Keeps the sources alive for as long as their tokens.
    kept: &'a typed_arena::Arena<Source>,
}

impl<'a> Includes<'a> {
    pub fn new(
        home: &'a Home,
        access: &'a Access,
        read: &'a dyn Fn(&Path, Hint) -> Contents,
        kept: &'a typed_arena::Arena<Source>,
    ) -> Self {
        Self {
            home,
            dialect: None,
            diagnostics: RefCell::default(),
            access,
            read,
            opened: RefCell::default(),
            graph: RefCell::default(),
            kept,
        }
    }

    pub fn in_dialect(self, dialect: Option<&'a vertex::Dialect>) -> Self {
        Self { dialect, ..self }
    }

    /// The files that were read.
    pub fn sources(&self) -> Vec<Source> {
        self.opened
            .borrow()
            .values()
            .map(|&source| source.clone())
            .collect()
    }

    /// The file called `name`: the author's own if there is one, and else one from a TeX tree.
    fn find(&self, name: &str) -> Result<Source, Refusal> {
        let read = |path: PathBuf, hint| {
            (self.read)(&path, hint).map_err(|cause| Refusal {
                code: Code::Encoding,
                message: format!("cannot read `{name}`: {cause}"),
                advice: "check the file".into(),
            })
        };

        for path in self.access.candidates(self.home.folder.as_deref(), name)? {
            if let Some(source) = read(path, self.home.encoding)? {
                return Ok(source);
            }
        }

        if let Some(path) = self.access.distributed(name)
            && let Some(source) = read(path, Hint::Distributed)?
        {
            return Ok(source);
        }

        let advice = match self.home.folder {
            Some(_) => "names count from the document's folder; `-I DIR` adds another",
            None => "only a document in a folder can include files",
        };
        Err(Refusal {
            code: Code::MissingFile,
            message: format!("cannot find `{name}`"),
            advice: advice.into(),
        })
    }

    /// Notes that the last of `open` includes `file`, unless that would never end.
    fn link(&self, file: &str, open: &[&str]) -> Result<(), Refusal> {
        let Some(&includer) = open.last() else {
            return Ok(());
        };

        // The outer files may have been opened by earlier blocks, which had hosts of their own.
        let mut graph = self.graph.borrow_mut();
        for pair in open.windows(2) {
            graph.add_text(pair[0], pair[1]);
        }
        graph.add_text(includer, file);

        let reentries = open.iter().filter(|&&name| name == file).count();
        if reentries < MAX_REENTRIES && open.len() < MAX_DEPTH {
            return Ok(());
        }

        let Some(cycle) = graph.cycle(includer.as_ref(), file.as_ref()) else {
            return Err(Refusal {
                code: Code::Limit,
                message: format!("files include each other more than {MAX_DEPTH} deep"),
                advice: "include them side by side".into(),
            });
        };
        let chain: Vec<_> = cycle.into_iter().map(Path::to_string_lossy).collect();
        Err(Refusal {
            code: Code::IncludeCycle,
            message: format!("`{file}` includes itself: {}", chain.join(" → ")),
            advice: "remove one of these inclusions".into(),
        })
    }
}

impl<'a> Host<'a> for Includes<'a> {
    fn new_lexer(&self) -> NewLexer {
        NoFiles.new_lexer()
    }

    fn file_lexer(&self, text: &'a str, base: usize, arena: &'a Bump) -> Lexer<'a> {
        match self.dialect {
            Some(dialect) => {
                let mut diagnostics = self.diagnostics.borrow_mut();
                Box::new(dialect.document_lexer(text, base, arena, &mut diagnostics))
            }
            None => self.lexer(text, base, arena),
        }
    }

    fn now(&self) -> Date {
        NoFiles.now()
    }

    fn open(&self, name: &str, open: &[&str]) -> Result<File<'a>, Refusal> {
        let source = &*self.kept.alloc(self.find(name)?);
        self.opened.borrow_mut().insert(source.name(), source);
        self.link(source.name(), open)?;

        let mut file = File::new(source.name(), source.text());
        file.is_distributed = source.form().is_distributed;
        Ok(file)
    }
}

/// What a lone formula sees.
pub(crate) struct NoFiles;

impl<'a> Host<'a> for NoFiles {
    fn new_lexer(&self) -> NewLexer {
        |text, base, arena| Box::new(tex::Lexer::new(text, base).for_macros(arena))
    }

    fn now(&self) -> Date {
        // Reproducible builds fix the date with this variable.
        let fixed = std::env::var("SOURCE_DATE_EPOCH")
            .ok()
            .and_then(|seconds| seconds.parse::<u32>().ok());
        let time = match fixed {
            Some(seconds) => UNIX_EPOCH + Duration::from_secs(seconds.into()),
            None => SystemTime::now().max(UNIX_EPOCH),
        };

        // The stamp starts with YYYY-MM-DDThh:mm.
        let stamp = humantime::format_rfc3339(time).to_string();
        let [year, month, day, hours, minutes] =
            [0..4, 5..7, 8..10, 11..13, 14..16].map(|digits| stamp[digits].parse().unwrap_or(1));
        Date {
            year,
            month,
            day,
            minutes: 60 * hours + minutes,
        }
    }

    fn open(&self, name: &str, _: &[&str]) -> Result<File<'a>, Refusal> {
        let message = format!("cannot read `{name}`, since a formula includes no files");
        Err(Refusal {
            code: Code::MissingFile,
            message,
            advice: "load definitions with `--macros FILE`".into(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kernel_and_the_preloaded_packages_read_without_a_fault() {
        let faults = mathc_passes::expand::faults_of_formats(NoFiles.new_lexer());
        assert!(faults.is_empty(), "{faults:#?}");
    }
}
