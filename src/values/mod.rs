//! The semirings, and what a grammar is worth in each before any sentence is seen: its rules, unary closures and
//! nullable symbols.

mod buffers;
mod count;
mod critical;
mod digits;
mod exponents;
mod machine_counts;
mod newton;
mod quadratic;
mod semiring;
mod solver;
mod totals;
mod valuation;

pub(crate) use buffers::BufferPool;
pub use count::Count;
pub(crate) use critical::UncertainWeight;
pub(crate) use exponents::Exponents;
pub(crate) use machine_counts::{FloatCount, Residue};
pub(crate) use semiring::{Boolean, CHUNK, Inside, MAX_STRIDE, Real, Semiring, Viterbi};
pub(crate) use solver::Solver;
pub(crate) use totals::Equations;
pub(crate) use valuation::{Valuation, Valued};
