//! Tree automata: the way from their trees to tuples of strings.
//!
//! After the Earlham theory blog of June 2004. An automaton goes through these stages:
//!
//! | module | makes |
//! |---|---|
//! | `model` | lines whose names have meanings |
//! | `factor` | for each local tree, a list of binary moves |
//! | `network` | the moves of all local trees, joined by their names |
//! | `status`, `shape`, `specialise` | each move once for each shape of item that can reach it |
//! | `lower`, `gaps` | rules, with no symbol or string to spare |
//!
//! Results come back through `sites` (the tree), `steps` and `trace` (the derivation) and `instances`.

mod accept;
mod factor;
mod front_end;
mod gaps;
mod instances;
mod item;
mod lower;
mod model;
mod network;
mod normal_form;
mod shape;
mod sites;
mod specialise;
mod status;
mod steps;
mod trace;
mod warnings;

pub use accept::Acceptance;
pub(crate) use front_end::Deduction;
pub use item::{Item, Step};
pub(crate) use lower::lower;
pub(crate) use model::{Automaton, Children, Line, Name};
