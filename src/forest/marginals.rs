//! Marginals by the inside-outside algorithm: how often each labelled node and each arc is expected in a derivation.
//!
//! Under `S -> S S | 'a'`, with every weight 1, "a a a" has the total 2. The item `S(0,2)` has one derivation, and one
//! way to be completed to the goal, so it gets `1 * 1 / 2`. `S(0,1)` has two such ways, and gets `1 * 2 / 2`.

use std::{
    ops::{ControlFlow, Mul, Range},
    sync::Arc,
};

use super::{
    PackedForest,
    inside_outside::{Collector, InsideOutside, Request},
    labels::Labels,
    model::Cached,
    posteriors::Posteriors,
};
use crate::{
    Numbered, Result,
    chart::{Hyperedge, Scratch},
    compile::RelationId,
    limits::{Budget, Pace},
    seeds::LabelId,
    values::Real,
    weight::Weight,
};

/// A product of plain floats can be divided by such a factor, and what it lost by underflow still does not show.
const ORDINARY_FACTORS: Range<f64> = 1e-20..1e20;

impl PackedForest {
    /// The expected nodes and arcs, and the labels that those are in. `None` if the input does not parse.
    pub fn marginals(
        &self,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<(Posteriors, Arc<Labels>)>> {
        self.posteriors(false, scratch, budget)
    }

    /// The same, with only the nodes that a rule of one word makes.
    pub fn preterminals(
        &self,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<(Posteriors, Arc<Labels>)>> {
        self.posteriors(true, scratch, budget)
    }

    fn posteriors(
        &self,
        only_preterminals: bool,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<(Posteriors, Arc<Labels>)>> {
        let (model, labels) = self.model.labelled(budget)?;
        let labelled = if Arc::ptr_eq(&model, &self.model) {
            self
        } else {
            debug_assert!(self.input.scores.is_none(), "scores are in the terms of the labelled model");
            let input =
                self.input.reread(&self.model.compiled, &|reading| model.relation_of(reading), budget)?;
            &Self::new(model, input, scratch)
        };
        let mut posteriors = Posteriors::empty(Weight::ZERO);
        let request = Request { nodes: Some(&labels), only_preterminals, arcs: true, ..Request::default() };
        let Some(totals) = labelled.expectations(request, &mut posteriors, scratch, budget)? else {
            return Ok(None);
        };
        posteriors.inside = totals.inside;
        posteriors.arcs = totals.arcs;
        Ok(Some((posteriors, labels)))
    }

    /// The expected uses of each arc, from those of each seed and of the paths without a word.
    pub(super) fn arc_uses(&self, seed_uses: &[f64], epsilon_uses: f64) -> Vec<f64> {
        let Some(paths) = &self.input.paths else { return Vec::new() };
        let mut uses = vec![0.0; paths.nodes()];
        paths.seeds.iter().zip(seed_uses).for_each(|(&node, &seed_uses)| uses[node] = seed_uses);
        paths.epsilon_path.inspect(|&node| uses[node] = epsilon_uses);
        paths.arc_uses(uses)
    }

    /// Collects, for each item of a tag over one word, the share of its derivations that begin with a rule of one word.
    ///
    /// Under `NP -> 'Kim' | N` and `N -> 'Kim'`, `NP(0,1)` is in every parse, but is the tag of "Kim" only in some.
    pub(super) fn collect_preterminals<S: Real + Cached>(
        &self,
        values: &InsideOutside<S>,
        labels: &Labels,
        collector: &mut impl Collector,
    ) -> Result<()> {
        let InsideOutside { chart, pass, outside, total, has_words } = values;
        let compiled = &self.model.compiled;
        let rules = self.model.rules();
        let words: Numbered<[u32; 2]> = self.input.seeds.iter().map(|seed| [seed.start, seed.end]).collect();
        let is_tag =
            |relation: RelationId| labels.of_relations[relation].is_some_and(|label| labels.is_tag(label));
        let mut pace = Pace::new(pass.budget);
        let flow = chart.each_item(&is_tag, |relation, item, boundaries| {
            let Some(label) = labels.of_relations[relation] else { return ControlFlow::Continue(()) };
            let outside = outside.of(item, chart).weight();
            if outside.is_zero() || !words.contains(&boundaries[..2]) {
                return ControlFlow::Continue(());
            }
            let mut visit = |Hyperedge { step, trigger, stored }| -> Result<()> {
                let completed = compiled.binary.rules[compiled.steps[step].rule].completes;
                if completed.is_some_and(|rule| rules.is_lexical(&rules[rule])) {
                    let children =
                        stored.into_iter().chain([trigger]).map(|child| chart.value(child).weight());
                    let inside = children.fold(pass.valuation.step(step, pass.budget)?.weight(), Weight::mul);
                    collector.add_node(
                        label,
                        boundaries,
                        (inside * outside / total.weight() * *has_words).to_f64(),
                    );
                }
                pace.step(|| 2 * chart.bytes() + collector.bytes())
            };
            chart.each_hyperedge(
                item,
                |_| true,
                |edge| visit(edge).map_or_else(ControlFlow::Break, ControlFlow::Continue),
            )
        });
        flow.break_value().map_or(Ok(()), Err)
    }
}

impl<S: Real + Cached> InsideOutside<'_, S> {
    pub(super) fn collect_nodes(&self, labels: &Labels, collector: &mut impl Collector) -> Result<()> {
        let has_words = self.has_words.to_f64();
        let mut pace = Pace::new(self.pass.budget);
        let is_node = |relation: RelationId| labels.of_relations[relation].is_some();
        // Neighbouring items mostly have one relation and one extent, and so one slice of factors.
        let mut known_for = None;
        let mut plain_factors = None;
        let flow = self.chart.each_item(&is_node, |relation, item, boundaries| {
            let start = boundaries[0];
            let extent = boundaries[boundaries.len() - 1] - start;
            if known_for.replace((relation, extent)) != Some((relation, extent)) {
                plain_factors = self.pass.input.plain_factors(relation, extent);
            }
            let inside = self.chart.value(item);
            let outside = *self.outside.of(item, self.chart);
            // The item's score is in both its inside and its outside value, so it is divided out once.
            let share = match plain_factors.map(|factors| factors[start as usize]) {
                Some(factor) if ORDINARY_FACTORS.contains(&factor) => {
                    inside.share(outside, self.total.times(&S::of_plain(factor)))
                }
                _ if self.pass.input.has_factors(relation) => {
                    self.wide_share([inside, outside], relation, boundaries)
                }
                _ => inside.share(outside, self.total),
            };
            let expected = has_words * share;
            if expected > 0.0 {
                let label = labels.of_relations[relation].expect("only nodes are visited");
                collector.add_node(label, boundaries, expected);
            }
            let checked = pace.step(|| 2 * self.chart.bytes() + collector.bytes());
            checked.map_or_else(ControlFlow::Break, ControlFlow::Continue)
        });
        flow.break_value().map_or(Ok(()), Err)
    }

    /// Inside times outside, over the total and the item's factor, for a factor of any size.
    #[inline(never)]
    fn wide_share(&self, [inside, outside]: [S; 2], relation: RelationId, boundaries: &[u32]) -> f64 {
        let factor = self.pass.input.factor(relation, boundaries).expect("the item exists");
        (inside.weight() * outside.weight() / factor / self.total.weight()).to_f64()
    }

    /// The expected uses of each of the input's seeds.
    pub(super) fn seed_uses(&self) -> Vec<f64> {
        let Self { chart, pass, outside, total, has_words } = self;
        let seeds = pass.input.seeds.iter().zip(pass.seed_values);
        let uses = seeds.map(|(seed, value)| {
            let item = chart.find(seed.relation, &[seed.start, seed.end]);
            item.map_or(0.0, |item| value.share(*outside.of(item, chart), *total) * has_words.to_f64())
        });
        uses.collect()
    }
}

impl Collector for Posteriors {
    fn clear(&mut self) {
        *self = Self::empty(Weight::ZERO);
    }

    #[inline]
    fn add_node(&mut self, label: LabelId, boundaries: &[u32], expected: f64) {
        self.add(label, boundaries, expected);
    }

    fn bytes(&self) -> usize {
        Posteriors::bytes(self)
    }
}
