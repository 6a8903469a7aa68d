//! The best derivation without the whole chart, and still exact.
//!
//! The grammar's [context-free approximation](crate::rules::RuleSet::approximation) gives each string of each symbol,
//! at each span, a *bound*: no derivation that has it there weighs more. A chart of only the spans whose bound
//! reaches some floor has every derivation that does. So if its best reaches the floor, that is the best of all.

use std::sync::Arc;

use super::{
    Packed,
    bounds::Bounds,
    first::Scored,
    model::Approximation,
    packed::{Parsed, failure},
};
use crate::{
    Result,
    chart::{Halt, Scratch},
    limits::Budget,
    values::{Best, Semiring},
};

/// Bounds take cubic time. A longer sentence that can be parsed at all needs less than that by itself.
const LONGEST: usize = 127;
/// The row operations that bounds take, for each step and each cubed word, as measured on a treebank grammar.
const COST_OF_BOUNDS: f64 = 0.1;
/// How far below the approximation's best the first floor is, as a logarithm. Each failure widens it.
const FIRST_MARGIN: f64 = 1.5;
const WIDENING: f64 = 1.6;
/// The two grammars add up the same logarithms in different orders.
const ROUNDING: f64 = 1e-9;

impl Packed {
    /// A chart that has the best derivation. It has all the others too if its program is this sentence's own.
    pub(super) fn best_chart(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Parsed<Best>>> {
        let program = &self.program;
        let has_gaps = || program.relations.iter().any(|relation| relation.key_length > 1);
        if !self.model.may_prune || program.length() > LONGEST || !has_gaps() {
            return self.parse(scratch, budget);
        }
        // Most sentences are done in less time than their bounds would take.
        let allowance =
            Some(COST_OF_BOUNDS * program.outputs.len() as f64 * (program.length() as f64).powi(3));
        match self.fill(program, &vec![Best::one(); program.length()], allowance, scratch, budget) {
            Err(Halt::TooSlow) => {}
            done => return done.map_err(failure),
        }
        match self.pruned_chart(scratch, budget)? {
            Some(parsed) => Ok(Some(parsed)),
            None => self.parse(scratch, budget),
        }
    }

    /// `None` if pruning does not find the answer.
    fn pruned_chart(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Parsed<Best>>> {
        let Some(Approximation { model, firsts }) = self.model.approximation() else { return Ok(None) };
        let rough = Packed::new(Arc::clone(model), self.terminals.clone(), scratch, budget)?;
        let Some(rough) = rough.parse::<Best>(scratch, budget)?.filter(|rough| rough.value.0.is_finite())
        else {
            return Ok(None);
        };
        let (best, (edges, goal)) = (rough.value.0, rough.edges());
        let mut bounds = Bounds::new(Scored { edges: &edges, valuation: model.valuation(budget)? }, goal);
        let (words, rounding) = (vec![Best::one(); self.program.length()], ROUNDING * best.abs().max(1.0));
        let mut margin = FIRST_MARGIN;
        while let Some(spans) = bounds.within(margin + rounding, budget)? {
            let program = self.program.confined(firsts, model.rules().symbols.len(), spans);
            let parsed = self.fill(&Arc::new(program), &words, None, scratch, budget).map_err(failure)?;
            let shortfall = parsed.as_ref().map_or(f64::INFINITY, |parsed| best - parsed.value.0);
            if shortfall <= margin {
                return Ok(parsed);
            }
            margin = shortfall.min(margin * WIDENING);
        }
        Ok(None)
    }
}
