//! Runs the files in `cases/`, and keeps a snapshot of each diagnostic in them as people see it.

use mathc_ir::Code;
use mathc_testsuite::cases::{Case, load};
use mathc_testsuite::reference::json_lines;
use serde_json::Value;

use crate::{Run, run};

fn run_case(case: &Case, message_format: &str) -> Run {
    let arguments: Vec<_> = case
        .arguments
        .iter()
        .map(String::as_str)
        .chain(["--message-format", message_format])
        .collect();
    run(&arguments, case.input.join("\n"))
}

fn summary(diagnostic: &Value) -> String {
    let text = |key: &str| diagnostic[key].as_str().unwrap();
    let place = format!(
        "{}:{}-{}",
        diagnostic["line"], diagnostic["column"], diagnostic["labels"][0]["end_column"]
    );
    format!(
        "{place} {}[{}]: {}",
        text("severity"),
        text("code"),
        text("message")
    )
}

#[test]
fn every_case_holds() {
    let mut failures = Vec::new();
    for (file, cases) in load() {
        for case in cases {
            assert!(
                !case.output.is_empty() || !case.diagnostics.is_empty(),
                "{file}/{} expects nothing",
                case.name
            );
            let result = run_case(&case, "json");
            let diagnostics: Vec<_> = json_lines(&result.stderr).iter().map(summary).collect();
            let status = i32::from(case.diagnostics.iter().any(|line| line.contains(" error[")));
            let output_agrees = case.output.is_empty() || result.stdout.lines().eq(&case.output);
            if !output_agrees || diagnostics != case.diagnostics || result.status != status {
                let found = result
                    .stdout
                    .lines()
                    .map(|line| format!("-> {line:.200}"))
                    .chain(diagnostics.iter().map(|line| format!("!! {line}")));
                failures.push(format!(
                    "{file}/{} gave, with status {}:\n{}",
                    case.name,
                    result.status,
                    found.collect::<Vec<_>>().join("\n")
                ));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn reports_read_as_recorded() {
    for (file, cases) in load() {
        let with_diagnostics = cases.iter().filter(|case| !case.diagnostics.is_empty());
        let reports: String = with_diagnostics
            .map(|case| format!("== {}\n{}", case.name, run_case(case, "human").stderr))
            .collect();
        if !reports.is_empty() {
            insta::assert_snapshot!(file, reports);
        }
    }
}

#[test]
fn every_code_has_a_case() {
    let expected: String = load()
        .into_iter()
        .flat_map(|(_, cases)| cases)
        .flat_map(|case| case.diagnostics)
        .collect();
    let untested: Vec<_> = Code::ALL
        .iter()
        .map(|(code, _)| code.name())
        .filter(|name| !expected.contains(&format!("[{name}]")))
        .collect();
    assert_eq!(untested, [""; 0]);
}
