//! Quick strategies that always take the most tempting join.
//!
//! In the permutation `2,1,3`, children 1 and 2 are neighbours on both sides, so joining them leaves four variables.
//! Joining 2 and 3 would leave six. Of the joins that it looks at, a strategy takes the one that leaves fewest.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{Field, Parts};

/// The best of left to right and the greedy strategies.
pub(super) fn quick(field: &Field) -> Parts<'_> {
    let sweeps = [0, field.rank() / 2, field.rank() - 1].into_iter().map(|start| sweep(field, start));
    let greedy = sweeps.chain([smallest_first(field)]);
    greedy.fold(Parts::left_to_right(field), |best, next| std::cmp::min_by_key(best, next, Parts::cost))
}

/// The joins that `part` can make, each after the boundary it would leave and the variables it would take.
fn offers(parts: &mut Parts, part: usize) -> impl Iterator<Item = (usize, usize, [usize; 2])> {
    parts.neighbours(part).into_iter().map(move |(other, shared)| {
        let variables = parts.boundary(part).len() + parts.boundary(other).len() - shared;
        (variables - shared, variables, [other, part])
    })
}

/// Grows one part from the child `start`, which suits long thin rules such as the paper's stripes.
fn sweep(field: &Field, start: usize) -> Parts<'_> {
    let mut parts = Parts::new(field);
    let mut grown = start;
    while let Some((_, _, pair)) = offers(&mut parts, grown).min() {
        grown = parts.join(pair);
    }
    parts.finished()
}

/// Keeps every part as small as it can, which suits tangled rules.
fn smallest_first(field: &Field) -> Parts<'_> {
    let mut parts = Parts::new(field);
    let mut queue = BinaryHeap::new();
    (0..field.rank()).for_each(|child| queue.extend(offers(&mut parts, child).map(Reverse)));
    while let Some(Reverse((_, _, pair))) = queue.pop() {
        if !pair.iter().any(|&part| parts.is_joined(part)) {
            let joined = parts.join(pair);
            queue.extend(offers(&mut parts, joined).map(Reverse));
        }
    }
    parts.finished()
}
