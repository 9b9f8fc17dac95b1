//! Angles, in degrees or in degrees, minutes and seconds.

use mathc_ir::{Token, TokenKind};

use super::Setter;
use super::decimal::Decimal;
use super::number::Number;
use super::show::Entry;
use crate::expand::engine::tokens::{split, trim};
use crate::expand::engine::{Outcome, Tokens};

/// For each part of an angle, the options for its symbol and for showing it when it is left out.
const PARTS: [(&str, &str); 3] = [
    ("angle-symbol-degree", "fill-angle-degrees"),
    ("angle-symbol-minute", "fill-angle-minutes"),
    ("angle-symbol-second", "fill-angle-seconds"),
];

impl<'a> Setter<'_, 'a> {
    /// Sets `12.5` or `12;30;`.
    pub fn angle(&mut self, typed: &[Token<'a>]) -> Outcome<Tokens<'a>> {
        let mut parts = Vec::new();
        for part in split(typed, TokenKind::Character(';')) {
            parts.push(match trim(&part) {
                [] => None,
                part => Some(self.entry(part)?),
            });
        }
        let parts = self.converted(&parts).unwrap_or(parts);
        let is_arc = parts.len() > 1;

        let mut shown = Vec::new();
        for (index, part) in parts.into_iter().enumerate() {
            let (symbol, fill) = PARTS[index.min(PARTS.len() - 1)];
            let zero = (is_arc && self.flag(fill)).then(|| real(None, 0.0));
            let Some(part) = part.or(zero) else { continue };

            let (number, symbol) = (self.shown(part), self.tokens(symbol));
            shown.push(match &number.tail[..] {
                [_, ..] if self.flag("angle-symbol-over-decimal") => {
                    let over = self.writer().call(r"\mathrlap", &[&symbol]).take();
                    [number.head, over, number.tail].concat()
                }
                _ => [number.whole(), self.tokens("number-angle-product"), symbol].concat(),
            });
        }
        Ok(shown.join(&self.tokens("angle-separator")[..]))
    }

    /// `parts` in the other form, if `angle-mode` asks for that.
    fn converted(&mut self, parts: &[Option<Entry<'a>>]) -> Option<Vec<Option<Entry<'a>>>> {
        let (mut seconds, mut sign) = (0.0, None);
        for (part, scale) in parts.iter().zip([3600.0, 60.0, 1.0]) {
            match part {
                Some(Entry::Real(number)) if number.exponent == 0 => {
                    seconds += scale * number.mantissa.as_ref()?.to_f64();
                    sign = sign.or(number.sign);
                }
                Some(_) => return None,
                None => {}
            }
        }

        match (self.word("angle-mode"), parts.len()) {
            _ if !f64::is_finite(seconds) => None,
            ("decimal", 2 | 3) => Some(vec![Some(real(sign, seconds / 3600.0))]),
            ("arc", 1) => {
                let seconds = (seconds * 1e8).round() / 1e8;
                let rest = [
                    (seconds % 3600.0 / 60.0).floor(),
                    (seconds % 60.0 * 1e8).round() / 1e8,
                ];
                let degrees = Some(real(sign, (seconds / 3600.0).floor()));
                let rest = rest.map(|part| (part > 0.0).then(|| real(None, part)));
                Some([degrees].into_iter().chain(rest).collect())
            }
            _ => None,
        }
    }
}

fn real<'a>(sign: Option<char>, value: f64) -> Entry<'a> {
    let text = value.to_string();
    let (integer, fraction) = text.split_once('.').unwrap_or((&text, ""));
    Entry::Real(Number {
        sign,
        mantissa: Some(Decimal::new(integer, fraction)),
        ..Number::default()
    })
}
