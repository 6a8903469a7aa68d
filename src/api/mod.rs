//! The library's face: grammars, parsers, forests and parses.

mod check;
mod corpus;
mod drawing;
mod explain;
mod forest;
mod generate;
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
mod tag;
mod text;
mod train;
mod words;

pub use check::Check;
pub use drawing::{Drawing, Picture};
pub use explain::{Explainer, Explanation, Phrase};
pub use forest::Forest;
pub use generate::{Generated, Samples};
pub use grammar::Grammar;
pub use graph::ForestGraph;
pub use parse::{Parse, Parses};
pub use parser::Parser;
pub use permutation::Permutation;
pub use plan::{Join, Plan};
pub use sentence::{Sentence, Tokens};
pub use text::GrammarText;
pub use train::ExpectedCounts;
