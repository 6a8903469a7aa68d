//! The hook trick (Eisner and Satta 1999): a rule is multiplied by a child of one word first, and meets its other child later.
//!
//! A tag has one item for each position, while its sibling has one for each span. Under `A -> B T [v] | B U [w]`, where
//! `T` and `U` are always one word long, the *hook* of `B` gets one *row* for the parent `A`:
//!
//! ```text
//! once              row[0..5]  = v * T1[0..5] + w * U1[0..5]
//! for each size     A3[0..3]  += B2[0..3] * row[2..5]
//! ```
//!
//! So a span costs one product for each parent and sibling, however many tags there are. Such a pair has only one
//! split, which needs no search. Rows are stored among the chart's arrays, and are made when the sibling first has an item.

mod backward;
mod forward;
mod plan;

use std::ops::Range;

pub(super) use backward::unfold;
pub(super) use forward::HookFolder;
pub(super) use plan::{HookPlan, hook_number, one_word_relations};

use super::{
    plan::{ArrayId, DiagonalPlan, Pair},
    store::DiagonalChart,
    wavefront::Segment,
};
use crate::{tables::widen, values::Semiring};

/// The pairs that have one `sibling`, on the same side of a word.
#[derive(Clone, Debug)]
pub(super) struct Hook {
    pub sibling: ArrayId,
    is_word_first: bool,
    /// Indexes [`HookPlan::pairs`].
    pairs: Range<u32>,
}

impl Hook {
    /// The child of one of its pairs that is one word long.
    fn word_of(&self, pair: &Pair) -> ArrayId {
        if self.is_word_first { pair.trigger } else { pair.stored }
    }
}

/// A hook whose rows are in the chart.
#[derive(Clone)]
pub(super) struct FoldedHook {
    pub hook: Hook,
    /// The first lane of its first row.
    pub first: usize,
    /// Indexes [`FoldedHooks::parents`].
    rows: Range<u32>,
}

/// Those of one chart.
#[derive(Default)]
pub(super) struct FoldedHooks {
    /// In the order in which they were folded: by their siblings' least size, and then as in the plan.
    pub all: Vec<FoldedHook>,
    /// The parent of each row.
    parents: Vec<ArrayId>,
}

impl FoldedHooks {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.all[..]) + size_of_val(&self.parents[..])
    }
}

/// Where a hook's two factors are in the chart, for the parent in the first lane of a segment.
pub(super) struct HookLanes {
    pub sibling: usize,
    /// That of the first row. The others follow at steps of [`HookPlan::row_lanes`].
    pub first_row: usize,
}

impl FoldedHook {
    #[inline(always)]
    pub fn parents<'c, S>(&self, chart: &'c DiagonalChart<S>) -> &'c [ArrayId] {
        &chart.hooks.parents[widen(&self.rows)]
    }

    #[inline(always)]
    pub fn lanes_at<S: Semiring>(&self, chart: &DiagonalChart<S>, segment: Segment) -> HookLanes {
        let sibling_size = segment.outline.size - 1;
        let diagonal = chart.plan.outlines.offset(&[0, sibling_size]);
        let sibling = chart.arrays[self.hook.sibling].first as usize + diagonal + segment.window.first;
        let first_row = self.first + segment.window.first;
        if self.hook.is_word_first {
            HookLanes { sibling: sibling + 1, first_row }
        } else {
            HookLanes { sibling, first_row: first_row + sibling_size as usize }
        }
    }
}

/// For each relation, the first lane of its row in the hook that was last looked at. Other entries are stale.
struct RowLanes(Vec<usize>);

impl RowLanes {
    fn new(plan: &DiagonalPlan) -> Self {
        Self(vec![0; plan.relations.len()])
    }
}
