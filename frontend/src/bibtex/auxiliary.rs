//! The lines of an `.aux` file that are meant for BibTeX.

use mathc_ir::{Code, Diagnostic, Span};

/// What such a line asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// `\citation{keys}`
    Citation,
    /// `\bibdata{databases}`
    Databases,
    /// `\bibstyle{style}`
    Style,
    /// `\@input{file.aux}`
    Input,
}

/// One such line.
#[derive(Debug)]
pub struct Line<'a> {
    /// Its command.
    pub command: Command,
    /// Where that is.
    pub span: Span,
    /// Its keys or names, up to any fault.
    pub arguments: Vec<(&'a str, Span)>,
    /// What is wrong with the rest.
    pub fault: Option<Diagnostic>,
}

/// The lines of `source` that BibTeX reads.
pub fn lines(source: &str) -> impl Iterator<Item = Line<'_>> {
    let mut next = 0;
    source
        .split_inclusive(['\n', '\r'])
        .filter_map(move |text| {
            next += text.len();
            line(text.trim_ascii_end(), next - text.len())
        })
}

/// The error that the line of an `.aux` file has a fault at `span`.
pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::InvalidStatement, span, message)
        .note(r"check the document's `\cite`, `\bibliography` and `\bibliographystyle`, and run LaTeX again")
}

fn line(text: &str, start: usize) -> Option<Line<'_>> {
    let (name, mut rest) = text.split_once('{')?;
    let command = match name {
        r"\citation" => Command::Citation,
        r"\bibdata" => Command::Databases,
        r"\bibstyle" => Command::Style,
        r"\@input" => Command::Input,
        _ => return None,
    };
    let takes_list = matches!(command, Command::Citation | Command::Databases);
    let ends_argument =
        |next: char| next == '}' || next.is_ascii_whitespace() || (next == ',' && takes_list);

    let mut arguments = Vec::new();
    let fault = loop {
        let offset = start + text.len() - rest.len();
        let (argument, after) = rest.split_at(rest.find(ends_argument).unwrap_or(rest.len()));
        let span = Span::new(offset, offset + argument.len());

        let message = match after.as_bytes() {
            [b',', ..] => {
                arguments.push((argument, span));
                rest = &after[1..];
                continue;
            }
            [b'}'] => {
                arguments.push((argument, span));
                break None;
            }
            [] => "this argument has no `}`",
            [b'}', ..] => "nothing may follow this argument on its line",
            _ => "a key or a name cannot have white space",
        };
        break Some(error(span, message));
    };

    Some(Line {
        command,
        span: Span::new(start, start + name.len()),
        arguments,
        fault,
    })
}
