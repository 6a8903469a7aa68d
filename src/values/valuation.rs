//! A grammar's weights in one semiring.

use super::{Semiring, Solver, Sum, newton};
use crate::{
    Result,
    compile::{BinaryRuleId, Compiled, Cycle, Step},
    limits::Budget,
    rules::RuleSet,
    weight::Weight,
};

#[derive(Debug)]
pub(crate) struct Valuation<S> {
    /// For each binary rule.
    pub rules: Vec<S>,
    /// For each step: its rule's value, times that of its empty child.
    pub steps: Vec<S>,
    /// For each empty part.
    pub empties: Vec<S>,
    /// For each cycle of relations.
    pub cycles: Vec<Solver<S>>,
    /// For each component of the empty parts: how their values respond to each other.
    pub empty_cycles: Vec<Solver<S>>,
}

impl<S: Semiring> Valuation<S> {
    pub fn new(compiled: &Compiled, grammar: &RuleSet, budget: &Budget) -> Result<Self> {
        if !S::VALUED {
            let (steps, none) = (vec![S::ZERO; compiled.steps.len()], Vec::new);
            return Ok(Self {
                steps,
                rules: none(),
                empties: none(),
                cycles: Vec::new(),
                empty_cycles: Vec::new(),
            });
        }
        let weights = compiled
            .binary
            .rules
            .iter()
            .map(|rule| rule.completes.map(|rule| grammar.weight(&grammar[rule])));
        let rules: Vec<S> = weights.map(|weight| weight.map_or_else(S::one, S::of)).collect();
        let (empties, empty_cycles) =
            newton::solve(&compiled.empties, &|rule: BinaryRuleId| rules[rule].clone(), budget)?;
        let value = |step: &Step| match step.empty {
            Some(empty) => rules[step.rule].times(&empties[empty]),
            None => rules[step.rule].clone(),
        };
        let steps: Vec<S> = compiled.steps.iter().map(value).collect();
        let solver = |Cycle { members, steps: loops }: &Cycle| {
            let entries = loops.iter().map(|&id| {
                let Step { parent, trigger, .. } = compiled.steps[id];
                (parent.index() - members.start, trigger.index() - members.start, steps[id].clone())
            });
            Solver::new(members.len(), entries, budget)
        };
        let cycles = compiled.cycles.iter().map(solver).collect::<Result<_>>()?;
        Ok(Self { rules, steps, empties, cycles, empty_cycles })
    }
}

impl Valuation<Weight> {
    /// The same values in plain floats. They are worked out wide, where nothing can be lost unnoticed.
    pub fn narrowed(&self) -> Valuation<Sum> {
        let values = |values: &[Weight]| values.iter().copied().map(Sum::of).collect();
        let solvers =
            |solvers: &[Solver<Weight>]| solvers.iter().map(|solver| solver.map(|&w| Sum::of(w))).collect();
        Valuation {
            rules: values(&self.rules),
            steps: values(&self.steps),
            empties: values(&self.empties),
            cycles: solvers(&self.cycles),
            empty_cycles: solvers(&self.empty_cycles),
        }
    }
}
