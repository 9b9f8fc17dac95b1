//! The symbols of a tape, in the Flexowriter's spellings and in modern ones.

use std::collections::HashSet;

use mathc_ir::{Code, Diagnostic, Diagnostics, Form, MAX_DEPTH, Operator, Span};

const fn operator(sign: &'static str, level: u8, form: Form) -> Operator {
    Operator {
        sign,
        level,
        may_lead: level <= 2,
        form,
    }
}

/// It may be left out.
pub(super) static TIMES: Operator = operator("×", 3, Form::Adjacent);

/// Each with its spellings. A spelling comes before any that it starts with.
static OPERATORS: [(&[&str], &Operator); 12] = [
    (&[","], &operator(",", 0, Form::Written(","))),
    (
        &["≤", "_<", "<=", "<\u{332}"],
        &operator("≤", 1, Form::Written(r"\leq")),
    ),
    (
        &["≥", "_>", ">=", ">\u{332}"],
        &operator("≥", 1, Form::Written(r"\geq")),
    ),
    (&["≠", "|="], &operator("≠", 1, Form::Written(r"\neq"))),
    (&["="], &operator("=", 1, Form::Written("="))),
    (&["<"], &operator("<", 1, Form::Written("<"))),
    (&[">"], &operator(">", 1, Form::Written(">"))),
    (&["+"], &operator("+", 2, Form::Written("+"))),
    (&["-", "−", "–"], &operator("-", 2, Form::Written("-"))),
    (&["×", "*"], &TIMES),
    (&["/"], &operator("/", 3, Form::Fraction)),
    (&["↑", "|^", "|∧", "^"], &operator("↑", 4, Form::Power)),
];

/// The underlined word, the sign, and the command.
const WORDS: [(&str, &str, &str); 4] = [
    ("int", "∫", r"\int"),
    ("sig", "∑", r"\sum"),
    ("pi", "∏", r"\prod"),
    ("sqrt", "√", r"\sqrt"),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Terminal {
    /// Letters and digits. Blanks within it mean nothing.
    Run,
    Operator(&'static Operator),
    /// An integral, sum or product, as its command.
    Large(&'static str),
    Root,
    Open(Bracket),
    Close(Bracket),
    /// A `;` within brackets.
    Separator,
    /// A `;` outside them.
    End,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Bracket {
    Round,
    Extra,
    Square,
}

impl Bracket {
    pub fn spellings(self) -> [&'static str; 2] {
        [["(", ")"], ["{", "}"], ["[", "]"]][self as usize]
    }
}

static MARKS: [(&[&str], Terminal); 7] = [
    (&["{", "|("], Terminal::Open(Bracket::Extra)),
    (&["}", "|)"], Terminal::Close(Bracket::Extra)),
    (&["("], Terminal::Open(Bracket::Round)),
    (&[")"], Terminal::Close(Bracket::Round)),
    (&["["], Terminal::Open(Bracket::Square)),
    (&["]"], Terminal::Close(Bracket::Square)),
    (&[";"], Terminal::Separator),
];

pub(super) type Spanned = (Span, Terminal, Span);

/// The length of `spelling` at the start of `text`, with any blanks within it.
fn spelled(text: &str, spelling: impl IntoIterator<Item = char>) -> Option<usize> {
    let rest = spelling.into_iter().try_fold(text, |rest, character| {
        rest.trim_start().strip_prefix(character)
    })?;
    Some(text.len() - rest.len())
}

fn word_terminal(command: &'static str) -> Terminal {
    if command == r"\sqrt" {
        Terminal::Root
    } else {
        Terminal::Large(command)
    }
}

/// The symbol that `text` starts with, unless that is a letter or digit, and its length.
fn symbol(text: &str) -> Option<(Terminal, usize)> {
    let first = |spellings: &[&str]| {
        spellings
            .iter()
            .find_map(|spelling| spelled(text, spelling.chars()))
    };
    let word = |(word, sign, command): (&str, &str, &'static str)| {
        let before = || spelled(text, word.chars().flat_map(|letter| ['_', letter]));
        let after = || spelled(text, word.chars().flat_map(|letter| [letter, '\u{332}']));
        Some((
            word_terminal(command),
            first(&[sign]).or_else(before).or_else(after)?,
        ))
    };
    let operator = || {
        OPERATORS.iter().find_map(|&(spellings, operator)| {
            Some((Terminal::Operator(operator), first(spellings)?))
        })
    };
    WORDS
        .into_iter()
        .find_map(word)
        .or_else(operator)
        .or_else(|| {
            MARKS
                .iter()
                .find_map(|&(spellings, mark)| Some((mark, first(spellings)?)))
        })
}

fn symbols(source: &str, diagnostics: &mut Diagnostics) -> Vec<(Terminal, Span)> {
    let (mut found, mut rest) = (Vec::<(Terminal, Span)>::new(), source.trim_start());
    while let Some(first) = rest.chars().next() {
        let start = source.len() - rest.len();
        let is_plain = first.is_ascii_alphanumeric() && !rest[1..].starts_with('\u{332}');
        let in_run = first.is_alphanumeric() || ".∞∂'!".contains(first);
        let (terminal, length) = (!is_plain)
            .then(|| symbol(rest))
            .flatten()
            .unwrap_or((Terminal::Run, first.len_utf8()));
        let span = Span::new(start, start + length);
        match found.last_mut() {
            _ if terminal == Terminal::Run && !in_run => diagnostics.push(stray(first, span)),
            Some((Terminal::Run, run)) if terminal == Terminal::Run => *run = run.to(span),
            _ => found.push((terminal, span)),
        }
        rest = rest[length..].trim_start();
    }
    found
}

fn stray(character: char, span: Span) -> Diagnostic {
    let error = Diagnostic::error(
        Code::Misplaced,
        span,
        format!(
            "`{}` is no symbol of this notation",
            character.escape_debug()
        ),
    );
    match character {
        '_' | '\u{332}' => error
            .note("only `<`, `>`, `int`, `sig`, `pi` and `sqrt` are underlined; an index is written `A[i]`"),
        '|' => error.note("a bar belongs before `(`, `)` or `^`"),
        _ => error,
    }
}

/// The terminals of the tape `source`, with its brackets balanced.
pub(super) fn terminals(source: &str, diagnostics: &mut Diagnostics) -> Vec<Spanned> {
    let symbols = symbols(source, diagnostics);
    let (closed, with_limits) = survey(&symbols);
    let (mut terminals, mut open) = (
        Vec::<Spanned>::with_capacity(symbols.len()),
        Vec::<(Bracket, usize)>::new(),
    );
    let close = |terminals: &mut Vec<Spanned>,
                 (bracket, index): (Bracket, usize),
                 at: Span,
                 diagnostics: &mut Diagnostics| {
        let [opener, closer] = bracket.spellings();
        diagnostics.push(crate::tex::errors::unclosed(
            opener,
            closer,
            symbols[index].1,
            at,
        ));
        terminals.push((at, Terminal::Close(bracket), at));
    };
    for (index, &(mut terminal, span)) in symbols.iter().enumerate() {
        match terminal {
            Terminal::Open(_) if open.len() == MAX_DEPTH / 2 => {
                diagnostics.push(Diagnostic::error(
                    Code::Limit,
                    span,
                    format!("brackets are nested more than {} deep", MAX_DEPTH / 2),
                ));
                return Vec::new();
            }
            Terminal::Open(bracket) => {
                if bracket == Bracket::Round && with_limits.contains(&index) {
                    split_word(source, &mut terminals);
                }
                open.push((bracket, index));
            }
            Terminal::Close(bracket) if !open.iter().any(|&(other, _)| other == bracket) => {
                diagnostics.push(crate::tex::errors::unmatched(
                    bracket.spellings()[1],
                    bracket.spellings()[0],
                    span,
                ));
                continue;
            }
            Terminal::Close(bracket) => {
                while let Some(inner) = open.pop().filter(|&(other, _)| other != bracket) {
                    close(&mut terminals, inner, span, diagnostics);
                }
            }
            Terminal::Separator => {
                while let Some(inner) = open.pop_if(|(_, opener)| !closed.contains(opener)) {
                    close(&mut terminals, inner, span, diagnostics);
                }
                terminal = if open.is_empty() {
                    Terminal::End
                } else {
                    terminal
                };
            }
            _ => {}
        }
        if let (Terminal::End, Some((_, Terminal::End, _))) = (terminal, terminals.last()) {
            let rest = symbols.get(index + 1).map(|&(_, next)| next);
            diagnostics.extend(rest.map(|next| {
                Diagnostic::error(Code::Misplaced, next, "this is after the end of the tape")
                    .related(span, "`;;` ends it")
            }));
            return terminals;
        }
        terminals.push((span, terminal, span));
    }
    let end = symbols
        .last()
        .map_or(Span::default(), |(_, last)| last.after());
    open.into_iter()
        .rev()
        .for_each(|inner| close(&mut terminals, inner, end, diagnostics));
    terminals
}

/// The opening brackets that are ever closed, and those that hold a `;`.
fn survey(symbols: &[(Terminal, Span)]) -> (HashSet<usize>, HashSet<usize>) {
    let (mut closed, mut with_limits, mut open) = (HashSet::new(), HashSet::new(), Vec::new());
    for (index, &(terminal, _)) in symbols.iter().enumerate() {
        match terminal {
            Terminal::Open(bracket) => open.push((bracket, index)),
            Terminal::Close(bracket)
                if let Some(inner) = open
                    .iter()
                    .rev()
                    .take(MAX_DEPTH)
                    .position(|&(other, _)| other == bracket) =>
            {
                closed.extend(
                    open.drain(open.len() - inner - 1..)
                        .next()
                        .map(|(_, opener)| opener),
                );
            }
            Terminal::Separator => with_limits.extend(open.last().map(|&(_, opener)| opener)),
            _ => {}
        }
    }
    with_limits.retain(|opener| closed.contains(opener));
    (closed, with_limits)
}

/// Makes a sign of the plain `int`, `sig` or `pi` that `terminals` may end with.
fn split_word(source: &str, terminals: &mut Vec<Spanned>) {
    let Some(&(run, Terminal::Run, _)) = terminals.last() else {
        return;
    };
    let split = |(word, _, command): &(&str, &str, &'static str)| {
        Some((source[run.range()].strip_suffix(word)?, *command))
    };
    let Some((before, command)) = WORDS[..3].iter().find_map(split) else {
        return;
    };
    let (rest, word) = (
        run.part(0..before.trim_end().len()),
        Span::new(run.start() + before.len(), run.end()),
    );
    terminals.pop();
    terminals.extend((!before.is_empty()).then_some((rest, Terminal::Run, rest)));
    terminals.push((word, Terminal::Large(command), word));
}
