//! Term normalization: exact polynomial algebra, for scripts and for formulas.

mod formula;
mod integer;
mod limits;
mod monomial;
mod patterns;
mod polynomial;
mod statement;
mod terms;
mod typeset;
mod units;
mod written;

pub use self::formula::normalize;
pub use self::limits::Limits;
pub use self::patterns::Rule;
pub use self::polynomial::Polynomial;
pub use self::statement::{Outcome, Printed, Value, execute, references, unknown_label};
