//! The engine and the kernel, compared with pdfTeX and LaTeX.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use mathc_testsuite::reference::{output_of, pdf_text, pdflatex, pipe};
use unicode_normalization::UnicodeNormalization;

use crate::run_in;
use crate::tex_programs::{Generator, PREAMBLE};

const PROGRAMS: u64 = 5000;

/// A document that runs `programs`. After each, `emit` gets its index and its result in hexadecimal.
fn document(programs: &[(u64, String)], emit: &str) -> String {
    let mut text = format!(
        "\\documentclass{{article}}{PREAMBLE}\\def\\emit#1#2{{{emit}}}\n\\begin{{document}}\n"
    );
    for (index, program) in programs {
        text += &format!(
            "\\message{{[program {index}]}}{program}\\emit{{{index}}}{{\\pdfescapehex{{\\result}}}}\n\n"
        );
    }
    text + "\\end{document}\n"
}

/// The results in lines such as `R17=3B31`, by the index of their programs.
fn results(text: &str) -> BTreeMap<u64, String> {
    let decoded = |hex: &str| {
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        (0..hex.len())
            .step_by(2)
            .map(|at| char::from(byte(at)))
            .collect()
    };
    let lines = text
        .lines()
        .filter_map(|line| line.trim().strip_prefix('R')?.split_once('='));
    lines
        .map(|(index, hex)| (index.parse().unwrap(), decoded(hex)))
        .collect()
}

/// Runs `programs` in pdfTeX. Gives their results, and the indexes of those in which it finds an error.
fn run_pdftex(folder: &Path, programs: &[(u64, String)]) -> (BTreeMap<u64, String>, Vec<u64>) {
    let emit = r"\immediate\write9{R#1=#2}";
    let text = document(programs, emit).replacen(
        r"\begin{document}",
        r"\immediate\openout9=results.txt \begin{document}",
        1,
    );
    fs::write(folder.join("reference.tex"), text).unwrap();

    let mut command = Command::new("pdflatex");
    command.current_dir(folder).env("max_print_line", "100000");
    let run = pipe(command.args(["-interaction=nonstopmode", "reference"]), b"");
    let log = String::from_utf8_lossy(&run.stdout);
    let faulty = log
        .split("[program ")
        .skip(1)
        .filter(|part| part.contains("\n! "));
    let faulty = faulty.map(|part| part.split_once(']').unwrap().0.parse().unwrap());

    (
        results(&fs::read_to_string(folder.join("results.txt")).unwrap()),
        faulty.collect(),
    )
}

#[test]
#[ignore = "needs pdflatex"]
fn generated_programs_give_what_they_give_in_pdftex() {
    let folder = tempfile::tempdir().unwrap();
    let mut programs: Vec<_> = (0..PROGRAMS)
        .map(|seed| (seed, Generator::new(seed).program()))
        .collect();

    // A few programs overflow a length. Errors are recovered from in different ways, so those are left out.
    let expected = loop {
        let (results, faulty) = run_pdftex(folder.path(), &programs);
        if faulty.is_empty() {
            break results;
        }
        programs.retain(|(index, _)| !faulty.contains(index));
    };
    assert_eq!(expected.len(), programs.len());
    assert!(
        programs.len() as u64 >= PROGRAMS * 9 / 10,
        "only {} are valid",
        programs.len()
    );

    fs::write(
        folder.path().join("own.tex"),
        document(&programs, r"\par R#1=#2"),
    )
    .unwrap();
    let run = run_in(folder.path(), &["own.tex", "--to", "text"], "");
    let found = results(&run.stdout);

    let mut differing: Vec<_> = programs
        .iter()
        .filter(|(index, _)| found.get(index) != expected.get(index))
        .collect();
    println!(
        "{} of {} programs differ from pdfTeX",
        differing.len(),
        programs.len()
    );
    differing.sort_by_key(|(_, program)| program.len());
    for (index, program) in differing.iter().take(8) {
        println!(
            "{program}\npdfTeX: {:?}\nmathc:  {:?}\n",
            expected.get(index),
            found.get(index)
        );
    }
    assert!(differing.is_empty());
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
}

/// The letters, digits and signs of `text`, without the number of its one page if it `is_paged`.
pub fn printed(text: &str, is_paged: bool) -> String {
    let signs: String = text.nfkc().filter(|sign| !sign.is_whitespace()).collect();
    match is_paged {
        true => signs.strip_suffix('1').expect("no page number").to_owned(),
        false => signs,
    }
}

/// Checks that the `body` of a document with `package` prints the same as in pdflatex. mathc gets these `options`.
fn check_package(package: &str, body: &str, options: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let text = format!(
        "\\documentclass{{article}}\\usepackage[T1]{{fontenc}}\\usepackage{{lmodern,{package}}}\n\\begin{{document}}\\raggedright\n{body}\\end{{document}}\n"
    );
    fs::write(folder.path().join("t.tex"), text).unwrap();
    pdflatex(folder.path(), "t");

    let run = run_in(
        folder.path(),
        &[&["t.tex", "--to", "text"], options].concat(),
        "",
    );
    assert_eq!((run.status, run.stderr.as_str()), (0, ""), "{package}");
    assert_eq!(
        printed(&run.stdout, false),
        printed(&pdf_text(folder.path(), "t"), true),
        "{package}"
    );
}

/// The sample for `package` in `cases/files/packages/`.
fn sample(package: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("cases/files/packages");
    fs::read_to_string(folder.join(format!("{package}.tex"))).unwrap()
}

#[test]
#[ignore = "needs TeX Live"]
fn packages_of_tex_live_run_unmodified() {
    let tree = output_of(
        Command::new("kpsewhich").args(["-var-value", "TEXMFDIST"]),
        "",
    );
    for package in ["xstring", "xkeyval", "pgfkeys", "fp", "multido", "forloop"] {
        check_package(package, &sample(package), &["--texmf", tree.trim()]);
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn our_packages_for_programming_print_what_the_real_ones_do() {
    for package in ["etoolbox", "keyval", "kvoptions", "calc", "ifthen", "xargs"] {
        check_package(package, &sample(package), &[]);
    }
}
