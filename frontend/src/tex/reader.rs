//! Runs the grammar, and builds the nodes that its rules call for.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;
use bumpalo::collections::Vec;
use mathc_ir::command::{Environment, Mode};
use mathc_ir::{
    Call, Code, Color, Diagnostic, Diagnostics, Kind, List, MAX_DEPTH, Node, Row, Script, Scripts,
    Span, Suffix, Table, Token, TokenKind, Word, spell,
};

use super::adapter::Adapter;
use super::cursor::span_of;
use super::{columns, errors, grammar};

/// What surrounds a list of tokens.
#[derive(Clone, Copy)]
pub(crate) struct Root {
    /// How the tokens are read.
    pub mode: Mode,
    /// Whether they are in a document, where they may be the body of a macro and hold `#1`.
    pub in_document: bool,
}

impl Root {
    /// A formula by itself, which may have several lines.
    pub const FORMULA: Self = Self {
        mode: Mode::Rows(&Environment::LINES),
        in_document: false,
    };
    /// A block of a document.
    pub const TEXT: Self = Self {
        mode: Mode::Text,
        in_document: false,
    };
    /// A part of a formula.
    pub const MATH: Self = Self {
        mode: Mode::Math,
        in_document: false,
    };
}

/// The state that the adapter and the grammar share.
pub(crate) struct Reader<'a> {
    pub arena: &'a Bump,
    diagnostics: RefCell<Diagnostics>,
    /// The nodes of all lists that are not yet complete, so that each is allocated once, at its size.
    stack: RefCell<Vec<'a, Node<'a>>>,
    /// How many parses are under way: a definition or an `@{…}` starts one within another.
    parses: Cell<usize>,
    /// Whether the table whose columns are being read is one of text.
    pub in_tabular: Cell<bool>,
    /// Whether the columns of any table have material such as `@{…}`.
    pub has_material: Cell<bool>,
    /// Whether anything has been read that may have a definition to unfold, a number or a label.
    pub needs_passes: Cell<bool>,
    unknown: RefCell<std::collections::BTreeSet<&'a str>>,
    /// The colours that the formula has defined, latest last.
    colors: RefCell<std::vec::Vec<(&'a str, Color)>>,
}

impl<'a> Reader<'a> {
    const MAX_PARSES: usize = 8;

    /// Calls `read` with a reader that reports to `diagnostics`.
    pub fn run<T>(
        arena: &'a Bump,
        diagnostics: &mut Diagnostics,
        read: impl FnOnce(&Self) -> T,
    ) -> T {
        let reader = Self {
            arena,
            diagnostics: RefCell::new(std::mem::take(diagnostics)),
            stack: RefCell::new(Vec::new_in(arena)),
            parses: Cell::new(0),
            in_tabular: Cell::new(false),
            has_material: Cell::new(false),
            needs_passes: Cell::new(false),
            colors: RefCell::default(),
            unknown: RefCell::default(),
        };
        let result = read(&reader);
        *diagnostics = reader.diagnostics.into_inner();
        result
    }

    pub fn report(&self, diagnostic: Diagnostic) {
        self.diagnostics.borrow_mut().push(diagnostic);
    }

    /// Whether it is still worth looking for advice to give.
    pub fn wants_advice(&self) -> bool {
        !self.diagnostics.borrow().is_full()
    }

    /// Whether the unknown `name` is met for the first time.
    pub fn is_new_name(&self, name: &'a str) -> bool {
        self.unknown.borrow_mut().insert(name)
    }

    pub fn define_color(&self, name: &'a str, color: Color) {
        self.colors.borrow_mut().push((name, color));
    }

    /// The colour called `name`: the formula's own, xcolor's, or else that of SVG and CSS.
    pub fn color(&self, name: &str) -> Option<Color> {
        let own = self
            .colors
            .borrow()
            .iter()
            .rev()
            .find(|(known, _)| *known == name)
            .map(|&(_, color)| color);
        own.or_else(|| Color::named(name)).or_else(|| {
            let [red, green, blue, alpha] = csscolorparser::parse(name).ok()?.to_rgba8();
            (alpha == u8::MAX).then_some(Color([red, green, blue]))
        })
    }

    /// The nodes that `tokens` make.
    pub fn parse(&self, tokens: &[Token<'a>], root: Root) -> List<'a> {
        let Some(span) = span_of(tokens) else {
            return &[];
        };
        // A lone letter is what most of the names in VerTeX come to.
        if let (
            &[
                Token {
                    kind: TokenKind::Character(only),
                    ..
                },
            ],
            Mode::Math,
        ) = (tokens, root.mode)
            && only.is_ascii_alphanumeric()
        {
            return self.single(Node::new(Kind::Character(only), span));
        }
        let environment = if let Mode::Rows(environment) = root.mode {
            Some(environment)
        } else {
            None
        };
        let mut adapter = Adapter::new(self, tokens, root);
        let height = self.height();
        self.stack.borrow_mut().reserve(tokens.len().min(64));
        let outer_parses = self.parses.replace(self.parses.get() + 1);
        let rows = (outer_parses < Self::MAX_PARSES)
            .then(|| grammar::RowsParser::new().parse(self, &mut adapter));
        self.parses.set(outer_parses);
        self.stack.borrow_mut().truncate(height);

        let list = rows.and_then(Result::ok).map(|rows| match rows {
            [Row { cells: [only], .. }] => *only,
            _ => self.rows(environment, rows, span),
        });
        // Each level of nesting takes a token, so a short formula needs no check.
        let may_be_deep = tokens.len() > MAX_DEPTH / 2;
        let check = |list| if may_be_deep { too_deep(list, 0) } else { None };
        // A run of text is one token, so its length counts.
        let size = || {
            tokens
                .iter()
                .map(|token| {
                    if let TokenKind::Verbatim(text) = token.kind {
                        text.len()
                    } else {
                        1
                    }
                })
                .sum()
        };
        let fault = match (list, adapter.overflow().or_else(|| check(list?))) {
            (Some(list), None) if outer_parses > 0 || !self.has_material.get() => return list,
            (Some(list), None) => match columns::check_growth(list, size()) {
                Some(fault) => fault,
                None => return list,
            },
            (_, place) => errors::too_deep(place.unwrap_or(span)),
        };
        self.report(fault);
        self.single(Node::new(Kind::Error(spell(tokens, self.arena)), span))
    }

    #[inline]
    pub fn height(&self) -> usize {
        self.stack.borrow().len()
    }

    /// Adds `node` to the list at `start`, and gives that back.
    #[inline]
    pub fn push(&self, start: usize, node: Node<'a>) -> usize {
        self.stack.borrow_mut().push(node);
        start
    }

    /// Completes the list at `start`.
    #[inline]
    pub fn take(&self, start: usize) -> List<'a> {
        let mut stack = self.stack.borrow_mut();
        let list = match stack[start..] {
            [only] => self.single(only),
            ref nodes => self.arena.alloc_slice_copy(nodes),
        };
        stack.truncate(start);
        list
    }

    #[inline]
    pub fn single(&self, node: Node<'a>) -> List<'a> {
        std::slice::from_ref(self.arena.alloc(node))
    }

    #[inline]
    pub fn bare_argument(&self, node: &'a Node<'a>) -> List<'a> {
        match node.kind {
            Kind::Word(word) => self.single(Node::new(
                Kind::Word(self.arena.alloc(Word {
                    is_bare_argument: true,
                    ..*word
                })),
                node.span,
            )),
            // A run of Unicode superscripts or subscripts.
            Kind::Group(list) => list,
            _ => std::slice::from_ref(node),
        }
    }

    /// Completes `head`, which stands `at` a place, with the arguments that were `given`.
    pub fn call<const N: usize>(
        &self,
        head: &Call<'a>,
        at: Span,
        optional: Option<List<'a>>,
        given: [Option<List<'a>>; N],
    ) -> Kind<'a> {
        if let Some(count) = given.iter().position(Option::is_none) {
            self.report(errors::missing_arguments(head.command.name, at, N, count));
        }
        let arguments = self
            .arena
            .alloc(given.map(|argument| argument.unwrap_or_else(|| self.hole(at))));
        Kind::Call(self.arena.alloc(Call {
            optional,
            arguments,
            ..*head
        }))
    }

    pub fn infix(&self, above: List<'a>, head: &Call<'a>, at: Span, below: List<'a>) -> Node<'a> {
        let span = above
            .first()
            .into_iter()
            .chain(below.last())
            .fold(at, |span, node| span.to(node.span));
        let call = Call {
            arguments: self.arena.alloc([above, below]),
            ..*head
        };
        Node::new(Kind::Call(self.arena.alloc(call)), span)
    }

    pub fn second_infix(
        &self,
        first: (Node<'a>, Span),
        head: &Call<'a>,
        at: Span,
        below: List<'a>,
    ) -> Node<'a> {
        let (fraction, first_at) = first;
        self.report(
            Diagnostic::error(Code::AmbiguousFraction, at, "two fractions in one group")
                .label("a second fraction")
                .related(first_at, "the first")
                .note(r"use braces to say which is inside the other, as in `{a \over b} \over c`"),
        );
        self.infix(
            self.single(Node::new(Kind::Group(self.single(fraction)), fraction.span)),
            head,
            at,
            below,
        )
    }

    pub fn script(&self, sign: &str, mark: Span, list: Option<List<'a>>) -> Script<'a> {
        let list = list.unwrap_or_else(|| {
            self.report(errors::missing_arguments(sign, mark, 1, 0));
            self.hole(mark)
        });
        Script { list, mark }
    }

    pub fn attach(&self, scripts: &'a mut Scripts<'a>, suffix: Suffix<'a>) -> &'a mut Scripts<'a> {
        scripts.attach(suffix, self.arena, &mut self.diagnostics.borrow_mut());
        scripts
    }

    pub fn last_row(&self, mut rows: Vec<'a, Row<'a>>, cells: Vec<'a, List<'a>>) -> &'a [Row<'a>] {
        rows.push(Row {
            cells: cells.into_bump_slice(),
            end: None,
            tag: None,
        });
        rows.into_bump_slice()
    }

    /// A table with no `\begin`. Without an environment, a single cell stands for itself.
    pub fn rows(
        &self,
        environment: Option<&'static Environment>,
        rows: &'a [Row<'a>],
        span: Span,
    ) -> List<'a> {
        if let (None, [Row { cells: [only], .. }]) = (environment, rows) {
            return only;
        }
        let table = Table {
            name: None,
            environment: environment.unwrap_or(&Environment::MATRIX),
            values: &[],
            rows,
        };
        self.single(Node::new(Kind::Table(self.arena.alloc(table)), span))
    }

    /// What stands for an argument that is missing after `span`.
    fn hole(&self, span: Span) -> List<'a> {
        self.single(Node::new(Kind::Error(""), span.after()))
    }
}

/// The first node that lies more than [`MAX_DEPTH`] levels down.
fn too_deep(list: List<'_>, depth: usize) -> Option<Span> {
    list.iter()
        .filter(|node| depth > MAX_DEPTH || !node.is_leaf())
        .find_map(|node| {
            let mut found = (depth > MAX_DEPTH).then_some(node.span);
            node.for_each_list(|inner| found = found.or_else(|| too_deep(inner, depth + 1)));
            found
        })
}
