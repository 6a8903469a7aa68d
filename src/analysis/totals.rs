//! The total weight of each symbol's derivations, by iterating the grammar's equations from zero.

use crate::{
    Result,
    limits::Budget,
    rules::{Rule, RuleSet},
    tables::{Groups, components},
    weight::Weight,
};

/// Rule applications to spend on one recursive component, within the bounds on sweeps.
const EFFORT: usize = 2_000_000;
const FEWEST_SWEEPS: usize = 400;
const MOST_SWEEPS: usize = 20_000;
/// A sweep that changes no total by more than this share of it is the last.
const SETTLED: f64 = 1e-12;
/// After k sweeps the change is 2/k² at the edge of convergence, and at least 1/k beyond it. This parts the two.
const CREEPING: f64 = 0.01;

pub(super) struct Totals {
    pub of_symbols: Vec<Weight>,
    /// If not, some total is infinite, or near enough that it could not be told apart.
    pub converged: bool,
}

impl Totals {
    /// `weights` has one for each rule.
    pub fn new(rules: &RuleSet, weights: &[Weight], budget: &Budget) -> Result<Self> {
        let live = rules.rules.iter().enumerate().filter(|&(at, _)| !weights[at].is_zero());
        let by_head =
            Groups::new(rules.symbols.len(), live.clone().map(|(at, rule)| (rule.head.index(), at)));
        let edges =
            live.flat_map(|(_, rule)| rule.children.iter().map(|child| (rule.head.index(), child.index())));
        let mut totals = Self { of_symbols: vec![Weight::ZERO; rules.symbols.len()], converged: true };
        for members in components(rules.symbols.len(), edges) {
            let size: usize = members.iter().map(|&member| by_head.of(member).len()).sum();
            let sweeps = (EFFORT / size.max(1)).clamp(FEWEST_SWEEPS, MOST_SWEEPS);
            let mut change = 0.0;
            for _ in 0..sweeps {
                budget.check(0)?;
                change = 0.0;
                for &member in &members {
                    let terms =
                        by_head.of(member).iter().map(|&at| totals.of_rule(&rules.rules[at], weights[at]));
                    let total = terms.fold(Weight::ZERO, |sum, term| sum + term);
                    change =
                        growth(std::mem::replace(&mut totals.of_symbols[member], total), total).max(change);
                }
                if change < SETTLED {
                    break;
                }
            }
            let is_finite = members.iter().all(|&member| totals.of_symbols[member].is_finite());
            totals.converged &= is_finite && change * (sweeps as f64) < CREEPING;
        }
        Ok(totals)
    }

    /// The total weight of the derivations that begin with `rule`.
    pub fn of_rule(&self, rule: &Rule, weight: Weight) -> Weight {
        rule.children.iter().fold(weight, |product, child| product * self.of_symbols[child.index()])
    }
}

/// The share of `new` that is not in `old`.
fn growth(old: Weight, new: Weight) -> f64 {
    if old == new { 0.0 } else { 1.0 - (old / new).to_f64() }
}
