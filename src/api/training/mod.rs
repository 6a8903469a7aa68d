//! Weights from a corpus by expectation maximisation, and gradients for a neural network.

mod batch;
mod counts;
mod em;
mod gradients;

pub use batch::{Batch, BatchPhrase};
pub use counts::ExpectedCounts;
pub use em::{Training, TrainingOptions};
pub use gradients::Gradients;
