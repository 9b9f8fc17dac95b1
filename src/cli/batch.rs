//! `--batch`: a formula a line in, an answer a line out.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::args::Args;
use super::files::{self, Destination};
use super::{Failure, Status};
use crate::encoding::{self, Hint};
use crate::source::MAX_BYTES;
use crate::{Compiler, Metrics, Options, Style};

#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Request<'a> {
    #[serde(borrow)]
    input: Cow<'a, str>,
    display: Option<bool>,
}

/// With fewer bytes waiting than this, more threads would cost more than they save.
const MIN_SHARED_BYTES: usize = 4096;
const BUFFER_BYTES: usize = 1 << 16;

/// Answers lines.
struct Worker {
    compiler: Compiler,
    usual: Style,
    name: String,
    answers: Vec<u8>,
    has_failed: bool,
}

pub(super) fn run(
    options: &Options,
    usual: Style,
    args: &Args,
    input: Option<&Path>,
    destination: &Destination,
) -> Result<Status, Failure> {
    let named = if let Hint::Named(encoding) = args.settings.encoding() { Some(encoding.0) } else { None };
    let decoded = DecodeReaderBytesBuilder::new()
        .encoding(named)
        .bom_override(true)
        .utf8_passthru(true)
        .build(files::open(input)?);
    let (mut reader, name) = (BufReader::with_capacity(BUFFER_BYTES, decoded), files::name_of(input));
    let worker = || Worker {
        compiler: Compiler::new(options.clone()),
        usual,
        name: name.clone(),
        answers: Vec::new(),
        has_failed: false,
    };
    let (mut workers, mut pool) = (vec![worker()], None);
    let count = args.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
    destination.write(|out| {
        let (mut waiting, mut number) = (Vec::new(), 1);
        loop {
            // Whoever sent these lines may be waiting for their answers, so no more than one is waited for.
            waiting.clear();
            if reader
                .by_ref()
                .take(MAX_BYTES as u64)
                .read_until(b'\n', &mut waiting)
                .map_err(|error| Failure::Read(name.clone(), error))?
                == 0
            {
                return Ok(if workers.iter().any(|worker| worker.has_failed) {
                    Status::BadInput
                } else {
                    Status::Done
                });
            }
            if waiting.len() == MAX_BYTES {
                return Err(Failure::Usage(format!(
                    "line {number} of {name} is longer than {} MB",
                    MAX_BYTES >> 20
                )));
            }
            let whole_lines = memchr::memrchr(b'\n', reader.buffer()).map_or(0, |last| last + 1);
            waiting.extend_from_slice(&reader.buffer()[..whole_lines]);
            reader.consume(whole_lines);
            let (ends, mut start) = (
                memchr::memchr_iter(b'\n', &waiting)
                    .chain((!waiting.ends_with(b"\n")).then_some(waiting.len())),
                0,
            );
            let lines: Vec<_> =
                ends.map(|end| &waiting[std::mem::replace(&mut start, end + 1)..end]).zip(number..).collect();
            number += lines.len();
            let mut send = |worker: &mut Worker| {
                out.write_all(&worker.answers)
                    .map(|()| worker.answers.clear())
                    .map_err(|error| destination.failure(error))
            };
            if count > 1 && waiting.len() >= MIN_SHARED_BYTES {
                workers.resize_with(count, worker);
                let pool = match &pool {
                    Some(pool) => pool,
                    None => pool.insert(super::thread_pool(count)?),
                };
                let shares = workers.par_iter_mut().zip(lines.par_chunks(lines.len().div_ceil(count)));
                pool.install(|| {
                    shares.for_each(|(worker, lines)| lines.iter().for_each(|&line| worker.answer(line)))
                });
            } else {
                for line in lines {
                    workers[0].answer(line);
                    workers
                        .iter_mut()
                        .filter(|worker| worker.answers.len() >= BUFFER_BYTES)
                        .try_for_each(&mut send)?;
                }
            }
            workers.iter_mut().try_for_each(send)?;
            out.flush().map_err(|error| destination.failure(error))?;
        }
    })
}

impl Worker {
    fn answer(&mut self, (line, number): (&[u8], usize)) {
        let request = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii_end();
        if request.is_empty() {
            return;
        }
        // Checking a whole line is faster than checking each string in it.
        match str::from_utf8(request).map_or_else(|_| serde_json::from_slice(request), serde_json::from_str) {
            Ok(Request { input, display }) => {
                let style = display
                    .map_or(self.usual, |display| if display { Style::Display } else { Style::Inline });
                let output = self.compiler.formula(&input, style);
                self.has_failed |= output.has_errors();
                write_answer(&mut self.answers, output.text.as_deref(), &output.diagnostics, output.metrics);
            }
            Err(_)
                if let Ok(decoded) = encoding::decode(request, Hint::None)
                    && (decoded.form.is_transcoded || decoded.form.line_end.is_some()) =>
            {
                decoded.text.lines().for_each(|line| self.answer((line.as_bytes(), number)));
            }
            Err(error) => {
                self.has_failed = true;
                write_refusal(&mut self.answers, &error, &self.name, number, request);
            }
        }
    }
}

fn write_answer(
    line: &mut Vec<u8>,
    output: Option<&str>,
    diagnostics: &[impl Serialize],
    metrics: Option<Metrics>,
) {
    line.extend_from_slice(br#"{"output":"#);
    // Escaping the output is a large part of all the work, and this is several times faster than serde's.
    match output {
        Some(text) => json_escape_simd::escape_into(text, line),
        None => line.extend_from_slice(b"null"),
    }
    line.extend_from_slice(br#","diagnostics":"#);
    // Strings and numbers always serialize, and a vector always has room.
    _ = serde_json::to_writer(&mut *line, diagnostics);
    for (key, em) in metrics.into_iter().flat_map(|size| {
        [(r#","width":"#, size.width), (r#","height":"#, size.height), (r#","depth":"#, size.depth)]
    }) {
        line.extend_from_slice(key.as_bytes());
        // Adding zero turns a negative zero into a plain one.
        _ = serde_json::to_writer(&mut *line, &((em * 1e4).round() / 1e4 + 0.0));
    }
    line.extend_from_slice(b"}\n");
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
    write_answer(line, None, &[diagnostic], None);
}
