//! The files in `cases/` and in its subfolders, other than `cases/files/`.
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
use std::io::Write;
use std::path::{Path, PathBuf};

/// What a case gives, or should.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    /// The lines on standard output.
    pub output: Vec<String>,
    /// The diagnostics, each on one line.
    pub diagnostics: Vec<String>,
}

impl Outcome {
    /// Whether it has neither output nor diagnostics.
    pub fn is_empty(&self) -> bool {
        self.output.is_empty() && self.diagnostics.is_empty()
    }

    /// Its lines, as a file of cases has them.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for (mark, lines) in [("->", &self.output), ("!!", &self.diagnostics)] {
            for line in lines {
                let space = if line.is_empty() { "" } else { " " };
                text.extend([mark, space, line, "\n"]);
            }
        }
        text
    }
}

/// One case.
#[derive(Debug, Default)]
pub struct Case {
    /// Its name.
    pub name: String,
    /// The line of its `==`, from 1.
    pub line: usize,
    /// The arguments of the command.
    pub arguments: Vec<String>,
    /// The lines of standard input.
    pub input: Vec<String>,
    /// What it should give.
    pub expected: Outcome,
    /// The numbers of the lines that say so.
    expected_lines: Vec<usize>,
    /// The number of its last line that is not blank.
    last_line: usize,
}

/// A file of cases.
#[derive(Debug)]
pub struct CaseFile {
    /// Its path from `cases/` without the extension, such as `tex` or `kernel/counters`.
    pub name: String,
    /// Where it is.
    pub path: PathBuf,
    /// Its cases.
    pub cases: Vec<Case>,
    text: String,
}

impl CaseFile {
    /// Saves the file with new expectations for some of its cases. All other lines stay as they are.
    pub fn rewrite(&self, changes: &[(&Case, Outcome)]) {
        let mut lines: Vec<_> = self.text.lines().map(|line| format!("{line}\n")).collect();
        for (case, outcome) in changes {
            for &number in &case.expected_lines {
                lines[number - 1].clear();
            }
            let number = case.expected_lines.first().unwrap_or(&case.last_line);
            lines[number - 1].push_str(&outcome.text());
        }

        // Other tests may be reading the file, so it is replaced in one step.
        let mut new = tempfile::NamedTempFile::new_in(self.path.parent().unwrap()).unwrap();
        new.write_all(lines.concat().as_bytes()).unwrap();
        let permissions = self.path.metadata().unwrap().permissions();
        new.as_file().set_permissions(permissions).unwrap();
        new.persist(&self.path).unwrap();
    }
}

/// The folder `cases/`, in which every case runs.
pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("cases")
}

/// Every file of cases, in the order of their names.
pub fn load() -> Vec<CaseFile> {
    load_from(&folder())
}

fn load_from(top: &Path) -> Vec<CaseFile> {
    let mut files = Vec::new();
    let mut folders = vec![top.to_owned()];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() && path != top.join("files") {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "txt") {
                let name = path.strip_prefix(top).unwrap().with_extension("");
                let text = fs::read_to_string(&path).unwrap();
                files.push(CaseFile {
                    name: name.to_string_lossy().replace('\\', "/"),
                    cases: parse(&path, &text),
                    path,
                    text,
                });
            }
        }
    }

    files.sort_by(|first, second| first.path.cmp(&second.path));
    files
}

fn parse(path: &Path, text: &str) -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    let mut options = "";
    for (line, number) in text.lines().zip(1..) {
        let (mark, rest) = line.split_once(' ').unwrap_or((line, ""));
        match (mark, cases.last_mut()) {
            ("//", _) => {}
            ("@@", _) => options = rest,
            ("==", _) => {
                let (name, more) = rest.split_once(' ').unwrap_or((rest, ""));
                let arguments = options.split_whitespace().chain(more.split_whitespace());
                cases.push(Case {
                    name: name.to_owned(),
                    line: number,
                    arguments: arguments.map(str::to_owned).collect(),
                    last_line: number,
                    ..Case::default()
                });
            }
            ("->", Some(case)) => {
                case.expected.output.push(rest.to_owned());
                case.expected_lines.push(number);
            }
            ("!!", Some(case)) => {
                case.expected.diagnostics.push(rest.to_owned());
                case.expected_lines.push(number);
            }
            (_, Some(case)) if case.expected.is_empty() => {
                case.input.push(line.to_owned());
                if !line.is_empty() {
                    case.last_line = number;
                }
            }
            _ => assert!(
                line.is_empty(),
                "{}:{number}: `{line}` belongs to no case",
                path.display()
            ),
        }
    }

    // In a case whose expectations are yet to be written, blank lines at the end only set it apart.
    for case in cases.iter_mut().filter(|case| case.expected.is_empty()) {
        while case.input.pop_if(|line| line.is_empty()).is_some() {}
    }
    cases
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_expectations_are_rewritten() {
        let top = tempfile::tempdir().unwrap();
        for folder in ["kernel", "files"] {
            fs::create_dir(top.path().join(folder)).unwrap();
            fs::write(
                top.path().join(folder).join("a.txt"),
                "== stale\nx\n-> old\n// Why.\n!! old\n\n== new\ny\n\n// Next.\n== good\nz\n-> z\n",
            )
            .unwrap();
        }

        let [file] = &load_from(top.path())[..] else {
            panic!("`files` holds no cases");
        };
        assert_eq!(file.name, "kernel/a");
        assert_eq!(file.cases[1].input, ["y"]);

        let outcome = Outcome {
            output: vec!["one".into(), String::new()],
            diagnostics: vec!["two".into()],
        };
        file.rewrite(&[(&file.cases[0], outcome.clone()), (&file.cases[1], outcome)]);
        assert_eq!(
            fs::read_to_string(&file.path).unwrap(),
            "== stale\nx\n-> one\n->\n!! two\n// Why.\n\n\
             == new\ny\n-> one\n->\n!! two\n\n// Next.\n== good\nz\n-> z\n"
        );
    }
}
