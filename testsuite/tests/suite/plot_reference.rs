//! Plots against hp2xx, vpype and the corpora.

use std::fs;
use std::process::Command;

use mathc::{Compiler, Format, Language, Options, Style};
use mathc_testsuite::plot::{self, pen_up};
use mathc_testsuite::reference::{json_lines, output_of, pipe, python, shared};
use rayon::prelude::*;
use regex::Regex;

use crate::run;

#[test]
#[ignore = "needs MATHC_SHARED"]
fn the_formulas_of_the_report() {
    let (ignored, braced) = (
        Regex::new(r"\s|\\left|\\right").unwrap(),
        Regex::new(r"\{(.)\}").unwrap(),
    );
    let plain = |tex: &str| {
        braced
            .replace_all(&ignored.replace_all(tex, ""), "$1")
            .into_owned()
    };
    let table = fs::read_to_string(shared("cases/mc1967.tsv")).unwrap();
    assert!(table.lines().count() > 30);
    for (input, tex) in table
        .lines()
        .skip(1)
        .map(|line| line.split_once('\t').unwrap())
    {
        assert_eq!(
            plain(&mathc::render(input, Language::Mc1967, Format::Tex).unwrap()),
            plain(tex)
        );
    }
}

#[test]
#[ignore = "needs MATHC_SHARED"]
fn the_corpus_has_strokes() {
    let formulas: Vec<serde_json::Value> =
        json_lines(&fs::read_to_string(shared("corpus/formulas.jsonl")).unwrap());
    let compiler = || {
        Compiler::new(
            Options::new()
                .to(Format::Hpgl)
                .paper("a2".parse().unwrap())
                .landscape(true),
        )
    };
    let is_clean = |compiler: &mut Compiler, formula: &serde_json::Value| {
        usize::from(
            compiler
                .formula(formula["input"].as_str().unwrap(), Style::Display)
                .diagnostics
                .is_empty(),
        )
    };
    let clean: usize = formulas.par_iter().map_init(compiler, is_clean).sum();
    println!(
        "{clean} of {} formulas plot with no diagnostic",
        formulas.len()
    );
    assert!(clean == formulas.len());
}

fn chapter(format: &[&str]) -> String {
    run(
        &[
            &[shared("corpus/stacks/sets.tex").to_str().unwrap(), "--to"],
            format,
        ]
        .concat(),
        "",
    )
    .stdout
}

#[test]
#[ignore = "needs MATHC_SHARED and hp2xx"]
fn hp2xx_reads_a_chapter_without_complaint() {
    let (text, folder) = (
        chapter(&["hpgl", "--device", "hp7475a", "--speed", "20"]),
        tempfile::tempdir().unwrap(),
    );
    fs::write(folder.path().join("in.hpgl"), &text).unwrap();
    let result = pipe(
        Command::new("hp2xx")
            .args(["-m", "eps", "in.hpgl"])
            .current_dir(folder.path()),
        b"",
    );
    let log = String::from_utf8_lossy(&result.stderr);
    let counts: Vec<_> = Regex::new(r"(?:ignored|event\(s\)): +(\d+)")
        .unwrap()
        .captures_iter(&log)
        .map(|found| found[1].to_owned())
        .collect();
    assert!(
        result.status.success()
            && counts.len() >= 2 * plot::hpgl(&text).len()
            && counts.iter().all(|count| count == "0"),
        "{log}"
    );
}

#[test]
#[ignore = "needs MATHC_SHARED and vpype"]
fn vpype_finds_no_shorter_way() {
    let folder = tempfile::tempdir().unwrap();
    let page = plot::svg(&chapter(&["svg", "--strokes"]), 297.0).swap_remove(2);
    // From its top left corner, and then in another order, so that vpype cannot just keep ours.
    for is_shuffled in [false, true] {
        let mut strokes = page.clone();
        if is_shuffled {
            fastrand::Rng::with_seed(1).shuffle(&mut strokes);
        }
        let line = |stroke: &plot::Stroke| {
            format!(
                r#"<polyline points="{}"/>"#,
                stroke
                    .iter()
                    .map(|[x, y]| format!("{x},{} ", 297.0 - y))
                    .collect::<String>()
            )
        };
        let lines: String = strokes.iter().map(line).collect();
        let path = folder.path().join("page.svg");
        fs::write(&path, format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="210mm" height="297mm" viewBox="0 0 210 297">{lines}</svg>"#)).unwrap();
        let script = "import sys, vpype_cli; print(vpype_cli.execute(f'read {sys.argv[1]} linemerge linesort').pen_up_length() * 25.4 / 96)";
        let theirs: f64 = output_of(python().args(["-c", script]).arg(&path), "")
            .trim()
            .parse()
            .unwrap();
        println!(
            "pen up: {:.0} mm, and {theirs:.0} mm after vpype (shuffled: {is_shuffled})",
            pen_up(&page)
        );
        assert!(page.len() > 4000 && pen_up(&page) <= theirs * 1.00001);
    }
}
