//! Whole documents by other people: small ones with the text of their PDFs, and the publishers' sample papers.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use mathc_testsuite::reference::{copy_of_shared, pipe, shared};
use rayon::prelude::*;
use serde_json::Value;

use crate::engine_reference::printed;
use crate::run_in;

/// Where a document's PDF and our text differ: the document, the words of the PDF, and ours.
const DIFFERENCES: [(&str, &str, &str); 9] = [
    // The publisher's fixed text
    ("adsbib", "MNRAS 000, 000–000 (0000)", "1"),
    ("elsarticle", "Preprint submitted to Elsevier", ""),
    ("nomaketitle", "E-mail:", ""),
    ("revtex", "and", ""),
    // Headings that the class sets in capitals
    (
        "adsbib",
        "1 (Abel 2000) REFERENCES",
        "(Abel 2000) References",
    ),
    ("revtex", "ONE", "One"),
    ("revtex-cmds", "ACKNOWLEDGMENTS", "Acknowledgments"),
    // pdftotext takes the pieces of an underbrace for letters, and runs the parts of a figure together.
    ("ifcsdef", "|{z}", ""),
    ("subfloat", "xy", "x y"),
];

/// The sample papers, by their folders under `latex/`. Each may be compressed.
#[rustfmt::skip]
const SAMPLES: &[(&str, &str)] = &[
    ("aastex", "sample631"),
    ("acmart/samples", "sample-*"),
    ("aomart", "aomsample aomfrench"),
    ("els-cas-templates", "cas-sc-template cas-dc-template"),
    ("elsarticle", "elsarticle-template-*"),
    ("ejpecp", "sample"),
    ("ieeetran", "bare_*"),
    ("jmlr", "pmlr-sample"),
    ("llncsconf/example", "example"),
    ("mnras", "mnras_template mnras_guide"),
    ("nature", "nature-template"),
    ("quantumarticle", "quantum-template quantumview-template quantumarticle"),
    ("revtex/sample/aapm", "aapmsamp aapmtemplate"),
    ("revtex/sample/aip", "aipsamp aiptemplate"),
    ("revtex/sample/aps", "apssamp apstemplate"),
    ("revtex/sample/sor", "sorsamp sortemplate"),
    ("revtex4", "apssamp"),
    ("revtex4-1/sample/aip", "aipsamp aiptemplate"),
    ("revtex4-1/sample/aps", "apssamp apstemplate"),
    ("spie", "article"),
];

#[test]
#[ignore = "needs MATHC_SHARED"]
fn small_documents_keep_every_word_and_number() {
    let folders = fs::read_dir(shared("cases/documents")).unwrap();
    let cases: Vec<_> = folders
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    assert!(cases.len() >= 40);

    for case in cases {
        let folder = copy_of_shared(&format!("cases/documents/{case}"));
        let run = run_in(folder.path(), &["t.tex", "--to", "text"], "");
        assert_eq!(run.status, 0, "{case}: {}", run.stderr);
        assert!(
            !run.stderr.contains("unknown command"),
            "{case}: {}",
            run.stderr
        );

        let mut expected = fs::read_to_string(folder.path().join("pdflatex.txt")).unwrap();
        for (_, theirs, ours) in DIFFERENCES.iter().filter(|(name, ..)| *name == case) {
            expected = expected.replacen(theirs, ours, 1);
        }

        // pdftotext reads a table by its columns, so the order of the words is not compared.
        let mut words: Vec<_> = expected
            .split(|sign: char| !sign.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();

        // The last word is the number of the page. A date is that of the run that made the PDF.
        let dropped = match case.as_str() {
            "cls-today" => 4,
            "elsarticle" => 3,
            _ => 1,
        };
        words.truncate(words.len() - dropped);

        let shown = printed(&run.stdout, false);
        for word in words {
            assert!(
                shown.contains(word),
                "{case} lacks `{word}`: {}",
                run.stdout
            );
        }
    }
}

/// A copy of the files in `folder`, uncompressed.
fn unpacked(folder: &Path) -> tempfile::TempDir {
    let copy = tempfile::tempdir().unwrap();
    for entry in fs::read_dir(folder).unwrap_or_else(|_| panic!("{} is missing", folder.display()))
    {
        let path = entry.unwrap().path();
        let Ok(bytes) = fs::read(&path) else { continue };
        let name = path.file_name().unwrap().to_string_lossy();
        match name.strip_suffix(".gz") {
            Some(name) => fs::write(
                copy.path().join(name),
                pipe(Command::new("gzip").arg("-dc").arg(&path), b"").stdout,
            ),
            None => fs::write(copy.path().join(&*name), bytes),
        }
        .unwrap();
    }
    copy
}

/// The files in `folder` that `pattern` names. A star at its end stands for anything.
fn roots(folder: &Path, pattern: &str) -> Vec<String> {
    let names = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let is_named = |name: &String| match (name.strip_suffix(".tex"), pattern.strip_suffix('*')) {
        (Some(stem), Some(start)) => stem.starts_with(start),
        (stem, _) => stem == Some(pattern),
    };
    let roots: Vec<_> = names.filter(is_named).collect();
    assert!(!roots.is_empty(), "there is no sample `{pattern}`");
    roots
}

/// What is wrong with the paper `root`: its errors, and what it uses that is not known.
fn faults(folder: &Path, root: &str) -> Vec<String> {
    let run = run_in(
        folder,
        &[
            root,
            "--to",
            "html",
            "--fragment",
            "--message-format",
            "json",
        ],
        "",
    );
    // A template may have an empty title, but it has sections.
    let has_headings = run.stdout.contains("<h1") || run.stdout.contains("<h2");
    assert!(has_headings, "{root} has no headings: {}", run.stderr);

    let diagnostics = run
        .stderr
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    let faults = diagnostics.filter_map(|diagnostic| {
        let message = diagnostic["message"].as_str()?;
        let is_unknown =
            message.starts_with("unknown command") || message.starts_with("unknown environment");
        (is_unknown || diagnostic["severity"] == "error").then(|| format!("{root}: {message}"))
    });
    faults.collect()
}

#[test]
#[ignore = "needs Debian's texlive-publishers-doc"]
fn the_publishers_sample_papers_have_no_unknown_command() {
    let manuals = PathBuf::from(
        std::env::var_os("MATHC_TEX_MANUALS")
            .unwrap_or_else(|| "/usr/share/doc/texlive-doc".into()),
    );

    let check = |&(folder, patterns): &(&str, &str)| {
        let copy = unpacked(&manuals.join("latex").join(folder));
        let roots = patterns
            .split(' ')
            .flat_map(|pattern| roots(copy.path(), pattern));
        roots
            .map(|root| faults(copy.path(), &root))
            .collect::<Vec<_>>()
    };
    let papers: Vec<_> = SAMPLES.par_iter().flat_map(check).collect();

    println!("{} sample papers", papers.len());
    assert_eq!(papers.concat(), [""; 0]);
}
