//! The library's face: grammars, parsers, forests and parses.

mod corpus;
mod drawing;
mod forest;
mod grammar;
mod graph;
mod memory;
mod parse;
mod parser;
mod permutation;
mod plan;
mod sentence;
mod snapshot;
mod synchronous;
mod text;
mod train;
mod words;

pub use drawing::{Drawing, Picture};
pub use forest::Forest;
pub use grammar::Grammar;
pub use graph::ForestGraph;
pub use parse::{Parse, Parses};
pub use parser::Parser;
pub use permutation::Permutation;
pub use plan::{Join, Plan};
pub use sentence::{Sentence, Tokens};
pub use text::GrammarText;
pub use train::ExpectedCounts;
