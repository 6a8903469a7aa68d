//! A fast, exact parser for multi-dimensional tree grammars.
//!
//! A 2-d tree grammar is a context-free grammar, a 3-d one is a tree-adjoining grammar, and the ladder goes on. One
//! engine parses them all, and synchronous grammars and LCFRSs too, in [several formats](Format).
//!
//! ```
//! use treefold::Grammar;
//!
//! let grammar = Grammar::open("grammars/3d.aut")?;
//! let mut parser = grammar.parser();
//! let forest = parser.parse("abaaabbbecccc")?;
//! assert_eq!(forest.count()?.to_u64(), Some(20));
//! let tree = forest.best()?.expect("it parses").tree();
//! assert_eq!(tree.dimension(), 3);
//! # Ok::<(), treefold::Error>(())
//! ```
//!
//! A [`Grammar`] is read once and shared. Each thread has a [`Parser`], which turns a [`Sentence`] into a [`Forest`].
//! The forest answers questions, and gives each [`Parse`] with its [`Tree`]. Whatever can fail gives an [`Error`].
//!
//! The default feature, `cli`, builds the command. A library turns it off with `default-features = false`.

// What every stage uses.
mod error;
mod limits;
mod tables;
mod text;
mod weight;

// From a file to rules.
mod algebra;
mod automaton;
mod features;
mod formats;
mod input;
mod latent;
mod logic;
mod matching;
mod regular;
mod rules;
mod tag;
mod tree;
mod treebank;

// From rules and a sentence to answers.
mod chart;
mod compile;
mod forest;
mod plan;
mod prune;
mod seeds;
mod values;

// What users see.
mod analysis;
mod api;
mod draw;

#[cfg(feature = "saving")]
pub use api::grammars::StagedFiles;
pub use api::{
    algebra::{Comparison, LanguageRelation, TreeAutomaton, Witness},
    answers::{
        Constituent, DeductiveSystem, Forest, ForestGraph, ForestSize, ItemChart, Marginals, Parse, Parses,
        Predictor, Surprisal,
    },
    building::{NamedRule, RulePart, TreeBuilder},
    constraints::{Formula, ModelChecker},
    grammars::{
        Check, Example, Generated, Grammar, GrammarText, Join, Permutation, Plan, Production, Samples,
        TreeSamples,
    },
    parsing::{InputOptions, Parser, Tokens},
    pictures::{Drawing, ParseView, Picture, Sheet, SheetOptions},
    rejections::{Adviser, Explainer, Explanation, Hint, Phrase},
    training::{Batch, BatchPhrase, ExpectedCounts, Gradients, Training, TrainingOptions},
};
pub use automaton::{Acceptance, AutomatonLine, ChartEntry, InferenceRule, Item, ItemPattern, Step};
pub use draw::DrawOptions;
pub use error::{Error, Reason, Result};
pub use formats::{
    Format, InputFormat, InputText, InputTexts, OptionField, OptionValue, Options, SymbolTable,
};
pub use input::{Floats, Input, Lattice, LatticeArc, ScoredSentence, Sentence};
pub use limits::{Interrupt, Limit, Limits};
pub use plan::Expansion;
pub use rules::Clash;
pub use text::{Diagnostic, Lines, Location, Severity};
pub use tree::{Node, Notation, Tree, TreeReader, Trees};
pub use treebank::{
    BracketCounts, EvalOptions, EvalParameters, Evaluation, ExtractOptions, Extractor, Learner, Treebank,
};
pub use values::Count;

/// A hash map with a fixed seed.
type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::FixedState>;
/// A map that keeps its keys in the order they were added, so that what is written from it is always the same.
type OrderedMap<K, V> = indexmap::IndexMap<K, V, foldhash::fast::FixedState>;
/// A set that numbers its members in the order they were added.
type Numbered<T> = indexmap::IndexSet<T, foldhash::fast::FixedState>;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
