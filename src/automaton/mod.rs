//! Tree automata: the way from their trees to tuples of strings, and back.
//!
//! After the Earlham theory blog of June 2004. The idea is that a tree can be replaced by its *value*: the words that it
//! yields, with a hole where something may yet hang from its foot. The value of `(X a X* b)` is `a _ b`, which is the
//! pair of strings `("a", "b")`, and to adjoin it around `p _ q` is to make `a p _ q b`. So each line becomes rules over
//! tuples of strings, which the engine parses as it does any others.
//!
//! An automaton goes through these stages:
//!
//! | module | makes |
//! |---|---|
//! | `listing` | the lines as written |
//! | `model` | lines whose names have meanings |
//! | `factor` | for each child structure, a list of binary moves |
//! | `operation`, `network` | the moves of all local trees, joined by their names |
//! | `status`, `shape`, `specialise` | *inferences*: each move once for each shape of item that can reach it |
//! | `kinds`, `pattern`, `fused`, `fuse` | larger rules, where the planner does better with the whole |
//! | `sums`, `gaps` | the same, with no step or string to spare |
//! | `deduction`, `lower` | the rule form, and what is kept beside it |
//!
//! The rest work on what is kept:
//!
//! | module | does |
//! |---|---|
//! | `unfold`, `sites`, `front_end` | turns a parse by the engine's rules into inferences, and those into a tree |
//! | `item`, `steps`, `trace`, `instances` | writes inferences as numbered steps, for one parse or for the whole grammar |
//! | `matcher`, `accept` | tests a tree |
//! | `normal_form`, `sketch` | writes the automaton out, as text or for a picture |
//! | `duplicates`, `typos`, `unused`, `advice` | finds mistakes, and says how to mend them |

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
mod sketch;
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
pub(crate) use sketch::LineSketcher;
