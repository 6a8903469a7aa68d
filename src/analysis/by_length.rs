//! The weight of each symbol's derivations of each length, from which one can be drawn given its length. This is the
//! *recursive method* of random generation (Hickey and Cohen 1983), with weights.
//!
//! Lengths are counted as the *surplus* over the fewest words that the symbol derives. For
//! `S -> S S [0.9] | 'a' [0.1]`, whose first rule has a surplus of 1, the table begins:
//!
//! ```text
//! surplus   0     1                 2
//! S         0.1   0.9 × 0.1 × 0.1   0.9 × (0.1 × 0.009 + 0.009 × 0.1)
//! ```
//!
//! Empty and unary rules make an entry depend on others of the same surplus. At 0 that is a polynomial system, and
//! above 0 it is always the same linear one.
//!
//! For strings with a minimum length, a table of *tails* has the probability of each surplus or any greater one. That is
//! 1 minus the probability of the smaller surpluses, but the subtraction would lose every digit. So a tail is computed
//! as a sum too: one part is long enough by itself, or it has some exact surplus and the other part makes up the rest.

use smallvec::SmallVec;

use super::normalise::Probabilistic;
use crate::{
    Error, Result,
    limits::{Budget, Pace, size},
    rules::RuleId,
    tables::Groups,
    values::{Equations, Solver, UncertainWeight},
    weight::Weight,
};

/// An entry and its place in the list of those that are not zero.
const ENTRY_BYTES: usize = size::in_vec::<(Weight, usize)>();

/// A symbol or some of a rule's first children, with a surplus.
pub(super) type Goal = (usize, Surplus);

#[derive(Clone, Copy)]
pub(super) enum Surplus {
    Exactly(usize),
    AtLeast(usize),
}

/// A way to make a symbol, or some of a rule's first children, out of two parts at most.
struct LengthHyperedge {
    head: usize,
    parts: SmallVec<[usize; 2]>,
    weight: Weight,
    surplus: usize,
    completes: Option<RuleId>,
}

#[derive(Clone, Default)]
struct LengthWeights {
    by_surplus: Vec<Weight>,
    /// The surpluses whose weight is not zero, rising.
    possible: Vec<usize>,
    /// For each surplus, the weight of it and of all greater ones. Only [`ByLength::with_tails`] fills it.
    tails: Vec<Weight>,
}

pub(super) struct ByLength {
    edges: Vec<LengthHyperedge>,
    by_head: Groups<usize>,
    /// For each part, the symbols first.
    weights: Vec<LengthWeights>,
}

impl ByLength {
    /// About how many products [`new`](Self::new) takes, at most.
    pub fn cost(grammar: &Probabilistic, max_surplus: usize) -> f64 {
        let joins: usize = grammar.rules.rules.iter().map(|rule| rule.children.len().saturating_sub(1)).sum();
        let entries = max_surplus as f64 + 1.0;
        grammar.probabilities.len() as f64 * entries + joins as f64 * entries * entries / 2.0
    }

    /// `surpluses` has one for each rule.
    pub fn new(
        grammar: &Probabilistic,
        surpluses: &[usize],
        max_surplus: usize,
        budget: &Budget,
    ) -> Result<Self> {
        let mut parts = grammar.rules.symbols.len();
        let mut edges = Vec::new();
        for (at, rule) in grammar.rules.rules.iter().enumerate() {
            let mut pair = SmallVec::new();
            for child in &rule.children {
                if pair.len() == 2 {
                    let joined = std::mem::take(&mut pair);
                    edges.push(LengthHyperedge {
                        head: parts,
                        parts: joined,
                        weight: Weight::ONE,
                        surplus: 0,
                        completes: None,
                    });
                    pair.push(parts);
                    parts += 1;
                }
                pair.push(child.index());
            }
            edges.push(LengthHyperedge {
                head: rule.head.index(),
                parts: pair,
                weight: grammar.probabilities[at],
                surplus: surpluses[at],
                completes: Some(RuleId::new(at)),
            });
        }
        let by_head = Groups::new(parts, edges.iter().enumerate().map(|(at, edge)| (edge.head, at)));
        let mut table = Self { edges, by_head, weights: vec![LengthWeights::default(); parts] };
        table.fill(max_surplus, budget)?;
        Ok(table)
    }

    /// Adds the tails, as far as the table goes.
    pub fn with_tails(mut self, budget: &Budget) -> Result<Self> {
        let parts = self.weights.len();
        // A tail depends on others of the same surplus in two ways. Either the outer part is long enough by itself, or it
        // has no surplus and the other part is long enough.
        let mut entries = Vec::new();
        for edge in self.edges.iter().filter(|edge| edge.surplus == 0) {
            match edge.parts[..] {
                [only] => entries.push((edge.head, only, edge.weight)),
                [left, right] => {
                    let [outer, other] =
                        if self.has_fewer_lengths(left, right) { [left, right] } else { [right, left] };
                    entries.push((edge.head, outer, edge.weight));
                    entries.push((edge.head, other, edge.weight * self.weight(outer, 0)));
                }
                _ => {}
            }
        }
        let same_surplus = Solver::new(parts, entries.into_iter(), budget)?;
        self.weights.iter_mut().for_each(|weights| weights.tails.push(Weight::ONE));
        let mut pace = Pace::new(budget);
        for surplus in 1..self.weights[0].by_surplus.len() {
            let mut tails = vec![Weight::ZERO; parts];
            for edge in &self.edges {
                pace.steps(self.split_count(edge), || self.bytes())?;
                self.each_tail_split(edge, surplus, |_, weight| tails[edge.head] = tails[edge.head] + weight);
            }
            same_surplus.solve(&mut tails);
            check_finite(&tails)?;
            self.weights.iter_mut().zip(tails).for_each(|(weights, tail)| weights.tails.push(tail));
        }
        Ok(self)
    }

    pub fn has_tails(&self) -> bool {
        !self.weights[0].tails.is_empty()
    }

    pub fn bytes(&self) -> usize {
        let entries = self.weights.len() * (self.weights[0].by_surplus.len() + self.weights[0].tails.len());
        entries * ENTRY_BYTES + size_of_val(&self.edges[..])
    }

    fn fill(&mut self, max_surplus: usize, budget: &Budget) -> Result<()> {
        let parts = self.weights.len();
        let tight_edges = || self.edges.iter().filter(|edge| edge.surplus == 0);
        let mut equations = Equations::new(parts);
        for edge in tight_edges() {
            equations.add(edge.head, UncertainWeight::written(edge.weight), edge.parts.iter().copied());
        }
        let shortest: Vec<Weight> = equations.solve(0..parts, budget)?.iter().map(|sum| sum.value).collect();
        // One part has the whole surplus, and the other has none.
        let mut entries = Vec::new();
        for edge in tight_edges() {
            for (side, &part) in edge.parts.iter().enumerate() {
                let other = edge.parts.get(1 - side).map_or(Weight::ONE, |&other| shortest[other]);
                entries.push((edge.head, part, edge.weight * other));
            }
        }
        let same_surplus = Solver::new(parts, entries.into_iter(), budget)?;

        self.push(shortest)?;
        let mut pace = Pace::new(budget);
        for surplus in 1..=max_surplus {
            let mut weights = vec![Weight::ZERO; parts];
            for edge in &self.edges {
                pace.steps(self.split_count(edge), || self.bytes())?;
                self.each_split(edge, surplus, |_, weight| weights[edge.head] = weights[edge.head] + weight);
            }
            same_surplus.solve(&mut weights);
            self.push(weights)?;
        }
        Ok(())
    }

    fn push(&mut self, weights: Vec<Weight>) -> Result<()> {
        check_finite(&weights)?;
        for (of_part, weight) in self.weights.iter_mut().zip(weights) {
            of_part.possible.extend((!weight.is_zero()).then_some(of_part.by_surplus.len()));
            of_part.by_surplus.push(weight);
        }
        Ok(())
    }

    /// Zero, if it is not in the table yet.
    fn weight(&self, part: usize, surplus: usize) -> Weight {
        self.weights[part].by_surplus.get(surplus).copied().unwrap_or(Weight::ZERO)
    }

    /// Zero, if the tails do not reach that far yet.
    fn tail(&self, part: usize, surplus: usize) -> Weight {
        self.weights[part].tails.get(surplus).copied().unwrap_or(Weight::ZERO)
    }

    /// Splits are listed by the lengths of the *outer* part, which is the one that has fewer. So a word beside a phrase
    /// gives only one split.
    fn has_fewer_lengths(&self, part: usize, other: usize) -> bool {
        self.weights[part].possible.len() <= self.weights[other].possible.len()
    }

    /// About how many splits an edge has.
    fn split_count(&self, edge: &LengthHyperedge) -> usize {
        match edge.parts[..] {
            [left, right] => 1 + self.weights[left].possible.len().min(self.weights[right].possible.len()),
            _ => 1,
        }
    }

    /// Visits the ways to share `surplus` between the parts, each with its weight.
    fn each_split(&self, edge: &LengthHyperedge, surplus: usize, mut visit: impl FnMut([usize; 2], Weight)) {
        let Some(shared) = surplus.checked_sub(edge.surplus) else { return };
        match edge.parts[..] {
            [only] => visit([shared, 0], edge.weight * self.weight(only, shared)),
            [left, right] => {
                let left_is_outer = self.has_fewer_lengths(left, right);
                let outer = &self.weights[if left_is_outer { left } else { right }];
                for &taken in outer.possible.iter().take_while(|&&taken| taken <= shared) {
                    let split = if left_is_outer { [taken, shared - taken] } else { [shared - taken, taken] };
                    visit(split, edge.weight * self.weight(left, split[0]) * self.weight(right, split[1]));
                }
            }
            _ if shared == 0 => visit([0, 0], edge.weight),
            _ => {}
        }
    }

    /// Visits the ways in which the parts can have `surplus` or more together, each with its weight.
    fn each_tail_split(
        &self,
        edge: &LengthHyperedge,
        surplus: usize,
        mut visit: impl FnMut([Surplus; 2], Weight),
    ) {
        use Surplus::{AtLeast, Exactly};
        let shared = surplus.saturating_sub(edge.surplus);
        match edge.parts[..] {
            [only] => visit([AtLeast(shared), AtLeast(0)], edge.weight * self.tail(only, shared)),
            [left, right] => {
                let left_is_outer = self.has_fewer_lengths(left, right);
                let [outer, other] = if left_is_outer { [left, right] } else { [right, left] };
                let in_order = |of_outer, of_other| {
                    if left_is_outer { [of_outer, of_other] } else { [of_other, of_outer] }
                };
                visit(in_order(AtLeast(shared), AtLeast(0)), edge.weight * self.tail(outer, shared));
                for &taken in self.weights[outer].possible.iter().take_while(|&&taken| taken < shared) {
                    let weight = edge.weight * self.weight(outer, taken) * self.tail(other, shared - taken);
                    visit(in_order(Exactly(taken), AtLeast(shared - taken)), weight);
                }
            }
            _ if shared == 0 => visit([AtLeast(0); 2], edge.weight),
            _ => {}
        }
    }

    /// A surplus of `min_surplus` or more for `symbol`, each as likely as its weight. Only a table with tails reaches
    /// beyond its own end. `None` if no such surplus has any weight.
    pub fn draw_goal(&self, symbol: usize, min_surplus: usize, random: &mut fastrand::Rng) -> Option<Goal> {
        if self.has_tails() {
            return (!self.tail(symbol, min_surplus).is_zero())
                .then_some((symbol, Surplus::AtLeast(min_surplus)));
        }
        let weights = &self.weights[symbol].by_surplus[min_surplus..];
        let mut choice =
            WeightedChoice::new(weights.iter().fold(Weight::ZERO, |sum, &weight| sum + weight), random);
        weights.iter().zip(min_surplus..).for_each(|(&weight, surplus)| choice.consider(surplus, weight));
        Some((symbol, Surplus::Exactly(choice.chosen?)))
    }

    /// Draws a hyperedge for `goal`, and puts its parts on the stack `open`. Gives the rule that it completes.
    pub fn expand(&self, goal: Goal, open: &mut Vec<Goal>, random: &mut fastrand::Rng) -> Option<RuleId> {
        let (part, surplus) = goal;
        let total = match surplus {
            Surplus::Exactly(surplus) => self.weight(part, surplus),
            Surplus::AtLeast(surplus) => self.tail(part, surplus),
        };
        let mut choice = WeightedChoice::new(total, random);
        for edge in self.by_head.of(part).iter().map(|&edge| &self.edges[edge]) {
            let mut consider = |split, weight| choice.consider((edge, split), weight);
            match surplus {
                Surplus::Exactly(surplus) => self
                    .each_split(edge, surplus, |split, weight| consider(split.map(Surplus::Exactly), weight)),
                Surplus::AtLeast(surplus) => self.each_tail_split(edge, surplus, consider),
            }
            if choice.is_decided() {
                break;
            }
        }
        let (edge, split) = choice.chosen.expect("a goal has some weight, and so some hyperedge");
        open.extend(edge.parts.iter().copied().zip(split).rev());
        edge.completes
    }
}

fn check_finite(weights: &[Weight]) -> Result<()> {
    if weights.iter().all(|weight| weight.is_finite()) {
        return Ok(());
    }
    Err(Error::diverges("there is no sampling by length: a cycle of rules weighs 1".into()))
}

/// Picks one of some candidates whose total weight is known. If rounding leaves them short of it, the last is chosen.
struct WeightedChoice<T> {
    total: Weight,
    /// The share of the total between the candidates so far and the random point.
    remaining: f64,
    chosen: Option<T>,
}

impl<T> WeightedChoice<T> {
    fn new(total: Weight, random: &mut fastrand::Rng) -> Self {
        Self { total, remaining: random.f64(), chosen: None }
    }

    fn is_decided(&self) -> bool {
        self.remaining < 0.0
    }

    fn consider(&mut self, candidate: T, weight: Weight) {
        if !self.is_decided() && !weight.is_zero() {
            self.remaining -= (weight / self.total).to_f64();
            self.chosen = Some(candidate);
        }
    }
}
