//! A fast, exact parser for multi-dimensional tree grammars.

mod error;
mod limits;
mod tables;
mod text;
mod weight;

mod tree;

mod rules;

mod automaton;

mod formats;

mod plan;

mod compile;

mod values;

mod chart;

mod forest;

mod draw;

mod analysis;

mod api;

pub use values::Count;

pub use api::{ExpectedCounts, Forest, ForestGraph, Grammar, Parse, Parser, Parses, Sentence, Tokens};

pub use error::{Error, Result};
pub use limits::{Interrupt, Limit, Limits};

pub use api::{Check, Explainer, Explanation, Generated, GrammarText, Phrase, Samples};
pub use formats::{Clash, Format, Options};

pub use api::{Drawing, Join, Permutation, Picture, Plan};
pub use plan::Expansion;

pub use api::Example;
pub use automaton::{Acceptance, Item, Step};

pub use text::{Diagnostic, Lines, Location, Severity};

pub use tree::{Node, Notation, Tree, TreeReader, Trees};

/// A hash map with a fixed seed.
type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::FixedState>;
/// A set that numbers its members in the order they were added.
type Numbered<T> = indexmap::IndexSet<T, foldhash::fast::FixedState>;
