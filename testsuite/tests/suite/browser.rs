//! What Chromium makes of the HTML.

use std::fs;
use std::process::Command;

use mathc::{Compiler, Format, Options, Style};
use mathc_testsuite::reference::{chromium, output_of};

use crate::site::Watcher;

/// The value of the JavaScript `expression` in the page of `formula`, in a column 320 pixels wide.
fn measure(formula: &str, style: Style, expression: &str) -> serde_json::Value {
    let page = Compiler::new(Options::new().to(Format::Html))
        .formula(formula, style)
        .into_result()
        .unwrap();
    let script = format!(
        "<script>document.body.style='width:320px;padding:0';
        const box=(selector,index=0)=>document.querySelectorAll(selector)[index].getBoundingClientRect();
        onload=async()=>{{await document.fonts.ready;document.title=JSON.stringify({expression})}}</script></body>"
    );
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    fs::write(&path, page.replace("</body>", &script)).unwrap();
    let dom = output_of(
        chromium(folder.path())
            .args(["--virtual-time-budget=5000", "--dump-dom"])
            .arg(&path),
        "",
    );
    serde_json::from_str(
        dom.split_once("<title>")
            .unwrap()
            .1
            .split_once("</title>")
            .unwrap()
            .0,
    )
    .unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn a_long_formula_wraps_in_a_line_and_scrolls_in_a_display() {
    let sum = format!(
        "s={}",
        (1..=30)
            .map(|index| format!("c_{{{index}}}"))
            .collect::<Vec<_>>()
            .join("+")
    );
    let widths = "[document.body.scrollWidth, document.body.firstElementChild.scrollWidth > 320]";
    assert_eq!(
        measure(&sum, Style::Inline, widths),
        serde_json::json!([320, false])
    );
    assert_eq!(
        measure(&sum, Style::Display, widths),
        serde_json::json!([320, true])
    );
}

#[test]
#[ignore = "needs Chromium"]
fn a_short_left_side_sits_against_its_relation() {
    let formula = r"\begin{align*} u+v+w&=1\\ w&=2 \end{align*}";
    let offset = measure(
        formula,
        Style::Display,
        "box('mi', 2).right - box('mi', 3).right",
    );
    assert!(offset.as_f64().unwrap().abs() < 1.0, "{offset}");
}

#[test]
#[ignore = "needs Chromium and puppeteer-core"]
fn a_reader_follows_a_reference_and_sees_an_edit() {
    let folder = tempfile::tempdir().unwrap();
    let text = r"\section{Near} See \ref{far}. \section{Far}\label{far} Before, in \textbf{bold \emph{and}} \emph{italic}.";
    fs::write(folder.path().join("book.tex"), text).unwrap();
    let mut watcher = Watcher::start(
        folder.path(),
        &[
            "book.tex",
            "--out-dir",
            "out",
            "--split",
            "section",
            "--serve",
            "--port",
            "0",
        ],
    );
    let address = watcher.wait_for("Serving on ");
    watcher.wait_for("Built");
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tools/reader.js");
    let seen = output_of(
        Command::new("node")
            .args([script, &address])
            .current_dir(folder.path()),
        "",
    );
    assert_eq!(
        seen,
        "book--far.html#far\nloaded loaded loaded loaded\nAfter\n"
    );
}
