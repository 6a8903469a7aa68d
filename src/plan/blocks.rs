//! Plans a long rule block by block, in a shift-reduce pass over its pieces.
//!
//! A *block* is a set of parts, one of which has a piece in every run of the set. Once joined, it looks like that part
//! with the others deleted, so the rest of the rule becomes no harder. If its runs also lie in different strings it is
//! *separated*: it is the rule with the rest deleted, so its cost is a lower bound for the rule. In a synchronous rule,
//! the blocks are the common intervals of the permutation (children that are contiguous on both sides), and all are
//! separated.
//!
//! A block that is not separated is joined only if that costs no more than the lower bound. If too many parts are left
//! for the exact search, that bound is relaxed for another pass.

use super::{
    Parts, RandomField, Strategy, Variable,
    parts::symmetric_difference,
    solve::{BlockPlanner, MAX_EXACT_RANK},
};
use crate::tables::Ordered;

/// How many pieces back a block may start. It keeps a pass linear in the length of the rule.
const MAX_BLOCK_PIECES: usize = 64;
/// How many passes may join blocks that cost more than the lower bound. Without them, a rule of 120 children that cross
/// only their neighbours gets the same exponent, 10, but a lower bound of 8, and so is not proved optimal.
const MAX_RELAXATIONS: usize = 8;

struct BlockReducer<'f> {
    parts: Parts<'f>,
    planner: BlockPlanner<'f>,
    lower_bound: usize,
    /// A block that is not separated may cost this much, if that is more than the lower bound.
    relaxed_bound: usize,
    /// The least cost of a block that this pass left alone.
    cheapest_skipped: Option<usize>,
}

pub(super) fn plan_by_blocks(field: &RandomField, must_stop: &dyn Fn() -> bool) -> Strategy {
    let parts = Parts::new(field);
    let planner = BlockPlanner::new(must_stop);
    let mut reducer = BlockReducer {
        parts,
        planner,
        lower_bound: field.largest_factor(),
        relaxed_bound: 0,
        cheapest_skipped: None,
    };
    for _ in 0..=MAX_RELAXATIONS {
        reducer.pass();
        match reducer.cheapest_skipped.take() {
            Some(cost) if reducer.parts.remaining().len() > MAX_EXACT_RANK => reducer.relaxed_bound = cost,
            _ => break,
        }
    }
    let BlockReducer { mut parts, mut planner, lower_bound, .. } = reducer;
    let core = parts.remaining();
    let strategy = planner.solve(&parts.block(&core), lower_bound);
    parts.apply_joins(core, &strategy.joins);
    parts.into_strategy(strategy.lower_bound)
}

impl BlockReducer<'_> {
    /// Shifts the pieces from left to right, and reduces each block as soon as it is on top of the stack.
    fn pass(&mut self) {
        let mut stack = Vec::new();
        for (child, _) in self.parts.field().pieces() {
            stack.push(child);
            while let Some((block, runs, start)) = self.top_block(&stack) {
                if !self.reduce(block, &runs) {
                    break;
                }
                stack.truncate(start + 1);
            }
        }
    }

    /// The smallest block on top of the stack, with its boundary and where on the stack it starts.
    fn top_block(&mut self, stack: &[usize]) -> Option<(Vec<usize>, Vec<Variable>, usize)> {
        let mut block = Vec::new();
        let mut runs = Vec::new();
        let mut widest = 0;
        for (start, &child) in stack.iter().enumerate().rev().take(MAX_BLOCK_PIECES) {
            let part = self.parts.find(child);
            if block.contains(&part) {
                continue;
            }
            block.push(part);
            runs = symmetric_difference(&runs, self.parts.boundary(part));
            widest = self.parts.boundary(part).len().max(widest);
            // A set with so many runs is very unlikely to become a block, and is the slowest to extend.
            if runs.len() > widest + 2 * MAX_BLOCK_PIECES {
                break;
            }
            let spans_all = |&part: &usize| meets_every_run(self.parts.boundary(part), &runs);
            if block.len() > 1 && runs.len() <= widest && block.iter().any(spans_all) {
                block.order_by_key(|&part| self.parts.boundary(part).first());
                return Some((block, runs, start));
            }
        }
        None
    }

    fn reduce(&mut self, block: Vec<usize>, runs: &[Variable]) -> bool {
        let field = self.parts.field();
        let is_separated =
            runs.iter().step_by(2).map(|&start| field.string_of(start)).is_sorted_by(|a, b| a < b);
        let allowed = self.lower_bound.max(self.relaxed_bound);
        // The plan of such a block may be thrown away, and searching a large one can use up the work that the final
        // search needs for the lower bound.
        if !is_separated && block.len() > MAX_EXACT_RANK / 2 {
            return false;
        }
        let strategy = self.planner.solve(&self.parts.block(&block), self.lower_bound);
        if is_separated {
            self.lower_bound = strategy.lower_bound;
        } else if strategy.exponent > allowed {
            self.cheapest_skipped = Some(
                self.cheapest_skipped.map_or(strategy.exponent, |cheapest| cheapest.min(strategy.exponent)),
            );
            return false;
        }
        self.parts.apply_joins(block, &strategy.joins);
        true
    }
}

fn meets_every_run(boundary: &[Variable], runs: &[Variable]) -> bool {
    runs.chunks(2).all(|run| {
        boundary.get(boundary.partition_point(|&variable| variable < run[0])).is_some_and(|&at| at <= run[1])
    })
}
