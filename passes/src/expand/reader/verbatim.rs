//! Environments whose body is not read as TeX: verbatim text, comments, files, and pictures that are shown as source.

mod listing;

use mathc_ir::{Code, Diagnostic, Token, TokenKind, spell};

use super::Reader;
use super::commands::Use;
use crate::expand::engine::tokens::{command, made, sole_name};
use crate::expand::engine::{Mode, Outcome, Stop};

/// The macro that names the environment whose end is that of verbatim text, unless that is the innermost.
const OUTER_ENVIRONMENT: &str = r"\mathc@verbatimend";

impl<'a> Reader<'a> {
    /// Reads up to the `\end` of the innermost environment, which stays unread. If it `nests`, inner ones are counted.
    fn verbatim_body(&mut self, token: Token<'a>, nests: bool) -> Outcome<&'a str> {
        let name = match spell(
            &self.engine.body_of(token, OUTER_ENVIRONMENT),
            self.engine.arena,
        ) {
            "" => self.current_environment(),
            outer => outer,
        };
        if name == "document" {
            let error = Diagnostic::error(
                Code::Misplaced,
                token.span,
                "this works only as an environment",
            );
            return Err(error.note(r"use it with `\begin` and `\end`").into());
        }
        let (begin, end) = (format!(r"\begin{{{name}}}"), format!(r"\end{{{name}}}"));

        // Looking for options has lexed a few tokens. Within another command's argument, the whole body is lexed.
        let pending: Vec<_> = std::iter::from_fn(|| {
            self.engine
                .input
                .has_pending()
                .then(|| self.engine.next())?
        })
        .collect();
        if spell(&pending, self.engine.arena).contains(&end) {
            self.engine.input.push(&pending);
            return Ok(spell(
                &self.engine.environment_body(token)?,
                self.engine.arena,
            ));
        }
        let (typed, code): (Vec<_>, Vec<_>) =
            pending.into_iter().partition(|token| token.span.is_typed());
        let start = match (typed.first(), typed.last()) {
            (Some(first), Some(last)) => self.engine.trail.text(first.span.to(last.span)),
            _ => "",
        };

        // An empty environment has had its `\end` lexed.
        if start.trim() == r"\end" && self.engine.input.rest().starts_with(&end[r"\end".len()..]) {
            self.engine.input.push(&[code, typed].concat());
            return Ok("");
        }
        let length = if nests {
            nested_length(self.engine.input.rest(), &begin, &end)
        } else {
            self.engine.input.distance_to(&end)
        };
        let Some(length) = length else {
            self.engine.note_end_of_input();
            self.engine.input.push(&[code, typed].concat());
            return Err(Stop::from(Diagnostic::error(
                Code::Unclosed,
                token.span,
                format!("`{begin}` is never closed"),
            )));
        };

        let text = &self.engine.input.rest()[..length];
        self.engine.input.verbatim(length);
        self.engine.input.push(&code);
        Ok(if start.is_empty() {
            text
        } else {
            self.engine.joined([start, text])
        })
    }

    /// `\mathc@verbatim`, `\mathc@comment` or `\mathc@sourcepicture`.
    pub fn verbatim_environment(&mut self, Use { token, name, .. }: Use<'a>) -> Outcome {
        let text = self.verbatim_body(token, name == r"\mathc@sourcepicture")?;
        match name {
            r"\mathc@comment" => {}
            r"\mathc@sourcepicture" => self.show_picture(token, text),
            _ => self.show_source(token, r"\mathc@code", without_blank_first_line(text)),
        }
        Ok(())
    }

    fn show_picture(&mut self, token: Token<'a>, body: &str) {
        let name = self.current_environment();
        let warning = Diagnostic::warning(
            Code::UnknownEnvironment,
            token.span,
            format!("`{name}` is not drawn"),
        );
        self.report(warning.note(
            r"its source is shown; to show a picture, make it a file for `\includegraphics`",
        ));

        let source = self
            .engine
            .joined([r"\begin{", name, "}", body, r"\end{", name, "}"]);
        self.show_source(token, r"\mathc@picture", source);
    }

    /// Sets `text` as it is, in the block of this `marker`.
    fn show_source(&mut self, maker: Token<'a>, marker: &'static str, text: &'a str) {
        // A formula cannot hold a block.
        let marker = if self.engine.mode.is_math() {
            r"\texttt"
        } else {
            marker
        };
        let kinds = [
            TokenKind::BeginGroup,
            TokenKind::Verbatim(text.trim_end()),
            TokenKind::EndGroup,
        ];
        self.frame.awaited.take_one();
        self.emit(command(maker, marker));
        if marker == r"\mathc@code" {
            // It has no language, and no numbers.
            (0..3).for_each(|_| self.emit_name(maker, ""));
        }
        self.output.extend(kinds.map(|kind| made(maker, kind)));

        self.glyphs += text.len();
        if self.engine.mode == Mode::Horizontal {
            self.engine.mode = self.vertical_mode();
        }
    }

    /// `\mathc@filecontents{overwrites}{name}`, which keeps the body of its environment as a file in memory.
    pub fn file_contents(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let overwrites = sole_name(&self.engine.argument(token)?) == Some(r"\BooleanTrue");
        let name = self.engine.name_argument(token)?;
        let body = self.verbatim_body(token, false)?;

        if overwrites || self.engine.find("", name, &[""]).is_err() {
            let lines = body.split_once('\n').map_or("", |(_, lines)| lines);
            self.engine.write_file(name, lines);
        }
        Ok(())
    }

    /// `\mathc@verbatiminput{name}` sets a file as it is.
    pub fn verbatim_input(&mut self, Use { token, .. }: Use<'a>) -> Outcome {
        let name = self.engine.name_argument(token)?;
        let text = self.file_to_show(token, name)?;
        self.show_source(token, r"\mathc@code", text);
        Ok(())
    }

    fn file_to_show(&mut self, token: Token<'a>, name: &str) -> Outcome<&'a str> {
        match self.engine.find_input(name) {
            Ok(file) => {
                self.engine.charge(file.text.len() / 16)?;
                Ok(file.text)
            }
            Err(refusal) => Err(
                Diagnostic::warning(refusal.code, token.span, refusal.message)
                    .note(refusal.advice)
                    .into(),
            ),
        }
    }
}

/// The body of an environment, without the end of the line that begins it.
fn without_blank_first_line(body: &str) -> &str {
    match body.split_once('\n') {
        Some((first, lines)) if first.trim().is_empty() => lines,
        _ => body,
    }
}

/// How far it is in `text` to the `end` that matches a `begin` before it. Comments are not searched.
fn nested_length(text: &str, begin: &str, end: &str) -> Option<usize> {
    let (mut depth, mut offset) = (0_usize, 0);
    while let Some(found) = text[offset..].find(['\\', '%']) {
        let rest = &text[offset + found..];
        offset += found;
        offset += match rest {
            _ if rest.starts_with('%') => rest.find('\n')?,
            _ if rest.starts_with(end) && depth == 0 => return Some(offset),
            _ => {
                depth = depth + usize::from(rest.starts_with(begin))
                    - usize::from(rest.starts_with(end));
                1 + rest[1..].chars().next()?.len_utf8()
            }
        };
    }
    None
}
