//! The Viterbi derivation without the whole chart, and still exact: pruning by an admissible estimate.
//!
//! The grammar's [context-free approximation](crate::rules::RuleSet::approximation) gives each string of each symbol,
//! at each span, a *bound*, its max-marginal: no derivation that has it there weighs more. A chart of only the spans
//! whose bound reaches some floor has every derivation that does. So if its best reaches the floor, that is the best of
//! all. Otherwise the floor is lowered, as in iterative deepening.

use std::{ops::ControlFlow, sync::Arc};

use super::{PackedForest, model::Approximation, packed::Parsed};
use crate::{
    Result,
    chart::{Halt, Pass, Scratch, Span, SpanMask, Uses},
    compile::Part,
    limits::Budget,
    rules::SymbolId,
    seeds::Reading,
    values::{Semiring, Viterbi},
};

/// How far below the approximation's best the first floor is, as a logarithm. Each failure widens it.
const FIRST_MARGIN: f64 = 2.5;
const WIDENING: f64 = 1.6;
/// Few sentences need a wider margin than this, so at first no bound further down is worked out.
const FIRST_REACH: f64 = 8.0;
/// The two grammars add up the same logarithms in different orders.
const ROUNDING: f64 = 1e-9;

/// A chart that has the best derivation with words, if there is one.
pub(super) struct BestChart {
    pub parsed: Option<Parsed<Viterbi>>,
    /// Whether it may lack the other derivations.
    pub is_pruned: bool,
}

/// The spans of an approximation's symbols.
struct Bounds {
    /// The weight of the approximation's best derivation.
    best: f64,
    /// How far a listed bound may fall short of that.
    reach: f64,
    /// Each with how far its bound falls short.
    spans: Vec<(f64, Span)>,
    /// How many spans there are, listed or not.
    all_spans: usize,
}

impl PackedForest {
    pub(super) fn best_chart(&self, scratch: &mut Scratch, budget: &Budget) -> Result<BestChart> {
        let whole = |parsed| BestChart { parsed, is_pruned: false };
        if !self.may_prune() {
            return self.parse(scratch, budget).map(whole);
        }
        let values = self.input.values::<Viterbi>();
        match self.route.fill_unless_pruning_pays(&self.pass(&values.seeds, budget), scratch) {
            Err(Halt::TooSlow) => {}
            done => return Ok(whole(done.map_err(Halt::into_error)?.and_then(|chart| self.parsed(chart)))),
        }
        match self.pruned_chart(scratch, budget)? {
            Some(pruned) => Ok(pruned),
            None => self.parse(scratch, budget).map(whole),
        }
    }

    fn may_prune(&self) -> bool {
        // The approximation knows no scores, so it bounds a derivation only if no score raises its weight.
        let is_bounded = !self.input.scores.as_ref().is_some_and(|scores| scores.may_raise());
        self.model.may_prune && is_bounded
    }

    /// `None` if pruning does not find the answer.
    pub(super) fn pruned_chart(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<BestChart>> {
        let Some(approximation) = self.model.approximation(budget)? else { return Ok(None) };
        let Some(mut bounds) = self.bounds(approximation, FIRST_REACH, scratch, budget)? else {
            return Ok(Some(BestChart { parsed: None, is_pruned: false }));
        };
        let best = bounds.best;
        if !best.is_finite() {
            return Ok(None);
        }
        let values = self.input.values::<Viterbi>();
        let pass = self.pass(&values.seeds, budget);
        let rounding = ROUNDING * best.abs().max(1.0);
        let mut margin = FIRST_MARGIN;
        loop {
            if margin + 2.0 * rounding > bounds.reach {
                bounds = self
                    .bounds(approximation, f64::INFINITY, scratch, budget)?
                    .expect("it had bounds before");
            }
            let _held = budget.hold(size_of_val(&bounds.spans[..]))?;
            let within = bounds.spans.iter().filter(|(shortfall, _)| *shortfall <= margin + rounding);
            let within: Vec<Span> = within.map(|&(_, span)| span).collect();
            let keeps_all = bounds.reach.is_infinite() && within.len() == bounds.spans.len();
            if 2 * within.len() > bounds.all_spans || keeps_all {
                return Ok(None);
            }
            let symbols = approximation.model.rules().symbols.len();
            let mask = SpanMask::new(&approximation.firsts, symbols, within.iter().copied());
            let chart = self.route.fill_masked(&pass, &mask, scratch).map_err(Halt::into_error)?;
            let parsed = chart.and_then(|chart| self.parsed(chart));
            let shortfall = parsed.as_ref().map_or(f64::INFINITY, |parsed| best - parsed.value().0);
            if shortfall <= margin {
                return Ok(Some(BestChart { parsed, is_pruned: true }));
            }
            margin = shortfall.min(margin * WIDENING);
        }
    }

    /// `None` if not even the approximation derives the input.
    fn bounds(
        &self,
        approximation: &Approximation,
        reach: f64,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<Bounds>> {
        let Approximation { model, firsts } = approximation;
        let relation_of = |reading| match reading {
            Reading::Word(_) => model.relation_of(reading),
            Reading::Tag(rule) => {
                let tag = self.model.rules()[rule].head;
                model.compiled.relation_of_tag(SymbolId::new(firsts[tag]))
            }
        };
        let input = self.input.reread(&self.model.compiled, &relation_of, budget)?;
        let coarse = PackedForest::new(Arc::clone(model), input, scratch);
        let values = coarse.input.values::<Viterbi>();
        let pass = coarse.pass(&values.seeds, budget);
        let Some(Parsed { chart, goal }) = coarse.fill(&pass, scratch).map_err(Halt::into_error)? else {
            return Ok(None);
        };
        let best = chart.value(goal).0;
        let pass = Pass { floor: Some(Viterbi(best - reach)), ..pass };
        let outside = chart.outside(goal, &pass, Uses::Ignored, scratch).map_err(Halt::into_error)?;

        let mut bounds = Bounds { best, reach, spans: Vec::new(), all_spans: 0 };
        let symbol_of = |relation| match model.compiled.part_of(relation) {
            Part::Symbol(symbol) => Some(symbol),
            _ => None,
        };
        _ = chart.each_item(&|relation| symbol_of(relation).is_some(), |relation, item, boundaries| {
            let shortfall = best - chart.value(item).times(outside.of(item, &chart)).0;
            bounds.all_spans += 1;
            if shortfall < reach {
                let symbol = symbol_of(relation).unwrap_or_default();
                bounds.spans.push((shortfall, Span { symbol, start: boundaries[0], end: boundaries[1] }));
            }
            ControlFlow::<()>::Continue(())
        });
        budget.check(2 * (chart.bytes() + size_of_val(&bounds.spans[..])))?;
        Ok(Some(bounds))
    }
}
