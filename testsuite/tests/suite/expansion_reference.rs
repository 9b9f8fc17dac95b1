//! Documents print the same under pdflatex with their macros and without them.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use mathc_testsuite::cases::load;
use mathc_testsuite::reference::{copy_of_shared, hott_book, output_of, pdf_text, pdflatex};
use rayon::prelude::*;

use crate::run_in;

/// The names that `text` defines outside comments, once for each definition.
fn defined_names(text: &str) -> Vec<String> {
    let definition = regex::Regex::new(
        r"\\(?:[gex]?def|let|newif|(?:re)?newcommand|providecommand|newenvironment|New\w+|Declare(?:Robust|MathOp|Paired)\w+)\b\*?\{?(\\[A-Za-z@]+|[^\s{}]+)",
    )
    .unwrap();
    let code = text.lines().map(|line| line.split('%').next().unwrap());
    code.flat_map(|line| {
        definition
            .captures_iter(line)
            .map(|found| found[1].to_owned())
    })
    .collect()
}

/// Writes `name`.tex without its macros to after.tex, and gives that text.
fn expand(folder: &Path, name: &str) -> String {
    let run = run_in(folder, &[&format!("{name}.tex"), "-o", "after.tex"], "");
    assert_eq!(run.status, 0, "{}", run.stderr);
    fs::read_to_string(folder.join("after.tex")).unwrap()
}

fn assert_same_print(folder: &Path, name: &str, print: impl Fn(&str) + Sync) {
    let text = |name: &str| {
        print(name);
        pdf_text(folder, name)
    };
    let (before, after) = rayon::join(|| text(name), || text("after"));
    assert!(!before.trim().is_empty());
    let difference = before
        .lines()
        .zip(after.lines())
        .enumerate()
        .find(|(_, (before, after))| before != after);
    assert!(before == after, "{name} prints differently: {difference:?}");
}

#[test]
#[ignore = "needs pdflatex"]
fn small_documents() {
    let file = load().into_iter().find(|file| file.name == "macros");
    let cases = file.unwrap().cases;
    assert!(cases.len() >= 100);
    cases.par_iter().for_each(|case| {
        let folder = tempfile::tempdir().unwrap();
        for (name, lines) in [(&*case.name, &case.input), ("after", &case.expected.output)] {
            let body = lines.join("\n");
            let xy = if body.contains(r"\xymatrix") { r"\usepackage[all]{xy}" } else { "" };
            // The cases define operators after the preamble.
            let packages = r"\makeatletter\let\@onlypreamble\@gobble\makeatother\usepackage{amssymb,mathtools,xspace,url,ifthen,ifpdf,verbatim}";
            let document = format!("\\documentclass{{article}}{packages}{xy}\\begin{{document}}\n{body}\n\\end{{document}}");
            fs::write(folder.path().join(format!("{name}.tex")), document).unwrap();
        }
        assert_same_print(folder.path(), &case.name, |name| pdflatex(folder.path(), name));
        assert_eq!(defined_names(&case.expected.output.join("\n")).is_empty(), !case.name.starts_with("kept"), "{}", case.name);
    });
}

#[test]
#[ignore = "needs MATHC_SHARED and pdflatex"]
fn three_chapters_of_the_stacks_project() {
    for name in ["sets", "fields", "sheaves"] {
        let folder = copy_of_shared("corpus/stacks");
        assert_eq!(defined_names(&expand(folder.path(), name)), [""; 0]);
        // Each chapter reads the .aux files of all, so its own must not be found half written.
        fs::rename(
            folder.path().join(format!("{name}.tex")),
            folder.path().join("before.tex"),
        )
        .unwrap();
        assert_same_print(folder.path(), "before", |name| {
            (0..2).for_each(|_| pdflatex(folder.path(), name))
        });
    }
}

#[test]
#[ignore = "needs MATHC_SHARED and pdflatex"]
fn the_hott_book() {
    let folder = hott_book();
    let left = BTreeSet::from_iter(defined_names(&expand(folder.path(), "hott-online")));
    let all = defined_names(&fs::read_to_string(folder.path().join("macros.tex")).unwrap());
    let kept: Vec<_> = all.iter().filter(|name| left.contains(*name)).collect();
    println!("{} of {} definitions stay: {kept:?}", kept.len(), all.len());
    assert!(kept.len() <= 7 && all.len() >= 385);
    assert_same_print(folder.path(), "hott-online", |name| {
        pdflatex(folder.path(), name);
        output_of(
            Command::new("makeindex")
                .current_dir(folder.path())
                .args(["-q", name]),
            "",
        );
        pdflatex(folder.path(), name);
    });
}
