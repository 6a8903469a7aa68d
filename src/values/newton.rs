//! The values of the empty derivations: a quadratic system, solved one component at a time.
//!
//! This is Newton's method as Esparza, Kiefer and Luttenberger (2010) give it for semirings. What a round leaves
//! unaccounted for is the quadratic part of its own update, so nothing is ever subtracted.

use super::{Semiring, Solver};
use crate::{
    Result,
    compile::{BinaryRuleId, Empties, EmptyId, EmptyRule},
    limits::Budget,
};

/// Each round gains at least a bit, once as many have passed as the component has members.
const SPARE_ROUNDS: usize = 64;

/// The value of each empty part, and for each component its system made linear at the solution.
pub(super) fn solve<S: Semiring>(
    empties: &Empties,
    rule_value: &impl Fn(BinaryRuleId) -> S,
    budget: &Budget,
) -> Result<(Vec<S>, Vec<Solver<S>>)> {
    let mut system = System { empties, rule_value, values: vec![S::ZERO; empties.parts.len()] };
    let mut solvers = Vec::new();
    let mut bytes = 0;
    for members in &empties.components {
        solvers.push(system.solve_component(members, budget)?);
        bytes += members.iter().map(|&member| system.values[member].heap_bytes()).sum::<usize>();
        budget.check(bytes)?;
    }
    Ok((system.values, solvers))
}

struct System<'g, S, F> {
    empties: &'g Empties,
    rule_value: &'g F,
    values: Vec<S>,
}

impl<S: Semiring, F: Fn(BinaryRuleId) -> S> System<'_, S, F> {
    fn solve_component(&mut self, members: &[EmptyId], budget: &Budget) -> Result<Solver<S>> {
        // The members are still zero, so this counts the rules that lead out of the component.
        let mut residue = self.sums(members, |rule| Some(self.product(rule, None)));
        let mut previous = vec![S::ZERO; members.len()];
        for _ in 0..members.len() + SPARE_ROUNDS {
            let converged =
                members.iter().zip(&residue).all(|(&member, rest)| self.values[member].absorbs(rest));
            let mut update = residue;
            self.linearised(members, budget)?.solve(&mut update);
            for ((&member, update), previous) in members.iter().zip(&update).zip(&previous) {
                self.values[member].add(update);
                // At a double root the updates only halve, and rounding would stop them short of it.
                if converged && update.is_half_of(previous) {
                    self.values[member].add(update);
                }
            }
            if converged {
                break;
            }
            residue = self.sums(members, |rule| {
                let &[left, right] = rule.children.as_slice() else { return None };
                let (left, right) = (self.place(left, members)?, self.place(right, members)?);
                Some((self.rule_value)(rule.rule).times(&update[left]).times(&update[right]))
            });
            previous = update;
        }
        self.linearised(members, budget)
    }

    fn sums(&self, members: &[EmptyId], term: impl Fn(&EmptyRule) -> Option<S>) -> Vec<S> {
        let sum = |&member: &EmptyId| {
            let mut sum = S::ZERO;
            self.empties.parts[member].rules.iter().filter_map(&term).for_each(|term| sum.add(&term));
            sum
        };
        members.iter().map(sum).collect()
    }

    fn product(&self, rule: &EmptyRule, without: Option<usize>) -> S {
        let children = rule.children.iter().enumerate().filter(|&(at, _)| Some(at) != without);
        children.fold((self.rule_value)(rule.rule), |product, (_, &child)| product.times(&self.values[child]))
    }

    fn place(&self, empty: EmptyId, members: &[EmptyId]) -> Option<usize> {
        Some(self.empties.parts[empty].member).filter(|&at| members.get(at) == Some(&empty))
    }

    fn linearised(&self, members: &[EmptyId], budget: &Budget) -> Result<Solver<S>> {
        let mut entries = Vec::new();
        for (row, &member) in members.iter().enumerate() {
            for rule in &self.empties.parts[member].rules {
                for (at, &child) in rule.children.iter().enumerate() {
                    entries.extend(
                        self.place(child, members).map(|column| (row, column, self.product(rule, Some(at)))),
                    );
                }
            }
        }
        Solver::new(members.len(), entries.into_iter(), budget)
    }
}
