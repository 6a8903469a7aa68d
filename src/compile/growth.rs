//! Keeps compiling within its limits.
//!
//! Work in proportion to the rules as written is free, as reading them is, though it can be interrupted. What a
//! grammar grows into beyond that counts against the time and memory limits.

use crate::{
    Limit, Result,
    limits::{Budget, Countdown, MAX_GROWTH, PIECES_PER_RULE, size},
};

pub(super) struct GrowthCounter<'b> {
    budget: &'b Budget,
    countdown: Countdown,
    /// What the wide rules that were added count for, beyond one each.
    extra_for_width: usize,
}

impl<'b> GrowthCounter<'b> {
    pub fn new(budget: &'b Budget) -> Self {
        Self { budget, countdown: Countdown::default(), extra_for_width: 0 }
    }

    pub fn budget(&self) -> &'b Budget {
        self.budget
    }

    /// Counts a rule that the user wrote.
    #[inline]
    pub fn tick(&mut self) -> Result<()> {
        self.check(0, 0, 0, 0)
    }

    /// Counts a rule whose head has `strings`. Its stage has made `made` rules out of `given`, and holds `bytes` beside
    /// them.
    #[inline]
    pub fn check(&mut self, strings: usize, given: usize, made: usize, bytes: usize) -> Result<()> {
        let mut added = made.saturating_sub(given);
        if added > 0 {
            self.extra_for_width += strings / PIECES_PER_RULE;
            added += self.extra_for_width;
        }
        if added > MAX_GROWTH {
            Err(Limit::Growth(MAX_GROWTH).into())
        } else if !self.countdown.is_due(1) {
            Ok(())
        } else if added > given {
            self.budget.check(added * size::COMPILED_RULE + bytes)
        } else {
            self.budget.check_interrupt()
        }
    }
}
