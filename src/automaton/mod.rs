//! Tree automata: the way from their trees to tuples of strings, and back.
//!
//! After the Earlham theory blog of June 2004. An automaton goes through these stages:
//!
//! | module | makes |
//! |---|---|
//! | `listing` | the lines as written |
//! | `model` | lines whose names have meanings |
//! | `factor` | for each child structure, a list of binary moves |
//! | `operation`, `network` | the moves of all local trees, joined by their names |
//! | `status`, `shape`, `specialise` | *inferences*: each move once for each shape of item that can reach it |
//! | `kinds`, `pattern`, `fused`, `fuse` | larger rules, where the planner does better with the whole |
//! | `sums`, `gaps`, `lower` | the rule form, with no step or string to spare |
//!
//! A parse comes back through `unfold` (its inferences), `sites` (its tree), and `steps` and `trace` (its numbered
//! derivation). `matcher` and `accept` test trees, and `duplicates`, `typos` and `unused` find mistakes.

mod accept;
mod advice;
mod deduction;
mod duplicates;
mod factor;
mod front_end;
mod fuse;
mod fused;
mod gaps;
mod instances;
mod item;
mod kinds;
mod listing;
mod lower;
mod matcher;
mod model;
mod network;
mod normal_form;
mod operation;
mod pace;
mod pattern;
mod shape;
mod sites;
mod specialise;
mod status;
mod steps;
mod sums;
mod trace;
mod typos;
mod unfold;
mod unused;

pub use accept::Acceptance;
pub(crate) use deduction::Deduction;
pub use item::{Item, Step};
pub(crate) use listing::{AutLine, AutNameId, ChildStructure, LineForm, LineListing, NamedNode, OutlineNode};
pub(crate) use lower::lower;
pub(crate) use model::Automaton;
pub(crate) use pace::Pace;
