//! Keeps compiling within its limits.
//!
//! Work in proportion to the rules as written is free, as reading them is, though it can be interrupted. What a
//! grammar grows into beyond that is on the clock and the meter.

use crate::{
    Limit, Result,
    limits::{Budget, MAX_GROWTH},
};

/// How many rules pass between two looks at the budget.
const PATIENCE: usize = 1 << 10;
/// What a rule takes through all the stages, with its share of the relations.
const BYTES_PER_RULE: usize = 192;
/// A rule costs time and memory for each of its strings, so it counts as one more for each this many.
const STRINGS_PER_RULE: usize = 16;

pub(super) struct Growth<'b> {
    budget: &'b Budget,
    ticks: usize,
    /// What the wide rules that were added count for, beyond one each.
    surcharge: usize,
}

impl<'b> Growth<'b> {
    pub fn new(budget: &'b Budget) -> Self {
        Self { budget, ticks: 0, surcharge: 0 }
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
        self.ticks += 1;
        let mut added = made.saturating_sub(given);
        if added > 0 {
            self.surcharge += strings / STRINGS_PER_RULE;
            added += self.surcharge;
        }
        if added > MAX_GROWTH {
            Err(Limit::Growth(MAX_GROWTH).into())
        } else if !self.ticks.is_multiple_of(PATIENCE) {
            Ok(())
        } else if added > given {
            self.budget.check(added * BYTES_PER_RULE + bytes)
        } else {
            self.budget.check_interrupt()
        }
    }
}
