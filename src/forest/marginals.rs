//! How often each labelled node and each arc is expected to be in a derivation: inside times outside, over the total.
//!
//! Under `S -> S S | 'a'`, with every weight 1, "a a a" has the total 2. The item `S(0,2)` has one derivation, and one
//! way to be completed to the goal, so it gets `1 * 1 / 2`. `S(0,1)` has two such ways, and gets `1 * 2 / 2`.

use std::{ops::ControlFlow, sync::Arc};

use super::{
    Packed,
    labels::Labels,
    model::Kept,
    posteriors::Posteriors,
    sums::{FromSums, Summed},
};
use crate::{
    Error, Result,
    chart::{Halt, Outside, Scratch, Uses},
    limits::Budget,
    values::Real,
    weight::Weight,
};

/// How many nodes pass between two looks at the budget.
const PATIENCE: usize = 1 << 14;

impl Packed {
    /// The expected nodes and arcs, and the labels that those are in. `None` if the input does not parse.
    pub fn marginals(
        &self,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<(Posteriors, Arc<Labels>)>> {
        let (model, labels) = self.model.labelled(budget)?;
        let posteriors = if Arc::ptr_eq(&model, &self.model) {
            self.posteriors(&labels, scratch, budget)?
        } else {
            debug_assert!(self.input.scores.is_none(), "scores are in the terms of the labelled model");
            let input =
                self.input.reread(&self.model.compiled, &|reading| model.relation_of(reading), budget)?;
            Self::new(model, input, scratch).posteriors(&labels, scratch, budget)?
        };
        Ok(posteriors.map(|posteriors| (posteriors, labels)))
    }

    fn posteriors(
        &self,
        labels: &Labels,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<Posteriors>> {
        let silent = self.silent_value::<Weight>(budget)?;
        let reader = Marginalising { packed: self, labels, silent: silent.unwrap_or(Weight::ZERO) };
        let with_words = self.sum(&self.route, &reader, scratch, budget)?.flatten();
        let silent_alone = || Some(reader.with_arcs(Posteriors::empty(silent?), |_| 0.0));
        match with_words.or_else(silent_alone) {
            Some(posteriors) if !posteriors.inside.is_finite() => Err(Error::diverges(
                "the sum over derivations diverges, so there are no marginals: make the cycles of rules lighter".into(),
            )),
            posteriors => Ok(posteriors),
        }
    }
}

struct Marginalising<'f> {
    packed: &'f Packed,
    labels: &'f Labels,
    /// The weight of the derivations that have no word.
    silent: Weight,
}

impl FromSums for Marginalising<'_> {
    type Output = Option<Posteriors>;

    fn read<S: Real + Kept>(&self, summed: Summed<S>, scratch: &mut Scratch) -> Result<Self::Output, Halt> {
        let Summed { chart, pass, .. } = summed;
        let input = &self.packed.input;
        let Some(goal) = self.packed.goal_until(chart, input.length) else { return Ok(None) };
        let total = chart.value(goal);
        let with_words = summed.unscaled(total, input.length);
        let mut posteriors = Posteriors::empty(with_words + self.silent);
        if with_words.is_zero() || !with_words.is_finite() {
            return Ok(Some(self.with_arcs(posteriors, |_| 0.0)));
        }
        let has_words = (with_words / posteriors.inside).to_f64();
        let outside = chart.outside(goal, pass, Uses::Ignored, scratch)?;
        self.add_nodes(&mut posteriors, &summed, &outside, total, has_words)?;
        let seed_uses = |seed: usize| {
            let item =
                chart.find(input.seeds[seed].relation, &[input.seeds[seed].start, input.seeds[seed].end]);
            item.map_or(0.0, |item| pass.seed_values[seed].share(*outside.of(item, chart), total) * has_words)
        };
        Ok(Some(self.with_arcs(posteriors, seed_uses)))
    }
}

impl Marginalising<'_> {
    /// `total` is the goal's value, and `has_words` the chance that a derivation is one of the chart's.
    fn add_nodes<S: Real + Kept>(
        &self,
        posteriors: &mut Posteriors,
        &Summed { chart, pass, .. }: &Summed<S>,
        outside: &Outside<S>,
        total: S,
        has_words: f64,
    ) -> Result<()> {
        let labels = self.labels;
        let mut visited = 0usize;
        let flow = chart.each_item(
            &|relation| labels.of_relations[relation].is_some(),
            |relation, item, boundaries| {
                let inside = chart.value(item);
                let outside = *outside.of(item, chart);
                let expected = has_words
                    * if pass.input.has_factors(relation) {
                        // The item's score is in both its inside and its outside value.
                        let factor =
                            pass.input.factor(relation, boundaries[0], boundaries[boundaries.len() - 1]);
                        (inside.weight() * outside.weight()
                            / factor.expect("the item exists")
                            / total.weight())
                        .to_f64()
                    } else {
                        inside.share(outside, total)
                    };
                if expected > 0.0 {
                    posteriors.add(
                        labels.of_relations[relation].expect("only nodes are visited"),
                        boundaries,
                        expected,
                    );
                }
                visited += 1;
                let is_due = visited.is_multiple_of(PATIENCE);
                let checked =
                    if is_due { pass.budget.check(2 * chart.bytes() + posteriors.bytes()) } else { Ok(()) };
                checked.map_or_else(ControlFlow::Break, ControlFlow::Continue)
            },
        );
        flow.break_value().map_or(Ok(()), Err)
    }

    fn with_arcs(&self, mut posteriors: Posteriors, seed_uses: impl Fn(usize) -> f64) -> Posteriors {
        let Some(paths) = &self.packed.input.paths else { return posteriors };
        let mut uses = vec![0.0; paths.nodes()];
        paths.seeds.iter().enumerate().for_each(|(seed, &node)| uses[node] = seed_uses(seed));
        paths.silence.inspect(|&node| uses[node] = (self.silent / posteriors.inside).to_f64());
        posteriors.arcs = paths.arc_uses(uses);
        posteriors
    }
}
