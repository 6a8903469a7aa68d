//! The intersection of a grammar with a regular language, given as a pattern. The construction is that of Bar-Hillel,
//! Perles and Shamir (1961), which Seki and others (1991) extend to several strings.
//!
//! Each string of a symbol is marked with the states of the pattern's automaton in which it begins and ends. The pattern
//! `a* b*` has the states 0 and 1, so `S -> 'a' S 'b' |` becomes:
//!
//! ```text
//! S(0,1) -> 'a' S(0,1) 'b' | 'a' S(0,0) 'b'          S(0,0) ->
//! ```
//!
//! The automaton is deterministic, so a derivation can be marked in only one way, and counts and weights are kept.
//!
//! | module | does |
//! |---|---|
//! | `pattern` | reads a pattern |
//! | `reach` | finds between which states each string of a symbol can lead |
//! | `product` | marks the rules |
//! | `binarise` | binarises the rules that could be marked in too many ways |
//! | `rules` | makes a grammar of the marked rules |
//! | `vocabulary` | keeps the words that a treebank grammar knows apart from those that it does not |
//! | `yields`, `table` | does the same for a tree automaton, whose trees stay as they are |

mod binarise;
mod pattern;
mod product;
mod reach;
mod rules;
mod table;
mod vocabulary;
mod yields;

pub(crate) use pattern::Pattern;
pub(crate) use rules::restrict_rules;
pub(crate) use table::restrict_table;
pub(crate) use vocabulary::{add_unseen_words, keep_vocabulary};
