//! What the lanes of a row hold, and the values that a grammar has before any sentence is seen.

mod count;
mod critical;
mod digits;
mod newton;
mod quadratic;
mod semiring;
mod solver;
mod spares;
mod tally;
mod totals;
mod valuation;

pub use count::Count;
pub(crate) use critical::Estimate;
pub(crate) use semiring::{Best, CHUNK, Present, Real, Semiring, Sum, WIDEST_STRIDE};
pub(crate) use solver::Solver;
pub(crate) use spares::Spares;
pub(crate) use tally::{Residue, Tally};
pub(crate) use totals::Equations;
pub(crate) use valuation::{Valuation, Valued};
