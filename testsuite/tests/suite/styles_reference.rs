//! `mathc bibtex` and the built-in styles, against the real BibTeX with the styles of TeX Live.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use mathc_passes::bibliography::Design;
use mathc_testsuite::reference::{copy_of_shared, output_of, pdf_text, pipe, shared};
use rayon::prelude::*;

use crate::{command, run_in};

fn installed_styles() -> Vec<PathBuf> {
    let tree = output_of(Command::new("kpsewhich").arg("-var-value=TEXMFDIST"), "");
    let found = output_of(
        Command::new("find")
            .arg(Path::new(tree.trim()).join("bibtex/bst"))
            .args(["-name", "*.bst"]),
        "",
    );
    found.lines().map(PathBuf::from).collect()
}

/// The exit status of `program` for all of `database` in `style`, and the .bbl file that it writes.
fn written(mut program: Command, style: &Path, database: &str) -> (Option<i32>, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let aux = format!(
        "\\citation{{*}}\n\\bibdata{{{database}}}\n\\bibstyle{{{}}}\n",
        style.display()
    );
    fs::write(folder.path().join("job.aux"), aux).unwrap();

    let status = pipe(program.arg("job").current_dir(folder.path()), b"").status;
    (
        status.code(),
        fs::read(folder.path().join("job.bbl")).unwrap(),
    )
}

#[test]
#[ignore = "needs MATHC_SHARED and BibTeX"]
fn every_installed_style_writes_the_same_bytes() {
    let (styles, real) = (installed_styles(), shared("corpus/hott/references.bib"));
    assert!(styles.len() >= 270, "{}", styles.len());

    // The first is found in the installed tree, as BibTeX finds it.
    for database in ["xampl", real.to_str().unwrap()] {
        let differs = |style: &&PathBuf| {
            let mut ours = command();
            ours.arg("bibtex");
            written(ours, style, database) != written(Command::new("bibtex"), style, database)
        };
        let different: Vec<_> = styles.par_iter().filter(differs).collect();
        println!(
            "{database}: {} of {} styles differ",
            different.len(),
            styles.len()
        );
        assert!(different.is_empty(), "{different:?}");
    }
}

#[test]
#[ignore = "needs MATHC_SHARED, LaTeX and latexmk"]
fn latexmk_builds_a_paper_with_it() {
    let folder = copy_of_shared("cases/documents/authoryear");
    let latexmk = || {
        let program = format!(
            "$bibtex = '{} bibtex %O %S'",
            command().get_program().display()
        );
        let mut latexmk = Command::new("latexmk");
        latexmk.current_dir(folder.path()).args([
            "-norc",
            "-pdf",
            "-interaction=nonstopmode",
            "-e",
            &program,
            "t",
        ]);
        output_of(&mut latexmk, "");
        pdf_text(folder.path(), "t")
    };

    assert!(latexmk().contains("As Zorn (2001) says (Abel, 1999)."));
    assert!(
        fs::read_to_string(folder.path().join("t.blg"))
            .unwrap()
            .contains("(mathc ")
    );

    // latexmk knows from the log which database to watch.
    let database = folder.path().join("r.bib");
    fs::write(
        &database,
        fs::read_to_string(&database)
            .unwrap()
            .replace("2001", "2002"),
    )
    .unwrap();
    assert!(latexmk().contains("As Zorn (2002)"));
}

/// The keys of a .bbl file in order, and whether its entries have labels.
fn order_and_labels(bbl: &str, keys: &[&str]) -> (Vec<String>, bool) {
    let bbl = bbl.replace("%\n", "");
    let place = |key: &&str| bbl.rfind(&format!("{{{key}}}"));
    let mut keys: Vec<_> = keys
        .iter()
        .filter(|key| place(key).is_some())
        .copied()
        .collect();
    keys.sort_by_key(place);

    let has_labels = [r"\bibitem[", r"\bibitem [", r"\harvarditem"]
        .iter()
        .any(|start| bbl.contains(&format!("\n{start}")));
    (keys.into_iter().map(str::to_owned).collect(), has_labels)
}

/// Works whose order shows how a style treats particles, initials, years, titles and further authors.
const WORKS: [(&str, &str, u32, &str); 12] = [
    ("k-zorn", "Zed Zorn", 1990, "Last"),
    ("k-dam", "Gil van Dam", 1991, "Particle"),
    ("k-moss-ann", "Ann Moss", 2005, "Given"),
    ("k-moss-amy", "Amy Moss", 2007, "Given"),
    (
        "k-three-late",
        "Dan Abel and Eve Best and Fay Cox",
        2012,
        "Many",
    ),
    (
        "k-three-early",
        "Dan Abel and Hal Oy and Ida Ek",
        2002,
        "Many",
    ),
    ("k-two", "Dan Abel and Pat Sun", 2015, "Pair"),
    ("k-one", "Dan Abel", 2020, "Alone"),
    ("k-y", "Cy Hall", 2001, "Apples"),
    ("k-x", "Cy Hall", 2001, "Pears"),
    ("k-w", "Cy Hall", 2003, "Figs"),
    ("k-ek", "Ida Ek", 1980, "Middle"),
];

#[test]
#[ignore = "needs BibTeX"]
fn built_in_styles_have_the_order_and_the_labels_of_theirs() {
    let folder = tempfile::tempdir().unwrap();
    let entries = WORKS.map(|(key, author, year, title)| {
        format!("@article{{{key}, author={{{author}}}, year={year}, title={{{title}}}, journal={{J}}, volume=1, pages=1}}\n")
    });
    let database = folder.path().join("works.bib");
    fs::write(&database, entries.concat()).unwrap();

    let (keys, mut compared, mut different) = (WORKS.map(|(key, ..)| key), 0, Vec::new());
    for style in installed_styles() {
        // amsrefs has no `\bibitem`, and its package does the rest.
        let name = style.file_stem().unwrap().to_str().unwrap();
        if Design::named(name).is_none() || name.starts_with("amsr") {
            continue;
        }

        let theirs = written(Command::new("bibtex"), &style, database.to_str().unwrap()).1;
        let ours = run_in(folder.path(), &["works.bib", "--style", name], "").stdout;
        let [theirs, ours] =
            [&*String::from_utf8_lossy(&theirs), &ours].map(|bbl| order_and_labels(bbl, &keys));
        compared += 1;
        if ours != theirs {
            different.push(format!("{name}: {ours:?}, not {theirs:?}"));
        }
    }
    println!("{compared} styles are compared");
    assert!(
        compared >= 80 && different.is_empty(),
        "{compared}: {different:#?}"
    );
}
