//! TeX, with each command spelled as the user spelled it.

use mathc_ir::command::{Meaning, Mode, Slot};
use mathc_ir::document::{Block, Inline};
use mathc_ir::{Call, Class, Kind, List, Node, Row, Scripts, Shape, Suffix, Table, Value};
use pretty::{Arena, DocAllocator, DocBuilder};

use crate::{Backend, Input};

/// The TeX backend.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tex;

/// A formula that is longer than this is broken into lines, at rows, relations and operations.
const LINE_WIDTH: usize = 100;

impl Backend for Tex {
    fn write(&self, input: &Input<'_>) -> String {
        let docs = Arena::new();
        // A document that was typed keeps its own lines.
        let is_typed = input
            .tree
            .nodes
            .first()
            .is_none_or(|node| !matches!(node.block(), Some(Block::Display(_))));
        let mut printer = Printer {
            docs: &docs,
            after_word: false,
            is_one_line: input.tree.shape == Shape::Block && is_typed,
            in_text: input.tree.shape == Shape::Block,
        };
        printer
            .list(input.tree.nodes)
            .pretty(LINE_WIDTH)
            .to_string()
    }

    fn writes_documents(&self) -> bool {
        true
    }
}

type Doc<'d> = DocBuilder<'d, Arena<'d>>;

/// Builds documents from left to right, which is how it knows what came last.
struct Printer<'d> {
    docs: &'d Arena<'d>,
    /// Whether the last thing written was a control word, which a letter would lengthen.
    after_word: bool,
    in_text: bool,
    /// Whether no line may be broken, as in a script.
    is_one_line: bool,
}

impl<'d> Printer<'d> {
    fn write(&mut self, text: impl Into<std::borrow::Cow<'d, str>>) -> Doc<'d> {
        let text = text.into();
        let Some(first) = text.chars().next() else {
            return self.docs.nil();
        };
        let separator = match first {
            ' ' if self.after_word && self.in_text => "{}",
            _ if self.after_word && first.is_alphabetic() => " ",
            _ => "",
        };
        let stem = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        self.after_word = stem.len() < text.len() && stem.ends_with('\\');
        self.docs.text(separator).append(self.docs.text(text))
    }

    fn list(&mut self, list: List<'d>) -> Doc<'d> {
        if self.in_text || self.is_one_line {
            return self.run(list);
        }
        let is_sign = |node: &Node<'_>| {
            node.symbol()
                .is_some_and(|symbol| matches!(symbol.class, Class::Binary | Class::Relation))
        };
        let mut doc = self.docs.nil();
        for (index, term) in list
            .chunk_by(|left, right| is_sign(left) || !is_sign(right))
            .enumerate()
        {
            let line = if index == 0 {
                self.docs.nil()
            } else {
                self.docs.line_()
            };
            doc += line.append(self.run(term)).group();
        }
        doc
    }

    fn line(&self) -> Doc<'d> {
        if self.is_one_line {
            self.docs.space()
        } else {
            self.docs.line()
        }
    }

    fn run(&mut self, list: List<'d>) -> Doc<'d> {
        list.iter()
            .fold(self.docs.nil(), |doc, node| doc + self.node(node))
    }

    fn between(&mut self, open: &'d str, list: List<'d>, close: &'d str) -> Doc<'d> {
        self.write(open) + self.list(list).nest(2) + self.write(close)
    }

    fn in_mode(&mut self, in_text: bool, print: impl FnOnce(&mut Self) -> Doc<'d>) -> Doc<'d> {
        let outer = std::mem::replace(&mut self.in_text, in_text);
        let doc = print(self);
        self.in_text = outer;
        doc
    }

    fn node(&mut self, node: &Node<'d>) -> Doc<'d> {
        match node.kind {
            Kind::Character(character) => self.write(character.to_string()),
            Kind::Command(command) => self.write(command.name),
            Kind::Call(call) => self.call(call),
            Kind::Group(list) => self.between("{", list, "}"),
            Kind::Scripts(scripts) => self.scripts(scripts),
            Kind::Fenced(fenced) => {
                let open = self.write(r"\left") + self.write(fenced.open.spelling);
                open + self.list(fenced.body).nest(2)
                    + self.write(r"\right")
                    + self.write(fenced.close.spelling)
            }
            Kind::Table(table) => self.table(table),
            // Two dollar signs with nothing between them would open a display.
            Kind::Math(math) if math.body.is_empty() => {
                self.write(math.open) + self.docs.space() + self.write(math.close)
            }
            Kind::Math(math) => self.in_mode(false, |printer| {
                printer.between(math.open, math.body, math.close)
            }),
            Kind::Text(text) | Kind::Error(text) => self.write(text),
            Kind::Verbatim(text) => {
                self.after_word = false;
                self.docs.text(text)
            }
            Kind::Blank => self.write(" "),
            Kind::Chain(chain) => chain.links.iter().fold(self.docs.nil(), |doc, link| {
                doc + self.write(link.operator.map_or("", |operator| operator.sign))
                    + self.list(link.operand)
            }),
            Kind::Diagram(diagram) => self.write(diagram.source),
            Kind::Block(block) => self.block(block, node),
            // Its `\label` is there too.
            Kind::Inline(Inline::Anchor(_)) => self.docs.nil(),
            Kind::Inline(Inline::Image(image)) => self.write(format!(
                r"\includegraphics[{}]{{{}}}",
                image.options, image.name
            )),
            Kind::Inline(_) => self.content(node),
            Kind::Word(word) => self.write(word.text),
            Kind::Parameter(index) => self.write(format!("#{}", index + 1)),
        }
    }

    /// Writes a block that a script prints. A typed document is rewritten as tokens, and has none.
    fn block(&mut self, block: &Block<'d>, node: &Node<'d>) -> Doc<'d> {
        let content = match *block {
            Block::Display(formula) => self.in_mode(false, |printer| printer.list(formula)),
            Block::Picture { source } => self.write(source),
            _ => self.content(node),
        };
        content + self.docs.hardline() + self.docs.hardline()
    }

    /// Writes the text within `node`.
    fn content(&mut self, node: &Node<'d>) -> Doc<'d> {
        self.in_mode(true, |printer| {
            let mut doc = printer.docs.nil();
            node.for_each_list(|list| doc += printer.list(list));
            doc
        })
    }

    fn values(&mut self, slots: &[Slot], values: &[Value<'d>]) -> Doc<'d> {
        slots
            .iter()
            .zip(values)
            .fold(self.docs.nil(), |doc, (&slot, value)| {
                // The space ends the length, so that TeX looks no further for a `plus`.
                let end = if matches!(slot, Slot::Dimension | Slot::Number) && !self.in_text {
                    " "
                } else {
                    ""
                };
                doc + self.write(value.spelling) + self.write(end)
            })
    }

    fn head(&mut self, call: &Call<'d>) -> Doc<'d> {
        self.write(call.command.name) + self.values(call.command.signature.slots, call.values)
    }

    fn call(&mut self, call: &Call<'d>) -> Doc<'d> {
        match (call.command.meaning, call.argument(0)) {
            (Meaning::Infix(_), above) => {
                return self.list(above) + self.head(call) + self.list(call.argument(1));
            }
            (Meaning::Diagram, _) => {
                return self.write(call.values.first().map_or("", |source| source.spelling));
            }
            (Meaning::Not, [symbol]) if symbol.symbol().is_some() => {
                return self.head(call) + self.node(symbol);
            }
            _ => {}
        }
        if let Some(until) = call.command.signature.until {
            return self.head(call)
                + self.list(call.argument(0))
                + self.write(until)
                + self.between("{", call.argument(1), "}");
        }
        let mut doc = self.head(call);
        if let Some(optional) = call.optional {
            doc += self.between("[", optional, "]");
        }
        let in_text = match call.command.signature.mode {
            Mode::Same => self.in_text,
            mode => mode == Mode::Text,
        };
        call.arguments.iter().fold(doc, |doc, argument| {
            doc + self.in_mode(in_text, |printer| printer.between("{", argument, "}"))
        })
    }

    fn scripts(&mut self, scripts: &Scripts<'d>) -> Doc<'d> {
        let base = scripts
            .base
            .map_or(self.docs.nil(), |base| self.node(&base));
        scripts.suffixes().fold(base, |doc, suffix| {
            doc + match suffix {
                Suffix::Limits(command) => self.write(command.name),
                Suffix::Sub(script) => self.script("_", script.list),
                Suffix::Sup(script) => self.script("^", script.list),
                Suffix::Primes(count, script) if script.list.is_empty() => {
                    self.write("'".repeat(count as usize))
                }
                Suffix::Primes(count, script) => {
                    self.write("'".repeat(count as usize)) + self.script("^", script.list)
                }
            }
        })
    }

    fn script(&mut self, sign: &'d str, list: List<'d>) -> Doc<'d> {
        // TeX takes one character without braces, but many symbols are macros of several tokens.
        let is_one_token = |node: &Node<'_>| match node.kind {
            Kind::Character(character) => character.is_ascii() && character != ']',
            _ => node
                .symbol()
                .is_some_and(|symbol| symbol.character.is_alphabetic() || symbol.character == '∞'),
        };
        match list {
            [only] if is_one_token(only) => self.write(sign) + self.node(only),
            _ => {
                let outer = std::mem::replace(&mut self.is_one_line, true);
                let doc = self.write(sign) + self.between("{", list, "}");
                self.is_one_line = outer;
                doc
            }
        }
    }

    fn table(&mut self, table: &Table<'d>) -> Doc<'d> {
        let docs = self.docs;
        let begin = table.name.map(|name| {
            self.write(format!(r"\begin{{{name}}}"))
                + self.values(table.environment.slots, table.values)
        });
        let mut rows = docs.nil();
        for (index, row) in table.rows.iter().enumerate() {
            if index > 0
                && !matches!(
                    row,
                    Row {
                        cells: [[]],
                        end: None,
                        ..
                    }
                )
            {
                rows += self.line();
            }
            let mut position = 0;
            for (column, cell) in row.cells.iter().enumerate() {
                // A space next to a cell's edge is not text, so it needs no `{}` after a control word.
                rows += self.in_mode(false, |printer| {
                    printer.write(if column == 0 { "" } else { " & " })
                });
                let is_text = table.environment.is_text_column(table.values, position);
                rows += self.in_mode(is_text, |printer| printer.list(cell).nest(2));
                position += cell
                    .first()
                    .and_then(|node| node.call()?.columns_spanned())
                    .unwrap_or(1);
            }
            rows += row
                .end
                .map_or(docs.nil(), |end| self.write(" ") + self.head(end));
        }
        let whole = match begin.zip(table.name) {
            Some((begin, name)) => {
                begin
                    + (self.line() + rows).nest(2)
                    + self.line()
                    + self.write(format!(r"\end{{{name}}}"))
            }
            None => rows,
        };
        if self.is_one_line {
            whole
        } else {
            whole.group()
        }
    }
}
