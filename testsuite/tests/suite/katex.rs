//! Every command and environment that KaTeX accepts in a formula.

use std::process::Command;

use mathc::{Compiler, Format, Options, Style};
use mathc_testsuite::reference::{json_lines, output_of};

/// What mathc leaves out, and why.
const EXCEPTIONS: &[(&str, &str)] = &[
    (
        r"\htmlClass \htmlData \htmlId \htmlStyle",
        "KaTeX's own extensions for HTML",
    ),
    (r"\errmessage", "its job is to raise an error"),
    (r"\includegraphics", "an image is no part of a formula"),
    (
        r"\xleftequilibrium \xrightequilibrium",
        "internals of mhchem",
    ),
];

#[test]
#[ignore = "needs KaTeX"]
fn every_command_of_katex_renders() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tools/katex-commands.js");
    let uses: Vec<(String, String)> = json_lines(&output_of(Command::new("node").arg(script), ""));
    assert!(
        uses.len() >= 1_060,
        "only {} commands were found",
        uses.len()
    );
    let mut excepted: Vec<_> = EXCEPTIONS
        .iter()
        .flat_map(|(names, _)| names.split(' '))
        .collect();
    excepted.sort_unstable();
    for format in [Format::Svg, Format::MathMl] {
        let mut compiler = Compiler::new(Options::new().to(format).strict(true));
        let mut failed: Vec<_> = uses
            .iter()
            .filter(|(_, formula)| compiler.formula(formula, Style::Display).has_errors())
            .collect();
        failed.sort();
        println!(
            "{format:?}: {} of {} fail: {failed:?}",
            failed.len(),
            uses.len()
        );
        assert_eq!(
            failed.iter().map(|(name, _)| name).collect::<Vec<_>>(),
            excepted
        );
    }
}
