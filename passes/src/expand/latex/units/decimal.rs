//! Decimal numbers as they were typed, in which a trailing zero counts.

/// How far digits may be moved, which bounds the zeros that one option can ask for.
pub(super) const MAX_PLACES: i32 = 400;

/// An unsigned decimal number.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Decimal {
    /// Its digits, without leading zeros. Zero has none.
    digits: Vec<u8>,
    /// How many places follow the decimal marker. Below zero, that many zeros are implied before it.
    pub places: i32,
}

/// Which way a half is rounded.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Half {
    Up,
    Even,
}

impl Decimal {
    /// The number with these ASCII digits before and after its marker.
    pub fn new(integer: &str, fraction: &str) -> Self {
        let digits = integer.bytes().chain(fraction.bytes());
        Self {
            digits: digits.skip_while(|&digit| digit == b'0').collect(),
            places: fraction.len() as i32,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    /// The power of ten of its first digit.
    pub fn magnitude(&self) -> Option<i32> {
        (!self.is_zero()).then(|| self.digits.len() as i32 - 1 - self.places)
    }

    /// Its digits with no marker, as an uncertainty in brackets shows them.
    pub fn significand(&self) -> String {
        self.digits.iter().copied().map(char::from).collect()
    }

    /// Its digits before and after the marker. There is at least one before it.
    pub fn parts(&self) -> (String, String) {
        let whole = self.clone().padded(0);
        let places = whole.places as usize;
        let mut integer = whole.significand();
        integer.insert_str(0, &"0".repeat((places + 1).saturating_sub(integer.len())));
        let fraction = integer.split_off(integer.len() - places);
        (integer, fraction)
    }

    pub fn to_f64(&self) -> f64 {
        let (integer, fraction) = self.parts();
        format!("{integer}.{fraction}").parse().unwrap_or(0.0)
    }

    /// The same value with at least this many `places`.
    pub fn padded(mut self, places: i32) -> Self {
        if places > self.places {
            if !self.is_zero() {
                let length = self.digits.len() + (places - self.places) as usize;
                self.digits.resize(length, b'0');
            }
            self.places = places;
        }
        self
    }

    /// The nearest value with at most this many `places`.
    pub fn rounded(mut self, places: i32, half: Half) -> Self {
        let Ok(excess @ 1..) = usize::try_from(self.places - places) else {
            return self;
        };
        self.places = places;
        let Some(kept) = self.digits.len().checked_sub(excess) else {
            self.digits.clear();
            return self;
        };

        let dropped = self.digits.split_off(kept);
        let is_half = dropped[0] == b'5' && dropped[1..].iter().all(|&digit| digit == b'0');
        let is_even = self.digits.last().is_none_or(|digit| digit % 2 == 0);
        if dropped[0] >= b'5' && !(is_half && is_even && half == Half::Even) {
            self.increment();
        }
        self
    }

    /// The nearest value with at most this many significant `figures`.
    pub fn with_figures(self, figures: i32, half: Half) -> Self {
        // A carry adds a digit in front, so that a zero is to be dropped.
        (0..2).fold(self, |value, _| match value.magnitude() {
            Some(magnitude) => value.rounded(figures - 1 - magnitude, half),
            None => value,
        })
    }

    fn increment(&mut self) {
        for digit in self.digits.iter_mut().rev() {
            if *digit < b'9' {
                *digit += 1;
                return;
            }
            *digit = b'0';
        }
        self.digits.insert(0, b'1');
    }
}
