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

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use super::{
    Boolean, BufferPool, Count, Exponents, FloatCount, Inside, Residue, Semiring, Solver, Viterbi,
    newton::{self, EmptySolution},
};
use crate::{
    Limit, Numbered, Result,
    compile::{BinaryRuleId, ChartStep, Compiled, CycleId, NullableId, StepId},
    limits::{Budget, LazyWithin, MAX_EXPONENT_BITS},
    rules::{Lowered, ProductionId},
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

solved_in_themselves!(Viterbi, Weight, FloatCount, Residue, Count);

/// Plain floats come from wide ones, where nothing can be lost unnoticed.
impl Valued for Inside {
    type Solved = Weight;

    fn narrowed(solved: &Weight) -> Self {
        Self::of(*solved)
    }
}

impl<const STRIDE: usize> Valued for Boolean<STRIDE> {
    type Solved = Boolean;

    fn narrowed(_: &Boolean) -> Self {
        Self
    }
}

pub(crate) struct Valuation<S: Valued> {
    pub compiled: Arc<Compiled>,
    /// Only its rules are read. Their weights are `weights`, by production.
    lowered: Arc<Lowered>,
    weights: Arc<[Weight]>,
    /// For each step, its rule's value. [`Self::step`] has that of its empty child too.
    pub rules: Vec<S>,
    pub buffers: BufferPool<S>,
    /// For each component of the empty parts.
    nullables: Vec<OnceLock<Box<EmptySolution<S::Solved>>>>,
    cycles: Vec<LazyWithin<Solver<S>>>,
    /// In a semiring that has a range: those of the rules, and of the empty parts that have been worked out.
    rule_exponents: Exponents,
    empty_exponents: Mutex<Exponents>,
}

impl<S: Valued> Valuation<S> {
    pub fn new(compiled: &Arc<Compiled>, lowered: &Arc<Lowered>, weights: &Arc<[Weight]>) -> Self {
        let mut valuation = Self {
            compiled: Arc::clone(compiled),
            lowered: Arc::clone(lowered),
            weights: Arc::clone(weights),
            rules: vec![S::ZERO; if S::VALUED { 0 } else { compiled.steps.len() }],
            buffers: BufferPool::default(),
            nullables: Vec::new(),
            cycles: Vec::new(),
            rule_exponents: Exponents::default(),
            empty_exponents: Mutex::default(),
        };
        if S::HAS_RANGE {
            valuation.rule_exponents = Exponents::of(weights.iter().copied());
        }
        if S::VALUED {
            let values: Vec<S> = weights.iter().map(|&weight| S::of(weight)).collect();
            let one = S::one();
            let value_of =
                |production: &Option<ProductionId>| production.map_or(&one, |id| &values[id]).clone();
            valuation.rules = compiled.productions.iter().map(value_of).collect();
            valuation.nullables.resize_with(compiled.nullables.components.len(), OnceLock::new);
            valuation.cycles.resize_with(compiled.cycles.len(), LazyWithin::default);
        }
        valuation
    }

    /// The same grammar for recognition. It takes no time to make.
    pub fn without_values<const STRIDE: usize>(&self) -> Valuation<Boolean<STRIDE>> {
        Valuation::new(&self.compiled, &self.lowered, &self.weights)
    }

    /// Those of the steps that have been used so far, in a semiring that has a range.
    pub fn exponents(&self) -> Exponents {
        self.rule_exponents.times(*self.empty_exponents())
    }

    fn empty_exponents(&self) -> MutexGuard<'_, Exponents> {
        self.empty_exponents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn rule(&self, rule: BinaryRuleId) -> S::Solved {
        let completed = self.compiled.binary.rules[rule].completes;
        let production = completed.and_then(|rule| self.lowered.rules[rule].production);
        S::Solved::of(production.map_or(Weight::ONE, |production| self.weights[production.index()]))
    }

    /// What a step multiplies its children by: its rule's value, times that of its empty child.
    #[inline]
    pub fn step(&self, step: StepId, budget: &Budget) -> Result<S> {
        if S::VALUED && self.compiled.nullable_child(step).is_some() {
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

    pub fn empty(&self, empty: NullableId, budget: &Budget) -> Result<&S::Solved> {
        let part = &self.compiled.nullables.parts[empty];
        Ok(&self.empty_component(part.component, budget)?.values[part.member])
    }

    /// The value of an empty part that [`Self::empty`] has given, or of one below that.
    pub fn known_empty(&self, empty: NullableId) -> &S::Solved {
        let part = &self.compiled.nullables.parts[empty];
        &self.known_component(part.component).values[part.member]
    }

    /// The values of all the empty parts that have been worked out.
    pub fn known_empties(&self) -> impl Iterator<Item = &S::Solved> {
        self.nullables.iter().filter_map(OnceLock::get).flat_map(|solution| &solution.values)
    }

    fn known_component(&self, component: usize) -> &EmptySolution<S::Solved> {
        self.nullables[component].get().expect("a component is solved before those that use it")
    }

    pub fn empty_component(&self, component: usize, budget: &Budget) -> Result<&EmptySolution<S::Solved>> {
        if let Some(known) = self.nullables[component].get() {
            return Ok(known);
        }
        let mut bytes = 0;
        let mut held = budget.hold(bytes)?;
        for unsolved in self.unsolved_below(component) {
            let rule = |rule| self.rule(rule);
            let known = |lower| self.known_component(lower);
            let solution =
                newton::solve_component(&self.compiled.nullables, unsolved, &rule, &known, budget)?;
            if !solution.values.iter().all(Semiring::is_in_range) {
                return Err(Limit::Exponent(MAX_EXPONENT_BITS).into());
            }
            bytes += solution.values.iter().map(Semiring::heap_bytes).sum::<usize>();
            if S::HAS_RANGE {
                let mut known = self.empty_exponents();
                *known = known.or(Exponents::of(solution.values.iter().filter_map(|value| value.as_sum())));
            }
            self.nullables[unsolved].get_or_init(|| Box::new(solution));
            held.resize(bytes, budget)?;
        }
        Ok(self.known_component(component))
    }

    /// `component` and the unsolved ones that it needs, each after those that it needs.
    fn unsolved_below(&self, component: usize) -> Vec<usize> {
        let nullables = &self.compiled.nullables;
        let mut found = Numbered::from_iter([component]);
        let mut next = 0;
        while let Some(&component) = found.get_index(next) {
            next += 1;
            let rules =
                nullables.components[component].iter().flat_map(|&member| &nullables.parts[member].rules);
            let needed = rules.flat_map(|rule| &rule.children).map(|&child| nullables.parts[child].component);
            found.extend(needed.filter(|&lower| self.nullables[lower].get().is_none()));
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
