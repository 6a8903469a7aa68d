//! Looks at the budget now and then, in loops whose steps are too small to read a clock for each.

use crate::{Result, limits::Budget};

const STEPS_BETWEEN_CHECKS: usize = 1024;

pub(crate) struct Pace<'b> {
    budget: &'b Budget,
    steps: usize,
}

impl<'b> Pace<'b> {
    pub fn new(budget: &'b Budget) -> Self {
        Self { budget, steps: 0 }
    }

    /// `bytes` says what the loop's own tables take.
    pub fn step(&mut self, bytes: impl FnOnce() -> usize) -> Result<()> {
        let is_due = self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS);
        self.steps += 1;
        if is_due { self.budget.check(bytes()) } else { Ok(()) }
    }
}
