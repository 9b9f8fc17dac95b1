//! Plain Unicode text, with formulas on one line.

mod document;
mod table;

use mathc_ir::command::{Meaning, Role, Side, TableRole};
use mathc_ir::{
    Alphabet, Call, Class, Kind, List, MathFont, Node, Scripts, Shape, Span, Symbol, TextFont,
};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::ligature::ligature_at;
use crate::{Backend, Input};

/// The text backend.
#[derive(Clone, Copy, Debug, Default)]
pub struct Text;

impl Backend for Text {
    fn write(&self, input: &Input<'_>) -> String {
        let mut writer = Writer::new();
        writer.list(input.tree.nodes);
        let lines: Vec<_> = writer.out.trim().lines().map(str::trim_end).collect();
        let end = if input.tree.shape == Shape::Block && !lines.is_empty() {
            "\n\n"
        } else {
            ""
        };
        lines.join("\n").nfc().chain(end.chars()).collect()
    }

    fn writes_documents(&self) -> bool {
        true
    }
}

/// `list` on one line.
pub(crate) fn plain(list: List<'_>) -> String {
    Writer::new().one_line(list)
}

/// `list` on one line, unless it has a placeholder.
pub(crate) fn plain_if_known(list: List<'_>) -> Option<String> {
    let mut writer = Writer::new();
    let text = writer.one_line(list);
    (!writer.met_placeholder).then_some(text)
}

struct Writer {
    out: String,
    font: MathFont,
    /// Whether relations go without spaces, as in a script.
    is_tight: bool,
    /// The notes of the paragraph at hand.
    notes: Vec<String>,
    met_placeholder: bool,
}

/// `text` in the raised or lowered letters of Unicode, if it has them all.
fn in_script(text: &str, is_raised: bool) -> Option<String> {
    let [plain, moved] = if is_raised {
        [
            "0123456789+−=()abcdefghijklmnoprstuvwxyzT′∗∘",
            "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵀ′*°",
        ]
    } else {
        [
            "0123456789+−=()aehijklmnoprstuvx",
            "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ",
        ]
    };
    text.chars()
        .map(|character| {
            moved
                .chars()
                .nth(plain.chars().position(|other| other == character)?)
        })
        .collect()
}

/// `text` in parentheses, unless it is one symbol or number.
fn enclosed(text: String) -> String {
    if text
        .chars()
        .skip(1)
        .all(|later| later.is_numeric() || is_combining_mark(later))
    {
        text
    } else {
        format!("({text})")
    }
}

fn has_bar(call: &Call<'_>) -> bool {
    match call.command.meaning {
        Meaning::Fraction(looks) | Meaning::Infix(looks) => looks.with_values(call).has_bar(),
        meaning => meaning == Meaning::ContinuedFraction,
    }
}

/// Whether `node` is written with a slash.
fn is_fraction(node: &Node<'_>) -> bool {
    match (node.kind, node.call()) {
        (Kind::Group([only]), _) => is_fraction(only),
        (_, Some(call)) => has_bar(&call),
        _ => false,
    }
}

/// Whether `neighbour` would be read as a part of a fraction beside it. A `bracket` of this class would not.
fn binds(neighbour: &Node<'_>, bracket: Class) -> bool {
    match (neighbour.symbol(), neighbour.meaning()) {
        (Some(Symbol { class, character }), _) => {
            ![Class::Relation, Class::Punctuation, bracket].contains(&class)
                && !"+−±∓.".contains(character)
        }
        (_, Some(Meaning::Space(width))) => width.in_em() < 1.0,
        (
            _,
            Some(
                Meaning::Label
                | Meaning::Tag
                | Meaning::NoTag
                | Meaning::Style(_)
                | Meaning::Text { .. }
                | Meaning::Document(_),
            ),
        ) => false,
        _ => !matches!(neighbour.kind, Kind::Block(_) | Kind::Inline(_)),
    }
}

impl Writer {
    fn new() -> Self {
        Self {
            out: String::new(),
            font: MathFont::Symbols(Alphabet::Normal),
            is_tight: false,
            notes: Vec::new(),
            met_placeholder: false,
        }
    }

    fn one_line(&mut self, list: List<'_>) -> String {
        let text = self.part(list);
        let words: Vec<_> = text.split_ascii_whitespace().collect();
        words.join(" ").nfc().collect()
    }

    fn part(&mut self, list: List<'_>) -> String {
        let (outer, mut notes) = (
            std::mem::take(&mut self.out),
            std::mem::take(&mut self.notes),
        );
        self.list(list);
        notes.append(&mut self.notes);
        self.notes = notes;
        std::mem::replace(&mut self.out, outer).trim().to_owned()
    }

    fn push(&mut self, text: &str) {
        self.out += if self.out.is_empty() || self.out.ends_with([' ', '\n']) {
            text.trim_start_matches(' ')
        } else {
            text
        };
    }

    fn list(&mut self, list: List<'_>) {
        let mut after_unknown = false;
        for (index, node) in list.iter().enumerate() {
            if is_fraction(node)
                && (list[..index]
                    .last()
                    .is_some_and(|before| binds(before, Class::Open))
                    || list
                        .get(index + 1)
                        .is_some_and(|after| binds(after, Class::Close)))
            {
                self.enclose(node);
                continue;
            }
            let keeps_braces = after_unknown && matches!(node.kind, Kind::Group(_));
            self.out.extend(keeps_braces.then_some('{'));
            self.node(node);
            self.out.extend(keeps_braces.then_some('}'));
            after_unknown = keeps_braces || node.is_unknown_command();
        }
    }

    fn enclose(&mut self, node: &Node<'_>) {
        self.out.push('(');
        self.node(node);
        self.out.push(')');
    }

    fn function(&mut self, name: &str) {
        let follows_operand = self
            .out
            .ends_with(|last: char| last.is_alphanumeric() || ")]".contains(last));
        self.out
            .extend([if follows_operand { " " } else { "" }, name, " "]);
    }

    fn node(&mut self, node: &Node<'_>) {
        match (node.kind, node.symbol(), node.call()) {
            (_, Some(symbol), _) => {
                let is_styled = matches!(self.font, MathFont::Symbols(alphabet) if alphabet != Alphabet::Normal);
                let character = if is_styled {
                    self.font.alphabet().apply(symbol.character)
                } else {
                    symbol.character
                };
                let space = if symbol.class == Class::Relation && !self.is_tight {
                    " "
                } else {
                    ""
                };
                let after = if symbol.class == Class::Punctuation && !self.is_tight {
                    " "
                } else {
                    space
                };
                self.push(&format!("{space}{character}{after}"));
            }
            (.., Some(call)) => self.call(&call),
            (Kind::Text(mut text), ..) => {
                while let Some(first) = text.chars().next() {
                    let (length, character) = ligature_at(text, TextFont::ROMAN, false)
                        .unwrap_or((first.len_utf8(), first));
                    self.push(character.encode_utf8(&mut [0; 4]));
                    text = &text[length..];
                }
            }
            (Kind::Verbatim(text) | Kind::Error(text), ..) => self.push(text),
            (
                Kind::Group(
                    [
                        Node {
                            kind: Kind::Character(','),
                            ..
                        },
                    ],
                ),
                ..,
            ) => self.push(","),
            (Kind::Scripts(scripts), ..) => self.scripts(scripts),
            (Kind::Block(block), ..) => self.block(block),
            (Kind::Inline(inline), ..) => self.inline(inline),
            (Kind::Diagram(diagram), ..) => self.push(diagram.source),
            (Kind::Table(table), ..) => self.table(table),
            (Kind::Fenced(fenced), ..) => {
                self.out.extend(fenced.open.literal.delimiter());
                self.list(fenced.body);
                self.out.extend(fenced.close.literal.delimiter());
            }
            _ => node.for_each_list(|inner| self.list(inner)),
        }
    }

    fn script(&mut self, list: List<'_>, is_raised: bool) {
        let outer = std::mem::replace(&mut self.is_tight, true);
        let text = self.part(list);
        self.is_tight = outer;
        self.out += &in_script(&text, is_raised)
            .unwrap_or_else(|| format!("{}{}", if is_raised { '^' } else { '_' }, enclosed(text)));
    }

    fn scripts(&mut self, scripts: &Scripts<'_>) {
        let primes =
            vec![Node::new(Kind::Character('′'), Span::default()); scripts.primes as usize];
        let lists = [
            (Some(&primes[..]), true),
            (scripts.sub.map(|sub| sub.list), false),
            (scripts.sup.map(|sup| sup.list), true),
        ];
        self.with_scripts(
            scripts.base.as_slice(),
            lists
                .into_iter()
                .filter_map(|(list, is_raised)| Some((list?, is_raised))),
        );
    }

    /// Writes `base` with `scripts`, each raised or not, and then any space that it needs.
    fn with_scripts<'a>(
        &mut self,
        base: List<'_>,
        scripts: impl Iterator<Item = (List<'a>, bool)>,
    ) {
        let start = self.out.len();
        match base {
            [only] if is_fraction(only) || matches!(only.meaning(), Some(Meaning::Brace(..))) => {
                self.enclose(only)
            }
            [
                only @ Node {
                    kind:
                        Kind::Group(
                            [
                                ..,
                                Node {
                                    kind: Kind::Scripts(inner),
                                    ..
                                },
                            ],
                        ),
                    ..
                },
            ] if inner.sup.is_some() => self.enclose(only),
            _ => self.list(base),
        }
        let is_spaced = self.out.ends_with(' ') && self.out.len() > start;
        self.out.truncate(self.out.len() - usize::from(is_spaced));
        scripts.for_each(|(list, is_raised)| self.script(list, is_raised));
        self.push(if is_spaced { " " } else { "" });
    }

    fn call(&mut self, call: &Call<'_>) {
        let (first, name) = (call.argument(0), call.name(0));
        match call.command.meaning {
            Meaning::Document(Role::Break) => self.end_block(),
            Meaning::Document(Role::Table(TableRole::Diagonal)) => {
                self.push(if name == "up" { " / " } else { " \\ " })
            }
            Meaning::Defined(_)
            | Meaning::Barred(..)
            | Meaning::Reference(_)
            | Meaning::Document(_) => self.list(call.body),
            Meaning::Function(_) => self.function(&call.command.name[1..]),
            Meaning::Fraction(_) | Meaning::Infix(_) | Meaning::ContinuedFraction => {
                let (above, below) = (self.part(first), self.part(call.argument(1)));
                self.push(&if has_bar(call) {
                    format!("{}/{}", enclosed(above), enclosed(below))
                } else {
                    format!("({above}¦{below})")
                });
            }
            Meaning::OperatorName => {
                let name = self.part(first);
                self.function(&name);
            }
            Meaning::Radical => {
                if let Some(degree) = call.optional {
                    self.script(degree, true);
                }
                let radicand = enclosed(self.part(first));
                self.push(&format!("√{radicand}"));
            }
            // Unicode's tie stands between the two letters that it joins.
            Meaning::TextAccent(tie @ '\u{361}') => {
                let letters = self.part(first);
                let mut letters = letters.chars();
                self.out.extend([letters.next().unwrap_or(' '), tie]);
                self.out.extend(letters);
            }
            Meaning::Accent(mathc_ir::command::Accent { mark, .. }) | Meaning::TextAccent(mark) => {
                let base = self.part(first).replace('ı', "i").replace('ȷ', "j");
                self.out += &format!("{}{mark}", if base.is_empty() { " " } else { &base });
            }
            Meaning::Not => {
                let base = self.part(first);
                self.push(&format!(" {base}\u{338} "));
            }
            Meaning::Font(font) => {
                let outer = std::mem::replace(&mut self.font, font);
                self.list(first);
                self.font = outer;
            }
            Meaning::Arrow { character, .. } => {
                let labels =
                    [first, call.optional.unwrap_or_default()].map(|label| self.part(label));
                let label = labels.join(if labels.contains(&String::new()) {
                    ""
                } else {
                    "/"
                });
                self.push(&format!(" —{label}{character} "));
            }
            Meaning::Line(side) => {
                let mark = if side == Side::Over {
                    '\u{305}'
                } else {
                    '\u{332}'
                };
                let text = self.part(first);
                for character in text.chars().filter(|&character| character != mark) {
                    self.out.push(character);
                    self.out
                        .extend((!is_combining_mark(character)).then_some(mark));
                }
            }
            Meaning::Stack(sides) => {
                let scripts = sides
                    .iter()
                    .zip(call.arguments)
                    .map(|(&side, &list)| (list, side == Side::Over));
                self.with_scripts(call.arguments.last().copied().unwrap_or_default(), scripts);
            }
            Meaning::Choice | Meaning::TextOrMath => self.list(first),
            Meaning::Dots(_) => self.push("…"),
            Meaning::Sized(..) | Meaning::Middle => self.out.extend(call.literal(0).delimiter()),
            Meaning::Character => self
                .out
                .extend(call.literal(0).integer().and_then(char::from_u32)),
            Meaning::Verbatim | Meaning::Link if call.arguments.is_empty() => self.push(name),
            Meaning::WordSpace => self.push(" "),
            Meaning::Space(width) if width.amount > 0.0 => self.push(" "),
            Meaning::Skip
                if call
                    .literals()
                    .any(|value| value.length().is_some_and(|width| width.amount > 0.0)) =>
            {
                self.push(" ")
            }
            Meaning::NewRow => self.push("\n"),
            Meaning::Phantom { .. } | Meaning::Tag => {}
            _ => call
                .arguments
                .iter()
                .for_each(|argument| self.list(argument)),
        }
    }
}
