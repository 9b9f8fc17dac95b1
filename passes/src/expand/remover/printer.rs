//! Writes tokens as text that TeX reads back as the same tokens.
//!
//! It follows the state that TeX's lexer will be in, so that what was typed comes out byte for byte,
//! and where something was taken away or put in, no name fuses and no space or paragraph comes or goes.

use mathc_ir::{Categories, Category, TokenKind};

#[derive(Clone, Copy, PartialEq)]
enum Lexing {
    LineStart,
    Middle,
    /// After a space, which makes TeX pass over further blanks.
    AfterSpace,
    /// After a control word, which does too.
    AfterWord,
}

#[derive(Clone, Copy)]
pub(super) struct State {
    lexing: Lexing,
    /// Whether anything stands in this paragraph, and whether it ended with what is surely text.
    has_content: bool,
    is_in_line: bool,
    /// Whether a statement has been taken away since the last token.
    pub after_statement: bool,
}

/// What surrounds the position where a token goes.
#[derive(Clone, Copy)]
pub(super) struct Position<'c> {
    pub categories: &'c Categories,
    /// Whether spaces mean nothing here, as in a formula.
    pub ignores_spaces: bool,
    /// Whether blank lines mean nothing either, as in a preamble.
    pub ignores_paragraphs: bool,
}

pub(super) struct Printer {
    pub text: String,
    pub state: State,
    strips_comments: bool,
    /// Where the last control word ended.
    word_end: Option<usize>,
}

fn is_line_end(text: &str) -> bool {
    text.ends_with(['\n', '\r'])
}

impl Printer {
    pub fn new(strips_comments: bool) -> Self {
        let state = State {
            lexing: Lexing::LineStart,
            has_content: false,
            is_in_line: false,
            after_statement: false,
        };
        Self {
            text: String::new(),
            state,
            strips_comments,
            word_end: None,
        }
    }

    /// Goes back to when the text was this long.
    pub fn rewind(&mut self, length: usize, state: State) {
        self.text.truncate(length);
        self.state = state;
        self.word_end = (state.lexing == Lexing::AfterWord).then_some(length);
    }

    /// Writes comments and blanks, so that TeX passes over them here too.
    pub fn gap(&mut self, mut gap: &str, position: Position<'_>) {
        while let Some(first) = gap.chars().next() {
            let is_comment = position.categories.of(first) == Category::Comment || first == '%';
            let line = gap.find(['\n', '\r']).map_or(gap.len(), |end| {
                end + 1 + usize::from(gap[end..].starts_with("\r\n"))
            });
            let (piece, rest) = gap.split_at(if is_comment || matches!(first, '\n' | '\r') {
                line
            } else {
                first.len_utf8()
            });
            gap = rest;
            match self.state.lexing {
                _ if is_comment => self.comment(piece),
                Lexing::LineStart if is_line_end(piece) => self.empty_line(piece, position),
                Lexing::Middle if !position.ignores_spaces && is_line_end(piece) => {
                    self.comment(&format!("%{piece}"))
                }
                Lexing::Middle if !position.ignores_spaces => {}
                _ => self.blank(piece),
            }
        }
    }

    fn comment(&mut self, comment: &str) {
        if !self.strips_comments {
            self.text += comment;
        } else if self.state.lexing == Lexing::LineStart {
            self.drop_indent();
        } else {
            // The sign stays, since it keeps the line end from being a space.
            self.text += "%";
            self.text += &comment[comment.trim_end_matches(['\n', '\r']).len()..];
        }
        self.state.lexing = Lexing::LineStart;
    }

    fn drop_indent(&mut self) {
        self.text
            .truncate(self.text.trim_end_matches([' ', '\t']).len());
    }

    /// Ends a line whose content is gone. It stays as a blank line only where that ends no paragraph.
    fn empty_line(&mut self, end: &str, position: Position<'_>) {
        if position.ignores_paragraphs || !self.state.has_content {
            self.text += end
        } else {
            self.drop_indent()
        }
    }

    fn blank(&mut self, blank: &str) {
        self.text += blank;
        self.state.lexing = match self.state.lexing {
            _ if is_line_end(blank) => Lexing::LineStart,
            Lexing::Middle => Lexing::AfterSpace,
            lexing => lexing,
        };
    }

    pub fn space(&mut self, blank: &str, position: Position<'_>) {
        let State {
            lexing,
            is_in_line,
            after_statement,
            ..
        } = self.state;
        let would_be_lost = match lexing {
            Lexing::Middle => false,
            _ if self.word_end.is_some() && self.state.has_content && !after_statement => true,
            Lexing::AfterWord => true,
            Lexing::AfterSpace | Lexing::LineStart => is_in_line && !after_statement,
        };
        if would_be_lost && !position.ignores_spaces {
            self.token(TokenKind::Command(r"\space"), r"\space", position);
        }
        if self.state.lexing == Lexing::LineStart && is_line_end(blank) {
            self.empty_line(blank, position)
        } else {
            self.blank(blank)
        }
        self.word_end = None;
        self.state.is_in_line = is_in_line;
    }

    pub fn blank_line(&mut self, end: &str) {
        if self.state.lexing != Lexing::LineStart {
            self.text += end;
        }
        self.text += end;
        self.word_end = None;
        self.state = State {
            lexing: Lexing::LineStart,
            has_content: false,
            is_in_line: false,
            after_statement: false,
        };
    }

    /// Writes `text`, which is the token `kind`.
    pub fn token(&mut self, kind: TokenKind<'_>, text: &str, position: Position<'_>) {
        let is_letter = |character: char| position.categories.of(character) == Category::Letter;
        // To LuaTeX and XeTeX, any letter lengthens a name.
        let lengthens = text.starts_with(|first: char| {
            is_letter(first) || (first.is_alphabetic() && !matches!(kind, TokenKind::Verbatim(_)))
        });
        if self.word_end == Some(self.text.len()) && lengthens {
            self.text.push(' ');
        }
        self.text += text;
        let is_command = matches!(kind, TokenKind::Command(_)) && text.starts_with('\\');
        let is_word = is_command && text.ends_with(is_letter);
        self.word_end = is_word.then_some(self.text.len());
        self.state = State {
            lexing: match kind {
                _ if is_word => Lexing::AfterWord,
                TokenKind::Command(_) if is_line_end(text) => Lexing::LineStart,
                TokenKind::Command(r"\ ") => Lexing::AfterWord,
                _ => Lexing::Middle,
            },
            has_content: kind != TokenKind::PAR,
            is_in_line: matches!(
                kind,
                TokenKind::Character(_) | TokenKind::MathShift | TokenKind::EndGroup
            ),
            after_statement: false,
        };
    }

    /// Ends the line, with no space.
    pub fn new_line(&mut self, position: Position<'_>) {
        if self.state.lexing != Lexing::LineStart {
            self.gap("\n", position);
        }
    }
}
