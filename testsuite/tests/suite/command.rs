//! The command line's contract: defaults, files and exit status.

use std::fs;

use mathc_testsuite::process::{Process, SHORT};

use crate::{command, run, run_in};

#[test]
fn a_formula_becomes_svg_and_a_document_tex() {
    assert!(run(&[], "x^2").stdout.starts_with("<svg"));
    assert_eq!(
        run(&[], "So $x^2$ % here\r\n").stdout,
        "So $x^2$ % here\r\n"
    );
    assert!(run(&[], r"\text{so $x$}").stdout.starts_with("<svg"));
    assert!(
        run(&["--to", "svg"], "$$x^2$$\n")
            .stdout
            .starts_with("<svg")
    );
    assert_eq!(run(&["--document"], "x^2").stdout, "x^2");
}

#[test]
fn an_expression_may_start_with_a_minus_or_be_delimited() {
    assert_eq!(
        run(&["--from", "latex", "--to", "tex", "-e", "-x"], "").stdout,
        "-x\n"
    );
    assert_eq!(run(&["-e", "$x$"], "").stdout, run(&["-e", "x"], "").stdout);
    assert_ne!(
        run(&["-e", r"\sum_i", "--inline"], "").stdout,
        run(&["-e", r"\sum_i"], "").stdout
    );
}

#[test]
fn extensions_choose_the_language_and_the_format() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.VTX"), "alp").unwrap();
    assert_eq!(
        run_in(folder.path(), &["in.VTX", "-o", "out.tex"], "").status,
        0
    );
    assert_eq!(
        fs::read_to_string(folder.path().join("out.tex")).unwrap(),
        "\\alpha\n"
    );
}

#[test]
fn a_failed_run_leaves_the_output_and_the_input_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.tex");
    fs::write(&path, "old").unwrap();
    assert_eq!(
        run_in(folder.path(), &["-e", r"\oops", "-o", "a.tex"], "").status,
        1
    );
    assert_eq!(
        run_in(folder.path(), &["a.tex", "-o", "./a.tex"], "").status,
        2
    );
    assert_eq!(
        run_in(folder.path(), &["--document", "-o", "a.tex"], r"\input{a}").status,
        2
    );
    assert_eq!(
        run_in(
            folder.path(),
            &["-e", "x", "--macros", "a.tex", "-o", "a.tex"],
            ""
        )
        .status,
        2
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn wrong_usage_and_unusable_files_exit_with_2() {
    let wrong: [&[&str]; 8] = [
        &["-e", "x", "-o", "x.png"],
        &["--to", "pdf"],
        &["absent.tex"],
        &["-e", "x", "-o", "absent/x.svg"],
        &["-e", "x", "--color", "\"><script>"],
        &["-e", "x", "--font-size", "-3"],
        &["-e", "x", "--keychar", "$"],
        &["-e", "x", "--font", "tex.txt"],
    ];
    for arguments in wrong {
        let result = run(arguments, "");
        assert_eq!(
            (result.status, result.stdout.as_str()),
            (2, ""),
            "{arguments:?}"
        );
        assert!(result.stderr.starts_with("error: "), "{}", result.stderr);
    }
}

#[test]
fn short_messages_take_a_line_each() {
    let result = run(&["--message-format", "short"], "a\r\nb\r\\foo");
    assert_eq!(
        result.stderr,
        "<stdin>:3:1: error[unknown-command]: unknown command `\\foo`\n"
    );
}

#[test]
fn completions_and_the_manual_page_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = run(&["--completions", shell], "").stdout;
        assert!(
            script.contains("out-dir") && script.contains("calcomp"),
            "{shell}"
        );
    }
    let page = run(&["--man"], "").stdout;
    assert!(
        [".TH mathc 1", r"out\-dir", r"font\-size", "Exit status"]
            .iter()
            .all(|part| page.contains(part))
    );
}

#[test]
fn every_example_runs() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    let paths: Vec<_> = fs::read_dir(&folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    for &language in mathc::Language::ALL {
        let examples: Vec<_> = paths
            .iter()
            .filter(|path| mathc::Language::from_path(path) == Some(language))
            .collect();
        assert!(!examples.is_empty(), "{language:?}");
        for (path, format) in examples.iter().flat_map(|path| {
            ["tex", "svg", "html", "hpgl", "calcomp", "text"].map(|format| (path, format))
        }) {
            let result = run(&[path.to_str().unwrap(), "--to", format, "--strict"], "");
            assert!(
                result.status == 0 && !result.stdout.is_empty(),
                "{path:?} to {format}: {}",
                result.stderr
            );
        }
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut process = Process::start(command().args(["-e", &"x+".repeat(20_000)]), SHORT);
    process.close_stdout();
    assert_eq!(process.stderr().next(), None);
    assert_eq!(process.wait().unwrap().code(), Some(0));
}

#[test]
fn the_binary_carries_its_licences() {
    let notices = run(&["--licenses"], "").stdout;
    assert!(notices.contains("GUST Font License") && notices.contains("Font Exception"));
    assert!(notices.contains("The grammar for listings at "));
}
