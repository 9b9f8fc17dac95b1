//! `--batch`.

use std::io::Write;

use mathc_testsuite::process::{Process, SHORT};
use mathc_testsuite::reference::json_lines;
use serde_json::{Value, json};

use crate::{command, run};

#[test]
fn a_failed_line_costs_only_itself() {
    let input = "{\"input\": \"x\"}\n{\"input\": \"\\\\oops\"}\nnot json\n\n{\"display\": true}\n{\"input\": \"y\"}";
    let result = run(&["--batch", "--to", "tex"], input);
    let answers: Vec<Value> = json_lines(&result.stdout);
    let summary: Vec<_> = answers
        .iter()
        .map(|answer| json!([answer["output"], answer["diagnostics"][0]["code"]]))
        .collect();
    let refusal = json!([null, "invalid-request"]);
    assert_eq!(
        summary,
        [
            json!(["x", null]),
            json!([null, "unknown-command"]),
            refusal.clone(),
            refusal,
            json!(["y", null])
        ]
    );
    assert_eq!(answers[0], json!({"output": "x", "diagnostics": []}));
    assert_eq!(result.status, 1);
}

#[test]
fn a_failed_script_has_no_output() {
    let result = run(
        &["--batch", "--from", "symachin", "--to", "tex"],
        r#"{"input": "print a; print $b;"}"#,
    );
    assert_eq!(
        json_lines::<Value>(&result.stdout)[0]["output"],
        Value::Null
    );
}

#[test]
fn svg_comes_with_the_box_of_its_style() {
    let input = r#"{"input": "\\frac{1}{2}"}
        {"input": "\\frac{1}{2}", "display": false}"#;
    let answers: Vec<Value> = json_lines(&run(&["--batch"], input).stdout);
    let sizes: Vec<_> = answers
        .iter()
        .map(|answer| json!([answer["width"], answer["height"], answer["depth"]]))
        .collect();
    assert_eq!(
        sizes,
        [json!([0.74, 1.343, 0.686]), json!([0.6383, 0.8588, 0.345])]
    );
}

#[test]
fn each_answer_arrives_before_the_next_request_is_sent() {
    let arguments = ["--batch", "--from", "vertex", "--to", "tex"];
    let mut process = Process::start(command().args(arguments), SHORT);
    let (mut requests, mut answers) = (process.stdin(), process.stdout());
    for index in 0..3 {
        writeln!(requests, "{}", json!({"input": format!("a{index}")})).unwrap();
        let answer: Value = serde_json::from_str(&answers.next().unwrap()).unwrap();
        assert_eq!(answer["output"], format!("a_{index}"));
    }
    drop(requests);
    assert!(process.wait().unwrap().success());
}

#[test]
fn threads_keep_the_order_and_the_numbers_of_lines() {
    let line = |index| {
        if index == 15_000 {
            "no".into()
        } else {
            json!({"input": format!("{index}")}).to_string()
        }
    };
    let input: String = (0..20_000).map(|index| line(index) + "\n").collect();
    let result = run(&["--batch", "--to", "tex", "--jobs", "3"], input);
    let answers: Vec<Value> = json_lines(&result.stdout);
    assert_eq!((answers.len(), result.status), (20_000, 1));
    for (index, answer) in answers.iter().enumerate() {
        match index {
            15_000 => assert_eq!(answer["diagnostics"][0]["line"], 15_001),
            _ => assert_eq!(answer["output"], index.to_string()),
        }
    }
}
