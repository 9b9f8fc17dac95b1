//! Cuts a script into statements, and those into terminals. A word is a keyword only where one can stand.

use mathc_ir::script::{Name, ends_word};
use mathc_ir::{Code, Diagnostic, Diagnostics, Form, MAX_DEPTH, Operator, Span};

static PLUS: Operator = Operator {
    sign: "+",
    level: 0,
    may_lead: true,
    form: Form::Sum,
};
static MINUS: Operator = Operator {
    sign: "-",
    level: 0,
    may_lead: true,
    form: Form::Difference,
};
static TIMES: Operator = Operator {
    sign: "*",
    level: 1,
    may_lead: false,
    form: Form::Product,
};

/// Each command, and the keywords within it.
pub(super) const COMMANDS: [(&str, &[&str]); 10] = [
    ("apply", &["to"]),
    ("assert", &[]),
    ("define", &["end"]),
    ("eval", &["with", "other", "end", "assert"]),
    ("group", &["by", "other", "end"]),
    ("include", &[]),
    ("print", &[]),
    ("printf", &[]),
    ("printn", &[]),
    ("replace", &["in"]),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Terminal<'a> {
    /// A keyword or a mark.
    Key(&'a str),
    Label(Name<'a>),
    Word(Name<'a>),
    Quoted(Name<'a>),
    /// In `print`, what is shown as it is.
    Text(Name<'a>),
    Operator(&'static Operator),
}

pub(super) type Spanned<'a> = (Span, Terminal<'a>, Span);

pub(super) struct Lexer<'a, 'd> {
    pub source: &'a str,
    pub offset: usize,
    pub diagnostics: &'d mut Diagnostics,
}

impl<'a> Lexer<'a, '_> {
    fn rest(&self) -> &'a str {
        &self.source[self.offset..]
    }

    fn take(&mut self, length: usize) -> Name<'a> {
        let name = Name {
            text: &self.rest()[..length],
            span: Span::new(self.offset, self.offset + length),
        };
        self.offset += length;
        name
    }

    /// Reads from `opener` to `closer`, which must come within `reach` bytes.
    fn enclosed(&mut self, [opener, closer]: [&str; 2], reach: usize) -> Option<Name<'a>> {
        let Some(length) = self.rest()[opener.len()..reach].find(closer) else {
            let span = self.take(reach).span.part(0..opener.len());
            self.diagnostics.push(
                Diagnostic::error(Code::Unclosed, span, format!("`{opener}` is never closed"))
                    .note(format!("add `{closer}`")),
            );
            return None;
        };
        let whole = self.take(opener.len() + length + closer.len());
        Some(Name {
            text: &whole.text[opener.len()..][..length],
            ..whole
        })
    }

    /// The length of the rest of the line, or of that through `closer` if it comes first.
    fn reach(&self, closer: char) -> usize {
        let inside = &self.rest()[1..];
        inside
            .find(['\n', '\r', closer])
            .map_or(self.rest().len(), |end| {
                1 + end + usize::from(inside[end..].starts_with(closer))
            })
    }

    /// Tells whether all comments on the way were closed.
    fn skip_blanks(&mut self) -> bool {
        loop {
            self.offset = self.source.len() - self.rest().trim_start().len();
            match self.rest().as_bytes() {
                [b'#', ..] => self.offset += self.reach('\n'),
                [b'/', b'*', ..] if self.enclosed(["/*", "*/"], self.rest().len()).is_none() => {
                    return false;
                }
                [b'/', b'*', ..] => {}
                _ => return true,
            }
        }
    }

    fn word(&mut self, is_value: bool) -> Name<'a> {
        let rest = self.rest();
        let is_number = is_value
            && rest
                .trim_start_matches(['-', '+', '−'])
                .starts_with(|first: char| first.is_ascii_digit() || first == '.');
        let is_end = |&(at, character): &(usize, char)| {
            let is_sign = "+-−".contains(character)
                && is_value
                && (at == 0 || (is_number && rest[..at].ends_with(['e', 'E'])));
            (ends_word(character) && !is_sign) || rest[at..].starts_with("/*")
        };
        self.take(
            rest.char_indices()
                .find(is_end)
                .map_or(rest.len(), |(at, _)| at),
        )
    }

    /// The next terminal of a `command`, after `previous`. It is `None` if it is faulty.
    fn terminal(
        &mut self,
        first: char,
        command: Option<&str>,
        previous: Option<Terminal<'a>>,
    ) -> Option<Terminal<'a>> {
        let may_be_label = previous.is_none()
            || (command == Some("group") && matches!(previous, Some(Terminal::Key("by" | ";"))));
        let is_value =
            command == Some("eval") && matches!(previous, Some(Terminal::Key("=" | "assert")));
        let operator = match first {
            '[' if may_be_label => {
                return self.enclosed(["[", "]"], self.reach(']')).map(|name| {
                    Terminal::Label(Name {
                        text: name.text.trim(),
                        ..name
                    })
                });
            }
            '"' => {
                return self
                    .enclosed(["\"", "\""], self.reach('"'))
                    .map(Terminal::Quoted);
            }
            '-' if self.rest().starts_with("->") => return Some(Terminal::Key(self.take(2).text)),
            '=' | '(' | ')' | ':' | ';' => return Some(Terminal::Key(self.take(1).text)),
            '+' if !is_value => &PLUS,
            '-' | '−' if !is_value => &MINUS,
            '*' | '×' => &TIMES,
            _ => {
                let word = self.word(is_value);
                let is_keyword = COMMANDS.iter().any(|&(name, inner)| {
                    command.map_or(name == word.text, |command| {
                        name == command && inner.contains(&word.text)
                    })
                });
                return Some(if is_keyword {
                    Terminal::Key(word.text)
                } else {
                    Terminal::Word(word)
                });
            }
        };
        self.take(first.len_utf8());
        Some(Terminal::Operator(operator))
    }

    /// The terminals of the next statement, and whether they are sound. At the end, there are none.
    pub fn statement(&mut self) -> (Vec<Spanned<'a>>, bool) {
        let (mut terminals, mut command, mut is_sound) = (Vec::<Spanned<'a>>::new(), None, true);
        let (mut depth, mut is_block) = (0_usize, false);
        loop {
            is_sound &= self.skip_blanks();
            let (start, Some(first)) = (self.offset, self.rest().chars().next()) else {
                break;
            };
            let Some(terminal) = self.terminal(first, command, terminals.last().map(|last| last.1))
            else {
                return (terminals, false);
            };
            let span = Span::new(start, self.offset);
            match (terminal, command) {
                (Terminal::Key(";"), _) if terminals.is_empty() => continue,
                (Terminal::Label(_), None) => {}
                (Terminal::Key(key), None) => {
                    (command, is_block) = (Some(key), matches!(key, "define" | "group" | "eval"))
                }
                (_, None) => command = Some(""),
                (Terminal::Key("assert"), _) => is_block = false,
                _ => {}
            }
            depth = (depth + usize::from(terminal == Terminal::Key("(")))
                .saturating_sub(usize::from(terminal == Terminal::Key(")")));
            if depth > MAX_DEPTH && std::mem::take(&mut is_sound) {
                self.diagnostics.push(crate::tex::errors::too_deep(span));
            }
            terminals.push((span, terminal, span));
            match terminal {
                Terminal::Key("end") => break,
                Terminal::Key(";") if !is_block => break,
                Terminal::Word(_) | Terminal::Quoted(_) if command == Some("include") => break,
                _ => {}
            }
        }
        if matches!(command, Some("print" | "printf")) {
            mark_texts(&mut terminals);
        }
        (terminals, is_sound)
    }
}

/// In `print`, a mark is text, and so is a word that no arithmetic touches.
fn mark_texts(terminals: &mut [Spanned<'_>]) {
    for index in 1..terminals.len() {
        let (span, terminal, _) = terminals[index];
        let follows_operator = matches!(
            terminals[index - 1].1,
            Terminal::Operator(_) | Terminal::Key("(")
        );
        let next = terminals.get(index + 1).map(|next| next.1);
        terminals[index].1 = match (terminal, next) {
            (Terminal::Key(text @ ("=" | ":" | "->")), _) => Terminal::Text(Name { text, span }),
            _ if follows_operator => terminal,
            // A minus after a caption belongs to what follows.
            (Terminal::Quoted(name), Some(Terminal::Operator(operator))) if *operator == MINUS => {
                Terminal::Text(name)
            }
            (_, Some(Terminal::Operator(_))) => terminal,
            (Terminal::Quoted(name), _) => Terminal::Text(name),
            _ => terminal,
        };
    }
}
