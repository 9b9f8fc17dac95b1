//! The files of `passes/latex/`: the kernel, and the classes and packages that mathc has its own versions of.
//!
//! `build.rs` embeds them, and reads the lines at the top of each:
//!
//! ```text
//! % Rules and spacing for tables.     what it is, for the manual
//! % Names: booktabs ctable            what loads it besides its own name; `*` stands for anything
//! % Own name: no                      no real class or package is called as the file is
//! % Guessed: *thesis*                 names that load it only if no such file is found
//! % Inputs: xy xypic                  what `\input` loads it by
//! % Complete: booktabs                the names for which mathc has every public command
//! % Preloaded: documents              it works without being loaded, in `documents` or in `formulas` too
//! % Left out: The width of a rule.    what the real one has and ours lacks, for the manual
//! ```

/// Which folder a file of the library is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LibraryKind {
    /// A part of LaTeX itself.
    Kernel,
    /// What `\documentclass` loads.
    Class,
    /// What `\usepackage` loads.
    Package,
}

/// Where a file's commands are known from the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::expand) enum Preload {
    Formulas,
    Documents,
    Nowhere,
}

/// A file of the library.
#[derive(Debug)]
pub struct LibraryFile {
    /// Its folder.
    pub kind: LibraryKind,
    /// Its name, without `.tex`.
    pub name: &'static str,
    /// Whether a real class or package has that name. If not, it is a shared part, or is known by other names.
    pub has_own_name: bool,
    /// What it is, in a sentence.
    pub summary: &'static str,
    /// What the real one has and this lacks, in sentences.
    pub left_out: &'static str,
    /// Its other names, in which `*` stands for anything.
    pub aliases: &'static [&'static str],
    /// Its text.
    pub text: &'static str,
    /// The names that it stands in for if no file of theirs is found.
    pub guessed: &'static [&'static str],
    pub(in crate::expand) inputs: &'static [&'static str],
    pub(in crate::expand) complete: &'static [&'static str],
    pub(in crate::expand) preload: Preload,
}

static FILES: &[LibraryFile] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// All files of the library, by folder and name.
pub fn library() -> &'static [LibraryFile] {
    FILES
}

/// The file of the kernel that is called `name`.
pub(in crate::expand) fn kernel(name: &str) -> Option<&'static LibraryFile> {
    find(LibraryKind::Kernel, name)
}

/// Our version of the class or package `name`.
pub(in crate::expand) fn find(kind: LibraryKind, name: &str) -> Option<&'static LibraryFile> {
    let files = || FILES.iter().filter(move |file| file.kind == kind);
    files()
        .find(|file| file.name == name)
        .or_else(|| files().find(|file| matches_any(file.aliases, name)))
}

impl LibraryFile {
    /// Whether its commands work in a document that does not load it.
    pub fn is_preloaded(&self) -> bool {
        self.preload != Preload::Nowhere
    }

    /// Whether this is the best guess for a class or package `name` that cannot be found.
    pub(in crate::expand) fn is_guessed_for(&self, name: &str) -> bool {
        matches_any(self.guessed, &name.to_ascii_lowercase())
    }

    /// Whether `\input{name}` means this file.
    pub(in crate::expand) fn is_input_as(&self, name: &str) -> bool {
        matches_any(self.inputs, name.trim_end_matches(".tex"))
    }
}

fn matches_any(patterns: &[&str], name: &str) -> bool {
    patterns.iter().any(
        |pattern| match (pattern.strip_prefix('*'), pattern.strip_suffix('*')) {
            (Some(_), Some(_)) => name.contains(pattern.trim_matches('*')),
            (Some(end), None) => name.ends_with(end),
            (None, Some(start)) => name.starts_with(start),
            (None, None) => name == *pattern,
        },
    )
}
