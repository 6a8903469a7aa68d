//! The library's face: the public types, by what a user does with them.
//!
//! | folder | job |
//! |---|---|
//! | `building` | makes grammars and trees from values |
//! | `grammars` | opens, checks, converts and saves a grammar |
//! | `parsing` | turns inputs into forests |
//! | `answers` | reads counts, parses and marginals off a forest |
//! | `rejections` | explains why an input has no parse |
//! | `training` | learns weights |
//! | `pictures` | draws |

mod answers;
mod building;
mod grammars;
mod parsing;
mod pictures;
mod rejections;
mod training;

pub use answers::{
    Constituent, Forest, ForestGraph, ForestSize, Marginals, Parse, Parses, Predictor, Surprisal,
};
pub use building::{AutomatonLine, NamedRule, RulePart, TreeBuilder};
#[cfg(feature = "saving")]
pub use grammars::StagedFiles;
pub use grammars::{
    Check, Example, Generated, Grammar, GrammarText, Join, Permutation, Plan, Production, Samples,
};
pub use parsing::{InputOptions, Parser, Tokens};
pub use pictures::{Drawing, ParseView, Picture, Sheet, SheetOptions};
pub use rejections::{Adviser, Explainer, Explanation, Hint, Phrase};
pub use training::{ExpectedCounts, Training, TrainingOptions};
