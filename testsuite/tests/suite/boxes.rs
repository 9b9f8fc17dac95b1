//! The width, height and depth of formulas, against LuaLaTeX's.

use std::fs;
use std::process::Command;

use mathc::{Compiler, Font, Options};
use mathc_testsuite::reference::{json_lines, output_of, python, shared};
use serde::Deserialize;

use crate::corpus::Formula;

#[derive(Deserialize)]
struct Case {
    #[serde(flatten)]
    formula: Formula,
    width: f64,
    height: f64,
    depth: f64,
}

/// The shares of `cases` within max(0.05 em, 2%) and within max(0.01 em, 0.5%).
fn shares(name: &str, cases: &[Case], options: Options) -> [f64; 2] {
    let mut compiler = Compiler::new(options);
    let found: Vec<_> = cases
        .iter()
        .map(|case| {
            compiler
                .formula(&case.formula.input, case.formula.style())
                .metrics
        })
        .collect();
    [(0.05, 0.02), (0.01, 0.005)].map(|(absolute, relative)| {
        let is_near =
            |ours: f64, tex: f64| (ours - tex).abs() <= f64::max(absolute, relative * tex.abs());
        let near = cases.iter().zip(&found).filter(|(tex, ours)| {
            ours.is_some_and(|ours| {
                is_near(ours.width, tex.width)
                    && is_near(ours.height, tex.height)
                    && is_near(ours.depth, tex.depth)
            })
        });
        let share = near.count() as f64 / cases.len() as f64;
        println!(
            "{name}: {:.2}% of {} within {absolute} em",
            100.0 * share,
            cases.len()
        );
        share
    })
}

#[test]
#[ignore = "needs MATHC_SHARED"]
fn boxes_are_those_of_tex() {
    let cases: Vec<Case> = json_lines(&fs::read_to_string(shared("cases/boxes.jsonl")).unwrap());
    let [loose, tight] = shares("New Computer Modern", &cases, Options::new());
    assert!(cases.len() >= 2_950 && loose >= 0.997 && tight >= 0.996);
}

#[test]
#[ignore = "needs MATHC_SHARED and LuaLaTeX"]
fn so_are_those_of_other_formulas_in_another_font() {
    let path = output_of(Command::new("kpsewhich").arg("latinmodern-math.otf"), "");
    let corpus = fs::read_to_string(shared("corpus/formulas.jsonl")).unwrap();
    let sample: Vec<_> = corpus.lines().step_by(13).collect();
    let boxes = output_of(
        python().arg(shared("tools/tex-boxes")).arg(path.trim()),
        &sample.join("\n"),
    );
    let font = Font::from_bytes(fs::read(path.trim()).unwrap()).unwrap();
    let cases: Vec<Case> = json_lines(&boxes);
    let [loose, tight] = shares("Latin Modern", &cases, Options::new().font(font));
    assert!(cases.len() >= 2_200 && loose >= 0.993 && tight >= 0.991);
}
