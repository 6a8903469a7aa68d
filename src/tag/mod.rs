//! Tree-adjoining grammars with top and bottom feature structures (Vijay-Shanker and Joshi 1988). A context-free
//! feature grammar is one whose trees are one level deep, with nothing to adjoin.
//!
//! A format reads its files into a [`Lexicon`]. Each sentence then goes through these stages:
//!
//! | module | makes |
//! |---|---|
//! | [`select`], [`dictionary`] | the trees that its words select, with the words' features |
//! | [`factor`] | each tree's features, cut into recipes of at most two inputs |
//! | [`assemble`] | the [`skeleton`]: steps whose symbols still have variables |
//! | [`expand`] | the features that each step can have, where its strings can lie |
//! | [`prune`] | those that a derivation of the whole sentence could use |
//! | [`lower`] | rules, with exactly one derivation for each derivation tree whose features unify |
//!
//! Results come back through [`derivation`], [`trees`] and [`clash`].

mod dictionary;
mod elementary;
mod lexicon;
mod seal;
mod weights;

mod assemble;
mod expand;
mod extent;
mod factor;
mod input;
mod lower;
mod prune;
mod select;
mod skeleton;
mod workshop;

mod automaton;
mod clash;
mod derivation;
mod grammar;
mod replay;
mod trees;

pub(crate) use dictionary::{AnchorLemma, Dictionary, LemmaEntry, WordAnalysis};
pub(crate) use elementary::{Draft, Elementary, Kind, Side};
pub(crate) use grammar::Tag;
pub(crate) use lexicon::{Anchoring, Entry, Equation, Lexicon, Sameness, Target, Word};
pub(crate) use skeleton::check_size;
pub(crate) use weights::weights_path;
