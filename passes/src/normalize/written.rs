//! Polynomials and numbers as the text that scripts print.

use std::fmt::Write;

use mathc_ir::script::{RESERVED, ends_word};

use super::integer::Integer;
use super::polynomial::Polynomial;

impl Polynomial {
    /// Its first `most` terms, in a form that reads back unless it `uses_exponents`.
    pub(super) fn write(&self, out: &mut String, uses_exponents: bool, most: usize) {
        let needs_quotes = |name: &str| {
            name.is_empty()
                || name.contains(ends_word)
                || name.starts_with(['$', '>'])
                || name.ends_with('/')
                || RESERVED.contains(&name)
        };
        let names: Vec<_> = self
            .space
            .factors
            .iter()
            .map(|factor| {
                if needs_quotes(&factor.0) {
                    format!("\"{}\"", factor.0)
                } else {
                    factor.0.to_string()
                }
            })
            .collect();
        for (index, (coefficient, powers)) in self.terms().take(most).enumerate() {
            *out += [["", "-"], [" + ", " - "]][usize::from(index > 0)]
                [usize::from(coefficient.is_negative())];
            let mut separator = "";
            if powers.is_empty() || !matches!(coefficient, Integer::Small(1 | -1)) {
                // Writing to a string cannot fail.
                (_, separator) = (write!(out, "{coefficient}"), "*");
            }
            for (factor, exponent) in powers {
                for _ in 0..if uses_exponents { 1 } else { exponent } {
                    out.extend([
                        std::mem::replace(&mut separator, "*"),
                        &names[factor as usize],
                    ]);
                }
                if uses_exponents && exponent > 1 {
                    _ = write!(out, "^{exponent}");
                }
            }
        }
        match self.count() {
            0 => out.push('0'),
            count if count > most => _ = write!(out, " + … ({count} terms)"),
            _ => {}
        }
    }

    /// About how many bytes that takes for all its terms.
    pub(super) fn written_length(&self, uses_exponents: bool) -> u64 {
        let of = |(factor, exponent): (u32, u32)| {
            (self.space.factors[factor as usize].0.len() as u64 + 1)
                * if uses_exponents { 1 } else { exponent.into() }
        };
        self.terms()
            .map(|(coefficient, powers)| {
                3 + coefficient.bits() / 3 + powers.into_iter().map(of).sum::<u64>()
            })
            .sum()
    }
}

/// `value` as C's `%g` writes it.
pub(super) fn general(value: f64) -> String {
    const DIGITS: i32 = 6;
    let scientific = format!("{value:.*e}", DIGITS as usize - 1);
    let trimmed = |number: &str| {
        if number.contains('.') {
            number.trim_end_matches('0').trim_end_matches('.')
        } else {
            number
        }
        .to_owned()
    };
    match scientific
        .split_once('e')
        .and_then(|(mantissa, exponent)| Some((mantissa, exponent.parse::<i32>().ok()?)))
    {
        Some((_, exponent @ -4..DIGITS)) => {
            trimmed(&format!("{value:.*}", (DIGITS - 1 - exponent) as usize))
        }
        Some((mantissa, exponent)) => format!("{}e{exponent:+03}", trimmed(mantissa)),
        None => scientific.to_lowercase(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_written_as_in_c() {
        let values = [
            0.0,
            34.0,
            -0.5,
            100_000.0,
            999_999.5,
            1_234_567.0,
            0.0001,
            0.000_012_5,
            1e100,
            f64::INFINITY,
        ];
        assert_eq!(
            values.map(super::general),
            [
                "0",
                "34",
                "-0.5",
                "100000",
                "1e+06",
                "1.23457e+06",
                "0.0001",
                "1.25e-05",
                "1e+100",
                "inf"
            ]
        );
    }
}
