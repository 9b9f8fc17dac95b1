//! Finding styles and databases where BibTeX finds them, without asking `kpsewhich`.
//!
//! A search path is a list of folders. One that ends with `//` stands for all below it too, and an empty element for the
//! usual places: the working folder, the `--texmf` trees, and the trees of an installed TeX.

use std::env;
use std::path::{Path, PathBuf};

use crate::files::texmf;

/// The variables that name trees, and where TeX's distributions put those if they are not set.
const TREES: [(&str, &[&str]); 3] = [
    ("TEXMFHOME", &["~/texmf", "~/Library/texmf"]),
    (
        "TEXMFLOCAL",
        &["../../../texmf-local", "../local/share/texmf"],
    ),
    (
        "TEXMFDIST",
        &[
            "../../texmf-dist",
            "../share/texmf",
            "../share/texlive/texmf-dist",
            "../share/texmf-dist",
        ],
    ),
];

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Style,
    Database,
}

impl Kind {
    fn extension(self) -> &'static str {
        match self {
            Self::Style => "bst",
            Self::Database => "bib",
        }
    }

    /// `name` with the extension, unless it has that.
    pub fn file_name(self, name: &str) -> String {
        let suffix = format!(".{}", self.extension());
        format!("{}{suffix}", name.strip_suffix(&suffix).unwrap_or(name))
    }

    fn search_path(self) -> Option<String> {
        match self {
            Self::Style => env::var("BSTINPUTS").ok(),
            Self::Database => env::var("BIBINPUTS").or_else(|_| env::var("TEXBIB")).ok(),
        }
    }
}

/// The file that `name` in an `.aux` file means. `trees` are those of `--texmf`.
pub(super) fn find(kind: Kind, name: &str, trees: &[PathBuf]) -> Option<PathBuf> {
    let name = kind.file_name(name);
    let in_folder = |folder: &Path| Some(folder.join(&name)).filter(|path| path.is_file());
    let below = |folder: PathBuf| texmf::find(&[folder], &name);
    if name.starts_with("./") || name.starts_with("../") || Path::new(&name).is_absolute() {
        return in_folder(Path::new(""));
    }

    let in_usual_places = || {
        let mut installed = installed_trees().into_iter();
        in_folder(Path::new(""))
            .or_else(|| texmf::find(trees, &name))
            .or_else(|| {
                installed.find_map(|tree| below(tree.join("bibtex").join(kind.extension())))
            })
    };
    let search_path = kind.search_path().unwrap_or_default();
    let found = env::split_paths(&search_path).find_map(|element| {
        let element = element.to_string_lossy();
        match element.trim_start_matches("!!") {
            "" => in_usual_places(),
            folder if folder.ends_with("//") => below(expanded(folder)?),
            folder => in_folder(&expanded(folder)?),
        }
    });
    found.or_else(|| texmf::find(trees, &name))
}

/// `folder` with a `~` or a variable at its start replaced, unless that is not set.
fn expanded(folder: &str) -> Option<PathBuf> {
    let (first, rest) = folder.split_once('/').unwrap_or((folder, ""));
    let start = match first.strip_prefix('$') {
        Some(variable) => env::var_os(variable.trim_matches(['{', '}']))?.into(),
        None if first == "~" => env::home_dir()?,
        None => return Some(folder.into()),
    };
    Some(start.join(rest.trim_start_matches('/')))
}

/// The trees of the user and of the TeX whose programs are on the `PATH`.
fn installed_trees() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let program = format!("kpsewhich{}", env::consts::EXE_SUFFIX);
    let real = env::split_paths(&path).find_map(|folder| folder.join(&program).canonicalize().ok());
    let programs = real.as_deref().and_then(Path::parent);

    let mut trees = Vec::new();
    for (variable, usual) in TREES {
        match env::var_os(variable) {
            Some(value) => {
                let folders = env::split_paths(&value);
                trees.extend(folders.filter_map(|folder| expanded(folder.to_str()?)));
            }
            None => trees.extend(
                usual
                    .iter()
                    .filter_map(|place| match place.starts_with('~') {
                        true => expanded(place),
                        false => Some(programs?.join(place)),
                    }),
            ),
        }
    }
    trees
}
