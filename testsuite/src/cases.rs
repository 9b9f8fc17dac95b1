//! The files in `cases/`.
//!
//! ```text
//! @@ --from vertex --to tex         options for the cases below
//! == name --inline                  a case, perhaps with more options
//! frac a over b;                    its input, on standard input
//! -> \frac{a}{b}                    a line of its output
//! !! 1:3-5 error[code]: message     a diagnostic, with its line and columns
//! ```
//!
//! A line that starts with `//` is a comment. A case without `->` lines must have diagnostics, and
//! its output is not compared.

use std::fs;
use std::path::Path;

/// One case.
#[derive(Debug, Default)]
pub struct Case {
    /// Its name.
    pub name: String,
    /// The arguments of the command.
    pub arguments: Vec<String>,
    /// The lines of standard input.
    pub input: Vec<String>,
    /// The lines expected on standard output.
    pub output: Vec<String>,
    /// The diagnostics expected.
    pub diagnostics: Vec<String>,
}

/// Each file in `cases/`, as its name and its cases.
pub fn load() -> Vec<(String, Vec<Case>)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("cases");
    let mut paths: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "txt"));
    paths.sort();
    let load = |path: &Path| {
        (
            path.file_stem().unwrap().to_string_lossy().into_owned(),
            parse(&fs::read_to_string(path).unwrap()),
        )
    };
    paths.iter().map(|path| load(path)).collect()
}

fn parse(text: &str) -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    let mut options = "";
    for line in text.lines() {
        let (mark, rest) = line.split_once(' ').unwrap_or((line, ""));
        match (mark, cases.last_mut()) {
            ("//", _) => {}
            ("@@", _) => options = rest,
            ("==", _) => {
                let (name, more) = rest.split_once(' ').unwrap_or((rest, ""));
                let arguments = options
                    .split_whitespace()
                    .chain(more.split_whitespace())
                    .map(str::to_owned)
                    .collect();
                cases.push(Case {
                    name: name.to_owned(),
                    arguments,
                    ..Case::default()
                });
            }
            ("->", Some(case)) => case.output.push(rest.to_owned()),
            ("!!", Some(case)) => case.diagnostics.push(rest.to_owned()),
            (_, Some(case)) if case.output.is_empty() && case.diagnostics.is_empty() => {
                case.input.push(line.to_owned())
            }
            _ => assert!(line.is_empty(), "`{line}` belongs to no case"),
        }
    }
    cases
}
