//! Real formulas.

use mathc::{Compiler, Format, Options, Style};
use mathc_testsuite::reference::{json_lines, shared};
use serde::Deserialize;

#[derive(Deserialize)]
pub(crate) struct Formula {
    pub input: String,
    pub display: bool,
}

impl Formula {
    pub fn style(&self) -> Style {
        if self.display {
            Style::Display
        } else {
            Style::Inline
        }
    }
}

#[test]
#[ignore = "needs MATHC_SHARED"]
fn the_formulas_of_the_stacks_project_render() {
    let formulas: Vec<Formula> =
        json_lines(&std::fs::read_to_string(shared("corpus/formulas.jsonl")).unwrap());
    for format in [Format::Svg, Format::MathMl] {
        let mut compiler = Compiler::new(Options::new().to(format).strict(true));
        let mut renders = |formula: &Formula| {
            let xml = compiler.formula(&formula.input, formula.style()).text;
            xml.is_some_and(|xml| roxmltree::Document::parse(&xml).is_ok())
        };
        let failed: Vec<_> = formulas
            .iter()
            .filter(|formula| !renders(formula))
            .map(|formula| &formula.input)
            .collect();
        println!(
            "{format:?}: {} of {} formulas fail: {failed:#?}",
            failed.len(),
            formulas.len()
        );
        assert!(failed.is_empty() && formulas.len() >= 30_000);
    }
}
