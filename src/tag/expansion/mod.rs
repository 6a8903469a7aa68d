//! From the words of one input to rules without variables. It goes through these stages:
//!
//! | module | makes |
//! |---|---|
//! | [`input`] | its words, and where each stands |
//! | [`select`] | the trees that its words select, with the words' features |
//! | [`factor`], [`overlap`] | each tree's features, binarised into unifications of at most two inputs |
//! | [`mod@assemble`] | the [`skeleton`]: steps whose symbols still have variables |
//! | [`mod@expand`] | a hypergraph of [`states`]: the features that each part can have, and the [`span_sets`] of its strings |
//! | [`prune`] | the states that a derivation of the whole input could use |
//!
//! Indexes of [`partners`] avoid most of the unifications that would fail. A [`cache`] keeps what the next input can
//! use again, and a [`mode`] holds the options.

mod span_sets;

mod input;
mod mode;

mod factor;
mod overlap;
mod select;
mod skeleton;
mod states;

mod cache;

mod assemble;
mod expand;
mod partners;
pub(super) mod prune;

pub(super) use assemble::assemble;
pub(super) use cache::{CachePool, ExpansionCache};
pub(super) use expand::expand;
pub(super) use input::InputWords;
pub(crate) use input::WordArc;
pub(super) use mode::ExpansionMode;
pub(super) use prune::{KeptEdge, KeptState};
pub(super) use select::{Selection, TreeInstance};
pub(super) use skeleton::{Action, SiteList, Skeleton, SkeletonStep};
pub(super) use span_sets::InputString;
