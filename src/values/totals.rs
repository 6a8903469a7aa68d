//! The partition function: the total weight of each symbol's derivations, by the decomposed Newton's method (Etessami
//! and Yannakakis 2009; Nederhof and Satta 2008). It is the least solution of a system of polynomial equations.
//!
//! `S -> A A [0.5]` and `A -> 'a' A [0.5] | 'b' [2]` give `S = 0.5 A²` and `A = 0.5 A + 2`. Each strongly connected
//! component is solved after those that it depends on, here `A = 4` and then `S = 8`, and only if it is asked for.

use smallvec::SmallVec;

use super::{
    critical::{Component, UncertainWeight},
    quadratic::{Monomial, Quadratic},
};
use crate::{
    Limit, Numbered, Result,
    limits::{Budget, MAX_EXPONENT_BITS, size},
    tables::{Groups, components},
    weight::Weight,
};

/// A monomial before any elimination: in the system, in its component's copy, and as two entries of the Jacobian.
const MONOMIAL_BYTES: usize = size::in_vec::<Monomial<Weight>>() + 2 * size::in_vec::<(usize, Weight)>();

/// `x = f(x)`, where `f` has no negative coefficient.
pub(crate) struct Equations {
    /// A longer product is built two factors at a time, in unknowns of its own that come after the caller's.
    system: Quadratic<Weight>,
    /// For each monomial, that of its coefficient.
    uncertainties: Vec<f64>,
    callers_unknowns: usize,
}

impl Equations {
    pub fn new(unknowns: usize) -> Self {
        let system = Quadratic { unknowns, monomials: Vec::new() };
        Self { system, uncertainties: Vec::new(), callers_unknowns: unknowns }
    }

    /// Adds to the equation of `head` the product of `coefficient` and the unknowns `factors`.
    pub fn add(&mut self, head: usize, coefficient: UncertainWeight, factors: impl Iterator<Item = usize>) {
        if coefficient.value.is_zero() {
            return;
        }
        let mut pair = SmallVec::new();
        for factor in factors {
            if pair.len() == 2 {
                let product = self.system.unknowns;
                self.system.unknowns += 1;
                self.push(product, UncertainWeight::written(Weight::ONE), std::mem::take(&mut pair));
                pair.push(product);
            }
            pair.push(factor);
        }
        self.push(head, coefficient, pair);
    }

    fn push(&mut self, head: usize, coefficient: UncertainWeight, factors: SmallVec<[usize; 2]>) {
        self.system.monomials.push(Monomial { head, coefficient: coefficient.value, factors });
        self.uncertainties.push(coefficient.uncertainty);
    }

    /// The least solution, which is infinite where a sum diverges. Unknowns that the `wanted` ones do not depend on
    /// are left at zero.
    pub fn solve(
        &self,
        wanted: impl Iterator<Item = usize>,
        budget: &Budget,
    ) -> Result<Vec<UncertainWeight>> {
        let _held = budget.hold(self.uncertainties.len() * MONOMIAL_BYTES)?;
        let positive = self.positive_monomials();
        let heads = positive.iter().map(|&monomial| (self.system.monomials[monomial].head, monomial));
        let by_head = Groups::new(self.system.unknowns, heads);

        let mut needed: Numbered<usize> = wanted.collect();
        let mut dependences = Vec::new();
        let mut next = 0;
        while let Some(&unknown) = needed.get_index(next) {
            let factors = by_head.of(unknown).iter().flat_map(|&monomial| self.factors(monomial));
            dependences.extend(factors.map(|&factor| (next, needed.insert_full(factor).0)));
            next += 1;
        }

        let mut solution = vec![UncertainWeight::ZERO; self.system.unknowns];
        for component in components(needed.len(), dependences.into_iter()) {
            let members: Numbered<usize> = component.into_iter().map(|member| needed[member]).collect();
            let values = self.solve_component(&members, &by_head, &solution, budget)?;
            for (member, value) in members.into_iter().zip(values) {
                if !value.value.is_in_range() {
                    return Err(Limit::Exponent(MAX_EXPONENT_BITS).into());
                }
                solution[member] = value;
            }
        }
        solution.truncate(self.callers_unknowns);
        Ok(solution)
    }

    fn factors(&self, monomial: usize) -> &[usize] {
        &self.system.monomials[monomial].factors
    }

    /// The monomials that are not zero in the least solution. The others would tie together components that
    /// have nothing to do with each other.
    fn positive_monomials(&self) -> Vec<usize> {
        let all = 0..self.uncertainties.len();
        let uses =
            all.clone().flat_map(|monomial| self.factors(monomial).iter().map(move |&x| (x, monomial)));
        let uses = Groups::new(self.system.unknowns, uses);
        let mut zero_factors: Vec<usize> = all.clone().map(|monomial| self.factors(monomial).len()).collect();
        let mut positive: Vec<usize> = all.filter(|&monomial| zero_factors[monomial] == 0).collect();
        let mut is_positive = vec![false; self.system.unknowns];
        let mut next = 0;
        while let Some(&monomial) = positive.get(next) {
            next += 1;
            let head = self.system.monomials[monomial].head;
            if std::mem::replace(&mut is_positive[head], true) {
                continue;
            }
            for &user in uses.of(head) {
                zero_factors[user] -= 1;
                if zero_factors[user] == 0 {
                    positive.push(user);
                }
            }
        }
        positive
    }

    /// `known` has the values of all that the `members` depend on.
    fn solve_component(
        &self,
        members: &Numbered<usize>,
        by_head: &Groups<usize>,
        known: &[UncertainWeight],
        budget: &Budget,
    ) -> Result<Vec<UncertainWeight>> {
        let mut system = Quadratic { unknowns: members.len(), monomials: Vec::new() };
        let mut uncertainties = Vec::new();
        for (head, &member) in members.iter().enumerate() {
            // One sum of the constants weighs their uncertainties by their size.
            let mut constant = UncertainWeight::ZERO;
            for &monomial in by_head.of(member) {
                let value = self.system.monomials[monomial].coefficient;
                let mut coefficient = UncertainWeight { value, uncertainty: self.uncertainties[monomial] };
                let mut factors = SmallVec::new();
                for factor in self.factors(monomial) {
                    match members.get_index_of(factor) {
                        Some(place) => factors.push(place),
                        None => coefficient = coefficient.times(known[*factor]),
                    }
                }
                if factors.is_empty() {
                    constant = constant.plus(coefficient);
                } else {
                    system.monomials.push(Monomial { head, coefficient: coefficient.value, factors });
                    uncertainties.push(coefficient.uncertainty);
                }
            }
            if system.monomials.is_empty() {
                debug_assert_eq!(members.len(), 1, "each member of a larger component depends on another");
                return Ok(vec![constant]);
            }
            system.monomials.push(Monomial { head, coefficient: constant.value, factors: SmallVec::new() });
            uncertainties.push(constant.uncertainty);
        }
        Component::new(system, &uncertainties, budget).solve()
    }
}

#[cfg(test)]
mod tests {
    use super::{Equations, UncertainWeight};
    use crate::{Limits, limits::Budget, weight::Weight};

    type Term = (usize, f64, Vec<usize>);

    /// The value of unknown 0.
    fn solved(terms: &[Term]) -> f64 {
        let mut equations = Equations::new(100);
        for (head, coefficient, factors) in terms {
            equations.add(
                *head,
                UncertainWeight::written(Weight::new(*coefficient)),
                factors.iter().copied(),
            );
        }
        let solution = equations.solve([0].into_iter(), &Budget::start(&Limits::default())).unwrap();
        solution[0].value.to_f64()
    }

    fn parabola(square: f64, constant: f64) -> f64 {
        solved(&[(0, square, vec![0, 0]), (0, constant, vec![])])
    }

    #[track_caller]
    fn assert_within(found: f64, expected: f64, tolerance: f64) {
        assert!((found / expected - 1.0).abs() <= tolerance, "{found} is not {expected}");
    }

    #[test]
    fn both_sides_of_the_critical_point_are_told_apart() {
        for power in 1..=13 {
            let step = 0.1f64.powi(power);
            assert_within(parabola(0.25, 1.0 - step), 2.0 - 2.0 * step.sqrt(), 1e-15 / step.sqrt() + 1e-14);
            assert_eq!(parabola(0.25, 1.0 + step), f64::INFINITY);
            assert_eq!(parabola(0.5 - step, 0.5 + step), 1.0);
            assert_within(parabola(0.5 + step, 0.5 - step), (0.5 - step) / (0.5 + step), 2e-7);
        }
    }

    /// Each level is critical, with the total `scale`, and rests on the next.
    #[test]
    fn critical_components_nest() {
        const LEVELS: usize = 30;
        for scale in [1.0, 3.0, 0.7, 1.1e-40, 123.456] {
            let square =
                |x: usize| vec![(x, 0.1 / scale, vec![x, x]), (x, 0.8, vec![x]), (x, 0.1, vec![x + 1])];
            let cube =
                |x: usize| vec![(x, 1.0 / 3.0 / scale / scale, vec![x, x, x]), (x, 2.0 / 3.0, vec![x + 1])];
            let pair = |x: usize| {
                let y = x + 50;
                let own = [(x, 0.35 / scale, vec![x, y]), (x, 0.3, vec![y]), (x, 0.35, vec![x + 1])];
                [&own[..], &[(y, 0.5 / scale, vec![x, x]), (y, 0.5 * scale, vec![])]].concat()
            };
            let levels: [&dyn Fn(usize) -> Vec<Term>; 3] = [&square, &cube, &pair];
            for level in levels {
                let terms: Vec<Term> = (0..LEVELS).flat_map(level).chain([(LEVELS, scale, vec![])]).collect();
                assert_within(solved(&terms), scale, 1e-11);
            }
        }
    }

    #[test]
    fn a_slow_cycle_has_its_sum_and_a_cycle_of_one_has_none() {
        assert_within(solved(&[(0, 0.999_999, vec![0]), (0, 1e-9, vec![])]), 1e-3, 1e-9);
        assert_eq!(solved(&[(0, 1.0, vec![0]), (0, 1e-20, vec![])]), f64::INFINITY);
    }

    #[test]
    fn what_weighs_nothing_spreads_no_infinity() {
        let divergent = [(1, 2.0, vec![1]), (1, 1.0, vec![0]), (0, 0.5, vec![])];
        assert_eq!(solved(&[&divergent[..], &[(0, 0.0, vec![1])]].concat()), 0.5);
        assert_eq!(solved(&[&divergent[..], &[(0, 1.0, vec![1, 2]), (2, 1.0, vec![2])]].concat()), 0.5);
    }
}
