//! The values of the empty derivations: a quadratic system, solved one component at a time.
//!
//! `E -> E E [0.25] | F [1]` and `F -> [0.75]` give `F = 0.75`, and then `E = 0.25 E² + 0.75`. Its roots are 1 and 3,
//! and the sum over derivations is the lesser.

use smallvec::SmallVec;

use super::{
    Equations, Estimate, Semiring, Solver,
    quadratic::{Monomial, Quadratic},
};
use crate::{
    Result,
    compile::{BinaryRuleId, Empties, EmptyRule},
    limits::Budget,
};

/// The solution of one of [`Empties::components`].
#[derive(Clone, Debug)]
pub(crate) struct EmptySolution<S> {
    /// For each member.
    pub values: Vec<S>,
    /// How the members' values respond to each other.
    pub solver: Solver<S>,
    /// For each member, if the values are sums: the [doubt](Estimate) that a critical component above must allow for.
    doubts: Vec<f64>,
}

/// Solves one component. `solved` gives each of the others that its rules use.
pub(super) fn solve_component<'s, S: Semiring>(
    empties: &Empties,
    component: usize,
    rule_value: &dyn Fn(BinaryRuleId) -> S,
    solved: &dyn Fn(usize) -> &'s EmptySolution<S>,
    budget: &Budget,
) -> Result<EmptySolution<S>> {
    let members = &empties.components[component];
    let mut system = Quadratic { unknowns: members.len(), monomials: Vec::new() };
    let mut inherited_doubts = Vec::new();
    for (head, &member) in members.iter().enumerate() {
        for EmptyRule { rule, children } in &empties.parts[member].rules {
            let mut monomial = Monomial { head, coefficient: rule_value(*rule), factors: SmallVec::new() };
            let mut doubt = 0.0;
            for child in children.iter().map(|&child| &empties.parts[child]) {
                if child.component == component {
                    monomial.factors.push(child.member);
                } else {
                    let lower = solved(child.component);
                    monomial.coefficient =
                        monomial.coefficient.times_within(&lower.values[child.member], budget)?;
                    doubt += lower.doubts.get(child.member).unwrap_or(&0.0);
                }
            }
            system.monomials.push(monomial);
            inherited_doubts.push(doubt);
        }
    }
    let (values, doubts) = match as_sums(&system, &inherited_doubts) {
        Some(equations) => {
            let sums = equations.solve(0..members.len(), budget)?;
            sums.into_iter().map(|sum| (S::of(sum.value), sum.doubt)).unzip()
        }
        None => (system.least_solution(budget)?, Vec::new()),
    };
    let solver = system.linearised(&values, budget)?;
    Ok(EmptySolution { values, solver, doubts })
}

/// Only sums of weights have a critical point. Newton's method alone is exact for counts and for best weights.
fn as_sums<S: Semiring>(system: &Quadratic<S>, inherited_doubts: &[f64]) -> Option<Equations> {
    let mut equations = Equations::new(system.unknowns);
    for (monomial, inherited) in system.monomials.iter().zip(inherited_doubts) {
        let mut coefficient = Estimate::written(monomial.coefficient.as_sum()?);
        coefficient.doubt += inherited;
        equations.add(monomial.head, coefficient, monomial.factors.iter().copied());
    }
    Some(equations)
}
