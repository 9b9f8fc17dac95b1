//! Setting one number as a formula.

use mathc_ir::{Code, Diagnostic, Token, TokenKind, spell};

use super::Setter;
use super::decimal::Decimal;
use super::number::{self, EXPONENT_MARKERS, Number, Sign};
use crate::expand::engine::tokens::{braced, command, has_commands, letters, name_of, trim};
use crate::expand::engine::{Outcome, Tokens};

/// A number that is set, cut where a table aligns it.
#[derive(Default)]
pub(super) struct Shown<'a> {
    /// All before the decimal marker.
    pub head: Tokens<'a>,
    pub tail: Tokens<'a>,
    /// Whether it is a sum, as `1 ± 2` is, which needs brackets before a unit.
    pub is_sum: bool,
}

impl<'a> Shown<'a> {
    pub fn whole(&self) -> Tokens<'a> {
        [&self.head[..], &self.tail].concat()
    }

    fn of(head: Tokens<'a>) -> Self {
        Self {
            head,
            ..Self::default()
        }
    }
}

/// What was typed in the place of a number.
pub(super) enum Entry<'a> {
    Real(Number),
    /// Anything else, which is set already.
    Other(Shown<'a>),
}

impl<'a> Setter<'_, 'a> {
    pub fn signs(&mut self, tokens: &[Token<'a>]) -> Vec<Sign> {
        number::signs(tokens, self.word("input-ignore"))
    }

    /// Reads `typed`. What is no number is reported, and set as it is.
    pub fn entry(&mut self, typed: &[Token<'a>]) -> Outcome<Entry<'a>> {
        let as_typed = || {
            let formula = typed
                .iter()
                .filter(|token| token.kind != TokenKind::MathShift);
            Entry::Other(Shown::of(formula.copied().collect()))
        };
        if !self.flag("parse-numbers") {
            return Ok(as_typed());
        }
        let tokens = match self.flag("evaluate-expression") {
            true => self.writer().call(r"\mathc@si@evaluate", &[typed]).take(),
            false => typed.to_vec(),
        };
        let tokens = self.engine.expand_fully(&tokens)?;
        let signs = self.signs(&tokens);
        let is_symbol = |token: &Token<'_>| matches!(name_of(token), Some(r"\pi" | r"\dots"));
        if signs.is_empty() || tokens.iter().any(is_symbol) {
            return Ok(as_typed());
        }

        let stop = match number::parse(&signs) {
            Ok(number) => return Ok(Entry::Real(self.adjusted(number))),
            Err(stop) => stop,
        };
        if let Some(shown) = self.complex(&signs).or_else(|| self.pair(&signs)) {
            return Ok(Entry::Other(shown));
        }
        let (_, span) = signs[stop.min(signs.len() - 1)];
        let message = format!(
            "`{}` is not a number",
            spell(trim(typed), self.engine.arena)
        );
        let warning = Diagnostic::warning(Code::InvalidArgument, span, message);
        self.engine.recover(warning.note(
            "it is set as it was typed; write it like `-1.23(4)e5`, or give the option `parse-numbers=false`",
        ))?;
        Ok(as_typed())
    }

    pub fn shown(&mut self, entry: Entry<'a>) -> Shown<'a> {
        match entry {
            Entry::Real(number) => self.number(&number),
            Entry::Other(shown) => shown,
        }
    }

    fn part(&mut self, signs: &[Sign]) -> Option<Tokens<'a>> {
        let number = self.adjusted(number::parse(signs).ok()?);
        Some(self.number(&number).whole())
    }

    /// A quotient such as `1/2`, or a complex number in polar form such as `1:30`.
    fn pair(&mut self, signs: &[Sign]) -> Option<Shown<'a>> {
        let at = signs.iter().position(|(sign, _)| "/:".contains(*sign))?;
        let (first, second) = (self.part(&signs[..at])?, self.part(&signs[at + 1..])?);
        let name = match signs[at].0 {
            ':' => r"\mathc@si@polar",
            _ if self.word("quotient-mode") == "fraction" => r"\mathc@si@fraction-command",
            _ => r"\mathc@si@quotient",
        };
        Some(Shown::of(
            self.writer().call(name, &[&first, &second]).take(),
        ))
    }

    /// A complex number such as `1+2i` or `-j2e3`.
    fn complex(&mut self, signs: &[Sign]) -> Option<Shown<'a>> {
        let find = |signs: &[Sign], wanted: &str| {
            signs.iter().rposition(|(sign, _)| wanted.contains(*sign))
        };
        let (signs, exponent) =
            signs.split_at(find(signs, EXPONENT_MARKERS).unwrap_or(signs.len()));
        let root = find(signs, "ij")?;
        let (real, imaginary) = signs.split_at(find(&signs[..root], "+-±∓").unwrap_or(0));
        let (sign, size): (Vec<Sign>, Vec<Sign>) = imaginary
            .iter()
            .filter(|(sign, _)| !"ij".contains(*sign))
            .partition(|(sign, _)| "+-±∓".contains(*sign));

        let mut writer = self.writer();
        if !real.is_empty() {
            writer.append(&self.part(real)?);
        }
        writer.text(&sign.iter().map(|(sign, _)| sign).collect::<String>());
        let size = if size.is_empty() {
            Vec::new()
        } else {
            self.part(&size)?
        };
        let root = self.tokens("output-complex-root");
        match self.word("complex-root-position") {
            "before-number" => writer.append(&root).append(&size),
            _ => writer.append(&size).append(&root),
        };

        let mut shown = Shown::of(writer.take());
        shown.is_sum = !real.is_empty();
        if !exponent.is_empty() {
            self.add_exponent(&mut shown, number::parse(exponent).ok()?.exponent, true);
        }
        Some(shown)
    }

    pub fn number(&mut self, number: &Number) -> Shown<'a> {
        let mut shown = Shown::default();
        let has_exponent = number.exponent != 0 || self.flag("print-zero-exponent");
        let one = Decimal::new("1", "");
        let mantissa = match &number.mantissa {
            Some(unity) if *unity == one && has_exponent && number.uncertainties.is_empty() => {
                self.flag("print-unity-mantissa").then_some(unity)
            }
            None if !has_exponent => Some(&one),
            other => other.as_ref(),
        };
        if let Some(mantissa) = mantissa {
            shown = self.decimal(mantissa);
        }
        if number.ends_in_marker
            && shown.tail.is_empty()
            && self.flag("retain-explicit-decimal-marker")
        {
            shown.tail = self.separator("output-decimal-marker");
        }

        let is_negative = number.sign == Some('-');
        let is_bracketed = is_negative && self.flag("bracket-negative-numbers");
        let plus = self.flag("print-implicit-plus").then_some('+');
        let sign = number.sign.or(plus).filter(|_| !is_bracketed);
        shown
            .head
            .splice(..0, letters(self.maker, &String::from_iter(sign)));

        for uncertainty in &number.uncertainties {
            self.add_uncertainty(&mut shown, uncertainty);
        }
        if has_exponent {
            self.add_exponent(&mut shown, number.exponent, mantissa.is_some());
        }
        if is_bracketed {
            self.bracket(&mut shown);
        }
        if let Some(comparator) = number.comparator {
            let relation = letters(self.maker, &comparator.to_string());
            shown.head.splice(
                ..0,
                self.writer()
                    .call(r"\mathc@si@comparator", &[&relation])
                    .take(),
            );
        }

        let color = self.tokens("negative-color");
        if is_negative && !color.is_empty() {
            for part in [&mut shown.head, &mut shown.tail] {
                *part = self.writer().call(r"\textcolor", &[&color, part]).take();
            }
        }
        shown
    }

    pub fn bracket(&self, shown: &mut Shown<'a>) {
        shown.head.splice(..0, letters(self.maker, "("));
        shown.tail.extend(letters(self.maker, ")"));
        shown.is_sum = false;
    }

    fn add_uncertainty(&mut self, shown: &mut Shown<'a>, uncertainty: &Decimal) {
        let mode = self.word("uncertainty-mode");
        let crosses_marker = uncertainty.magnitude().is_some_and(|first| first >= 0);
        let digits = match mode {
            "separate" | "full" => self.decimal(uncertainty).whole(),
            "compact-marker" if crosses_marker => self.decimal(uncertainty).whole(),
            _ if uncertainty.is_zero() => letters(self.maker, "0"),
            _ => letters(self.maker, &uncertainty.clone().padded(0).significand()),
        };

        if mode == "separate" {
            shown
                .tail
                .extend(self.operator(vec![command(self.maker, r"\pm")]));
            shown.tail.extend(digits);
            shown.is_sum = true;
        } else {
            shown.tail.extend(self.tokens("uncertainty-separator"));
            shown.tail.extend(self.tokens("output-open-uncertainty"));
            shown.tail.extend(digits);
            shown.tail.extend(self.tokens("output-close-uncertainty"));
        }
    }

    fn add_exponent(&mut self, shown: &mut Shown<'a>, exponent: i32, has_mantissa: bool) {
        if shown.is_sum && self.flag("bracket-ambiguous-numbers") {
            self.bracket(shown);
        }
        shown.tail.extend(self.exponent(exponent, has_mantissa));
    }

    /// `× 10³`, or what the options have in its place.
    pub fn exponent(&mut self, exponent: i32, has_mantissa: bool) -> Tokens<'a> {
        let (mut writer, digits) = (self.writer(), letters(self.maker, &exponent.to_string()));
        let marker = self.tokens("output-exponent-marker");
        if !marker.is_empty() {
            return writer.call(r"\mathrm", &[&marker]).group(&digits).take();
        }
        if has_mantissa {
            let product = self.tokens("exponent-product");
            writer.append(&self.operator(product));
        }
        writer
            .append(&self.tokens("exponent-base"))
            .superscript(&digits)
            .take()
    }

    pub fn operator(&mut self, sign: Tokens<'a>) -> Tokens<'a> {
        match self.flag("tight-spacing") {
            true => braced(self.maker, &sign),
            false => sign,
        }
    }

    /// The value of `key`, without the space that a formula puts after a comma.
    fn separator(&mut self, key: &str) -> Tokens<'a> {
        let tokens = self.tokens(key);
        match has_commands(&tokens) || matches!(self.word(key), "." | "") {
            true => tokens,
            false => braced(self.maker, &tokens),
        }
    }

    pub fn decimal(&mut self, value: &Decimal) -> Shown<'a> {
        let (mut integer, fraction) = value.parts();
        let least = self.integer("minimum-integer-digits").max(0) as usize;
        integer.insert_str(0, &"0".repeat(least.saturating_sub(integer.len())));
        if integer == "0" && !fraction.is_empty() && !self.flag("print-zero-integer") {
            integer.clear();
        }

        let mut shown = Shown::of(self.grouped(&integer, "integer"));
        if !fraction.is_empty() {
            let is_dash =
                fraction.bytes().all(|digit| digit == b'0') && self.flag("zero-decimal-as-symbol");
            shown.tail = self.separator("output-decimal-marker");
            shown.tail.extend(match is_dash {
                true => self.tokens("zero-symbol"),
                false => self.grouped(&fraction, "decimal"),
            });
        }
        shown
    }

    /// The `digits` of one `side` of the marker, in groups that count from it.
    fn grouped(&mut self, digits: &str, side: &str) -> Tokens<'a> {
        let mut digits = letters(self.maker, digits);
        let sides = self.word("group-digits");
        if !(sides == side || sides == "all")
            || (digits.len() as i32) < self.integer("group-minimum-digits")
        {
            return digits;
        }

        let [first, other] = ["digit-group-first-size", "digit-group-other-size"]
            .map(|key| self.integer(key).max(1) as usize);
        let first = first.min(digits.len());
        let separator = self.separator("group-separator");
        if side == "integer" {
            let last = digits.split_off(digits.len() - first);
            let groups: Vec<_> = digits.rchunks(other).rev().chain([&last[..]]).collect();
            groups.join(&separator[..])
        } else {
            let groups: Vec<_> = [&digits[..first]]
                .into_iter()
                .chain(digits[first..].chunks(other))
                .collect();
            groups.join(&separator[..])
        }
    }
}
