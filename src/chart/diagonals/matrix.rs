//! The matrix products of a block with many parents, in the widest vectors that the processor has.
//!
//! They are thin: a few lanes against thousands of weights, each of which is used once. A matrix library would first
//! copy the weights into panels, and that takes longer than the product. These read them where they lie.
//!
//! Each lane adds its terms in the same order whatever the size of its tile, and nothing is fused. So the digits are the
//! same on every processor.

use std::ops::Range;

use multiversion::{multiversion, target::target_cfg_f};

use super::kernels::{
    self, ParentLanes, RuleMatrix, WindowValues, add_scaled, for_rows, for_tiles, tile, tile_mut,
};
use crate::values::{CHUNK, Semiring};

/// The pairs whose shares are worked out together.
pub(super) const PAIRS: usize = 8;

/// With fewer parents in a block, these kernels are not worth a call.
const MIN_PARENTS: usize = 8;

#[inline(always)]
pub(super) fn is_matrix(parents: usize) -> bool {
    parents >= MIN_PARENTS
}

/// As [`kernels::apply_rules`].
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub(super) fn apply_rules<S: Semiring>(
    values: &mut [S],
    parents: &[usize],
    matrix: &RuleMatrix<S>,
    lanes: Range<usize>,
) {
    let is_wide = target_cfg_f!(target_feature = "avx512f");
    let mut done = 0;
    while done < parents.len() {
        macro_rules! apply {
            ($parents:literal, $widths:tt) => {{
                for_tiles!(S, lanes, $widths, |first, WIDTH| {
                    kernels::apply_to_tile::<S, $parents, WIDTH>(values, parents, done, matrix, first);
                });
                $parents
            }};
        }
        done += match parents.len() - done {
            // Eight parents with three vectors each fill 24 of the 32 registers.
            8.. if is_wide => apply!(8, [6, 4, 3, 2]),
            6.. if is_wide => apply!(6, [6, 4, 3, 2]),
            4.. => apply!(4, [3, 2]),
            _ => apply!(1, [6, 4, 3, 2]),
        };
    }
}

/// As [`kernels::gather_share`], for several pairs. Each has its `weights`, one for each parent.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub(super) fn gather_shares<S: Semiring>(
    outside: &[S],
    parents: &[ParentLanes],
    weights: &[&[S]; PAIRS],
    lanes: Range<usize>,
    shares: &mut [WindowValues<S>; PAIRS],
) {
    if target_cfg_f!(target_feature = "avx512f") {
        for_tiles!(S, lanes, [6, 4, 3, 2], |first, WIDTH| {
            gather_tile::<S, PAIRS, WIDTH>(outside, parents, weights, first, shares);
        });
        return;
    }
    for (weights, shares) in weights.as_chunks::<4>().0.iter().zip(shares.as_chunks_mut().0) {
        for_tiles!(S, lanes, [3, 2], |first, WIDTH| {
            gather_tile::<S, 4, WIDTH>(outside, parents, weights, first, shares);
        });
    }
}

#[inline(always)]
fn gather_tile<S: Semiring, const ROWS: usize, const WIDTH: usize>(
    outside: &[S],
    parents: &[ParentLanes],
    weights: &[&[S]; ROWS],
    first_lane: usize,
    shares: &mut [WindowValues<S>; ROWS],
) {
    // With one length for all the rows, a parent's place is checked once.
    let count = weights[0].len();
    let mut weights = *weights;
    weights.iter_mut().for_each(|row| *row = &row[..count]);
    let mut totals = [const { [const { S::ZERO }; WIDTH] }; ROWS];
    for parent in parents {
        let values = tile::<S, WIDTH>(outside, parent.first + first_lane);
        for_rows!(ROWS, |row| add_scaled(&mut totals[row], &weights[row][parent.place], values));
    }
    for_rows!(ROWS, |row| *tile_mut(&mut shares[row], first_lane) = totals[row].clone());
}

/// As [`kernels::count_uses`], for several pairs of a block with so many `parents`. `sums` and `outside` have these
/// `lanes`. A pair has the place of its first use in `uses`, unless it is to be left out.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub(super) fn count_uses<S: Semiring>(
    sums: &[WindowValues<S>; PAIRS],
    outside: &[S],
    lanes: Range<usize>,
    parents: usize,
    firsts: &[Option<usize>; PAIRS],
    uses: &mut [S],
) {
    let stride = parents.next_multiple_of(CHUNK);
    let outside = &outside[lanes.start * stride..lanes.end * stride];
    let groups = sums.as_chunks::<4>().0.iter().zip(firsts.as_chunks::<4>().0);
    for (sums, firsts) in groups.filter(|(_, firsts)| firsts.iter().any(Option::is_some)) {
        let mut count = UseCounting { sums, outside, first_lane: lanes.start, parents, firsts, uses };
        if target_cfg_f!(target_feature = "avx512f") {
            for_tiles!(S, 0..stride, [8, 4, 2], |first, WIDTH| count.tile::<WIDTH>(first));
        } else {
            for_tiles!(S, 0..stride, [3, 2], |first, WIDTH| count.tile::<WIDTH>(first));
        }
    }
}

/// The arguments of [`count_uses`], for four of its pairs.
struct UseCounting<'c, S> {
    sums: &'c [WindowValues<S>; 4],
    outside: &'c [S],
    first_lane: usize,
    parents: usize,
    firsts: &'c [Option<usize>; 4],
    uses: &'c mut [S],
}

impl<S: Semiring> UseCounting<'_, S> {
    #[inline(always)]
    fn tile<const WIDTH: usize>(&mut self, first_parent: usize) {
        let mut totals = [const { [const { S::ZERO }; WIDTH] }; 4];
        for (outside, lane) in
            self.outside.chunks_exact(self.parents.next_multiple_of(CHUNK)).zip(self.first_lane..)
        {
            let outside = tile::<S, WIDTH>(outside, first_parent);
            for_rows!(4, |row| add_scaled(&mut totals[row], &self.sums[row][lane], outside));
        }
        for_rows!(4, |row| if let Some(first) = self.firsts[row] {
            let total = totals[row].clone();
            // The lanes beyond the last parent are zero, so a whole tile may run on into the next pair's uses.
            let uses = &mut self.uses[first + first_parent..];
            match uses.first_chunk_mut::<WIDTH>() {
                Some(uses) => (0..WIDTH).for_each(|parent| uses[parent].add_unchecked(&total[parent])),
                None => uses.iter_mut().zip(&total).for_each(|(uses, total)| uses.add_unchecked(total)),
            }
        });
    }
}
