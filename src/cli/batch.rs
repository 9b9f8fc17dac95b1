//! `--batch`: a formula a line in, an answer a line out.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::Deserializer;

use super::args::Args;
use super::destination::Destination;
use super::files;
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
    let named = match args.settings.encoding() {
        Hint::Named(encoding) => Some(encoding.0),
        _ => None,
    };
    let decoded = DecodeReaderBytesBuilder::new()
        .encoding(named)
        .bom_override(true)
        .utf8_passthru(true)
        .build(files::open(input)?);
    let mut reader = BufReader::with_capacity(BUFFER_BYTES, decoded);
    let name = files::name_of(input);

    let new_worker = || Worker {
        compiler: Compiler::new(options.clone()),
        usual,
        name: name.clone(),
        answers: Vec::new(),
        has_failed: false,
    };
    let threads = args
        .jobs
        .or_else(|| std::thread::available_parallelism().ok())
        .map_or(1, usize::from);

    // The other workers and their threads are made only once there is enough to share.
    let mut workers = vec![new_worker()];
    let mut pool = None;

    destination.write(|out| {
        let mut waiting = Vec::new();
        let mut number = 1;
        loop {
            read_waiting(&mut reader, &mut waiting, &name, number)?;
            if waiting.is_empty() {
                let has_failed = workers.iter().any(|worker| worker.has_failed);
                return Ok(Status::after(has_failed));
            }

            let mut send = |worker: &mut Worker| {
                out.write_all(&worker.answers)
                    .map(|()| worker.answers.clear())
                    .map_err(|error| destination.failure(error))
            };
            if threads > 1 && waiting.len() >= MIN_SHARED_BYTES {
                workers.resize_with(threads, new_worker);
                let pool = match &pool {
                    Some(pool) => pool,
                    None => pool.insert(super::thread_pool(threads)?),
                };

                // Each holds its answers back, so that they can be sent in order.
                let shares = workers
                    .par_iter_mut()
                    .zip(shares(&waiting, threads, number));
                pool.install(|| {
                    shares.try_for_each(|(worker, share)| {
                        worker.answer_all(share.lines, share.first_number, |_| Ok(()))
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

/// Fills `lines` with the next line, which has this `number`, and with all others that have arrived.
///
/// Whoever sent them may be waiting for their answers, so no more than one is waited for.
fn read_waiting(
    reader: &mut BufReader<impl Read>,
    lines: &mut Vec<u8>,
    name: &str,
    number: usize,
) -> Result<(), Failure> {
    lines.clear();
    reader
        .by_ref()
        .take(MAX_BYTES as u64)
        .read_until(b'\n', lines)
        .map_err(|error| Failure::Read(name.to_owned(), error))?;
    if lines.len() == MAX_BYTES {
        return Err(Failure::Usage(format!(
            "line {number} of {name} is longer than {} MB",
            MAX_BYTES >> 20
        )));
    }

    let whole_lines = memchr::memrchr(b'\n', reader.buffer()).map_or(0, |last| last + 1);
    lines.extend_from_slice(&reader.buffer()[..whole_lines]);
    reader.consume(whole_lines);
    Ok(())
}

fn count_lines(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}

/// The lines that one worker answers.
struct Share<'a> {
    lines: &'a [u8],
    first_number: usize,
}

/// The lines of `text`, of which the first has this `number`, in `count` runs of about one size.
fn shares(mut text: &[u8], count: usize, mut number: usize) -> Vec<Share<'_>> {
    let mut shares = Vec::with_capacity(count);
    for left in (1..=count).rev() {
        let fair = text.len() / left;
        let end = memchr::memchr(b'\n', &text[fair..]).map_or(text.len(), |more| fair + more + 1);
        let (lines, rest) = text.split_at(end);

        shares.push(Share {
            lines,
            first_number: number,
        });
        number += count_lines(lines);
        text = rest;
    }
    shares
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

        let ends = memchr::memchr_iter(b'\n', lines).chain([lines.len()]);
        let mut start = 0;
        for (end, number) in ends.zip(number..) {
            let line = lines[start..end].trim_ascii_end();
            match requests
                .as_mut()
                .map(|requests| (requests.next(), requests.byte_offset()))
            {
                Some((Some(Ok(request)), reached)) if reached == start + line.len() => {
                    self.answer(request)
                }
                _ => {
                    requests = None;
                    self.answer_line(line, number);
                }
            }
            start = end + 1;
            if self.answers.len() >= BUFFER_BYTES {
                send(self)?;
            }
        }
        Ok(())
    }

    fn answer(&mut self, Request { input, display }: Request<'_>) {
        let style = match display {
            Some(true) => Style::Display,
            Some(false) => Style::Inline,
            None => self.usual,
        };
        let output = self.compiler.formula(&input, style);
        self.has_failed |= output.has_errors();

        // A script or a database has output in spite of its errors, but a line that fails has none.
        let text = output
            .text
            .as_deref()
            .filter(|_| !(output.is_document && output.has_errors()));
        write_answer(&mut self.answers, text, &output.diagnostics, output.metrics);
    }

    fn answer_line(&mut self, line: &[u8], number: usize) {
        let request = line
            .strip_prefix("\u{feff}".as_bytes())
            .unwrap_or(line)
            .trim_ascii_end();
        if request.is_empty() {
            return;
        }

        match serde_json::from_slice(request) {
            Ok(request) => self.answer(request),
            // The line may be in an old encoding, or be several that end with CR.
            Err(_)
                if let Ok(decoded) = encoding::decode(request.into(), Hint::None)
                    && (decoded.form.is_transcoded || decoded.form.line_end.is_some()) =>
            {
                for line in decoded.text.lines() {
                    self.answer_line(line.as_bytes(), number);
                }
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

    if let Some(size) = metrics {
        for (key, em) in [
            (r#","width":"#, size.width),
            (r#","height":"#, size.height),
            (r#","depth":"#, size.depth),
        ] {
            line.extend_from_slice(key.as_bytes());
            // Adding zero turns a negative zero into a plain one.
            _ = serde_json::to_writer(&mut *line, &((em * 1e4).round() / 1e4 + 0.0));
        }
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
    // serde knows only this one line, and counts columns in bytes.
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
