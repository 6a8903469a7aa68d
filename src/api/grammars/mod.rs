//! A grammar, and what can be asked of it without an input.

mod automaton;
mod check;
pub(super) mod convert;
mod examples;
mod generate;
mod grammar;
mod permutation;
mod plan;
pub(super) mod productions;
#[cfg(feature = "saving")]
mod saving;
mod snapshot;
mod tag;
mod text;
mod treebank;
mod words;

pub use check::Check;
pub use examples::Example;
pub use generate::{Generated, Samples, TreeSamples};
pub use grammar::Grammar;
pub use permutation::Permutation;
pub use plan::{Join, Plan};
pub use productions::Production;
#[cfg(feature = "saving")]
pub use saving::StagedFiles;
pub use text::GrammarText;
