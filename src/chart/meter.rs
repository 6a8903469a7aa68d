//! Counts a pass's work, so that the clock is read seldom.

use super::Halt;
use crate::{Limit, limits::Budget};

/// Roughly how many row operations pass between two looks at the budget.
const PATIENCE: usize = 1 << 15;

/// Offsets into the chart's tables are 32 bits wide.
const ADDRESSABLE_BYTES: usize = 15 << 30;

/// A sweep is judged once it has passed enough words to tell, and while enough are left for giving up to pay.
const FEWEST_PASSED: usize = 10;
const FEWEST_LEFT: usize = 3;
/// How work grows with the words passed, in a grammar with gaps.
const GROWTH: i32 = 5;

pub(super) struct Meter<'b> {
    budget: &'b Budget,
    allowance: Option<f64>,
    /// Row operations since the last look at the budget.
    pub work: usize,
    earlier_work: usize,
}

impl<'b> Meter<'b> {
    pub fn new(budget: &'b Budget, allowance: Option<f64>) -> Self {
        Self { budget, allowance, work: 0, earlier_work: 0 }
    }

    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.work >= PATIENCE
    }

    pub fn check(&mut self, bytes: usize) -> Result<(), Halt> {
        self.earlier_work += std::mem::take(&mut self.work);
        if bytes > ADDRESSABLE_BYTES {
            return Err(Halt::Failed(Limit::Memory(ADDRESSABLE_BYTES).into()));
        }
        Ok(self.budget.check(bytes)?)
    }

    /// For a table that is about to grow by much. A memory limit must not wait for the next look at the clock.
    pub fn check_memory(&mut self, bytes: usize) -> Result<(), Halt> {
        let is_over = self.budget.limits().memory.is_some_and(|most| bytes + self.budget.held() > most);
        if is_over { self.check(bytes) } else { Ok(()) }
    }

    /// Gives up if the whole sweep looks set to take more row operations than its allowance.
    pub fn forecast(&self, words: usize, words_left: usize) -> Result<(), Halt> {
        let passed = words - words_left;
        let expected = self.earlier_work as f64 * (words as f64 / passed as f64).powi(GROWTH);
        let may_judge = passed >= FEWEST_PASSED && words_left >= FEWEST_LEFT;
        let expected = if may_judge { expected } else { self.earlier_work as f64 };
        if words_left > 0 && self.allowance.is_some_and(|most| expected > most) {
            Err(Halt::TooSlow)
        } else {
            Ok(())
        }
    }
}
