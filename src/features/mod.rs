//! Feature structures: atoms, choices of atoms, variables and open records, which may share parts or be cyclic.

mod frozen;
mod graph;

pub(crate) use frozen::Frozen;
pub(crate) use graph::{CellId, Graph, Mismatch, Value};

/// A feature's name or an atom, as an index into the grammar's names.
pub(crate) type Name = u32;

/// Each side of a node is a record of these two. They are kept apart so that nodes of different categories can
/// share all their features.
pub(crate) const CATEGORY: Name = Name::MAX - 1;
pub(crate) const FEATURES: Name = Name::MAX;
