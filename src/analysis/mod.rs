//! What can be said of a grammar without a sentence, and of a sentence without a parse.

mod by_length;
mod chances;
mod enumerate;
mod flaws;
mod leak;
mod lengths;
mod prefix;
mod sample;
mod shorten;
mod spelling;
mod totals;
mod treebank_tokens;

pub(crate) use enumerate::Enumeration;
pub(crate) use flaws::{cycles, flaws};
pub(crate) use leak::leak;
pub(crate) use lengths::Lengths;
pub(crate) use prefix::{Uncut, Wildcard};
pub(crate) use sample::Sampler;
pub(crate) use spelling::nearest;
pub(crate) use treebank_tokens::treebank_tokens;
