//! What one pass over a chart works with, and why it may end early.

use crate::{
    Error, Numbered,
    compile::{EmptyId, StepId},
    limits::Budget,
    seeds::ChartInput,
    values::{Valuation, Valued},
};

pub(crate) struct Pass<'p, S: Valued> {
    pub valuation: &'p Valuation<S>,
    pub input: &'p ChartInput,
    /// For each of the input's seeds.
    pub seed_values: &'p [S],
    /// For a finite count: the empty parts that some parse uses. The others then count as zero, and are never worked out.
    pub used_empties: Option<&'p Numbered<EmptyId>>,
    /// Whether only the goal will be looked for, so that the chart may forget what no step reads again.
    pub seeks_only_goal: bool,
    /// Going backwards, an item whose best derivation of the goal is below this may be taken to be in none.
    pub floor: Option<S>,
    pub budget: &'p Budget,
}

impl<S: Valued> Pass<'_, S> {
    /// False if no value in a cycle can matter. A parse through one would have made the count infinite, unless a
    /// score had broken the cycle.
    pub(super) fn solves_cycles(&self) -> bool {
        S::VALUED && (self.used_empties.is_none() || self.input.scores.is_some())
    }

    /// What a step multiplies its children by.
    #[inline]
    pub(super) fn step(&self, step: StepId) -> Result<S, Halt> {
        if let Some(used) = self.used_empties
            && self.valuation.compiled.empty_child(step).is_some_and(|empty| !used.contains(&empty))
        {
            return Ok(S::ZERO);
        }
        Ok(self.valuation.step(step, self.budget)?)
    }
}

/// Why a pass over the chart ended early.
pub(crate) enum Halt {
    Failed(Error),
    /// It would take more work than it was allowed.
    TooSlow,
    /// The semiring's range is too small. An item had about this many bits of magnitude for each word, or NaN.
    OutOfRange {
        bits_per_word: f64,
    },
}

impl Halt {
    /// For a pass that had no allowance, in a semiring that cannot run out of range.
    pub fn into_error(self) -> Error {
        match self {
            Self::Failed(error) => error,
            Self::TooSlow => unreachable!("no allowance was set"),
            Self::OutOfRange { .. } => unreachable!("only plain sums have a limited range"),
        }
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}
