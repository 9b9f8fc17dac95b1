//! `--batch`: a formula a line in, an answer a line out.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;

use crate::{Compiler, Output, Style};
use serde::{Deserialize, Serialize};

use super::files::{self, Destination};
use super::{Failure, Status};

#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Request<'a> {
    #[serde(borrow)]
    input: Cow<'a, str>,
    display: Option<bool>,
}

#[derive(Serialize)]
struct Answer<'a, D> {
    output: Option<&'a str>,
    diagnostics: &'a [D],
    #[serde(flatten)]
    size: Option<Size>,
}

#[derive(Serialize)]
struct Size {
    width: f64,
    height: f64,
    depth: f64,
}

pub(super) fn run(
    compiler: &mut Compiler,
    usual: Style,
    input: Option<&Path>,
    destination: &Destination,
) -> Result<Status, Failure> {
    let mut lines = BufReader::with_capacity(1 << 16, files::open(input)?);
    let name = files::name_of(input);
    destination.write(|out| {
        let mut status = Status::Done;
        let (mut line, mut answer) = (Vec::new(), Vec::new());
        for number in 1.. {
            // Whoever sent the last line may be waiting for its answer before sending another.
            if !lines.buffer().contains(&b'\n') {
                out.flush().map_err(|error| destination.failure(error))?;
            }
            line.clear();
            if lines.read_until(b'\n', &mut line).map_err(|error| Failure::Read(name.clone(), error))? == 0 {
                break;
            }
            let request = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii_end();
            if request.is_empty() {
                continue;
            }
            answer.clear();
            match serde_json::from_slice::<Request<'_>>(request) {
                Ok(Request { input, display }) => {
                    let style =
                        display.map_or(usual, |display| if display { Style::Display } else { Style::Inline });
                    let output = compiler.formula(&input, style);
                    status = if output.has_errors() { Status::BadInput } else { status };
                    write_output(&mut answer, &output);
                }
                Err(error) => {
                    status = Status::BadInput;
                    write_refusal(&mut answer, &error, &name, number, request);
                }
            }
            out.write_all(&answer).map_err(|error| destination.failure(error))?;
        }
        Ok(status)
    })
}

fn write_output(line: &mut Vec<u8>, output: &Output) {
    // Adding zero turns a negative zero into a plain one.
    let round = |em: f64| (em * 1e4).round() / 1e4 + 0.0;
    let size = output.metrics.map(|size| Size {
        width: round(size.width),
        height: round(size.height),
        depth: round(size.depth),
    });
    write_line(line, &Answer { output: output.text.as_deref(), diagnostics: &output.diagnostics, size });
}

fn write_refusal(line: &mut Vec<u8>, error: &serde_json::Error, file: &str, number: usize, request: &[u8]) {
    let cause = error.to_string();
    let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
    let column =
        String::from_utf8_lossy(&request[..error.column().min(request.len())]).chars().count().max(1);
    let diagnostic = serde_json::json!({
        "severity": "error", "code": "invalid-request", "message": format!("this line is not a request: {cause}"),
        "file": file, "line": number, "column": column, "labels": [],
        "notes": [r#"write one JSON object a line, such as {"input": "\\alpha^2", "display": false}"#],
    });
    write_line(line, &Answer { output: None, diagnostics: &[diagnostic], size: None });
}

fn write_line(line: &mut Vec<u8>, answer: &impl Serialize) {
    // Strings and finite numbers always serialize, and a vector always has room.
    let _ = serde_json::to_writer(&mut *line, answer);
    let _ = line.write_all(b"\n");
}
