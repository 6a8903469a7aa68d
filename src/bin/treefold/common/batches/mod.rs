//! Answers many inputs on all cores, and prints the answers in order.

mod answer;
mod backpressure;
mod batch;
mod defaults;
mod printer;
mod rejection;

pub use answer::Answer;
pub use batch::{Batch, Job, RunOptions};
