//! The weight of each symbol's derivations of each length, from which one can be drawn given its length.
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

use smallvec::SmallVec;

use super::chances::Chances;
use crate::{
    Error, Result,
    limits::Budget,
    rules::RuleId,
    tables::Groups,
    values::{Equations, Estimate, Solver},
    weight::Weight,
};

/// An entry and its place in the list of those that are not zero, in vectors that grow by doubling.
const ENTRY_BYTES: usize = 2 * (size_of::<Weight>() + size_of::<usize>());
const WAYS_BETWEEN_CHECKS: usize = 256;

/// A symbol or some of a rule's first children, with a surplus.
pub(super) type Goal = (usize, usize);

/// A way to make a symbol, or some of a rule's first children, out of two parts at most.
struct LengthWay {
    head: usize,
    parts: SmallVec<[usize; 2]>,
    weight: Weight,
    surplus: usize,
    completes: Option<RuleId>,
}

#[derive(Clone, Default)]
struct LengthTallies {
    by_surplus: Vec<Weight>,
    /// The surpluses whose weight is not zero, rising.
    possible: Vec<usize>,
}

pub(super) struct ByLength {
    ways: Vec<LengthWay>,
    by_head: Groups<usize>,
    /// For each part, the symbols first.
    tallies: Vec<LengthTallies>,
}

impl ByLength {
    /// About how many products [`new`](Self::new) takes, at most.
    pub fn cost(chances: &Chances, most_surplus: usize) -> f64 {
        let joins: usize = chances.rules.rules.iter().map(|rule| rule.children.len().saturating_sub(1)).sum();
        let entries = most_surplus as f64 + 1.0;
        chances.of_rules.len() as f64 * entries + joins as f64 * entries * entries / 2.0
    }

    /// `surpluses` has one for each rule.
    pub fn new(chances: &Chances, surpluses: &[usize], most_surplus: usize, budget: &Budget) -> Result<Self> {
        let mut parts = chances.rules.symbols.len();
        let mut ways = Vec::new();
        for (at, rule) in chances.rules.rules.iter().enumerate() {
            let mut pair = SmallVec::new();
            for child in &rule.children {
                if pair.len() == 2 {
                    let joined = std::mem::take(&mut pair);
                    ways.push(LengthWay {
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
            ways.push(LengthWay {
                head: rule.head.index(),
                parts: pair,
                weight: chances.of_rules[at],
                surplus: surpluses[at],
                completes: Some(RuleId::new(at)),
            });
        }
        let by_head = Groups::new(parts, ways.iter().enumerate().map(|(at, way)| (way.head, at)));
        let mut table = Self { ways, by_head, tallies: vec![LengthTallies::default(); parts] };
        table.fill(most_surplus, budget)?;
        Ok(table)
    }

    pub fn bytes(&self) -> usize {
        let entries = self.tallies.len() * self.tallies[0].by_surplus.len();
        entries * ENTRY_BYTES + size_of_val(&self.ways[..])
    }

    fn fill(&mut self, most_surplus: usize, budget: &Budget) -> Result<()> {
        let parts = self.tallies.len();
        let tight_ways = || self.ways.iter().filter(|way| way.surplus == 0);
        let mut equations = Equations::new(parts);
        for way in tight_ways() {
            equations.add(way.head, Estimate::written(way.weight), way.parts.iter().copied());
        }
        let shortest: Vec<Weight> = equations.solve(0..parts, budget)?.iter().map(|sum| sum.value).collect();
        // One part has the whole surplus, and the other has none.
        let mut entries = Vec::new();
        for way in tight_ways() {
            for (side, &part) in way.parts.iter().enumerate() {
                let other = way.parts.get(1 - side).map_or(Weight::ONE, |&other| shortest[other]);
                entries.push((way.head, part, way.weight * other));
            }
        }
        let same_surplus = Solver::new(parts, entries.into_iter(), budget)?;

        self.push(shortest)?;
        for surplus in 1..=most_surplus {
            let mut weights = vec![Weight::ZERO; parts];
            for ways in self.ways.chunks(WAYS_BETWEEN_CHECKS) {
                budget.check(self.bytes())?;
                for way in ways {
                    self.each_split(way, surplus, |_, weight| weights[way.head] = weights[way.head] + weight);
                }
            }
            same_surplus.solve(&mut weights);
            self.push(weights)?;
        }
        Ok(())
    }

    fn push(&mut self, weights: Vec<Weight>) -> Result<()> {
        if !weights.iter().all(|weight| weight.is_finite()) {
            return Err(Error::diverges("there is no sampling by length: a cycle of rules weighs 1".into()));
        }
        for (tallies, weight) in self.tallies.iter_mut().zip(weights) {
            tallies.possible.extend((!weight.is_zero()).then_some(tallies.by_surplus.len()));
            tallies.by_surplus.push(weight);
        }
        Ok(())
    }

    /// Zero, if it is not in the table yet.
    fn weight(&self, part: usize, surplus: usize) -> Weight {
        self.tallies[part].by_surplus.get(surplus).copied().unwrap_or(Weight::ZERO)
    }

    /// Visits the ways to share `surplus` between the parts, each with its weight.
    fn each_split(&self, way: &LengthWay, surplus: usize, mut visit: impl FnMut([usize; 2], Weight)) {
        let Some(shared) = surplus.checked_sub(way.surplus) else { return };
        match way.parts[..] {
            [only] => visit([shared, 0], way.weight * self.weight(only, shared)),
            [left, right] => {
                // Going through the part with fewer lengths makes a word beside a phrase cost nothing.
                let left_leads = self.tallies[left].possible.len() <= self.tallies[right].possible.len();
                let leader = &self.tallies[if left_leads { left } else { right }];
                for &taken in leader.possible.iter().take_while(|&&taken| taken <= shared) {
                    let split = if left_leads { [taken, shared - taken] } else { [shared - taken, taken] };
                    visit(split, way.weight * self.weight(left, split[0]) * self.weight(right, split[1]));
                }
            }
            _ if shared == 0 => visit([0, 0], way.weight),
            _ => {}
        }
    }

    /// A surplus for `symbol`, each as likely as its weight.
    pub fn draw_goal(&self, symbol: usize, random: &mut fastrand::Rng) -> Goal {
        let weights = &self.tallies[symbol].by_surplus;
        let mut lottery =
            Lottery::new(weights.iter().fold(Weight::ZERO, |sum, &weight| sum + weight), random);
        weights.iter().enumerate().for_each(|(surplus, &weight)| lottery.enter(surplus, weight));
        (symbol, lottery.winner.expect("a symbol's shortest strings have some weight"))
    }

    /// Draws a way to reach `goal`, and puts its parts on the stack `open`. Gives the rule that it completes.
    pub fn expand(&self, goal: Goal, open: &mut Vec<Goal>, random: &mut fastrand::Rng) -> Option<RuleId> {
        let (part, surplus) = goal;
        let mut lottery = Lottery::new(self.weight(part, surplus), random);
        for way in self.by_head.of(part).iter().map(|&way| &self.ways[way]) {
            self.each_split(way, surplus, |split, weight| lottery.enter((way, split), weight));
            if lottery.is_decided() {
                break;
            }
        }
        let (way, split) = lottery.winner.expect("a goal has some weight, and so some way");
        open.extend(way.parts.iter().copied().zip(split).rev());
        way.completes
    }
}

/// Picks one of some candidates whose total weight is known. If rounding leaves them short of it, the last wins.
struct Lottery<T> {
    total: Weight,
    /// The share of the total that is still to be passed over.
    ahead: f64,
    winner: Option<T>,
}

impl<T> Lottery<T> {
    fn new(total: Weight, random: &mut fastrand::Rng) -> Self {
        Self { total, ahead: random.f64(), winner: None }
    }

    fn is_decided(&self) -> bool {
        self.ahead < 0.0
    }

    fn enter(&mut self, candidate: T, weight: Weight) {
        if !self.is_decided() && !weight.is_zero() {
            self.ahead -= (weight / self.total).to_f64();
            self.winner = Some(candidate);
        }
    }
}
