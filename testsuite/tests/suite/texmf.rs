//! `--texmf`.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::{Run, run_in, site};

fn write(folder: &Path, name: &str, contents: impl AsRef<[u8]>) {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, contents).unwrap();
}

/// A folder with `paper/` for documents, and a tree in which each file holds its own path.
fn project(files: &[&str]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("paper")).unwrap();
    for name in files {
        write(folder.path(), name, name);
    }
    folder
}

fn compile(folder: &TempDir, document: &str, options: &str) -> Run {
    write(folder.path(), "paper/main.tex", document);
    let arguments = format!("paper/main.tex --to text --texmf tree {options}");
    run_in(
        folder.path(),
        &Vec::from_iter(arguments.split_whitespace()),
        "",
    )
}

/// The path of the file that `\input{name}` reads.
fn found(folder: &TempDir, name: &str, options: &str) -> Option<String> {
    let run = compile(folder, &format!("\\input{{{name}}}"), options);
    run.stderr.is_empty().then(|| run.stdout.trim().to_owned())
}

#[test]
fn the_most_fitting_file_of_a_name_is_read() {
    let best_first = [
        "paper/x.tex",
        "near/x.tex",
        "tree/tex/latex/b/x.tex",
        "tree/tex/latex/c/x.tex",
        "tree/tex/latex/a/old/x.tex",
        "tree/tex/generic/a/x.tex",
        "tree/loose/x.tex",
        "second/tex/latex/x.tex",
        "tree/tex/context/a/x.tex",
        "tree/tex/latex-dev/a/x.tex",
        "tree/tex/plain/a/x.tex",
        "tree/doc/x.tex",
        "tree/source/tex/latex/x.tex",
    ];
    let folder = project(&best_first);

    for path in best_first {
        assert_eq!(found(&folder, "x", "-I near --texmf second").unwrap(), path);
        fs::remove_file(folder.path().join(path)).unwrap();
    }
    assert_eq!(found(&folder, "x", ""), None);
}

#[test]
fn only_a_plain_name_is_looked_for() {
    let path = "tree/tex/latex/a/x.tex";
    let folder = project(&[path]);
    assert_eq!(found(&folder, "a/x", "").unwrap(), path);

    let absolute = folder.path().join(path).display().to_string();
    for name in ["b/x", "./x", "../x", "a/../x", "a/../a/x", "/x", &absolute] {
        assert_eq!(found(&folder, name, ""), None, "{name}");
    }
}

#[test]
#[cfg(unix)]
fn links_are_followed_but_not_in_circles() {
    let folder = project(&["store/a/x.tex", "store/y.tex", "tree/tex/z.tex"]);
    for (link, target) in [
        ("latex", "../../store/a"),
        ("y.tex", "../../store/y.tex"),
        ("circle", ".."),
        ("dangling.tex", "nothing"),
    ] {
        std::os::unix::fs::symlink(target, folder.path().join("tree/tex").join(link)).unwrap();
    }

    assert_eq!(found(&folder, "x", "").unwrap(), "store/a/x.tex");
    assert_eq!(found(&folder, "y", "").unwrap(), "store/y.tex");
    assert_eq!(found(&folder, "dangling", ""), None);
}

const DOCUMENT: &str = r"\documentclass{theirs}\usepackage{odd}
\begin{document}\first\second\end{document}
";

/// A project whose tree has the class and the package of [`DOCUMENT`].
fn with_packages() -> TempDir {
    let folder = project(&[]);
    let latex = folder.path().join("tree/tex/latex");
    write(&latex, "theirs/theirs.cls", r"\def\first{Class}");
    write(
        &latex,
        "odd/odd.sty",
        b"% J\xf6rg, Andr\xc3\xa9, \xcf\xf0\xe8\xe2\xe5\xf2 \x01\x81\n\\def\\second{Package}",
    );
    folder
}

#[test]
fn classes_and_packages_are_read_whatever_is_in_their_comments() {
    let folder = with_packages();
    for options in ["", "--encoding utf-8"] {
        let run = compile(&folder, DOCUMENT, options);
        assert_eq!((run.stdout.trim(), &*run.stderr), ("ClassPackage", ""));
    }

    let check = ["check", "paper", "--strict", "--texmf", "tree"];
    assert_eq!(run_in(folder.path(), &check, "").status, 0);

    let build = ["build", "paper", "--out-dir", "out", "--texmf", "tree"];
    assert_eq!(run_in(folder.path(), &build, "").status, 0);
    let page = fs::read_to_string(folder.path().join("out/main.html")).unwrap();
    assert!(page.contains("ClassPackage"));
}

#[test]
fn tex_output_takes_nothing_from_a_tree() {
    let folder = with_packages();
    write(folder.path(), "paper/main.tex", DOCUMENT);
    let arguments = "build paper --out-dir out --to tex --flatten --texmf tree";
    let run = run_in(folder.path(), &Vec::from_iter(arguments.split(' ')), "");

    assert_eq!(run.status, 0, "{}", run.stderr);
    assert_eq!(
        Vec::from_iter(site::files(&folder.path().join("out"))),
        [("main.tex".into(), DOCUMENT.into())]
    );
}

#[test]
fn a_tree_that_does_not_exist_is_reported() {
    let run = compile(&project(&[]), "", "");
    assert_eq!(run.status, 2);
    assert!(run.stderr.starts_with("error: cannot read tree"));
}
