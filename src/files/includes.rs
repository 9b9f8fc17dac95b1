//! Which files a document may read, and which it has read.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use bumpalo::Bump;
use mathc_frontend::{tex, vertex};
use mathc_ir::{Code, Diagnostics};
use mathc_passes::expand::{File, Host, Lexer, Refusal};
use petgraph::algo::astar;
use petgraph::graphmap::DiGraphMap;
use unicode_normalization::UnicodeNormalization;

use crate::Source;
use crate::files::disk::Contents;
use crate::files::encoding::Hint;
use crate::files::source::Home;

/// The folders that documents may read from, besides their own.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Access {
    pub roots: Vec<PathBuf>,
    /// These are also searched for a name that is not beside the document.
    pub searched: Vec<PathBuf>,
}

/// A file may include itself this often, since a guard may stop it the second time.
const MAX_REENTRIES: usize = 3;
const MAX_DEPTH: usize = 100;

/// `path` without `.` and, where possible, without `..`.
pub(crate) fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match (part, tidy.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = tidy.pop(),
            _ => tidy.push(part),
        }
    }
    tidy
}

/// Where `path` really is, through any links, whether or not it exists.
pub(crate) fn real(path: &Path) -> PathBuf {
    let path = tidy(&std::path::absolute(Path::new(".").join(path)).unwrap_or_default());
    let existing = path.ancestors().find_map(|start| {
        Some(
            start
                .canonicalize()
                .ok()?
                .join(path.strip_prefix(start).ok()?),
        )
    });
    existing.unwrap_or(path)
}

/// The paths that `name` in `folder` may have. Some systems store accents decomposed.
pub(crate) fn spellings(folder: &Path, name: &str) -> impl Iterator<Item = PathBuf> + use<> {
    let decomposed = Some(name.nfd().collect::<String>()).filter(|other| other != name);
    [
        Some(folder.join(name)),
        decomposed.map(|name| folder.join(name)),
    ]
    .into_iter()
    .flatten()
    .map(|path| tidy(&path))
}

impl Access {
    /// The places where a document in `folder` looks for `name`, if it may.
    pub fn candidates(&self, folder: Option<&Path>, name: &str) -> Result<Vec<PathBuf>, Refusal> {
        let bases = || {
            folder
                .into_iter()
                .chain(self.searched.iter().map(PathBuf::as_path))
        };
        let allowed: Vec<_> = bases()
            .chain(self.roots.iter().map(PathBuf::as_path))
            .map(real)
            .collect();
        let is_allowed = |path: &PathBuf| {
            real(path)
                .ancestors()
                .any(|above| allowed.iter().any(|root| root == above))
        };
        let paths: Vec<_> = bases()
            .flat_map(|base| spellings(base, name))
            .filter(is_allowed)
            .collect();
        if paths.is_empty() && folder.is_some() {
            return Err(Refusal {
                code: Code::ForbiddenFile,
                message: format!("`{name}` is outside the document's folder"),
                advice: "if you trust the document, allow its folder with `--root DIR` or `-I DIR`"
                    .into(),
            });
        }
        Ok(paths)
    }
}

/// The files of one document, as expansion sees them.
pub(crate) struct Includes<'a> {
    home: &'a Home,
    /// The dialect of a VerTeX document, and what is wrong in its formulas.
    dialect: Option<&'a vertex::Dialect>,
    pub diagnostics: RefCell<Diagnostics>,
    access: &'a Access,
    read: &'a dyn Fn(&Path, Hint) -> Contents,
    arena: &'a Bump,
    opened: RefCell<BTreeMap<&'a str, &'a Source>>,
    /// An edge leads from each file to those that it includes.
    graph: RefCell<DiGraphMap<&'a str, ()>>,
    /// Keeps the sources alive for as long as their tokens.
    kept: &'a typed_arena::Arena<Source>,
}

impl<'a> Includes<'a> {
    pub fn new(
        home: &'a Home,
        access: &'a Access,
        read: &'a dyn Fn(&Path, Hint) -> Contents,
        arena: &'a Bump,
        kept: &'a typed_arena::Arena<Source>,
    ) -> Self {
        Self {
            home,
            dialect: None,
            diagnostics: RefCell::default(),
            access,
            read,
            arena,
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

    fn find(&self, name: &str) -> Result<&'a Source, Refusal> {
        let refusal = |message, advice: &str| Refusal {
            code: Code::MissingFile,
            message,
            advice: advice.into(),
        };
        for path in self.access.candidates(self.home.folder.as_deref(), name)? {
            let unreadable = |cause| Refusal {
                code: Code::Encoding,
                ..refusal(format!("cannot read `{name}`: {cause}"), "check the file")
            };
            if let Some(source) = (self.read)(&path, self.home.encoding).map_err(unreadable)? {
                let source = &*self.kept.alloc(source);
                self.opened.borrow_mut().insert(source.name(), source);
                return Ok(source);
            }
        }
        let advice = match self.home.folder {
            Some(_) => "names count from the document's folder; `-I DIR` adds another",
            None => "only a document in a folder can include files",
        };
        Err(refusal(format!("cannot find `{name}`"), advice))
    }

    /// Notes that the last of `open` includes `file`, unless that never ends.
    fn link(&self, file: &'a str, open: &[&str]) -> Result<(), Refusal> {
        let (mut graph, mut includer) = (self.graph.borrow_mut(), "");
        for name in open.iter().map(|name| &*self.arena.alloc_str(name)) {
            graph.add_edge(std::mem::replace(&mut includer, name), name, ());
        }
        graph.add_edge(includer, file, ());
        if open.iter().filter(|&&name| name == file).count() < MAX_REENTRIES
            && open.len() < MAX_DEPTH
        {
            return Ok(());
        }
        let Some((_, mut chain)) = astar(&*graph, file, |name| name == includer, |_| 1, |_| 0)
        else {
            let message = format!("files include each other more than {MAX_DEPTH} deep");
            return Err(Refusal {
                code: Code::Limit,
                message,
                advice: "include them side by side".into(),
            });
        };
        chain.push(file);
        Err(Refusal {
            code: Code::IncludeCycle,
            message: format!("`{file}` includes itself: {}", chain.join(" → ")),
            advice: "remove one of these inclusions".into(),
        })
    }
}

impl<'a> Host<'a> for Includes<'a> {
    fn lexer(&self, text: &'a str, base: usize) -> Lexer<'a> {
        NoFiles.lexer(text, base)
    }

    fn file_lexer(&self, text: &'a str, base: usize) -> Lexer<'a> {
        match self.dialect {
            Some(dialect) => Box::new(dialect.document_lexer(
                text,
                base,
                self.arena,
                &mut self.diagnostics.borrow_mut(),
            )),
            None => self.lexer(text, base),
        }
    }

    fn template_lexer(&self, text: &'static str) -> Lexer<'static> {
        Box::new(tex::Lexer::new(text, 0))
    }

    fn today(&self) -> String {
        NoFiles.today()
    }

    fn open(&self, name: &str, open: &[&str]) -> Result<File<'a>, Refusal> {
        let source = self.find(name)?;
        self.link(source.name(), open)?;
        Ok(File {
            name: source.name(),
            text: source.text(),
        })
    }
}

/// What a lone formula sees.
pub(crate) struct NoFiles;

impl<'a> Host<'a> for NoFiles {
    fn lexer(&self, text: &'a str, base: usize) -> Lexer<'a> {
        Box::new(tex::Lexer::new(text, base))
    }

    fn template_lexer(&self, text: &'static str) -> Lexer<'static> {
        Box::new(tex::Lexer::new(text, 0))
    }

    fn today(&self) -> String {
        const MONTHS: &str =
            "January February March April May June July August September October November December";
        // Reproducible builds fix the date with this variable.
        let fixed = std::env::var("SOURCE_DATE_EPOCH")
            .ok()
            .and_then(|seconds| seconds.parse::<u32>().ok());
        let time = fixed.map_or_else(SystemTime::now, |seconds| {
            UNIX_EPOCH + Duration::from_secs(seconds.into())
        });
        let stamp = humantime::format_rfc3339(time.max(UNIX_EPOCH)).to_string();
        let [year, month, day] =
            [0..4, 5..7, 8..10].map(|digits| stamp[digits].parse::<usize>().unwrap_or(1));
        format!(
            "{} {day}, {year}",
            MONTHS.split(' ').nth(month - 1).unwrap_or_default()
        )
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
