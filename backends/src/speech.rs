//! A formula in spoken English, for those who cannot see its picture.

use mathc_ir::command::{Meaning, Side};
use mathc_ir::diagram::{Diagram, Tip};
use mathc_ir::document::Inline;
use mathc_ir::{Alphabet, Call, Class, Kind, List, Node, Scripts, Table};

/// The signs that a screen reader may skip or misread. Any other is left to it.
#[rustfmt::skip]
fn name_of(sign: char) -> Option<&'static str> {
    Some(match sign {
        '+' => "plus", '−' => "minus", '±' => "plus or minus", '∓' => "minus or plus", '×' | '⋅' => "times",
        '÷' | '/' => "divided by", '∗' => "star", '∘' => "circle", '=' => "equals", '≠' => "is not equal to",
        '<' => "is less than", '>' => "is greater than", '≤' => "is at most", '≥' => "is at least",
        '≈' => "is approximately", '≡' => "is equivalent to", '≅' => "is isomorphic to", '∈' => "in", '∉' => "not in",
        '⊂' => "subset of", '⊆' => "subset of or equal to", '∪' | '⋃' => "union", '∩' | '⋂' => "intersection",
        '⊕' | '⨁' => "direct sum", '⊗' | '⨂' => "tensor", '→' | '⟶' => "to", '↦' | '⟼' => "maps to",
        '⇒' | '⟹' => "implies", '⇔' | '⟺' => "if and only if", '∀' => "for all", '∃' => "there exists",
        '∞' => "infinity", '∂' => "partial", '∅' => "the empty set", '∑' => "sum", '∏' => "product", '∫' => "integral",
        '…' | '⋯' => "dot dot dot", '(' => "open paren", ')' => "close paren", '[' => "open bracket",
        ']' => "close bracket", '{' => "open brace", '}' => "close brace", '⟨' => "open angle", '⟩' => "close angle",
        '⌊' => "open floor", '⌋' => "close floor", '⌈' => "open ceiling", '⌉' => "close ceiling",
        '|' | '∣' => "vertical bar", '‖' => "double bar", '!' => "factorial", '∶' => "colon", '′' => "prime",
        _ => return None,
    })
}

/// Nobody would listen to more, and each repeats the formulas at its ends.
const MAX_ARROWS: usize = 50;

/// `list` as words. Each construct whose end a listener could not guess is closed by "end …".
pub(crate) fn describe(list: List<'_>) -> String {
    let mut speech = Speech {
        words: String::with_capacity(64 + list.len() * 16),
        is_in_diagram: false,
    };
    speech.list(list);
    if speech.words.is_empty() {
        "empty formula".to_owned()
    } else {
        speech.words
    }
}

struct Speech {
    words: String,
    /// A diagram within another is only named.
    is_in_diagram: bool,
}

impl Speech {
    fn say(&mut self, words: &str) -> &mut Self {
        let words = words.trim_ascii();
        if !self.words.is_empty() && !words.is_empty() && !words.starts_with(',') {
            self.words.push(' ');
        }
        self.words.push_str(words);
        self
    }

    fn sign(&mut self, character: char) -> &mut Self {
        self.say(name_of(character).unwrap_or(character.encode_utf8(&mut [0; 4])))
    }

    fn list(&mut self, list: List<'_>) -> &mut Self {
        let is_numeric = |node: &Node<'_>| matches!(node.kind, Kind::Character('0'..='9' | '.'));
        for run in list.chunk_by(|left, right| is_numeric(left) && is_numeric(right)) {
            match run {
                [only] => self.node(only),
                _ => self.spelled(run),
            };
        }
        self
    }

    /// Says the characters of `list` as one word, as far as they are letters or digits.
    fn spelled(&mut self, list: List<'_>) -> &mut Self {
        let letters = list.iter().map_while(|node| match node.kind {
            Kind::Character(character) if character.is_alphanumeric() || character == '.' => {
                Some(character)
            }
            _ => None,
        });
        let word: String = letters.collect();
        self.say(&word).list(&list[word.chars().count()..])
    }

    /// Says `list`, and then `end` unless it is a single symbol.
    fn part(&mut self, list: List<'_>, end: &str) -> &mut Self {
        let is_simple = matches!(list, [only] if only.symbol().is_some());
        self.list(list).say(if is_simple { "" } else { end })
    }

    fn node(&mut self, node: &Node<'_>) -> &mut Self {
        match (node.kind, node.symbol()) {
            (Kind::Command(command), Some(symbol))
                if command.name.len() > 2
                    && name_of(symbol.character).is_none()
                    && !symbol.character.is_ascii() =>
            {
                self.say(&command.name[1..])
            }
            (_, Some(symbol)) => self.sign(symbol.character),
            (Kind::Command(command), _) => self.call(&Call::new(command)),
            (Kind::Call(call), _) => self.call(call),
            (Kind::Group(list), _) => self.list(list),
            (Kind::Math(math), _) => self.list(math.body),
            (Kind::Inline(Inline::Link(link)), _) => self.list(link.body),
            (Kind::Scripts(scripts), _) => self.scripts(scripts),
            (Kind::Fenced(fenced), _) => self
                .delimiter(fenced.open.literal.delimiter())
                .list(fenced.body)
                .delimiter(fenced.close.literal.delimiter()),
            (Kind::Table(table), _) => self.table(table),
            (Kind::Diagram(diagram), _) => self.diagram(diagram),
            (Kind::Text(text) | Kind::Verbatim(text) | Kind::Error(text), _) => self.say(text),
            _ => self,
        }
    }

    fn diagram(&mut self, diagram: &Diagram<'_>) -> &mut Self {
        self.say("diagram");
        for arrow in diagram
            .arrows
            .iter()
            .take(if self.is_in_diagram { 0 } else { MAX_ARROWS })
        {
            let [from, to] = arrow.ends.map(|end| diagram.formula_at(end));
            self.is_in_diagram = true;
            // An arrow that is not drawn, and leads nowhere, only carries an object.
            if arrow.lines == 0 && arrow.ends[0] == arrow.ends[1] {
                arrow
                    .labels
                    .iter()
                    .for_each(|label| _ = self.say(",").list(label.list));
                self.is_in_diagram = false;
                continue;
            }
            self.say(if arrow.tips == [Tip::None; 2] {
                ", line"
            } else {
                ", arrow"
            });
            arrow
                .labels
                .iter()
                .for_each(|label| _ = self.list(label.list));
            let [from, to] = if arrow.tips == [Tip::Head, Tip::None] {
                [to, from]
            } else {
                [from, to]
            };
            self.say("from").list(from).say("to").list(to).is_in_diagram = false;
        }
        self.say(", end diagram")
    }

    fn delimiter(&mut self, delimiter: Option<char>) -> &mut Self {
        match delimiter {
            Some(character) => self.sign(character),
            None => self,
        }
    }

    fn scripts(&mut self, scripts: &Scripts<'_>) -> &mut Self {
        self.list(scripts.base.as_slice());
        (0..scripts.primes).for_each(|_| _ = self.say("prime"));
        let [sub, sup] = [scripts.sub, scripts.sup].map(|script| {
            script
                .map(|script| script.list)
                .filter(|list| !list.is_empty())
        });
        let is_large = scripts
            .base
            .and_then(|base| base.symbol())
            .is_some_and(|symbol| symbol.class == Class::Operator);
        match (sub, sup) {
            (Some(sub), Some(sup)) if is_large => {
                return self.say("from").list(sub).say("to").list(sup).say("of");
            }
            (Some(sub), None) if is_large => return self.say("over").list(sub).say("of"),
            (Some(sub), _) => self.say("sub").part(sub, "end sub"),
            (None, _) => self,
        };
        match sup {
            Some(
                [
                    Node {
                        kind: Kind::Character('2'),
                        ..
                    },
                ],
            ) => self.say("squared"),
            Some(
                [
                    Node {
                        kind: Kind::Character('3'),
                        ..
                    },
                ],
            ) => self.say("cubed"),
            Some(sup) => self.say("to the power").part(sup, "end power"),
            None => self,
        }
    }

    fn call(&mut self, call: &Call<'_>) -> &mut Self {
        let (name, first, second) = (&call.command.name[1..], call.argument(0), call.argument(1));
        match call.command.meaning {
            Meaning::Fraction(looks) | Meaning::Infix(looks)
                if looks.with_values(call).has_bar() =>
            {
                self.fraction(first, second)
            }
            Meaning::Fraction(looks) | Meaning::Infix(looks) => {
                let verb = if looks.delimiters[0] == Some('(') {
                    "choose"
                } else {
                    "above"
                };
                self.say("the quantity")
                    .list(first)
                    .say(verb)
                    .list(second)
                    .say(", end quantity")
            }
            Meaning::Radical => match call.optional {
                Some(degree) => self
                    .say("root of degree")
                    .list(degree)
                    .say("of")
                    .part(first, ", end root"),
                None => self.say("square root of").part(first, ", end root"),
            },
            Meaning::Accent(_)
            | Meaning::Line(_)
            | Meaning::Brace(..)
            | Meaning::Enclose(_)
            | Meaning::Stretched(..) => self.say(name).part(first, "end mark"),
            Meaning::Arrow { character, .. } => self
                .sign(character)
                .say("labelled")
                .list(first)
                .list(call.optional.unwrap_or_default())
                .say(","),
            Meaning::Stack(sides) => {
                self.list(call.argument(sides.len()));
                for (label, &side) in call.arguments.iter().zip(sides) {
                    self.say("with").list(label).say(if side == Side::Over {
                        "above"
                    } else {
                        "below"
                    });
                }
                self
            }
            Meaning::Font(font) => match font.alphabet() {
                Alphabet::Script => self.say("script").list(first),
                Alphabet::Fraktur => self.say("fraktur").list(first),
                Alphabet::DoubleStruck => self.say("double-struck").list(first),
                Alphabet::Bold => self.say("bold").spelled(first),
                _ => self.spelled(first),
            },
            Meaning::OperatorName => self.spelled(first),
            Meaning::Function(_) => self.say(name),
            Meaning::Not => self.say("not").list(first),
            Meaning::Dots(_) => self.sign('…'),
            Meaning::Sized(..) | Meaning::Middle => self.delimiter(call.literal(0).delimiter()),
            Meaning::Defined(_)
            | Meaning::Barred(..)
            | Meaning::Reference(_)
            | Meaning::Document(_) => self.list(call.body),
            Meaning::ContinuedFraction => self.fraction(first, second),
            Meaning::SideScripts => self.list(first).list(call.argument(2)).list(second),
            Meaning::Verbatim => self.say(call.literal(0).name().unwrap_or_default()),
            Meaning::Character => {
                self.delimiter(call.literal(0).integer().and_then(char::from_u32))
            }
            Meaning::TextOrMath => self.list(second),
            Meaning::Phantom { .. } => self,
            _ => self.list(first),
        }
    }

    fn fraction(&mut self, numerator: List<'_>, denominator: List<'_>) -> &mut Self {
        self.say("fraction with numerator")
            .list(numerator)
            .say("and denominator")
            .list(denominator)
            .say(", end fraction")
    }

    fn table(&mut self, table: &Table<'_>) -> &mut Self {
        let rows = table
            .rows
            .iter()
            .filter(|row| row.cells.iter().any(|cell| !cell.is_empty()));
        for (index, row) in rows.enumerate() {
            self.say(if index == 0 { "table, row" } else { ", row" })
                .say(itoa::Buffer::new().format(index + 1));
            row.cells
                .iter()
                .for_each(|cell| _ = self.say(",").list(cell));
        }
        self.say(", end table")
    }
}
