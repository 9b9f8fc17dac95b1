//! `--batch`: a formula a line in, an answer a line out.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::Deserializer;

use super::args::Args;
use super::files::{self, Destination};
use super::{Failure, Status};
use crate::files::encoding::{self, Hint};
use crate::files::source::MAX_BYTES;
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
    let named = if let Hint::Named(encoding) = args.settings.encoding() {
        Some(encoding.0)
    } else {
        None
    };
    let decoded = DecodeReaderBytesBuilder::new()
        .encoding(named)
        .bom_override(true)
        .utf8_passthru(true)
        .build(files::open(input)?);
    let (mut reader, name) = (
        BufReader::with_capacity(BUFFER_BYTES, decoded),
        files::name_of(input),
    );
    let worker = || Worker {
        compiler: Compiler::new(options.clone()),
        usual,
        name: name.clone(),
        answers: Vec::new(),
        has_failed: false,
    };
    let (mut workers, mut pool) = (vec![worker()], None);
    let count = args
        .jobs
        .or_else(|| std::thread::available_parallelism().ok())
        .map_or(1, usize::from);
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
                let shares = workers.par_iter_mut().zip(shares(&waiting, count, number));
                pool.install(|| {
                    shares.try_for_each(|(worker, (lines, number))| {
                        worker.answer_all(lines, number, |_| Ok(()))
                    })
                })?;
            } else {
                workers[0].answer_all(&waiting, number, &mut send)?;
            }
            number += count_lines(&waiting);
            workers.iter_mut().try_for_each(send)?;
            out.flush().map_err(|error| destination.failure(error))?;
        }
    })
}

fn count_lines(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}

/// The lines of `text` in `count` runs of about one size, each with the number of its first line.
fn shares(mut text: &[u8], count: usize, mut number: usize) -> Vec<(&[u8], usize)> {
    let share = |left: usize| {
        let fair = text.len() / left;
        let end = memchr::memchr(b'\n', &text[fair..]).map_or(text.len(), |more| fair + more + 1);
        let (lines, first) = (&text[..end], number);
        (text, number) = (&text[end..], number + count_lines(lines));
        (lines, first)
    };
    (1..=count).rev().map(share).collect()
}

impl Worker {
    /// Answers `lines`, of which the first has this `number`. `send` may take the answers when they are many.
    fn answer_all(
        &mut self,
        lines: &[u8],
        number: usize,
        mut send: impl FnMut(&mut Self) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        // One reader for all is faster than one for each. It serves for as long as each line is exactly one request.
        let mut requests = str::from_utf8(lines)
            .ok()
            .map(|text| Deserializer::from_str(text).into_iter());
        let (ends, mut start) = (memchr::memchr_iter(b'\n', lines).chain([lines.len()]), 0);
        for (end, number) in ends.zip(number..) {
            let line = lines[start..end].trim_ascii_end();
            match requests
                .as_mut()
                .map(|requests| (requests.next(), requests.byte_offset()))
            {
                Some((Some(Ok(request)), reached)) if reached == start + line.len() => {
                    self.grant(request)
                }
                _ => {
                    requests = None;
                    self.answer(line, number);
                }
            }
            start = end + 1;
            if self.answers.len() >= BUFFER_BYTES {
                send(self)?;
            }
        }
        Ok(())
    }

    fn grant(&mut self, Request { input, display }: Request<'_>) {
        let style = display.map_or(self.usual, |display| {
            if display {
                Style::Display
            } else {
                Style::Inline
            }
        });
        let output = self.compiler.formula(&input, style);
        self.has_failed |= output.has_errors();
        // A script or a database has output in spite of its errors, but a line that fails has none.
        let text = output
            .text
            .as_deref()
            .filter(|_| !(output.is_document && output.has_errors()));
        write_answer(&mut self.answers, text, &output.diagnostics, output.metrics);
    }

    fn answer(&mut self, line: &[u8], number: usize) {
        let request = line
            .strip_prefix("\u{feff}".as_bytes())
            .unwrap_or(line)
            .trim_ascii_end();
        if request.is_empty() {
            return;
        }
        match serde_json::from_slice(request) {
            Ok(request) => self.grant(request),
            Err(_)
                if let Ok(decoded) = encoding::decode(request.into(), Hint::None)
                    && (decoded.form.is_transcoded || decoded.form.line_end.is_some()) =>
            {
                decoded
                    .text
                    .lines()
                    .for_each(|line| self.answer(line.as_bytes(), number));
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
        [
            (r#","width":"#, size.width),
            (r#","height":"#, size.height),
            (r#","depth":"#, size.depth),
        ]
    }) {
        line.extend_from_slice(key.as_bytes());
        // Adding zero turns a negative zero into a plain one.
        _ = serde_json::to_writer(&mut *line, &((em * 1e4).round() / 1e4 + 0.0));
    }
    line.extend_from_slice(b"}\n");
}

fn write_refusal(
    line: &mut Vec<u8>,
    error: &serde_json::Error,
    file: &str,
    number: usize,
    request: &[u8],
) {
    let cause = error.to_string();
    let cause = cause
        .rsplit_once(" at line ")
        .map_or(&*cause, |(cause, _)| cause);
    let column = String::from_utf8_lossy(&request[..error.column().min(request.len())])
        .chars()
        .count()
        .max(1);
    let diagnostic = serde_json::json!({
        "severity": "error", "code": "invalid-request", "message": format!("this line is not a request: {cause}"),
        "file": file, "line": number, "column": column, "labels": [],
        "notes": [r#"write one JSON object a line, such as {"input": "\\alpha^2", "display": false}"#],
    });
    write_answer(line, None, &[diagnostic], None);
}
