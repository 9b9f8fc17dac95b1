//! The numbers and units of siunitx.
//!
//! `siunitx.tex` has the commands, the units and the defaults of the options. It keeps the option `key` in the macro
//! `\mathc@si@key`, under its name of version 3.

mod adjust;
mod angle;
mod decimal;
mod number;
mod show;
mod unit;

use mathc_ir::{Token, TokenKind, spell};

use self::decimal::MAX_PLACES;
use self::show::Entry;
use self::unit::Unit;
use super::writer::Writer;
use crate::expand::engine::tokens::{
    has_commands, items, made, name_of, nesting, respanned, split, trim,
};
use crate::expand::engine::{Engine, Meaning, Outcome, Tokens};

/// What sets numbers and units for one command, by the options in force.
struct Setter<'e, 'a> {
    engine: &'e mut Engine<'a>,
    maker: Token<'a>,
}

/// `\mathc@si@quantities{kind}{numbers}{unit}`, where the kind is `list`, `range` or `product`.
///
/// One number is a product of one, since version 2 has no other command for products.
pub(super) fn quantities<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let kind = engine.name_argument(token)?;
    let (numbers, unit) = (engine.argument(token)?, engine.argument(token)?);
    let mut setter = Setter::new(engine, token);
    let tokens = setter.quantities(kind, &numbers, &unit)?;
    engine.insert(&tokens)
}

/// `\mathc@si@angle{1;2;3}`
pub(super) fn angle<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let typed = engine.argument(token)?;
    let mut setter = Setter::new(engine, token);
    let formula = setter.angle(&typed)?;
    let tokens = setter.in_place(&formula);
    engine.insert(&tokens)
}

/// `\mathc@si@cell{content}` finds the number in a cell of a table, and hands its halves to `\mathc@si@aligned`.
///
/// A cell with no number stays as it is.
pub(super) fn cell<'a>(engine: &mut Engine<'a>, token: Token<'a>) -> Outcome {
    let typed = engine.argument(token)?;
    let mut setter = Setter::new(engine, token);
    let tokens = setter.cell(&typed)?.unwrap_or(typed);
    engine.insert(&tokens)
}

impl<'e, 'a> Setter<'e, 'a> {
    fn new(engine: &'e mut Engine<'a>, token: Token<'a>) -> Self {
        let maker = engine.inner_token(token);
        Self { engine, maker }
    }

    fn writer(&self) -> Writer<'a> {
        Writer::new(self.maker)
    }

    fn option(&mut self, key: &str) -> &'a [Token<'a>] {
        match self
            .engine
            .scope
            .meaning(self.engine.joined([r"\mathc@si@", key]))
        {
            Meaning::Macro(value) => value.body,
            _ => &[],
        }
    }

    fn tokens(&mut self, key: &str) -> Tokens<'a> {
        respanned(self.maker, self.option(key))
    }

    fn word(&mut self, key: &str) -> &'a str {
        spell(self.option(key), self.engine.arena).trim()
    }

    fn flag(&mut self, key: &str) -> bool {
        self.word(key) == "true"
    }

    fn integer(&mut self, key: &str) -> i32 {
        self.word(key)
            .parse()
            .unwrap_or(0)
            .clamp(-MAX_PLACES, MAX_PLACES)
    }

    fn quantities(
        &mut self,
        kind: &str,
        numbers: &[Token<'a>],
        unit: &[Token<'a>],
    ) -> Outcome<Tokens<'a>> {
        let typed = match kind {
            "product" if !self.flag("parse-numbers") || self.flag("evaluate-expression") => {
                vec![numbers.to_vec()]
            }
            "product" => split(numbers, TokenKind::Character('x')),
            _ => split(&self.expanded_list(numbers)?, TokenKind::Character(';')),
        };
        let mut entries = typed
            .iter()
            .map(|number| self.entry(number))
            .collect::<Outcome<Vec<_>>>()?;
        let count = entries.len();

        let [units, exponents] =
            ["units", "exponents"].map(|key| self.word(&format!("{kind}-{key}")));
        let exponent = self.common_exponent(&mut entries, exponents);
        let repeats = count == 1 || (units == "repeat" && exponent.is_empty());
        let unit = self.unit(unit, if units.ends_with("power") { count } else { 1 })?;
        let is_bracketed = !repeats
            && ((units.starts_with("bracket") && !unit.formula.is_empty())
                || (exponents == "combine-bracket" && !exponent.is_empty()));

        let (mut output, mut formula) = (self.writer(), self.writer());
        formula.text(if is_bracketed { "(" } else { "" });
        for (index, entry) in entries.into_iter().enumerate() {
            if index > 0 && kind == "product" && self.word("product-mode") == "symbol" {
                let symbol = self.tokens("product-symbol");
                formula.append(&self.operator(symbol));
            } else if index > 0 {
                output.append(&self.in_place(&formula.take()));
                output.append(&self.phrase(kind, index, count));
            }
            match repeats {
                true => formula.append(&self.quantity(entry, &unit)),
                false => formula.append(&self.shown(entry).whole()),
            };
        }
        if !repeats {
            formula
                .text(if is_bracketed { ")" } else { "" })
                .append(&exponent);
            formula.append(&self.after_number(&unit));
        }
        Ok(output.append(&self.in_place(&formula.tokens)).take())
    }

    /// `list`, which may be one macro that holds it.
    fn expanded_list(&mut self, list: &[Token<'a>]) -> Outcome<Tokens<'a>> {
        match trim(list) {
            [_] => self.engine.expand_fully(list),
            _ => Ok(list.to_vec()),
        }
    }

    /// Takes the exponent of the first of `entries` out of all, and sets it, if `mode` asks for that.
    fn common_exponent(&mut self, entries: &mut [Entry<'a>], mode: &str) -> Tokens<'a> {
        let are_real = entries.iter().all(|entry| matches!(entry, Entry::Real(_)));
        let exponent = match entries {
            [Entry::Real(first), _, ..]
                if are_real && mode.starts_with("combine") && first.exponent != 0 =>
            {
                first.exponent
            }
            _ => return Vec::new(),
        };
        for entry in entries {
            if let Entry::Real(number) = entry {
                number.convert(exponent);
                number.exponent -= exponent;
            }
        }
        self.exponent(exponent, true)
    }

    /// What stands before the item at `index` of `count`.
    fn phrase(&mut self, kind: &str, index: usize, count: usize) -> Tokens<'a> {
        let phrase = self.tokens(match kind {
            "range" => "range-phrase",
            "product" => "product-phrase",
            _ if count == 2 => "list-pair-separator",
            _ if index + 1 == count => "list-final-separator",
            _ => "list-separator",
        });
        let is_text = !has_commands(&phrase)
            || phrase
                .iter()
                .any(|token| token.kind == TokenKind::MathShift);
        match self.engine.mode.is_math() && is_text {
            true => self.writer().call(r"\text", &[&phrase]).take(),
            false => phrase,
        }
    }

    fn quantity(&mut self, entry: Entry<'a>, unit: &Unit<'a>) -> Tokens<'a> {
        let mut shown = self.shown(entry);
        if shown.is_sum && !unit.formula.is_empty() {
            let sign = shown
                .tail
                .iter()
                .position(|token| name_of(token) == Some(r"\pm"));
            match (self.word("separate-uncertainty-units"), sign) {
                ("single", _) => {}
                ("repeat", Some(sign)) if !self.flag("tight-spacing") => {
                    shown.tail.splice(sign..sign, self.after_number(unit));
                }
                _ => self.bracket(&mut shown),
            }
        }
        match trim(&shown.whole()) {
            [] if unit.starts_with_slash => self.writer().text("1").append(&unit.formula).take(),
            [] => unit.formula.clone(),
            number => [number, &self.after_number(unit)].concat(),
        }
    }

    fn after_number(&mut self, unit: &Unit<'a>) -> Tokens<'a> {
        match unit.formula.is_empty() || unit.starts_with_slash {
            true => unit.formula.clone(),
            false => [self.tokens("quantity-product"), unit.formula.clone()].concat(),
        }
    }

    /// `formula`, ready to stand where the command does. It takes the font of the text if `mode` says so and it can.
    fn in_place(&mut self, formula: &[Token<'a>]) -> Tokens<'a> {
        let mut writer = self.writer();
        match self.as_text(formula) {
            _ if formula.is_empty() => &mut writer,
            _ if self.engine.mode.is_math() => writer.group(formula),
            Some(text) if self.word("mode") != "math" => writer.append(&text),
            _ => writer.call(r"\ensuremath", &[formula]),
        }
        .take()
    }

    /// `formula` as text, if it has only characters and thin spaces.
    fn as_text(&self, formula: &[Token<'a>]) -> Option<Tokens<'a>> {
        let mut text = Vec::new();
        for &token in formula {
            match token.kind {
                TokenKind::Character('-') => text.push(made(token, TokenKind::Character('−'))),
                TokenKind::Character(sign)
                    if sign.is_alphanumeric() || ".,()/+°".contains(sign) =>
                {
                    text.push(token)
                }
                TokenKind::Command(r"\," | r"\%" | r"\ " | "~") => text.push(token),
                TokenKind::Command(r"\mathc@si@unit-font-command")
                | TokenKind::BeginGroup
                | TokenKind::EndGroup => {}
                _ => return None,
            }
        }
        Some(text)
    }

    fn cell(&mut self, typed: &[Token<'a>]) -> Outcome<Option<Tokens<'a>>> {
        let tokens = self.engine.expand_fully(trim(typed))?;
        let is_numeric = |item: &[Token<'a>]| {
            let belongs = |sign: char| {
                sign.is_ascii_digit()
                    || [".,+-±∓()", number::COMPARATORS, number::EXPONENT_MARKERS]
                        .concat()
                        .contains(sign)
            };
            nesting(item[0].kind) == 0 && number::sign_of(item[0]).is_none_or(belongs)
        };
        let is_material = |item: &[Token<'a>]| match item[0].kind {
            TokenKind::Command(_) => !is_numeric(item),
            kind => nesting(kind) > 0 || kind == TokenKind::Space,
        };

        let start: usize = items(&tokens)
            .take_while(|item| is_material(item))
            .map(<[_]>::len)
            .sum();
        let (before, rest) = tokens.split_at(start);
        let length = items(rest)
            .take_while(|item| is_numeric(item))
            .map(<[_]>::len)
            .sum();
        let digits = trim(&rest[..length]);
        let after = &rest[rest
            .iter()
            .take_while(|token| token.kind == TokenKind::Space)
            .count()
            + digits.len()..];

        let signs = self.signs(digits);
        let (Ok(number), true) = (number::parse(&signs), self.flag("parse-numbers")) else {
            return Ok(None);
        };
        let number = self.adjusted(number);
        let shown = self.number(&number);
        let [head, tail] = [shown.head, shown.tail].map(|half| match self.as_text(&half) {
            Some(text) if !self.engine.mode.is_math() => text,
            // The empty group gives a sign at the start its space.
            _ if half.first().is_some_and(|first| {
                matches!(name_of(first), Some(r"\pm" | r"\times" | r"\cdot"))
            }) =>
            {
                let half = self.writer().group(&[]).append(&half).take();
                self.writer().call(r"\ensuremath", &[&half]).take()
            }
            _ => self.writer().call(r"\ensuremath", &[&half]).take(),
        });
        Ok(Some(
            self.writer()
                .call(r"\mathc@si@aligned", &[before, &head, &tail, after])
                .take(),
        ))
    }
}
