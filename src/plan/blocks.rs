//! Plans a long rule block by block.
//!
//! A *block* is a set of parts, one of which has a piece in every run of the set. Joined, it looks like that
//! part with the others struck out, so the rest of the rule becomes no harder. If its runs also lie in different
//! strings it is *apart*: it is the rule with the rest struck out, so what it costs cannot be avoided. In a
//! synchronous rule, the blocks are the sets of children that are contiguous on both sides, and all are apart.

use super::{
    Field, Parts, Strategy, Variable,
    parts::unshared,
    solve::{BlockPlanner, EXACT_RANK},
};

/// How many pieces back a block may start.
const REACH: usize = 64;
/// Passes that may take blocks which are not proved harmless.
const MOST_GAMBLES: usize = 8;

struct Reducer<'f> {
    parts: Parts<'f>,
    solver: BlockPlanner<'f>,
    lower_bound: usize,
    /// A block that is not apart may cost this much, if that is more than the lower bound.
    gamble: usize,
    /// The least cost of a block that this pass left alone.
    refused: Option<usize>,
}

pub(super) fn plan_by_blocks(field: &Field, must_stop: &dyn Fn() -> bool) -> Strategy {
    let parts = Parts::new(field);
    let solver = BlockPlanner::new(must_stop);
    let mut reducer = Reducer { parts, solver, lower_bound: field.floor(), gamble: 0, refused: None };
    for _ in 0..=MOST_GAMBLES {
        reducer.pass();
        match reducer.refused.take() {
            Some(cost) if reducer.parts.remaining().len() > EXACT_RANK => reducer.gamble = cost,
            _ => break,
        }
    }
    let Reducer { mut parts, mut solver, lower_bound, .. } = reducer;
    let core = parts.remaining();
    let strategy = solver.solve(&parts.block(&core), lower_bound);
    parts.follow(core, &strategy.joins);
    parts.into_strategy(strategy.lower_bound)
}

impl Reducer<'_> {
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
        for (start, &child) in stack.iter().enumerate().rev().take(REACH) {
            let part = self.parts.find(child);
            if block.contains(&part) {
                continue;
            }
            block.push(part);
            runs = unshared(&runs, self.parts.boundary(part));
            widest = self.parts.boundary(part).len().max(widest);
            // A set this ragged is most unlikely to close up, and following it costs the most.
            if runs.len() > widest + 2 * REACH {
                break;
            }
            let spans_all = |&part: &usize| meets_every_run(self.parts.boundary(part), &runs);
            if block.len() > 1 && runs.len() <= widest && block.iter().any(spans_all) {
                block.sort_by_key(|&part| self.parts.boundary(part).first());
                return Some((block, runs, start));
            }
        }
        None
    }

    fn reduce(&mut self, block: Vec<usize>, runs: &[Variable]) -> bool {
        let field = self.parts.field();
        let apart = runs.iter().step_by(2).map(|&start| field.string_of(start)).is_sorted_by(|a, b| a < b);
        let allowed = self.lower_bound.max(self.gamble);
        // Leave the search to the core, where its result is sure to be used.
        if !apart && block.len() > EXACT_RANK / 2 {
            return false;
        }
        let strategy = self.solver.solve(&self.parts.block(&block), self.lower_bound);
        if apart {
            self.lower_bound = strategy.lower_bound;
        } else if strategy.exponent > allowed {
            self.refused = Some(self.refused.map_or(strategy.exponent, |least| least.min(strategy.exponent)));
            return false;
        }
        self.parts.follow(block, &strategy.joins);
        true
    }
}

fn meets_every_run(boundary: &[Variable], runs: &[Variable]) -> bool {
    runs.chunks(2).all(|run| {
        boundary.get(boundary.partition_point(|&variable| variable < run[0])).is_some_and(|&at| at <= run[1])
    })
}
