//! Weights from a corpus, by expectation maximisation.

mod em;
mod tallies;
mod train;

pub use em::{Training, TrainingOptions};
pub use train::ExpectedCounts;
