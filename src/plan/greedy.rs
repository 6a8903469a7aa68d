//! Greedy strategies, like the minimum-degree heuristic for treewidth.
//!
//! In the permutation `2,1,3`, children 1 and 2 are neighbours on both sides, so joining them leaves four variables.
//! Joining 2 and 3 would leave six. Of the joins that it looks at, a strategy takes the one that leaves fewest.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{Parts, RandomField};

/// The best of left to right and the greedy strategies.
pub(super) fn best_greedy(field: &RandomField) -> Parts<'_> {
    let grown = [0, field.rank() / 2, field.rank() - 1].into_iter().map(|start| grow_from(field, start));
    let greedy = grown.chain([smallest_first(field)]);
    greedy.fold(Parts::left_to_right(field), |best, next| std::cmp::min_by_key(best, next, Parts::cost))
}

/// The joins that `part` can make, as the size of the resulting boundary, the variables of the join, and the pair.
fn candidate_joins(parts: &mut Parts, part: usize) -> impl Iterator<Item = (usize, usize, [usize; 2])> {
    parts.neighbours(part).into_iter().map(move |(other, shared)| {
        let variables = parts.boundary(part).len() + parts.boundary(other).len() - shared;
        (variables - shared, variables, [other, part])
    })
}

/// Grows one part from the child `start`, which suits long thin rules such as the paper's stripes: with 2,000 children
/// they get the optimal exponent 11, and 12 without this.
fn grow_from(field: &RandomField, start: usize) -> Parts<'_> {
    let mut parts = Parts::new(field);
    let mut grown = start;
    while let Some((_, _, pair)) = candidate_joins(&mut parts, grown).min() {
        grown = parts.join(pair);
    }
    parts.join_remaining()
}

/// Keeps every part as small as it can, which suits rules in which many children cross.
fn smallest_first(field: &RandomField) -> Parts<'_> {
    let mut parts = Parts::new(field);
    let mut queue = BinaryHeap::new();
    (0..field.rank()).for_each(|child| queue.extend(candidate_joins(&mut parts, child).map(Reverse)));
    while let Some(Reverse((_, _, pair))) = queue.pop() {
        if !pair.iter().any(|&part| parts.is_joined(part)) {
            let joined = parts.join(pair);
            queue.extend(candidate_joins(&mut parts, joined).map(Reverse));
        }
    }
    parts.join_remaining()
}
