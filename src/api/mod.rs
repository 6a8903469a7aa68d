//! The library's face: grammars, parsers, forests and parses.

mod grammar;
mod parser;

pub use grammar::Grammar;
pub use parser::{Count, ExpectedCounts, Forest, Parse, Parser, Parses, Sentence, Tokens};
