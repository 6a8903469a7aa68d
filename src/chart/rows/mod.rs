//! The sweep for sparse charts: a vector holds the items that differ only in where they end.
//!
//! A *row* holds the items of a relation that differ only in their last boundary, with a *lane* for each value of that.
//! The boundaries that they share are its *key*.
//!
//! Every step is then `parent row += item of one child * row of the other`. For `S -> A B`, once
//! the item `A(1, 3)` is settled:
//!
//! ```text
//! S(1, ·) += weight * A(1, 3) * B(3, ·)
//! ```
//!
//! Items are settled in one order, [`earlier`]: first boundary descending, second ascending, third descending, and so
//! on. Every child comes before its parent in it, and every row is complete before a step needs its lanes, so each
//! item and each row is used exactly once. The items that share a first boundary are a *layer*; only the present
//! layer can change.
//!
//! Children come first for these reasons. A stored child starts further right than its parent, so its layer is
//! finished. A trigger has a prefix of the parent's boundaries, or at the first difference it ends sooner or starts
//! later. Equal boundaries mean a copy: that is from a lower relation, which is settled first, or within a cycle,
//! solved at once.
//!
//! Three shortcuts leave this order where that changes no value. `settle_row` takes a row whose items feed no other open
//! row, and settles it whole, just before it is finished. `enclose` holds back the adjunctions of rows of bits, to apply
//! many as one product. `settle_together` takes the rows of bits with the longest keys, and passes their items on in any
//! order until none is new; only there may a row be visited more than once.

mod address;
mod agenda;
mod allowed;
mod by_start;
mod directory;
mod enclose;
mod entry;
mod filter;
mod index;
mod layer;
mod lookahead;
mod mask;
mod outside;
mod program;
mod search;
mod steps;
mod store;
mod sweep;
mod target;
mod together;

use std::cmp::Ordering;

pub(super) use lookahead::fill;
pub(crate) use mask::{Span, SpanMask};
pub(super) use outside::outside;
pub(super) use program::Program;
use program::{ActiveId, ActiveStep};
pub(super) use store::RowChart;
use store::RowId;
pub(super) use sweep::Progress;

use super::{Boundaries, Halt, WORD, first_one, has_bit, meter, ones};

/// Tables that are reused from one sentence to the next.
#[derive(Default)]
pub(super) struct RowTables {
    rows: directory::Directory,
    index: index::Index,
}

impl RowTables {
    pub fn bytes(&self) -> usize {
        self.rows.bytes() + self.index.bytes()
    }
}

/// Compares two lists of boundaries, as far as both go, in the order that the chart settles them.
fn earlier(left: &[u32], right: &[u32]) -> Ordering {
    match left.iter().zip(right).position(|(left, right)| left != right) {
        None => Ordering::Equal,
        Some(at) if at % 2 == 0 => right[at].cmp(&left[at]),
        Some(at) => left[at].cmp(&right[at]),
    }
}

/// How many words an item covers.
fn size(key: &[u32], lane: u32) -> u32 {
    key.chunks(2).map(|span| span.get(1).unwrap_or(&lane) - span[0]).sum()
}
