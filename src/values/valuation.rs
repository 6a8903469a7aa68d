//! A grammar's weights in one semiring. Cycles and empty strings are solved only once a sentence needs them.
//!
//! In sums, the rules `S -> 'a' E [0.5] | S [0.75]` and `E -> [0.2]` give:
//!
//! ```text
//! empty    E is worth 0.2
//! step     the chart has no item for E, so 'a' is copied to S at 0.5 * 0.2
//! cycle    what enters S is multiplied by 1 + 0.75 + 0.75² + ... = 4
//! ```
//!
//! None of that depends on the sentence, so each solution is kept for later ones.

use std::sync::{Arc, OnceLock};

use super::{
    Best, Count, Present, Residue, Semiring, Solver, Spares, Sum, Tally,
    newton::{self, EmptySolution},
};
use crate::{
    Numbered, Result,
    compile::{BinaryRuleId, ChartStep, Compiled, CycleId, EmptyId, StepId},
    limits::{Budget, Prepared},
    rules::Lowered,
    weight::Weight,
};

/// A semiring that a chart can be filled in.
pub(crate) trait Valued: Semiring {
    /// What the grammar's own equations are solved in.
    type Solved: Semiring;

    fn narrowed(solved: &Self::Solved) -> Self;
}

macro_rules! solved_in_themselves {
    ($($semiring:ty),*) => {$(
        impl Valued for $semiring {
            type Solved = Self;

            fn narrowed(solved: &Self) -> Self {
                solved.clone()
            }
        }
    )*};
}

solved_in_themselves!(Best, Weight, Tally, Residue, Count);

/// Plain floats come from wide ones, where nothing can be lost unnoticed.
impl Valued for Sum {
    type Solved = Weight;

    fn narrowed(solved: &Weight) -> Self {
        Self::of(*solved)
    }
}

impl<const STRIDE: usize> Valued for Present<STRIDE> {
    type Solved = Present;

    fn narrowed(_: &Present) -> Self {
        Self
    }
}

pub(crate) struct Valuation<S: Valued> {
    pub compiled: Arc<Compiled>,
    lowered: Arc<Lowered>,
    /// For each step, its rule's value. [`Self::step`] has that of its empty child too.
    pub rules: Vec<S>,
    pub spares: Spares<S>,
    /// For each component of the empty parts.
    empties: Vec<OnceLock<Box<EmptySolution<S::Solved>>>>,
    cycles: Vec<Prepared<Solver<S>>>,
}

impl<S: Valued> Valuation<S> {
    pub fn new(compiled: &Arc<Compiled>, lowered: &Arc<Lowered>) -> Self {
        let mut valuation = Self {
            compiled: Arc::clone(compiled),
            lowered: Arc::clone(lowered),
            rules: vec![S::ZERO; if S::VALUED { 0 } else { compiled.steps.len() }],
            spares: Spares::default(),
            empties: Vec::new(),
            cycles: Vec::new(),
        };
        if S::VALUED {
            let productions: Vec<S> =
                lowered.rules.productions.iter().map(|paid| S::of(paid.weight)).collect();
            let one = S::one();
            let paid = compiled.productions.iter().map(|paid| paid.map_or(&one, |paid| &productions[paid]));
            valuation.rules = paid.cloned().collect();
            valuation.empties.resize_with(compiled.empties.components.len(), OnceLock::new);
            valuation.cycles.resize_with(compiled.cycles.len(), Prepared::default);
        }
        valuation
    }

    pub fn rule(&self, rule: BinaryRuleId) -> S::Solved {
        let rules = &self.lowered.rules;
        let completed = self.compiled.binary.rules[rule].completes;
        S::Solved::of(completed.map_or(Weight::ONE, |rule| rules.weight(&rules[rule])))
    }

    /// What a step multiplies its children by: its rule's value, times that of its empty child.
    #[inline]
    pub fn step(&self, step: StepId, budget: &Budget) -> Result<S> {
        if S::VALUED && self.compiled.empty_child(step).is_some() {
            Ok(S::narrowed(&self.solved_step(step, budget)?))
        } else {
            Ok(self.rules[step].clone())
        }
    }

    fn solved_step(&self, step: StepId, budget: &Budget) -> Result<S::Solved> {
        let ChartStep { rule, empty, .. } = self.compiled.steps[step];
        let value = self.rule(rule);
        empty.map_or(Ok(value.clone()), |empty| Ok(value.times(self.empty(empty, budget)?)))
    }

    pub fn empty(&self, empty: EmptyId, budget: &Budget) -> Result<&S::Solved> {
        let part = &self.compiled.empties.parts[empty];
        Ok(&self.empty_component(part.component, budget)?.values[part.member])
    }

    /// The value of an empty part that [`Self::empty`] has given, or of one below that.
    pub fn known_empty(&self, empty: EmptyId) -> &S::Solved {
        let part = &self.compiled.empties.parts[empty];
        &self.known_component(part.component).values[part.member]
    }

    /// The values of all the empty parts that have been worked out.
    pub fn known_empties(&self) -> impl Iterator<Item = &S::Solved> {
        self.empties.iter().filter_map(OnceLock::get).flat_map(|solution| &solution.values)
    }

    fn known_component(&self, component: usize) -> &EmptySolution<S::Solved> {
        self.empties[component].get().expect("a component is solved before those that use it")
    }

    pub fn empty_component(&self, component: usize, budget: &Budget) -> Result<&EmptySolution<S::Solved>> {
        if let Some(known) = self.empties[component].get() {
            return Ok(known);
        }
        let mut bytes = 0;
        let mut held = budget.hold(bytes)?;
        for unsolved in self.unsolved_below(component) {
            let rule = |rule| self.rule(rule);
            let known = |lower| self.known_component(lower);
            let solution = newton::solve_component(&self.compiled.empties, unsolved, &rule, &known, budget)?;
            bytes += solution.values.iter().map(Semiring::heap_bytes).sum::<usize>();
            self.empties[unsolved].get_or_init(|| Box::new(solution));
            held.resize(bytes, budget)?;
        }
        Ok(self.known_component(component))
    }

    /// `component` and the unsolved ones that it needs, each after those that it needs.
    fn unsolved_below(&self, component: usize) -> Vec<usize> {
        let empties = &self.compiled.empties;
        let mut found = Numbered::from_iter([component]);
        let mut next = 0;
        while let Some(&component) = found.get_index(next) {
            next += 1;
            let rules = empties.components[component].iter().flat_map(|&member| &empties.parts[member].rules);
            let needed = rules.flat_map(|rule| &rule.children).map(|&child| empties.parts[child].component);
            found.extend(needed.filter(|&lower| self.empties[lower].get().is_none()));
        }
        let mut found = Vec::from_iter(found);
        found.sort_unstable();
        found
    }

    /// Turns what enters the members of a cycle into their values.
    pub fn cycle(&self, cycle: CycleId, budget: &Budget) -> Result<&Solver<S>> {
        self.cycles[cycle].get(budget, || self.scored_cycle(cycle, &|_| Some(Weight::ONE), budget))
    }

    /// The same where each member, by its place in the cycle, is multiplied by a factor or is left out.
    ///
    /// What enters must have been multiplied already.
    pub fn scored_cycle(
        &self,
        cycle: CycleId,
        factor: &dyn Fn(usize) -> Option<Weight>,
        budget: &Budget,
    ) -> Result<Solver<S>> {
        let cycle = &self.compiled.cycles[cycle];
        let mut entries = Vec::new();
        for &step in &cycle.steps {
            let [parent, child] = cycle.ends(&self.compiled.steps[step]);
            if let Some((factor, _)) = factor(parent).zip(factor(child)) {
                entries.push((parent, child, self.solved_step(step, budget)?.times(&S::Solved::of(factor))));
            }
        }
        Ok(Solver::new(cycle.members.len(), entries.into_iter(), budget)?.map(S::narrowed))
    }
}
