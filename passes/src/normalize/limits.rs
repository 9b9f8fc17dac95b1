//! How much a calculation may take.

use mathc_ir::{Code, Diagnostic, Span};

use super::formula::TERMS_PER_TYPESET_TERM;

/// The bounds on one statement or formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// The terms of any one result. A term with a long coefficient or very many factors counts as several.
    pub terms: u64,
    /// Steps, each about one multiplication of two small terms.
    pub work: u64,
    /// The digits of any one coefficient.
    pub digits: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            terms: 10_000_000,
            work: 2_000_000_000,
            digits: 100_000,
        }
    }
}

impl Limits {
    /// The error for a result of so many `terms`, if that is too long to typeset.
    pub fn refusal_to_typeset(self, terms: u64, span: Span) -> Option<Diagnostic> {
        let most = self.terms / TERMS_PER_TYPESET_TERM;
        if terms <= most {
            return None;
        }

        let message = format!("this has more than {most} terms to typeset");
        let error = Diagnostic::error(Code::Limit, span, message);
        Some(error.note("use `--to text`; or `--max-terms` raises the limit"))
    }
}

/// Which limit a calculation would pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Excess {
    Terms,
    Work,
    Digits,
    Exponent,
    /// The replacements that one term undergoes.
    Depth,
}

pub(super) type Bounded<T> = Result<T, Excess>;

pub(super) struct Budget {
    pub limits: Limits,
    spent: u64,
}

impl Budget {
    pub fn new(limits: Limits) -> Self {
        Self { limits, spent: 0 }
    }

    /// Called before the work is done.
    pub fn spend(&mut self, work: u64) -> Bounded<()> {
        self.spent = self.spent.saturating_add(work);
        if self.spent > self.limits.work {
            Err(Excess::Work)
        } else {
            Ok(())
        }
    }

    /// Does `step`, and refuses at once if `left` more like it would pass the limit.
    pub fn spend_on_one_of<T>(
        &mut self,
        left: usize,
        step: impl FnOnce(&mut Self) -> Bounded<T>,
    ) -> Bounded<T> {
        // Results grow from step to step. Terms that cancel can break that rule, but hardly for this long.
        const LONG: usize = 64;
        let (before, result) = (self.spent, step(self)?);
        let expected = self
            .spent
            .saturating_add((self.spent - before).saturating_mul(left as u64));
        if left >= LONG && expected > self.limits.work {
            Err(Excess::Work)
        } else {
            Ok(result)
        }
    }

    pub fn check_terms(&self, terms: u64) -> Bounded<()> {
        if terms > self.limits.terms {
            Err(Excess::Terms)
        } else {
            Ok(())
        }
    }

    pub fn check_bits(&self, bits: u64) -> Bounded<()> {
        if bits.saturating_sub(2) as f64 * std::f64::consts::LOG10_2 > self.limits.digits as f64 {
            Err(Excess::Digits)
        } else {
            Ok(())
        }
    }

    pub fn refusal(&self, excess: Excess, span: Span) -> Diagnostic {
        let Limits {
            terms,
            work,
            digits,
        } = self.limits;
        let (message, flag) = match excess {
            Excess::Terms => (format!("this has more than {terms} terms"), Some("terms")),
            Excess::Work => (format!("this takes more than {work} steps"), Some("work")),
            Excess::Digits => (
                format!("this has a number of more than {digits} digits"),
                Some("digits"),
            ),
            Excess::Exponent => (format!("this has an exponent above {}", u32::MAX), None),
            Excess::Depth => (
                "too many replacements apply to one term here".to_owned(),
                None,
            ),
        };
        flag.into_iter().fold(
            Diagnostic::error(Code::Limit, span, message),
            |error, flag| error.note(format!("`--max-{flag}` raises the limit")),
        )
    }
}
