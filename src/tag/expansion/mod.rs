//! From the words of one input to steps without variables. It goes through these stages:
//!
//! | module | makes |
//! |---|---|
//! | [`input`] | its words, and where each stands |
//! | [`select`] | the trees that its words select, with the words' features |
//! | [`factor`] | each tree's features, cut into recipes of at most two inputs |
//! | [`mod@assemble`] | the [`skeleton`]: steps whose symbols still have variables |
//! | [`mod@expand`] | the [`states`]: the features that each step can have, and the [`extent`] where its strings can lie |
//! | [`prune`] | those that a derivation of the whole input could use |
//!
//! A [`workshop`] keeps what the next input can use again.

mod extent;

mod input;

mod factor;
mod select;
mod skeleton;
mod states;

mod workshop;

mod assemble;
mod expand;
pub(super) mod prune;

pub(super) use assemble::{Assembly, assemble};
pub(super) use expand::expand;
pub(super) use extent::InputString;
pub(super) use input::InputWords;
pub(super) use prune::{KeptEdge, KeptState};
pub(super) use select::{Selection, TreeInstance};
pub(crate) use skeleton::check_size;
pub(super) use skeleton::{Action, SiteList, Skeleton, SkeletonStep};
pub(super) use workshop::{IdleWorkshops, Workshop};
