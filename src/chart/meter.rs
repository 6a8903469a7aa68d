//! Counts a pass's work, so that the clock is read seldom.

use super::Halt;
use crate::{Limit, limits::Budget};

/// Roughly how many row operations pass between two looks at the budget.
const WORK_BETWEEN_CHECKS: usize = 1 << 15;

/// Offsets into the chart's tables are 32 bits wide.
const ADDRESSABLE_BYTES: usize = 15 << 30;

pub(super) struct Meter<'b> {
    budget: &'b Budget,
    /// Row operations since the last look at the budget.
    pub work: usize,
    earlier_work: usize,
}

impl<'b> Meter<'b> {
    pub fn new(budget: &'b Budget) -> Self {
        Self { budget, work: 0, earlier_work: 0 }
    }

    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.work >= WORK_BETWEEN_CHECKS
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

    #[inline(always)]
    pub fn has_been_checked(&self) -> bool {
        self.earlier_work > 0
    }

    /// All the work so far.
    pub fn total(&self) -> usize {
        self.earlier_work + self.work
    }
}
