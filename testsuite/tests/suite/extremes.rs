//! Extreme input and failing systems, under the shell's caps on memory, time and the size of files.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use mathc_testsuite::reference::{json_lines, pipe};
use rayon::prelude::*;
use serde_json::Value;

use crate::site;

/// These measure no speed: they turn a hang or an explosion into a failure.
const CAPS: &str = "ulimit -v 4000000; ulimit -t 120";
const CHAIN: usize = 200_000;

/// Runs the command after `setup`, which is for the shell.
fn run_after(setup: &str, folder: &Path, arguments: &str, input: &[u8]) -> Output {
    let script = format!("{setup}; exec \"$0\" {arguments}");
    let mut shell = Command::new("sh");
    pipe(
        shell
            .current_dir(folder)
            .args(["-c", &script])
            .arg(crate::command().get_program()),
        input,
    )
}

/// The codes of the errors that `input` gives.
fn errors(arguments: &str, input: impl AsRef<[u8]>) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let run = run_after(
        CAPS,
        folder.path(),
        &format!("--message-format json {arguments}"),
        input.as_ref(),
    );
    let stderr = String::from_utf8(run.stderr).unwrap();
    assert!(
        matches!(run.status.code(), Some(0 | 1)),
        "{arguments}: {}: {stderr:.300}",
        run.status
    );
    let mut found: Vec<Value> = json_lines(&stderr);
    found.retain(|diagnostic| diagnostic["severity"] == "error");
    assert!(
        found
            .iter()
            .all(|error| error["line"].is_u64() && error["column"].is_u64()),
        "{arguments}"
    );
    assert_eq!(found.is_empty(), run.status.success(), "{arguments}");
    found
        .iter()
        .map(|error| error["code"].as_str().unwrap().to_owned())
        .collect()
}

/// `count` lines, in each of which `N` is its number and `M` the one before.
fn numbered(line: &str, count: usize) -> String {
    let line = |n: usize| {
        line.replace('N', &n.to_string())
            .replace('M', &(n - 1).to_string())
            + "\n"
    };
    (1..=count).map(line).collect()
}

#[test]
fn long_chains_compile() {
    let inputs = [
        ("--to svg", "x+".repeat(CHAIN) + "x"),
        ("--to mathml", "x=".repeat(CHAIN) + "x"),
        ("--to tex", r"x\cdot ".repeat(CHAIN) + "x"),
        (
            "--to text",
            r"\overline{\underline{".repeat(90) + "x" + &"}".repeat(180),
        ),
        ("--to tex --normalize", "x+".repeat(CHAIN) + "x"),
        ("--to html --document", "$x$ and ".repeat(CHAIN)),
        ("--from vertex --to mathml", "an + ".repeat(CHAIN) + "x"),
        ("--from mc1967 --to svg", "a+".repeat(CHAIN) + "a;"),
        (
            "--from symachin",
            format!("print {}x;", "x*y+".repeat(CHAIN)),
        ),
        (
            "--from symachin",
            format!("printf {}x;", "x*".repeat(CHAIN)),
        ),
        (
            "--from bibtex --to tex",
            format!("@misc{{k, title = {}1}}", "1 # ".repeat(CHAIN)),
        ),
    ];
    inputs
        .par_iter()
        .for_each(|(options, input)| assert_eq!(errors(options, input), [""; 0], "{options}"));
}

#[test]
fn what_grows_without_bound_is_refused() {
    let doubling = numbered(
        r"\expandafter\edef\csname mN\endcsname{\csname mM\endcsname\csname mM\endcsname}",
        60,
    );
    let strings = numbered("@string{sN = sM # sM}", 60);
    let squares = numbered("[aN]: $aM*$aM;", 60);
    let inputs = [
        ("--to svg", r"\def\a{\a}\a".to_owned(), "runaway-expansion"),
        (
            "--to svg",
            r"\def\a#1{\a{#1#1}}\a x".to_owned(),
            "runaway-expansion",
        ),
        (
            "--to html --document",
            r"\loop\advance\n\loop\ifnum\n<3 \repeat".to_owned(),
            "missing-argument",
        ),
        (
            "--to html --document",
            doubling.clone(),
            "runaway-expansion",
        ),
        ("--to svg", doubling, "runaway-expansion"),
        (
            "--from bibtex",
            format!("@string{{s0 = \"x\"}}{strings}@misc{{k, title = s60}}"),
            "limit",
        ),
        ("--from symachin", format!("[a0]: 3;{squares}"), "limit"),
        (
            "--to tex --normalize",
            "(a+b+c+d)^{99999999}".to_owned(),
            "limit",
        ),
        (
            "--to svg",
            r"\begin{array}{*{999999999}{c}}x\end{array}".to_owned(),
            "limit",
        ),
        (
            "--to svg",
            r"\rule{99999999999em}{1e400pt}".to_owned(),
            "invalid-argument",
        ),
        (
            "--to hpgl",
            r"\rule{16000em}{16000em}".to_owned(),
            "overflow",
        ),
        (
            "--to svg",
            format!(
                r"\begin{{array}}{{@{{{}}}c}}{}\end{{array}}",
                "x".repeat(CHAIN),
                r"a\\".repeat(CHAIN)
            ),
            "limit",
        ),
        ("--to svg", "{".repeat(CHAIN), "limit"),
        (
            "--to html --document",
            r"\begin{itemize}\item ".repeat(CHAIN / 10),
            "limit",
        ),
        ("--from vertex --to svg", "frac ".repeat(CHAIN), "limit"),
        ("--from mc1967 --to svg", "(".repeat(CHAIN), "limit"),
        ("--from mc1967 --to svg", "a/".repeat(CHAIN) + "a;", "limit"),
        (
            "--from symachin",
            format!("print {}x{};", "(".repeat(CHAIN), ")".repeat(CHAIN)),
            "limit",
        ),
        (
            "--from bibtex",
            "@misc{k, title = {\n".repeat(CHAIN / 10),
            "unclosed",
        ),
    ];
    inputs.par_iter().for_each(|(options, input, code)| {
        let found = errors(options, input);
        assert!(
            found.iter().any(|found| found == code),
            "{options} {input:.40}: {found:?}"
        );
    });
}

#[test]
fn binary_junk_is_an_error_in_every_language() {
    let mut junk = vec![0; 1 << 20];
    fastrand::Rng::with_seed(1).fill(&mut junk);
    for language in mathc::Language::ALL {
        assert_eq!(
            errors(&format!("--from {}", language.name()), &junk),
            ["encoding"]
        );
    }
}

#[test]
fn a_full_disk_or_a_kill_leaves_the_old_output() {
    // A write past the cap fails if the signal is ignored, and else kills the process there and then.
    for (setup, status) in [
        ("trap '' XFSZ; ulimit -f 200", Some(2)),
        ("ulimit -c 0; ulimit -f 200", None),
    ] {
        for arguments in ["a.tex -o out/a.html", "build a.tex --out-dir out"] {
            let folder = tempfile::tempdir().unwrap();
            let (input, out) = (folder.path().join("a.tex"), folder.path().join("out"));
            fs::create_dir(&out).unwrap();
            fs::write(&input, "Old.").unwrap();
            assert!(
                run_after(CAPS, folder.path(), arguments, b"")
                    .status
                    .success()
            );
            let before = site::files(&out);

            fs::write(&input, "New $x$.\n\n".repeat(20_000)).unwrap();
            assert_eq!(
                run_after(setup, folder.path(), arguments, b"")
                    .status
                    .code(),
                status,
                "{arguments}"
            );
            let mut after = site::files(&out);
            // A killed process cannot remove its hidden temporary file.
            after.retain(|path, _| status.is_some() || !path.to_string_lossy().contains(".mathc-"));
            assert!(before == after, "{arguments}");
        }
    }
}
