//! Gives each token the grammar's terminal for its shape.

mod block;
mod cells;
mod characters;
mod commands;
mod everyday;
mod groups;

use mathc_ir::command::Mode;
use mathc_ir::{Diagnostic, Kind, MAX_DEPTH, Node, Span, Token, TokenKind, Word, spell};

use super::cursor::Cursor;
use super::errors;
use super::nesting::{Group, Nesting, Opener};
use super::reader::{Reader, Root};
use super::terminal::Terminal;

pub(super) struct Adapter<'r, 't, 'a> {
    reader: &'r Reader<'a>,
    in_document: bool,
    /// Whether this is a document's own text, which may hold displays and environments.
    is_block: bool,
    cursor: Cursor<'t, 'a>,
    /// The cursor before the token at hand.
    start: Cursor<'t, 'a>,
    /// The span of the token at hand, with its values.
    span: Span,
    nesting: Nesting<'a>,
    previous: Option<Terminal<'a>>,
    /// The second of two terminals that one token stands for.
    queued: Option<Terminal<'a>>,
    /// A terminal that waits until the arguments that it shows to be missing are marked.
    held: Option<Terminal<'a>>,
    /// Whether the last terminal closed an argument of something unknown.
    follows_foreign: bool,
    /// How many tokens are left after all that may be arguments of the last unknown command.
    after_foreign: usize,
    /// How many groups were open around that command.
    foreign_depth: usize,
    overflow: Option<Span>,
}

impl<'a> Iterator for Adapter<'_, '_, 'a> {
    type Item = (Span, Terminal<'a>, Span);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let terminal = self.everyday().or_else(|| self.any())?;
        Some((self.span, terminal, self.span))
    }
}

impl<'r, 't, 'a> Adapter<'r, 't, 'a> {
    pub fn new(reader: &'r Reader<'a>, tokens: &'t [Token<'a>], root: Root) -> Self {
        let (cursor, span) = (Cursor(tokens), Span::default());
        let nesting = Nesting::new(Group::new(None, span, root.mode, &[]), reader.arena);
        let in_document = root.in_document;
        Self {
            reader,
            in_document,
            is_block: root.mode == Mode::Text,
            cursor,
            start: cursor,
            span,
            nesting,
            previous: None,
            queued: None,
            held: None,
            follows_foreign: false,
            after_foreign: usize::MAX,
            foreign_depth: 0,
            overflow: None,
        }
    }

    /// Where reading stopped because groups were nested too deep.
    pub fn overflow(&self) -> Option<Span> {
        self.overflow
    }

    #[inline(never)]
    fn any(&mut self) -> Option<Terminal<'a>> {
        if self.nesting.depth() > MAX_DEPTH {
            self.overflow = Some(self.span);
            return None;
        }
        let was_foreign = self.nesting.group.is_foreign;
        let terminal = self
            .held
            .take()
            .or_else(|| self.queued.take())
            .or_else(|| self.terminal());
        if self.nesting.missing > 0 {
            (self.nesting.missing, self.held) = (self.nesting.missing - 1, terminal);
            return Some(Terminal::Missing);
        }
        self.follows_foreign = was_foreign && matches!(terminal, Some(Terminal::CloseBrace));
        self.previous = terminal;
        terminal
    }

    fn terminal(&mut self) -> Option<Terminal<'a>> {
        let mode = self.nesting.mode();
        let in_table = matches!(self.nesting.group.mode, Mode::Rows(_));
        let at_cell_start =
            in_table && (matches!(self.previous, Some(Terminal::Tab)) || self.is_at_row_start());
        while at_cell_start
            && self
                .cursor
                .0
                .first()
                .is_some_and(|next| matches!(next.kind, TokenKind::Space | TokenKind::PAR))
        {
            self.cursor.advance();
        }
        if (mode != Mode::Text || self.nesting.awaited().is_some())
            && let Some(space) = self.cursor.eat(TokenKind::Space)
        {
            self.cursor.skip_spaces();
            if mode == Mode::Name && self.is_between_letters() {
                self.span = space.span;
                return Some(self.node(Kind::Blank));
            }
        }
        self.start = self.cursor;
        let Some(token) = self.cursor.advance() else {
            self.span = self.span.after();
            self.nesting.stop_awaiting();
            return self.supply_closer();
        };
        self.span = token.span;
        Some(match token.kind {
            TokenKind::Command(name) => self.command(name, mode),
            TokenKind::BeginGroup => self.open_brace(mode),
            TokenKind::EndGroup => self.close(Opener::Brace, Terminal::CloseBrace),
            TokenKind::Character('[') if self.may_open_optional() => {
                self.nesting.open(Group::new(
                    Some(Opener::Bracket),
                    self.span,
                    Mode::Math,
                    &[],
                ));
                Terminal::OpenBracket
            }
            TokenKind::Character(']') if self.nesting.group.opener == Some(Opener::Bracket) => {
                self.close(Opener::Bracket, Terminal::CloseBracket)
            }
            TokenKind::Character(character) if character.is_control() => {
                let name = format!("U+{:04X}", u32::from(character));
                self.error(errors::misplaced(
                    &name,
                    self.span,
                    "it is a control character; remove it",
                ))
            }
            TokenKind::Character(_)
            | TokenKind::Space
            | TokenKind::Word(_)
            | TokenKind::Verbatim(_)
                if mode == Mode::Text =>
            {
                self.text()
            }
            TokenKind::Character(character) => self.character(character, mode),
            TokenKind::Verbatim(text) => self.leaf(Kind::Text(text)),
            // Expansion gives each character its usual category before it gets here.
            TokenKind::Recategorized(..) => self.leaf(Kind::Text(self.source())),
            TokenKind::Space => self.leaf(Kind::Blank),
            TokenKind::Word(text) => self.leaf(Kind::Word(self.reader.arena.alloc(Word {
                text,
                is_bare_argument: false,
            }))),
            TokenKind::Parameter(index) => self.leaf(Kind::Parameter(index)),
            TokenKind::MathShift if let Some(opener) = self.double_dollar(mode) => {
                self.display(opener, mode == Mode::Text)
            }
            TokenKind::MathShift if mode == Mode::Text => {
                self.open(Opener::Dollar, Mode::Math, Terminal::OpenMath(&"$"))
            }
            TokenKind::MathShift if self.nesting.is_open(Opener::Dollar) => {
                self.close(Opener::Dollar, Terminal::CloseMath(&"$"))
            }
            TokenKind::MathShift => {
                self.misplaced(r"this is already a formula; for a dollar sign, write `\$`")
            }
            TokenKind::Superscript | TokenKind::Subscript if mode == Mode::Text => {
                self.misplaced("scripts belong in a formula: put them between dollar signs")
            }
            TokenKind::Superscript => self.script(Terminal::Superscript, mode),
            TokenKind::Subscript => self.script(Terminal::Subscript, mode),
            TokenKind::Tab => self.tab(),
            TokenKind::Hash if self.in_document => self.macro_parameter(),
            TokenKind::Hash => self.misplaced(r"for a number sign, write `\#`"),
        })
    }

    #[inline(always)]
    fn leaf(&mut self, kind: Kind<'a>) -> Terminal<'a> {
        self.nesting.start_atom();
        self.node(kind)
    }

    #[inline(always)]
    fn node(&self, kind: Kind<'a>) -> Terminal<'a> {
        Terminal::Leaf(self.reader.arena.alloc(Node::new(kind, self.span)))
    }

    fn separator(&mut self, terminal: Terminal<'a>) -> Terminal<'a> {
        self.nesting.stop_awaiting();
        terminal
    }

    fn script(&mut self, terminal: Terminal<'a>, mode: Mode) -> Terminal<'a> {
        self.nesting.stop_awaiting();
        self.nesting.await_arguments(1, mode);
        terminal
    }

    /// Makes the next token a part of the terminal at hand.
    fn extend(&mut self) {
        self.span = self
            .cursor
            .advance()
            .map_or(self.span, |token| self.span.to(token.span));
    }

    fn macro_parameter(&mut self) -> Terminal<'a> {
        while let Some(TokenKind::Hash) = self.cursor.peek() {
            self.cursor.advance();
        }
        if let Some(TokenKind::Character('1'..='9')) = self.cursor.peek() {
            self.cursor.advance();
        }
        self.leaf(Kind::Verbatim(self.source()))
    }

    fn misplaced(&mut self, rule: &str) -> Terminal<'a> {
        if self.is_foreign() {
            return self.leaf(Kind::Error(self.source()));
        }
        self.error(errors::misplaced(self.source(), self.span, rule))
    }

    /// Reports `diagnostic`, and keeps the tokens at hand as an error node.
    fn error(&mut self, diagnostic: Diagnostic) -> Terminal<'a> {
        self.reader.report(diagnostic);
        self.leaf(Kind::Error(self.source()))
    }

    /// The tokens at hand, as TeX.
    fn source(&self) -> &'a str {
        match self.cursor.since(self.start) {
            &[
                Token {
                    kind: TokenKind::Verbatim(text),
                    ..
                },
            ] => text,
            [
                Token {
                    kind: TokenKind::Space,
                    ..
                },
            ] => " ",
            tokens => spell(tokens, self.reader.arena),
        }
    }

    fn may_open_optional(&self) -> bool {
        matches!(self.previous, Some(Terminal::Unary(call) | Terminal::Binary(call)) if call.command.signature.optional)
    }

    fn is_between_letters(&self) -> bool {
        self.nesting.awaited().is_none()
            && matches!(self.previous, Some(Terminal::Leaf(Node { kind: Kind::Character(c), .. })) if c.is_alphanumeric())
            && matches!(self.cursor.peek(), Some(TokenKind::Character(c)) if c.is_alphanumeric())
    }
}
