//! The inner loops. Each keeps a tile of lanes in registers while it adds up many terms.
//!
//! A tile's width is a constant, so that the compiler unrolls it into whole vectors.

use std::ops::Range;

use super::{meetings::Meeting, outlines::WINDOW};
use crate::values::{CHUNK, Semiring};

/// The values in one window.
pub(super) type WindowValues<S> = [S; WINDOW];

/// Parents that [`apply_rules`] works on at once. With three vectors each they fill twelve of sixteen registers.
const PARENTS: usize = 4;

/// Evaluates `$body` for consecutive tiles of `$lanes`, each as wide as `$widths` allow. Those are in vectors, falling.
macro_rules! for_tiles {
    ($semiring:ty, $lanes:expr, [$($widths:literal),*], |$first:ident, $width:ident| $body:expr) => {{
        let lanes: &Range<usize> = &$lanes;
        let mut $first = lanes.start;
        while $first < lanes.end {
            let vectors = (lanes.end - $first) / CHUNK;
            $first += $(if const { <$semiring>::IS_FLOAT } && vectors >= $widths {
                const $width: usize = $widths * CHUNK;
                $body;
                $width
            } else)* {
                const $width: usize = CHUNK;
                $body;
                $width
            };
        }
    }};
}

#[inline(always)]
fn tile<S, const WIDTH: usize>(values: &[S], first: usize) -> &[S; WIDTH] {
    values[first..first + WIDTH].try_into().expect("the slice is as long as a tile")
}

#[inline(always)]
fn tile_mut<S, const WIDTH: usize>(values: &mut [S], first: usize) -> &mut [S; WIDTH] {
    (&mut values[first..first + WIDTH]).try_into().expect("the slice is as long as a tile")
}

/// `sum = Σ trigger * stored` over the meetings.
#[inline(always)]
pub(super) fn sum_pair<S: Semiring>(
    chart: &[S],
    meetings: &[Meeting],
    lanes: Range<usize>,
    sum: &mut WindowValues<S>,
) {
    for_tiles!(S, lanes, [6, 5, 4, 3, 2], |first, WIDTH| {
        let mut total = [const { S::ZERO }; WIDTH];
        for meeting in meetings {
            let trigger = tile::<S, WIDTH>(chart, meeting.trigger as usize + first);
            let stored = tile::<S, WIDTH>(chart, meeting.stored as usize + first);
            for lane in 0..WIDTH {
                total[lane].add_product(&trigger[lane], &stored[lane]);
            }
        }
        *tile_mut(sum, first) = total;
    });
}

/// The sums of some pairs of one bundle, and the matrix of weights that takes them to its parents.
pub(super) struct RuleMatrix<'m, S> {
    pub sums: &'m [WindowValues<S>],
    /// For each sum, where its weights begin in `weights`: one for each parent.
    pub first_weights: &'m [u32],
    pub weights: &'m [S],
}

/// `parent += Σ weight * sum`, for parents whose windows begin at these lanes of the chart.
#[inline(always)]
pub(super) fn apply_rules<S: Semiring>(
    chart: &mut [S],
    parents: &[usize],
    matrix: &RuleMatrix<S>,
    lanes: Range<usize>,
) {
    let mut done = 0;
    while const { S::IS_FLOAT } && done + PARENTS <= parents.len() {
        for_tiles!(S, lanes, [3, 2], |first, WIDTH| {
            apply_to_tile::<S, WIDTH>(chart, parents, done, matrix, first);
        });
        done += PARENTS;
    }
    for (parent, &first_lane) in parents.iter().enumerate().skip(done) {
        for_tiles!(S, lanes, [6, 5, 4, 3, 2], |first, WIDTH| {
            let into = tile_mut::<S, WIDTH>(chart, first_lane + first);
            // Adding to a copy ends in a plain store, where a maximum in place would take a slow masked one.
            let mut total = into.clone();
            for (sum, &first_weight) in matrix.sums.iter().zip(matrix.first_weights) {
                let sum = tile::<S, WIDTH>(sum, first);
                let weight = &matrix.weights[first_weight as usize + parent];
                for lane in 0..WIDTH {
                    total[lane].add_product(weight, &sum[lane]);
                }
            }
            *into = total;
        });
    }
}

#[inline(always)]
fn apply_to_tile<S: Semiring, const WIDTH: usize>(
    chart: &mut [S],
    parents: &[usize],
    first_parent: usize,
    matrix: &RuleMatrix<S>,
    first_lane: usize,
) {
    let mut totals = [const { [const { S::ZERO }; WIDTH] }; PARENTS];
    for (sum, &first_weight) in matrix.sums.iter().zip(matrix.first_weights) {
        let sum = tile::<S, WIDTH>(sum, first_lane);
        let weights = tile::<S, PARENTS>(matrix.weights, first_weight as usize + first_parent);
        for parent in 0..PARENTS {
            for lane in 0..WIDTH {
                totals[parent][lane].add_product(&weights[parent], &sum[lane]);
            }
        }
    }
    for parent in 0..PARENTS {
        let into = tile_mut::<S, WIDTH>(chart, parents[first_parent + parent] + first_lane);
        for lane in 0..WIDTH {
            into[lane].add_unchecked(&totals[parent][lane]);
        }
    }
}

/// The reverse of [`apply_rules`] for one pair: `share = Σ weight * parent` over the parents' outside values.
#[inline(always)]
pub(super) fn gather_share<S: Semiring>(
    parents: &[WindowValues<S>],
    weights: &[S],
    lanes: Range<usize>,
    share: &mut WindowValues<S>,
) {
    for_tiles!(S, lanes, [6, 5, 4, 3, 2], |first, WIDTH| {
        let mut total = [const { S::ZERO }; WIDTH];
        for (parent, weight) in parents.iter().zip(weights) {
            let parent = tile::<S, WIDTH>(parent, first);
            for lane in 0..WIDTH {
                total[lane].add_product(weight, &parent[lane]);
            }
        }
        *tile_mut(share, first) = total;
    });
}

/// The reverse of [`sum_pair`]: each child's outside value gains `share` times the other child's inside value.
#[inline(always)]
pub(super) fn spread_share<S: Semiring>(
    inside: &[S],
    outside: &mut [S],
    meetings: &[Meeting],
    lanes: Range<usize>,
    share: &WindowValues<S>,
) {
    for_tiles!(S, lanes, [4, 3, 2], |first, WIDTH| {
        let share = tile::<S, WIDTH>(share, first).clone();
        for meeting in meetings {
            let trigger = meeting.trigger as usize + first;
            let stored = meeting.stored as usize + first;
            for (child, sibling) in [(trigger, stored), (stored, trigger)] {
                let sibling = tile::<S, WIDTH>(inside, sibling).clone();
                let child = tile_mut::<S, WIDTH>(outside, child);
                for lane in 0..WIDTH {
                    child[lane].add_product(&share[lane], &sibling[lane]);
                }
            }
        }
    });
}

/// `uses[parent] += Σ sum * outside` over the lanes. `outside` has, lane after lane, a value for each parent.
///
/// The tiles run along the parents here, whose number is rounded up to whole vectors in `outside` alone.
#[inline(always)]
pub(super) fn count_uses<S: Semiring>(sum: &[S], outside: &[S], uses: &mut [S]) {
    let parents = uses.len().next_multiple_of(CHUNK);
    for_tiles!(S, 0..parents, [8, 4, 2], |first, WIDTH| {
        let mut total = [const { S::ZERO }; WIDTH];
        for (sum, outside) in sum.iter().zip(outside.chunks_exact(parents)) {
            let outside = tile::<S, WIDTH>(outside, first);
            for parent in 0..WIDTH {
                total[parent].add_product(sum, &outside[parent]);
            }
        }
        uses[first..].iter_mut().zip(&total).for_each(|(uses, total)| uses.add_unchecked(total));
    });
}
