//! What a forest answers.

mod expected_tree;
mod forest;
mod graph;
mod marginals;
mod parse;
mod surprisal;
mod synchronous;

pub use forest::Forest;
pub use graph::{ForestGraph, ForestSize};
pub use marginals::{Constituent, Marginals};
pub use parse::{Parse, Parses};
pub use surprisal::{Predictor, Surprisal};
