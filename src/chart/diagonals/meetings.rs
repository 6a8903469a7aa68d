//! The splits at which both children of a pair have items.
//!
//! Under `S -> A B`, say that `A` is one word long at the starts 0 and 2, and `B` two words long at the start 1. Read
//! from lane 1, the bits of `B` line up with those of `A`, and one AND shows that this split makes an `S` at 0 alone.
//! A split whose AND is empty costs no arithmetic.

use std::ops::Range;

use super::{
    outlines::{Outline, Splits, Window},
    plan::Pair,
    store::DiagonalChart,
};
use crate::values::{CHUNK, Semiring};

/// The lanes of the chart where two children stand, for the parent in the first lane of a window.
#[derive(Clone, Copy, Default)]
pub(super) struct Meeting {
    pub trigger: u32,
    pub stored: u32,
}

#[derive(Default)]
pub(super) struct Meetings {
    /// Has room for every split.
    room: Vec<Meeting>,
    found: usize,
    /// How many splits have been looked at, in all.
    pub tried: usize,
}

impl Meetings {
    pub fn make_room(&mut self, splits: &Splits) {
        self.room.resize(self.room.len().max(splits.all().len()), Meeting::default());
    }

    /// Gives the lanes of the window in which the children meet.
    #[inline(always)]
    pub fn find<S: Semiring>(
        &mut self,
        chart: &DiagonalChart<S>,
        pair: &Pair,
        splits: &Splits,
        outline: &Outline,
        window: Window,
    ) -> u64 {
        let trigger = &chart.shelves[pair.trigger];
        let stored = &chart.shelves[pair.stored];
        let sizes = trigger.sizes_beside(stored, outline.size);
        debug_assert!(!sizes.is_empty(), "the pair is on the shortlist");
        let splits = splits.with_trigger_sizes(sizes);
        let first_trigger = trigger.first + window.first as u32;
        let first_stored = stored.first + window.first as u32;
        let mut items = 0;
        let mut found = 0;
        for split in splits {
            let meeting =
                Meeting { trigger: first_trigger + split.trigger, stored: first_stored + split.stored };
            let both = chart.items_from(meeting.trigger as usize) & chart.items_from(meeting.stored as usize);
            items |= both;
            // A meeting that is not counted is overwritten by the next. A branch here would be hard to predict.
            self.room[found] = meeting;
            found += usize::from(both & window.lanes != 0);
        }
        self.found = found;
        self.tried += splits.len();
        items & window.lanes
    }

    /// Those of the last pair that had any.
    #[inline(always)]
    pub fn found(&self) -> &[Meeting] {
        &self.room[..self.found]
    }
}

/// The whole vectors of lanes from the first of these items to the last.
#[inline(always)]
pub(super) fn vectors_of(items: u64) -> Range<usize> {
    debug_assert_ne!(items, 0);
    items.trailing_zeros() as usize / CHUNK * CHUNK..(items.ilog2() as usize + 1).next_multiple_of(CHUNK)
}
