//! Questions about a grammar that need no chart: useless rules, the partition function, prefix probabilities, and the
//! enumeration and sampling of strings.

mod binarise;
mod by_length;
mod consistency;
mod cycles;
mod enumerate;
mod flaws;
mod inclusion;
mod interchangeable;
mod lengths;
mod normalise;
mod partition_function;
mod prefix;
mod sample;
mod treebank_tokens;

pub(crate) use consistency::inconsistency;
pub(crate) use cycles::cycles;
pub(crate) use enumerate::Enumeration;
pub(crate) use flaws::flaws;
pub(crate) use inclusion::includes_by_simulation;
pub(crate) use interchangeable::with_one_word_of_each_class;
pub(crate) use lengths::Lengths;
pub(crate) use prefix::{PrefixTransform, Wildcard};
pub(crate) use sample::{Sampled, Sampler};
pub(crate) use treebank_tokens::treebank_tokens;
