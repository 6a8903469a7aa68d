//! What can be said of a grammar without a sentence, and of a sentence without a parse.

mod enumerate;
mod flaws;
mod lengths;
mod prefix;
mod sample;
mod spelling;
mod totals;

pub(crate) use enumerate::Enumeration;
pub(crate) use flaws::{cycles, flaws};
pub(crate) use lengths::Lengths;
pub(crate) use prefix::Prefixes;
pub(crate) use sample::Sampler;
pub(crate) use spelling::nearest;
