//! The one rule form that every format is lowered to: a weighted multiple context-free grammar.

mod approximation;
mod bracketing;
mod clash;
mod derivation;
mod front_end;
pub(crate) mod joining;
mod pass_through;
mod queries;
mod rule_set;
mod sketch;

pub(crate) use bracketing::{Bracketing, Side};
pub use clash::Clash;
pub(crate) use derivation::Derivation;
pub(crate) use front_end::{FrontEnd, Lowered, Written};
pub(crate) use pass_through::{MARKERS, PassThrough, Passing};
pub(crate) use rule_set::{
    Children, Piece, ProductionEntry, ProductionId, Rule, RuleId, RuleSet, Strings, SymbolId, WordId,
};
pub(crate) use sketch::{Annotation, AttachmentSite, LeafRole, Sketch};
