//! One input under one grammar. Each question fills a chart, in the cheapest semiring that answers it exactly.
//!
//! No chart is kept here, only the route by which to fill one. Under `S -> S S [0.5] | 'a' [0.5]`, with "a a a":
//!
//! ```text
//! accepted?      fill in Boolean,    and the goal S(0,3) exists
//! count?         fill in FloatCount, and it holds 2
//! best weight?   fill in Viterbi,    and it holds ln(1/32)
//! ```
//!
//! A chart has no empty item. So the derivations of the empty string are valued apart, and then added.

use std::{
    ops::{ControlFlow, Range},
    sync::Arc,
};

use super::{Model, model::Cached};
use crate::{
    Result,
    chart::{Chart, Halt, ItemId, Pass, Route, Scratch, Wanted},
    compile::{NullableId, Part},
    limits::{Budget, Pace, size},
    rules::SymbolId,
    seeds::ChartInput,
    values::{Boolean, Semiring},
};

pub(crate) struct PackedForest {
    pub model: Arc<Model>,
    pub input: Arc<ChartInput>,
    pub(super) route: Route,
}

/// A chart in which the whole input is derived.
pub(super) struct Parsed<S> {
    pub chart: Chart<S>,
    pub goal: ItemId,
}

impl<S: Semiring> Parsed<S> {
    pub fn value(&self) -> S {
        self.chart.value(self.goal)
    }
}

impl PackedForest {
    /// `input` is in the terms of `model`.
    pub fn new(model: Arc<Model>, input: ChartInput, scratch: &mut Scratch) -> Self {
        let route = Route::new(&model.compiled, &input, Wanted::Parses, scratch);
        Self { model, input: Arc::new(input), route }
    }

    pub fn accepted(&self, scratch: &mut Scratch, budget: &Budget) -> Result<bool> {
        if self.empty_goal().is_some() {
            return Ok(true);
        }
        let seed_values = vec![Boolean; self.input.seeds.len()];
        self.route.recognizes(&self.pass(&seed_values, budget), scratch)
    }

    /// Every symbol that some words add up to, with where its non-empty strings are. In no useful order.
    pub fn pieces(
        &self,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Vec<(SymbolId, Vec<Range<usize>>)>> {
        let compiled = &self.model.compiled;
        let route = Route::new(compiled, &self.input, Wanted::Pieces, scratch);
        let seed_values = vec![Boolean::<0>; self.input.seeds.len()];
        let chart = route.fill(&self.pass(&seed_values, budget), scratch).map_err(Halt::into_error)?;
        let mut pieces = Vec::new();
        let Some(chart) = chart else { return Ok(pieces) };
        let mut pace = Pace::new(budget);
        let flow = chart.each_item(&|_| true, |relation, _, boundaries| {
            if let Part::Symbol(symbol) = compiled.part_of(relation) {
                let spans = boundaries.chunks(2).map(|span| span[0] as usize..span[1] as usize);
                pieces.push((symbol, spans.collect()));
            }
            let checked = pace.step(|| chart.bytes() + size::growing(&pieces));
            checked.map_or_else(ControlFlow::Break, ControlFlow::Continue)
        });
        flow.break_value().map_or(Ok(pieces), Err)
    }

    pub(super) fn pass<'p, S: Cached>(&'p self, seed_values: &'p [S], budget: &'p Budget) -> Pass<'p, S> {
        let valuation = self.model.valuation::<S>();
        valuation.buffers.fit(budget);
        Pass::new(valuation, &self.input, seed_values, budget)
    }

    /// `None` if no path that has a word parses. This is for the semirings that cannot run out of range.
    pub(super) fn parse<S: Cached>(
        &self,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<Parsed<S>>> {
        let values = self.input.values::<S>();
        self.fill(&self.pass(&values.seeds, budget), scratch).map_err(Halt::into_error)
    }

    pub(super) fn fill<S: Cached>(
        &self,
        pass: &Pass<S>,
        scratch: &mut Scratch,
    ) -> Result<Option<Parsed<S>>, Halt> {
        let _held = pass.budget.hold(self.input.bytes() + size_of_val(pass.seed_values))?;
        Ok(self.route.fill(pass, scratch)?.and_then(|chart| self.parsed(chart)))
    }

    pub(super) fn parsed<S: Semiring>(&self, chart: Chart<S>) -> Option<Parsed<S>> {
        let goal = self.goal_until(&chart, self.input.length)?;
        Some(Parsed { chart, goal })
    }

    /// The goal's item from the first position to `end`.
    pub(super) fn goal_until<S: Semiring>(&self, chart: &Chart<S>, end: usize) -> Option<ItemId> {
        chart.goal_until(&self.model.compiled, end)
    }

    /// What derives the input without any word, if the grammar and the input both allow that.
    pub(super) fn empty_goal(&self) -> Option<NullableId> {
        self.model.compiled.nullables.goal.filter(|_| self.input.may_be_empty())
    }

    /// The value of those derivations.
    pub(super) fn empty_value<S: Cached>(&self, budget: &Budget) -> Result<Option<S::Solved>> {
        let Some(goal) = self.empty_goal() else { return Ok(None) };
        let paths = self.input.values::<S::Solved>().epsilon_path.expect("the input may be empty");
        Ok(Some(self.model.valuation::<S>().empty(goal, budget)?.times(&paths)))
    }

    /// The value of all the derivations: those in `parsed`, and those of the empty string. `None` if there are none.
    pub(super) fn total<S: Cached<Solved = S>>(
        &self,
        parsed: Option<&Parsed<S>>,
        budget: &Budget,
    ) -> Result<Option<S>> {
        let mut values = parsed.map(Parsed::value).into_iter().chain(self.empty_value::<S>(budget)?);
        let mut total = values.next();
        total.iter_mut().zip(values).for_each(|(total, without_words)| total.add(&without_words));
        Ok(total)
    }
}
