//! Plans a rule as a whole: by exact search if the work allows, and otherwise by heuristics.

use super::{
    Parts, RandomField, Strategy,
    anneal::anneal,
    greedy::best_greedy,
    search::{MAX_CHILDREN, SearchOutcome, search},
};

/// The highest rank at which the search is expected to finish.
pub(super) const MAX_EXACT_RANK: usize = 24;
/// For all the blocks of one rule. Work is counted in pairs of sets compared, and not in time, so that every machine
/// finds the same strategy.
const MAX_RULE_WORK: u64 = 4_000_000_000;
/// For a search above [`MAX_EXACT_RANK`], which finishes only if the exponent is low. For `plan --random 30`
/// it raises the lower bound from 12 to 14, which proves the strategy optimal.
const MAX_LARGE_SEARCH_WORK: u64 = 300_000_000;
/// For a search that can only lower the sum over steps.
const MAX_TIE_BREAK_WORK: u64 = 20_000_000;
/// What a run of annealing counts as, so that a rule of many blocks gets at most 20 runs.
const ANNEALING_WORK: u64 = 200_000_000;
/// Children in the sample that bounds a large rule from below. On a random permutation of 200 children, the sample
/// raises the bound from 6 to 12.
const MAX_SAMPLE_CHILDREN: usize = 18;

/// Plans the blocks of one rule, which share one budget.
pub(super) struct BlockPlanner<'s> {
    work_left: u64,
    /// Once this holds, searches end at once and the strategy is of no use.
    must_stop: &'s dyn Fn() -> bool,
}

impl<'s> BlockPlanner<'s> {
    pub fn new(must_stop: &'s dyn Fn() -> bool) -> Self {
        Self { work_left: MAX_RULE_WORK, must_stop }
    }

    /// `known_bound` is a lower bound for the whole rule, so no strategy with a smaller exponent is looked for.
    pub fn solve(&mut self, field: &RandomField, known_bound: usize) -> Strategy {
        if field.rank() <= 2 {
            let only = Parts::left_to_right(field);
            let lower_bound = only.exponent().max(known_bound);
            return only.into_strategy(lower_bound);
        }
        let mut best = best_greedy(field);
        let mut limit = field.largest_factor().max(known_bound);
        if field.rank() > MAX_EXACT_RANK && limit < best.exponent() {
            limit = self.solve(&sample(field), limit).lower_bound;
            best = self.improve(best, limit);
        }
        while field.rank() <= MAX_CHILDREN {
            let allowed = match field.rank() {
                _ if limit >= best.exponent() => MAX_TIE_BREAK_WORK,
                ..=MAX_EXACT_RANK => MAX_RULE_WORK,
                _ => MAX_LARGE_SEARCH_WORK,
            };
            match self.search(field, limit, allowed) {
                SearchOutcome::Impossible => limit += 1,
                SearchOutcome::OutOfWork => break,
                SearchOutcome::Found(joins) => {
                    let mut found = Parts::new(field);
                    found.apply_joins((0..field.rank()).collect(), &joins);
                    return found.into_strategy(limit);
                }
            }
        }
        if field.rank() <= MAX_EXACT_RANK && limit < best.exponent() {
            best = self.improve(best, limit);
        }
        best.into_strategy(limit)
    }

    fn search(&mut self, field: &RandomField, limit: usize, allowed: u64) -> SearchOutcome {
        // Some work is kept back for annealing, should the search fail.
        let allowed = allowed.min(self.work_left.saturating_sub(ANNEALING_WORK));
        let mut unused = allowed;
        let outcome = search(Parts::new(field), limit, &mut unused, self.must_stop);
        self.work_left -= allowed - unused;
        outcome
    }

    fn improve<'f>(&mut self, start: Parts<'f>, known_bound: usize) -> Parts<'f> {
        if start.exponent() <= known_bound || self.work_left < ANNEALING_WORK || (self.must_stop)() {
            return start;
        }
        self.work_left -= ANNEALING_WORK;
        anneal(start, self.must_stop)
    }
}

/// The rule with all but a few neighbouring children deleted, which is no harder than the whole.
fn sample(field: &RandomField) -> RandomField {
    let mut children = Parts::new(field);
    let mut chosen = vec![field.rank() / 2];
    let mut next = 0;
    while next < chosen.len() {
        for (child, _) in children.neighbours(chosen[next]) {
            if chosen.len() < MAX_SAMPLE_CHILDREN && !chosen.contains(&child) {
                chosen.push(child);
            }
        }
        next += 1;
    }
    children.restricted_to(&chosen)
}
