//! `\write` and `\read`. What a document writes goes to files in memory, which it can read again, and never to disk.

use mathc_ir::{Code, Diagnostic, Token, TokenKind};

use super::tokens::{made, nesting, others};
use super::{Assignments, Engine, Meaning, Outcome, Prefixes, Stop, Tokens, Traits, Value};
use crate::expand::File;

/// The name of the variable that holds the file `name`.
pub(super) fn file_variable(name: &str) -> String {
    format!("file {}", name.trim_start_matches("./"))
}

/// Those that hold the name and the text of the file that answers `request`.
pub(super) fn supplied_variables(request: &str) -> [String; 2] {
    ["name", "text"].map(|part| format!("supplied {part} {request}"))
}

impl<'a> Engine<'a> {
    /// Reads the number of a stream, and gives the name of its variable.
    fn stream(&mut self, token: Token<'a>, direction: &str) -> Outcome<&'a str> {
        let number = self.integer(token)?;
        Ok(self.indexed(direction, number))
    }

    /// There are no pages to wait for, so everything is immediate.
    pub(super) fn immediate(&mut self, _: Token<'a>) -> Outcome {
        Ok(())
    }

    pub(super) fn open_out(&mut self, token: Token<'a>) -> Outcome {
        let stream = self.stream(token, "write")?;
        self.optional_equals(token)?;
        let name = self.file_name(token)?;

        let name = if name.contains('.') {
            name
        } else {
            self.joined([name, ".tex"])
        };
        self.scope.assign(stream, Value::Text(name), true);
        self.write_file(name, "");
        Ok(())
    }

    pub(super) fn close_stream(&mut self, token: Token<'a>, direction: &str) -> Outcome {
        let stream = self.stream(token, direction)?;
        self.scope.assign(stream, Value::Unset, true);
        Ok(())
    }

    /// Makes `text` the content of the file `name`, for this document.
    pub fn write_file(&mut self, name: &str, text: &'a str) {
        let variable = self.arena.alloc_str(&file_variable(name));
        self.scope.assign(variable, Value::Text(text), true);
    }

    /// What this document has written to the file `name`, if anything.
    pub(super) fn written_file(&mut self, name: &str) -> Option<&'a str> {
        self.text_of(&file_variable(name))
    }

    /// The file with which `request` has been answered, if it has.
    pub fn supplied_file(&mut self, request: &str) -> Option<File<'a>> {
        let [name, text] = supplied_variables(request).map(|variable| self.text_of(&variable));
        Some(File::new(name?, text?))
    }

    fn text_of(&mut self, variable: &str) -> Option<&'a str> {
        match self.scope.get(self.arena.alloc_str(variable)) {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// `\write`. What would go to the terminal, the log or a shell is dropped, unexpanded.
    pub(super) fn write(&mut self, token: Token<'a>) -> Outcome {
        let stream = self.stream(token, "write")?;
        let tokens = self.general_text(token)?;
        let Value::Text(name) = self.scope.get(stream) else {
            return Ok(());
        };

        let expanded = self.expand_fully(&tokens)?;
        let line = self.as_lines(&expanded)?;
        let before = self.written_file(name).unwrap_or("");
        // Copying is much faster than expanding.
        self.charge(before.len() / 16)?;
        self.write_file(name, self.joined([before, &line, "\n"]));
        Ok(())
    }

    /// `\openin`. A stream's variable holds the text that is still to be read.
    pub(super) fn open_in(&mut self, token: Token<'a>) -> Outcome {
        let stream = self.stream(token, "read")?;
        self.optional_equals(token)?;
        let name = self.file_name(token)?;

        let rest = self
            .find_input(name)
            .map_or(Value::Unset, |file| Value::Text(file.text));
        self.scope.assign(stream, rest, true);
        Ok(())
    }

    pub(super) fn is_at_end_of_stream(&mut self, token: Token<'a>) -> Outcome<bool> {
        let stream = self.stream(token, "read")?;
        match self.scope.get(stream) {
            Value::Unknown => Err(Stop::Unknowable),
            rest => Ok(!matches!(rest, Value::Text(_))),
        }
    }

    /// The next line of `stream`. After the last there is an empty one, which closes the stream.
    fn next_line(&mut self, stream: &'a str) -> Option<&'a str> {
        let Value::Text(text) = self.scope.get(stream) else {
            return None;
        };
        let (line, rest) = text.split_once('\n').unwrap_or((text, ""));
        self.scope.assign(
            stream,
            if text.is_empty() {
                Value::Unset
            } else {
                Value::Text(rest)
            },
            true,
        );
        Some(line)
    }

    /// Reads `stream to \name`.
    fn stream_and_name(&mut self, token: Token<'a>) -> Outcome<(&'a str, &'a str)> {
        let stream = self.stream(token, "read")?;
        self.keyword("to")?;
        Ok((stream, self.defined_name(token)?))
    }

    fn macro_of_line(
        &mut self,
        token: Token<'a>,
        name: &'a str,
        line: &[Token<'a>],
        prefixes: Prefixes,
    ) -> Outcome<Assignments<'a>> {
        let meaning: Meaning<'a> = self.new_macro(token, &[], line, Traits::PLAIN)?;
        Ok(Assignments::new(name, meaning, prefixes))
    }

    /// `\read`, which takes as many lines as balance their braces.
    pub(super) fn read(
        &mut self,
        token: Token<'a>,
        prefixes: Prefixes,
    ) -> Outcome<Assignments<'a>> {
        let (stream, name) = self.stream_and_name(token)?;
        let (mut tokens, mut depth): (Tokens<'a>, _) = (Vec::new(), 0);
        while let Some(line) = self.next_line(stream) {
            self.charge(line.len())?;
            let mut lexer = self.host.lexer(self.joined([line, "\n"]), 0, self.arena);
            while let Some(read) = lexer.token(&self.scope.categories) {
                depth += nesting(read.kind);
                if depth < 0 {
                    break;
                }
                tokens.push(made(token, read.kind));
            }
            if depth <= 0 {
                break;
            }
        }
        self.macro_of_line(token, name, &tokens, prefixes)
    }

    /// `\readline`, to which no character is special.
    pub(super) fn read_line(
        &mut self,
        token: Token<'a>,
        prefixes: Prefixes,
    ) -> Outcome<Assignments<'a>> {
        let (stream, name) = self.stream_and_name(token)?;
        let mut line = self
            .next_line(stream)
            .unwrap_or("")
            .trim_end_matches(' ')
            .to_owned();
        line.extend(self.scope.categories.line_end);
        self.macro_of_line(token, name, &others(token, &line), prefixes)
    }

    /// `\message{text}`, which has no terminal to go to. As in KaTeX, one character needs no braces.
    pub(super) fn message(&mut self, token: Token<'a>) -> Outcome {
        match self.peek().map(|next| next.kind) {
            Some(TokenKind::Character(_)) => self.needed(token).map(drop),
            _ => self.general_text(token).map(drop),
        }
    }

    /// `\show\name`, which has no terminal to go to. As in KaTeX, the name may be in braces.
    pub(super) fn show(&mut self, token: Token<'a>) -> Outcome {
        match self.peek().map(|next| next.kind) {
            Some(TokenKind::BeginGroup) => self.general_text(token).map(drop),
            _ => self.needed(token).map(drop),
        }
    }

    pub(super) fn error_message(&mut self, token: Token<'a>) -> Outcome {
        let text = self.expanded_text(token)?;
        let message = mathc_ir::spell(&text, self.arena).replace(r"\protect", "");
        Err(Diagnostic::error(Code::UserError, token.span, message.trim()).into())
    }
}
