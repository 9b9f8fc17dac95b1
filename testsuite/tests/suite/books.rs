//! Two real books as sites, and their numbers against LaTeX's.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use mathc_testsuite::reference::{copy_of_shared, hott_book, pdflatex, shared};
use regex::Regex;

use crate::run_in;
use crate::site::{check_links, pages};

/// Builds `input`, and gives its diagnostics, how many formulas it has, and how many parts of them are shown as source.
fn build(input: &Path, options: &[&str]) -> (crate::Run, usize, usize) {
    let out = tempfile::tempdir().unwrap();
    let run = run_in(
        out.path(),
        &[
            &[
                "build",
                input.to_str().unwrap(),
                "--out-dir",
                ".",
                "--message-format",
                "short",
            ],
            options,
        ]
        .concat(),
        "",
    );
    let pages = pages(out.path());
    println!(
        "{} links in {} pages hold; {}",
        check_links(&pages),
        pages.len(),
        run.stderr
    );
    let count = |mark: &str| {
        pages
            .values()
            .map(|page| page.matches(mark).count())
            .sum::<usize>()
    };
    (
        run,
        count("<math") - count("<wbr><math"),
        count("monospace;\">\\"),
    )
}

#[test]
#[ignore = "needs MATHC_SHARED"]
fn the_stacks_project_builds() {
    let (run, formulas, unknown) = build(&shared("corpus/stacks"), &[]);
    assert_eq!((run.status, unknown), (0, 0));
    assert!(
        formulas > 420_000
            && run.stderr.contains("117 documents")
            && run.stderr.contains(" 0 warnings")
    );
}

#[test]
#[ignore = "needs MATHC_SHARED"]
fn the_hott_book_builds() {
    let (run, formulas, unknown) = build(hott_book().path(), &["--split", "chapter"]);
    println!("{unknown} unknown commands in {formulas} formulas");
    assert!(run.status == 0 && formulas > 15_000 && unknown == 0);
    // One is for its TikZ pictures, and one for two editors with a semicolon between them.
    assert!(run.stderr.contains(" 2 warnings") && run.stderr.contains("[suspect-name]"));
}

/// Checks that `\ref` shows, for each label of `name`.tex, what LaTeX wrote in its .aux files. Tells how many
/// labels there are.
fn assert_same_numbers(folder: &Path, name: &str, last_file: &str) -> usize {
    pdflatex(folder, name);
    let label = Regex::new(r"(?m)^\\newlabel\{([^{}@]*)\}\{\{(.*?)\}\{[0-9ivx]+\}").unwrap();
    let mut expected = BTreeMap::new();
    for path in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "aux"))
    {
        let text = fs::read_to_string(path).unwrap();
        expected.extend(
            label
                .captures_iter(&text)
                .map(|found| (found[1].to_owned(), found[2].to_owned())),
        );
    }
    // Both go through mathc, so that a tag such as `$*$` is compared as it shows.
    let lines: String = expected
        .iter()
        .map(|(label, number)| {
            format!("\n\n@{label}@\\ref{{{label}}}@{number}@").replacen(
                '_',
                r"\_",
                label.matches('_').count(),
            )
        })
        .collect();
    let path = folder.join(last_file);
    fs::write(
        &path,
        fs::read_to_string(&path)
            .unwrap()
            .replace(r"\end{document}", &format!("{lines}\n\n\\end{{document}}")),
    )
    .unwrap();
    let text = run_in(folder, &[&format!("{name}.tex"), "--to", "text"], "").stdout;
    let found: Vec<Vec<_>> = text
        .lines()
        .filter(|line| line.starts_with('@'))
        .map(|line| line.split('@').map(str::trim).collect())
        .collect();
    let different: Vec<_> = found.iter().filter(|line| line[2] != line[3]).collect();
    println!("{name}: {} labels", found.len());
    assert!(
        found.len() == expected.len() && different.is_empty(),
        "{different:?}"
    );
    found.len()
}

#[test]
#[ignore = "needs MATHC_SHARED and pdflatex"]
fn labels_have_the_numbers_that_latex_gives() {
    assert!(assert_same_numbers(hott_book().path(), "hott-online", "main.tex") >= 1_120);

    let in_chapters = ["sites", "derived", "exercises"].map(|name| {
        let folder = copy_of_shared("corpus/stacks");
        assert_same_numbers(folder.path(), name, &format!("{name}.tex"))
    });
    assert!(in_chapters.iter().sum::<usize>() >= 1_195);
}
