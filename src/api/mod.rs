//! The public types, by what a user does with them.
//!
//! | folder | job |
//! |---|---|
//! | `building` | makes grammars and trees from values |
//! | `grammars` | opens, checks, converts and saves a grammar |
//! | `algebra` | combines and compares grammars |
//! | `constraints` | restricts grammars, and tests trees, by patterns and formulas |
//! | `parsing` | turns inputs into forests |
//! | `answers` | reads counts, parses and marginals off a forest |
//! | `rejections` | explains why an input has no parse |
//! | `training` | learns weights, and gives gradients to a neural network |
//! | `pictures` | draws |

pub(crate) mod algebra;
pub(crate) mod answers;
pub(crate) mod building;
pub(crate) mod constraints;
pub(crate) mod grammars;
pub(crate) mod parsing;
pub(crate) mod pictures;
pub(crate) mod rejections;
pub(crate) mod training;
