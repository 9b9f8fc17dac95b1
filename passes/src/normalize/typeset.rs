//! Polynomials, and the lines that scripts print, as formulas.

use bumpalo::Bump;
use mathc_ir::command::{Command, Environment, Meaning};
use mathc_ir::document::Block;
use mathc_ir::{Call, Kind, List, Node, Row, Script, Scripts, Span, Table, Value};

use super::integer::Integer;
use super::monomial::Power;
use super::polynomial::{Factor, Polynomial};
use super::statement::{Item, Printed};

/// About how many characters a line of a long sum has.
const LINE_LENGTH: usize = 52;

/// How a factor is written.
#[derive(Clone, Copy)]
pub(super) struct Looks<'a> {
    pub nodes: List<'a>,
    pub bond: Bond,
}

/// How well a factor holds together beside others.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bond {
    Letter,
    /// A name of several letters, which needs a space beside it.
    Word,
    /// Such as `f(x)` or `x^n`: it needs brackets under an exponent.
    Closed,
    /// Such as `\sin x`: it also needs them before another factor.
    OpenEnded,
    /// Such as `a/b`: it needs them unless it stands alone.
    Loose,
}

#[derive(Clone, Copy)]
pub(super) struct Typesetter<'a> {
    pub arena: &'a Bump,
    pub span: Span,
}

impl<'a> Typesetter<'a> {
    fn node(self, kind: Kind<'a>) -> Node<'a> {
        Node::new(kind, self.span)
    }

    fn list(self, nodes: &[Node<'a>]) -> List<'a> {
        self.arena.alloc_slice_copy(nodes)
    }

    fn characters(self, text: &str) -> List<'a> {
        let kind = |character| {
            Command::for_character(character).map_or(Kind::Character(character), Kind::Command)
        };
        self.list(
            &text
                .chars()
                .map(|character| self.node(kind(character)))
                .collect::<Vec<_>>(),
        )
    }

    fn command(self, name: &str, arguments: &[List<'a>]) -> Node<'a> {
        self.node(match Command::in_math(name).or(Command::in_text(name)) {
            Some(command) if arguments.is_empty() => Kind::Command(command),
            Some(command) => Kind::Call(self.arena.alloc(Call {
                arguments: self.arena.alloc_slice_copy(arguments),
                ..Call::new(command)
            })),
            None => Kind::Group(&[]),
        })
    }

    /// `text` with the characters that are special to TeX as commands.
    fn text(self, text: &str) -> List<'a> {
        let mut nodes = Vec::new();
        for part in text.split_inclusive(|character| r"\^~#$%&_{}".contains(character)) {
            let (plain, special) = part
                .strip_suffix(|last| r"\^~#$%&_{}".contains(last))
                .map_or((part, ""), |plain| part.split_at(plain.len()));
            nodes.extend(
                (!plain.is_empty()).then(|| self.node(Kind::Text(self.arena.alloc_str(plain)))),
            );
            nodes.extend(match special {
                "" => None,
                "\\" => Some(self.command(r"\textbackslash", &[])),
                "^" => Some(self.command(r"\textasciicircum", &[])),
                "~" => Some(self.command(r"\textasciitilde", &[])),
                sign => Some(self.command(&format!("\\{sign}"), &[])),
            });
        }
        self.list(&nodes)
    }

    /// A letter, the name of a Greek one, or a word.
    fn stem(self, name: &str) -> (Node<'a>, Bond) {
        let greek =
            Command::in_math(&format!("\\{name}")).map(|command| self.node(Kind::Command(command)));
        match greek.filter(|node| {
            node.symbol()
                .is_some_and(|symbol| matches!(symbol.character, 'Α'..='ϵ' | 'ℏ' | 'ℓ'))
        }) {
            Some(letter) => (letter, Bond::Letter),
            None if let [only] = self.characters(name) => (*only, Bond::Letter),
            None => (
                self.command(r"\mathit", &[self.characters(name)]),
                Bond::Word,
            ),
        }
    }

    /// The looks of a script's factor: what follows a `_`, or else the digits at its end, are a subscript.
    fn looks_of(self, factor: &Factor) -> Looks<'a> {
        let (stem, index) = factor
            .0
            .split_once('_')
            .filter(|(_, index)| !index.is_empty())
            .unwrap_or_else(|| factor.split());
        if !stem.starts_with(char::is_alphabetic)
            || !stem.chars().chain(index.chars()).all(char::is_alphanumeric)
        {
            return Looks {
                nodes: self.list(&[self.command(r"\text", &[self.text(&factor.0)])]),
                bond: Bond::Loose,
            };
        }
        let (base, bond) = self.stem(stem);
        let list = if index.starts_with(char::is_alphabetic) {
            self.list(&[self.stem(index).0])
        } else {
            self.characters(index)
        };
        let scripts = Scripts {
            sub: Some(Script {
                list,
                mark: self.span,
            }),
            ..Scripts::of(base)
        };
        Looks {
            nodes: self.list(&[if index.is_empty() {
                base
            } else {
                scripts.into_node(self.span, self.arena)
            }]),
            bond,
        }
    }

    /// Each term of `polynomial`, with its sign.
    pub fn terms(self, polynomial: &Polynomial, looks: &[Looks<'a>]) -> Vec<Vec<Node<'a>>> {
        let term = |(index, (coefficient, powers)): (usize, (&Integer, Vec<Power>))| {
            let mut nodes = Vec::from_iter((index > 0 || coefficient.is_negative()).then(|| {
                self.node(Kind::Character(if coefficient.is_negative() {
                    '-'
                } else {
                    '+'
                }))
            }));
            let has_number = powers.is_empty() || !matches!(coefficient, Integer::Small(1 | -1));
            nodes.extend(if has_number {
                self.characters(&coefficient.to_string())
            } else {
                &[]
            });
            let mut previous = has_number.then_some(Bond::Letter);
            for (place, &(factor, exponent)) in powers.iter().enumerate() {
                let Looks { nodes: own, bond } = looks[factor as usize];
                let is_last = place + 1 == powers.len();
                let has_brackets = match bond {
                    Bond::Letter | Bond::Word => false,
                    Bond::Closed => exponent > 1,
                    Bond::OpenEnded => exponent > 1 || !is_last,
                    Bond::Loose => exponent > 1 || !is_last || previous.is_some(),
                };
                let needs_space = previous
                    .replace(bond)
                    .is_some_and(|previous| previous == Bond::Word || bond == Bond::Word);
                nodes.extend(needs_space.then(|| self.command(r"\,", &[])));
                // A number before a fraction would read as a mixed number.
                let is_mixed = place == 0
                    && has_number
                    && !has_brackets
                    && matches!(own[0].meaning(), Some(Meaning::Fraction(_)));
                nodes.extend(is_mixed.then(|| self.command(r"\cdot", &[])));
                let [open, close] = ['(', ')']
                    .map(|bracket| has_brackets.then(|| self.node(Kind::Character(bracket))));
                nodes.extend(open.into_iter().chain(own.iter().copied()).chain(close));
                if let Some(last) = nodes.last_mut().filter(|_| exponent > 1) {
                    let sup = Some(Script {
                        list: self.characters(&exponent.to_string()),
                        mark: self.span,
                    });
                    *last = Scripts {
                        sup,
                        ..Scripts::of(*last)
                    }
                    .into_node(last.span, self.arena);
                }
            }
            nodes
        };
        if polynomial.count() == 0 {
            vec![self.characters("0").to_vec()]
        } else {
            polynomial.terms().enumerate().map(term).collect()
        }
    }

    /// `1.5e-07` as a power of ten.
    fn number(self, text: &str) -> Vec<Node<'a>> {
        let Some((mantissa, exponent)) = text
            .split_once('e')
            .and_then(|(mantissa, exponent)| Some((mantissa, exponent.parse::<i32>().ok()?)))
        else {
            return if text.ends_with(char::is_alphabetic) {
                vec![self.command(r"\text", &[self.text(text)])]
            } else {
                self.characters(text).to_vec()
            };
        };
        let sup = Some(Script {
            list: self.characters(&exponent.to_string()),
            mark: self.span,
        });
        let ten = [
            self.node(Kind::Character('1')),
            Scripts {
                sup,
                ..Scripts::of(self.node(Kind::Character('0')))
            }
            .into_node(self.span, self.arena),
        ];
        [
            self.characters(mantissa),
            &[self.command(r"\times", &[])],
            &ten,
        ]
        .concat()
    }

    /// The parts of a line, between any two of which it may be broken.
    fn parts(self, items: &[Item]) -> Vec<Vec<Node<'a>>> {
        let (mut parts, mut after_text) = (Vec::new(), true);
        for (index, item) in items.iter().enumerate() {
            let mut own = match item {
                Item::Text(sign) if matches!(sign.trim(), "=" | ":") => {
                    vec![self.characters(sign.trim()).to_vec()]
                }
                Item::Text(text) => {
                    let [before, after] = [index > 0, index + 1 < items.len()]
                        .map(|has_neighbour| if has_neighbour { " " } else { "" });
                    vec![vec![self.command(
                        r"\text",
                        &[self.text(&format!("{before}{}{after}", text.trim()))],
                    )]]
                }
                Item::Number(text) => vec![self.number(text)],
                Item::Expression(polynomial) => self.terms(
                    polynomial,
                    &polynomial
                        .space
                        .factors
                        .iter()
                        .map(|factor| self.looks_of(factor))
                        .collect::<Vec<_>>(),
                ),
            };
            let is_text = matches!(item, Item::Text(_));
            if !std::mem::replace(&mut after_text, is_text) && !is_text {
                own[0].insert(0, self.command(r"\quad", &[]));
            }
            parts.extend(own);
        }
        parts
    }
}

/// About how many characters wide `list` is.
fn length(list: List<'_>) -> usize {
    let of = |node: &Node<'_>| {
        let mut inner = 0;
        node.for_each_list(|list| inner += length(list));
        match node.kind {
            Kind::Text(text) => text.chars().count(),
            Kind::Character('+' | '-' | '=') => 2,
            _ => inner.max(1),
        }
    };
    list.iter().map(of).sum()
}

impl Printed {
    /// How many terms it has.
    pub fn weight(&self) -> u64 {
        self.items
            .iter()
            .map(|item| {
                if let Item::Expression(polynomial) = item {
                    polynomial.weight()
                } else {
                    1
                }
            })
            .sum()
    }

    /// As a formula on one line. All its nodes have `span`.
    pub fn formula<'a>(&self, span: Span, arena: &'a Bump) -> List<'a> {
        arena.alloc_slice_copy(&Typesetter { arena, span }.parts(&self.items).concat())
    }

    /// As a block of a document. With `breaks_lines`, a long sum becomes rows, each of which starts with a sign.
    pub fn block<'a>(&self, breaks_lines: bool, span: Span, arena: &'a Bump) -> List<'a> {
        let setter = Typesetter { arena, span };
        let block = |block: Block<'a>| setter.list(&[block.into_node(span, arena)]);
        let texts = self.items.iter().map(|item| {
            if let Item::Text(text) = item {
                Some(text.as_str())
            } else {
                None
            }
        });
        if let Some(texts) = texts.collect::<Option<Vec<_>>>() {
            return if texts.is_empty() {
                &[]
            } else {
                block(Block::Paragraph(setter.text(&texts.join(" "))))
            };
        }
        let mut lines = Vec::<(Vec<Node<'a>>, usize)>::new();
        for (own, part) in setter
            .parts(&self.items)
            .into_iter()
            .map(|part| (length(&part), part))
        {
            match lines.last_mut() {
                Some((line, used)) if !breaks_lines || *used + own <= LINE_LENGTH => {
                    (_, *used) = (line.extend(part), *used + own)
                }
                _ => lines.push((part, own)),
            }
        }
        let end = Command::in_math(r"\\").map(|command| {
            &*arena.alloc(Call {
                values: &[Value::ABSENT; 2],
                ..Call::new(command)
            })
        });
        let row = |(index, (line, _)): (usize, &(Vec<Node<'a>>, usize))| {
            let cells = arena.alloc([&[], setter.list(line)]);
            Row {
                cells: &cells[usize::from(lines.len() == 1)..],
                end: end.filter(|_| index + 1 < lines.len()),
                tag: None,
            }
        };
        let name = if lines.len() == 1 {
            "equation*"
        } else {
            "align*"
        };
        let environment = Environment::named(name).unwrap_or(&Environment::LINES);
        let table = Table {
            name: Some(name),
            environment,
            values: &[],
            rows: arena.alloc_slice_fill_iter(lines.iter().enumerate().map(row)),
        };
        let formula = setter.list(&[setter.node(Kind::Table(arena.alloc(table)))]);
        block(Block::Display(formula))
    }
}
