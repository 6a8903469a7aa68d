//! Systems `x = f(x)` of degree two, and Newton's method for their least solution, in any semiring.
//!
//! The method is that of Esparza, Kiefer and Luttenberger (2010). Each round solves the system made linear at the
//! values so far. What it leaves unaccounted for, the *residue*, is the quadratic part of its own update, so nothing
//! is ever subtracted. For `x = 0.2 x² + 0.8`:
//!
//! ```text
//! x      residue           slope            update = residue × slope*
//! 0      0.8               0                0.8
//! 0.8    0.2 × 0.8²        2 × 0.2 × 0.8    0.188
//! 0.988  0.2 × 0.188²      2 × 0.2 × 0.988  0.012
//! ```

use smallvec::SmallVec;

use super::{Semiring, Solver};
use crate::{Result, limits::Budget};

/// Each round gains at least a bit, once as many have passed as there are unknowns.
const SPARE_ROUNDS: usize = 64;

/// `x[head] += coefficient × the product of x[factor]`.
#[derive(Clone, Debug)]
pub(super) struct Monomial<S> {
    pub head: usize,
    pub coefficient: S,
    /// Two at most.
    pub factors: SmallVec<[usize; 2]>,
}

impl<S: Semiring> Monomial<S> {
    pub fn at(&self, values: &[S]) -> S {
        self.factors.iter().fold(self.coefficient.clone(), |product, &factor| product.times(&values[factor]))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Quadratic<S> {
    pub unknowns: usize,
    pub monomials: Vec<Monomial<S>>,
}

impl<S: Semiring> Quadratic<S> {
    pub fn least_solution(&self, budget: &Budget) -> Result<Vec<S>> {
        let mut newton = Newton::new(self);
        while newton.round(budget)? {}
        Ok(newton.values)
    }

    /// Each unknown's sum over the monomials that have `degree` factors.
    pub fn part_at(&self, degree: usize, values: &[S]) -> Vec<S> {
        let mut sums = vec![S::ZERO; self.unknowns];
        for monomial in self.monomials.iter().filter(|monomial| monomial.factors.len() == degree) {
            sums[monomial.head].add(&monomial.at(values));
        }
        sums
    }

    pub fn has_degree(&self, degree: usize) -> bool {
        self.monomials.iter().any(|monomial| monomial.factors.len() == degree)
    }

    /// How the solution responds to a change in the constants, if it is `values`.
    pub fn linearised(&self, values: &[S], budget: &Budget) -> Result<Solver<S>> {
        let mut entries = Vec::new();
        for Monomial { head, coefficient, factors } in &self.monomials {
            match factors[..] {
                [] => {}
                [only] => entries.push((*head, only, coefficient.clone())),
                [left, right] => {
                    entries.push((*head, left, coefficient.times(&values[right])));
                    entries.push((*head, right, coefficient.times(&values[left])));
                }
                _ => unreachable!("a monomial has two factors at most"),
            }
        }
        Solver::new(self.unknowns, entries.into_iter(), budget)
    }
}

/// Newton's method, a round at a time. The values rise toward the least solution, and never pass it.
pub(super) struct Newton<'q, S> {
    system: &'q Quadratic<S>,
    pub values: Vec<S>,
    residue: Vec<S>,
    rounds_left: usize,
}

impl<'q, S: Semiring> Newton<'q, S> {
    pub fn new(system: &'q Quadratic<S>) -> Self {
        let values = vec![S::ZERO; system.unknowns];
        let residue = system.part_at(0, &values);
        // A linear system leaves no residue.
        let rounds_left = if system.has_degree(2) { system.unknowns + SPARE_ROUNDS } else { 1 };
        Self { system, values, residue, rounds_left }
    }

    /// Gives whether another round is needed.
    pub fn round(&mut self, budget: &Budget) -> Result<bool> {
        let mut update = std::mem::take(&mut self.residue);
        self.system.linearised(&self.values, budget)?.solve(&mut update);
        let is_settled = self.values.iter().zip(&update).all(|(value, update)| value.absorbs(update));
        for (value, update) in self.values.iter_mut().zip(&update) {
            value.add(update);
        }
        self.residue = self.system.part_at(2, &update);
        self.rounds_left -= 1;
        Ok(!is_settled && self.rounds_left > 0)
    }
}
