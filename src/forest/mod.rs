//! Answers about one input: whether it parses, how often, how likely, and with which derivations.

mod counting;
mod edges;
mod expected;
mod first;
mod graph;
mod labels;
mod lists;
mod marginals;
mod model;
mod packed;
mod posteriors;
mod pruning;
mod ranking;
mod sums;
#[cfg(test)]
mod tests;
mod unfolding;
mod useful;

pub(crate) use graph::{Graph, Spellings};
pub(crate) use labels::Labels;
pub(crate) use model::Model;
pub(crate) use packed::Packed;
pub(crate) use posteriors::Posteriors;
pub(crate) use ranking::Ranking;
pub(crate) use unfolding::Unfolded;
