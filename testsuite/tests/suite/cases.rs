//! Runs the files in `cases/`, and keeps a snapshot of each diagnostic in them as people see it.
//!
//! `MATHC_CASE=text` runs only the cases whose `file/name` contains that text. `MATHC_UPDATE_CASES=1`
//! first rewrites the expectations of those that fail.

use std::env;
use std::process::Output;
use std::sync::LazyLock;

use mathc_ir::Code;
use mathc_testsuite::cases::{self, Case, CaseFile, Outcome, load};
use mathc_testsuite::process::{Process, SHORT};
use rayon::prelude::*;
use serde_json::Value;
use similar::TextDiff;

/// The files of cases, after any update. The tests here run side by side, and must all see the same.
static FILES: LazyLock<Vec<CaseFile>> = LazyLock::new(|| {
    if env::var_os("MATHC_UPDATE_CASES").is_some_and(|value| !value.is_empty() && value != "0") {
        load().iter().for_each(update);
    }
    load()
});

/// The cases of `file` that `MATHC_CASE` lets through.
fn selected(file: &CaseFile) -> Vec<&Case> {
    let filter = env::var("MATHC_CASE").unwrap_or_default();
    let matches = |case: &&Case| format!("{}/{}", file.name, case.name).contains(&filter);
    file.cases.iter().filter(matches).collect()
}

fn run(case: &Case, message_format: &str) -> Result<Output, String> {
    let mut command = crate::command();
    command
        .current_dir(cases::folder())
        .args(&case.arguments)
        .args(["--message-format", message_format]);

    Process::start(&mut command, SHORT)
        .finish(case.input.join("\n").as_bytes())
        .map_err(|_| format!("it was killed after {SHORT:?}"))
}

/// A diagnostic in JSON as the line that a case has for it.
fn summary(json: &str) -> Option<String> {
    let diagnostic: Value = serde_json::from_str(json).ok()?;
    Some(format!(
        "{}:{}-{} {}[{}]: {}",
        diagnostic["line"],
        diagnostic["column"],
        diagnostic["labels"][0]["end_column"],
        diagnostic["severity"].as_str()?,
        diagnostic["code"].as_str()?,
        diagnostic["message"].as_str()?,
    ))
}

/// What `case` gives; or what went wrong, if no expectation could make it pass.
fn outcome(case: &Case) -> Result<Outcome, String> {
    let run = run(case, "json")?;
    let stderr = String::from_utf8_lossy(&run.stderr);
    let ending = || format!("it ended with {}:\n{stderr}", run.status);

    let diagnostics: Option<Vec<_>> = stderr.lines().map(summary).collect();
    let diagnostics = diagnostics.ok_or_else(ending)?;
    let has_errors = diagnostics.iter().any(|line| line.contains(" error["));
    if run.status.code() != Some(has_errors.into()) {
        return Err(ending());
    }

    // A case that is only about its diagnostics stays so, for as long as it has any.
    let ignores_output = case.expected.output.is_empty()
        && !case.expected.diagnostics.is_empty()
        && !diagnostics.is_empty();
    let stdout = str::from_utf8(&run.stdout).map_err(|error| error.to_string())?;
    let output = if ignores_output {
        Vec::new()
    } else {
        stdout.lines().map(str::to_owned).collect()
    };

    let outcome = Outcome {
        output,
        diagnostics,
    };
    if outcome.is_empty() {
        return Err("it gives neither output nor a diagnostic".to_owned());
    }
    Ok(outcome)
}

fn update(file: &CaseFile) {
    let changes: Vec<_> = selected(file)
        .into_par_iter()
        .filter_map(|case| Some((case, outcome(case).ok()?)))
        .filter(|(case, found)| *found != case.expected)
        .collect();

    if !changes.is_empty() {
        file.rewrite(&changes);
    }
}

/// The report of `case`, if it fails.
fn failure(file: &CaseFile, case: &Case) -> Option<String> {
    let reason = match outcome(case) {
        Ok(found) if found == case.expected => return None,
        Ok(found) => TextDiff::from_lines(&case.expected.text(), &found.text())
            .unified_diff()
            .context_radius(found.output.len() + found.diagnostics.len())
            .header("expected", "found")
            .to_string(),
        Err(reason) => reason,
    };

    let place = format!("{}:{}", file.path.display(), case.line);
    Some(format!("{}/{} ({place})\n{reason}", file.name, case.name))
}

#[test]
fn every_case_holds() {
    let cases: Vec<_> = FILES
        .iter()
        .flat_map(|file| selected(file).into_iter().map(move |case| (file, case)))
        .collect();
    assert!(!cases.is_empty(), "MATHC_CASE matches no case");

    let failures: Vec<_> = cases
        .par_iter()
        .filter_map(|(file, case)| failure(file, case))
        .collect();
    assert!(
        failures.is_empty(),
        "\n{}\n{} of {} cases fail; MATHC_CASE=file/name runs one, and MATHC_UPDATE_CASES=1 accepts what was found",
        failures.join("\n"),
        failures.len(),
        cases.len()
    );
}

#[test]
fn reports_read_as_recorded() {
    let report = |case: &Case| {
        let run = run(case, "human").unwrap_or_else(|reason| panic!("{}: {reason}", case.name));
        format!("== {}\n{}", case.name, String::from_utf8_lossy(&run.stderr))
    };

    // A snapshot covers a whole file.
    let is_whole = |file: &&CaseFile| selected(file).len() == file.cases.len();
    for file in FILES.iter().filter(is_whole) {
        let reports: String = file
            .cases
            .par_iter()
            .filter(|case| !case.expected.diagnostics.is_empty())
            .map(report)
            .collect();
        if !reports.is_empty() {
            insta::assert_snapshot!(file.name.replace('/', "__"), reports);
        }
    }
}

#[test]
fn every_code_has_a_case() {
    let expected: String = FILES
        .iter()
        .flat_map(|file| &file.cases)
        .map(|case| case.expected.diagnostics.concat())
        .collect();

    let untested: Vec<_> = Code::ALL
        .iter()
        .map(|(code, _)| code.name())
        .filter(|name| !expected.contains(&format!("[{name}]")))
        .collect();
    assert_eq!(untested, [""; 0]);
}
