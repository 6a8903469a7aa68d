//! Which items a sentence has, and their values. Knows no file format.
//!
//! An item is a rising list of boundaries. A *row* holds the items of a relation that share all boundaries but the
//! last, its *key*, with a *lane* for each value of the last. Every step is then
//! `parent row += item of one child * row of the other`, in any semiring.
//!
//! Items are settled in one order, [`earlier`]: first boundary descending, second ascending, third descending, and so
//! on. Every child comes before its parent in it, and every row is complete before a step needs its lanes, so each
//! item and each row is used exactly once. The items that share a first boundary are a *layer*; only the present
//! layer can change.

mod activate;
mod address;
mod agenda;
mod confine;
mod directory;
mod enclose;
mod filter;
mod index;
mod layer;
mod meter;
mod outside;
mod program;
mod rows;
mod steps;
mod sweep;
mod target;

use std::{cmp::Ordering, ops::Range};

pub(crate) use confine::Span;
pub(crate) use outside::step_uses;
pub(crate) use program::{ActiveId, Output, Program, Wanted};
pub(crate) use rows::{Boundaries, Chart, RowId};
pub(crate) use sweep::fill;

use crate::Error;

/// Lanes in a word of a bit row.
const WORD: usize = u64::BITS as usize;

/// Tables that are reused from one sentence to the next.
#[derive(Default)]
pub(crate) struct Scratch {
    activation: activate::Activation,
    rows: directory::Directory,
    index: index::Index,
}

impl Scratch {
    /// Gives back what one large sentence made it take.
    pub fn trim(&mut self) {
        const KEPT_BYTES: usize = 16 << 20;
        if self.rows.bytes() + self.index.bytes() > KEPT_BYTES {
            (self.rows, self.index) = Default::default();
        }
    }
}

/// Why a pass over the chart ended early.
pub(crate) enum Halt {
    Failed(Error),
    /// It would take more work than it was allowed.
    TooSlow,
    /// The semiring's range is too small. An item had about this many bits of magnitude for each word, or NaN.
    OutOfRange {
        bits_per_word: f64,
    },
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Compares two lists of boundaries, as far as both go, in the order that the chart settles them.
pub(crate) fn earlier(left: &[u32], right: &[u32]) -> Ordering {
    match left.iter().zip(right).position(|(left, right)| left != right) {
        None => Ordering::Equal,
        Some(at) if at % 2 == 0 => right[at].cmp(&left[at]),
        Some(at) => left[at].cmp(&right[at]),
    }
}

/// How many words an item covers.
pub(crate) fn size(key: &[u32], lane: u32) -> u32 {
    key.chunks(2).map(|span| span.get(1).unwrap_or(&lane) - span[0]).sum()
}

#[inline(always)]
fn has_bit(words: &[u64], bit: usize) -> bool {
    words[bit / WORD] >> (bit % WORD) & 1 == 1
}

/// The lowest set bit that is not below `from`, among these words.
#[inline(always)]
fn first_one(words: Range<usize>, from: usize, word: impl Fn(usize) -> u64) -> Option<usize> {
    for at in words.start.max(from / WORD)..words.end {
        let bits = word(at) & u64::MAX << from.saturating_sub(at * WORD);
        if bits != 0 {
            return Some(at * WORD + bits.trailing_zeros() as usize);
        }
    }
    None
}

/// The numbers of the set bits, rising.
#[inline(always)]
fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}
