//! The diagonals of a sentence. Each relation that has an item has a *shelf*, with room for all its diagonals.
//!
//! A shelf of single strings in a sentence of three words, with `-` for padding:
//!
//! ```text
//! lane      0     1     2     3..8     8     9     10..16     16    17..24
//! item      0,1   1,2   2,3   -        0,2   1,3   -          0,3   -
//! ```
//!
//! Relations with equally many strings have shelves of one shape, so an item is at its shelf's first lane, plus its
//! outline's offset, plus its start. Values reuse an earlier chart's memory, and a diagonal is cleared on first use.

use std::{ops::Range, sync::Arc};

use super::{
    glance::Glance,
    outlines::{Outline, Window},
    plan::{DiagonalPlan, LayoutWork, ShelfId},
};
use crate::values::{Semiring, Spares};

/// The bytes that one load of bits reads.
const LOAD: usize = size_of::<u64>();

#[derive(Clone, Copy)]
pub(super) struct Shelf {
    /// Its first lane, or [`Self::UNPLACED`].
    pub first: u32,
    /// The fewest and the most words in any of its items.
    pub least: u32,
    pub most: u32,
}

impl Shelf {
    const UNPLACED: u32 = u32::MAX;
    const EMPTY: Self = Self { first: Self::UNPLACED, least: u32::MAX, most: 0 };

    pub fn may_have_size(&self, size: u32) -> bool {
        (self.least..=self.most).contains(&size)
    }

    /// The sizes of the items here that add up to `size` with one on `other`.
    #[inline(always)]
    pub fn sizes_beside(&self, other: &Self, size: u32) -> Range<u32> {
        let least = self.least.max(size.saturating_sub(other.most));
        let most = self.most.min(size.saturating_sub(other.least));
        least..most + 1
    }
}

/// A diagonal that has an item has zero in each lane without one, and in its padding. Other diagonals are stale.
pub(crate) struct DiagonalChart<S> {
    pub(super) plan: Arc<DiagonalPlan>,
    pub(super) shelves: Vec<Shelf>,
    pub(super) values: Vec<S>,
    /// For each lane, whether it has an item.
    bits: Vec<u8>,
    glance: Option<Glance>,
    /// The lanes that the shelves take.
    pub(super) used: usize,
    /// Where `values` goes in the end. Fresh memory would cost a sentence more than its arithmetic.
    spares: Spares<S>,
}

impl<S> Drop for DiagonalChart<S> {
    fn drop(&mut self) {
        self.spares.keep(std::mem::take(&mut self.values));
    }
}

impl<S: Semiring> DiagonalChart<S> {
    pub(super) fn new(plan: &Arc<DiagonalPlan>, spares: &Spares<S>) -> Self {
        let has_gaps = plan.relations.iter().any(|relation| relation.strings > 1);
        Self {
            glance: if has_gaps { None } else { Glance::new(plan.relations.len(), plan.length) },
            plan: Arc::clone(plan),
            shelves: vec![Shelf::EMPTY; plan.relations.len()],
            values: spares.take(),
            bits: vec![0; LOAD],
            used: 0,
            spares: spares.clone(),
        }
    }

    /// How many lanes a relation still needs for its shelf.
    #[inline(always)]
    pub(super) fn lanes_wanted(&self, shelf: ShelfId) -> usize {
        match self.shelves[shelf].first {
            Shelf::UNPLACED => self.plan.outlines.shelf_lanes(self.plan.relations[shelf].strings),
            _ => 0,
        }
    }

    pub(super) fn place(&mut self, shelf: ShelfId, lanes: usize) {
        self.shelves[shelf].first = self.used as u32;
        self.used += lanes;
        self.bits.resize(self.used / u8::BITS as usize + LOAD, 0);
        if S::VALUED && self.values.len() < self.used {
            self.values.resize(self.used, S::ZERO);
        }
    }

    /// The first lane of a window of a diagonal, on a shelf that is placed.
    #[inline(always)]
    pub(super) fn lane_of(&self, shelf: ShelfId, outline: &Outline, window: Window) -> usize {
        self.shelves[shelf].first as usize + outline.offset + window.first
    }

    /// Which of the lanes from this one on have an item. Only a window's worth of the answer holds.
    #[inline(always)]
    pub(super) fn items_from(&self, lane: usize) -> u64 {
        let bytes = self.bits[lane / 8..lane / 8 + LOAD].try_into().expect("the slice is as long as a load");
        u64::from_le_bytes(bytes) >> (lane % 8)
    }

    /// The items in a window of a diagonal, on any shelf.
    #[inline(always)]
    pub(super) fn items_in(&self, shelf: ShelfId, outline: &Outline, window: Window) -> u64 {
        if self.shelves[shelf].may_have_size(outline.size) {
            self.items_from(self.lane_of(shelf, outline, window)) & window.lanes
        } else {
            0
        }
    }

    #[inline(always)]
    pub(super) fn add_items(&mut self, shelf: ShelfId, outline: &Outline, window: Window, items: u64) {
        let lane = self.lane_of(shelf, outline, window);
        let bytes: &mut [u8; LOAD] =
            self.bits[lane / 8..].first_chunk_mut().expect("a load's worth is spare");
        *bytes = (u64::from_le_bytes(*bytes) | items << (lane % 8)).to_le_bytes();
        if let Some(glance) = &mut self.glance {
            debug_assert_eq!(window.first, 0, "a short sentence has one window");
            glance.add(shelf, outline.size as usize, items);
        }
        let shelf = &mut self.shelves[shelf];
        shelf.least = shelf.least.min(outline.size);
        debug_assert!(shelf.most <= outline.size, "outlines come by rising size");
        shelf.most = outline.size;
    }

    /// Lists the numbers of a layout's pairs that may have an item of this size, at the front of `room`.
    ///
    /// A pair that is not counted is overwritten by the next. A branch here would be hard to predict.
    #[inline(always)]
    pub(super) fn shortlist<'r>(&self, work: &LayoutWork, size: u32, room: &'r mut [u32]) -> &'r [u32] {
        let pairs = self.plan.pairs[work.pairs.clone()].iter().zip(work.pairs.start as u32..);
        let mut listed = 0;
        if let Some(glance) = &self.glance {
            for (pair, number) in pairs {
                room[listed] = number;
                listed += usize::from(glance.meet(pair, size as usize));
            }
        } else {
            for (pair, number) in pairs {
                room[listed] = number;
                let sizes = self.shelves[pair.trigger].sizes_beside(&self.shelves[pair.stored], size);
                listed += usize::from(!sizes.is_empty());
            }
        }
        &room[..listed]
    }

    pub fn bytes(&self) -> usize {
        self.plan.bytes()
            + self.glance.as_ref().map_or(0, Glance::bytes)
            + self.bits.len()
            + self.used * size_of::<S>()
    }
}
