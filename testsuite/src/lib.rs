//! What the tests and benchmarks of mathc share.

pub mod cases;
pub mod fuzz;
pub mod plot;
pub mod process;
pub mod reference;
