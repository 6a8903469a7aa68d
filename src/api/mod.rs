//! The library's face: grammars, parsers, forests and parses.

mod drawing;
mod grammar;
mod memory;
mod parser;
mod permutation;
mod plan;
mod snapshot;
mod synchronous;
mod text;
mod words;

pub use drawing::{Drawing, Picture};
pub use grammar::Grammar;
pub use parser::{Count, ExpectedCounts, Forest, Parse, Parser, Parses, Sentence, Tokens};
pub use permutation::Permutation;
pub use plan::{Join, Plan};
pub use text::GrammarText;
