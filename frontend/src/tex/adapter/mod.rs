//! Gives each token the grammar's terminal for its shape.
//!
//! Only here is it known what is open, so this is also where groups are balanced: a closer that
//! closes nothing becomes an error node, and one that is missing is reported and supplied.

mod block;
mod characters;
mod everyday;

use bumpalo::collections::{CollectIn, Vec};
use mathc_ir::command::{Command, Environment, Meaning, Mode};
use mathc_ir::{
    Call, Diagnostic, Kind, Literal, MAX_DEPTH, Node, Span, Table, Token, TokenKind, Value, Word,
    spell,
};

use super::cursor::Cursor;
use super::lexer::lex_template;
use super::nesting::{Group, Nesting, Opener};
use super::reader::{Reader, Root};
use super::terminal::Terminal;
use super::values::read_values;
use super::{diagram, errors};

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

    fn command(&mut self, name: &'a str, mode: Mode) -> Terminal<'a> {
        if let Some(opener @ Opener::Delimited(_, until)) = self.nesting.group.opener
            && name == until
        {
            return self.close(opener, Terminal::Until);
        }
        if self.is_block
            && let Some(terminal) = self.block_command(name, mode)
        {
            return terminal;
        }
        let found = match mode {
            // A cell of text ends as any cell does.
            Mode::Text => Command::in_text(name).or_else(|| {
                Command::in_math(name).filter(|command| {
                    matches!(
                        command.meaning,
                        Meaning::NewRow | Meaning::End | Meaning::HorizontalRule { .. }
                    ) || (self.is_block
                        && matches!(command.meaning, Meaning::Begin | Meaning::MultiColumn))
                })
            }),
            _ => Command::in_math(name),
        };
        let Some(command) = found else {
            if name == r"\)" {
                return self.close(Opener::Parenthesis, Terminal::CloseMath(&r"\)"));
            }
            if self.is_foreign() && Command::in_math(name).or(Command::in_text(name)).is_some() {
                return self.leaf(Kind::Error(name));
            }
            if self.is_block && !self.is_foreign() {
                self.after_foreign = self.cursor.after_arguments().0.len();
                self.foreign_depth = self.nesting.depth();
            }
            if self.is_block && !self.reader.is_new_name(name) {
                return self.leaf(Kind::Error(name));
            }
            let with_advice = self.reader.wants_advice();
            return self.error(errors::unknown_command(
                name,
                self.span,
                mode == Mode::Text,
                with_advice,
            ));
        };
        if let Meaning::Symbol(_) = command.meaning {
            return self.leaf(Kind::Command(command));
        }
        if command.concerns_passes() {
            self.reader.needs_passes.set(true);
        }
        let values = read_values(
            self.reader,
            &mut self.cursor,
            command.signature.slots,
            name,
            &mut self.span,
        );
        let call = Call {
            values,
            ..Call::new(command)
        };
        let first_value = values.first().unwrap_or(&Value::ABSENT);
        let arena = self.reader.arena;
        let in_table = matches!(self.nesting.group.mode, Mode::Rows(_));
        match command.meaning {
            Meaning::Left => self.open(Opener::Left, mode, Terminal::Left(first_value)),
            Meaning::Right => self.close(Opener::Left, Terminal::Right(first_value)),
            Meaning::Middle if self.nesting.group.opener != Some(Opener::Left) => {
                self.misplaced(r"it belongs directly between `\left` and `\right`")
            }
            Meaning::OpenMath => self.open(
                Opener::Parenthesis,
                Mode::Math,
                Terminal::OpenMath(&command.name),
            ),
            Meaning::CloseMath => self.close(Opener::Parenthesis, Terminal::CloseMath(&r"\)")),
            Meaning::Diagram => {
                let diagram = diagram::command(self.reader, name, self.start, &mut self.cursor);
                self.diagram(diagram, mode)
            }
            Meaning::Begin => self.begin(first_value.literal.name(), mode),
            Meaning::End => self.end(first_value.literal.name().unwrap_or_default()),
            Meaning::NewRow if in_table && !self.is_in_foreign_brackets() => {
                self.nesting.group.cells = 1;
                self.separator(Terminal::NewRow(arena.alloc(call)))
            }
            Meaning::NewRow if self.is_block && mode == Mode::Text => self.head(call, mode),
            Meaning::NewRow => {
                self.misplaced(r"a row cannot end inside braces or `\left … \right`")
            }
            Meaning::MultiColumn | Meaning::DotsAcross => self.spanning_cell(call, mode),
            Meaning::DefineColor => {
                if let Some((name, color)) = call.literal(0).name().zip(call.literal(1).color()) {
                    self.reader.define_color(name, color);
                }
                self.head(call, mode)
            }
            Meaning::HorizontalRule { .. } if !in_table || !self.is_at_row_start() => {
                self.misplaced(r"it belongs at the start of a row, directly after `\\`")
            }
            Meaning::Infix(_) => self.separator(Terminal::Infix(arena.alloc(call))),
            Meaning::Limits(_) => self.separator(Terminal::Limits(command)),
            Meaning::Defined(body) | Meaning::Barred(body, _) => {
                let tokens: Vec<_> = lex_template(body, self.span).collect_in(arena);
                let body = self.reader.parse(
                    &tokens,
                    Root {
                        mode,
                        in_document: false,
                    },
                );
                self.head(Call { body, ..call }, mode)
            }
            _ => self.head(call, mode),
        }
    }

    /// The terminal of an ordinary command, which its number of arguments decides.
    fn head(&mut self, call: Call<'a>, mode: Mode) -> Terminal<'a> {
        let signature = call.command.signature;
        if signature.arguments == 0 && call.values.is_empty() && call.body.is_empty() {
            return self.leaf(Kind::Command(call.command));
        }
        self.nesting.start_call();
        let argument_mode = if signature.mode == Mode::Same {
            mode
        } else {
            signature.mode
        };
        self.nesting
            .await_arguments(signature.arguments, argument_mode);
        let call = self.reader.arena.alloc(call);
        if let Some(until) = signature.until {
            let opener = Opener::Delimited(call.command.name, until);
            return self.open(opener, argument_mode, Terminal::Delimited(call));
        }
        match signature.arguments {
            0 => self.node(Kind::Call(call)),
            1 => Terminal::Unary(call),
            2 => Terminal::Binary(call),
            3 => Terminal::Ternary(call),
            _ => Terminal::Quaternary(call),
        }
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

    fn spanning_cell(&mut self, call: Call<'a>, mode: Mode) -> Terminal<'a> {
        let at_cell_start = self.is_at_row_start() || matches!(self.previous, Some(Terminal::Tab));
        let group = &mut self.nesting.group;
        if !at_cell_start || !matches!(group.mode, Mode::Rows(_)) {
            return self.misplaced("it belongs at the very start of a cell");
        }
        group.cells += call.columns_spanned().unwrap_or(1) - 1;
        if group.cells > group.columns {
            self.reader
                .report(errors::extra_cell(self.span, group.columns, group.span));
        }
        // Its own column stands in for the table's.
        let mode = match group.mode {
            Mode::Rows(environment)
                if environment.is_text && call.command.meaning == Meaning::MultiColumn =>
            {
                if environment.is_text_column(call.values, 0) {
                    Mode::Text
                } else {
                    Mode::Math
                }
            }
            _ => mode,
        };
        self.head(call, mode)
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

    fn tab(&mut self) -> Terminal<'a> {
        if self.is_in_foreign_brackets() {
            return self.leaf(Kind::Error(self.source()));
        }
        let group = &mut self.nesting.group;
        if !matches!(group.mode, Mode::Rows(_)) || (group.opener.is_none() && group.columns == 1) {
            return self.misplaced(r"it separates cells, directly within `aligned`, `matrix` or the like; for the sign, write `\&`");
        }
        if group.cells == group.columns {
            self.reader
                .report(errors::extra_cell(self.span, group.columns, group.span));
        }
        group.cells += 1;
        self.separator(Terminal::Tab)
    }

    #[inline]
    fn open(&mut self, opener: Opener<'a>, mode: Mode, terminal: Terminal<'a>) -> Terminal<'a> {
        let values = if let Terminal::Begin(table) = terminal {
            table.values
        } else {
            &[]
        };
        self.nesting.start_atom();
        self.nesting
            .open(Group::new(Some(opener), self.span, mode, values));
        terminal
    }

    fn open_brace(&mut self, mode: Mode) -> Terminal<'a> {
        let is_foreign = matches!(
            self.previous,
            Some(Terminal::Leaf(Node {
                kind: Kind::Error(_),
                ..
            }))
        ) || self.follows_foreign;
        let terminal = match (self.nesting.awaited(), self.previous) {
            (Some(rows @ Mode::Rows(environment)), _) => {
                self.open(Opener::Brace, rows, Terminal::OpenRows(Some(environment)))
            }
            // An unknown command may well take rows, and one error for it is enough.
            (
                None,
                Some(Terminal::Leaf(Node {
                    kind: Kind::Error(_),
                    ..
                })),
            ) if mode != Mode::Text => self.open(
                Opener::Brace,
                Mode::Rows(&Environment::MATRIX),
                Terminal::OpenRows(None),
            ),
            _ => self.open(Opener::Brace, mode, Terminal::OpenBrace),
        };
        self.nesting.group.is_foreign |= is_foreign && self.is_block;
        terminal
    }

    fn begin(&mut self, name: Option<&'a str>, mode: Mode) -> Terminal<'a> {
        let in_block = self.is_block && mode == Mode::Text;
        if let Some(diagram) = name.and_then(|name| {
            diagram::environment(self.reader, name, in_block, self.start, &mut self.cursor)
        }) {
            return self.diagram(diagram, mode);
        }
        if let Some(name) =
            name.filter(|&name| mode == Mode::Text && Environment::named(name).is_none())
        {
            return self.begin_foreign(name);
        }
        let environment = name.and_then(Environment::named).unwrap_or_else(|| {
            name.into_iter().for_each(|name| {
                self.reader
                    .report(errors::unknown_environment(name, self.span))
            });
            &Environment::MATRIX
        });
        let name = name.unwrap_or_default();
        let owner = bumpalo::format!(in self.reader.arena, "\\begin{{{}}}", name);
        self.reader.in_tabular.set(environment.is_text);
        let values = read_values(
            self.reader,
            &mut self.cursor,
            environment.slots,
            &owner,
            &mut self.span,
        );
        let table = self.reader.arena.alloc(Table {
            name: Some(name),
            environment,
            values,
            rows: &[],
        });
        self.open(
            Opener::Begin(name),
            Mode::Rows(environment),
            Terminal::Begin(table),
        )
    }

    fn end(&mut self, name: &'a str) -> Terminal<'a> {
        match self.nesting.group.opener {
            Some(opener @ Opener::Foreign(open)) if open == name => self.end_foreign(opener),
            // One of the two names is misspelled: that is one fault, not two.
            Some(opener @ Opener::Begin(_)) if !self.nesting.is_open(Opener::Begin(name)) => {
                let [begin, end] = opener.spellings();
                self.reader.report(errors::mismatched(
                    &begin,
                    &end,
                    self.source(),
                    self.nesting.group.span,
                    self.span,
                ));
                self.close(opener, Terminal::End)
            }
            _ => self.close(Opener::Begin(name), Terminal::End),
        }
    }

    fn close(&mut self, opener: Opener<'_>, terminal: Terminal<'a>) -> Terminal<'a> {
        if self.nesting.group.opener == Some(opener) {
            self.nesting.close();
            return terminal;
        }
        if self.nesting.is_open(opener)
            && let Some(closer) = self.supply_closer()
        {
            self.cursor = self.start;
            return closer;
        }
        let [opener, closer] = opener.spellings();
        self.error(errors::unmatched(&closer, &opener, self.span))
    }

    /// Reports the innermost group as unclosed, and closes it.
    fn supply_closer(&mut self) -> Option<Terminal<'a>> {
        let Group { opener, span, .. } = self.nesting.group;
        let [open, close] = opener?.spellings();
        self.reader
            .report(errors::unclosed(&open, &close, span, self.span));
        self.nesting.close();
        Some(match opener? {
            Opener::Brace | Opener::Foreign(_) => Terminal::CloseBrace,
            Opener::Bracket => Terminal::CloseBracket,
            Opener::Left => Terminal::Right(&Value {
                spelling: ".",
                literal: Literal::Delimiter(None),
            }),
            Opener::Begin(_) | Opener::Display(..) => Terminal::End,
            Opener::Dollar => Terminal::CloseMath(&"$"),
            Opener::Delimited(..) => Terminal::Until,
            Opener::Parenthesis => Terminal::CloseMath(&r"\)"),
        })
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

    fn is_at_row_start(&self) -> bool {
        match self.previous {
            Some(Terminal::Leaf(node)) => {
                matches!(node.meaning(), Some(Meaning::HorizontalRule { .. }))
            }
            previous => matches!(
                previous,
                None | Some(Terminal::Begin(_) | Terminal::OpenRows(_) | Terminal::NewRow(_))
            ),
        }
    }
}
