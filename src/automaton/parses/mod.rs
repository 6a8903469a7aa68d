//! From a derivation by the lowered rules back to the automaton's terms.
//!
//! | module | does |
//! |---|---|
//! | `inference_tree`, `sites`, `front_end` | turns the derivation into inferences, and those into a tree |
//! | `item`, `steps`, `marks`, `trace` | writes the inferences as numbered steps |

mod front_end;
mod inference_tree;
pub(super) mod item;
pub(super) mod marks;
mod sites;
pub(super) mod steps;
mod trace;
