//! One input under one grammar. Each question is one pass over the chart, in the cheapest type that is exact.
//!
//! No chart is kept here, only the route by which to fill one. Under `S -> S S [0.5] | 'a' [0.5]`, with "a a a":
//!
//! ```text
//! accepted?      fill in Present, and the goal S(0,3) exists
//! count?         fill in Tally,   and it holds 2
//! best weight?   fill in Best,    and it holds ln(1/32)
//! ```
//!
//! A chart has no empty item. So the derivations without a word, the *silent* ones, are valued apart, and then added.

use std::{
    ops::{ControlFlow, Range},
    sync::Arc,
};

use super::{Model, model::Kept};
use crate::{
    Result,
    chart::{Chart, Halt, ItemId, Pass, Route, Scratch, Wanted},
    compile::{EmptyId, Part},
    limits::Budget,
    rules::SymbolId,
    seeds::ChartInput,
    values::{Present, Semiring},
};

pub(crate) struct Packed {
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

impl Packed {
    /// `input` is in the terms of `model`.
    pub fn new(model: Arc<Model>, input: ChartInput, scratch: &mut Scratch) -> Self {
        let route = Route::new(&model.compiled, &input, Wanted::Parses, scratch);
        Self { model, input: Arc::new(input), route }
    }

    pub fn accepted(&self, scratch: &mut Scratch, budget: &Budget) -> Result<bool> {
        if self.silent_goal().is_some() {
            return Ok(true);
        }
        let seed_values = vec![Present::<0>; self.input.seeds.len()];
        if let Some(chart) =
            self.route.fill_diagonals(&self.pass(&seed_values, budget)).map_err(Halt::into_error)?
        {
            return Ok(self.parsed(chart).is_some());
        }
        match Route::stride(&self.input) {
            Some(1) => self.accepted_by_rows::<1>(scratch, budget),
            Some(2) => self.accepted_by_rows::<2>(scratch, budget),
            Some(4) => self.accepted_by_rows::<4>(scratch, budget),
            _ => self.accepted_by_rows::<0>(scratch, budget),
        }
    }

    fn accepted_by_rows<const STRIDE: usize>(&self, scratch: &mut Scratch, budget: &Budget) -> Result<bool>
    where
        Present<STRIDE>: Kept,
    {
        let seed_values = vec![Present::<STRIDE>; self.input.seeds.len()];
        let pass = Pass { seeks_only_goal: true, ..self.pass(&seed_values, budget) };
        let chart = self.route.fill_rows(&pass, None, scratch);
        Ok(chart.map_err(Halt::into_error)?.and_then(|chart| self.parsed(chart)).is_some())
    }

    /// Every symbol that some words add up to, with where its non-empty strings are. Later starts come first.
    pub fn pieces(
        &self,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Vec<(SymbolId, Vec<Range<usize>>)>> {
        let compiled = &self.model.compiled;
        let route = Route::by_rows(compiled, &self.input, Wanted::Pieces, scratch);
        let seed_values = vec![Present::<0>; self.input.seeds.len()];
        let chart =
            route.fill_rows(&self.pass(&seed_values, budget), None, scratch).map_err(Halt::into_error)?;
        let mut pieces = Vec::new();
        let Some(chart) = chart else { return Ok(pieces) };
        let flow = chart.each_item(&|_| true, |relation, _, boundaries| {
            if let Part::Symbol(symbol) = compiled.part_of(relation) {
                let spans = boundaries.chunks(2).map(|span| span[0] as usize..span[1] as usize);
                pieces.push((symbol, spans.collect()));
            }
            let is_due = pieces.len() % 256 == 0;
            let checked =
                if is_due { budget.check(chart.bytes() + 3 * size_of_val(&pieces[..])) } else { Ok(()) };
            checked.map_or_else(ControlFlow::Break, ControlFlow::Continue)
        });
        flow.break_value().map_or(Ok(pieces), Err)
    }

    pub(super) fn pass<'p, S: Kept>(&'p self, seed_values: &'p [S], budget: &'p Budget) -> Pass<'p, S> {
        Pass {
            valuation: self.model.valuation(),
            input: &self.input,
            seed_values,
            used_empties: None,
            seeks_only_goal: false,
            floor: None,
            budget,
        }
    }

    /// `None` if no path that has a word parses. This is for the semirings that cannot run out of range.
    pub(super) fn parse<S: Kept>(&self, scratch: &mut Scratch, budget: &Budget) -> Result<Option<Parsed<S>>> {
        let values = self.input.values::<S>();
        self.fill(&self.pass(&values.seeds, budget), scratch).map_err(Halt::into_error)
    }

    pub(super) fn fill<S: Kept>(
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
        chart.find(self.model.compiled.goal.filter(|_| end > 0)?, &[0, end as u32])
    }

    /// What derives the input without any word, if the grammar and the input both allow that.
    pub(super) fn silent_goal(&self) -> Option<EmptyId> {
        self.model.compiled.empties.goal.filter(|_| self.input.may_be_silent())
    }

    /// The value of those derivations.
    pub(super) fn silent_value<S: Kept>(&self, budget: &Budget) -> Result<Option<S::Solved>> {
        let Some(goal) = self.silent_goal() else { return Ok(None) };
        let paths = self.input.values::<S::Solved>().silence.expect("the input may be silent");
        Ok(Some(self.model.valuation::<S>().empty(goal, budget)?.times(&paths)))
    }

    /// The value of all the derivations: those in `parsed`, and the silent ones. `None` if there are none.
    pub(super) fn total<S: Kept<Solved = S>>(
        &self,
        parsed: Option<&Parsed<S>>,
        budget: &Budget,
    ) -> Result<Option<S>> {
        let mut values = parsed.map(Parsed::value).into_iter().chain(self.silent_value::<S>(budget)?);
        let mut total = values.next();
        total.iter_mut().zip(values).for_each(|(total, silent)| total.add(&silent));
        Ok(total)
    }
}
