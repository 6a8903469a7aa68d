//! Quick strategies that always take the most tempting join.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{Field, Parts};

/// Scores a join by the boundary it leaves and the larger of the two it takes. The least is taken first.
type Score = fn(isize, isize) -> isize;

/// Keeping every part small suits tangled rules; growing one part while that is free suits long thin ones.
const SCORES: [Score; 2] = [|joined, _| joined, |joined, larger| joined - larger];

/// The best of left to right and the greedy strategies.
pub(super) fn quick(field: &Field) -> Parts<'_> {
    let greedy = SCORES.into_iter().map(|score| greedy(field, score));
    greedy.fold(Parts::left_to_right(field), |best, next| std::cmp::min_by_key(best, next, Parts::cost))
}

fn greedy(field: &Field, score: Score) -> Parts<'_> {
    let mut parts = Parts::new(field);
    let mut offers = BinaryHeap::new();
    let offer = |parts: &mut Parts, offers: &mut BinaryHeap<_>, part: usize| {
        for (other, shared) in parts.neighbours(part) {
            let [a, b] = [part, other].map(|part| parts.boundary(part).len() as isize);
            let variables = a + b - shared as isize;
            offers.push(Reverse((score(variables - shared as isize, a.max(b)), variables, [other, part])));
        }
    };
    (0..field.rank()).for_each(|child| offer(&mut parts, &mut offers, child));
    while let Some(Reverse((_, _, pair))) = offers.pop() {
        if !pair.iter().any(|&part| parts.is_joined(part)) {
            let joined = parts.join(pair);
            offer(&mut parts, &mut offers, joined);
        }
    }
    parts.finished()
}
