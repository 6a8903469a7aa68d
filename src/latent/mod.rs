//! Learning hidden states for a grammar's symbols from its derivations, by split and merge (Petrov, Barrett, Thibaux
//! and Klein 2006). For phrase structure, the result is a PCFG with latent annotations (Matsuzaki, Miyao and Tsujii 2005).
//!
//! In these trees, the two `NP` take different words, which the three rules of their labels cannot say:
//!
//! ```text
//! (S (NP she) (V saw) (NP him))        S -> NP.0 V NP.1      NP.0 -> she | he
//! (S (NP he) (V saw) (NP her))                               NP.1 -> him | her
//! ```
//!
//! A round splits each state in two, trains the halves by EM, and merges back those that add the least likelihood.
//! Nothing here knows what a rule does with its children's strings, so one trainer serves continuous trees, crossing
//! branches, and local trees of any dimension.
//!
//! | module | holds |
//! |---|---|
//! | `corpus` | the derivations, and the rules that they are made of |
//! | `tables` | a number for each rule with each choice of states |
//! | `expectation` | the E step: sparse inside and outside on one given tree |
//! | `estimate` | the M step, with smoothing |
//! | `split_merge` | a round |

mod corpus;
mod estimate;
mod expectation;
mod split_merge;
mod tables;

pub(crate) use corpus::{BaseRule, Corpus, START, WordClass};
pub(crate) use estimate::Estimate;
pub(crate) use split_merge::{PASSES_PER_ROUND, SplitMerge};
