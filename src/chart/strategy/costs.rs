//! The cost model: about how many processor cycles each sweep takes for the work that it counts.
//!
//! Only ratios matter, and only roughly: where two estimates are close, so are the two times.

use super::step_counts::{StepCounts, Steps};
use crate::{
    chart::{
        diagonals::{MAX_STRINGS, WorkCounts},
        rows::Progress,
    },
    values::Semiring,
};

/// Rows pay to set up each step and each word, and then for each use of a step.
const ROWS_STEP: f64 = 300.0;
const ROWS_WORD: f64 = 3000.0;
const ROWS_EDGE: f64 = 8.0;
/// One operation on a row of values, on a row of bits, and on a row of bits with a fixed width.
const ROW_OF_VALUES: f64 = 50.0;
const ROW_OF_BITS: f64 = 16.0;
const ROW_WITH_STRIDE: f64 = 4.0;
/// One multiply-add in a vector, in either sweep.
const LANE: f64 = 0.5;

/// Diagonals pay for each outline, for each split that they try, and for each lane that they have room for.
const OUTLINE: f64 = 200.0;
const SPLIT: f64 = 6.0;
const ROOM: f64 = 1.0;
/// Fetching the values of a split that has items.
const FETCH: f64 = 12.0;
/// Each use of a listed step.
const LISTED: f64 = 250.0;

/// Diagonals are abandoned once they have cost this many times what rows would have.
const GIVE_UP_FACTOR: f64 = 2.0;

/// With fewer steps than this, rows have little to look up, and their filter may save much.
const MIN_SHARED_STEPS: usize = 48;
/// Steps are listed only if diagonals take at least this many for each.
const DENSE_STEPS_PER_LISTED: usize = 8;
/// Where each pair has one parent, hooks break even at about so many words, as measured on a treebank grammar.
const MIN_HOOKED_LENGTH: usize = 32;
/// The most lanes for one relation that are worth risking before any work is measured, and the most at all.
const UNMEASURED_LANES: f64 = (1 << 14) as f64;
const MAX_LANES: f64 = (1 << 24) as f64;

/// After so many operations, rows are first compared with diagonals that the counts of steps favour. Other diagonals
/// seldom gain much on one thread, and are worth a trial only on an input that is long enough to be shared among several.
const WORK_BEFORE_FAVOURED_TRIAL: usize = 1 << 15;
const WORK_BEFORE_OTHER_TRIAL: usize = 1 << 17;
/// Rows are compared with diagonals again each time that their work has grown this much.
pub(super) const TRIAL_GROWTH: usize = 16;

/// The least work, in operations on a row, for which a thread is worth waking.
pub(super) const MIN_PARALLEL_WORK: usize = 1 << 13;

/// The bounds for pruning take cubic time. A longer sentence is feasible only if its chart takes less than that.
pub(super) const MAX_PRUNED_LENGTH: usize = 127;
/// The row operations that bounds take, for each step and each cubed word, as measured on a treebank grammar.
const BOUNDS: f64 = 0.002;

/// The ways to choose so many of an input's positions.
fn choices(length: usize, positions: usize) -> f64 {
    (1..=positions).map(|at| (length + 2).saturating_sub(at) as f64 / at as f64).product()
}

/// The lanes that one relation takes on the diagonals. Its strings may touch.
fn lanes(length: usize, strings: usize) -> f64 {
    choices(length + strings - 1, 2 * strings)
}

pub(super) fn has_room(length: usize, strings: usize) -> bool {
    strings <= MAX_STRINGS && lanes(length, strings) <= MAX_LANES
}

/// Whether diagonals could take the relations with so many `strings`, and leave few enough steps to be listed.
pub(super) fn may_take_diagonals(counts: &StepCounts, length: usize, strings: usize) -> bool {
    let count = |steps: &[Steps]| steps.iter().map(|steps| steps.all).sum::<usize>();
    has_room(length, strings)
        && DENSE_STEPS_PER_LISTED * count(counts.above(strings)) <= count(counts.up_to(strings))
}

/// Whether so many steps share their children or their splits that diagonals are likely to win.
pub(super) fn favours_diagonals(counts: &StepCounts, strings: usize) -> bool {
    let [without_gaps, with_gaps @ ..] = counts.up_to(strings) else { return false };
    // Each relation needs an array. That memory pays only if relations have one binary step each, on average.
    // A relation with a table of scores has cost that much memory already.
    let is_many_symbol_cfg = with_gaps.is_empty()
        && without_gaps.all >= MIN_SHARED_STEPS
        && without_gaps.paired >= counts.relations - counts.tabled;
    // Charts with gaps are usually sparse. Diagonals then win only if each pair of children has two steps or more.
    let adjoining: usize = with_gaps.iter().map(|steps| steps.adjoining).sum();
    let pairs: usize = with_gaps.iter().map(|steps| steps.adjoining_pairs).sum();
    is_many_symbol_cfg || adjoining >= MIN_SHARED_STEPS.max(2 * pairs)
}

/// Whether to look for relations with the same items. The states of one label have them, and then a pair of children
/// has several parents.
pub(super) fn favours_reuse(counts: &StepCounts) -> bool {
    let steps = counts.above(0);
    steps.iter().map(|steps| steps.paired).sum::<usize>()
        >= 3 * steps.iter().map(|steps| steps.pairs).sum::<usize>()
}

/// Whether to fold rules into hooks. That is done once, and saves work at each size: the more, the more parents a pair has.
pub(super) fn favours_hooks(counts: &StepCounts, length: usize) -> bool {
    let Steps { paired, pairs, .. } = counts.up_to(1)[0];
    length * paired >= MIN_HOOKED_LENGTH * pairs
}

/// Whether little is lost if diagonals are begun and then given up.
pub(super) fn is_cheap_to_try(length: usize, strings: usize) -> bool {
    lanes(length, strings) <= UNMEASURED_LANES
}

/// After how many operations rows are first compared with diagonals.
pub(super) fn first_trial(is_favoured: bool) -> usize {
    if is_favoured { WORK_BEFORE_FAVOURED_TRIAL } else { WORK_BEFORE_OTHER_TRIAL }
}

/// What diagonals cost even if the chart is nearly empty.
pub(super) fn least_of_diagonals(counts: &StepCounts, length: usize, strings: usize) -> f64 {
    let variables = counts.up_to(strings).iter().map(|steps| steps.most_variables).max().unwrap_or(0);
    OUTLINE * choices(length, 2 * strings - 1)
        + ROOM * lanes(length, strings)
        + SPLIT * choices(length, variables.saturating_sub(1))
}

/// What the listed steps up to some fan-out have taken.
pub(super) fn of_listing(work_counts: &WorkCounts, fanout: usize) -> f64 {
    LISTED * work_counts.listed.iter().take(fanout).sum::<usize>() as f64
}

/// What diagonals would take in `S` for the work that they counted in any semiring.
pub(super) fn of_diagonals<S: Semiring>(work_counts: &WorkCounts) -> f64 {
    let search = OUTLINE * work_counts.outlines as f64
        + SPLIT * work_counts.splits as f64
        + of_listing(work_counts, usize::MAX);
    let arithmetic = LANE * (work_counts.products * S::COST) as f64 + ROOM * work_counts.lanes as f64;
    let fetching = FETCH * work_counts.splits.min(work_counts.products) as f64;
    if S::VALUED { search + fetching + arithmetic } else { search }
}

/// What rows have taken so far.
pub(super) fn of_rows<S: Semiring>(progress: &Progress, has_stride: bool) -> f64 {
    // A row covers about a quarter of the words.
    let lanes = progress.words as f64 / 4.0;
    let operation = match (S::VALUED, has_stride) {
        (true, _) => ROW_OF_VALUES + LANE * lanes,
        (false, false) => ROW_OF_BITS,
        (false, true) => ROW_WITH_STRIDE,
    };
    operation * progress.work as f64
}

/// Whether the chart has proved so sparse, or has listed so much, that rows would be quicker.
pub(super) fn favours_rows(
    counts: &StepCounts,
    length: usize,
    strings: usize,
    work_counts: &WorkCounts,
) -> bool {
    let paired: usize = counts.above(0).iter().map(|steps| steps.paired).sum();
    let rows = ROWS_STEP * paired as f64 + ROWS_WORD * length as f64 + ROWS_EDGE * work_counts.edges as f64;
    if SPLIT * work_counts.splits as f64 > GIVE_UP_FACTOR * rows {
        return true;
    }
    // Listed items may all be small, and so come before the work that the diagonals are there for.
    let listing = of_listing(work_counts, usize::MAX);
    let when_full = |steps: &Steps| LANE * steps.paired as f64 * choices(length, steps.most_variables);
    listing > GIVE_UP_FACTOR * rows
        && listing > GIVE_UP_FACTOR * counts.up_to(strings).iter().map(when_full).sum::<f64>()
}

/// Whether rows look set to take longer than the bounds that would prune them.
pub(super) fn favours_pruning(progress: &Progress, length: usize, steps: usize) -> bool {
    /// A forecast needs enough words to go by, and enough left for giving up to pay.
    const MIN_WORDS_DONE: usize = 10;
    const MIN_WORDS_LEFT: usize = 3;
    /// How work grows with the words, in a grammar with gaps.
    const GROWTH: i32 = 5;

    let left = length - progress.words;
    let may_forecast = progress.words >= MIN_WORDS_DONE && left >= MIN_WORDS_LEFT;
    let growth = if may_forecast { (length as f64 / progress.words as f64).powi(GROWTH) } else { 1.0 };
    left > 0 && progress.work as f64 * growth > BOUNDS * (length as f64).powi(3) * steps as f64
}

/// The row operations that a chart may take and still be linear. Beyond that, a longer lookahead may pay.
pub(in crate::chart) fn work_of_linear_chart(length: usize, steps: usize) -> usize {
    const BESIDE_STEPS: usize = 8;
    length * (BESIDE_STEPS + steps)
}
