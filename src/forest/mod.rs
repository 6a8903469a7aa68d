//! Answers about one sentence: whether it parses, how often, how likely, and with which derivations.

mod bounds;
mod edges;
mod expected;
mod first;
mod graph;
mod model;
mod packed;
mod pruning;
mod ranking;
mod useful;

pub(crate) use graph::Graph;
pub(crate) use model::Model;
pub(crate) use packed::Packed;
pub(crate) use ranking::Ranking;
