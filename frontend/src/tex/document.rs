//! Finds the formulas and the paragraph breaks of a document, without reading the rest.

use std::ops::Range;

use mathc_ir::command::{Environment, VERBATIM_ENVIRONMENTS};
use mathc_ir::{Diagnostic, Span};

use super::errors;
use super::lexer::control_sequence_length;

/// A formula in a document.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    /// All of it, with its delimiters.
    pub whole: Range<usize>,
    /// What is between its delimiters.
    pub body: Range<usize>,
    /// Its environment, if it is one.
    pub environment: Option<&'static Environment>,
    /// Whether it stands on a line of its own.
    pub is_display: bool,
}

/// What the scanner finds.
pub(crate) enum Event<'a> {
    Formula(Formula),
    /// A formula whose body starts here is still open at the end of its paragraph.
    Unclosed(usize, Diagnostic),
    /// A paragraph starts at this offset.
    Paragraph(usize),
    /// `\documentclass` or `\begin{document}`.
    DocumentMark,
    /// The command or environment of this name is defined.
    Definition(&'a str),
}

const DEFINING_COMMANDS: &[&str] = &[
    r"\def",
    r"\gdef",
    r"\edef",
    r"\xdef",
    r"\let",
    r"\newcommand",
    r"\renewcommand",
    r"\providecommand",
    r"\DeclareRobustCommand",
    r"\NewDocumentCommand",
    r"\DeclareMathOperator",
    r"\DeclarePairedDelimiter",
    r"\newenvironment",
];

/// Whether `source` is a document: it has `\documentclass`, `\begin{document}`, or a formula outside braces.
///
/// A display environment with nothing round it is a formula.
pub fn is_document(source: &str) -> bool {
    let mut scanner = Scanner::new(source);
    while let Some(event) = scanner.next() {
        match event {
            Event::DocumentMark => return true,
            Event::Formula(Formula {
                environment: Some(_),
                ..
            }) if sole_formula(source).is_some() => {
                return false;
            }
            Event::Formula(_) if scanner.depth == 0 => return true,
            Event::Unclosed(body, _) if scanner.depth == 0 && !source[..body].ends_with('}') => {
                return true;
            }
            _ => {}
        }
    }
    false
}

/// The formula that `source` consists of, white space aside.
pub fn sole_formula(source: &str) -> Option<Formula> {
    let start = source.len() - source.trim_start().len();
    if ![r"$", r"\(", r"\[", r"\begin"]
        .iter()
        .any(|opener| source[start..].starts_with(opener))
    {
        return None;
    }
    match (Scanner {
        offset: start,
        ..Scanner::new(source)
    })
    .next()?
    {
        Event::Formula(formula) if formula.whole == (start..source.trim_end().len()) => {
            Some(formula)
        }
        _ => None,
    }
}

/// The part of `source` within one pair of math delimiters round the whole, or else all of it.
pub(crate) fn without_delimiters(source: &str) -> Range<usize> {
    sole_formula(source)
        .filter(|formula| formula.environment.is_none())
        .map_or(0..source.len(), |formula| formula.body)
}

/// Cuts `source` into stretches that can be read independently of each other.
pub fn blocks(source: &str) -> Vec<Range<usize>> {
    let breaks = Scanner::new(source).filter_map(|event| match event {
        Event::Paragraph(offset) => Some(offset),
        _ => None,
    });
    let mut start = 0;
    breaks
        .chain([source.len()])
        .map(|end| std::mem::replace(&mut start, end)..end)
        .collect()
}

/// The commands (with their backslash) and environments that `source` defines.
pub fn defined_names(source: &str) -> impl Iterator<Item = &str> {
    Scanner::new(source).filter_map(|event| {
        if let Event::Definition(name) = event {
            Some(name)
        } else {
            None
        }
    })
}

pub(crate) struct Scanner<'a> {
    source: &'a str,
    offset: usize,
    /// How many braces are open.
    depth: usize,
}

impl<'a> Iterator for Scanner<'a> {
    type Item = Event<'a>;

    fn next(&mut self) -> Option<Event<'a>> {
        loop {
            let (start, mark) = self.next_mark()?;
            let event = match mark {
                "{" => {
                    self.depth += 1;
                    None
                }
                "}" => {
                    self.depth = self.depth.saturating_sub(1);
                    None
                }
                "\n" => self.at_blank_line().then(|| {
                    self.offset = self.source.len() - self.rest().trim_start().len();
                    Event::Paragraph(self.offset)
                }),
                "$" if self.eat("$") => self.formula(start, "$$", None),
                "$" => self.formula(start, "$", None),
                r"\(" => self.formula(start, r"\)", None),
                r"\[" => self.formula(start, r"\]", None),
                r"\begin" => self.environment(start),
                r"\documentclass" => Some(Event::DocumentMark),
                _ if let Some((_, length)) =
                    mathc_ir::verbatim::argument_after(mark, self.rest()) =>
                {
                    self.offset += length;
                    None
                }
                _ if DEFINING_COMMANDS.contains(&mark) => self.definition(),
                _ => None,
            };
            if event.is_some() {
                return event;
            }
        }
    }
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a str) -> Self {
        Self {
            source,
            offset: 0,
            depth: 0,
        }
    }

    fn rest(&self) -> &'a str {
        &self.source[self.offset..]
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.offset += if found { text.len() } else { 0 };
        found
    }

    /// Moves past the next brace, `$`, line end or command outside comments.
    fn next_mark(&mut self) -> Option<(usize, &'a str)> {
        loop {
            let found = self.rest().find(['\\', '{', '}', '$', '%', '\n']);
            self.offset += found.unwrap_or(self.rest().len());
            let (start, rest) = (self.offset, self.rest());
            if rest.starts_with('%') {
                self.offset += rest.find(['\n', '\r']).unwrap_or(rest.len());
                continue;
            }
            found?;
            self.offset += if rest.starts_with('\\') {
                control_sequence_length(rest)
            } else {
                1
            };
            return Some((start, &self.source[start..self.offset]));
        }
    }

    fn at_blank_line(&self) -> bool {
        self.rest()
            .trim_start_matches([' ', '\t', '\r'])
            .starts_with('\n')
    }

    /// Reads `{name}`.
    fn braced_name(&mut self) -> Option<&'a str> {
        let inside = self.rest().trim_start_matches(' ').strip_prefix('{')?;
        let (name, rest) =
            inside.split_at(inside.find(|c: char| !c.is_ascii_alphanumeric() && c != '*')?);
        self.offset = self.source.len() - rest.strip_prefix('}')?.len();
        Some(name)
    }

    fn environment(&mut self, start: usize) -> Option<Event<'a>> {
        let name = self.braced_name()?;
        let end = format!(r"\end{{{name}}}");
        if VERBATIM_ENVIRONMENTS.contains(&name) {
            self.offset += self.rest().find(&end).unwrap_or(self.rest().len());
        }
        let Some(environment) =
            Environment::named(name).filter(|environment| environment.is_display)
        else {
            return (name == "document").then_some(Event::DocumentMark);
        };
        for _ in environment.slots {
            self.braced_name();
        }
        self.formula(start, &end, Some(environment))
    }

    /// Reads to `closer`. A formula that a `}` cuts short is half of a macro's body, and is passed over.
    fn formula(
        &mut self,
        start: usize,
        closer: &str,
        environment: Option<&'static Environment>,
    ) -> Option<Event<'a>> {
        let body = self.offset;
        let mut depth = 0_usize;
        let mut end = self.source.len();
        // Braces that never close must not hide the closer: the formula's parser reports them better.
        let mut first_closer = None;
        while let Some((at, mark)) = self.next_mark() {
            let is_closer = self.source[at..].starts_with(closer);
            match mark {
                _ if is_closer && depth == 0 => {
                    first_closer = Some(at);
                    break;
                }
                _ if is_closer => first_closer = first_closer.or(Some(at)),
                "{" => depth += 1,
                "}" if depth == 0 && self.depth > 0 => {
                    self.offset = at;
                    return None;
                }
                "}" => depth = depth.saturating_sub(1),
                "\n" if self.at_blank_line() => {
                    (self.offset, end) = (at, at);
                    break;
                }
                _ => {}
            }
        }
        let Some(at) = first_closer else {
            let opener = &self.source[start..body];
            let end = body + self.source[body..end].trim_end().len();
            return Some(Event::Unclosed(
                body,
                errors::unclosed(opener, closer, Span::new(start, body), Span::new(end, end)),
            ));
        };
        self.offset = self.offset.max(at + closer.len());
        let is_display = !matches!(closer, "$" | r"\)" | r"\end{math}");
        Some(Event::Formula(Formula {
            whole: start..at + closer.len(),
            body: body..at,
            environment,
            is_display,
        }))
    }

    fn definition(&mut self) -> Option<Event<'a>> {
        let name = self.rest().trim_start_matches([' ', '*', '{']);
        if name.starts_with('\\') {
            return Some(Event::Definition(&name[..control_sequence_length(name)]));
        }
        self.braced_name().map(Event::Definition)
    }
}
