//! Answers about a lattice, from the answers about its [branches](crate::seeds::Branch).
//!
//! Each path is in one branch, so counts and weights add up. If two branches weigh 0.3 and 0.1, and only the first has
//! some node, with probability 0.4, then the lattice has it with probability 0.4 * 0.3 / (0.3 + 0.1). One chart is filled
//! at a time.

use std::sync::Arc;

use super::{Labels, PackedForest, Posteriors, expected_counts::Expected};
use crate::{
    Result,
    chart::{Boundaries, Scratch},
    limits::Budget,
    seeds::Branch,
    tables::PagedSums,
    values::{Boolean, Count, Semiring, Viterbi},
    weight::Weight,
};

/// An answer that can be put together from those of the branches that parse.
pub(crate) trait Combined: Sized {
    /// Whether the first branch that parses settles it.
    const NEEDS_ALL: bool = true;

    /// There is at least one answer. The whole lattice has this many `arcs`.
    fn combined(answers: Vec<(&Branch, Self)>, arcs: usize) -> Self;

    fn bytes(&self) -> usize {
        0
    }
}

impl PackedForest {
    /// Asks `question` of each branch, or of the whole input if it has none. `None` if the input does not parse.
    pub fn by_branches<T: Combined>(
        &self,
        question: impl Fn(&Self, &mut Scratch, &Budget) -> Result<Option<T>>,
        scratch: &mut Scratch,
        budget: &Budget,
    ) -> Result<Option<T>> {
        let branches = self.branches(budget)?;
        let Some(paths) = self.input.paths.as_ref().filter(|_| !branches.is_empty()) else {
            return question(self, scratch, budget);
        };
        let mut bytes = self.input.bytes() + branches.iter().map(Branch::bytes).sum::<usize>();
        let mut held = budget.hold(bytes)?;
        let mut answers = Vec::new();
        for branch in &branches {
            let Some(answer) = question(&self.along(branch, scratch, budget)?, scratch, budget)? else {
                continue;
            };
            bytes += answer.bytes();
            held.resize(bytes, budget)?;
            answers.push((branch, answer));
            if !T::NEEDS_ALL {
                break;
            }
        }
        Ok((!answers.is_empty()).then(|| T::combined(answers, paths.arcs.len())))
    }

    pub(super) fn branches(&self, budget: &Budget) -> Result<Vec<Branch>> {
        let mut branches = self.input.branches(budget)?;
        // A limit on spans counts the states of the whole lattice.
        let mut relations = self.model.compiled.relations.iter();
        if !branches.is_empty() && relations.any(|relation| relation.max_span != u32::MAX) {
            branches.clear();
        }
        Ok(branches)
    }

    pub(super) fn along(&self, branch: &Branch, scratch: &mut Scratch, budget: &Budget) -> Result<Self> {
        let input = self.input.along(branch, &|reading| self.model.relation_of(reading), budget)?;
        Ok(Self::new(Arc::clone(&self.model), input, scratch))
    }
}

fn sum<'a, S: Semiring>(values: impl Iterator<Item = &'a S>) -> S {
    let mut sum = S::ZERO;
    values.for_each(|value| sum.add(value));
    sum
}

/// The probability of a branch. Nothing is expected of an input that weighs nothing.
fn share(branch: Weight, whole: Weight) -> f64 {
    if whole.is_zero() { 0.0 } else { (branch / whole).to_f64() }
}

impl Combined for Boolean {
    const NEEDS_ALL: bool = false;

    fn combined(_: Vec<(&Branch, Self)>, _: usize) -> Self {
        Self
    }
}

impl Combined for Count {
    fn combined(answers: Vec<(&Branch, Self)>, _: usize) -> Self {
        sum(answers.iter().map(|(_, count)| count))
    }

    fn bytes(&self) -> usize {
        self.heap_bytes()
    }
}

impl Combined for Weight {
    fn combined(answers: Vec<(&Branch, Self)>, _: usize) -> Self {
        sum(answers.iter().map(|(_, weight)| weight))
    }
}

impl Combined for Viterbi {
    fn combined(answers: Vec<(&Branch, Self)>, _: usize) -> Self {
        sum(answers.iter().map(|(_, best)| best))
    }
}

impl Combined for Expected {
    fn combined(answers: Vec<(&Branch, Self)>, _: usize) -> Self {
        let inside = sum(answers.iter().map(|(_, expected)| &expected.inside));
        let mut counts = PagedSums::default();
        for (_, expected) in answers {
            let share = share(expected.inside, inside);
            expected.counts.iter().for_each(|(production, count)| counts.add(production, count * share));
        }
        Self { inside, counts }
    }

    fn bytes(&self) -> usize {
        2 * self.counts.bytes()
    }
}

impl Combined for (Posteriors, Arc<Labels>) {
    fn combined(answers: Vec<(&Branch, Self)>, arcs: usize) -> Self {
        let labels = Arc::clone(&answers[0].1.1);
        let mut whole = Posteriors::empty(sum(answers.iter().map(|(_, (own, _))| &own.inside)));
        whole.arcs = vec![0.0; arcs];
        for (branch, (own, _)) in answers {
            let share = share(own.inside, whole.inside);
            for (label, boundaries, expected) in own.items().filter(|&(.., expected)| expected * share > 0.0)
            {
                let states: Boundaries = boundaries.iter().map(|&at| branch.states[at as usize]).collect();
                whole.add(label, &states, expected * share);
            }
            branch.arcs.iter().zip(&own.arcs).for_each(|(&arc, uses)| whole.arcs[arc] += uses * share);
        }
        (whole, labels)
    }

    fn bytes(&self) -> usize {
        self.0.bytes()
    }
}
