//! From the text of an input to its forest.

mod auxiliary;
mod corpus;
pub(super) mod labels;
mod memory;
pub(super) mod parser;
mod pruning;
pub(super) mod reweighting;
pub(super) mod seeding;
mod sentence;
mod variants;

pub use parser::Parser;
pub use sentence::{InputOptions, Tokens};
