//! What holds for every class and package of the library.

use std::path::Path;

use mathc_passes::expand::{LibraryKind, library};

use crate::run_in;

#[test]
fn each_loads_without_a_fault_and_sets_no_text() {
    // The class `subfiles` cannot do without its option.
    let files = library()
        .iter()
        .filter(|file| file.kind != LibraryKind::Kernel && file.name != "subfiles");
    for file in files {
        let preamble = match file.kind {
            LibraryKind::Class => format!(r"\documentclass{{{}}}", file.name),
            _ => format!(r"\documentclass{{article}}\usepackage{{{}}}", file.name),
        };
        let document = preamble + r"\begin{document}Body.\end{document}";
        let run = run_in(Path::new("."), &["--document", "--to", "text"], document);
        assert_eq!(
            (run.stdout.trim(), run.stderr.as_str()),
            ("Body.", ""),
            "{}",
            file.name
        );
    }
}

#[test]
fn no_two_answer_to_one_name() {
    for kind in [LibraryKind::Class, LibraryKind::Package] {
        let files = library().iter().filter(|file| file.kind == kind);
        let mut names: Vec<_> = files
            .flat_map(|file| [&[file.name], file.aliases].concat())
            .collect();
        names.sort_unstable();
        assert_eq!(names.windows(2).find(|pair| pair[0] == pair[1]), None);
    }
}

#[test]
fn a_file_of_macros_loads_the_projects_package_once_and_with_its_options() {
    let folder = tempfile::tempdir().unwrap();
    let package = r"\ProvidesPackage{own}\RequirePackage{amsmath,absent}
        \newcommand\set{R}\DeclareOption{complex}{\renewcommand\set{C}}\ProcessOptions";
    let macros = r"\usepackage[complex]{own}\usepackage{own}";
    std::fs::write(folder.path().join("own.sty"), package).unwrap();
    std::fs::write(folder.path().join("macros.tex"), macros).unwrap();

    for (file, expected) in [("macros.tex", "C\n"), ("own.sty", "R\n")] {
        let arguments = ["--macros", file, "-e", r"\set", "--to", "text"];
        let run = run_in(folder.path(), &arguments, "");
        assert_eq!((run.stdout.as_str(), run.stderr.as_str()), (expected, ""));
    }
}

#[test]
fn a_file_of_macros_includes_another() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("sets.tex"), r"\newcommand\set{R}").unwrap();
    std::fs::write(folder.path().join("macros.tex"), r"\include{sets}").unwrap();

    let arguments = ["--macros", "macros.tex", "-e", r"\set", "--to", "text"];
    let run = run_in(folder.path(), &arguments, "");
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("R\n", ""));
}
