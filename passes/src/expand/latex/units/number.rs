//! Reading a number, such as `-1.23(4)e5`.

use mathc_ir::{Span, Token, TokenKind};

use super::decimal::Decimal;

/// A number, in its parts.
#[derive(Clone, Default)]
pub(super) struct Number {
    /// A relation before it, such as `<`.
    pub comparator: Option<char>,
    /// `+`, `-`, `±` or `∓`.
    pub sign: Option<char>,
    /// `e3` has none.
    pub mantissa: Option<Decimal>,
    /// Each has as many places as the mantissa.
    pub uncertainties: Vec<Decimal>,
    pub exponent: i32,
    /// Whether it was typed with a marker that no digit follows.
    pub ends_in_marker: bool,
}

/// One sign of a number, and where it was typed.
pub(super) type Sign = (char, Span);

/// What stands for a token that no number has.
const FOREIGN: char = '\u{fffd}';

/// The character for `token` in a number, unless it is only spacing.
pub(super) fn sign_of(token: Token<'_>) -> Option<char> {
    Some(match token.kind.usual() {
        TokenKind::Space | TokenKind::Command(r"\," | r"\ " | "~" | r"\relax") => return None,
        TokenKind::BeginGroup | TokenKind::EndGroup => return None,
        TokenKind::Character('−') => '-',
        TokenKind::Character(sign) => sign,
        TokenKind::Command(r"\pm") => '±',
        TokenKind::Command(r"\mp") => '∓',
        TokenKind::Command(r"\le" | r"\leq") => '≤',
        TokenKind::Command(r"\ge" | r"\geq") => '≥',
        TokenKind::Command(r"\ll") => '≪',
        TokenKind::Command(r"\gg") => '≫',
        TokenKind::Command(r"\approx") => '≈',
        TokenKind::Command(r"\sim") => '∼',
        TokenKind::Command(r"\lesssim") => '≲',
        TokenKind::Command(r"\gtrsim") => '≳',
        _ => FOREIGN,
    })
}

pub(super) const COMPARATORS: &str = "<>=≤≥≪≫≈∼≲≳";
pub(super) const EXPONENT_MARKERS: &str = "eEdD";

/// The signs of `tokens` but for the `ignored` ones, with pairs such as `+-` as one.
pub(super) fn signs(tokens: &[Token<'_>], ignored: &str) -> Vec<Sign> {
    let mut signs: Vec<Sign> = Vec::new();
    for &token in tokens {
        let Some(sign) = sign_of(token).filter(|&sign| !ignored.contains(sign)) else {
            continue;
        };
        let joined = match (signs.last().map(|last| last.0), sign) {
            (Some('+'), '-') => '±',
            (Some('-'), '+') => '∓',
            (Some('<'), '=') => '≤',
            (Some('>'), '=') => '≥',
            (Some('<'), '<') => '≪',
            (Some('>'), '>') => '≫',
            _ => {
                signs.push((sign, token.span));
                continue;
            }
        };
        signs.pop();
        signs.push((joined, token.span));
    }
    signs
}

/// The number that `signs` spell. An error is the index of the first that does not fit, or their count.
pub(super) fn parse(signs: &[Sign]) -> Result<Number, usize> {
    let mut parser = Parser { signs, next: 0 };
    match parser.number() {
        Some(number) if parser.next == signs.len() => Ok(number),
        _ => Err(parser.next),
    }
}

struct Parser<'s> {
    signs: &'s [Sign],
    next: usize,
}

impl Parser<'_> {
    fn eat(&mut self, wanted: &str) -> Option<char> {
        let (sign, _) = self.signs.get(self.next)?;
        wanted.contains(*sign).then(|| {
            self.next += 1;
            *sign
        })
    }

    fn digits(&mut self) -> String {
        std::iter::from_fn(|| self.eat("0123456789")).collect()
    }

    /// A decimal number, and whether it has a marker.
    fn decimal(&mut self) -> Option<(Decimal, bool)> {
        let integer = self.digits();
        let fraction = self.eat(".,").map(|_| self.digits());
        if integer.is_empty() && fraction.is_none() {
            return None;
        }
        let value = Decimal::new(&integer, fraction.as_deref().unwrap_or(""));
        Some((value, fraction.is_some()))
    }

    fn number(&mut self) -> Option<Number> {
        let mut number = Number {
            comparator: self.eat(COMPARATORS),
            sign: self.eat("+-±∓"),
            ..Number::default()
        };
        if let Some((mantissa, has_marker)) = self.decimal() {
            number.ends_in_marker = has_marker && mantissa.places == 0;
            number.uncertainties = self.uncertainties(mantissa.places)?;
            number.mantissa = Some(mantissa);
            number.align_places();
        }

        if self.eat(EXPONENT_MARKERS).is_some() {
            let sign = if self.eat("+-") == Some('-') { -1 } else { 1 };
            let size = self.digits().parse::<i32>().ok();
            number.exponent = sign * size.filter(|&size| size < i32::MAX / 2)?;
        } else {
            number.mantissa.as_ref()?;
        }
        Some(number)
    }

    /// Any of `(12)` and `± 0.12`, after a mantissa with this many `places`.
    fn uncertainties(&mut self, places: i32) -> Option<Vec<Decimal>> {
        let mut all = Vec::new();
        while let Some(opener) = self.eat("(±") {
            let (mut uncertainty, has_marker) = self.decimal()?;
            if opener == '(' {
                self.eat(")")?;
                if !has_marker {
                    uncertainty.places = places;
                }
            }
            all.push(uncertainty);
        }
        Some(all)
    }
}

impl Number {
    /// The mantissa, and its uncertainties.
    pub fn decimals(&mut self) -> impl Iterator<Item = &mut Decimal> {
        self.mantissa.iter_mut().chain(&mut self.uncertainties)
    }

    /// Gives the mantissa and its uncertainties the same number of places.
    pub fn align_places(&mut self) {
        let places = self.decimals().map(|part| part.places).max().unwrap_or(0);
        self.pad(places);
    }

    pub fn pad(&mut self, places: i32) {
        for part in self.decimals() {
            *part = std::mem::take(part).padded(places);
        }
    }
}
