//! Treebanks: reading their trees, reading a grammar off them, and scoring parses against them.

mod annotation;
mod eval;
mod expected;
mod extract;
mod labels;
mod nesting;
mod read;

pub use eval::{BracketCounts, EvalOptions, EvalParameters, Evaluation};
pub(crate) use expected::{ExpectedTree, LikelyNode};
pub use extract::{ExtractOptions, Extractor, Learner};
pub use read::Treebank;

/// How often each key was met, or how likely it is.
type Frequencies<K> = crate::OrderedMap<K, f64>;
