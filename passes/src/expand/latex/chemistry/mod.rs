//! The chemical formulas and equations of mhchem, such as `2 H2 + O2 -> 2 H2O`. `mhchem.tex` draws arrows and bonds.

mod cursor;
mod measure;
mod scripts;

use mathc_ir::command::{Command, Meaning};
use mathc_ir::{Class, Code, Diagnostic, Symbol, Token, TokenKind, spell};

use self::cursor::Cursor;
pub(super) use self::measure::measure;
use self::scripts::Scripts;
use super::writer::Writer;
use crate::expand::engine::tokens::{command, letters, name_of};
use crate::expand::engine::{Engine, Outcome, Tokens};

/// The arrows. One that starts another comes after it.
const ARROWS: [&str; 7] = ["<-->", "<=>>", "<<=>", "<->", "<=>", "->", "<-"];

/// `\mathc@chemistry{equation}`
pub(super) fn equation<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let typed = engine.argument(token)?;
    let maker = engine.inner_token(token);
    let formula = translate(engine, maker, &typed)?;
    engine.insert_call(maker, r"\ensuremath", &[&formula])
}

fn translate<'a>(
    engine: &mut Engine<'a>,
    maker: Token<'a>,
    typed: &[Token<'a>],
) -> Outcome<Tokens<'a>> {
    engine.charge(typed.len())?;
    engine.nested(|engine| {
        let mut parser = Parser {
            engine,
            maker,
            cursor: Cursor(typed),
            output: Writer::new(maker),
            last: Last::Operator,
            follows_space: false,
            scripts: Scripts::default(),
        };
        while !parser.cursor.0.is_empty() {
            parser.step()?;
        }
        parser.finish_scripts();
        Ok(parser.output.tokens)
    })
}

/// What was set last.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    /// Nothing, or a sign that brings its own space.
    Operator,
    Amount,
    /// An opening bracket, a bond or punctuation.
    Link,
    /// An element or a closing bracket, which digits and charges belong to.
    Element,
    /// A name or a variable, after which `-` is a hyphen.
    Name,
}

struct Parser<'e, 't, 'a> {
    engine: &'e mut Engine<'a>,
    maker: Token<'a>,
    cursor: Cursor<'t, 'a>,
    output: Writer<'a>,
    last: Last,
    follows_space: bool,
    scripts: Scripts<'a>,
}

impl<'t, 'a> Parser<'_, 't, 'a> {
    fn step(&mut self) -> Outcome {
        if self.cursor.eat(" ") {
            self.finish_scripts();
            self.follows_space = true;
            return Ok(());
        }
        if let Some(arrow) = ARROWS.into_iter().find(|arrow| self.cursor.eat(arrow)) {
            return self.arrow(arrow);
        }
        let starts_word = self.follows_space || self.last == Last::Operator;
        if starts_word && (self.lone_sign() || self.amount()) {
            return Ok(());
        }
        let has_base = !starts_word && matches!(self.last, Last::Element | Last::Name);
        if self.script(has_base)? {
            return Ok(());
        }
        self.symbol()
    }

    /// Starts something of this `kind`, with the space that it needs before it.
    fn start(&mut self, kind: Last) -> &mut Writer<'a> {
        self.finish_scripts();
        match (self.last, kind) {
            (Last::Operator, _) | (_, Last::Operator) => {}
            (Last::Amount, _) => _ = self.output.command(r"\,"),
            _ if self.follows_space => _ = self.output.command(r"\ "),
            _ => {}
        }
        (self.last, self.follows_space) = (kind, false);
        &mut self.output
    }

    fn translate(&mut self, typed: &[Token<'a>]) -> Outcome<Tokens<'a>> {
        translate(self.engine, self.maker, typed)
    }

    /// What is between the `opener` that is next and `closer`. If that never comes, it is the rest.
    fn enclosed(&mut self, closer: char) -> Outcome<&'t [Token<'a>]> {
        let opener = self.cursor.item();
        let (inside, is_closed) = self.cursor.until(closer);
        if let ([opener, ..], false) = (opener, is_closed) {
            let message = format!("`{}` is never closed", opener.kind);
            self.engine.recover(
                Diagnostic::error(Code::Unclosed, opener.span, message).label("opened here"),
            )?;
        }
        Ok(inside)
    }

    fn arrow(&mut self, arrow: &str) -> Outcome {
        let mut labels = [Vec::new(), Vec::new()];
        // Version 3 tells with a letter that the labels are text, mathematics or chemistry.
        let kind = ["T[", "M[", "C["]
            .into_iter()
            .find(|start| self.cursor.starts_with(start));
        if kind.is_some() {
            self.cursor.item();
        }
        for label in &mut labels {
            if self.cursor.sign(0) == Some('[') {
                let typed = self.enclosed(']')?;
                *label = match kind {
                    Some("T[") => Writer::new(self.maker).call(r"\text", &[typed]).take(),
                    Some("M[") => typed.to_vec(),
                    _ => self.translate(typed)?,
                };
            }
        }
        let name = letters(self.maker, arrow);
        self.start(Last::Operator)
            .call(r"\mathc@chem@arrow", &[&name, &labels[0], &labels[1]]);
        Ok(())
    }

    /// Sets a sign that is a word by itself, such as `+` or the `v` of a precipitate. Tells whether there is one.
    fn lone_sign(&mut self) -> bool {
        for (word, name) in [
            ("v", r"\downarrow"),
            ("(v)", r"\downarrow"),
            ("^", r"\uparrow"),
            ("(^)", r"\uparrow"),
        ] {
            if self.cursor.eat_word(word) {
                self.follows_space = false;
                let arrow = command(self.maker, name);
                self.start(Last::Link).group(&[arrow]);
                return true;
            }
        }
        let sign = ["+", "-", "=", "<", ">"]
            .into_iter()
            .find(|sign| self.cursor.eat_word(sign));
        sign.map(|sign| _ = self.start(Last::Operator).text(sign))
            .is_some()
    }

    /// Sets a stoichiometric number, such as `2`, `0.5`, `1/2` or `2n`. Tells whether there is one.
    fn amount(&mut self) -> bool {
        let (mut ahead, mut amount) = (self.cursor, Writer::new(self.maker));
        let number = ahead.number();
        let mut fraction = ahead;
        if !number.is_empty()
            && fraction.eat("/")
            && fraction.sign(0).is_some_and(|sign| sign.is_ascii_digit())
        {
            amount.call(r"\tfrac", &[number, fraction.number()]);
            ahead = fraction;
        } else {
            amount.append(&with_tight_commas(self.maker, number));
        }

        let precedes_element = |at| ahead.sign(at).is_some_and(|sign| sign.is_ascii_uppercase());
        let is_variable = ahead.sign(0).is_some_and(|sign| sign.is_ascii_lowercase())
            && (precedes_element(1) || (ahead.sign(1) == Some(' ') && precedes_element(2)));
        if is_variable {
            amount.append(ahead.item());
        }
        if amount.tokens.is_empty() {
            return false;
        }

        // In `2-propanol` the number is a part of the name.
        let is_name = ahead.sign(0) == Some('-') && !ahead.starts_with("->");
        let is_bare =
            ahead.0.is_empty() || matches!(ahead.sign(0), Some(')' | ']' | '/' | '+' | ','));
        self.cursor = ahead;
        let kind = if is_name {
            Last::Name
        } else if is_bare {
            Last::Link
        } else {
            Last::Amount
        };
        self.start(kind).append(&amount.tokens);
        true
    }

    fn symbol(&mut self) -> Outcome {
        let (maker, last) = (self.maker, self.last);
        match self.cursor.sign(0) {
            Some(letter) if letter.is_alphabetic() => {
                let word = self.cursor.run(char::is_alphabetic);
                let is_name = letter.is_lowercase() && word.len() > 1;
                self.start(if is_name { Last::Name } else { Last::Element })
                    .call(r"\mathrm", &[word]);
            }
            Some('$') => {
                let formula = self.enclosed('$')?;
                let is_amount = (self.follows_space || last == Last::Operator)
                    && self.cursor.sign(0) == Some(' ');
                self.start(if is_amount { Last::Amount } else { Last::Name })
                    .append(formula);
            }
            Some('{') => {
                let text = self.cursor.argument();
                self.start(Last::Name).call(r"\mathc@chem@text", &[text]);
            }
            Some('.') if self.cursor.eat("...") => _ = self.start(Last::Link).command(r"\cdots"),
            Some('.' | '*' | '·') if self.cursor.0.len() > 1 => {
                self.cursor.item();
                self.start(Last::Operator).command(r"\mathc@chem@addition");
            }
            Some('-') if last == Last::Name && !self.follows_space => {
                let hyphen = self.cursor.item();
                self.start(Last::Link).call(r"\text", &[hyphen]);
            }
            Some(bond @ ('-' | '=' | '#')) => {
                self.cursor.item();
                let order = letters(maker, &bond_name(&bond.to_string()));
                self.start(Last::Link).call(r"\mathc@chem@bond", &[&order]);
            }
            Some('\\') => return self.command(),
            sign => {
                let typed = self.cursor.item();
                match sign {
                    Some('+' | '&' | '<' | '>') => self.start(Last::Operator).append(typed),
                    Some(')' | ']') => self.start(Last::Element).append(typed),
                    Some(',' | ';' | ':') => self.start(Last::Link).group(typed),
                    _ => self.start(Last::Link).append(typed),
                };
            }
        }
        Ok(())
    }

    fn command(&mut self) -> Outcome {
        let typed = self.cursor.item();
        let name = typed.first().and_then(name_of).unwrap_or("");
        match name {
            r"\bond" => {
                let kind = bond_name(spell(self.cursor.argument(), self.engine.arena));
                let kind = letters(typed[0], &kind);
                self.start(Last::Link).call(r"\mathc@chem@bond", &[&kind]);
            }
            r"\frac" | r"\overset" | r"\underset" => {
                let (first, second) = (self.cursor.argument(), self.cursor.argument());
                let (first, second) = (self.translate(first)?, self.translate(second)?);
                let kind = if name == r"\frac" {
                    Last::Amount
                } else {
                    Last::Element
                };
                self.start(kind).append(typed).group(&first).group(&second);
            }
            r"\underbrace" | r"\overbrace" => {
                let body = self.cursor.argument();
                let body = self.translate(body)?;
                self.start(Last::Link).append(typed).group(&body);
                if matches!(self.cursor.sign(0), Some('_' | '^')) {
                    let (mark, label) = (self.cursor.item(), self.cursor.argument());
                    let label = self.translate(label)?;
                    self.output.append(mark).group(&label);
                }
            }
            r"\color" | r"\textcolor" if self.cursor.has_two_groups() => {
                let (color, body) = (self.cursor.argument(), self.cursor.argument());
                let body = self.translate(body)?;
                self.start(Last::Element)
                    .call(r"\textcolor", &[color, &body]);
            }
            r"\\" => {
                self.start(Last::Operator).append(typed);
                if self.cursor.sign(0) == Some('[')
                    && self
                        .cursor
                        .sign(1)
                        .is_some_and(|sign| !sign.is_alphabetic())
                {
                    let length = self.enclosed(']')?;
                    self.output.text("[").append(length).text("]");
                }
                self.output.group(&[]);
            }
            _ => self.other_command(typed, name),
        }
        Ok(())
    }

    /// Passes on a command of formulas with the groups after it. Small Greek letters are upright.
    fn other_command(&mut self, typed: &[Token<'a>], name: &str) {
        let symbol = Command::in_math(name).and_then(|command| match command.meaning {
            Meaning::Symbol(symbol) => Some(symbol),
            _ => None,
        });
        match symbol {
            Some(Symbol {
                character: 'α'..='ω',
                ..
            }) => _ = self.start(Last::Name).call(r"\symup", &[typed]),
            Some(Symbol { class, .. }) => {
                let kind = match class {
                    Class::Binary | Class::Relation => Last::Operator,
                    Class::Open => Last::Link,
                    _ => Last::Element,
                };
                self.start(kind).append(typed);
            }
            None => {
                let is_space = matches!(name, r"\," | r"\;" | r"\ " | "~" | r"\quad" | r"\qquad");
                self.start(if is_space {
                    Last::Operator
                } else {
                    Last::Element
                })
                .append(typed);
                while !is_space && self.cursor.sign(0) == Some('{') {
                    self.output.append(self.cursor.item());
                }
            }
        }
    }
}

/// The name under which `mhchem.tex` has the bond that is typed like this.
fn bond_name(typed: &str) -> String {
    match typed {
        "-" => "1".to_owned(),
        "=" => "2".to_owned(),
        "#" | "##" => "3".to_owned(),
        _ => typed.replace('~', "p"),
    }
}

/// `number`, without the space that a formula puts after a comma.
fn with_tight_commas<'a>(maker: Token<'a>, number: &[Token<'a>]) -> Tokens<'a> {
    let mut writer = Writer::new(maker);
    for &token in number {
        match token.kind {
            TokenKind::Character(',') => writer.group(&[token]),
            _ => writer.append(&[token]),
        };
    }
    writer.tokens
}
