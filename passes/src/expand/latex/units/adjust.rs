//! What the options do to a number before it is set: its exponent, and rounding.

use super::Setter;
use super::decimal::{Decimal, Half, MAX_PLACES};
use super::number::Number;

impl Number {
    /// Moves the decimal marker so that the number has this `exponent`.
    pub fn convert(&mut self, exponent: i32) {
        let shift = exponent.saturating_sub(self.exponent);
        if shift == 0 || !(-MAX_PLACES..=MAX_PLACES).contains(&shift) {
            return;
        }
        self.mantissa.get_or_insert_with(|| Decimal::new("1", ""));
        self.decimals().for_each(|part| part.places += shift);
        self.exponent = exponent;
    }

    pub fn is_zero(&self) -> bool {
        self.mantissa.as_ref().is_some_and(Decimal::is_zero)
    }
}

impl Setter<'_, '_> {
    pub fn adjusted(&mut self, mut number: Number) -> Number {
        if self.flag("drop-uncertainty") {
            number.uncertainties.clear();
        }
        if !self.flag("retain-zero-uncertainty") {
            number.uncertainties.retain(|part| !part.is_zero());
        }

        self.choose_exponent(&mut number);
        self.round(&mut number);
        // Rounding may have carried into a new digit.
        self.choose_exponent(&mut number);
        self.round(&mut number);

        if self.flag("drop-exponent") {
            number.exponent = 0;
        }
        if self.flag("drop-zero-decimal") && number.uncertainties.is_empty() {
            let is_whole = |value: &mut Decimal| value.parts().1.bytes().all(|digit| digit == b'0');
            if let Some(whole) = number.mantissa.take_if(is_whole) {
                number.mantissa = Some(whole.rounded(0, Half::Up));
            }
        }
        number.pad(self.integer("minimum-decimal-digits").max(0));

        let is_dropped = match number.sign {
            Some('+') => !self.flag("retain-explicit-plus"),
            Some('-') => number.is_zero() && !self.flag("retain-negative-zero"),
            _ => false,
        };
        if is_dropped {
            number.sign = None;
        }
        number
    }

    fn choose_exponent(&mut self, number: &mut Number) {
        let magnitude = number.mantissa.as_ref().and_then(Decimal::magnitude);
        let scientific = number.exponent.saturating_add(magnitude.unwrap_or(0));
        let exponent = match self.word("exponent-mode") {
            "scientific" => scientific,
            "engineering" => scientific - scientific.rem_euclid(3),
            "fixed" => self.integer("fixed-exponent"),
            "threshold" => {
                let limits = self.word("exponent-thresholds").split_once(':');
                let limit = |text: &str| text.trim().parse().unwrap_or(0);
                let is_within = limits
                    .is_some_and(|(low, high)| limit(low) < scientific && scientific < limit(high));
                if is_within { 0 } else { scientific }
            }
            _ => return,
        };
        number.convert(exponent);
    }

    fn round(&mut self, number: &mut Number) {
        let (mode, precision) = (self.word("round-mode"), self.integer("round-precision"));
        let half = match self.word("round-half") {
            "even" => Half::Even,
            _ => Half::Up,
        };
        let Some(value) = number.mantissa.clone() else {
            return;
        };

        let (rounded, places) = match (mode, number.uncertainties.first()) {
            ("places", None) => (value.clone().rounded(precision, half), precision),
            ("figures", None) if precision > 0 => {
                let rounded = value.clone().with_figures(precision, half);
                let places = rounded.magnitude().map_or(0, |first| precision - 1 - first);
                (rounded.rounded(places, half), places)
            }
            ("uncertainty", Some(first)) if precision > 0 => {
                let places = first.clone().with_figures(precision, half).places;
                for part in number.decimals() {
                    *part = std::mem::take(part).rounded(places, half);
                }
                return;
            }
            _ => return,
        };

        let keeps_integer = value.places == 0 && !self.flag("round-integer-to-decimal");
        let (integer, fraction) = self
            .word("round-minimum")
            .split_once('.')
            .unwrap_or_default();
        let is_digits = |text: &str| text.bytes().all(|digit| digit.is_ascii_digit());
        let minimum = Decimal::new(integer, fraction);
        let has_minimum = is_digits(integer) && is_digits(fraction) && !minimum.is_zero();
        if has_minimum && !value.is_zero() && rounded.to_f64() < minimum.to_f64() {
            number.comparator = Some(if number.sign == Some('-') { '>' } else { '<' });
            number.mantissa = Some(minimum);
        } else if self.flag("round-pad") && !keeps_integer {
            number.mantissa = Some(rounded.padded(places));
        } else {
            number.mantissa = Some(rounded);
        }
    }
}
