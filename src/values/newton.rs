//! The weights with which nullable symbols derive the empty string: a quadratic system, solved component by component.
//!
//! `E -> E E [0.25] | F [1]` and `F -> [0.75]` give `F = 0.75`, and then `E = 0.25 E² + 0.75`. Its roots are 1 and 3,
//! and the sum over derivations is the lesser.

use smallvec::SmallVec;

use super::{
    Equations, Semiring, Solver, UncertainWeight,
    quadratic::{Monomial, Quadratic},
};
use crate::{
    Result,
    compile::{BinaryRuleId, NullableRule, Nullables},
    limits::Budget,
};

/// The solution of one of [`Nullables::components`].
#[derive(Clone, Debug)]
pub(crate) struct EmptySolution<S> {
    /// For each member.
    pub values: Vec<S>,
    /// How the members' values respond to each other.
    pub solver: Solver<S>,
    /// For each member, if the values are sums: the [uncertainty](UncertainWeight) that a critical component above must allow for.
    uncertainties: Vec<f64>,
}

/// Solves one component. `solved` gives each of the others that its rules use.
pub(super) fn solve_component<'s, S: Semiring>(
    nullables: &Nullables,
    component: usize,
    rule_value: &dyn Fn(BinaryRuleId) -> S,
    solved: &dyn Fn(usize) -> &'s EmptySolution<S>,
    budget: &Budget,
) -> Result<EmptySolution<S>> {
    let members = &nullables.components[component];
    let mut system = Quadratic { unknowns: members.len(), monomials: Vec::new() };
    let mut inherited_uncertainties = Vec::new();
    for (head, &member) in members.iter().enumerate() {
        for NullableRule { rule, children } in &nullables.parts[member].rules {
            let mut monomial = Monomial { head, coefficient: rule_value(*rule), factors: SmallVec::new() };
            let mut uncertainty = 0.0;
            for child in children.iter().map(|&child| &nullables.parts[child]) {
                if child.component == component {
                    monomial.factors.push(child.member);
                } else {
                    let lower = solved(child.component);
                    monomial.coefficient =
                        monomial.coefficient.times_within(&lower.values[child.member], budget)?;
                    uncertainty += lower.uncertainties.get(child.member).unwrap_or(&0.0);
                }
            }
            system.monomials.push(monomial);
            inherited_uncertainties.push(uncertainty);
        }
    }
    let (values, uncertainties) = match as_sums(&system, &inherited_uncertainties) {
        Some(equations) => {
            let sums = equations.solve(0..members.len(), budget)?;
            sums.into_iter().map(|sum| (S::of(sum.value), sum.uncertainty)).unzip()
        }
        None => (system.least_solution(budget)?, Vec::new()),
    };
    let solver = system.linearised(&values, budget)?;
    Ok(EmptySolution { values, solver, uncertainties })
}

/// Only sums of weights have a critical point. Newton's method alone is exact for counts and for best weights.
fn as_sums<S: Semiring>(system: &Quadratic<S>, inherited_uncertainties: &[f64]) -> Option<Equations> {
    let mut equations = Equations::new(system.unknowns);
    for (monomial, inherited) in system.monomials.iter().zip(inherited_uncertainties) {
        let mut coefficient = UncertainWeight::written(monomial.coefficient.as_sum()?);
        coefficient.uncertainty += inherited;
        equations.add(monomial.head, coefficient, monomial.factors.iter().copied());
    }
    Some(equations)
}
